//! The engine's output stage, for sound that was convolved elsewhere.

use super::stage::OutputStage;
use crate::convolution::{Chunk, History, Plan};
use crate::{Format, FormatError, Patch};

/// Applies a patch's Keep Rhythm, Follow, Mix, Output and limiter to a mix of
/// [`Convolver`](crate::Convolver)s. The fixed gain is part of [`Patch::impulse_response`].
pub struct Leveller {
    history: History,
    stage: OutputStage,
    chunk: Chunk,
    longest_response: usize,
}

impl Leveller {
    /// A leveller for the output of responses with up to `longest_response` taps.
    pub fn new(format: Format, longest_response: usize) -> Result<Self, FormatError> {
        format.check()?;
        let plan = Plan::new(1, format.usual_block);
        Ok(Self {
            history: History::new(&plan, &format),
            stage: OutputStage::new(&plan, &format),
            chunk: Chunk::new(&plan, format.channels),
            longest_response,
        })
    }

    /// Replaces the input in `channels` with `convolved`, levelled. It goes as far as the
    /// shortest channel of either.
    pub fn process(
        &mut self,
        patch: &Patch,
        channels: &mut [impl AsMut<[f32]>],
        convolved: &[impl AsRef<[f32]>],
    ) {
        let shortest = convolved.iter().map(|channel| channel.as_ref().len()).min();
        let mut left = Chunk::common_frames(channels, 0..shortest.unwrap_or(0));
        self.stage.set(patch, self.history.position());
        while !left.is_empty() {
            let frames = left.start..left.end.min(left.start + self.history.room());
            left.start = frames.end;

            let peak = self.history.push(channels, frames.clone());
            self.chunk.clear(frames.len());
            for (target, source) in self.chunk.channels_mut().zip(convolved) {
                target.copy_from_slice(&source.as_ref()[frames.clone()]);
            }
            self.stage.process(&mut self.chunk, &self.history, peak, self.longest_response);
            self.stage.deliver(&self.chunk, channels, frames);
        }
    }
}
