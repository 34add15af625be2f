//! Chords: as sets of pitch classes, as text, in progressions and under a player's hands.

mod held_notes;
mod naming;
mod pitch_class_set;
mod progression;
mod symbol;

pub use held_notes::{HeldNotes, NoteFilter};
pub use naming::{NOTE_NAMES, QUALITIES, Quality, ROOT_NAMES};
pub use pitch_class_set::PitchClassSet;
pub use progression::{Progression, ProgressionError, Step};
pub use symbol::ChordError;
