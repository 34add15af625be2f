//! Measurements on sampled sound.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::RATE;

pub fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

pub fn energy(sound: &[f32]) -> f64 {
    sound.iter().map(|sample| f64::from(*sample).powi(2)).sum()
}

/// The A-weighting of IEC 61672, as a ratio of powers that is 1 at 1 kHz.
pub fn a_weighting(frequency: f64) -> f64 {
    let curve = |f: f64| {
        let pole = |corner: f64| f * f + corner * corner;
        f.powi(8) / (pole(20.6).powi(2) * pole(107.7) * pole(737.9) * pole(12_194.0).powi(2))
    };
    curve(frequency) / curve(1000.0)
}

/// The A-weighted energy, up to a factor that is the same for sounds of equal length.
pub fn a_weighted_energy(sound: &[f32]) -> f64 {
    let bin_width = RATE / sound.len() as f64;
    (0..)
        .zip(power_spectrum(sound))
        .map(|(bin, power)| power * a_weighting(f64::from(bin) * bin_width))
        .sum()
}

/// The power in each bin from 0 Hz to half the rate.
pub fn power_spectrum(sound: &[f32]) -> Vec<f64> {
    let fft = RealFftPlanner::new().plan_fft_forward(sound.len());
    let mut input: Vec<f64> = sound.iter().copied().map(f64::from).collect();
    let mut spectrum = fft.make_output_vec();
    fft.process(&mut input, &mut spectrum).expect("the buffers fit the transform");
    spectrum.iter().map(Complex64::norm_sqr).collect()
}

/// The frequencies either side of a grain's peak at which its power has halved.
pub fn half_power_points(grain: &[f32], near: f64) -> [f64; 2] {
    const STEP_HZ: f64 = 0.02;
    let power = |frequency: f64| {
        let turn = |n: i32| Complex64::cis(-TAU * frequency * f64::from(n) / RATE);
        (0..).zip(grain).map(|(n, tap)| turn(n) * f64::from(*tap)).sum::<Complex64>().norm_sqr()
    };
    let walk = |from: f64, step: f64, go_on: &dyn Fn(f64, f64) -> bool| {
        let mut frequency = from;
        while go_on(frequency, frequency + step) {
            frequency += step;
        }
        frequency
    };
    let rises = |here, next| power(next) > power(here);
    let peak = walk(walk(near, STEP_HZ, &rises), -STEP_HZ, &rises);
    let half = power(peak) / 2.0;
    [-STEP_HZ, STEP_HZ].map(|step| walk(peak, step, &|_, next| power(next) > half) + step / 2.0)
}
