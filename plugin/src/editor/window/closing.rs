//! Makes closing the editor wait for its thread.
//!
//! On X11 the window has a thread of its own, which the framework does not always wait for. It
//! would go on drawing, and calling the host, after the host had removed the window or the plugin.

use std::cell::Cell;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use nice_plug::editor::EditorHandle;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::prelude::ParentWindowHandle;
use nice_plug_egui::{EguiEditorHandle, baseview};

/// A host's main thread must not hang for good on a graphics driver that has.
const PATIENCE: Duration = Duration::from_secs(5);

/// Called on the window's thread. `alive` is dropped when that thread ends.
pub fn hold_until_thread_ends(alive: Option<Sender<()>>) {
    thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    if cfg!(target_os = "linux") {
        ALIVE.set(alive);
    }
}

/// Waits, when dropped, until its channel's sender has been.
pub struct ThreadEnd(pub Receiver<()>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(PATIENCE);
    }
}

/// The framework's handle, for a window that is dropped before its [`ThreadEnd`].
pub struct Handle(pub EguiEditorHandle);

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = (baseview::Window, ThreadEnd);
    type Error = baseview::Error;

    fn run_until_closed(window: Self::Window) -> Outcome {
        EguiEditorHandle::run_until_closed(window.0)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Self::Window) -> Outcome {
        self.0.set_parent(parent, &window.0)
    }

    fn show(&self, window: &Self::Window) -> Outcome {
        self.0.show(&window.0)
    }

    fn hide(&self, window: &Self::Window) -> Outcome {
        self.0.hide(&window.0)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Outcome {
        self.0.set_size(size, &window.0)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.0.host_main_thread_callback(&window.0);
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &window.0)
    }

    fn set_fallback_scale_factor(&self, factor: f64, window: &Self::Window) -> Outcome {
        self.0.set_fallback_scale_factor(factor, &window.0)
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.0.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
