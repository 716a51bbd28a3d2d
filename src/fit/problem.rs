//! A model and a table, matched and checked, ready to be compared at any values.

use super::matching::{Match, Matching, Role, Shape};
use super::means::Means;
use super::row_formula::RowFormula;
use super::rows::{self, Rows, Skipped};
use super::trials::Trials;
use crate::document::Preset;
use crate::equations::Expression;
use crate::error::{Error, Result, contain_panic, refuse};
use crate::host::threads::{self, Cancel};
use crate::numerics::random::stream_key;
use crate::sim::parameter::Kind;
use crate::sim::{Parameter, Setup, Values};
use crate::tables::Data;
use crate::text::counted;
use std::sync::Arc;

/// The model's values, and those of the names that only the maps know.
#[derive(Clone)]
pub struct Guess {
    pub values: Values,
    pub constants: Vec<(String, f64)>,
}

impl Guess {
    /// A new free name that has no value yet is midway between its bounds.
    pub fn of(setup: &Setup, data: &Data) -> Self {
        let mut constants = data.constants.clone();
        for free in data.free.iter().filter(|free| setup.values.find(&free.name).is_none()) {
            if constants.iter().all(|(name, _)| *name != free.name) {
                constants.push((free.name.clone(), 0.5 * (free.bounds[0] + free.bounds[1])));
            }
        }
        Self { values: setup.values.clone(), constants }
    }

    pub fn get(&self, name: &str) -> f64 {
        let constant = || self.constants.iter().find(|(own, _)| own == name).map(|(_, value)| *value);
        self.values.find(name).or_else(constant).unwrap_or(f64::NAN)
    }

    pub fn with(mut self, settings: &[(String, f64)]) -> Result<Self> {
        for (name, value) in settings {
            if self.values.find(name).is_some() {
                self.values.set(name, *value)?;
            } else if let Some(constant) = self.constants.iter_mut().find(|(own, _)| own == name) {
                constant.1 = *value;
            }
        }
        Ok(self)
    }
}

/// Which runs of a random model stand for it.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// Each number names another set of seeds.
    pub seeds: u64,
    /// Of the full number of runs.
    pub share: f64,
}

impl Sampling {
    pub const FULL: Self = Self { seeds: 0, share: 1.0 };
    pub const FRESH: Self = Self { seeds: 1, share: 1.0 };
}

/// The model beside the data, cell by cell.
#[derive(Clone, Default)]
pub struct Comparison {
    pub predicted: Vec<f64>,
    /// Their squares add up to the part of the loss that the model can change.
    pub residuals: Vec<f64>,
    /// The predictions on a scale on which every cell has the same noise, for the intervals.
    pub signal: Vec<f64>,
    pub loss: f64,
    /// Of means: the mean squared residual that the model's own randomness would give a single run.
    pub scatter: f64,
    /// Of trials: the share that is put down to chance.
    pub lapses: f64,
}

pub enum Observed {
    Means(Means),
    Trials(Trials),
}

pub struct Problem {
    pub setup: Setup,
    pub data: Data,
    pub matching: Matching,
    /// The expression of each match.
    formulas: Vec<RowFormula>,
    /// The columns that set parameters, and a row that stands for each condition.
    pub condition_columns: Vec<usize>,
    pub conditions: Vec<usize>,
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
        let (setup, data) = (setup.clone(), data.clone());
        let mut problem = Self {
            setup,
            data,
            matching,
            formulas,
            condition_columns,
            conditions,
            observed,
            used_rows,
            used_columns,
            skipped,
            warnings,
            is_random: false,
        };
        let replicates =
            |condition: usize| problem.setup_at(&guess, condition).map_or(1, |setup| setup.replicates());
        problem.is_random = problem.setup.replicates() > 1
            || (0..problem.conditions.len()).any(|condition| replicates(condition) > 1);
        Ok(problem)
    }

    pub fn guess(&self) -> Guess {
        Guess::of(&self.setup, &self.data)
    }

    pub fn rows(&self) -> usize {
        self.used_rows.len()
    }

    /// How many rows are used, and why the others are not.
    pub fn rows_in_words(&self) -> String {
        let conditions = counted(self.conditions.len() as u64, "condition");
        let used = format!(
            "{} of {} used, as {} in {conditions}.",
            self.rows(),
            counted(self.data.table.rows() as u64, "row"),
            self.matching.shape.name()
        );
        if self.skipped.is_empty() { used } else { format!("{used} Left out: {}.", rows::describe(&self.skipped)) }
    }

    /// The data with only the rows and the columns that are used.
    pub fn used_data(&self) -> Data {
        Data { table: Arc::new(self.data.table.part(&self.used_columns, &self.used_rows)), ..self.data.clone() }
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

    pub fn compare(&self, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Comparison> {
        let comparison = match &self.observed {
            Observed::Means(means) => means.compare(self, guess, sampling, cancel)?,
            Observed::Trials(trials) => trials.compare(&trials.simulate(self, guess, sampling, cancel)?),
        };
        if comparison.loss.is_finite() {
            Ok(comparison)
        } else {
            Err(Error::failed("the misfit is too large to be a number"))
        }
    }

    /// Roughly how many steps one comparison takes. It depends on no clock, so that a fit repeats exactly.
    pub fn steps(&self) -> f64 {
        let dt = self.setup.values.get("dt");
        match &self.observed {
            Observed::Means(means) => means.steps(self, dt),
            Observed::Trials(trials) => trials.steps(dt),
        }
    }
}
