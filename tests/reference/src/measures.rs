//! Whether a chord lies in its source, in plain f64 arithmetic at 48 kHz unless a rate is given.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use realfft::num_complex::Complex64;

use crate::signals::{spectrum, widen};

const RATE: f64 = 48_000.0;
/// The frames of a momentary loudness: 400 ms.
pub const MOMENT: usize = 19_200;

/// A ratio of powers in dB.
pub fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// Each frame's power through the two filters that ITU-R BS.1770 gives for 48 kHz.
pub fn weighted_power(signal: &[impl Into<f64> + Copy]) -> Vec<f64> {
    const SHELF: [f64; 5] = [
        1.53512485958697,
        -2.69169618940638,
        1.19839281085285,
        -1.69065929318241,
        0.73248077421585,
    ];
    const HIGH_PASS: [f64; 5] = [1.0, -2.0, 1.0, -1.99004745483398, 0.99007225036621];
    let mut signal = widen(signal);
    for [b0, b1, b2, a1, a2] in [SHELF, HIGH_PASS] {
        let mut state = (0.0, 0.0);
        for sample in &mut signal {
            let output = b0 * *sample + state.0;
            state = (b1 * *sample - a1 * output + state.1, b2 * *sample - a2 * output);
            *sample = output;
        }
    }
    signal.iter().map(|sample| sample * sample).collect()
}

/// The loudness over `frames` in LU, from an arbitrary level.
pub fn loudness(signal: &[f32], frames: Range<usize>) -> f64 {
    decibels(weighted_power(signal)[frames.clone()].iter().sum::<f64>() / frames.len() as f64)
}

/// The highest [`loudness`] of any 400 ms within `frames`.
pub fn loudest_moment(signal: &[f32], frames: Range<usize>) -> f64 {
    let power = weighted_power(signal);
    let slices: Vec<f64> = power[frames].chunks(480).map(|slice| slice.iter().sum()).collect();
    let sums = slices.windows(MOMENT / 480).map(|moment| moment.iter().sum::<f64>());
    decibels(sums.fold(0.0, f64::max) / MOMENT as f64)
}

/// The octaves around 63 Hz to 8 kHz.
pub fn octaves() -> impl Iterator<Item = Range<f64>> {
    (0..8).map(|octave| 62.5 * 2f64.powi(octave)).map(|hz| hz / SQRT_2..hz * SQRT_2)
}

/// A signal's bins, finely spaced.
pub struct Spectrum {
    bins: Vec<Complex64>,
    bin_hz: f64,
}

impl Spectrum {
    /// The spectrum of a whole signal or response.
    pub fn of(signal: &[impl Into<f64> + Copy], rate: f64) -> Self {
        let size = signal.len().max(4 * rate as usize).next_power_of_two();
        Self { bins: spectrum(signal, size), bin_hz: rate / size as f64 }
    }

    fn within(&self, band: Range<f64>) -> impl Iterator<Item = (f64, Complex64)> {
        let bins =
            self.bins.iter().enumerate().map(|(bin, value)| (bin as f64 * self.bin_hz, *value));
        bins.skip((band.start / self.bin_hz).ceil() as usize)
            .take_while(move |(hz, _)| *hz < band.end)
    }

    /// The energy in a band.
    pub fn energy(&self, band: Range<f64>) -> f64 {
        self.within(band).map(|(_, value)| value.norm_sqr()).sum()
    }

    /// What this and another response give pink noise in a band, as the mean of their product.
    pub fn pink_product(&self, other: &Self, band: Range<f64>) -> f64 {
        let pairs = self.within(band.clone()).zip(other.within(band.clone()));
        let sum: f64 = pairs.map(|((hz, a), (_, b))| (a * b.conj()).re / hz).sum();
        sum / self.within(band).map(|(hz, _)| 1.0 / hz).sum::<f64>()
    }

    /// A response's gain for pink noise in a band, in dB.
    pub fn pink_gain(&self, band: Range<f64>) -> f64 {
        decibels(self.pink_product(self, band))
    }
}

/// The percent of each octave's energy within a quarter tone of the chord, over C3 to B7.
pub fn chord_share(signal: &[f32], chord: &[u8]) -> f64 {
    let spectrum = Spectrum::of(signal, RATE);
    let edge = |note: u8| 440.0 * ((f64::from(note) - 69.5) / 12.0).exp2();
    let share = |c: u8| {
        let on = chord.iter().map(|class| spectrum.energy(edge(c + class)..edge(c + class + 1)));
        on.sum::<f64>() / spectrum.energy(edge(c)..edge(c + 12))
    };
    100.0 * (4..9).map(|octave| share(12 * octave)).sum::<f64>() / 5.0
}

/// The dB between the most raised and the most lowered of the [`octaves`].
pub fn tone_shift(output: &[f32], source: &[f32]) -> f64 {
    let [output, source] = [output, source].map(|signal| Spectrum::of(signal, RATE));
    spread(octaves().map(|band| decibels(output.energy(band.clone()) / source.energy(band))))
}

/// The percent of the output's energy that would have to move, in slices of 20 ms, to give it the
/// source's envelope.
pub fn smear(output: &[f32], source: &[f32]) -> f64 {
    let [output, source] = [output, source].map(|signal| {
        let power = weighted_power(signal);
        let total: f64 = power.iter().sum();
        power.chunks(960).map(|slice| slice.iter().sum::<f64>() / total).collect::<Vec<_>>()
    });
    50.0 * output.iter().zip(source).map(|(output, source)| (output - source).abs()).sum::<f64>()
}

/// All that is not the sinusoid at `hz`, against it, in dB. The signal holds whole cycles.
pub fn distortion(signal: &[f32], hz: f64) -> f64 {
    let turn = |frame: usize| Complex64::cis(TAU * hz * frame as f64 / RATE);
    let frames = signal.iter().map(|&sample| f64::from(sample)).enumerate();
    let sum: Complex64 = frames.clone().map(|(frame, sample)| sample * turn(frame).conj()).sum();
    let amplitude = 2.0 * sum / signal.len() as f64;
    let rest: f64 =
        frames.map(|(frame, sample)| (sample - (amplitude * turn(frame)).re).powi(2)).sum();
    decibels(rest / (amplitude.norm_sqr() / 2.0 * signal.len() as f64))
}

/// The greatest value less the least.
pub fn spread(values: impl Iterator<Item = f64>) -> f64 {
    let (least, most) =
        values.fold((f64::MAX, f64::MIN), |(least, most), x| (least.min(x), most.max(x)));
    most - least
}

/// The middle value.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
