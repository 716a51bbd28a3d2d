//! The conditions of an experiment, and the model's setup in each.

use super::guess::Guess;
use super::matching::{Matching, Role};
use super::row_formula::RowFormula;
use crate::error::{Result, contain_panic};
use crate::host::threads;
use crate::numerics::random::stream_key;
use crate::sim::parameter::Kind;
use crate::sim::{Parameter, Setup};
use crate::tables::Data;
use std::sync::Arc;

pub struct Design {
    pub setup: Setup,
    pub data: Data,
    pub matching: Matching,
    /// The expression of each match.
    pub formulas: Vec<RowFormula>,
    /// The columns that set parameters, and a row that stands for each condition.
    pub condition_columns: Vec<usize>,
    pub conditions: Vec<usize>,
}

impl Design {
    pub fn is_random(&self) -> bool {
        let guess = self.guess();
        let replicates = |condition: usize| self.setup_at(&guess, condition).map_or(1, |setup| setup.replicates());
        self.setup.replicates() > 1 || (0..self.conditions.len()).any(|condition| replicates(condition) > 1)
    }

    pub fn guess(&self) -> Guess {
        Guess::of(&self.setup, &self.data)
    }

    pub fn maps_use(&self, name: &str) -> bool {
        self.formulas.iter().any(|formula| formula.uses(name))
    }

    /// Such as `coh = 0.5, side = left`, for some of the condition's columns.
    pub fn describe_condition(&self, condition: usize, columns: &[usize]) -> String {
        let describe = |&column: &usize| {
            let column = &self.data.table.columns[column];
            format!("{} = {}", column.key, column.describe(column.values[self.conditions[condition]]))
        };
        columns.iter().map(describe).collect::<Vec<_>>().join(", ")
    }

    fn mapped_value(&self, parameter: &Parameter, formula: &RowFormula, guess: &Guess, row: usize) -> Result<f64> {
        let table = &self.data.table;
        match formula.bare(table).filter(|column| !column.words.is_empty() && !column.is_true_or_false) {
            Some(column) => parameter.parse(&column.describe(column.values[row])),
            None => {
                let value = formula.evaluator(table, |name| guess.get(name))(row);
                let is_worked_out = parameter.kind == Kind::Count && formula.bare(table).is_none();
                parameter.check(if is_worked_out { value.round() } else { value })
            }
        }
    }

    fn setup_at(&self, guess: &Guess, condition: usize) -> Result<Setup> {
        let (mut settings, row) = (Vec::new(), self.conditions[condition]);
        for (each, formula) in self.matching.matches.iter().zip(&self.formulas) {
            if let Role::Parameter(parameter) = &each.role {
                let value = self.mapped_value(parameter, formula, guess, row);
                settings.push((
                    Arc::clone(parameter),
                    value.map_err(|error| error.at(format!("row {}", self.data.table.lines[row])))?,
                ));
            }
        }
        let mut setup = Setup { values: guess.values.clone(), ..self.setup.clone() };
        setup.values.set_all(&settings).map(|()| setup)
    }

    /// Does `work` for each condition, with seeds of its own. Of several failures, the first in order is returned.
    pub fn each_condition<T: Send>(
        &self,
        guess: &Guess,
        seeds: u64,
        work: impl Fn(usize, Setup) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let one = |condition: usize| {
            let seed = stream_key(stream_key(self.setup.seed, !seeds), condition as u64);
            contain_panic(|| work(condition, Setup { seed, ..self.setup_at(guess, condition)? }))
        };
        threads::map(0..self.conditions.len(), one).into_iter().collect()
    }
}
