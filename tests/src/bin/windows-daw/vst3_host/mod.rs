//! As much of a VST3 host as it takes to play stereo at 48 kHz, keep state and open the editor.

mod objects;

use std::ffi::CStr;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, Interface};

use self::objects::{Change, Changes, Stream};

const BLOCK: usize = 512;

pub struct Vst3Host {
    /// What the plugin tells hosts.
    pub version: String,
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    /// Last, so that it is unloaded after the objects have gone.
    _library: Library,
}

pub fn succeed(call: &str, result: tresult) -> Result<()> {
    ensure!(result == kResultOk, "the plugin's {call} gives {result}");
    Ok(())
}

impl Vst3Host {
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: the library is this project's own plugin, which is called as VST3 lays down.
        unsafe {
            let library = Library::new(path)?;
            ensure!(library.get::<extern "system" fn() -> bool>(b"InitDll")?(), "InitDll fails");
            let factory =
                library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
            let factory = ComPtr::from_raw(factory())
                .and_then(|factory| factory.cast::<IPluginFactory2>())
                .context("the plugin has no factory")?;
            let (mut class, mut instance): (PClassInfo2, _) = (zeroed(), null_mut());
            succeed("getClassInfo2", factory.getClassInfo2(0, &mut class))?;
            let (id, interface) = (class.cid.as_ptr(), IComponent::IID.as_ptr().cast());
            succeed("createInstance", factory.createInstance(id, interface, &mut instance))?;
            let component =
                ComPtr::<IComponent>::from_raw(instance.cast()).context("no instance")?;
            succeed("initialize", component.initialize(null_mut()))?;
            Ok(Self {
                version: CStr::from_ptr(class.version.as_ptr()).to_string_lossy().into(),
                controller: component.cast().context("the plugin has no controller")?,
                processor: component.cast().context("the plugin has no processor")?,
                component,
                _library: library,
            })
        }
    }

    /// The id of the parameter with this name, and the value of `text` for it.
    pub fn typed(&self, name: &str, text: &str) -> Result<(ParamID, ParamValue)> {
        let wide = |text: &str| Vec::from_iter(text.encode_utf16().chain([0]));
        // SAFETY: each pointer is to a local, and zeros are a valid `ParameterInfo`.
        unsafe {
            let (mut info, mut value): (ParameterInfo, _) = (zeroed(), 0.0);
            let is_found = (0..self.controller.getParameterCount()).any(|index| {
                self.controller.getParameterInfo(index, &mut info);
                info.title.starts_with(&wide(name))
            });
            ensure!(is_found, "there is no parameter {name}");
            let mut text = wide(text);
            let read =
                self.controller.getParamValueByString(info.id, text.as_mut_ptr(), &mut value);
            succeed("getParamValueByString", read).map(|()| (info.id, value))
        }
    }

    pub fn set(&self, name: &str, text: &str) -> Result<()> {
        let (id, value) = self.typed(name, text)?;
        // SAFETY: the call takes no pointer.
        succeed("setParamNormalized", unsafe { self.controller.setParamNormalized(id, value) })
    }

    pub fn save(&self) -> Result<Vec<u8>> {
        let (stream, pointer) = Stream::new(Vec::new());
        // SAFETY: the stream outlives the call.
        succeed("getState", unsafe { self.component.getState(pointer.as_ptr()) })?;
        Ok(stream.bytes())
    }

    pub fn restore(&self, state: Vec<u8>) -> Result<()> {
        let (_, pointer) = Stream::new(state);
        // SAFETY: the stream outlives the call.
        succeed("setState", unsafe { self.component.setState(pointer.as_ptr()) })
    }

    pub fn view(&self) -> Result<ComPtr<IPlugView>> {
        // SAFETY: the view is returned with a reference for the caller.
        unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }
            .context("the plugin has no editor")
    }

    pub fn activate(&self) -> Result<()> {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: BLOCK as i32,
            sampleRate: 48_000.0,
        };
        // SAFETY: the calls come in VST3's order, and `setup` outlives its own.
        unsafe {
            succeed("setupProcessing", self.processor.setupProcessing(&mut setup))?;
            succeed("setActive", self.component.setActive(1))?;
            succeed("setProcessing", self.processor.setProcessing(1))
        }
    }

    /// Plays two channels, with each change on its frame.
    pub fn play(
        &self,
        input: &[Vec<f32>],
        changes: &[(usize, (ParamID, ParamValue))],
    ) -> Result<Vec<Vec<f32>>> {
        let frames = input[0].len();
        let (mut input, mut output) = (input.to_vec(), vec![vec![f32::NAN; frames]; 2]);
        // SAFETY: each pointer is to something that outlives the call. Zeros are a valid
        // `ProcessData`, with nothing in it.
        unsafe {
            for start in (0..frames).step_by(BLOCK) {
                let block = start..frames.min(start + BLOCK);
                let due = changes.iter().filter(|(frame, _)| block.contains(frame));
                let due = Changes::of(due.map(|&(frame, (id, value))| Change {
                    id,
                    value,
                    offset: (frame - start) as i32,
                }));
                let mut channels = [&mut input, &mut output]
                    .map(|bus| [0, 1].map(|channel| bus[channel][block.clone()].as_mut_ptr()));
                let [mut inputs, mut outputs] = channels.each_mut().map(|bus| AudioBusBuffers {
                    numChannels: 2,
                    silenceFlags: 0,
                    __field0: AudioBusBuffers__type0 { channelBuffers32: bus.as_mut_ptr() },
                });
                let mut data = ProcessData {
                    numSamples: block.len() as i32,
                    numInputs: 1,
                    numOutputs: 1,
                    inputs: &mut inputs,
                    outputs: &mut outputs,
                    inputParameterChanges: due.as_ptr(),
                    ..zeroed()
                };
                succeed("process", self.processor.process(&mut data))?;
            }
        }
        Ok(output)
    }
}

impl Drop for Vst3Host {
    fn drop(&mut self) {
        // SAFETY: the calls come in VST3's order.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
