//! The library's table of parameters, as the framework's list. Any thread may read and set it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_dsp::Parameter;
use chord_convolver_dsp::parameters::Kind;
use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

use super::pending::PendingValues;
use super::positions::Snapshot;

const COUNT: usize = Parameter::ALL.len();

enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Runs `$body` on a parameter of any type.
macro_rules! with {
    ($parameters:ident[$parameter:expr], |$param:ident| $body:expr) => {
        match &$parameters.list[$parameter.index()] {
            HostParam::Float($param) => $body,
            HostParam::Int($param) => $body,
            HostParam::Bool($param) => $body,
        }
    };
}

pub struct Parameters {
    list: [HostParam; COUNT],
    host_ids: [u32; COUNT],
    /// What a CLAP host adds to each position.
    modulation: [AtomicF32; COUNT],
    pub pending: PendingValues,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            list: std::array::from_fn(|index| host_param(Parameter::ALL[index])),
            host_ids: std::array::from_fn(|index| hash(Parameter::ALL[index].id())),
            modulation: [const { AtomicF32::new(0.0) }; COUNT],
            pending: PendingValues::default(),
        }
    }
}

impl Parameters {
    /// The number by which hosts know a parameter, and save its automation.
    pub fn host_id(&self, parameter: Parameter) -> u32 {
        self.host_ids[parameter.index()]
    }

    pub fn with_host_id(&self, id: u32) -> Option<Parameter> {
        self.host_ids.iter().position(|&known| known == id).map(|index| Parameter::ALL[index])
    }

    /// Where a parameter stands, before any modulation.
    pub fn unmodulated(&self, parameter: Parameter) -> f32 {
        with!(self[parameter], |param| param.unmodulated_normalized_value())
    }

    /// Where each parameter stands, modulation included.
    pub fn modulated(&self) -> Snapshot {
        Snapshot::of_each(|parameter| self.with_modulation(parameter, self.unmodulated(parameter)))
    }

    pub fn with_modulation(&self, parameter: Parameter, position: f32) -> f32 {
        (position + self.modulation[parameter.index()].load(Relaxed)).clamp(0.0, 1.0)
    }

    /// A position that is not finite is ignored.
    pub fn set(&self, parameter: Parameter, position: f32) {
        if position.is_finite() {
            // SAFETY: the framework asks only that its wrapper be the caller, and we are that.
            with!(self[parameter], |param| unsafe {
                param._internal_set_normalized_value(position)
            });
        }
    }

    /// As [`set`](Self::set), from outside a block, which makes a pending value out of date.
    pub fn edit(&self, parameter: Parameter, position: f32) {
        self.pending.forget(parameter);
        self.set(parameter, position);
    }

    pub fn modulate(&self, parameter: Parameter, offset: f32) {
        if offset.is_finite() {
            self.modulation[parameter.index()].store(offset, Relaxed);
        }
    }

    pub fn default_position(&self, parameter: Parameter) -> f32 {
        with!(self[parameter], |param| param.default_normalized_value())
    }

    pub fn text_at(&self, parameter: Parameter, position: f32) -> String {
        with!(self[parameter], |param| param.normalized_value_to_string(position, true))
    }

    pub fn position_in(&self, parameter: Parameter, text: &str) -> Option<f32> {
        with!(self[parameter], |param| param.string_to_normalized_value(text))
    }

    /// The number that the framework holds for a position, which VST3 calls the plain value.
    pub fn plain_at(&self, parameter: Parameter, position: f32) -> f32 {
        // SAFETY: the pointer is to a field of `self`.
        with!(self[parameter], |param| unsafe { param.as_ptr().preview_plain(position) })
    }

    pub fn position_of_plain(&self, parameter: Parameter, plain: f32) -> f32 {
        // SAFETY: the pointer is to a field of `self`.
        with!(self[parameter], |param| unsafe { param.as_ptr().preview_normalized(plain) })
    }

    /// The value for saved state, which is the pending one if there is one.
    pub fn save(&self, parameter: Parameter) -> ParamValue {
        fn plain<P: Param>(param: &P, pending: Option<f32>) -> P::Plain {
            pending.map_or(param.unmodulated_plain_value(), |it| param.preview_plain(it))
        }
        let pending = self.pending.get(parameter);
        match &self.list[parameter.index()] {
            HostParam::Float(param) => ParamValue::F32(plain(param, pending)),
            HostParam::Int(param) => ParamValue::I32(plain(param, pending)),
            HostParam::Bool(param) => ParamValue::Bool(plain(param, pending)),
        }
    }

    /// A value of another type, as a later release might save, changes nothing.
    pub fn load(&self, parameter: Parameter, value: &ParamValue) {
        use ParamValue::{Bool, F32, I32};
        self.pending.forget(parameter);
        // SAFETY: as in `set`.
        unsafe {
            match (&self.list[parameter.index()], value) {
                (HostParam::Float(param), &F32(it)) if it.is_finite() => {
                    param._internal_set_plain_value(it)
                }
                (HostParam::Int(param), &I32(it)) => param._internal_set_plain_value(it),
                (HostParam::Bool(param), &Bool(it)) => param._internal_set_plain_value(it),
                _ => false,
            };
        }
    }
}

// SAFETY: every pointer is to a field of `self`, so it is valid for as long as `self` is.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&parameter: &Parameter| {
            (parameter.id().into(), with!(self[parameter], |param| param.as_ptr()), String::new())
        };
        Parameter::ALL.iter().map(entry).collect()
    }
}

/// The framework's way to number an id, on which every saved automation lane depends.
fn hash(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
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
