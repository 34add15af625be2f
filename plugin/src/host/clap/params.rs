//! The parameters as a CLAP host lists and shows them.

use std::ffi::c_char;

use chord_convolver_dsp::Parameter;
use clap_sys::ext::params::*;
use clap_sys::ext::remote_controls::{clap_plugin_remote_controls, clap_remote_controls_page};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};

use super::block::{self, position_of, value_at};
use super::plugin::calls;
use super::text;
use crate::host::description::{NAME, REMOTE_PAGES};
use crate::host::pointers::answer;

pub static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(describe),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(block::flush),
};
pub static REMOTE_CONTROLS: clap_plugin_remote_controls =
    clap_plugin_remote_controls { count: Some(count_pages), get: Some(describe_page) };

calls! {
    fn count(_) -> u32 {
        Some(Parameter::ALL.len() as u32)
    }

    fn describe(this, index: u32, to: *mut clap_param_info) -> bool {
        let (params, &parameter) = (&this.instance.state.params, Parameter::ALL.get(index as usize)?);
        let stepped = if parameter.steps().is_some() { CLAP_PARAM_IS_STEPPED } else { 0 };
        let bypass = if parameter == Parameter::Bypass { CLAP_PARAM_IS_BYPASS } else { 0 };
        let info = clap_param_info {
            id: params.host_id(parameter),
            flags: CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE | stepped | bypass,
            cookie: std::ptr::null_mut(),
            name: text::array(parameter.name()),
            module: text::array(""),
            min_value: 0.0,
            max_value: value_at(parameter, 1.0),
            default_value: value_at(parameter, params.default_position(parameter)),
        };
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, info) }
    }

    fn value(this, id: clap_id, to: *mut f64) -> bool {
        let params = &this.instance.state.params;
        let parameter = params.with_host_id(id)?;
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, value_at(parameter, params.unmodulated(parameter))) }
    }

    fn value_to_text(this, id: clap_id, value: f64, to: *mut c_char, room: u32) -> bool {
        let params = &this.instance.state.params;
        let parameter = params.with_host_id(id).filter(|_| !to.is_null() && room > 0)?;
        // SAFETY: the host gives this much room.
        let room = unsafe { std::slice::from_raw_parts_mut(to, room as usize) };
        text::write(room, &params.text_at(parameter, position_of(parameter, value)));
        Some(true)
    }

    fn text_to_value(this, id: clap_id, typed: *const c_char, to: *mut f64) -> bool {
        let params = &this.instance.state.params;
        let parameter = params.with_host_id(id)?;
        // SAFETY: the host passes a C string and room for the answer, or nulls.
        unsafe {
            let position = params.position_in(parameter, text::read(typed)?.to_str().ok()?)?;
            answer(to, value_at(parameter, position))
        }
    }

    fn count_pages(_) -> u32 {
        Some(REMOTE_PAGES.len() as u32)
    }

    fn describe_page(this, index: u32, to: *mut clap_remote_controls_page) -> bool {
        let (name, parameters) = REMOTE_PAGES.get(index as usize)?;
        let id = |&parameter| this.instance.state.params.host_id(parameter);
        let page = clap_remote_controls_page {
            section_name: text::array(NAME),
            page_id: index,
            page_name: text::array(name),
            param_ids: std::array::from_fn(|knob| parameters.get(knob).map_or(CLAP_INVALID_ID, id)),
            is_for_preset: false,
        };
        // SAFETY: the host gives room for the answer, or null.
        unsafe { answer(to, page) }
    }
}
