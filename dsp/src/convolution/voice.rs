//! One kernel's output, and the work towards output that is not due yet.

use std::ops::Range;

use fearless_simd::dispatch;

use super::plan::{FINE, FINE_BLOCK, MAIN, MIDDLE, STAGES, Stage};
use super::{Chunk, History, Kernel, Plan, loops};
use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// The first partition whose input is complete a whole block before its output is due.
const FIRST_EARLY: usize = 2;

/// One stage's output for this block, and the sums towards the next.
struct Job {
    stage: usize,
    plan: Stage,
    /// The block that `windows` are for, and the first partition that is in them.
    finished: Option<(usize, usize)>,
    /// The block that `sums` are for, and the end of the early partitions that are in them.
    begun: Option<(usize, usize)>,
    /// A spectrum for each channel.
    sums: Aligned,
    /// An inverse transform for each channel, which ends with the output.
    windows: Aligned,
}

impl Job {
    fn new(plan: &Plan, stage: usize, channels: usize) -> Self {
        let plan = plan.stages[stage];
        Self {
            stage,
            plan,
            finished: None,
            begun: None,
            sums: zeros(channels * plan.spectrum_len()),
            windows: zeros(channels * plan.window()),
        }
    }

    /// Makes the sums those of `block`, and returns the first early partition that they lack.
    fn begin(&mut self, block: usize) -> usize {
        match self.begun {
            Some((begun, end)) if begun == block => end,
            _ => {
                self.sums.fill(0.0);
                FIRST_EARLY
            }
        }
    }

    /// Does the share of the next block's early products that falls to `frames`, so that the call
    /// in which the block begins is left with little but the inverse transforms.
    fn work_ahead(&mut self, frames: Range<usize>, history: &mut History, kernel: &Kernel) {
        let block = frames.start / self.plan.block + 1;
        let (first, partitions) = (self.begin(block), &kernel.side(0).stages[self.stage]);
        let done = partitions.start(first);
        let share = (partitions.bins().len() - done) * frames.len()
            / (block * self.plan.block - frames.start);
        let is_due = |&partition: &usize| partitions.span(partition).end <= done + share;
        let end = first + (first..kernel.count(self.stage)).take_while(is_due).count();
        history.multiply_add(self.stage, block, kernel, first..end, &mut self.sums);
        self.begun = Some((block, end));
        if frames.end == block * self.plan.block {
            history.transform_ahead(self.stage, block - 1);
        }
    }

    fn finish(&mut self, block: usize, first: usize, history: &mut History, kernel: &Kernel) {
        let (lacking, count) = (self.begin(block), kernel.count(self.stage));
        let runs = match lacking {
            FIRST_EARLY => [first..count, 0..0],
            _ => [first..FIRST_EARLY, lacking..count],
        };
        for partitions in runs {
            history.multiply_add(self.stage, block, kernel, partitions, &mut self.sums);
        }
        let sums = self.sums.chunks_exact(self.plan.spectrum_len());
        for (sum, window) in sums.zip(self.windows.chunks_exact_mut(self.plan.window())) {
            history.ffts[self.stage].inverse(sum, window);
        }
        (self.finished, self.begun) = (Some((block, first)), None);
    }

    /// Adds what the partitions from `first` on give over `frames`, which lie in one block.
    fn add_to(
        &mut self,
        output: &mut Chunk,
        frames: Range<usize>,
        first: usize,
        history: &mut History,
        kernel: &Kernel,
    ) {
        if first >= kernel.count(self.stage) {
            return;
        }
        let (block, into_block) = self.plan.locate(frames.start);
        if self.finished != Some((block, first)) {
            self.finish(block, first, history, kernel);
        }
        let at = frames.start - history.chunk().start;
        let from = self.plan.window() - self.plan.block + into_block;
        for (channel, window) in self.windows.chunks_exact(self.plan.window()).enumerate() {
            let sum = &mut output.channel_mut(channel)[at..][..frames.len()];
            dispatch!(history.instructions.0, simd => loops::add(simd, sum, &window[from..]));
        }
    }
}

/// Renders one kernel. It must be told when the kernel changes.
pub(crate) struct Voice([Job; STAGES]);

impl Voice {
    pub fn new(plan: &Plan, channels: usize) -> Self {
        Self([FINE, MIDDLE, MAIN].map(|stage| Job::new(plan, stage, channels)))
    }

    /// Drops all pending output, for a new kernel or a new history.
    pub fn forget(&mut self) {
        self.0.iter_mut().for_each(|job| (job.finished, job.begun) = (None, None));
    }

    /// Follows [`Kernel::blend`]. Convolution is linear, so finished output blends as kernels do.
    pub fn blend(&mut self, other: &Self, share: f32, instructions: InstructionSet) {
        for (job, other) in self.0.iter_mut().zip(&other.0) {
            (job.finished, job.begun) =
                (job.finished.filter(|_| job.finished == other.finished), None);
            if job.finished.is_some() {
                let (window, from) = (job.plan.window(), job.plan.window() - job.plan.block);
                for (own, target) in
                    job.windows.chunks_exact_mut(window).zip(other.windows.chunks_exact(window))
                {
                    dispatch!(instructions.0, simd => loops::blend(simd, &mut own[from..], &target[from..], share));
                }
            }
        }
    }

    /// Writes the output for the history's newest chunk.
    pub fn render(&mut self, history: &mut History, kernel: &Kernel, output: &mut Chunk) {
        let chunk = history.chunk();
        output.clear(chunk.len());
        if !history.rings_through(kernel.len()) {
            return;
        }
        let mut start = chunk.start;
        while start < chunk.end {
            let (entry, end) = history.plan.next_piece(start..chunk.end);
            let frames = std::mem::replace(&mut start, end)..end;
            // An unfinished block has no spectrum yet, so its partition runs in direct form.
            let is_direct = frames.len() < FINE_BLOCK;
            if is_direct {
                add_first_taps(output, frames.clone(), history, kernel);
            }
            for job in &mut self.0[entry..] {
                let first = usize::from(is_direct || job.stage > entry);
                job.add_to(output, frames.clone(), first, history, kernel);
            }
        }
        if chunk.len() < self.0[MAIN].plan.block && kernel.count(MAIN) > FIRST_EARLY {
            self.0[MAIN].work_ahead(chunk, history, kernel);
        }
    }
}

fn add_first_taps(output: &mut Chunk, frames: Range<usize>, history: &History, kernel: &Kernel) {
    for channel in 0..history.channels {
        let sum = &mut output.channel_mut(channel)[frames.start - history.chunk().start..]
            [..frames.len()];
        let (input, taps) =
            (history.direct_window(channel, frames.clone()), &kernel.side(channel).first_taps);
        dispatch!(history.instructions.0, simd => loops::add_direct(simd, sum, input, taps));
    }
}
