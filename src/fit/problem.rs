//! A model and a table, matched and checked, ready to be compared at any values.

use super::binding::design::Design;
use super::binding::groups::{self, Grouping};
use super::binding::guess::Guess;
use super::binding::matching::{Match, Matching, Role, Shape, looks_like_time};
use super::binding::row_formula::{RowFormula, Scope};
use super::binding::rows::Rows;
use super::binding::sources::{self, Source};
use super::binding::subjects::Subjects;
use super::observed::comparison::{Comparison, Observation, Sampling};
use super::observed::lifetimes::Lifetimes;
use super::observed::means::Means;
use super::observed::trial_rows::TrialColumns;
use super::observed::trial_runs::TrialRuns;
use super::observed::trials::Trials;
use super::proposal::{self, Proposal};
use crate::diagnostic::Sink;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::language::compiler::Expression;
use crate::sim::Setup;
use crate::sim::parameter::Kind;
use crate::tables::{self, Column, Data, ErrorModel, LeftOut};
use crate::text::{counted, some_of, unknown_name};
use std::collections::BTreeSet;
use std::sync::Arc;

pub enum Observed {
    Means(Means),
    Trials(Trials),
    Lifetimes(Lifetimes),
}

impl Observed {
    /// `None` for means.
    pub fn trial_runs(&self) -> Option<&TrialRuns> {
        match self {
            Self::Means(_) => None,
            Self::Trials(Trials { runs, .. }) | Self::Lifetimes(Lifetimes { runs, .. }) => {
                Some(runs)
            }
        }
    }

    pub fn subjects(&self) -> BTreeSet<usize> {
        match self {
            Self::Means(means) => means.measurements.iter().map(|each| each.subject).collect(),
            Self::Lifetimes(own) => own
                .conditions
                .iter()
                .flat_map(|group| &group.lives)
                .map(|life| life.subject)
                .collect(),
            Self::Trials(trials) => {
                trials.conditions.iter().flat_map(|own| own.subjects.iter().copied()).collect()
            }
        }
    }

    pub fn observations(&self, comparison: &Comparison) -> Vec<Observation> {
        match self {
            Self::Means(means) => means.observations(comparison),
            Self::Trials(trials) => trials.observations(comparison),
            Self::Lifetimes(_) => comparison.observations.clone(),
        }
    }
}

pub struct Problem {
    pub design: Design,
    pub observed: Observed,
    pub filter: Option<RowFormula>,
    used_rows: Vec<usize>,
    pub skipped: Vec<LeftOut>,
    pub warnings: Vec<String>,
    /// How the table was understood.
    pub remarks: Vec<String>,
    /// Each is among the warnings too.
    pub proposals: Vec<Proposal>,
    pub is_random: bool,
}

fn apply_filter(text: &str, rows: &mut Rows) -> Result<Option<RowFormula>> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    let filter = RowFormula::new(text, Expression::condition, rows, Scope::default())
        .map_err(|error| error.at("in the condition"))?;
    let truths = filter.values(rows.table);
    rows.skip("no number for the condition", |row| truths[row].is_nan());
    rows.skip("the condition false", |row| truths[row] == 0.0);
    Ok(Some(filter))
}

/// Leaves out the rows in which a parameter's map has no value whatever the names in it are, as
/// where it divides by a 0.
fn skip_unmappable(source: &Source, guess: &Guess, rows: &mut Rows) {
    const ANY_VALUE: f64 = 0.7310585;
    let table = rows.table;
    let formula = &source.formula;
    let mut as_set = formula.evaluator(|name| guess.get(name));
    let mut otherwise = formula.evaluator(|_| ANY_VALUE);
    let is_lacking = |row: usize| {
        formula.columns.iter().any(|&column| table.columns[column].codes[row].is_nan())
            || (!otherwise(row).is_finite() && !as_set(row).is_finite())
    };
    let lacks: Vec<bool> = (0..table.rows()).map(is_lacking).collect();
    rows.skip_lacking(&source.key, &formula.columns, |row| lacks[row]);
}

fn bind_out_of(data: &Data, shape: Shape, rows: &mut Rows) -> Result<Vec<Source>> {
    let is_needed = data.errors.is_of_shares() && shape != Shape::Trials;
    match (is_needed, data.out_of.is_empty()) {
        (true, true) => refuse!(
            "{} errors need to know how many insects each share is of; give `--out-of`, as a column or a number",
            data.errors.name()
        ),
        (true, false) if data.errors == ErrorModel::Cumulative && shape != Shape::Course => {
            refuse!("cumulative errors are for a time course; map `t` to the time of each count")
        }
        (true, false) => {
            let each = Match {
                key: "out-of".to_owned(),
                role: Role::OutOf,
                expression: data.out_of.clone(),
            };
            sources::bind(&each, &[], rows)
                .map_err(|error| error.at("for how many each share is of"))
        }
        (false, is_empty) => {
            if !is_empty {
                rows.warn(
                    "`--out-of` has no effect without `--errors binomial` or `cumulative`"
                        .to_owned(),
                );
            }
            Ok(Vec::new())
        }
    }
}

