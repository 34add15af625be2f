//! Which chord plays on each frame: the keys', MIDI's, a step's or the timeline's.

mod ardour;
mod bar_lines;
pub mod conductor;
pub mod harmony;
mod timeline;
pub mod transport;
