//! The editor. [`view`] lays out the window, and each widget has a file of its own.

mod analysis;
mod chart;
mod chart_layout;
mod chord_picker;
mod closing;
mod edits;
mod header;
mod impulse;
mod knob;
mod live;
mod meters;
mod named_chord;
mod piano;
mod sound_controls;
mod source_controls;
mod spectrum;
mod strip;
mod switches;
#[cfg(test)]
mod tests;
mod text_field;
mod theme;
mod typed_value;
mod view;
mod window;
mod words;

pub use window::Window;
