//! The transforms of overlap-save: two blocks of samples to a packed spectrum, and back.
//!
//! A real FFT is a complex one of half the size on the samples taken in pairs, and one pass that
//! untangles the result. `realfft` makes that pass a bin at a time, which took a quarter of the
//! whole convolution, so it is made here with vectors.

use std::f64::consts::PI;
use std::sync::Arc;

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;
use rustfft::FftPlanner;

use super::loops::{IMAGINARY, REAL, shuffle_parts, swap_parts};
use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// A spectrum is `block` bins, each a real and an imaginary part. The bins at 0 Hz and at half the
/// sample rate are both real, so they share the first pair.
pub(crate) struct Fft {
    block: usize,
    instructions: InstructionSet,
    forward: Arc<dyn rustfft::Fft<f32>>,
    inverse: Arc<dyn rustfft::Fft<f32>>,
    twiddles: Aligned,
    window: Aligned,
    tangled: Aligned,
    scratch: Aligned,
}

impl Fft {
    pub fn new(block: usize, instructions: InstructionSet) -> Self {
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(block), planner.plan_fft_inverse(block));
        let scratch = zeros(
            2 * forward.get_outofplace_scratch_len().max(inverse.get_outofplace_scratch_len()),
        );
        let mut twiddles = zeros(2 * block);
        for (bin, twiddle) in complex(&mut twiddles).iter_mut().enumerate() {
            let (sine, cosine) = (PI * bin as f64 / block as f64).sin_cos();
            *twiddle = Complex32::new((0.5 - 0.5 * sine) as f32, (-0.5 * cosine) as f32);
        }
        Self {
            block,
            instructions,
            forward,
            inverse,
            twiddles,
            window: zeros(2 * block),
            tangled: zeros(Self::spectrum_len(block)),
            scratch,
        }
    }

    /// The room that a spectrum takes. [`untangle`] reads one bin past the end, and a whole cache
    /// line there also keeps neighbouring spectra from competing for the same cache sets.
    pub const fn spectrum_len(block: usize) -> usize {
        2 * block + 16
    }

    /// Transforms up to two blocks of `samples`, padded with zeros.
    pub fn forward(&mut self, samples: &[f32], spectrum: &mut [f32]) {
        let (filled, padding) = self.window.split_at_mut(samples.len());
        filled.copy_from_slice(samples);
        padding.fill(0.0);
        self.transform_window(spectrum);
    }

    /// The samples for [`transform_window`](Self::transform_window), which spoils them.
    pub fn window(&mut self) -> &mut [f32] {
        &mut self.window
    }

    pub fn transform_window(&mut self, spectrum: &mut [f32]) {
        let tangled = complex(&mut self.tangled[..2 * self.block]);
        self.forward.process_outofplace_with_scratch(
            complex(&mut self.window),
            tangled,
            complex(&mut self.scratch),
        );
        let Complex32 { re: even, im: odd } = tangled[0];
        dispatch!(self.instructions.0, simd => untangle(simd, spectrum, &self.tangled, &self.twiddles, 1.0));
        spectrum[..2].copy_from_slice(&[even + odd, even - odd]);
    }

    /// Fills `window` with two blocks, `block` times too large.
    pub fn inverse(&mut self, spectrum: &[f32], window: &mut [f32]) {
        dispatch!(self.instructions.0, simd => untangle(simd, &mut self.tangled, spectrum, &self.twiddles, -1.0));
        let tangled = complex(&mut self.tangled[..2 * self.block]);
        tangled[0] = Complex32::new(spectrum[0] + spectrum[1], spectrum[0] - spectrum[1]) / 2.0;
        self.inverse.process_outofplace_with_scratch(
            tangled,
            complex(window),
            complex(&mut self.scratch),
        );
    }
}

/// Gives bin `k` of `n` as `m + t (input[k] - m)`, where `m` is the conjugate of `input[n - k]` and
/// `t` is its twiddle. A `direction` of -1 conjugates the twiddles, which undoes it.
/// The first bin is left to the caller.
#[simd]
fn untangle<S: Simd>(simd: S, output: &mut [f32], input: &[f32], twiddles: &[f32], direction: f32) {
    let lanes = S::f32s::LEN;
    let conjugate = S::f32s::from_fn(simd, |lane| if lane % 2 == 0 { 1.0 } else { -1.0 });
    let mirrors = input[2..twiddles.len() + 2].rchunks_exact(lanes);
    let operands = input.chunks_exact(lanes).zip(mirrors).zip(twiddles.chunks_exact(lanes));
    for (output, ((bins, mirror), twiddle)) in output.chunks_exact_mut(lanes).zip(operands) {
        let mirror = swap_parts(simd, S::f32s::from_slice(simd, mirror).reverse()) * conjugate;
        let difference = S::f32s::from_slice(simd, bins) - mirror;
        let twiddle = S::f32s::from_slice(simd, twiddle);
        let turned = swap_parts(simd, difference) * (conjugate * -direction);
        let sum = difference.mul_add(shuffle_parts(simd, twiddle, [REAL; 2]), mirror);
        turned.mul_add(shuffle_parts(simd, twiddle, [IMAGINARY; 2]), sum).store_slice(output);
    }
}

pub(crate) fn complex(pairs: &mut [f32]) -> &mut [Complex32] {
    bytemuck::cast_slice_mut(pairs)
}
