//! How much louder a response makes pink noise, by ITU-R BS.1770.

use crate::convolution::Fft;
use crate::simd::{Aligned, zeros};

/// The corner of K-weighting's two first-order high-pass poles.
pub(crate) const K_HIGH_PASS_HZ: f64 = 38.135;

/// K-weighting's high shelf, as an analogue filter that gives the standard's 48 kHz coefficients.
pub(crate) struct KShelf;

impl KShelf {
    pub const HZ: f64 = 1681.974;
    pub const Q: f64 = 0.707_175;
    /// The gain far above the corner: 4 dB.
    pub const HIGH_GAIN: f64 = 1.584_865;
    /// The weight of the band-pass term.
    pub const BAND_GAIN: f64 = 1.258_721;
}

/// K-weighting as a ratio of powers.
fn k_weighting(frequency: f64) -> f64 {
    let shelf = |high: f64, band: f64| {
        let x = frequency / KShelf::HZ;
        (1.0 - high * x * x).powi(2) + (band * x / KShelf::Q).powi(2)
    };
    let high_pass = 1.0 / (1.0 + (K_HIGH_PASS_HZ / frequency).powi(2));
    high_pass * high_pass * shelf(KShelf::HIGH_GAIN, KShelf::BAND_GAIN) / shelf(1.0, 1.0)
}

/// Measures responses at one sample rate, without allocating.
pub(super) struct PinkLoudness {
    spectrum: Aligned,
    /// Each bin's share of the loudness of pink noise.
    weights: Vec<f32>,
}

impl PinkLoudness {
    /// The weights vary slowly, so a response may be measured a `piece` at a time if that resolves 12 Hz.
    pub fn new(sample_rate: f64, piece: usize) -> Self {
        let weights: Vec<f64> = (0..piece)
            .map(|bin| bin as f64 * sample_rate / (2 * piece) as f64)
            .map(|hz| if (20.0..=20_000.0).contains(&hz) { k_weighting(hz) / hz } else { 0.0 })
            .collect();
        let total: f64 = weights.iter().sum();
        Self {
            spectrum: zeros(Fft::spectrum_len(piece)),
            weights: weights.iter().map(|weight| (weight / total) as f32).collect(),
        }
    }

    /// The loudness that `taps` give pink noise against its own, as a ratio of powers.
    pub fn power(&mut self, fft: &mut Fft, taps: &[f32]) -> f32 {
        let mut sums = [0.0f32; 16];
        for piece in taps.chunks(self.weights.len()) {
            fft.forward(piece, &mut self.spectrum);
            let bins = self.spectrum.as_chunks::<16>().0;
            for (bins, weights) in bins.iter().zip(self.weights.as_chunks::<8>().0) {
                for lane in 0..16 {
                    sums[lane] += weights[lane / 2] * bins[lane] * bins[lane];
                }
            }
        }
        sums.iter().sum()
    }
}
