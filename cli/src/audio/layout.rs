//! How sound is held in memory.

/// A stretch of sound: the samples of each channel, all equally many.
pub type Block = [Vec<f32>];

/// The frames that are read, processed and written at a time.
pub(crate) const BLOCK_FRAMES: usize = 8192;

/// The rate and channels of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// Frames a second.
    pub sample_rate: u32,
    /// The number of channels.
    pub channels: usize,
    /// The speakers that the channels feed, as a WAV channel mask. It is 0 if they are unknown.
    pub speakers: u32,
}

impl Layout {
    /// One channel.
    pub fn mono(sample_rate: u32) -> Self {
        Self { sample_rate, channels: 1, speakers: 0 }
    }

    /// Whether a file must state the speakers, because they do not go without saying.
    pub(crate) fn needs_mask(&self) -> bool {
        // Some writers mark mono as the left speaker, and others as the centre.
        let is_usual = matches!(self.speakers, 0x1 | 0x3 | 0x4);
        self.channels > 2 || !is_usual && self.speakers.count_ones() as usize == self.channels
    }

    pub(crate) fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.sample_rate)
    }
}
