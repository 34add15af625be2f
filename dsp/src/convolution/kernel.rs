//! An impulse response in the form that the stages read.

use fearless_simd::dispatch;

use super::plan::{FINE_BLOCK, STAGES, Stage};
use super::{Fft, Plan, loops};
use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// An FFT for each stage of a plan.
pub(crate) struct Transforms(pub(super) [Fft; STAGES]);

impl Transforms {
    pub fn new(plan: &Plan, instructions: InstructionSet) -> Self {
        Self(plan.stages.map(|stage| Fft::new(stage.block, instructions)))
    }
}

/// The response for one channel, or for all.
pub(super) struct Side {
    /// The first partition's taps, last first.
    pub head: [f32; FINE_BLOCK],
    /// For each stage, one spectrum after another. They include the inverse FFT's scale.
    pub spectra: [Aligned; STAGES],
}

pub(crate) struct Kernel {
    plan: Plan,
    len: usize,
    room: Vec<Side>,
    sides: usize,
}

impl Kernel {
    /// A silent kernel with room for any of the plan's responses on so many `sides`.
    pub fn with_room_for_any(plan: &Plan, sides: usize) -> Self {
        Self::with_partitions(plan, sides, |stage| stage.most_stored(plan.max_len).len())
    }

    /// A silent kernel with room for responses of exactly `len` taps on so many `sides`.
    pub fn with_room(plan: &Plan, len: usize, sides: usize) -> Self {
        Self::with_partitions(plan, sides, |stage| stage.stored(len).len())
    }

    fn with_partitions(plan: &Plan, sides: usize, count: impl Fn(Stage) -> usize) -> Self {
        let side = |_| Side {
            head: [0.0; FINE_BLOCK],
            spectra: plan.stages.map(|stage| zeros(count(stage) * stage.spectrum_len())),
        };
        Self { plan: *plan, len: 0, room: (0..sides).map(side).collect(), sides: 1 }
    }

    /// The bytes that [`with_room`](Self::with_room) takes.
    pub fn bytes(plan: &Plan, len: usize, sides: usize) -> usize {
        let floats = plan.stages.iter().map(|stage| stage.stored(len).len() * stage.spectrum_len());
        sides * floats.sum::<usize>() * size_of::<f32>()
    }

    /// The number of taps.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn sides(&self) -> usize {
        self.sides
    }

    /// The channels take the sides in turn.
    pub(super) fn side(&self, channel: usize) -> &Side {
        &self.room[channel & (self.sides - 1)]
    }

    /// Becomes one or two `responses` of one length, for which it must have room.
    pub fn load<'a>(
        &mut self,
        responses: impl ExactSizeIterator<Item = &'a [f32]>,
        transforms: &mut Transforms,
    ) {
        self.sides = responses.len();
        for (side, taps) in self.room.iter_mut().zip(responses) {
            self.len = taps.len();
            side.head.fill(0.0);
            side.head.iter_mut().rev().zip(taps).for_each(|(slot, &tap)| *slot = tap);
            for ((stage, fft), spectra) in
                self.plan.stages.iter().zip(&mut transforms.0).zip(&mut side.spectra)
            {
                let scale = 1.0 / stage.block as f32;
                let stored = stage.stored(taps.len());
                let partitions = taps.chunks(stage.block).take(stored.end).skip(stored.start);
                for (partition, spectrum) in
                    partitions.zip(spectra.chunks_exact_mut(stage.spectrum_len()))
                {
                    fft.forward(partition, &[], spectrum);
                    spectrum.iter_mut().for_each(|value| *value *= scale);
                }
            }
        }
    }

    fn floats(&self, stage: usize) -> usize {
        let stage = &self.plan.stages[stage];
        stage.stored(self.len).len() * stage.spectrum_len()
    }

    /// Becomes a copy of `other`, for which it must have room.
    pub fn copy_from(&mut self, other: &Self) {
        (self.len, self.sides) = (other.len, other.sides);
        for (side, source) in self.room.iter_mut().zip(&other.room[..other.sides]) {
            side.copy_from(source, |stage| other.floats(stage));
        }
    }

    /// Moves a `share` of the way to `other`, for which it must have room.
    pub fn blend(&mut self, other: &Self, share: f32, instructions: InstructionSet) {
        let floats: [usize; STAGES] = std::array::from_fn(|stage| self.floats(stage));
        if let [left, right] = &mut self.room[..]
            && other.sides > self.sides
        {
            right.copy_from(left, |stage| floats[stage]);
            self.sides = 2;
        }
        for (channel, side) in self.room[..self.sides].iter_mut().enumerate() {
            let target = other.side(channel);
            dispatch!(instructions.0, simd => loops::blend(simd, &mut side.head, &target.head, share));
            for (stage, own) in floats.into_iter().enumerate() {
                let spectra = &mut side.spectra[stage][..own.max(other.floats(stage))];
                spectra[own..].fill(0.0);
                let target = &target.spectra[stage][..other.floats(stage)];
                dispatch!(instructions.0, simd => loops::blend(simd, spectra, target, share));
            }
        }
        self.len = self.len.max(other.len);
    }
}

impl Side {
    fn copy_from(&mut self, other: &Self, floats: impl Fn(usize) -> usize) {
        self.head = other.head;
        for (stage, spectra) in self.spectra.iter_mut().enumerate() {
            spectra[..floats(stage)].copy_from_slice(&other.spectra[stage][..floats(stage)]);
        }
    }
}
