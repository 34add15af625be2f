//! What is saved with a project beside the parameters, and how any saved state is made current.

use std::collections::BTreeMap;

use chord_convolver_dsp::Progression;
use nice_plug::params::persist::{deserialize_field, serialize_field};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use serde::{Deserialize, Serialize};

use crate::params::Parameters;

/// Raise this when a saved value changes its meaning, and convert the older form in [`migrate`].
const FORMAT_VERSION: u32 = 1;

const FORMAT: &str = "chord_convolver_format";
const PROGRESSION: &str = "progression";
/// Text that could not be read is kept too, so that saving never loses what was typed.
const REFUSED_PROGRESSION: &str = "refused_progression";
const WINDOW: &str = "window";

/// The editor's size in points, and the factor by which it is magnified.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindowSize {
    pub width: f32,
    pub height: f32,
    pub zoom: f32,
}

impl WindowSize {
    pub const SMALLEST: Self = Self { width: 860.0, height: 540.0, zoom: 1.0 };
    pub const LARGEST: Self = Self { width: 1600.0, height: 1000.0, zoom: 2.0 };

    pub fn clamped(self) -> Self {
        Self {
            width: self.width.clamp(Self::SMALLEST.width, Self::LARGEST.width),
            height: self.height.clamp(Self::SMALLEST.height, Self::LARGEST.height),
            zoom: self.zoom.clamp(Self::SMALLEST.zoom, Self::LARGEST.zoom),
        }
    }
}

impl Default for WindowSize {
    fn default() -> Self {
        Self { width: 900.0, height: 560.0, zoom: 1.0 }
    }
}

/// Each field is JSON, as the framework's own are.
pub fn save_fields(params: &Parameters) -> BTreeMap<String, String> {
    let written = params.progression.get();
    let fields = [
        (FORMAT, serialize_field(&FORMAT_VERSION).ok()),
        (PROGRESSION, serialize_field(&written.text).ok()),
        (REFUSED_PROGRESSION, written.refused.and_then(|(text, _)| serialize_field(&text).ok())),
        (WINDOW, params.window.lock().ok().and_then(|size| serialize_field(&*size).ok())),
    ];
    fields.into_iter().filter_map(|(key, json)| Some((key.into(), json?))).collect()
}

pub fn load_fields(params: &Parameters, fields: &BTreeMap<String, String>) {
    for field in [PROGRESSION, REFUSED_PROGRESSION].into_iter().filter_map(|key| fields.get(key)) {
        // A script that edits the state may well leave out the inner quotes.
        params
            .progression
            .set(&deserialize_field::<String>(field).unwrap_or_else(|_| field.clone()));
    }
    if let Some(Ok(size)) = fields.get(WINDOW).map(|json| deserialize_field::<WindowSize>(json))
        && let Ok(mut window) = params.window.lock()
    {
        *window = size.clamped();
    }
}

/// Fills in whatever `state` lacks, which the framework would leave as it was.
///
/// Another plugin's state can have the same outer form, and the framework offers no way to refuse
/// it. It is emptied instead, so that it changes nothing.
pub fn migrate(state: &mut PluginState) {
    let defaults = default_values();
    let is_marked = state.fields.contains_key(FORMAT) || state.fields.contains_key(PROGRESSION);
    let has_our_ids =
        !state.params.is_empty() && state.params.keys().all(|id| defaults.contains_key(id));
    if !is_marked && !has_our_ids {
        state.params.clear();
        state.fields.clear();
        return;
    }
    for (id, default) in defaults {
        state.params.entry(id).or_insert(default);
    }
    state.fields.entry(PROGRESSION.into()).or_insert_with(|| Progression::DEFAULT_TEXT.into());
}

fn default_values() -> BTreeMap<String, ParamValue> {
    let params = Parameters::default();
    let default_of = |param: ParamPtr| {
        // SAFETY: `params` outlives the pointers into it.
        let plain = unsafe { param.default_plain_value() };
        match param {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
            ParamPtr::IntParam(_) | ParamPtr::EnumParam(_) => ParamValue::I32(plain as i32),
        }
    };
    params.param_map().into_iter().map(|(id, param, _)| (id, default_of(param))).collect()
}
