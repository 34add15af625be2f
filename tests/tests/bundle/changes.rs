use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, DM7, G7, assert_chords, noises, raw_host};
use chord_convolver_tests::signals::{click_db, crossfade, error_db, tone};
use chord_convolver_tests::{Event, Host, Playback, Setup, in_both_formats, start};
use clack_extensions::latency::PluginLatency;

#[test]
fn there_is_no_latency() {
    let mut host = raw_host(Setup::LIVE, &[]);
    assert_eq!(host.extension::<PluginLatency>().get(&host.plugin()), 0);
    let mut click = vec![vec![0.0; 8000]; 2];
    (click[0][0], click[1][5]) = (1.0, 1.0);
    assert_chords(&click, &Playback::in_blocks(&[64]).play(&mut host, &click), CMAJ7, &[]);
}

#[test]
fn a_chord_change_is_the_crossfade_whether_or_not_the_export_is_announced() {
    in_both_formats(|| {
        let input = noises(2, 40_000);
        for setup in [Setup::EXPORT, Setup::LIVE] {
            for block in [1, 37, 1024] {
                let mut host = raw_host(Setup { max_block: block, ..setup }, &[]);
                let changes = [(20_011, DM7), (30_720, G7), (31_000, CMAJ7)];
                let playback = changes
                    .iter()
                    .fold(Playback::in_blocks(&[block]), |playback, (frame, chord)| {
                        playback.at(*frame, host.keys(chord))
                    });
                assert_chords(&input, &playback.play(&mut host, &input), CMAJ7, &changes);
            }
        }
    });
}

#[test]
fn all_that_changes_on_one_sample_is_one_change_that_takes_fade() {
    in_both_formats(|| {
        let input = noises(2, 60_000);
        let mut host = raw_host(Setup::EXPORT, &[]);
        let knobs = [("Fade", "250 ms"), ("Grain", "0.5 s"), ("Wet", "0,3")]
            .map(|(name, text)| host.typed(name, text));
        let playback = Playback::in_blocks(&[480])
            .at(30_001, host.keys(DM7))
            .at(30_001, knobs)
            .at(50_000, [host.typed("Dry", "0.2")]);
        let output = playback.play(&mut host, &input);

        let second = Model { grain: 0.5, wet: 0.3, ..Model::on(DM7) };
        let third = Model { dry: 0.2, ..second.clone() };
        let expected = crossfade(
            Model::on(CMAJ7).sound(&input[0]),
            [(30_001, 12_000, second.sound(&input[0])), (50_000, 960, third.sound(&input[0]))],
        );
        assert!(error_db(&output[0], &expected) < -80.0);
    });
}

/// Grain goes up and down its whole range while the chord changes every quarter of a second.
fn sweep(host: &mut Host, blocks: &[usize], input: &[f32]) -> Vec<f32> {
    let (grain, mut playback) = (host.id("Grain"), Playback::in_blocks(blocks));
    for frame in (0..input.len()).step_by(100) {
        let position = 1.0 - (2.0 * frame as f64 / input.len() as f64 - 1.0).abs();
        playback = playback.at(frame, [Event::Value(grain, position)]);
    }
    for (frame, chord) in
        (0..input.len()).step_by(12_007).zip([CMAJ7, DM7, G7, &[4], &[]].iter().cycle())
    {
        playback = playback.at(frame, host.keys(chord));
    }
    playback.play(host, &[input.to_vec(), input.to_vec()]).remove(0)
}

#[test]
fn sweeping_grain_while_chords_change_does_not_click() {
    let mut input = tone(330.0, 48_000.0, 240_000);
    // The tone's own start must not click.
    input.iter_mut().zip(0..4800).for_each(|(sample, frame)| *sample *= frame as f32 / 4800.0);
    for mut host in [start(Setup::LIVE, &[]), raw_host(Setup::EXPORT, &[("Fade", "5 ms")])] {
        let click = click_db(&sweep(&mut host, &[256], &input), 48_000.0);
        assert!(click < -55.0, "{click:.1} dB");
    }
}

#[test]
fn two_exports_match_at_any_block_size() {
    let input = noises(1, 100_000).remove(0);
    let export = |blocks: &[usize], max_block| {
        sweep(&mut start(Setup { max_block, ..Setup::EXPORT }, &[]), blocks, &input)
    };
    let reference = export(&[1024], 1024);
    assert_eq!(export(&[1024], 1024), reference);
    for (blocks, max_block) in [(&[37][..], 37), (&[256], 256), (&[1, 500, 4096], 4096)] {
        let error = error_db(&export(blocks, max_block), &reference);
        assert!(error < -100.0, "{error:.1} dB in blocks of {blocks:?}");
    }
}
