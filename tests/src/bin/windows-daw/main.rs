//! Stands in for a DAW on Windows, and uses the plugin from where it is installed.

mod camera;
mod editor;
mod sound;
mod vst3_host;
mod window;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};
use chord_convolver_tests::Host;
use xtask::bundle::{Bundles, install};
use xtask::platform::Platform;

use crate::vst3_host::Vst3Host;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["play"] => sound::play_clap().and_then(|()| sound::play_vst3()),
        ["clap", state, picture] => editor::show_clap(state.as_ref(), picture.as_ref()),
        ["vst3", state, picture] => editor::show_vst3(state.as_ref(), picture.as_ref()),
        ["upgrade", installer] => upgrade_while_loaded(installer),
        ["install", folder] => install::install(&Bundles::in_folder(Path::new(folder))),
        ["uninstall"] => install::uninstall(),
        _ => bail!("this program is run by `cargo xtask check-windows`"),
    }
}

fn installed_libraries() -> Result<[PathBuf; 2]> {
    Ok(install::destinations()?.libraries(Platform::HOST))
}

fn load_clap() -> Result<Host> {
    Host::load(&installed_libraries()?[0])
}

fn load_vst3() -> Result<Vst3Host> {
    Vst3Host::load(&installed_libraries()?[1])
}

fn upgrade_while_loaded(installer: &str) -> Result<()> {
    let _loaded = load_vst3()?;
    let status = Command::new(installer).arg("/S").status()?;
    ensure!(status.code() == Some(2), "with the plugin in use, the installer ends with {status}");
    let is_whole = installed_libraries()?.iter().all(|library| library.exists());
    ensure!(is_whole, "the installer gave up after it had removed a bundle");
    println!("While a DAW has the plugin loaded, the installer stops and changes nothing.");
    Ok(())
}
