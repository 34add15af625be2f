//! What the recording goes through, as the flags choose it.

use std::iter::Peekable;

use anyhow::{Result, ensure};
use chord_convolver_dsp::controls::{Choice, LOW};
use chord_convolver_dsp::{Engine, Format, Level, Parameter, Patch};

use crate::arguments::Render;
use crate::audio::{Block, Layout};
use crate::changes::{self, Changes};
use crate::score::{self, Performance};
use crate::{midi, report};

/// The block size at which the convolver is fastest.
const USUAL_BLOCK: usize = 1024;
const DEFAULT_BPM: f64 = 120.0;
const QUARTER_NOTES_IN_COMMON_TIME: f64 = 4.0;

pub trait Effect {
    /// Processes the next block in place.
    fn process(&mut self, block: &mut Block) -> Result<()>;

    /// The frames that it rings for after the input ends.
    fn tail(&self) -> usize;

    /// Warns where its chords and a recording of so many frames do not meet.
    fn warn_of_coverage(&self, _frames: u64) {}
}

fn patch(Render { sound, chords, .. }: &Render) -> Patch {
    // Follow would undo a score's fades, and the paper's scores count on the whole lattice.
    let for_a_score = [(Parameter::Level, Level::Fixed.index() as f64), (Parameter::Low, LOW.min)];
    sound.patch(if chords.score.is_some() { &for_a_score } else { &[] })
}

/// The layout of the output. Width makes a mono recording stereo, and does nothing past that.
pub fn output_layout(arguments: &Render, input: Layout) -> Layout {
    match input.channels {
        _ if patch(arguments).width == 0.0 => input,
        1 => Layout { channels: 2, speakers: 0, ..input },
        2 => input,
        channels => {
            let message = format!("Width works in stereo, so these {channels} channels ignore it");
            report::warn(arguments.recording.display(), message);
            input
        }
    }
}

pub fn build(arguments: &Render, layout: Layout) -> Result<Box<dyn Effect>> {
    let Render { sound, chords, .. } = arguments;
    let rate = f64::from(layout.sample_rate);
    let format = Format::new(rate, layout.channels).with_usual_block(USUAL_BLOCK);

    let patch = patch(arguments);
    let has_chords =
        chords.score.is_some() || chords.midi.is_some() || chords.progression.is_some();
    let song = sound.song().filter(|_| !has_chords);
    let song = song.as_ref();
    let transpose = song.map_or(sound.transpose(), |song| song.transpose);
    let progression = chords.progression.as_deref().or(song.and_then(|it| it.progression.as_ref()));
    let step = chords.step.map(|number| number as usize - 1);
    let has_bars = chords.bpm.is_some() || chords.time_signature.is_some();
    ensure!(
        progression.is_some() || !has_bars && step.is_none(),
        "--bpm, --time-signature and --step need --progression, or a preset that plays one"
    );
    let step = step.or(song.and_then(|song| song.step).filter(|_| !has_bars));

    if let Some(path) = &chords.score {
        let mut events = score::load(path)?;
        events.iter_mut().for_each(|event| event.chord = event.chord.transposed(transpose));
        return Ok(Box::new(Performance::new(path, events, patch, format)?));
    }
    let keys = patch.response.chord;
    let changes = match (&chords.midi, progression, step) {
        (Some(path), ..) => {
            let part = midi::load(path, &chords.midi_tracks, &chords.midi_channels)?;
            changes::of_notes(&part, chords.hold.unwrap_or(true), keys, rate)
        }
        (_, Some(progression), Some(step)) => changes::none(progression.chord(step)),
        (_, Some(progression), None) => {
            let quarter_notes = chords.time_signature.unwrap_or(QUARTER_NOTES_IN_COMMON_TIME);
            let bar_seconds = quarter_notes * 60.0 / chords.bpm.unwrap_or(DEFAULT_BPM);
            changes::of_progression(progression, bar_seconds * rate)
        }
        _ => changes::none(keys),
    };
    let mut engine = Engine::new(format)?;
    engine.set_offline(true);
    let tail = patch.response_len(rate) - 1;
    Ok(Box::new(Player {
        engine,
        patch,
        changes: changes.peekable(),
        transpose,
        position: 0,
        tail,
    }))
}

/// The plugin's engine, with each chord started on its own frame.
struct Player {
    engine: Engine,
    patch: Patch,
    changes: Peekable<Changes>,
    transpose: i32,
    position: u64,
    tail: usize,
}

impl Effect for Player {
    fn process(&mut self, block: &mut Block) -> Result<()> {
        let start = self.position;
        let end = start + block[0].len() as u64;
        while self.position < end {
            while let Some(change) = self.changes.next_if(|change| change.frame <= self.position) {
                self.patch.response.chord = change.chord.transposed(self.transpose);
            }
            let until = self.changes.peek().map_or(end, |change| change.frame.min(end));
            let frames = (self.position - start) as usize..(until - start) as usize;
            self.engine.process_frames(&self.patch, block, frames);
            self.position = until;
        }
        Ok(())
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
