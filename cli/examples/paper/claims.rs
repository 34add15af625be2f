//! Each figure that the paper states, measured on this implementation.

use std::f64::consts::{PI, TAU};

use chord_convolver_dsp::{Compensation, Partial, PitchClassSet, Settings};

use crate::measure::{a_weighting, decibels, energy, half_power_points};
use crate::{RATE, paper_settings};

const PIVOT_HZ: f64 = 440.0;

/// The library's response when Low and High leave one partial, whose amplitude is made 1.
pub fn lone_grain(frequency: f64, grain: f64) -> Vec<f32> {
    let mut settings = paper_settings(grain).with_chord(PitchClassSet::ALL);
    (settings.low, settings.high, settings.dry) = (frequency * 0.99, frequency * 1.01, 1.0);
    let mut taps = settings.impulse_response(RATE);
    // A grain starts at 0, so the first tap is the Dirac, and shows how the response was scaled.
    let scale = std::mem::take(&mut taps[0]) * settings.partials(RATE)[0].amplitude as f32;
    taps.iter().map(|tap| tap / scale).collect()
}

/// The frequency and the energy of each grain, from the lowest up.
fn grain_energies(grain: f64, compensation: Compensation) -> Vec<(f64, f64)> {
    let mut settings = paper_settings(grain);
    settings.compensation = compensation;
    let measure = |partial: &Partial| {
        (
            partial.frequency,
            partial.amplitude.powi(2) * energy(&lone_grain(partial.frequency, grain)),
        )
    };
    settings.partials(RATE).iter().map(measure).collect()
}

/// The -3 dB width of a 30 ms grain, in Hz and in semitones.
fn width(frequency: f64) -> (f64, f64) {
    let mut grain = lone_grain(frequency, 0.03);
    grain.truncate((0.03 * RATE * PIVOT_HZ / frequency) as usize + 1);
    let [low, high] = half_power_points(&grain, frequency);
    (high - low, 12.0 * (high / low).log2())
}

fn least_and_greatest(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let unbounded = (f64::INFINITY, f64::NEG_INFINITY);
    values.into_iter().fold(unbounded, |(least, most), value| (least.min(value), most.max(value)))
}

/// How far the grains' energies stray from the paper's shelved and capped weighting, in dB.
fn weighting_spread(grain: f64) -> f64 {
    let weight = |frequency: f64| (-decibels(a_weighting(frequency.max(150.0)))).min(6.0);
    let energies = grain_energies(grain, Compensation::Energy);
    let (least, most) =
        least_and_greatest(energies.iter().map(|(hz, energy)| decibels(*energy) - weight(*hz)));
    most - least
}

fn widest_in_erbs() -> f64 {
    let erb = |frequency: f64| 24.7 * (4.37 * frequency / 1000.0 + 1.0);
    let partials = paper_settings(0.05).partials(RATE);
    least_and_greatest(partials.iter().map(|partial| 1.0 / partial.length / erb(partial.frequency)))
        .1
}

/// Each 50 ms grain's frequency, and the dB that its energy gains from one mode to another.
fn gains(from: Compensation, to: Compensation) -> Vec<(f64, f64)> {
    let pairs = grain_energies(0.05, from).into_iter().zip(grain_energies(0.05, to));
    pairs.map(|((frequency, from), (_, to))| (frequency, decibels(to / from))).collect()
}

/// How far Critical band lowers the two lowest octaves: against the least crowded partial, and
/// outright, once the total energy is restored.
fn critical_band_cuts() -> [(f64, f64); 2] {
    let gains = gains(Compensation::Energy, Compensation::CriticalBand);
    let least_crowded = least_and_greatest(gains.iter().map(|(_, gain)| *gain)).1;
    let lowest = gains.iter().filter(|(frequency, _)| *frequency < 80.0);
    [least_crowded, 0.0].map(|base| least_and_greatest(lowest.clone().map(|(_, gain)| base - gain)))
}

/// How much more the top octave gains, on average, than the bass.
fn tilt(from: Compensation, to: Compensation) -> f64 {
    let gains = gains(from, to);
    let top = gains[gains.len() - 1].0;
    let mean = |frequencies: std::ops::Range<f64>| {
        let within: Vec<f64> =
            gains.iter().filter(|it| frequencies.contains(&it.0)).map(|it| it.1).collect();
        within.iter().sum::<f64>() / within.len() as f64
    };
    mean(0.501 * top..RATE) - mean(0.0..PIVOT_HZ)
}

/// The percentage of each period's energy that comes more than 25 ms after a 3 Hz train's impulse.
fn late_percent(response: &[f32]) -> f64 {
    let mut period = vec![0.0; RATE as usize / 3];
    for stretch in response.chunks(period.len()) {
        period.iter_mut().zip(stretch).for_each(|(sum, tap)| *sum += tap);
    }
    100.0 * energy(&period[(0.025 * RATE) as usize..]) / energy(&period)
}

