//! Where a path really leads, however it is spelt.

use std::fs::{self, File};
use std::io;
use std::path::{self, Component, Path, PathBuf, Prefix};

pub enum Place {
    /// A file that exists or can be made, with every link followed.
    File(PathBuf),
    /// A device or a pipe, which can be written to but not replaced.
    Device,
    /// One of this process's open files, such as `/dev/stdout`, by its number.
    Descriptor(u32),
    Folder,
}

fn names_a_folder(path: &Path) -> bool {
    let spelling = path.to_string_lossy();
    let last = spelling.rsplit(path::is_separator).next().unwrap_or_default();
    ["", ".", ".."].contains(&last) || path.is_dir()
}

fn descriptor(folder: &Path, name: &std::ffi::OsStr) -> Option<u32> {
    let lists_descriptors =
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
    name.to_str()?.parse().ok().filter(|_| lists_descriptors)
}

/// Such as `NUL` on Windows, which is in every folder and in no listing.
fn names_a_device(path: &Path) -> bool {
    let is_device = |part: Component| matches!(part, Component::Prefix(prefix) if matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.to_string_lossy().contains(':')));
    path::absolute(path).is_ok_and(|whole| whole.components().any(is_device))
}

/// With every link followed, or as it is spelt on a network or cloud drive that refuses to say.
pub fn real(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
        .or_else(|cause| if path.exists() { path::absolute(path) } else { Err(cause) })
}

/// Follows links one at a time, since the last may lead to a file that does not exist yet.
pub fn resolve(path: &Path) -> io::Result<Place> {
    const MOST_LINKS: usize = 40;
    if names_a_device(path) {
        return Ok(Place::Device);
    }
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Some(name) = path.file_name().filter(|_| !names_a_folder(&path)) else {
            return Ok(Place::Folder);
        };
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = real(parent.unwrap_or(Path::new(".")))?;
        if let Some(number) = descriptor(&folder, name) {
            return Ok(Place::Descriptor(number));
        }
        let whole = folder.join(name);
        match fs::symlink_metadata(&whole) {
            Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&whole)?),
            Ok(found) if !found.is_file() => return Ok(Place::Device),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            _ => return Ok(Place::File(whole)),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Whether two paths lead to one ordinary file, which need not exist yet.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    match (resolve(a), resolve(b)) {
        (Ok(Place::File(a)), Ok(Place::File(b))) => {
            a == b || same_file::is_same_file(a, b).unwrap_or(false)
        }
        // The shell may have opened the other file on that descriptor.
        (Ok(Place::File(_)), Ok(Place::Descriptor(_)))
        | (Ok(Place::Descriptor(_)), Ok(Place::File(_))) => {
            a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
        }
        _ => false,
    }
}

/// Opens a descriptor so that writing goes on from where the shell left it.
pub fn open_descriptor(path: &Path, number: u32) -> io::Result<File> {
    #[cfg(unix)]
    use std::os::fd::AsFd;
    match number {
        #[cfg(unix)]
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(unix)]
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    }
}
