use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Compensation, Engine, Format, Level, Patch, PitchClassSet};
use ebur128::{EbuR128, Mode};

use chord_convolver_reference::signals::{convolve, error_db, noise, peak};
use chord_convolver_reference::sources::coloured_noise;

fn loudness(signal: &[f32], rate: f64) -> f64 {
    let mut meter = EbuR128::new(1, rate as u32, Mode::I).unwrap();
    meter.add_frames_f32(signal).unwrap();
    meter.loudness_global().unwrap()
}

fn play(patch: &Patch, input: &[f32]) -> Vec<f32> {
    let mut sound = [input.to_vec()];
    Engine::new(Format::new(48_000.0, 1)).unwrap().process(patch, &mut sound);
    let [output] = sound;
    output
}

fn without_follower() -> Patch {
    let mut patch = Patch::default();
    patch.level = Level::Fixed;
    patch
}

#[test]
fn fixed_keeps_the_loudness_of_pink_noise() {
    let mut random = fastrand::Rng::with_seed(1);
    for rate in [44_100.0, 96_000.0] {
        let pink = coloured_noise(-1.0, 8, rate);
        // Two periods, of which the second has the whole response behind it.
        let input = pink.repeat(2);
        for _ in 0..12 {
            let mut patch = without_follower();
            patch.keep_tone = [0.0, 0.5, 1.0][random.usize(..3)];
            let settings = &mut patch.response;
            settings.chord = PitchClassSet::from_bits(random.u16(1..4096));
            (settings.grain, settings.wet, settings.dry) =
                (0.01 * 150f64.powf(random.f64()), random.f64(), random.f64().powi(2));
            (settings.low, settings.high) =
                [(20.0, 200.0), (20.0, 20_000.0), (2000.0, 20_000.0)][random.usize(..3)];
            settings.compensation = Compensation::OPTIONS[random.usize(..4)].0;
            let output = convolve(&input, &patch.impulse_response(rate));
            let output: Vec<f32> =
                output[pink.len()..].iter().map(|&sample| sample as f32).collect();
            let change = loudness(&output, rate) - loudness(&pink, rate);
            assert!(change.abs() < 0.5, "{change:.2} LU at {rate} Hz with {patch:?}");
        }
    }
}

#[test]
fn follow_matches_sound_that_fixed_does_not() {
    for slope in [-2.0, 0.0] {
        let input = coloured_noise(slope, 10, 48_000.0);
        let change = |patch: &Patch| {
            loudness(&play(patch, &input)[96_000..], 48_000.0) - loudness(&input, 48_000.0)
        };
        assert!(change(&without_follower()).abs() > 2.0);
        assert!(change(&Patch::default()).abs() < 0.3);
    }
}

#[test]
fn follow_holds_still_through_a_tail_and_a_pause() {
    let mut input = coloured_noise(-2.0, 10, 48_000.0);
    input[192_000..400_000].fill(0.0);
    let (mut follow, mut fixed) = (Patch::default(), without_follower());
    (follow.response.grain, fixed.response.grain) = (1.5, 1.5);
    let (follow, fixed) = (play(&follow, &input), play(&fixed, &input));
    let gain = |at: usize| {
        let energy =
            |signal: &[f32]| signal[at..at + 100].iter().map(|sample| sample * sample).sum::<f32>();
        (energy(&follow) / energy(&fixed)).sqrt()
    };
    assert!((gain(196_000) - 1.0).abs() > 0.1);
    for at in [220_000, 250_000, 400_000] {
        assert!((gain(at) / gain(196_000) - 1.0).abs() < 1e-4, "at {at}");
    }
}

#[test]
fn the_limiter_holds_the_ceiling_and_spares_quiet_sound() {
    let (mut on, mut off) = (without_follower(), without_follower());
    off.limiter = false;
    let input = noise(1, 48_000);
    let scale = 0.89 / peak(&play(&off, &input)) as f32;
    let quiet: Vec<f32> = input.iter().map(|sample| sample * scale).collect();
    assert_eq!(play(&on, &quiet), play(&off, &quiet));

    on.output = 12.0;
    for gain in [1.0, 30.0, 1e9] {
        let loud: Vec<f32> = quiet.iter().map(|sample| sample * gain).collect();
        let mut stereo = [loud.clone(), loud.iter().map(|sample| sample / 4.0).collect()];
        Engine::new(Format::new(48_000.0, 2)).unwrap().process(&on, &mut stereo);
        assert!((0.9..=1.0).contains(&peak(&stereo[0])));
        let linked =
            stereo[0].iter().zip(&stereo[1]).all(|(left, right)| (left - 4.0 * right).abs() < 1e-5);
        assert!(linked || gain > 1e6, "the image moves");
    }
}

#[test]
fn follow_does_not_wind_up_while_the_sound_is_muted() {
    let input = coloured_noise(-1.0, 6, 48_000.0);
    let (mut muted, mut sound) = (Patch::default(), [input.clone()]);
    (muted.response.wet, muted.response.dry) = (0.0, 0.0);
    let mut engine = Engine::new(Format::new(48_000.0, 1)).unwrap();
    engine.set_offline(true);
    engine.process_frames(&muted, &mut sound, 0..240_000);
    engine.process_frames(&Patch::default(), &mut sound, 240_000..input.len());
    let change = loudness(&sound[0][240_000..], 48_000.0) - loudness(&input[240_000..], 48_000.0);
    assert!(change.abs() < 1.0, "{change:.1} LU");
}

#[test]
fn follow_is_the_same_at_any_block_size_through_pauses_and_an_overload() {
    let mut input = coloured_noise(-2.0, 5, 48_000.0);
    input.chunks_mut(10_007).skip(1).step_by(2).for_each(|pause| pause.fill(0.0));
    input[21_111] = 20.0;
    let mut patch = Patch::default();
    (patch.response.grain, patch.limiter) = (0.01, false);
    let mut engine = Engine::new(Format::new(48_000.0, 1)).unwrap();
    let mut output = input.clone();
    output.chunks_mut(37).for_each(|block| engine.process(&patch, &mut [block]));
    let error = error_db(&output[30_000..], &play(&patch, &input)[30_000..]);
    assert!(error < -100.0, "{error:.0} dB");
}

#[test]
fn output_keeps_up_with_automation_on_every_frame() {
    let mut patch = without_follower();
    patch.response.chord = PitchClassSet::EMPTY;
    let mut engine = Engine::new(Format::new(48_000.0, 1)).unwrap();
    let mut sound = [vec![0.5; 24_000]];
    for frame in 0..24_000 {
        patch.output = -(frame as f64) / 1000.0;
        engine.process_frames(&patch, &mut sound, frame..frame + 1);
    }
    // The lane falls 24 dB, 1 dB in each 21 ms.
    let reached = 20.0 * (sound[0][23_999] / 0.5).log10();
    assert!((-24.0..-22.5).contains(&reached), "{reached:.1} dB");
}
