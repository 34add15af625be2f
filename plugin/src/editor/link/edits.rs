//! Changes to parameters, sent to the host in gestures.

use std::collections::HashMap;
use std::sync::Arc;

use chord_convolver_dsp::Parameter;
use nice_plug::context::gui::GuiContext;

use crate::params::{Parameters, Positions};

/// Once the host has processed this much since an edit, its own value is the truth.
const PATIENCE_SECONDS: f64 = 0.25;

/// An edit that the host has not handed back yet. It only does so when it next calls `process`.
struct Pending {
    sent: f32,
    /// The host's value at the time, so that any change from it can be noticed.
    seen: f32,
    audio_seconds: f64,
}

pub struct Edits {
    host: GuiContext,
    params: Arc<Parameters>,
    pending: HashMap<Parameter, Pending>,
    /// The gestures under way, each with the time at which it ends unless it is renewed.
    gestures: HashMap<Parameter, f64>,
    now: f64,
    audio_seconds: f64,
}

impl Edits {
    pub fn new(host: GuiContext, params: Arc<Parameters>) -> Self {
        Self {
            host,
            params,
            pending: HashMap::new(),
            gestures: HashMap::new(),
            now: 0.0,
            audio_seconds: 0.0,
        }
    }

    /// `now` is the editor's time, and `audio_seconds` is how much sound the host has processed.
    pub fn start_frame(&mut self, now: f64, audio_seconds: f64) {
        (self.now, self.audio_seconds) = (now, audio_seconds);
        self.pending.retain(|&parameter, pending| {
            self.params.unmodulated(parameter) == pending.seen
                && audio_seconds < pending.audio_seconds + PATIENCE_SECONDS
        });
    }

    /// Ends the gestures that are over, and returns the seconds until the next one is.
    pub fn end_frame(&mut self) -> Option<f64> {
        self.end_gestures_before(self.now);
        self.gestures
            .values()
            .map(|end| end - self.now)
            .reduce(f64::min)
            .filter(|seconds| seconds.is_finite())
    }

    /// Gives a parameter a value, as one whole gesture.
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        if parameter.nearest(value) != self.value(parameter) {
            self.continue_gesture(parameter, parameter.position_of(value), 0.0);
        }
    }

    /// Sends a parameter's value as it stands, in one gesture.
    pub fn touch(&mut self, parameter: Parameter) {
        self.continue_gesture(parameter, self.of(parameter), 0.0);
        self.send(parameter, self.of(parameter));
    }

    /// Moves a parameter within a gesture that lasts until [`release`](Self::release).
    pub fn drag(&mut self, parameter: Parameter, position: f32) {
        self.continue_gesture(parameter, position, f64::INFINITY);
    }

    pub fn release(&mut self, parameter: Parameter) {
        self.gestures.entry(parameter).and_modify(|end| *end = self.now);
    }

    /// Moves a parameter within a gesture that lasts until the wheel or the arrow key rests.
    pub fn nudge(&mut self, parameter: Parameter, position: f32) {
        const REST_SECONDS: f64 = 0.4;
        self.continue_gesture(parameter, position, REST_SECONDS);
    }

    fn continue_gesture(&mut self, parameter: Parameter, position: f32, seconds: f64) {
        if self.gestures.insert(parameter, self.now + seconds).is_none() {
            // SAFETY: this holds the parameters, so the pointer is valid.
            unsafe { self.host.raw_begin_set_parameter(self.params.pointer(parameter)) };
        }
        let sent = match parameter.steps() {
            Some(_) => parameter.position_of(parameter.value_at(position)),
            None => position.clamp(0.0, 1.0),
        };
        if sent != self.of(parameter) {
            let seen = self.params.unmodulated(parameter);
            self.send(parameter, sent);
            self.pending
                .insert(parameter, Pending { sent, seen, audio_seconds: self.audio_seconds });
        }
    }

    fn send(&self, parameter: Parameter, position: f32) {
        // SAFETY: this holds the parameters, so the pointer is valid.
        unsafe { self.host.raw_set_parameter_normalized(self.params.pointer(parameter), position) };
    }

    fn end_gestures_before(&mut self, time: f64) {
        for (parameter, _) in self.gestures.extract_if(|_, end| *end <= time) {
            // SAFETY: this holds the parameters, so the pointer is valid.
            unsafe { self.host.raw_end_set_parameter(self.params.pointer(parameter)) };
        }
    }
}

impl Positions for Edits {
    fn of(&self, parameter: Parameter) -> f32 {
        let pending = self.pending.get(&parameter);
        pending.map_or_else(|| self.params.unmodulated(parameter), |pending| pending.sent)
    }
}

/// The editor's positions with the host's modulation added: what is heard.
pub struct Heard<'a>(pub &'a Edits);

impl Positions for Heard<'_> {
    fn of(&self, parameter: Parameter) -> f32 {
        let params = &self.0.params;
        let modulation = params.modulated().of(parameter) - params.unmodulated(parameter);
        (self.0.of(parameter) + modulation).clamp(0.0, 1.0)
    }
}

impl Drop for Edits {
    /// A window that closes in mid-drag must not leave the host recording automation.
    fn drop(&mut self) {
        self.end_gestures_before(f64::INFINITY);
    }
}
