//! CLAP's entry point and factory. Every call bears null pointers, and trusts the others.

mod block;
mod gui;
mod host;
mod lifecycle;
mod params;
mod plugin;
mod ports;
mod state;
mod text;

use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::LazyLock;

use nice_plug::wrapper::clap::{
    CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, PluginDescriptor, clap_host, clap_plugin,
    clap_plugin_descriptor, clap_plugin_entry, clap_plugin_factory,
};
use nice_plug::wrapper::setup_logger;

use self::text::is;
use super::framework::ChordConvolver;

#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "hosts look for this name")]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<ChordConvolver>);

extern "C" fn init(_: *const c_char) -> bool {
    setup_logger::<ChordConvolver>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes a C string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } { (&raw const FACTORY).cast() } else { null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and a description of itself that outlives the plugin.
    unsafe {
        if host.is_null() || !is(id, DESCRIPTOR.clap_id()) {
            return null();
        }
        let create = || lifecycle::create(host, DESCRIPTOR.clap_plugin_descriptor());
        std::panic::catch_unwind(create).unwrap_or(null())
    }
}
