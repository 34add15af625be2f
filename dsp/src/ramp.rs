//! The raised cosine that every change follows.

use std::f64::consts::PI;

use num_complex::Complex64;

/// How long any change but a chord's takes.
pub(crate) const CHANGE_SECONDS: f64 = 0.02;

/// A value on its way from one level to another.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    from: f64,
    to: f64,
    frames: usize,
    elapsed: usize,
}

impl Ramp {
    pub fn resting(value: f64) -> Self {
        Self { from: value, to: value, frames: 1, elapsed: 1 }
    }

    pub fn new(from: f64, to: f64, frames: usize) -> Self {
        Self { from, to, frames: frames.max(1), elapsed: 0 }
    }

    /// Heads for `target` from wherever it is, unless it is already on the way.
    pub fn head_for(&mut self, target: f64, frames: usize) {
        if target != self.to {
            *self = Self::new(self.value(), target, frames);
        }
    }

    /// Stretches what is left of the curve so that it starts from zero, keeping its pace and end.
    pub fn restart_from_zero(&mut self) {
        let done = self.progress().min(1.0 - 1e-9);
        self.from = -self.to * done / (1.0 - done);
    }

    pub fn frames_left(&self) -> usize {
        self.frames - self.elapsed
    }

    /// The value, if it has arrived.
    pub fn at_rest(&self) -> Option<f32> {
        (self.frames_left() == 0).then_some(self.to as f32)
    }

    /// The value on the next frame.
    pub fn value(&self) -> f64 {
        match self.frames_left() {
            0 => self.to,
            _ => self.from + (self.to - self.from) * self.progress(),
        }
    }

    fn progress(&self) -> f64 {
        0.5 - 0.5 * (PI * self.elapsed as f64 / self.frames as f64).cos()
    }

    /// Writes the next frames' values, and moves past them.
    pub fn fill(&mut self, values: &mut [f32]) {
        let (moving, arrived) = values.split_at_mut(self.frames_left().min(values.len()));
        arrived.fill(self.to as f32);
        if moving.is_empty() {
            return;
        }
        let radians = PI / self.frames as f64;
        let (mut phase, turn) =
            (Complex64::cis(radians * self.elapsed as f64), Complex64::cis(radians));
        for value in moving.iter_mut() {
            *value = (self.from + (self.to - self.from) * (0.5 - 0.5 * phase.re)) as f32;
            phase *= turn;
        }
        self.elapsed += moving.len();
    }
}

/// A ramp that follows a knob. Ramps start flat, so starting one at every move would get nowhere:
/// each is left to cover half its way first.
pub(crate) struct Glide {
    pub target: f64,
    ramp: Ramp,
    frames: usize,
}

impl Glide {
    pub fn resting(value: f64, frames: usize) -> Self {
        Self { target: value, ramp: Ramp::resting(value), frames }
    }

    /// The value, if it has arrived.
    pub fn at_rest(&self) -> Option<f32> {
        self.ramp.at_rest().filter(|_| self.ramp.to == self.target)
    }

    /// Writes the next frames' values, and moves past them.
    pub fn fill(&mut self, values: &mut [f32]) {
        let to_half_way = self.ramp.frames_left().saturating_sub(self.frames / 2);
        let (before, after) = values.split_at_mut(to_half_way.min(values.len()));
        self.ramp.fill(before);
        if !after.is_empty() {
            self.ramp.head_for(self.target, self.frames);
            self.ramp.fill(after);
        }
    }
}

/// Moves each of `samples` its `share` of the way to `target`.
pub(crate) fn mix(samples: &mut [f32], target: &[f32], shares: &[f32]) {
    for ((sample, target), share) in samples.iter_mut().zip(target).zip(shares) {
        *sample = (1.0 - share) * *sample + share * target;
    }
}
