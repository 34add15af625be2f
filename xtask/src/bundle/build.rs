//! Keeps a pair of bundles up to date with the library that Cargo builds.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::layout::Bundles;
use crate::cross::cargo_for;
use crate::platform::{Platform, System};
use crate::workspace::{Built, PLUGIN, run, target_dir};

/// Builds this system's release bundles in `target/bundled`.
pub fn release() -> Result<Bundles> {
    build(None, &["--release"])
}

/// The same for a Rust target, or with none for this system, given `cargo build`'s arguments.
pub fn build(target: Option<&str>, arguments: &[&str]) -> Result<Bundles> {
    let platform = Platform::of(target)?;
    let built =
        Built::by(cargo_for("build", target)?.args(["--package", PLUGIN]).args(arguments), &[])?;
    refresh(&target_dir()?.join("bundled"), built.file(platform.system.library())?, platform)
}

/// Makes the bundles in `folder` from `library`, unless they were made from it already.
pub fn refresh(folder: &Path, library: &Path, platform: Platform) -> Result<Bundles> {
    fs::create_dir_all(folder)?;
    // Test runners start several processes, and none may rewrite a bundle that another has loaded.
    let lock = File::create(folder.with_extension("lock"))?;
    lock.lock()?;
    let (bundles, stamp) = (Bundles::in_folder(folder), folder.with_extension("stamp"));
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
