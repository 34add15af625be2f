//! The progression: text for people and saved state, chords for the audio thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chord_convolver_dsp::Progression;
use chord_convolver_dsp::harmony::{Chart, ProgressionError};
use triple_buffer::{Input, Output, triple_buffer};

/// What is playing, and any later text that is not.
#[derive(Clone)]
pub struct Written {
    pub chart: Arc<Chart>,
    pub draft: Option<Arc<Draft>>,
}

/// Text that was refused when it was entered.
pub struct Draft {
    pub text: String,
    /// There is none if only an older release refused it.
    pub error: Option<ProgressionError>,
}

/// The audio thread's end. A progression is too large to be moved about on a host's stack.
pub type Playing = Output<Box<Progression>>;

/// For every thread but the audio thread, which reads its own end without a lock.
pub struct ProgressionStore(Mutex<(Written, Input<Box<Progression>>)>);

impl ProgressionStore {
    pub fn new() -> (Self, Playing) {
        let chart = Arc::new(Chart::default());
        let (input, output) = triple_buffer(&Box::new(chart.progression().clone()));
        (Self(Mutex::new((Written { chart, draft: None }, input))), output)
    }

    pub fn get(&self) -> Written {
        self.lock().0.clone()
    }

    pub fn is_playing(&self, text: &str) -> bool {
        self.lock().0.chart.text() == text
    }

    /// Plays `text`. If it cannot be read, the last good progression keeps playing.
    pub fn set(&self, text: &str) {
        match text.parse() {
            Ok(chart) => self.play(chart),
            Err(error) => self.keep(text, Some(error)),
        }
    }

    /// Keeps `text` without playing it, even if it can be read.
    pub fn set_draft(&self, text: &str) {
        self.keep(text, text.parse::<Chart>().err());
    }

    pub fn play(&self, chart: Chart) {
        let (written, audio_thread) = &mut *self.lock();
        audio_thread.write(Box::new(chart.progression().clone()));
        *written = Written { chart: Arc::new(chart), draft: None };
    }

    fn keep(&self, text: &str, error: Option<ProgressionError>) {
        self.lock().0.draft = Some(Arc::new(Draft { text: text.into(), error }));
    }

    fn lock(&self) -> MutexGuard<'_, (Written, Input<Box<Progression>>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
