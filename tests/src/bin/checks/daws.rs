//! Runs the VST3 bundle in real hosts, which are driven from Python.

use std::process::Command;

use anyhow::Result;
use chord_convolver_tests::bundles;
use xtask::python;
use xtask::workspace::{run, workspace_root};

pub fn check() -> Result<()> {
    run(Command::new(python::with("tests/daws/requirements.txt")?)
        .args(["-m", "pytest", "-p", "no:cacheprovider", "--verbose", "--capture=no"])
        .arg(workspace_root().join("tests/daws"))
        .env("CHORD_CONVOLVER_VST3", &bundles().vst3))
}
