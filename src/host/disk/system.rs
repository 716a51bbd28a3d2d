//! The files of a desktop or a cluster.

use super::common::{NEAR_RULE, cannot_write, read_within, stays_below, unreadable};
use super::place::{self, Place};
use crate::error::{Error, Result, refuse};
use crate::host::clock::SystemTime;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

#[cfg(feature = "gui")]
pub use tempfile::TempDir;

pub fn read_opening(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    // To read from a pipe would be to take from it.
    if !is_file(path) {
        return Ok(Vec::new());
    }
    let mut bytes = Vec::new();
    let opening = File::open(path).map(|file| io::Read::take(file, most_bytes));
    opening
        .and_then(|mut opening| io::Read::read_to_end(&mut opening, &mut bytes))
        .map_err(unreadable)?;
    Ok(bytes)
}

pub fn read(path: &Path, limit_for: impl FnOnce(&[u8]) -> Result<u64>) -> Result<Vec<u8>> {
    read_within(File::open(path).map_err(unreadable)?, limit_for)
}

/// Where `name` leads from the folder of `file`, if that is to a plain file in or below that
/// folder, links followed.
pub fn plain_file_near(file: &Path, name: &str) -> Result<PathBuf> {
    stays_below(name)?;
    let folder = place::real(absolute(file).parent().unwrap_or(file)).map_err(unreadable)?;
    let named = folder.join(name);
    let path = place::real(&named).map_err(unreadable)?;
    // On a drive that resolves no path, a link is still there, and may lead anywhere.
    let has_link = path.ancestors().take_while(|part| *part != folder).any(Path::is_symlink);
    if has_link || !path.starts_with(&folder) || !path.is_file() {
        refuse!("{NEAR_RULE}");
    }
    Ok(path)
}

/// Asks for a file to reach the disk. Network and cloud drives may refuse, which loses nothing
/// unless they are full.
pub fn settle(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(cause)
            if matches!(
                cause.kind(),
                io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
            ) =>
        {
            Err(cause)
        }
        _ => Ok(()),
    }
}

/// Where writing to `path` would go. A folder or a read-only file is an error.
pub fn destination(path: &Path) -> Result<Place> {
    match place::resolve(path).map_err(|cause| cannot_write(path, cause))? {
        Place::Folder => {
            refuse!("cannot write {}: that names a folder; add the name of a file", path.display())
        }
        Place::File(target)
            if fs::metadata(&target).is_ok_and(|old| old.permissions().readonly()) =>
        {
            Err(cannot_write(path, "it is read-only"))
        }
        place => Ok(place),
    }
}

/// Gives a new file the permissions of the one that it will replace, if there is one.
pub fn inherit_permissions(new: &File, old: &Path) -> io::Result<()> {
    match fs::metadata(old) {
        Ok(old) => new.set_permissions(old.permissions()),
        Err(_) => Ok(()),
    }
}

/// A file that replaces its target only when committed.
pub enum Replacement {
    Beside {
        new: NamedTempFile,
        target: PathBuf,
    },
    /// What cannot be replaced is written to as it is.
    Direct(File),
}

fn create_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let folder = target.parent().unwrap_or(Path::new("."));
    let new = tempfile::Builder::new().prefix(".insectarium-").make_in(folder, create)?;
    inherit_permissions(new.as_file(), target)?;
    Ok(new)
}

impl Replacement {
    pub fn new(path: &Path) -> Result<Self> {
        let opened = match destination(path)? {
            Place::File(target) => create_beside(&target).map(|new| Self::Beside { new, target }),
            Place::Descriptor(number) => place::open_descriptor(path, number).map(Self::Direct),
            Place::Device | Place::Folder => {
                File::options().write(true).open(path).map(Self::Direct)
            }
        };
        opened.map_err(|cause| cannot_write(path, cause))
    }

    /// If the swap fails, the new file is kept and the error says where.
    pub fn commit(self) -> Result<()> {
        let Self::Beside { new, target } = self else { return Ok(()) };
        settle(new.as_file()).map_err(|cause| cannot_write(&target, cause))?;
        let Err(failure) = new.persist(&target) else { return Ok(()) };
        let visible = unused_beside(&target, "rescued");
        let kept = match failure.file.persist_noclobber(&visible) {
            Ok(_) => Ok(visible),
            Err(again) => again.file.keep().map(|(_, hidden)| hidden),
        };
        match kept {
            Ok(path) => Err(rescued(&target, failure.error, &path)),
            Err(_) => Err(cannot_write(&target, failure.error)),
        }
    }
}

/// The error for a file that could not take its name, and so has another.
pub fn rescued(target: &Path, cause: io::Error, kept: &Path) -> Error {
    cannot_write(target, format!("{cause}; the data are kept in {}", kept.display()))
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Beside { new, .. } => new.as_file_mut().write(bytes),
            Self::Direct(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Fails now if `path` could not be written, so that long work does not end in finding that out.
pub fn check_writable(path: &Path) -> Result<()> {
    match destination(path)? {
        Place::File(target) => {
            create_beside(&target).map(drop).map_err(|cause| cannot_write(path, cause))
        }
        // To open a pipe and close it would tell its reader that the data had ended.
        _ => Ok(()),
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = Replacement::new(path)?;
    file.write_all(bytes).map_err(|cause| cannot_write(path, cause))?;
    file.commit()
}

/// The first of the paths numbered 1, 2 and so on that is free.
pub fn first_unused(numbered: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..).map(numbered).find(|path| fs::symlink_metadata(path).is_err()).unwrap_or_default()
}

/// Such as `rows.csv.earlier-1`.
pub fn unused_beside(path: &Path, word: &str) -> PathBuf {
    first_unused(|number| path.with_added_extension(format!("{word}-{number}")))
}

/// When a file was last changed, and its length. `None` if there is nothing at `path`.
pub fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    fs::metadata(path)
        .ok()
        .map(|file| (file.modified().unwrap_or(SystemTime::UNIX_EPOCH), file.len()))
}

pub fn exists(path: &Path) -> bool {
    path.exists()
}

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// What a folder holds, newest first.
pub fn list(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort_by_cached_key(|path| std::cmp::Reverse(stamp(path)));
    paths
}

pub fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .map_err(|cause| Error::failed(cause).at(format!("cannot create {}", folder.display())))
}

pub fn copy(from: &Path, to: &Path) -> Result<()> {
    fs::copy(from, to).map(drop).map_err(|cause| cannot_write(to, cause))
}

pub fn remove(path: &Path) -> Result<()> {
    fs::remove_file(path).map_err(|cause| Error::failed(cause).at(path.display()))
}

/// Copies and removes where a rename cannot cross from one disk to another.
pub fn move_file(from: &Path, to: &Path) -> Result<()> {
    create_folder(to.parent().unwrap_or(to))?;
    fs::rename(from, to).or_else(|_| copy(from, to).and_then(|()| remove(from)))
}
