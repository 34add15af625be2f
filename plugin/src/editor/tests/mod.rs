//! The view, driven as a user would drive it, in a host that records what it is told.

mod chords;
mod display;
mod folders;
mod knobs;
mod presets;
mod progression;
mod rig;
