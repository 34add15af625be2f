//! Packs a release: the same folder for every system, in that system's archive and installer.

mod archive;
mod imports;
mod licences;
mod linux;
mod macos;
mod windows;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundle::Bundles;
use crate::cross::cargo_for;
use crate::files;
use crate::platform::{Platform, System};
use crate::workspace::{Built, PLUGIN, VERSION, target_dir, workspace_root};

const COMMAND: &str = "chord-convolver-cli";
const NOTICES: &str = "THIRD-PARTY-LICENSES.txt";
const MANUAL: [&str; 4] = ["README.md", "LICENSE", "docs", "cli/examples/sound-walk.sco"];

/// The files that a user downloads.
pub struct Release {
    /// A zip for Windows, and else a tar.gz.
    pub archive: PathBuf,
    /// Linux has a script in the archive instead.
    pub installer: Option<PathBuf>,
}

/// The plugin's library and the command-line tool.
struct Code {
    library: PathBuf,
    command: PathBuf,
}

/// A release's files before they are packed.
struct Stage<'a> {
    platform: Platform<'a>,
    /// What the archive holds.
    folder: PathBuf,
    /// Room for the files that are needed on the way.
    scratch: PathBuf,
    /// The downloads' path, up to their endings.
    download: PathBuf,
}

/// Writes the release for a Rust target, or with none for this system, to `target/dist`.
pub fn pack(target: Option<&str>) -> Result<Release> {
    let stage = Stage::new(&target_dir()?, Platform::of(target)?)?;
    let release = match stage.platform.system {
        System::Linux => linux::pack(&stage, target),
        System::Windows => windows::pack(&stage, target),
        System::MacOs => macos::pack(&stage, target),
    }?;
    for download in release.installer.iter().chain([&release.archive]) {
        println!("Wrote {}", download.display());
    }
    Ok(release)
}

impl Code {
    /// In one run of Cargo, so that what the two share is built once.
    fn build(target: Option<&str>) -> Result<Self> {
        let mut cargo = cargo_for("build", target)?;
        cargo.args(["--locked", "--release", "--package", PLUGIN, "--package", COMMAND]);
        let (built, system) = (Built::by(&mut cargo, &[])?, Platform::of(target)?.system);
        Ok(Self {
            library: built.file(system.library())?.into(),
            command: built.file(system.command())?.into(),
        })
    }
}

impl<'a> Stage<'a> {
    fn new(target_dir: &Path, platform: Platform<'a>) -> Result<Self> {
        let name = format!("chord-convolver-{VERSION}-{platform}");
        let scratch = target_dir.join("stage").join(platform.to_string());
        files::empty_folder(&scratch)?;
        fs::create_dir_all(target_dir.join("dist"))?;
        let (folder, download) = (scratch.join(&name), target_dir.join("dist").join(&name));
        Ok(Self { platform, folder, scratch, download })
    }

    /// Lays out the code, the manual, and the licences of all that the `targets` link.
    fn fill(&self, code: &Code, targets: &[Option<&str>]) -> Result<()> {
        self.bundles().write(&code.library, self.platform)?;
        self.add(&code.command)?;
        MANUAL.iter().try_for_each(|path| self.add(&workspace_root().join(path)))?;
        Ok(fs::write(self.folder.join(NOTICES), licences::notices(&[PLUGIN, COMMAND], targets)?)?)
    }

    fn add(&self, path: &Path) -> Result<()> {
        files::copy(path, &self.folder.join(path.file_name().unwrap_or_default()))
            .with_context(|| format!("cannot pack {}", path.display()))
    }

    fn bundles(&self) -> Bundles {
        Bundles::in_folder(&self.folder)
    }

    fn command(&self) -> PathBuf {
        self.folder.join(self.platform.system.command())
    }

    /// Every file that is not part of a bundle or the command, relative to the folder.
    fn manual(&self) -> Result<Vec<PathBuf>> {
        let (bundles, command) = (self.bundles(), self.command());
        let code = [&bundles.clap, &bundles.vst3, &command];
        let mut files = files::list(&self.folder)?;
        files.retain(|file| !code.iter().any(|code| self.folder.join(file).starts_with(code)));
        Ok(files)
    }

    fn download(&self, ending: &str) -> PathBuf {
        let mut path = self.download.clone();
        path.as_mut_os_string().push(ending);
        path
    }
}

/// A script or a list that a system's packing needs.
fn packaging(path: &str) -> PathBuf {
    workspace_root().join("xtask/packaging").join(path)
}
