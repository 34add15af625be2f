//! What it takes to test Chord Convolver from outside: a CLAP host for the built bundle, and
//! answers worked out with none of the product's code.

mod bundle;
mod events;
mod host;
pub mod measures;
pub mod model;
mod playback;
pub mod scene;
pub mod signals;
pub mod sources;

pub use bundle::{Bundles, bundles, cargo, remove_false_standalone, target_dir, workspace_root};
pub use events::{Event, Song};
pub use host::{Host, Setup};
pub use playback::Playback;
