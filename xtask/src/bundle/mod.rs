//! Builds the plugin, lays it out as each system's hosts expect it, and installs it.

mod build;
pub mod install;
mod layout;

pub use build::{build, refresh, release};
pub use layout::{Bundles, IDENTIFIER, name};
