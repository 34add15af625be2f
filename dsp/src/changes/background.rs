//! The thread that builds kernels, and the wait-free hand-over to and from it.
//!
//! One triple buffer carries the newest [`Request`] to the thread, and another carries its shelf
//! of kernels back. The thread keeps a reference to each kernel until it holds the only one, so
//! the audio thread never frees a kernel.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use arrayvec::ArrayVec;
use triple_buffer::{Input, Output, TripleBuffer};

use super::builder::Builder;
use crate::convolution::{Kernel, Plan};
use crate::response::Recipe;
use crate::{Format, PitchClassSet};

/// How many of the chords played last are kept ready, besides the one that is playing.
pub(super) const RECENT_CHORDS: usize = 16;
/// How many chords a caller may name to be kept ready.
pub(super) const NAMED_CHORDS: usize = 64;
/// The playing chord, the named and the recent chords.
const MOST_CHORDS: usize = 1 + NAMED_CHORDS + RECENT_CHORDS;
/// Enough for them all at the longest grain at 48 kHz. Higher rates keep fewer.
const SHELF_BYTES: usize = 57_000_000;
/// How long the thread sleeps between looks for a turning knob's next value. It grows from the one
/// to the other if none comes, as when a host stops in mid-turn.
const LOOK_EVERY: (Duration, Duration) = (Duration::from_micros(500), Duration::from_millis(30));

#[derive(Clone, Default, PartialEq)]
pub(super) struct Request {
    /// What should be sounding.
    pub recipe: Recipe,
    /// When the recipe's knobs were set, in frames that no reset winds back.
    pub knobs_set_at: usize,
    /// Whether a knob is still moving.
    pub turning: bool,
    /// The chords to have ready: the recipe's first, then the rest by urgency, each once.
    pub chords: ArrayVec<PitchClassSet, MOST_CHORDS>,
    stop: bool,
}

/// A finished kernel.
#[derive(Clone)]
pub(super) struct Ready {
    pub recipe: Recipe,
    pub knobs_set_at: usize,
    pub kernel: Arc<Kernel>,
}

/// The audio thread's end.
pub(super) struct Background {
    requests: Input<Request>,
    shelf: Output<Vec<Ready>>,
    was_turning: bool,
    /// The thread hands back its worker, whose references must outlive it even if it panics.
    thread: Option<JoinHandle<Worker>>,
}

impl Background {
    pub fn start(plan: &Plan, format: &Format) -> Self {
        let (requests, worker_requests) = TripleBuffer::default().split();
        let (worker_shelf, shelf) = TripleBuffer::default().split();
        let mut worker = Worker {
            plan: *plan,
            sample_rate: format.sample_rate,
            builder: Builder::new(plan, format),
            requests: worker_requests,
            published: worker_shelf,
            shelf: Vec::new(),
            retired: Vec::new(),
        };
        // With no thread every kernel falls overdue, and the audio thread builds it.
        let thread = thread::Builder::new().name("chord-builder".into()).spawn(move || {
            let _ = catch_unwind(AssertUnwindSafe(|| worker.run()));
            worker
        });
        Self { requests, shelf, was_turning: false, thread: thread.ok() }
    }

    /// Replaces any earlier request.
    ///
    /// Waking a thread is a system call, which can take longer than a whole block's convolution. So
    /// the thread looks for itself while a knob turns, and sleeps on when there is nothing to build.
    pub fn post(&mut self, request: &Request) {
        self.requests.write(request.clone());
        let was_turning = std::mem::replace(&mut self.was_turning, request.turning);
        let is_missing = |&chord: &PitchClassSet| !self.has(&request.recipe.with_chord(chord));
        let must_wake =
            if request.turning { !was_turning } else { request.chords.iter().any(is_missing) };
        if must_wake {
            self.wake();
        }
    }

    fn wake(&self) {
        if let Some(thread) = &self.thread {
            thread.thread().unpark();
        }
    }

    /// Takes up the newest shelf, and lets go of the old one's kernels.
    pub fn refresh(&mut self, request: &Request) {
        if self.shelf.updated() {
            self.shelf.output_buffer_mut().clear();
            self.shelf.update();
            // It may be waiting for the room.
            if !request.turning {
                self.wake();
            }
        }
    }

