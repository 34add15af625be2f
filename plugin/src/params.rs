//! The parameters that hosts see. Their ids, names and ranges are permanent.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use chord_convolver_dsp::controls::{self, Choice, Quantity};
use chord_convolver_dsp::harmony::NOTE_NAMES;
use chord_convolver_dsp::{Patch, PitchClassSet};
use nice_plug::prelude::*;

use crate::conductor::{Harmony, Source};
use crate::progression_store::ProgressionStore;
use crate::state::{self, WindowSize};

pub const KEY_IDS: [&str; 12] = [
    "key_c", "key_cs", "key_d", "key_ds", "key_e", "key_f", "key_fs", "key_g", "key_gs", "key_a",
    "key_as", "key_b",
];

pub struct Parameters {
    pub keys: [BoolParam; 12],
    pub grain: FloatParam,
    pub wet: FloatParam,
    pub dry: FloatParam,
    pub compensation: IntParam,
    pub low: FloatParam,
    pub high: FloatParam,
    pub tuning: FloatParam,
    pub fade: FloatParam,
    pub level: IntParam,
    pub output: FloatParam,
    pub limiter: BoolParam,
    pub bypass: BoolParam,
    pub source: IntParam,
    pub step: IntParam,
    pub hold: BoolParam,
    pub transpose: IntParam,
    pub progression: ProgressionStore,
    pub window: Mutex<WindowSize>,
}

impl Parameters {
    pub fn new(progression: ProgressionStore) -> Self {
        let patch = Patch::default();
        Self {
            keys: std::array::from_fn(|class| {
                switch(
                    &format!("Key {}", NOTE_NAMES[class]),
                    patch.response.chord.contains(class as u8),
                )
            }),
            grain: continuous(controls::GRAIN),
            wet: continuous(controls::WET),
            dry: continuous(controls::DRY),
            compensation: choice("Compensation", patch.response.compensation),
            low: continuous(controls::LOW),
            high: continuous(controls::HIGH),
            tuning: continuous(controls::TUNING),
            fade: continuous(controls::FADE),
            level: choice("Level", patch.level),
            output: continuous(controls::OUTPUT),
            limiter: switch("Limiter", patch.limiter),
            bypass: switch("Bypass", patch.bypass).make_bypass(),
            source: choice("Source", Source::Keys),
            step: whole(controls::STEP),
            hold: switch("Hold", true),
            transpose: whole(controls::TRANSPOSE),
            progression,
            window: Mutex::default(),
        }
    }

    /// What the parameters say, with `positions` giving where each one stands.
    pub fn read(&self, positions: &impl Positions) -> (Patch, Harmony) {
        let value =
            |param: &FloatParam, control: Quantity| control.value_at(positions.of(param).into());
        let mut patch = Patch::default();
        patch.response.grain = value(&self.grain, controls::GRAIN) / 1000.0;
        patch.response.wet = value(&self.wet, controls::WET);
        patch.response.dry = value(&self.dry, controls::DRY);
        patch.response.compensation = positions.chosen(&self.compensation);
        patch.response.low = value(&self.low, controls::LOW);
        patch.response.high = value(&self.high, controls::HIGH);
        patch.response.tuning = value(&self.tuning, controls::TUNING);
        patch.fade = value(&self.fade, controls::FADE) / 1000.0;
        patch.level = positions.chosen(&self.level);
        patch.output = value(&self.output, controls::OUTPUT);
        patch.limiter = positions.plain(&self.limiter);
        patch.bypass = positions.plain(&self.bypass);
        let harmony = Harmony {
            keys: (0..12)
                .filter(|&class| positions.plain(&self.keys[usize::from(class)]))
                .collect::<PitchClassSet>(),
            source: positions.chosen(&self.source),
            step: (positions.plain(&self.step) - 1).max(0) as usize,
            hold: positions.plain(&self.hold),
            transpose: positions.plain(&self.transpose),
        };
        (patch, harmony)
    }

