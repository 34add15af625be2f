use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{CMAJ7, assert_chords, assert_settled, noises, raw_host};
use chord_convolver_tests::{Event, Host, Playback, Setup, bundles, in_both_formats};

use crate::builders::{builders, wait_until};
use crate::heap::growth_during;
use crate::take_turn;

/// Leaves the builder with the whole progression to build at the longest grain.
fn busy_host() -> Host {
    let mut host = raw_host(Setup::LIVE, &[("Grain", "1.5 s")]);
    host.set_progression("C13 D13 E13 F13 G13 A13 B13 Cm13 Dm13 Em13 Fm13 Gm13");
    let input = noises(2, 64);
    let output = Playback::in_blocks(&[64]).play(&mut host, &input);
    assert_settled(&input, &output, &Model { grain: 1.5, ..Model::on(CMAJ7) }, 0);
    host
}

#[test]
fn removing_an_instance_in_mid_rebuild_leaves_no_thread_and_no_memory() {
    let _turn = take_turn();
    in_both_formats(|| {
        drop(busy_host());
        let (_, kept) = growth_during(|| (0..30).for_each(|_| drop(busy_host())));
        wait_until(|| builders().is_empty());
        assert!(kept < 1.0, "{kept} MB stay");
    });
}

#[test]
fn sixty_four_instances_each_play_their_own_chord() {
    let _turn = take_turn();
    let input = noises(2, 12_000);
    let mut hosts: Vec<Host> = (0..64).map(|_| raw_host(Setup::EXPORT, &[])).collect();
    wait_until(|| builders().len() == 64);
    for (index, host) in (0..).zip(&mut hosts) {
        let chord = [index % 12, 1 + index / 12];
        let output = Playback::in_blocks(&[256]).at(6000, host.keys(&chord)).play(host, &input);
        assert_chords(&input, &output, CMAJ7, &[(6000, &chord)]);
    }
    drop(hosts);
    wait_until(|| builders().is_empty());
}

/// nice-plug shares one worker among all instances, which a task for a released one would end.
#[test]
fn an_instance_outlives_others_that_are_bounced_and_released_at_once() {
    let _turn = take_turn();
    in_both_formats(|| {
        let (input, mut kept) = (noises(2, 2000), raw_host(Setup::EXPORT, &[]));
        let wet = kept.id("Wet");
        let points = (0..2000).map(|frame| (frame, Event::Value(wet, frame as f64 / 2000.0)));
        let points: Vec<_> = points.collect();
        for _ in 0..30 {
            let (mut bounce, mut sound) =
                (raw_host(Setup { max_block: 2000, ..Setup::EXPORT }, &[]), input.clone());
            let processor = bounce.processor();
            std::thread::scope(|threads| {
                threads.spawn(|| processor.process(None, &mut sound, 0..2000, &points, None));
            });
        }
        assert_chords(&input, &Playback::in_blocks(&[512]).play(&mut kept, &input), CMAJ7, &[]);
    });
}

#[test]
fn a_thread_may_end_after_it_has_unloaded_the_library() {
    let _turn = take_turn();
    for bundle in bundles().both() {
        // A copy is a library of its own, which no other test can be keeping in memory.
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join(bundle.file_name().unwrap());
        xtask::files::copy(bundle, &copy).unwrap();
        let scan = std::thread::spawn(move || Host::load(&copy).unwrap().shown("Grain"));
        assert_eq!(scan.join().unwrap(), "120 ms");
    }
}
