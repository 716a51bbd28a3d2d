//! An expression whose names have been found among a table's columns, its words, and the model's
//! values.

use super::rows::Rows;
use super::word_tests;
use crate::error::{Error, Result, refuse};
use crate::language::compiler::{Expression, Leaf, Operand, Test};
use crate::tables::{Column, Kind, Table, key_of, truth};
use crate::text::{excerpt, unknown_name};

enum Bound {
    /// A value for each row.
    Rows(Vec<f64>),
    Number(f64),
    /// A parameter, or a name that only the maps know.
    Name(String),
    Test(Test, Box<[Bound; 2]>),
}

/// What a column of words is worth outside a comparison.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Words {
    /// The numbers that they hold, if they do.
    #[default]
    AsNumbers,
    /// Each names an option, and is given by its rank for the caller to look up.
    AsOptions,
}

/// What a formula may use besides the columns, and how it takes those.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    pub names: &'a [&'a str],
    pub words: Words,
    /// Which of the columns that share a name.
    pub replicate: usize,
}

pub struct RowFormula {
    expression: Option<Expression>,
    operands: Vec<Bound>,
    pub columns: Vec<usize>,
    /// The row and the column of the date that its dates are counted from.
    pub origin: Option<[usize; 2]>,
}

struct Binder<'a, 'b> {
    rows: &'a mut Rows<'b>,
    scope: Scope<'a>,
    is_bare: bool,
    columns: Vec<usize>,
    origin: Option<[usize; 2]>,
}

impl Bound {
    fn at(&self, row: usize, value_of: &impl Fn(&str) -> f64) -> f64 {
        match self {
            Self::Rows(values) => values[row],
            Self::Number(number) => *number,
            Self::Name(name) => value_of(name),
            Self::Test(test, sides) => test.of(sides.each_ref().map(|side| side.at(row, value_of))),
        }
    }

    fn uses(&self, name: &str) -> bool {
        match self {
            Self::Name(own) => own == name,
            Self::Test(_, sides) => sides.iter().any(|side| side.uses(name)),
            _ => false,
        }
    }
}

impl<'b> Binder<'_, 'b> {
    fn find(&self, leaf: &Leaf) -> Option<usize> {
        let table = self.rows.table;
        let first = match leaf {
            Leaf::Name(name) => table.position(name)?,
            Leaf::Quoted(text) => table.find(text).ok().filter(|_| !text.is_empty())?,
            Leaf::Number(_) => return None,
        };
        Some(table.replicates(first).nth(self.scope.replicate).unwrap_or(first))
    }

    fn take(&mut self, index: usize) -> Result<&'b Column> {
        self.columns.push(index);
        self.rows.take_column(index)
    }

    /// The earliest of its dates, in the rows that are still in use.
    fn find_origin(&mut self, leaves: &[&Leaf]) {
        let table = self.rows.table;
        let dated = leaves
            .iter()
            .filter_map(|leaf| self.find(leaf))
            .filter(|&index| table.columns[index].kind == Kind::Date);
        let cells = dated.flat_map(|column| self.rows.used.iter().map(move |&row| [row, column]));
        let date = |[row, column]: &[usize; 2]| table.columns[*column].codes[*row];
        self.origin =
            cells.filter(|cell| !date(cell).is_nan()).min_by(|a, b| date(a).total_cmp(&date(b)));
    }

    fn column(&mut self, index: usize) -> Result<Bound> {
        let column = self.take(index)?;
        if column.kind == Kind::Word && self.scope.words == Words::AsOptions {
            if !self.is_bare {
                let ranks = column
                    .words
                    .iter()
                    .zip(1..)
                    .take(8)
                    .map(|(word, rank)| format!("`{}` is {rank}", excerpt(word)));
                self.rows.warn(format!(
                    "in a sum, the words of `{}` count by the alphabet: {}",
                    column.key,
                    Vec::from_iter(ranks).join(", ")
                ));
            }
            return Ok(Bound::Rows(column.codes.clone()));
        }
        let mut numbers = column.numbers()?;
        if let Some([row, dated]) = self.origin.filter(|_| column.kind == Kind::Date) {
            let first = &self.rows.table.columns[dated];
            for value in &mut numbers.values {
                *value -= first.codes[row];
            }
            self.rows.remark(format!(
                "`{}` is counted in days from the first date, {}.",
                column.heading,
                first.text(row)
            ));
        }
        if let Some(remark) = numbers.remark {
            self.rows.remark(remark);
        }
        Ok(Bound::Rows(numbers.values))
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<Bound> {
        let name = match (leaf, self.find(leaf)) {
            (_, Some(column)) => return self.column(column),
            (Leaf::Number(number), _) => return Ok(Bound::Number(*number)),
            (Leaf::Name(name) | Leaf::Quoted(name), _) => key_of(name),
        };
        if self.scope.names.contains(&name.as_str()) {
            return Ok(Bound::Name(name));
        }
        if let Some(truth) = truth(&name).filter(|_| name.len() > 1) {
            return Ok(Bound::Number(f64::from(truth)));
        }
        let known: Vec<&str> =
            self.rows.table.columns.iter().map(|column| column.key.as_str()).collect();
        let advice = if self.scope.names.is_empty() {
            ""
        } else {
            "; a new name must be freed, or given a value"
        };
        refuse!("{}{advice}", unknown_name("column", &name, &known))
    }

    fn test(&mut self, test: &Test) -> Result<Bound> {
        let mut found = test.sides.each_ref().map(|side| self.find(side));
        // A word may happen to be a heading too. In quotes beside a column, or where that column
        // has it, it is the word.
        if let [Some(left), Some(_)] = found {
            let is_word = |name: &String| {
                self.rows.table.columns[left].words.iter().any(|word| key_of(word) == *name)
            };
            match &test.sides {
                [Leaf::Quoted(_), Leaf::Name(_)] => found[0] = None,
                [_, Leaf::Quoted(text)] if is_word(&key_of(text)) => found[1] = None,
                [_, Leaf::Name(name)] if is_word(name) => found[1] = None,
                _ => {}
            }
        }
        let mut warnings = Vec::new();
        let answers = match found {
            [Some(left), Some(right)] => {
                word_tests::between_columns(test, [self.take(left)?, self.take(right)?])
            }
            [None, None] => None,
            [Some(index), None] | [None, Some(index)] => {
                let side = usize::from(found[0].is_none());
                let column = self.take(index)?;
                let answers = word_tests::with_leaf(test, side, column, &mut warnings)?;
                if let (None, Kind::Word, Leaf::Name(name)) =
                    (&answers, column.kind, &test.sides[1 - side])
                    && !self.scope.names.contains(&name.as_str())
                {
                    let words: Vec<&str> = column.words.iter().map(String::as_str).collect();
                    return Err(unknown_name("word", name, &words)
                        .at(format!("in the column `{}`", column.heading)));
                }
                answers
            }
        };
        for warning in warnings {
            self.rows.warn(warning);
        }
        match answers {
            Some(answers) => Ok(Bound::Rows(answers)),
            None => Ok(Bound::Test(
                test.clone(),
                Box::new([self.leaf(&test.sides[0])?, self.leaf(&test.sides[1])?]),
            )),
        }
    }
}

