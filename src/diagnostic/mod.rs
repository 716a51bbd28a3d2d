//! An error, a warning or a hint, from the compiler or from a run.

mod sink;

pub use sink::{Sink, merge};

use crate::error::Error;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const MOST_WARNINGS: usize = 50;

/// Bytes of the text as it was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The line and the column of its start, from 1.
    pub fn place(self, source: &str) -> [usize; 2] {
        let before = &source[..source.floor_char_boundary(self.start)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        [1 + before.matches('\n').count(), 1 + before[line_start..].chars().count()]
    }

    pub fn error(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            span: self,
            topic: None,
            text: text.into(),
            fixes: Vec::new(),
        }
    }

    pub fn warning(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..self.error(text) }
    }

    pub fn hint(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Hint, ..self.error(text) }
    }

    pub fn refuse<T>(self, text: impl Into<String>) -> Read<T> {
        Err(self.error(text))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Severity {
    Error,
    /// It is accepted, but may not be what was meant.
    Warning,
    /// The user is told, but a reader of the result need not be, so no figure prints it.
    Note,
    /// Something that an editor can offer to improve.
    Hint,
}

/// What a run may have to assume. Of many warnings on one topic, only the first is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Topic {
    ToleranceNotMet,
    JumpAcrossWall,
    JumpIntoWall,
    CoveredByWall,
    CoarseCells,
    /// The lower id won a contest.
    UnfairOrder,
    /// Solid bodies found no room.
    Jammed,
    /// A rule's rate is too high for one event in a step.
    LostEvents,
    /// Solid bodies passed through each other.
    Tunnelling,
    MissedMeetings,
    /// Something in a field's formula is smaller than its cells.
    LostSource,
    /// A gap in a wall is smaller than a field's cells.
    LostDoor,
    UnboundedField,
    DistanceToNobody,
    /// With the table's index among those of the text.
    BeyondTable(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The part of the text that it is about.
    pub span: Span,
    /// Set for one that a run gave.
    pub topic: Option<Topic>,
    pub text: String,
    /// The likeliest first.
    pub fixes: Vec<Fix>,
}

/// A change to the text that an editor can offer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fix {
    Replace(Span, String),
    /// A new line, which goes above the first that is no comment.
    Add(String),
}

impl Fix {
    pub fn label(&self) -> String {
        match self {
            Self::Replace(_, text) if text.is_empty() => "Remove it".to_owned(),
            Self::Replace(span, text) if span.start == span.end => format!("Add {}", text.trim()),
            Self::Replace(_, text) => format!("Write {text}"),
            Self::Add(line) => format!("Add {line}"),
        }
    }

    /// The part of `source` that it replaces, and what takes its place.
    pub fn edit(&self, source: &str) -> (Span, String) {
        let is_comment =
            |line: &&str| line.trim().is_empty() || line.trim_start().starts_with(['#', '"']);
        match self {
            Self::Replace(span, text) => (*span, text.clone()),
            Self::Add(line) => {
                let start = source.split_inclusive('\n').take_while(is_comment).map(str::len).sum();
                (Span { start, end: start }, format!("{line}\n"))
            }
        }
    }
}

pub type Read<T> = Result<T, Diagnostic>;

impl Diagnostic {
    /// About a result as a whole, and no one place in a text.
    pub fn warning(text: impl Into<String>) -> Self {
        Span::default().warning(text)
    }

    pub fn note(text: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::warning(text) }
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub fn describe(&self, source: &str) -> String {
        let [line, column] = self.span.place(source);
        format!("line {line}, column {column}: {}", self.text)
    }

    pub fn into_error(self, source: &str) -> Error {
        Error::input(self.describe(source))
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// What the compiler accepts, but may not mean what its writer thought.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    /// Each place is named once, however many elements of an array it stands for.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.0.len() < MOST_WARNINGS
            && self.0.iter().all(|known| known.span.start != diagnostic.span.start)
        {
            self.0.push(diagnostic);
        }
    }

    pub fn add(&mut self, span: Span, text: impl Into<String>) {
        self.push(span.warning(text));
    }

    pub fn in_order(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|diagnostic| diagnostic.span.start);
        self.0
    }
}
