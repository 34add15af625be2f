//! Archives that unpack to one folder. They keep real dates, by which DAWs tell a new plugin.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::files;

pub fn tar_gz(folder: &Path, path: &Path) -> Result<()> {
    let mut archive = tar::Builder::new(GzEncoder::new(create(path)?, Compression::default()));
    archive.append_dir_all(name(folder), folder)?;
    archive.into_inner()?.finish()?;
    Ok(())
}

pub fn zip(folder: &Path, path: &Path) -> Result<()> {
    let mut archive = ZipWriter::new(create(path)?);
    for file in files::list(folder)? {
        archive.start_file_from_path(name(folder).join(&file), SimpleFileOptions::default())?;
        std::io::copy(&mut File::open(folder.join(file))?, &mut archive)?;
    }
    archive.finish()?;
    Ok(())
}

fn create(path: &Path) -> Result<File> {
    File::create(path).with_context(|| format!("cannot write {}", path.display()))
}

fn name(folder: &Path) -> &Path {
    Path::new(folder.file_name().unwrap_or_default())
}
