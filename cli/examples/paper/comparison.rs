//! A click and white noise, through each filter, at the same A-weighted level.

use anyhow::Result;
use chord_convolver_dsp::{Convolver, Format};

use crate::baselines::{comb, resonator_bank};
use crate::claims::lone_grain;
use crate::measure::{a_weighted_energy, decibels, half_power_points};
use crate::{RATE, paper_settings};

/// How closely the paper matches its sounds.
pub const MATCH_DB: f64 = 1.1;
const GRAIN: f64 = 0.12;
const FRAMES: usize = 3 * RATE as usize;
const NOISE_FRAMES: usize = 2 * RATE as usize;
const ONSET: usize = RATE as usize / 10;

pub struct Treatment {
    pub name: &'static str,
    pub click: Vec<f32>,
    pub noise: Vec<f32>,
}

/// The dry sounds, and then each filter's. A filter's gain is set on the click, so the level of
/// its noise is a check.
pub fn treatments() -> Result<Vec<Treatment>> {
    let (mut click, mut noise) = (vec![0.0; FRAMES], vec![0.0; FRAMES]);
    click[ONSET] = 0.5;
    let mut random = fastrand::Rng::with_seed(1);
    noise[ONSET..][..NOISE_FRAMES].fill_with(|| 0.2 * (random.f32() - 0.5));

    let settings = paper_settings(GRAIN);
    let [low, high] = half_power_points(&lone_grain(440.0, GRAIN), 440.0);
    let q = 440.0 / (high - low);
    let chord: Vec<f64> = settings.partials(RATE).iter().map(|partial| partial.frequency).collect();
    let tiling: Vec<f64> =
        (18..128).step_by(3).map(|note| 440.0 * (f64::from(note - 69) / 12.0).exp2()).collect();
    let mut convolver = Convolver::new(&settings.impulse_response(RATE), Format::new(RATE, 1))?;

    let treat = |name, filter: &mut dyn FnMut(&[f32]) -> Vec<f32>| {
        let sounds = [filter(&click), filter(&noise)];
        let gain = (a_weighted_energy(&click) / a_weighted_energy(&sounds[0])).sqrt() as f32;
        let [click, noise] = sounds.map(|sound| sound.iter().map(|sample| gain * sample).collect());
        Treatment { name, click, noise }
    };
    Ok(vec![
        treat("Dry", &mut <[f32]>::to_vec),
        treat("Comb", &mut |sound| comb(sound, 200.0, 0.85)),
        treat("Constant-Q bank", &mut |sound| resonator_bank(sound, &tiling, q)),
        treat("Chord resonators", &mut |sound| resonator_bank(sound, &chord, q)),
        treat("Convolver", &mut |sound| {
            let mut channels = [sound.to_vec()];
            convolver.reset();
            convolver.process(&mut channels);
            channels.concat()
        }),
    ])
}

/// The A-weighted levels of a treatment's click and noise over the dry ones, in dB.
fn levels(treatment: &Treatment, dry: &Treatment) -> [f64; 2] {
    [(&treatment.click, &dry.click), (&treatment.noise, &dry.noise)]
        .map(|(sound, dry)| decibels(a_weighted_energy(sound) / a_weighted_energy(dry)))
}

/// The widest gap in A-weighted level between two treatments of one source.
pub fn worst_mismatch(treatments: &[Treatment]) -> f64 {
    let levels: Vec<[f64; 2]> = treatments.iter().map(|it| levels(it, &treatments[0])).collect();
    let gaps =
        levels.iter().flat_map(|a| levels.iter().flat_map(move |b| [a[0] - b[0], a[1] - b[1]]));
    gaps.fold(0.0, f64::max)
}

/// The milliseconds in which a click's response gives up all but a thousandth of its energy.
fn ring_time(click: &[f32]) -> f64 {
    let mut left = 0.0;
    let threshold = crate::measure::energy(click) / 1000.0;
    let last = click.iter().rposition(|sample| {
        left += f64::from(*sample).powi(2);
        left > threshold
    });
    last.unwrap_or(0).saturating_sub(ONSET) as f64 / RATE * 1000.0
}

pub fn table(treatments: &[Treatment]) -> String {
    let mut table = "| Filter | Noise against the dry noise, A-weighted | Time to 99.9 % of the click's energy |\n|---|---|---|\n".to_string();
    for treatment in &treatments[1..] {
        let [_, noise] = levels(treatment, &treatments[0]);
        table += &format!(
            "| {} | {noise:+.2} dB | {:.0} ms |\n",
            treatment.name,
            ring_time(&treatment.click)
        );
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::power_spectrum;

    #[test]
    fn the_sounds_are_matched_and_each_filter_peaks_where_it_should() {
        let treatments = treatments().unwrap();
        assert!(worst_mismatch(&treatments) <= MATCH_DB);

        // 1318.5 Hz is E, which the chord has and the tiling lacks.
        for (index, peak, dip) in
            [(1, 1400.0, 1500.0), (2, 1244.5, 1318.5), (3, 1318.5, 1480.0), (4, 1318.5, 1480.0)]
        {
            let powers = power_spectrum(&treatments[index].click);
            let at = |hz: f64| powers[(hz * FRAMES as f64 / RATE).round() as usize];
            assert!(decibels(at(peak) / at(dip)) > 10.0, "{}", treatments[index].name);
        }
    }
}
