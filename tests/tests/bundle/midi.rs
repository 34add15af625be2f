use chord_convolver_tests::Event::{Choke, Midi, NoteOff, NoteOn, Numbered};
use chord_convolver_tests::scene::{CMAJ7, assert_chords, noises, raw_host};
use chord_convolver_tests::{Event, Playback, Setup, Song, in_both_formats};

/// 80 ms.
const WAIT: usize = 3840;
const C: &[u8] = &[60, 64, 67];
const F: &[u8] = &[53, 69, 72];
const NONE: &[u8] = &[];
const PEDAL_DOWN: Event = Midi([0xb0, 64, 127]);
const PEDAL_UP: Event = Midi([0xb0, 64, 0]);

fn on(keys: &[u8]) -> impl Iterator<Item = Event> {
    keys.iter().map(|&key| NoteOn(0, key.into(), 0.8))
}

fn off(keys: &[u8]) -> impl Iterator<Item = Event> {
    keys.iter().map(|&key| NoteOff(Some(0), Some(key.into())))
}

fn score<'a>() -> Playback<'a> {
    Playback::in_blocks(&[512, 37])
}

fn expect(hold: bool, playback: Playback, changes: &[(usize, &[u8])]) {
    in_both_formats(|| expect_in_one_format(hold, &playback, changes));
}

/// Before any note, Hold plays the keys, and without it there is no chord.
#[track_caller]
fn expect_in_one_format(hold: bool, playback: &Playback, changes: &[(usize, &[u8])]) {
    let input = noises(2, 30_000);
    let mut host =
        raw_host(Setup::EXPORT, &[("Source", "MIDI"), ("Hold", if hold { "On" } else { "Off" })]);
    assert_chords(
        &input,
        &playback.play(&mut host, &input),
        if hold { CMAJ7 } else { NONE },
        changes,
    );
}

#[test]
fn without_hold_each_note_lands_on_its_sample() {
    let playback = score().at(1001, on(&[60])).at(1500, on(&[64, 67])).at(9000, off(C));
    expect(false, playback, &[(1001, &[60]), (1500, C), (9000, NONE)]);
}

#[test]
fn legato_chords_do_not_pile_up() {
    let playback = score().at(1000, on(C)).at(10_000, on(F)).at(10_300, off(C));
    expect(true, playback, &[(1000, C), (10_000, &[C, F].concat()), (10_300 + WAIT, F)]);
}

#[test]
fn a_common_tone_outlasts_the_overlap_with_ids_or_without() {
    const NEXT: &[u8] = &[60, 65, 69];
    let numbered = |begins, keys: &'static [u8], first_id| {
        keys.iter().zip(first_id..).map(move |(&key, id)| Numbered(begins, key.into(), id))
    };
    let plain =
        score().at(1000, on(C)).at(10_000, on(NEXT)).at(10_480, off(C)).at(20_000, off(NEXT));
    let with_ids = score()
        .at(1000, numbered(true, C, 0))
        .at(10_000, numbered(true, NEXT, 3))
        .at(10_480, numbered(false, C, 0))
        .at(20_000, numbered(false, NEXT, 3));
    for playback in [plain, with_ids] {
        expect(
            false,
            playback,
            &[(1000, C), (10_000, &[C, NEXT].concat()), (10_480, NEXT), (20_000, NONE)],
        );
    }
}

#[test]
fn the_first_channels_pedal_holds_the_notes_of_an_mpe_controller() {
    let playback = score()
        .at(1000, [NoteOn(1, 60, 1.0), NoteOn(15, 64, 1.0), PEDAL_DOWN])
        .at(3000, [NoteOff(Some(1), Some(60)), NoteOff(Some(15), Some(64))])
        .at(15_000, [PEDAL_UP]);
    expect(false, playback, &[(1000, &[60, 64]), (15_000, NONE)]);
}

#[test]
fn chords_that_meet_on_one_sample_change_once_in_either_order() {
    expect(true, score().at(1000, on(C)).at(9000, off(C).chain(on(F))), &[(1000, C), (9000, F)]);
    expect(true, score().at(1000, on(C)).at(9000, on(F).chain(off(C))), &[(1000, C), (9000, F)]);
}

#[test]
fn a_ragged_release_keeps_the_whole_chord() {
    let playback =
        score().at(1000, on(C)).at(8000, off(&[60])).at(10_500, off(&[67])).at(13_000, off(&[64]));
    expect(true, playback, &[(1000, C)]);
}

#[test]
fn a_note_on_two_channels_lasts_until_both_end() {
    let playback = score()
        .at(1000, on(&[60]))
        .at(2000, [NoteOn(9, 60, 1.0)])
        .at(5000, off(&[60]))
        .at(9000, [NoteOff(Some(9), Some(60))]);
    expect(false, playback, &[(1000, &[60]), (9000, NONE)]);
}

