//! Which stage convolves which taps.
//!
//! A response is cut into a head and a tail that overlap by a smooth taper. The two small stages
//! share the head. The main stage takes the tail, in partitions that overlap in the same way: a
//! square cut would leak into every bin, but a tapered one needs only the bins that sound in it.

use std::ops::Range;

use super::Fft;
use super::loops::TILE;
use crate::Format;
use crate::controls::GRAIN;

/// The smallest stage. Its first partition is also held as plain taps, for blocks that end inside it.
pub(super) const FINE: usize = 0;
pub(super) const MIDDLE: usize = 1;
pub(super) const MAIN: usize = 2;
pub(super) const STAGES: usize = 3;

pub(super) const FINE_BLOCK: usize = 64;
/// The main stage's FFTs cost about as much as this many more partitions of the middle stage, which
/// therefore takes such a response whole.
const MOST_MIDDLE_PARTITIONS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stage {
    /// The frames in a block, and the taps from one partition to the next. A power of two.
    pub block: usize,
    /// The taps by which a partition runs on into the next.
    pub taper: usize,
    /// The most partitions that a kernel has here.
    pub partitions: usize,
    /// Partition `n` needs no more of its spectrum than this many floats divided by `n`.
    narrowing: usize,
}

impl Stage {
    /// The samples in a transform, and so the floats in a whole spectrum.
    pub fn window(&self) -> usize {
        2 * self.block + self.taper
    }

    /// The block that a frame lies in, and how far into it.
    pub fn locate(&self, frame: usize) -> (usize, usize) {
        (frame >> self.block.trailing_zeros(), frame & (self.block - 1))
    }

    /// The most floats that a kernel keeps of a partition's spectrum.
    pub fn most_floats(&self, partition: usize) -> usize {
        /// A taper widens any band by less than half of this.
        const SPREAD: usize = 128;
        (self.narrowing / partition.max(1) + SPREAD).next_multiple_of(TILE).min(self.window())
    }

    pub fn spectrum_len(&self) -> usize {
        Fft::spectrum_len(self.window() / 2)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    pub(super) stages: [Stage; STAGES],
    /// The largest stage whose whole blocks the calls are expected to cover. Such a call starts
    /// from that stage's first partition, and skips the smaller stages.
    pub(super) entry: usize,
    /// The taps in the longest response that is all head.
    pub(super) longest_head: usize,
    /// The taps in the longest response.
    pub max_len: usize,
}

impl Plan {
    /// For the engine's responses. It bounds their spectra, and so the room that a kernel needs.
    pub fn for_grains(format: &Format) -> Self {
        /// Keep Tone's own ring can fill this many partitions. After them the band falls as one over
        /// the time, since no grain lasts more than 660 cycles, and is several times under the bound.
        const FULL_PARTITIONS: usize = 8;
        let mut plan = Self::new(format.frames(GRAIN.max / 1000.0), format.usual_block);
        let main = &mut plan.stages[MAIN];
        main.narrowing = FULL_PARTITIONS * main.window();
        plan
    }

    /// For any response, and quickest if its tail is narrow.
    pub fn new(max_len: usize, usual_block: usize) -> Self {
        let main = (max_len / 96).next_power_of_two().clamp(1024, 16_384);
        Self::with_main_block(max_len, usual_block, main)
    }

    /// For a response that fills every bin to its end, and so needs fewer partitions.
    pub fn broadband(max_len: usize, usual_block: usize) -> Self {
        let main = (max_len / 24).next_power_of_two().clamp(4096, 16_384);
        Self::with_main_block(max_len, usual_block, main)
    }

    fn with_main_block(max_len: usize, usual_block: usize, main: usize) -> Self {
        let (middle, taper) = ((main / 4).min(1024), main / 4);
        let entry = if usual_block.is_multiple_of(main) { MAIN } else { MIDDLE };
        let longest_head =
            (main + taper).max(if entry == MAIN { 0 } else { MOST_MIDDLE_PARTITIONS * middle });
        let stage = |block: usize, taper: usize, taps: usize| Stage {
            block,
            taper,
            narrowing: usize::MAX / 2,
            partitions: taps.min(max_len).div_ceil(block).max(1),
        };
        Self {
            stages: [
                stage(FINE_BLOCK, 0, middle),
                stage(middle, 0, longest_head),
                stage(main, taper, max_len),
            ],
            entry,
            longest_head,
            max_len,
        }
    }

    /// The most frames that are convolved at once.
    pub fn chunk(&self) -> usize {
        self.stages[self.entry].block
    }

    /// The largest stage that `frames` start with a whole block of, and where that block ends.
    /// Failing that, the fine stage, and the end of what they have of its block.
    pub(super) fn next_piece(&self, frames: Range<usize>) -> (usize, usize) {
        let fits = |&stage: &usize| {
            self.stages[stage].locate(frames.start).1 == 0
                && self.stages[stage].block <= frames.len()
        };
        let stage = (FINE..=self.entry).rfind(fits).unwrap_or(FINE);
        (stage, frames.end.min((frames.start | (self.stages[stage].block - 1)) + 1))
    }
}
