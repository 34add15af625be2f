//! From a recipe to a kernel.

use crate::Format;
use crate::convolution::{Cutter, Kernel, Plan};
use crate::response::{Designer, Interrupted, Recipe};
use crate::simd::{Aligned, zeros};

/// The audio thread and the background thread have one each, and get the same bits from them.
pub(super) struct Builder {
    sample_rate: f64,
    taps: Aligned,
    designer: Designer,
    cutter: Cutter,
}

impl Builder {
    /// A builder that allocates as it needs to.
    pub fn new(plan: &Plan, format: &Format) -> Self {
        Self {
            sample_rate: format.sample_rate,
            taps: zeros(0),
            designer: Designer::new(format.sample_rate, format.instructions),
            cutter: Cutter::new(plan, format.instructions),
        }
    }

    /// A builder that never allocates, if the kernel has room too.
    pub fn with_room(plan: &Plan, format: &Format) -> Self {
        Self { taps: zeros(format.most_sides() * plan.max_len), ..Self::new(plan, format) }
    }

    /// Fills `kernel`, unless `interrupt` says to stop first.
    pub fn build(
        &mut self,
        recipe: &Recipe,
        kernel: &mut Kernel,
        interrupt: impl Fn() -> bool,
    ) -> Result<(), Interrupted> {
        let len = recipe.len(self.sample_rate);
        if self.taps.len() < recipe.sides() * len {
            self.taps = zeros(recipe.sides() * len);
        }
        let taps = &mut self.taps[..recipe.sides() * len];
        self.designer.make(recipe, taps, &interrupt)?;
        if interrupt() {
            return Err(Interrupted);
        }
        self.cutter.load(kernel, taps.chunks(len));
        Ok(())
    }
}
