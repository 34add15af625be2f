//! The recent input, and its spectra at each stage.

use std::ops::Range;

use fearless_simd::dispatch;

use super::loops::{self, Term};
use super::plan::{FINE_BLOCK, STAGES, TAIL};
use super::{Kernel, Plan, Transforms};
use crate::simd::{Aligned, zeros};
use crate::{Format, InstructionSet};

/// The most partitions that [`History::multiply_add`] takes at once.
pub(super) const LARGEST_BATCH: usize = 64;

/// The state of one place in a stage's ring of spectra.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The spectrum is of this block and the one before it.
    block: Option<usize>,
    /// The channels transformed so far.
    transformed: usize,
    /// Silence is neither transformed nor multiplied.
    silent: bool,
}

struct Spectra {
    /// By slot, then by channel.
    bins: Aligned,
    slots: Vec<Slot>,
}

/// The last samples of each channel.
struct Ring {
    /// Each channel's ring follows a copy of its own end, so the head's window never wraps.
    samples: Aligned,
    len: usize,
}

impl Ring {
    fn offset(&self, channel: usize, frame: usize) -> usize {
        channel * (FINE_BLOCK + self.len) + FINE_BLOCK + frame % self.len
    }

    fn block(&self, channel: usize, block: Option<usize>, size: usize) -> &[f32] {
        block.map_or(&[], |block| &self.samples[self.offset(channel, block * size)..][..size])
    }
}

pub(crate) struct History {
    pub(super) plan: Plan,
    pub(super) channels: usize,
    pub(super) instructions: InstructionSet,
    pub(super) transforms: Transforms,
    ring: Ring,
    spectra: [Spectra; STAGES],
    /// The frames of the newest chunk, counted from the last reset.
    chunk: Range<usize>,
    /// The end of the newest chunk that was not silent.
    sound_end: Option<usize>,
}

