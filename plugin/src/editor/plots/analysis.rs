//! Measures the current response on a thread that lives as long as the editor.

use std::ops::Range;
use std::thread::{self, JoinHandle};

use chord_convolver_dsp::{Partial, Patch};
use crossbeam_channel::{Receiver, Sender, unbounded};
use realfft::RealFftPlanner;

pub const LOWEST_HZ: f32 = 20.0;
pub const HIGHEST_HZ: f32 = 20_000.0;
/// The points of the response's curve: ten to a semitone.
pub const COLUMNS: usize = 1200;
/// The points of the picture of the response over time.
const MOMENTS: usize = 400;

/// The frequency at a `position` from 0 to 1 along the logarithmic axis.
pub fn frequency_at(position: f32) -> f32 {
    LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ).powf(position)
}

pub fn position_of(frequency: f32) -> f32 {
    (frequency / LOWEST_HZ).ln() / (HIGHEST_HZ / LOWEST_HZ).ln()
}

/// The frequencies that one of so many `columns` covers.
pub fn column_span(column: usize, columns: usize) -> Range<f32> {
    frequency_at(column as f32 / columns as f32)..frequency_at((column + 1) as f32 / columns as f32)
}

/// The highest of the `powers` within `span`, so that no peak falls between two columns.
/// Where the bins are sparser than the columns it interpolates, and past the last it is `None`.
pub fn highest_power(powers: &[f32], bin_hz: f32, span: Range<f32>) -> Option<f32> {
    let (from, to) = (span.start / bin_hz, span.end / bin_hz);
    // Beside a notch it is the amplitude that runs straight, not the power.
    let at = |bin: f32| {
        let (below, above) = (powers.get(bin as usize)?, powers.get(bin as usize + 1)?);
        Some(egui::lerp(below.sqrt()..=above.sqrt(), bin.fract()).powi(2))
    };
    let inside = powers.get(from.ceil() as usize..to as usize + 1)?;
    Some(inside.iter().copied().fold(at(from)?.max(at(to)?), f32::max))
}

pub fn decibels(power: f32) -> f32 {
    10.0 * power.max(1e-14).log10()
}

#[derive(Default)]
pub struct Analysis {
    /// The gain in dB for each column, as far as half the sample rate.
    pub curve: Vec<f32>,
    pub partials: Vec<Partial>,
    /// The grains' lowest and highest sample in each slice of time, against their peak.
    pub outline: Vec<(f32, f32)>,
    pub seconds: f64,
    pub dry_share: f32,
}

impl Analysis {
    fn of(patch: &Patch, sample_rate: f64, planner: &mut RealFftPlanner<f32>) -> Self {
        let taps = patch.impulse_response(sample_rate);
        // Padding puts several bins on the narrowest peak, and about one in each of the lowest columns.
        let size = (4 * taps.len()).max(2 * sample_rate as usize).next_power_of_two();
        let fft = planner.plan_fft_forward(size);
        let (mut padded, mut bins) = (taps.clone(), fft.make_output_vec());
        padded.resize(size, 0.0);
        let done = fft.process(&mut padded, &mut bins);
        debug_assert!(done.is_ok());
        let powers: Vec<f32> = bins.iter().map(|bin| bin.norm_sqr()).collect();
        let bin_hz = sample_rate as f32 / size as f32;

        let grains = &taps[1..];
        let peak = grains.iter().fold(f32::MIN_POSITIVE, |peak, tap| peak.max(tap.abs()));
        let slices = grains.chunks(grains.len().div_ceil(MOMENTS));
        Self {
            curve: (0..COLUMNS)
                .map_while(|column| highest_power(&powers, bin_hz, column_span(column, COLUMNS)))
                .map(decibels)
                .collect(),
            partials: patch.response.partials(sample_rate),
            outline: slices
                .map(|slice| {
                    slice.iter().fold((1.0f32, -1.0f32), |(low, high), tap| {
                        (low.min(tap / peak), high.max(tap / peak))
                    })
                })
                .collect(),
            seconds: taps.len() as f64 / sample_rate,
            // The paper's response has unit energy, and its first tap is the dry sound.
            dry_share: patch.response.impulse_response(sample_rate)[0].powi(2),
        }
    }
}

/// A patch and a sample rate.
type Request = (Patch, f64);

pub struct Analyst {
    pub latest: Analysis,
    asked: Option<Request>,
    results: Receiver<Analysis>,
    worker: Option<(Sender<Request>, JoinHandle<()>)>,
}

impl Analyst {
    /// `wake` is called when a result is waiting.
    pub fn start(wake: impl Fn() + Send + 'static) -> Self {
        let (requests, inbox) = unbounded::<Request>();
        let (outbox, results) = unbounded();
        let thread = thread::Builder::new().name("chord-analysis".into()).spawn(move || {
            let mut planner = RealFftPlanner::new();
            while let Ok(request) = inbox.recv() {
                let (patch, sample_rate) = inbox.try_iter().last().unwrap_or(request);
                let _ = outbox.send(Analysis::of(&patch, sample_rate, &mut planner));
                wake();
            }
        });
        Self {
            latest: Analysis::default(),
            asked: None,
            results,
            worker: thread.ok().map(|thread| (requests, thread)),
        }
    }

    /// Asks for `patch` if it is new, and takes any result that has come.
    pub fn update(&mut self, patch: &Patch, sample_rate: f64) {
        let request = (*patch, sample_rate);
        if let Some((requests, _)) = self.worker.as_ref().filter(|_| self.asked != Some(request)) {
            self.asked = requests.send(request).ok().map(|()| request);
        }
        if let Some(analysis) = self.results.try_iter().last() {
            self.latest = analysis;
        }
    }
}

impl Drop for Analyst {
    fn drop(&mut self) {
        if let Some((requests, thread)) = self.worker.take() {
            drop(requests);
            let _ = thread.join();
        }
    }
}
