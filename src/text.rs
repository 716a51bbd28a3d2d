//! Numbers and names as people type and read them.

use crate::error::{Error, Result, refuse};
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Text that a built-in model has as a constant, and a user's model reads from a file.
pub type Words = Cow<'static, str>;

/// A no-break, thin or zero-width space, as pasting from a web page brings along.
pub fn is_odd_space(character: char) -> bool {
    !character.is_ascii()
        && (character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}'))
}

/// Without spaces of any kind at either end.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || is_odd_space(character))
}

/// In Unicode's form NFC. An accented letter can be stored as one character or as two, and the two
/// look the same.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// Reads a finite number, taking a decimal comma and the Unicode minus.
pub fn parse_number(typed: &str) -> Result<f64> {
    let text = trimmed(typed).replace(['\u{2212}', '\u{2013}'], "-");
    let typed = excerpt(trimmed(typed));
    if let Some((whole, fraction)) = text.trim_start_matches(['-', '+']).split_once(',') {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let leads_a_group =
            (1..=3).contains(&whole.len()) && digits(whole) && !whole.starts_with('0');
        if leads_a_group && fraction.len() == 3 && digits(fraction) {
            refuse!(
                "`{typed}` is ambiguous: write {} or {}",
                text.replace(',', ""),
                text.replace(',', ".")
            );
        }
        if fraction.contains(',') || text.contains('.') {
            refuse!("`{typed}` is ambiguous: write it without thousands separators");
        }
    }
    match text.replace(',', ".").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => refuse!("`{typed}` is not a finite number"),
        Err(_) => refuse!("`{typed}` is not a number"),
    }
}

/// Reads a whole number of up to 64 bits without passing it through a float, unless it is written
/// as one.
pub fn parse_whole(typed: &str) -> Result<u64> {
    const LARGEST_EXACT_FLOAT: f64 = (1u64 << 53) as f64;
    if let Ok(whole) = trimmed(typed).parse() {
        return Ok(whole);
    }
    let number = parse_number(typed)?;
    if number.fract() != 0.0 || !(0.0..LARGEST_EXACT_FLOAT).contains(&number) {
        refuse!("`{}` is not a whole number from 0 to {}", excerpt(trimmed(typed)), u64::MAX);
    }
    Ok(number as u64)
}

/// The shortest text that reads back as the same number.
pub fn exact(number: f64) -> String {
    if number == 0.0 || (1e-4..1e15).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}

pub fn round_to_digits(number: f64, digits: usize) -> f64 {
    round_by_scaling(number, digits).unwrap_or_else(|| round_through_text(number, digits))
}

fn round_through_text(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The same bits, where they are sure. A whole number of few digits over an exact power of ten is
/// rounded once, as the parsing of its text is (Clinger's fast path).
fn round_by_scaling(number: f64, digits: usize) -> Option<f64> {
    const MOST_DIGITS: usize = 13;
    const EXACT_POWERS: usize = 23;
    let powers =
        || std::iter::successors(Some(1.0), |power: &f64| Some(10.0 * power)).take(EXACT_POWERS);
    let least = powers().take(MOST_DIGITS).nth(digits - 1)?;
    let scale = powers().find(|scale| number.abs() * scale >= least)?;
    let scaled = number * scale;
    let whole = scaled.round();
    // Near a half, or near a power of ten, the product's own rounding could decide.
    let is_sure = (scaled - whole).abs() < 0.49
        && scaled.abs() > least + 1.0
        && scaled.abs() < 10.0 * least - 1.0;
    is_sure.then(|| whole / scale)
}

/// A number, or one over another, as in `220/720`.
pub fn parse_ratio(typed: &str) -> Result<f64> {
    match typed.split_once('/') {
        Some((above, below)) => Ok(parse_number(above)? / parse_number(below)?),
        None => parse_number(typed),
    }
}

/// Four significant digits, for reading; up to a billion the whole part is kept.
pub fn brief(number: f64) -> String {
    match number.abs() {
        1e3..1e9 => format!("{number:.0}"),
        1e9.. => format!("{number:.3e}"),
        _ => exact(round_to_digits(number, 4) + 0.0),
    }
}

/// As [`brief`], for where there is little room.
pub fn three_digits(value: f64) -> String {
    if value.abs() < 1e3 { exact(round_to_digits(value, 3) + 0.0) } else { brief(value) }
}

/// `label (unit)`, or the label alone.
pub fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.to_owned() } else { format!("{label} ({unit})") }
}

