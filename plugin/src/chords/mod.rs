//! Which chord plays on each frame: the keys', MIDI's, a step's, the timeline's or Listen's.

mod ardour;
mod bar_lines;
pub mod conductor;
pub mod harmony;
mod timeline;
pub mod transport;
