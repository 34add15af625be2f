//! Reads and writes presets as JSON.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chord_convolver_dsp::controls::Unit;
use chord_convolver_dsp::parameters::Role;
use chord_convolver_dsp::{Parameter, PitchClassSet, Progression};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::Error;
use crate::preset::Preset;
use crate::{file_name, name};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Json {
    #[serde(rename = "chord_convolver_preset", default = "current_format")]
    format: u32,
    #[serde(default, skip_serializing)]
    group: String,
    #[serde(default, skip_serializing)]
    name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    about: String,
    chord: String,
    /// By parameter id.
    values: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    progression: Option<String>,
}

fn current_format() -> u32 {
    Preset::FORMAT
}

fn unreadable(cause: impl ToString) -> Error {
    Error::Unreadable(cause.to_string())
}

impl Preset {
    /// The presets that come with the plugin, group by group.
    pub fn factory() -> Vec<Self> {
        let list = serde_json::from_str::<Vec<Json>>(include_str!("../factory.json"));
        let presets =
            list.map_err(unreadable).and_then(|it| it.into_iter().map(Json::read).collect());
        presets.expect("a test reads the presets")
    }

    /// The factory preset with this name, whatever its case, spaces and hyphens.
    pub fn named(name: &str) -> Option<Self> {
        Self::factory().into_iter().find(|preset| name::resemble(&preset.name, name))
    }

    /// Reads a preset's file, whose name is the preset's.
    pub fn read(path: &Path) -> Result<Self, Error> {
        /// Ample for the longest progression, so that a recording is not read whole by mistake.
        const MOST_BYTES: u64 = 1 << 21;
        let mut bytes = Vec::new();
        File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?;
        let text = String::from_utf8(bytes)
            .map_err(|_| Error::Unreadable("it is not text in UTF-8".into()))?;
        Self::from_json(&file_name::name_of(path), &text)
    }

    /// Reads the text of a preset's file.
    pub fn from_json(name: &str, json: &str) -> Result<Self, Error> {
        // Some editors on Windows put a byte order mark first.
        let json = json.trim_start_matches('\u{feff}');
        // The format comes first, since a newer one may differ in any way.
        let any: Value = serde_json::from_str(json)
            .map_err(|error| unreadable(format!("it is not JSON: {error}")))?;
        match any["chord_convolver_preset"].as_u64().and_then(|format| format.try_into().ok()) {
            None => return Err(unreadable("it is not a preset of Chord Convolver")),
            Some(format) if format > Preset::FORMAT => return Err(Error::Newer(format)),
            Some(_) => {}
        }
        let fields: Json = serde_json::from_str(json).map_err(unreadable)?;
        Json { name: name.into(), group: String::new(), ..fields }.read()
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        let values = self.values().filter(|(parameter, _)| parameter.role() != Role::Key);
        let fields = Json {
            format: Preset::FORMAT,
            group: String::new(),
            name: String::new(),
            about: self.about.clone(),
            chord: self.chord().to_string(),
            values: values.map(|(it, value)| (it.id().into(), exactly(it, value).into())).collect(),
            progression: self.progression.clone(),
        };
        serde_json::to_string_pretty(&fields).expect("it has only strings and numbers") + "\n"
    }
}

/// The value as the editor shows it, unless that would round it.
fn exactly(parameter: Parameter, value: f64) -> String {
    let shown = parameter.write(value);
    match parameter.quantity().unit {
        _ if parameter.read(&shown) == Some(value) => shown,
        Unit::Milliseconds => format!("{value} ms"),
        Unit::Hertz => format!("{value} Hz"),
        Unit::Decibels => format!("{value} dB"),
        Unit::Percent => format!("{value} %"),
        _ => value.to_string(),
    }
}

impl Json {
    fn read(self) -> Result<Preset, Error> {
        let Self { format, group, name, about, chord, values, progression } = self;
        if let Some(Err(error)) = progression.as_ref().map(|text| text.parse::<Progression>()) {
            return Err(unreadable(format!("in its progression, {error}")));
        }
        let chord = chord.parse::<PitchClassSet>().map_err(unreadable)?;
        let keys = Parameter::keys().iter().zip(0..);
        let stated = keys.map(|(&key, class)| (key, chord.contains(class).into())).collect();
        let mut preset = Preset { group, name, about, progression, stated };
        for parameter in preset.parameters() {
            let older = parameter.default_in_format(format);
            if older != parameter.default_value() {
                preset.stated.insert(parameter, older);
            }
        }
        for (id, value) in values {
            let parameter = preset
                .parameters()
                .find(|parameter| parameter.id() == id)
                .ok_or_else(|| unreadable(format!("a preset has no \"{id}\"")))?;
            let text = value.as_str().map_or_else(|| value.to_string(), Into::into);
            let value = parameter
                .read_strictly(&text)
                .map_err(|cause| unreadable(format!("\"{id}\" is wrong: {cause}")))?;
            preset.stated.insert(parameter, value);
        }
        Ok(preset)
    }
}
