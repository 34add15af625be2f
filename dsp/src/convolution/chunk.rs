//! A few frames of output.

use std::ops::Range;

use super::Plan;
use crate::simd::{Aligned, zeros};

/// The output of every channel for the history's newest chunk.
pub(crate) struct Chunk {
    samples: Aligned,
    stride: usize,
    frames: usize,
}

impl Chunk {
    pub fn new(plan: &Plan, channels: usize) -> Self {
        // The padding keeps the channels out of each other's cache sets.
        let stride = plan.chunk() + 16;
        Self { samples: zeros(channels * stride), stride, frames: 0 }
    }

    /// The part of `frames` that all of a caller's channels have.
    pub fn common_frames(channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) -> Range<usize> {
        let shortest = channels.iter_mut().map(|channel| channel.as_mut().len()).min();
        frames.start..frames.end.min(shortest.unwrap_or(0))
    }

    pub fn clear(&mut self, frames: usize) {
        self.frames = frames;
        self.channels_mut().for_each(|channel| channel.fill(0.0));
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn channel(&self, channel: usize) -> &[f32] {
        &self.samples[channel * self.stride..][..self.frames]
    }

    pub fn channel_mut(&mut self, channel: usize) -> &mut [f32] {
        &mut self.samples[channel * self.stride..][..self.frames]
    }

    pub fn channels(&self) -> impl Iterator<Item = &[f32]> {
        self.samples.chunks_exact(self.stride).map(|channel| &channel[..self.frames])
    }

    pub fn channels_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.samples.chunks_exact_mut(self.stride).map(|channel| &mut channel[..self.frames])
    }

    pub fn copy_to(&self, channels: &mut [impl AsMut<[f32]>], frames: Range<usize>) {
        for (target, channel) in channels.iter_mut().zip(self.channels()) {
            target.as_mut()[frames.clone()].copy_from_slice(channel);
        }
    }
}
