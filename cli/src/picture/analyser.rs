//! Gathers a spectrogram from a stream of any length, in fixed memory.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::frequency_axis::FrequencyAxis;
use crate::audio::{Block, Layout};

const ROWS: usize = 384;
/// When the columns run out, neighbours are merged and new ones are twice as wide.
const MOST_COLUMNS: usize = 2048;

/// The sum of some spectra's power in each row.
#[derive(Clone)]
struct Column {
    powers: [f32; ROWS],
    spectra: u32,
}

/// Power over time and frequency. A full-scale sine reads about 0 dB.
pub struct Spectrogram {
    layout: Layout,
    columns: Vec<Column>,
    column_frames: u64,
    frames: u64,
}

impl Spectrogram {
    /// The length of the sound.
    pub fn seconds(&self) -> f64 {
        self.layout.seconds(self.frames)
    }

    /// The frequencies that it covers.
    pub fn axis(&self) -> FrequencyAxis {
        FrequencyAxis::new(self.layout.sample_rate.into())
    }

    /// The highest level in dB.
    pub fn loudest(&self) -> f32 {
        let powers =
            self.columns.iter().flat_map(|c| c.powers.map(|power| power / c.spectra as f32));
        10.0 * powers.fold(0.0, f32::max).log10()
    }

    /// The mean level in dB over shares of the two axes.
    pub(super) fn level(&self, times: Range<f64>, frequencies: Range<f64>) -> f32 {
        let cells = |shares: Range<f64>, scale: f64, count: usize| {
            let first = ((shares.start * scale).round() as usize).min(count - 1);
            first..((shares.end * scale).round() as usize).clamp(first + 1, count)
        };
        let rows = cells(frequencies, ROWS as f64, ROWS);
        let columns =
            cells(times, self.frames as f64 / self.column_frames as f64, self.columns.len());
        let (mut power, mut count) = (0.0, 0.0);
        for column in &self.columns[columns] {
            power += column.powers[rows.clone()].iter().sum::<f32>();
            count += column.spectra as f32 * rows.len() as f32;
        }
        10.0 * (power / count).log10()
    }

    /// The column that holds `frame`, which is never earlier than the last time.
    fn column_at(&mut self, frame: u64) -> &mut Column {
        if frame / self.column_frames >= MOST_COLUMNS as u64 {
            let merge = |[a, b]: &[Column; 2]| Column {
                powers: std::array::from_fn(|row| a.powers[row] + b.powers[row]),
                spectra: a.spectra + b.spectra,
            };
            self.columns = self.columns.as_chunks().0.iter().map(merge).collect();
            self.column_frames *= 2;
        }
        let index = (frame / self.column_frames) as usize;
        self.columns.resize(index + 1, Column { powers: [0.0; ROWS], spectra: 0 });
        &mut self.columns[index]
    }
}

/// Makes a [`Spectrogram`] of the mean power of all channels.
pub struct Analyser {
    spectrogram: Spectrogram,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// The bins, in fractions, where each row starts and the last one ends.
    edges: Vec<f32>,
    /// Each channel from the start of the next window.
    pending: Vec<Vec<f32>>,
    /// The frame at the middle of the next window.
    centre: u64,
    windowed: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
}

impl Analyser {
    /// An analyser whose window is about so many seconds long. Knowing the length saves work.
    pub fn new(layout: Layout, window_seconds: f64, expected_frames: Option<u64>) -> Self {
        let rate = f64::from(layout.sample_rate);
        let size = 1 << (window_seconds * rate).log2().round().max(6.0) as u32;
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let axis = FrequencyAxis::new(rate);
        let bin = |row| (axis.frequency(row as f64 / ROWS as f64) * size as f64 / rate) as f32;
        let hann = |n| (PI * n as f32 / size as f32).sin().powi(2) * 4.0 / size as f32;
        // No wider than a hop at first, in case the header overstates the length.
        let column_frames = (expected_frames.unwrap_or(0) / MOST_COLUMNS as u64 + 1)
            .next_power_of_two()
            .clamp(16, size as u64 / 2);
        Self {
            spectrogram: Spectrogram { layout, columns: Vec::new(), column_frames, frames: 0 },
            window: (0..size).map(hann).collect(),
            edges: (0..=ROWS).map(bin).collect(),
            pending: vec![vec![0.0; size / 2]; layout.channels],
            centre: 0,
            windowed: fft.make_input_vec(),
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            powers: vec![0.0; size / 2 + 1],
            fft,
        }
    }

    /// Takes in the next block.
    pub fn add(&mut self, block: &Block) {
        self.spectrogram.frames += block[0].len() as u64;
        self.pending.iter_mut().zip(block).for_each(|(pending, channel)| pending.extend(channel));
        self.analyse_pending();
    }

    /// Ends the stream.
    pub fn finish(mut self) -> Spectrogram {
        let silence = self.window.len() / 2;
        self.pending.iter_mut().for_each(|pending| pending.resize(pending.len() + silence, 0.0));
        self.analyse_pending();
        self.spectrogram
    }

    fn analyse_pending(&mut self) {
        let mut start = 0;
        while start + self.window.len() <= self.pending[0].len() {
            self.analyse_window(start);
            let hop = self.spectrogram.column_frames.min(self.window.len() as u64 / 2);
            // Staying on the hop's grid leaves no column without a window.
            let step = hop - self.centre % hop;
            self.centre += step;
            start += step as usize;
        }
        self.pending.iter_mut().for_each(|pending| drop(pending.drain(..start)));
    }

    fn analyse_window(&mut self, start: usize) {
        self.powers.fill(0.0);
        let share = 1.0 / self.pending.len() as f32;
        for channel in &self.pending {
            let samples = channel[start..].iter().zip(&self.window);
            for (out, (sample, weight)) in self.windowed.iter_mut().zip(samples) {
                *out = sample * weight;
            }
            self.fft
                .process_with_scratch(&mut self.windowed, &mut self.spectrum, &mut self.scratch)
                .expect("the buffers were made by this transform");
            let bins = self.powers.iter_mut().zip(&self.spectrum);
            bins.for_each(|(power, bin)| *power += share * bin.norm_sqr());
        }
        let column = self.spectrogram.column_at(self.centre);
        column.spectra += 1;
        for (power, edges) in column.powers.iter_mut().zip(self.edges.windows(2)) {
            *power += mean_between(&self.powers, edges[0], edges[1]);
        }
    }
}

/// The mean of the bins in a row, or for a row narrower than a bin, the value between two.
fn mean_between(powers: &[f32], low: f32, high: f32) -> f32 {
    if high - low >= 1.0 {
        let bins = &powers[low as usize + 1..=high as usize];
        return bins.iter().sum::<f32>() / bins.len() as f32;
    }
    let middle = (low + high) / 2.0;
    let below = (middle as usize).min(powers.len() - 2);
    let share = middle - below as f32;
    powers[below] * (1.0 - share) + powers[below + 1] * share
}
