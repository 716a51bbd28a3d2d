//! A number in the text, as it is dragged or made a slider.

use super::draft::Draft;
use super::outline::{Outline, Word};
use super::place::{Expected, Place};
use crate::diagnostic::Fix;
use crate::language::compiler::tokens::Token;

/// Moved by so many of its last digit, or of the next if `is_fine`. It keeps its sign and its exponent.
pub fn nudged(written: &str, steps: f64, is_fine: bool) -> String {
    let (mantissa, exponent) = written.split_at(written.find(['e', 'E']).unwrap_or(written.len()));
    let Ok(value) = mantissa.parse::<f64>() else { return written.to_owned() };
    let decimals =
        mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len()) + usize::from(is_fine);
    // A step is at least a hundredth of the number's own order, or 1000 would take all day.
    let step = 10f64
        .powi(-(decimals as i32))
        .max(10f64.powf(value.log10().floor() - 2.0 - f64::from(u8::from(is_fine))));
    format!("{:.decimals$}{exponent}", (value + steps.round() * step).max(0.0))
}

/// Whether a parameter could stand in a word's place.
pub fn can_be_a_slider(outline: &Outline, word: &Word) -> bool {
    let statement = outline.statement_at(word.range.start);
    let is_fixed = statement.has("[")
        || (statement.keyword == "global"
            && statement.words[1..].iter().take(2).any(|own| own.range == word.range)
            && ["0", "1"].contains(&word.text.as_str()));
    word.token == Token::Number
        && !is_fixed
        && Place::at(outline, word.range.start).expected == Expected::Formula
}

/// Puts a new parameter in the number's place, and selects its name there.
pub fn make_a_slider(draft: &mut Draft, word: &Word) {
    let outline = Outline::of(&draft.text);
    let statement = outline.statement_at(word.range.start);
    let stem = match statement.keyword.as_str() {
        "each" => format!("{}_count", statement.word(1)),
        "rule" => "rate".to_owned(),
        "" | "init" | "aux" => {
            format!("{}_value", statement.word(usize::from(!statement.keyword.is_empty())))
        }
        keyword => format!("{keyword}_value"),
    };
    let name = outline.fresh_name(stem.trim_start_matches(|first: char| !first.is_alphabetic()));
    let line = format!("par {name}={}", word.text);

    draft.replace(word.range.clone(), &name);
    draft.selection.start -= name.len();
    let earlier = outline
        .statements
        .iter()
        .rfind(|own| own.keyword == "par" && own.range.end < statement.range.start);
    let (span, text) = match earlier {
        Some(earlier) => ((earlier.range.end..earlier.range.end).into(), format!("\n{line}")),
        None => Fix::Add(line).edit(&draft.text),
    };
    draft.splice(span.range(), &text);
}
