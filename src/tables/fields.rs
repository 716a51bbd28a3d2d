//! Cuts text into rows and cells.
//!
//! A reader of strict CSV takes a ditto mark, or a quotation left open, for the start of a cell,
//! and swallows rows up to the next one. People type both, so this one looks at what a quotation
//! would hold.

use super::cell::{self, Cell};
use super::grid::{Grid, Parting};
use crate::error::{Result, refuse};
use std::borrow::Cow;

/// Runs of spaces are one separator, and a unit in brackets stays with its name.
fn split_at_spaces<'a>(line: &'a str, cells: &mut Vec<Cow<'a, str>>) {
    let mut start = None;
    let mut is_quoted = false;
    let mut depth = 0usize;
    for (at, character) in line.char_indices() {
        let rest = &line[at + character.len_utf8()..];
        match character {
            '"' if is_quoted => is_quoted = false,
            '"' => {
                is_quoted = start.is_none() && !rest.starts_with([' ', '\t']) && rest.contains('"')
            }
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if !character.is_ascii_whitespace() {
            start.get_or_insert(at);
        } else if let Some(from) =
            start.filter(|_| !is_quoted && depth == 0 && !rest.starts_with(['(', '[']))
        {
            cells.push(line[from..at].into());
            start = None;
        }
    }
    cells.extend(start.map(|from| line[from..].into()));
}

struct Cutter<'a> {
    rest: &'a str,
    separator: char,
    /// A cell of several lines is in one row, as in a spreadsheet.
    row: u32,
}

impl<'a> Cutter<'a> {
    fn ends_cell(&self, after: &str) -> bool {
        after
            .trim_start_matches(' ')
            .chars()
            .next()
            .is_none_or(|next| next == self.separator || next == '\n')
    }

    /// Where the quotation that `inside` begins with ends.
    fn closing(inside: &str) -> Option<usize> {
        let mut from = 0;
        loop {
            let at = from + inside[from..].find('"')?;
            if !inside[at + 1..].starts_with('"') {
                return Some(at);
            }
            from = at + 2;
        }
    }

    fn holds_a_row(&self, quoted: &str, column: usize) -> bool {
        quoted.lines().skip(1).any(|line| {
            let cells = || line.split(self.separator);
            cells().count() > column.max(1)
                && cells().any(|text| matches!(cell::read(text), Cell::Number(..)))
        })
    }

    /// `None` if the quote that the cell begins with is part of its text.
    fn quoted(&mut self, inside: &'a str, column: usize) -> Result<Option<Cow<'a, str>>> {
        let closing = Self::closing(inside);
        let whole = closing.filter(|&at| self.ends_cell(&inside[at + 1..])).map(|at| &inside[..at]);
        let is_on_one_line = |text: &str| !text.contains('\n');
        // A lone mark is a ditto, unless it opens a cell that begins with the separator, such as
        // ",5".
        let is_cell =
            |text: &str| is_on_one_line(text) && !text.trim_end().ends_with(self.separator);
        if self.ends_cell(inside) && !whole.is_some_and(is_cell) {
            return Ok(None);
        }
        match whole {
            Some(text) if !self.holds_a_row(text, column) => {
                self.rest = inside[text.len() + 1..].trim_start_matches(' ');
                Ok(Some(if text.contains('"') {
                    text.replace("\"\"", "\"").into()
                } else {
                    text.into()
                }))
            }
            None if closing.is_some_and(|at| is_on_one_line(&inside[..at])) => Ok(None),
            _ => refuse!(
                "row {} opens a quotation that runs on into the rows below; close it or remove it",
                self.row
            ),
        }
    }

    fn cell(&mut self, column: usize, is_comment: bool) -> Result<Cow<'a, str>> {
        if let Some(inside) =
            self.rest.trim_start_matches(' ').strip_prefix('"').filter(|_| !is_comment)
            && let Some(text) = self.quoted(inside, column)?
        {
            return Ok(text);
        }
        let is_end = |byte: u8| byte == self.separator as u8 || byte == b'\n';
        let (text, rest) =
            self.rest.split_at(self.rest.bytes().position(is_end).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(text.into())
    }

    fn cut_row(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<()> {
        let is_comment = self.rest.starts_with("# ");
        loop {
            cells.push(self.cell(cells.len(), is_comment)?);
            let mark = self.rest.chars().next();
            self.rest = self.rest.get(1..).unwrap_or_default();
            if mark != Some(self.separator) {
                return Ok(());
            }
        }
    }
}

/// One row of a text.
pub struct Cut<'a, 'b> {
    pub row: u32,
    pub cells: &'b [Cow<'a, str>],
    pub starts_quoted: bool,
}

/// Shows `visit` each row, blank ones too, for as long as it asks for more.
pub fn each_row(
    text: &str,
    parting: Parting,
    mut visit: impl FnMut(Cut) -> Result<bool>,
) -> Result<()> {
    let separator = if let Parting::Mark(mark) = parting { char::from(mark) } else { ' ' };
    let mut cutter = Cutter { rest: text, separator, row: 0 };
    let mut cells = Vec::new();
    while !cutter.rest.is_empty() {
        cutter.row += 1;
        cells.clear();
        let starts_quoted = cutter.rest.starts_with('"');
        if parting == Parting::Spaces {
            let (line, rest) = cutter.rest.split_once('\n').unwrap_or((cutter.rest, ""));
            split_at_spaces(line, &mut cells);
            cutter.rest = rest;
        } else {
            cutter.cut_row(&mut cells)?;
        }
        if !visit(Cut { row: cutter.row, cells: &cells, starts_quoted })? {
            break;
        }
    }
    Ok(())
}

/// Adds rows to `grid` until it has `most`.
pub fn cut(text: &str, most: usize, grid: &mut Grid) -> Result<()> {
    each_row(text, grid.parting, |Cut { row, cells, starts_quoted }| {
        grid.quoted_starts += usize::from(starts_quoted);
        grid.add(row, cells)?;
        Ok(grid.rows().len() < most)
    })
}
