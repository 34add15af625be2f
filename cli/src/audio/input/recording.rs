//! Decodes a recording a block at a time, as far as it can be read.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::errors::Error;
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::packet::Packet;

use super::header::{self, Survey};
use super::patched::Patched;
use super::stream::Stream;
use super::{BLOCK_FRAMES, Block, Layout};
use crate::report::{self, clock};

pub struct Recording {
    name: String,
    reader: Box<dyn FormatReader>,
    stream: Stream,
    /// Silence that stands in for damage, and is due before `decoded`.
    gap: u64,
    decoded: Vec<Vec<f32>>,
    /// How many frames of `decoded` have been handed on.
    taken: usize,
    frames_read: u64,
    ended: bool,
    cut_short: bool,
    damaged_frames: u64,
    non_finite_samples: usize,
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let (reader, survey) = probe(path).context(name.clone())?;
        let mut stream = Stream::of(&*reader).context(name.clone())?;
        stream.frames = survey.frames.or(stream.frames);
        stream.layout.speakers = survey.speakers.unwrap_or(stream.layout.speakers);
        Ok(Self {
            name,
            reader,
            decoded: vec![Vec::new(); stream.layout.channels],
            stream,
            gap: 0,
            taken: 0,
            frames_read: 0,
            ended: false,
            cut_short: survey.unfinished,
            damaged_frames: 0,
            non_finite_samples: 0,
        })
    }

    pub fn layout(&self) -> Layout {
        self.stream.layout
    }

    pub fn expected_frames(&self) -> Option<u64> {
        self.stream.frames
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// Replaces `block` with the next frames and counts them. Only the end leaves it short.
    pub fn read(&mut self, block: &mut Block) -> Result<usize> {
        block.iter_mut().for_each(Vec::clear);
        while block[0].len() < BLOCK_FRAMES && !self.ended {
            let (filled, room) = (block[0].len(), BLOCK_FRAMES - block[0].len());
            if self.gap > 0 {
                let frames = self.gap.min(room as u64);
                block.iter_mut().for_each(|channel| channel.resize(filled + frames as usize, 0.0));
                self.gap -= frames;
            } else if self.taken < self.decoded[0].len() {
                let frames = self.taken..self.decoded[0].len().min(self.taken + room);
                for (channel, decoded) in block.iter_mut().zip(&self.decoded) {
                    channel.extend_from_slice(&decoded[frames.clone()]);
                }
                self.taken = frames.end;
            } else {
                self.decode_next().with_context(|| self.name.clone())?;
            }
            self.frames_read += (block[0].len() - filled) as u64;
        }
        ensure!(self.frames_read > 0, "{}: it holds no sound", self.name);
        for channel in block.iter_mut() {
            let faults = channel.iter().filter(|sample| !sample.is_finite()).count();
            if faults > 0 {
                channel.iter_mut().filter(|sample| !sample.is_finite()).for_each(|s| *s = 0.0);
                self.non_finite_samples += faults;
            }
        }
        Ok(block[0].len())
    }

    fn decode_next(&mut self) -> Result<()> {
        match self.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.stream.id => return self.decode(packet),
            Ok(Some(_)) => return Ok(()),
            Ok(None) => {}
            Err(Error::ResetRequired) => return self.stream.follow_chain(&*self.reader),
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                self.cut_short |= self.stream.marks_its_end();
            }
            Err(error) => {
                let at = clock(self.layout().seconds(self.frames_read));
                bail!("it cannot be read past {at}: {error}");
            }
        }
        self.cut_short |= Some(self.frames_read) < self.stream.promised_frames();
        self.ended = true;
        Ok(())
    }

    /// Damage becomes silence of the same length, so that what follows stays in time.
    fn decode(&mut self, mut packet: Packet) -> Result<()> {
        if let Some(start) = self.stream.start_of(&packet).filter(|_| self.frames_read > 0) {
            self.gap = start.saturating_sub(self.frames_read);
        }
        if self.stream.decode(&mut packet, &mut self.decoded)? {
            self.taken = 0;
        } else {
            self.gap += packet.dur.get();
        }
        self.damaged_frames += self.gap;
        Ok(())
    }

    pub fn warn_of_damage(&self) {
        let length = |frames| clock(self.layout().seconds(frames));
        let warn = |message: String| report::warn(&self.name, message);
        if self.cut_short {
            let read = length(self.frames_read);
            warn(format!(
                "the recording is cut short or damaged; rendered the {read} that is there"
            ));
        }
        if self.damaged_frames > 0 {
            warn(format!(
                "{} of it is damaged, and was read as silence",
                length(self.damaged_frames)
            ));
        }
        if self.non_finite_samples > 0 {
            let count = self.non_finite_samples;
            warn(format!("samples that are not numbers were read as silence: {count}"));
        }
    }
}

fn probe(path: &Path) -> Result<(Box<dyn FormatReader>, Survey)> {
    const KINDS: &str = "a WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3 file";
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    ensure!(!metadata.is_dir(), "this is a folder, not a recording");
    let mut survey = Survey::default();
    let source: Box<dyn MediaSource> = if metadata.is_file() {
        ensure!(metadata.len() > 0, "the file is empty");
        survey = header::survey(&file, metadata.len());
        Box::new(Patched::new(file, std::mem::take(&mut survey.overlays), survey.len)?)
    } else {
        Box::new(file)
    };
    let source = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    match probe.probe(&Default::default(), source, Default::default(), Default::default()) {
        Ok(reader) => Ok((reader, survey)),
        Err(Error::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => Err(error.into()),
        Err(Error::IoError(_)) => bail!("it ends before any sound begins, or is not {KINDS}"),
        Err(Error::Unsupported(cause)) if cause.contains("probe") => bail!("this is not {KINDS}"),
        Err(error) => bail!("its header cannot be read: {error}"),
    }
}
