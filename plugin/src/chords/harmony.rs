//! The chord that the parameters choose from what the host's notes and transport say.

use chord_convolver_dsp::parameters::{Listen, Source};
use chord_convolver_dsp::{PitchClassSet, Progression};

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
    pub listen: Listen,
}

/// What the host's notes, its transport and the listener say, whichever source is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cue {
    pub midi_chord: Option<PitchClassSet>,
    pub heard_chord: Option<PitchClassSet>,
    pub timeline_step: Option<usize>,
    /// The song's bar, from 0, while the timeline plays.
    pub bar: Option<i64>,
    /// The step to which the host's loop goes back.
    pub loop_step: Option<usize>,
}

impl Harmony {
    /// The chord that Listen has heard, which plays in place of the source's.
    pub fn heard_chord(&self, cue: Cue) -> Option<PitchClassSet> {
        cue.heard_chord.filter(|_| self.listen != Listen::Off)
    }

    /// The progression's step that is playing, if the source is the progression.
    pub fn playing_step(&self, cue: Cue, progression: &Progression) -> Option<usize> {
        let step = match self.source {
            _ if self.heard_chord(cue).is_some() => return None,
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
        self.heard_chord(cue).unwrap_or(chord).transposed(self.transpose)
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