    pub fn has(&self, recipe: &Recipe) -> bool {
        self.find(recipe.chord()).is_some_and(|ready| ready.recipe == *recipe)
    }

    /// The shelf's kernel for `chord`, whatever its knobs.
    pub fn find(&self, chord: PitchClassSet) -> Option<&Ready> {
        self.shelf.output_buffer().iter().find(|ready| ready.recipe.chord() == chord)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.requests.write(Request { stop: true, ..Request::default() });
        self.wake();
        // Waiting matters: a host may unload this code as soon as the instance is gone.
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// The background thread's end.
struct Worker {
    plan: Plan,
    sample_rate: f64,
    builder: Builder,
    requests: Output<Request>,
    published: Input<Vec<Ready>>,
    /// At most one kernel for each chord.
    shelf: Vec<Ready>,
    /// Kernels that are off the shelf, but that the audio thread may still hold.
    retired: Vec<Arc<Kernel>>,
}

impl Worker {
    fn run(&mut self) {
        let mut last_news = Instant::now();
        loop {
            if self.requests.updated() {
                last_news = Instant::now();
            }
            let request = self.requests.read().clone();
            if request.stop {
                return;
            }
            self.retired.retain(|kernel| Arc::strong_count(kernel) > 1);
            let len = request.recipe.len(self.sample_rate);
            let bytes = Kernel::bytes(&self.plan, len, request.recipe.sides());
            let room = (SHELF_BYTES / bytes).clamp(2, MOST_CHORDS);
            let chords = &request.chords[..request.chords.len().min(room)];
            let mut recipes = chords.iter().map(|&chord| request.recipe.with_chord(chord));
            match recipes.find(|recipe| self.shelf.iter().all(|ready| ready.recipe != *recipe)) {
                Some(recipe) if recipe == request.recipe || !self.is_crowded(room * bytes) => {
                    self.build(recipe, &request, chords)
                }
                _ if request.turning => thread::park_timeout(
                    (last_news.elapsed() / 16).clamp(LOOK_EVERY.0, LOOK_EVERY.1),
                ),
                _ => thread::park(),
            }
        }
    }

    /// Whether to wait for the audio thread to let go of an old shelf before preparing more.
    fn is_crowded(&self, most_bytes: usize) -> bool {
        /// These may be held for as long as a fade lasts.
        const SOUNDING_KERNELS: usize = 2;
        let kernels = self.shelf.iter().map(|ready| &ready.kernel).chain(&self.retired);
        let bytes: usize =
            kernels.map(|kernel| Kernel::bytes(&self.plan, kernel.len(), kernel.sides())).sum();
        self.retired.len() > SOUNDING_KERNELS && bytes >= most_bytes
    }

    /// Builds a kernel, and shelves it among those for `chords`.
    fn build(&mut self, recipe: Recipe, request: &Request, chords: &[PitchClassSet]) {
        let mut kernel =
            Kernel::with_room(&self.plan, recipe.len(self.sample_rate), recipe.sides());
        // Preparing gives way to any news. What should sound is always finished, or a knob that
        // kept moving would never be heard.
        let preparing = recipe != request.recipe;
        if self
            .builder
            .build(&recipe, &mut kernel, || preparing && self.requests.updated())
            .is_err()
        {
            return;
        }
        let unwanted = |ready: &mut Ready| {
            let is_stale = !ready.recipe.has_knobs_of(&recipe) && !request.turning;
            is_stale
                || ready.recipe.chord() == recipe.chord()
                || !chords.contains(&ready.recipe.chord())
        };
        self.retired.extend(self.shelf.extract_if(.., unwanted).map(|ready| ready.kernel));
        self.shelf.push(Ready {
            recipe,
            knobs_set_at: request.knobs_set_at,
            kernel: Arc::new(kernel),
        });
        self.published.write(self.shelf.clone());
        // The buffer that came back in exchange would keep old kernels alive.
        self.published.input_buffer_mut().clear();
    }
}
