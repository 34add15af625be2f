//! The one value that passes from the controls to the engine.

use crate::controls::{Choice, FADE, OUTPUT};
use crate::response::PinkLoudness;
use crate::{InstructionSet, Settings};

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
/// Start from [`Patch::default`] and assign to the fields.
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
        }
    }
}

impl Patch {
    /// The response that the engine convolves with: the paper's, times the fixed gain unless the
    /// level is [`Level::Raw`]. [`output`](Self::output) is not in it.
    pub fn impulse_response(&self, sample_rate: f64) -> Vec<f32> {
        let mut taps = self.response.impulse_response(sample_rate);
        if self.level != Level::Raw {
            PinkLoudness::new(sample_rate, InstructionSet::best()).level(&mut taps);
        }
        taps
    }
}
