//! The smooth gain that takes the tilt out of a response and leaves its chord.

use super::power::{CELLS_IN_AN_OCTAVE as OCTAVE, MOST_CELLS};

/// No octave is raised by more than 40 dB against the strongest. The rest allows for the filter.
const WEAKEST_LEVELLED: f32 = 1.1e-4;
const SLIDING_ROUNDS: usize = 3;
const FIXED_ROUNDS: usize = 8;

type Curve = [f32; MOST_CELLS];

/// For each of the cells' `powers`, the logarithm of the power gain that removes `amount` of the
/// tilt. `None` for silence.
///
/// The lattice repeats every octave, so a mean over any whole octave holds the tilt and nothing of
/// the chord. A sliding mean gives the curve its shape. Where the chord starts and ends that is not
/// exact, so the standard octave bands are then put right.
pub(super) fn correction(powers: &[f32], amount: f32) -> Option<Curve> {
    // The octave under 63 Hz is not lowered past the strongest, or it would use up the 40 dB.
    let strongest = powers.chunks(OCTAVE).skip(1).map(mean).fold(0.0, f32::max);
    if strongest < 1e-12 {
        return None;
    }
    let cells = powers.len();
    let corrected = |gains: &Curve| -> Curve {
        let power = |cell: usize| powers.get(cell).map_or(0.0, |power| power / strongest + 1e-12);
        std::array::from_fn(|cell| power(cell) * gains[cell].exp())
    };
    let mut gains = [0.0; MOST_CELLS];
    let levels = corrected(&gains);

    for _ in 0..SLIDING_ROUNDS {
        let excess = sliding_mean(&corrected(&gains)[..cells], OCTAVE).map(f32::ln);
        for (gain, excess) in gains.iter_mut().zip(sliding_mean(&excess[..cells], OCTAVE / 2)) {
            *gain = (*gain - excess).clamp(0.0, -WEAKEST_LEVELLED.ln());
        }
    }
    gains = gains.map(|gain| amount * gain);
    for _ in 0..FIXED_ROUNDS {
        let mut excess = corrected(&gains);
        for (octave, before) in
            excess[..cells].chunks_mut(OCTAVE).zip(levels[..cells].chunks(OCTAVE))
        {
            let wanted = mean(before) / mean(before).clamp(WEAKEST_LEVELLED, 1.0).powf(amount);
            octave.fill((mean(octave) / wanted).ln());
        }
        for (gain, excess) in gains.iter_mut().zip(sliding_mean(&excess[..cells], OCTAVE / 2 + 1)) {
            *gain -= excess;
        }
    }
    Some(gains.map(|gain| gain - strongest.ln()))
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

/// The mean of the `width` values around each. The first and the last go on for ever.
fn sliding_mean(values: &[f32], width: usize) -> Curve {
    let padded: [f32; MOST_CELLS + OCTAVE] =
        std::array::from_fn(|at| values[at.saturating_sub(width / 2).min(values.len() - 1)]);
    let mut means = [0.0; MOST_CELLS];
    for offset in 0..width {
        means.iter_mut().zip(&padded[offset..]).for_each(|(mean, value)| *mean += value);
    }
    means.map(|sum| sum / width as f32)
}
