//! Takes the editor's edits to the parameters and to the host.

use std::sync::Arc;

use chord_convolver_dsp::Parameter;

use crate::state::State;

#[derive(Clone, Copy)]
pub enum Message {
    Begin(Parameter),
    Move(Parameter, f32),
    End(Parameter),
    /// Something that is saved has changed, and it is not a parameter.
    Changed,
}

pub struct Relay {
    pub state: Arc<State>,
    /// It is called on the window's thread, which on Linux is not the host's main thread.
    tell_host: Box<dyn Fn(Message) + Send + Sync>,
}

impl Relay {
    pub fn new(
        state: Arc<State>,
        tell_host: impl Fn(Message) + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self { state, tell_host: Box::new(tell_host) })
    }

    /// A move is heard and saved at once, however late the host hands it back.
    pub fn send(&self, message: Message) {
        if let Message::Move(parameter, position) = message {
            self.state.params.edit(parameter, position);
        }
        (self.tell_host)(message);
    }
}
