//! A mistake or a doubt, and where in the text it stands.

use crate::error::Error;
use serde::{Deserialize, Serialize};

const MOST_WARNINGS: usize = 50;

/// Bytes of the text as it was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The line and the column of its start, from 1.
    pub fn place(self, source: &str) -> [usize; 2] {
        let before = &source[..source.floor_char_boundary(self.start)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        [1 + before.matches('\n').count(), 1 + before[line_start..].chars().count()]
    }

    pub fn error(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { span: self, text: text.into(), fix: None }
    }

    pub fn refuse<T>(self, text: impl Into<String>) -> Read<T> {
        Err(self.error(text))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub span: Span,
    pub text: String,
    pub fix: Option<Box<Fix>>,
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
            Self::Replace(_, text) => format!("Write {text}"),
            Self::Add(line) => format!("Add {line}"),
        }
    }

    pub fn applied_to(&self, source: &str) -> String {
        let is_comment = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with(['#', '"']);
        let (span, text) = match self {
            Self::Replace(span, text) => (*span, text.clone()),
            Self::Add(line) => {
                let start = source.split_inclusive('\n').take_while(is_comment).map(str::len).sum();
                (Span { start, end: start }, format!("{line}\n"))
            }
        };
        match source.get(..span.start).zip(source.get(span.end..)) {
            Some((before, after)) => format!("{before}{text}{after}"),
            None => source.to_owned(),
        }
    }
}

pub type Read<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn with_fix(self, fix: Fix) -> Self {
        Self { fix: Some(Box::new(fix)), ..self }
    }

    pub fn describe(&self, source: &str) -> String {
        let [line, column] = self.span.place(source);
        format!("line {line}, column {column}: {}", self.text)
    }

    pub fn into_error(self, source: &str) -> Error {
        Error::Input(self.describe(source))
    }
}

/// What is accepted, but may not mean what its writer thought.
#[derive(Debug, Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    /// Each place is named once, however many elements of an array it stands for.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.0.len() < MOST_WARNINGS && self.0.iter().all(|known| known.span.start != diagnostic.span.start) {
            self.0.push(diagnostic);
        }
    }

    pub fn add(&mut self, span: Span, text: impl Into<String>) {
        self.push(span.error(text));
    }

    pub fn in_order(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|diagnostic| diagnostic.span.start);
        self.0
    }
}
