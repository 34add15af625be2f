//! The library, through its public interface.

mod controls;
mod convolver;
mod engine;
mod harmony;
mod held_notes;
mod level;
mod response;
mod tone;
