//! From settings to a kernel, without allocating.

use crate::convolution::{Kernel, Plan, Transforms};
use crate::response::{Interrupted, PinkLoudness, synthesise};
use crate::simd::{Aligned, zeros};
use crate::{Format, Level, Patch, PitchClassSet, Settings};

/// All that a kernel depends on, so "has anything changed?" and "is it ready?" are both `==`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Recipe {
    pub settings: Settings,
    /// Whether the fixed gain is part of the kernel.
    pub levelled: bool,
}

impl Recipe {
    pub fn of(patch: &Patch) -> Self {
        Self { settings: patch.response.sanitised(), levelled: patch.level != Level::Raw }
    }

    pub fn chord(&self) -> PitchClassSet {
        self.settings.chord
    }

    pub fn with_chord(&self, chord: PitchClassSet) -> Self {
        Self { settings: self.settings.with_chord(chord), ..*self }
    }

    /// Whether the two differ in nothing but the chord.
    pub fn has_knobs_of(&self, other: &Self) -> bool {
        self.with_chord(other.chord()) == *other
    }
}

/// The audio thread and the background thread have one each, and get the same bits from them.
pub(super) struct Builder {
    format: Format,
    taps: Aligned,
    loudness: PinkLoudness,
    transforms: Transforms,
}

impl Builder {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        Self {
            format: *format,
            taps: zeros(plan.max_len),
            loudness: PinkLoudness::new(format.sample_rate, format.instructions),
            transforms: Transforms::new(plan, format.instructions),
        }
    }

    /// Fills `kernel`, unless `interrupt` says to stop first.
    pub fn build(
        &mut self,
        recipe: &Recipe,
        kernel: &mut Kernel,
        interrupt: impl Fn() -> bool,
    ) -> Result<(), Interrupted> {
        let Format { sample_rate, instructions, .. } = self.format;
        let taps = &mut self.taps[..recipe.settings.response_len(sample_rate)];
        synthesise(&recipe.settings, sample_rate, instructions, taps, &interrupt)?;
        if recipe.levelled {
            self.loudness.level(taps);
        }
        if interrupt() {
            return Err(Interrupted);
        }
        kernel.load(taps, &mut self.transforms);
        Ok(())
    }
}
