//! What the table says about a parameter, and the words that it says it in.

use super::values::Values;
use crate::controls::{Choice, Quantity, Unit, linear};

/// What a parameter is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// One pitch class of the keys' chord.
    Key,
    /// The part of the sound that an impulse response can hold.
    Response,
    /// The part of the sound that changes over time.
    Dynamics,
    /// How a song plays. A preset leaves these alone, so it can be tried while the chords run.
    Song,
}

/// What sort of value a parameter holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Any number in its range.
    Continuous,
    /// A whole number.
    Whole,
    /// The index of a named option.
    Choice,
    /// 0 for off or 1 for on.
    Switch,
}

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub name: fn(usize) -> &'static str,
    pub read: fn(&str) -> Option<usize>,
}

pub(super) struct Declaration {
    pub id: &'static str,
    pub quantity: Quantity,
    pub kind: Kind,
    pub options: Option<Options>,
    pub help: &'static str,
    pub role: Role,
    pub set: fn(&mut Values, f64),
    /// The format of saved state that first had it, and the value that sounds as earlier ones did.
    pub added: (u32, f64),
}

impl Declaration {
    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn sets(self, role: Role, set: fn(&mut Values, f64)) -> Self {
        Self { role, set, ..self }
    }

    pub const fn added_in(self, format: u32, value_before: f64) -> Self {
        Self { added: (format, value_before), ..self }
    }
}

type Text = &'static str;

pub(super) const fn number(id: Text, quantity: Quantity) -> Declaration {
    Declaration {
        id,
        quantity,
        kind: Kind::Continuous,
        options: None,
        help: "",
        role: Role::Song,
        set: |_, _| (),
        added: (1, quantity.default),
    }
}

pub(super) const fn percent(id: Text, name: Text, default: f64) -> Declaration {
    number(id, linear(name, [0.0, 100.0], default, Unit::Percent))
}

pub(super) const fn whole(id: Text, quantity: Quantity) -> Declaration {
    Declaration { kind: Kind::Whole, ..number(id, quantity) }
}

pub(super) const fn choice<C: Choice>(id: Text, name: Text, default: u8) -> Declaration {
    let options =
        Options { name: |index| C::OPTIONS[index].1, read: |text| C::read(text).map(C::index) };
    let last = (C::OPTIONS.len() - 1) as f64;
    let index = number(id, linear(name, [0.0, last], default as f64, Unit::Count));
    Declaration { kind: Kind::Choice, options: Some(options), ..index }
}

pub(super) const fn switch(id: Text, name: Text, default: bool) -> Declaration {
    Declaration { kind: Kind::Switch, ..choice::<bool>(id, name, default as u8) }
}

pub(super) const fn key<const CLASS: u8>(id: Text, name: Text, default: bool) -> Declaration {
    switch(id, name, default).help("Whether the chord has this note.").sets(
        Role::Key,
        |values, index| {
            let chord = &mut values.patch.response.chord;
            let others = chord.iter().filter(|&class| class != CLASS);
            *chord = others.chain((index > 0.0).then_some(CLASS)).collect();
        },
    )
}
