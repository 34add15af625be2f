//! What users report of other convolvers and plugins.

use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, assert_chords, assert_settled, noises, raw_host};
use chord_convolver_tests::signals::{error_db, peak};
use chord_convolver_tests::{Host, Playback, Setup, in_both_formats, load, start};

#[test]
fn blocks_may_vary_be_empty_or_exceed_what_was_announced() {
    in_both_formats(|| {
        let input = noises(2, 60_000);
        let blocks = [0, 1, 255, 256, 0, 0, 256, 9000, 17, 512];
        for playback in [Playback::in_blocks(&blocks), Playback::in_blocks(&blocks).in_place()] {
            let mut host = raw_host(Setup { max_block: 256, ..Setup::LIVE }, &[("Grain", "500")]);
            assert_settled(
                &input,
                &playback.play(&mut host, &input),
                &Model { grain: 0.5, ..Model::on(CMAJ7) },
                0,
            );
        }
    });
}

#[test]
fn reactivating_at_another_rate_keeps_the_pitch_and_the_level() {
    let input = noises(2, 40_000);
    let mut host = raw_host(Setup::LIVE, &[]);
    for rate in [44_100.0, 192_000.0, 1_234_567.8, 1234.5678, 8000.0, 48_000.0] {
        host.activate(Setup { rate, ..Setup::LIVE }).unwrap();
        assert_settled(
            &input,
            &Playback::in_blocks(&[512]).play(&mut host, &input),
            &Model { rate, ..Model::on(CMAJ7) },
            0,
        );
    }
}

#[test]
fn a_rate_that_cannot_be_processed_passes_the_sound_through() {
    let input = noises(1, 3000);
    for rate in [100.0, 1e7] {
        let mut host = start(Setup { rate, channels: (1, 2), ..Setup::LIVE }, &[]);
        assert_eq!(
            Playback::in_blocks(&[512]).play(&mut host, &input),
            [&input[..], &input].concat()
        );
    }
}

#[test]
fn the_sound_is_right_a_second_after_bad_input_has_passed() {
    const FAULT: std::ops::Range<usize> = 200_000..200_010;
    let input = noises(2, 360_000);
    for (grain, frames) in [("120 ms", 5760), ("1.5 s", 72_000)] {
        // The follower missed what came during the fault, so its gain is near the clean run's, not equal.
        for (level, tolerance_db) in [("Raw", -100.0), ("Follow", -30.0)] {
            let play = |input| {
                Playback::in_blocks(&[480])
                    .play(&mut start(Setup::LIVE, &[("Grain", grain), ("Level", level)]), input)
            };
            let clean = play(&input);
            let spoilt =
                [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e20, 1000.0].map(|bad| {
                    let mut input = input.clone();
                    input[0][FAULT].fill(bad);
                    input
                });
            for input in &spoilt {
                for (output, clean) in play(input).iter().zip(&clean) {
                    assert!(peak(output) <= 1.0);
                    let healed = FAULT.end + frames + 48_000;
                    let error = error_db(&output[healed..], &clean[healed..]);
                    assert!(
                        error < tolerance_db,
                        "{error:.1} dB after {} with {grain} and {level}",
                        input[0][FAULT.start]
                    );
                }
            }
        }
    }
}

#[test]
fn bad_input_stays_finite_without_the_limiter_and_through_bypass() {
    let bad = [f32::NAN, f32::MAX, f32::INFINITY, f32::MAX, f32::MIN, 1e-40];
    let input = vec![bad.repeat(5000); 2];
    let mut host = raw_host(Setup::LIVE, &[("Output", "12"), ("Grain", "1.5 s")]);
    let playback = Playback::in_blocks(&[64])
        .at(10_000, [host.typed("Bypass", "On")])
        .at(20_000, [host.typed("Bypass", "Off")]);
    assert!(peak(&playback.play(&mut host, &input)[0]).is_finite());
}

