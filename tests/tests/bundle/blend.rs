//! Keep Tone, Keep Rhythm, Width and Mix.

use std::f64::consts::TAU;

use chord_convolver_tests::measures::{
    chord_share, decibels, distortion, loudness, median, smear, spread, tone_shift,
};
use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, DM7, FADE, assert_chords, noises, raw_host};
use chord_convolver_tests::signals::{click_db, crossfade, error_db, peak, tone, widen};
use chord_convolver_tests::sources::{coloured_noise, drums, footsteps, voice};
use chord_convolver_tests::{Event, Playback, Setup, in_both_formats, start};

const FIXED: [(&str, &str); 2] = [("Level", "Fixed"), ("Limiter", "Off")];
const MONO_TO_STEREO: Setup = Setup { channels: (1, 2), ..Setup::EXPORT };
const BLEND: [&str; 4] = ["Keep Tone", "Keep Rhythm", "Width", "Mix"];

/// The left and the right for a mono source.
fn play(settings: &[(&str, &str)], source: &[f32]) -> Vec<Vec<f32>> {
    let mut host = start(MONO_TO_STEREO, &[&FIXED, settings].concat());
    Playback::in_blocks(&[1024]).play(&mut host, &[source.to_vec()])
}

pub fn sources() -> [Vec<f32>; 5] {
    [
        drums(4),
        footsteps(4),
        voice(4),
        coloured_noise(-2.0, 4, 48_000.0),
        coloured_noise(0.5, 4, 48_000.0),
    ]
}

#[test]
fn by_default_the_chord_is_clear_and_the_tone_and_the_loudness_are_the_sources() {
    let sources = sources();
    let measure = |settings| {
        let outputs = sources.each_ref().map(|source| play(settings, source).remove(0));
        let pairs = || outputs.iter().zip(&sources);
        (
            median(outputs.iter().map(|output| chord_share(output, CMAJ7))),
            median(pairs().map(|(output, source)| tone_shift(output, source))),
            spread(pairs().map(|(output, source)| {
                loudness(output, 0..192_000) - loudness(source, 0..192_000)
            })),
        )
    };
    let (kept, tilted) = (measure(&[]), measure(&[("Keep Tone", "0")]));
    assert!(kept.0 >= 68.0 && kept.1 < 4.0 && kept.2 < 5.0, "{kept:.1?}");
    assert!(tilted.1 > 12.0 && tilted.2 > 10.0, "{tilted:.1?}");
}

#[test]
fn keep_rhythm_takes_out_the_smear_and_leaves_the_chord() {
    let sources = sources();
    let measure = |amount| {
        let settings = [("Grain", "400"), ("Wet", "0.3"), ("Keep Rhythm", amount)];
        let outputs = sources.each_ref().map(|source| play(&settings, source).remove(0));
        let smears = outputs.iter().zip(&sources).map(|(output, source)| smear(output, source));
        (median(smears), median(outputs.iter().map(|output| chord_share(output, CMAJ7))))
    };
    let (before, after) = (measure("0"), measure("100"));
    assert!(after.0 <= 0.6 * before.0 && after.1 >= 88.0, "from {before:.1?} to {after:.1?}");
}

#[test]
fn keep_rhythm_is_one_gain_of_at_most_12_db_that_ends_the_ring() {
    let mut input = vec![drums(2), footsteps(2)];
    input.iter_mut().for_each(|channel| channel[48_000..].fill(0.0));
    let play = |amount| {
        let settings = [("Grain", "1.5 s"), ("Dry", "0"), ("Low", "700"), ("Keep Rhythm", amount)];
        let mut host = start(Setup::EXPORT, &[&FIXED[..], &settings].concat());
        Playback::in_blocks(&[256]).play(&mut host, &input)
    };
    let (plain, kept) = (play("0"), play("100"));
    let audible =
        (0..96_000).filter(|&frame| plain.iter().all(|channel| channel[frame].abs() > 1e-5));
    let gains: Vec<[f32; 2]> =
        audible.map(|frame| [0, 1].map(|side| kept[side][frame] / plain[side][frame])).collect();
    assert!(gains.iter().all(|[left, right]| (left - right).abs() < 1e-4));
    let highest = gains.iter().map(|gain| gain[0]).fold(0.0, f32::max);
    assert!((3.9..=3.982).contains(&highest), "{highest}");
    assert!(peak(&kept[0][57_600..]) < 0.01 * peak(&plain[0][57_600..]));
}

