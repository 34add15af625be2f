//! The commands and their flags.

use std::path::{Path, PathBuf};

use chord_convolver_dsp::{Parameter, Progression};
use clap::{ArgGroup, Args, Parser};

use crate::audio::Encoding;
use crate::midi::Numbers;
use crate::sound::Sound;
use crate::values::{self, choice};

/// Whether a path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Draws a chord out of any sound by convolution
#[derive(Parser)]
#[command(name = "chord-convolver", version)]
pub enum Command {
    /// Render a recording under a chord, a progression, a MIDI file or a score
    Render(Box<Render>),
    /// Write the impulse response, for use in any other convolver
    Ir(Ir),
    /// List the tracks and channels of a MIDI file
    List {
        /// The MIDI file
        #[arg(value_name = "FILE")]
        midi: PathBuf,
    },
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(group(ArgGroup::new("source").args(["score", "midi", "progression"])))]
#[command(group(ArgGroup::new("chart").args(["progression", "preset"]).multiple(true)))]
pub struct Render {
    /// The recording, or - for standard input: WAV, AIFF, CAF, FLAC, Ogg Vorbis, MP3, M4A or MP4,
    /// and anything else if ffmpeg is installed
    #[arg(value_name = "IN")]
    pub recording: PathBuf,
    /// The WAV or FLAC file to write, or - for WAV on standard output
    #[arg(value_name = "OUT")]
    pub destination: PathBuf,
    #[command(flatten)]
    pub sound: Sound<true>,
    #[command(flatten)]
    pub chords: Chords,
    #[command(flatten)]
    pub file: OutputFile,
    /// Also draw the sound before and after
    #[arg(long, value_name = "OUT.png")]
    pub spectrogram: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Chords over time")]
pub struct Chords {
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
    pub midi_tracks: Vec<Numbers>,
    /// Play only these channels, 1 to 16 [default: all but the drums on 10]
    #[arg(long, value_name = "NUMBERS", value_parser = values::numbers(16), requires = "midi")]
    #[arg(value_delimiter = ',', conflicts_with_all = ["score", "progression"])]
    pub midi_channels: Vec<Numbers>,
    /// Keep the last MIDI chord when its notes end, and play --chord before the first note: on or
    /// off [default: on]
    #[arg(long, value_name = "SWITCH", value_parser = choice::<bool>, requires = "midi")]
    #[arg(conflicts_with_all = ["score", "progression"])]
    pub hold: Option<bool>,
    /// Loop a chart, such as "Dm7 G7 | Cmaj9" or a whole song with its labels and repeats
    #[arg(long, value_name = "CHORDS", value_parser = values::progression, conflicts_with = "chord")]
    pub progression: Option<Box<Progression>>,
    /// The progression's tempo in quarter notes a minute, 1 to 1000 [default: 120]
    #[arg(long, value_parser = values::tempo, requires = "chart")]
    #[arg(conflicts_with_all = ["score", "midi", "chord"])]
    pub bpm: Option<f64>,
    /// The length of the progression's bars [default: 4/4]
    #[arg(long, value_name = "N/D", value_parser = values::quarter_notes_in_bar)]
    #[arg(requires = "chart", conflicts_with_all = ["score", "midi", "chord"])]
    pub time_signature: Option<f64>,
    /// Stay on this chord of the progression, 1 to 64, wrapping past its end
    #[arg(long, value_name = "NUMBER", value_parser = values::of(Parameter::Step), requires = "chart")]
    #[arg(conflicts_with_all = ["score", "midi", "chord", "bpm", "time_signature"])]
    pub step: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Files")]
pub struct OutputFile {
    /// The samples: 16, 24 or float [default: float, or 24 for FLAC]
    #[arg(long, value_parser = values::encoding)]
    pub bits: Option<Encoding>,
    /// Dither 16 and 24 bits: on or off
    #[arg(long, value_name = "SWITCH", value_parser = choice::<bool>, default_value = "on")]
    #[arg(action = clap::ArgAction::Set, num_args = 0..=1, default_missing_value = "on")]
    pub dither: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
#[command(mut_arg(Parameter::Level.id(), |level| level.help("How loudness is matched: fixed or raw [default: fixed]")))]
pub struct Ir {
    /// The WAV or FLAC file to write, or - for WAV on standard output
    #[arg(value_name = "OUT")]
    pub destination: PathBuf,
    #[command(flatten)]
    pub sound: Sound<false>,
    #[command(flatten)]
    pub file: OutputFile,
    /// The sample rate, 1 to 1,536 kHz
    #[arg(long, value_name = "HZ", value_parser = values::sample_rate, default_value = "48000")]
    pub rate: u32,
}
