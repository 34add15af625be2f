use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use chord_convolver_dsp::{Parameter, Patch};
use chord_convolver_presets::Folder;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Shape, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::GuiContext;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{GuiContextInner, ParamPtr, Params, PluginApi, PluginState};

use crate::conductor::Harmony;
use crate::editor::link::edits::Edits;
use crate::editor::link::relay::Relay;
use crate::editor::view::View;
use crate::monitor::Reporter;
use crate::params::{Parameters, Positions};
use crate::window_size::WindowSize;

/// Its log has lines such as "begin Grain", "Grain = 80.0 ms" and "end Grain".
#[derive(Default)]
pub struct RecordingHost {
    log: Mutex<Vec<String>>,
    /// A stopped host takes edits, but does not hand them back.
    pub is_stopped: AtomicBool,
}

impl RecordingHost {
    fn record(&self, param: ParamPtr, line: impl FnOnce(&str) -> String) {
        // SAFETY: the rig keeps the parameters alive.
        self.log.lock().unwrap().push(line(unsafe { param.name() }));
    }

    pub fn take_log(&self) -> Vec<String> {
        std::mem::take(&mut self.log.lock().unwrap())
    }
}

impl GuiContextInner for RecordingHost {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.record(param, |name| format!("begin {name}"));
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        // SAFETY: the rig keeps the parameters alive, and nothing else is processing them.
        unsafe {
            self.record(param, |name| {
                format!("{name} = {}", param.normalized_value_to_string(position, true))
            });
            if !self.is_stopped.load(Relaxed) {
                param._internal_set_normalized_value(position);
            }
        }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.record(param, |name| format!("end {name}"));
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor must go through parameters");
    }

    fn set_state(&self, _: PluginState) {
        panic!("the framework would load this on the audio thread");
    }

    fn request_restart(&self) {}
}

pub struct Rig {
    pub ui: Harness<'static, Option<View>>,
    pub host: Arc<RecordingHost>,
    pub params: Arc<Parameters>,
    pub reporter: Reporter,
    /// Where its presets are.
    pub folder: Arc<tempfile::TempDir>,
}

impl Rig {
    pub fn new() -> Self {
        Self::with_folder(Arc::new(tempfile::tempdir().unwrap()))
    }

    pub fn with_folder(folder: Arc<tempfile::TempDir>) -> Self {
        let (host, params, reporter) =
            (Arc::new(RecordingHost::default()), Arc::new(Parameters::default()), Reporter::new());
        let recorder = host.clone();
        params.project.connect(move || recorder.log.lock().unwrap().push("changed".into()));
        let relay = Relay::new(GuiContext::new(host.clone()), params.clone(), None);
        let (monitor, presets) = (reporter.monitor.clone(), Folder::at(folder.path()));
        let history = Arc::default();
        let size = Vec2::new(WindowSize::default().width, WindowSize::default().height);
        let show = move |ui: &mut egui::Ui, view: &mut Option<View>| {
            let open = || {
                let edits = Edits::new(relay.clone(), Arc::clone(&history));
                View::new(
                    ui.ctx(),
                    relay.params.clone(),
                    monitor.clone(),
                    edits,
                    Some(presets.clone()),
                )
            };
            view.get_or_insert_with(open).show(ui);
        };
        // The harness draws a margin of its own.
        let ui = Harness::builder()
            .with_size(size + Vec2::splat(16.0))
            .with_step_dt(1.0 / 60.0)
            .build_ui_state(show, None);
        let mut rig = Self { ui, host, params, reporter, folder };
        rig.rest();
        rig
    }

    /// Long enough for any gesture or double-click to be over.
    pub fn rest(&mut self) {
        self.ui.run_steps(45);
    }

    pub fn has(&self, label: &str) -> bool {
        self.ui.query_all_by_label_contains(label).next().is_some()
    }

