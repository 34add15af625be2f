//! What is inside the two bundles.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files;
use crate::platform::{Platform, System};
use crate::workspace::{PLUGIN, VERSION};

/// The plugin's CLAP id, with which its identifiers on macOS begin.
pub const IDENTIFIER: &str = "chord-convolver.chord-convolver";

/// The bundles' name, which `bundler.toml` gives.
pub fn name() -> String {
    let packages: toml::Table =
        include_str!("../../../bundler.toml").parse().expect("bundler.toml is TOML");
    let name = packages.get(PLUGIN).and_then(|package| package.get("name")?.as_str());
    name.unwrap_or(PLUGIN).into()
}

/// Where a pair of bundles is.
pub struct Bundles {
    /// `Chord Convolver.clap`.
    pub clap: PathBuf,
    /// `Chord Convolver.vst3`.
    pub vst3: PathBuf,
}

impl Bundles {
    /// Each bundle in its own folder.
    pub fn in_folders(clap: &Path, vst3: &Path) -> Self {
        Self { clap: clap.join(name() + ".clap"), vst3: vst3.join(name() + ".vst3") }
    }

    /// Both in one.
    pub fn in_folder(folder: &Path) -> Self {
        Self::in_folders(folder, folder)
    }

    /// The CLAP, then the VST3.
    pub fn both(&self) -> [&Path; 2] {
        [&self.clap, &self.vst3]
    }

    /// The file of each that a host loads.
    pub fn libraries(&self, platform: Platform) -> [PathBuf; 2] {
        let inside = Path::new("Contents").join(platform.vst3_folder()).join(name());
        match platform.system {
            System::Linux => [self.clap.clone(), self.vst3.join(inside.with_added_extension("so"))],
            System::Windows => {
                [self.clap.clone(), self.vst3.join(inside.with_added_extension("vst3"))]
            }
            System::MacOs => self.both().map(|bundle| bundle.join(&inside)),
        }
    }

    /// Makes both anew from the plugin's `library`. Those for macOS have yet to be signed.
    pub fn write(&self, library: &Path, platform: Platform) -> Result<()> {
        for (bundle, code) in self.both().into_iter().zip(self.libraries(platform)) {
            let write = || {
                files::remove(bundle)?;
                files::copy(library, &code)?;
                if platform.system == System::MacOs {
                    let format = bundle.extension().unwrap_or_default().to_string_lossy();
                    fs::write(bundle.join("Contents/Info.plist"), info_plist(&format))?;
                    fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
                }
                std::io::Result::Ok(())
            };
            write().with_context(|| format!("cannot write {}", bundle.display()))?;
        }
        Ok(())
    }
}

/// A host may load both formats, and macOS tells bundles apart by their identifiers.
fn info_plist(format: &str) -> String {
    let name: &str = &name();
    let entries = [
        ("CFBundleExecutable", name),
        ("CFBundleIdentifier", &format!("{IDENTIFIER}.{format}")),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", name),
        ("CFBundleDisplayName", name),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleSignature", "????"),
        ("CFBundleShortVersionString", VERSION),
        ("CFBundleVersion", VERSION),
    ]
    .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
    .concat();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
{entries}  <key>NSHighResolutionCapable</key><true/>
</dict>
</plist>
"#
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(folder: &Path, target: &str) -> Result<Vec<PathBuf>> {
        let library = tempfile::NamedTempFile::new()?;
        Bundles::in_folder(folder).write(library.path(), Platform::of(Some(target))?)?;
        Ok(files::list(folder)?)
    }

    #[test]
    fn each_system_has_its_own_layout_and_nothing_of_the_one_before() -> Result<()> {
        let folder = tempfile::tempdir()?;
        for (target, code) in [
            ("x86_64-unknown-linux-gnu", "x86_64-linux/Chord Convolver.so"),
            ("x86_64-pc-windows-gnu", "x86_64-win/Chord Convolver.vst3"),
        ] {
            let expected =
                ["Chord Convolver.clap", &format!("Chord Convolver.vst3/Contents/{code}")]
                    .map(PathBuf::from);
            assert_eq!(write(folder.path(), target)?, expected);
        }
        Ok(())
    }

    #[test]
    fn a_macos_bundle_names_its_code_our_identifier_and_the_real_version() -> Result<()> {
        let folder = tempfile::tempdir()?;
        write(folder.path(), "universal-apple-darwin")?;
        for format in ["clap", "vst3"] {
            let contents = folder.path().join(format!("Chord Convolver.{format}/Contents"));
            let info = plist::Value::from_file(contents.join("Info.plist"))?;
            let text = |key: &str| info.as_dictionary().unwrap()[key].as_string().unwrap();
            assert!(contents.join("MacOS").join(text("CFBundleExecutable")).is_file());
            assert_eq!(
                text("CFBundleIdentifier"),
                format!("chord-convolver.chord-convolver.{format}")
            );
            assert_eq!(text("CFBundlePackageType"), "BNDL");
            for key in ["CFBundleShortVersionString", "CFBundleVersion"] {
                assert_eq!(text(key), env!("CARGO_PKG_VERSION"));
            }
        }
        Ok(())
    }
}
