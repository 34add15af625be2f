//! Decodes a recording a block at a time, as far as it can be read.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::errors::Error;
use symphonia::core::formats::Track;
use symphonia::core::packet::Packet;

use super::contained::contained;
use super::opening::{self, Opened};
use crate::arguments::is_standard_stream;
use crate::audio::{BLOCK_FRAMES, Block, Layout, Marks};
use crate::report::{self, clock};

/// No codec's packet is longer, so a longer one is itself damage.
const LONGEST_PACKET: u64 = 1 << 16;

pub struct Recording {
    name: String,
    source: Opened,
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
    ffmpeg_complaint: Option<String>,
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self> {
        let name = if is_standard_stream(path) {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let mut source = contained(|| opening::open(path)).flatten().context(name.clone())?;
        let Opened { stream, survey, .. } = &mut source;
        stream.frames = survey.frames.or(stream.frames);
        let is_for_other_channels =
            !survey.order.is_empty() && survey.order.len() != stream.layout.channels;
        if is_for_other_channels || stream.orders_its_channels() {
            (survey.speakers, survey.order) = (None, Vec::new());
        }
        stream.layout.speakers = survey.speakers.unwrap_or(stream.layout.speakers);
        Ok(Self {
            name,
            decoded: vec![Vec::new(); stream.layout.channels],
            cut_short: survey.unfinished,
            source,
            gap: 0,
            taken: 0,
            frames_read: 0,
            ended: false,
            damaged_frames: 0,
            non_finite_samples: 0,
            ffmpeg_complaint: None,
        })
    }

    pub fn marks(&self) -> Marks {
        self.source.survey.marks.clone()
    }

    pub fn layout(&self) -> Layout {
        self.source.stream.layout
    }

    pub fn expected_frames(&self) -> Option<u64> {
        self.source.stream.frames
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// Replaces `block` with the next frames and counts them. Only the end leaves it short.
    pub fn read(&mut self, block: &mut Block) -> Result<usize> {
        block.iter_mut().for_each(Vec::clear);
        while block[0].len() < BLOCK_FRAMES && !self.ended {
            let filled = block[0].len();
            let left = self.source.trim.frames.map_or(u64::MAX, |frames| frames - self.frames_read);
            let room = left.min((BLOCK_FRAMES - filled) as u64) as usize;
            if room == 0 {
                self.ended = true;
            } else if self.gap > 0 {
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
                contained(|| self.decode_next()).flatten().with_context(|| self.name.clone())?;
            }
            self.frames_read += (block[0].len() - filled) as u64;
        }
        if !self.source.survey.order.is_empty() {
            let ordered: Vec<_> = self
                .source
                .survey
                .order
                .iter()
                .map(|&from| std::mem::take(&mut block[from]))
                .collect();
            block.iter_mut().zip(ordered).for_each(|(channel, samples)| *channel = samples);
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
        match self.source.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.source.stream.id => {
                return self.decode(packet);
            }
            Ok(Some(_)) => return Ok(()),
            Ok(None) => {}
            Err(Error::ResetRequired) => {
                return self.source.stream.follow_chain(&*self.source.reader);
            }
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                self.cut_short |= self.source.stream.marks_its_end();
            }
            Err(error) => {
                let at = clock(self.layout().seconds(self.frames_read));
                bail!("it cannot be read past {at}: {error}");
            }
        }
        self.cut_short |= Some(self.frames_read) < self.source.stream.promised_frames();
        // Only a pipe can bring more than its header promised.
        self.cut_short |= self.source.survey.frames.is_some_and(|frames| self.frames_read > frames);
        self.ended = true;
        if let Some(ffmpeg) = &mut self.source.ffmpeg {
            self.ffmpeg_complaint = ffmpeg.finish()?;
        }
        Ok(())
    }

    /// Damage becomes silence of the same length, so that what follows stays in time.
    fn decode(&mut self, mut packet: Packet) -> Result<()> {
        if let Some(start) = self.source.stream.start_of(&packet).filter(|_| self.frames_read > 0) {
            self.gap = start.saturating_sub(self.frames_read);
        }
        let at = self.layout().seconds(self.frames_read);
        let is_whole = self
            .source
            .stream
            .decode(&mut packet, &mut self.decoded)
            .with_context(|| format!("at {}", clock(at)))?;
        let frames = if is_whole {
            self.decoded[0].len() as u64
        } else {
            packet.dur.get().min(LONGEST_PACKET)
        };
        let early = frames.min(self.source.trim.delay);
        self.source.trim.delay -= early;
        if is_whole {
            self.taken = early as usize;
        } else {
            self.gap += frames - early;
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
        let is_sound = |track: &&Track| track.codec_params.as_ref().is_some_and(|it| it.is_audio());
        if let count @ 2.. = self.source.reader.tracks().iter().filter(is_sound).count() {
            warn(format!("it has {count} sound tracks, and the first was rendered"));
        }
        if let Some(complaint) = &self.ffmpeg_complaint {
            warn(format!("ffmpeg found damage in it: {complaint}"));
        }
        if self.non_finite_samples > 0 {
            let count = self.non_finite_samples;
            warn(format!("samples that are not numbers were read as silence: {count}"));
        }
    }
}
