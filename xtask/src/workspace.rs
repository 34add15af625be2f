//! The checkout, and the programs that are run in it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The version that the whole workspace shares.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The plugin's package.
pub const PLUGIN: &str = "chord-convolver";

/// The checkout.
pub fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in a workspace")
}

/// Cargo, run in the checkout.
pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace_root());
    command
}

/// Where Cargo builds, which the user's configuration may have moved.
pub fn target_dir() -> Result<PathBuf> {
    let metadata = output(cargo().args(["metadata", "--no-deps", "--format-version=1"]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    Ok(metadata["target_directory"].as_str().context("cargo names no target directory")?.into())
}

/// Runs a program to its end, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Like [`run`], and returns what the program wrote to its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program} ended with {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// The files that one run of Cargo made or found fresh.
pub struct Built(Vec<PathBuf>);

impl Built {
    /// Runs a Cargo command that builds, with `for_rustc` after a `--` if there are any.
    pub fn by(cargo: &mut Command, for_rustc: &[&str]) -> Result<Self> {
        cargo.arg("--message-format=json-render-diagnostics");
        if !for_rustc.is_empty() {
            cargo.arg("--").args(for_rustc);
        }
        let mut files = Vec::new();
        for message in output(cargo)?.lines().flat_map(serde_json::from_str::<Value>) {
            let names = message["filenames"].as_array().into_iter().flatten();
            files.extend(names.filter_map(Value::as_str).map(PathBuf::from));
        }
        Ok(Self(files))
    }

    /// The one with this name.
    pub fn file(&self, name: &str) -> Result<&Path> {
        let found = self.0.iter().find(|file| file.ends_with(name));
        Ok(found.with_context(|| format!("cargo did not build {name}"))?)
    }
}
