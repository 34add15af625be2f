//! Which chord plays when, from a progression, a MIDI file or a score.

pub mod changes;
pub mod midi;
pub mod score;
