//! `chord-convolver-dsp`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;
use std::time::Duration;

use chord_convolver_dsp::controls::*;
use chord_convolver_dsp::harmony::{self, *};
use chord_convolver_dsp::listening::{Change, Listener, Transcriber};
use chord_convolver_dsp::parameters::{self, Kind, Listen, Role, Source, Values};
use chord_convolver_dsp::{
    Clock, Compensation, Convolver, Engine, Format, FormatError, InstructionSet, Level, Leveller,
    Parameter, Partial, Patch, PitchClassSet, Progression, Settings, Twin,
};

use crate::Plain;

const _: [Quantity; 10] = [GRAIN, WET, DRY, LOW, HIGH, TUNING, FADE, OUTPUT, STEP, TRANSPOSE];

variants!(Unit { Milliseconds, Hertz, Decibels, Ratio, Semitones, Count, Percent, .. });
implements!(Unit: Plain + Copy + Debug + Eq);

fields!(Quantity {
    name: &'static str, min: f64, max: f64, default: f64, unit: Unit, logarithmic: bool, ..
});
items!(Quantity {
    read: fn(&This, &str) -> Option<f64>,
    write: fn(&This, f64) -> String,
    clamp: fn(&This, f64) -> f64,
    position_of: fn(&This, f64) -> f64,
    value_at: fn(&This, f64) -> f64,
});
implements!(Quantity: Plain + Copy + Debug + PartialEq);

#[derive(Clone, Copy, PartialEq)]
struct OwnChoice;

impl Choice for OwnChoice {
    const OPTIONS: &'static [(Self, &'static str)] = &[];
}

fn any_choice<T: Choice>() -> impl Copy + PartialEq + 'static {
    let _: fn(T) -> usize = T::index;
    let _: fn(T) -> &'static str = T::name;
    let _: fn(&str) -> Option<T> = T::read;
    T::OPTIONS[0].0
}

implements!(bool: Choice);

variants!(Source { Keys, Midi, Steps, Timeline });
implements!(Source: Plain + Debug + Eq + Choice);

variants!(Listen { Off, Sidechain, Input });
implements!(Listen: Plain + Debug + Eq + Choice);

variants!(Role { Key, Response, Dynamics, Song, .. });
implements!(Role: Plain + Copy + Debug + Eq);

variants!(Kind { Continuous, Whole, Choice, Switch, .. });
implements!(Kind: Plain + Copy + Debug + Eq);

fields!(Values { patch: Patch, source: Source, step: usize, hold: bool, transpose: i32, .. });
fields!(Values { listen: Listen, .. });
items!(Values { set: fn(&mut This, Parameter, f64), });
implements!(Values: Plain + Copy + Debug + PartialEq);

fn any_values(value_of: impl Fn(Parameter) -> f64) -> Values {
    Values::of(value_of)
}

variants! { Parameter {
    KeyC, KeyCSharp, KeyD, KeyDSharp, KeyE, KeyF, KeyFSharp, KeyG, KeyGSharp, KeyA, KeyASharp, KeyB,
    Grain, Wet, Dry, Compensation, Low, High, Tuning, Fade, Level, Output, Limiter, Bypass,
    Source, Step, Hold, Transpose, KeepTone, KeepRhythm, Width, Mix, KeepPitch, Listen, ..
} }
items!(parameters::Parameter {
    ALL: &[This],
    keys: fn() -> &'static [This],
    with_id: fn(&str) -> Option<This>,
    index: fn(This) -> usize,
    id: fn(This) -> &'static str,
    name: fn(This) -> &'static str,
    help: fn(This) -> &'static str,
    role: fn(This) -> Role,
    kind: fn(This) -> Kind,
    default_value: fn(This) -> f64,
    default_in_format: fn(This, u32) -> f64,
    steps: fn(This) -> Option<usize>,
    nearest: fn(This, f64) -> f64,
    value_at: fn(This, f32) -> f64,
    position_of: fn(This, f64) -> f32,
    read: fn(This, &str) -> Option<f64>,
    read_strictly: fn(This, &str) -> Result<f64, String>,
    range_in_words: fn(This) -> String,
    write: fn(This, f64) -> String,
});
implements!(Parameter: Plain + Copy + Debug + Ord + Hash);

