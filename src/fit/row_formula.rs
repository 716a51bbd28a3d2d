//! An expression whose names have been found among a table's columns, its words, and the model's values.

use crate::equations::Expression;
use crate::error::{Error, Result};
use crate::tables::{Column, Table, key_of};
use crate::text::unknown_name;

#[derive(Clone, Debug)]
enum Operand {
    Column(usize),
    /// A word of a column, by its number there.
    Word(f64),
    /// A parameter, or a name that only the maps know.
    Name(String),
}

pub struct RowFormula {
    expression: Option<Expression>,
    operands: Vec<Operand>,
}

fn word(name: &str, columns: &[&Column]) -> Option<f64> {
    let in_column = |column: &&Column| {
        column.words.iter().position(|word| key_of(word) == name).filter(|_| !column.is_true_or_false)
    };
    let truth = || crate::tables::truth(name).filter(|_| name.len() > 1).map(f64::from);
    columns.iter().find_map(in_column).map(|rank| rank as f64 + 1.0).or_else(truth)
}

impl RowFormula {
    /// `names` are those that it may use besides the columns.
    pub fn new(text: &str, read: fn(&str) -> Result<Expression>, table: &Table, names: &[&str]) -> Result<Self> {
        // A column's own heading will do, even where it is no name, as `Body mass (mg)` is not.
        let heading =
            table.columns.iter().position(|column| column.key == text || column.heading.eq_ignore_ascii_case(text));
        let formula = match heading {
            Some(column) => Self { expression: None, operands: vec![Operand::Column(column)] },
            None => Self::of_expression(read(text)?, table, names)?,
        };
        let ambiguity = formula.columns().find_map(|column| table.columns[column].ambiguity.clone());
        match ambiguity {
            Some(ambiguity) => Err(Error::Input(ambiguity).at(&table.name)),
            None => Ok(formula),
        }
    }

    fn of_expression(expression: Expression, table: &Table, names: &[&str]) -> Result<Self> {
        let used: Vec<&Column> =
            expression.names.iter().filter_map(|name| Some(&table.columns[table.position(name)?])).collect();
        let operand = |name: &String| {
            let own = || names.contains(&name.as_str()).then(|| Operand::Name(name.clone()));
            table
                .position(name)
                .map(Operand::Column)
                .or_else(|| word(name, &used).map(Operand::Word))
                .or_else(own)
                .ok_or_else(|| {
                    let known: Vec<&str> = table.columns.iter().map(|column| column.key.as_str()).collect();
                    let advice = if names.is_empty() { "" } else { "; a new name must be freed, or given a value" };
                    Error::Input(format!("{}{advice}", unknown_name("column", name, &known)))
                })
        };
        Ok(Self {
            operands: expression.names.iter().map(operand).collect::<Result<_>>()?,
            expression: Some(expression),
        })
    }

    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.expression.iter().flat_map(|expression| expression.doubts.clone())
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.operands
            .iter()
            .filter_map(|operand| if let Operand::Column(column) = operand { Some(*column) } else { None })
    }

    pub fn uses(&self, name: &str) -> bool {
        self.operands.iter().any(|operand| matches!(operand, Operand::Name(own) if own == name))
    }

    /// The column that it is, if it is nothing more.
    pub fn bare<'a>(&self, table: &'a Table) -> Option<&'a Column> {
        let is_bare = self.expression.as_ref().is_none_or(|expression| expression.is_bare);
        self.columns().next().filter(|_| is_bare).map(|column| &table.columns[column])
    }

    /// A function from a row to its value.
    pub fn evaluator(&self, table: &Table, value_of: impl Fn(&str) -> f64) -> impl FnMut(usize) -> f64 {
        let mut evaluate = self.expression.as_ref().map(Expression::evaluator);
        move |row| {
            let operand = |index: usize| match &self.operands[index] {
                Operand::Column(column) => table.columns[*column].values[row],
                Operand::Word(number) => *number,
                Operand::Name(name) => value_of(name),
            };
            evaluate.as_mut().map_or_else(|| operand(0), |evaluate| evaluate(&operand))
        }
    }

    /// For one that uses columns alone.
    pub fn values(&self, table: &Table) -> Vec<f64> {
        (0..table.rows()).map(self.evaluator(table, |_| f64::NAN)).collect()
    }
}
