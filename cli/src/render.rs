//! The `render` command: a recording through the effect, a block at a time.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::arguments::Render;
use crate::audio::{BLOCK_FRAMES, Block, Layout, Recording, WavWriter};
use crate::destination::{Destination, PNG, WAV};
use crate::effect::{self, Effect};
use crate::interrupt::Interrupt;
use crate::meter::Meter;
use crate::picture::{self, Analyser};
use crate::report;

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
    let layout = recording.layout();
    let mut effect = effect::build(arguments, layout)?;

    let inputs = [Some(&arguments.recording), chords.score.as_ref(), chords.midi.as_ref()];
    let inputs: Vec<&Path> = inputs.into_iter().flatten().map(AsRef::as_ref).collect();
    let sound = Destination::create(&arguments.destination, WAV, &inputs)?;
    let drawing = arguments.spectrogram.as_ref();
    let drawing = drawing.map(|path| Destination::create(path, PNG, &inputs)).transpose()?;

    let [before, after] = stream(arguments, &mut recording, &mut *effect, &sound, interrupt)?;
    if let (Some(drawing), Some(before), Some(after)) = (&drawing, before.analyser, after.analyser)
    {
        let canvas = picture::before_and_after(&before.finish(), &after.finish());
        canvas.write_png(drawing.file()).context(drawing.name())?;
        drawing.sync()?;
    }
    sound.sync()?;
    interrupt.check()?;
    let name = sound.name();
    sound.commit()?;
    drawing.map(Destination::commit).transpose()?;

    recording.warn_of_damage();
    effect.warn_of_coverage(recording.frames_read());
    report::warn_of_overload(&name, after.meter.peak(), file.bits);
    if !file.quiet {
        let change = after.meter.loudness().zip(before.meter.loudness()).map(|(a, b)| a - b);
        report::summary(&name, layout.seconds(after.frames), after.meter.peak(), change);
    }
    Ok(())
}

/// Writes the whole recording and its tail, and returns the taps before and after the effect.
fn stream(
    arguments: &Render,
    recording: &mut Recording,
    effect: &mut dyn Effect,
    sound: &Destination,
    interrupt: &Interrupt,
) -> Result<[Tap; 2]> {
    let (layout, file) = (recording.layout(), &arguments.file);
    let mut tail_left = effect.tail();
    let expected = recording.expected_frames().map(|frames| frames + tail_left as u64);
    let tap = || Tap::new(layout, expected, arguments.spectrogram.is_some());
    let (mut before, mut after) = (tap()?, tap()?);
    let mut writer =
        WavWriter::new(sound.file(), layout, file.bits, file.dither).context(sound.name())?;
    let progress = report::progress_bar(expected, file.quiet);

    let mut block = vec![Vec::new(); layout.channels];
    loop {
        interrupt.check()?;
        let frames = recording.read(&mut block)?;
        ensure!(
            recording.frames_read() > 0,
            "{}: it holds no sound",
            arguments.recording.display()
        );
        let silence = tail_left.min(BLOCK_FRAMES - frames);
        if frames + silence == 0 {
            break;
        }
        tail_left -= silence;
        block.iter_mut().for_each(|channel| channel.resize(frames + silence, 0.0));

        before.add(&block)?;
        effect.process(&mut block)?;
        after.add(&block)?;
        writer.write(&block).with_context(|| sound.name())?;
        progress.set_position(after.frames);
    }
    writer.finish().context(sound.name())?;
    Ok([before, after])
}
