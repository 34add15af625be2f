//! What the plugin tells a CLAP host, each thing on the thread that the standard allows.

use std::ffi::CStr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicPtr};
use std::thread::{self, ThreadId};

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;
use nice_plug::editor::dpi::NativeSize;
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::editor::Message;
use crate::host::embedded_editor::Frame;

/// Over a minute of a knob's moves, for a host that is slow to collect them.
const WAITING_EDITS: usize = 4096;

pub struct Host {
    /// Null once the host has destroyed the plugin.
    pointer: AtomicPtr<clap_host>,
    /// The host must not be called before `init`, which sets this.
    pub main_thread: OnceLock<ThreadId>,
    edits: Mutex<Producer<Message>>,
    /// The editor's gestures, which go out with the next block or flush.
    pub waiting_edits: Mutex<Consumer<Message>>,
    is_dirty: AtomicBool,
    has_new_values: AtomicBool,
}

/// Calls a function of one of the host's extensions, if it has it.
macro_rules! call {
    ($host:ident, $id:ident as $table:ty, $function:ident($($argument:expr),*)) => {
        $host.extension::<$table>($id).and_then(|(host, table)| {
            // SAFETY: the function is the host's own, and each caller keeps to its thread.
            table.$function.map(|function| unsafe { function(host, $($argument),*) })
        })
    };
}

impl Host {
    /// # Safety
    /// `pointer` is valid until [`disconnect`](Self::disconnect).
    pub unsafe fn new(pointer: *const clap_host) -> Self {
        let (edits, waiting_edits) = RingBuffer::new(WAITING_EDITS);
        Self {
            pointer: pointer.cast_mut().into(),
            main_thread: OnceLock::new(),
            edits: edits.into(),
            waiting_edits: waiting_edits.into(),
            is_dirty: false.into(),
            has_new_values: false.into(),
        }
    }

    pub fn disconnect(&self) {
        self.pointer.store(std::ptr::null_mut(), Relaxed);
    }

    /// Takes a message from the editor's thread.
    pub fn tell(&self, message: Message) {
        if matches!(message, Message::Changed) {
            return self.announce(&self.is_dirty);
        }
        if self.edits.lock().push(message).is_err() {
            self.announce_new_values();
        }
        call!(self, CLAP_EXT_PARAMS as clap_host_params, request_flush());
    }

    /// Has the host read every parameter again.
    pub fn announce_new_values(&self) {
        self.announce(&self.has_new_values);
    }

    pub fn on_main_thread(&self) {
        if self.is_dirty.swap(false, Relaxed) {
            call!(self, CLAP_EXT_STATE as clap_host_state, mark_dirty());
        }
        if self.has_new_values.swap(false, Relaxed) {
            call!(self, CLAP_EXT_PARAMS as clap_host_params, rescan(CLAP_PARAM_RESCAN_VALUES));
        }
    }

    fn announce(&self, news: &AtomicBool) {
        news.store(true, Relaxed);
        match self.main_thread.get() == Some(&thread::current().id()) {
            true => self.on_main_thread(),
            false => self.wake_main_thread(),
        }
    }

    fn get(&self) -> Option<&clap_host> {
        self.main_thread.get()?;
        // SAFETY: it is null or valid, as the caller of `new` vouched.
        unsafe { self.pointer.load(Relaxed).as_ref() }
    }

    fn extension<T>(&self, id: &CStr) -> Option<(&clap_host, &T)> {
        let host = self.get()?;
        // SAFETY: any thread may ask, and each caller names the type that goes with its id.
        Some((host, unsafe { (host.get_extension?)(host, id.as_ptr()).cast::<T>().as_ref()? }))
    }
}

impl Frame for Host {
    fn wake_main_thread(&self) {
        if let Some(host @ clap_host { request_callback: Some(request), .. }) = self.get() {
            // SAFETY: any thread may ask.
            unsafe { request(host) };
        }
    }

    fn resize(&self, NativeSize { width, height }: NativeSize<u32>) -> bool {
        call!(self, CLAP_EXT_GUI as clap_host_gui, request_resize(width, height)) == Some(true)
    }

    fn closed(&self) {
        call!(self, CLAP_EXT_GUI as clap_host_gui, closed(true));
    }
}
