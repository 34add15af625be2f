//! The vocoder's bands.

use std::ops::Range;

/// As many as the widest vector holds.
pub(super) const BANDS: usize = 16;

/// A number for each band, from the lowest up.
pub(super) type PerBand = [f32; BANDS];

/// A band's edges in Hz.
///
/// The lowest three are about an octave wide, since a carrier in a narrower band would keep too near one
/// pitch. The rest share what is left equally, in about half octaves.
pub(super) fn edges(band: usize, sample_rate: f64) -> Range<f64> {
    const LOWEST: [f64; 4] = [20.0, 40.0, 92.0, 184.0];
    let (last, top) = (LOWEST.len() - 1, (0.48 * sample_rate).min(20_000.0));
    let edge = |index: usize| {
        let share = index.saturating_sub(last) as f64 / (BANDS - last) as f64;
        LOWEST[index.min(last)] * (top / LOWEST[last]).powf(share)
    };
    edge(band)..edge(band + 1)
}
