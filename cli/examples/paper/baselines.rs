//! The filters that the paper sets the convolver against.

use std::f64::consts::{PI, TAU};

use crate::RATE;

/// A feedback comb, with teeth at every multiple of `fundamental`.
pub fn comb(input: &[f32], fundamental: f64, feedback: f32) -> Vec<f32> {
    let delay = (RATE / fundamental).round() as usize;
    let mut output = input.to_vec();
    for n in delay..output.len() {
        output[n] += feedback * output[n - delay];
    }
    output
}

/// Two-pole resonators side by side. Each has the same `q`, and passes the same power of white noise.
pub fn resonator_bank(input: &[f32], centres: &[f64], q: f64) -> Vec<f32> {
    let mut output = vec![0.0; input.len()];
    for centre in centres {
        let radius = (-PI * centre / (q * RATE)).exp();
        let (sin, cos) = (TAU * centre / RATE).sin_cos();
        let gain = (1.0 - radius * radius).sqrt();
        let (mut re, mut im) = (0.0, 0.0);
        for (output, input) in output.iter_mut().zip(input) {
            (re, im) = (
                radius * (cos * re - sin * im) + f64::from(*input),
                radius * (sin * re + cos * im),
            );
            *output += (gain * im) as f32;
        }
    }
    output
}
