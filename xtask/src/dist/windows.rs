//! The Windows release: an installer and a plain zip.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::{Code, Release, Stage, archive, imports, packaging};
use crate::bundle;
use crate::workspace::{VERSION, run};

pub fn pack(stage: &Stage, target: Option<&str>) -> Result<Release> {
    let code = Code::build(target)?;
    imports::only_windows(&code.library)?;
    imports::only_windows(&code.command)?;
    stage.fill(&code, &[target])?;
    let (archive, installer) = (stage.download(".zip"), stage.download("-setup.exe"));
    archive::zip(&stage.folder, &archive)?;

    let manual = stage.scratch.join("manual.nsh");
    fs::write(&manual, manual_macros(&stage.manual()?)?)?;
    let define = |name: &str, value: &OsStr| -> OsString {
        [format!("-D{name}=").as_ref(), value].into_iter().collect()
    };
    run(Command::new("makensis")
        .args(["-V2", "-WX", "-INPUTCHARSET", "UTF8"])
        .arg(define("BUNDLE", bundle::name().as_ref()))
        .arg(define("VERSION", VERSION.as_ref()))
        .arg(define("NUMERIC_VERSION", VERSION.split('-').next().unwrap_or_default().as_ref()))
        .arg(define("RELEASE", stage.folder.as_ref()))
        .arg(define("MANUAL", manual.as_ref()))
        .arg(define("INSTALLER", installer.as_ref()))
        .arg(packaging("windows/installer.nsi")))
    .context("cannot make the installer, which needs NSIS 3 for amd64 (Debian: nsis)")?;
    Ok(Release { archive, installer: Some(installer) })
}

/// The uninstaller names each file, since the user may have chosen a folder that holds others. An
/// upgrade uses the same list, so it has the files of earlier releases too.
fn manual_macros(files: &[PathBuf]) -> Result<String> {
    let installed = |path: &Path| format!("$INSTDIR\\{}", path.display()).replace('/', "\\");
    let (mut install, mut remove) = (String::new(), String::new());
    for file in files {
        writeln!(install, "SetOutPath \"{}\"", installed(file.parent().unwrap_or(file)))?;
        writeln!(install, "File \"${{RELEASE}}/{}\"", file.display())?;
    }
    let released =
        include_str!("../../packaging/windows/released-manual.txt").lines().map(Path::new);
    let files: BTreeSet<&Path> = files.iter().map(PathBuf::as_path).chain(released).collect();
    for file in &files {
        writeln!(remove, "Delete \"{}\"", installed(file))?;
    }
    let folders: BTreeSet<&Path> = files.iter().flat_map(|file| file.ancestors().skip(1)).collect();
    for folder in folders.iter().rev() {
        writeln!(remove, "!insertmacro remove_if_empty \"{}\"", installed(folder))?;
    }
    Ok(format!(
        "!macro install_manual\n{install}!macroend\n!macro remove_manual\n{remove}!macroend\n"
    ))
}
