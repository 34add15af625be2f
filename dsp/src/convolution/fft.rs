//! The transforms of overlap-save: two blocks of samples to a packed spectrum, and back.

use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// A spectrum is `block` bins, each a real and an imaginary part. The bins at 0 Hz and at half the
/// sample rate are both real, so they share the first pair.
pub(crate) struct Fft {
    block: usize,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    window: Aligned,
    scratch: Aligned,
}

impl Fft {
    pub fn new(block: usize, _instructions: InstructionSet) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(2 * block);
        let inverse = planner.plan_fft_inverse(2 * block);
        let scratch = zeros(2 * forward.get_scratch_len().max(inverse.get_scratch_len()));
        Self { block, forward, inverse, window: zeros(2 * block), scratch }
    }

    /// The room that a spectrum takes. The extra cache line also keeps neighbouring spectra from
    /// competing for the same cache sets.
    pub const fn spectrum_len(block: usize) -> usize {
        2 * block + 16
    }

    /// Transforms two blocks, padding each with zeros if it is short.
    pub fn forward(&mut self, first: &[f32], second: &[f32], spectrum: &mut [f32]) {
        for (half, samples) in self.window.chunks_exact_mut(self.block).zip([first, second]) {
            let (filled, padding) = half.split_at_mut(samples.len());
            filled.copy_from_slice(samples);
            padding.fill(0.0);
        }
        let bins = complex(&mut spectrum[..2 * self.block + 2]);
        let done =
            self.forward.process_with_scratch(&mut self.window, bins, complex(&mut self.scratch));
        debug_assert!(done.is_ok());
        bins[0].im = bins[self.block].re;
    }

    /// Fills `window` with two blocks, `2 * block` times too large. It uses up `spectrum`.
    pub fn inverse(&mut self, spectrum: &mut [f32], window: &mut [f32]) {
        let bins = complex(&mut spectrum[..2 * self.block + 2]);
        bins[self.block] = std::mem::take(&mut bins[0].im).into();
        let done = self.inverse.process_with_scratch(bins, window, complex(&mut self.scratch));
        debug_assert!(done.is_ok());
    }
}

fn complex(pairs: &mut [f32]) -> &mut [Complex32] {
    bytemuck::cast_slice_mut(pairs)
}
