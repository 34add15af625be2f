//! The Linux archive, used as the manual says. Packing it checks which glibc it needs.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use chord_convolver_tests::scene::assert_bundle_works;
use xtask::bundle::Bundles;
use xtask::dist;
use xtask::files;
use xtask::workspace::run;

use super::check_command;

pub fn check() -> Result<()> {
    let release = dist::pack(None)?;
    let scratch = tempfile::tempdir()?;
    let [downloads, home] = ["My downloads", "Zoë's home"].map(|name| scratch.path().join(name));
    fs::create_dir(&downloads)?;
    run(Command::new("tar").arg("-xf").arg(release.archive).arg("-C").arg(&downloads))?;
    let unpacked = fs::read_dir(&downloads)?.next().context("the archive is empty")??.path();
    let script = |arguments: &[&str]| {
        run(Command::new(unpacked.join("install.sh")).args(arguments).env("HOME", &home))
    };

    let installed = Bundles::in_folders(&home.join(".clap"), &home.join(".vst3"));
    script(&[])?;
    fs::write(installed.vst3.join("stale"), "")?;
    script(&[])?;
    ensure!(!installed.vst3.join("stale").exists(), "an upgrade keeps a file of the old bundle");
    installed.both().into_iter().for_each(assert_bundle_works);
    check_command(|| Command::new(home.join(".local/bin/chord-convolver")), &downloads)?;

    script(&["--uninstall"])?;
    let left = files::list(&home)?;
    ensure!(left.is_empty(), "uninstalling leaves {left:?}");
    println!("Uninstalling leaves nothing.");
    Ok(())
}
