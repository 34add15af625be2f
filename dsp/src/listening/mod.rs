//! Hears which pitch classes sound in music.
//!
//! ```text
//! sound ─► resampler ─► spectrum ─► partials ─► chroma ─► matcher ─► chord
//!          mono, 8 kHz  of 128 ms   its peaks   notes,    the set that
//!                                      │        by class  fits best
//!                                      └─► steady and in tune? If not, nothing changes.
//! ```
//!
//! A [`Listener`] does this 50 times a second, and is safe on an audio thread. A [`Transcriber`]
//! lists its changes, and can hear ahead to put them where the music changed.

mod chroma;
mod listener;
mod matcher;
mod partials;
mod resampler;
mod spectrum;
mod subnormal;
mod transcriber;

pub use listener::Listener;
pub use transcriber::{Change, Transcriber};
