//! Sounds to play, and plain f64 answers to compare with.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub fn noise(seed: u64, len: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| 0.2 * (random.f32() - 0.5)).collect()
}

pub fn spectrum(signal: &[f32], size: usize) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let mut padded: Vec<f64> = signal.iter().map(|&sample| sample.into()).collect();
    padded.resize(size, 0.0);
    let mut bins = fft.make_output_vec();
    fft.process(&mut padded, &mut bins).unwrap();
    bins
}

pub fn inverse_spectrum(mut bins: Vec<Complex64>) -> Vec<f64> {
    let size = 2 * (bins.len() - 1);
    let mut signal = vec![0.0; size];
    RealFftPlanner::new().plan_fft_inverse(size).process(&mut bins, &mut signal).unwrap();
    signal.iter().map(|sample| sample / size as f64).collect()
}

/// As long as `input`.
pub fn convolve(input: &[f32], response: &[f32]) -> Vec<f64> {
    let size = (input.len() + response.len()).next_power_of_two();
    let product = spectrum(input, size).iter().zip(spectrum(response, size)).map(|(x, h)| x * h).collect();
    inverse_spectrum(product)[..input.len()].to_vec()
}

/// The largest error against the largest expected sample, in dB.
pub fn error_db(actual: &[f32], expected: &[f64]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    assert!(actual.iter().all(|sample| sample.is_finite()));
    let error = actual.iter().zip(expected).map(|(&a, e)| (f64::from(a) - e).abs()).fold(0.0, f64::max);
    20.0 * (error / expected.iter().fold(1e-30, |peak, e| e.abs().max(peak))).log10()
}
