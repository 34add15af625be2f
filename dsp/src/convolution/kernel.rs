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

pub(crate) struct Kernel {
    plan: Plan,
    len: usize,
    /// The first partition's taps, last first.
    pub(super) head: [f32; FINE_BLOCK],
    /// For each stage, one spectrum after another. They include the inverse FFT's scale.
    spectra: [Aligned; STAGES],
}

impl Kernel {
    /// A silent kernel with room for any of the plan's responses.
    pub fn with_room_for_any(plan: &Plan) -> Self {
        Self::with_partitions(plan, |stage| stage.most_stored(plan.max_len).len())
    }

    /// A silent kernel with room for a response of exactly `len` taps.
    pub fn with_room(plan: &Plan, len: usize) -> Self {
        Self::with_partitions(plan, |stage| stage.stored(len).len())
    }

    fn with_partitions(plan: &Plan, count: impl Fn(Stage) -> usize) -> Self {
        let spectra = plan.stages.map(|stage| zeros(count(stage) * stage.spectrum_len()));
        Self { plan: *plan, len: 0, head: [0.0; FINE_BLOCK], spectra }
    }

    /// The bytes that [`with_room`](Self::with_room) takes.
    pub fn bytes(plan: &Plan, len: usize) -> usize {
        let floats = plan.stages.iter().map(|stage| stage.stored(len).len() * stage.spectrum_len());
        floats.sum::<usize>() * size_of::<f32>()
    }

    /// The number of taps.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Becomes the response `taps`, for which it must have room.
    pub fn load(&mut self, taps: &[f32], transforms: &mut Transforms) {
        self.len = taps.len();
        self.head.fill(0.0);
        self.head.iter_mut().rev().zip(taps).for_each(|(slot, &tap)| *slot = tap);
        for ((stage, fft), spectra) in
            self.plan.stages.iter().zip(&mut transforms.0).zip(&mut self.spectra)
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

    /// The spectra of a stage's stored partitions.
    pub(super) fn spectra(&self, stage: usize) -> &[f32] {
        &self.spectra[stage][..self.floats(stage)]
    }

    fn floats(&self, stage: usize) -> usize {
        let stage = &self.plan.stages[stage];
        stage.stored(self.len).len() * stage.spectrum_len()
    }

    /// Becomes a copy of `other`, for which it must have room.
    pub fn copy_from(&mut self, other: &Self) {
        (self.len, self.head) = (other.len, other.head);
        for (stage, spectra) in self.spectra.iter_mut().enumerate() {
            spectra[..other.floats(stage)].copy_from_slice(other.spectra(stage));
        }
    }

    /// Moves a `share` of the way to `other`, for which it must have room.
    pub fn blend(&mut self, other: &Self, share: f32, instructions: InstructionSet) {
        dispatch!(instructions.0, simd => loops::blend(simd, &mut self.head, &other.head, share));
        for stage in 0..STAGES {
            let own = self.floats(stage);
            let spectra = &mut self.spectra[stage][..own.max(other.floats(stage))];
            spectra[own..].fill(0.0);
            dispatch!(instructions.0, simd => loops::blend(simd, spectra, other.spectra(stage), share));
        }
        self.len = self.len.max(other.len);
    }
}
