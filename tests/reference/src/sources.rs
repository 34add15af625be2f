//! Seeded stand-ins for real sound, at 48 kHz.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use crate::signals::inverse_spectrum;

const RATE: f64 = 48_000.0;

/// Noise from 20 Hz to 20 kHz whose power goes as frequency to the `slope`, at -30 dBFS.
pub fn coloured_noise(slope: f64, seconds: usize, rate: f64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(3);
    let bins = (0..=seconds * rate as usize / 2).map(|bin| match bin as f64 / seconds as f64 {
        hz @ 20.0..=20_000.0 => Complex64::from_polar(hz.powf(slope / 2.0), TAU * random.f64()),
        _ => Complex64::ZERO,
    });
    let signal = inverse_spectrum(bins.collect());
    let rms =
        (signal.iter().map(|sample| sample * sample).sum::<f64>() / signal.len() as f64).sqrt();
    signal.iter().map(|sample| (0.03 * sample / rms) as f32).collect()
}

/// The seconds since the last stroke, of those that come every `period` from `first` on.
fn since(frame: usize, first: f64, period: f64) -> f64 {
    (frame as f64 / RATE - first).rem_euclid(period)
}

/// A kick, a snare and a hi-hat at 120 beats a minute.
pub fn drums(seconds: usize) -> Vec<f32> {
    let [snare, hat] = [-0.7, 1.0].map(|slope| coloured_noise(slope, seconds, RATE));
    let frame = |frame: usize| {
        let t = since(frame, 0.0, 1.0);
        let kick = (TAU * (55.0 * t + 3.0 * (1.0 - (-t / 0.03).exp()))).sin() * (-t / 0.09).exp();
        let decay =
            |first, period, seconds: f64| (-since(frame, first, period) / seconds).exp() as f32;
        0.3 * kick as f32
            + 4.0 * snare[frame] * decay(0.5, 1.0, 0.06)
            + hat[frame] * decay(0.0, 0.25, 0.03)
    };
    (0..snare.len()).map(frame).collect()
}

/// A stroke of dull noise every 0.6 s.
pub fn footsteps(seconds: usize) -> Vec<f32> {
    let noise = coloured_noise(-1.5, seconds, RATE).into_iter().enumerate();
    noise
        .map(|(frame, sample)| 5.0 * sample * (-since(frame, 0.0, 0.6) / 0.05).exp() as f32)
        .collect()
}

/// Syllables of a breathy buzz whose pitch wanders.
pub fn voice(seconds: usize) -> Vec<f32> {
    let mut phase = 0.0;
    let frame = |(frame, breath): (usize, f32)| {
        let t = frame as f64 / RATE;
        phase += (170.0 + 40.0 * (1.7 * t).sin() + 25.0 * (7.3 * t).sin()) / RATE;
        let syllable = (TAU * 2.7 * t).sin().max(0.0).powi(2);
        (syllable * (0.3 * (phase % 1.0 - 0.5) + 0.3 * f64::from(breath))) as f32
    };
    coloured_noise(-0.5, seconds, RATE).into_iter().enumerate().map(frame).collect()
}

/// A low string on `hz`, plucked every two seconds.
pub fn plucks(hz: f64, seconds: usize) -> Vec<f32> {
    let frame = |frame: usize| {
        let t = since(frame, 0.0, 2.0);
        let harmonic = |n: f64| (TAU * n * hz * t).sin() / (n * n) * (-t * n / 3.0).exp();
        (0.1 * (1..12).map(f64::from).map(harmonic).sum::<f64>()) as f32
    };
    (0..seconds * RATE as usize).map(frame).collect()
}
