//! Mixes a sound to mono and brings it to one low rate, so that all that follows is cheap and
//! hears the same at every rate.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::subnormal::flushed;
use crate::InstructionSet;

/// The samples a second that come out.
pub(super) const RATE: usize = 8000;
/// The samples that come out at a time.
pub(super) const BATCH: usize = 10;
/// The filter's length, in samples of the lower of the two rates.
const FILTER_LEN: usize = 16;
/// The filter's cutoff, as a share of the lower of the two rates.
const CUTOFF: f64 = 0.45;
/// A sample's time is rounded to one of at least so many instants a second.
const TIME_GRID: usize = 1_500_000;
/// The taps in a vector.
const LANES: usize = 8;
/// Input of any other size counts as 0. That keeps out subnormal numbers, infinities and NaN.
const AUDIBLE: Range<f32> = 1e-12..1e6;

/// A polyphase windowed-sinc resampler. It counts in whole numbers, so it never drifts.
pub(super) struct Resampler {
    instructions: InstructionSet,
    input_rate: usize,
    taps: usize,
    phases: usize,
    /// The taps of each phase, from the oldest input to the newest.
    filters: Vec<f32>,
    /// The last `taps` frames before this batch, and then the batch's own.
    input: Vec<f32>,
    /// How much of `input` has arrived.
    filled: usize,
    /// How far the last sample lay past a whole frame, in frames times [`RATE`].
    remainder: usize,
}

impl Resampler {
    pub fn new(input_rate: usize, instructions: InstructionSet) -> Self {
        let frames_in_sample = (input_rate as f64 / RATE as f64).max(1.0);
        let span = FILTER_LEN as f64 * frames_in_sample;
        let taps = (span.ceil() as usize).next_multiple_of(LANES);
        let phases = TIME_GRID.div_ceil(input_rate);
        let tap = |index: usize| {
            let age = (taps - 1 - index % taps) as f64 + (index / taps) as f64 / phases as f64;
            let hann = (PI * (age / span).min(1.0)).sin().powi(2);
            let angle = 2.0 * PI * CUTOFF * (age - span / 2.0) / frames_in_sample;
            let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
            flushed((hann * sinc * 2.0 * CUTOFF / frames_in_sample) as f32)
        };
        Self {
            instructions,
            input_rate,
            taps,
            phases,
            filters: (0..phases * taps).map(tap).collect(),
            input: vec![0.0; taps + (BATCH * input_rate).div_ceil(RATE)],
            filled: taps,
            remainder: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.fill(0.0);
        (self.filled, self.remainder) = (self.taps, 0);
    }

    /// The frames that the next batch still needs.
    pub fn frames_wanted(&self) -> usize {
        self.taps + (self.remainder + BATCH * self.input_rate) / RATE - self.filled
    }

    /// Takes at most [`frames_wanted`](Self::frames_wanted). A channel that is too short is silent.
    pub fn push(&mut self, channels: &[impl AsRef<[f32]>], frames: Range<usize>) {
        let mono = &mut self.input[self.filled..][..frames.len()];
        let gain = 1.0 / channels.len() as f32;
        mono.fill(0.0);
        for channel in channels {
            let samples = channel.as_ref().get(frames.start..).unwrap_or_default();
            for (sum, &sample) in mono.iter_mut().zip(samples) {
                *sum += gain * if AUDIBLE.contains(&sample.abs()) { sample } else { 0.0 };
            }
        }
        self.filled += frames.len();
    }

    /// The next samples, once no more frames are wanted.
    pub fn take_batch(&mut self) -> [f32; BATCH] {
        let batch = dispatch!(self.instructions.0, simd => filter_batch(simd, self));
        self.input.copy_within(self.filled - self.taps..self.filled, 0);
        self.filled = self.taps;
        self.remainder = (self.remainder + BATCH * self.input_rate) % RATE;
        batch
    }
}

#[simd]
fn filter_batch<S: Simd>(simd: S, resampler: &Resampler) -> [f32; BATCH] {
    let &Resampler { input_rate, taps, phases, ref filters, ref input, remainder, .. } = resampler;
    let (mut batch, mut time) = ([0.0; BATCH], remainder);
    for sample in &mut batch {
        time += input_rate;
        let filter = &filters[time % RATE * phases / RATE * taps..][..taps];
        let frames = &input[time / RATE..][..taps];
        let mut sums = f32x8::splat(simd, 0.0);
        for (taps, frames) in filter.chunks_exact(LANES).zip(frames.chunks_exact(LANES)) {
            sums = f32x8::from_slice(simd, taps).mul_add(f32x8::from_slice(simd, frames), sums);
        }
        *sample = sums.reduce_sum();
    }
    batch
}
