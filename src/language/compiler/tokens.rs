//! Cuts any text, however wrong, into pieces for an editor to colour.

use super::arena_text::{ACTIONS, INNER_WORDS, OUTER_WORDS};
use super::formula::numeral;
use super::keyword::is_keyword;
use super::line::{continues_name, starts_name};
use super::operation::{COMPOUND_FUNCTIONS, FUNCTIONS};
use super::reduction::Reduction;
use std::ops::Range;
use winnow::error::EmptyError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Comment,
    Keyword,
    Function,
    Number,
    Name,
    Other,
}

fn word(word: &str, is_first: bool, rest: &str) -> Token {
    let word = word.to_ascii_lowercase();
    let opens_line =
        is_first && rest.starts_with([' ', '\t']) && !rest.trim_start().starts_with('=');
    let is_among = |words: &[&str]| words.contains(&word.as_str());
    if (opens_line && (is_keyword(&word) || is_among(&OUTER_WORDS) || is_among(&INNER_WORDS)))
        || is_among(&ACTIONS)
        || is_among(&["if", "then", "else", "done", "end"])
    {
        Token::Keyword
    } else if FUNCTIONS.iter().any(|(name, ..)| *name == word)
        || is_among(&COMPOUND_FUNCTIONS)
        || (rest.starts_with('(') && is_among(&["average", "group"]))
        || (rest.starts_with('(') && Reduction::named(&word).is_some())
    {
        Token::Function
    } else {
        Token::Name
    }
}

/// The pieces cover the whole text, in order.
pub fn tokens(source: &str) -> Vec<(Range<usize>, Token)> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let mut is_first = true;
    while let Some(first) = source[start..].chars().next() {
        let rest = &source[start..];
        let (length, token) = if first == '#' || (is_first && first == '"') {
            (rest.find('\n').unwrap_or(rest.len()), Token::Comment)
        } else if starts_name(first) {
            let length = rest.find(|character| !continues_name(character)).unwrap_or(rest.len());
            (length, word(&rest[..length], is_first, &rest[length..]))
        } else if let Ok(digits) = numeral::<_, EmptyError>(&mut &*rest) {
            (digits.len(), Token::Number)
        } else {
            (first.len_utf8(), if is_first && first == '@' { Token::Keyword } else { Token::Other })
        };
        tokens.push((start..start + length, token));
        is_first = first == '\n' || (is_first && first.is_whitespace());
        start += length;
    }
    tokens
}

/// The keywords, actions and functions of an arena, and the functions of any text.
#[cfg(test)]
pub fn known_words() -> impl Iterator<Item = &'static str> {
    let lists = [&OUTER_WORDS[..], &INNER_WORDS, &ACTIONS, &COMPOUND_FUNCTIONS, &Reduction::NAMES];
    lists.into_iter().flatten().copied().chain(FUNCTIONS.iter().map(|(name, ..)| *name))
}
