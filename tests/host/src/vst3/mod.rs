//! A VST3 instance on the main thread.

mod audio;
mod callbacks;
mod frame;
mod objects;
mod view;

use std::ffi::{CStr, c_void};
use std::fs;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use self::audio::{Vst3Audio, Vst3Remote};
use self::callbacks::Handler;
use self::objects::{Stream, lend, succeed};
use self::view::View;
use crate::events::Event;
use crate::instance::{AudioThread, Editor, Instance, Mailbox, Remote, Setup};

/// The functions that a host calls after loading the library and before unloading it.
const ENTRY_AND_EXIT: [&[u8]; 2] = if cfg!(windows) {
    [b"InitDll", b"ExitDll"]
} else if cfg!(target_os = "macos") {
    [b"bundleEntry", b"bundleExit"]
} else {
    [b"ModuleEntry", b"ModuleExit"]
};

struct Module(Library);

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: the function has this type, and the module's objects have gone.
        unsafe { self.0.get::<extern "system" fn() -> bool>(ENTRY_AND_EXIT[1]).unwrap()() };
    }
}

/// A VST3 plugin's interfaces, for the calls that CLAP has no match for.
pub struct Vst3Instance {
    /// The version that the plugin tells hosts.
    pub version: String,
    /// Buses and state.
    pub component: ComPtr<IComponent>,
    /// Parameters and the editor.
    pub controller: ComPtr<IEditController>,
    /// Sound.
    pub processor: ComPtr<IAudioProcessor>,
    /// What made it.
    pub factory: ComPtr<IPluginFactory2>,
    view: View,
    handler: ComWrapper<Handler>,
    is_active: bool,
    /// Last, so that it is unloaded after the objects have gone.
    _module: Module,
}

impl Vst3Instance {
    pub(crate) fn load(bundle: &Path, mailbox: &Arc<Mailbox>) -> Result<Self> {
        // A bundle of ours has code for one system, in a file with the bundle's own name.
        let folders =
            fs::read_dir(bundle.join("Contents"))?.flatten().flat_map(|it| fs::read_dir(it.path()));
        let mut files = folders.flatten().flatten().map(|file| file.path());
        let path =
            files.find(|file| file.file_stem() == bundle.file_stem()).context("it has no code")?;
        let handler = ComWrapper::new(Handler(mailbox.clone()));
        // SAFETY: the library is this project's own plugin, which is called as VST3 lays down.
        unsafe {
            let module = Module(Library::new(path)?);
            let enter = module.0.get::<extern "C" fn(*mut c_void) -> bool>(ENTRY_AND_EXIT[0])?;
            ensure!(enter(null_mut()), "its entry point fails");
            let factory =
                module.0.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
            let factory: ComPtr<IPluginFactory2> = ComPtr::from_raw(factory())
                .and_then(|it| it.cast())
                .context("it has no factory")?;
            let (mut class, mut instance): (PClassInfo2, _) = (zeroed(), null_mut());
            succeed("getClassInfo2", factory.getClassInfo2(0, &mut class))?;
            let (id, interface) = (class.cid.as_ptr(), IComponent::IID.as_ptr().cast());
            succeed("createInstance", factory.createInstance(id, interface, &mut instance))?;
            let component =
                ComPtr::<IComponent>::from_raw(instance.cast()).context("no instance")?;
            succeed("initialize", component.initialize(lend(&handler)))?;
            let controller: ComPtr<IEditController> = component.cast().context("no controller")?;
            succeed("setComponentHandler", controller.setComponentHandler(lend(&handler)))?;
            Ok(Self {
                version: CStr::from_ptr(class.version.as_ptr()).to_string_lossy().into(),
                processor: component.cast().context("no processor")?,
                view: View::new(controller.clone(), mailbox.clone()),
                component,
                controller,
                factory,
                handler,
                is_active: false,
                _module: module,
            })
        }
    }

    /// Every parameter, hidden or not.
    pub fn parameter_infos(&self) -> Vec<ParameterInfo> {
        // SAFETY: zeros are a valid description, and the plugin is given room for one.
        unsafe {
            let describe = |index| {
                let mut info = zeroed();
                assert_eq!(self.controller.getParameterInfo(index, &mut info), kResultOk);
                info
            };
            (0..self.controller.getParameterCount()).map(describe).collect()
        }
    }

