//! A CLAP and a VST3 host behind one interface, in which the demo, the tests, the checks and the
//! benchmark play the built bundles.

mod clap;
mod events;
mod host;
mod instance;
mod playback;
mod processor;
mod vst3;

pub use self::events::{Edit, Event, Song};
pub use self::host::{Format, Host};
pub use self::instance::{Editor, Remote, Setup, Size};
pub use self::playback::Playback;
pub use self::processor::Processor;
pub use self::vst3::Vst3Instance;
