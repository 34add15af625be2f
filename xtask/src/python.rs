//! The Python environment in `target/python`, for the tools that come from PyPI.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{run, target_dir, workspace_root};

/// The environment's interpreter, once it has what a requirements file in the checkout lists.
pub fn with(requirements: &str) -> Result<PathBuf> {
    let environment = target_dir()?.join("python");
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(&environment))
            .inspect_err(|_| drop(std::fs::remove_dir_all(&environment)))
            .context("this task needs Python 3.11 or later (Debian: python3-venv)")?;
    }
    run(Command::new(&python)
        .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"])
        .arg(workspace_root().join(requirements)))?;
    Ok(python)
}
