//! Each system's release, tried from Linux.

pub mod arm;
pub mod linux;
pub mod windows;
mod wine;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use chord_convolver_tests::model::Model;
use chord_convolver_tests::scene::{DM7, noises};
use chord_convolver_tests::signals::error_db;
use xtask::demo;
use xtask::workspace::{VERSION, output, run};

/// Has an installed command-line tool give its version, and render a file in `folder`.
fn check_command(command: impl Fn() -> Command, folder: &Path) -> Result<()> {
    let version = output(command().arg("--version"))?;
    ensure!(version.trim() == format!("chord-convolver {VERSION}"), "--version gives {version}");

    let (before, after) = ("Fußgänger 雨 🎵.wav", "Fußgänger 雨 🎵 в ре.wav");
    let input = noises(1, 48_000);
    demo::write(&folder.join(before), &input, 48_000)?;
    let flags = ["--chord", "Dm7", "--level", "raw", "--limiter", "off", "--quiet"];
    run(command().current_dir(folder).args(["render", before, after]).args(flags))?;
    let (rendered, _) = demo::read(&folder.join(after))?;
    let error = error_db(&rendered[0][..48_000], &Model::on(DM7).sound(&input[0]));
    ensure!(error < -80.0, "the command's sound is out by {error:.0} dB");
    println!("The command renders {before}, and matches the model to {error:.0} dB.");
    Ok(())
}
