//! The `ir` command.

use anyhow::{Context, Result, ensure};
use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Level, Parameter};

use crate::arguments::Ir;
use crate::audio::{Layout, WavWriter};
use crate::destination::{Destination, WAV};
use crate::interrupt::Interrupt;
use crate::report;

pub fn run(arguments: &Ir, interrupt: &Interrupt) -> Result<()> {
    let Ir { destination, sound, file, rate } = arguments;
    ensure!(
        sound.flag(Parameter::Level) != Some(Level::Follow.index() as f64),
        "--level follow changes with the input, so no response can hold it; use fixed or raw"
    );
    let mut patch = sound.patch(&[]);
    patch.response.chord = patch.response.chord.transposed(sound.transpose());
    let mut sides = patch.stereo_response((*rate).into()).to_vec();
    sides.truncate(if patch.width > 0.0 { 2 } else { 1 });
    let gain = 10f64.powf(patch.output / 20.0);
    for taps in &mut sides {
        taps.iter_mut().for_each(|tap| *tap *= (gain * patch.mix) as f32);
        taps[0] += (gain * (1.0 - patch.mix)) as f32;
    }
    let peak = sides.iter().flatten().fold(0.0, |peak, tap| tap.abs().max(peak));
    let layout = Layout { channels: sides.len(), ..Layout::mono(*rate) };
    let seconds = layout.seconds(sides[0].len() as u64);

    let destination = Destination::create(destination, WAV, &[])?;
    let name = destination.name();
    WavWriter::new(destination.file(), layout, file.bits, file.dither)
        .and_then(|mut writer| writer.write(&sides).and_then(|()| writer.finish()))
        .context(name.clone())?;
    destination.sync()?;
    interrupt.check()?;
    destination.commit()?;

    if patch.keep_rhythm > 0.0 {
        report::warn(&name, "the preset's Keep Rhythm changes with the input, so it is left out");
    }
    report::warn_of_overload(&name, peak, file.bits);
    if !file.quiet {
        report::summary(&name, seconds, peak, None);
    }
    Ok(())
}
