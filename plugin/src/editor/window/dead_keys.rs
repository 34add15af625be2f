//! Puts a dead key's accent on the next letter, on X11.
//!
//! The windowing library passes a dead key on as empty text. To learn which key it was, a second
//! connection listens to the same window.

use std::collections::VecDeque;
use std::ptr::null_mut;

use egui::{Event, Key};
use unicode_normalization::char::compose;
use x11rb::connection::Connection;
use x11rb::protocol::Event::KeyPress;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, Window,
};
use x11rb::xcb_ffi::XCBConnection;
use xkbcommon_dl::keysyms::dead_grave;
use xkbcommon_dl::x11::xkb_x11_setup_xkb_extension_flags::XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS;
use xkbcommon_dl::x11::xkbcommon_x11_option;
use xkbcommon_dl::xkb_context_flags::XKB_CONTEXT_NO_FLAGS;
use xkbcommon_dl::xkb_keymap_compile_flags::XKB_KEYMAP_COMPILE_NO_FLAGS;
use xkbcommon_dl::xkbcommon_option;

/// Its combining form, and the character that it gives before a space.
type Accent = (char, char);

/// In the order of their keysyms, from `dead_grave` to `dead_ogonek`.
#[rustfmt::skip]
const ACCENTS: [Accent; 13] = [
    ('\u{300}', '`'), ('\u{301}', '\''), ('\u{302}', '^'), ('\u{303}', '~'), ('\u{304}', '¯'),
    ('\u{306}', '˘'), ('\u{307}', '˙'), ('\u{308}', '"'), ('\u{30a}', '°'), ('\u{30b}', '˝'),
    ('\u{30c}', 'ˇ'), ('\u{327}', '¸'), ('\u{328}', '˛'),
];

pub struct DeadKeys {
    connection: XCBConnection,
    /// Those that were pressed, and that the windowing library has yet to pass on.
    heard: VecDeque<Accent>,
    /// The accent that waits for its letter.
    pending: Option<Accent>,
}

impl DeadKeys {
    pub fn listen(window: Window) -> Option<Self> {
        let (connection, _) = XCBConnection::connect(None).ok()?;
        let (set_up, raw) = (
            &xkbcommon_x11_option()?.xkb_x11_setup_xkb_extension,
            connection.get_raw_xcb_connection(),
        );
        let flags = XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS;
        // SAFETY: the connection is open, and answers that are not wanted may be null.
        unsafe { set_up(raw, 1, 0, flags, null_mut(), null_mut(), null_mut(), null_mut()) };
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { connection, heard: VecDeque::new(), pending: None })
    }

    /// Rewrites the text that was typed in one frame.
    pub fn compose(&mut self, events: &mut [Event]) {
        for event in events {
            match event {
                Event::Text(text) if text.is_empty() => {
                    self.hear_presses();
                    let (earlier, accent) = (self.pending, self.heard.pop_front());
                    // A second dead key writes the first. Only another accent then waits in turn.
                    text.extend(earlier.map(|(_, alone)| alone));
                    self.pending = accent.filter(|_| accent != earlier);
                }
                Event::Text(text) => {
                    if let Some(accent) = self.pending.take() {
                        *text = accented(text, accent);
                    }
                }
                Event::Key {
                    key: Key::Backspace | Key::Enter | Key::Tab, pressed: true, ..
                } => self.pending = None,
                _ => {}
            }
        }
    }

    /// Queues the dead keys among the presses so far. Asking for the layout waits for the server,
    /// so every press that the windowing library has had has then come here too.
    fn hear_presses(&mut self) {
        let (Some(xkb), Some(x11)) = (xkbcommon_option(), xkbcommon_x11_option()) else { return };
        let raw = self.connection.get_raw_xcb_connection();
        // SAFETY: the connection is open. Each object is used only if it was made, and is released
        // once, which is allowed for null too.
        unsafe {
            let context = (xkb.xkb_context_new)(XKB_CONTEXT_NO_FLAGS);
            if context.is_null() {
                return;
            }
            let device = (x11.xkb_x11_get_core_keyboard_device_id)(raw);
            let keymap = (x11.xkb_x11_keymap_new_from_device)(
                context,
                raw,
                device,
                XKB_KEYMAP_COMPILE_NO_FLAGS,
            );
            let state = if keymap.is_null() { null_mut() } else { (xkb.xkb_state_new)(keymap) };
            while let Ok(Some(event)) = self.connection.poll_for_event() {
                // With Control, a key is a shortcut and gives no text.
                if let KeyPress(press) = event
                    && !state.is_null()
                    && !press.state.contains(KeyButMask::CONTROL)
                {
                    let (modifiers, layout) =
                        (u32::from(press.state) & 0xff, u32::from(press.state) >> 13 & 3);
                    (xkb.xkb_state_update_mask)(state, modifiers, 0, 0, 0, 0, layout);
                    let keysym = (xkb.xkb_state_key_get_one_sym)(state, press.detail.into());
                    self.heard.extend(ACCENTS.get(keysym.wrapping_sub(dead_grave) as usize));
                }
            }
            (xkb.xkb_state_unref)(state);
            (xkb.xkb_keymap_unref)(keymap);
            (xkb.xkb_context_unref)(context);
        }
    }
}

/// What cannot take the accent follows it, so that `C^7` is typed as it is spelt.
fn accented(text: &str, (combining, alone): Accent) -> String {
    match text.parse().ok().and_then(|letter| compose(letter, combining)) {
        Some(letter) => letter.into(),
        None if text == " " => alone.into(),
        None => format!("{alone}{text}"),
    }
}
