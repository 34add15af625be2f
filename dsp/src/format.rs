//! The shape of an audio stream.

use std::ops::RangeInclusive;

use crate::InstructionSet;

/// What stays the same for the life of an [`Engine`](crate::Engine) or a
/// [`Convolver`](crate::Convolver).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Format {
    /// Frames a second.
    pub sample_rate: f64,
    /// The number of channels. They all share one response, but for Width in stereo.
    pub channels: usize,
    /// The block size to be fastest at. Blocks of any other size give the same sound.
    pub usual_block: usize,
    /// The vector instructions to use.
    pub instructions: InstructionSet,
}

/// Why a [`Format`] cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The sample rate is outside [`Format::SAMPLE_RATES`].
    #[error("a sample rate of {0} Hz is not supported: it must be from 1 to 1,536 kHz")]
    SampleRate(f64),
    /// The number of channels is outside [`Format::CHANNELS`].
    #[error("{0} channels are not supported: there must be from 1 to 64")]
    Channels(usize),
}

impl Format {
    /// The supported sample rates, in Hz.
    pub const SAMPLE_RATES: RangeInclusive<f64> = 1_000.0..=1_536_000.0;
    /// The supported numbers of channels.
    pub const CHANNELS: RangeInclusive<usize> = 1..=64;

    /// A format that suits any block size and uses this processor's best instructions.
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        Self { sample_rate, channels, usual_block: 64, instructions: InstructionSet::best() }
    }

    /// The same format, fastest at blocks of `frames`.
    pub fn with_usual_block(mut self, frames: usize) -> Self {
        self.usual_block = frames;
        self
    }

    /// Checks the sample rate and the number of channels.
    pub fn check(&self) -> Result<(), FormatError> {
        if !Self::SAMPLE_RATES.contains(&self.sample_rate) {
            return Err(FormatError::SampleRate(self.sample_rate));
        }
        if !Self::CHANNELS.contains(&self.channels) {
            return Err(FormatError::Channels(self.channels));
        }
        Ok(())
    }

    /// Only in stereo can Width give each channel a response of its own.
    pub(crate) fn most_sides(&self) -> usize {
        if self.channels == 2 { 2 } else { 1 }
    }

    /// The whole number of frames nearest to `seconds`.
    pub(crate) fn frames(&self, seconds: f64) -> usize {
        (seconds * self.sample_rate).round() as usize
    }
}
