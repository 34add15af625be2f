use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{G7, assert_settled, noises, raw_host};
use chord_convolver_tests::{Event, Playback, Setup, in_both_formats};

use crate::heap::calls_during;
use crate::take_turn;

#[test]
fn a_flood_of_events_allocates_nothing_and_none_is_lost() {
    let _turn = take_turn();
    in_both_formats(|| {
        let frames: [fn(usize, usize) -> usize; 3] = [|_, _| 0, |at, of| at * 512 / of, |_, _| 511];
        for (notes, frame_of) in [4000, 30_000].into_iter().flat_map(|n| frames.map(|f| (n, f))) {
            let mut host = raw_host(Setup::EXPORT, &[("Source", "MIDI"), ("Hold", "Off")]);
            let held = |class: &u8| Event::NoteOn(1, 48 + u16::from(*class), 1.0);
            let passing = [
                Event::NoteOn(0, 61, 1.0),
                host.typed("Wet", "0.1"),
                Event::NoteOff(Some(0), Some(61)),
            ];
            let flood = passing.into_iter().cycle().take(3 * notes);
            let events: Vec<Event> =
                G7[..2].iter().map(held).chain(flood).chain(G7[2..].iter().map(held)).collect();
            let timed = |(at, event): (usize, &Event)| (frame_of(at, events.len()), *event);
            let events: Vec<_> = events.iter().enumerate().map(timed).collect();
            let mut silence = vec![vec![0.0; 512]; 2];
            host.processor().make_room_for(&events);
            let calls = calls_during(|| host.process(None, &mut silence, 0..512, &events, None));
            assert_eq!(calls, 0, "with {notes} notes");
            let input = noises(2, 6000);
            let output = Playback::in_blocks(&[512]).play(&mut host, &input);
            assert_settled(&input, &output, &Model::on(G7), 2000);
        }
    });
}
