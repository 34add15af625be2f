//! A CLAP plugin's life, from its creation to its end, and the list of its extensions.

use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::remote_controls::CLAP_EXT_REMOTE_CONTROLS;
use clap_sys::ext::render::*;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};

use super::host::Host;
use super::plugin::{Plugin, calls};
use super::{block, gui, params, ports, state, text};
use crate::editor::Window;
use crate::host::instance;

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};

/// # Safety
/// `host` and `desc` outlive the plugin.
pub unsafe fn create(
    host: *const clap_host,
    desc: *const clap_plugin_descriptor,
) -> *const clap_plugin {
    let calls = clap_plugin {
        desc,
        plugin_data: std::ptr::null_mut(),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(block::process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
    };
    // SAFETY: the caller vouches for the host, and the box lasts until `destroy` takes it back.
    unsafe {
        let plugin = Box::into_raw(Box::new(Plugin::new(calls, Host::new(host))));
        (*plugin).calls.plugin_data = plugin.cast();
        &raw const (*plugin).calls
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes null or a plugin from `create`, and makes no call after this one.
    unsafe {
        let Some(this) = Plugin::behind(plugin) else { return };
        // An editor that is still open has last words for the host.
        gui::destroy(plugin);
        deactivate(plugin);
        this.host.disconnect();
        drop(Box::from_raw(this.calls.plugin_data.cast::<Plugin>()));
    }
}

calls! {
    fn init(this) -> bool {
        this.host.main_thread.get_or_init(|| std::thread::current().id());
        Some(true)
    }

    fn activate(this, sample_rate: f64, _: u32, max_block: u32) -> bool {
        this.tail.store(instance::tail(sample_rate), Relaxed);
        this.instance.activate(this.layout(), sample_rate, max_block as usize);
        Some(true)
    }

    fn deactivate(this) {
        this.instance.deactivate();
        None
    }

    fn start_processing(this) -> bool {
        this.instance.reset();
        Some(this.instance.is_active())
    }

    fn stop_processing(_) {
        None
    }

    fn reset(this) {
        this.instance.reset();
        None
    }

    fn on_main_thread(this) {
        this.editor.on_main_thread();
        this.host.on_main_thread();
        None
    }

    fn get_extension(_, id: *const c_char) -> *const c_void {
        // SAFETY: the host passes a C string or null.
        extension(unsafe { text::read(id) }?)
    }

    fn latency(_) -> u32 {
        Some(0)
    }

    fn tail(this) -> u32 {
        Some(this.tail.load(Relaxed))
    }

    fn needs_real_time(_) -> bool {
        Some(false)
    }

    fn set_render_mode(this, mode: clap_plugin_render_mode) -> bool {
        this.is_export.store(mode == CLAP_RENDER_OFFLINE, Relaxed);
        Some([CLAP_RENDER_REALTIME, CLAP_RENDER_OFFLINE].contains(&mode))
    }
}

fn extension(id: &CStr) -> Option<*const c_void> {
    let tables: [(&CStr, *const c_void); 10] = [
        (CLAP_EXT_AUDIO_PORTS, (&raw const ports::AUDIO_PORTS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, (&raw const ports::CONFIGS).cast()),
        (CLAP_EXT_GUI, (&raw const gui::GUI).cast()),
        (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
        (CLAP_EXT_NOTE_PORTS, (&raw const ports::NOTE_PORTS).cast()),
        (CLAP_EXT_PARAMS, (&raw const params::PARAMS).cast()),
        (CLAP_EXT_REMOTE_CONTROLS, (&raw const params::REMOTE_CONTROLS).cast()),
        (CLAP_EXT_RENDER, (&raw const RENDER).cast()),
        (CLAP_EXT_STATE, (&raw const state::STATE).cast()),
        (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
    ];
    let (_, table) = tables.into_iter().find(|&(known, _)| known == id)?;
    (id != CLAP_EXT_GUI || Window::is_supported()).then_some(table)
}
