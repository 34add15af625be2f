//! The entry points of both formats. Each puts a thin layer around the framework's wrapper, to mend
//! what that gets wrong and to reach what it hides. The layers say why, call by call.

mod clap;
mod vst3;

use std::cell::Cell;
use std::sync::Arc;

use chord_convolver_dsp::Settings;

use crate::monitor::Monitor;
use crate::params::Parameters;

/// What a guard shares with the plugin inside the framework's wrapper.
pub struct Shared {
    pub params: Arc<Parameters>,
    pub monitor: Arc<Monitor>,
}

thread_local! {
    /// The framework makes the plugin itself, from no arguments, and never shows it.
    static WANTED: Cell<*mut Option<Shared>> = const { Cell::new(std::ptr::null_mut()) };
}

/// Called by a new plugin, for the guard that is being made around it, if there is one.
pub fn introduce(shared: Shared) {
    // SAFETY: it is null, or points to the variable in a call of `wrap` that has not returned.
    if let Some(slot) = unsafe { WANTED.take().as_mut() } {
        *slot = Some(shared);
    }
}

/// Makes the framework's wrapper, and meets the plugin in it.
fn wrap<W>(make: impl FnOnce() -> W) -> (W, Shared) {
    let mut shared = None;
    WANTED.set(&raw mut shared);
    let wrapper = make();
    (wrapper, shared.expect("the wrapper makes a plugin"))
}

/// The rate to answer for until the host has named one.
const LIKELY_RATE: f64 = 48_000.0;

/// The framework knows the tail only from a block, and hosts keep the 0 that it gives till then.
fn tail(sample_rate: f64) -> u32 {
    (Settings::LONGEST_GRAIN * sample_rate).round() as u32
}

/// The events that the framework's queue takes without growing. CLAP's guard splits a block that
/// has more. VST3's queue holds the whole block, and so has to be ample.
pub const fn event_capacity(is_clap: bool) -> usize {
    if is_clap { 8192 } else { 65_536 }
}

/// Feeds a host's stream, whose `write` returns how many bytes it took, or less than 1 on failure.
fn write_all(mut bytes: &[u8], mut write: impl FnMut(&[u8]) -> i64) -> bool {
    while !bytes.is_empty() {
        match write(bytes) {
            taken @ 1.. => bytes = bytes.get(taken as usize..).unwrap_or_default(),
            _ => return false,
        }
    }
    true
}
