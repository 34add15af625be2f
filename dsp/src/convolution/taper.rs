//! The edge by which one partition hands over to the next.

use std::ops::MulAssign;

/// Puts the edge's own spectrum 120 dB down within four bins of its length.
const KAISER_BETA: f64 = 12.0;

/// A curve that rises from 0 to 1: the running sum of a Kaiser window.
pub(crate) struct Taper(Vec<f32>);

impl Taper {
    pub fn new(len: usize) -> Self {
        let kaiser = |at: usize| {
            let from_centre = 2.0 * at as f64 / len as f64 - 1.0;
            bessel(KAISER_BETA * (1.0 - from_centre * from_centre).sqrt())
        };
        let total: f64 = (0..=len).map(kaiser).sum();
        let sums = (0..len).scan(0.0, |sum, at| {
            *sum += kaiser(at);
            Some((*sum / total) as f32)
        });
        Self(sums.collect())
    }

    /// Fades in the start of `taps`.
    pub fn rise(&self, taps: &mut [f32]) {
        taps.iter_mut().zip(&self.0).for_each(|(tap, share)| *tap *= share);
    }

    /// Leaves of the start of `taps` what [`rise`](Self::rise) takes from it.
    pub fn fall(&self, taps: &mut [impl MulAssign<f32>]) {
        taps.iter_mut().zip(&self.0).for_each(|(tap, share)| *tap *= 1.0 - share);
    }
}

/// The modified Bessel function of order 0, by its series.
fn bessel(x: f64) -> f64 {
    let terms = (1..32).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
