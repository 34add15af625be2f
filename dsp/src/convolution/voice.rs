//! One kernel's output, and the work towards output that is not due yet.

use std::ops::Range;

use fearless_simd::dispatch;

use super::history::LARGEST_BATCH;
use super::plan::{FINE, FINE_BLOCK, MIDDLE, STAGES, Stage, TAIL};
use super::{Chunk, History, Kernel, Plan, loops};
use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// Which output a [`Job`] is for.
#[derive(Clone, PartialEq)]
struct Task {
    block: usize,
    partitions: Range<usize>,
}

/// One block of one stage's output, made in steps of like cost: a forward FFT for each channel,
/// the products in batches, then an inverse FFT for each channel.
struct Job {
    stage: usize,
    plan: Stage,
    task: Option<Task>,
    steps_done: usize,
    finished: bool,
    sums: Aligned,
    /// Two blocks for each channel, of which the second is the output.
    windows: Aligned,
}

impl Job {
    fn new(plan: &Plan, stage: usize, channels: usize) -> Self {
        let plan = plan.stages[stage];
        Self {
            stage,
            plan,
            task: None,
            steps_done: 0,
            finished: false,
            sums: zeros(channels * plan.spectrum_len()),
            windows: zeros(channels * 2 * plan.block),
        }
    }

    /// Works on `task` until `progress`, a fraction of all its steps, is done.
    fn run(
        &mut self,
        task: Task,
        progress: (usize, usize),
        history: &mut History,
        kernel: &Kernel,
    ) {
        if self.task.as_ref() != Some(&task) {
            (self.task, self.steps_done, self.finished) = (Some(task.clone()), 0, false);
        }
        if self.finished {
            return;
        }
        let partitions =
            task.partitions.start..task.partitions.end.min(self.plan.stored(kernel.len()).end);
        // A batch reads three runs of memory for each partition, and the prefetcher follows only so many.
        let batch = (8192 / self.plan.block).clamp(4, LARGEST_BATCH);
        let (channels, batches) = (history.channels, partitions.len().div_ceil(batch));
        let steps = channels + batches + channels;
        // Rounding keeps the steps off the starts of blocks, where the other stages do their work.
        let due = (steps * progress.0 + progress.1 / 2) / progress.1;
        let (stride, window) = (self.plan.spectrum_len(), 2 * self.plan.block);
        for step in self.steps_done..due {
            if step < channels {
                self.sums[step * stride..][..stride].fill(0.0);
                if let Some(newest) = task.block.checked_sub(partitions.start) {
                    history.transform(
                        self.stage,
                        newest,
                        history.slot_of(self.stage, newest),
                        step + 1,
                    );
                }
            } else if step < channels + batches {
                let first = partitions.start + (step - channels) * batch;
                let batch = first..partitions.end.min(first + batch);
                history.multiply_add(self.stage, task.block, kernel, batch, &mut self.sums);
            } else {
                let channel = step - channels - batches;
                let sum = &self.sums[channel * stride..][..stride];
                history.transforms.0[self.stage]
                    .inverse(sum, &mut self.windows[channel * window..][..window]);
            }
        }
        self.steps_done = self.steps_done.max(due);
        self.finished = self.steps_done == steps;
    }

    /// Adds what `partitions` give over `frames`, which lie in one block.
    fn add_to(
        &mut self,
        output: &mut Chunk,
        frames: Range<usize>,
        partitions: Range<usize>,
        history: &mut History,
        kernel: &Kernel,
    ) {
        let size = self.plan.block;
        if partitions.is_empty() || partitions.start * size >= kernel.len() {
            return;
        }
        self.run(Task { block: frames.start / size, partitions }, (1, 1), history, kernel);
        let at = frames.start - history.chunk().start;
        for (channel, window) in self.windows.chunks_exact(2 * size).enumerate() {
            let sum = &mut output.channel_mut(channel)[at..][..frames.len()];
            dispatch!(history.instructions.0, simd => loops::add(simd, sum, &window[size + frames.start % size..]));
        }
    }
}

