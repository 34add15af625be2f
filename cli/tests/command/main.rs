//! Runs the real binary on files that the tests make.

mod chords;
mod containers;
mod failures;
mod formats;
mod presets;
mod scores;
mod sound;
mod support;
