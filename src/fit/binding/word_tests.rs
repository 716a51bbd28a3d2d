//! Comparisons in which a side is a word, a date or a duration as it was typed.

use crate::error::{Result, refuse};
use crate::language::compiler::{Leaf, Test};
use crate::tables::{Column, Kind, code_of, key_of};
use crate::text::{composed, exact, excerpt, unknown_name};

/// The spelling that is meant: the same, or else the same but for case and how accents are stored,
/// or for spaces and signs.
fn spelling<'a>(column: &'a Column, typed: &str) -> Result<Option<&'a String>> {
    let ways: [fn(&str) -> String; 3] =
        [|text| text.trim().to_owned(), |text| composed(text.trim()).to_lowercase(), key_of];
    for fold in ways {
        let wanted = fold(typed);
        let mut found =
            column.words.iter().filter(|word| fold(word) == wanted && !wanted.is_empty());
        match (found.next(), found.next()) {
            (Some(one), Some(other)) if column.kind == Kind::Word => {
                refuse!(
                    "`{typed}` could be `{one}` or `{other}`; put the one that is meant in quotes, as the table spells it"
                )
            }
            (Some(word), _) => return Ok(Some(word)),
            _ => {}
        }
    }
    Ok(None)
}

/// A blank cell is no word, so it equals none and differs from all.
fn sameness(test: &Test, rows: usize, is_same: impl Fn(usize) -> bool) -> Vec<f64> {
    let answers = [test.of([0.0, 1.0]), test.of([1.0, 1.0])];
    (0..rows).map(|row| answers[usize::from(is_same(row))]).collect()
}

/// The codes of the column, which is at `side` of the test, against one code.
fn against_code(test: &Test, side: usize, column: &Column, code: f64) -> Vec<f64> {
    column
        .codes
        .iter()
        .map(|&own| test.of(if side == 0 { [own, code] } else { [code, own] }))
        .collect()
}

fn against_rank(
    test: &Test,
    side: usize,
    column: &Column,
    rank: f64,
    warnings: &mut Vec<String>,
) -> Vec<f64> {
    let key = &column.key;
    let holds = |own: f64| test.of(if side == 0 { [own, rank] } else { [rank, own] }) != 0.0;
    let word =
        column.words.get((rank - 1.0) as usize).filter(|_| rank >= 1.0 && rank.fract() == 0.0);
    let meaning = match word {
        Some(word) if !test.asks_for_order() => {
            format!("is `{word}`; write `{key}==\"{word}\"`, or the word that you mean")
        }
        _ => {
            let chosen = column.words.iter().zip(1..).filter(|(_, own)| holds(f64::from(*own)));
            let chosen: Vec<String> =
                chosen.take(8).map(|(word, _)| format!("`{}`", excerpt(word))).collect();
            let chosen = if chosen.is_empty() { "no word".to_owned() } else { chosen.join(", ") };
            format!("makes the comparison true of {chosen}; compare with a word in quotes")
        }
    };
    warnings.push(format!(
        "`{key}` holds words, so {} is taken as a place in their alphabet, which {meaning}",
        exact(rank)
    ));
    against_code(test, side, column, rank)
}

/// Each row's answer, for a column at `side` of the test and something that is no column at the
/// other. `None` if that is a number or a name like any other.
pub fn with_leaf(
    test: &Test,
    side: usize,
    column: &Column,
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<f64>>> {
    let rows = column.codes.len();
    let other = &test.sides[1 - side];
    let typed = match other {
        Leaf::Number(number) => {
            let as_word = column.words.iter().position(|word| word.parse() == Ok(*number));
            return Ok(match (column.kind, as_word) {
                (Kind::Word, _) if test.asks_for_order() && as_word.is_some() => None,
                (Kind::Word, Some(rank)) => {
                    Some(against_code(test, side, column, rank as f64 + 1.0))
                }
                (Kind::Word, None) => Some(against_rank(test, side, column, *number, warnings)),
                (Kind::Date, _) => code_of(column, &exact(*number))
                    .map(|code| against_code(test, side, column, code)),
                _ => None,
            });
        }
        Leaf::Name(typed) | Leaf::Quoted(typed) => typed,
    };
    if typed.is_empty() && !test.asks_for_order() {
        return Ok(Some(sameness(test, rows, |row| {
            column.codes[row].is_nan() && column.typed_at(row).is_empty()
        })));
    }
    if let Some(code) = code_of(column, typed) {
        return Ok(Some(against_code(test, side, column, code)));
    }
    match spelling(column, typed)? {
        Some(word) if test.asks_for_order() => {
            if column.kind != Kind::Word {
                refuse!("`{word}` is a word, which is neither more nor less than a number");
            }
            warnings
                .push(format!("the words of `{}` are put in order by the alphabet", column.key));
            let rank = column.words.iter().position(|own| own == word).unwrap_or(0);
            Ok(Some(against_code(test, side, column, rank as f64 + 1.0)))
        }
        Some(word) if column.kind == Kind::Word => {
            let rank = column.words.iter().position(|own| own == word).unwrap_or(0) as f64 + 1.0;
            Ok(Some(sameness(test, rows, |row| column.codes[row] == rank)))
        }
        Some(word) => {
            Ok(Some(sameness(test, rows, |row| column.typed_at(row).eq_ignore_ascii_case(word))))
        }
        None if matches!(other, Leaf::Name(_)) => Ok(None),
        None if column.kind == Kind::Word => {
            let words: Vec<&str> = column.words.iter().map(String::as_str).collect();
            Err(unknown_name("word", typed, &words)
                .at(format!("in the column `{}`", column.heading)))
        }
        None => refuse!(
            "`{}` cannot be read as a {} of the column `{}`",
            excerpt(typed),
            column.kind.name(),
            column.heading
        ),
    }
}

/// For two columns of which one holds words, as in `chosen==rewarded`.
pub fn between_columns(test: &Test, [left, right]: [&Column; 2]) -> Option<Vec<f64>> {
    let answer = |row: usize| match [left, right].map(|column| column.text(row).to_lowercase()) {
        [a, b] if a.is_empty() || b.is_empty() => f64::NAN,
        [a, b] => test.of([0.0, f64::from(a != b)]),
    };
    let has_words = left.kind == Kind::Word || right.kind == Kind::Word;
    (has_words && !test.asks_for_order()).then(|| (0..left.codes.len()).map(answer).collect())
}
