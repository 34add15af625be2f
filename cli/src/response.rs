//! The `ir` command.

use anyhow::{Context, Result, ensure};
use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Level, Parameter};

use crate::arguments::Ir;
use crate::audio::{Layout, Marks};
use crate::interrupt::Interrupt;
use crate::output::Output;
use crate::report;
use crate::sound::Song;

pub fn run(arguments: &Ir, interrupt: &Interrupt) -> Result<()> {
    let Ir { destination, sound, file, rate } = arguments;
    ensure!(
        sound.flag(Parameter::Level) != Some(Level::Follow.index() as f64),
        "--level follow changes with the input, so no response can hold it; use fixed or raw"
    );
    let mut patch = sound.patch(&[]);
    let song = sound.song();
    if let Some(Song { progression: Some(progression), step, .. }) = &song {
        let step =
            step.context("the preset plays a whole progression; name one chord with --chord")?;
        patch.response.chord = progression.chord(step);
    }
    let transpose = song.map_or(sound.transpose(), |song| song.transpose);
    patch.response.chord = patch.response.chord.transposed(transpose);
    let mut sides = patch.stereo_response((*rate).into()).to_vec();
    sides.truncate(if patch.width > 0.0 { 2 } else { 1 });
    let gain = 10f64.powf(patch.output / 20.0);
    for taps in &mut sides {
        taps.iter_mut().for_each(|tap| *tap *= (gain * patch.mix) as f32);
        taps[0] += (gain * (1.0 - patch.mix)) as f32;
    }
    let peak = sides.iter().flatten().fold(0.0, |peak, tap| tap.abs().max(peak));
    let layout = Layout { channels: sides.len(), ..Layout::mono(*rate) };

    let output = Output::create(destination, &[], file, layout, Marks::default())?;
    output.write(std::iter::once(&sides))?;
    interrupt.check()?;
    let close = output.commit()?;
    if patch.keep_rhythm > 0.0 {
        report::warn("--preset", "its Keep Rhythm changes with the input, so it is left out");
    }
    close(sides[0].len() as u64, peak, None);
    Ok(())
}
