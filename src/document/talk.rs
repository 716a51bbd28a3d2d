//! Presets in the order of a lecture, in one file.

use super::answers::Answers;
use super::lesson::Prompt;
use super::link::{self, Link, Site};
use super::preset::MEGABYTES_WITH_DATA;
use super::reader::{read_file, read_preset, read_version};
use super::{Preset, library, writer};
use crate::encoding;
use crate::error::{Error, Result};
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

/// A whole preset, or the name of a built-in one. A link has no names, since a few of its
/// characters could then stand for thousands of presets.
fn read_slide(node: Node, is_linked: bool) -> Result<Preset> {
    let slide = match node.prose() {
        Ok(_) if is_linked => return Err(Error::input("a link must hold each slide whole")),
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
        Self::read(text, false)
    }

    fn read(text: &str, is_linked: bool) -> Result<Self> {
        read_file(text, |root| {
            let [_, slides] = root.fields(["version", "slides"])?;
            let numbered = |(node, number): (Node, u32)| {
                read_slide(node, is_linked).map_err(|error| error.at(format!("slide {number}")))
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

    /// Its first slide's.
    pub fn title(&self) -> &str {
        self.slides.first().map_or("", Preset::heading)
    }

    /// What a slide's question or goal is called among the answers. A wording that an earlier slide
    /// has used gets the slide's number.
    pub fn label(&self, index: usize, prompt: Prompt) -> Option<String> {
        let wording = self.slides.get(index)?.lesson.wording(prompt)?;
        let is_repeated =
            self.slides[..index].iter().any(|slide| slide.lesson.wording(prompt) == Some(wording));
        Some(if is_repeated {
            format!("{wording} (slide {})", index + 1)
        } else {
            wording.to_owned()
        })
    }

    /// Every question and goal in order, with no answers.
    pub fn answer_sheet(&self) -> Answers {
        let mut sheet = Answers { talk: self.title().to_owned(), ..Answers::default() };
        for index in 0..self.slides.len() {
            for prompt in [Prompt::Question, Prompt::Goal] {
                if let Some(label) = self.label(index, prompt) {
                    sheet.add(&label, "");
                }
            }
        }
        sheet
    }

    pub fn link(&self, site: Option<&Site>) -> Result<Link> {
        self.slides.iter().try_for_each(link::check_words)?;
        let slides = Vec::from_iter(self.slides.iter().map(Preset::to_short_ron));
        Link::to_talk(format!("(slides:[{}])", slides.join(",")), site)
    }

    fn from_link(source: &str) -> Result<Self> {
        let talk = Self::read(&link::unpacked(source)?.0, true)?;
        talk.slides.iter().try_for_each(link::check_words).map(|()| talk)
    }

    /// A file, a link or the name of a tour.
    pub fn open(source: &Path) -> Result<Self> {
        let read = |bytes: Vec<u8>| Self::from_ron(&encoding::decode(&bytes).text);
        let talk = match library::tour(source) {
            Some(text) => Self::from_ron(text),
            None if link::is_link(source) => Self::from_link(&source.to_string_lossy()),
            None => disk::read(source, |_| Ok(MEGABYTES_WITH_DATA)).and_then(read),
        };
        talk.map_err(|error| error.at(library::name_of(source)))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        writer::save_text(&self.to_ron(), path)
    }
}
