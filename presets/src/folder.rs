//! Users' own presets: one file each, in one folder. Its subfolders are groups.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::entry::{self, Entry};
use crate::error::Error;
use crate::preset::Preset;
use crate::{file_name, name};

/// A folder of presets. It is made when the first one is saved.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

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

    /// Every preset's file as it is now, whether it can be read or not: those at the top, then each
    /// group's, by name and with numbers in order of value.
    pub fn list(&self) -> io::Result<Vec<Entry>> {
        let mut entries = entry::all_under(&self.0)?;
        entries.sort_by_cached_key(|Entry { group, name, path, .. }| {
            let folders: Vec<_> = group.split('/').map(name::sort_key).collect();
            (folders, group.clone(), name::sort_key(name), path.clone())
        });
        Ok(entries)
    }

    /// The file with this name, or else with one that differs only in case, spaces and hyphens.
    /// One at the top wins over a group's, and `Pack/Name` chooses a group. A name that several
    /// groups have is an error of the kind [`InvalidInput`](ErrorKind::InvalidInput).
    pub fn find(&self, name: &str) -> io::Result<Option<Entry>> {
        let mut entries = self.list()?;
        let ranks = entries.iter().enumerate().filter_map(|(index, entry)| {
            Some((!entry.group.is_empty(), name::distance(&entry.full_name(), name)?, index))
        });
        if let Some((.., index)) = ranks.min() {
            return Ok(Some(entries.swap_remove(index)));
        }
        entries.retain(|entry| name::resemble(&entry.name, name));
        if entries.iter().any(|entry| entry.group != entries[0].group) {
            let names = entries.iter().map(Entry::full_name).collect::<Vec<_>>().join(", ");
            let cause = format!("several folders have a preset of this name; choose from {names}");
            return Err(io::Error::new(ErrorKind::InvalidInput, cause));
        }
        Ok(entries.into_iter().min_by_key(|entry| name::distance(&entry.name, name)))
    }

    /// Writes a preset at the top of the folder, whole or not at all. Unless it `may_replace` one of
    /// the same name there, that is [`Error::Taken`]. Where that one is a link, its target is written.
    pub fn save(&self, preset: &Preset, may_replace: bool) -> Result<(), Error> {
        let (path, replaced) = place_in(&self.0, &preset.name, None, may_replace)?;
        fs::create_dir_all(&self.0)?;
        let target = replaced.as_ref().map_or(Ok(path.clone()), fs::canonicalize)?;
        // Made this way, it has the permissions of any new file, and not a temporary file's.
        let mut file = tempfile::Builder::new()
            .prefix(".")
            .suffix(".part")
            .make_in(target.parent().unwrap_or(&self.0), |path| File::create_new(path))?;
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
        file.persist(target).map_err(io::Error::from)?;
        Ok(fs::rename(replaced, path)?)
    }

    /// Gives a preset's file another name in its group, with the same care as [`save`](Self::save).
    pub fn rename(&self, file: &Path, name: &str, may_replace: bool) -> Result<(), Error> {
        let folder = file.parent().filter(|it| it.starts_with(&self.0)).unwrap_or(&self.0);
        let (path, replaced) = place_in(folder, name, Some(file), may_replace)?;
        let interim = replaced.as_deref().unwrap_or(&path);
        // A link that was moved over its own target would destroy the preset.
        if file.is_symlink()
            && file.canonicalize().ok() == interim.canonicalize().ok()
            && replaced.is_some()
        {
            fs::remove_file(file)?;
        } else {
            fs::rename(file, interim)?;
        }
        Ok(fs::rename(interim, &path)?)
    }

    /// Deletes a preset's file, unless it cannot be read.
    pub fn delete(&self, file: &Path) -> Result<(), Error> {
        if file.exists() && Preset::read(file).is_err() {
            return Err(Error::Protected(file_name::name_of(file)));
        }
        Ok(fs::remove_file(file)?)
    }
}

/// The path for `name`, and the file that has the name now, which may differ in its case.
fn place_in(
    folder: &Path,
    name: &str,
    renamed: Option<&Path>,
    may_replace: bool,
) -> Result<(PathBuf, Option<PathBuf>), Error> {
    let path = folder.join(file_name::of(name)?);
    let others = entry::contents(folder)?.into_iter().filter(|file| Some(&**file) != renamed);
    let holders = others.filter(|file| name::collide(&file_name::name_of(file), name));
    match holders.filter_map(|file| Entry::read(file, "")).min_by_key(|entry| entry.path != path) {
        Some(Entry { name, preset: Err(_), .. }) => Err(Error::Protected(name)),
        Some(Entry { name, .. }) if !may_replace => Err(Error::Taken(name)),
        holder => Ok((path, holder.map(|entry| entry.path))),
    }
}
