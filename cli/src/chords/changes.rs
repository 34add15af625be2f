//! Chords over time, placed on the frames where the plugin would place them.

use chord_convolver_dsp::harmony::{HeldNotes, NoteFilter};
use chord_convolver_dsp::{PitchClassSet, Progression};
use midly::MidiMessage;

use super::midi::{Message, Part};

#[derive(Clone, Copy)]
pub struct Change {
    pub frame: u64,
    pub chord: PitchClassSet,
}

/// Changes in order, from frame 0, perhaps without end. Of several on one frame, the last counts.
pub type Changes = Box<dyn Iterator<Item = Change>>;

pub fn constant(chord: PitchClassSet) -> Changes {
    Box::new(std::iter::once(Change { frame: 0, chord }))
}

pub fn of_progression(progression: &Progression, frames_in_bar: f64) -> Changes {
    /// Keeps rounding from pushing a boundary that lies on a frame to the next one.
    const TOLERANCE: f64 = 1e-3;
    let steps = progression.steps().iter();
    let in_bars: Vec<_> = steps.map(|step| (step.bar as f64 + step.start(), step.chord)).collect();
    let bars = progression.bars();
    Box::new((0..).map(move |index: usize| {
        let (start, chord) = in_bars[index % in_bars.len()];
        let position = (index / in_bars.len() * bars) as f64 + start;
        Change { frame: (position * frames_in_bar - TOLERANCE).ceil() as u64, chord }
    }))
}

/// `keys` plays until the first change.
pub fn of_times(timed: Vec<(f64, PitchClassSet)>, keys: PitchClassSet, rate: f64) -> Changes {
    let change =
        move |(seconds, chord): (f64, _)| Change { frame: (seconds * rate).round() as u64, chord };
    Box::new(constant(keys).chain(timed.into_iter().map(change)))
}

/// With `hold`, `keys` plays until the first note.
pub fn of_notes(part: &Part, hold: bool, keys: PitchClassSet, rate: f64) -> Changes {
    let notes = HeldNotes::new(rate);
    let mut notes = if part.may_be_mpe { notes } else { notes.with_separate_pedals() };
    let mut messages = part.messages.iter().peekable();
    let frame_of = |message: &Message| (message.seconds * rate).round() as u64;
    let mut changes: Vec<Change> = Vec::new();
    let mut frame = 0;
    loop {
        while let Some(message) = messages.next_if(|message| frame_of(message) <= frame) {
            play(&mut notes, message);
        }
        let chord = notes.chord(hold).unwrap_or(keys);
        if changes.last().is_none_or(|last| last.chord != chord) {
            changes.push(Change { frame, chord });
        }
        let next_message = messages.peek().map(|message| frame_of(message) - frame);
        let next_release = notes.frames_until_change().map(|frames| frames as u64);
        let Some(wait) = next_message.into_iter().chain(next_release).min() else {
            return Box::new(changes.into_iter());
        };
        notes.advance(usize::try_from(wait).unwrap_or(usize::MAX));
        frame = frame.saturating_add(wait);
    }
}

fn play(notes: &mut HeldNotes, &Message { channel, message, note_id: id, .. }: &Message) {
    match message {
        MidiMessage::NoteOn { key, vel } if vel > 0 => notes.note_on(channel, key.into(), id),
        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
            notes.note_off(NoteFilter { channel: Some(channel), key: Some(key.into()), id })
        }
        MidiMessage::Controller { controller, value } => {
            notes.control_change(channel, controller.into(), value.into())
        }
        _ => {}
    }
}
