//! The `listen` command: prints the chords of a recording.

use std::io::{ErrorKind, Write, stdout};
use std::path::PathBuf;

use anyhow::{Context, Result};
use chord_convolver_dsp::listening::{Change, Transcriber};
use chord_convolver_dsp::{Format, Parameter};
use clap::Args;

use crate::audio::{Layout, Recording};
use crate::flags::values;
use crate::terminal::interrupt::Interrupt;
use crate::terminal::report::{self, PipeClosed};

#[derive(Args)]
pub struct Listen {
    /// The recording, or - for standard input
    song: PathBuf,
    /// Hear nothing ahead, and so print just what the plugin would play
    #[arg(long)]
    live: bool,
    /// The frequency of A4, 400 to 480 Hz. The song may be 30 cents off it
    #[arg(long, value_name = "HZ", value_parser = values::of(Parameter::Tuning), default_value = "440")]
    tuning: f64,
    /// Keep the last chord through silence, which is otherwise N.C.: on or off [default: on]
    #[arg(long, value_name = "SWITCH", value_parser = values::switch)]
    hold: Option<bool>,
    /// Show no progress bar
    #[arg(long, short)]
    quiet: bool,
}

impl Listen {
    pub fn run(&self, interrupt: &Interrupt) -> Result<()> {
        let mut song = Recording::open(&self.song)?;
        let layout = song.layout();
        let format = Format::new(layout.sample_rate.into(), layout.channels);
        let transcriber = Transcriber::new(format, self.tuning, self.hold.unwrap_or(true))?;
        let mut transcriber = transcriber.live(self.live);

        let progress = report::progress_bar(song.expected_frames(), self.quiet);
        let mut block = vec![Vec::new(); layout.channels];
        while song.read(&mut block)? > 0 {
            interrupt.check()?;
            transcriber.push(&block);
            progress.set_position(transcriber.position());
            while let Some(change) = transcriber.take_change() {
                progress.suspend(|| print(change, layout))?;
            }
        }
        drop(progress);
        interrupt.check()?;
        transcriber.finish().try_for_each(|change| print(change, layout))?;
        song.warn_of_damage();
        Ok(())
    }
}

fn print(Change { frame, chord }: Change, layout: Layout) -> Result<()> {
    let classes: Vec<String> = chord.iter().map(|class| class.to_string()).collect();
    match writeln!(stdout(), "{:.6}\t{chord}\t{}", layout.seconds(frame), classes.join(" ")) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(PipeClosed.into()),
        written => written.context("standard output"),
    }
}
