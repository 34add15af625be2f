//! Plays changes of chord through the plugin's engine, each on its own frame.

use std::iter::Peekable;

use anyhow::Result;
use chord_convolver_dsp::{Engine, Format, Patch, Twin};

use super::processor::Effect;
use crate::audio::Block;
use crate::chords::changes::{Change, Changes};

pub struct ChordPlayer {
    engine: Engine,
    patch: Patch,
    changes: Peekable<Changes>,
    transpose: i32,
    position: u64,
    tail: usize,
}

impl ChordPlayer {
    pub fn new(changes: Changes, transpose: i32, patch: Patch, format: Format) -> Result<Self> {
        let mut engine = Engine::new(format)?;
        engine.set_offline(true);
        let rate = format.sample_rate;
        let tail = Twin::tail(&patch, rate) + patch.response_len(rate) - 1;
        Ok(Self { engine, patch, changes: changes.peekable(), transpose, position: 0, tail })
    }

    /// Adds a change after those that it has, which must have an end.
    pub fn add(&mut self, change: Change) {
        let changes: Vec<Change> = self.changes.by_ref().chain([change]).collect();
        self.changes = (Box::new(changes.into_iter()) as Changes).peekable();
    }
}

impl Effect for ChordPlayer {
    fn process(&mut self, block: &mut Block) -> Result<()> {
        let start = self.position;
        let end = start + block[0].len() as u64;
        while self.position < end {
            while let Some(change) = self.changes.next_if(|change| change.frame <= self.position) {
                self.patch.response.chord = change.chord.transposed(self.transpose);
            }
            let until = self.changes.peek().map_or(end, |change| change.frame.min(end));
            let frames = (self.position - start) as usize..(until - start) as usize;
            self.engine.process_frames(&self.patch, block, frames);
            self.position = until;
        }
        Ok(())
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
