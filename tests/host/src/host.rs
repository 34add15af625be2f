//! One instance of the CLAP bundle in clack-host. Whatever the plugin refuses, it panics on,
//! except where a method returns a `Result`.

use std::cell::Cell;
use std::ffi::CString;
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use anyhow::{Context, Result};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::PluginTail;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;
use serde_json::Value;

use crate::{Event, Song};

const MOST_CHANNELS: usize = 8;

/// How an instance is activated.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// The sample rate.
    pub rate: f64,
    /// The largest block that is announced.
    pub max_block: usize,
    /// The input and the output channels.
    pub channels: (usize, usize),
    /// Whether an export is announced.
    pub offline: bool,
}

impl Setup {
    /// Stereo at 48 kHz, with no export announced.
    pub const LIVE: Self =
        Self { rate: 48_000.0, max_block: 1024, channels: (2, 2), offline: false };
    /// The same as an announced export.
    pub const EXPORT: Self = Self { offline: true, ..Self::LIVE };
}

#[derive(Default)]
struct Callbacks {
    requested_size: Mutex<Option<GuiSize>>,
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

// The framework aborts on opening its editor unless the host offers this.
impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.requested_size.lock().unwrap() = Some(size);
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

struct Project {
    main_thread: ThreadId,
    is_dirty: Cell<bool>,
}

impl MainThreadHandler<'_> for Project {}

impl HostStateImpl for Project {
    fn mark_dirty(&self) {
        assert_eq!(thread::current().id(), self.main_thread);
        self.is_dirty.set(true);
    }
}

struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = Project;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Callbacks) {
        builder.register::<HostGui>().register::<HostState>();
    }
}

/// The plugin, with the calling thread as both its main thread and its audio thread.
pub struct Host {
    processor: Option<StartedPluginAudioProcessor<Handlers>>,
    instance: PluginInstance<Handlers>,
    setup: Setup,
    events: EventBuffer,
    replies: EventBuffer,
    earlier_replies: usize,
}

impl Host {
    /// Makes an instance that is not active yet.
    pub fn load(bundle: &Path) -> Result<Self> {
        // SAFETY: the library is this project's own plugin.
        let entry = unsafe { PluginEntry::load(bundle) }?;
        let factory = entry.get_plugin_factory().context("the bundle has no factory")?;
        let id = factory
            .plugin_descriptors()
            .find_map(|plugin| plugin.id())
            .context("the bundle has no plugin")?;
        let info = HostInfo::new("Chord Convolver test host", "", "", env!("CARGO_PKG_VERSION"))?;
        let project = Project { main_thread: thread::current().id(), is_dirty: Cell::new(false) };
        let instance =
            PluginInstance::new(|_| Callbacks::default(), |_| project, &entry, id, &info)?;
        // Each unit of capacity takes 1.6 kB, which would count in the tests of memory.
        let buffer = || EventBuffer::with_capacity(16);
        Ok(Self {
            processor: None,
            instance,
            setup: Setup::LIVE,
            events: buffer(),
            replies: buffer(),
            earlier_replies: 0,
        })
    }

