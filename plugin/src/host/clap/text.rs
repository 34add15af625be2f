//! C strings.

use std::ffi::{CStr, c_char};

/// # Safety
/// `text` is null, or a C string that lasts for `'a`.
pub unsafe fn read<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller vouches for it.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

/// # Safety
/// `text` is null or a C string.
pub unsafe fn is(text: *const c_char, wanted: &CStr) -> bool {
    // SAFETY: the caller vouches for it.
    unsafe { read(text) == Some(wanted) }
}

/// Writes as much of `text` as there is room for, with the closing zero.
pub fn write(room: &mut [c_char], text: &str) {
    let bytes = text.bytes().take(room.len().saturating_sub(1)).chain([0]);
    room.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte as c_char);
}

pub fn array<const N: usize>(text: &str) -> [c_char; N] {
    let mut room = [0; N];
    write(&mut room, text);
    room
}
