//! Chord Convolver as a CLAP and VST3 effect: parameters and host events in, the engine's sound out.

mod awaited;
mod bar_lines;
mod conductor;
mod editor;
mod fields;
mod formats;
mod guards;
mod monitor;
mod newer;
mod params;
mod plugin;
mod progression_store;
mod project;
mod sounds;
mod state;
mod timeline;
mod window_size;

pub use plugin::ChordConvolver;
