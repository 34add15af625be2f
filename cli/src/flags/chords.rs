//! The flags that say which chord plays when, and the effect that they make.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use chord_convolver_dsp::harmony::Chart;
use chord_convolver_dsp::listening::Transcriber;
use chord_convolver_dsp::{Format, Parameter, Patch};
use clap::Args;

use super::sound::Song;
use super::values;
use crate::chords::chart::{self, ChordFile};
use crate::chords::{changes, midi, score};
use crate::effect::Effect;
use crate::effect::chord_player::ChordPlayer;
use crate::effect::listening_player::ListeningPlayer;
use crate::effect::score_player::ScorePlayer;

const DEFAULT_BPM: f64 = 120.0;
const QUARTER_NOTES_IN_COMMON_TIME: f64 = 4.0;

#[derive(Args)]
#[command(next_help_heading = "Chords over time")]
pub struct ChordFlags {
    /// Play the events of a Csound score (.sco or .csd), which set the chord, grain, wet, dry and
    /// compensation. Level then defaults to fixed and Low to 20 Hz
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["chord", "grain", "wet", "dry", "compensation", "fade"])]
    pub score: Option<PathBuf>,
    /// Play the notes of a MIDI file
    #[arg(long, value_name = "FILE")]
    pub midi: Option<PathBuf>,
    /// Play only these tracks, such as 2,4-6. The list command shows them
    #[arg(long, value_name = "NUMBERS", value_parser = values::numbers(u16::MAX), requires = "midi")]
    #[arg(value_delimiter = ',', conflicts_with_all = ["score", "progression"])]
    midi_tracks: Vec<midi::Numbers>,
    /// Play only these channels, 1 to 16 [default: all but the drums on 10]
    #[arg(long, value_name = "NUMBERS", value_parser = values::numbers(16), requires = "midi")]
    #[arg(value_delimiter = ',', conflicts_with_all = ["score", "progression"])]
    midi_channels: Vec<midi::Numbers>,
    /// Play the chords that are heard in another recording, or with "input" in IN itself. --chord
    /// plays until the first is heard
    #[arg(long, value_name = "SONG")]
    #[arg(conflicts_with_all = ["midi_tracks", "midi_channels", "bpm", "time_signature", "step"])]
    listen: Option<PathBuf>,
    /// Hear nothing ahead, and so play just what the plugin would
    #[arg(long, requires = "listen", conflicts_with_all = ["score", "midi", "progression"])]
    live: bool,
    /// Keep the last chord when the MIDI notes or the song fall silent, and play --chord before the
    /// first note: on or off [default: on]
    #[arg(long, value_name = "SWITCH", value_parser = values::switch, requires = "played")]
    #[arg(conflicts_with_all = ["score", "progression"])]
    hold: Option<bool>,
    /// Loop a chart, such as "Dm7 G7 | Cmaj9" or a whole song sheet
    #[arg(long, value_name = "CHORDS", conflicts_with = "chord")]
    progression: Option<Chart>,
    /// Loop the chart or song sheet in a file, or play a .lab file or what listen prints at its own
    /// times
    #[arg(long = "chords", value_name = "FILE")]
    #[arg(conflicts_with_all = ["midi_tracks", "midi_channels", "hold", "live"])]
    pub chord_file: Option<PathBuf>,
    /// The progression's tempo in quarter notes a minute, 1 to 1000 [default: 120]
    #[arg(long, value_parser = values::tempo, requires = "chart")]
    #[arg(conflicts_with_all = ["score", "midi", "chord"])]
    bpm: Option<f64>,
    /// The length of the progression's bars [default: 4/4]
    #[arg(long, value_name = "N/D", value_parser = values::quarter_notes_in_bar)]
    #[arg(requires = "chart", conflicts_with_all = ["score", "midi", "chord"])]
    time_signature: Option<f64>,
    /// Stay on this chord of the progression, 1 to 64, wrapping past its end
    #[arg(long, value_name = "NUMBER", value_parser = values::of(Parameter::Step), requires = "chart")]
    #[arg(conflicts_with_all = ["score", "midi", "chord", "bpm", "time_signature"])]
    step: Option<f64>,
}

impl ChordFlags {
    /// Whether a flag gives chords over time, in place of any that a preset has.
    pub fn give_chords(&self) -> bool {
        self.score.is_some()
            || self.midi.is_some()
            || self.progression.is_some()
            || self.chord_file.is_some()
            || self.listen.is_some()
    }

    /// The recording to listen to, unless that is the `input` itself.
    pub fn other_song(&self, input: &Path) -> Option<&Path> {
        self.listen.as_deref().filter(|song| song.as_os_str() != "input" && *song != input)
    }

    /// The effect that plays these chords, or else the `song`, or else the chord of the `patch`.
    pub fn effect(
        &self,
        patch: Patch,
        song: Song,
        format: Format,
        input: &Path,
    ) -> Result<Box<dyn Effect>> {
        let (from_file, timed) = match self.chord_file.as_deref().map(chart::load).transpose()? {
            Some(ChordFile::Bars(progression)) => (Some(progression), None),
            Some(ChordFile::Timed(changes)) => (None, Some(changes)),
            None => (None, None),
        };
        ensure!(from_file.is_none() || !song.has_own_chord, "--chord cannot be used with a chart");
        let typed = self.progression.as_ref().map(|it| chart::with_warnings(it, "--progression"));
        let in_preset = song.progression.as_ref().map(|it| chart::with_warnings(it, "--preset"));
        let progression = typed.or(from_file.as_deref()).or(in_preset);
        let has_bars = self.bpm.is_some() || self.time_signature.is_some();
        ensure!(
            progression.is_some() || !has_bars && self.step.is_none(),
            "--bpm, --time-signature and --step need --progression, a chart in --chords, or a preset that plays one"
        );
        if let Some(path) = &self.score {
            let mut events = score::load(path)?;
            events.iter_mut().for_each(|it| it.chord = it.chord.transposed(song.transpose));
            return Ok(Box::new(ScorePlayer::new(path, events, patch, format)?));
        }
        let step = self.step.map(|number| number as usize - 1).or(song.step.filter(|_| !has_bars));
        let (keys, rate) = (patch.response.chord, format.sample_rate);
        let hold = self.hold.unwrap_or(true);
        let changes = match (&self.midi, progression, step) {
            (Some(path), ..) => {
                let part = midi::load(path, &self.midi_tracks, &self.midi_channels)?;
                changes::of_notes(&part, hold, keys, rate)
            }
            (_, Some(progression), Some(step)) => changes::constant(progression.chord(step)),
            (_, Some(progression), None) => {
                let quarter_notes = self.time_signature.unwrap_or(QUARTER_NOTES_IN_COMMON_TIME);
                let bar_seconds = quarter_notes * 60.0 / self.bpm.unwrap_or(DEFAULT_BPM);
                changes::of_progression(progression, bar_seconds * rate)
            }
            _ => changes::of_times(timed.unwrap_or_default(), keys, rate),
        };
        let player = ChordPlayer::new(changes, song.transpose, patch, format)?;
        if self.listen.is_none() {
            return Ok(Box::new(player));
        }
        let transcriber =
            |format| Ok(Transcriber::new(format, patch.response.tuning, hold)?.live(self.live));
        Ok(Box::new(ListeningPlayer::new(player, self.other_song(input), format, transcriber)?))
    }
}
