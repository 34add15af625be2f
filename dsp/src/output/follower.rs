//! The slow gain that matches the output's loudness to the input's.

use std::ops::RangeInclusive;

use super::guard::Guard;
use super::meter::{Meter, Powers};
use crate::Format;
use crate::convolution::{Chunk, History, Plan};

/// The gain is worked out once a hop, counted from the reset, so block sizes do not affect it.
const HOP_SECONDS: f64 = 0.005;
/// The guard has to answer sooner, so it is asked this often in a hop.
const TICKS_IN_A_HOP: usize = 16;
/// The time over which the two powers are compared.
const MEMORY_SECONDS: f64 = 2.0;
/// The time that the gain takes to move most of the way to the powers' ratio.
const GLIDE_SECONDS: f64 = 0.25;
/// -18 to +12 dB.
const GAINS: RangeInclusive<f64> = 0.125_893..=3.981_07;
/// Input with a mean K-weighted power under about -70 LUFS is silence.
const SILENT_POWER: f64 = 1e-7;
/// Input past +18 dBFS is a fault, and would dominate the comparison for many seconds.
const OVERLOAD: f32 = 8.0;
/// Output this far under the input (60 dB) has been muted, and no gain should make up for that.
const MUTED_POWER_RATIO: f64 = 1e-6;

/// What has been heard since the reset.
#[derive(Clone, Copy)]
struct Learned {
    tick_sum: Powers,
    hop_sum: Powers,
    input_energy: f64,
    output_energy: f64,
    /// The gains at the start and the end of this hop.
    gains: (f64, f64),
    /// The guard's last three answers, the newest last.
    trims: [f32; 3],
    /// Nothing counts that ends before this frame, by when an overload has rung out.
    blind_until: usize,
}

impl Learned {
    const NOTHING: Self = Self {
        tick_sum: Powers::ZERO,
        hop_sum: Powers::ZERO,
        input_energy: 0.0,
        output_energy: 0.0,
        gains: (1.0, 1.0),
        trims: [1.0; 3],
        blind_until: 0,
    };

    fn finish_hop(&mut self, now: usize, hop: Hop) {
        let sum = std::mem::replace(&mut self.hop_sum, Powers::ZERO);
        let (input, output) = (f64::from(sum.input), f64::from(sum.output));
        let gain = self.gains.1;
        self.gains.0 = gain;
        if now < self.blind_until || output < MUTED_POWER_RATIO * input {
            return;
        }
        let is_audible = |energy: f64| energy > SILENT_POWER * hop.frames as f64;
        if is_audible(input) {
            self.input_energy = self.input_energy * hop.memory_decay + input;
            self.output_energy = self.output_energy * hop.memory_decay + output;
            let target =
                (self.input_energy / self.output_energy).sqrt().clamp(*GAINS.start(), *GAINS.end());
            self.gains.1 = gain * (target / gain).powf(hop.glide);
        } else if is_audible(output) {
            // A tail counts towards the loudness, but the gain waits for the input to return.
            self.output_energy += output;
        }
    }

    /// Writes the gains from `frame` on, as far as the end of its tick at most.
    fn write_gains(&self, frame: usize, hop: Hop, gains: &mut [f32]) {
        let slope = (self.gains.1 - self.gains.0) as f32 * hop.per_frame;
        for (into_hop, gain) in ((frame & (hop.frames - 1)) as i32..).zip(&mut *gains) {
            *gain = self.gains.0 as f32 + slope * into_hop as f32;
        }
        if self.trims != [1.0; 3] {
            // A quadratic spline has no corners, which would click.
            let [a, b, c] = self.trims;
            for (into_tick, gain) in ((frame & (hop.tick() - 1)) as i32..).zip(gains) {
                let t = into_tick as f32 * hop.per_frame * TICKS_IN_A_HOP as f32;
                *gain *= (a + b) / 2.0 + t * (b - a + t * ((a + c) / 2.0 - b));
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Hop {
    /// A power of two.
    frames: usize,
    per_frame: f32,
    memory_decay: f64,
    glide: f64,
}

impl Hop {
    fn tick(&self) -> usize {
        self.frames / TICKS_IN_A_HOP
    }
}

pub(super) struct Follower {
    format: Format,
    meter: Meter,
    hop: Hop,
    learned: Learned,
    guard: Guard,
}

impl Follower {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        let frames = format.frames(HOP_SECONDS).next_power_of_two().max(TICKS_IN_A_HOP);
        let decay = |seconds: f64| (-(frames as f64) / (seconds * format.sample_rate)).exp();
        let hop = Hop {
            frames,
            per_frame: 1.0 / frames as f32,
            // An exponential window as long on average as a plain one of the memory's length.
            memory_decay: decay(MEMORY_SECONDS / 2.0),
            glide: 1.0 - decay(GLIDE_SECONDS),
        };
        Self {
            format: *format,
            meter: Meter::new(plan, format),
            hop,
            learned: Learned::NOTHING,
            guard: Guard::new(format.sample_rate, hop.tick()),
        }
    }

    pub fn reset(&mut self) {
        self.meter.reset();
        self.guard.reset();
        self.learned = Learned::NOTHING;
    }

    /// Says that what comes before the follower is changing until `frame`.
    pub fn expect_change_until(&mut self, frame: usize) {
        self.guard.be_wary_from(frame);
    }

    /// Measures the newest input, which reached `peak`, and its `output` through a response of
    /// `len` taps. Writes a gain for each frame.
    pub fn gains(
        &mut self,
        history: &History,
        output: &Chunk,
        peak: f32,
        len: usize,
        gains: &mut [f32],
    ) {
        let Self { format, meter, hop, learned, guard } = self;
        let (start, powers) = (history.chunk().start, meter.measure(history, output));
        for (frames, ends_tick) in history.chunk_in_periods(hop.tick()) {
            let now = start + frames.end;
            learned.write_gains(start + frames.start, *hop, &mut gains[frames.clone()]);
            learned.tick_sum += Powers::sum(&powers[frames.clone()]);
            let mut input =
                (0..format.channels).flat_map(|channel| &history.input(channel)[frames.clone()]);
            if peak > OVERLOAD && input.any(|sample| sample.abs() > OVERLOAD) {
                learned.blind_until =
                    now.next_multiple_of(hop.frames) + len + Meter::settling_frames(format);
            }
            if !ends_tick {
                continue;
            }
            let sum = std::mem::replace(&mut learned.tick_sum, Powers::ZERO);
            learned.hop_sum += sum;
            // An overload passes as silence, which the guard sits out.
            let weight = if now < learned.blind_until { 0.0 } else { hop.per_frame };
            let mean = sum * (weight * TICKS_IN_A_HOP as f32);
            let trim = guard.trim(now, mean, len, learned.gains.1, *GAINS.start());
            learned.trims = [learned.trims[1], learned.trims[2], trim];
            if now & (hop.frames - 1) == 0 {
                learned.finish_hop(now, *hop);
            }
        }
    }
}