    /// Activates the instance, after deactivating it if need be.
    pub fn activate(&mut self, setup: Setup) -> Result<()> {
        self.deactivate();
        self.setup = setup;
        let (layouts, render) =
            (self.extension::<PluginAudioPortsConfig>(), self.extension::<PluginRender>());
        let plugin = self.instance.plugin_handle();
        let layout = (0..layouts.count(&plugin)).find_map(|index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let layout = layouts.get(&plugin, index, &mut buffer)?;
            let channels = (
                layout.main_input?.channel_count as usize,
                layout.main_output?.channel_count as usize,
            );
            (channels == setup.channels).then_some(layout.id)
        });
        layouts.select(
            &plugin,
            layout.with_context(|| {
                format!("the plugin has no layout of {} channels", setup.channels.0)
            })?,
        )?;
        render
            .set(&plugin, if setup.offline { RenderMode::Offline } else { RenderMode::Realtime })?;
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.rate,
            min_frames_count: 1,
            max_frames_count: setup.max_block as u32,
        };
        let stopped = self.instance.activate(|_, _| (), configuration)?;
        self.processor =
            Some(stopped.start_processing().ok().context("the plugin does not start")?);
        Ok(())
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// How it was last activated.
    pub fn setup(&self) -> Setup {
        self.setup
    }

    /// One of the plugin's extensions, to be called with [`plugin`](Self::plugin).
    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance.plugin_shared_handle().get_extension().expect("the plugin has the extension")
    }

    /// The handle that extensions take.
    pub fn plugin(&mut self) -> PluginMainThreadHandle<'_> {
        self.instance.plugin_handle()
    }

    /// Runs the plugin's main-thread work, and returns any size that its editor has asked for.
    pub fn idle(&mut self) -> Option<GuiSize> {
        self.instance.call_on_main_thread_callback();
        self.instance
            .access_shared_handler(|callbacks| callbacks.requested_size.lock().unwrap().take())
    }

    /// Whether the plugin has marked the project as changed since this was last asked.
    pub fn take_is_dirty(&mut self) -> bool {
        self.instance.access_handler(|project| project.is_dirty.take())
    }

    /// How many values and ends of gestures the plugin has sent.
    pub fn replies_so_far(&self) -> usize {
        self.earlier_replies + self.replies.len() as usize
    }

    /// Grows the host's own list, so that a block with these events does not allocate.
    pub fn make_room_for(&mut self, events: &[(usize, Event)]) {
        events.iter().for_each(|(_, event)| event.push_to(&mut self.events, 0));
    }

    /// Each parameter's name, id and greatest value.
    pub fn parameters(&mut self) -> Vec<(String, ClapId, f64)> {
        let (params, plugin) = (self.extension::<PluginParams>(), self.plugin());
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            (String::from_utf8_lossy(info.name).into(), info.id, info.max_value)
        };
        (0..params.count(&plugin)).map(describe).collect()
    }

    /// The id of the parameter with this name.
    pub fn id(&mut self, name: &str) -> ClapId {
        let found = self.parameters().into_iter().find(|parameter| parameter.0 == name);
        found.unwrap_or_else(|| panic!("there is no parameter {name}")).1
    }

    /// The event that sets a parameter to typed text.
    pub fn typed(&mut self, name: &str, text: &str) -> Event {
        let id = self.id(name);
        let value = self.extension::<PluginParams>().text_to_value(
            &self.plugin(),
            id,
            &CString::new(text).unwrap(),
        );
        Event::Value(id, value.unwrap_or_else(|| panic!("{name} does not take {text:?}")))
    }

    /// The events that switch the twelve keys to `chord`.
    pub fn keys(&mut self, chord: &[u8]) -> Vec<Event> {
        let keys =
            self.parameters().into_iter().filter(|parameter| parameter.0.starts_with("Key "));
        keys.zip(0..)
            .map(|((_, id, _), class)| {
                Event::Value(id, chord.iter().any(|note| note % 12 == class).into())
            })
            .collect()
    }

    /// What a parameter shows.
    pub fn shown(&mut self, name: &str) -> String {
        let (id, params) = (self.id(name), self.extension::<PluginParams>());
        let plugin = self.plugin();
        let value = params.get_value(&plugin, id).unwrap();
        String::from_utf8_lossy(params.value_to_text(&plugin, id, value, &mut [0; 64]).unwrap())
            .into()
    }

    /// Types in parameters between blocks.
    pub fn set(&mut self, settings: &[(&str, &str)]) {
        let events: Vec<Event> =
            settings.iter().map(|(name, text)| self.typed(name, text)).collect();
        self.flush(&events);
    }

    /// Sends parameter events between blocks.
    pub fn flush(&mut self, events: &[Event]) {
        let params = self.extension::<PluginParams>();
        self.events.clear();
        events.iter().for_each(|event| event.push_to(&mut self.events, 0));
        let (events, mut replies) = (self.events.as_input(), self.replies.as_output());
        match &mut self.processor {
            Some(processor) => {
                params.flush_active(&mut processor.plugin_handle(), &events, &mut replies)
            }
            None => params.flush(
                &mut self.instance.inactive_plugin_handle().unwrap(),
                &events,
                &mut replies,
            ),
        }
    }

    /// The state as the host would save it.
    pub fn save(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.plugin(), &mut bytes).unwrap();
        bytes
    }

    /// Loads what [`save`](Self::save) gave.
    pub fn restore(&mut self, mut bytes: &[u8]) -> Result<()> {
        Ok(self.extension::<PluginState>().load(&self.plugin(), &mut bytes)?)
    }

    /// The state's JSON, which follows its length.
    pub fn save_json(&mut self) -> Value {
        serde_json::from_slice(&self.save()[size_of::<u64>()..]).unwrap()
    }

    /// Loads what [`save_json`](Self::save_json) gave.
    pub fn restore_json(&mut self, state: &Value) -> Result<()> {
        let json = state.to_string().into_bytes();
        self.restore(&[&(json.len() as u64).to_le_bytes()[..], &json].concat())
    }

    /// Replaces the progression by way of the saved state.
    pub fn set_progression(&mut self, text: &str) {
        let mut state = self.save_json();
        state["fields"]["progression"] = Value::from(text).to_string().into();
        self.restore_json(&state).unwrap();
    }

    fn processor(&mut self) -> &mut StartedPluginAudioProcessor<Handlers> {
        self.processor.as_mut().expect("the plugin is active")
    }

    /// Tells the plugin to forget what it has heard.
    pub fn reset(&mut self) {
        self.processor().reset();
    }

    /// The tail that the plugin reports, in frames.
    pub fn tail(&mut self) -> usize {
        self.extension::<PluginTail>().get(&self.processor().plugin_handle()).to_raw() as usize
    }

    /// Processes `frames` of `outputs` as one block, without allocating. With no `inputs` it works
    /// in place. Each event comes with its frame, counted as `frames` is.
    pub fn process(
        &mut self,
        inputs: Option<&mut [Vec<f32>]>,
        outputs: &mut [Vec<f32>],
        frames: Range<usize>,
        events: &[(usize, Event)],
        song: Option<Song>,
    ) {
        let pointers = |channels: &mut [Vec<f32>]| -> [*mut f32; MOST_CHANNELS] {
            std::array::from_fn(|index| {
                channels
                    .get_mut(index)
                    .map_or(std::ptr::null_mut(), |channel| channel[frames.clone()].as_mut_ptr())
            })
        };
        let port = |pointers: &mut [*mut f32], channels: usize| {
            assert!(
                pointers[..channels].iter().all(|pointer| !pointer.is_null()),
                "a channel is missing"
            );
            [clap_audio_buffer {
                data32: pointers.as_mut_ptr(),
                data64: std::ptr::null_mut(),
                channel_count: channels as u32,
                latency: 0,
                constant_mask: 0,
            }]
        };
        let mut output_pointers = pointers(outputs);
        let mut input_pointers = inputs.map_or(output_pointers, pointers);
        let input_port = port(&mut input_pointers, self.setup.channels.0);
        let mut output_port = port(&mut output_pointers, self.setup.channels.1);
        // SAFETY: every channel points to `frames.len()` samples that are borrowed for this call.
        let (input, mut output) = unsafe {
            let len = frames.len() as u32;
            (
                InputAudioBuffers::from_raw_buffers(&input_port, len),
                OutputAudioBuffers::from_raw_buffers(&mut output_port, len),
            )
        };

        self.events.clear();
        self.earlier_replies = self.replies_so_far();
        self.replies.clear();
        for (frame, event) in events {
            event.push_to(&mut self.events, (frame - frames.start) as u32);
        }
        let transport = song.map(|song| song.to_clap(0));
        let processor = self.processor.as_mut().expect("the plugin is active");
        processor
            .process(
                &input,
                &mut output,
                &self.events.as_input(),
                &mut self.replies.as_output(),
                None,
                transport.as_ref(),
            )
            .unwrap();
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}
