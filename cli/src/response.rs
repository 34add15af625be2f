//! The `ir` command.

use anyhow::{Context, Result, ensure};
use chord_convolver_dsp::{Level, Patch};

use crate::arguments::Ir;
use crate::audio::{Layout, WavWriter};
use crate::destination::{Destination, WAV};
use crate::interrupt::Interrupt;
use crate::report;

pub fn run(arguments: &Ir, interrupt: &Interrupt) -> Result<()> {
    let Ir { destination, sound, file, rate } = arguments;
    ensure!(
        sound.level != Some(Level::Follow),
        "--level follow changes with the input, so no response can hold it; use fixed or raw"
    );
    let mut patch = sound.patch(Patch::default());
    patch.response.chord = patch.response.chord.transposed(sound.transpose());
    let mut taps = patch.impulse_response((*rate).into());
    let gain = 10f64.powf(patch.output / 20.0) as f32;
    taps.iter_mut().for_each(|tap| *tap *= gain);
    let peak = taps.iter().fold(0.0, |peak, tap| tap.abs().max(peak));
    let seconds = taps.len() as f64 / f64::from(*rate);

    let destination = Destination::create(destination, WAV, &[])?;
    let name = destination.name();
    WavWriter::new(destination.file(), Layout::mono(*rate), file.bits, file.dither)
        .and_then(|mut writer| writer.write(&[taps]).and_then(|()| writer.finish()))
        .context(name.clone())?;
    destination.sync()?;
    interrupt.check()?;
    destination.commit()?;

    report::warn_of_overload(&name, peak, file.bits);
    if !file.quiet {
        report::summary(&name, seconds, peak, None);
    }
    Ok(())
}
