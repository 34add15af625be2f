//! Holds the output to the input's loudness while Follow's slow gain catches up with a new sound.
//!
//! ```text
//! input ─────► envelopes ─► ceiling ─┐
//! convolved ─► envelopes ────────────┴─► gain: instant attack while armed, then a release
//!
//! a change of response, a louder sound than of late, or a risen slow gain ─► armed, with a hold
//! ```
//!
//! Unless it is armed it does nothing, and it never alters what the slow gain measures.

use super::meter::Powers;

/// It stays armed for as long as the slow gain takes to settle on a new sound.
const HOLD_SECONDS: f64 = 2.0;
const RELEASE_SECONDS: f64 = 0.05;
/// A slow envelope is as long on average as the 400 ms window of a momentary loudness.
const SLOW_SECONDS: f64 = 0.2;
const FAST_SECONDS: f64 = 0.005;
const RECENT_ATTACK_SECONDS: f64 = 0.4;
const RECENT_RELEASE_SECONDS: f64 = 8.0;
/// It is armed by this many times the recent power, which is a new sound, or by this many times the
/// lowest recent gain, with which an earlier sound would be far too loud if it came back.
const ARMING_RATIO: f64 = 2.0;
/// The ceiling lies 0.8 LU over the input's envelope.
const HEADROOM: f64 = 1.2;
/// -140 dB. The output stage skips silence, so nothing here may depend on being called during it.
const SILENT_POWER: f64 = 1e-14;

/// The one-pole coefficient of each envelope, for a step of some length.
#[derive(Clone, Copy)]
struct Coefficients {
    slow: f64,
    fast: f64,
    input_release: f64,
    recent_attack: f64,
    recent_release: f64,
    release: f64,
}

impl Coefficients {
    fn new(step_seconds: f64, response_seconds: f64) -> Self {
        let coefficient = |seconds: f64| (-step_seconds / seconds).exp();
        Self {
            slow: coefficient(SLOW_SECONDS),
            fast: coefficient(FAST_SECONDS),
            // The response's tail decays faster than this, so it stays under the ceiling.
            input_release: coefficient(SLOW_SECONDS + 0.3 * response_seconds),
            recent_attack: coefficient(RECENT_ATTACK_SECONDS),
            recent_release: coefficient(RECENT_RELEASE_SECONDS),
            release: coefficient(RELEASE_SECONDS),
        }
    }
}

/// Envelopes of power. The output is the convolved sound after the slow gain and this limiter.
#[derive(Default)]
struct Envelopes {
    slow_input: f64,
    fast_input: f64,
    /// The peaks of `slow_input`, released over the response's tail.
    peak_input: f64,
    slow_convolved: f64,
    fast_convolved: f64,
    /// How loud `slow_convolved` has been in the last few seconds.
    recent_convolved: f64,
    slow_output: f64,
}

/// It is updated once a tick. Times are in frames from the reset.
pub(super) struct LoudnessLimiter {
    sample_rate: f64,
    tick: usize,
    /// A tick's coefficients, which hold for a response of `response_len` taps.
    coefficients: Coefficients,
    response_len: usize,
    envelopes: Envelopes,
    last_sound: usize,
    armed_until: usize,
    lowest_slow_gain: f64,
    power_gain: f64,
}

impl LoudnessLimiter {
    pub fn new(sample_rate: f64, tick: usize) -> Self {
        Self {
            sample_rate,
            tick,
            coefficients: Coefficients::new(tick as f64 / sample_rate, 0.0),
            response_len: 0,
            envelopes: Envelopes::default(),
            last_sound: 0,
            armed_until: 0,
            lowest_slow_gain: 1.0,
            power_gain: 1.0,
        }
    }

    /// Arms it, with a hold that starts at `frame`.
    pub fn arm(&mut self, frame: usize) {
        self.armed_until = self.armed_until.max(frame + (HOLD_SECONDS * self.sample_rate) as usize);
    }

    /// Takes the `mean` powers of the tick that ends `now`, under a response of `len` taps. Returns
    /// a gain that, times `slow_gain`, is no lower than `floor`.
    pub fn gain(
        &mut self,
        now: usize,
        mean: Powers,
        len: usize,
        slow_gain: f64,
        floor: f64,
    ) -> f32 {
        let (input, convolved) = (f64::from(mean.input), f64::from(mean.output));
        if input.max(convolved) > SILENT_POWER {
            let rate = self.sample_rate;
            let over = |frames: usize| Coefficients::new(frames as f64 / rate, len as f64 / rate);
            if self.response_len != len {
                (self.response_len, self.coefficients) = (len, over(self.tick));
            }
            let silence = now - self.tick - std::mem::replace(&mut self.last_sound, now);
            if silence > 0 {
                self.advance(0.0, 0.0, slow_gain, over(silence));
            }
            self.advance(input, convolved, slow_gain, self.coefficients);
            if self.envelopes.slow_convolved > ARMING_RATIO * self.envelopes.recent_convolved
                || slow_gain > ARMING_RATIO * self.lowest_slow_gain
            {
                self.arm(now);
            }
            if now < self.armed_until {
                let target = self.greatest_power_gain().max(floor.powi(2));
                self.power_gain = self.power_gain.min(target / (slow_gain * slow_gain));
            }
        }
        (self.power_gain as f32).sqrt()
    }

    fn advance(&mut self, input: f64, convolved: f64, slow_gain: f64, keep: Coefficients) {
        let one_pole = |from: f64, to: f64, coefficient: f64| to + (from - to) * coefficient;
        let output = convolved * slow_gain * slow_gain * self.power_gain;
        let e = &mut self.envelopes;
        e.slow_input = one_pole(e.slow_input, input, keep.slow);
        e.fast_input = one_pole(e.fast_input, input, keep.fast);
        e.peak_input = e.slow_input.max(e.peak_input * keep.input_release);
        e.slow_convolved = one_pole(e.slow_convolved, convolved, keep.slow);
        e.fast_convolved = one_pole(e.fast_convolved, convolved, keep.fast);
        e.recent_convolved = one_pole(e.recent_convolved, e.slow_convolved, keep.recent_attack)
            .max(e.recent_convolved * keep.recent_release);
        e.slow_output = one_pole(e.slow_output, output, keep.slow);
        // This is an amplitude, so it is released at half the rate of a power.
        self.lowest_slow_gain =
            slow_gain.min(self.lowest_slow_gain * (1.5 - 0.5 * keep.recent_release));
        if self.power_gain < 1.0 {
            self.power_gain = (self.power_gain / keep.release).min(1.0);
        }
    }

    /// The greatest gain on the convolved sound's power that keeps the output under the ceiling.
    fn greatest_power_gain(&self) -> f64 {
        /// To let attacks through, the fast envelope may overshoot by this many times the room that
        /// the slow one has left. If the slow one is over the ceiling, the fast one must undershoot.
        const OVERSHOOT: f64 = 3.0;
        const DEEPEST_UNDERSHOOT: f64 = 0.3;
        let e = &self.envelopes;
        let ceiling = HEADROOM * e.peak_input;
        let room = 1.0 - e.slow_output / (ceiling + SILENT_POWER);
        // The slow envelope lags an attack, so the input's fast one can raise this ceiling.
        let fast_ceiling =
            ceiling.max(HEADROOM * e.fast_input) * (1.0 + OVERSHOOT * room).max(DEEPEST_UNDERSHOOT);
        // The second bound keeps it from lifting a sound that is dying away back up to the ceiling.
        (fast_ceiling / (e.fast_convolved + SILENT_POWER))
            .min(ceiling / (e.slow_convolved + SILENT_POWER))
    }
}
