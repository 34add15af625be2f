//! Runs the VST3 bundle in real hosts, which are driven from Python.

use std::process::Command;

use anyhow::Result;
use chord_convolver_bundler::{bundles, run, workspace_root};
use xtask::python;

pub fn check() -> Result<()> {
    run(Command::new(python::with("tests/hosts/requirements.txt")?)
        .args(["-m", "pytest", "-p", "no:cacheprovider", "--verbose", "--capture=no"])
        .arg(workspace_root().join("tests/hosts"))
        .env("CHORD_CONVOLVER_VST3", &bundles()?.vst3))
}
