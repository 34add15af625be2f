//! Chord Convolver's presets: the factory's, and users' own, which are files in a [`Folder`].
//! Both give their values as the text that a user would type.
#![forbid(unsafe_code)]

mod error;
mod file_name;
mod folder;
mod json;
mod preset;

pub use error::Error;
pub use folder::{Entry, Folder};
pub use preset::Preset;
