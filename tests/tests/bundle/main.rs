//! The built CLAP bundle, played in a host.

mod changes;
mod faults;
mod level;
mod midi;
mod parameters;
mod presets;
mod progression;
mod state;
