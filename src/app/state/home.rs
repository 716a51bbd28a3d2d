//! The folder of the user's presets, drafts and settings.

use super::platform;

use crate::document::library;

use crate::host::disk;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Home(pub PathBuf);

impl Home {
    pub fn usual() -> Self {
        Self(disk::absolute(&platform::settings_folder()))
    }

    pub fn presets(&self) -> PathBuf {
        self.0.join("presets")
    }

    pub fn drafts(&self) -> PathBuf {
        self.0.join("drafts")
    }

    pub fn deleted(&self) -> PathBuf {
        self.0.join("deleted")
    }

    pub fn talks(&self) -> PathBuf {
        self.0.join("talks")
    }
}

/// The first of `stem-1.ending`, `stem-2.ending` and so on that is free.
pub fn unused(folder: &Path, stem: &str, ending: &str) -> PathBuf {
    disk::first_unused(|number| folder.join(format!("{stem}-{number}.{ending}")))
}

/// The presets in a folder, newest first.
pub fn presets_in(folder: &Path) -> Vec<PathBuf> {
    disk::list(folder).into_iter().filter(|path| library::is_editable(path)).collect()
}