impl RowFormula {
    pub fn new(
        text: &str,
        read: fn(&str) -> Result<Expression>,
        rows: &mut Rows,
        scope: Scope,
    ) -> Result<Self> {
        let heading = rows.table.named(text).map(|_| Leaf::Quoted(text.to_owned()));
        let expression = if heading.is_some() { None } else { Some(read(text)?) };
        let is_bare = expression.as_ref().is_none_or(|expression| expression.is_bare);
        let mut binder = Binder { rows, scope, is_bare, columns: Vec::new(), origin: None };
        binder.find_origin(&Vec::from_iter(
            heading.iter().chain(expression.iter().flat_map(Expression::leaves)),
        ));
        let mut operands = Vec::from_iter(heading.map(|leaf| binder.leaf(&leaf)).transpose()?);
        for operand in expression.iter().flat_map(|expression| &expression.operands) {
            operands.push(match operand {
                Operand::Leaf(leaf) => binder.leaf(leaf)?,
                Operand::Test(test) => binder.test(test)?,
            });
        }
        for doubt in expression.iter().flat_map(|expression| &expression.warnings) {
            binder.rows.warn(doubt.clone());
        }
        Ok(Self { expression, operands, columns: binder.columns, origin: binder.origin })
    }

    pub fn uses(&self, name: &str) -> bool {
        self.operands.iter().any(|operand| operand.uses(name))
    }

    /// The column that it is, if it is nothing more.
    pub fn bare<'a>(&self, table: &'a Table) -> Option<&'a Column> {
        let is_bare = self.expression.as_ref().is_none_or(|expression| expression.is_bare);
        self.columns.first().filter(|_| is_bare).map(|&column| &table.columns[column])
    }

    /// How many sets of replicate columns it could be worked out for.
    pub fn replicates(&self, table: &Table) -> Result<usize> {
        let mut counts = self
            .columns
            .iter()
            .map(|&column| table.replicates(column).len())
            .filter(|&count| count > 1);
        let first = counts.next().unwrap_or(1);
        let unlike =
            || Error::input("its columns have different numbers of replicates; give each a name");
        counts.all(|count| count == first).then_some(first).ok_or_else(unlike)
    }

    /// A function from a row to its value.
    pub fn evaluator(&self, value_of: impl Fn(&str) -> f64) -> impl FnMut(usize) -> f64 {
        let mut evaluate = self.expression.as_ref().map(Expression::evaluator);
        move |row| {
            let operand = |index: usize| self.operands[index].at(row, &value_of);
            evaluate.as_mut().map_or_else(|| operand(0), |evaluate| evaluate(&operand))
        }
    }

    /// For one that uses columns alone.
    pub fn values(&self, table: &Table) -> Vec<f64> {
        (0..table.rows()).map(self.evaluator(|_| f64::NAN)).collect()
    }
}
