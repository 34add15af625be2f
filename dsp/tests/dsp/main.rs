//! The library, through its public interface.

mod chart_edits;
mod charts;
mod controls;
mod convolver;
mod engine;
mod harmony;
mod held_notes;
mod level;
mod listening;
mod response;
mod sheets;
mod tone;
mod twin;
