//! The editor in a CLAP host's window.

use std::ffi::{CStr, c_char};

use clap_sys::ext::gui::*;
use nice_plug::editor::dpi::NativeSize;

use super::plugin::calls;
use super::text;
use crate::host::embedded_editor::parent_window;
use crate::host::pointers::answer;

const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

calls! {
    fn is_api_supported(_, api: *const c_char, is_floating: bool) -> bool {
        // SAFETY: the host passes a C string or null.
        Some(!is_floating && unsafe { text::is(api, API) })
    }

    fn preferred_api(_, api: *mut *const c_char, is_floating: *mut bool) -> bool {
        // SAFETY: the host gives room for the answers, or nulls.
        unsafe { answer(api, API.as_ptr()).and(answer(is_floating, false)) }
    }

    fn create(this, api: *const c_char, is_floating: bool) -> bool {
        // SAFETY: the host passes a C string or null.
        let is_supported = !is_floating && unsafe { text::is(api, API) };
        Some(is_supported && this.editor.open(None, this.host.clone()))
    }

    pub fn destroy(this) {
        this.editor.close();
        this.host.on_main_thread();
        None
    }

    fn set_scale(this, scale: f64) -> bool {
        Some(this.editor.set_scale(scale))
    }

    fn size(this, width: *mut u32, height: *mut u32) -> bool {
        let size = this.editor.size();
        // SAFETY: the host gives room for the answers, or nulls.
        unsafe { answer(width, size.width).and(answer(height, size.height)) }
    }

    fn can_resize(_) -> bool {
        Some(true)
    }

    fn resize_hints(_, to: *mut clap_gui_resize_hints) -> bool {
        let hints = clap_gui_resize_hints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            preserve_aspect_ratio: false,
            aspect_ratio_width: 1,
            aspect_ratio_height: 1,
        };
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, hints) }
    }

    fn adjust_size(this, width: *mut u32, height: *mut u32) -> bool {
        // SAFETY: the host passes its two numbers, or nulls.
        let (width, height) = unsafe { (width.as_mut()?, height.as_mut()?) };
        let size = this.editor.window.nearest_size(NativeSize::new(*width, *height));
        (*width, *height) = (size.width, size.height);
        Some(true)
    }

    fn set_size(this, width: u32, height: u32) -> bool {
        Some(this.editor.set_size(NativeSize::new(width, height)))
    }

    fn set_parent(this, window: *const clap_window) -> bool {
        // SAFETY: the host passes a window or null, and each system's handle is a pointer wide.
        let handle = unsafe { window.as_ref().filter(|it| text::is(it.api, API))?.specific.ptr };
        Some(this.editor.set_parent(parent_window(handle)?))
    }

    fn set_transient(_, _: *const clap_window) -> bool {
        None
    }

    fn suggest_title(_, _: *const c_char) {
        None
    }

    fn show(this) -> bool {
        Some(this.editor.show())
    }

    fn hide(this) -> bool {
        Some(this.editor.hide())
    }
}
