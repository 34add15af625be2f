//! Puts the bundles in the folders that DAWs scan, and takes them out again.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, anyhow};

use super::layout::Bundles;
use crate::files;
use crate::platform::{Platform, System};

/// Where the bundles belong on this system.
pub fn destinations() -> Result<Bundles> {
    let home = || env::home_dir().context("this user has no home folder");
    Ok(match Platform::HOST.system {
        System::Linux => Bundles::in_folders(&home()?.join(".clap"), &home()?.join(".vst3")),
        System::MacOs => under(&home()?.join("Library/Audio/Plug-Ins")),
        System::Windows => under(&windows_folder("CommonProgramFiles")?),
    })
}

/// Release 0.1 installed into a folder on Windows that only some DAWs scan, and those prefer it.
fn outdated_copies() -> Result<Vec<PathBuf>> {
    if Platform::HOST.system != System::Windows {
        return Ok(Vec::new());
    }
    let copies = under(&windows_folder("LOCALAPPDATA")?.join("Programs").join("Common"));
    Ok(vec![copies.clap, copies.vst3])
}

fn under(folder: &Path) -> Bundles {
    Bundles::in_folders(&folder.join("CLAP"), &folder.join("VST3"))
}

fn windows_folder(variable: &str) -> Result<PathBuf> {
    Ok(env::var_os(variable).with_context(|| format!("%{variable}% is not set"))?.into())
}

/// Copies `built` to its [`destinations`], and says what it did.
pub fn install(built: &Bundles) -> Result<()> {
    for (bundle, destination) in built.both().into_iter().zip(destinations()?.both()) {
        replace(bundle, destination)
            .map_err(|error| explain(error, "install", destination, Platform::HOST.system))?;
        println!("Installed {}", destination.display());
    }
    outdated_copies()?.iter().try_for_each(|copy| remove(copy).map(drop))?;
    println!("Have your DAW scan for plugins again.");
    Ok(())
}

/// Undoes [`install`].
pub fn uninstall() -> Result<()> {
    outdated_copies()?.iter().try_for_each(|copy| remove(copy).map(drop))?;
    for destination in destinations()?.both() {
        if !remove(destination)? {
            println!("There is no {}", destination.display());
        }
    }
    Ok(())
}

fn remove(bundle: &Path) -> Result<bool> {
    let was_there = files::remove(bundle)
        .map_err(|error| explain(error, "remove", bundle, Platform::HOST.system))?;
    if was_there {
        println!("Removed {}", bundle.display());
    }
    Ok(was_there)
}

/// Windows gives one error both for a lack of rights and for a file that a DAW has loaded.
fn explain(error: io::Error, verb: &str, bundle: &Path, system: System) -> anyhow::Error {
    let advice = if error.kind() == ErrorKind::PermissionDenied && system == System::Windows {
        "\nClose your DAW, open a terminal with \"Run as administrator\", and run this again."
    } else {
        ""
    };
    anyhow!("cannot {verb} {}: {error}{advice}", bundle.display())
}

/// Copies beside the destination first. A failed copy then leaves the old bundle whole, and a
/// DAW that has the old one loaded does not have its code rewritten under it.
fn replace(bundle: &Path, destination: &Path) -> io::Result<()> {
    let folder = destination.parent().ok_or(ErrorKind::InvalidInput)?;
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    let staged = staging.path().join("bundle");
    files::copy(bundle, &staged)?;
    files::remove(destination)?;
    fs::rename(staged, destination)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_is_replaced_and_removed_without_touching_its_neighbours() -> Result<()> {
        let root = tempfile::tempdir()?;
        let path = |name: &str| root.path().join(name);
        for file in ["built/Contents/new", "plugins/Ours.vst3/stale", "plugins/Other.vst3/theirs"] {
            fs::create_dir_all(path(file).parent().unwrap())?;
            fs::write(path(file), file)?;
        }
        let ours = path("plugins/Ours.vst3");
        assert!(replace(&path("missing"), &ours).is_err());
        assert!(ours.join("stale").exists());

        replace(&path("built"), &ours)?;
        assert!(ours.join("Contents/new").exists() && !ours.join("stale").exists());
        assert_eq!((remove(&ours)?, remove(&ours)?), (true, false));
        assert_eq!(fs::read_dir(path("plugins"))?.count(), 1);
        assert!(path("plugins/Other.vst3/theirs").exists());
        Ok(())
    }

    #[test]
    fn without_the_rights_on_windows_it_says_what_to_do() {
        let advises = |kind: ErrorKind, system| {
            let message = explain(kind.into(), "install", Path::new("Ours"), system).to_string();
            assert!(message.starts_with("cannot install Ours: "));
            message.contains("Run as administrator")
        };
        assert!(advises(ErrorKind::PermissionDenied, System::Windows));
        assert!(!advises(ErrorKind::StorageFull, System::Windows));
        assert!(!advises(ErrorKind::PermissionDenied, System::Linux));
    }
}
