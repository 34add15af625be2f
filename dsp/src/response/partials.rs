//! The frequency, length and amplitude of each grain.

use arrayvec::ArrayVec;

use super::{Compensation, Settings};

const MIDI_NOTES: usize = 128;
const A4: f64 = 69.0;

/// One grain: a sinusoid under a half cosine that falls from 1 to 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partial {
    /// The MIDI note number.
    pub note: u8,
    /// The frequency in Hz.
    pub frequency: f64,
    /// The length in seconds.
    pub length: f64,
    /// The amplitude after compensation and weighting, before Wet and normalisation.
    pub amplitude: f64,
}

impl Settings {
    /// The grains that make up the response, from the lowest up.
    pub fn partials(&self, sample_rate: f64) -> Vec<Partial> {
        lattice(&self.sanitised(), sample_rate).to_vec()
    }
}

/// The chord's partials in every octave.
pub(super) fn lattice(settings: &Settings, sample_rate: f64) -> ArrayVec<Partial, MIDI_NOTES> {
    let span = settings.low..=settings.high.min(0.95 * sample_rate / 2.0);
    let mut partials: ArrayVec<Partial, MIDI_NOTES> = (0..MIDI_NOTES as u8)
        .filter(|&note| settings.chord.contains(note))
        .map(|note| {
            let frequency = settings.tuning * ((f64::from(note) - A4) / 12.0).exp2();
            let length = settings.grain_length_at(frequency);
            Partial { note, frequency, length, amplitude: 1.0 }
        })
        .filter(|partial| span.contains(&partial.frequency))
        .collect();

    for index in 0..partials.len() {
        let shortening = settings.grain / partials[index].length;
        partials[index].amplitude = match settings.compensation {
            Compensation::Amplitude => 1.0,
            Compensation::Energy => shortening.sqrt(),
            Compensation::Integral => shortening,
            Compensation::CriticalBand => {
                (shortening / crowding(partials[index].frequency, &partials)).sqrt()
            }
        };
    }

    // Restoring the total energy keeps the meaning of Wet the same in every mode.
    let plain_energy: f64 = partials.iter().map(|partial| partial.length).sum();
    let energy: f64 =
        partials.iter().map(|partial| partial.amplitude.powi(2) * partial.length).sum();
    for partial in &mut partials {
        partial.amplitude *= (plain_energy / energy).sqrt() * loudness_weight(partial.frequency);
    }
    partials
}

/// How many partials share the auditory filter at `frequency`, the one on it included.
fn crowding(frequency: f64, partials: &[Partial]) -> f64 {
    /// Further out than this, the filter passes less than 1e-11.
    const SKIRT: f64 = 30.0;
    let bandwidth = 24.7 * (4.37 * frequency / 1000.0 + 1.0);
    partials
        .iter()
        .map(|other| 4.0 * (other.frequency - frequency).abs() / bandwidth)
        .filter(|&distance| distance < SKIRT)
        .map(|distance| (1.0 + distance) * (-distance).exp())
        .sum()
}

/// Inverse A-weighting, shelved and capped so that rumble does not dominate.
fn loudness_weight(frequency: f64) -> f64 {
    const SHELF_HZ: f64 = 150.0;
    const SIX_DB: f64 = 1.995_262_314_968_879_5;
    (a_weighting(1000.0) / a_weighting(frequency.max(SHELF_HZ))).min(SIX_DB)
}

/// The curve of IEC 61672 as an amplitude, up to a constant factor.
fn a_weighting(frequency: f64) -> f64 {
    let pole = |corner: f64| frequency * frequency + corner * corner;
    frequency.powi(4) / (pole(20.6) * (pole(107.7) * pole(737.9)).sqrt() * pole(12_194.0))
}
