//! `cargo xtask`: everything that is done to the project beyond `cargo build` and `cargo test`.

mod demo;
mod dist;
#[cfg(target_os = "linux")]
mod editor;
mod hosts;
mod install;
mod road;
mod soak;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use chord_convolver_tests::{cargo, remove_false_standalone, target_dir, workspace_root};
use clap::Parser;

#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    about = "Builds, installs, demonstrates and checks Chord Convolver"
)]
enum Task {
    /// Build the bundles, and play a sound through the plugin under a chord progression
    Demo {
        /// A WAV file to play instead of the built-in road, wind and footsteps
        recording: Option<PathBuf>,
    },
    /// Build the bundles, and put them in this user's plugin folders
    Install,
    /// Remove the two bundles that `install` put there
    Uninstall,
    /// Pack the bundles, the command-line tool, the manual and the licences into an archive
    Dist,
    /// Build the bundles: cargo xtask bundle chord-convolver --release
    Bundle {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Compare the speed with other convolvers'
    Bench {
        /// Leave out zita-convolver, which needs libzita-convolver-dev and a C++ compiler
        #[arg(long)]
        without_zita: bool,
        /// The sections to run: throughput, spikes, build, idle or instances [default: all]
        sections: Vec<String>,
    },
    /// Check the VST3 bundle's sound in Ardour, pedalboard and DawDreamer
    Hosts,
    /// Play under random automation and MIDI, check that memory stays flat, and report the time
    Soak {
        /// The length of the sound
        #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(6..))]
        minutes: u32,
    },
    /// Check the editor in a real window under Xvfb
    #[cfg(target_os = "linux")]
    CheckEditor,
    /// Retake the README's picture of the editor under Xvfb
    #[cfg(target_os = "linux")]
    Screenshot,
}

fn main() -> ExitCode {
    let done = match Task::parse() {
        Task::Demo { recording } => demo::run(recording.as_deref()),
        Task::Install => install::install(),
        Task::Uninstall => install::uninstall(),
        Task::Dist => dist::run(),
        Task::Bundle { arguments } => bundle(arguments),
        Task::Bench { without_zita, sections } => {
            let features = if without_zita { "" } else { "zita" };
            run(cargo()
                .args([
                    "run",
                    "--release",
                    "--package",
                    "chord-convolver-bench",
                    "--features",
                    features,
                    "--",
                ])
                .args(sections))
        }
        Task::Hosts => hosts::run(),
        Task::Soak { minutes } => soak::run(minutes),
        #[cfg(target_os = "linux")]
        Task::CheckEditor => editor::check(),
        #[cfg(target_os = "linux")]
        Task::Screenshot => editor::screenshot(),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn bundle(arguments: Vec<String>) -> Result<()> {
    std::env::set_current_dir(workspace_root())?;
    nice_plug_xtask::main_with_args("cargo xtask", ["bundle".into()].into_iter().chain(arguments))?;
    remove_false_standalone(&target_dir()?);
    Ok(())
}

/// Runs a program to its end, and fails if it does.
fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let status = command.status().with_context(|| format!("cannot run {program}"))?;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(())
}