    /// The analysis comes from another thread, whenever the machine gets to it.
    pub fn wait_for(&mut self, label: &str) {
        let found = (0..60_000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(1));
            self.ui.step();
            self.has(label)
        });
        assert!(found, "{label} never shows");
    }

    pub fn centre(&self, label: &str) -> Pos2 {
        self.ui.get_by_label(label).rect().center()
    }

    pub fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.rest();
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        self.ui.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.ui.step();
    }

    /// Presses at `from` and moves `by`, without letting go.
    pub fn grab_and_move(&mut self, from: Pos2, by: Vec2) {
        self.ui.hover_at(from);
        self.button(from, true);
        for tenth in 1..=10 {
            self.ui.hover_at(from + by * tenth as f32 / 10.0);
            self.ui.step();
        }
    }

    pub fn drag(&mut self, label: &str, by: Vec2) {
        let from = self.centre(label);
        self.grab_and_move(from, by);
        self.button(from + by, false);
        self.rest();
    }

    pub fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.rest();
    }

    /// Clicks a field and types over its text.
    pub fn type_in(&mut self, label: &str, text: &str) {
        self.click(label);
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.event(Event::Text(text.into()));
        self.ui.step();
    }

    pub fn enter(&mut self, label: &str, text: &str) {
        self.type_in(label, text);
        self.press(Key::Enter);
    }

    /// Moves a parameter as the host's automation would.
    pub fn automate(&mut self, parameter: Parameter, value: f64) {
        let pointer = self.params.pointer(parameter);
        // SAFETY: the rig keeps the parameters alive, and nothing else is processing them.
        unsafe { pointer._internal_set_normalized_value(parameter.position_of(value)) };
        self.rest();
    }

    pub fn saved(&self) -> String {
        String::from_utf8(self.params.save()).unwrap()
    }

    /// Loads state as the framework does.
    pub fn restore(&mut self, saved: &str) {
        let mut state: PluginState = serde_json::from_str(saved).unwrap();
        crate::state::migrate(&mut state);
        for &parameter in Parameter::ALL {
            let plain = match state.params[parameter.id()] {
                ParamValue::F32(value) => value,
                ParamValue::I32(value) => value as f32,
                ParamValue::Bool(value) => value.into(),
                ParamValue::String(_) => unreachable!(),
            };
            let pointer = self.params.pointer(parameter);
            // SAFETY: the rig keeps the parameters alive, and nothing else is processing them.
            unsafe { pointer._internal_set_normalized_value(pointer.preview_normalized(plain)) };
        }
        self.params.deserialize_fields(&state.fields);
        self.rest();
    }

    /// Each text that the last frame painted, with its opacity.
    pub fn painted(&self) -> Vec<(String, u8)> {
        let texts = self.ui.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) => Some((text.galley.text().into(), text.fallback_color.a())),
            _ => None,
        });
        texts.collect()
    }

    pub fn paints(&self, text: &str) -> bool {
        self.painted().iter().any(|(painted, _)| painted == text)
    }

    pub fn patch(&self) -> Patch {
        self.params.modulated().read().0
    }

    pub fn harmony(&self) -> Harmony {
        self.params.modulated().read().1
    }

    pub fn progression(&self) -> String {
        self.params.fields.progression.get().chart.text().into()
    }

    /// Asserts that the host saw one gesture on `name` and nothing else, and returns its last value.
    #[track_caller]
    pub fn one_gesture(&self, name: &str) -> String {
        let log = self.host.take_log();
        let [begin, values @ .., end] = &log[..] else { panic!("no gesture: {log:?}") };
        assert_eq!([begin, end], [&format!("begin {name}"), &format!("end {name}")], "{log:?}");
        let values: Option<Vec<&str>> =
            values.iter().map(|line| line.strip_prefix(&format!("{name} = "))).collect();
        values
            .and_then(|values| Some(values.last()?.to_string()))
            .unwrap_or_else(|| panic!("not one gesture: {log:?}"))
    }
}
