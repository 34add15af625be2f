//! Runs the VST3 bundle in real hosts, which are driven from Python.

use std::process::Command;

use anyhow::{Context, Result};
use chord_convolver_tests::{bundles, target_dir, workspace_root};

pub fn run() -> Result<()> {
    let scripts = workspace_root().join("tests/hosts");
    let environment = target_dir()?.join("python");
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        crate::run(Command::new("python3").args(["-m", "venv"]).arg(&environment))
            .context("the host checks need Python 3.11")?;
    }
    crate::run(
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "--requirement"])
            .arg(scripts.join("requirements.txt")),
    )?;
    let mut pytest = Command::new(&python);
    pytest
        .args(["-m", "pytest", "-p", "no:cacheprovider", "--verbose", "--capture=no"])
        .arg(&scripts);
    crate::run(pytest.env("CHORD_CONVOLVER_VST3", &bundles()?.vst3))
}
