//! The library's table of parameters, in the form that the framework shows to hosts.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chord_convolver_dsp::parameters::{Kind, Values};
use chord_convolver_dsp::{Parameter, Patch};
use chord_convolver_presets::Preset;
use nice_plug::params::persist::deserialize_field;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use crate::awaited::Awaited;
use crate::conductor::Harmony;
use crate::fields::{Fields, NEWER};
use crate::newer::Newer;
use crate::progression_store::ProgressionStore;
use crate::project::Project;

const COUNT: usize = Parameter::ALL.len();

enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

pub struct Parameters {
    list: [HostParam; COUNT],
    /// What a CLAP host adds to each position. The framework never sees it.
    modulation: [AtomicF32; COUNT],
    pub awaited: Awaited,
    pub fields: Fields,
    newer: Mutex<Option<Newer>>,
    pub project: Project,
}

impl Parameters {
    pub fn new(progression: ProgressionStore) -> Self {
        let list = std::array::from_fn(|index| host_param(Parameter::ALL[index]));
        let defaults = Snapshot::of_each(|it| it.position_of(it.default_value()));
        Self {
            list,
            modulation: [const { AtomicF32::new(0.0) }; COUNT],
            awaited: Awaited::default(),
            fields: Fields::new(progression, &defaults),
            newer: Mutex::default(),
            project: Project::default(),
        }
    }

    /// The framework's handle on a parameter. It is valid for as long as `self` is.
    pub fn pointer(&self, parameter: Parameter) -> ParamPtr {
        match &self.list[parameter.index()] {
            HostParam::Float(param) => param.as_ptr(),
            HostParam::Int(param) => param.as_ptr(),
            HostParam::Bool(param) => param.as_ptr(),
        }
    }

    pub fn add_to_page(&self, parameter: Parameter, page: &mut impl RemoteControlsPage) {
        match &self.list[parameter.index()] {
            HostParam::Float(param) => page.add_param(param),
            HostParam::Int(param) => page.add_param(param),
            HostParam::Bool(param) => page.add_param(param),
        }
    }

    /// Where the host has put a parameter, before any modulation.
    pub fn unmodulated(&self, parameter: Parameter) -> f32 {
        match &self.list[parameter.index()] {
            HostParam::Float(param) => param.unmodulated_normalized_value(),
            HostParam::Int(param) => param.unmodulated_normalized_value(),
            HostParam::Bool(param) => param.unmodulated_plain_value().into(),
        }
    }

    /// Where the host has put each parameter, modulation included.
    pub fn modulated(&self) -> Snapshot {
        Snapshot::of_each(|parameter| self.with_modulation(parameter, self.unmodulated(parameter)))
    }

    pub fn with_modulation(&self, parameter: Parameter, position: f32) -> f32 {
        (position + self.modulation[parameter.index()].load(Relaxed)).clamp(0.0, 1.0)
    }

    pub fn modulate(&self, parameter: Parameter, offset: f32) {
        self.modulation[parameter.index()].store(offset, Relaxed);
    }

    /// Whether a newer release wrote the state that was loaded.
    pub fn is_from_newer_release(&self) -> bool {
        self.newer().is_some()
    }

    /// The state, as JSON in the framework's form.
    pub fn save(&self) -> Vec<u8> {
        let state = match &*self.newer() {
            Some(newer) => newer.with_changes_in(self.state()),
            None => self.state(),
        };
        serde_json::to_vec(&state).expect("its keys are strings")
    }

    fn state(&self) -> PluginState {
        fn plain<P: Param>(param: &P, awaited: Option<f32>) -> P::Plain {
            awaited.map_or(param.unmodulated_plain_value(), |it| param.preview_plain(it))
        }
        let entry = |&parameter: &Parameter| {
            let awaited = self.awaited.get(parameter);
            let value = match &self.list[parameter.index()] {
                HostParam::Float(param) => ParamValue::F32(plain(param, awaited)),
                HostParam::Int(param) => ParamValue::I32(plain(param, awaited)),
                HostParam::Bool(param) => ParamValue::Bool(plain(param, awaited)),
            };
            (parameter.id().into(), value)
        };
        PluginState {
            version: env!("CARGO_PKG_VERSION").into(),
            params: Parameter::ALL.iter().map(entry).collect(),
            fields: self.fields.save(),
        }
    }

