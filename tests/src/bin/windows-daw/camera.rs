//! Reads each frame back from OpenGL as the editor hands it to Windows.
//!
//! Wine does not put a child window's OpenGL on a virtual screen, and its front buffer reads as
//! black. So the plugin's import of `SwapBuffers` is pointed at a function that looks first.

use std::os::raw::c_void;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use windows_sys::Win32::Foundation::RECT;
use windows_sys::Win32::Graphics::Gdi::{HDC, WindowFromDC};
use windows_sys::Win32::Graphics::OpenGL::*;
use windows_sys::Win32::System::Diagnostics::Debug::{
    IMAGE_DIRECTORY_ENTRY_IAT, ImageDirectoryEntryToData,
};
use windows_sys::Win32::System::LibraryLoader::{
    GetModuleHandleA, GetModuleHandleW, GetProcAddress,
};
use windows_sys::Win32::System::Memory::{PAGE_READWRITE, VirtualProtect};
use windows_sys::Win32::UI::WindowsAndMessaging::GetClientRect;
use windows_sys::s;

static FRAME: Mutex<Option<Vec<u8>>> = Mutex::new(None);

/// Starts to record the frames of a library that is loaded.
pub fn aim_at(library: &Path) -> Result<()> {
    let name = Vec::from_iter(library.to_string_lossy().encode_utf16().chain([0]));
    // SAFETY: the table is the loaded library's array of function pointers, and one of them is
    // replaced by a function of the same type.
    unsafe {
        let (module, mut size) = (GetModuleHandleW(name.as_ptr()), 0);
        ensure!(!module.is_null(), "{} is not loaded", library.display());
        let table = ImageDirectoryEntryToData(module, true, IMAGE_DIRECTORY_ENTRY_IAT, &mut size);
        ensure!(VirtualProtect(table, size as usize, PAGE_READWRITE, &mut 0) != 0, "no imports");
        let imports: &mut [*const c_void] =
            std::slice::from_raw_parts_mut(table.cast(), size as usize / size_of::<usize>());
        let original = GetProcAddress(GetModuleHandleA(s!("gdi32")), s!("SwapBuffers"));
        let original = original.context("Windows has no SwapBuffers")? as *const c_void;
        let import = imports.iter_mut().find(|import| **import == original);
        *import.context("the plugin does not import SwapBuffers")? = read_and_swap as *const c_void;
    }
    Ok(())
}

/// Any new frame: its width and height, then its rows of red, green and blue bytes.
pub fn take_frame() -> Option<Vec<u8>> {
    FRAME.lock().unwrap().take()
}

unsafe extern "system" fn read_and_swap(surface: HDC) -> i32 {
    let mut frame = RECT::default();
    // SAFETY: the editor's context is current, and `pixels` holds the tightly packed rows.
    unsafe {
        GetClientRect(WindowFromDC(surface), &mut frame);
        let (width, height) = (frame.right, frame.bottom);
        let mut pixels = vec![0u8; 3 * (width * height) as usize];
        glPixelStorei(GL_PACK_ALIGNMENT, 1);
        glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels.as_mut_ptr().cast());
        let mut picture = [width, height].map(|side| (side as u16).to_le_bytes()).concat();
        pixels.rchunks(3 * width as usize).for_each(|row| picture.extend(row));
        *FRAME.lock().unwrap() = Some(picture);
        SwapBuffers(surface)
    }
}
