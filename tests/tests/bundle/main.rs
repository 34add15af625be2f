//! The built CLAP bundle, played in a host.

mod blend;
mod changes;
mod faults;
mod follow;
mod guards;
mod level;
mod midi;
mod parameters;
mod presets;
mod progression;
mod state;
