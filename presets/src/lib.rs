//! Chord Convolver's presets: the factory's, and users' own, which are files in a [`Folder`].
//! Both give their values as the text that a user would type.
#![forbid(unsafe_code)]

mod entry;
mod error;
mod file_name;
mod folder;
mod json;
mod name;
mod preset;

pub use entry::Entry;
pub use error::Error;
pub use folder::Folder;
pub use preset::Preset;
