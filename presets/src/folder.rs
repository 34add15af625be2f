//! Users' own presets: one file each, in one folder.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::file_name;
use crate::preset::Preset;

/// A folder of presets. It is made when the first one is saved.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

/// A file in the folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The preset's name, which is the file's.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
    /// The preset, or why it cannot be read.
    pub preset: Result<Preset, Error>,
}

impl Folder {
    /// The environment variable that moves the [`usual`](Self::usual) folder.
    pub const VARIABLE: &str = "CHORD_CONVOLVER_PRESETS";

    /// `Chord Convolver/Presets` in the system's folder for the user's data, if it has one.
    pub fn usual() -> Option<Self> {
        let moved = std::env::var_os(Self::VARIABLE).filter(|path| !path.is_empty());
        let usual = || Some(dirs::data_dir()?.join("Chord Convolver").join("Presets"));
        moved.map(PathBuf::from).or_else(usual).map(Self)
    }

    /// Any other folder.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Every preset's file as it is now, by name, whether it can be read or not.
    pub fn list(&self) -> io::Result<Vec<Entry>> {
        let files = match fs::read_dir(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            files => files?,
        };
        let mut entries: Vec<Entry> =
            files.flatten().map(|file| file.path()).filter_map(Entry::read).collect();
        entries.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.path.clone()));
        Ok(entries)
    }

    /// The file with this name, or else with one that differs only in case, spaces and hyphens.
    pub fn find(&self, name: &str) -> io::Result<Option<Entry>> {
        let entries = self.list()?.into_iter();
        let alike = entries.filter(|entry| file_name::resemble(&entry.name, name));
        Ok(alike.min_by_key(|entry| (entry.name != name, !file_name::collide(&entry.name, name))))
    }

    /// Writes a preset whole or not at all. Unless it `may_replace` one of the same name, that is
    /// [`Error::Taken`].
    pub fn save(&self, preset: &Preset, may_replace: bool) -> Result<(), Error> {
        let (path, replaced) = self.place_for(&preset.name, None, may_replace)?;
        fs::create_dir_all(&self.0)?;
        // Made this way, it has the permissions of any new file, and not a temporary file's.
        let mut file = tempfile::Builder::new()
            .prefix(".")
            .suffix(".part")
            .make_in(&self.0, |path| File::create_new(path))?;
        file.write_all(preset.to_json().as_bytes())?;
        file.as_file().sync_all()?;
        let Some(replaced) = replaced else {
            // Another instance may have taken the name meanwhile.
            let saved = if may_replace { file.persist(path) } else { file.persist_noclobber(path) };
            return saved.map(drop).map_err(|failure| match failure.error.kind() {
                ErrorKind::AlreadyExists => Error::Taken(preset.name.clone()),
                _ => failure.error.into(),
            });
        };
        file.persist(&replaced).map_err(io::Error::from)?;
        Ok(fs::rename(replaced, path)?)
    }

    /// Gives a preset's file another name, with the same care as [`save`](Self::save).
    pub fn rename(&self, file: &Path, name: &str, may_replace: bool) -> Result<(), Error> {
        let (path, replaced) = self.place_for(name, Some(file), may_replace)?;
        let interim = replaced.as_deref().unwrap_or(&path);
        fs::rename(file, interim)?;
        Ok(fs::rename(interim, &path)?)
    }

    /// Deletes a preset's file, unless it cannot be read.
    pub fn delete(&self, file: &Path) -> Result<(), Error> {
        if file.exists() && Preset::read(file).is_err() {
            return Err(Error::Protected(file_name::name_of(file)));
        }
        Ok(fs::remove_file(file)?)
    }

    /// The path for `name`, and the file that has the name now, which may differ in its case.
    fn place_for(
        &self,
        name: &str,
        renamed: Option<&Path>,
        may_replace: bool,
    ) -> Result<(PathBuf, Option<PathBuf>), Error> {
        let path = self.0.join(file_name::of(name)?);
        let holders = self
            .list()?
            .into_iter()
            .filter(|entry| file_name::collide(&entry.name, name) && Some(&*entry.path) != renamed);
        match holders.min_by_key(|entry| entry.path != path) {
            Some(Entry { name, preset: Err(_), .. }) => Err(Error::Protected(name)),
            Some(Entry { name, .. }) if !may_replace => Err(Error::Taken(name)),
            holder => Ok((path, holder.map(|entry| entry.path))),
        }
    }
}

impl Entry {
    fn read(path: PathBuf) -> Option<Self> {
        // macOS leaves a hidden twin beside each file on a foreign disk.
        let is_hidden = path.file_name()?.as_encoded_bytes().starts_with(b".");
        if is_hidden || !path.extension()?.eq_ignore_ascii_case(file_name::EXTENSION) {
            return None;
        }
        // Opening a pipe would wait for ever.
        let preset = match path.metadata() {
            Ok(file) if file.is_file() => Preset::read(&path),
            Ok(_) => Err(Error::Unreadable("it is not a file".into())),
            Err(error) => Err(error.into()),
        };
        Some(Self { name: file_name::name_of(&path), path, preset })
    }
}
