//! Opens the view in a host's window, at the size that was saved.

mod app;
mod closing;
mod handle;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;

use std::error::Error;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMainThreadCaller, HostMethods, SpawnedEditor};
use nice_plug::prelude::{Editor, ParentWindowHandle, ResizeHint};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, create_egui_editor};

use self::app::App;
use self::closing::OpenWindow;
use self::handle::Handle;
#[cfg(windows)]
use self::win32::Desktop;
#[cfg(target_os = "linux")]
use self::x11::Desktop;
use super::link::history::History;
use super::link::relay::Relay;
use crate::monitor::Monitor;
use crate::params::Parameters;
use crate::window_size::WindowSize;

/// The framework's editor takes its size once, before any state is loaded. This one makes a new
/// one each time that it opens, and so holds nothing but the history while it is closed.
#[derive(Clone)]
pub struct Window {
    params: Arc<Parameters>,
    monitor: Arc<Monitor>,
    history: Arc<Mutex<History>>,
    /// The screen's pixels to a point, apart from the zoom.
    screen_scale: Arc<AtomicF64>,
}

impl Window {
    pub(crate) fn new(params: Arc<Parameters>, monitor: Arc<Monitor>) -> Self {
        let screen_scale = Arc::new(AtomicF64::new(1.0));
        Self { params, monitor, history: Arc::default(), screen_scale }
    }

    fn saved_size(&self) -> WindowSize {
        self.params.fields.window.lock().map(|size| *size).unwrap_or_default()
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let size = self.saved_size();
        let state =
            EguiEditorState::from_size(LogicalSize::new(size.width, size.height), size.zoom);
        let settings = EguiNiceSettings::new()
            .with_tile("Chord Convolver")
            .with_resize_hint(self.resize_hint());
        let (callbacks, caller) = host.map(|it| (it.callbacks, it.main_thread_caller)).unzip();
        let relay = Relay::new(gui_context.clone(), self.params.clone(), caller);
        let host = callbacks.map(|callbacks| HostMethods {
            callbacks,
            main_thread_caller: Box::new(ByRelay(relay.clone())),
        });
        let (alive, ended) = crossbeam_channel::bounded(0);
        let is_hidden = Arc::new(AtomicBool::new(false));
        let app = App {
            window: self.clone(),
            relay: relay.clone(),
            is_hidden: is_hidden.clone(),
            alive: Some(alive),
            built: None,
        };
        let editor = create_egui_editor(state, self.monitor.repaint.clone(), settings, app)
            .ok_or("no editor")?;
        let spawned =
            editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        Ok(SpawnedEditor {
            handle: Handle { inner: spawned.handle, monitor: self.monitor.clone(), is_hidden },
            window: OpenWindow::new(spawned.window, ended, relay),
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let WindowSize { width, height, zoom } = self.saved_size();
        NativeSize::from_size(
            LogicalSize::new(width * zoom, height * zoom).into(),
            self.screen_scale.load(Relaxed),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(
            WindowSize::SMALLEST.width,
            WindowSize::SMALLEST.height,
        ))
    }
}

/// There is one way to call the host's main thread, and the window shares it with the relay.
struct ByRelay(Arc<Relay>);

impl HostMainThreadCaller for ByRelay {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}

/// macOS passes on the keys that the view ignores.
#[cfg(not(any(target_os = "linux", windows)))]
struct Desktop;

#[cfg(not(any(target_os = "linux", windows)))]
impl Desktop {
    fn of(_: &nice_plug_egui::baseview::WindowContext) -> Option<Self> {
        Some(Self)
    }

    fn is_on_screen(&self) -> bool {
        true
    }

    fn want_keys(&mut self, _: bool) {}
}
