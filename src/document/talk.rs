//! Presets in the order of a lecture, in one file.

use super::preset::MEGABYTES_WITH_DATA;
use super::reader::{read_file, read_preset, read_version};
use super::{Preset, library, writer};
use crate::encoding;
use crate::error::Result;
use crate::host::disk;
use crate::stored::format::FOURTH_FORMAT;
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::block;
use crate::stored::setup::Defaults;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Talk {
    pub slides: Vec<Preset>,
}

/// A whole preset, or the name of a built-in one.
fn read_slide(node: Node) -> Result<Preset> {
    let slide = match node.prose() {
        Ok(name) => {
            let mut slide = node.locate(library::built_in(&name))?;
            slide.setup.omit_corrected_defaults()?;
            slide
        }
        Err(_) => read_version(node).and_then(|_| read_preset(node))?,
    };
    node.locate(slide.setup.check()).map(|_| slide)
}

impl Talk {
    pub fn from_ron(text: &str) -> Result<Self> {
        read_file(text, |root| {
            let [_, slides] = root.fields(["version", "slides"])?;
            let numbered = |(node, number): (Node, u32)| {
                read_slide(node).map_err(|error| error.at(format!("slide {number}")))
            };
            Ok(Self {
                slides: items(slides)?.into_iter().zip(1..).map(numbered).collect::<Result<_>>()?,
            })
        })
    }

    pub fn to_ron(&self) -> String {
        let slides = block(
            "slides: [",
            self.slides.iter().flat_map(|slide| block("(", slide.lines(Defaults::Listed), "),")),
            "],",
        );
        let version = self.slides.iter().map(Preset::format).fold(FOURTH_FORMAT, u64::max);
        format!(
            "// An Insectarium talk.\n(\n    version: {version},\n    {}\n)\n",
            slides.join("\n    ")
        )
    }

    pub fn open(path: &Path) -> Result<Self> {
        let bytes = disk::read(path, |_| Ok(MEGABYTES_WITH_DATA));
        bytes
            .and_then(|bytes| Self::from_ron(&encoding::decode(&bytes).text))
            .map_err(|error| error.at(path.display()))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        writer::save_text(&self.to_ron(), path)
    }
}
