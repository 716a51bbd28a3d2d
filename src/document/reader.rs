//! Gives each field of a preset its meaning, and a line number if it is wrong.

use super::framing::Framing;
use super::lesson::Lesson;
use super::preset::{MEGABYTES_WITHOUT_DATA, Preset};
use crate::error::{Result, refuse};
use crate::fit::stored_data;
use crate::measure::study::Study;
use crate::sim::Model;
use crate::sim::setup::MOST_EDITS;
use crate::stored::fields::Fields;
use crate::stored::format::{NEWEST_FORMAT, WITH_DATA};
use crate::stored::ron_node::{Node, Text};
use crate::stored::setup::{read_equations, read_setup};
use crate::sweep::plan::Plan;
use crate::text::same_name;
use crate::tracks::no_model;
use crate::{language, models};
use std::sync::Arc;

const FIELDS: [&str; 15] = [
    "version",
    "model",
    "equations",
    "tables",
    "title",
    "description",
    "measured",
    "seed",
    "parameters",
    "edits",
    "sweep",
    "figure",
    "data",
    "measures",
    "lesson",
];

/// Counted by their commas, before the slower work of parsing. A pinned run has edits of its own.
const MOST_ENTRIES: usize = 10 * MOST_EDITS;

impl Preset {
    pub fn from_ron(text: &str) -> Result<Self> {
        read_file(text, read_preset)
    }
}

/// Checks a file's size and version, and hands its root to `read`.
pub(super) fn read_file<T>(file: &str, read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    if file.trim().is_empty() {
        refuse!("the file is empty");
    }
    if file.matches(',').count() > MOST_ENTRIES {
        refuse!("the file has more than {MOST_ENTRIES} entries, which is too many for a preset");
    }
    let text = Text::new(file);
    let root = text.root();
    if read_version(root)?.is_some_and(|version| version < WITH_DATA)
        && file.len() as u64 > MEGABYTES_WITHOUT_DATA << 20
    {
        refuse!("the file is larger than the limit of {MEGABYTES_WITHOUT_DATA} MB");
    }
    read(root)
}

/// The version comes first, since a newer format may have fields that this one would call unknown.
pub(super) fn read_version(root: Node) -> Result<Option<u64>> {
    let is_version = |(name, node): &(String, Node)| same_name(name, "version") && !node.is_none();
    let Some((_, node)) = root.entries()?.into_iter().find(is_version) else { return Ok(None) };
    let version = node.whole("version")?;
    if !(1..=NEWEST_FORMAT).contains(&version) {
        let advice =
            if version > 0 { "; a newer Insectarium wrote it, so update to open it" } else { "" };
        return node.refuse(format!(
            "this program reads format `version` 1 to {NEWEST_FORMAT}, not {version}{advice}"
        ));
    }
    Ok(Some(version))
}

fn read_model(fields: &mut Fields) -> Result<Arc<dyn Model>> {
    Ok(match (fields.take("model"), fields.take("equations")) {
        (Some(model), Some(_)) if !model.scalar(|id| Ok(same_name(id, language::ID)))? => {
            return model.refuse(format!(
                "a preset with `equations` must have the model `{}`",
                language::ID
            ));
        }
        (_, Some(equations)) => read_equations(equations, fields.take("tables"))?,
        (Some(model), None) if model.scalar(|id| Ok(same_name(id, language::ID)))? => {
            return model.refuse("the preset has no `equations`");
        }
        (Some(model), None) if model.scalar(|id| Ok(same_name(id, no_model::ID)))? => {
            Arc::clone(no_model::model())
        }
        (Some(model), None) => Arc::clone(model.scalar(models::find)?),
        (None, None) => refuse!("the preset has no `model`"),
    })
}

pub(super) fn read_preset(root: Node) -> Result<Preset> {
    let mut fields = Fields::of(root, &FIELDS)?;
    let model = read_model(&mut fields)?;
    let setup = read_setup(&model, &mut fields)?;
    let prose = |node: Option<Node>| node.map_or(Ok(String::new()), |node| node.prose());
    let framing = |node: Node| Framing::read(node, &setup);
    Ok(Preset {
        title: prose(fields.take("title"))?,
        description: prose(fields.take("description"))?,
        sweep: fields.take("sweep").map(|node| Plan::read(node, &setup)).transpose()?,
        data: fields.take("data").map(stored_data::read).transpose()?,
        study: fields.take("measures").map(Study::read).transpose()?,
        lesson: fields
            .take("lesson")
            .map(|node| Lesson::read(node, &setup))
            .transpose()?
            .unwrap_or_default(),
        framing: fields.take("figure").map(framing).transpose()?.unwrap_or_default(),
        setup,
    })
}
