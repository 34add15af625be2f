//! A CLAP host for the built bundle, in which the demo, the tests and the benchmark play it.

mod events;
mod host;
mod playback;

pub use events::{Event, Song};
pub use host::{Host, Setup};
pub use playback::Playback;
