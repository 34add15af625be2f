//! The convolver's complex FFTs with nothing between them: the least that its plan could cost.

use std::ops::Range;
use std::sync::Arc;

use chord_convolver_dsp::{Convolver, Format};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::contenders::{Contender, Process};

struct Floor {
    ffts: Vec<Arc<dyn Fft<f32>>>,
    buffers: [Vec<Complex32>; 3],
}

impl Process for Floor {
    fn process(&mut self, _: &mut [Vec<f32>], output: &mut [Vec<f32>], frames: Range<usize>) {
        let [samples, spectrum, scratch] = &mut self.buffers;
        for fft in self.ffts.iter() {
            // A tapered stage's transform is a little longer than its block.
            let block = 1 << fft.len().ilog2();
            let blocks = frames.end / block - frames.start / block;
            // There and back, for each channel.
            for _ in 0..2 * output.len() * blocks {
                let len = fft.len();
                fft.process_outofplace_with_scratch(
                    &mut samples[..len],
                    &mut spectrum[..len],
                    scratch,
                );
            }
        }
    }
}

pub fn contender(response: &[f32], block: usize) -> Contender {
    let convolver = Convolver::new(response, Format::new(48_000.0, 2).with_usual_block(block));
    let mut planner = FftPlanner::new();
    let blocks = convolver.unwrap().stage_blocks(block);
    let ffts = blocks.iter().map(|&len| planner.plan_fft_forward(len)).collect();
    let buffers = [(); 3].map(|()| vec![Complex32::ZERO; 2 * crate::contenders::LOOP]);
    Contender::new("FFTs alone", block, Floor { ffts, buffers })
}