/// `1 run` or `2 runs`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// Enough of what was typed to recognise it, with nothing that a terminal would act on.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() { shown + "…" } else { shown }
}

/// Names match whatever their letter case, and whether joined by `-` or `_`.
pub fn same_name(a: &str, b: &str) -> bool {
    let fold = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    trimmed(a).bytes().map(fold).eq(trimmed(b).bytes().map(fold))
}

/// The position of `typed` among `names`, or an error that offers the nearest.
pub fn find_name<'a>(
    what: &str,
    typed: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<usize> {
    let names: Vec<&str> = names.into_iter().collect();
    names
        .iter()
        .position(|name| same_name(name, typed))
        .ok_or_else(|| unknown_name(what, typed, &names))
}

fn nearest_name<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    let lowered = typed.to_lowercase();
    let likeness = |name: &str| {
        strsim::normalized_damerau_levenshtein(name, &lowered)
            + strsim::jaro_winkler(name, &lowered)
    };
    names.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).copied()
}

/// The nearest name, if a slip of the fingers could have made `typed` of it.
pub fn likely_name<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    let length = typed.chars().count();
    let slips = (length / 3).clamp(1, 3);
    nearest_name(typed, names)
        .filter(|name| length > 1 && strsim::damerau_levenshtein(name, typed) <= slips)
}

pub fn unknown_name(what: &str, typed: &str, names: &[&str]) -> Error {
    const MOST_LISTED: usize = 12;
    let typed = excerpt(trimmed(typed));
    let mut message = format!("unknown {what} `{typed}`");
    if let Some(nearest) = nearest_name(&typed, names) {
        message += &format!("; the nearest is `{nearest}`");
    }
    if (2..=MOST_LISTED).contains(&names.len()) {
        message += &format!(" (allowed: {})", names.join(", "));
    }
    Error::input(message)
}

/// A list without its repeats in a row, cut short after `most`.
pub fn some_of(words: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut words = Vec::from_iter(words);
    words.dedup();
    if words.len() > most {
        words.splice(most.., ["…".to_owned()]);
    }
    words.join(", ")
}

/// The first `most` names, and how many more there are.
pub fn list_with_rest_counted(names: &[String], most: usize) -> String {
    match names.len().saturating_sub(most) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..most].join(", ")),
    }
}

/// Adds the sentences that are not there yet.
pub fn add_new(sentences: &mut Vec<String>, others: &[String]) {
    for other in others {
        if !sentences.contains(other) {
            sentences.push(other.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        for (typed, number) in
            [("0,5", 0.5), ("−0,125", -0.125), (" 1e2 ", 100.0), ("1234,567", 1234.567)]
        {
            assert_eq!(parse_number(typed), Ok(number));
        }
        for typed in ["1,000", "-12,500", "1,000,000", "1.000,5"] {
            assert!(parse_number(typed).unwrap_err().to_string().contains("ambiguous"), "{typed}");
        }
        for typed in ["NaN", "inf", "1e999", "", "five"] {
            assert!(parse_number(typed).is_err(), "{typed}");
        }
    }

    #[test]
    fn whole_numbers_keep_all_64_bits() {
        assert_eq!(parse_whole("18446744073709551615"), Ok(u64::MAX));
        assert_eq!(parse_whole("1e2"), Ok(100));
        assert!(parse_whole("18446744073709551616").is_err() && parse_whole("1.5").is_err());
    }

    #[test]
    fn a_misspelt_name_gets_the_nearest() {
        assert_eq!(find_name("key", "Gaze-End", ["noise", "gaze_end"]), Ok(1));
        let message = find_name("key", "nosie", ["noise_kind", "noise"]).unwrap_err().to_string();
        assert!(message.contains("nearest is `noise`"), "{message}");
    }

    #[test]
    fn rounding_by_scaling_has_the_bits_of_rounding_through_text() {
        let mut taken = 0;
        for index in 1..20_000 {
            let number = (f64::from(index) * 0.7).sin() * libm::exp10(f64::from(index % 17 - 10));
            for digits in [1, 4, 12, 13] {
                if let Some(rounded) = round_by_scaling(number, digits) {
                    assert_eq!(rounded, round_through_text(number, digits), "{number} to {digits}");
                    taken += 1;
                }
            }
        }
        assert!(taken > 40_000);
    }
}
