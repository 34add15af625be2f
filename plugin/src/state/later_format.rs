//! State that a newer release wrote. It is saved again as it came, but for what has been changed.

use std::collections::BTreeMap;

use nice_plug::prelude::PluginState;
use serde::Serialize;

pub struct LaterFormat {
    pub original: PluginState,
    /// What this release made of it, before anything was changed.
    pub as_loaded: PluginState,
}

impl LaterFormat {
    pub fn with_changes_in(&self, now: PluginState) -> PluginState {
        PluginState {
            params: merged(&self.original.params, &self.as_loaded.params, now.params),
            fields: merged(&self.original.fields, &self.as_loaded.fields, now.fields),
            ..now
        }
    }
}

fn merged<T: Clone + Serialize>(
    original: &BTreeMap<String, T>,
    as_loaded: &BTreeMap<String, T>,
    now: BTreeMap<String, T>,
) -> BTreeMap<String, T> {
    // The framework's values cannot be compared as they are.
    let json = |value: Option<&T>| serde_json::to_string(&value).ok();
    let mut merged = original.clone();
    merged.retain(|key, _| now.contains_key(key) || !as_loaded.contains_key(key));
    merged.extend(now.into_iter().filter(|(key, now)| json(Some(now)) != json(as_loaded.get(key))));
    merged
}
