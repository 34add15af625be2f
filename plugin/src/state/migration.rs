//! How saved state of any format is made current.

use std::collections::BTreeMap;
use std::mem::discriminant;

use chord_convolver_dsp::harmony::{plays_in_format_2, upgrade_format_1};
use chord_convolver_dsp::{Parameter, Progression};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

use super::fields::{FORMAT, PROGRESSION, REFUSED_PROGRESSION, text_of};
use crate::parameters::stored_form;

pub fn format_of(state: &PluginState) -> u32 {
    state.fields.get(FORMAT).and_then(|field| text_of(field).parse().ok()).unwrap_or(1)
}

/// Fills in whatever `state` lacks, so that it sounds as it did when it was saved.
pub fn migrate(state: &mut PluginState) {
    let format = format_of(state);
    for &parameter in Parameter::ALL {
        let value = stored_form(parameter, parameter.default_in_format(format));
        state.params.entry(parameter.id().into()).or_insert(value);
    }
    match format {
        ..2 => upgrade_progression(&mut state.fields),
        2 => keep_refused_text_silent(&mut state.fields),
        _ => {}
    }
    state.fields.entry(PROGRESSION.into()).or_insert_with(|| Progression::DEFAULT_TEXT.into());
}

/// Another plugin's state can have the same outer form.
///
/// Every release marks its state, but a script may leave that out. Any effect may have a Wet or a
/// Mix, so such state must have nothing strange in it, and must say where the chord comes from.
pub fn is_ours(state: &PluginState) -> bool {
    let is_known = |(id, value): (&String, &ParamValue)| {
        Parameter::with_id(id).is_some_and(|parameter| {
            discriminant(value) == discriminant(&stored_form(parameter, 0.0))
        })
    };
    let mut of_the_chord = Parameter::keys().iter().chain([&Parameter::Source]);
    let has_a_chord = state.fields.contains_key(PROGRESSION)
        || of_the_chord.any(|parameter| state.params.contains_key(parameter.id()));
    state.fields.contains_key(FORMAT) || has_a_chord && state.params.iter().all(is_known)
}

/// A script may have put a song sheet where the text that plays belongs. Format 2 refused it, and
/// kept it as a draft unless there was a later one.
fn keep_refused_text_silent(fields: &mut BTreeMap<String, String>) {
    if fields.get(PROGRESSION).is_some_and(|field| !plays_in_format_2(&text_of(field)))
        && let Some(field) = fields.remove(PROGRESSION)
    {
        fields.entry(REFUSED_PROGRESSION.into()).or_insert(field);
    }
}

/// Format 1 read both fields in turn, and played the last that it could read. What it could not
/// read must not start to play because today's reader can.
fn upgrade_progression(fields: &mut BTreeMap<String, String>) {
    for field in
        [PROGRESSION, REFUSED_PROGRESSION].map(|key| fields.remove(key)).into_iter().flatten()
    {
        match upgrade_format_1(&text_of(&field)) {
            Some(text) => {
                fields.remove(REFUSED_PROGRESSION);
                fields.insert(PROGRESSION.into(), serde_json::Value::from(text).to_string())
            }
            None => fields.insert(REFUSED_PROGRESSION.into(), field),
        };
    }
}
