//! What one cell of a table holds.

use crate::text::{is_odd_space, trimmed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Whole,
    Point,
    Comma,
    /// Such as `1.000`, which is a thousand among decimal commas.
    PointOrThousands,
    /// Such as `1,000`.
    CommaOrThousands,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Gap,
    /// A mark that could be either is taken as the decimal one.
    Number(f64, Spelling),
    Word(&'a str),
}

const GAPS: [&str; 24] = [
    "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing", "-", "--", "–", "—",
    ".", "?", "inf", "-inf", "n.a.", "#div/0!", "#value!", "#ref!", "#num!", "#name?",
];

/// What a cell holds in place of a formula whose value was never stored.
pub const UNCOMPUTED: &str = "=…";

/// Whether digits are grouped in threes by `mark`, as in `12,345`.
fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0')
    });
    leads && digits.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn plain(character: char) -> char {
    const FULL_WIDTH: u32 = '０' as u32 - '0' as u32;
    match character {
        '\u{2212}' | '\u{2013}' => '-',
        '＋'..='９' => char::from((character as u32 - FULL_WIDTH) as u8),
        _ if is_odd_space(character) => ' ',
        _ => character,
    }
}

fn number(text: &str) -> Option<(f64, Spelling)> {
    let parse = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(number) = parse(text) {
        let spelling = if is_grouped(text, '.') {
            Spelling::PointOrThousands
        } else if text.contains('.') {
            Spelling::Point
        } else {
            Spelling::Whole
        };
        return Some((number, spelling));
    }
    if !text.ends_with(|last: char| last.is_numeric()) {
        return None;
    }
    let text: String = text.chars().map(plain).collect();
    if let Some(number) = parse(&text) {
        return Some((number, if text.contains('.') { Spelling::Point } else { Spelling::Whole }));
    }
    if let Some(number) = parse(&text.replace(',', ".")) {
        return Some((
            number,
            if is_grouped(&text, ',') { Spelling::CommaOrThousands } else { Spelling::Comma },
        ));
    }
    [(',', '.'), ('.', ','), (' ', ','), (' ', '.'), ('\'', '.')].into_iter().find_map(
        |(thousands, decimal)| {
            let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
            let spelling = if fraction.is_empty() {
                Spelling::Whole
            } else if decimal == '.' {
                Spelling::Point
            } else {
                Spelling::Comma
            };
            let number = parse(&format!("{}.{fraction}", whole.replace(thousands, "")))
                .filter(|_| is_grouped(whole, thousands))?;
            Some((number, spelling))
        },
    )
}

pub fn bare(text: &str) -> &str {
    let text = trimmed(text);
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(text, trimmed)
}

/// A number that is part of a longer text, where nothing else could show what `1,000` means.
pub fn sure_number(text: &str) -> Option<f64> {
    number(trimmed(text))
        .filter(|(_, spelling)| *spelling != Spelling::CommaOrThousands)
        .map(|(number, _)| number)
}

pub fn percentage(text: &str) -> Option<f64> {
    sure_number(text.strip_suffix(['%', '％'])?)
}

/// The text before a number, the number and the text after it, as in `Day 3` or `0.5 M`.
pub fn quantity(text: &str) -> Option<(&str, f64, &str)> {
    let first = text.find(|character: char| character.is_ascii_digit())?;
    let last = text.rfind(|character: char| character.is_ascii_digit())?;
    let start = if text[..first].chars().all(|sign| "-−+.".contains(sign)) { 0 } else { first };
    let before = trimmed(&text[..start]);
    let after = trimmed(&text[last + 1..]);
    let is_label = before.chars().all(|letter| letter.is_alphabetic() || "#_ ".contains(letter));
    Some((before, sure_number(&text[start..=last]).filter(|_| is_label)?, after))
}

/// "The same as above."
pub fn is_ditto(text: &str) -> bool {
    matches!(trimmed(text), "\"" | "''" | "〃" | "″" | "“" | "”" | "„" | "-\"-" | "ditto" | "Ditto")
}

pub fn read(text: &str) -> Cell<'_> {
    let text = bare(text);
    match number(text) {
        Some((number, spelling)) => Cell::Number(number + 0.0, spelling),
        None if GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text)) => Cell::Gap,
        None => Cell::Word(text),
    }
}

pub fn truth(word: &str) -> Option<bool> {
    const TRUE: [&str; 9] = ["true", "t", "yes", "y", "correct", "wahr", "vrai", "verdadero", "on"];
    const FALSE: [&str; 11] =
        ["false", "f", "no", "n", "incorrect", "error", "wrong", "falsch", "faux", "falso", "off"];
    let is_among = |words: &[&str]| words.iter().any(|own| own.eq_ignore_ascii_case(word));
    (is_among(&TRUE) || is_among(&FALSE)).then(|| is_among(&TRUE))
}
