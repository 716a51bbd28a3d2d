//! How the user has arranged each model. These have a file of their own, so that the state keeps
//! its first format.

use super::version::Version;
use crate::error::{Error, Result, refuse};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    /// Each dragged pane's share of its row or column, by name.
    pub shares: BTreeMap<String, f32>,
    /// The ids of the plots beside the arena, if they are not the model's own choice.
    pub plots: Option<Vec<String>>,
    /// The keys of the parameters that a presentation shows.
    pub starred: Vec<String>,
    /// Whether the user has been told what to watch for.
    pub is_introduced: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layouts {
    version: u64,
    #[serde(default)]
    models: BTreeMap<String, Layout>,
}

impl Default for Layouts {
    fn default() -> Self {
        Self { version: VERSION, models: BTreeMap::new() }
    }
}

impl Layouts {
    pub fn from_json(text: &str) -> Result<Self> {
        let mut layouts: Self = serde_json::from_str(text).map_err(Error::failed)?;
        if layouts.version != VERSION {
            refuse!("it has format version {}, not {VERSION}", layouts.version);
        }
        for layout in layouts.models.values_mut() {
            layout.shares.retain(|_, share| (1e-3..1e3).contains(share));
        }
        Ok(layouts)
    }

    /// Earlier releases kept one layout for all written models. Each of those has that until it is
    /// given its own.
    pub fn of(&self, key: &str) -> &Layout {
        static UNTOUCHED: Layout = Layout {
            shares: BTreeMap::new(),
            plots: None,
            starred: Vec::new(),
            is_introduced: false,
        };
        let shared = || self.models.get(key.split_once(": ")?.0);
        self.models.get(key).or_else(shared).unwrap_or(&UNTOUCHED)
    }

    pub fn of_mut(&mut self, key: &str) -> &mut Layout {
        let first = self.of(key).clone();
        self.models.entry(key.to_owned()).or_insert(first)
    }
}

/// What a document's layout is stored under. A written model is known by its file, or else by the
/// title that it was opened with, so that typing does not change its key.
pub fn key_of(version: &Version) -> String {
    let info = version.preset.setup.model.info();
    match (&info.script, &version.path) {
        (None, _) => info.id.to_owned(),
        (_, Some(path)) => format!("{}: {}", info.id, path.display()),
        (_, None) => format!("{}: {}", info.id, version.saved.setup.model.info().title),
    }
}

/// A part of a view that can fill the window.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Arena,
    Results,
    /// By its id.
    Plot(String),
}
