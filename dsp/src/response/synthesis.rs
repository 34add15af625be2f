//! Sums the grains into an impulse response, without allocating.

use std::f64::consts::{PI, TAU};

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex64;

use super::{Partial, Settings, partials};
use crate::InstructionSet;

/// The rate at which the paper's formula is taken to give the intended sound.
const REFERENCE_RATE: f64 = 48_000.0;
/// Keeps an empty response silent instead of dividing by zero.
const LEAST_ENERGY: f64 = 1e-12;
/// The samples that one step of a [`Phasor`] covers.
const TILE: usize = 64;

/// The caller asked for the work to be dropped.
#[derive(Debug)]
pub(crate) struct Interrupted;

/// Fills `taps`, which is as long as the response. `interrupt` is asked between grains.
pub(crate) fn synthesise(
    settings: &Settings,
    sample_rate: f64,
    instructions: InstructionSet,
    taps: &mut [f32],
    interrupt: impl Fn() -> bool,
) -> Result<(), Interrupted> {
    taps.fill(0.0);
    let partials = partials::lattice(settings, sample_rate);
    for partial in &partials {
        if interrupt() {
            return Err(Interrupted);
        }
        dispatch!(instructions.0, simd => add_grain(simd, partial, sample_rate, taps));
    }

    let wet = settings.wet / partials.len().max(1) as f64;
    let rate_ratio = if settings.literal { 1.0 } else { REFERENCE_RATE / sample_rate };
    let energy = settings.dry.powi(2) + rate_ratio * wet * wet * energy(taps);
    let norm = energy.max(LEAST_ENERGY).sqrt();
    let gain = (rate_ratio * wet / norm) as f32;
    taps.iter_mut().for_each(|tap| *tap *= gain);
    // Every grain starts at zero, which leaves the first tap to the dry sound.
    taps[0] = (settings.dry / norm) as f32;
    Ok(())
}

fn energy(taps: &[f32]) -> f64 {
    // Separate sums let the additions overlap.
    let mut sums = [0.0f64; 8];
    for chunk in taps.chunks(sums.len()) {
        for (sum, &tap) in sums.iter_mut().zip(chunk) {
            *sum += f64::from(tap).powi(2);
        }
    }
    sums.iter().sum()
}

/// A sinusoid, a tile at a time. The phase at each tile's start turns in double precision, and a
/// table gives the turn within the tile, so single-precision errors never build up.
#[repr(align(64))]
struct Phasor {
    cosines: [f32; TILE],
    sines: [f32; TILE],
    start: Complex64,
    turn_per_tile: Complex64,
}

impl Phasor {
    /// The sinusoid is the real part of `start`, turning by `radians` a sample.
    #[inline(always)]
    fn new(start: Complex64, radians: f64) -> Self {
        let mut turns = [Complex64::ONE; TILE];
        let mut turn = Complex64::cis(radians);
        // Doubling the table each time keeps the chain of multiplications short.
        for known in (0..TILE.ilog2()).map(|power| 1 << power) {
            for index in 0..known {
                turns[known + index] = turns[index] * turn;
            }
            turn *= turn;
        }
        Self {
            cosines: turns.map(|turn| turn.re as f32),
            sines: turns.map(|turn| turn.im as f32),
            start,
            turn_per_tile: turn,
        }
    }

    /// One vector of the current tile, plus `offset`.
    #[inline(always)]
    fn lanes<S: Simd>(&self, simd: S, at: usize, offset: f32) -> S::f32s {
        let load = |table: &[f32; TILE]| S::f32s::from_slice(simd, &table[at..at + S::f32s::LEN]);
        let sine_part = load(&self.sines).mul_add(-self.start.im as f32, offset);
        load(&self.cosines).mul_add(self.start.re as f32, sine_part)
    }
}

#[simd]
fn add_grain<S: Simd>(simd: S, partial: &Partial, sample_rate: f64, taps: &mut [f32]) {
    let samples = partial.length * sample_rate;
    let mut carrier =
        Phasor::new(Complex64::new(0.0, -partial.amplitude), TAU * partial.frequency / sample_rate);
    let mut window = Phasor::new(Complex64::new(0.5, 0.0), PI / samples);

    let len = (samples.ceil() as usize).min(taps.len());
    let (tiles, rest) = taps[..len].as_chunks_mut::<TILE>();
    let mut last = [0.0; TILE];
    for tile in tiles.iter_mut().chain([&mut last]) {
        for (index, lanes) in tile.chunks_exact_mut(S::f32s::LEN).enumerate() {
            let at = index * S::f32s::LEN;
            let sum = S::f32s::from_slice(simd, lanes);
            carrier
                .lanes(simd, at, 0.0)
                .mul_add(window.lanes(simd, at, 0.5), sum)
                .store_slice(lanes);
        }
        carrier.start *= carrier.turn_per_tile;
        window.start *= window.turn_per_tile;
    }
    for (tap, sample) in rest.iter_mut().zip(last) {
        *tap += sample;
    }
}
