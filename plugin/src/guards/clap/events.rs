//! The host's events, as the framework can take them. Nothing here allocates.
//!
//! - It would run past the buffers to reach an event beyond the block, so that moves to the last
//!   frame. One that is out of order waits for the one before it.
//! - Its queue of notes grows when it is full, but it empties it wherever it splits the block. So a
//!   split is put in before the queue can fill.
//! - It drops a new value if modulation leaves the sum as it was, so it never sees modulation.
//!
//! It reads the list in order. It splits at an event by looking at it, processing up to it, and
//! asking for it again.

use std::cell::Cell;
use std::mem::{MaybeUninit, zeroed};
use std::ptr::null;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_MOD, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_TRANSPORT,
    clap_event_header, clap_event_param_mod, clap_event_param_value, clap_event_transport,
    clap_input_events,
};
use clap_sys::id::CLAP_INVALID_ID;

/// Every event whose place is the last of so many is a split.
const PERIOD: u32 = crate::guards::event_capacity(true) as u32 + 1;

/// Room for a copy of any event that the framework reads. The transport's is the largest.
type Room = Cell<MaybeUninit<clap_event_transport>>;

pub struct Events<'a> {
    host: *const clap_input_events,
    count: u32,
    last_frame: u32,
    /// Takes a parameter's id and the amount.
    modulate: &'a dyn Fn(u32, f64),
    /// The time of the latest event given out, and of the latest that splits the block.
    time: Cell<u32>,
    split_time: Cell<u32>,
    /// The place of the latest split that was put in.
    split_index: Cell<u32>,
    copy: Room,
    /// The framework keeps its pointer to this one.
    transport: Room,
}

impl<'a> Events<'a> {
    /// # Safety
    /// `host` is null, or a list that outlives this.
    pub unsafe fn new(
        host: *const clap_input_events,
        frames: u32,
        modulate: &'a dyn Fn(u32, f64),
    ) -> Self {
        // SAFETY: the caller vouches for the list.
        let count =
            unsafe { host.as_ref().and_then(|list| list.size).map_or(0, |size| size(host)) };
        Self {
            host,
            count: count + count.saturating_sub(1) / (PERIOD - 1),
            last_frame: frames.saturating_sub(1),
            modulate,
            time: Cell::new(0),
            split_time: Cell::new(0),
            split_index: Cell::new(0),
            copy: Cell::new(MaybeUninit::uninit()),
            transport: Cell::new(MaybeUninit::uninit()),
        }
    }

    /// The list for the framework. It must not outlive `self`.
    pub fn list(&self) -> clap_input_events {
        unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
            // SAFETY: `ctx` is the `Events` that made the list.
            unsafe { &*(*list).ctx.cast::<Events>() }.count
        }
        unsafe extern "C" fn get(
            list: *const clap_input_events,
            index: u32,
        ) -> *const clap_event_header {
            // SAFETY: `ctx` is the `Events` that made the list.
            unsafe { &*(*list).ctx.cast::<Events>() }.get(index)
        }
        let ctx = std::ptr::from_ref(self).cast_mut().cast();
        clap_input_events { ctx, size: Some(size), get: Some(get) }
    }

    fn get(&self, index: u32) -> *const clap_event_header {
        if index % PERIOD == PERIOD - 1 {
            let is_new = self.split_index.replace(index) != index;
            self.time.set((self.time.get() + u32::from(is_new)).min(self.last_frame));
            self.split_time.set(self.time.get());
            return self.blank();
        }
        // SAFETY: there are events, so there is a list, and this index is within it.
        let event = unsafe {
            (*self.host).get.map_or(null(), |get| get(self.host, index - index / PERIOD))
        };
        // SAFETY: the host's events last as long as its list.
        let Some(&header) = (unsafe { event.as_ref() }) else { return self.blank() };
        // Each split that is still to come needs a frame of its own.
        let latest = self.last_frame.saturating_sub(self.count / PERIOD - index / PERIOD);
        let time = header.time.min(latest).max(self.time.get());
        self.time.set(time);

        let kind = (header.space_id == CLAP_CORE_EVENT_SPACE_ID).then_some(header.type_);
        let splits = matches!(
            kind,
            Some(CLAP_EVENT_PARAM_VALUE | CLAP_EVENT_PARAM_MOD | CLAP_EVENT_TRANSPORT)
        );
        let is_only_a_look = splits && self.split_time.replace(time) < time;
        match kind {
            Some(CLAP_EVENT_PARAM_MOD) => {
                // SAFETY: the header gives the event's type.
                let event = unsafe { &*event.cast::<clap_event_param_mod>() };
                if !is_only_a_look && event.amount.is_finite() {
                    (self.modulate)(event.param_id, event.amount);
                }
                self.blank()
            }
            _ if time == header.time => event,
            // The transport that the framework holds must stay as it is until the split.
            Some(CLAP_EVENT_TRANSPORT) if is_only_a_look => self.blank(),
            // SAFETY: the host's event is as long as its header says.
            Some(CLAP_EVENT_TRANSPORT) => unsafe { self.retimed(event, &self.transport) },
            // SAFETY: likewise.
            _ => unsafe { self.retimed(event, &self.copy) },
        }
    }

    /// # Safety
    /// `event` is as long as its header says.
    unsafe fn retimed(
        &self,
        event: *const clap_event_header,
        room: &Room,
    ) -> *const clap_event_header {
        let copy = room.as_ptr().cast::<clap_event_header>();
        // SAFETY: no more is copied than the event has and the room takes.
        unsafe {
            let bytes = ((*event).size as usize).min(size_of::<Room>());
            copy.cast::<u8>().copy_from_nonoverlapping(event.cast(), bytes);
            (*copy).time = self.time.get();
        }
        copy
    }

    /// An event that does nothing but split the block: a value for no parameter.
    fn blank(&self) -> *const clap_event_header {
        let header = clap_event_header {
            size: size_of::<clap_event_param_value>() as u32,
            time: self.time.get(),
            space_id: CLAP_CORE_EVENT_SPACE_ID,
            type_: CLAP_EVENT_PARAM_VALUE,
            flags: 0,
        };
        // SAFETY: the event is numbers and a raw pointer, and is as long as its header says.
        unsafe {
            let event = clap_event_param_value { header, param_id: CLAP_INVALID_ID, ..zeroed() };
            self.retimed((&raw const event).cast(), &self.copy)
        }
    }
}
