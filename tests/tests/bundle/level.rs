use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, FADE, noises, raw_host};
use chord_convolver_tests::signals::{click_db, crossfade, error_db, peak, tone, widen};
use chord_convolver_tests::{Playback, Setup, start};

#[test]
fn low_above_high_gives_the_dry_sound() {
    let input = noises(2, 20_000);
    let mut host = start(Setup::LIVE, &[("Low", "2 kHz"), ("High", "200")]);
    assert!(error_db(&Playback::in_blocks(&[100]).play(&mut host, &input)[1], &input[1]) < -100.0);
}

#[test]
fn output_and_bypass_fade_over_20_ms() {
    let input = noises(2, 30_000);
    let mut host = raw_host(Setup::LIVE, &[]);
    let playback = Playback::in_blocks(&[512])
        .at(5000, [host.typed("Output", "-20 dB")])
        .at(10_000, [host.typed("Bypass", "On")])
        .at(20_000, [host.typed("Bypass", "Off")]);
    let output = playback.play(&mut host, &input);

    let wet = Model::on(CMAJ7).sound(&input[0]);
    let quiet: Vec<f64> = wet.iter().map(|sample| sample / 10.0).collect();
    let expected = crossfade(
        wet,
        [(5000, FADE, quiet.clone()), (10_000, FADE, widen(&input[0])), (20_000, FADE, quiet)],
    );
    assert!(error_db(&output[0], &expected) < -100.0);
    assert_eq!(output[0][10_000 + FADE..20_000], input[0][10_000 + FADE..20_000]);
}

#[test]
fn no_switch_clicks() {
    let input = vec![tone(330.0, 48_000.0, 200_000); 2];
    let mut host = start(Setup::EXPORT, &[]);
    let changes = [
        ("Level", "Fixed"),
        ("Level", "Follow"),
        ("Limiter", "Off"),
        ("Level", "Raw"),
        ("Compensation", "Integral"),
        ("Tuning", "415"),
        ("Low", "400"),
    ];
    let frames = (60_000..).step_by(18_001);
    let playback =
        frames.zip(changes).fold(Playback::in_blocks(&[64]), |playback, (frame, (name, text))| {
            playback.at(frame, [host.typed(name, text)])
        });
    let click = click_db(&playback.play(&mut host, &input)[0][48_000..], 48_000.0);
    assert!(click < -80.0, "{click:.1} dB");
}

#[test]
fn the_limiter_lets_nothing_past_0_dbfs() {
    let input = vec![tone(329.63, 48_000.0, 48_000).iter().map(|sample| 9.0 * sample).collect(); 2];
    let play = |limiter| {
        Playback::in_blocks(&[37])
            .play(&mut raw_host(Setup::LIVE, &[("Output", "12"), ("Limiter", limiter)]), &input)
    };
    assert!(peak(&play("Off")[0]) > 4.0);
    assert!((0.9..=1.0).contains(&peak(&play("On")[0])));
}
