//! A condition such as `sex==female & t<60`, on rows that are read one at a time.

use crate::error::Result;
use crate::language::compiler::{Expression, Leaf, Operand};
use crate::tables::{Cell, key_of, read_cell, truth};
use crate::text::{excerpt, unknown_name};

enum Side {
    Column(usize),
    Number(f64),
    Word(String),
}

pub struct Filter {
    expression: Expression,
    /// By operand: one side for a lone leaf, and two for a comparison.
    sides: Vec<Vec<Side>>,
}

pub fn is_same_word(a: &str, b: &str) -> bool {
    let fold = |character: char| if character == ' ' || character == '-' { '_' } else { character };
    a.chars()
        .flat_map(char::to_lowercase)
        .map(fold)
        .eq(b.chars().flat_map(char::to_lowercase).map(fold))
}

fn number(cell: Cell) -> f64 {
    match cell {
        Cell::Number(number, _) => number,
        Cell::Word(word) => truth(word).map_or(f64::NAN, f64::from),
        Cell::Gap => f64::NAN,
    }
}

impl Filter {
    /// `None` if the text is empty. `keys` are those of the columns.
    pub fn new(text: &str, keys: &[String]) -> Result<Option<Self>> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let expression = Expression::condition(text)?;
        let side = |leaf: &Leaf, may_be_a_column: bool| match leaf {
            Leaf::Number(number) => Side::Number(*number),
            Leaf::Name(word) | Leaf::Quoted(word) => keys
                .iter()
                .position(|key| may_be_a_column && !key.is_empty() && *key == key_of(word))
                .map_or_else(|| Side::Word(word.clone()), Side::Column),
        };

        let mut all = Vec::new();
        for operand in &expression.operands {
            let sides = match operand {
                Operand::Leaf(leaf) => vec![side(leaf, true)],
                Operand::Test(test) => {
                    let left = side(&test.sides[0], true);
                    let is_a_word =
                        matches!((&left, &test.sides[1]), (Side::Column(_), Leaf::Quoted(_)));
                    vec![left, side(&test.sides[1], !is_a_word)]
                }
            };
            let has_column = sides.iter().any(|side| matches!(side, Side::Column(_)));
            if let Some(Side::Word(word)) =
                sides.iter().find(|side| !has_column && matches!(side, Side::Word(_)))
            {
                let known =
                    Vec::from_iter(keys.iter().map(String::as_str).filter(|key| !key.is_empty()));
                return Err(
                    unknown_name("column", word, &known).at(format!("in `{}`", excerpt(text)))
                );
            }
            all.push(sides);
        }
        Ok(Some(Self { expression, sides: all }))
    }

    /// The words that it compares a column with, each with that column.
    pub fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        self.sides.iter().filter_map(|sides| match &sides[..] {
            [Side::Column(column), Side::Word(word)] | [Side::Word(word), Side::Column(column)] => {
                Some((*column, word.as_str()))
            }
            _ => None,
        })
    }

    /// A function from a row, as the text of each column, to whether it is kept.
    pub fn judge(&self) -> impl FnMut(&[&str]) -> bool {
        let mut evaluate = self.expression.evaluator();
        move |cells| {
            let value = |side: &Side| match side {
                Side::Column(column) => number(read_cell(cells[*column])),
                Side::Number(number) => *number,
                Side::Word(word) => number(read_cell(word)),
            };
            let operand =
                |index: usize| match (&self.expression.operands[index], &self.sides[index][..]) {
                    (Operand::Test(test), [left, right]) => {
                        let values = [left, right].map(value);
                        match (left, right) {
                            (Side::Column(column), Side::Word(word))
                            | (Side::Word(word), Side::Column(column))
                                if !test.asks_for_order() && (values[0] + values[1]).is_nan() =>
                            {
                                test.of([0.0, f64::from(!is_same_word(cells[*column], word))])
                            }
                            _ => test.of(values),
                        }
                    }
                    (_, sides) => value(&sides[0]),
                };
            let truth = evaluate(&operand);
            truth != 0.0 && !truth.is_nan()
        }
    }
}
