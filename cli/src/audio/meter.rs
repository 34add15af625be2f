//! Measures a stream's peak and loudness in fixed memory.

use anyhow::Result;
use ebur128::{Channel, EbuR128, Mode};

use super::layout::{Block, Layout};

pub struct Meter {
    loudness: EbuR128,
    pub peak: f32,
    pub frames: u64,
}

impl Meter {
    pub fn new(layout: Layout) -> Result<Self> {
        let mode = Mode::I | Mode::HISTOGRAM;
        let mut loudness = EbuR128::new(layout.channels as u32, layout.sample_rate, mode)?;
        // A field recorder's channels are microphones, not speakers, so all count alike.
        loudness.set_channel_map(&vec![Channel::Center; layout.channels])?;
        Ok(Self { loudness, peak: 0.0, frames: 0 })
    }

    pub fn add(&mut self, block: &Block) {
        self.frames += block[0].len() as u64;
        // Magnitudes are in the same order as their bits, and integers compare in vectors.
        let bits =
            block.iter().filter_map(|channel| channel.iter().map(|s| s.abs().to_bits()).max());
        self.peak = self.peak.max(f32::from_bits(bits.max().unwrap_or(0)));
        let channels: Vec<&[f32]> = block.iter().map(Vec::as_slice).collect();
        self.loudness.add_frames_planar_f32(&channels).expect("a block has the layout's channels");
    }

    /// The gated loudness of ITU-R BS.1770 in LUFS. Silence and very short sounds have none.
    pub fn loudness(&self) -> Option<f64> {
        self.loudness.loudness_global().ok().filter(|loudness| loudness.is_finite())
    }
}
