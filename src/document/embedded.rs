//! The kinds of figure that carry a preset, and where in each it lies.

use crate::encoding;
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use std::path::Path;

pub const PRESET_TAG: &str = "insectarium-preset";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match disk::extension(path).as_str() {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "pdf" => Ok(Self::Pdf),
            _ => refuse!(
                "{}: a figure's name must end in .svg, .png or .pdf (or .csv for its data, .gif for an animation)",
                path.display()
            ),
        }
    }

    /// What a file's opening bytes say that it is, whatever its name.
    pub fn of_content(opening: &[u8]) -> Option<Self> {
        if opening.starts_with(b"\x89PNG") {
            Some(Self::Png)
        } else if opening.starts_with(b"%PDF") {
            Some(Self::Pdf)
        } else {
            encoding::decode(opening).text.trim_start().starts_with('<').then_some(Self::Svg)
        }
    }
}

pub fn preset_in(format: Format, bytes: &[u8]) -> Result<String> {
    let damaged =
        |cause: &dyn std::fmt::Display| Error::input(format!("the figure is damaged: {cause}"));
    let found = match format {
        // Only the one element is parsed, so the size and nesting of the drawing do not matter.
        Format::Svg => {
            let text = encoding::decode(bytes).text;
            // Text cannot hold a bare `<`, so what follows one is a real tag, and no description
            // can pass for it.
            let mut elements = text.split('<').filter_map(|element| element.split_once('>'));
            let content = elements.find(|(tag, _)| tag.contains(&format!("id=\"{PRESET_TAG}\"")));
            let unescape = |(_, content): (&str, &str)| {
                roxmltree::Document::parse(&format!("<a>{content}</a>"))
                    .map(|element| element.root_element().text().unwrap_or_default().to_owned())
            };
            content.map(unescape).transpose().map_err(|cause| damaged(&cause))?
        }
        Format::Png => {
            let reader = png::Decoder::new(bytes).read_info().map_err(|cause| damaged(&cause))?;
            let chunk =
                reader.info().utf8_text.iter().find(|chunk| chunk.keyword == PRESET_TAG).cloned();
            chunk
                .map(|mut chunk| chunk.decompress_text().and_then(|()| chunk.get_text()))
                .transpose()
                .map_err(|cause| damaged(&cause))?
        }
        Format::Pdf => {
            let text = String::from_utf8_lossy(bytes);
            let opening = format!("%{PRESET_TAG} ");
            Some(
                text.lines()
                    .filter_map(|line| line.strip_prefix(&opening))
                    .collect::<Vec<_>>()
                    .join("\n"),
            )
            .filter(|preset| !preset.is_empty())
        }
    };
    found.ok_or_else(|| {
        Error::input("this figure holds no preset; only Insectarium's own exports do")
    })
}
