//! Builds the bundles that are tested.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};

/// Where the release bundles are.
pub struct Bundles {
    /// `Chord Convolver.clap`.
    pub clap: PathBuf,
    /// `Chord Convolver.vst3`.
    pub vst3: PathBuf,
}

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
    let output = cargo().args(["metadata", "--no-deps", "--format-version=1"]).output()?;
    let metadata: serde_json::Value =
        serde_json::from_slice(&output.stdout).context("cargo metadata failed")?;
    Ok(metadata["target_directory"].as_str().context("cargo names no target directory")?.into())
}

/// Brings both bundles up to date, once in each process.
pub fn bundles() -> Result<&'static Bundles> {
    static BUILT: OnceLock<Result<Bundles>> = OnceLock::new();
    BUILT
        .get_or_init(build)
        .as_ref()
        .map_err(|error| anyhow!("cannot build the bundles: {error:#}"))
}

fn build() -> Result<Bundles> {
    let target = target_dir()?;
    fs::create_dir_all(&target)?;
    // Test runners start several processes, and none may rewrite a bundle that another has loaded.
    let lock = File::create(target.join("bundle.lock"))?;
    lock.lock()?;
    ensure!(
        cargo().args(["build", "--release", "--package", "chord-convolver"]).status()?.success(),
        "cargo failed"
    );

    let bundled = target.join("bundled");
    let bundles = Bundles {
        clap: bundled.join("Chord Convolver.clap"),
        vst3: bundled.join("Chord Convolver.vst3"),
    };
    let library =
        format!("{}chord_convolver{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
    let stamp = target.join("bundle.stamp");
    let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if modified(&stamp) < modified(&target.join("release").join(library))
        || !bundles.clap.exists()
        || !bundles.vst3.exists()
    {
        // The bundler reads `bundler.toml` from the current directory.
        let here = std::env::current_dir()?;
        std::env::set_current_dir(workspace_root())?;
        let bundled =
            nice_plug_xtask::bundle(&target, "chord-convolver", &["--release".into()], false);
        std::env::set_current_dir(here)?;
        bundled?;
        remove_false_standalone(&target);
        fs::write(stamp, "")?;
    }
    Ok(bundles)
}

/// The bundler takes the command-line tool, which has the plugin package's name, for a standalone.
pub fn remove_false_standalone(target: &Path) {
    let copy = target.join("bundled/Chord Convolver");
    let _ = fs::remove_file(copy.with_extension(std::env::consts::EXE_EXTENSION));
    let _ = fs::remove_dir_all(copy.with_extension("app"));
}
