//! What a word of the text means.

use super::outline::{Declaration, Outline, Word};
use super::place::{Place, resolve};
use super::vocabulary::{Entry, Stands, entries};
use crate::language::compiler::tokens::Token;

pub enum Explanation<'a> {
    Number,
    Declared(&'a Declaration),
    OfTheLanguage(&'static Entry),
}

/// How many arguments the bracket at the head of `words` holds, and whether `of` follows it.
fn shape<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<(usize, bool)> {
    words.next().filter(|first| *first == "(")?;
    let mut depth = 1;
    let mut count = 1;
    while depth > 0
        && let Some(word) = words.next()
    {
        depth += i32::from(word == "(") - i32::from(word == ")");
        count += usize::from(word == "," && depth == 1);
    }
    Some((count, words.next() == Some("of")))
}

/// Of the entries for one word, that which is allowed there and has the most alike shape.
fn entry_for(outline: &Outline, word: &Word) -> Option<&'static Entry> {
    let statement = outline.statement_at(word.range.start);
    let place = Place::at(outline, word.range.start);
    let after = statement.words.iter().filter(|own| own.range.start >= word.range.end);
    let written =
        shape(after.map(|own| own.text.as_str())).map(|(count, has_of)| (count.min(2), has_of));
    let sought = match word.text.as_str() {
        "end" => "each",
        "dish" => "arena",
        "then" | "else" => "if",
        _ if word.token == Token::Keyword
            && statement.words[0].range == word.range
            && statement.keyword != "end" =>
        {
            &statement.keyword
        }
        text => text,
    };

    let unlikeness = |entry: &&Entry| {
        let form = Outline::of(entry.form);
        let form = &form.statements[0];
        let own = shape(form.words.iter().skip(1).map(|own| own.text.as_str()))
            .map(|(count, has_of)| (count.min(2), has_of));
        let is_misplaced = !place.allows(entry) && entry.stands != Stands::OwnFormula;
        (
            own != written,
            !place.allows(entry),
            is_misplaced,
            ["=", ">", "dish"].iter().filter(|mark| form.has(mark) != statement.has(mark)).count(),
        )
    };
    entries()
        .iter()
        .filter(|entry| {
            entry.word() == sought
                && (outline.has_arena || place.allows(entry) || !entry.stands.needs_an_arena())
        })
        .min_by_key(unlikeness)
}

pub fn explain<'a>(outline: &'a Outline, word: &Word) -> Option<Explanation<'a>> {
    if word.token == Token::Number {
        return Some(Explanation::Number);
    }
    resolve(outline, word)
        .map(Explanation::Declared)
        .or_else(|| entry_for(outline, word).map(Explanation::OfTheLanguage))
}