#[test]
fn keep_rhythm_does_not_distort_a_steady_tone() {
    for hz in [55.0, 58.0, 65.0, 98.0, 131.0, 440.0, 755.0, 6000.0, 11_999.0] {
        let output = play(&[("Keep Rhythm", "100")], &tone(hz, 48_000.0, 96_000));
        let distortion = distortion(&output[0][48_000..], hz);
        assert!(distortion < -60.0, "{distortion:.0} dB at {hz} Hz");
    }
}

#[test]
fn keep_rhythm_is_a_constant_gain_on_any_waveform_from_40_hz_up() {
    type Wave = fn(f64) -> f64;
    let waves: [(&str, Wave); 4] = [
        ("sawtooth", |phase| phase - 0.5),
        ("square", |phase| (phase - 0.5).signum()),
        ("pulse", |phase| f64::from(phase < 0.02)),
        ("octave", |phase| (TAU * phase).sin() + (2.0 * TAU * phase + 1.0).sin()),
    ];
    in_both_formats(|| {
        for (hz, (name, wave)) in
            [40.0, 41.2, 49.0, 65.4].into_iter().flat_map(|hz| waves.map(|it| (hz, it)))
        {
            let sample = |frame| 0.1 * wave(hz * f64::from(frame) / 48_000.0 % 1.0) as f32;
            let input: Vec<f32> = (0..60_000).map(sample).collect();
            let [plain, kept] = ["0", "100"].map(|amount| {
                let settings = [("Grain", "400"), ("Wet", "0.3"), ("Keep Rhythm", amount)];
                widen(&play(&settings, &input)[0][36_000..])
            });
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let rest = 1.0 - dot(&plain, &kept).powi(2) / (dot(&plain, &plain) * dot(&kept, &kept));
            assert!(rest < 1e-4, "{:.0} dB on a {name} at {hz} Hz", decibels(rest));
        }
    });
}

#[test]
fn on_steady_noise_keep_rhythm_stays_near_release_0_2() {
    // Every 97th sample of the second second, for white and for pink noise.
    let released: [Vec<f32>; 2] =
        serde_json::from_str(include_str!("fixtures/keep-rhythm-of-0.2.0.json")).unwrap();
    for (slope, released) in [0.0, -1.0].into_iter().zip(released) {
        let settings = [("Grain", "400"), ("Wet", "0.3"), ("Keep Rhythm", "100")];
        let output = play(&settings, &coloured_noise(slope, 2, 48_000.0)).remove(0);
        let pairs = output[48_000..].iter().step_by(97).zip(&released);
        let error: f32 = pairs.map(|(now, then)| (now - then).powi(2)).sum();
        let error = decibels((error / released.iter().map(|then| then * then).sum::<f32>()).into());
        assert!(error < -30.0, "{error:.1} dB");
    }
}

#[test]
fn width_folds_down_to_the_sound_without_it_and_keeps_the_loudness() {
    let source = coloured_noise(-1.0, 2, 48_000.0);
    let energy =
        |signal: &[f32]| signal.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    for (dry, width) in [("0", "100"), ("0.6", "40")] {
        let [centred, wide] =
            ["0", width].map(|width| play(&[("Dry", dry), ("Width", width)], &source));
        assert_eq!(centred[0], centred[1]);
        let fold = |sign: f32| -> Vec<f32> {
            wide[0].iter().zip(&wide[1]).map(|(l, r)| l + sign * r).collect()
        };
        let factor = (energy(&fold(1.0)) / energy(&centred[0])).sqrt();
        let expected: Vec<f64> =
            centred[0].iter().map(|&sample| factor * f64::from(sample)).collect();
        assert!(error_db(&fold(1.0), &expected) < -80.0);
        assert!(decibels(energy(&fold(-1.0)) / energy(&fold(1.0))) > -18.0);
        assert!(
            wide.iter()
                .all(|side| (loudness(side, 0..96_000) - loudness(&centred[0], 0..96_000)).abs()
                    < 1.5)
        );
    }
}

