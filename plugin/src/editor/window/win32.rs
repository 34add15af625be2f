//! What the windowing library leaves undone on Windows: it takes the keyboard on any click, passes
//! no key on, and cannot tell when a window above its own has been put away.

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

type Window = isize;
const ROOT: u32 = 2;

// Each of these checks its handle.
#[link(name = "user32")]
unsafe extern "system" {
    safe fn GetAncestor(window: Window, which: u32) -> Window;
    safe fn GetFocus() -> Window;
    safe fn GetParent(window: Window) -> Window;
    safe fn IsIconic(window: Window) -> i32;
    safe fn IsWindowVisible(window: Window) -> i32;
    safe fn SetFocus(window: Window) -> Window;
}

pub struct Desktop(Window);

impl Desktop {
    pub fn of(window: &WindowContext) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Win32(handle) => Some(Self(handle.hwnd.get())),
            _ => None,
        }
    }

    pub fn is_on_screen(&self) -> bool {
        IsWindowVisible(self.0) != 0 && IsIconic(GetAncestor(self.0, ROOT)) == 0
    }

    /// The click that opens a field has taken the keyboard already.
    pub fn want_keys(&mut self, is_wanted: bool) {
        let parent = GetParent(self.0);
        if !is_wanted && parent != 0 && GetFocus() == self.0 {
            SetFocus(parent);
        }
    }
}
