//! From a recipe to a kernel, without allocating.

use crate::Format;
use crate::convolution::{Kernel, Plan, Transforms};
use crate::response::{Designer, Interrupted, Recipe};
use crate::simd::{Aligned, zeros};

/// The audio thread and the background thread have one each, and get the same bits from them.
pub(super) struct Builder {
    sample_rate: f64,
    taps: Aligned,
    designer: Designer,
    transforms: Transforms,
}

impl Builder {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        Self {
            sample_rate: format.sample_rate,
            taps: zeros(format.most_sides() * plan.max_len),
            designer: Designer::new(format.sample_rate, format.instructions),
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
        let len = recipe.len(self.sample_rate);
        let taps = &mut self.taps[..recipe.sides() * len];
        self.designer.make(recipe, taps, &interrupt)?;
        if interrupt() {
            return Err(Interrupted);
        }
        kernel.load(taps.chunks(len), &mut self.transforms);
        Ok(())
    }
}
