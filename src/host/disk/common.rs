//! What holds wherever files are kept.

use crate::error::{Error, Result, refuse};
use std::fmt::Display;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

pub const NEAR_RULE: &str = "a model may read only a plain file in or below its own folder";

pub fn unreadable(cause: impl Display) -> Error {
    Error::input(format!("cannot be read: {cause}"))
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::failed(format!("cannot write {}: {cause}", path.display()))
}

/// `limit_for` is shown the file's opening bytes, and says how many megabytes such a file may have.
pub fn read_within(
    mut file: impl Read,
    limit_for: impl FnOnce(&[u8]) -> Result<u64>,
) -> Result<Vec<u8>> {
    const OPENING: u64 = 1024;
    let mut bytes = Vec::new();
    (&mut file).take(OPENING).read_to_end(&mut bytes).map_err(unreadable)?;
    let megabytes = limit_for(&bytes)?;
    file.take(megabytes << 20).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > megabytes << 20 {
        refuse!("the file is larger than the limit of {megabytes} MB");
    }
    Ok(bytes)
}

pub fn stays_below(name: &str) -> Result<()> {
    if !Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    {
        refuse!("{NEAR_RULE}");
    }
    Ok(())
}

/// Empty if there is none.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The file's name, or its whole path if another of `paths` has that name too.
pub fn distinct_name(path: &Path, paths: &[PathBuf]) -> String {
    let has_namesake =
        paths.iter().any(|other| other != path && other.file_name() == path.file_name());
    if has_namesake { path.display().to_string() } else { file_name(path) }
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}
