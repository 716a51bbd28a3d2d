//! Lists of `name=value`, as `par`, `init`, `set` and `@` lines have them.

use super::formula::numeral;
use super::line::Line;
use crate::diagnostic::{Read, Warnings};
use crate::text::{exact, excerpt};
use winnow::Parser;
use winnow::combinator::opt;
use winnow::error::EmptyError;
use winnow::token::one_of;

/// Stands for `inf`, since every value must be finite.
const INFINITE: f64 = 1e300;

pub struct Item {
    pub name: Line,
    pub value: Option<Line>,
}

/// Commas or spaces separate the items, but a space beside `=` does not.
pub fn items(line: &Line) -> Vec<Item> {
    let mut words: Vec<Line> = Vec::new();
    for group in line.pieces(&[',', ';']) {
        let mut first = words.len();
        // As in `init u=max(a,b)`.
        let is_open = |word: &Line| {
            word.text.contains('=')
                && word.text.matches('(').count() > word.text.matches(')').count()
        };
        let goes_on = |word: &Line| !word.text.contains('=');
        if let Some(last) = words
            .last_mut()
            .filter(|last| is_open(last) && group.pieces(&[' ']).first().is_some_and(goes_on))
        {
            last.push(",", group.span_of(0..0));
            first -= 1;
        }
        for word in group.pieces(&[' ']) {
            match words[first..].last_mut() {
                Some(last) if last.text.ends_with(',') => last.append(&word),
                Some(last)
                    if word.text.starts_with('=')
                        || (last.text.ends_with('=') && !word.text.contains('=')) =>
                {
                    last.append(&word);
                }
                _ => words.push(word),
            }
        }
    }
    let item = |word: Line| match word.split_once("=") {
        Some((name, value)) => Item { name, value: Some(value) },
        None => Item { name: word, value: None },
    };
    words.into_iter().map(item).collect()
}

/// As in XPPAUT, a value is the number that it starts with, or else 0.
pub fn leading_number(value: &Line, warnings: &mut Warnings) -> Read<f64> {
    let mut rest = value.text.as_str();
    let digits =
        (opt(one_of(['+', '-'])), numeral::<_, EmptyError>).take().parse_next(&mut rest).ok();
    let number = digits.and_then(|digits| digits.parse::<f64>().ok()).unwrap_or(0.0);
    let typed = excerpt(&value.text);
    let word = value.text.trim_start_matches(['+', '-']);
    if ["inf", "infinity"].contains(&word) {
        let number = if value.text.starts_with('-') { -INFINITE } else { INFINITE };
        warnings.add(value.span(), format!("`{typed}` is read as {}", exact(number)));
        return Ok(number);
    }
    if !number.is_finite() || word == "nan" {
        return value.span().refuse(format!("`{typed}` is not a finite number"));
    }
    if digits != Some(value.text.as_str()) {
        let text = format!(
            "`{typed}` is read as {}, since only a plain number can stand here; `!name=formula` derives a value",
            exact(number)
        );
        warnings.add(value.span(), text);
    }
    Ok(number + 0.0)
}

impl Item {
    pub fn number(&self, warnings: &mut Warnings) -> Read<f64> {
        match &self.value {
            Some(value) if !value.text.is_empty() => leading_number(value, warnings),
            _ => {
                warnings.add(
                    self.name.span(),
                    format!("`{}` has no value, so it is 0", excerpt(&self.name.text)),
                );
                Ok(0.0)
            }
        }
    }
}
