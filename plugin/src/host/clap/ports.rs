//! CLAP's audio and note ports. Hosts save their routing by the ports' ids.

use std::ffi::c_char;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::note_ports::*;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};

use super::plugin::calls;
use super::text;
use crate::host::description::LAYOUTS;
use crate::host::pointers::answer;

const INPUT: clap_id = 0;
const OUTPUT: clap_id = 1;
const SIDECHAIN: clap_id = 2;

pub static AUDIO_PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(count_audio_ports), get: Some(describe_audio_port) };
pub static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(count_configs),
    get: Some(describe_config),
    select: Some(select_config),
};
pub static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(count_note_ports), get: Some(describe_note_port) };

calls! {
    fn count_audio_ports(_, is_input: bool) -> u32 {
        Some(if is_input { 2 } else { 1 })
    }

    fn describe_audio_port(this, index: u32, is_input: bool, to: *mut clap_audio_port_info) -> bool {
        let layout = this.layout();
        let pair = |id| if layout.inputs == layout.outputs { id } else { CLAP_INVALID_ID };
        let (id, name, channel_count, in_place_pair) = match (is_input, index) {
            (true, 0) => (INPUT, "Input", layout.inputs, pair(OUTPUT)),
            (true, 1) => (SIDECHAIN, "Sidechain", 2, CLAP_INVALID_ID),
            (false, 0) => (OUTPUT, "Output", layout.outputs, pair(INPUT)),
            _ => return None,
        };
        let port = clap_audio_port_info {
            id,
            name: text::array(name),
            flags: if index == 0 { CLAP_AUDIO_PORT_IS_MAIN } else { 0 },
            channel_count,
            port_type: port_type(channel_count),
            in_place_pair,
        };
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, port) }
    }

    fn count_configs(_) -> u32 {
        Some(LAYOUTS.len() as u32)
    }

    fn describe_config(_, index: u32, to: *mut clap_audio_ports_config) -> bool {
        let layout = LAYOUTS.get(index as usize)?;
        let config = clap_audio_ports_config {
            id: index,
            name: text::array(layout.name),
            input_port_count: 2,
            output_port_count: 1,
            has_main_input: true,
            main_input_channel_count: layout.inputs,
            main_input_port_type: port_type(layout.inputs),
            has_main_output: true,
            main_output_channel_count: layout.outputs,
            main_output_port_type: port_type(layout.outputs),
        };
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, config) }
    }

    fn select_config(this, id: clap_id) -> bool {
        LAYOUTS.get(id as usize).filter(|_| !this.instance.is_active())?;
        this.layout.store(id as usize, Relaxed);
        Some(true)
    }

    fn count_note_ports(_, is_input: bool) -> u32 {
        Some(is_input.into())
    }

    fn describe_note_port(_, index: u32, is_input: bool, to: *mut clap_note_port_info) -> bool {
        let port = (is_input && index == 0).then(|| clap_note_port_info {
            id: 0,
            supported_dialects: CLAP_NOTE_DIALECT_CLAP | CLAP_NOTE_DIALECT_MIDI,
            preferred_dialect: CLAP_NOTE_DIALECT_CLAP,
            name: text::array("Note Input"),
        });
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, port?) }
    }
}

fn port_type(channels: u32) -> *const c_char {
    match channels {
        1 => CLAP_PORT_MONO.as_ptr(),
        2 => CLAP_PORT_STEREO.as_ptr(),
        _ => std::ptr::null(),
    }
}
