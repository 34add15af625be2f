use super::*;

/// Packs stand-ins for the code, and returns the commands that would have run, a line each.
fn commands(target_dir: &Path, keys: &Keys) -> Result<Vec<String>> {
    let stage = Stage::new(target_dir, Platform::of(Some("universal-apple-darwin"))?)?;
    for name in ["chord-convolver", "LICENSE"] {
        fs::write(stage.scratch.join(name), name)?;
        stage.add(&stage.scratch.join(name))?;
    }
    stage.bundles().write(&stage.command(), stage.platform)?;
    let mut lines = Vec::new();
    sign_and_pack(&stage, keys, |command| {
        let words = [command.get_program()].into_iter().chain(command.get_args());
        let names = words.map(|word| match Path::new(word) {
            path if path.starts_with(target_dir) => path.file_name().unwrap().to_str().unwrap(),
            _ => word.to_str().unwrap(),
        });
        lines.push(names.collect::<Vec<_>>().join(" ").replace(VERSION, "V"));
        Ok(())
    })?;
    Ok(lines)
}

fn all_keys() -> Keys {
    let key = |name: &str| Some(name.into());
    Keys { application: key("App"), installer: key("Installer"), notary: key("Notary") }
}

const CODE: &str = "Chord Convolver.clap Chord Convolver.vst3 chord-convolver";
const PRODUCTBUILD: &str = "productbuild --distribution distribution.xml --package-path packages";
const PKG: &str = "chord-convolver-V-macos-universal.pkg";

#[test]
fn without_keys_the_code_is_signed_ad_hoc_and_nothing_goes_to_apple() -> Result<()> {
    let lines = commands(tempfile::tempdir()?.path(), &Keys::default())?;
    assert_eq!(lines[0], format!("codesign --force --sign - {CODE}"));
    assert_eq!(lines[5..], [format!("{PRODUCTBUILD} {PKG}")]);
    Ok(())
}

#[test]
fn with_keys_the_code_and_the_installer_are_signed_and_then_notarised() -> Result<()> {
    let lines = commands(tempfile::tempdir()?.path(), &all_keys())?;
    assert_eq!(
        lines[0],
        format!("codesign --force --sign App --timestamp --options runtime {CODE}")
    );
    let expected = [
        format!("{PRODUCTBUILD} --sign Installer {PKG}"),
        format!("xcrun notarytool submit --wait --keychain-profile Notary {PKG}"),
        format!("xcrun stapler staple {PKG}"),
    ];
    assert_eq!(lines[5..], expected);

    let error = commands(tempfile::tempdir()?.path(), &Keys { installer: None, ..all_keys() });
    assert!(error.unwrap_err().to_string().contains("MACOS_INSTALLER_IDENTITY"));
    Ok(())
}

#[test]
fn each_bundle_goes_to_its_plugin_folder_and_is_not_relocated() -> Result<()> {
    let target_dir = tempfile::tempdir()?;
    let lines = commands(target_dir.path(), &Keys::default())?;
    let scratch = target_dir.path().join("stage/macos-universal");
    let plan = fs::read_to_string(scratch.join("distribution.xml"))?;
    for (line, id) in lines[1..].iter().zip(["vst3", "clap"]) {
        let (folder, package) = (id.to_uppercase(), format!("{IDENTIFIER}.pkg.{id}"));
        let expected = format!(
            "pkgbuild --root {id} --install-location /Library/Audio/Plug-Ins/{folder} \
             --identifier {package} --version V --component-plist {id}.plist {id}.pkg"
        );
        assert_eq!(*line, expected);
        assert!(plan.contains(&format!(r#"id="{package}" version="{VERSION}">{id}.pkg<"#)));

        let list = plist::Value::from_file(scratch.join(id).with_extension("plist"))?;
        let entry = list.as_array().unwrap()[0].as_dictionary().unwrap();
        assert_eq!(entry["BundleIsRelocatable"].as_boolean(), Some(false));
        let bundle = scratch.join(id).join(entry["RootRelativeBundlePath"].as_string().unwrap());
        assert!(bundle.join("Contents/MacOS/Chord Convolver").is_file());
    }
    assert_eq!(files::list(&scratch.join("command"))?, [Path::new("chord-convolver")]);
    assert_eq!(files::list(&scratch.join("manual"))?, [Path::new("LICENSE")]);
    Ok(())
}
