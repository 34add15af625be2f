//! How saved state of any format is made current.

use std::collections::BTreeMap;

use chord_convolver_dsp::harmony::upgrade_format_1;
use chord_convolver_dsp::{Parameter, Progression};
use nice_plug::prelude::PluginState;

use crate::fields::{FORMAT, PROGRESSION, REFUSED_PROGRESSION, text_of};
use crate::params::stored_form;

/// Fills in whatever `state` lacks, which the framework would leave as it was.
///
/// Another plugin's state can have the same outer form, and the framework offers no way to refuse
/// it. It is emptied instead, so that it changes nothing.
pub fn migrate(state: &mut PluginState) {
    let is_marked = state.fields.contains_key(FORMAT) || state.fields.contains_key(PROGRESSION);
    let has_our_ids =
        !state.params.is_empty() && state.params.keys().all(|id| Parameter::with_id(id).is_some());
    if !is_marked && !has_our_ids {
        state.params.clear();
        state.fields.clear();
        return;
    }
    let format =
        state.fields.get(FORMAT).and_then(|field| text_of(field).parse().ok()).unwrap_or(1);
    for &parameter in Parameter::ALL {
        let value = stored_form(parameter, parameter.default_in_format(format));
        state.params.entry(parameter.id().into()).or_insert(value);
    }
    if format < 2 {
        upgrade_progression(&mut state.fields);
    }
    state.fields.entry(PROGRESSION.into()).or_insert_with(|| Progression::DEFAULT_TEXT.into());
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
