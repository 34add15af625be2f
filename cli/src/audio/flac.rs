//! Writes FLAC.

use std::fs::File;
use std::io::{BufWriter, Write};

use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use super::quantiser::Quantiser;
use super::{Block, Encoding, Layout, Marks};

/// Refuses what FLAC cannot hold.
pub fn check(layout: Layout, encoding: Encoding) -> Result<()> {
    const FASTEST_RATE: u32 = (1 << 20) - 1;
    ensure!(encoding != Encoding::Float, "FLAC holds no floats; use --bits 24, or a .wav name");
    ensure!(
        layout.channels <= 8,
        "FLAC holds up to 8 channels, not {}; use a .wav name",
        layout.channels
    );
    ensure!(
        layout.sample_rate <= FASTEST_RATE,
        "FLAC holds rates up to 1,048 kHz; use a .wav name"
    );
    Ok(())
}

/// Writes all the `blocks` to `file`.
pub fn write(
    file: &File,
    layout: Layout,
    marks: &Marks,
    mut quantiser: Quantiser,
    blocks: impl Iterator<Item = impl AsRef<Block>>,
) -> Result<()> {
    let mut options = Options::default();
    if layout.channels > 2 {
        options =
            options.tag("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", format!("0x{:04X}", layout.speakers));
    }
    if let Some(broadcast) = &marks.broadcast {
        options = options.tag("TIME_REFERENCE", broadcast.time_reference());
        options = options.tag("DESCRIPTION", broadcast.description());
    }
    let (mut file, mut samples) = (BufWriter::new(file), Vec::new());
    let Layout { sample_rate, channels, .. } = layout;
    let mut encoder = FlacSampleWriter::new(
        &mut file,
        options,
        sample_rate,
        quantiser.bits,
        channels as u8,
        None,
    )?;
    for block in blocks {
        let block = block.as_ref();
        let frames =
            (0..block[0].len()).flat_map(|frame| block.iter().map(move |channel| channel[frame]));
        samples.clear();
        samples.extend(frames.map(|sample| quantiser.quantise(sample)));
        encoder.write(&samples)?;
    }
    encoder.finalize()?;
    Ok(file.flush()?)
}
