//! A long render under random automation and MIDI, which must neither slow down nor grow.

use std::time::Instant;

use anyhow::{Result, ensure};
use chord_convolver_tests::scene::random_event;
use chord_convolver_tests::signals::{noise, peak};
use chord_convolver_tests::{Playback, Setup, Song, load};

const PARTS: u32 = 6;
const SECOND: usize = 48_000;
/// The shelf of ready chords swells and shrinks with Grain, and the allocator keeps some of it.
const MEMORY_MARGIN_MB: f64 = 16.0;

pub fn run(minutes: u32) -> Result<()> {
    let mut host = load();
    host.activate(Setup::LIVE)?;
    let parameters = host.parameters();
    let input = [noise(1, SECOND), noise(2, SECOND)];
    let mut parts = Vec::new();
    for part in 1..=PARTS {
        // Each part has the same events, so that their times can be compared.
        let mut random = fastrand::Rng::with_seed(1);
        let start = Instant::now();
        for second in 0..minutes * 60 / PARTS {
            let blocks: Vec<usize> = (0..16).map(|_| random.usize(1..=1024)).collect();
            let mut playback = Playback::in_blocks(&blocks).with_song(|frame| {
                Song::at(2.0 * (f64::from(second) + frame as f64 / SECOND as f64), 120.0, (4, 4))
            });
            for _ in 0..20 {
                let event = random_event(&mut random, &parameters);
                playback = playback.at(random.usize(..SECOND), [event]);
            }
            let output = playback.play(&mut host, &input);
            ensure!(
                output.iter().all(|channel| peak(channel).is_finite()),
                "the output is not finite in part {part}"
            );
        }
        let (seconds, megabytes) = (start.elapsed().as_secs_f64(), resident_megabytes());
        let memory = megabytes.map_or_else(
            || "memory is only measured on Linux".into(),
            |size| format!("{size:.1} MB resident"),
        );
        println!("minute {:>3}: {seconds:.1} s, {memory}", part * minutes / PARTS);
        parts.push((seconds, megabytes.unwrap_or(0.0)));
    }
    let (first, last) = (parts[0], parts[parts.len() - 1]);
    println!("The last part took {:.2} times as long as the first.", last.0 / first.0);
    ensure!(
        last.1 <= first.1 + MEMORY_MARGIN_MB,
        "memory grew from {:.1} to {:.1} MB",
        first.1,
        last.1
    );
    Ok(())
}

fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}
