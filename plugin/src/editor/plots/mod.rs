//! The pictures of the response and of the sound, and the measuring behind them.

pub mod analysis;
pub mod impulse;
pub mod live;
pub mod spectrum;