const fn quantity(parameter: Parameter) -> Quantity {
    parameter.quantity()
}

fn options(parameter: Parameter) -> impl Iterator<Item = &'static str> + Plain {
    parameter.options()
}

items!(HeldNotes {
    new: fn(f64) -> This,
    with_separate_pedals: fn(This) -> This,
    chord: fn(&This, bool) -> Option<PitchClassSet>,
    note_on: fn(&mut This, u8, u8, Option<i32>),
    note_off: fn(&mut This, NoteFilter),
    choke: fn(&mut This, NoteFilter),
    control_change: fn(&mut This, u8, u8, u8),
    release_all: fn(&mut This),
    reset: fn(&mut This),
    frames_until_change: fn(&This) -> Option<usize>,
    advance: fn(&mut This, usize),
});
implements!(HeldNotes: Plain + Clone + Debug);

fields!(NoteFilter { channel: Option<u8>, key: Option<u8>, id: Option<i32>, });
implements!(NoteFilter: Plain + Copy + Debug + Default + Eq);

const _: [[&str; 12]; 2] = [NOTE_NAMES, ROOT_NAMES];
const _: &[Quality] = QUALITIES;

fields!(Quality { suffix: &'static str, on_c: PitchClassSet, });
items!(Quality { on: fn(&This, u8) -> PitchClassSet, symbol_on: fn(&This, u8) -> String, });
implements!(Quality: Plain + Copy + Debug + Eq);

items!(harmony::PitchClassSet {
    EMPTY: This,
    ALL: This,
    of: fn(&[u8]) -> This,
    from_bits: fn(u16) -> This,
    bits: fn(This) -> u16,
    contains: fn(This, u8) -> bool,
    with: fn(This, u8, bool) -> This,
    is_empty: fn(This) -> bool,
    transposed: fn(This, i32) -> This,
    root_and_quality: fn(This) -> Option<(u8, &'static Quality)>,
});
implements!(PitchClassSet: Plain + Copy + Debug + Display + Default + Eq + Hash);
implements!(PitchClassSet: FromIterator<u8> + FromStr<Err = ChordError>);

const fn constant_functions(quality: &Quality) -> bool {
    let set = PitchClassSet::from_bits(PitchClassSet::of(&[0]).bits());
    set.with(1, true).transposed(1).contains(2) && quality.on(0).is_empty()
}

fn pitch_classes(set: PitchClassSet) -> impl Iterator<Item = u8> + Plain {
    set.iter()
}

items!(harmony::Progression {
    DEFAULT_TEXT: &str,
    MOST_CHORDS: usize,
    MOST_BYTES: usize,
    steps: fn(&This) -> &[Step],
    chord: fn(&This, usize) -> PitchClassSet,
    bars: fn(&This) -> usize,
    locate: fn(&This, i64, f64) -> (usize, f64),
});
implements!(Progression: Plain + Clone + Debug + Eq + Default + FromStr<Err = ProgressionError>);

fields!(ProgressionError { span: Range<usize>, .. });
implements!(ProgressionError: Plain + Clone + Eq + Error);

fields!(Step { chord: PitchClassSet, bar: usize, spelling: Range<usize>, .. });
items!(Step { start: fn(&This) -> f64, cell: fn(&This) -> usize, });
implements!(Step: Plain + Clone + Debug + Eq);

items!(ChordError {
    Symbol: fn(String) -> This,
    Note: fn(String) -> This,
    Unclosed: fn(String) -> This,
});
implements!(ChordError: Plain + Clone + Eq + Error);

const _: &[Quality] = harmony::SCALES;
const _: fn(&str) -> Option<String> = harmony::upgrade_format_1;

items!(Note { of: fn(u8) -> This, class: fn(This) -> u8, });
implements!(Note: Plain + Copy + Debug + Display + Eq);

items!(Chord {
    set: fn(&This) -> PitchClassSet,
    root: fn(&This) -> Option<Note>,
    note: fn(&This, u8) -> Option<Note>,
});
implements!(Chord: Plain + Copy + Debug + Default + Eq);
implements!(Chord: From<PitchClassSet> + FromStr<Err = ChordError>);

fn notes(chord: &Chord) -> impl Iterator<Item = Note> + Plain {
    chord.notes()
}

items!(Chart {
    text: fn(&This) -> &str,
    progression: fn(&This) -> &Progression,
    cells: fn(&This) -> &[Cell],
    bars: fn(&This) -> &[Bar],
    labels: fn(&This) -> &[Label],
    repeats: fn(&This) -> &[Repeat],
    name: fn(&This, usize) -> &str,
    first_step: fn(&This, usize) -> usize,
    warnings: fn(&This) -> &[ProgressionError],
    written_bar: fn(&This, i64) -> usize,
    edit: fn(&This, usize, Edit) -> Option<(This, usize)>,
});
implements!(Chart: Plain + Clone + Debug + Default + FromStr<Err = ProgressionError>);

fn sheet(chart: &Chart) -> (Vec<Range<usize>>, Vec<String>) {
    (chart.passed_over().collect(), chart.played_bars().collect())
}

const _: fn(&str) -> bool = plays_in_format_2;
const _: fn(&str) -> Option<Result<Vec<(f64, PitchClassSet)>, ProgressionError>> = timed_chords;

fields!(Cell { chord: Chord, bar: usize, shares: Range<usize>, .. });
implements!(Cell: Plain + Clone + Debug);

fields!(Bar { cells: Range<usize>, shares: usize, .. });
implements!(Bar: Plain + Clone + Debug);

fields!(Label { text: String, bar: usize, .. });
implements!(Label: Plain + Clone + Debug + Eq);

fields!(Repeat { bars: Range<usize>, times: usize, first_ending: Option<usize>, .. });
implements!(Repeat: Plain + Clone + Debug + Eq);

fn edits(name: &str, cell: usize) -> [Edit<'_>; 5] {
    [Edit::Replace(name), Edit::MoveTo(cell), Edit::Split, Edit::AddBar, Edit::Remove]
}
implements!(Edit: Plain + Copy + Debug + Eq);

items!(Convolver {
    new: fn(&[f32], Format) -> Result<This, FormatError>,
    stereo: fn(&[f32], &[f32], Format) -> Result<This, FormatError>,
    reset: fn(&mut This),
    stage_blocks: fn(&This, usize) -> Vec<usize>,
});
implements!(Convolver: Send + Sync + Unpin);

const _: fn(&mut Clock) -> &mut Box<dyn FnMut() -> Duration + Send> = |clock| clock;

items!(Engine {
    new: fn(Format) -> Result<This, FormatError>,
    with_clock: fn(Format, Clock) -> Result<This, FormatError>,
    prepare_for_live: fn(&mut This, &Patch),
    set_offline: fn(&mut This, bool),
    is_ready: fn(&mut This, &Patch) -> bool,
    reset: fn(&mut This),
    tail: fn(&This) -> usize,
    pitch_class_levels: fn(&This) -> [f32; 12],
    take_limiter_gain: fn(&mut This) -> f32,
});
implements!(Engine: Send + Unpin);

items!(Leveller { new: fn(Format, usize) -> Result<This, FormatError>, });
implements!(Leveller: Send + Sync + Unpin);

fn any_channels(
    (convolver, engine, leveller): (&mut Convolver, &mut Engine, &mut Leveller),
    (patch, frames): (&Patch, Range<usize>),
    channels: &mut [impl AsMut<[f32]>],
    inputs: &[impl AsRef<[f32]>],
) -> [(); 4] {
    [
        convolver.process(channels),
        engine.process(patch, channels),
        engine.process_frames(patch, channels, frames),
        leveller.process(patch, channels, inputs),
    ]
}

fn any_chords<T: IntoIterator<Item = PitchClassSet>>(engine: &mut Engine, a: T, b: T) -> [(); 2] {
    [engine.keep_ready(a), engine.keep_in_reserve(b)]
}

variants!(Level { Follow, Fixed, Raw });
implements!(Level: Plain + Debug + Default + Eq + Choice);

fields! { Patch {
    response: Settings, fade: f64, level: Level, output: f64, limiter: bool, bypass: bool,
    keep_tone: f64, keep_rhythm: f64, width: f64, mix: f64, keep_pitch: f64, ..
} }
items!(Patch {
    impulse_response: fn(&This, f64) -> Vec<f32>,
    stereo_response: fn(&This, f64) -> [Vec<f32>; 2],
    response_len: fn(&This, f64) -> usize,
});
implements!(Patch: Plain + Copy + Debug + PartialEq + Default);

fields!(Format {
    sample_rate: f64,
    channels: usize,
    usual_block: usize,
    instructions: InstructionSet,
    ..
});
items!(Format {
    SAMPLE_RATES: RangeInclusive<f64>,
    CHANNELS: RangeInclusive<usize>,
    new: fn(f64, usize) -> This,
    with_usual_block: fn(This, usize) -> This,
    check: fn(&This) -> Result<(), FormatError>,
});
implements!(Format: Plain + Copy + Debug);

items!(FormatError { SampleRate: fn(f64) -> This, Channels: fn(usize) -> This, });
implements!(FormatError: Plain + Copy + PartialEq + Error);

variants!(Compensation { Amplitude, Energy, Integral, CriticalBand });
implements!(Compensation: Plain + Debug + Default + Eq + Choice);

fields!(Partial { note: u8, frequency: f64, length: f64, amplitude: f64, .. });
implements!(Partial: Plain + Copy + Debug + PartialEq);

fields!(Settings {
    chord: PitchClassSet,
    grain: f64,
    wet: f64,
    dry: f64,
    compensation: Compensation,
    low: f64,
    high: f64,
    tuning: f64,
    literal: bool,
    ..
});
items!(Settings {
    LONGEST_GRAIN: f64,
    impulse_response: fn(&This, f64) -> Vec<f32>,
    response_len: fn(&This, f64) -> usize,
    partials: fn(&This, f64) -> Vec<Partial>,
    with_chord: fn(&This, PitchClassSet) -> This,
});
implements!(Settings: Plain + Copy + Debug + PartialEq + Default);

items!(InstructionSet { best: fn() -> This, available: fn() -> Vec<This>, });
implements!(InstructionSet: Plain + Copy + Debug + Display);

items!(Twin {
    new: fn(Format) -> Result<This, FormatError>,
    reset: fn(&mut This),
    tail: fn(&Patch, f64) -> usize,
});
implements!(Twin: Send + Sync + Unpin);

items!(Listener {
    new: fn(Format) -> Result<This, FormatError>,
    reset: fn(&mut This),
    chord: fn(&This, bool) -> Option<PitchClassSet>,
    strengths: fn(&This) -> [f32; 12],
    is_silent: fn(&This) -> bool,
});
implements!(Listener: Send + Sync + Unpin);

items!(Transcriber {
    new: fn(Format, f64, bool) -> Result<This, FormatError>,
    live: fn(This, bool) -> This,
    look_ahead: fn(&This) -> u64,
    position: fn(&This) -> u64,
    take_change: fn(&mut This) -> Option<Change>,
});
implements!(Transcriber: Send + Sync + Unpin);

fields!(Change { frame: u64, chord: PitchClassSet });
implements!(Change: Plain + Copy + Debug + Eq);

fn any_sound(
    (twin, listener, mut transcriber): (&mut Twin, &mut Listener, Transcriber),
    channels: &mut [impl AsMut<[f32]>],
    inputs: &[impl AsRef<[f32]>],
) -> (usize, Vec<Change>) {
    twin.process(&Patch::default(), channels);
    transcriber.push(inputs);
    (listener.listen(inputs, 0..1, 440.0f64), transcriber.finish().collect())
}
