//! The factory presets, which `presets.json` gives as the text that a user would type.

use std::collections::BTreeMap;

use chord_convolver_dsp::PitchClassSet;
use nice_plug::prelude::Param;
use serde::Deserialize;

use crate::params::{KEY_IDS, Parameters, Positions, Visitor};

/// A preset leaves these alone, so that presets can be tried while a song plays its chords.
const UNTOUCHED: [&str; 5] = ["source", "step", "hold", "transpose", "bypass"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    pub group: String,
    pub name: String,
    pub about: String,
    chord: String,
    /// By parameter id. A parameter that is not here takes its default.
    values: BTreeMap<String, String>,
}

impl Preset {
    pub fn all() -> Vec<Self> {
        serde_json::from_str(include_str!("../presets.json")).expect("a test reads the presets")
    }

    /// Where this preset puts a parameter, from 0 to 1.
    pub fn position(&self, id: &str, param: &impl Param) -> Option<f32> {
        if let Some(class) = KEY_IDS.iter().position(|key| *key == id) {
            return Some(self.chord.parse::<PitchClassSet>().ok()?.contains(class as u8).into());
        }
        match self.values.get(id) {
            Some(text) => param.string_to_normalized_value(text),
            None => (!UNTOUCHED.contains(&id)).then(|| param.default_normalized_value()),
        }
    }

    /// Whether the parameters stand where this preset puts them.
    pub fn is_loaded(&self, params: &Parameters, positions: &impl Positions) -> bool {
        struct Comparison<'a, P>(&'a Preset, &'a P, bool);
        impl<P: Positions> Visitor for Comparison<'_, P> {
            fn visit(&mut self, id: &'static str, param: &impl Param) {
                let Self(preset, positions, is_same) = self;
                *is_same = *is_same
                    && preset
                        .position(id, param)
                        .is_none_or(|at| (at - positions.of(param)).abs() < 1e-4);
            }
        }
        let mut comparison = Comparison(self, positions, true);
        params.for_each(&mut comparison);
        comparison.2
    }
}
