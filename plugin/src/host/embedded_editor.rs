//! The editor inside a host's window. Both formats open, size and close it through this.

use std::cell::Cell;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, ThreadId};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods, SpawnedEditor};
use nice_plug::prelude::*;
use nice_plug_egui::baseview;
use parking_lot::Mutex;

use crate::editor::{ThreadEnd, Window};

/// A graphics driver may fail on a window with a longer side than this.
const LONGEST_SIDE: u32 = 16_384;

/// What the window asks of its host.
pub trait Frame: Send + Sync + 'static {
    /// Has [`EmbeddedEditor::on_main_thread`] called soon. Any thread may ask.
    fn wake_main_thread(&self);
    /// Says whether the host's window has taken the size.
    fn resize(&self, size: NativeSize<u32>) -> bool;
    /// The window has gone, and the host did not ask for that.
    fn closed(&self) {}
}

pub struct EmbeddedEditor {
    pub window: Window,
    /// No lock is held during a call to the window, since the host may call back from within it.
    open: Mutex<Option<Arc<Open>>>,
    /// The host's pixels to a point, for a screen that does not say.
    scale: Mutex<Option<f64>>,
}

struct Open {
    /// It is taken only to be closed.
    window: Option<baseview::Window>,
    _thread_end: Option<ThreadEnd>,
    thread: ThreadId,
    is_calling_host: Cell<bool>,
}

// SAFETY: only the thread that opened it uses it. A host that closes it from another breaks both
// standards, and then closing is still safer than a window that outlives its code.
unsafe impl Send for Open {}
// SAFETY: likewise.
unsafe impl Sync for Open {}

impl Drop for Open {
    /// On X11 the window's library warns that the thread which it has stopped does not answer. It
    /// also passes on that thread's panic, as when the host destroyed its own window first. Neither
    /// is a reason to stop the sound.
    fn drop(&mut self) {
        let close = AssertUnwindSafe(|| self.window = None);
        let _ =
            tracing::dispatcher::with_default(&tracing::Dispatch::none(), || catch_unwind(close));
    }
}

impl EmbeddedEditor {
    pub fn new(window: Window) -> Self {
        Self { window, open: Mutex::default(), scale: Mutex::default() }
    }

    /// With no `parent`, it waits for [`set_parent`](Self::set_parent).
    pub fn open(&self, parent: Option<ParentWindowHandle>, frame: Arc<dyn Frame>) -> bool {
        if self.open.lock().is_some() {
            return false;
        }
        self.window.set_hidden(false);
        let host = HostMethods {
            callbacks: Box::new(ToFrame(frame.clone())),
            main_thread_caller: Box::new(ToFrame(frame)),
        };
        let (scale, context) = (*self.scale.lock(), GuiContext::new(Arc::new(UnusedContext)));
        // On X11 the library would draw at this scale in a window that is not sized for it.
        let early_scale = scale.filter(|_| !cfg!(target_os = "linux"));
        let spawned = self.window.spawn(parent, parent.is_none(), early_scale, context, Some(host));
        let Ok(SpawnedEditor { window, .. }) =
            spawned.inspect_err(|error| tracing::error!("no editor: {error}"))
        else {
            return false;
        };
        if cfg!(target_os = "linux") {
            // This also waits for the window's thread to start its loop. Closing it sooner would hang.
            let _ = window.suggest_fallback_scale_factor(scale.unwrap_or(1.0));
        }
        let (_thread_end, thread) = (self.window.take_thread_end(), thread::current().id());
        let open =
            Open { window: Some(window), _thread_end, thread, is_calling_host: false.into() };
        *self.open.lock() = Some(Arc::new(open));
        true
    }

    pub fn close(&self) {
        let open = self.open.lock().take();
        drop(open);
    }

    pub fn set_parent(&self, parent: ParentWindowHandle) -> bool {
        self.ask(|window| window.set_parent(&parent))
    }

    pub fn show(&self) -> bool {
        self.window.set_hidden(false);
        self.ask(baseview::Window::show)
    }

    pub fn hide(&self) -> bool {
        self.window.set_hidden(true);
        self.ask(baseview::Window::hide)
    }

    pub fn size(&self) -> NativeSize<u32> {
        let size = self.on_this_thread().and_then(|open| Some(open.window.as_ref()?.size()));
        let size = size.map(|it| NativeSize::from_logical_or_physical(it.logical, it.physical));
        size.unwrap_or_else(|| self.window.size())
    }

    pub fn set_size(&self, size: NativeSize<u32>) -> bool {
        [size.width, size.height].iter().all(|side| (1..=LONGEST_SIDE).contains(side))
            && self.ask(|window| window.resize(size))
    }

    /// A host may say this before it opens the window, and then asks for the size.
    pub fn set_scale(&self, scale: f64) -> bool {
        if !(0.25..=8.0).contains(&scale) {
            return false;
        }
        *self.scale.lock() = Some(scale);
        if self.open.lock().is_none() {
            self.window.expect_scale(scale);
            return true;
        }
        self.ask(|window| window.suggest_fallback_scale_factor(scale))
    }

    /// Lets the window make its calls to the [`Frame`].
    pub fn on_main_thread(&self) {
        // The window's library panics if a host runs its loop during one, and so comes here again.
        if let Some(open) = self.on_this_thread().filter(|it| !it.is_calling_host.replace(true)) {
            open.window.iter().for_each(baseview::Window::host_main_thread_callback);
            open.is_calling_host.set(false);
        }
    }

    fn on_this_thread(&self) -> Option<Arc<Open>> {
        self.open.lock().as_ref().filter(|open| open.thread == thread::current().id()).cloned()
    }

    fn ask(&self, request: impl FnOnce(&baseview::Window) -> Result<(), baseview::Error>) -> bool {
        self.on_this_thread()
            .is_some_and(|open| open.window.as_ref().is_some_and(|it| request(it).is_ok()))
    }
}

/// A host's window from its handle on this system, unless that is null.
pub fn parent_window(handle: *mut std::ffi::c_void) -> Option<ParentWindowHandle> {
    let handle = std::ptr::NonNull::new(handle)?;
    Some(if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(handle.addr().cast_signed())
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(handle)
    } else {
        ParentWindowHandle::XcbWindow(NonZeroU32::new(handle.addr().get() as u32)?)
    })
}

struct ToFrame(Arc<dyn Frame>);

impl HostCallbacks for ToFrame {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let is_taken = self.0.resize(NativeSize::from_size(size, scale));
        if is_taken { Ok(()) } else { Err("the host keeps its size".into()) }
    }

    fn destroyed(&mut self) {
        self.0.closed();
    }
}

impl HostMainThreadCaller for ToFrame {
    fn call_main_thread(&mut self) {
        self.0.wake_main_thread();
    }
}

/// The framework's window takes a context only to hand it on. Our edits go by `editor::Message`.
struct UnusedContext;

impl GuiContextInner for UnusedContext {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}

    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}

    fn get_state(&self) -> PluginState {
        PluginState { version: String::new(), params: [].into(), fields: [].into() }
    }

    fn set_state(&self, _: PluginState) {}

    fn request_restart(&self) {}
}
