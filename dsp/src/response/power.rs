//! The response's power over frequency, worked out from its partials.
//!
//! A transform of the taps fine enough to tell which octave a long grain lies in would take more
//! time and memory than the rest of a kernel. Each grain's spectrum has a closed form instead.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex64;

use super::{Partial, Scale, Settings};
use crate::InstructionSet;

pub(super) const CELLS_IN_AN_OCTAVE: usize = 24;
/// The octaves around 31 Hz to 16 kHz.
const OCTAVES: usize = 10;
pub(super) const MOST_CELLS: usize = OCTAVES * CELLS_IN_AN_OCTAVE;
/// The lower edge of the octave around 31.25 Hz.
const LOWEST_HZ: f64 = 22.097_087;
/// The points taken across a grain's peak, which is about one over its length wide.
const POINTS_IN_A_PEAK: f64 = 1.5;
/// Further from a partial than this, in radians over its length, only the grain's onset counts.
const NEAR: f64 = 20.0;

/// The frequency at a position counted in cells.
fn frequency_at(position: f64) -> f64 {
    LOWEST_HZ * (position / CELLS_IN_AN_OCTAVE as f64).exp2()
}

/// The inverse of [`frequency_at`].
pub(super) fn position_of(frequency: f64) -> f64 {
    CELLS_IN_AN_OCTAVE as f64 * (frequency / LOWEST_HZ).log2()
}

fn points_in(cell: &[f64], settings: &Settings) -> usize {
    (POINTS_IN_A_PEAK * (cell[1] - cell[0]) * settings.grain_length_at(cell[0])).ceil() as usize
}

/// Measures responses at one sample rate, without allocating.
pub(super) struct CellPowers {
    sample_rate: f64,
    instructions: InstructionSet,
    /// The cells' edges in Hz, as far as half the sample rate.
    edges: Vec<f64>,
    /// For each point, its frequency, the square of the sine of half its angle, and the response.
    hertz: Vec<f64>,
    sines: Vec<f32>,
    real: Vec<f32>,
    imaginary: Vec<f32>,
}

impl CellPowers {
    pub fn new(sample_rate: f64, instructions: InstructionSet) -> Self {
        let edges = (0..=MOST_CELLS).map(|edge| frequency_at(edge as f64));
        let edges: Vec<f64> = edges.filter(|&hz| hz <= sample_rate / 2.0).collect();
        let longest = Settings { grain: Settings::LONGEST_GRAIN, ..Settings::default() };
        let points = edges.windows(2).map(|cell| points_in(cell, &longest)).sum();
        let floats = || vec![0.0; points];
        Self {
            sample_rate,
            instructions,
            edges,
            hertz: vec![0.0; points],
            sines: floats(),
            real: floats(),
            imaginary: floats(),
        }
    }

    pub fn cells(&self) -> usize {
        self.edges.len().saturating_sub(1)
    }

    /// Writes the mean power gain in each cell.
    pub fn measure(
        &mut self,
        settings: &Settings,
        partials: &[Partial],
        scale: Scale,
        powers: &mut [f32],
    ) {
        let points = self.place_points(settings);
        self.real[..points].fill(scale.dry as f32);
        self.imaginary[..points].fill(0.0);
        for partial in partials {
            self.add_grain(partial, scale.grains * partial.amplitude, points);
        }
        let mut values = self.real.iter().zip(&self.imaginary).map(|(re, im)| re * re + im * im);
        for (power, cell) in powers.iter_mut().zip(self.edges.windows(2)) {
            let count = points_in(cell, settings);
            *power = values.by_ref().take(count).sum::<f32>() / count as f32;
        }
    }

    fn place_points(&mut self, settings: &Settings) -> usize {
        let mut points = 0;
        for cell in self.edges.windows(2) {
            let count = points_in(cell, settings);
            let step = (cell[1] - cell[0]) / count as f64;
            let turn = Complex64::cis(PI * step / self.sample_rate);
            let mut half_angle = Complex64::cis(PI * (cell[0] + step / 2.0) / self.sample_rate);
            for index in 0..count {
                self.hertz[points] = cell[0] + step * (index as f64 + 0.5);
                self.sines[points] = half_angle.im.powi(2) as f32;
                half_angle *= turn;
                points += 1;
            }
        }
        points
    }

    fn add_grain(&mut self, partial: &Partial, amplitude: f64, points: usize) {
        let (rate, reach) = (self.sample_rate, NEAR / (TAU * partial.length));
        let index_of = |hz: f64| self.hertz[..points].partition_point(|&point| point < hz);
        let near = index_of(partial.frequency - reach)..index_of(partial.frequency + reach);

        let angle = TAU * partial.frequency / rate;
        let (weight, pole) = (amplitude * angle.sin() / 4.0, (angle / 2.0).sin().powi(2));
        for far in [0..near.start, near.end..points] {
            let (real, sines) = (&mut self.real[far.clone()], &self.sines[far]);
            dispatch!(self.instructions.0, simd => add_onset(simd, real, sines, weight as f32, pole as f32));
        }
        for point in near {
            let window = |hz: f64| window_spectrum(TAU * hz * partial.length);
            let hz = self.hertz[point];
            let value = (window(hz - partial.frequency) - window(hz + partial.frequency))
                * Complex64::new(0.0, -amplitude * partial.length * rate / 2.0);
            self.real[point] += value.re as f32;
            self.imaginary[point] += value.im as f32;
        }
    }
}

/// Adds the spectrum of a sine that starts and never ends.
#[simd]
fn add_onset<S: Simd>(_: S, real: &mut [f32], sines: &[f32], weight: f32, pole: f32) {
    real.iter_mut().zip(sines).for_each(|(real, sine)| *real += weight / (pole - sine));
}

/// The spectrum of the falling half cosine of length 1, at `radians` over that length.
fn window_spectrum(radians: f64) -> Complex64 {
    if radians > NEAR {
        return Complex64::new(0.0, -1.0 / radians);
    }
    // The formula is 0 over 0 at three places, and smooth through them.
    let x = if (radians * (PI * PI - radians * radians)).abs() < 1e-5 {
        radians + 1e-4
    } else {
        radians
    };
    let ((sine, cosine), bend) = (x.sin_cos(), x / (PI * PI - x * x));
    Complex64::new(sine / x + sine * bend, (cosine - 1.0) / x + (cosine + 1.0) * bend) / 2.0
}
