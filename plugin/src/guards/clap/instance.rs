//! One CLAP instance: the framework's table of calls, with a few of ours in their place.
//!
//! The framework finds itself through `plugin_data` alone, so its own calls work on this copy.
//! Every call here counts on the host to pass the pointers that CLAP promises.

use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_dsp::Parameter;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::clap_ostream;
use nice_plug::wrapper::clap::{Wrapper, clap_host, clap_plugin};

use super::events::Events;
use super::{Plugin, is};
use crate::guards::{self, LIKELY_RATE, Shared};

/// Calls an entry of one of the framework's tables, which has no gaps.
macro_rules! call {
    ($entry:expr, $($argument:expr),*) => {
        $entry.expect("the framework fills its tables")($($argument),*)
    };
}

#[repr(C)]
struct Instance {
    /// What the host holds. It comes first, so that a pointer to it is a pointer to all this.
    outer: clap_plugin,
    inner: clap_plugin,
    inner_params: clap_plugin_params,
    params: clap_plugin_params,
    state: clap_plugin_state,
    shared: Shared,
    /// The host's id for each parameter.
    ids: Vec<(u32, Parameter)>,
    tail: AtomicU32,
}

struct HostPointer(*const clap_host);

// SAFETY: it is followed only on the main thread.
unsafe impl Send for HostPointer {}

impl HostPointer {
    fn mark_dirty(&self) {
        // SAFETY: this is the main thread, and `destroy` drops this before the host may go.
        unsafe {
            let Some(get_extension) = (*self.0).get_extension else { return };
            let state = get_extension(self.0, CLAP_EXT_STATE.as_ptr()).cast::<clap_host_state>();
            if let Some(mark_dirty) = state.as_ref().and_then(|state| state.mark_dirty) {
                mark_dirty(self.0);
            }
        }
    }
}

/// # Safety
/// `host` outlives the instance.
pub unsafe fn create(host: *const clap_host) -> *const clap_plugin {
    // SAFETY: the caller vouches for `host`.
    let (wrapper, shared) = guards::wrap(|| unsafe { Wrapper::<Plugin>::new(host) });
    let id = |&parameter| (wrapper.param_ptr_to_hash[&shared.params.pointer(parameter)], parameter);
    let ids = Parameter::ALL.iter().map(id).collect();
    let inner = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes this count back.
    let _ = Arc::into_raw(wrapper);
    let host = HostPointer(host);
    shared.params.project.connect(move || host.mark_dirty());
    // SAFETY: the framework has these extensions, with these types.
    let (inner_params, inner_state): (clap_plugin_params, clap_plugin_state) = unsafe {
        (
            *call!(inner.get_extension, &inner, CLAP_EXT_PARAMS.as_ptr()).cast(),
            *call!(inner.get_extension, &inner, CLAP_EXT_STATE.as_ptr()).cast(),
        )
    };
    let instance = Instance {
        outer: clap_plugin {
            destroy: Some(destroy),
            activate: Some(activate),
            process: Some(process),
            get_extension: Some(get_extension),
            ..inner
        },
        inner,
        inner_params,
        params: clap_plugin_params { flush: Some(flush), ..inner_params },
        state: clap_plugin_state { save: Some(save), ..inner_state },
        shared,
        ids,
        tail: guards::tail(LIKELY_RATE).into(),
    };
    Box::into_raw(Box::new(instance)).cast()
}

impl Instance {
    /// # Safety
    /// `plugin` came from [`create`], and has not been destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller vouches for it.
        unsafe { &*plugin.cast() }
    }

    fn modulate(&self, id: u32, amount: f64) {
        if let Some(&(_, parameter)) = self.ids.iter().find(|(known, _)| *known == id) {
            let offset = amount as f32 / parameter.steps().unwrap_or(1) as f32;
            self.shared.params.modulate(parameter, offset);
            self.shared.monitor.repaint_if_watched();
        }
    }
}

/// An editor that is still open has last words for the host, which need the framework alive.
unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host makes no call after this one.
    unsafe {
        let this = Instance::of(plugin);
        let gui = call!(this.inner.get_extension, plugin, CLAP_EXT_GUI.as_ptr());
        if let Some(gui) = gui.cast::<clap_plugin_gui>().as_ref() {
            call!(gui.destroy, plugin);
        }
        this.shared.params.project.disconnect();
        call!(this.inner.destroy, plugin);
        drop(Box::from_raw(plugin.cast::<Instance>().cast_mut()));
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, min: u32, max: u32) -> bool {
    // SAFETY: the host's own arguments are passed on.
    unsafe {
        let this = Instance::of(plugin);
        this.tail.store(guards::tail(rate), Relaxed);
        call!(this.inner.activate, plugin, rate, min, max)
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host's own arguments are passed on, with a list that outlives the call.
    unsafe {
        let (this, Some(block)) = (Instance::of(plugin), block.as_ref()) else {
            return CLAP_PROCESS_ERROR;
        };
        let modulate = |id, amount| this.modulate(id, amount);
        let events = Events::new(block.in_events, block.frames_count, &modulate);
        call!(this.inner.process, plugin, &clap_process { in_events: &events.list(), ..*block })
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host's own arguments are passed on, with a list that outlives the call.
    unsafe {
        let this = Instance::of(plugin);
        let modulate = |id, amount| this.modulate(id, amount);
        let events = Events::new(input, 0, &modulate);
        call!(this.inner_params.flush, plugin, &events.list(), output);
    }
}

/// The framework would save only the parameters that it knows. Its form is a length and then JSON.
unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes its instance and a stream, which is given bytes that exist.
    unsafe {
        let Some(write) = stream.as_ref().and_then(|stream| stream.write) else { return false };
        let json = Instance::of(plugin).shared.params.save();
        let bytes = [&(json.len() as u64).to_le_bytes()[..], &json].concat();
        guards::write_all(&bytes, |rest| write(stream, rest.as_ptr().cast(), rest.len() as u64))
    }
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.tail.load(Relaxed)
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
    if plugin.is_null() {
        return null();
    }
    // SAFETY: the host passes its instance and a C string.
    unsafe {
        let this = Instance::of(plugin);
        match id {
            _ if is(id, CLAP_EXT_TAIL) => (&raw const TAIL).cast(),
            _ if is(id, CLAP_EXT_PARAMS) => (&raw const this.params).cast(),
            _ if is(id, CLAP_EXT_STATE) => (&raw const this.state).cast(),
            _ => call!(this.inner.get_extension, plugin, id),
        }
    }
}
