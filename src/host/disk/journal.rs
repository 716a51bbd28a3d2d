//! A table that is written row by row, so that whatever stops the writing leaves rows to go on
//! from.
//!
//! The rows go to `FILE.partial`, which becomes `FILE` at the end or on an interrupt. For as long
//! as a table is unfinished, a record named after it with `.resume` added says which settings it
//! came from.

use super::common::cannot_write;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// No row is this long, so a longer line marks a file of another kind.
const LONGEST_LINE: u64 = 1 << 20;

fn partial_of(target: &Path) -> PathBuf {
    target.with_added_extension("partial")
}

fn record_of(table: &Path) -> PathBuf {
    table.with_added_extension("resume")
}

/// Every other file that writing `target` may replace or remove.
pub fn companions(target: &Path) -> [PathBuf; 3] {
    [partial_of(target), record_of(&partial_of(target)), record_of(target)]
}

/// Renames a table, and its record with it. Whatever record the new name had is dropped first.
fn rename_table(from: &Path, to: &Path) -> io::Result<()> {
    let _ = fs::remove_file(record_of(to));
    fs::rename(from, to)?;
    // A table without its record is still checked, only more slowly.
    let _ = fs::rename(record_of(from), record_of(to));
    Ok(())
}

#[cfg(not(windows))]
fn try_lock(file: &File) -> std::result::Result<(), TryLockError> {
    file.try_lock()
}

/// Windows keeps readers from whatever is locked, so the lock is on one byte far beyond any table's
/// end.
#[cfg(windows)]
fn try_lock(file: &File) -> std::result::Result<(), TryLockError> {
    use std::os::windows::io::{AsRawHandle, RawHandle};
    const ERROR_LOCK_VIOLATION: i32 = 33;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn LockFile(
            file: RawHandle,
            start_low: u32,
            start_high: u32,
            length_low: u32,
            length_high: u32,
        ) -> i32;
    }
    // SAFETY: the handle is open for as long as `file` is borrowed.
    if unsafe { LockFile(file.as_raw_handle(), 0, 1 << 30, 1, 0) } != 0 {
        return Ok(());
    }
    let cause = io::Error::last_os_error();
    Err(if cause.raw_os_error() == Some(ERROR_LOCK_VIOLATION) {
        TryLockError::WouldBlock
    } else {
        TryLockError::Error(cause)
    })
}

/// Two programs that appended to one table would interleave their rows.
fn lock(file: &File, path: &Path) -> Result<()> {
    match try_lock(file) {
        Err(TryLockError::WouldBlock) => {
            refuse!("another sweep is still writing {}", path.display())
        }
        // Some cluster file systems have no locks, which is no reason to stop.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(()),
    }
}

/// A table that earlier work left.
pub struct Leftover {
    pub path: PathBuf,
    /// The settings in its record, if it has one.
    pub settings: Option<String>,
    file: File,
}

/// Each whole line with its ending, from the first. A last line that was cut short is left out.
fn whole_lines(file: impl io::Read + Seek) -> impl Iterator<Item = Result<Vec<u8>>> {
    let mut reader = BufReader::new(file);
    let mut failure = reader.rewind().err();
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        let read = io::Read::take(&mut reader, LONGEST_LINE).read_until(b'\n', &mut line);
        match failure.take().map_or(read, Err) {
            Err(cause) => Some(Err(Error::failed(cause).at("cannot be read"))),
            Ok(length) => {
                (line.ends_with(b"\n") || length as u64 == LONGEST_LINE).then_some(Ok(line))
            }
        }
    })
}

/// The same of a table that is only to be read.
pub fn lines_in(path: &Path) -> Result<impl Iterator<Item = Result<Vec<u8>>> + use<>> {
    File::open(path)
        .map(whole_lines)
        .map_err(|cause| Error::input(format!("cannot be read: {cause}")))
}

