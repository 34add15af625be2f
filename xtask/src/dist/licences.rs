//! Gathers the licences of the crates that are linked into a release.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chord_convolver_tests::cargo;
use serde_json::Value;

/// Each crate with its licence, then each distinct licence text with the crates that ship it.
pub fn notices(packages: &[&str]) -> Result<String> {
    let selection = packages.iter().flat_map(|package| ["--package", package]);
    let tree = output(
        ["tree", "--edges", "normal,no-proc-macro", "--prefix", "none"]
            .into_iter()
            .chain(selection),
    )?;
    let linked: BTreeSet<String> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata: Value = serde_json::from_str(&output(["metadata", "--format-version=1"])?)?;

    let mut notices = String::from(
        "Chord Convolver includes these Rust crates unchanged. Each one's source is published under its name.\n\n",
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
            own.push(
                stand_in(field("license"), &authors)
                    .with_context(|| format!("{name} has no licence file"))?,
            );
        }
        for text in own {
            texts.entry(text).or_default().insert(name.clone());
        }
    }
    for (text, names) in texts {
        writeln!(notices, "\n{}\n{}\n\n{text}", "=".repeat(79), Vec::from_iter(names).join(", "))?;
    }
    Ok(notices)
}

/// The notice for a crate that names its licence but ships no text.
fn stand_in(licence: &str, authors: &[&str]) -> Option<String> {
    let terms = match licence {
        "ISC" => include_str!("isc-terms.txt").trim(),
        "Unlicense" => return Some("In the public domain, by the Unlicense.".into()),
        _ if licence.split(" OR ").any(|option| option == "Apache-2.0") => {
            "Used under the Apache License 2.0, whose text this file has."
        }
        _ => return None,
    };
    Some(format!("Copyright (c) {}\n\n{terms}", authors.join(", ")))
}

fn output<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Result<String> {
    let output = cargo().args(arguments).output()?;
    ensure!(output.status.success(), "cargo failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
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
