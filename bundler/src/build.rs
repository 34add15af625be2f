//! Runs Cargo, and keeps the bundles in `target/bundled` up to date with what it builds.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow};
use serde_json::Value;

use crate::{Bundles, Platform, System, cargo, output, run, target_dir};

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

/// Brings this system's release bundles up to date, once in each process.
pub fn bundles() -> Result<&'static Bundles> {
    static BUNDLES: OnceLock<Result<Bundles>> = OnceLock::new();
    let arguments = ["build", "--release", "--package", "chord-convolver"];
    BUNDLES
        .get_or_init(|| bundle(cargo().args(arguments), Platform::HOST))
        .as_ref()
        .map_err(|error| anyhow!("cannot build the bundles: {error:#}"))
}

/// Runs a Cargo command that builds the plugin for `platform`, and bundles the result.
pub fn bundle(cargo: &mut Command, platform: Platform) -> Result<Bundles> {
    let target = target_dir()?;
    fs::create_dir_all(&target)?;
    // Test runners start several processes, and none may rewrite a bundle that another has loaded.
    let lock = File::create(target.join("bundle.lock"))?;
    lock.lock()?;
    let built = Built::by(cargo, &[])?;
    let library = built.file(platform.system.library())?;

    let bundles = Bundles::in_folder(&target.join("bundled"));
    let stamp = target.join("bundle.stamp");
    let origin = format!("{library:?} {:?}", fs::metadata(library)?.modified()?);
    let is_fresh = fs::read_to_string(&stamp).is_ok_and(|stamped| stamped == origin)
        && bundles.libraries(platform).iter().all(|library| library.exists());
    if !is_fresh {
        fs::write(&stamp, "")?;
        bundles.write(library, platform)?;
        // Apple silicon loads no code that is unsigned.
        if platform.system == System::MacOs {
            run(Command::new("codesign").args(["--force", "--sign", "-"]).args(bundles.both()))?;
        }
        fs::write(stamp, origin)?;
    }
    Ok(bundles)
}
