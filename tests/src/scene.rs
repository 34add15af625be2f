//! The pieces that most tests of the bundle are made of.

use chord_convolver_host::{Host, Setup};
use chord_convolver_reference::model::Model;
use chord_convolver_reference::signals::{crossfade, error_db, noise};

use crate::built::start;

/// Settings that leave nothing but the convolution.
pub const RAW: [(&str, &str); 2] = [("Level", "Raw"), ("Limiter", "Off")];
/// The default fade at 48 kHz, in frames.
pub const FADE: usize = 960;

/// The default keys.
pub const CMAJ7: &[u8] = &[0, 4, 7, 11];
/// The default progression's first chord.
pub const DM7: &[u8] = &[2, 5, 9, 0];
/// Its second.
pub const G7: &[u8] = &[7, 11, 2, 5];
/// Its third and fourth.
pub const CMAJ9: &[u8] = &[0, 4, 7, 11, 2];

/// An instance with [`RAW`] and then `settings`.
pub fn raw_host(setup: Setup, settings: &[(&str, &str)]) -> Host {
    start(setup, &[&RAW, settings].concat())
}

/// Different noise on each channel.
pub fn noises(channels: usize, frames: usize) -> Vec<Vec<f32>> {
    (0..channels as u64).map(|seed| noise(seed, frames)).collect()
}

/// Asserts that `output` is `input` under the chord `first`, then under each of `changes` from its
/// frame with the default fade, to -80 dB.
#[track_caller]
pub fn assert_chords(
    input: &[Vec<f32>],
    output: &[Vec<f32>],
    first: &[u8],
    changes: &[(usize, &[u8])],
) {
    assert_eq!(input.len(), output.len());
    for (input, output) in input.iter().zip(output) {
        let sound = |chord| Model::on(chord).sound(input);
        let expected = crossfade(
            sound(first),
            changes.iter().map(|&(frame, chord)| (frame, FADE, sound(chord))),
        );
        let error = error_db(output, &expected);
        let first_error =
            output.iter().zip(&expected).position(|(&a, e)| (f64::from(a) - e).abs() > 1e-5);
        assert!(error < -80.0, "out by {error:.1} dB, from frame {first_error:?}");
    }
}

/// Asserts that `output` is `input` through `model` from frame `from` on, to -80 dB.
#[track_caller]
pub fn assert_settled(input: &[Vec<f32>], output: &[Vec<f32>], model: &Model, from: usize) {
    assert_eq!(input.len(), output.len());
    for (input, output) in input.iter().zip(output) {
        let error = error_db(&output[from..], &model.sound(input)[from..]);
        assert!(error < -80.0, "out by {error:.1} dB from {model:?}");
    }
}
