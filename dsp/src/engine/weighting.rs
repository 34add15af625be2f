//! The loudness filter of ITU-R BS.1770, on four signals at once.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

use crate::response::{K_HIGH_PASS_HZ, KShelf};

/// K-weighting as a state-variable shelf and two one-pole high-passes, forms that stay accurate in
/// single precision at any sample rate.
#[derive(Clone, Copy)]
pub(super) struct Weighting {
    /// How the shelf's two states and the input make the next two states.
    feedback: [[f32; 3]; 2],
    /// How they make the shelf's output.
    mix: [f32; 3],
    high_pass: f32,
}

impl Weighting {
    pub fn new(sample_rate: f64) -> Self {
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
pub(super) type Lanes = [[f32; 4]; 5];

/// Filters the `signals`, and adds their squares to the sums.
#[simd]
pub(super) fn weigh<S: Simd>(
    simd: S,
    weighting: &Weighting,
    lanes: &mut Lanes,
    signals: [&[f32]; 4],
) {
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
