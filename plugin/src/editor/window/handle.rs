//! The host's hold on an open window: the framework's, which also tells the view when it is hidden.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::editor::EditorHandle;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::prelude::ParentWindowHandle;
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::closing::OpenWindow;
use crate::audio::monitor::Monitor;

pub struct Handle {
    pub inner: EguiEditorHandle,
    pub monitor: Arc<Monitor>,
    pub is_hidden: Arc<AtomicBool>,
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(window: OpenWindow) -> Outcome {
        window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &OpenWindow) -> Outcome {
        self.inner.set_parent(parent, window)
    }

    fn show(&self, window: &OpenWindow) -> Outcome {
        self.is_hidden.store(false, Relaxed);
        self.inner.show(window)
    }

    fn hide(&self, window: &OpenWindow) -> Outcome {
        self.is_hidden.store(true, Relaxed);
        self.monitor.repaint.request_repaint();
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Outcome {
        self.inner.set_size(size, window)
    }

    fn host_main_thread_callback(&self, window: &OpenWindow) {
        self.inner.host_main_thread_callback(window);
    }

    fn set_fallback_scale_factor(&self, factor: f64, window: &OpenWindow) -> Outcome {
        self.inner.set_fallback_scale_factor(factor, window)
    }

    /// Whatever moves a parameter asks the monitor for a repaint itself.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
