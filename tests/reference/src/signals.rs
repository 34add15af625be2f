//! Sounds to play, and plain f64 arithmetic to compare with.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// White noise that peaks at -20 dBFS.
pub fn noise(seed: u64, len: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| 0.2 * (random.f32() - 0.5)).collect()
}

/// A sine that peaks at -20 dBFS.
pub fn tone(hz: f64, rate: f64, len: usize) -> Vec<f32> {
    (0..len).map(|frame| (0.1 * (TAU * hz * frame as f64 / rate).sin()) as f32).collect()
}

/// The signal in double precision.
pub fn widen(signal: &[impl Into<f64> + Copy]) -> Vec<f64> {
    signal.iter().map(|&sample| sample.into()).collect()
}

/// The largest magnitude, or NaN if there is one.
pub fn peak(signal: &[impl Into<f64> + Copy]) -> f64 {
    signal.iter().map(|&sample| sample.into().abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// The DFT of the signal, padded with zeros to `size`.
pub fn spectrum(signal: &[impl Into<f64> + Copy], size: usize) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let mut padded = widen(signal);
    padded.resize(size, 0.0);
    let mut bins = fft.make_output_vec();
    fft.process(&mut padded, &mut bins).expect("the sizes match");
    bins
}

/// The inverse of [`spectrum`].
pub fn inverse_spectrum(mut bins: Vec<Complex64>) -> Vec<f64> {
    let size = 2 * (bins.len() - 1);
    let mut signal = vec![0.0; size];
    RealFftPlanner::new()
        .plan_fft_inverse(size)
        .process(&mut bins, &mut signal)
        .expect("the end bins are real");
    signal.iter().map(|sample| sample / size as f64).collect()
}

/// The convolution, as long as `input`.
pub fn convolve(input: &[f32], response: &[impl Into<f64> + Copy]) -> Vec<f64> {
    let size = (input.len() + response.len()).next_power_of_two();
    let product =
        spectrum(input, size).iter().zip(spectrum(response, size)).map(|(x, h)| x * h).collect();
    inverse_spectrum(product)[..input.len()].to_vec()
}

/// What changes should sound like. Each is a frame, the frames of its fade and the whole new
/// sound, which fades in over the blend that is sounding on that frame.
pub fn crossfade(
    first: Vec<f64>,
    changes: impl IntoIterator<Item = (usize, usize, Vec<f64>)>,
) -> Vec<f64> {
    let share =
        |into: usize, fade: usize| 0.5 - 0.5 * (PI * into.min(fade) as f64 / fade as f64).cos();
    let (mut old, mut new, mut output) = (first.clone(), first.clone(), first);
    let (mut last_start, mut last_fade) = (0, 1);
    for (start, fade, sound) in changes {
        let reached = share(start - last_start, last_fade);
        old.iter_mut().zip(&new).for_each(|(old, new)| *old += reached * (new - *old));
        (new, last_start, last_fade) = (sound, start, fade);
        for frame in start..output.len() {
            output[frame] = old[frame] + share(frame - start, fade) * (new[frame] - old[frame]);
        }
    }
    output
}

/// The largest error against the largest expected sample, in dB. It is NaN if any sample is.
pub fn error_db(actual: &[f32], expected: &[impl Into<f64> + Copy]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let errors: Vec<f64> =
        actual.iter().zip(expected).map(|(&a, &e)| f64::from(a) - e.into()).collect();
    20.0 * (peak(&errors) / peak(expected).max(1e-30)).log10()
}

/// The largest sample above 4 kHz against the signal's peak, in dB. On a low tone, that is a click.
pub fn click_db(signal: &[f32], rate: f64) -> f64 {
    const HALF: i32 = 128;
    let cutoff = 4000.0 / rate;
    let high_pass: Vec<f64> = (-HALF..=HALF)
        .map(|tap| {
            let (n, turn) = (f64::from(tap), PI * f64::from(tap) / f64::from(HALF));
            let blackman = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
            if tap == 0 {
                1.0 - 2.0 * cutoff
            } else {
                -blackman * (TAU * cutoff * n).sin() / (PI * n)
            }
        })
        .collect();
    20.0 * (peak(&convolve(signal, &high_pass)[high_pass.len()..]) / peak(signal)).log10()
}
