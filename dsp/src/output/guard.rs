//! Keeps Follow's gain from blasting a sound that it was not learned on.
//!
//! The slow gain takes seconds to learn. So for that long after the response changes or the
//! convolver's output outgrows anything recent, and while the gain is far above what a recent sound
//! needed, the guard holds the output to the input's loudness. At all other times it does nothing,
//! and it never alters what the follower learns.

use super::meter::Powers;

/// How long the slow gain takes to learn a new sound.
const WARY_SECONDS: f64 = 2.0;
/// The memory of a momentary loudness, as long on average as a plain window of 400 ms.
const MOMENT_SECONDS: f64 = 0.2;
/// The memory of the power that the guard answers to.
const INSTANT_SECONDS: f64 = 0.005;
/// How soon a loudness becomes familiar, and how long it stays so.
const FAMILIAR_SECONDS: (f64, f64) = (0.4, 8.0);
const RELEASE_SECONDS: f64 = 0.05;
/// Output this many times the familiar power is a new sound.
const NEW_SOUND: f64 = 2.0;
/// With this many times the lowest recent gain, an earlier sound would blast if it came back.
const RISEN_GAIN: f64 = 2.0;
/// The ceiling over the input's momentary power: 0.8 LU.
const HEADROOM: f64 = 1.2;
/// An instant may pass the ceiling by this many times what the moment has left under it, which
/// lets attacks through.
const BORROWING: f64 = 3.0;
/// Paying that back takes an instant no further under the ceiling than this.
const DEEPEST_REPAYMENT: f64 = 0.3;
/// -140 dB. The output stage passes over silence, so the guard must not depend on seeing it.
const SILENT_POWER: f64 = 1e-14;

/// What each value keeps of itself over some time.
#[derive(Clone, Copy)]
struct Decays {
    moment: f64,
    instant: f64,
    ring: f64,
    learning: f64,
    forgetting: f64,
    release: f64,
}

impl Decays {
    fn over(seconds: f64, response_seconds: f64) -> Self {
        let decay = |memory: f64| (-seconds / memory).exp();
        Self {
            moment: decay(MOMENT_SECONDS),
            instant: decay(INSTANT_SECONDS),
            // A ring dies away faster than this, so it is never taken for an excess.
            ring: decay(MOMENT_SECONDS + 0.3 * response_seconds),
            learning: decay(FAMILIAR_SECONDS.0),
            forgetting: decay(FAMILIAR_SECONDS.1),
            release: decay(RELEASE_SECONDS),
        }
    }
}

/// Mean powers. The convolver's output is `convolved`, and with the gains it is `heard`.
#[derive(Default)]
struct Levels {
    input: f64,
    input_instant: f64,
    /// The input's, held for as long as the response rings.
    held_input: f64,
    convolved: f64,
    convolved_instant: f64,
    familiar: f64,
    heard: f64,
}

/// Works once a tick. Times are in frames from the reset.
pub(super) struct Guard {
    sample_rate: f64,
    tick: usize,
    /// A response's length, and a tick's decays under it.
    decays: (usize, Decays),
    levels: Levels,
    last_sound: usize,
    wary_until: usize,
    lowest_gain: f64,
    /// The share of the power that it lets through.
    trim: f64,
}

impl Guard {
    pub fn new(sample_rate: f64, tick: usize) -> Self {
        Self {
            sample_rate,
            tick,
            decays: (0, Decays::over(tick as f64 / sample_rate, 0.0)),
            levels: Levels::default(),
            last_sound: 0,
            wary_until: 0,
            lowest_gain: 1.0,
            trim: 1.0,
        }
    }

    pub fn reset(&mut self) {
        (self.levels, self.last_sound, self.wary_until) = (Levels::default(), 0, 0);
        (self.lowest_gain, self.trim) = (1.0, 1.0);
    }

    /// Takes the sound to be new until the slow gain has had time to learn it, from `frame` on.
    pub fn be_wary_from(&mut self, frame: usize) {
        self.wary_until = self.wary_until.max(frame + (WARY_SECONDS * self.sample_rate) as usize);
    }

    /// Hears the tick that ends `now`, through a response of `len` taps and then the slow `gain`.
    /// Returns the factor for that gain, which takes it no lower than `least_gain`.
    pub fn trim(
        &mut self,
        now: usize,
        mean: Powers,
        len: usize,
        gain: f64,
        least_gain: f64,
    ) -> f32 {
        let (input, convolved) = (f64::from(mean.input), f64::from(mean.output));
        if input.max(convolved) > SILENT_POWER {
            let seconds = |frames: usize| frames as f64 / self.sample_rate;
            if self.decays.0 != len {
                self.decays = (len, Decays::over(seconds(self.tick), seconds(len)));
            }
            let silence = now - self.tick - std::mem::replace(&mut self.last_sound, now);
            if silence > 0 {
                self.advance(0.0, 0.0, gain, Decays::over(seconds(silence), seconds(len)));
            }
            self.advance(input, convolved, gain, self.decays.1);
            if self.levels.convolved > NEW_SOUND * self.levels.familiar
                || gain > RISEN_GAIN * self.lowest_gain
            {
                self.be_wary_from(now);
            }
            if now < self.wary_until {
                self.trim = self.trim.min(self.allowed().max(least_gain.powi(2)) / (gain * gain));
            }
        }
        if self.trim < 1.0 { (self.trim as f32).sqrt() } else { 1.0 }
    }

    fn advance(&mut self, input: f64, convolved: f64, gain: f64, decays: Decays) {
        let towards = |from: f64, to: f64, kept: f64| to + (from - to) * kept;
        let levels = &mut self.levels;
        levels.input = towards(levels.input, input, decays.moment);
        levels.input_instant = towards(levels.input_instant, input, decays.instant);
        levels.held_input = levels.input.max(levels.held_input * decays.ring);
        levels.convolved = towards(levels.convolved, convolved, decays.moment);
        levels.convolved_instant = towards(levels.convolved_instant, convolved, decays.instant);
        levels.familiar = towards(levels.familiar, levels.convolved, decays.learning)
            .max(levels.familiar * decays.forgetting);
        levels.heard = towards(levels.heard, convolved * gain * gain * self.trim, decays.moment);
        // An amplitude forgets at half the pace of a power.
        self.lowest_gain = gain.min(self.lowest_gain * (1.5 - 0.5 * decays.forgetting));
        if self.trim < 1.0 {
            self.trim = (self.trim / decays.release).min(1.0);
        }
    }

    /// The greatest gain, as a ratio of powers, that keeps the output under the ceiling.
    fn allowed(&self) -> f64 {
        let Levels { held_input, input_instant, heard, convolved, convolved_instant, .. } =
            self.levels;
        let ceiling = HEADROOM * held_input;
        // An attack comes before its moment, so it is measured against the input's own.
        let usual = ceiling.max(HEADROOM * input_instant);
        let left = 1.0 - heard / (ceiling + SILENT_POWER);
        let instant = usual * (1.0 + BORROWING * left).max(DEEPEST_REPAYMENT);
        // The second bound keeps it from lifting a sound that is dying away back up to the ceiling.
        (instant / (convolved_instant + SILENT_POWER)).min(ceiling / (convolved + SILENT_POWER))
    }
}
