//! Finds the presets' files in a folder and its subfolders.

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::error::Error;
use crate::file_name;
use crate::preset::Preset;

/// A file in the folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The subfolders that it is in, each with a slash after it, as in `Pack/Pads/`.
    pub group: String,
    /// The preset's name, which is the file's.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
    /// The preset, or why it cannot be read.
    pub preset: Result<Preset, Error>,
}

impl Entry {
    /// Its group and its name, as in `Pack/Name`.
    pub fn full_name(&self) -> String {
        format!("{}{}", self.group, self.name)
    }

    /// Gives nothing unless the `path` is named as a preset's file is.
    pub(crate) fn read(path: PathBuf, group: &str) -> Option<Self> {
        if !path.extension()?.eq_ignore_ascii_case(file_name::EXTENSION) {
            return None;
        }
        // Opening a pipe would wait for ever.
        let preset = match path.metadata() {
            Ok(file) if file.is_file() => Preset::read(&path),
            Ok(_) => Err(Error::Unreadable("it is not a file".into())),
            Err(error) => Err(error.into()),
        };
        let preset = preset.map(|preset| Preset { group: group.into(), ..preset });
        Some(Self { group: group.into(), name: file_name::name_of(&path), path, preset })
    }
}

/// What a folder holds, if it exists, apart from hidden files. macOS leaves a hidden twin beside
/// each file on a foreign disk.
pub(crate) fn contents(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let files = match folder.read_dir() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(BTreeSet::new()),
        files => files?.flatten(),
    };
    let visible = files.filter(|file| !file.file_name().as_encoded_bytes().starts_with(b"."));
    Ok(visible.map(|file| file.path()).collect())
}

/// Every entry under `top`, in no order. A folder is read once, however many links lead to it.
pub(crate) fn all_under(top: &Path) -> io::Result<Vec<Entry>> {
    let (mut entries, mut seen) = (Vec::new(), BTreeSet::<PathBuf>::new());
    let mut folders = VecDeque::from([(top.to_owned(), String::new())]);
    while let Some((folder, group)) = folders.pop_front() {
        let real = folder.canonicalize().unwrap_or(folder.clone());
        if !seen.insert(real.clone()) {
            continue;
        }
        let paths = match contents(&folder) {
            Err(error) if folder != top => {
                let preset = Err(error.into());
                entries.push(Entry { group, name: "This folder".into(), path: folder, preset });
                continue;
            }
            paths => paths?,
        };
        for path in paths {
            // A link to a folder above would bring in all that lies around this one.
            let leads_up = || path.canonicalize().is_ok_and(|target| real.starts_with(target));
            if path.is_dir() && !leads_up() {
                let name: String =
                    path.file_name().unwrap_or_default().to_string_lossy().nfc().collect();
                let subfolder = (path.clone(), format!("{group}{name}/"));
                // Links wait until last, so that a folder is listed under its own name.
                if path.is_symlink() {
                    folders.push_back(subfolder)
                } else {
                    folders.push_front(subfolder)
                }
            }
            entries.extend(Entry::read(path, &group));
        }
    }
    Ok(entries)
}
