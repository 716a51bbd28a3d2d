//! Reading text however it was saved, and writing without ever leaving half a file.

use crate::error::{Error, Result, refuse};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub fn read(path: &Path, most_megabytes: u64) -> Result<Vec<u8>> {
    let (mut bytes, limit) = (Vec::new(), most_megabytes << 20);
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::Input(format!("cannot be read: {cause}")))?;
    if bytes.len() as u64 > limit {
        refuse!("the file is larger than the limit of {most_megabytes} MB");
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with any kind of line ending.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [0, second, ..] if *second != 0 => encoding_rs::UTF_16BE,
        [first, 0, ..] if *first != 0 => encoding_rs::UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// A file that replaces its target only when committed.
pub struct Replacement {
    target: PathBuf,
    sink: Sink,
}

enum Sink {
    Beside(NamedTempFile),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot write {}: {cause}", path.display()))
}

impl Replacement {
    pub fn new(path: &Path) -> Result<Self> {
        // Through a link, so that the link stays one.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let beside = || {
            let create = |path: &Path| File::options().write(true).create_new(true).open(path);
            tempfile::Builder::new().prefix(".insectarium-").make_in(folder, create)
        };
        let sink = match fs::metadata(&target) {
            Ok(old) if !old.is_file() => File::options().write(true).open(path).map(Sink::Direct),
            Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
            Ok(old) => beside()
                .and_then(|new| new.as_file().set_permissions(old.permissions()).map(|()| Sink::Beside(new))),
            Err(_) => beside().map(Sink::Beside),
        };
        Ok(Self { sink: sink.map_err(|cause| cannot_write(path, cause))?, target })
    }

    pub fn commit(self) -> Result<()> {
        let Sink::Beside(new) = self.sink else { return Ok(()) };
        new.as_file().sync_all().map_err(|cause| cannot_write(&self.target, cause))?;
        new.persist(&self.target).map(drop).map_err(|cause| cannot_write(&self.target, cause.error))
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Beside(new) => new.as_file_mut().write(bytes),
            Sink::Direct(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut file = Replacement::new(path)?;
    file.write_all(bytes).map_err(|cause| cannot_write(path, cause))?;
    file.commit()
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}
