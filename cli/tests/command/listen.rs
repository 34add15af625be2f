//! The `listen` command, and `render --listen`.

use std::fs::File;

use chord_convolver_dsp::{Patch, PitchClassSet};
use chord_convolver_tests::music::{SONG, melody, mixed, strummed};
use chord_convolver_tests::scene::{CMAJ7, assert_chords, raw_host};
use chord_convolver_tests::sources::drums;
use chord_convolver_tests::{Playback, Setup, in_both_formats};

use crate::support::*;

/// Half a second of silence, C, Am and F, and half a second more.
fn song(tuning: f64, rate: u32) -> Sound {
    let silence = vec![0.0; rate as usize / 2];
    vec![[&silence[..], &strummed(&SONG[..3], tuning, rate.into()), &silence].concat()]
}

/// The frames at [`RATE`] and the names that `listen` prints, once each line's form is checked.
fn listen(folder: &Folder, arguments: &str) -> Vec<(usize, String)> {
    let read = |line: &str| {
        let [seconds, name, classes] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line:?} lacks its two tabs");
        };
        assert_eq!(seconds.split_once('.').unwrap().1.len(), 6);
        let set: PitchClassSet =
            classes.split_terminator(' ').map(|it| it.parse().unwrap()).collect();
        assert_eq!(name.parse(), Ok(set));
        ((seconds.parse::<f64>().unwrap() * f64::from(RATE)).round() as usize, name.into())
    };
    folder.run(&format!("listen {arguments}")).out.lines().map(read).collect()
}

#[track_caller]
fn assert_plays(rendered: &Sound, input: &Sound, changes: &[(usize, String)]) {
    let heard = changes.iter().map(|(frame, name)| (*frame, name.as_str()));
    let chords: Vec<_> = [(0, "Cmaj7")].into_iter().chain(heard).collect();
    assert_same(rendered, &engine(input, RATE, Patch::default(), &chords), "the chords heard");
}

#[test]
fn listen_prints_each_change_on_time_and_with_live_a_little_later() {
    let folder = Folder::with(&song(415.0, 22_050), 22_050);
    let ahead = listen(&folder, "in.wav --tuning 415 --hold off");
    assert_eq!(ahead.iter().map(|it| &it.1).collect::<Vec<_>>(), ["C", "Am", "F", "N.C."]);
    for ((frame, name), played) in ahead.iter().zip([24_000, 60_000, 96_000, 132_000]) {
        assert!(frame.abs_diff(played) <= 2400, "{name} at {frame}");
    }
    let live = listen(&folder, "in.wav --tuning 415 --live");
    assert_eq!((live[0].0, &*live.last().unwrap().1), (ahead[0].0 + 4800, "F"));
}

#[test]
fn render_plays_what_listen_prints_for_a_song_of_another_rate_and_length() {
    let song = Folder::with(&song(440.0, 22_050), 22_050).bytes("in.wav");
    for (frames, flags) in [(200_000, "--hold off"), (200_000, "--live"), (70_000, "")] {
        let input = noise(2, frames);
        let folder = Folder::with(&input, RATE);
        folder.put("song.wav", &song);
        let changes = listen(&folder, &format!("song.wav {flags}"));
        assert_plays(&folder.render(&format!("--listen song.wav {flags}")), &input, &changes);
    }
}

#[test]
fn render_listens_to_its_own_input_even_from_a_pipe() {
    let input = song(440.0, RATE);
    let folder = Folder::with(&input, RATE);
    for flags in ["", "--live"] {
        let mut render = folder.command(&format!("render - out.wav -q --listen input {flags}"));
        assert!(
            render.stdin(File::open(folder.path("in.wav")).unwrap()).status().unwrap().success()
        );
        assert_plays(&folder.read("out.wav"), &input, &listen(&folder, &format!("in.wav {flags}")));
    }
    let moved = |(frame, name): (usize, String)| {
        (frame, name.parse::<PitchClassSet>().unwrap().transposed(2).to_string())
    };
    let changes: Vec<_> = listen(&folder, "in.wav").into_iter().map(moved).collect();
    assert_plays(&folder.render("--listen input --chord Bbmaj7 --transpose 2"), &input, &changes);
}

#[test]
fn both_bundles_play_just_what_listen_prints_with_live() {
    let band =
        mixed(&mixed(&strummed(&SONG[..4], 440.0, RATE.into()), &melody(RATE.into())), &drums(1));
    let song = vec![band, strummed(&SONG[..4], 440.0, RATE.into())];
    let classes = |name: &str| name.parse::<PitchClassSet>().unwrap().iter().collect::<Vec<u8>>();
    let printed = listen(&Folder::with(&song, RATE), "in.wav --live");
    let chords: Vec<_> = printed.iter().map(|(frame, name)| (*frame, classes(name))).collect();
    let changes: Vec<_> = chords.iter().map(|(frame, chord)| (*frame, &chord[..])).collect();
    assert!(changes.len() >= 4);

    let rain = noise(2, song[0].len());
    in_both_formats(|| {
        for (listen, input, sidechain) in [("Sidechain", &rain, &song), ("Input", &song, &rain)] {
            let mut host =
                raw_host(Setup { sidechain: true, ..Setup::EXPORT }, &[("Listen", listen)]);
            let both = [&input[..], sidechain].concat();
            let output = Playback::in_blocks(&[500]).play(&mut host, &both);
            assert_chords(input, &output, CMAJ7, &changes);
        }
    });
}

#[test]
fn noise_gives_no_chord_and_misuse_is_refused() {
    let folder = Folder::with(&noise(1, 48_000), RATE);
    assert_eq!(folder.run("listen in.wav").out, "");
    let warnings = folder.run("render in.wav out.wav --listen input").warnings;
    assert!(warnings.contains("no chord was heard"), "{warnings}");
    folder.refuses("listen missing.wav", "missing.wav");
    folder.refuses("render in.wav new.wav --listen missing.wav", "missing.wav");
    folder.refuses("render in.wav out.wav --listen out.wav", "out.wav");
    folder.refuses("render in.wav new.wav --live", "--listen");
    folder.refuses("render in.wav new.wav --listen input --progression C", "--progression");
}
