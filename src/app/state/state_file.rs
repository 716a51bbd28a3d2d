//! The format of `state.json`.
//!
//! It is written after every change, so a large table is not in it: that lies in a preset beside
//! it, which is written once. Only such a state has format 2.

use super::home::Home;
use super::version::Version;
use super::workspace::Workspace;
use crate::document::{Preset, library};
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use crate::run::settings::Pin;
use crate::tables::Table;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const WITH_TABLES_BESIDE: u64 = 2;
const MOST_CELLS_WITHIN: usize = 20_000;

/// What the views showed of the document.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredViews {
    /// By the view's id, each as a preset's `figure`.
    pub framings: BTreeMap<String, String>,
    /// As in [`super::viewing::Viewing`].
    pub ignores_layout: bool,
    pub shows_talk: bool,
    pub slide: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct StateFile {
    version: u64,
    /// Each in the preset format.
    preset: String,
    saved: String,
    /// The names of the files that hold their tables.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    preset_table: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    saved_table: Option<String>,
    path: Option<String>,
    /// Given only if it is not the saved preset's text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    file_text: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unfinished: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stray: Option<String>,
    /// The pinned run in the preset format, and how far it reached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pinned: Option<(String, Option<f64>)>,
    pub workspace: Workspace,
    #[serde(default)]
    pub views: StoredViews,
}

/// A state names a file in this folder and no other, whatever was typed into it.
fn table_path(home: &Home, name: &str) -> PathBuf {
    home.0.join("tables").join(Path::new(name).file_name().unwrap_or_default())
}

/// The preset's text, and the name of the file that holds its table if that is large.
fn put_away(home: &Home, preset: &Preset) -> Result<(String, Option<String>)> {
    let mut light = preset.clone();
    let Some(data) = light
        .data
        .as_mut()
        .filter(|data| data.table.rows() * data.table.columns.len() > MOST_CELLS_WITHIN)
    else {
        return Ok((preset.to_ron(), None));
    };
    let mut hasher = DefaultHasher::new();
    std::mem::take(&mut data.table).hash(&mut hasher);
    let name = format!("{:016x}.ron", hasher.finish());
    let path = table_path(home, &name);
    if !disk::exists(&path) {
        disk::create_folder(path.parent().unwrap_or(&path))?;
        preset.save(&path)?;
    }
    Ok((light.to_ron(), Some(name)))
}

fn read_table(home: &Home, name: &str) -> Result<Arc<Table>> {
    Ok(library::open_file(&table_path(home, name))?.preset.data.unwrap_or_default().table)
}

impl StateFile {
    pub fn parse(text: &str) -> Result<Self> {
        let state: Self = serde_json::from_str(text).map_err(Error::failed)?;
        if !(1..=WITH_TABLES_BESIDE).contains(&state.version) {
            refuse!("it has format version {}, not 1 or {WITH_TABLES_BESIDE}", state.version);
        }
        Ok(state)
    }

    /// Writes any large table that is not yet on disk.
    pub fn new(
        home: &Home,
        version: &Version,
        pinned: Option<Pin>,
        workspace: Workspace,
        views: StoredViews,
    ) -> Result<Self> {
        let (preset, preset_table) = put_away(home, &version.preset)?;
        let (saved, saved_table) = put_away(home, &version.saved)?;
        let saved_text = version.saved.setup.model.info().text();
        Ok(Self {
            version: if preset_table.is_some() || saved_table.is_some() {
                WITH_TABLES_BESIDE
            } else {
                1
            },
            preset,
            saved,
            preset_table,
            saved_table,
            path: version.path.as_ref().and_then(|path| path.to_str().map(str::to_owned)),
            file_text: version
                .file_text
                .as_deref()
                .filter(|&text| Some(text) != saved_text)
                .map(str::to_owned),
            unfinished: version.unfinished.as_ref().map(|unfinished| unfinished.text.clone()),
            stray: version.stray.as_ref().and_then(|path| path.to_str().map(str::to_owned)),
            pinned: pinned.map(|pin| (Preset::of(pin.setup).to_ron(), pin.until)),
            workspace,
            views,
        })
    }

    pub fn document(&self, home: &Home) -> Result<Version> {
        let mut preset = Preset::from_ron(&self.preset)?;
        let mut saved = Preset::from_ron(&self.saved)?;
        if let (Some(data), Some(name)) = (&mut preset.data, &self.preset_table) {
            data.table = read_table(home, name)?;
        }
        if let (Some(data), Some(name)) = (&mut saved.data, &self.saved_table) {
            let shared = preset.data.as_ref().filter(|_| self.preset_table == self.saved_table);
            data.table = shared
                .map_or_else(|| read_table(home, name), |shared| Ok(Arc::clone(&shared.table)))?;
        }
        let path = self.path.as_ref().map(PathBuf::from);
        let file_text = self.file_text.as_deref().or(saved.setup.model.info().text());
        let file_text =
            file_text.filter(|_| path.as_deref().is_some_and(library::is_equations)).map(Arc::from);
        let version = Version {
            preset: Arc::new(preset),
            saved: Arc::new(saved),
            path,
            file_text,
            unfinished: None,
            stray: self.stray.as_ref().map(PathBuf::from),
        };
        Ok(self.unfinished.clone().map_or_else(|| version.clone(), |text| version.with_text(text)))
    }

    pub fn pinned(&self) -> Result<Option<Pin>> {
        let pin = |(text, until): &(String, Option<f64>)| {
            Ok(Pin { setup: Preset::from_ron(text)?.setup, until: *until })
        };
        self.pinned.as_ref().map(pin).transpose()
    }

    /// Is equal for two states that hold the same work.
    pub fn work(&self) -> [Option<String>; 3] {
        [Some(self.preset.clone()), self.preset_table.clone(), self.unfinished.clone()]
    }

    pub fn tables(&self, home: &Home) -> Vec<PathBuf> {
        self.preset_table
            .iter()
            .chain(&self.saved_table)
            .map(|name| table_path(home, name))
            .collect()
    }
}
