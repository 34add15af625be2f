//! What it takes to test Chord Convolver from outside: the built bundle in its CLAP host, and
//! answers worked out with none of the product's code.

pub mod measures;
pub mod model;
pub mod scene;
pub mod signals;
pub mod sources;

pub use chord_convolver_bundler::{bundles, target_dir, workspace_root};
pub use chord_convolver_host::{Event, Host, Playback, Setup, Song};
