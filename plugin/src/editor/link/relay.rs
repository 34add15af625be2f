//! Takes the editor's messages to the host, on a thread where the host may be called.
//!
//! On X11 the window has a thread of its own. CLAP lets any thread edit a parameter, but all else,
//! and everything in VST3, belongs on the host's main thread.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use chord_convolver_dsp::Parameter;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::HostMainThreadCaller;
use nice_plug::prelude::PluginApi;

use crate::params::Parameters;

#[derive(Clone, Copy)]
pub enum Message {
    Begin(Parameter),
    Move(Parameter, f32),
    End(Parameter),
    /// Something that is saved has changed, and it is not a parameter.
    Changed,
}

pub struct Relay {
    host: GuiContext,
    pub params: Arc<Parameters>,
    main_thread: ThreadId,
    /// Asks the host to have [`deliver_waiting`](Self::deliver_waiting) called.
    caller: Option<Mutex<Box<dyn HostMainThreadCaller>>>,
    waiting: Mutex<VecDeque<Message>>,
    is_closing: AtomicBool,
}

impl Relay {
    /// Called on the host's main thread.
    pub fn new(
        host: GuiContext,
        params: Arc<Parameters>,
        caller: Option<Box<dyn HostMainThreadCaller>>,
    ) -> Arc<Self> {
        Arc::new(Self {
            host,
            params,
            main_thread: thread::current().id(),
            caller: caller.map(Mutex::new),
            waiting: Mutex::default(),
            is_closing: false.into(),
        })
    }

    pub fn send(&self, message: Message) {
        let is_vst3 = self.host.plugin_api() == PluginApi::Vst3;
        if let Message::Move(parameter, position) = message
            && is_vst3
        {
            self.params.awaited.expect(parameter, position);
        }
        let needs_main_thread = is_vst3 || matches!(message, Message::Changed);
        if needs_main_thread && self.caller.is_some() && thread::current().id() != self.main_thread
        {
            self.waiting.lock().unwrap_or_else(PoisonError::into_inner).push_back(message);
            self.call_main_thread();
        } else {
            self.deliver(message);
        }
    }

    pub fn call_main_thread(&self) {
        if let Some(caller) = self.caller.as_ref().filter(|_| !self.is_closing.load(Relaxed)) {
            caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
        }
    }

    /// Called on the host's main thread.
    pub fn deliver_waiting(&self) {
        let next = || self.waiting.lock().unwrap_or_else(PoisonError::into_inner).pop_front();
        std::iter::from_fn(next).for_each(|message| self.deliver(message));
    }

    /// From now on the main thread is busy closing the window, and delivers once that is done.
    pub fn begin_closing(&self) {
        self.is_closing.store(true, Relaxed);
    }

    fn deliver(&self, message: Message) {
        let (host, params) = (&self.host, &self.params);
        if params.project.is_disconnected() {
            return;
        }
        // SAFETY: this holds the parameters, so their pointers are valid.
        unsafe {
            match message {
                Message::Begin(parameter) => {
                    host.raw_begin_set_parameter(params.pointer(parameter))
                }
                Message::Move(parameter, position) => {
                    let pointer = params.pointer(parameter);
                    // The framework would tell the closing window of a change, and panic.
                    if self.is_closing.load(Relaxed) {
                        pointer._internal_set_normalized_value(position);
                    }
                    host.raw_set_parameter_normalized(pointer, position);
                }
                Message::End(parameter) => host.raw_end_set_parameter(params.pointer(parameter)),
                Message::Changed => params.project.mark_changed(),
            }
        }
    }
}