#[test]
fn other_layouts_ignore_width() {
    for count in [1, 4, 6] {
        let input = noises(count, 12_000);
        let mut host =
            raw_host(Setup { channels: (count, count), ..Setup::LIVE }, &[("Width", "100")]);
        assert_chords(&input, &Playback::in_blocks(&[100]).play(&mut host, &input), CMAJ7, &[]);
    }
}

#[test]
fn mix_is_a_linear_blend_before_output() {
    let input = noises(2, 20_000);
    let mut host = raw_host(Setup::LIVE, &[("Mix", "30 %"), ("Output", "-20")]);
    let playback = Playback::in_blocks(&[512]).at(10_001, [host.typed("Mix", "0")]);
    let output = playback.play(&mut host, &input);
    let (wet, dry) = (Model::on(CMAJ7).sound(&input[1]), widen(&input[1]));
    let blend = |mix: f64| {
        wet.iter().zip(&dry).map(|(wet, dry)| 0.1 * (mix * wet + (1.0 - mix) * dry)).collect()
    };
    assert!(error_db(&output[1], &crossfade(blend(0.3), [(10_001, FADE, blend(0.0))])) < -100.0);
}

/// Each of the four jumps both ways and then sweeps, over a change of chord.
fn automate(max_block: usize, blocks: &[usize], input: &[f32]) -> Vec<Vec<f32>> {
    let mut host = start(Setup { max_block, ..MONO_TO_STEREO }, &[("Grain", "40")]);
    let mut playback = Playback::in_blocks(blocks).at(100_001, host.keys(DM7));
    for (start, name) in (24_000..).step_by(30_000).zip(BLEND) {
        let id = host.id(name);
        let jumps = [(0, 0.0), (3001, 1.0), (6002, 0.0)];
        let sweep = (0..=100).map(|step| (9000 + 150 * step, 0.008 * step as f64));
        for (frame, position) in jumps.into_iter().chain(sweep) {
            playback = playback.at(start + frame, [Event::Value(id, position)]);
        }
    }
    playback.play(&mut host, &[input.to_vec()])
}

#[test]
fn none_of_the_four_clicks() {
    let click =
        click_db(&automate(256, &[256], &tone(330.0, 48_000.0, 150_000))[1][20_000..], 48_000.0);
    assert!(click < -70.0, "{click:.1} dB");
}

#[test]
fn all_four_are_the_same_at_any_block_size() {
    let mut input = drums(5);
    input[150_000..200_001].fill(0.0);
    let reference = automate(1024, &[1024], &input);
    for (max_block, blocks) in [(37, &[37][..]), (256, &[256]), (4096, &[1, 500, 4096])] {
        let error = error_db(&automate(max_block, blocks, &input)[1], &reference[1]);
        assert!(error < -100.0, "{error:.1} dB in blocks of {blocks:?}");
    }
}

#[test]
fn with_all_four_on_there_is_no_latency_and_the_tail_covers_the_response() {
    let mut click = vec![vec![0.0; 80_000]; 2];
    click[0][100] = 0.5;
    let settings = [("Grain", "1.5 s"), ("Keep Rhythm", "50"), ("Width", "100")];
    let mut host = start(Setup::LIVE, &settings);
    let output = Playback::in_blocks(&[64]).play(&mut host, &click).remove(0);
    assert!(peak(&output[..100]) < 1e-6 && output[100].abs() > 0.02, "{}", output[100]);
    assert!(peak(&output[100 + host.tail()..]) < 1e-6 * peak(&output));
}
