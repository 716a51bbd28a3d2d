//! What a file is asked for, and the words and the first path that go with that.

use crate::app::state::export::{Content, Order};
use crate::app::state::platform::IS_BROWSER;
use crate::app::state::{State, platform, user_library};
use crate::document::Preset;
use crate::document::answers;
use crate::document::experiments::Picture;
use crate::document::library::TALK_ENDING;
use crate::tables;
use std::path::{Path, PathBuf};

pub enum Purpose {
    Open,
    /// With its scene, and whether to keep that.
    Save(Box<Preset>, bool),
    SaveEquations(Box<Preset>),
    SaveTalk,
    SaveText {
        heading: &'static str,
        stem: String,
        ending: &'static str,
        text: String,
    },
    Export(Box<Order>),
}

pub struct Words {
    pub heading: &'static str,
    pub verb: &'static str,
    pub endings: Vec<&'static str>,
}

impl Purpose {
    pub fn words(&self) -> Words {
        let export = |heading, endings: &[&'static str]| Words {
            heading,
            verb: "Export",
            endings: endings.to_vec(),
        };
        match self {
            Self::Open => Words {
                heading: "Open a file",
                verb: "Open",
                endings: [
                    &["ron", "ode", TALK_ENDING, answers::ENDING][..],
                    &tables::ENDINGS,
                    &["svg", "png", "pdf"],
                ]
                .concat(),
            },
            Self::SaveTalk => {
                Words { heading: "Save the talk", verb: "Save", endings: vec![TALK_ENDING] }
            }
            Self::SaveText { heading, ending, .. } => {
                Words { heading, verb: "Save", endings: vec![ending] }
            }
            Self::Save(..) => {
                Words { heading: "Save a preset", verb: "Save", endings: vec!["ron"] }
            }
            Self::SaveEquations(_) => {
                Words { heading: "Save the equations", verb: "Save", endings: vec!["ode"] }
            }
            Self::Export(order) => match (&order.content, order.preset.picture()) {
                (Content::Animation(_), _) => export("Export an animation of the arena", &["gif"]),
                (_, Picture::Arena) => {
                    export("Export the arena or its individuals", &["svg", "pdf", "png", "csv"])
                }
                _ => export("Export a figure or its data", &["svg", "pdf", "png", "csv"]),
            },
        }
    }

    pub fn endings(&self) -> Vec<String> {
        self.words().endings.into_iter().map(str::to_owned).collect()
    }

    pub fn first_path(&self, state: &State) -> PathBuf {
        let id = state.document.info().id;
        // A browser knows no folder but its own.
        let own = state.document.now.path.as_deref().and_then(Path::parent).filter(|_| !IS_BROWSER);
        let folder = own.map_or_else(|| state.store.home.presets(), Path::to_owned);
        match self {
            Self::Open => PathBuf::new(),
            Self::SaveTalk => platform::documents_folder()
                .unwrap_or_default()
                .join("lecture")
                .with_extension(TALK_ENDING),
            Self::SaveText { stem, ending, .. } => {
                user_library::path_for(&platform::documents_folder().unwrap_or_default(), stem)
                    .with_extension(ending)
            }
            Self::Save(preset, _) => user_library::path_for(&folder, &preset.title),
            Self::SaveEquations(preset) => {
                user_library::path_for(&folder, preset.heading()).with_extension("ode")
            }
            Self::Export(order) => {
                let folder = state.export.folder.clone().or_else(platform::documents_folder);
                let stem = match &order.preset.framing.plots[..] {
                    [only] => format!("{id}-{only}"),
                    _ => id.to_owned(),
                };
                folder.unwrap_or_default().join(format!("{stem}.{}", self.words().endings[0]))
            }
        }
    }
}
