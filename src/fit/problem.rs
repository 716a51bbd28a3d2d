//! A model and a table, matched and checked, ready to be compared at any values.

use super::comparison::{Comparison, Sampling};
use super::design::Design;
use super::guess::Guess;
use super::matching::{Match, Matching, Role, Shape};
use super::means::Means;
use super::row_formula::RowFormula;
use super::rows::{self, Rows, Skipped};
use super::trials::Trials;
use crate::document::Preset;
use crate::equations::Expression;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::tables::Data;
use crate::text::counted;
use std::sync::Arc;

pub enum Observed {
    Means(Means),
    Trials(Trials),
}

pub struct Problem {
    pub design: Design,
    pub observed: Observed,
    used_rows: Vec<usize>,
    used_columns: Vec<usize>,
    pub skipped: Vec<Skipped>,
    pub warnings: Vec<String>,
    pub is_random: bool,
}

impl Problem {
    pub fn of(preset: &Preset) -> Result<Self> {
        let Some(data) = &preset.data else { refuse!("there are no data; name a table") };
        let (setup, table) = (&preset.setup, &*data.table);
        let matching = Matching::new(setup, data)?;
        matching.check(data)?;
        let guess = Guess::of(setup, data);
        let names: Vec<&str> = guess
            .constants
            .iter()
            .map(|(name, _)| name.as_str())
            .chain(setup.values.iter().map(|(each, _)| &*each.key))
            .collect();
        let bind = |each: &Match| {
            let names = if matches!(each.role, Role::Parameter(_)) { &names[..] } else { &[] };
            RowFormula::new(&each.expression, Expression::formula, table, names)
                .map_err(|error| error.at(format!("for `{}`", each.key)))
        };
        let formulas: Vec<RowFormula> = matching.matches.iter().map(bind).collect::<Result<_>>()?;
        let mut warnings: Vec<String> =
            matching.warnings.iter().cloned().chain(formulas.iter().flat_map(RowFormula::doubts)).collect();
        let mut used_columns: Vec<usize> = formulas.iter().flat_map(RowFormula::columns).collect();

        let mut rows = Rows::all(table);
        if !data.filter.trim().is_empty() {
            let filter = RowFormula::new(&data.filter, Expression::condition, table, &[])
                .map_err(|error| error.at("in the condition"))?;
            let truths = filter.values(table);
            rows.skip("no number for the condition", |row| truths[row].is_nan());
            rows.skip("the condition false", |row| truths[row] == 0.0);
            used_columns.extend(filter.columns());
        }
        let matches: Vec<(&Match, &RowFormula)> = matching.matches.iter().zip(&formulas).collect();
        let mut condition_columns = Vec::new();
        for (each, formula) in matches.iter().filter(|(each, _)| matches!(each.role, Role::Parameter(_))) {
            rows.skip(rows.lack(&each.key, formula), |row| {
                formula.columns().any(|column| table.columns[column].values[row].is_nan())
            });
            condition_columns.extend(formula.columns());
        }
        for columns in [&mut condition_columns, &mut used_columns] {
            columns.sort_unstable();
            columns.dedup();
        }
        let (conditions, observed) = if matching.shape == Shape::Trials {
            let (conditions, trials) = Trials::read(setup, &matches, &mut rows, &condition_columns, &mut warnings)?;
            (conditions, Observed::Trials(trials))
        } else {
            let (conditions, means) =
                Means::read(setup, &matching, &matches, &mut rows, &condition_columns, &mut warnings)?;
            (conditions, Observed::Means(means))
        };
        let Rows { used: used_rows, skipped, .. } = rows;
        let design =
            Design { setup: setup.clone(), data: data.clone(), matching, formulas, condition_columns, conditions };
        Ok(Self { is_random: design.is_random(), design, observed, used_rows, used_columns, skipped, warnings })
    }

    pub fn rows(&self) -> usize {
        self.used_rows.len()
    }

    /// How many rows are used, and why the others are not.
    pub fn rows_in_words(&self) -> String {
        let conditions = counted(self.design.conditions.len() as u64, "condition");
        let used = format!(
            "{} of {} used, as {} in {conditions}.",
            self.rows(),
            counted(self.design.data.table.rows() as u64, "row"),
            self.design.matching.shape.name()
        );
        if self.skipped.is_empty() { used } else { format!("{used} Left out: {}.", rows::describe(&self.skipped)) }
    }

    /// The data with only the rows and the columns that are used.
    pub fn used_data(&self) -> Data {
        Data {
            table: Arc::new(self.design.data.table.part(&self.used_columns, &self.used_rows)),
            ..self.design.data.clone()
        }
    }

    pub fn compare(&self, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Comparison> {
        let comparison = match &self.observed {
            Observed::Means(means) => means.compare(&self.design, guess, sampling, cancel)?,
            Observed::Trials(trials) => trials.compare(&trials.simulate(&self.design, guess, sampling, cancel)?),
        };
        comparison.finite()
    }

    /// Roughly how many steps one comparison takes. It depends on no clock, so that a fit repeats exactly.
    pub fn steps(&self) -> f64 {
        let dt = self.design.setup.values.get("dt");
        match &self.observed {
            Observed::Means(means) => means.steps(&self.design, dt),
            Observed::Trials(trials) => trials.steps(dt),
        }
    }
}
