//! How saved state of any format is made current.

use std::collections::BTreeMap;
use std::mem::discriminant;

use chord_convolver_dsp::harmony::upgrade_format_1;
use chord_convolver_dsp::{Parameter, Progression};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

use crate::fields::{FORMAT, FORMAT_VERSION, NEWER, PROGRESSION, REFUSED_PROGRESSION, text_of};
use crate::params::stored_form;

/// Fills in whatever `state` lacks, which the framework would leave as it was.
///
/// Another plugin's state can have the same outer form, and the framework offers no way to refuse
/// it. It is emptied instead, so that it changes nothing.
pub fn migrate(state: &mut PluginState) {
    if !is_ours(state) {
        state.params.clear();
        state.fields.clear();
        return;
    }
    let format =
        state.fields.get(FORMAT).and_then(|field| text_of(field).parse().ok()).unwrap_or(1);
    state.fields.remove(NEWER);
    if format > FORMAT_VERSION
        && let Ok(original) = serde_json::to_string(state)
    {
        state.fields.insert(NEWER.into(), original);
    }
    for &parameter in Parameter::ALL {
        let value = stored_form(parameter, parameter.default_in_format(format));
        state.params.entry(parameter.id().into()).or_insert(value);
    }
    if format < 2 {
        upgrade_progression(&mut state.fields);
    }
    state.fields.entry(PROGRESSION.into()).or_insert_with(|| Progression::DEFAULT_TEXT.into());
}

/// Every release marks its state, but a script may leave that out. Any effect may have a Wet or a
/// Mix, so such state must have nothing strange in it, and must say where the chord comes from.
fn is_ours(state: &PluginState) -> bool {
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
