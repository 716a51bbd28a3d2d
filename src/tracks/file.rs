//! A tracker's file, as a preset refers to it.
//!
//! A small file travels whole within the preset. A large one stays where it is, and is known by its
//! length and a hash, so that no other file is ever taken for it.

use crate::error::{Error, Result, refuse};
use crate::host::disk;
use crate::numerics::random::keyed_bits;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const MEGABYTES: u64 = if cfg!(target_family = "wasm") { 300 } else { 2000 };
/// Files travel within a preset if together they are no larger than this.
pub const CARRIED_BYTES: u64 = 4 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TrackFile {
    pub name: String,
    pub bytes: u64,
    pub hash: String,
    /// Where it was last found, unless it is carried.
    path: Option<PathBuf>,
    /// Deflated, in Base64.
    content: Option<Arc<str>>,
}

pub fn hash(bytes: &[u8]) -> String {
    let (words, rest) = bytes.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    format!("{:016x}", words.chain(rest.iter().map(|&byte| byte.into())).fold(0, keyed_bits))
}

impl TrackFile {
    pub fn carrying(name: &str, bytes: &[u8]) -> Self {
        let content = STANDARD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 6));
        Self {
            name: name.to_owned(),
            bytes: bytes.len() as u64,
            hash: hash(bytes),
            path: None,
            content: Some(content.into()),
        }
    }

    pub fn open_all(paths: &[PathBuf]) -> Result<Vec<Self>> {
        let total: u64 =
            paths.iter().filter_map(|path| disk::stamp(path)).map(|(_, bytes)| bytes).sum();
        if total > MEGABYTES << 20 {
            refuse!(
                "the tracks take {} MB, and the limit is {MEGABYTES} MB; export fewer frames or fewer columns",
                total >> 20
            );
        }
        let mut files: Vec<Self> = Vec::new();
        for path in paths {
            let bytes =
                disk::read(path, |_| Ok(MEGABYTES)).map_err(|error| error.at(path.display()))?;
            // Trackers often give the file of each trial the same name, in a folder of its own.
            let name = disk::distinct_name(path, paths);
            let file = if total <= CARRIED_BYTES {
                Self::carrying(&name, &bytes)
            } else {
                Self {
                    name,
                    bytes: bytes.len() as u64,
                    hash: hash(&bytes),
                    path: Some(disk::absolute(path)),
                    content: None,
                }
            };
            if let Some(twin) =
                files.iter().find(|earlier| earlier.is_same(&file) && file.bytes > 0)
            {
                refuse!(
                    "{} and {} are the same, so their animals would be counted twice",
                    twin.name,
                    file.name
                );
            }
            files.push(file);
        }
        Ok(files)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.bytes == other.bytes && self.hash == other.hash
    }

    pub fn is_carried(&self) -> bool {
        self.content.is_some()
    }

    fn is_at(&self, path: &Path) -> bool {
        disk::is_file(path) && disk::stamp(path).is_some_and(|(_, bytes)| bytes == self.bytes)
    }

    /// If it is no longer where it was, looks for it beside the file that names it.
    pub fn look_beside(&mut self, preset: &Path) {
        let Some(path) = self.path.as_ref().filter(|path| !self.is_at(path)) else { return };
        let beside = preset.with_file_name(path.file_name().unwrap_or_default());
        if self.is_at(&beside) {
            self.path = Some(disk::absolute(&beside));
        }
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        const ADVICE: &str = "Put the original beside the preset, or open it again";
        let bytes = match (&self.content, &self.path) {
            (Some(content), _) => {
                let deflated = STANDARD.decode(&**content).unwrap_or_default();
                miniz_oxide::inflate::decompress_to_vec_with_limit(
                    &deflated,
                    16 * CARRIED_BYTES as usize,
                )
                .map_err(|_| Error::input("its copy within the preset is damaged"))?
            }
            (None, Some(path)) if self.is_at(path) => disk::read(path, |_| Ok(MEGABYTES))?,
            (None, Some(path)) if disk::exists(path) => Vec::new(),
            (None, path) => refuse!(
                "it is too large to be kept within a preset, and is no longer at {}. {ADVICE}",
                path.clone().unwrap_or_default().display()
            ),
        };
        if bytes.len() as u64 != self.bytes || hash(&bytes) != self.hash {
            refuse!("it has changed since it was opened. {ADVICE}");
        }
        Ok(bytes)
    }
}
