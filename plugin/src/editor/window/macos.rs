//! On macOS the windowing library passes on the keys that the view ignores, but needs macOS 14.

use std::ffi::{c_char, c_void};

use nice_plug_egui::baseview::WindowContext;

#[link(name = "objc")]
unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> *const c_void;
    fn sel_registerName(name: *const c_char) -> *const c_void;
    fn class_getInstanceMethod(class: *const c_void, selector: *const c_void) -> *const c_void;
}

/// The library paces its drawing by this method, and sending it to a view that lacks it would end
/// the host.
pub fn can_open_windows() -> bool {
    // SAFETY: the names are C strings, and the runtime answers null for a null class.
    unsafe {
        let selector = sel_registerName(c"displayLinkWithTarget:selector:".as_ptr());
        !class_getInstanceMethod(objc_getClass(c"NSView".as_ptr()), selector).is_null()
    }
}

pub struct Desktop;

impl Desktop {
    pub fn of(_: &WindowContext) -> Option<Self> {
        Some(Self)
    }

    pub fn is_on_screen(&self) -> bool {
        true
    }

    pub fn want_keys(&mut self, _: bool) {}
}