/// A timed edit takes the place of a value that is fitted, or that a column gives.
fn warn_of_edits(design: &Design, rows: &mut Rows) {
    let fitted = design.data.free.iter().map(|free| (&free.name, "fitted"));
    let of_columns =
        design.matching.matches.iter().filter(|each| matches!(each.role, Role::Parameter(_)));
    for (key, what) in fitted.chain(of_columns.map(|each| (&each.key, "table's"))) {
        if let Some(warning) = design.setup.overriding_edit(key, what) {
            rows.warn(warning);
        }
    }
}

/// What is left unused, and may have been meant to matter.
fn warn_of_idle(design: &Design, rows: &mut Rows) {
    let mut idle =
        rows.table.columns.iter().enumerate().filter(|(index, _)| !design.uses_column(*index));
    let is_unmatched = design.matching.shape == Shape::Summaries
        && design.data.maps.iter().all(|(key, _)| key != "t");
    let could_be_time = |column: &Column| {
        let used = column.part(&rows.used);
        let rises = used.kind == tables::Kind::Number
            && used.codes.len() > 2
            && used.codes.is_sorted_by(|a, b| a < b);
        (looks_like_time(column) && looks_like_time(&used))
            || (rises && design.conditions.len() == 1 && !design.is_random())
    };
    if let Some((_, column)) = idle.find(|(_, column)| is_unmatched && could_be_time(column)) {
        rows.warn(format!(
            "every row is compared with the end of the run; if `{}` is the time, map `t={}`",
            column.heading, column.key
        ));
    }
    if design.matching.shape == Shape::Trials
        && !matches!(design.data.errors, ErrorModel::Single | ErrorModel::Each)
    {
        rows.warn(
            "trials are compared by their likelihood, so the choice of errors has no effect"
                .to_owned(),
        );
    }
}

/// Someone who has filtered a sheet may well expect only the rows that they see to count.
fn warn_of_hidden(rows: &mut Rows) {
    const MOST_LISTED: usize = 8;
    let table = rows.table;
    let lines = Vec::from_iter(
        rows.used.iter().filter(|&&row| table.is_hidden(row)).map(|&row| table.lines[row]),
    );
    if !lines.is_empty() {
        rows.warn(format!(
            "the fit uses {} that the sheet hides ({}); `--skip-hidden`, or the tick in the Data view, leaves such rows out",
            counted(lines.len() as u64, "row"),
            some_of(tables::stretches(&lines, " to "), MOST_LISTED)
        ));
    }
}

