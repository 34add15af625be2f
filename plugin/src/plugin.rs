//! The plugin's life in a host: activation, reset and each block.

use std::sync::Arc;

use chord_convolver_dsp::{Engine, Format, Patch, Progression};
use nice_plug::prelude::*;

use crate::conductor::{Conductor, Cue, Harmony};
use crate::editor::Window;
use crate::guards::{self, Shared};
use crate::monitor::{Reporter, Status};
use crate::params::{Parameters, Positions, Snapshot};
use crate::progression_store::{Playing, ProgressionStore};
use crate::state;

/// The plugin. `MIDI_CCS` says whether it hears the sustain pedal and the other controllers: in
/// VST3 that takes 2,080 hidden parameters, which some hosts replay as a pressed pedal.
pub struct ChordConvolver<const MIDI_CCS: bool> {
    pub(crate) params: Arc<Parameters>,
    progression: Playing,
    reporter: Reporter,
    /// Reading the parameters takes logarithms, so it is done only when one has moved.
    controls: (Snapshot, Patch, Harmony),
    notes_heard: usize,
    inputs: usize,
    /// Without it the sound passes through.
    active: Option<Active>,
}

struct Active {
    engine: Engine,
    conductor: Conductor,
    /// The playing step, the cue and the transposition for which the engine was last told what to
    /// keep ready.
    prepared_for: Option<(Option<usize>, Cue, i32)>,
}

impl<const MIDI_CCS: bool> Default for ChordConvolver<MIDI_CCS> {
    fn default() -> Self {
        let (store, progression) = ProgressionStore::new();
        let params = Arc::new(Parameters::new(store));
        let snapshot = params.modulated();
        let (patch, harmony) = snapshot.read();
        let reporter = Reporter::new();
        guards::introduce(Shared { params: params.clone(), monitor: reporter.monitor.clone() });
        Self {
            params,
            progression,
            reporter,
            controls: (snapshot, patch, harmony),
            notes_heard: 0,
            inputs: 0,
            active: None,
        }
    }
}

const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl<const MIDI_CCS: bool> Plugin for ChordConvolver<MIDI_CCS> {
    const NAME: &'static str = "Chord Convolver";
    const VENDOR: &'static str = "Chord Convolver";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // CLAP hosts save a layout by its place in this list, so new ones go at the end.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout("Stereo", 2, 2),
        layout("Mono", 1, 1),
        layout("Mono to stereo", 1, 2),
        layout("4 channels", 4, 4),
        layout("6 channels", 6, 6),
        layout("8 channels", 8, 8),
    ];
    const MIDI_INPUT: MidiConfig = if MIDI_CCS { MidiConfig::MidiCCs } else { MidiConfig::Basic };
    const INPUT_EVENT_CAPACITY: usize = guards::event_capacity(MIDI_CCS);
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    // The framework's shared executor can abort the host, so the engine has a thread of its own.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.params.clone(), self.reporter.monitor.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::migrate(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.active = None;
        let count = |channels: Option<NonZeroU32>| channels.map_or(0, NonZeroU32::get) as usize;
        self.inputs = count(layout.main_input_channels);
        let (sample_rate, max_block) =
            (f64::from(config.sample_rate), config.max_buffer_size as usize);
        let format = Format::new(sample_rate, count(layout.main_output_channels))
            .with_usual_block(max_block);
        self.reporter.monitor.set_format(format);
        // A host that is refused may drop the plugin from the project. The editor gives the cause.
        let Ok(mut engine) = Engine::new(format) else {
            return true;
        };
        // In VST3 the framework reports the previous activation's mode, so only the clock is trusted.
        engine.set_offline(
            config.process_mode == ProcessMode::Offline && context.plugin_api() != PluginApi::Vst3,
        );
        self.active = Some(Active {
            engine,
            conductor: Conductor::new(sample_rate, max_block, context.plugin_api()),
            prepared_for: None,
        });
        true
    }

    fn reset(&mut self) {
        if let Some(active) = &mut self.active {
            active.engine.reset();
            active.conductor.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (mut patch, harmony) = self.read_controls();
        let frames = buffer.samples();
        let channels = buffer.as_slice();
        if let (1, [mono, extra_outputs @ ..]) = (self.inputs, &mut *channels) {
            extra_outputs.iter_mut().for_each(|output| output.copy_from_slice(mono));
        }
        let Some(active) = &mut self.active else {
            return ProcessStatus::Normal;
        };
        if self.progression.update() {
            active.prepared_for = None;
        }
        let progression = self.progression.output_buffer();
        let is_watched = self.reporter.is_watched();
        if is_watched {
            self.reporter.report_input(channels);
        }

        active.conductor.start_block(context.transport(), frames);
        let mut events = std::iter::from_fn(|| context.next_event()).peekable();
        let (mut at, mut cue) = (0, Cue::default());
        loop {
            while let Some(event) =
                events.next_if(|event| event.timing() as usize <= at || at == frames)
            {
                self.notes_heard += usize::from(active.conductor.hear(event) && is_watched);
            }
            if at == frames {
                break;
            }
            let steady;
            (cue, steady) = active.conductor.cue(at, &harmony, progression);
            let next_event =
                events.peek().map_or(frames, |event| frames.min(event.timing() as usize));
            let end = next_event.min(at.saturating_add(steady));
            patch.response.chord = harmony.chord(cue, progression);
            active.prepare(&harmony, cue, progression);
            active.engine.process_frames(&patch, channels, at..end);
            active.conductor.advance(end - at);
            at = end;
        }

        let limiter_gain = active.engine.take_limiter_gain();
        if is_watched {
            let pitch_class_levels = active.engine.pitch_class_levels();
            let status = Status {
                cue,
                chord: patch.response.chord,
                pitch_class_levels,
                notes_heard: self.notes_heard,
            };
            self.reporter.report_output(channels, status, limiter_gain);
        }
        ProcessStatus::Tail(active.engine.tail() as u32)
    }

    fn deactivate(&mut self) {
        self.active = None;
    }
}

impl<const MIDI_CCS: bool> ChordConvolver<MIDI_CCS> {
    fn read_controls(&mut self) -> (Patch, Harmony) {
        let snapshot = self.params.modulated();
        if snapshot != self.controls.0 {
            let (patch, harmony) = snapshot.read();
            self.controls = (snapshot, patch, harmony);
        }
        (self.controls.1, self.controls.2)
    }
}

impl Active {
    /// Has the engine keep the progression's chords ready, from the next one on.
    fn prepare(&mut self, harmony: &Harmony, cue: Cue, progression: &Progression) {
        let playing = harmony.playing_step(cue, progression);
        let key = Some((playing, Cue { midi_chord: None, ..cue }, harmony.transpose));
        if std::mem::replace(&mut self.prepared_for, key) == key {
            return;
        }
        let chords = harmony.upcoming(cue, progression);
        match playing {
            Some(_) => self.engine.keep_ready(chords),
            None => self.engine.keep_in_reserve(chords),
        }
    }
}