impl History {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        let tail = plan.stages[TAIL];
        let len = (tail.stored(plan.max_len).end + 2) * tail.block;
        Self {
            plan: *plan,
            channels: format.channels,
            instructions: format.instructions,
            transforms: Transforms::new(plan, format.instructions),
            ring: Ring { samples: zeros(format.channels * (FINE_BLOCK + len)), len },
            spectra: plan.stages.map(|stage| {
                let slots = stage.most_stored(plan.max_len).end.max(1);
                Spectra {
                    bins: zeros(slots * format.channels * stage.spectrum_len()),
                    slots: vec![Slot::default(); slots],
                }
            }),
            chunk: 0..0,
            sound_end: None,
        }
    }

    /// Forgets the input. Frames before the first are never read, so the ring needs no clearing.
    pub fn reset(&mut self) {
        (self.chunk, self.sound_end) = (0..0, None);
        self.spectra.iter_mut().for_each(|spectra| spectra.slots.fill(Slot::default()));
        for channel in 0..self.channels {
            let start = self.ring.offset(channel, 0);
            self.ring.samples[start - FINE_BLOCK..start].fill(0.0);
        }
    }

    /// The frames taken in since the last reset.
    pub fn position(&self) -> usize {
        self.chunk.end
    }

    /// The most frames that the next chunk may have.
    pub fn room(&self) -> usize {
        self.plan.chunk() - self.position() % self.plan.chunk()
    }

    /// Takes in a chunk of at most [`room`](Self::room) frames, and returns its peak.
    /// Missing channels are silent.
    pub fn push(&mut self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) -> f32 {
        self.chunk = self.position()..self.position() + frames.len();
        let wrapped = self.chunk.start > 0 && self.chunk.start.is_multiple_of(self.ring.len);
        let mut peak = 0.0f32;
        for channel in 0..self.channels {
            let at = self.ring.offset(channel, self.chunk.start);
            if wrapped {
                let end = at + self.ring.len;
                self.ring.samples.copy_within(end - FINE_BLOCK..end, at - FINE_BLOCK);
            }
            let copy = &mut self.ring.samples[at..][..frames.len()];
            match channels.get_mut(channel) {
                Some(input) => {
                    let input = &input.as_mut()[frames.clone()];
                    peak = peak.max(
                        dispatch!(self.instructions.0, simd => loops::admit(simd, copy, input)),
                    );
                }
                None => copy.fill(0.0),
            }
        }
        if peak > 0.0 {
            self.sound_end = Some(self.chunk.end);
        }
        peak
    }

    /// The frames of the newest chunk.
    pub fn chunk(&self) -> Range<usize> {
        self.chunk.clone()
    }

    /// The newest chunk, cut where periods counted from the reset end. Each piece is counted from
    /// the chunk's start, and comes with whether it ends a period.
    pub fn chunk_in_periods(
        &self,
        period: usize,
    ) -> impl Iterator<Item = (Range<usize>, bool)> + use<> {
        let len = self.chunk.len();
        let (mut start, mut period_end) = (0, period - self.chunk.start % period);
        std::iter::from_fn(move || {
            let piece = (start < len).then(|| (start..len.min(period_end), period_end <= len));
            (start, period_end) = (period_end, period_end + period);
            piece
        })
    }

    /// One channel of the newest chunk, with nothing in it that is not finite.
    pub fn input(&self, channel: usize) -> &[f32] {
        &self.ring.samples[self.ring.offset(channel, self.chunk.start)..][..self.chunk.len()]
    }

    /// Whether a response of `len` taps gives anything but silence in the newest chunk.
    pub fn rings_through(&self, len: usize) -> bool {
        self.sound_end.is_some_and(|end| self.chunk.start < end + len)
    }

    /// `frames` of the newest chunk, after the frames that the head reaches back to.
    pub(super) fn head_window(&self, channel: usize, frames: Range<usize>) -> &[f32] {
        let at = self.ring.offset(channel, frames.start);
        &self.ring.samples[at + 1 - FINE_BLOCK..at + frames.len()]
    }

    /// Makes sure that the first `channels` of a complete block have their spectra, and returns
    /// their offset unless the block and the one before it are silent.
    #[inline]
    pub(super) fn transform(
        &mut self,
        stage: usize,
        block: usize,
        index: usize,
        channels: usize,
    ) -> Option<usize> {
        let slot = self.spectra[stage].slots[index];
        if slot.block != Some(block) || slot.transformed < channels {
            self.fill_slot(stage, block, index, channels);
        }
        let offset = index * self.channels * self.plan.stages[stage].spectrum_len();
        (!self.spectra[stage].slots[index].silent).then_some(offset)
    }

    /// Where in a stage's ring a block's spectra lie.
    pub(super) fn slot_of(&self, stage: usize, block: usize) -> usize {
        block % self.spectra[stage].slots.len()
    }

    fn fill_slot(&mut self, stage: usize, block: usize, index: usize, channels: usize) {
        let (size, stride) =
            (self.plan.stages[stage].block, self.plan.stages[stage].spectrum_len());
        let Spectra { bins, slots } = &mut self.spectra[stage];
        let slot = &mut slots[index];
        let halves = |channel| {
            [block.checked_sub(1), Some(block)].map(|block| self.ring.block(channel, block, size))
        };
        if slot.block != Some(block) {
            let silent = (0..self.channels).flat_map(halves).all(is_silent);
            *slot = Slot {
                block: Some(block),
                transformed: if silent { self.channels } else { 0 },
                silent,
            };
        }
        while slot.transformed < channels {
            let [first, second] = halves(slot.transformed);
            let spectrum =
                &mut bins[(index * self.channels + slot.transformed) * stride..][..stride];
            self.transforms.0[stage].forward(first, second, spectrum);
            slot.transformed += 1;
        }
    }

    /// Adds to `sums`, a spectrum for each channel, what some partitions give in output `block`.
    pub(super) fn multiply_add(
        &mut self,
        stage: usize,
        block: usize,
        kernel: &Kernel,
        partitions: Range<usize>,
        sums: &mut [f32],
    ) {
        let plan = self.plan.stages[stage];
        let stride = plan.spectrum_len();
        let first_stored = plan.stored(kernel.len()).start;
        let mut terms = [Term::default(); LARGEST_BATCH];
        let mut count = 0;
        let mut index = self.slot_of(stage, block.saturating_sub(partitions.start));
        for partition in partitions.start..partitions.end.min(block + 1) {
            if let Some(input) = self.transform(stage, block - partition, index, self.channels) {
                terms[count] = Term { input, kernel: (partition - first_stored) * stride };
                count += 1;
            }
            index = index.checked_sub(1).unwrap_or(self.spectra[stage].slots.len() - 1);
        }
        if count == 0 {
            return;
        }

        let (terms, floats) = (&terms[..count], 2 * plan.block);
        // Two channels that share a response share each load of it.
        let together = if kernel.sides() == 1 { 2 } else { 1 };
        for (first, sums) in (0..).step_by(together).zip(sums.chunks_mut(together * stride)) {
            let inputs = &self.spectra[stage].bins[first * stride..];
            let kernel = &kernel.side(first).spectra[stage];
            dispatch!(self.instructions.0, simd => if sums.len() == stride {
                loops::multiply_add::<_, 1>(simd, sums, inputs, kernel, terms, floats, stride);
            } else {
                loops::multiply_add::<_, 2>(simd, sums, inputs, kernel, terms, floats, stride);
            });
        }
    }
}

fn is_silent(samples: &[f32]) -> bool {
    // Whole chunks are tested without a branch, so that the compiler can use vectors.
    samples
        .chunks(FINE_BLOCK)
        .all(|chunk| chunk.iter().fold(true, |silent, &sample| silent & (sample == 0.0)))
}
