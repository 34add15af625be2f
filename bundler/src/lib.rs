//! Builds the plugin, lays it out as each system's hosts expect it, and installs it.

mod build;
mod bundles;
pub mod files;
pub mod install;
mod platform;
mod workspace;

pub use build::{Built, bundle, bundles};
pub use bundles::Bundles;
pub use platform::{Platform, System};
pub use workspace::{cargo, output, run, target_dir, workspace_root};

/// The product's name, and so the bundles'.
pub const NAME: &str = "Chord Convolver";
/// The version that the whole workspace shares.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The plugin's CLAP id, with which its identifiers on macOS begin.
pub const IDENTIFIER: &str = "chord-convolver.chord-convolver";
