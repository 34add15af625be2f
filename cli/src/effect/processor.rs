//! What `render` asks of either player.

use anyhow::Result;

use crate::audio::Block;

pub trait Effect {
    /// Processes the next block in place.
    fn process(&mut self, block: &mut Block) -> Result<()>;

    /// The frames that it rings for after the input ends.
    fn tail(&self) -> usize;

    /// Warns of any part of a recording of so many frames that it leaves silent, and of any chords
    /// that come after the end.
    fn warn_of_coverage(&self, _frames: u64) {}
}
