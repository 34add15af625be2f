//! One instance of the plugin, in any format. Any thread may make any call, in any order.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_dsp::{Format, Settings};
use parking_lot::Mutex;

use super::description::Layout;
use crate::audio::block::Block;
use crate::audio::monitor::{Monitor, Reporter};
use crate::audio::processor::Processor;
use crate::state::State;

pub struct Instance {
    pub state: Arc<State>,
    pub monitor: Arc<Monitor>,
    /// The audio thread never waits for this. It is taken only if a host activates during a block.
    processor: Mutex<Processor>,
    is_active: AtomicBool,
}

impl Default for Instance {
    fn default() -> Self {
        let ((state, progression), reporter) = (State::new(), Reporter::new());
        let monitor = reporter.monitor.clone();
        let processor = Processor::new(state.params.clone(), progression, reporter);
        Self { state, monitor, processor: Mutex::new(processor), is_active: false.into() }
    }
}

impl Instance {
    /// The result of `call`, or `refusal` if it panics.
    pub fn catch<T>(&self, refusal: T, call: impl FnOnce() -> T) -> T {
        self.monitor.panics.catch(refusal, call)
    }

    /// No format is refused, as a host might then drop the plugin from the project. One that the
    /// engine cannot take passes through, and the editor gives the cause.
    pub fn activate(&self, layout: Layout, sample_rate: f64, max_block: usize) {
        let format = Format::new(sample_rate, layout.outputs as usize).with_usual_block(max_block);
        self.monitor.panics.forget();
        self.catch((), || self.processor.lock().activate(format));
        self.is_active.store(true, Relaxed);
    }

    pub fn deactivate(&self) {
        self.is_active.store(false, Relaxed);
        self.catch((), || self.processor.lock().deactivate());
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(Relaxed)
    }

    pub fn reset(&self) {
        if let Some(mut processor) = self.processor.try_lock() {
            self.catch((), || processor.reset());
        }
    }

    /// Plays a block, or else passes it through and still takes its values.
    pub fn process(&self, mut block: Block) {
        let play = || self.processor.try_lock().is_some_and(|mut it| it.process(&mut block));
        if self.monitor.panics.any() || !self.catch(false, play) {
            block.buffers.pass_through();
            self.catch((), || block.events.for_each(|(_, it)| it.apply_to(&self.state.params)));
            self.monitor.repaint_if_watched();
        }
    }

    pub fn load(&self, json: &[u8]) -> bool {
        let is_loaded = self.state.load(json);
        self.monitor.repaint_if_watched();
        is_loaded
    }
}

/// The rate to answer for until the host has named one.
pub const LIKELY_RATE: f64 = 48_000.0;

/// The frames for which the sound can ring on.
pub fn tail(sample_rate: f64) -> u32 {
    (Settings::LONGEST_GRAIN * sample_rate).round() as u32
}

#[cfg(test)]
mod tests {
    use chord_convolver_dsp::Parameter;

    use super::*;
    use crate::audio::block::Event;
    use crate::audio::buffers::Buffers;
    use crate::host::description::LAYOUTS;

    /// Whether a click comes out as it went in.
    fn passes(instance: &Instance, mut events: impl Iterator<Item = (usize, Event)>) -> bool {
        let (mut input, mut output) = ([0.0; 64], [0.0; 64]);
        input[0] = 0.5;
        let pointers = ([input.as_mut_ptr()], [output.as_mut_ptr()]);
        // SAFETY: each pointer is to 64 samples.
        let buffers = unsafe { Buffers::new(64, &pointers.0, &[], &pointers.1) };
        let transport = Default::default();
        instance.process(Block { buffers, transport, is_export: true, events: &mut events });
        output == input
    }

    #[test]
    fn after_a_panic_the_sound_passes_through_and_the_state_is_saved() {
        let (instance, none) = (Instance::default(), std::iter::empty);
        instance.activate(LAYOUTS[1], 48_000.0, 64);
        assert!(!passes(&instance, none()));
        assert!(passes(&instance, std::iter::once_with(|| panic!("a fault of ours"))));
        assert!(passes(&instance, [(3, Event::Value(Parameter::Wet, 0.75))].into_iter()));
        assert!(
            String::from_utf8(instance.state.save()).unwrap().contains(r#""wet":{"f32":0.75}"#)
        );
        instance.activate(LAYOUTS[1], 48_000.0, 64);
        assert!(!passes(&instance, none()));
    }

    #[test]
    fn a_block_that_meets_an_activation_passes_through_without_waiting() {
        let instance = Instance::default();
        instance.activate(LAYOUTS[1], 48_000.0, 64);
        let _activation = instance.processor.lock();
        assert!(passes(&instance, std::iter::empty()));
    }
}
