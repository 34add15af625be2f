//! The synthesised sounds that the demo plays.

use std::f32::consts::TAU;

/// Two channels of a guitar that picks E and B, whatever the chord.
pub fn guitar(seconds: usize, rate: u32) -> Vec<Vec<f32>> {
    const NOTE_SECONDS: f32 = 0.25;
    const HERTZ: [f32; 8] = [82.41, 164.81, 123.47, 164.81, 82.41, 246.94, 164.81, 123.47];
    let sample = |frame: usize| {
        let notes = frame as f32 / rate as f32 / NOTE_SECONDS;
        let (hz, time) = (HERTZ[notes as usize % HERTZ.len()], notes.fract() * NOTE_SECONDS);
        let harmonic = |n: f32| (TAU * n * hz * time).sin() / n * (-time * (5.0 + n)).exp();
        let damper = ((NOTE_SECONDS - time) / 0.02).min(1.0);
        0.2 * damper * (1..=24u8).map(f32::from).map(harmonic).sum::<f32>()
    };
    vec![(0..seconds * rate as usize).map(sample).collect(); 2]
}

/// Two channels of a walk by a road, with rumble, wind and footsteps.
pub fn walk(seconds: usize, rate: u32) -> Vec<Vec<f32>> {
    (0..2).map(|channel| channel_of_walk(channel, seconds * rate as usize, rate as f32)).collect()
}

fn channel_of_walk(channel: u64, frames: usize, rate: f32) -> Vec<f32> {
    const STEP_SECONDS: f32 = 0.5;
    let mut random = fastrand::Rng::with_seed(channel);
    let mut white = move || 2.0 * random.f32() - 1.0;
    let low_pass = |state: &mut f32, input: f32, hz: f32| {
        *state += (input - *state) * (1.0 - (-TAU * hz / rate).exp());
        *state
    };
    let [mut road, mut wind, mut wind_floor, mut heel, mut gravel] = [0.0; 5];
    let sample = |frame: usize| {
        let time = frame as f32 / rate;
        let rumble = low_pass(&mut road, white(), 140.0) * (0.45 + 0.15 * (TAU * time / 7.0).sin());
        let gust = 0.6 + 0.4 * (TAU * time / 5.0 + channel as f32).sin() * (TAU * time / 1.7).cos();
        let rush = low_pass(&mut wind, white(), 500.0 + 2000.0 * gust);
        let rush = 0.16 * gust * (rush - low_pass(&mut wind_floor, rush, 300.0));
        let since_step = time % STEP_SECONDS;
        let is_near_foot = (time / STEP_SECONDS) as u64 % 2 == channel;
        let step = 1.6 * low_pass(&mut heel, white(), 220.0) * (-since_step / 0.025).exp()
            + 0.3 * low_pass(&mut gravel, white(), 4000.0) * (-since_step / 0.06).exp();
        let edges = (time / 0.2).min((frames - frame) as f32 / rate / 0.2).min(1.0);
        edges * (rumble + rush + step * if is_near_foot { 1.0 } else { 0.6 })
    };
    (0..frames).map(sample).collect()
}
