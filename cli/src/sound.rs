//! A flag for each of the plugin's parameters, and the patch that they make.

use std::collections::BTreeMap;

use chord_convolver_dsp::controls::{Choice, LOW, Unit};
use chord_convolver_dsp::parameters::{Kind, Role, Source, Values};
use chord_convolver_dsp::{Level, Parameter, Patch, PitchClassSet, Progression};
use chord_convolver_presets::Preset;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use crate::{report, values};

/// With no preset, a command sounds as it did when saved state had this format.
const FIRST_FORMAT: u32 = 1;

#[derive(Args)]
#[command(next_help_heading = "Sound", allow_negative_numbers = true)]
pub struct Sound<const PLAYS: bool> {
    /// Start from one of the plugin's presets, such as Default, or from one of your own, by its
    /// name or its file. Other flags override it
    #[arg(long, value_name = "NAME", value_parser = values::preset)]
    preset: Option<Preset>,
    /// A symbol such as F#m7b5, a set such as "[C E G#]", or N.C. [default: Cmaj7]
    #[arg(long, value_parser = values::chord)]
    chord: Option<PitchClassSet>,
    #[command(flatten)]
    flags: Flags<PLAYS>,
    /// Use the paper's formula as it stands, in which the chord grows with the sample rate
    #[arg(long)]
    literal: bool,
    /// Give the output of the paper's opcode: raw level, no limiter, Low at 20 Hz and --literal
    #[arg(long)]
    paper: bool,
}

impl<const PLAYS: bool> Sound<PLAYS> {
    /// The command's own `defaults`, as the preset, `--paper` and then the other flags change
    /// them. The chord is not transposed.
    pub fn patch(&self, defaults: &[(Parameter, f64)]) -> Patch {
        let paper = [
            (Parameter::Level, Level::Raw.index() as f64),
            (Parameter::Limiter, 0.0),
            (Parameter::Low, LOW.min),
        ];
        let mut patch = Values::of(|parameter| {
            let among = |list: &[(Parameter, f64)]| {
                list.iter().find(|(listed, _)| *listed == parameter).map(|(_, value)| *value)
            };
            let given = self.flag(parameter).or(among(&paper).filter(|_| self.paper));
            let preset = self.preset.as_ref().map(|preset| preset.stated(parameter));
            given.or(preset.flatten()).or(among(defaults)).unwrap_or(match preset {
                Some(_) => parameter.default_value(),
                None => parameter.default_in_format(FIRST_FORMAT),
            })
        })
        .patch;
        patch.response.chord = self.chord.unwrap_or(patch.response.chord);
        patch.response.literal = self.literal || self.paper;
        patch
    }

    /// The value of a parameter's flag, if it was given.
    pub fn flag(&self, parameter: Parameter) -> Option<f64> {
        self.flags.0.get(&parameter).copied()
    }

    pub fn transpose(&self) -> i32 {
        self.flag(Parameter::Transpose).unwrap_or(0.0) as i32
    }

    /// The song that the preset carries, unless `--chord` overrides it.
    pub fn song(&self) -> Option<Song> {
        let preset = self.preset.as_ref().filter(|_| self.chord.is_none())?;
        let progression = preset.progression.as_ref()?.parse().ok()?;
        let values = Values::of(|it| preset.stated(it).unwrap_or(it.default_value()));
        Some(Song {
            progression: matches!(values.source, Source::Steps | Source::Timeline)
                .then_some(progression),
            step: (values.source == Source::Steps).then_some(values.step),
            transpose: self.flag(Parameter::Transpose).map_or(values.transpose, |it| it as i32),
        })
    }
}

/// What the plugin would play after loading a preset that carries a progression.
pub struct Song {
    /// There is none if its Source is the keys or MIDI.
    pub progression: Option<Progression>,
    /// From 0, if its Source is Steps.
    pub step: Option<usize>,
    pub transpose: i32,
}

/// The flags that were given. Those that change over time exist only if the command `PLAYS`.
struct Flags<const PLAYS: bool>(BTreeMap<Parameter, f64>);

impl<const PLAYS: bool> Flags<PLAYS> {
    fn parameters() -> impl Iterator<Item = Parameter> {
        Parameter::ALL.iter().copied().filter(|&parameter| match parameter.role() {
            Role::Response => true,
            Role::Dynamics => PLAYS,
            _ => parameter == Parameter::Transpose,
        })
    }
}

fn flag_name(parameter: Parameter) -> String {
    parameter.id().replace('_', "-")
}

fn argument(parameter: Parameter) -> Arg {
    let value_name = match (parameter.kind(), parameter.quantity().unit) {
        (Kind::Choice, _) => "MODE",
        (Kind::Switch, _) => "SWITCH",
        (_, Unit::Milliseconds) => "TIME",
        (_, Unit::Hertz) => "HZ",
        (_, Unit::Decibels) => "DB",
        (_, Unit::Percent) => "PERCENT",
        (_, Unit::Semitones) => "SEMITONES",
        _ => "NUMBER",
    };
    let (help, range) = (parameter.help(), parameter.range_in_words());
    let default = parameter.write(parameter.default_in_format(FIRST_FORMAT));
    Arg::new(parameter.id())
        .long(flag_name(parameter))
        .value_name(value_name)
        .value_parser(values::of(parameter))
        .allow_hyphen_values(parameter.quantity().min < 0.0)
        .help(format!("{help} Takes {range} [default: {default}]"))
}

impl<const PLAYS: bool> Args for Flags<PLAYS> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::parameters().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const PLAYS: bool> FromArgMatches for Flags<PLAYS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |parameter: Parameter| {
            let value: f64 = *matches.get_one(parameter.id())?;
            let text = matches.get_raw(parameter.id())?.next()?.to_string_lossy();
            // Wet and Dry run from 0 to 1, so a share may well have been meant here too.
            let is_percent = parameter.quantity().unit == Unit::Percent;
            if is_percent && value > 0.0 && value <= 1.0 && !text.contains('%') {
                let flag = format!("--{}", flag_name(parameter));
                report::warn(flag, format!("{value} is {value} %; the whole is 100"));
            }
            Some((parameter, value))
        };
        Ok(Self(Self::parameters().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
