//! Unsaved work that something else has replaced, and how it is taken up again.

use super::home::{Home, presets_in, unused};
use super::opening::Opening;
use super::version::Version;
use crate::document::preset::MEGABYTES_WITH_DATA;
use crate::document::{library, save_text};
use crate::error::Result;
use crate::host::disk;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Starts the first line of a draft whose preset has a file. The path follows as a JSON string.
const ORIGIN: &str = "// Unsaved changes to ";

fn bytes_of(path: &Path) -> Option<Vec<u8>> {
    disk::read(path, |_| Ok(MEGABYTES_WITH_DATA)).ok()
}

/// Says whether it has become a draft. One that is unchanged since it came from a draft or a
/// deleted file has not.
pub fn keep(home: &Home, version: &Version) -> Result<bool> {
    let holds_it = |path: &Path| {
        Opening::read(path).is_ok_and(|stored| {
            stored.version.preset == version.preset && stored.version.text() == version.text()
        })
    };
    if version.stray.as_deref().is_some_and(holds_it) {
        return Ok(false);
    }
    let folder = home.drafts();
    let id = version.preset.setup.model.info().id;
    disk::create_folder(&folder)?;
    // Two windows that take turns would otherwise keep one another's work over and over.
    let is_kept = |text: &str| {
        presets_in(&folder)
            .iter()
            .take(4)
            .filter_map(|path| bytes_of(path))
            .any(|own| own == text.as_bytes())
    };
    let origin = version.path.as_ref().and_then(|path| serde_json::to_string(path).ok());
    let text = origin.map(|origin| format!("{ORIGIN}{origin}\n")).unwrap_or_default()
        + &version.preset.to_ron();
    if !is_kept(&text) {
        save_text(&text, &unused(&folder, id, "ron"))?;
    }
    if let Some(unfinished) =
        version.unfinished.as_ref().filter(|unfinished| !is_kept(&unfinished.text))
    {
        disk::write(&unused(&folder, id, "ode"), unfinished.text.as_bytes())?;
    }
    Ok(true)
}

pub fn without_origin(text: &str) -> &str {
    text.split_once('\n')
        .filter(|(first, _)| first.starts_with(ORIGIN))
        .map_or(text, |(_, rest)| rest)
}

/// The file that a draft is of, unless that has been written since, so that saving the draft would
/// undo later work.
fn origin_of(draft: &Path) -> Option<Version> {
    let bytes = bytes_of(draft)?;
    let named = bytes.split(|&byte| byte == b'\n').next()?.strip_prefix(ORIGIN.as_bytes())?;
    let path: PathBuf = serde_json::from_slice(named).ok()?;
    let is_as_it_was = disk::stamp(&path)?.0 <= disk::stamp(draft)?.0;
    Some(Opening::read(&path).ok().filter(|_| is_as_it_was)?.version)
}

/// Makes what was read from a draft or a deleted file unsaved work again.
pub fn reclaim(home: &Home, version: Version) -> Version {
    let is_stray = |path: &PathBuf| {
        [home.drafts(), home.deleted()].iter().any(|folder| path.starts_with(folder))
    };
    let Some(stray) = version.path.clone().filter(is_stray) else { return version };
    let preset = &version.preset;
    let built_in = library::names(preset.setup.model.info().id)
        .filter_map(|name| library::built_in(name).ok());
    let saved =
        built_in.map(Arc::new).find(|own| !own.title.is_empty() && own.title == preset.title);
    let base = origin_of(&stray).unwrap_or_else(|| Version {
        path: None,
        saved: saved.unwrap_or_else(|| Arc::clone(preset)),
        ..version.clone()
    });
    Version { preset: version.preset, unfinished: version.unfinished, stray: Some(stray), ..base }
}
