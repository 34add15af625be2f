//! Gathers the licences of the crates that are linked into a release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::workspace::{cargo, output};

/// Licences that name no holder, so that one crate's copy serves for all. Each has its title.
const SHARED_TEXTS: [(&str, &str); 2] =
    [("Apache-2.0", "Apache License"), ("BSL-1.0", "Boost Software License")];

/// Each crate that `packages` link for any of the Rust `targets` with its licence, then each
/// distinct licence text with the crates that ship it.
pub fn notices(packages: &[&str], targets: &[Option<&str>]) -> Result<String> {
    let targets = |flag| targets.iter().flatten().flat_map(move |target| [flag, *target]);
    let tree = output(
        cargo()
            .args(["tree", "--edges", "normal,no-proc-macro", "--prefix", "none"])
            .args(packages.iter().flat_map(|package| ["--package", package]))
            .args(targets("--target")),
    )?;
    let linked: BTreeSet<String> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata = output(
        cargo().args(["metadata", "--format-version=1"]).args(targets("--filter-platform")),
    )?;
    let metadata: Value = serde_json::from_str(&metadata)?;

    let mut notices = String::from(
        "Chord Convolver includes Rust's standard library, under the Apache License 2.0, and these Rust\n\
         crates unchanged. Each one's source is published under its name.\n\n",
    );
    let mut texts: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for package in metadata["packages"].as_array().context("cargo lists no packages")? {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if package["source"].is_null() || !linked.contains(&name) {
            continue;
        }
        let authors: Vec<&str> =
            package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        writeln!(
            notices,
            "{name}: {}  {}  {}",
            field("license"),
            field("repository"),
            authors.join(", ")
        )?;
        let folder = Path::new(field("manifest_path")).parent().context("a crate has no folder")?;
        let mut own = Vec::new();
        for file in licence_files(folder)? {
            own.push(String::from_utf8_lossy(&fs::read(file)?).trim().into());
        }
        if own.is_empty() {
            let holders = match authors[..] {
                [] => format!("the authors of {}", field("name")),
                _ => authors.join(", "),
            };
            own.push(
                stand_in(field("license"), &holders)
                    .with_context(|| format!("{name} has no licence file"))?,
            );
        }
        for text in own {
            texts.entry(text).or_default().insert(name.clone());
        }
    }
    for (id, title) in SHARED_TEXTS {
        let has = |words: &str| texts.keys().any(|text| text.contains(words));
        ensure!(!has(&reference(id)) || has(title), "no crate ships the text of {id}");
    }
    for (text, names) in texts {
        writeln!(notices, "\n{}\n{}\n\n{text}", "=".repeat(79), Vec::from_iter(names).join(", "))?;
    }
    Ok(notices)
}

/// The notice for a crate that names its licence but ships no text.
fn stand_in(licence: &str, holders: &str) -> Option<String> {
    let offers = |id: &str| licence.split(" OR ").any(|option| option == id);
    let terms = if let Some((id, _)) = SHARED_TEXTS.iter().find(|(id, _)| offers(id)) {
        reference(id)
    } else if offers("MIT") {
        let ours = include_str!("../../../LICENSE");
        ours[ours.find("Permission is hereby granted")?..].trim().into()
    } else if offers("ISC") {
        include_str!("isc-terms.txt").trim().into()
    } else {
        return offers("Unlicense").then(|| "In the public domain, by the Unlicense.".into());
    };
    Some(format!("Copyright (c) {holders}\n\n{terms}"))
}

fn reference(id: &str) -> String {
    format!("Used under {id}, whose text this file has.")
}

/// The editor's fonts keep their licences as text files beside them.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_licence =
            ["licen", "copying", "copyright", "notice"].iter().any(|start| name.starts_with(start));
        if path.is_dir() && (is_licence || name == "fonts") {
            files.extend(licence_files(&path)?);
        } else if path.is_file()
            && (is_licence || folder.ends_with("fonts") && name.ends_with(".txt"))
        {
            files.push(path);
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::super::{COMMAND, PLUGIN};
    use super::*;

    #[test]
    fn each_system_has_the_terms_of_its_own_crates_and_no_others() -> Result<()> {
        let systems = [
            (&["x86_64-unknown-linux-gnu"][..], "x11rb", "Permission is hereby granted"),
            (&["x86_64-pc-windows-gnu"], "clipboard-win", "Used under BSL-1.0"),
            (&["aarch64-apple-darwin", "x86_64-apple-darwin"], "block2", "Permission is hereby"),
        ];
        for (targets, own, terms) in systems {
            let targets: Vec<_> = targets.iter().copied().map(Some).collect();
            let notices = notices(&[PLUGIN, COMMAND], &targets)?;
            let rule = format!("\n{}\n", "=".repeat(79));
            let mut sections = notices.split(&rule);
            let list = sections.next().unwrap();
            for (_, name, _) in systems {
                assert_eq!(list.contains(&format!("\n{name} v")), name == own, "{name}");
            }
            let is_its_text = |section: &str| {
                let (names, text) = section.split_once('\n').unwrap();
                names.contains(&format!("{own} v")) && text.contains(terms)
            };
            assert!(sections.any(is_its_text), "{own}");
            assert!(notices.contains("SIL OPEN FONT LICENSE"));
        }
        Ok(())
    }

    #[test]
    fn a_licence_with_no_known_text_has_no_stand_in() {
        assert_eq!(stand_in("GPL-3.0", "someone"), None);
        assert_eq!(stand_in("MIT AND OFL-1.1", "someone"), None);
    }
}
