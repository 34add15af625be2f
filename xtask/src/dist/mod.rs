//! Packs a release for this system.

mod licences;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};
use chord_convolver_tests::{bundles, cargo, target_dir, workspace_root};
use flate2::Compression;
use flate2::write::GzEncoder;

pub fn run() -> Result<()> {
    let bundles = bundles()?;
    crate::run(cargo().args(["build", "--release", "--package", "chord-convolver-cli"]))?;
    let target = target_dir()?;
    let folder = target.join("dist");
    fs::create_dir_all(&folder)?;
    let notices = folder.join("THIRD-PARTY-LICENSES.txt");
    fs::write(&notices, licences::notices(&["chord-convolver", "chord-convolver-cli"])?)?;

    let name = format!("chord-convolver-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let archive_path = folder.join(format!("{name}.tar.gz"));
    let mut archive =
        tar::Builder::new(GzEncoder::new(File::create(&archive_path)?, Compression::default()));
    let built = [
        bundles.clap.clone(),
        bundles.vst3.clone(),
        target.join(format!("release/chord-convolver{EXE_SUFFIX}")),
        notices,
    ];
    let written = ["README.md", "LICENSE", "docs", "cli/examples/sound-walk.sco"]
        .map(|path| workspace_root().join(path));
    for path in built.iter().chain(&written) {
        let inside = Path::new(&name).join(path.file_name().context("a file has no name")?);
        let added = if path.is_dir() {
            archive.append_dir_all(inside, path)
        } else {
            archive.append_path_with_name(path, inside)
        };
        added.with_context(|| format!("cannot pack {}", path.display()))?;
    }
    archive.into_inner()?.finish()?;
    println!("Wrote {}", archive_path.display());
    Ok(())
}
