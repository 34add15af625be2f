//! What is saved with a project beside the parameters.

use std::collections::BTreeMap;
use std::sync::Mutex;

use nice_plug::params::persist::{deserialize_field, serialize_field};

use crate::progression_store::ProgressionStore;
use crate::window_size::WindowSize;

/// Raise this when a parameter is added or a saved value changes its meaning, and convert the older
/// form in `state::migrate`.
pub const FORMAT_VERSION: u32 = 2;

pub const FORMAT: &str = "chord_convolver_format";
pub const PROGRESSION: &str = "progression";
/// Text that could not be read is kept too, so that saving never loses what was typed.
pub const REFUSED_PROGRESSION: &str = "refused_progression";
const WINDOW: &str = "window";

pub struct Fields {
    pub progression: ProgressionStore,
    pub window: Mutex<WindowSize>,
}

impl Fields {
    pub fn new(progression: ProgressionStore) -> Self {
        Self { progression, window: Mutex::default() }
    }

    /// Each field is JSON, as the framework's own are.
    pub fn save(&self) -> BTreeMap<String, String> {
        let written = self.progression.get();
        let fields = [
            (FORMAT, serialize_field(&FORMAT_VERSION).ok()),
            (PROGRESSION, serialize_field(written.chart.text()).ok()),
            (
                REFUSED_PROGRESSION,
                written.draft.and_then(|draft| serialize_field(&draft.text).ok()),
            ),
            (WINDOW, self.window.lock().ok().and_then(|size| serialize_field(&*size).ok())),
        ];
        fields.into_iter().filter_map(|(key, json)| Some((key.into(), json?))).collect()
    }

    pub fn load(&self, fields: &BTreeMap<String, String>) {
        if let Some(field) = fields.get(PROGRESSION) {
            self.progression.set(&text_of(field));
        }
        if let Some(field) = fields.get(REFUSED_PROGRESSION) {
            self.progression.set_draft(&text_of(field));
        }
        if let Some(Ok(size)) = fields.get(WINDOW).map(|json| deserialize_field::<WindowSize>(json))
            && let Ok(mut window) = self.window.lock()
        {
            *window = size.clamped();
        }
    }
}

/// The text in a field. A script that edits the state may well leave out the inner quotes.
pub fn text_of(field: &str) -> String {
    deserialize_field(field).unwrap_or_else(|_| field.into())
}
