//! Reads a CLAP host's call into a [`Block`], and hands it the editor's gestures.

use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_dsp::Parameter;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::{CLAP_PROCESS_CONTINUE, clap_process, clap_process_status};

use super::plugin::{Plugin, calls};
use crate::audio::block::{Block, Event};
use crate::audio::buffers::{Buffers, Bus};
use crate::chords::conductor::Note;
use crate::chords::transport::Transport;
use crate::editor::Message;
use crate::host::pointers::array;
use crate::parameters::Parameters;

/// CLAP's value for a position. It counts the steps of a parameter that has them.
pub fn value_at(parameter: Parameter, position: f32) -> f64 {
    let steps = parameter.steps().map(|steps| steps as f64);
    steps.map_or(position.into(), |steps| (f64::from(position) * steps).round())
}

pub fn position_of(parameter: Parameter, value: f64) -> f32 {
    value as f32 / parameter.steps().unwrap_or(1) as f32
}

calls! {
    pub fn process(this, call: *const clap_process) -> clap_process_status {
        // SAFETY: each of the host's pointers is null, or good for the whole call.
        unsafe {
            let call = call.as_ref()?;
            let inputs = array(call.audio_inputs, call.audio_inputs_count);
            let outputs = array(call.audio_outputs, call.audio_outputs_count);
            let frames = call.frames_count as usize;
            let buffers = Buffers::new(frames, bus(inputs, 0), bus(inputs, 1), bus(outputs, 0));
            let transport = call.transport.as_ref().map(transport).unwrap_or_default();
            play(this, buffers, transport, call.in_events, call.out_events);
            if !outputs.is_empty() {
                (*call.audio_outputs).constant_mask = 0;
            }
        }
        this.instance.is_active().then_some(CLAP_PROCESS_CONTINUE)
    }

    pub fn flush(this, input: *const clap_input_events, output: *const clap_output_events) {
        // SAFETY: each of the host's lists is null, or good for the whole call.
        unsafe { play(this, Buffers::default(), Transport::default(), input, output) };
        None
    }
}

/// # Safety
/// Each list is null, or a host's.
unsafe fn play(
    this: &Plugin,
    buffers: Buffers,
    transport: Transport,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    let params = &this.instance.state.params;
    // SAFETY: the caller vouches for the lists, and each index is within the size.
    unsafe {
        if let Some(output) = output.as_ref()
            && let Some(mut edits) = this.host.waiting_edits.try_lock()
        {
            while edits.peek().is_ok_and(|&edit| send(edit, params, output)) {
                let _ = edits.pop();
            }
        }
        let count = input.as_ref().and_then(|list| list.size).map_or(0, |size| size(input));
        let events = &mut (0..count).filter_map(|index| event((*input).get?(input, index), params));
        let is_export = this.is_export.load(Relaxed);
        this.instance.process(Block { buffers, transport, is_export, events });
    }
}

/// # Safety
/// The ports are a host's.
unsafe fn bus(ports: &[clap_audio_buffer], index: usize) -> Bus<'_> {
    // SAFETY: the caller vouches for them.
    ports.get(index).map_or(&[], |port| unsafe { array(port.data32, port.channel_count) })
}

/// # Safety
/// `header` is null, or begins an event that is as long as it says.
unsafe fn event(header: *const clap_event_header, params: &Parameters) -> Option<(usize, Event)> {
    unsafe fn whole<'a, T>(header: *const clap_event_header) -> Option<&'a T> {
        // SAFETY: the event has the type that its header names, if it is long enough.
        unsafe { ((*header).size as usize >= size_of::<T>()).then(|| &*header.cast()) }
    }
    // SAFETY: the caller vouches for it.
    unsafe {
        let &clap_event_header { time, type_, .. } =
            header.as_ref().filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)?;
        let note = || {
            whole::<clap_event_note>(header).map(|it| Note::filter(it.channel, it.key, it.note_id))
        };
        let event = match type_ {
            CLAP_EVENT_PARAM_VALUE => {
                let event = whole::<clap_event_param_value>(header)?;
                let parameter = params.with_host_id(event.param_id)?;
                Event::Value(parameter, position_of(parameter, event.value))
            }
            CLAP_EVENT_PARAM_MOD => {
                let event = whole::<clap_event_param_mod>(header)?;
                let parameter = params.with_host_id(event.param_id)?;
                Event::Modulation(parameter, position_of(parameter, event.amount))
            }
            // In CLAP even a note with no velocity is a note.
            CLAP_EVENT_NOTE_ON => Event::Note(Note::On(note()?)),
            CLAP_EVENT_NOTE_OFF => Event::Note(Note::Off(note()?)),
            CLAP_EVENT_NOTE_CHOKE => Event::Note(Note::Choke(note()?)),
            CLAP_EVENT_MIDI => {
                Event::Note(Note::from_midi(whole::<clap_event_midi>(header)?.data)?)
            }
            CLAP_EVENT_TRANSPORT => Event::Transport(transport(whole(header)?)),
            _ => return None,
        };
        Some((time as usize, event))
    }
}

fn transport(song: &clap_event_transport) -> Transport {
    let has = |flags| song.flags & flags == flags;
    let beats = |time| time as f64 / CLAP_BEATTIME_FACTOR as f64;
    let seconds = song.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64;
    Transport {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        tempo: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(song.tempo),
        signature: has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)
            .then_some((song.tsig_num.into(), song.tsig_denom.into())),
        beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then_some(beats(song.song_pos_beats)),
        seconds: has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE).then_some(seconds),
        frames: None,
        bar_start: Some(beats(song.bar_start)),
        bar_number: Some(song.bar_number),
        cycle: has(CLAP_TRANSPORT_IS_LOOP_ACTIVE | CLAP_TRANSPORT_HAS_BEATS_TIMELINE)
            .then_some((beats(song.loop_start_beats), beats(song.loop_end_beats))),
    }
}

/// Says whether the host took it.
///
/// # Safety
/// `output` is a host's list.
unsafe fn send(edit: Message, params: &Parameters, output: &clap_output_events) -> bool {
    let header = |type_, size: usize| clap_event_header {
        size: size as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags: CLAP_EVENT_IS_LIVE,
    };
    // SAFETY: the caller vouches for the list, and each event is as long as its header says.
    let push = |event| output.try_push.is_some_and(|push| unsafe { push(output, event) });
    let gesture = |type_, parameter| {
        let header = header(type_, size_of::<clap_event_param_gesture>());
        let event = clap_event_param_gesture { header, param_id: params.host_id(parameter) };
        push((&raw const event).cast())
    };
    match edit {
        Message::Begin(parameter) => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN, parameter),
        Message::End(parameter) => gesture(CLAP_EVENT_PARAM_GESTURE_END, parameter),
        // The host may have loaded state or set a value while the move was waiting.
        Message::Move(parameter, _) => {
            let event = clap_event_param_value {
                header: header(CLAP_EVENT_PARAM_VALUE, size_of::<clap_event_param_value>()),
                param_id: params.host_id(parameter),
                cookie: std::ptr::null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: value_at(parameter, params.unmodulated(parameter)),
            };
            push((&raw const event).cast())
        }
        Message::Changed => true,
    }
}
