//! Finds, waits for and holds up the instances' background threads.

use std::fs;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use chord_convolver_tests::Host;

/// Each builder thread's id, and whether it is asleep.
pub fn builders() -> Vec<(i32, bool)> {
    let describe = |task: fs::DirEntry| {
        let stat = fs::read_to_string(task.path().join("stat")).ok()?;
        let (id, state) = stat.split_once(" (chord-builder) ")?;
        Some((id.parse().ok()?, state.starts_with('S')))
    };
    fs::read_dir("/proc/self/task").unwrap().flatten().filter_map(describe).collect()
}

/// Only a hang fails this, however busy the machine is.
#[track_caller]
pub fn wait_until(is_so: impl Fn() -> bool) {
    assert!((0..120_000).any(|_| {
        std::thread::sleep(Duration::from_millis(1));
        is_so()
    }));
}

pub fn wait_for_rest() {
    wait_until(|| matches!(builders()[..], [(_, true)]));
}

/// As [`wait_for_rest`], and until the builder has stopped looking out for a turning knob too.
pub fn wait_for_sleep() {
    let switches = || {
        let status = fs::read_to_string(format!("/proc/self/task/{}/status", builders()[0].0));
        status.unwrap().lines().filter(|line| line.contains("ctxt_switches")).collect::<String>()
    };
    wait_until(|| {
        wait_for_rest();
        let before = switches();
        std::thread::sleep(Duration::from_millis(10));
        builders()[0].1 && switches() == before
    });
}

/// Keeps a host at or below real time, and its builder as prompt as on an idle machine.
pub fn keep_pace(_: &mut Host, frames: Range<usize>) {
    std::thread::sleep(Duration::from_secs_f64(frames.len() as f64 / 48_000.0));
    wait_for_rest();
}

static IS_STARVED: AtomicBool = AtomicBool::new(false);
static IS_HELD: AtomicBool = AtomicBool::new(false);

/// While this lives, the one builder thread is stuck in a signal handler.
pub struct Starvation;

impl Starvation {
    pub fn begin() -> Self {
        extern "C" fn hold(_: libc::c_int) {
            IS_HELD.store(true, SeqCst);
            while IS_STARVED.load(SeqCst) {
                std::thread::sleep(Duration::from_millis(1));
            }
            IS_HELD.store(false, SeqCst);
        }
        wait_for_rest();
        IS_STARVED.store(true, SeqCst);
        // SAFETY: the handler only sleeps and touches atomics, and the thread is this process's own.
        unsafe {
            libc::signal(libc::SIGUSR1, hold as *const () as libc::sighandler_t);
            libc::syscall(libc::SYS_tgkill, libc::getpid(), builders()[0].0, libc::SIGUSR1);
        }
        wait_until(|| IS_HELD.load(SeqCst));
        Self
    }
}

impl Drop for Starvation {
    fn drop(&mut self) {
        IS_STARVED.store(false, SeqCst);
        wait_until(|| !IS_HELD.load(SeqCst));
    }
}
