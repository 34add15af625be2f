//! The window that a DAW would give the editor.

use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

pub struct Window {
    pub handle: HWND,
}

impl Window {
    pub fn open(width: i32, height: i32) -> Result<Self> {
        let (class, style, none) =
            (w!("Static"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
        // SAFETY: the class is built into Windows, and all else is optional.
        let handle = unsafe {
            CreateWindowExW(0, class, null(), style, 0, 0, width, height, none, none, none, null())
        };
        ensure!(!handle.is_null(), "cannot open a window");
        Ok(Self { handle })
    }

    /// Passes on this thread's messages for a moment.
    pub fn run_briefly(&self) {
        let (start, mut message) = (Instant::now(), MSG::default());
        while start.elapsed() < Duration::from_millis(200) {
            // SAFETY: a message is dispatched only if one was written.
            unsafe {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                    DispatchMessageW(&message);
                } else {
                    std::thread::sleep(Duration::from_millis(5));
                }
            }
        }
    }

    fn editor(&self) -> Option<HWND> {
        // SAFETY: the handle is this window's.
        Some(unsafe { GetWindow(self.handle, GW_CHILD) }).filter(|child| !child.is_null())
    }

    pub fn shows_editor(&self) -> bool {
        // SAFETY: the call takes any handle.
        self.editor().is_some_and(|editor| unsafe { IsWindowVisible(editor) } != 0)
    }

    /// Fails if the editor has left its own window behind.
    pub fn close(self) -> Result<()> {
        self.run_briefly();
        ensure!(self.editor().is_none(), "the editor's window is still there");
        // SAFETY: the handle is this window's, and is not used again.
        unsafe { DestroyWindow(self.handle) };
        Ok(())
    }
}
