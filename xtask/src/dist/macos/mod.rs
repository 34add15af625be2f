//! The macOS release: a `.pkg` and an archive, signed and notarised as far as the keys allow.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

use super::{Code, Release, Stage, archive};
use crate::bundle::IDENTIFIER;
use crate::files;
use crate::platform::{Platform, System};
use crate::workspace::{VERSION, run};

/// What the environment offers to sign with.
#[derive(Default)]
struct Keys {
    /// A Developer ID Application identity. Without one, the code is signed ad hoc.
    application: Option<String>,
    /// A Developer ID Installer identity.
    installer: Option<String>,
    /// A keychain profile of `notarytool`'s.
    notary: Option<String>,
}

/// One of the installer's choices, which is a package of its own. One package for them all would
/// hold the folders above them too, and so change the owners of those.
struct Part {
    id: &'static str,
    title: &'static str,
    location: &'static str,
    /// Relative to the stage's folder.
    files: Vec<PathBuf>,
}

pub fn pack(stage: &Stage, target: Option<&str>) -> Result<Release> {
    ensure!(Platform::HOST.system == System::MacOs, "the macOS release can only be made on a Mac");
    let key = |name| env::var(name).ok().filter(|value| !value.is_empty());
    let keys = Keys {
        application: key("MACOS_APPLICATION_IDENTITY"),
        installer: key("MACOS_INSTALLER_IDENTITY"),
        notary: key("MACOS_NOTARY_PROFILE"),
    };
    if stage.platform.processor == "universal" {
        let targets = [Some("aarch64-apple-darwin"), Some("x86_64-apple-darwin")];
        let (arm, intel) = (Code::build(targets[0])?, Code::build(targets[1])?);
        let join = |arm: &Path, intel: &Path| {
            let both = stage.scratch.join(arm.file_name().unwrap_or_default());
            run(Command::new("lipo").arg("-create").args([arm, intel]).arg("-output").arg(&both))
                .map(|()| both)
        };
        let library = join(&arm.library, &intel.library)?;
        stage.fill(&Code { library, command: join(&arm.command, &intel.command)? }, &targets)?;
    } else {
        stage.fill(&Code::build(target)?, &[target])?;
    }
    sign_and_pack(stage, &keys, run)
}

/// Apple's tools go through `run`, so that their use can be tested on any system.
fn sign_and_pack(
    stage: &Stage,
    keys: &Keys,
    mut run: impl FnMut(&mut Command) -> Result<()>,
) -> Result<Release> {
    ensure!(
        keys.notary.is_none() || keys.application.is_some() && keys.installer.is_some(),
        "notarising needs MACOS_APPLICATION_IDENTITY and MACOS_INSTALLER_IDENTITY as well"
    );
    let mut codesign = Command::new("codesign");
    codesign.args(["--force", "--sign"]);
    match &keys.application {
        Some(identity) => codesign.args([identity, "--timestamp", "--options", "runtime"]),
        None => codesign.arg("-"),
    };
    run(codesign.args(stage.bundles().both()).arg(stage.command()))?;

    let (parts, packages) = (parts(stage)?, stage.scratch.join("packages"));
    fs::create_dir(&packages)?;
    for part in &parts {
        run(&mut pkgbuild(stage, part, &packages)?)?;
    }
    let (plan, installer) = (stage.scratch.join("distribution.xml"), stage.download(".pkg"));
    fs::write(&plan, distribution(&parts, stage.platform.processor))?;
    let mut productbuild = Command::new("productbuild");
    productbuild.arg("--distribution").arg(plan).arg("--package-path").arg(packages);
    productbuild.args(keys.installer.iter().flat_map(|identity| ["--sign", identity]));
    run(productbuild.arg(&installer))?;

    if let Some(profile) = &keys.notary {
        let notarise = ["notarytool", "submit", "--wait", "--keychain-profile", profile];
        run(Command::new("xcrun").args(notarise).arg(&installer))?;
        // A refusal shows only here, where there is no ticket to attach.
        run(Command::new("xcrun").args(["stapler", "staple"]).arg(&installer))?;
    }
    let archive = stage.download(".tar.gz");
    archive::tar_gz(&stage.folder, &archive)?;
    Ok(Release { archive, installer: Some(installer) })
}

fn parts(stage: &Stage) -> Result<[Part; 4]> {
    let only = |path: &Path| Vec::from_iter(path.file_name().map(PathBuf::from));
    let part = |id, title, location, files| Part { id, title, location, files };
    Ok([
        part("vst3", "VST3 plugin", "/Library/Audio/Plug-Ins/VST3", only(&stage.bundles().vst3)),
        part("clap", "CLAP plugin", "/Library/Audio/Plug-Ins/CLAP", only(&stage.bundles().clap)),
        part("command", "Command-line tool", "/usr/local/bin", only(&stage.command())),
        part("manual", "Manual", "/Library/Documentation/Chord Convolver", stage.manual()?),
    ])
}

fn pkgbuild(stage: &Stage, part: &Part, packages: &Path) -> Result<Command> {
    let root = stage.scratch.join(part.id);
    let mut bundles = String::new();
    for file in &part.files {
        files::copy(&stage.folder.join(file), &root.join(file))?;
        // Left to itself, the installer would update a copy in Downloads and put none in place.
        if root.join(file).is_dir() {
            bundles += &format!(
                "<dict><key>RootRelativeBundlePath</key><string>{}</string>\
                 <key>BundleIsRelocatable</key><false/>\
                 <key>BundleIsVersionChecked</key><false/>\
                 <key>BundleOverwriteAction</key><string>upgrade</string></dict>",
                file.display()
            );
        }
    }
    let mut command = Command::new("pkgbuild");
    command.arg("--root").arg(&root).args(["--install-location", part.location]);
    command.args(["--identifier", &format!("{IDENTIFIER}.pkg.{}", part.id), "--version", VERSION]);
    if !bundles.is_empty() {
        let list = root.with_extension("plist");
        fs::write(
            &list,
            format!("{XML}<plist version=\"1.0\"><array>{bundles}</array></plist>\n"),
        )?;
        command.arg("--component-plist").arg(list);
    }
    command.arg(packages.join(part.id).with_extension("pkg"));
    Ok(command)
}

const XML: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Naming the processors keeps the installer from asking for Rosetta.
fn distribution(parts: &[Part], processor: &str) -> String {
    let processors = if processor == "aarch64" { "arm64" } else { "arm64,x86_64" };
    let (mut outline, mut choices) = (String::new(), String::new());
    for Part { id, title, .. } in parts {
        let package = format!("{IDENTIFIER}.pkg.{id}");
        outline += &format!(r#"<line choice="{id}"/>"#);
        choices += &format!(
            r#"  <choice id="{id}" title="{title}"><pkg-ref id="{package}"/></choice>
  <pkg-ref id="{package}" version="{VERSION}">{id}.pkg</pkg-ref>
"#
        );
    }
    format!(
        r#"{XML}<installer-gui-script minSpecVersion="2">
  <title>Chord Convolver {VERSION}</title>
  <options customize="allow" require-scripts="false" hostArchitectures="{processors}"/>
  <domains enable_localSystem="true"/>
  <choices-outline>{outline}</choices-outline>
{choices}</installer-gui-script>
"#
    )
}

#[cfg(test)]
mod tests;
