//! Picks the chord for each frame from the keys, MIDI, the step or the timeline.

use chord_convolver_dsp::harmony::{HeldNotes, NoteFilter};
pub use chord_convolver_dsp::parameters::Source;
use chord_convolver_dsp::{PitchClassSet, Progression};
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi, Transport};

use crate::timeline::{SongPosition, Timeline};

/// As many as the engine keeps ready, and as Step reaches.
const READY_CHORDS: usize = 64;

/// The parameters that decide the chord.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Harmony {
    pub keys: PitchClassSet,
    pub source: Source,
    /// From 0.
    pub step: usize,
    pub hold: bool,
    pub transpose: i32,
}

/// What the host's notes and transport say, whichever source is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cue {
    pub midi_chord: Option<PitchClassSet>,
    pub timeline_step: Option<usize>,
    /// The song's bar, from 0, while the timeline plays.
    pub bar: Option<i64>,
    /// The step to which the host's loop goes back.
    pub loop_step: Option<usize>,
}

impl Harmony {
    /// The progression's step that is playing, if the source is the progression.
    pub fn playing_step(&self, cue: Cue, progression: &Progression) -> Option<usize> {
        let step = match self.source {
            Source::Keys | Source::Midi => return None,
            Source::Steps => self.step,
            Source::Timeline => cue.timeline_step.unwrap_or(self.step),
        };
        Some(step % progression.steps().len())
    }

    pub fn chord(&self, cue: Cue, progression: &Progression) -> PitchClassSet {
        let chord = match self.playing_step(cue, progression) {
            Some(step) => progression.chord(step),
            None => cue.midi_chord.filter(|_| self.source == Source::Midi).unwrap_or(self.keys),
        };
        chord.transposed(self.transpose)
    }

    /// The progression's chords that may be needed soonest, each once and the nearest first. They
    /// are few however long the song is, and move on with it.
    pub fn upcoming(
        &self,
        cue: Cue,
        progression: &Progression,
    ) -> impl Iterator<Item = PitchClassSet> {
        let follows_bars = self.source == Source::Timeline && cue.timeline_step.is_some();
        let reach =
            progression.steps().len().min(if follows_bars { usize::MAX } else { READY_CHORDS });
        let next = self.playing_step(cue, progression).map_or(0, |step| step + 1);
        let starts = [Some(next), cue.loop_step.filter(|_| follows_bars)];
        let steps = (0..reach).flat_map(move |ahead| {
            starts.into_iter().flatten().map(move |start| (start + ahead) % reach)
        });
        let mut is_listed = [false; 1 << 12];
        let transpose = self.transpose;
        steps
            .map(move |step| progression.chord(step).transposed(transpose))
            .filter(move |chord| {
                !std::mem::replace(&mut is_listed[usize::from(chord.bits())], true)
            })
            .take(READY_CHORDS)
    }
}

/// Follows the host's notes and transport.
pub struct Conductor {
    notes: HeldNotes,
    timeline: Timeline,
    max_block: usize,
    position: Option<SongPosition>,
    was_playing: bool,
    api: PluginApi,
}

impl Conductor {
    pub fn new(sample_rate: f64, max_block: usize, api: PluginApi) -> Self {
        Self {
            notes: HeldNotes::new(sample_rate),
            timeline: Timeline::default(),
            max_block,
            position: None,
            was_playing: false,
            api,
        }
    }

    pub fn reset(&mut self) {
        self.notes.reset();
        self.timeline.reset();
    }

    pub fn start_block(&mut self, transport: &Transport, frames: usize) {
        if self.was_playing && !transport.playing {
            self.notes.release_all();
        }
        self.was_playing = transport.playing;
        self.position = self.timeline.read(transport, frames, self.max_block);
    }

    /// Acts on an event, and says whether it began a note.
    pub fn hear(&mut self, event: NoteEvent<()>) -> bool {
        let filter = |channel: Channel, key: Key, id: VoiceID| NoteFilter {
            channel: channel.number(),
            key: key.number(),
            id: id.id(),
        };
        match event {
            // In CLAP even a silent note is a note. VST3 hosts pass on MIDI's way of ending one.
            NoteEvent::NoteOn { channel, key: Key::Number(key), voice_id, velocity, .. }
                if velocity > 0.0 || self.api == PluginApi::Clap =>
            {
                self.notes.note_on(channel.number().unwrap_or(0), key, voice_id.id());
                return true;
            }
            NoteEvent::NoteOn { channel, key: key @ Key::Number(_), voice_id, .. }
            | NoteEvent::NoteOff { channel, key, voice_id, .. } => {
                self.notes.note_off(filter(channel, key, voice_id))
            }
            NoteEvent::Choke { channel, key, voice_id, .. } => {
                self.notes.choke(filter(channel, key, voice_id))
            }
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                self.notes.control_change(channel, cc, (value * 127.0).round() as u8)
            }
            _ => {}
        }
        false
    }

    /// The cue at `frame` of the block, and for how many frames it holds if no event comes.
    pub fn cue(&self, frame: usize, harmony: &Harmony, progression: &Progression) -> (Cue, usize) {
        let mut cue = Cue { midi_chord: self.notes.chord(harmony.hold), ..Cue::default() };
        let mut steady = usize::MAX;
        match (harmony.source, self.position) {
            (Source::Midi, _) => steady = self.notes.frames_until_change().unwrap_or(steady),
            (Source::Timeline, Some(position)) => {
                let (bar, fraction) = position.at(frame);
                let (step, end) = progression.locate(bar, fraction);
                (cue.timeline_step, cue.bar) = (Some(step), Some(bar));
                cue.loop_step =
                    position.loop_start().map(|(bar, at)| progression.locate(bar, at).0);
                steady = position.frames_for(frame, end - fraction);
            }
            _ => {}
        }
        (cue, steady)
    }

    pub fn advance(&mut self, frames: usize) {
        self.notes.advance(frames);
    }
}
