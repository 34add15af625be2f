//! What a recording goes through: the plugin's engine, or the events of a score.

pub mod chord_player;
pub mod listening_player;
mod memory;
mod processor;
pub mod score_player;

pub use processor::Effect;
