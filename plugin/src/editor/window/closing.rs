//! Makes closing the editor wait for its thread.
//!
//! On X11 the window has a thread of its own, which the framework does not always wait for. It
//! would go on drawing, and calling the host, after the host had removed the window or the plugin.

use std::cell::Cell;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};

/// A host's main thread must not hang for good on a graphics driver that has.
const PATIENCE: Duration = Duration::from_secs(5);

/// Called on the window's thread. `alive` is dropped when that thread ends.
pub fn hold_until_thread_ends(alive: Option<Sender<()>>) {
    thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    if cfg!(target_os = "linux") {
        ALIVE.set(alive);
    }
}

/// The other end of the channel that the window's thread holds. Dropping it waits for that thread.
pub struct ThreadEnd(pub(super) Receiver<()>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(PATIENCE);
    }
}
