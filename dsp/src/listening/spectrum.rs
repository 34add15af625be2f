//! The spectrum of the last 128 ms.

use std::f32::consts::FRAC_PI_2;

use super::resampler::RATE;
use super::subnormal::flushed;
use crate::InstructionSet;
use crate::convolution::Fft;

/// The samples from one spectrum to the next, which make 20 ms.
pub(super) const HOP: usize = RATE / 50;
/// Long enough to part the notes of a chord in the octave below middle C.
const WINDOW: usize = 1024;
/// The window rises slowly and falls within so many samples, so that a new note counts early.
const FALL: usize = HOP;
pub(super) const BIN_HZ: f32 = RATE as f32 / WINDOW as f32;
/// The bins up to 3.6 kHz, where the resampler cuts off.
pub(super) const BINS: usize = 464;
/// The pole of the DC blocker, which cuts off at 20 Hz. Without it, an offset would never be silent.
const DC_POLE: f32 = 0.984;

/// The square root of each bin's amplitude, so that a soft note still counts beside a loud one.
pub(super) type Levels = [f32; BINS];

pub(super) struct Spectrum {
    /// Scaled so that a sine's bin holds its amplitude.
    window: Vec<f32>,
    /// A ring, whose oldest sample is at `next`.
    samples: Vec<f32>,
    next: usize,
    /// The DC blocker's last input and output.
    last: (f32, f32),
    fft: Fft,
    bins: Vec<f32>,
}

impl Spectrum {
    pub fn new(instructions: InstructionSet) -> Self {
        let weight = |index: usize| {
            let rise = (index as f32 + 0.5) / (WINDOW - FALL) as f32;
            let fall = ((WINDOW - index) as f32 - 0.5) / FALL as f32;
            (FRAC_PI_2 * rise.min(fall)).sin().powi(2) * 4.0 / WINDOW as f32
        };
        Self {
            window: (0..WINDOW).map(weight).collect(),
            samples: vec![0.0; WINDOW],
            next: 0,
            last: (0.0, 0.0),
            fft: Fft::new(WINDOW / 2, instructions),
            bins: vec![0.0; Fft::spectrum_len(WINDOW / 2)],
        }
    }

    pub fn reset(&mut self) {
        self.samples.fill(0.0);
        self.last = (0.0, 0.0);
    }

    pub fn push(&mut self, samples: &[f32]) {
        for &sample in samples {
            let (input, output) = self.last;
            self.last = (sample, flushed(sample - input + DC_POLE * output));
            self.samples[self.next] = self.last.1;
            self.next = (self.next + 1) % WINDOW;
        }
    }

    pub fn measure(&mut self, levels: &mut Levels) {
        let (newer, older) = self.samples.split_at(self.next);
        let windowed = self.fft.window();
        windowed[..older.len()].copy_from_slice(older);
        windowed[older.len()..].copy_from_slice(newer);
        windowed.iter_mut().zip(&self.window).for_each(|(sample, weight)| *sample *= weight);
        self.fft.transform_window(&mut self.bins);
        for (level, [re, im]) in levels.iter_mut().zip(self.bins.as_chunks().0) {
            let (re, im) = (flushed(*re), flushed(*im));
            *level = (re * re + im * im).sqrt().sqrt();
        }
    }
}
