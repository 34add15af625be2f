//! Chord Convolver's presets. `factory.json` gives them as the text that a user would type.
#![forbid(unsafe_code)]

use std::collections::BTreeMap;

use chord_convolver_dsp::parameters::Role;
use chord_convolver_dsp::{Parameter, PitchClassSet};
use serde::Deserialize;

/// A sound and the keys' chord.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Typed")]
#[non_exhaustive]
pub struct Preset {
    /// The heading that it is listed under.
    pub group: String,
    /// Its name.
    pub name: String,
    /// What it is for, in a sentence.
    pub about: String,
    stated: BTreeMap<Parameter, f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Typed {
    group: String,
    name: String,
    about: String,
    chord: String,
    /// By parameter id.
    values: BTreeMap<String, String>,
}

impl TryFrom<Typed> for Preset {
    type Error = String;

    fn try_from(Typed { group, name, about, chord, values }: Typed) -> Result<Self, String> {
        let chord = chord.parse::<PitchClassSet>().map_err(|error| error.to_string())?;
        let keys = Parameter::keys().iter().zip(0..);
        let mut stated: BTreeMap<_, _> =
            keys.map(|(&key, class)| (key, chord.contains(class).into())).collect();
        for (id, text) in values {
            let parameter = Parameter::with_id(&id)
                .filter(|parameter| parameter.role() != Role::Song)
                .ok_or_else(|| format!("a preset has no \"{id}\""))?;
            stated.insert(parameter, parameter.read_strictly(&text)?);
        }
        Ok(Self { group, name, about, stated })
    }
}

impl Preset {
    /// The presets that come with the plugin, group by group.
    pub fn factory() -> Vec<Self> {
        serde_json::from_str(include_str!("../factory.json")).expect("a test reads the presets")
    }

    /// The factory preset with this name, whatever its case, spaces and hyphens.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |name: &str| name.to_lowercase().replace([' ', '-', '_'], "");
        Self::factory().into_iter().find(|preset| plain(&preset.name) == plain(name))
    }

    /// The value that it names for a parameter.
    pub fn stated(&self, parameter: Parameter) -> Option<f64> {
        self.stated.get(&parameter).copied()
    }

    /// Each parameter that it sets, with its value: the default, where it names none.
    pub fn values(&self) -> impl Iterator<Item = (Parameter, f64)> {
        let sound = Parameter::ALL.iter().filter(|parameter| parameter.role() != Role::Song);
        sound.map(|&parameter| {
            (parameter, self.stated(parameter).unwrap_or(parameter.default_value()))
        })
    }
}
