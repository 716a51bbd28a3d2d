//! The user's own presets and drafts: listing them, and changing them in ways that can be taken
//! back, but for erasing.

use super::home::{Home, presets_in};
use crate::document::preset::MEGABYTES_WITH_DATA;
use crate::document::{Preset, library};
use crate::encoding;
use crate::error::{Result, refuse};
use crate::host::{clock, disk};
use crate::runner::{Link, Needs, Request, Task};
use crate::text::trimmed;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    /// `None` if the file cannot be read, which opening it will explain.
    model: Option<String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Listing {
    pub own: Vec<Entry>,
    /// Of every model.
    pub drafts: Vec<Entry>,
    pub deleted: Vec<Entry>,
}

fn read(path: &Path) -> Option<Preset> {
    library::open_file(path).ok().map(|opened| opened.preset)
}

fn by_title(path: PathBuf) -> Entry {
    let preset = read(&path);
    let title =
        preset.as_ref().map(|preset| trimmed(&preset.title)).filter(|title| !title.is_empty());
    let name = title.map_or_else(
        || path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        str::to_owned,
    );
    Entry { name, model: preset.map(|preset| preset.setup.model.info().id.to_owned()), path }
}

fn by_model_and_time(path: PathBuf) -> Entry {
    let preset = read(&path);
    let info = preset.as_ref().map(|preset| preset.setup.model.info());
    let time = disk::stamp(&path)
        .map(|(changed, _)| format!(", {}", clock::in_words(changed)))
        .unwrap_or_default();
    Entry {
        name: info
            .map_or(
                if library::is_equations(&path) { "Unfinished equations" } else { "Unreadable" },
                |info| &info.title,
            )
            .to_owned()
            + &time,
        model: info.map(|info| info.id.to_owned()),
        path,
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct List {
    pub home: Home,
    pub recent: Vec<PathBuf>,
    pub model: String,
    /// How many changes have been made to the files, so that each has them read again.
    pub library_changes: u64,
}

impl List {
    fn is_of_model(&self, entry: &Entry) -> bool {
        entry.model.as_ref().is_none_or(|own| *own == self.model)
    }

    /// Those among the user's presets, and those that were lately opened from elsewhere.
    pub fn own(&self) -> Vec<Entry> {
        let mut paths = presets_in(&self.home.presets());
        let elsewhere: Vec<PathBuf> = self
            .recent
            .iter()
            .filter(|path| disk::exists(path) && !paths.contains(path))
            .cloned()
            .collect();
        paths.extend(elsewhere);
        let mut own: Vec<Entry> =
            paths.into_iter().map(by_title).filter(|entry| self.is_of_model(entry)).collect();
        own.sort_by_cached_key(|entry| entry.name.to_lowercase());
        own
    }
}

impl Request for List {
    type Reply = Listing;
    const TASK: Task = Task::List;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, _: &Link<Listing>) -> Result<Listing> {
        let home = &self.home;
        let own = self.own();
        let deleted = presets_in(&home.deleted())
            .into_iter()
            .map(by_title)
            .filter(|entry| self.is_of_model(entry));
        Ok(Listing {
            own,
            drafts: presets_in(&home.drafts()).into_iter().map(by_model_and_time).collect(),
            deleted: deleted.collect(),
        })
    }
}

/// A free file name in `folder` that resembles a title.
pub fn path_for(folder: &Path, title: &str) -> PathBuf {
    let lowered: String = title.to_lowercase().chars().take(50).collect();
    let words: Vec<&str> =
        lowered.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem = if words.is_empty() { "preset".to_owned() } else { words.join("-") };
    disk::first_unused(|number| {
        folder.join(if number == 1 {
            format!("{stem}.ron")
        } else {
            format!("{stem}-{number}.ron")
        })
    })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Rename {
        path: PathBuf,
        title: String,
    },
    /// Makes a preset of the user's own from a file, a built-in one, or a draft, which it replaces.
    Copy {
        source: PathBuf,
        title: String,
    },
    Delete(PathBuf),
    /// Removes a deleted file for good.
    Erase(PathBuf),
    /// Brings a deleted file back to where it was, or among the user's presets if that is not
    /// known.
    Restore {
        path: PathBuf,
        to: Option<PathBuf>,
    },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub told: String,
    pub reversal: Option<Change>,
}

fn text_of(source: &Path) -> Result<String> {
    if !library::is_file(source) {
        return Ok(library::open(source)?.preset.to_ron());
    }
    Ok(encoding::decode(&disk::read(source, |_| Ok(MEGABYTES_WITH_DATA))?).text)
}

fn retitled(source: &Path, title: &str) -> Result<String> {
    text_of(source)
        .and_then(|text| Preset::retitled(&text, title))
        .map_err(|error| error.at(source.display()))
}

impl Change {
    pub fn apply(&self, home: &Home) -> Result<Outcome> {
        match self {
            Self::Rename { path, title } => {
                let old = library::open_file(path)?.preset.title;
                disk::write(path, retitled(path, title)?.as_bytes())?;
                let told = format!("It is now called “{}”.", by_title(path.clone()).name);
                Ok(Outcome {
                    told,
                    reversal: Some(Self::Rename { path: path.clone(), title: old }),
                })
            }
            Self::Copy { source, title } => {
                let path = path_for(&home.presets(), title);
                disk::create_folder(&home.presets())?;
                disk::write(
                    &path,
                    super::drafts::without_origin(&retitled(source, title)?).as_bytes(),
                )?;
                if source.starts_with(home.drafts()) {
                    disk::remove(source)?;
                }
                Ok(Outcome {
                    told: format!("“{title}” is now among your presets."),
                    reversal: Some(Self::Delete(path)),
                })
            }
            Self::Delete(path) => {
                let name = by_title(path.clone()).name;
                let kept = path_for(&home.deleted(), &name);
                disk::move_file(path, &kept)?;
                let told = format!("“{name}” is deleted. The preset menu can restore it later.");
                Ok(Outcome {
                    told,
                    reversal: Some(Self::Restore { path: kept, to: Some(path.clone()) }),
                })
            }
            Self::Erase(path) => {
                let told = format!("“{}” is gone for good.", by_title(path.clone()).name);
                disk::remove(path).map(|()| Outcome { told, reversal: None })
            }
            Self::Restore { path, to } => {
                let name = by_title(path.clone()).name;
                let to = to.clone().unwrap_or_else(|| path_for(&home.presets(), &name));
                if disk::exists(&to) {
                    refuse!(
                        "another file has taken its place at {}; restore it from the preset menu",
                        to.display()
                    );
                }
                disk::move_file(path, &to)?;
                Ok(Outcome {
                    told: format!("“{name}” is back."), reversal: Some(Self::Delete(to))
                })
            }
        }
    }
}
