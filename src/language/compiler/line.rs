//! Lines without their comments, in lower case, in which every byte knows where in the text it came
//! from.

use super::limits::LONGEST_NAME;
use crate::diagnostic::{Diagnostic, Fix, Read, Span, Warnings};
use crate::text::{excerpt, is_odd_space, likely_name, unknown_name};
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub text: String,
    /// For each byte, the stretch of the source that it stands for.
    origins: Vec<[u32; 2]>,
    /// Where it stands if it is empty.
    anchor: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What a word processor made of a character is undone.
fn plain(character: char) -> char {
    match character {
        '\u{2018}' | '\u{2019}' | '\u{2032}' | '\u{B4}' => '\'',
        '\u{2212}' | '\u{2013}' => '-',
        '\u{D7}' | '\u{B7}' => '*',
        _ if character.is_whitespace() || character.is_control() || is_odd_space(character) => ' ',
        _ => character.to_ascii_lowercase(),
    }
}

impl Line {
    /// `offset` is where `source` starts in the whole text.
    pub fn new(source: &str, offset: usize) -> Self {
        let mut line = Self { anchor: Span { start: offset, end: offset }, ..Self::default() };
        for (index, character) in source.char_indices() {
            let span = Span { start: offset + index, end: offset + index + character.len_utf8() };
            line.push(plain(character).encode_utf8(&mut [0; 4]), span);
        }
        line
    }

    pub fn push(&mut self, text: &str, span: Span) {
        self.text += text;
        self.origins.resize(self.text.len(), [span.start as u32, span.end as u32]);
    }

    pub fn append(&mut self, other: &Self) {
        self.text += &other.text;
        self.origins.extend(&other.origins);
    }

    /// An empty range gives the nearest character, so that there is something to underline.
    pub fn span_of(&self, range: Range<usize>) -> Span {
        let Some(last) = self.origins.len().checked_sub(1) else { return self.anchor };
        let first = range.start.min(last);
        let last = range.end.saturating_sub(1).clamp(first, last);
        Span { start: self.origins[first][0] as usize, end: self.origins[last][1] as usize }
    }

    pub fn span(&self) -> Span {
        self.span_of(0..self.text.len())
    }

    /// Without spaces at either end.
    pub fn part(&self, range: Range<usize>) -> Self {
        let piece = &self.text[range.clone()];
        let start = range.start + piece.len() - piece.trim_start().len();
        let kept = start..start + piece.trim().len();
        Self {
            text: piece.trim().to_owned(),
            origins: self.origins[kept].to_vec(),
            anchor: self.span_of(range),
        }
    }

    pub fn from(&self, start: usize) -> Self {
        self.part(start..self.text.len())
    }

    pub fn split_once(&self, mark: &str) -> Option<(Self, Self)> {
        let at = self.text.find(mark)?;
        Some((self.part(0..at), self.from(at + mark.len())))
    }

    /// The letters and digits that it opens with, and what follows them.
    pub fn first_name(&self) -> (Self, Self) {
        let end = self.text.find(|character| !continues_name(character)).unwrap_or(self.text.len());
        (self.part(0..end), self.from(end))
    }

    /// The pieces between commas that are outside all brackets.
    pub fn outer_pieces(&self) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut start = 0;
        let mut depth = 0;
        for (at, byte) in self.text.bytes().enumerate() {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            if byte == b',' && depth == 0 {
                pieces.push(self.part(start..at));
                start = at + 1;
            }
        }
        pieces.push(self.from(start));
        pieces.retain(|piece| !piece.text.is_empty());
        pieces
    }

    /// The pieces between separators, empty ones left out.
    pub fn pieces(&self, separators: &[char]) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut start = 0;
        for piece in self.text.split(separators) {
            if !piece.trim().is_empty() {
                pieces.push(self.part(start..start + piece.len()));
            }
            start += piece.len() + 1;
        }
        pieces
    }

    pub fn without_spaces(&self) -> Self {
        let kept = self.text.bytes().zip(&self.origins).filter(|(byte, _)| *byte != b' ');
        Self {
            text: self.text.replace(' ', ""),
            origins: kept.map(|(_, origin)| *origin).collect(),
            ..*self
        }
    }

    /// XPPAUT lets a parameter's name begin with digits, as `2b` does.
    pub fn name_of_a_value(&self) -> Read<Name> {
        let tail = self.from(
            self.text.len()
                - self.text.trim_start_matches(|digit: char| digit.is_ascii_digit()).len(),
        );
        match tail.name() {
            Ok(_) if self.text.parse::<f64>().is_err() => {
                Ok(Name { text: self.text.clone(), span: self.span() })
            }
            _ => self.name(),
        }
    }

    /// The whole of it as a name.
    pub fn name(&self) -> Read<Name> {
        let text = &self.text;
        let span = self.span();
        if text.is_empty() {
            return span.refuse("a name is missing here");
        }
        if !text.starts_with(starts_name) || !text.chars().all(continues_name) {
            return span.refuse(format!(
                "`{}` is not a name, which is a letter and then letters, digits or `_`",
                excerpt(text)
            ));
        }
        if text.chars().count() > LONGEST_NAME {
            return span.refuse(format!("a name may have at most {LONGEST_NAME} characters"));
        }
        Ok(Name { text: text.clone(), span })
    }
}

impl Name {
    /// The mistake that it is none of `known`, with its likely spelling as a fix.
    pub fn unknown(&self, what: &str, known: &[&str]) -> Diagnostic {
        let fix =
            likely_name(&self.text, known).map(|name| Fix::Replace(self.span, name.to_owned()));
        let mistake = self.span.error(unknown_name(what, &self.text, known).to_string());
        Diagnostic { fixes: fix.into_iter().collect(), ..mistake }
    }

    /// With its capitals, unless it came out of an array.
    pub fn as_written<'a>(&'a self, source: &'a str) -> &'a str {
        let written = source.get(self.span.start..self.span.end);
        written.filter(|written| written.eq_ignore_ascii_case(&self.text)).unwrap_or(&self.text)
    }
}

/// The lines that say something, with those that end in a backslash joined to the next.
pub fn lines(source: &str, warnings: &mut Warnings) -> Read<Vec<Line>> {
    let mut lines = Vec::new();
    let mut unfinished: Option<Line> = None;
    let mut is_in_comment = false;
    let mut offset = 0;
    for (number, raw) in source.split('\n').enumerate() {
        let whole = Line::new(raw, offset);
        offset += raw.len() + 1;
        let opening = whole.text.trim_start();
        if opening.starts_with("#include") {
            return whole
                .span()
                .refuse("`#include` is not supported: a model file can read only tables");
        }
        let is_comment = opening.starts_with(['#', '"']) && unfinished.is_none();
        if is_comment || is_in_comment {
            if !is_comment && !opening.is_empty() {
                warnings.add(
                    whole.span(),
                    "this line is skipped, since the comment before it holds a backslash",
                );
            }
            is_in_comment = number > 0 && whole.text.contains('\\');
            continue;
        }
        let end = whole.text.find(['#', '\\']).unwrap_or(whole.text.len());
        let mut line = unfinished.take().unwrap_or_default();
        line.append(&whole.part(0..end));
        if whole.text[end..].starts_with('\\') {
            line.push(" ", whole.span_of(end..end + 1));
            unfinished = Some(line);
        } else {
            lines.push(line);
        }
    }
    lines.extend(unfinished);
    Ok(lines.iter().map(|line| line.from(0)).filter(|line| !line.text.is_empty()).collect())
}
