use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;

use chord_convolver_dsp::Parameter;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    IBStream, IBStreamTrait, int32, int64, kNotImplemented, kResultOk, tresult,
};
use nice_plug::wrapper::vst3::vst3::{Class, ComWrapper};
use serde_json::Value;

use super::component::Component;

/// Takes only a little at a time, as a stream may.
#[derive(Default)]
struct Stream(RefCell<Vec<u8>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn write(&self, bytes: *mut c_void, count: int32, taken: *mut int32) -> tresult {
        // SAFETY: the plugin passes `count` bytes, and room for the answer.
        unsafe {
            *taken = count.min(100);
            self.0.borrow_mut().extend(std::slice::from_raw_parts(bytes.cast::<u8>(), *taken as _));
        }
        kResultOk
    }

    unsafe fn read(&self, _: *mut c_void, _: int32, _: *mut int32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, _: int64, _: int32, _: *mut int64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut int64) -> tresult {
        kNotImplemented
    }
}

/// Writes down what the plugin tells the host.
#[derive(Default)]
struct Handler(RefCell<Vec<&'static str>>);

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

macro_rules! record {
    ($($name:ident($($type:ty),*))*) => {$(
        unsafe fn $name(&self, $(_: $type),*) -> tresult {
            self.0.borrow_mut().push(stringify!($name));
            kResultOk
        }
    )*};
}

impl IComponentHandlerTrait for Handler {
    record!(beginEdit(u32) performEdit(u32, f64) endEdit(u32) restartComponent(i32));
}

impl IComponentHandler2Trait for Handler {
    record!(setDirty(u8) requestOpenEditor(*const std::ffi::c_char) startGroupEdit() finishGroupEdit());
}

/// So many notes, each of which begins and ends.
struct Notes(int32);

impl Class for Notes {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Notes {
    unsafe fn getEventCount(&self) -> int32 {
        2 * self.0
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: an event is all numbers, and the plugin gives room for it. Types 0 and 1 are a
        // note's beginning and end.
        unsafe { event.write(Event { r#type: index as u16 % 2, ..std::mem::zeroed() }) };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

#[global_allocator]
static COUNTING: Counting = Counting;

struct Counting;

// SAFETY: it is the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract.
        unsafe { System.dealloc(block, layout) }
    }
}

fn processing_at(rate: f64) -> Component {
    let component = Component::new();
    let mut setup = ProcessSetup {
        processMode: 0,
        symbolicSampleSize: 0,
        maxSamplesPerBlock: 64,
        sampleRate: rate,
    };
    // SAFETY: these are a host's calls, in a host's order.
    unsafe {
        component.setupProcessing(&mut setup);
        component.setActive(1);
        component.setProcessing(1);
    }
    component
}

fn saved(component: &Component, parameter: Parameter) -> Value {
    let stream = ComWrapper::new(Stream::default());
    let pointer = stream.as_com_ref::<IBStream>().unwrap().as_ptr();
    // SAFETY: the stream outlives the call.
    assert_eq!(unsafe { IComponentTrait::getState(component, pointer) }, kResultOk);
    let state: Value = serde_json::from_slice(&stream.0.borrow()).unwrap();
    state["params"][parameter.id()].clone()
}

#[test]
fn the_tail_is_known_before_the_first_block() {
    // SAFETY: the call takes no arguments.
    let tail = |component: Component| unsafe { component.getTailSamples() };
    assert_eq!((tail(Component::new()), tail(processing_at(96_000.0))), (72_000, 144_000));
}

#[test]
fn the_speakers_that_were_accepted_are_reported() {
    use SpeakerArr::*;
    let component = Component::new();
    let mut accepted = [kStereo; 2];
    for (mut asked, is_known) in [
        ([k40Music; 2], true),
        ([kAmbi1stOrderACN; 2], true),
        ([k71Music; 2], true),
        ([k50; 2], false),
        ([k60Cine; 2], true),
        ([kMono, kStereo], true),
    ] {
        let mut reported = [0; 2];
        // SAFETY: each pointer is to one arrangement.
        unsafe {
            let [input, output] = &mut asked;
            assert_eq!(component.setBusArrangements(input, 1, output, 1) == kResultOk, is_known);
            component.getBusArrangement(0, 0, &mut reported[0]);
            component.getBusArrangement(1, 0, &mut reported[1]);
        }
        accepted = if is_known { asked } else { accepted };
        assert_eq!(reported, accepted);
    }
}

#[test]
fn a_value_set_between_blocks_is_saved_until_a_block_says_otherwise() {
    let component = processing_at(48_000.0);
    let before = saved(&component, Parameter::Grain);
    // SAFETY: these are a host's calls, and a block of zeroes is one with no sound and no events.
    unsafe {
        let mut info: ParameterInfo = std::mem::zeroed();
        component.getParameterInfo(Parameter::Grain.index() as int32, &mut info);
        component.setParamNormalized(info.id, 0.875);
        assert_eq!(component.getParamNormalized(info.id), 0.875);
        assert_eq!(saved(&component, Parameter::Grain)["f32"], 0.875);
        component.process(&mut std::mem::zeroed());
    }
    assert_eq!(saved(&component, Parameter::Grain), before);
}

#[test]
fn a_changed_project_is_marked_and_no_parameter_is_touched() {
    let (component, handler) = (Component::new(), ComWrapper::new(Handler::default()));
    // SAFETY: the handler is counted.
    unsafe { component.setComponentHandler(handler.as_com_ref().unwrap().as_ptr()) };
    component.shared.params.project.mark_changed();
    assert_eq!(*handler.0.borrow(), ["setDirty"]);
}

#[test]
fn a_flood_of_notes_allocates_nothing() {
    let (component, notes) = (processing_at(48_000.0), ComWrapper::new(Notes(30_000)));
    let events = notes.as_com_ref::<IEventList>().unwrap().as_ptr();
    let before = ALLOCATIONS.get();
    // SAFETY: the list outlives the call, and the zeroes make a block with no sound.
    unsafe { component.process(&mut ProcessData { inputEvents: events, ..std::mem::zeroed() }) };
    assert_eq!(ALLOCATIONS.get(), before);
}
