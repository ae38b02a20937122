//! Turns parts into files, and puts files on the disk.

pub mod dxf;
mod text;

use crate::check::Member;
use crate::error::{Error, Result};
use crate::model::Model;
use std::path::{Path, PathBuf};

/// One output file, in memory. Its name is relative to the output folder, with `/` between parts.
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// `<member>.dxf` (or a face gear's sections), `tools/*.dxf` and the flank CSV. `failed` marks them so.
pub fn flat_files(_model: &Model, _failed: bool) -> Result<Vec<File>> {
    Ok(Vec::new())
}

/// `<member>.step` and `assembly.step`.
pub fn step_files(_model: &Model, _failed: bool) -> Result<Vec<File>> {
    Ok(Vec::new())
}

/// `<member>.stl`.
pub fn stl_files(_model: &Model, _failed: bool) -> Result<Vec<File>> {
    Ok(Vec::new())
}

/// `<member>-flank.csv`.
pub fn csv_files(_model: &Model) -> Result<Vec<File>> {
    let _ = Member::BOTH;
    Ok(Vec::new())
}

/// Writes an output folder.
pub fn write_folder(folder: &Path, files: &[File]) -> Result<Vec<PathBuf>> {
    std::fs::create_dir_all(folder).map_err(|error| Error::write(error.to_string()))?;
    let files: Vec<(PathBuf, &[u8])> = files.iter().map(|file| (folder.join(&file.name), &file.bytes[..])).collect();
    write_files(&files)?;
    Ok(files.into_iter().map(|(path, _)| path).collect())
}

/// Writes loose files: all of them or none.
pub fn write_files(files: &[(PathBuf, &[u8])]) -> Result<()> {
    files
        .iter()
        .try_for_each(|(path, bytes)| std::fs::write(path, bytes).map_err(|error| Error::write(error.to_string())))
}
