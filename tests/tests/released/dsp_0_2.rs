//! What `chord-convolver-dsp` gained in 0.2.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use chord_convolver_dsp::controls::{Choice, Quantity, Unit};
use chord_convolver_dsp::harmony::{
    self, Bar, Cell, Chart, Chord, ChordError, Edit, HeldNotes, Label, Note, ProgressionError,
    Quality, Repeat, Step,
};
use chord_convolver_dsp::parameters::{self, Kind, Role, Source, Values};
use chord_convolver_dsp::{
    Convolver, Format, FormatError, Parameter, Patch, PitchClassSet, Progression,
};

use crate::Plain;

variants!(Unit { Milliseconds, Hertz, Decibels, Ratio, Semitones, Count, Percent, .. });
items!(Convolver { stereo: fn(&[f32], &[f32], Format) -> Result<This, FormatError>, });
items!(HeldNotes { with_separate_pedals: fn(This) -> This, });
items!(Step { start: fn(&This) -> f64, cell: fn(&This) -> usize, });

fields!(Patch { keep_tone: f64, keep_rhythm: f64, width: f64, mix: f64, .. });
items!(Patch {
    stereo_response: fn(&This, f64) -> [Vec<f32>; 2],
    response_len: fn(&This, f64) -> usize,
});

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
    written_bar: fn(&This, i64) -> usize,
    edit: fn(&This, usize, Edit) -> Option<(This, usize)>,
});
implements!(Chart: Plain + Clone + Debug + Default + FromStr<Err = ProgressionError>);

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

variants!(Source { Keys, Midi, Steps, Timeline });
implements!(Source: Plain + Debug + Eq + Choice);

variants!(Role { Key, Response, Dynamics, Song, .. });
implements!(Role: Plain + Copy + Debug + Eq);

variants!(Kind { Continuous, Whole, Choice, Switch, .. });
implements!(Kind: Plain + Copy + Debug + Eq);

fields!(Values { patch: Patch, source: Source, step: usize, hold: bool, transpose: i32, .. });
items!(Values { set: fn(&mut This, Parameter, f64), });
implements!(Values: Plain + Copy + Debug + PartialEq);

fn any_values(value_of: impl Fn(Parameter) -> f64) -> Values {
    Values::of(value_of)
}

variants! { Parameter {
    KeyC, KeyCSharp, KeyD, KeyDSharp, KeyE, KeyF, KeyFSharp, KeyG, KeyGSharp, KeyA, KeyASharp, KeyB,
    Grain, Wet, Dry, Compensation, Low, High, Tuning, Fade, Level, Output, Limiter, Bypass,
    Source, Step, Hold, Transpose, KeepTone, KeepRhythm, Width, Mix, ..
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
