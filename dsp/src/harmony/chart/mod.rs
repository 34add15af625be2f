//! A song as musicians write it: [`tokens`] cuts up the text, [`chords`] reads its chords, [`bars`]
//! and [`repeats`] lay them out, and the [`layout`] writes the repeats out.

mod bars;
mod chords;
mod edit;
mod error;
mod layout;
mod phrases;
mod repeats;
mod song;
mod syntax;
mod tokens;

pub use edit::Edit;
pub use error::ProgressionError;
pub use layout::{Bar, Cell, Label, Repeat};
pub use song::Chart;
