//! Makes closing the editor wait for its thread.
//!
//! On X11 the window has a thread of its own, which the framework does not always wait for. It
//! would go on drawing, and calling the host, after the host had removed the window or the plugin.

use std::cell::Cell;
use std::ops::Deref;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use nice_plug_egui::baseview;

/// A host's main thread must not hang for good on a graphics driver that has.
const PATIENCE: Duration = Duration::from_secs(5);

/// Called on the window's thread. `alive` is dropped when that thread ends.
pub fn hold_until_thread_ends(alive: Option<Sender<()>>) {
    thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    if cfg!(target_os = "linux") {
        ALIVE.set(alive);
    }
}

pub struct OpenWindow {
    /// It is taken only to be closed.
    window: Option<baseview::Window>,
    /// The other end of the channel that the window's thread holds.
    ended: Receiver<()>,
}

impl OpenWindow {
    pub(super) fn new(window: baseview::Window, ended: Receiver<()>) -> Self {
        Self { window: Some(window), ended }
    }

    pub(super) fn run_until_closed(mut self) -> Result<(), baseview::Error> {
        self.window.take().map_or(Ok(()), baseview::Window::run_until_closed)
    }
}

impl Deref for OpenWindow {
    type Target = baseview::Window;

    fn deref(&self) -> &baseview::Window {
        self.window.as_ref().expect("the window is open")
    }
}

impl Drop for OpenWindow {
    fn drop(&mut self) {
        // The library stops the thread, asks it to show the window, and warns that it has stopped.
        tracing::dispatcher::with_default(&tracing::Dispatch::none(), || self.window = None);
        let _ = self.ended.recv_timeout(PATIENCE);
    }
}
