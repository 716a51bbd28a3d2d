//! The files of a browser, which `site/files.js` keeps. Those under one folder are stored, those
//! that the user chose or dropped are known by their names, and to write any other is to download
//! it.

use super::common::{cannot_write, read_within, stays_below, unreadable};
use crate::error::{Error, Result, refuse};
use crate::host::browser::{self, in_words};
use crate::host::clock::SystemTime;
use std::path::{Path, PathBuf};
use std::time::Duration;

fn contents(path: &Path) -> Result<Vec<u8>> {
    browser::read_file(&path.to_string_lossy()).ok_or_else(|| {
        unreadable("this page has no such file; choose it with Open, or drop it here")
    })
}

pub fn read(path: &Path, limit_for: impl FnOnce(&[u8]) -> Result<u64>) -> Result<Vec<u8>> {
    read_within(&contents(path)?[..], limit_for)
}

pub fn read_opening(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = contents(path)?;
    bytes.truncate(most_bytes as usize);
    Ok(bytes)
}

/// A page is told no folders, so the file is found by its own name.
pub fn plain_file_near(_: &Path, name: &str) -> Result<PathBuf> {
    stays_below(name)?;
    match Path::new(name).file_name().map(PathBuf::from) {
        Some(path) if exists(&path) => Ok(path),
        _ => refuse!(
            "a page reads only what it is given, so choose or drop this file together with the equations"
        ),
    }
}

pub fn check_writable(_: &Path) -> Result<()> {
    Ok(())
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    browser::write_file(&path.to_string_lossy(), bytes)
        .map_err(|cause| cannot_write(path, in_words(&cause)))
}

/// The first of the paths numbered 1, 2 and so on that is free.
pub fn first_unused(numbered: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..).map(numbered).find(|path| !exists(path)).unwrap_or_default()
}

/// When a file was last changed, and its length. `None` if there is nothing at `path`.
pub fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let [milliseconds, length] = browser::stamp_file(&path.to_string_lossy())?.try_into().ok()?;
    Some((SystemTime::UNIX_EPOCH + Duration::from_millis(milliseconds as u64), length as u64))
}

pub fn exists(path: &Path) -> bool {
    stamp(path).is_some()
}

pub use exists as is_file;

/// A page is given files, and never a folder.
pub fn is_folder(_: &Path) -> bool {
    false
}

pub fn absolute(path: &Path) -> PathBuf {
    path.to_owned()
}

/// What a folder holds, newest first.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    browser::list_files(&folder.to_string_lossy()).into_iter().map(PathBuf::from).collect()
}

pub fn create_folder(_: &Path) -> Result<()> {
    Ok(())
}

pub fn remove(path: &Path) -> Result<()> {
    browser::remove_file(&path.to_string_lossy())
        .map_err(|cause| Error::failed(in_words(&cause)).at(path.display()))
}

pub fn move_file(from: &Path, to: &Path) -> Result<()> {
    browser::move_file(&from.to_string_lossy(), &to.to_string_lossy())
        .map_err(|cause| cannot_write(to, in_words(&cause)))
}
