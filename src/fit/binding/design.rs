//! The conditions of an experiment, and the model's setup in each.

use super::groups::{self, Grouping};
use super::guess::Guess;
use super::matching::{Matching, Role, Shape};
use super::row_formula::RowFormula;
use super::sources::Source;
use super::subjects::Subjects;
use crate::error::{Result, contain_panic};
use crate::host::threads;
use crate::numerics::random::stream_key;
use crate::sim::parameter::Kind;
use crate::sim::values::Setting;
use crate::sim::{Parameter, Setup};
use crate::tables::{self, Data, Free};
use crate::text::unknown_name;
use std::sync::Arc;

pub struct Design {
    pub setup: Setup,
    pub data: Data,
    pub matching: Matching,
    pub sources: Vec<Source>,
    pub groupings: Vec<Grouping>,
    pub subjects: Subjects,
    /// With one for each group.
    pub free: Vec<Free>,
    /// The columns that set parameters or make groups, and a row that stands for each condition.
    pub condition_columns: Vec<usize>,
    pub conditions: Vec<usize>,
}

impl Design {
    pub fn is_random(&self) -> bool {
        let guess = self.guess();
        let replicates = |condition: usize| {
            self.setup_at(&guess, condition).map_or(1, |setup| setup.replicates())
        };
        self.setup.replicates() > 1
            || (0..self.conditions.len()).any(|condition| replicates(condition) > 1)
    }

    /// Means are drawn from as many runs as their last fit took.
    pub fn guess(&self) -> Guess {
        let guess = Guess::of(&self.setup, &self.data);
        let of_fit = self.data.record.as_ref().and_then(|record| record.simulation);
        let runs = of_fit.filter(|_| self.matching.shape != Shape::Trials).map(|own| own.runs);
        Guess { runs: guess.runs.or(runs), ..guess }
    }

    pub fn maps_use(&self, name: &str) -> bool {
        self.sources.iter().any(|source| source.formula.uses(name))
    }

    pub fn uses_column(&self, column: usize) -> bool {
        self.condition_columns.contains(&column)
            || self.subjects.columns().contains(&column)
            || self.sources.iter().any(|source| source.formula.columns.contains(&column))
    }

    /// Such as `coh = 0.5, side = left`, for some of the condition's columns.
    pub fn describe_condition(&self, condition: usize, columns: &[usize]) -> String {
        let describe = |&column: &usize| {
            let column = &self.data.table.columns[column];
            format!("{} = {}", column.key, column.text(self.conditions[condition]))
        };
        columns.iter().map(describe).collect::<Vec<_>>().join(", ")
    }

    /// Such as `0.5, left`.
    pub fn label(&self, condition: usize) -> String {
        groups::label(&self.data.table, &self.condition_columns, self.conditions[condition])
    }

    /// The condition that the data ask to have shown.
    pub fn shown_condition(&self) -> Result<usize> {
        let typed = self.data.shown.trim();
        let all = 0..self.conditions.len();
        let labels: Vec<String> = all.clone().map(|condition| self.label(condition)).collect();
        let packed = |text: &str| text.replace(' ', "").to_lowercase();
        let is_loosely = |&condition: &usize| {
            [&labels[condition], &self.describe_condition(condition, &self.condition_columns)]
                .iter()
                .any(|text| packed(text) == packed(typed))
        };
        let found = labels
            .iter()
            .position(|label| label == typed || typed.is_empty())
            .or_else(|| all.into_iter().find(is_loosely));
        found.ok_or_else(|| {
            unknown_name("group", typed, &Vec::from_iter(labels.iter().map(String::as_str)))
        })
    }

    fn mapped_value(
        &self,
        parameter: &Parameter,
        formula: &RowFormula,
        value_of: impl Fn(&str) -> f64,
        row: usize,
    ) -> Result<f64> {
        let bare = formula.bare(&self.data.table);
        match bare {
            Some(column)
                if column.kind == tables::Kind::Word
                    && matches!(parameter.kind, Kind::Choice(_)) =>
            {
                parameter.parse(&column.text(row))
            }
            _ => {
                let value = formula.evaluator(value_of)(row);
                parameter.check(if parameter.kind == Kind::Count && bare.is_none() {
                    value.round()
                } else {
                    value
                })
            }
        }
    }

    /// What a condition sets in place of the sliders.
    pub fn settings(&self, guess: &Guess, condition: usize) -> Result<Vec<Setting>> {
        let mut settings = Vec::new();
        let row = self.conditions[condition];
        let value_of = |name: &str| {
            let grouping = self.groupings.iter().find(|grouping| grouping.name == name);
            guess.get(grouping.map_or(name, |grouping| &grouping.of_conditions[condition]))
        };
        for grouping in
            self.groupings.iter().filter(|grouping| guess.values.find(&grouping.name).is_some())
        {
            let parameter = guess.values.parameter(&grouping.name)?;
            let value = parameter.check(value_of(&grouping.name))?;
            settings.push((parameter, value));
        }
        for source in &self.sources {
            if let Role::Parameter(parameter) = &source.role {
                let value = self.mapped_value(parameter, &source.formula, value_of, row);
                let value = value
                    .map_err(|error| error.at(format!("row {}", self.data.table.lines[row])))?;
                settings.push((Arc::clone(parameter), value));
            }
        }
        Ok(settings)
    }

    pub fn setup_at(&self, guess: &Guess, condition: usize) -> Result<Setup> {
        let model = Arc::clone(guess.stand_in.as_ref().unwrap_or(&self.setup.model));
        let mut setup = Setup { model, values: guess.values.clone(), ..self.setup.clone() };
        setup.values.set_all(&self.settings(guess, condition)?).map(|()| setup)
    }

    /// Does `work` for each condition, with seeds of its own. Of several failures, the first in
    /// order is returned.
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
