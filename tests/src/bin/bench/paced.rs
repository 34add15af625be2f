//! The cost of single calls when they come in real time, with the caches gone cold between them.

use std::time::{Duration, Instant};

use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{RAW, noises};
use chord_convolver_tests::{Event, Host, Setup, Song, start};

use crate::contenders::{Contender, LOOP, percentile};
use crate::{EVERYTHING, TWELVE_KEYS, microseconds, narrow};

/// Hosts give their audio thread real-time priority, which keeps a builder from interrupting it.
/// Returns whether the system allows it.
#[cfg(target_os = "linux")]
fn set_real_time(is_on: bool) -> bool {
    let policy = if is_on { libc::SCHED_FIFO } else { libc::SCHED_OTHER };
    // SAFETY: the parameter outlives the call, which affects this thread alone.
    unsafe {
        libc::sched_setscheduler(0, policy, &libc::sched_param { sched_priority: is_on.into() })
            == 0
    }
}

#[cfg(not(target_os = "linux"))]
fn set_real_time(_: bool) -> bool {
    false
}

/// The microseconds that each of `calls` takes, made one `block` apart.
fn pace(block: usize, calls: std::ops::Range<usize>, mut call: impl FnMut(usize)) -> Vec<f64> {
    let period = Duration::from_secs_f64(block as f64 / 48_000.0);
    let mut due = Instant::now();
    set_real_time(true);
    let times = calls.map(|number| {
        // It never catches up, which the plugin would take for an export.
        due = (due + period).max(Instant::now());
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        microseconds(|| call(number))
    });
    let times = times.collect();
    set_real_time(false);
    times
}

/// Plays block `number` of a looped sound.
fn play(
    host: &mut Host,
    sound: &mut [Vec<f32>],
    number: usize,
    event: Option<Event>,
    song: Option<Song>,
) {
    let block = host.processor().setup.max_block;
    let at = number * block % LOOP;
    let (input, output) = sound.split_at_mut(2);
    host.process(
        Some(input),
        output,
        at..at + block,
        event.map(|event| (at, event)).as_slice(),
        song,
    );
}

pub fn spikes() {
    const BLOCK: usize = 64;
    const CALLS: usize = 1500;
    let response = narrow(&Model { grain: 1.5, ..Model::on(&TWELVE_KEYS) }.response());
    let mut peer = Contender::two_stage(&response, BLOCK, 64, 2048).checked(&response);
    // How far down its range Grain goes, and back, every two seconds.
    let cases = [
        ("at rest", 0.0, &RAW[..]),
        ("Grain sweeping its whole range", 1.0, &RAW),
        ("Grain sweeping from 1 to 1.5 s", 0.081, &RAW),
        ("the same with everything on", 0.081, &EVERYTHING),
    ];
    let mut hosts = cases.map(|(_, _, settings)| {
        let settings = [settings, &[("Grain", "1.5 s")]].concat();
        let mut host = start(Setup { max_block: BLOCK, ..Setup::LIVE }, &settings);
        let keys = host.keys(&TWELVE_KEYS);
        host.flush(&keys);
        host
    });
    let (grain, mut sound) = (hosts[0].id("Grain"), noises(4, LOOP));

    let (mut theirs, mut ours) = (Vec::new(), cases.map(|_| Vec::new()));
    for round in 0..7 {
        let calls = round * CALLS..(round + 1) * CALLS;
        // The first round fills the history.
        let kept = if round == 0 { 0 } else { CALLS };
        theirs.extend(pace(BLOCK, calls.clone(), |_| peer.next_block()).into_iter().take(kept));
        for ((host, times), (_, depth, _)) in hosts.iter_mut().zip(&mut ours).zip(cases) {
            let position = |call: usize| {
                1.0 - depth * (1.0 - (2.0 * (call % CALLS) as f64 / CALLS as f64 - 1.0).abs())
            };
            let turn = |call| (depth > 0.0).then(|| Event::Value(grain, position(call)));
            times.extend(
                pace(BLOCK, calls.clone(), |call| play(host, &mut sound, call, turn(call), None))
                    .into_iter()
                    .take(kept),
            );
        }
    }

    let priority =
        if set_real_time(true) && set_real_time(false) { "real-time" } else { "ordinary" };
    println!("Microseconds a call, at 64 frames, 1.5 s, 12 keys and {priority} priority.\n");
    println!("| | median | 99.5th percentile | over the peer's |\n|---|---|---|---|");
    let bar = percentile(theirs.clone(), 99.5);
    let names = cases.map(|(name, ..)| format!("bundle, {name}"));
    for (name, times) in [(peer.name, theirs)].into_iter().chain(names.into_iter().zip(ours)) {
        let high = percentile(times.clone(), 99.5);
        println!("| {name} | {:.1} | {high:.1} | {:.2} |", percentile(times, 50.0), high / bar);
    }
}

pub fn instances() {
    const BLOCK: usize = 256;
    /// The first block builds a kernel, and the builders then prepare the progression.
    const WARM_UP: usize = 100;
    println!(
        "Instances at their defaults on one thread, all changing chord twice a second. A block lasts 5333 µs.\n"
    );
    println!(
        "| instances | mean µs each | dearest block, µs | over the mean | usual change of chord, µs | over the mean |"
    );
    println!("|---|---|---|---|---|---|");
    for count in [1, 8, 64] {
        let mut hosts: Vec<Host> = (0..count)
            .map(|_| start(Setup { max_block: BLOCK, ..Setup::LIVE }, &[("Source", "Timeline")]))
            .collect();
        let mut sound = noises(4, LOOP);
        let song = |call: usize| Song::at((call * BLOCK) as f64 / 24_000.0, 120.0, (1, 4));
        let times = pace(BLOCK, 0..1000, |call| {
            hosts.iter_mut().for_each(|host| play(host, &mut sound, call, None, Some(song(call))))
        });
        // The block in which a chord changes, and those that its fade runs on into.
        let changes = (WARM_UP..times.len() - 5)
            .filter(|&call| song(call).bar != song(call + 1).bar)
            .map(|call| percentile(times[call..call + 5].to_vec(), 100.0));
        let (times, change) = (&times[WARM_UP..], percentile(changes.collect(), 50.0));
        let (mean, dearest) =
            (times.iter().sum::<f64>() / times.len() as f64, percentile(times.to_vec(), 100.0));
        let each = mean / count as f64;
        println!(
            "| {count} | {each:.1} | {dearest:.0} | {:.2} | {change:.0} | {:.2} |",
            dearest / mean,
            change / mean
        );
    }
}
