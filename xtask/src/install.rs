//! Puts the bundles in the user's plugin folders, and takes them out again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use chord_convolver_tests::bundles;

/// Where the CLAP and the VST3 bundle belong.
fn destinations() -> Result<[PathBuf; 2]> {
    let home = dirs::home_dir().context("this user has no home folder")?;
    let [clap, vst3] = if cfg!(windows) {
        let common = dirs::data_local_dir()
            .context("this user has no local application data")?
            .join("Programs")
            .join("Common");
        [common.join("CLAP"), common.join("VST3")]
    } else if cfg!(target_os = "macos") {
        ["CLAP", "VST3"].map(|format| home.join("Library/Audio/Plug-Ins").join(format))
    } else {
        [home.join(".clap"), home.join(".vst3")]
    };
    Ok([clap.join("Chord Convolver.clap"), vst3.join("Chord Convolver.vst3")])
}

pub fn install() -> Result<()> {
    let built = bundles()?;
    for (bundle, destination) in [&built.clap, &built.vst3].into_iter().zip(destinations()?) {
        replace(bundle, &destination)
            .with_context(|| format!("cannot install {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    println!("Have your DAW scan for plugins again.");
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for destination in destinations()? {
        let was_there = remove(&destination)
            .with_context(|| format!("cannot remove {}", destination.display()))?;
        println!("{} {}", if was_there { "Removed" } else { "There is no" }, destination.display());
    }
    Ok(())
}

/// Copies beside the destination first. A failed copy then leaves the old bundle whole, and a
/// DAW that has the old one loaded does not have its code rewritten under it.
fn replace(bundle: &Path, destination: &Path) -> Result<()> {
    let folder = destination.parent().context("it has no folder")?;
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    let staged = staging.path().join("bundle");
    copy(bundle, &staged)?;
    remove(destination)?;
    Ok(fs::rename(staged, destination)?)
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        fs::copy(from, to)?;
        return Ok(());
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), &to.join(entry.file_name()))
    })
}

/// Returns whether there was anything. A link is removed, not what it points to.
fn remove(path: &Path) -> Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path)?,
        Ok(_) => fs::remove_file(path)?,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(false),
        Err(error) => return Err(error.into()),
    }
    Ok(true)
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
}
