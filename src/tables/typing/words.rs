//! Columns of words and of truths.

use super::{Draft, MOST_WORDS, is_label, kept};
use crate::tables::cell::{self, Cell};
use crate::tables::column::{Column, Kind};
use crate::text::excerpt;
use std::collections::{BTreeMap, BTreeSet};

/// Such as `Aa` or `AaBb`, where the case of a letter is the meaning.
fn is_genotype(word: &str) -> bool {
    let is_locus = |pair: &[u8]| matches!(pair, [a, b] if a.is_ascii_alphabetic() && a.eq_ignore_ascii_case(b));
    word.as_bytes().chunks(2).all(is_locus)
}

/// The same for spellings that differ only in letter case, or in ways that a reader of the sheet
/// cannot see.
fn identity(word: &str) -> String {
    const INVISIBLE: [char; 4] = ['\u{AD}', '\u{200B}', '\u{2060}', '\u{FEFF}'];
    let visible = kept(word).to_lowercase().replace(INVISIBLE, "").replace('’', "'");
    Vec::from_iter(visible.split_whitespace()).join(" ")
}

impl Draft<'_> {
    pub(super) fn holds_truths(&self) -> bool {
        !self.others.is_empty()
            && self.others.iter().all(|&row| cell::truth(self.cells[row]).is_some())
    }

    pub(super) fn into_truths(mut self) -> Column {
        let mut words = BTreeSet::new();
        for &row in &self.others {
            self.column.codes[row] = cell::truth(self.cells[row]).map_or(f64::NAN, f64::from);
            words.insert(self.cells[row].to_ascii_lowercase());
        }
        Column { kind: Kind::Truth, words: words.into_iter().collect(), ..self.column }
    }

    pub(super) fn into_words(mut self) -> Column {
        // Old scripts compare words with their ranks. So what had none, a number or `none`, comes
        // after the rest.
        let mut ranked: BTreeMap<(bool, String, String), Vec<usize>> = BTreeMap::new();
        for (row, text) in self.cells.iter().enumerate().filter(|(_, text)| is_label(text)) {
            let is_late = !matches!(cell::read(text), Cell::Word(_));
            let case = if is_genotype(text) { kept(text) } else { String::new() };
            ranked.entry((is_late, identity(text), case)).or_default().push(row);
            if ranked.len() > MOST_WORDS {
                self.column.ambiguity = Some(format!(
                    "column `{}` is free text, with over {MOST_WORDS} different words",
                    self.column.heading
                ));
                self.column.codes.fill(f64::NAN);
                return self.column;
            }
        }
        self.column.ambiguity = None;
        for (rank, rows) in ranked.into_values().enumerate() {
            let word = self.cells[rows[0]];
            if let Some(other) =
                rows.iter().map(|&row| self.cells[row]).find(|other| *other != word)
            {
                let heading = &self.column.heading;
                let word = excerpt(word);
                let other = excerpt(other);
                let remark = format!(
                    "In `{heading}`, spellings such as `{word}` and `{other}` are taken as one word."
                );
                self.column.remark.get_or_insert(remark);
            }
            for row in rows {
                self.column.codes[row] = rank as f64 + 1.0;
            }
            self.column.words.push(kept(word));
        }
        Column { kind: Kind::Word, ..self.column }
    }
}
