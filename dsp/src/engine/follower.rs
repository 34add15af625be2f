//! The slow gain that matches the output's loudness to the input's.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use fearless_simd::{dispatch, f32x4, prelude::*};
use fearless_simd_macros::simd;

use crate::Format;
use crate::convolution::{Chunk, History};
use crate::response::{K_HIGH_PASS_HZ, KShelf};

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

/// K-weighting as a state-variable shelf and two one-pole high-passes, forms that stay accurate in
/// single precision at any sample rate.
#[derive(Clone, Copy)]
struct Weighting {
    /// How the shelf's two states and the input make the next two states.
    feedback: [[f32; 3]; 2],
    /// How they make the shelf's output.
    mix: [f32; 3],
    high_pass: f32,
}

impl Weighting {
    fn new(sample_rate: f64) -> Self {
        let g = (PI * (KShelf::HZ / sample_rate).min(0.45)).tan();
        let damping = 1.0 / KShelf::Q;
        let a = 1.0 / (1.0 + g * (g + damping));
        let band = [a, -g * a, g * a];
        let low = [g * a, 1.0 - g * g * a, g * g * a];
        let unit = |index: usize, at: usize| f64::from(index == at);
        let row = |term: &dyn Fn(usize) -> f64| std::array::from_fn(|index| term(index) as f32);
        Self {
            feedback: [row(&|i| 2.0 * band[i] - unit(i, 0)), row(&|i| 2.0 * low[i] - unit(i, 1))],
            mix: row(&|i| {
                let high = unit(i, 2) - damping * band[i] - low[i];
                KShelf::HIGH_GAIN * high + KShelf::BAND_GAIN * damping * band[i] + low[i]
            }),
            high_pass: (1.0 - (-TAU * K_HIGH_PASS_HZ / sample_rate).exp()) as f32,
        }
    }
}

/// The filter's four states and the sum of squares, for two inputs and their two outputs.
type Lanes = [[f32; 4]; 5];

#[simd]
fn measure<S: Simd>(simd: S, weighting: &Weighting, lanes: &mut Lanes, signals: [&[f32]; 4]) {
    /// Keeps the states from decaying into slow subnormal numbers. The high-passes remove it.
    const OFFSET: f32 = 1e-9;
    let [mut band, mut low, mut first, mut second, mut sum] =
        lanes.map(|values| f32x4::from_slice(simd, &values));
    let Weighting { feedback, mix, high_pass } = *weighting;
    let [a, b, c, d] = signals;
    for (((&a, &b), &c), &d) in a.iter().zip(b).zip(c).zip(d) {
        let input = f32x4::from_slice(simd, &[a, b, c, d]) + OFFSET;
        let shelved = band.mul_add(mix[0], low.mul_add(mix[1], input * mix[2]));
        (band, low) = (
            band.mul_add(feedback[0][0], low.mul_add(feedback[0][1], input * feedback[0][2])),
            low.mul_add(feedback[1][1], band.mul_add(feedback[1][0], input * feedback[1][2])),
        );
        let once = shelved - first;
        let twice = once - second;
        first = once.mul_add(high_pass, first);
        second = twice.mul_add(high_pass, second);
        sum = twice.mul_add(twice, sum);
    }
    *lanes = [band, low, first, second, sum].map(SimdBase::to_array);
}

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
    /// Nothing is measured before this frame, by when an overload has rung out.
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

    /// Notes the `peak` of the newest input, which goes through a response of `len` taps.
    pub fn watch_for_overload(&mut self, peak: f32, history: &History, len: usize) {
        if peak > OVERLOAD {
            self.blind_until = history.position() + len + self.format.frames(0.3);
        }
    }

    /// Passes over a chunk in which both the input and the output are silent.
    pub fn rest(&mut self) {
        self.pairs.fill(Lanes::default());
        self.gains.0 = self.gains.1;
    }

    /// Measures the newest input and its `output`, and writes a gain for each frame.
    pub fn gains(&mut self, history: &History, output: &Chunk, gains: &mut [f32]) {
        let start = history.chunk().start;
        let mut at = 0;
        while at < gains.len() {
            let into_hop = (start + at) % self.hop;
            let end = gains.len().min(at + self.hop - into_hop);
            let slope = ((self.gains.1 - self.gains.0) / self.hop as f64) as f32;
            for (frame, gain) in (into_hop as i32..).zip(&mut gains[at..end]) {
                *gain = self.gains.0 as f32 + slope * frame as f32;
            }
            if start >= self.blind_until {
                for (pair, lanes) in self.pairs.iter_mut().enumerate() {
                    // An odd channel fills both places of its pair.
                    let (left, right) = (2 * pair, (2 * pair + 1).min(self.format.channels - 1));
                    let signals = [
                        history.input(left),
                        history.input(right),
                        output.channel(left),
                        output.channel(right),
                    ];
                    let signals = signals.map(|signal| &signal[at..end]);
                    dispatch!(self.format.instructions.0, simd => measure(simd, &self.weighting, lanes, signals));
                }
            }
            if (start + end).is_multiple_of(self.hop) {
                self.finish_hop();
            }
            at = end;
        }
    }

    fn finish_hop(&mut self) {
        let (mut input, mut output) = (0.0, 0.0);
        for (pair, lanes) in self.pairs.iter_mut().enumerate() {
            let sums = std::mem::take(&mut lanes[4]).map(f64::from);
            let right = f64::from(2 * pair + 1 < self.format.channels);
            input += sums[0] + right * sums[1];
            output += sums[2] + right * sums[3];
        }
        let gain = self.gains.1;
        self.gains.0 = gain;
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
