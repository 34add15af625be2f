//! Keep Rhythm: the gain that gives the output the input's envelope.

use super::meter::{Meter, Powers};
use crate::Format;
use crate::convolution::{Chunk, History, Plan};

/// +12 dB.
const GREATEST_GAIN: f32 = 3.98;
const SMOOTHING_SECONDS: f64 = 0.002;
const ATTACK_SECONDS: f64 = 0.0005;
const RELEASE_SECONDS: f64 = 0.01;
/// Peaks are kept by slices, which are counted from the reset, so block sizes do not affect them.
const SLICE_SECONDS: f64 = 0.005;
/// Any peak is held for the rest of its slice and this many more.
const HELD_SLICES: usize = 2;
/// A low note's peaks lie further apart than that, and the gain would ride its waveform. But a longer
/// hold would blur drums. So a level is also held if it was reached in every 25 ms of the last 160,
/// as a note's peaks are from 40 Hz up.
const CYCLE_SLICES: usize = 5;
const PAST_SLICES: usize = 32;
/// -120 dB. Both envelopes rest here, so the gain is 1 when a sound comes out of silence.
const FLOOR: f32 = 1e-12;

/// The share of the way that each of an envelope's values moves in a frame.
#[derive(Clone, Copy)]
struct Speeds {
    smoothing: f32,
    attack: f32,
    release: f32,
}

#[derive(Clone, Copy)]
struct Envelope {
    smoothed: f32,
    /// The highest smoothed power in this slice, and what is held from those before it.
    peak: f32,
    held: f32,
    level: f32,
}

impl Envelope {
    const AT_REST: Self = Self { smoothed: FLOOR, peak: FLOOR, held: FLOOR, level: FLOOR };

    #[inline(always)]
    fn follow(&mut self, power: f32, speeds: Speeds) -> f32 {
        let towards = |from: f32, to: f32, speed: f32| from * (1.0 - speed) + to * speed;
        // Unlike `max`, this is one instruction, and no value here is NaN.
        let higher = |a: f32, b: f32| if a > b { a } else { b };
        self.smoothed = towards(self.smoothed, higher(power, FLOOR), speeds.smoothing);
        self.peak = higher(self.peak, self.smoothed);
        let held = higher(self.peak, self.held);
        self.level = higher(
            towards(self.level, held, speeds.attack),
            towards(self.level, held, speeds.release),
        );
        self.level
    }

    #[inline(always)]
    fn start_slice(&mut self, past_peaks: &mut [f32; PAST_SLICES]) {
        past_peaks.copy_within(..PAST_SLICES - 1, 1);
        past_peaks[0] = std::mem::replace(&mut self.peak, FLOOR);
        let highest = |peaks: &[f32]| peaks.iter().copied().fold(FLOOR, f32::max);
        let recurring = past_peaks.windows(CYCLE_SLICES).map(highest).fold(f32::MAX, f32::min);
        self.held = highest(&past_peaks[..HELD_SLICES]).max(recurring);
    }
}

pub(super) struct Rhythm {
    meter: Meter,
    speeds: Speeds,
    slice: usize,
    input: Envelope,
    output: Envelope,
    /// The peak of each slice, from the newest back, for the input and then the output.
    past_peaks: [[f32; PAST_SLICES]; 2],
}

impl Rhythm {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        let speed = |seconds: f64| (1.0 - (-1.0 / (seconds * format.sample_rate)).exp()) as f32;
        Self {
            meter: Meter::new(plan, format),
            speeds: Speeds {
                smoothing: speed(SMOOTHING_SECONDS),
                attack: speed(ATTACK_SECONDS),
                release: speed(RELEASE_SECONDS),
            },
            slice: format.frames(SLICE_SECONDS),
            input: Envelope::AT_REST,
            output: Envelope::AT_REST,
            past_peaks: [[FLOOR; PAST_SLICES]; 2],
        }
    }

    pub fn reset(&mut self) {
        self.meter.reset();
        (self.input, self.output) = (Envelope::AT_REST, Envelope::AT_REST);
        self.past_peaks = [[FLOOR; PAST_SLICES]; 2];
    }

    /// Whether more silence would change nothing that can be heard.
    pub fn is_idle(&self) -> bool {
        self.input.level.max(self.output.level) < 2.0 * FLOOR
    }

    /// Measures the newest input and its `output`, and writes a gain for each frame.
    pub fn gains(&mut self, history: &History, output: &Chunk, gains: &mut [f32]) {
        let powers = self.meter.measure(history, output);
        let (mut input, mut output) = (self.input, self.output);
        for (frames, ends_slice) in history.chunk_in_periods(self.slice) {
            for (gain, frame) in gains[frames.clone()].iter_mut().zip(&powers[frames]) {
                let power = Powers::of(frame);
                *gain = input.follow(power.input, self.speeds)
                    / output.follow(power.output, self.speeds);
            }
            if ends_slice {
                input.start_slice(&mut self.past_peaks[0]);
                output.start_slice(&mut self.past_peaks[1]);
            }
        }
        (self.input, self.output) = (input, output);
        gains.iter_mut().for_each(|gain| *gain = gain.sqrt().min(GREATEST_GAIN));
    }
}