    fn newer(&self) -> MutexGuard<'_, Option<Newer>> {
        self.newer.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self::new(ProgressionStore::new().0)
    }
}

// SAFETY: every pointer is to a field of `self`, so it is valid for as long as `self` is.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&parameter: &Parameter| {
            (parameter.id().into(), self.pointer(parameter), String::new())
        };
        Parameter::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.fields.save()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        // `state::migrate` empties another plugin's state.
        if fields.is_empty() {
            return;
        }
        self.awaited.clear();
        self.fields.load(fields, &Snapshot::of_each(|parameter| self.unmodulated(parameter)));
        let original = fields.get(NEWER).and_then(|json| deserialize_field(json).ok());
        *self.newer() = original.map(|original| Newer { original, as_loaded: self.state() });
    }
}

/// Where parameters stand, from 0 to 1. The editor may know sooner than the host.
pub trait Positions {
    fn of(&self, parameter: Parameter) -> f32;

    fn value(&self, parameter: Parameter) -> f64 {
        parameter.value_at(self.of(parameter))
    }

    /// Whether they stand where `preset` puts them.
    fn are(&self, preset: &Preset) -> bool {
        preset.values().all(|(parameter, value)| {
            (parameter.position_of(value) - self.of(parameter)).abs() < 1e-4
        })
    }

    /// What the parameters say.
    fn read(&self) -> (Patch, Harmony) {
        let Values { patch, source, step, hold, transpose, .. } =
            Values::of(|parameter| self.value(parameter));
        (patch, Harmony { keys: patch.response.chord, source, step, hold, transpose })
    }
}

/// Every parameter's position at one moment.
#[derive(Clone, Copy, PartialEq)]
pub struct Snapshot([f32; COUNT]);

impl Snapshot {
    fn of_each(position: impl Fn(Parameter) -> f32) -> Self {
        Self(std::array::from_fn(|index| position(Parameter::ALL[index])))
    }
}

impl Positions for Snapshot {
    fn of(&self, parameter: Parameter) -> f32 {
        self.0[parameter.index()]
    }
}

/// A value as the framework holds and saves it.
pub fn stored_form(parameter: Parameter, value: f64) -> ParamValue {
    match parameter.kind() {
        Kind::Continuous => ParamValue::F32(plain_float(parameter, value)),
        Kind::Switch => ParamValue::Bool(value > 0.0),
        _ => ParamValue::I32(parameter.nearest(value) as i32),
    }
}

/// The framework has no logarithmic range, so such a parameter holds its position instead.
fn float_range(parameter: Parameter) -> (f64, f64) {
    let quantity = parameter.quantity();
    if quantity.logarithmic { (0.0, 1.0) } else { (quantity.min, quantity.max) }
}

fn plain_float(parameter: Parameter, value: f64) -> f32 {
    let (min, max) = float_range(parameter);
    (min + (max - min) * parameter.quantity().position_of(value)) as f32
}

fn host_param(parameter: Parameter) -> HostParam {
    let (name, quantity) = (parameter.name(), parameter.quantity());
    match stored_form(parameter, quantity.default) {
        ParamValue::F32(default) => {
            let (min, max) = float_range(parameter);
            let value = move |plain: f32| quantity.value_at((f64::from(plain) - min) / (max - min));
            let param = FloatParam::new(
                name,
                default,
                FloatRange::Linear { min: min as f32, max: max as f32 },
            )
            .with_value_to_string(Arc::new(move |plain| parameter.write(value(plain))))
            .with_string_to_value(Arc::new(move |text| {
                Some(plain_float(parameter, parameter.read(text)?))
            }));
            HostParam::Float(param)
        }
        ParamValue::I32(default) => {
            let range = IntRange::Linear { min: quantity.min as i32, max: quantity.max as i32 };
            let param = IntParam::new(name, default, range)
                .with_value_to_string(Arc::new(move |value| parameter.write(value.into())))
                .with_string_to_value(Arc::new(move |text| {
                    Some(parameter.nearest(parameter.read(text)?) as i32)
                }));
            HostParam::Int(param)
        }
        _ => {
            let param = BoolParam::new(name, quantity.default > 0.0)
                .with_string_to_value(Arc::new(move |text| Some(parameter.read(text)? > 0.0)));
            HostParam::Bool(if parameter == Parameter::Bypass {
                param.make_bypass()
            } else {
                param
            })
        }
    }
}
