//! Cargo for another system or processor.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::platform::{Platform, System};
use crate::workspace::{cargo, output, run, target_dir, workspace_root};

/// `cargo SUBCOMMAND` for a Rust target, or with none for this system.
///
/// It uses the target's standard library if rustup has added it, and else builds Debian's.
pub fn cargo_for(subcommand: &str, target: Option<&str>) -> Result<Command> {
    let mut command = cargo();
    command.arg(subcommand);
    let Some(target) = target else { return Ok(command) };
    // Naming this system's own target would only build everything a second time.
    if rustc(&["--print", "host-tuple"])? == target {
        return Ok(command);
    }
    command.args(["--target", target]);
    if Path::new(&rustc(&["--print", "target-libdir", "--target", target])?).is_dir() {
        return Ok(command);
    }

    let advice = format!("Rust has no library for {target}: run `rustup target add {target}`");
    ensure!(Platform::HOST.system == System::Linux, advice);
    let folder = target_dir()?.join("cross");
    let compiler = folder.join("rust/rustc");
    if !compiler.exists() {
        eprintln!("Rust has no library for {target}, so Debian's will be fetched and built.");
        let script = workspace_root().join("xtask/debian-rust.sh");
        run(Command::new("bash").arg(script).arg(folder.join("rust"))).context(advice)?;
    }
    command.arg("-Zbuild-std=std,panic_unwind").arg("--target-dir").arg(folder);
    command.env("RUSTC", compiler).env("RUSTC_BOOTSTRAP", "1");
    Ok(command)
}

fn rustc(arguments: &[&str]) -> Result<String> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    Ok(output(rustc.current_dir(workspace_root()).args(arguments))?.trim().into())
}
