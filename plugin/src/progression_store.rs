//! The progression: text for people and saved state, chords for the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

use chord_convolver_dsp::Progression;
use chord_convolver_dsp::harmony::{ProgressionError, Step};
use triple_buffer::{Input, Output, triple_buffer};

/// What is playing, and any later text that could not be read.
#[derive(Clone)]
pub struct Written {
    pub text: String,
    pub progression: Progression,
    pub refused: Option<(String, ProgressionError)>,
}

impl Written {
    /// The word of the text that one of its steps was read from.
    pub fn spelling(&self, step: &Step) -> &str {
        &self.text[step.spelling.clone()]
    }
}

/// For every thread but the audio thread, which reads its own end without a lock.
pub struct ProgressionStore(Mutex<(Written, Input<Progression>)>);

impl ProgressionStore {
    pub fn new() -> (Self, Output<Progression>) {
        let progression = Progression::default();
        let (input, output) = triple_buffer(&progression);
        let written =
            Written { text: Progression::DEFAULT_TEXT.into(), progression, refused: None };
        (Self(Mutex::new((written, input))), output)
    }

    pub fn get(&self) -> Written {
        self.lock().0.clone()
    }

    pub fn is_playing(&self, text: &str) -> bool {
        self.lock().0.text == text
    }

    /// Plays `text`. If it cannot be read, the last good progression keeps playing.
    pub fn set(&self, text: &str) {
        let parsed = text.parse::<Progression>();
        let (written, audio_thread) = &mut *self.lock();
        match parsed {
            Ok(progression) => {
                audio_thread.write(progression.clone());
                *written = Written { text: text.into(), progression, refused: None };
            }
            Err(error) => written.refused = Some((text.into(), error)),
        }
    }

    fn lock(&self) -> MutexGuard<'_, (Written, Input<Progression>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
