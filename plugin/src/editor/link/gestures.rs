//! Changes to parameters, sent to the host in gestures.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use chord_convolver_dsp::Parameter;

use super::relay::{Message, Relay};
use crate::parameters::Positions;

struct Gesture {
    /// The frame in which it began.
    frame: u64,
    /// How long it lasts unless it is renewed, and so when it ends.
    seconds: f64,
    end: f64,
    /// A VST3 host hands each move back a little later, which must not pull the control back.
    position: f32,
}

/// What one frame did to the parameters.
#[derive(Default)]
pub struct Moves {
    /// Where each was, and where it is.
    pub positions: BTreeMap<Parameter, [f32; 2]>,
    /// The same in every frame of one gesture.
    pub gesture: Option<u64>,
}

pub struct Gestures {
    relay: Arc<Relay>,
    under_way: HashMap<Parameter, Gesture>,
    moves: Moves,
    frame: u64,
    now: f64,
}

impl Gestures {
    pub fn new(relay: Arc<Relay>) -> Self {
        Self { relay, under_way: HashMap::new(), moves: Moves::default(), frame: 0, now: 0.0 }
    }

    pub fn start_frame(&mut self, now: f64) {
        (self.frame, self.now) = (self.frame + 1, now);
    }

    /// Ends the gestures that are over, and returns the seconds until the next one is.
    pub fn end_frame(&mut self) -> Option<f64> {
        self.end_before(self.now);
        let ends = self.under_way.values().map(|gesture| gesture.end - self.now);
        ends.reduce(f64::min).filter(|seconds| seconds.is_finite())
    }

    pub fn take_moves(&mut self) -> Moves {
        std::mem::take(&mut self.moves)
    }

    /// Moves a parameter, within a gesture that lasts for `seconds` more.
    pub fn go_on(&mut self, parameter: Parameter, position: f32, seconds: f64) {
        let before = self.of(parameter);
        let earlier = self.under_way.remove(&parameter);
        if earlier.is_none() {
            self.relay.send(Message::Begin(parameter));
        }
        // A drag that follows close on the wheel is another gesture to the user.
        let frame = earlier.filter(|it| it.seconds == seconds).map_or(self.frame, |it| it.frame);
        let sent = match parameter.steps() {
            Some(_) => parameter.position_of(parameter.value_at(position)),
            None => position.clamp(0.0, 1.0),
        };
        let gesture = Gesture { frame, seconds, end: self.now + seconds, position: sent };
        self.under_way.insert(parameter, gesture);
        if sent != before {
            self.relay.send(Message::Move(parameter, sent));
            self.moves.positions.entry(parameter).or_insert([before; 2])[1] = sent;
            self.moves.gesture = Some(frame);
        }
    }

    pub fn release(&mut self, parameter: Parameter) {
        self.under_way.entry(parameter).and_modify(|gesture| gesture.end = self.now);
    }

    pub fn end_before(&mut self, time: f64) {
        for (parameter, _) in self.under_way.extract_if(|_, gesture| gesture.end <= time) {
            self.relay.send(Message::End(parameter));
        }
    }
}

impl Positions for Gestures {
    fn of(&self, parameter: Parameter) -> f32 {
        let gesture = self.under_way.get(&parameter);
        gesture.map_or_else(|| self.relay.state.params.unmodulated(parameter), |it| it.position)
    }
}

impl Drop for Gestures {
    /// A window that closes in mid-drag must not leave the host recording automation.
    fn drop(&mut self) {
        self.end_before(f64::INFINITY);
    }
}
