//! The `chord-convolver` command: files in, files out.
//!
//! This library exists so that the command and the `paper` example can share their WAV writer and
//! their pictures. To use the effect from Rust, depend on `chord-convolver-dsp`.
#![forbid(unsafe_code)]

mod arguments;
pub mod audio;
mod changes;
mod destination;
mod effect;
mod interrupt;
mod meter;
mod midi;
mod output;
pub mod picture;
mod render;
mod report;
mod response;
mod score;
mod sound;
mod text;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::Command;
use interrupt::Interrupt;

/// Runs the command on this process's arguments.
pub fn run() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        Err(error) => return report::usage(&error),
    };
    let outcome = Interrupt::watch().and_then(|interrupt| match &command {
        // Ctrl-C also ends ffmpeg or whatever feeds the pipe, and that is not the cause.
        Command::Render(arguments) => render::run(arguments, &interrupt)
            .map_err(|error| interrupt.check().err().map_or(error, Into::into)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(
                *shell,
                &mut Command::command(),
                "chord-convolver",
                &mut script,
            );
            report::table(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
        Command::Ir(arguments) => response::run(arguments, &interrupt),
        Command::List { midi } => midi::list(midi).map(|table| report::table(&table)),
    });
    outcome.map_or_else(|error| report::failure(&error), |()| ExitCode::SUCCESS)
}