    fn sender(&self) -> Vst3Remote {
        Vst3Remote {
            component: self.component.clone(),
            controller: self.controller.clone(),
            mailbox: self.handler.0.clone(),
        }
    }
}

fn text(wide: &String128) -> String {
    String::from_utf16_lossy(wide.split(|&unit| unit == 0).next().unwrap_or_default())
}

impl Instance for Vst3Instance {
    fn activate(&mut self, setup: Setup) -> Result<Box<dyn AudioThread>> {
        let (audio, input) = (MediaTypes_::kAudio as i32, BusDirections_::kInput as i32);
        let speakers = |count: usize| if count == 1 { SpeakerArr::kMono } else { (1 << count) - 1 };
        let mut inputs = [speakers(setup.channels.0), SpeakerArr::kStereo];
        let mut output = speakers(setup.channels.1);
        let mut process = ProcessSetup {
            processMode: audio::process_mode(setup.offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: setup.max_block as i32,
            sampleRate: setup.rate,
        };
        // SAFETY: the calls come in VST3's order, and each pointer is to a local that is long enough.
        unsafe {
            let buses = self.component.getBusCount(audio, input).min(2);
            let arranged =
                self.processor.setBusArrangements(inputs.as_mut_ptr(), buses, &mut output, 1);
            succeed("setBusArrangements", arranged)?;
            if setup.sidechain || buses == 2 {
                let connected = self.component.activateBus(audio, input, 1, setup.sidechain.into());
                succeed("activateBus", connected)?;
            }
            succeed("setupProcessing", self.processor.setupProcessing(&mut process))?;
            succeed("setActive", self.component.setActive(1))?;
        }
        self.is_active = true;
        Ok(Box::new(Vst3Audio::start(self.processor.clone(), self.sender(), setup.rate)?))
    }

    fn deactivate(&mut self) {
        if std::mem::take(&mut self.is_active) {
            // SAFETY: the processing has stopped.
            assert_eq!(unsafe { self.component.setActive(0) }, kResultOk);
        }
    }

    fn parameters(&mut self) -> Vec<(String, u32, f64)> {
        let mut infos = self.parameter_infos();
        infos.retain(|info| info.flags & ParameterInfo_::ParameterFlags_::kIsHidden == 0);
        infos.iter().map(|info| (text(&info.title), info.id, 1.0)).collect()
    }

    fn text_to_value(&mut self, id: u32, text: &str) -> Option<f64> {
        let (mut text, mut value) = (Vec::from_iter(text.encode_utf16().chain([0])), 0.0);
        // SAFETY: each pointer is to a local.
        let read =
            unsafe { self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut value) };
        (read == kResultOk).then_some(value)
    }

    fn shown(&mut self, id: u32) -> Option<String> {
        let (controller, mut shown) = (&self.controller, [0; 128]);
        // SAFETY: the pointer is to a local.
        let written = unsafe {
            controller.getParamStringByValue(id, controller.getParamNormalized(id), &mut shown)
        };
        (written == kResultOk).then(|| text(&shown))
    }

    fn flush(&mut self, events: &[Event]) {
        self.sender().tell_controller(events);
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let stream = Stream::new(Vec::new());
        // SAFETY: the stream outlives the call.
        succeed("getState", unsafe { self.component.getState(lend(&stream)) })?;
        Ok(stream.bytes())
    }

    fn idle(&mut self) {
        self.view.idle();
    }

    fn editor(&mut self) -> &mut dyn Editor {
        &mut self.view
    }

    fn remote(&self) -> Box<dyn Remote> {
        Box::new(self.sender())
    }
}

impl Drop for Vst3Instance {
    fn drop(&mut self) {
        // SAFETY: this is the last call.
        unsafe { self.component.terminate() };
        let handler = self.handler.as_com_ref::<FUnknown>().unwrap().as_ptr();
        // SAFETY: the reference that is added is released again.
        let references = unsafe {
            ((*(*handler).vtbl).addRef)(handler);
            ((*(*handler).vtbl).release)(handler)
        };
        assert!(references == 1 || std::thread::panicking(), "the plugin keeps the handler");
    }
}
