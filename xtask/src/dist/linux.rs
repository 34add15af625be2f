//! The Linux release: an archive with an install script, linked against an old glibc.

use std::path::PathBuf;

use anyhow::Result;

use super::{COMMAND, Code, PLUGIN, Release, Stage, archive, imports, packaging};
use crate::cross::cargo_for;
use crate::platform::System;
use crate::python;
use crate::workspace::Built;

/// That of Debian 10, Ubuntu 18.10 and Red Hat 8.
const GLIBC: &str = "2.28";

pub fn pack(stage: &Stage, target: Option<&str>) -> Result<Release> {
    let python = python::with("xtask/packaging/linux/requirements.txt")?;
    let linker = format!("-Clinker={}", packaging("linux/zig-gcc.sh").display());
    // Only the last step differs from an ordinary build, so the dependencies are not built again.
    let link = |package, product: &[&str], name| -> Result<PathBuf> {
        let mut cargo = cargo_for("rustc", target)?;
        cargo.args(["--locked", "--release", "--package", package]).args(product);
        cargo.env("ZIG_PYTHON", &python);
        cargo.env("ZIG_TARGET", format!("{}-linux-gnu.{GLIBC}", stage.platform.processor));
        let code = Built::by(&mut cargo, &[&linker])?.file(name)?.to_owned();
        imports::glibc_at_most(&code, GLIBC)?;
        Ok(code)
    };
    let (library, command) = (System::Linux.library(), System::Linux.command());
    let code = Code {
        command: link(COMMAND, &["--bin", command], command)?,
        library: link(PLUGIN, &["--lib"], library)?,
    };
    stage.fill(&code, &[target])?;
    stage.add(&packaging("linux/install.sh"))?;

    let archive = stage.download(".tar.gz");
    archive::tar_gz(&stage.folder, &archive)?;
    Ok(Release { archive, installer: None })
}
