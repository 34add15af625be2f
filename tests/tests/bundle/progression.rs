use chord_convolver_tests::scene::{CMAJ9, DM7, G7, assert_chords, noises, raw_host};
use chord_convolver_tests::{Event, Host, Playback, Setup, Song, in_both_formats};

/// Makes a quarter note 4,800 frames.
const TEMPO: f64 = 600.0;
const BEAT: usize = 4800;
const C: &[u8] = &[0, 4, 7];
const F: &[u8] = &[5, 9, 0];
const AM: &[u8] = &[9, 0, 4];

fn beats(frames: usize) -> f64 {
    frames as f64 / BEAT as f64
}

fn timeline(text: &str) -> Host {
    let mut host = raw_host(Setup::EXPORT, &[("Source", "Timeline")]);
    host.set_progression(text);
    host
}

#[track_caller]
fn expect(mut host: Host, playback: Playback, first: &[u8], changes: &[(usize, &[u8])]) {
    let input = noises(2, 14 * BEAT);
    assert_chords(&input, &playback.play(&mut host, &input), first, changes);
}

/// Splits every block as automation does, with a value that changes nothing.
fn with_splits<'a>(playback: Playback<'a>, host: &mut Host) -> Playback<'a> {
    let event = host.typed("Hold", "On");
    (0..14 * BEAT).step_by(333).fold(playback, |playback, frame| playback.at(frame, [event]))
}

#[test]
fn steps_wrap_past_the_end_and_are_transposed() {
    in_both_formats(|| {
        let mut host = raw_host(Setup::EXPORT, &[("Source", "Steps")]);
        let changes = [
            (5001, "Step", "2"),
            (9000, "Step", "3"),
            (12_000, "Step", "4"),
            (20_000, "Step", "5"),
            (30_000, "Transpose", "+2"),
        ];
        let playback =
            changes.iter().fold(Playback::in_blocks(&[1024]), |playback, (frame, name, text)| {
                playback.at(*frame, [host.typed(name, text)])
            });
        expect(
            host,
            playback,
            DM7,
            &[(5001, G7), (9000, CMAJ9), (20_000, DM7), (30_000, &[4, 7, 11, 2])],
        );
    });
}

#[test]
fn the_timeline_shares_each_bar_and_loops_in_any_time_signature() {
    in_both_formats(|| {
        for (signature, bar) in [((4, 4), 4 * BEAT), ((3, 4), 3 * BEAT), ((7, 8), 7 * BEAT / 2)] {
            for block in [37, 1024] {
                let playback = Playback::in_blocks(&[block])
                    .with_song(|frame| Song::at(beats(frame), TEMPO, signature));
                let changes = [
                    (bar / 3, F),
                    (2 * bar / 3, G7),
                    (bar, &[][..]),
                    (2 * bar, AM),
                    (3 * bar, C),
                    (10 * bar / 3, F),
                    (11 * bar / 3, G7),
                    (4 * bar, &[]),
                ];
                expect(timeline("C F G7 | N.C. | Am"), playback, C, &changes);
            }
        }
    });
}

#[test]
fn a_count_in_plays_the_end_of_the_progression() {
    let playback =
        Playback::in_blocks(&[1000]).with_song(|frame| Song::at(beats(frame) - 6.0, TEMPO, (4, 4)));
    expect(timeline("C F Am"), playback, F, &[(2 * BEAT, AM), (6 * BEAT, C), (10 * BEAT, F)]);
}

#[test]
fn loops_and_seeks_are_right_at_once() {
    let position = |frame| match frame {
        ..30_000 => beats(frame),
        30_000..45_000 => beats(frame - 30_000) + 2.0,
        _ => beats(frame - 45_000) + 4001.0,
    };
    let playback =
        Playback::in_blocks(&[1000]).with_song(|frame| Song::at(position(frame), TEMPO, (4, 4)));
    let changes = [(4 * BEAT, F), (30_000, C), (30_000 + 2 * BEAT, F), (45_000 + 3 * BEAT, AM)];
    expect(timeline("C F Am"), playback, C, &changes);
}

#[test]
fn a_loop_wraps_on_its_sample_in_a_block_that_the_host_does_not_split() {
    in_both_formats(|| {
        let setup = Setup { max_block: 2048, ..Setup::EXPORT };
        let song = |frame| Song {
            cycle: Some((0.0, 8.0)),
            ..Song::at(beats(frame % (8 * BEAT)), TEMPO, (4, 4))
        };
        for is_automated in [false, true] {
            let mut host = raw_host(setup, &[("Source", "Timeline")]);
            let playback = Playback::in_blocks(&[2048]).with_song(song);
            let playback = if is_automated { with_splits(playback, &mut host) } else { playback };
            expect(host, playback, DM7, &[(4 * BEAT, G7), (8 * BEAT, DM7), (12 * BEAT, G7)]);
        }
    });
}

