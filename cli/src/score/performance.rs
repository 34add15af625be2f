//! Plays a score: a convolver for each event that is sounding, and their sum levelled.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use chord_convolver_dsp::{Convolver, Format, Leveller, Patch};

use super::{Event, memory};
use crate::audio::Block;
use crate::effect::Effect;
use crate::report;

/// An event's gain. Times are in frames.
struct Envelope {
    /// From the onset to the end of the fade-out.
    frames: Range<u64>,
    length: f64,
    fade_in: f64,
    fade_out: f64,
}

impl Envelope {
    fn of(event: &Event, rate: f64) -> Self {
        // Rounding the times themselves lets events that abut meet on one frame.
        let [start, release] =
            [event.onset, event.onset + event.length].map(|time| (time * rate).round());
        let (fade_in, fade_out) = (event.fade_in * rate, event.fade_out * rate);
        let frames = start as u64..(release + fade_out).ceil() as u64;
        Self { frames, length: release - start, fade_in, fade_out }
    }

    /// An event that is shorter than its fade-in fades out from the gain that it reached.
    fn gain(&self, frame: u64) -> f32 {
        let elapsed = (frame - self.frames.start) as f64;
        let (risen, fallen) = (elapsed.min(self.length), elapsed - self.length);
        let rise = if risen < self.fade_in { risen / self.fade_in } else { 1.0 };
        let fall = if fallen > 0.0 { 1.0 - fallen / self.fade_out } else { 1.0 };
        (rise * fall) as f32
    }
}

struct Voice {
    envelope: Envelope,
    convolver: Convolver,
}

/// Sums the voices over one block.
struct Mixer {
    frames: Range<u64>,
    sum: Vec<Vec<f32>>,
    scratch: Vec<Vec<f32>>,
    gains: Vec<f32>,
}

impl Mixer {
    fn start_block(&mut self, frames: usize) {
        self.frames = self.frames.end..self.frames.end + frames as u64;
        for channel in &mut self.sum {
            channel.clear();
            channel.resize(frames, 0.0);
        }
    }

    /// Adds a voice, and says whether it goes on past this block.
    fn add(&mut self, Voice { envelope, convolver }: &mut Voice, input: &Block) -> bool {
        let frames =
            envelope.frames.start.max(self.frames.start)..envelope.frames.end.min(self.frames.end);
        let within =
            (frames.start - self.frames.start) as usize..(frames.end - self.frames.start) as usize;
        for (scratch, channel) in self.scratch.iter_mut().zip(input) {
            channel[within.clone()].clone_into(scratch);
        }
        convolver.process(&mut self.scratch);
        self.gains.clear();
        self.gains.extend(frames.map(|frame| envelope.gain(frame)));
        for (sum, convolved) in self.sum.iter_mut().zip(&self.scratch) {
            for ((sum, sample), gain) in
                sum[within.clone()].iter_mut().zip(convolved).zip(&self.gains)
            {
                *sum += gain * sample;
            }
        }
        envelope.frames.end > self.frames.end
    }
}

pub struct Performance {
    name: String,
    events: Vec<Event>,
    /// How many of the events have begun.
    begun: usize,
    voices: Vec<Voice>,
    mixer: Mixer,
    leveller: Leveller,
    patch: Patch,
    format: Format,
    longest_response: usize,
}

impl Performance {
    /// `events` are in order of onset, and `patch` gives all that they do not.
    pub fn new(path: &Path, events: Vec<Event>, patch: Patch, format: Format) -> Result<Self> {
        let taps = |event: &Event| patch_for(event, patch).response_len(format.sample_rate);
        let longest_response = events.iter().map(taps).max().unwrap_or(1);
        let (mut sounding, mut most) = (Vec::new(), (0, 0));
        for event in &events {
            let frames = Envelope::of(event, format.sample_rate).frames;
            sounding.retain(|(end, _)| *end > frames.start);
            sounding.push((frames.end, memory::convolver_bytes(taps(event), &format)));
            most = most.max((sounding.iter().map(|(_, bytes)| bytes).sum(), sounding.len()));
        }
        memory::check(most.1, most.0).with_context(|| path.display().to_string())?;
        let channels = vec![Vec::new(); format.channels];
        Ok(Self {
            name: path.display().to_string(),
            events,
            begun: 0,
            voices: Vec::new(),
            mixer: Mixer {
                frames: 0..0,
                sum: channels.clone(),
                scratch: channels,
                gains: Vec::new(),
            },
            leveller: Leveller::new(format, longest_response)?,
            patch,
            format,
            longest_response,
        })
    }

    fn spans(&self) -> impl Iterator<Item = Range<u64>> {
        self.events.iter().map(|event| Envelope::of(event, self.format.sample_rate).frames)
    }
}

fn patch_for(event: &Event, mut patch: Patch) -> Patch {
    patch.response = event.settings(&patch.response);
    patch
}

impl Effect for Performance {
    fn process(&mut self, block: &mut Block) -> Result<()> {
        let rate = self.format.sample_rate;
        self.mixer.start_block(block[0].len());
        self.voices.retain_mut(|voice| self.mixer.add(voice, block));
        for event in &self.events[self.begun..] {
            let envelope = Envelope::of(event, rate);
            if envelope.frames.start >= self.mixer.frames.end {
                break;
            }
            self.begun += 1;
            let patch = patch_for(event, self.patch);
            let convolver = if patch.width > 0.0 && self.format.channels == 2 {
                let [left, right] = patch.stereo_response(rate);
                Convolver::stereo(&left, &right, self.format)?
            } else {
                Convolver::new(&patch.impulse_response(rate), self.format)?
            };
            let mut voice = Voice { envelope, convolver };
            if self.mixer.add(&mut voice, block) {
                self.voices.push(voice);
            }
        }
        self.leveller.process(&self.patch, block, &self.mixer.sum);
        Ok(())
    }

    fn tail(&self) -> usize {
        self.longest_response - 1
    }

    fn warn_of_coverage(&self, frames: u64) {
        const GAPS_NAMED: usize = 12;
        let seconds = |frame: u64| frame as f64 / self.format.sample_rate;
        let mut gaps = Vec::new();
        let mut covered = 0;
        for span in
            self.spans().filter(|span| !span.is_empty()).chain(std::iter::once(frames..frames))
        {
            let gap_end = span.start.min(frames);
            if gap_end > covered {
                let (from, to) = (seconds(covered), seconds(gap_end));
                let places = if to - from < 0.001 { 6 } else { 3 };
                gaps.push(format!("{from:.places$} to {to:.places$} s"));
            }
            covered = covered.max(span.end);
        }
        if gaps.len() > GAPS_NAMED {
            let more = gaps.split_off(GAPS_NAMED).len();
            gaps.push(format!("and {more} more"));
        }
        if !gaps.is_empty() {
            report::warn(&self.name, format!("silence where no event covers {}", gaps.join(", ")));
        }
        if let Some(late) = self.spans().position(|span| span.start >= frames) {
            let (line, end) = (self.events[late].line, seconds(frames));
            let message =
                format!("the recording ends at {end:.3} s, before this event and any later ones");
            report::warn(format!("{}:{line}", self.name), message);
        }
    }
}
