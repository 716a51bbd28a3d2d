//! The built-in presets, and the opening of whatever a user names.

use super::{Preset, disk, export};
use crate::error::Result;
use crate::models;
use crate::text::{excerpt, find_name};
use include_dir::{Dir, include_dir};
use std::path::Path;
use std::sync::LazyLock;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// Name and text, by model and then by name, with each model's default first.
static BUILT_IN: LazyLock<Vec<(String, &'static str)>> = LazyLock::new(|| {
    let of_model = |id: &'static str| {
        let files =
            FILES.get_dir(id).into_iter().flat_map(Dir::files).filter(|file| disk::extension(file.path()) == "ron");
        let mut presets: Vec<_> = files
            .filter_map(|file| {
                Some((format!("{id}/{}", file.path().file_stem()?.to_str()?), file.contents_utf8()?))
            })
            .collect();
        presets.sort_by_key(|(name, _)| (!name.ends_with("/default"), name.clone()));
        presets
    };
    models::all().flat_map(|model| of_model(model.info().id)).collect()
});

/// The names of a model's built-in presets, such as `gaze/figure-4`.
pub fn names(model: &str) -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| name.as_str()).filter(move |name| name.split('/').next() == Some(model))
}

pub fn built_in(name: &str) -> Result<Preset> {
    let (name, text) = &BUILT_IN[find_name("preset", name, BUILT_IN.iter().map(|(name, _)| name.as_str()))?];
    Preset::from_ron(text).map_err(|error| error.at(name))
}

/// Opens a preset file, or a figure that was exported with its preset inside.
pub fn open_file(path: &Path) -> Result<Preset> {
    const PRESET_MEGABYTES: u64 = 8;
    const FIGURE_MEGABYTES: u64 = 64;
    let text = match export::Format::of(path) {
        Ok(format) => disk::read(path, FIGURE_MEGABYTES).and_then(|bytes| export::embedded_preset(format, &bytes)),
        Err(_) => disk::read(path, PRESET_MEGABYTES).map(|bytes| disk::decode(&bytes)),
    };
    text.and_then(|text| Preset::from_ron(&text)).map_err(|error| error.at(path.display()))
}

/// Whether a source is to be read from disk. A name that is built in wins over a file without an extension.
pub fn is_file(source: &Path) -> bool {
    let name = source.to_string_lossy();
    source.extension().is_some() || (models::find(&name).is_err() && built_in(&name).is_err() && source.exists())
}

/// Opens a model's id, a built-in preset's name, or a file.
pub fn open(source: &Path) -> Result<Preset> {
    match source.to_string_lossy() {
        _ if is_file(source) => open_file(source),
        name if name.contains('/') => built_in(&name),
        id => {
            let model = models::find(&id).map_err(|error| {
                match models::all()
                    .flat_map(|model| names(model.info().id))
                    .find(|name| name.ends_with(&format!("/{id}")))
                {
                    Some(name) => crate::Error::Input(format!(
                        "unknown model `{}`; a preset is named with its model, as in `{name}`",
                        excerpt(&id)
                    )),
                    None => error,
                }
            })?;
            Ok(Preset::new(model))
        }
    }
}

/// The preset that a link in a guide points to.
pub fn linked(target: &str) -> Option<&str> {
    target.strip_prefix("../../presets/")?.strip_suffix(".ron")
}
