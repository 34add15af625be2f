//! What a host can send along with the audio.

use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteOffEvent, NoteOnEvent, ParamModEvent, ParamValueEvent,
    TransportEvent, TransportFlags,
};
use clack_host::events::{EventFlags, EventHeader, Match};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

/// Something that happens on one frame.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A parameter's new value. [`Host::typed`](crate::Host::typed) makes one from text.
    Value(ClapId, f64),
    /// What is added to a parameter's value from now on.
    Modulation(ClapId, f64),
    /// A note begins: its channel, key and velocity.
    NoteOn(u16, u16, f64),
    /// The notes on a channel and a key end. `None` is a wildcard.
    NoteOff(Option<u16>, Option<u16>),
    /// A note begins or ends on the first channel: whether it begins, its key and its id.
    Numbered(bool, u16, u32),
    /// As `NoteOff`, whatever the pedal does.
    Choke(Option<u16>, Option<u16>),
    /// A MIDI message.
    Midi([u8; 3]),
    /// The transport changes within a block.
    Transport(Song),
}

/// The transport on one frame.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    /// Whether it is rolling.
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: f64,
    /// The position in quarter notes.
    pub beats: f64,
    /// The time signature.
    pub signature: (u16, u16),
    /// The bar's number, and its start in quarter notes.
    pub bar: (i32, f64),
    /// The start and the end of its loop in quarter notes, if it is looping.
    pub cycle: Option<(f64, f64)>,
}

impl Song {
    /// Playing at `beats`, in a song that has always had this time signature.
    pub fn at(beats: f64, tempo: f64, signature: (u16, u16)) -> Self {
        let beats_per_bar = 4.0 * f64::from(signature.0) / f64::from(signature.1);
        let bar = (beats / beats_per_bar).floor();
        Self {
            playing: true,
            tempo,
            beats,
            signature,
            bar: (bar as i32, bar * beats_per_bar),
            cycle: None,
        }
    }

    pub(crate) fn to_clap(self, time: u32) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());
        let (loop_start, loop_end) = self.cycle.unwrap_or_default();
        TransportEvent {
            header: EventHeader::new_core(time, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(self.beats),
            song_pos_seconds: SecondsTime::from_int(0),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_float(loop_start),
            loop_end_beats: BeatTime::from_float(loop_end),
            loop_start_seconds: SecondsTime::from_int(0),
            loop_end_seconds: SecondsTime::from_int(0),
            bar_start: BeatTime::from_float(self.bar.1),
            bar_number: self.bar.0,
            time_signature_numerator: self.signature.0,
            time_signature_denominator: self.signature.1,
        }
    }
}

impl Event {
    pub(crate) fn push_to(self, buffer: &mut EventBuffer, time: u32) {
        let matching = |number: Option<u16>| number.map_or(Match::All, Match::Specific);
        let notes = |channel, key| Pckn::new(0u16, matching(channel), matching(key), Match::All);
        match self {
            Self::Value(id, value) => {
                buffer.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value))
            }
            Self::Modulation(id, amount) => {
                buffer.push(&ParamModEvent::new(time, id, Pckn::match_all(), amount))
            }
            Self::NoteOn(channel, key, velocity) => {
                buffer.push(&NoteOnEvent::new(time, notes(Some(channel), Some(key)), velocity))
            }
            Self::NoteOff(channel, key) => {
                buffer.push(&NoteOffEvent::new(time, notes(channel, key), 0.0))
            }
            Self::Numbered(true, key, id) => {
                buffer.push(&NoteOnEvent::new(time, Pckn::new(0u16, 0u16, key, id), 0.8))
            }
            Self::Numbered(false, key, id) => {
                buffer.push(&NoteOffEvent::new(time, Pckn::new(0u16, 0u16, key, id), 0.0))
            }
            Self::Choke(channel, key) => {
                buffer.push(&NoteChokeEvent::new(time, notes(channel, key)))
            }
            Self::Midi(bytes) => buffer.push(&MidiEvent::new(time, 0, bytes)),
            Self::Transport(song) => buffer.push(&song.to_clap(time)),
        }
    }
}
