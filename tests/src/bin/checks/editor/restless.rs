//! A host that never leaves the plugin alone. One thread plays automation and notes, another sets
//! values and loads state, and the main thread does everything else in a seeded random order.

use std::fs;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, sleep};
use std::time::Duration;

use anyhow::{Result, ensure};
use chord_convolver_tests::scene::{CMAJ7, RAW, assert_chords, noises, random_event};
use chord_convolver_tests::signals::peak;
use chord_convolver_tests::{
    Event, Format, Host, Playback, Processor, Remote, Setup, Song, start, use_format,
};
use fastrand::Rng;

use super::track::Track;
use crate::screen::Screen;

/// A step that takes longer than this has hung, and the system then ends the process.
const PATIENCE_SECONDS: u32 = 120;
const SCALES: [f64; 4] = [1.0, 1.25, 1.5, 2.0];

/// What the three threads share.
struct Project {
    /// The audio thread plays this while the instance is active.
    processor: Mutex<Option<Processor>>,
    /// The last few states that were saved.
    states: Mutex<Vec<Vec<u8>>>,
    parameters: Vec<(String, u32, f64)>,
    wet: u32,
    is_over: AtomicBool,
}

/// Stops the other threads however the main one leaves off, even by a panic.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

pub fn check(screen: &Screen, steps: u32, seed: u64) -> Result<()> {
    for format in Format::BOTH {
        println!("The {format:?} takes {steps} steps from seed {seed}.");
        use_format(format);
        run(screen, steps, Rng::with_seed(seed))?;
        // A thread that has been joined can stay in the system's list for a moment.
        let have_ended = (0..1000).any(|_| {
            sleep(Duration::from_millis(10));
            other_threads().is_empty()
        });
        ensure!(have_ended, "these threads are left behind: {:?}", other_threads());
        println!("It still plays as the model does, and leaves no handler and no thread behind.");
    }
    Ok(())
}

fn run(screen: &Screen, steps: u32, mut random: Rng) -> Result<()> {
    let mut track = Track::new(screen, 0, &RAW);
    let first_state = track.host.save();
    let project = &Project {
        processor: Mutex::new(track.host.processor.take()),
        states: Mutex::new(vec![first_state.clone()]),
        parameters: track.host.parameters(),
        wet: track.host.id("Wet"),
        is_over: false.into(),
    };
    // SAFETY: the thread that takes it ends before the track does.
    let remote = unsafe { track.host.remote() };
    thread::scope(|threads| {
        let (for_audio, for_remote) = (random.fork(), random.fork());
        threads.spawn(move || project.play(for_audio));
        threads.spawn(move || project.meddle(&*remote, for_remote));
        let mut others = Vec::new();
        let _ending = Ending(&project.is_over);
        (0..steps).try_for_each(|_| {
            // SAFETY: the call only sets a timer.
            unsafe { libc::alarm(PATIENCE_SECONDS) };
            project.step(&mut track, &mut others, &mut random)?;
            sleep(Duration::from_micros(random.u64(..4000)));
            track.idle()
        })
    })?;
    project.processor.lock().unwrap().take();
    track.close()?;
    let handlers = track.host.editor().run_loop_handlers();
    ensure!(handlers == 0, "{handlers} handlers are left in the run loop");

    // An instance that had caught a panic would be passing the sound through by now.
    track.host.restore(&first_state)?;
    track.host.activate(Setup::LIVE)?;
    let input = noises(2, 10_000);
    assert_chords(&input, &Playback::in_blocks(&[512]).play(&mut track.host, &input), CMAJ7, &[]);
    Ok(())
}

impl Project {
    /// The main thread's next deed.
    fn step(&self, track: &mut Track, others: &mut Vec<Host>, random: &mut Rng) -> Result<()> {
        let (is_open, scale) = (track.window().is_ok(), random.choice(SCALES));
        match random.u8(..9) {
            0 if is_open && random.u8(..4) == 0 => {
                track.destroy_window()?;
                sleep(Duration::from_millis(random.u64(..40)));
                track.close()?;
            }
            0 if is_open => track.close()?,
            0 if random.u8(..4) == 0 => {
                // The host changes its mind before the editor has a window.
                track.host.editor().create(true)?;
                track.close()?;
            }
            0 => track.begin_opening(scale.filter(|_| random.bool()), random.u8(..4) > 0)?,
            1 if is_open => _ = track.host.editor().set_scale(scale.unwrap_or(1.0)),
            2 if is_open => _ = track.resize((random.u32(100..2000), random.u32(100..1200)))?,
            1..=3 => {
                let (state, mut states) = (track.host.save(), self.states.lock().unwrap());
                states.insert(0, state);
                states.truncate(8);
            }
            4 => track.host.restore(&self.any_state(random))?,
            5 => {
                self.processor.lock().unwrap().take();
                track.host.deactivate();
                if random.u8(..4) > 0 {
                    let rate = [44_100.0, 48_000.0, 96_000.0][random.usize(..3)];
                    track.host.activate(Setup { rate, ..Setup::LIVE })?;
                    *self.processor.lock().unwrap() = track.host.processor.take();
                }
            }
            6 if others.len() < 4 => others.push(start(Setup::LIVE, &[])),
            6 | 7 if !others.is_empty() => drop(others.swap_remove(random.usize(..others.len()))),
            _ => {
                // A bounce, whose instance is released as soon as its last block is out.
                let mut bounce = start(Setup::EXPORT, &[]);
                let processor = bounce.processor();
                thread::scope(|threads| {
                    threads.spawn(|| {
                        (0..8).for_each(|block| self.play_block(processor, block, random))
                    });
                });
            }
        }
        Ok(())
    }

    /// The audio thread.
    fn play(&self, mut random: Rng) {
        for block in (0..).take_while(|_| !self.is_over.load(Relaxed)) {
            if let Some(processor) = &mut *self.processor.lock().unwrap() {
                self.play_block(processor, block, &mut random);
            }
            sleep(Duration::from_millis(2));
        }
    }

    /// Wet is automated in every block.
    fn play_block(&self, processor: &mut Processor, block: u32, random: &mut Rng) {
        if random.u8(..200) == 0 {
            processor.reset();
        }
        let frames = random.usize(..=192);
        let mut events = vec![(0, Event::Value(self.wet, random.f64()))];
        events.extend(
            (0..random.u8(..3)).map(|_| (frames / 2, random_event(random, &self.parameters))),
        );
        let (mut sound, song) =
            (noises(2, frames), Song::at(f64::from(block) / 50.0, 120.0, (4, 4)));
        processor.process(None, &mut sound, 0..frames, &events, Some(song));
        assert!(sound.iter().all(|channel| peak(channel).is_finite()), "the sound is not finite");
    }

    /// The third thread.
    fn meddle(&self, remote: &dyn Remote, mut random: Rng) {
        while !self.is_over.load(Relaxed) {
            match random_event(&mut random, &self.parameters) {
                Event::Value(id, value) => remote.set(id, value),
                _ if random.u8(..4) == 0 => remote.restore(&self.any_state(&mut random)).unwrap(),
                _ => (),
            }
            sleep(Duration::from_micros(random.u64(..8000)));
        }
    }

    fn any_state(&self, random: &mut Rng) -> Vec<u8> {
        let states = self.states.lock().unwrap();
        states[random.usize(..states.len())].clone()
    }
}

/// The names of this process's threads, apart from the main one.
fn other_threads() -> Vec<String> {
    let tasks = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    let others = tasks.filter(|task| task.file_name() != *std::process::id().to_string());
    others.flat_map(|task| fs::read_to_string(task.path().join("comm"))).collect()
}
