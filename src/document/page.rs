//! How a figure is set on a page: its size, and the words that replace or join its own.

use crate::error::{Result, refuse};
use crate::stored::ron_node::Node;
use crate::stored::ron_text::{block, entry, fields, quoted};
use crate::text::{exact, parse_number, same_name};
use std::collections::BTreeMap;

/// The widths that journals commonly ask for, in millimetres.
pub const COLUMNS: [(&str, f64); 2] = [("one-column", 85.0), ("two-columns", 170.0)];
pub const POINTS_PER_MILLIMETRE: f64 = 72.0 / 25.4;
const WIDTHS: [f64; 2] = [30.0, 500.0];
const TEXT_SIZES: [f64; 2] = [4.0, 48.0];
/// In points, on a page that has a width and on one that has none.
const USUAL_TEXT: [f64; 2] = [8.0, 7.5];
/// A page must be this many times as wide as its text is high, to hold a plot beside its ticks.
const LEAST_WIDTH_IN_TEXT: f64 = 16.0;

/// What replaces a panel's own words. An empty text leaves them off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    pub title: Option<String>,
    pub x: Option<String>,
    pub y: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    /// In millimetres. Without one, the page is as wide as its panels want on a screen.
    pub width: Option<f64>,
    /// Of the smallest text, in points.
    pub text_size: Option<f64>,
    pub has_letters: bool,
    /// In place of the preset's. An empty one leaves it off.
    pub title: Option<String>,
    /// Stands beneath the title.
    pub note: String,
    pub hides_footer: bool,
    /// Whether the notes beneath a fit's values are left off.
    pub hides_fit_notes: bool,
    /// By the panel's id.
    pub labels: BTreeMap<String, Labels>,
}

/// Reads millimetres, or the name of a number of columns.
pub fn parse_width(typed: &str) -> Result<f64> {
    match COLUMNS.iter().find(|(name, _)| same_name(name, typed)) {
        Some((_, width)) => Ok(*width),
        None => parse_number(typed.trim_end().trim_end_matches("mm")).map_err(|error| {
            error.at("a width is one-column, two-columns or a number of millimetres")
        }),
    }
}

pub fn parse_text_size(typed: &str) -> Result<f64> {
    parse_number(typed.trim_end().trim_end_matches("pt"))
}

impl Page {
    /// Whether it is set for print, and not as on a screen.
    pub fn is_sized(&self) -> bool {
        self.width.is_some() || self.text_size.is_some()
    }

    pub fn points(&self) -> f64 {
        self.text_size.unwrap_or(USUAL_TEXT[usize::from(self.width.is_none())])
    }

    /// What carries over from one figure to the next.
    pub fn without_words(&self) -> Self {
        Self {
            title: self.title.clone().filter(String::is_empty),
            note: String::new(),
            labels: BTreeMap::new(),
            ..*self
        }
    }

    pub fn check(&self) -> Result<()> {
        for (name, value, [least, most], unit) in [
            ("width", self.width, WIDTHS, "mm"),
            ("text size", self.text_size, TEXT_SIZES, "points"),
        ] {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                refuse!(
                    "a figure's {name} must be from {least} to {most} {unit}, not {}",
                    exact(value)
                );
            }
        }
        let least = (LEAST_WIDTH_IN_TEXT * self.points() / POINTS_PER_MILLIMETRE).ceil();
        if let Some(width) = self.width.filter(|&width| width < least) {
            refuse!(
                "text of {} points needs a width of {least} mm or more, not {}",
                exact(self.points()),
                exact(width)
            );
        }
        Ok(())
    }

    pub(super) fn read(node: Node) -> Result<Self> {
        let [width, text_size, letters, title, note, footer, fit_notes, labels] = node.fields([
            "width",
            "text_size",
            "letters",
            "title",
            "note",
            "footer",
            "fit_notes",
            "labels",
        ])?;
        let prose = |node: Option<Node>| node.map(|node| node.prose()).transpose();
        let mut page = Self {
            width: width.map(|width| width.scalar(parse_width)).transpose()?,
            text_size: text_size.map(|size| size.scalar(parse_text_size)).transpose()?,
            has_letters: letters.map_or(Ok(false), |letters| letters.parse())?,
            title: prose(title)?,
            note: prose(note)?.unwrap_or_default(),
            hides_footer: !footer.map_or(Ok(true), |footer| footer.parse())?,
            hides_fit_notes: !fit_notes.map_or(Ok(true), |notes| notes.parse())?,
            labels: BTreeMap::new(),
        };
        for (id, own) in crate::stored::ron_node::distinct_entries(labels)? {
            let [title, x, y] = own.fields(["title", "x", "y"])?;
            page.labels.insert(id, Labels { title: prose(title)?, x: prose(x)?, y: prose(y)? });
        }
        node.locate(page.check()).map(|()| page)
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let mut lines = fields([
            ("width", self.width.map(exact)),
            ("text_size", self.text_size.map(exact)),
            ("letters", self.has_letters.then(|| "true".to_owned())),
            ("title", self.title.as_deref().map(quoted)),
            ("note", (!self.note.is_empty()).then(|| quoted(&self.note))),
            ("footer", self.hides_footer.then(|| "false".to_owned())),
            ("fit_notes", self.hides_fit_notes.then(|| "false".to_owned())),
        ]);
        let line = |(id, Labels { title, x, y }): (&String, &Labels)| {
            entry(
                id,
                [("title", title), ("x", x), ("y", y)]
                    .map(|(name, text)| (name, text.as_deref().map(quoted))),
            )
        };
        if !self.labels.is_empty() {
            lines.extend(block("labels: {", self.labels.iter().map(line), "},"));
        }
        lines
    }
}
