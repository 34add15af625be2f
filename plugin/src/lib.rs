//! Chord Convolver as a CLAP and VST3 effect: parameters and host events in, the engine's sound out.

mod bar_lines;
mod conductor;
mod editor;
mod fields;
mod formats;
mod monitor;
mod params;
mod plugin;
mod progression_store;
mod state;
mod timeline;
mod window_size;

pub use plugin::ChordConvolver;

nice_plug::nice_export_clap!(ChordConvolver<true>);
nice_plug::nice_export_vst3!(ChordConvolver<false>);
