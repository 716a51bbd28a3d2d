//! Reading text however it was saved, and writing without ever leaving half a file.

use crate::error::{Error, Result, refuse};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::str::Utf8Chunk;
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
    // Whatever is not UTF-8 is taken as Windows-1252, so one stray byte spoils no other accent.
    let mixed =
        |chunk: Utf8Chunk| chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    let text: String = match bytes {
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => UTF_16BE.decode(bytes).0.into_owned(),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => UTF_16LE.decode(bytes).0.into_owned(),
        _ => bytes.utf8_chunks().map(mixed).collect(),
    };
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")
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

/// Fails now if `path` could not be written, so that long work does not end in finding that out.
pub fn check_writable(path: &Path) -> Result<()> {
    Replacement::new(path).map(drop)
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