impl Leftover {
    /// The killed work's table if there is one, and otherwise `target` itself.
    pub fn find(target: &Path) -> Result<Option<Self>> {
        let Some(path) =
            [partial_of(target), target.to_owned()].into_iter().find(|path| path.is_file())
        else {
            return Ok(None);
        };
        let file = File::options()
            .read(true)
            .write(true)
            .open(&path)
            .map_err(|cause| cannot_write(&path, cause))?;
        lock(&file, &path)?;
        let settings =
            fs::read_to_string(record_of(&path)).ok().map(|record| record.trim().to_owned());
        Ok(Some(Self { path, settings, file }))
    }

    pub fn lines(&self) -> impl Iterator<Item = Result<Vec<u8>>> {
        whole_lines(&self.file)
    }

    pub fn bytes(&self) -> u64 {
        self.file.metadata().map_or(0, |file| file.len())
    }

    /// Moves it out of the way, and says where to.
    fn set_aside(self, target: &Path) -> Result<PathBuf> {
        let aside = disk::unused_beside(target, "earlier");
        rename_table(&self.path, &aside).map_err(|cause| cannot_write(&aside, cause))?;
        Ok(aside)
    }
}

pub struct Journal {
    target: PathBuf,
    partial: PathBuf,
    file: File,
}

impl Journal {
    /// Also returns the new name of a killed sweep's table that was in the way.
    pub fn start(target: &Path, settings: &str) -> Result<(Self, Option<PathBuf>)> {
        let partial = partial_of(target);
        let killed = if partial.is_file() { Leftover::find(target)? } else { None };
        let aside = killed.map(|table| table.set_aside(target)).transpose()?;
        let file = File::create_new(&partial).map_err(|cause| cannot_write(&partial, cause))?;
        lock(&file, &partial)?;
        disk::inherit_permissions(&file, target).map_err(|cause| cannot_write(&partial, cause))?;
        Ok((Self::recording(target, file, settings)?, aside))
    }

    /// Goes on after the first `bytes` of a table.
    pub fn resume(target: &Path, leftover: Leftover, bytes: u64, settings: &str) -> Result<Self> {
        let Leftover { path, mut file, .. } = leftover;
        let partial = partial_of(target);
        let mut reopen = || {
            if path != partial {
                rename_table(&path, &partial)?;
            }
            file.set_len(bytes)?;
            file.seek(SeekFrom::End(0))
        };
        reopen().map_err(|cause| cannot_write(&partial, cause))?;
        Self::recording(target, file, settings)
    }

    fn recording(target: &Path, file: File, settings: &str) -> Result<Self> {
        let partial = partial_of(target);
        disk::write(&record_of(&partial), format!("{settings}\n").as_bytes())?;
        Ok(Self { target: target.to_owned(), partial, file })
    }

    /// Whole lines, which are handed to the system at once.
    pub fn append(&mut self, lines: &str) -> Result<()> {
        self.file
            .write_all(lines.as_bytes())
            .map_err(|cause| disk::rescued(&self.target, cause, &self.partial))
    }

    fn take_name(&self) -> Result<()> {
        let renamed =
            disk::settle(&self.file).and_then(|()| rename_table(&self.partial, &self.target));
        renamed.map_err(|cause| disk::rescued(&self.target, cause, &self.partial))
    }

    pub fn finish(self) -> Result<()> {
        self.take_name()?;
        let record = record_of(&self.target);
        match fs::remove_file(&record) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(cannot_write(&record, cause))
            }
            _ => Ok(()),
        }
    }

    /// Gives the unfinished table its name. An older file of that name is moved aside, and its new
    /// name returned.
    pub fn suspend(self) -> Result<Option<PathBuf>> {
        let older = if self.target.is_file() {
            Some(disk::unused_beside(&self.target, "earlier"))
        } else {
            None
        };
        if let Some(aside) = &older {
            rename_table(&self.target, aside)
                .map_err(|cause| disk::rescued(&self.target, cause, &self.partial))?;
        }
        self.take_name()?;
        Ok(older)
    }
}
