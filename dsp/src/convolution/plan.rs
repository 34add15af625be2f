//! Which stage convolves which taps.
//!
//! A stage's FFTs cost about as much as thirty of its partitions, so there are only three stages,
//! and each can reach past the start of the next to finish a short response alone.

use std::ops::Range;

use super::Fft;

/// The smallest stage. Its first partition is also held as plain taps, for blocks that end inside it.
pub(super) const FINE: usize = 0;
/// The stage that a call covering a whole block of it starts from, skipping the fine one.
pub(super) const MIDDLE: usize = 1;
/// The largest stage. It starts two blocks in, so its work can be spread over the block before.
pub(super) const TAIL: usize = 2;
pub(super) const STAGES: usize = 3;

pub(super) const FINE_BLOCK: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stage {
    /// The frames in a block, and the taps in a partition.
    pub block: usize,
    /// The first partition that a kernel stores.
    first: usize,
    /// The taps in the longest response that it finishes alone.
    reach: usize,
    /// The tap at which it hands a longer response on to the next stage.
    end: usize,
}

impl Stage {
    /// The partitions that a response of `len` taps has here.
    pub fn stored(&self, len: usize) -> Range<usize> {
        let end = if len > self.reach { self.end } else { len };
        self.first..end.div_ceil(self.block).max(self.first)
    }

    /// The most partitions that any response of up to `len` taps has here.
    pub fn most_stored(&self, len: usize) -> Range<usize> {
        self.stored(len.min(self.reach))
    }

    pub fn spectrum_len(&self) -> usize {
        Fft::spectrum_len(self.block)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    pub(super) stages: [Stage; STAGES],
    /// The taps in the longest response.
    pub max_len: usize,
}

impl Plan {
    pub fn new(max_len: usize, usual_block: usize) -> Self {
        let middle = [1024, 512, 256].into_iter().find(|&block| usual_block.is_multiple_of(block));
        // The fine stage's longer reach pays only if it is in constant use.
        let (middle, fine_reach) = middle.map_or((1024, 40 * FINE_BLOCK), |block| (block, block));
        let tail = (max_len / 24).next_power_of_two().clamp(4096, 16_384);
        Self {
            stages: [
                Stage { block: FINE_BLOCK, first: 0, reach: fine_reach, end: middle },
                Stage { block: middle, first: 0, reach: 4 * tail, end: 2 * tail },
                Stage { block: tail, first: 2, reach: max_len, end: max_len },
            ],
            max_len,
        }
    }

    /// The most frames that are convolved at once.
    pub fn chunk(&self) -> usize {
        self.stages[MIDDLE].block
    }

    /// Whether `frame` is in the last sixteenth of a block of the tail.
    pub fn tail_block_is_near(&self, frame: usize) -> bool {
        let block = self.stages[TAIL].block;
        frame % block >= block - block / 16
    }

    /// The partitions that each stage applies in a chunk of `frames`. The last range
    /// may run past the response's end, so responses of like length have equal routes.
    pub(super) fn route(&self, frames: usize, len: usize) -> [Range<usize>; STAGES] {
        let entry = if frames == self.chunk() { MIDDLE } else { FINE };
        let mut route = [0..0, 0..0, 0..0];
        let mut next_tap = 0;
        for (index, stage) in self.stages.iter().enumerate().skip(entry) {
            let first = next_tap / stage.block;
            if len <= stage.reach {
                route[index] = first..stage.reach.div_ceil(stage.block);
                break;
            }
            route[index] = first..stage.end / stage.block;
            next_tap = stage.end;
        }
        route
    }
}
