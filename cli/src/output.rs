//! Where the sound goes: a WAV or FLAC file, or standard output.

use std::fmt;
use std::io::{ErrorKind, IsTerminal, stdout};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::arguments::{OutputFile, is_standard_stream};
use crate::audio::{Block, Encoding, Layout, Marks, Quantiser, WavWriter, flac};
use crate::destination::{Destination, SOUND};
use crate::report;

/// Whoever was reading standard output has stopped, which is their right.
#[derive(Debug)]
pub struct PipeClosed;

impl fmt::Display for PipeClosed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the pipe was closed")
    }
}

impl std::error::Error for PipeClosed {}

pub struct Output {
    /// Without one, it is standard output.
    file: Option<Destination>,
    is_flac: bool,
    layout: Layout,
    marks: Marks,
    encoding: Encoding,
    dither: bool,
    quiet: bool,
}

impl Output {
    /// Refuses a `path` that is one of the `inputs`, or whose format cannot hold the sound.
    pub fn create(
        path: &Path,
        inputs: &[&Path],
        flags: &OutputFile,
        layout: Layout,
        marks: Marks,
    ) -> Result<Self> {
        let is_flac = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("flac"));
        let encoding =
            flags.bits.unwrap_or(if is_flac { Encoding::Int24 } else { Encoding::Float });
        if is_flac {
            flac::check(layout, encoding).with_context(|| path.display().to_string())?;
            if marks.is_ambisonic {
                report::warn(
                    path.display(),
                    "FLAC has no mark for ambisonics; a .amb name keeps it",
                );
            }
        }
        let file = if is_standard_stream(path) {
            ensure!(
                !stdout().is_terminal(),
                "standard output is a terminal; pipe it on, or name a file"
            );
            None
        } else {
            Some(Destination::create(path, SOUND, inputs)?)
        };
        Ok(Self {
            file,
            is_flac,
            layout,
            marks,
            encoding,
            dither: flags.dither,
            quiet: flags.quiet,
        })
    }

    fn name(&self) -> String {
        self.file.as_ref().map_or("standard output".into(), Destination::name)
    }

    /// Writes the whole sound, and waits for the disk.
    pub fn write(&self, mut blocks: impl Iterator<Item = impl AsRef<Block>>) -> Result<()> {
        let Self { layout, ref marks, encoding, dither, .. } = *self;
        let written = match &self.file {
            Some(file) if self.is_flac => flac::write(
                file.file(),
                layout,
                marks,
                Quantiser::new(encoding.bits(), dither),
                blocks,
            ),
            Some(file) => WavWriter::marked(file.file(), layout, marks.clone(), encoding, dither)
                .and_then(|mut writer| {
                    blocks.try_for_each(|block| writer.write(block.as_ref()))?;
                    writer.finish()
                })
                .map_err(Into::into),
            None => WavWriter::marked(stdout().lock(), layout, marks.clone(), encoding, dither)
                .and_then(|mut writer| {
                    blocks.try_for_each(|block| writer.write(block.as_ref()))?;
                    writer.flush()
                })
                .map_err(|error| match error.kind() {
                    ErrorKind::BrokenPipe => PipeClosed.into(),
                    _ => error.into(),
                }),
        };
        written.context(self.name())?;
        self.file.as_ref().map_or(Ok(()), Destination::sync)
    }

    /// Gives a file its name, and returns what prints the closing lines from the frames that were
    /// written, their peak and the change in loudness.
    pub fn commit(self) -> Result<impl FnOnce(u64, f32, Option<f64>)> {
        let (name, is_piped) = (self.name(), self.file.is_none());
        self.file.map(Destination::commit).transpose()?;
        Ok(move |frames, peak, loudness_change| {
            report::warn_of_overload(&name, peak, self.encoding);
            if !self.quiet {
                report::summary(
                    &name,
                    self.layout.seconds(frames),
                    peak,
                    loudness_change,
                    is_piped,
                );
            }
        })
    }
}