#[test]
fn velocity_0_ends_a_note_in_midi_and_begins_one_in_clap() {
    let playback = score()
        .at(1000, C.iter().map(|&key| Midi([0x90, key, 100])))
        .at(5000, [Midi([0x90, 64, 0])])
        .at(9000, [NoteOn(0, 62, 0.0)]);
    expect_in_one_format(false, &playback, &[(1000, C), (5000, &[60, 67]), (9000, &[60, 62, 67])]);
}

#[test]
fn wildcards_end_every_note_that_they_match() {
    for end in [NoteOff, Choke] {
        let playback = score()
            .at(1000, on(C).chain([NoteOn(1, 60, 1.0), NoteOn(1, 62, 1.0), NoteOn(2, 65, 1.0)]))
            .at(5000, [end(None, Some(60))])
            .at(9000, [end(Some(0), None)])
            .at(13_000, [end(None, None)]);
        expect_in_one_format(
            false,
            &playback,
            &[
                (1000, &[60, 62, 64, 65, 67]),
                (5000, &[62, 64, 65, 67]),
                (9000, &[62, 65]),
                (13_000, NONE),
            ],
        );
    }
}

#[test]
fn the_pedal_keeps_notes_down_but_not_against_a_choke() {
    let playback = score()
        .at(1000, on(C))
        .at(2000, [PEDAL_DOWN])
        .at(3000, off(C))
        .at(9000, [Choke(Some(0), Some(64))])
        .at(15_000, [PEDAL_UP]);
    expect_in_one_format(false, &playback, &[(1000, C), (9000, &[60, 67]), (15_000, NONE)]);
}

#[test]
fn all_notes_off_ends_a_channels_notes() {
    let playback =
        score().at(1000, on(C).chain([NoteOn(1, 62, 1.0)])).at(9000, [Midi([0xb0, 123, 0])]);
    // In VST3 the second one is a point that leaves its parameter's value as it was.
    let playback = playback.at(15_000, on(&[65])).at(20_000, [Midi([0xb0, 123, 0])]);
    expect(
        false,
        playback,
        &[(1000, &[60, 62, 64, 67]), (9000, &[62]), (15_000, &[62, 65]), (20_000, &[62])],
    );
}

#[test]
fn stopping_the_transport_releases_the_notes_and_the_pedal() {
    let playback = || {
        let song = |frame| Song { playing: frame < 10_000, ..Song::at(0.0, 120.0, (4, 4)) };
        Playback::in_blocks(&[500])
            .with_song(song)
            .at(1000, on(C).chain([PEDAL_DOWN]))
            .at(20_000, on(F))
            .at(25_000, off(F))
    };
    expect(false, playback(), &[(1000, C), (10_000, NONE), (20_000, F), (25_000, NONE)]);
    expect(true, playback(), &[(1000, C), (20_000, F)]);
}

#[test]
fn after_a_reset_hold_plays_the_keys_and_no_note_is_stuck() {
    in_both_formats(|| {
        let input = noises(2, 10_000);
        let mut host = raw_host(Setup::EXPORT, &[("Source", "MIDI"), ("Transpose", "-1")]);
        score().at(0, on(C).chain([PEDAL_DOWN])).play(&mut host, &input);
        host.reset();
        let output = score().at(5000, on(F)).play(&mut host, &input);
        assert_chords(&input, &output, &[11, 3, 6, 10], &[(5000, &[4, 8, 11])]);
    });
}

#[test]
fn the_pedal_holds_only_its_own_channel_and_lands_on_its_sample() {
    let playback = score()
        .at(1000, [NoteOn(3, 60, 1.0), NoteOn(4, 64, 1.0)])
        .at(2000, [Midi([0xb3, 64, 100])])
        .at(3000, [NoteOff(Some(3), Some(60)), NoteOff(Some(4), Some(64))])
        .at(15_001, [Midi([0xb3, 64, 20])]);
    expect(false, playback, &[(1000, &[60, 64]), (3000, &[60]), (15_001, NONE)]);
}

#[test]
fn a_call_of_no_frames_delivers_its_notes_and_values() {
    in_both_formats(|| {
        let (input, mut host) = (noises(2, 12_000), raw_host(Setup::EXPORT, &[("Hold", "Off")]));
        let source = host.typed("Source", "MIDI");
        let playback = Playback::in_blocks(&[500]).after_each_block(|host, frames| {
            let events: Vec<_> = match frames.end {
                2000 => on(C).chain([source]).map(|event| (0, event)).collect(),
                7000 => off(&[64]).map(|event| (0, event)).collect(),
                _ => Vec::new(),
            };
            host.process(None, &mut noises(2, 0), 0..0, &events, None);
        });
        assert_chords(
            &input,
            &playback.play(&mut host, &input),
            CMAJ7,
            &[(2000, C), (7000, &[60, 67])],
        );
    });
}
