//! The folder of the user's presets, drafts and settings.

use super::platform;
use super::version::Version;
use crate::document::library;
use crate::document::preset::MEGABYTES_WITH_DATA;
use crate::error::Result;
use crate::host::disk;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Home(pub PathBuf);

impl Home {
    pub fn usual() -> Self {
        Self(platform::settings_folder())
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

    pub fn keep_draft(&self, Version { preset, unfinished, .. }: &Version) -> Result<()> {
        let (folder, id) = (self.drafts(), preset.setup.model.info().id);
        disk::create_folder(&folder)?;
        // Two windows that take turns would otherwise keep one another's work over and over.
        let is_kept = |text: &str| {
            presets_in(&folder)
                .iter()
                .take(4)
                .any(|path| disk::read(path, |_| Ok(MEGABYTES_WITH_DATA)).is_ok_and(|own| own == text.as_bytes()))
        };
        if !is_kept(&preset.to_ron()) {
            preset.save(&unused(&folder, id, "ron"))?;
        }
        match unfinished {
            Some(unfinished) if !is_kept(&unfinished.text) => {
                disk::write(&unused(&folder, id, "ode"), unfinished.text.as_bytes())
            }
            _ => Ok(()),
        }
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
