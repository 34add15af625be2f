use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_dsp::Parameter;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::HostMainThreadCaller;

use super::rig::RecordingHost;
use crate::editor::link::relay::{Message, Relay};
use crate::params::Parameters;

struct Caller(Arc<AtomicUsize>);

impl HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        self.0.fetch_add(1, Relaxed);
    }
}

#[test]
fn vst3_edits_from_the_windows_thread_wait_for_the_main_thread_and_are_saved_meanwhile() {
    let (host, calls) = (Arc::new(RecordingHost::default()), Arc::new(AtomicUsize::new(0)));
    let (params, caller) = (Arc::new(Parameters::default()), Box::new(Caller(calls.clone())));
    let relay = Relay::new(GuiContext::new(host.clone()), params.clone(), Some(caller));
    let wet = Parameter::Wet;
    let gesture = [Message::Begin(wet), Message::Move(wet, 0.5), Message::End(wet)];
    std::thread::scope(|scope| {
        scope.spawn(|| gesture.map(|message| relay.send(message)));
    });
    assert!(host.take_log().is_empty() && calls.load(Relaxed) > 0);
    assert!(String::from_utf8(params.save()).unwrap().contains(r#""wet":{"f32":0.5}"#));
    relay.deliver_waiting();
    assert_eq!(host.take_log(), ["begin Wet", "Wet = 0.50", "end Wet"]);
}
