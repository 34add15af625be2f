//! What the framework gets wrong, and the plugin's own entry point puts right.

use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, CMAJ9, assert_chords, assert_settled, noises, raw_host};
use chord_convolver_tests::{Event, Playback, Setup, Song, in_both_formats, load, start};
use serde_json::json;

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
fn any_event_at_or_past_the_end_of_a_block_counts_as_its_last_frame() {
    in_both_formats(|| {
        for late in [512, 513, 4000, u32::MAX as usize] {
            let (input, mut host) = (noises(2, 8192), raw_host(Setup::EXPORT, &[]));
            let (mut output, stopped) = (input.clone(), Song::at(0.0, 120.0, (4, 4)));
            let events = [
                Event::Transport(stopped),
                host.typed("Key D", "On"),
                Event::Modulation(host.id("Wet"), 0.0),
                Event::NoteOn(0, 60, 1.0),
            ];
            host.process(None, &mut output, 0..512, &events.map(|event| (late, event)), None);
            for start in (512..8192).step_by(512) {
                host.process(None, &mut output, start..start + 512, &[], None);
            }
            assert_chords(&input, &output, CMAJ7, &[(511, CMAJ9)]);
        }
    });
}

#[test]
fn modulation_lands_on_its_frame() {
    let (input, mut host) = (noises(2, 12_000), raw_host(Setup::EXPORT, &[]));
    let key = host.id("Key D");
    let playback = Playback::in_blocks(&[1000])
        .at(2345, [Event::Modulation(key, 1.0)])
        .at(7000, [Event::Modulation(key, 0.0)]);
    assert_chords(
        &input,
        &playback.play(&mut host, &input),
        CMAJ7,
        &[(2345, CMAJ9), (7000, CMAJ7)],
    );
}

#[test]
fn a_value_that_is_set_or_loaded_while_modulation_holds_the_limit_is_kept() {
    let settings = [("Grain", "300"), ("Key D", "On"), ("Step", "9")];
    let state = raw_host(Setup::EXPORT, &settings).save();
    for is_loaded in [false, true] {
        let mut host = raw_host(Setup::EXPORT, &[]);
        let ids = settings.map(|(name, _)| host.id(name));
        host.flush(&ids.map(|id| Event::Modulation(id, 64.0)));
        if is_loaded {
            host.restore(&state).unwrap()
        } else {
            host.set(&settings)
        }
        assert_eq!(host.save(), state);
        host.flush(&ids.map(|id| Event::Modulation(id, 0.0)));
        let input = noises(2, 20_000);
        let output = Playback::in_blocks(&[512]).play(&mut host, &input);
        assert_settled(&input, &output, &Model { grain: 0.3, ..Model::on(CMAJ9) }, 0);
    }
}

#[test]
fn another_plugins_state_changes_nothing_whatever_ids_it_shares() {
    let mut host = start(Setup::LIVE, &[("Grain", "1 s"), ("Key D", "On")]);
    host.set_progression("F#");
    let before = host.save();
    for (params, fields) in [
        (json!({ "wet": { "f32": 0.5 }, "dry": { "f32": 0.5 } }), json!({})),
        (json!({ "mix": { "f32": 0.5 }, "bypass": { "bool": true } }), json!({ "window": "{}" })),
        (json!({ "source": { "f32": 0.5 }, "grain": { "f32": 0.5 } }), json!({})),
        (json!({ "voicing": { "i32": 1 } }), json!({ "progression": "\"C\"" })),
        (json!({}), json!({})),
    ] {
        let _ = host.restore_json(&json!({ "params": params, "fields": fields }));
        assert_eq!(host.save(), before, "{params}");
    }
}

#[test]
fn state_of_a_newer_format_plays_and_is_saved_again_whole() {
    let mut host = raw_host(Setup::EXPORT, &[("Key D", "On")]);
    let current = host.save_json();
    let mut newer = current.clone();
    newer["params"]["shimmer"] = json!({ "f32": 0.25 });
    newer["params"]["hold"] = json!({ "string": "latch" });
    newer["fields"]["chord_convolver_format"] = "7".into();
    newer["fields"]["voicing"] = "\"drop 2\"".into();
    newer["fields"]["progression"] = "\"C ~> G\"".into();
    newer["fields"]["window"] = r#"{"width":900,"height":560,"zoom":3,"theme":"light"}"#.into();
    let mut host = start(Setup::EXPORT, &[]);
    host.restore_json(&newer).unwrap();
    let input = noises(2, 10_000);
    assert_chords(&input, &Playback::in_blocks(&[512]).play(&mut host, &input), CMAJ9, &[]);
    assert_eq!(host.save_json(), newer);

    host.set(&[("Key D", "Off")]);
    newer["params"]["key_d"] = json!({ "bool": false });
    assert_eq!(host.save_json(), newer);
    host.restore_json(&current).unwrap();
    assert_eq!(host.save_json(), current);
}