impl Problem {
    pub fn new(setup: &Setup, data: Option<&Data>) -> Result<Self> {
        let Some(mut data) = data.cloned() else { refuse!("there are no data; name a table") };
        let matching = Matching::new(setup, &data)?;
        matching.check(&data)?;
        let texts = matching.matches.iter().map(|each| &each.expression).chain([&data.filter]);
        let in_formulas: Vec<String> = texts
            .flat_map(|text| {
                Expression::condition(text).map(|each| each.names()).unwrap_or_default()
            })
            .collect();
        if let Some(table) =
            groups::with_labels(&data, |key| in_formulas.iter().any(|name| name == key))
        {
            data.table = Arc::new(table);
        }
        let table = Arc::clone(&data.table);
        let guess = Guess::of(setup, &data);
        let constants = guess.constants.iter().map(|(name, _)| name.as_str());
        let names: Vec<&str> =
            constants.chain(setup.values.iter().map(|(each, _)| &*each.key)).collect();

        let mut rows = Rows::all(&table);
        rows.warnings.clone_from(&matching.warnings);
        if data.skips_hidden {
            rows.skip("the row hidden in the sheet", |row| table.is_hidden(row));
        }
        let filter = apply_filter(&data.filter, &mut rows)?;
        let mut sources = Vec::new();
        for each in &matching.matches {
            sources.extend(
                sources::bind(each, &names, &mut rows)
                    .map_err(|error| error.at(format!("for `{}`", each.key)))?,
            );
        }
        sources.extend(bind_out_of(&data, matching.shape, &mut rows)?);
        let mut condition_columns = BTreeSet::<usize>::new();
        let mut groupings = Vec::new();
        for source in sources.iter().filter(|source| matches!(source.role, Role::Parameter(_))) {
            skip_unmappable(source, &guess, &mut rows);
            condition_columns.extend(&source.formula.columns);
        }
        for (name, columns) in &data.groupings {
            let parameter = setup.values.parameter(name).ok();
            if !names.contains(&name.as_str())
                || parameter.is_some_and(|each| matches!(each.kind, Kind::Choice(_)))
            {
                return Err(unknown_name("numeric parameter", name, &names).at("for the groups"));
            }
            let grouping = Grouping::new(name, columns, &mut rows)?;
            condition_columns.extend(&grouping.columns);
            groupings.push(grouping);
        }
        let condition_columns = Vec::from_iter(condition_columns);
        let subjects = Subjects::read(&data, &mut rows)?;
        let (conditions, observed) = if matching.shape == Shape::Trials {
            let columns = TrialColumns::read(setup, &sources, &mut rows)?;
            if columns.are_lifetimes(&rows) {
                let (conditions, lifetimes) =
                    Lifetimes::new(setup, columns, &mut rows, &condition_columns, &subjects)?;
                (conditions, Observed::Lifetimes(lifetimes))
            } else {
                let (conditions, trials) =
                    Trials::new(setup, columns, &mut rows, &condition_columns, &subjects)?;
                (conditions, Observed::Trials(trials))
            }
        } else {
            let (conditions, means) = Means::read(
                setup,
                &matching,
                &sources,
                data.errors,
                &mut rows,
                &condition_columns,
                &subjects,
            )?;
            (conditions, Observed::Means(means))
        };
        if subjects.are_named() && observed.subjects().len() < 2 {
            refuse!(
                "the rows that are used have only one subject, which cannot show how subjects differ; leave `--subject` out, and take the intervals to be of that one"
            );
        }
        for grouping in &mut groupings {
            grouping.name_groups(&table, &conditions);
        }
        let free = groups::free(&data, &groupings)?;
        let design = Design {
            setup: setup.clone(),
            data,
            matching,
            sources,
            groupings,
            subjects,
            free,
            condition_columns,
            conditions,
        };
        warn_of_idle(&design, &mut rows);
        let is_random = design.is_random();
        if matches!(observed, Observed::Lifetimes(_)) && !is_random {
            rows.warn("the model is not random, so all its insects have one lifetime and the fit means little; rules need `individuals` on".to_owned());
        }
        if matches!(observed, Observed::Means(_)) && design.data.runs.is_some() && !is_random {
            rows.warn("the model is not random, so the number of runs has no effect".to_owned());
        }
        warn_of_hidden(&mut rows);
        warn_of_edits(&design, &mut rows);
        let names_a_series = |column: usize| {
            design
                .sources
                .iter()
                .flat_map(|source| &source.only)
                .any(|only| only.columns.contains(&column))
        };
        let is_idle = |column: usize| !design.uses_column(column) && !names_a_series(column);
        let means = if let Observed::Means(means) = &observed { Some(means) } else { None };
        let proposals = proposal::all(&design, means, &rows.used, &is_idle);
        for proposal in &proposals {
            rows.warn(proposal.warning());
        }
        let Rows { used: used_rows, skipped, warnings, remarks, .. } = rows;
        Ok(Self {
            is_random,
            design,
            observed,
            filter,
            used_rows,
            skipped,
            warnings,
            remarks,
            proposals,
        })
    }

    pub fn rows(&self) -> usize {
        self.used_rows.len()
    }

    /// The data with only the rows and the columns that are used. A row that dates are counted from
    /// is one of them.
    pub fn used_data(&self) -> Data {
        let formulas = || self.design.sources.iter().flat_map(Source::formulas).chain(&self.filter);
        let columns = formulas()
            .flat_map(|formula| &formula.columns)
            .chain(&self.design.condition_columns)
            .chain(self.design.subjects.columns());
        // A rival may use others.
        let of_rivals = if self.design.data.rivals.is_empty() {
            0
        } else {
            self.design.data.table.columns.len()
        };
        let origins = formulas().filter_map(|formula| Some(formula.origin?[0]));
        let [columns, rows] = [
            columns.copied().chain(0..of_rivals).collect::<BTreeSet<_>>(),
            self.used_rows.iter().copied().chain(origins).collect(),
        ]
        .map(Vec::from_iter);
        Data {
            table: Arc::new(self.design.data.table.part(&columns, &rows)),
            ..self.design.data.clone()
        }
    }

    pub fn compare(
        &self,
        guess: &Guess,
        sampling: Sampling,
        cancel: &Cancel,
    ) -> Result<Comparison> {
        let sink = Sink::default();
        let simulate =
            |runs: &TrialRuns| runs.simulate(&self.design, guess, sampling, cancel, &sink);
        let comparison = match &self.observed {
            Observed::Means(means) => {
                return means.compare(&self.design, guess, sampling, cancel)?.finite();
            }
            Observed::Trials(trials) => trials.compare(&simulate(&trials.runs)?),
            Observed::Lifetimes(lifetimes) => lifetimes.compare(&simulate(&lifetimes.runs)?),
        };
        Comparison { diagnostics: sink.diagnostics(), ..comparison }.finite()
    }

    /// Roughly how many steps one comparison takes.
    pub fn steps(&self, guess: &Guess) -> f64 {
        match &self.observed {
            Observed::Means(means) => means.steps(&self.design, guess),
            Observed::Trials(Trials { runs, .. }) | Observed::Lifetimes(Lifetimes { runs, .. }) => {
                runs.steps(guess)
            }
        }
    }
}
