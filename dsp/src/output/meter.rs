//! The power of the input and of the output, through the loudness filter of ITU-R BS.1770.

use std::f64::consts::{PI, TAU};
use std::ops::{AddAssign, Mul};

use fearless_simd::{dispatch, f32x4, prelude::*};
use fearless_simd_macros::simd;

use crate::Format;
use crate::convolution::{Chunk, History, Plan};
use crate::response::{K_HIGH_PASS_HZ, KShelf};

/// A frame's power in the input's even and odd channels, then in the output's.
pub(super) type Frame = [f32; 4];

/// Summed over the channels.
#[derive(Clone, Copy, Default)]
pub(super) struct Powers {
    pub input: f32,
    pub output: f32,
}

impl Powers {
    pub fn of(frame: &Frame) -> Self {
        Self { input: frame[0] + frame[1], output: frame[2] + frame[3] }
    }

    pub fn sum(frames: &[Frame]) -> Self {
        let add = |a: Frame, b: &Frame| std::array::from_fn(|lane| a[lane] + b[lane]);
        // Adding four frames first lets the additions overlap.
        let (fours, rest) = frames.as_chunks::<4>();
        let sum = rest.iter().fold([0.0; 4], add);
        Self::of(
            &fours.iter().fold(sum, |sum, [a, b, c, d]| add(sum, &add(add(*a, b), &add(*c, d)))),
        )
    }
}

impl AddAssign for Powers {
    fn add_assign(&mut self, other: Self) {
        *self = Self { input: self.input + other.input, output: self.output + other.output };
    }
}

impl Mul<f32> for Powers {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { input: self.input * factor, output: self.output * factor }
    }
}

pub(super) struct Meter {
    format: Format,
    weighting: Weighting,
    /// For each pair of channels.
    states: Vec<States>,
    frames: Vec<Frame>,
}

impl Meter {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        Self {
            format: *format,
            weighting: Weighting::new(format.sample_rate),
            states: vec![States::default(); format.channels.div_ceil(2)],
            frames: vec![Frame::default(); plan.chunk()],
        }
    }

    /// The filters forget anything within this many frames.
    pub fn settling_frames(format: &Format) -> usize {
        format.frames(0.3)
    }

    pub fn reset(&mut self) {
        self.states.fill(States::default());
    }

    /// The power in each frame of the newest input and of its `output`.
    pub fn measure(&mut self, history: &History, output: &Chunk) -> &[Frame] {
        let frames = &mut self.frames[..output.frames()];
        frames.fill(Frame::default());
        for (pair, states) in self.states.iter_mut().enumerate() {
            // An odd channel fills both places of its pair, and counts in one.
            let (left, right) = (2 * pair, (2 * pair + 1).min(self.format.channels - 1));
            let counts = f32::from(left != right);
            let signals = [
                history.input(left),
                history.input(right),
                output.channel(left),
                output.channel(right),
            ];
            dispatch!(self.format.instructions.0, simd => weigh(simd, &self.weighting, states, signals, counts, frames));
        }
        frames
    }
}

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

/// The filter's four states, for two inputs and their two outputs.
type States = [[f32; 4]; 4];

/// Filters the `signals`, and adds their squares to `frames`. The second channel `counts` 1 or 0.
#[simd]
fn weigh<S: Simd>(
    simd: S,
    weighting: &Weighting,
    states: &mut States,
    signals: [&[f32]; 4],
    counts: f32,
    frames: &mut [Frame],
) {
    /// Keeps the states from decaying into slow subnormal numbers. The high-passes remove it.
    const OFFSET: f32 = 1e-9;
    let [mut band, mut low, mut first, mut second] =
        states.map(|values| f32x4::from_slice(simd, &values));
    let Weighting { feedback, mix, high_pass } = *weighting;
    let [a, b, c, d] = signals;
    let counts = f32x4::from_slice(simd, &[1.0, counts, 1.0, counts]);
    for ((((&a, &b), &c), &d), frame) in a.iter().zip(b).zip(c).zip(d).zip(frames) {
        let input = f32x4::from_slice(simd, &[a, b, c, d]) + OFFSET;
        let shelved = band.mul_add(mix[0], low.mul_add(mix[1], input * mix[2]));
        // Each state passes through one product and one sum, which is the shortest chain there is.
        (band, low) = (
            band.mul_add(feedback[0][0], input * feedback[0][2]) + low * feedback[0][1],
            low.mul_add(feedback[1][1], input * feedback[1][2]) + band * feedback[1][0],
        );
        let once = shelved - first;
        let twice = once - second;
        first = once.mul_add(high_pass, first);
        second = twice.mul_add(high_pass, second);
        twice.mul_add(twice * counts, f32x4::from_slice(simd, frame)).store_slice(frame);
    }
    *states = [band, low, first, second].map(SimdBase::to_array);
}