    /// Visits each parameter with its id, in the order that hosts list them.
    pub fn for_each(&self, visitor: &mut impl Visitor) {
        for (id, key) in KEY_IDS.into_iter().zip(&self.keys) {
            visitor.visit(id, key);
        }
        visitor.visit("grain", &self.grain);
        visitor.visit("wet", &self.wet);
        visitor.visit("dry", &self.dry);
        visitor.visit("compensation", &self.compensation);
        visitor.visit("low", &self.low);
        visitor.visit("high", &self.high);
        visitor.visit("tuning", &self.tuning);
        visitor.visit("fade", &self.fade);
        visitor.visit("level", &self.level);
        visitor.visit("output", &self.output);
        visitor.visit("limiter", &self.limiter);
        visitor.visit("bypass", &self.bypass);
        visitor.visit("source", &self.source);
        visitor.visit("step", &self.step);
        visitor.visit("hold", &self.hold);
        visitor.visit("transpose", &self.transpose);
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self::new(ProgressionStore::new().0)
    }
}

/// Something to do with each parameter, whatever its type.
pub trait Visitor {
    fn visit(&mut self, id: &'static str, param: &impl Param);
}

impl Visitor for Vec<(String, ParamPtr, String)> {
    fn visit(&mut self, id: &'static str, param: &impl Param) {
        self.push((id.into(), param.as_ptr(), String::new()));
    }
}

// SAFETY: every pointer is to a field of `self`, so it is valid for as long as `self` is.
unsafe impl Params for Parameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let mut map = Vec::new();
        self.for_each(&mut map);
        map
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(self, fields);
    }
}

/// Where parameters stand, from 0 to 1. The editor may know sooner than the host.
pub trait Positions {
    fn of(&self, param: &impl Param) -> f32;

    fn plain<P: Param>(&self, param: &P) -> P::Plain {
        param.preview_plain(self.of(param))
    }

    fn chosen<C: Choice>(&self, param: &IntParam) -> C {
        C::OPTIONS[(self.plain(param) as usize).min(C::OPTIONS.len() - 1)].0
    }
}

/// The positions that the host has set, modulation included.
pub struct Modulated;

impl Positions for Modulated {
    fn of(&self, param: &impl Param) -> f32 {
        param.modulated_normalized_value()
    }
}

/// The framework has no logarithmic range, so such a parameter holds its position instead.
fn continuous(control: Quantity) -> FloatParam {
    let (min, max) = if control.logarithmic { (0.0, 1.0) } else { (control.min, control.max) };
    let to_plain = move |value: f64| (min + (max - min) * control.position_of(value)) as f32;
    let to_value = move |plain: f32| control.value_at((f64::from(plain) - min) / (max - min));
    FloatParam::new(
        control.name,
        to_plain(control.default),
        FloatRange::Linear { min: min as f32, max: max as f32 },
    )
    .with_value_to_string(Arc::new(move |plain| control.write(to_value(plain))))
    .with_string_to_value(Arc::new(move |text| control.read(text).map(to_plain)))
}

fn whole(control: Quantity) -> IntParam {
    let range = IntRange::Linear { min: control.min as i32, max: control.max as i32 };
    IntParam::new(control.name, control.default as i32, range)
        .with_value_to_string(Arc::new(move |value| control.write(value.into())))
        .with_string_to_value(Arc::new(move |text| {
            Some(control.clamp(control.read(text)?).round() as i32)
        }))
}

fn choice<C: Choice>(name: &str, default: C) -> IntParam {
    let last = C::OPTIONS.len() - 1;
    IntParam::new(name, default.index() as i32, IntRange::Linear { min: 0, max: last as i32 })
        .with_value_to_string(Arc::new(move |index| {
            C::OPTIONS[(index as usize).min(last)].1.into()
        }))
        .with_string_to_value(Arc::new(|text| Some(C::read(text)?.index() as i32)))
}

fn switch(name: &str, default: bool) -> BoolParam {
    let read = |text: &str| bool::read(text).or_else(|| text.trim().to_lowercase().parse().ok());
    BoolParam::new(name, default).with_string_to_value(Arc::new(read))
}
