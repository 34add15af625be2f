//! The flags that mirror the plugin's controls, and the patch that they make.

use chord_convolver_dsp::controls::{DRY, GRAIN, HIGH, LOW, OUTPUT, TRANSPOSE, TUNING, WET};
use chord_convolver_dsp::{Compensation, Level, Patch, PitchClassSet};
use clap::Args;

use crate::values::{choice, chord, quantity, whole};

#[derive(Args)]
#[command(next_help_heading = "Sound", allow_negative_numbers = true)]
pub struct Sound {
    /// A symbol such as F#m7b5, a set such as "[C E G#]", or N.C. [default: Cmaj7]
    #[arg(long, value_parser = chord)]
    chord: Option<PitchClassSet>,
    /// The length of the longest grains, 10 to 1500 ms [default: 120ms]
    #[arg(long, value_name = "TIME", value_parser = quantity(GRAIN))]
    grain: Option<f64>,
    /// The gain of the grains, 0 to 1 [default: 0.1]
    #[arg(long, value_name = "GAIN", value_parser = quantity(WET))]
    wet: Option<f64>,
    /// The gain of the untouched sound, 0 to 1 [default: 0.6]
    #[arg(long, value_name = "GAIN", value_parser = quantity(DRY))]
    dry: Option<f64>,
    /// What is equal across the octaves: amplitude, energy, integral or critical-band, or 0 to 3
    /// [default: energy]
    #[arg(long, value_name = "MODE", value_parser = choice::<Compensation>)]
    compensation: Option<Compensation>,
    /// The lowest partial, 20 to 2000 Hz [default: 100Hz]
    #[arg(long, value_name = "HZ", value_parser = quantity(LOW))]
    low: Option<f64>,
    /// The highest partial, 200 Hz to 20 kHz [default: 20kHz]
    #[arg(long, value_name = "HZ", value_parser = quantity(HIGH))]
    high: Option<f64>,
    /// The frequency of A4, 400 to 480 Hz [default: 440Hz]
    #[arg(long, value_name = "HZ", value_parser = quantity(TUNING))]
    tuning: Option<f64>,
    /// Move every chord, -11 to +11 semitones [default: 0]
    #[arg(long, value_name = "SEMITONES", value_parser = whole(TRANSPOSE), allow_hyphen_values = true)]
    transpose: Option<i32>,
    /// How loudness is matched: follow, fixed or raw [default: follow; fixed for a score or a
    /// response]
    #[arg(long, value_name = "MODE", value_parser = choice::<Level>)]
    pub level: Option<Level>,
    /// The gain before the limiter, -36 to +12 dB [default: 0dB]
    #[arg(long, value_name = "DB", value_parser = quantity(OUTPUT), allow_hyphen_values = true)]
    output: Option<f64>,
    /// Use the paper's formula as it stands, in which the chord grows with the sample rate
    #[arg(long)]
    literal: bool,
    /// Give the output of the paper's opcode: raw level, no limiter, Low at 20 Hz and --literal
    #[arg(long)]
    paper: bool,
}

impl Sound {
    /// `defaults` as `--paper` and then the other flags change it. Its chord is not transposed.
    pub fn patch(&self, defaults: Patch) -> Patch {
        let mut patch = defaults;
        if self.paper {
            (patch.level, patch.limiter, patch.response.low) = (Level::Raw, false, LOW.min);
        }
        patch.level = self.level.unwrap_or(patch.level);
        patch.output = self.output.unwrap_or(patch.output);

        let response = &mut patch.response;
        response.chord = self.chord.unwrap_or(response.chord);
        response.grain = self.grain.map_or(response.grain, |milliseconds| milliseconds / 1000.0);
        response.wet = self.wet.unwrap_or(response.wet);
        response.dry = self.dry.unwrap_or(response.dry);
        response.compensation = self.compensation.unwrap_or(response.compensation);
        response.low = self.low.unwrap_or(response.low);
        response.high = self.high.unwrap_or(response.high);
        response.tuning = self.tuning.unwrap_or(response.tuning);
        response.literal = self.literal || self.paper;
        patch
    }

    pub fn transpose(&self) -> i32 {
        self.transpose.unwrap_or(0)
    }
}