/// A design that the paper rejects: the same partials with the same energies, but other lengths
/// and another window.
fn variant(
    settings: &Settings,
    length: impl Fn(&Partial) -> f64,
    window: fn(f64) -> f64,
) -> Vec<f32> {
    let mut taps = Vec::new();
    for partial in settings.partials(RATE) {
        let length = length(&partial);
        let amplitude = partial.amplitude * (partial.length / length).sqrt();
        let frames = (length * RATE).ceil() as usize;
        taps.resize(taps.len().max(frames), 0.0);
        for (n, tap) in taps[..frames].iter_mut().enumerate() {
            let t = n as f64 / RATE;
            *tap += (amplitude * window(t / length) * (TAU * partial.frequency * t).sin()) as f32;
        }
    }
    taps
}

/// [`late_percent`] as built, with no cap below the pivot, with no shortening above it, and under
/// a symmetric window.
fn late_percents() -> [f64; 4] {
    let settings = paper_settings(0.05);
    let causal = |x: f64| 0.5 + 0.5 * (PI * x).cos();
    [
        settings.impulse_response(RATE),
        variant(&settings, |partial| settings.grain * PIVOT_HZ / partial.frequency, causal),
        variant(&settings, |_| settings.grain, causal),
        variant(&settings, |partial| partial.length, |x| 0.5 - 0.5 * (TAU * x).cos()),
    ]
    .map(|response| late_percent(&response))
}

pub fn table() -> String {
    use Compensation::{Amplitude, Energy, Integral};
    let (narrowest, widest) =
        least_and_greatest([440.0, 880.0, 1760.0, 3520.0, 7040.0].map(|hz| width(hz).1));
    let [(low_hz, at_220), (_, at_55)] = [220.0, 55.0].map(width);
    let [crowding, outright] =
        critical_band_cuts().map(|(least, most)| format!("{least:.1} to {most:.1} dB"));
    let [built, uncapped, unshortened, symmetric] = late_percents();
    let rows = [
        (
            "-3 dB width of a 30 ms grain, on each A from 440 Hz up",
            "1.68 semitones",
            format!("{narrowest:.3} to {widest:.3} semitones"),
        ),
        ("The same below the pivot, in Hz", "43 Hz", format!("{low_hz:.1} Hz")),
        ("The same at 220 Hz", "3.4 semitones", format!("{at_220:.2} semitones")),
        ("The same at 55 Hz", "14.6 semitones", format!("{at_55:.1} semitones")),
        (
            "Spread of the grains' energies about the weighting curve, 50 ms",
            "0.02 dB",
            format!("{:.3} dB", weighting_spread(0.05)),
        ),
        ("The same, 30 ms", "0.02 dB", format!("{:.2} dB", weighting_spread(0.03))),
        ("Widest 50 ms grain, as 1/T(f) over the ERB", "0.74", format!("{:.2}", widest_in_erbs())),
        (
            "Critical band's cut below 80 Hz, against the least crowded partial",
            "4 to 6 dB",
            crowding,
        ),
        ("The same, against the Energy mode", "4 to 6 dB", outright),
        (
            "Tilt of Integral against Energy, bass to top octave",
            "about 8 dB",
            format!("{:.1} dB", tilt(Energy, Integral)),
        ),
        (
            "Tilt of Integral against Amplitude",
            "about 17 dB",
            format!("{:.1} dB", tilt(Amplitude, Integral)),
        ),
        (
            "Energy later than 25 ms, for 50 ms grains on a 3 Hz impulse train",
            "under 3 %",
            format!("{built:.1} %"),
        ),
        ("The same under a symmetric window", "a third or more", format!("{symmetric:.0} %")),
        (
            "The same uncapped: grains go on lengthening below 440 Hz",
            "a third or more",
            format!("{uncapped:.0} %"),
        ),
        (
            "The same uncapped: every grain lasts 50 ms",
            "a third or more",
            format!("{unshortened:.1} %"),
        ),
    ];
    let rows = rows.map(|(claim, paper, measured)| format!("| {claim} | {paper} | {measured} |\n"));
    format!("| Claim | Paper | Measured |\n|---|---|---|\n{}", rows.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_claims_that_the_manual_calls_confirmed_still_hold() {
        assert!((width(880.0).1 - 1.68).abs() < 0.01);
        assert!((width(220.0).0 - 43.0).abs() < 0.5);
        assert!(weighting_spread(0.05) < 0.02);
        assert!((widest_in_erbs() - 0.74).abs() < 0.005);
        let [built, uncapped, _, symmetric] = late_percents();
        assert!(built < 3.0 && uncapped > 33.4 && symmetric > 33.4);
    }
}
