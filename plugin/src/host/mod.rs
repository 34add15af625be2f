//! What faces the host. Both formats and the standalone translate their calls for one
//! [`instance::Instance`].
//!
//! The framework's own CLAP and VST3 wrappers are left out: their calls abort on a panic or a bad
//! index, and share a worker thread that can end the host. It supplies the parameter list, the form
//! of saved state, the descriptors, the editor's window and the standalone.

mod clap;
mod description;
mod embedded_editor;
mod framework;
mod instance;
mod pointers;
mod streams;
mod vst3;

pub use framework::ChordConvolver;
