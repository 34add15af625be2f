//! Writing sound files.

pub mod flac;
mod quantiser;
pub mod wav;
