//! The slow gain that matches the output's loudness to the input's.

use std::ops::{Range, RangeInclusive};

use fearless_simd::dispatch;

use super::weighting::{Lanes, Weighting, weigh};
use crate::Format;
use crate::convolution::{Chunk, History};

/// The gain is worked out once a hop, counted from the reset, so block sizes do not affect it.
const HOP_SECONDS: f64 = 0.005;
/// The time over which the two powers are compared.
const MEMORY_SECONDS: f64 = 2.0;
/// The time that the gain takes to move most of the way to the powers' ratio.
const GLIDE_SECONDS: f64 = 0.25;
/// -18 to +12 dB.
const GAINS: RangeInclusive<f64> = 0.125_893..=3.981_07;
/// Input with a mean K-weighted power under about -70 LUFS is silence.
const SILENT_POWER: f64 = 1e-7;
/// Input past +18 dBFS is a fault, and would dominate the comparison for many seconds.
const OVERLOAD: f32 = 8.0;
/// Output this far under the input (60 dB) has been muted, and no gain should make up for that.
const MUTED_POWER_RATIO: f64 = 1e-6;
/// The weighting filters forget anything within this time.
const SETTLING_SECONDS: f64 = 0.3;

pub(super) struct Follower {
    format: Format,
    weighting: Weighting,
    pairs: Vec<Lanes>,
    hop: usize,
    memory_decay: f64,
    glide: f64,
    input_energy: f64,
    output_energy: f64,
    /// The gains at the start and the end of this hop.
    gains: (f64, f64),
    /// No hop counts that ends before this frame, by when an overload has rung out.
    blind_until: usize,
}

impl Follower {
    pub fn new(format: &Format) -> Self {
        let hop = format.frames(HOP_SECONDS).next_power_of_two();
        let decay = |seconds: f64| (-(hop as f64) / (seconds * format.sample_rate)).exp();
        Self {
            format: *format,
            weighting: Weighting::new(format.sample_rate),
            pairs: vec![Lanes::default(); format.channels.div_ceil(2)],
            hop,
            // An exponential window as long on average as a plain one of the memory's length.
            memory_decay: decay(MEMORY_SECONDS / 2.0),
            glide: 1.0 - decay(GLIDE_SECONDS),
            input_energy: 0.0,
            output_energy: 0.0,
            gains: (1.0, 1.0),
            blind_until: 0,
        }
    }

    pub fn reset(&mut self) {
        self.pairs.fill(Lanes::default());
        (self.input_energy, self.output_energy, self.gains, self.blind_until) =
            (0.0, 0.0, (1.0, 1.0), 0);
    }

    /// How long after the last sound it needs no more of the silence.
    pub fn settling_frames(&self) -> usize {
        self.format.frames(SETTLING_SECONDS)
    }

    /// Measures the newest input, which reached `peak`, and its `output` through a response of
    /// `len` taps. Writes a gain for each frame.
    pub fn gains(
        &mut self,
        history: &History,
        output: &Chunk,
        peak: f32,
        len: usize,
        gains: &mut [f32],
    ) {
        let start = history.chunk().start;
        let mut at = 0;
        while at < gains.len() {
            let into_hop = (start + at) % self.hop;
            let end = gains.len().min(at + self.hop - into_hop);
            let slope = ((self.gains.1 - self.gains.0) / self.hop as f64) as f32;
            for (frame, gain) in (into_hop as i32..).zip(&mut gains[at..end]) {
                *gain = self.gains.0 as f32 + slope * frame as f32;
            }
            self.measure(history, output, at..end);
            let mut input =
                (0..self.format.channels).flat_map(|channel| &history.input(channel)[at..end]);
            if peak > OVERLOAD && input.any(|sample| sample.abs() > OVERLOAD) {
                self.blind_until =
                    (start + end).next_multiple_of(self.hop) + len + self.settling_frames();
            }
            if (start + end).is_multiple_of(self.hop) {
                self.finish_hop(start + end);
            }
            at = end;
        }
    }

    fn measure(&mut self, history: &History, output: &Chunk, frames: Range<usize>) {
        for (pair, lanes) in self.pairs.iter_mut().enumerate() {
            // An odd channel fills both places of its pair.
            let (left, right) = (2 * pair, (2 * pair + 1).min(self.format.channels - 1));
            let signals = [
                history.input(left),
                history.input(right),
                output.channel(left),
                output.channel(right),
            ];
            let signals = signals.map(|signal| &signal[frames.clone()]);
            dispatch!(self.format.instructions.0, simd => weigh(simd, &self.weighting, lanes, signals));
        }
    }

    fn finish_hop(&mut self, now: usize) {
        let (mut input, mut output) = (0.0, 0.0);
        for (pair, lanes) in self.pairs.iter_mut().enumerate() {
            let sums = std::mem::take(&mut lanes[4]).map(f64::from);
            let right = f64::from(2 * pair + 1 < self.format.channels);
            input += sums[0] + right * sums[1];
            output += sums[2] + right * sums[3];
        }
        let gain = self.gains.1;
        self.gains.0 = gain;
        if now < self.blind_until || output < MUTED_POWER_RATIO * input {
            return;
        }
        let is_audible = |energy: f64| energy > SILENT_POWER * self.hop as f64;
        if is_audible(input) {
            self.input_energy = self.input_energy * self.memory_decay + input;
            self.output_energy = self.output_energy * self.memory_decay + output;
            let target =
                (self.input_energy / self.output_energy).sqrt().clamp(*GAINS.start(), *GAINS.end());
            self.gains.1 = gain * (target / gain).powf(self.glide);
        } else if is_audible(output) {
            // A tail counts towards the loudness, but the gain waits for the input to return.
            self.output_energy += output;
        }
    }
}
