//! Lists the changes that a listener hears in a recording.

use std::collections::VecDeque;

use super::Listener;
use crate::{Format, FormatError, PitchClassSet};

/// The seconds that a listener usually takes to hear a chord.
const LAG: f64 = 0.1;
/// A chord that lasts fewer seconds is mostly the last one's end mixed with the next one's start.
const SHORTEST_CHORD: f64 = 0.11;

/// A chord, and where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// Its first frame.
    pub frame: u64,
    /// Its pitch classes.
    pub chord: PitchClassSet,
}

/// Takes a recording a block at a time, and gives its changes of chord in order.
///
/// It hears ahead: each change is moved back by the time that it took to hear, and a chord that
/// passes in a moment gives its place to the next. It allocates, so it is not for an audio thread.
pub struct Transcriber {
    listener: Listener,
    tuning: f64,
    hold: bool,
    lag: u64,
    shortest: u64,
    /// The frames heard so far.
    position: u64,
    /// The changes that have not been taken, on the frames where they were heard.
    changes: VecDeque<Change>,
    last_taken: Option<PitchClassSet>,
}

impl Transcriber {
    /// `tuning` is as in [`Listener::listen`], and `hold` as in [`Listener::chord`].
    pub fn new(format: Format, tuning: f64, hold: bool) -> Result<Self, FormatError> {
        Ok(Self {
            listener: Listener::new(format)?,
            tuning,
            hold,
            lag: (LAG * format.sample_rate).ceil() as u64,
            shortest: format.frames(SHORTEST_CHORD) as u64,
            position: 0,
            changes: VecDeque::new(),
            last_taken: None,
        })
    }

    /// If `is_live`, it hears nothing ahead, and so gives just the changes of a [`Listener`].
    pub fn live(self, is_live: bool) -> Self {
        if is_live { Self { lag: 0, shortest: 0, ..self } } else { self }
    }

    /// The frames that must be heard past a change before it can be taken.
    pub fn look_ahead(&self) -> u64 {
        self.lag + self.shortest
    }

    /// The frames heard so far.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Hears the next block, as far as its longest channel goes.
    pub fn push(&mut self, channels: &[impl AsRef<[f32]>]) {
        let frames = channels.iter().map(|channel| channel.as_ref().len()).max().unwrap_or(0);
        let mut done = 0;
        while done < frames {
            let before = self.listener.chord(self.hold);
            done += self.listener.listen(channels, done..frames, self.tuning);
            let frame = self.position + done as u64;
            if let Some(chord) = self.listener.chord(self.hold).filter(|&it| Some(it) != before) {
                match self.changes.back_mut() {
                    Some(last) if frame < last.frame + self.shortest => last.chord = chord,
                    _ => self.changes.push_back(Change { frame, chord }),
                }
            }
        }
        self.position += frames as u64;
    }

    /// The next change, if no more of the recording can alter it.
    pub fn take_change(&mut self) -> Option<Change> {
        loop {
            let Change { frame, chord } = self
                .changes
                .pop_front_if(|change| change.frame + self.shortest <= self.position)?;
            if self.last_taken.replace(chord) != Some(chord) {
                return Some(Change { frame: frame.saturating_sub(self.lag), chord });
            }
        }
    }

    /// The changes that are left when the recording ends.
    pub fn finish(mut self) -> impl Iterator<Item = Change> {
        self.shortest = 0;
        std::iter::from_fn(move || self.take_change())
    }
}
