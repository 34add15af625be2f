//! The one value that passes from the controls to the engine.

use crate::Settings;
use crate::controls::{Choice, FADE, OUTPUT};
use crate::response::Recipe;

/// How the output's loudness is tied to the input's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// [`Fixed`](Self::Fixed), then a slow gain that matches the output's loudness to the input's.
    #[default]
    Follow,
    /// One gain, worked out from the response, that keeps pink noise as loud as it was.
    Fixed,
    /// The response as it is. It keeps white noise level, and makes most real sound much louder.
    Raw,
}

impl Choice for Level {
    const OPTIONS: &'static [(Self, &'static str)] =
        &[(Self::Follow, "Follow"), (Self::Fixed, "Fixed"), (Self::Raw, "Raw")];
}

/// Everything that an [`Engine`](crate::Engine) can be told about the sound.
///
/// Start from [`Patch::default`] and assign to the fields. It is the sound of a new instance of the
/// plugin, but for [`keep_tone`](Self::keep_tone), which is 0 here and 1 there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// The impulse response.
    pub response: Settings,
    /// The seconds that a change of chord takes, from 0.001 to 10. Other changes take 0.02.
    pub fade: f64,
    /// How loudness is matched.
    pub level: Level,
    /// The gain before the limiter in dB, from -36 to 12.
    pub output: f64,
    /// Whether to keep the output within 0 dBFS.
    pub limiter: bool,
    /// Whether to fade to the untouched input.
    pub bypass: bool,
    /// How much of the response's tilt in dB is taken out, from 0 to 1. [`Level::Raw`] skips it.
    pub keep_tone: f64,
    /// How far the output takes on the input's envelope, from 0 to 1.
    pub keep_rhythm: f64,
    /// How far the chord is spread if there are two channels, from 0 to 1.
    pub width: f64,
    /// The effect's share against the untouched input, from 0 to 1.
    pub mix: f64,
    /// The input's share of the power that is convolved, from 0 to 1. The rest is its
    /// [`Twin`](crate::Twin), which has no pitch.
    pub keep_pitch: f64,
}

impl Default for Patch {
    fn default() -> Self {
        Self {
            response: Settings::default(),
            fade: FADE.default / 1000.0,
            level: Level::default(),
            output: OUTPUT.default,
            limiter: true,
            bypass: false,
            keep_tone: 0.0,
            keep_rhythm: 0.0,
            width: 0.0,
            mix: 1.0,
            keep_pitch: 1.0,
        }
    }
}

impl Patch {
    /// The response that the engine convolves with: the paper's, with Keep Tone and the fixed gain
    /// unless the level is [`Level::Raw`]. Width, Mix and Output are not in it.
    pub fn impulse_response(&self, sample_rate: f64) -> Vec<f32> {
        self.recipe(1).taps(sample_rate)
    }

    /// As [`impulse_response`](Self::impulse_response), with Width, for the left and the right.
    pub fn stereo_response(&self, sample_rate: f64) -> [Vec<f32>; 2] {
        let (taps, len) = (self.recipe(2).taps(sample_rate), self.response_len(sample_rate));
        [taps[..len].to_vec(), taps[taps.len() - len..].to_vec()]
    }

    /// The number of taps in the response. Keep Tone lengthens the shortest grains' to 83 ms.
    pub fn response_len(&self, sample_rate: f64) -> usize {
        self.recipe(1).len(sample_rate)
    }

    /// The response for a stream that can have so many `sides`.
    pub(crate) fn recipe(&self, sides: usize) -> Recipe {
        let levelled = self.level != Level::Raw;
        Recipe {
            settings: self.response.sanitised(),
            levelled,
            keep_tone: if levelled { share(self.keep_tone, 0.0) } else { 0.0 },
            width: if sides == 2 { share(self.width, 0.0) } else { 0.0 },
        }
    }
}

/// The nearest value from 0 to 1, or `default` for NaN.
pub(crate) fn share(value: f64, default: f64) -> f64 {
    if value.is_nan() { default } else { value.clamp(0.0, 1.0) }
}
