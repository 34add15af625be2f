//! The `render` command: a recording through the effect, a block at a time.

use std::panic::resume_unwind;
use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use anyhow::{Context, Result};

use crate::arguments::Render;
use crate::audio::{BLOCK_FRAMES, Block, Layout, Recording};
use crate::destination::{Destination, PNG};
use crate::effect::{self, Effect};
use crate::interrupt::Interrupt;
use crate::meter::Meter;
use crate::output::Output;
use crate::picture::{self, Analyser};
use crate::report;

type BeforeAndAfter = [Vec<Vec<f32>>; 2];

/// What listens to the sound on one side of the effect.
struct Tap {
    meter: Meter,
    analyser: Option<Analyser>,
    frames: u64,
}

impl Tap {
    fn new(layout: Layout, expected_frames: Option<u64>, draws: bool) -> Result<Self> {
        let analyser = draws.then(|| Analyser::new(layout, picture::WINDOW, expected_frames));
        Ok(Self { meter: Meter::new(layout)?, analyser, frames: 0 })
    }

    fn add(&mut self, block: &Block) -> Result<()> {
        self.frames += block[0].len() as u64;
        if let Some(analyser) = &mut self.analyser {
            analyser.add(block);
        }
        self.meter.add(block)
    }
}

pub fn run(arguments: &Render, interrupt: &Interrupt) -> Result<()> {
    let Render { chords, file, .. } = arguments;
    let mut recording = Recording::open(&arguments.recording)?;
    let layout = effect::output_layout(arguments, recording.layout());
    let mut effect = effect::build(arguments, layout)?;

    let inputs = [Some(&arguments.recording), chords.score.as_ref(), chords.midi.as_ref()];
    let inputs: Vec<&Path> = inputs.into_iter().flatten().map(AsRef::as_ref).collect();
    let sound = Output::create(&arguments.destination, &inputs, file, layout, recording.marks())?;
    let drawing = arguments.spectrogram.as_ref();
    let drawing = drawing.map(|path| Destination::create(path, PNG, &inputs)).transpose()?;

    let [before, after] =
        stream(arguments, &mut recording, layout, &mut *effect, &sound, interrupt)?;
    if let (Some(drawing), Some(before), Some(after)) = (&drawing, before.analyser, after.analyser)
    {
        let canvas = picture::before_and_after(&before.finish(), &after.finish());
        canvas.write_png(drawing.file()).context(drawing.name())?;
        drawing.sync()?;
    }
    interrupt.check()?;
    let close = sound.commit()?;
    drawing.map(Destination::commit).transpose()?;

    recording.warn_of_damage();
    effect.warn_of_coverage(recording.frames_read());
    let change = after.meter.loudness().zip(before.meter.loudness()).map(|(a, b)| a - b);
    close(after.frames, after.meter.peak(), change);
    Ok(())
}

/// Writes the whole recording and its tail, and returns the taps before and after the effect.
///
/// Measuring and writing cost as much as decoding and convolving, so they get their own thread.
fn stream(
    arguments: &Render,
    recording: &mut Recording,
    layout: Layout,
    effect: &mut dyn Effect,
    sound: &Output,
    interrupt: &Interrupt,
) -> Result<[Tap; 2]> {
    const BLOCKS_IN_FLIGHT: usize = 8;
    let file = &arguments.file;
    let expected =
        recording.expected_frames().map(|frames| frames.saturating_add(effect.tail() as u64));
    let (sender, receiver) = sync_channel::<BeforeAndAfter>(BLOCKS_IN_FLIGHT);

    let measure_and_write = move || -> Result<[Tap; 2]> {
        let tap = || Tap::new(layout, expected, arguments.spectrogram.is_some());
        let (mut before, mut after) = (tap()?, tap()?);
        let (progress, mut measured) = (report::progress_bar(expected, file.quiet), Ok(()));
        sound.write(receiver.into_iter().map_while(|[input, output]| {
            measured = before.add(&input).and_then(|()| after.add(&output));
            progress.set_position(after.frames);
            measured.is_ok().then_some(output)
        }))?;
        measured?;
        Ok([before, after])
    };
    thread::scope(|scope| {
        let writing = scope.spawn(measure_and_write);
        let processed = process(recording, layout.channels, effect, interrupt, sender);
        let taps = writing.join().unwrap_or_else(|panic| resume_unwind(panic));
        processed.and(taps)
    })
}

/// Sends on every block. It stops early if the writer fails, which has the error to report.
fn process(
    recording: &mut Recording,
    channels: usize,
    effect: &mut dyn Effect,
    interrupt: &Interrupt,
    writer: SyncSender<BeforeAndAfter>,
) -> Result<()> {
    let mut tail_left = effect.tail();
    let mut input = vec![Vec::new(); recording.layout().channels];
    loop {
        interrupt.check()?;
        let frames = recording.read(&mut input)?;
        let silence = tail_left.min(BLOCK_FRAMES - frames);
        if frames + silence == 0 {
            return Ok(());
        }
        tail_left -= silence;
        input.iter_mut().for_each(|channel| channel.resize(frames + silence, 0.0));

        let before: Vec<Vec<f32>> = input.iter().cycle().take(channels).cloned().collect();
        let mut output = before.clone();
        effect.process(&mut output)?;
        if writer.send([before, output]).is_err() {
            return Ok(());
        }
    }
}
