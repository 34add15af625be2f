//! Each format plays a chord change, and then hands its state to a new instance.

use anyhow::{Result, ensure};
use chord_convolver_tests::scene::{CMAJ7, CMAJ9, RAW, assert_chords, noises};
use chord_convolver_tests::{Playback, Setup};
use xtask::workspace::VERSION;

use crate::{load_clap, load_vst3};

const FRAMES: usize = 48_000;
/// VST3 does not announce an export in time, and only this soon after a start is a change sure to
/// land on its frame however slow the machine is.
const CHANGE: usize = 4321;

pub fn play_clap() -> Result<()> {
    let (input, mut first, mut second) = (noises(2, FRAMES), load_clap()?, load_clap()?);
    first.set(&RAW);
    first.activate(Setup::EXPORT)?;
    let change = first.typed("Key D", "On");
    let output = Playback::in_blocks(&[512, 37]).at(CHANGE, [change]).play(&mut first, &input);
    assert_chords(&input, &output, CMAJ7, &[(CHANGE, CMAJ9)]);

    second.restore(&first.save())?;
    second.activate(Setup::LIVE)?;
    assert_chords(&input, &Playback::in_blocks(&[512]).play(&mut second, &input), CMAJ9, &[]);
    println!("The CLAP plays a chord change as the model does, and its state carries over.");
    Ok(())
}

pub fn play_vst3() -> Result<()> {
    let (input, first, second) = (noises(2, FRAMES), load_vst3()?, load_vst3()?);
    ensure!(first.version == VERSION, "the VST3 tells hosts that it is {}", first.version);
    RAW.iter().try_for_each(|(name, text)| first.set(name, text))?;
    first.activate()?;
    let output = first.play(&input, &[(CHANGE, first.typed("Key D", "On")?)])?;
    assert_chords(&input, &output, CMAJ7, &[(CHANGE, CMAJ9)]);

    second.restore(first.save()?)?;
    second.activate()?;
    assert_chords(&input, &second.play(&input, &[])?, CMAJ9, &[]);
    println!("The VST3 plays a chord change as the model does, and its state carries over.");
    Ok(())
}
