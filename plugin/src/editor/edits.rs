//! Changes to parameters, sent to the host in gestures.

use std::collections::HashMap;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr};

use crate::params::Positions;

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
    pending: HashMap<ParamPtr, Pending>,
    /// The gestures under way, each with the time at which it ends unless it is renewed.
    gestures: HashMap<ParamPtr, f64>,
    now: f64,
    audio_seconds: f64,
}

impl Edits {
    pub fn new(host: GuiContext) -> Self {
        Self {
            host,
            pending: HashMap::new(),
            gestures: HashMap::new(),
            now: 0.0,
            audio_seconds: 0.0,
        }
    }

    /// `now` is the editor's time, and `audio_seconds` is how much sound the host has processed.
    pub fn start_frame(&mut self, now: f64, audio_seconds: f64) {
        (self.now, self.audio_seconds) = (now, audio_seconds);
        self.pending.retain(|param, pending| {
            // SAFETY: the view holds the parameters for longer than it holds this.
            let current = unsafe { param.unmodulated_normalized_value() };
            current == pending.seen && audio_seconds < pending.audio_seconds + PATIENCE_SECONDS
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

    /// Moves a parameter as one whole gesture.
    pub fn set(&mut self, param: &impl Param, position: f32) {
        if position != self.of(param) {
            self.continue_gesture(param, position, 0.0);
        }
    }

    pub fn set_plain<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.set(param, param.preview_normalized(value));
    }

    /// Sends a parameter's value as it stands, in one gesture.
    pub fn touch(&mut self, param: &impl Param) {
        self.continue_gesture(param, self.of(param), 0.0);
        self.host.param_setter().set_parameter_normalized(param, self.of(param));
    }

    /// Moves a parameter within a gesture that lasts until [`release`](Self::release).
    pub fn drag(&mut self, param: &impl Param, position: f32) {
        self.continue_gesture(param, position, f64::INFINITY);
    }

    pub fn release(&mut self, param: &impl Param) {
        self.gestures.entry(param.as_ptr()).and_modify(|end| *end = self.now);
    }

    /// Moves a parameter within a gesture that lasts until the wheel or the arrow key rests.
    pub fn nudge(&mut self, param: &impl Param, position: f32) {
        const REST_SECONDS: f64 = 0.4;
        self.continue_gesture(param, position, REST_SECONDS);
    }

    fn continue_gesture(&mut self, param: &impl Param, position: f32, seconds: f64) {
        let setter = self.host.param_setter();
        if self.gestures.insert(param.as_ptr(), self.now + seconds).is_none() {
            setter.begin_set_parameter(param);
        }
        let sent = match param.step_count() {
            Some(_) => param.preview_normalized(param.preview_plain(position)),
            None => position.clamp(0.0, 1.0),
        };
        if sent != self.of(param) {
            let seen = param.unmodulated_normalized_value();
            setter.set_parameter_normalized(param, sent);
            self.pending
                .insert(param.as_ptr(), Pending { sent, seen, audio_seconds: self.audio_seconds });
        }
    }

    fn end_gestures_before(&mut self, time: f64) {
        for (param, _) in self.gestures.extract_if(|_, end| *end <= time) {
            // SAFETY: the view holds the parameters for longer than it holds this.
            unsafe { self.host.raw_end_set_parameter(param) };
        }
    }
}

impl Positions for Edits {
    fn of(&self, param: &impl Param) -> f32 {
        self.pending
            .get(&param.as_ptr())
            .map_or_else(|| param.unmodulated_normalized_value(), |pending| pending.sent)
    }
}

/// The editor's positions with the host's modulation added: what is heard.
pub struct Heard<'a>(pub &'a Edits);

impl Positions for Heard<'_> {
    fn of(&self, param: &impl Param) -> f32 {
        let modulation = param.modulated_normalized_value() - param.unmodulated_normalized_value();
        (self.0.of(param) + modulation).clamp(0.0, 1.0)
    }
}

impl Drop for Edits {
    /// A window that closes in mid-drag must not leave the host recording automation.
    fn drop(&mut self) {
        self.end_gestures_before(f64::INFINITY);
    }
}
