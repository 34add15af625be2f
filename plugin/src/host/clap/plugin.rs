//! What stands behind a CLAP host's pointer to the plugin.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use clap_sys::plugin::clap_plugin;

use super::host::Host;
use crate::editor::Window;
use crate::host::description::{LAYOUTS, Layout};
use crate::host::embedded_editor::EmbeddedEditor;
use crate::host::instance::{self, Instance, LIKELY_RATE};

pub struct Plugin {
    /// What the host holds. Its `plugin_data` points back to all this.
    pub calls: clap_plugin,
    pub instance: Instance,
    pub editor: EmbeddedEditor,
    pub host: Arc<Host>,
    /// A place in [`LAYOUTS`].
    pub layout: AtomicUsize,
    pub tail: AtomicU32,
    pub is_export: AtomicBool,
}

impl Plugin {
    pub fn new(calls: clap_plugin, host: Host) -> Self {
        let (instance, host) = (Instance::default(), Arc::new(host));
        let (state, monitor, told) =
            (instance.state.clone(), instance.monitor.clone(), host.clone());
        Self {
            calls,
            instance,
            editor: EmbeddedEditor::new(Window::new(state, monitor, move |it| told.tell(it))),
            host,
            layout: 0.into(),
            tail: instance::tail(LIKELY_RATE).into(),
            is_export: false.into(),
        }
    }

    /// # Safety
    /// `plugin` is null, or one of ours that has not been destroyed.
    pub unsafe fn behind<'a>(plugin: *const clap_plugin) -> Option<&'a Self> {
        // SAFETY: the caller vouches for it.
        unsafe { plugin.as_ref()?.plugin_data.cast::<Self>().as_ref() }
    }

    pub fn layout(&self) -> Layout {
        LAYOUTS[self.layout.load(Relaxed)]
    }
}

/// Declares calls that a host makes on the plugin, which each body knows as its first argument.
///
/// A body returns an `Option`. For `None`, a null plugin or a panic, the host gets the result's
/// default, which in CLAP is always the refusal: false, 0, null or an error.
macro_rules! calls {
    ($($(#[$doc:meta])* $visibility:vis fn $name:ident(
        $this:pat_param $(, $argument:tt: $type:ty)* $(,)?
    ) $(-> $result:ty)? $body:block)*) => {$(
        $(#[$doc])*
        $visibility unsafe extern "C" fn $name(
            plugin: *const clap_sys::plugin::clap_plugin $(, $argument: $type)*
        ) $(-> $result)? {
            // SAFETY: the host passes null, or a plugin of ours that it has not destroyed.
            let plugin = unsafe { $crate::host::clap::plugin::Plugin::behind(plugin) };
            let answer = plugin.and_then(|plugin| plugin.instance.catch(None, || {
                let $this = plugin;
                $body
            }));
            answer.unwrap_or_default()
        }
    )*};
}
pub(super) use calls;