#[test]
fn a_loop_may_end_in_mid_bar_and_is_ignored_from_beyond_its_end() {
    let looping = |beats| Song { cycle: Some((3.0, 5.5)), ..Song::at(beats, TEMPO, (4, 4)) };
    let song = |frame| looping(3.0 + beats(frame % (5 * BEAT / 2)));
    let changes: Vec<_> = (0..6)
        .flat_map(|lap| [(lap * 5 * BEAT / 2 + BEAT, F), ((lap + 1) * 5 * BEAT / 2, C)])
        .collect();
    expect(timeline("C F Am"), Playback::in_blocks(&[1024]).with_song(song), C, &changes[..11]);

    let playback = Playback::in_blocks(&[1024]).with_song(|frame| looping(5.5 + beats(frame)));
    let changes = [(5 * BEAT / 2, AM), (13 * BEAT / 2, C), (21 * BEAT / 2, F)];
    expect(timeline("C F Am"), playback, F, &changes);
}

#[test]
fn a_chart_plays_its_beats_held_bars_and_repeats() {
    let song = |frame| Song::at(beats(frame), TEMPO, (2, 4));
    let playback = Playback::in_blocks(&[1000]).with_song(song);
    let changes = [
        (3 * BEAT / 2, F),
        (4 * BEAT, C),
        (11 * BEAT / 2, F),
        (8 * BEAT, AM),
        (10 * BEAT, C),
        (23 * BEAT / 2, F),
    ];
    expect(timeline("[Verse]\n|: C / / F | :|\nAm"), playback, C, &changes);
}

#[test]
fn the_end_of_the_longest_song_is_reached_and_leads_to_its_start() {
    let song = |frame| Song::at(4.0 * 1022.0 + beats(frame), TEMPO, (4, 4));
    let playback = Playback::in_blocks(&[1000]).with_song(song);
    expect(timeline("C x1022\nF Am"), playback, F, &[(4 * BEAT, AM), (8 * BEAT, C)]);
}

#[test]
fn a_block_that_the_host_skips_does_not_make_later_chords_late() {
    let song = |frame| Song::at(beats(frame + if frame < 2000 { 0 } else { 500 }), TEMPO, (4, 4));
    let changes = [(4 * BEAT - 500, F), (8 * BEAT - 500, AM), (12 * BEAT - 500, C)];
    expect(timeline("C F Am"), Playback::in_blocks(&[500]).with_song(song), C, &changes);
}

#[test]
fn a_tempo_change_moves_the_bar_line_even_within_a_block() {
    // The tempo doubles 600 frames before the first bar line would have come, in the same block.
    const CHANGE: usize = 4 * BEAT - 600;
    let song = |frame: usize| match frame.checked_sub(CHANGE) {
        None => Song::at(beats(frame), TEMPO, (4, 4)),
        Some(since) => Song::at(beats(CHANGE + 2 * since), 2.0 * TEMPO, (4, 4)),
    };
    for block in [200, 1000] {
        let mut host = timeline("C | F | F | F | F | F | Am");
        let playback = with_splits(Playback::in_blocks(&[block]), &mut host)
            .with_song(song)
            .at(CHANGE, [Event::Transport(song(CHANGE))]);
        expect(host, playback, C, &[(CHANGE + 300, F), (CHANGE + 300 + 10 * BEAT, AM)]);
    }
}

#[test]
fn bars_keep_their_numbers_after_a_change_of_time_signature() {
    // One bar of 4/4, then 3/4.
    let song = |frame| match beats(frame) {
        beats @ ..4.0 => Song::at(beats, TEMPO, (4, 4)),
        beats => {
            let bars = ((beats - 4.0) / 3.0).floor();
            Song { bar: (1 + bars as i32, 4.0 + 3.0 * bars), ..Song::at(beats, TEMPO, (3, 4)) }
        }
    };
    for block in [960, 1024] {
        let mut host = timeline("C F Am G7");
        let playback = with_splits(Playback::in_blocks(&[block]), &mut host)
            .with_song(song)
            .at(4 * BEAT, [Event::Transport(song(4 * BEAT))]);
        expect(
            host,
            playback,
            C,
            &[(4 * BEAT, F), (7 * BEAT, AM), (10 * BEAT, G7), (13 * BEAT, C)],
        );
    }
}

#[test]
fn a_stopped_transport_plays_the_chord_under_the_cursor() {
    in_both_formats(|| {
        let cursor = |frame| Song {
            playing: false,
            ..Song::at(if frame < 30_000 { 7.99 } else { 8.0 }, TEMPO, (4, 4))
        };
        let mut host = timeline("C F Am");
        let playback = with_splits(Playback::in_blocks(&[1000]), &mut host).with_song(cursor);
        expect(host, playback, F, &[(30_000, AM)]);
    });
}

#[test]
fn with_no_position_the_timeline_plays_steps_chord() {
    let mut host = timeline("C F Am");
    let playback = Playback::in_blocks(&[1000]).at(7777, [host.typed("Step", "3")]);
    expect(host, playback, C, &[(7777, AM)]);
}

#[test]
fn unreadable_text_leaves_the_last_good_progression_playing() {
    for text in
        ["C | Fxyz".into(), "C ".repeat(1025), "C".to_owned() + &" ".repeat(262_144), String::new()]
    {
        let mut host = timeline("Am");
        host.set_progression(&text);
        let saved = host.save();
        expect(host, Playback::in_blocks(&[1000]), AM, &[]);

        let mut reopened = raw_host(Setup::EXPORT, &[]);
        reopened.restore(&saved).unwrap();
        assert_eq!(reopened.save(), saved, "the refused text is kept");
        expect(reopened, Playback::in_blocks(&[1000]), AM, &[]);
    }
}
