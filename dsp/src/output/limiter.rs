//! Keeps the output within 0 dBFS, with no latency and all channels linked.

use crate::Format;
use crate::convolution::Chunk;

/// -1 dBFS. A signal that stays under it is left alone.
const THRESHOLD: f32 = 0.891_251;
/// Just under 0 dBFS, so that rounding cannot cross it.
const CEILING: f32 = 0.999_9;
/// A cycle of the lowest bass, so that the gain does not ride the waveform.
const HOLD_SECONDS: f64 = 0.025;
const RELEASE_SECONDS: f64 = 0.06;

pub(super) struct Limiter {
    /// One minus the gain. Double precision lets it decay smoothly at the highest rates.
    reduction: f64,
    hold: usize,
    hold_left: usize,
    release: f64,
}

impl Limiter {
    pub fn new(format: &Format) -> Self {
        Self {
            reduction: 0.0,
            hold: format.frames(HOLD_SECONDS),
            hold_left: 0,
            release: (-1.0 / (RELEASE_SECONDS * format.sample_rate)).exp(),
        }
    }

    pub fn reset(&mut self) {
        self.reduction = 0.0;
    }

    pub fn is_idle(&self) -> bool {
        self.reduction == 0.0
    }

    /// Writes a gain for each frame and returns true, or returns false if they would all be 1.
    pub fn gains(&mut self, chunk: &Chunk, gains: &mut [f32]) -> bool {
        let is_quiet = |channel: &[f32]| {
            channel.iter().fold(true, |quiet, sample| quiet & (sample.abs() <= THRESHOLD))
        };
        if self.is_idle() && chunk.channels().all(is_quiet) {
            return false;
        }
        gains.fill(0.0);
        for channel in chunk.channels() {
            gains.iter_mut().zip(channel).for_each(|(peak, sample)| *peak = peak.max(sample.abs()));
        }
        gains.iter_mut().for_each(|slot| *slot = self.next_gain(*slot));
        true
    }

    fn next_gain(&mut self, peak: f32) -> f32 {
        /// Less than the smallest step below a gain of 1 in single precision.
        const NO_REDUCTION: f64 = 2e-8;
        if self.hold_left > 0 {
            self.hold_left -= 1;
        } else if self.reduction > NO_REDUCTION {
            self.reduction *= self.release;
        } else {
            self.reduction = 0.0;
        }
        if peak > THRESHOLD {
            let needed = 1.0 - f64::from(soft_ceiling(peak) / peak);
            if needed >= self.reduction {
                (self.reduction, self.hold_left) = (needed, self.hold);
            }
        }
        (1.0 - self.reduction) as f32
    }
}

/// Bends from the threshold towards the ceiling with no corner.
fn soft_ceiling(peak: f32) -> f32 {
    let (excess, room) = (peak - THRESHOLD, CEILING - THRESHOLD);
    THRESHOLD + room * excess / (excess + room)
}
