//! Chords from a progression and from a MIDI file.

use chord_convolver_dsp::Patch;

use crate::support::*;

/// Checks a render of 1.5 s of noise against the engine playing `chords`.
#[track_caller]
fn assert_plays(midi: &[u8], flags: &str, chords: &[(usize, &str)]) {
    let input = noise(1, 72_000);
    let folder = Folder::with(&input, RATE);
    folder.put("in.mid", midi);
    let mut patch = Patch::default();
    patch.fade = 0.005;
    let rendered = folder.render(&format!("--fade 5ms {flags}"));
    assert_same(&rendered, &engine(&input, RATE, patch, chords), flags);
}

fn midi_file(format: u8, division: [u8; 2], tracks: &[&[u8]]) -> Vec<u8> {
    let mut bytes =
        [&b"MThd\0\0\0\x06\0"[..], &[format, 0, tracks.len() as u8], &division].concat();
    for track in tracks {
        let size = (track.len() as u32 + 4).to_be_bytes();
        bytes.extend([b"MTrk", &size, *track, b"\0\xff\x2f\0"].concat());
    }
    bytes
}

/// At the default tempo a tick is then 480 frames.
const FIFTY_TICKS: [u8; 2] = [0, 50];

#[test]
fn a_progression_shares_its_bars_and_loops() {
    // A bar is 26 790.7 frames, and a chord starts on the first frame past its boundary.
    let chords = [(0, "Dm7"), (13_396, "G7"), (26_791, "C"), (53_582, "Dm7"), (66_977, "G7")];
    assert_plays(&[], "--progression Dm7_G7_|_C --bpm 430", &chords);
    let chords = [(0, "D"), (36_000, "G"), (72_000, "D")];
    assert_plays(&[], "--progression C_F --time-signature 3/8 --transpose 2", &chords);
    assert_plays(&[], "--progression C_F_G --step 5", &[(0, "F")]);
}

#[test]
fn hold_plays_the_chord_flag_first_and_outlasts_a_ragged_release() {
    let track = [10, 0x90, 60, 99, 0, 64, 99, 0, 67, 99, 20, 60, 0, 2, 64, 0, 50, 0x80, 67, 0];
    let file = midi_file(0, FIFTY_TICKS, &[&track]);
    let held = [(0, "Bb"), (4800, "C"), (15_360 + 3840, "[G]")];
    assert_plays(&file, "--midi in.mid --chord Bb", &held);
    let bare = [(0, "N.C."), (4800, "D"), (14_400, "[F# A]"), (15_360, "[A]"), (39_360, "N.C.")];
    assert_plays(&file, "--midi in.mid --hold off --transpose 2", &bare);
}

#[test]
fn tracks_share_the_tempo_map_and_the_pedal_sustains() {
    let tempo = [10, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];
    let pedalled = [0, 0xb1, 64, 127, 0, 0x91, 62, 99, 5, 0x81, 62, 0, 25, 0xb1, 64, 0];
    // Running status goes on after a text event.
    let plain = [0, 0x90, 65, 99, 0, 0xff, 1, 1, b'a', 20, 69, 99];
    let file = midi_file(1, FIFTY_TICKS, &[&tempo, &pedalled, &plain]);
    assert_plays(
        &file,
        "--midi in.mid --hold off",
        &[(0, "[D F]"), (14_400, "Dm"), (24_000, "[F A]")],
    );
}

#[test]
fn timecode_and_sequential_tracks_are_timed_rightly() {
    let twenty_five_frames_of_four_ticks = [0xe7, 4];
    let tracks: [&[u8]; 2] = [&[0, 0x90, 60, 99, 30, 60, 0], &[10, 0x90, 62, 99]];
    let file = midi_file(2, twenty_five_frames_of_four_ticks, &tracks);
    assert_plays(&file, "--midi in.mid", &[(0, "[C]"), (19_200, "[D]")]);
}

#[test]
fn a_bad_midi_file_is_refused() {
    let folder = Folder::with(&noise(1, 100), RATE);
    let note: &[u8] = &[0, 0x90, 60, 99];
    let two_tracks = midi_file(1, FIFTY_TICKS, &[note, note]);
    for (bytes, cause) in [
        (&b"Cmaj7"[..], "in.mid: this is not a MIDI file"),
        (&midi_file(0, FIFTY_TICKS, &[&[]]), "no notes"),
        (&midi_file(0, [0, 0], &[note]), "0 ticks"),
        (&two_tracks[..two_tracks.len() - 5], "track 2 is damaged or cut short"),
        (&two_tracks[..two_tracks.len() - 16], "after 1 of its 2 tracks"),
    ] {
        folder.put("in.mid", bytes);
        folder.refuses("render in.wav out.wav --midi in.mid", cause);
    }
}
