//! One VST3 instance. It passes most calls to the framework's, and leaves out the interfaces for
//! what the plugin does not have: units, note expressions and MIDI controllers.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use chord_convolver_dsp::Parameter;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IBStreamTrait, IPlugView, IPluginBaseTrait, TBool, TUID, int32,
    kInvalidArgument, kResultFalse, kResultOk, tresult, uint32,
};
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use super::{Plugin, answer};
use crate::guards::{self, LIKELY_RATE, Shared};

pub struct Component {
    inner: Wrapper<Plugin>,
    pub(super) shared: Shared,
    /// The host's id for each parameter.
    ids: Vec<(ParamID, Parameter)>,
    tail: AtomicU32,
    /// The speakers of the input and of the output. The framework keeps only their number.
    speakers: [AtomicU64; 2],
}

impl Class for Component {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements);
}

impl Component {
    pub fn new() -> Self {
        let (inner, shared) = guards::wrap(Wrapper::<Plugin>::new);
        // SAFETY: the description is all numbers, and the framework lists the table in its order.
        let id = |&parameter: &Parameter| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            inner.getParameterInfo(parameter.index() as int32, &mut info);
            (info.id, parameter)
        };
        Self {
            ids: Parameter::ALL.iter().map(id).collect(),
            inner,
            shared,
            tail: guards::tail(LIKELY_RATE).into(),
            speakers: [SpeakerArr::kStereo; 2].map(AtomicU64::new),
        }
    }

    fn parameter(&self, id: ParamID) -> Option<Parameter> {
        self.ids.iter().find(|(known, _)| *known == id).map(|&(_, parameter)| parameter)
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        self.shared.params.project.disconnect();
    }
}

/// Methods of `$interface` that are the framework's own.
macro_rules! pass_on {
    ($interface:ident: $(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $type),*) -> $result {
            // SAFETY: the host's own arguments are passed on.
            unsafe { $interface::$name(&self.inner, $($argument),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    pass_on! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
        fn terminate() -> tresult;
    }
}

impl IComponentTrait for Component {
    pass_on! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, way: BusDirection) -> int32;
        fn getBusInfo(media: MediaType, way: BusDirection, bus: int32, to: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, way: BusDirection, bus: int32, is_on: TBool) -> tresult;
        fn setActive(is_on: TBool) -> tresult;
        fn setState(stream: *mut IBStream) -> tresult;
    }

    /// The framework would save only the parameters that it knows, as its last block had them.
    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host passes a stream or null.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else { return kInvalidArgument };
        let write = |rest: &[u8]| {
            let (bytes, mut taken) = (rest.as_ptr().cast_mut().cast(), rest.len() as int32);
            // SAFETY: the stream is given bytes that exist, and only reads them.
            let result = unsafe { stream.write(bytes, taken, &mut taken) };
            if result == kResultOk { taken.into() } else { 0 }
        };
        if guards::write_all(&self.shared.params.save(), write) { kResultOk } else { kResultFalse }
    }
}

impl IEditControllerTrait for Component {
    pass_on! { IEditControllerTrait:
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn setState(stream: *mut IBStream) -> tresult;
        fn getState(stream: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParameterInfo(index: int32, to: *mut ParameterInfo) -> tresult;
        fn getParamStringByValue(id: ParamID, value: ParamValue, to: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, to: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        fn createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        let awaited = self.parameter(id).and_then(|it| self.shared.params.awaited.get(it));
        // SAFETY: the host's own argument is passed on.
        awaited.map_or_else(|| unsafe { self.inner.getParamNormalized(id) }, f64::from)
    }

    /// While processing is on, the framework drops this and waits for the value to come in a block.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        if let Some(parameter) = self.parameter(id) {
            self.shared.params.awaited.expect(parameter, value as f32);
        }
        // SAFETY: the host's own arguments are passed on.
        unsafe { self.inner.setParamNormalized(id, value) }
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a handler or null.
        let held = unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
        self.shared.params.project.connect(move || {
            let Some(handler) = &held else { return };
            // SAFETY: the handler is held, and this is the main thread.
            unsafe {
                match handler.cast::<IComponentHandler2>() {
                    Some(handler) => handler.setDirty(1),
                    None => handler.restartComponent(RestartFlags_::kParamValuesChanged as int32),
                };
            }
        });
        // SAFETY: the host's own argument is passed on.
        unsafe { self.inner.setComponentHandler(handler) }
    }
}

impl IAudioProcessorTrait for Component {
    pass_on! { IAudioProcessorTrait:
        fn canProcessSampleSize(size: int32) -> tresult;
        fn getLatencySamples() -> uint32;
        fn setProcessing(is_on: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: the framework accepts only one input and one output, and neither as null.
        unsafe {
            let result = self.inner.setBusArrangements(inputs, input_count, outputs, output_count);
            if result == kResultOk {
                self.speakers[0].store(*inputs, Relaxed);
                self.speakers[1].store(*outputs, Relaxed);
            }
            result
        }
    }

    unsafe fn getBusArrangement(
        &self,
        way: BusDirection,
        bus: int32,
        to: *mut SpeakerArrangement,
    ) -> tresult {
        let Some(speakers) = self.speakers.get(way as usize) else { return kInvalidArgument };
        // SAFETY: the host gives room for the answer.
        unsafe { answer(bus, to, speakers.load(Relaxed)) }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a setup or null.
        unsafe {
            if let Some(setup) = setup.as_ref() {
                self.tail.store(guards::tail(setup.sampleRate), Relaxed);
            }
            self.inner.setupProcessing(setup)
        }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's own argument is passed on.
        self.shared.params.awaited.deliver(|| unsafe { self.inner.process(block) })
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.tail.load(Relaxed)
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> uint32;
    }
}