#[test]
fn a_reset_leaves_nothing_of_the_old_sound() {
    in_both_formats(|| {
        let input = noises(2, 100_000);
        let settings = [("Grain", "1.5 s"), ("Output", "12"), ("Fade", "5 s")];
        let play = |host: &mut Host| Playback::in_blocks(&[100]).play(host, &input);
        let mut host = start(Setup::LIVE, &settings);
        let fresh = play(&mut host);
        // Leave a tail, a fade, the follower and the limiter all under way.
        let loud: Vec<Vec<f32>> = input
            .iter()
            .map(|channel| channel.iter().map(|sample| 30.0 * sample).collect())
            .collect();
        Playback::in_blocks(&[100]).at(90_000, host.keys(&[1])).play(&mut host, &loud);
        let keys = host.keys(CMAJ7);
        host.flush(&keys);
        host.reset();
        assert!(play(&mut host) == fresh);
    });
}

#[test]
fn no_old_tail_follows_bypass() {
    let mut input = noises(2, 40_000);
    input.iter_mut().for_each(|channel| channel[10_000..].fill(0.0));
    let mut host = start(Setup::LIVE, &[]);
    let playback = Playback::in_blocks(&[256])
        .at(10_000, [host.typed("Bypass", "On")])
        .at(20_000, [host.typed("Bypass", "Off")]);
    assert_eq!(peak(&playback.play(&mut host, &input)[0][11_000..]), 0.0);
}

#[test]
fn the_tail_is_right_before_the_first_block_and_after_a_restart() {
    in_both_formats(|| {
        let mut host = load();
        for rate in [48_000.0, 96_000.0, 44_100.0] {
            host.activate(Setup { rate, ..Setup::LIVE }).unwrap();
            assert_eq!(host.tail(), (1.5 * rate) as usize);
            host.process(None, &mut noises(2, 64), 0..64, &[], None);
            assert_eq!(host.tail(), (1.5 * rate) as usize);
        }
    });
}

#[test]
fn the_reported_tail_covers_the_longest_grain_and_all_of_it_sounds() {
    let mut click = vec![vec![0.0; 80_000]; 2];
    click.iter_mut().for_each(|channel| channel[0] = 1.0);
    let mut host = raw_host(Setup::EXPORT, &[("Grain", "1.5 s")]);
    let output = Playback::in_blocks(&[1024]).play(&mut host, &click);
    let expected = Model { grain: 1.5, ..Model::on(CMAJ7) }.response();
    assert!(error_db(&output[0][68_000..72_000], &expected[68_000..]) < -40.0);
    host.set(&[("Grain", "10 ms")]);
    Playback::in_blocks(&[1024]).play(&mut host, &click);
    assert!(host.tail() >= expected.len());
}

#[test]
fn every_layout_gives_each_channel_the_same_response() {
    in_both_formats(|| {
        for count in [1, 2, 4, 6, 8] {
            let input = noises(count, 12_000);
            let mut host = raw_host(Setup { channels: (count, count), ..Setup::LIVE }, &[]);
            assert_chords(
                &input,
                &Playback::in_blocks(&[100]).in_place().play(&mut host, &input),
                CMAJ7,
                &[],
            );
        }
        let mono = noises(1, 12_000);
        let mut host = raw_host(Setup { channels: (1, 2), ..Setup::LIVE }, &[]);
        assert_chords(
            &[&mono[..], &mono].concat(),
            &Playback::in_blocks(&[100]).play(&mut host, &mono),
            CMAJ7,
            &[],
        );
    });
}

#[test]
fn one_gain_for_all_channels_keeps_the_image() {
    let source = noises(1, 60_000).remove(0);
    let scaled = |signal: &[f32], channel: i32| -> Vec<f32> {
        signal.iter().map(|sample| sample * 0.5f32.powi(channel)).collect()
    };
    let input: Vec<Vec<f32>> = (-4..2).map(|channel| scaled(&source, channel)).collect();
    let mut host = start(Setup { channels: (6, 6), ..Setup::LIVE }, &[("Output", "12")]);
    let output = Playback::in_blocks(&[256]).play(&mut host, &input);
    for (channel, sound) in (0..).zip(&output) {
        assert!(error_db(sound, &scaled(&output[0], channel)) < -100.0);
    }
}