/// Renders one kernel. It must be told when the kernel changes.
pub(crate) struct Voice {
    current: [Job; STAGES],
    next_tail: Job,
    /// The frame from which the work on `next_tail` is spread.
    next_tail_begun: usize,
}

impl Voice {
    pub fn new(plan: &Plan, channels: usize) -> Self {
        Self {
            current: [FINE, MIDDLE, TAIL].map(|stage| Job::new(plan, stage, channels)),
            next_tail: Job::new(plan, TAIL, channels),
            next_tail_begun: 0,
        }
    }

    /// Drops all pending output, for a new kernel or a new history.
    pub fn forget(&mut self) {
        self.current.iter_mut().chain([&mut self.next_tail]).for_each(|job| job.task = None);
    }

    /// Follows [`Kernel::blend`]. Convolution is linear, so finished output blends as kernels do.
    pub fn blend(&mut self, other: &Self, share: f32, instructions: InstructionSet) {
        let others = other.current.iter().chain([&other.next_tail]);
        for (job, other) in self.current.iter_mut().chain([&mut self.next_tail]).zip(others) {
            if job.finished && other.finished && job.task == other.task {
                let size = job.plan.block;
                let blocks =
                    job.windows.chunks_exact_mut(size).zip(other.windows.chunks_exact(size));
                for (output, target) in blocks.skip(1).step_by(2) {
                    dispatch!(instructions.0, simd => loops::blend(simd, output, target, share));
                }
            } else {
                job.task = None;
            }
        }
    }

    /// Writes the output for the history's newest chunk.
    pub fn render(&mut self, history: &mut History, kernel: &Kernel, output: &mut Chunk) {
        let frames = history.chunk();
        output.clear(frames.len());
        if !history.rings_through(kernel.len()) {
            return;
        }
        let [fine, middle, tail] = history.plan.route(frames.len(), kernel.len());
        if !fine.is_empty() {
            self.add_fine(output, fine, history, kernel);
        }
        self.current[MIDDLE].add_to(output, frames, middle, history, kernel);
        if !tail.is_empty() {
            self.add_tail(output, tail, history, kernel);
        }
    }

    fn add_fine(
        &mut self,
        output: &mut Chunk,
        partitions: Range<usize>,
        history: &mut History,
        kernel: &Kernel,
    ) {
        let chunk = history.chunk();
        let mut start = chunk.start;
        while start < chunk.end {
            let frames = start..chunk.end.min((start / FINE_BLOCK + 1) * FINE_BLOCK);
            start = frames.end;
            let mut partitions = partitions.clone();
            // An unfinished block has no spectrum yet, so its partition runs in direct form.
            if frames.len() < FINE_BLOCK {
                partitions.start = 1;
                for channel in 0..history.channels {
                    let sum = &mut output.channel_mut(channel)[frames.start - chunk.start..]
                        [..frames.len()];
                    let input = history.head_window(channel, frames.clone());
                    dispatch!(history.instructions.0, simd => loops::add_head(simd, sum, input, &kernel.side(channel).head));
                }
            }
            self.current[FINE].add_to(output, frames, partitions, history, kernel);
        }
    }

    fn add_tail(
        &mut self,
        output: &mut Chunk,
        partitions: Range<usize>,
        history: &mut History,
        kernel: &Kernel,
    ) {
        let frames = history.chunk();
        let size = self.next_tail.plan.block;
        let now = Task { block: frames.start / size, partitions: partitions.clone() };
        let next = Task { block: now.block + 1, ..now.clone() };
        if self.next_tail.task.as_ref() == Some(&now) {
            std::mem::swap(&mut self.current[TAIL], &mut self.next_tail);
        }
        self.current[TAIL].add_to(output, frames.clone(), partitions, history, kernel);

        if self.next_tail.task.as_ref() != Some(&next) {
            self.next_tail_begun = frames.start;
        }
        let progress =
            (frames.end - self.next_tail_begun, next.block * size - self.next_tail_begun);
        self.next_tail.run(next, progress, history, kernel);
    }
}
