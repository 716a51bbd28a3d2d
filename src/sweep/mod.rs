//! Runs every point of a plan, and hands over the rows in a fixed order.

pub mod figure;
mod indices;
pub mod plan;
pub mod sensitivity;
mod sensitivity_plots;
pub mod sobol;
pub mod tally;

use crate::diagnostic::{Diagnostic, Sink};
use crate::ensemble::replicates::{attempt, chunk_size, chunks, outcomes_at, with_replicate};
use crate::error::{Result, refuse};
use crate::experiment::sharing::{PartsOf, Shared};
use crate::experiment::variation::Variation;
use crate::host::threads::{Cancel, Divisible, in_bundles, keep_to_this_thread};
use crate::sim::model::Until;
use crate::sim::{Quantity, Results, Run, Setup};
use crate::text::{exact, excerpt, parse_whole};
use plan::{Layout, Plan};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub struct Sweep {
    pub setup: Setup,
    pub plan: Plan,
}

/// Consecutive rows. The points of a grid use the same seeds, which sharpens comparisons between them.
#[derive(Serialize, Deserialize)]
pub struct Rows {
    pub first: u64,
    pub outcomes: Vec<Result<Results>>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// From 1.
    number: u64,
    of: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    pub fn parse(typed: &str) -> Result<Self> {
        match typed.split_once('/').map(|(number, of)| (parse_whole(number), parse_whole(of))) {
            Some((Ok(number), Ok(of))) if (1..=of).contains(&number) => Ok(Self { number, of }),
            _ => refuse!("`{}` should be K/N, with K from 1 to N", excerpt(typed)),
        }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

impl Sweep {
    pub fn new(setup: &Setup, plan: &Plan) -> Result<Self> {
        plan.check()?;
        Ok(Self { setup: setup.clone(), plan: plan.clone() })
    }

    pub fn results(&self) -> Vec<Quantity> {
        self.plan.results(&self.setup)
    }

    /// One run's results, with its series at the chosen times. A time that the run does not reach
    /// gives none.
    pub fn at_times(&self, run: &mut Run, cancel: &Cancel) -> Result<Results> {
        let setup = run.setup();
        let [own, usual] = [setup, &self.setup].map(|setup| setup.model.series(&setup.values));
        let places = Vec::from_iter(
            usual.iter().map(|series| own.iter().position(|own| own.key == series.key)),
        );
        let [start, end] = setup.span();
        let mut row = Vec::new();
        let mut timed = Vec::new();
        for &time in &self.plan.at {
            let is_reached = (start..=end).contains(&time);
            if is_reached {
                run.observe_at(time, &mut row, cancel)?;
            }
            timed.extend(places.iter().map(|place| {
                place
                    .filter(|_| is_reached)
                    .map(|place| row[1 + place])
                    .filter(|value| !value.is_nan())
            }));
        }
        Ok([run.finish(cancel)?, timed].concat())
    }

    fn outcomes(
        &self,
        rows: Range<u64>,
        cancel: &Cancel,
        sink: &Sink,
    ) -> Result<Vec<Result<Results>>> {
        let runs = self.plan.runs_at_a_point();
        let points = rows.start / runs..rows.end.div_ceil(runs);
        let setups =
            points.clone().map(|point| self.setup_at(point)).collect::<Result<Vec<_>>>()?;
        let replicates = |point: u64| {
            let own = rows.start.max(point * runs)..rows.end.min((point + 1) * runs);
            let first = self.plan.replicate(own.start);
            first..first + (own.end - own.start)
        };
        let points = Vec::from_iter(setups.iter().zip(points.map(replicates)));
        let at = &self.plan.at;
        let has_every_column = |setup: &Setup| {
            let [start, end] = setup.span();
            let keys =
                |setup: &Setup| setup.model.series(&setup.values).into_iter().map(|own| own.key);
            at.iter().all(|time| (start..=end).contains(time)) && keys(setup).eq(keys(&self.setup))
        };
        if at.is_empty() || setups.iter().all(has_every_column) {
            return outcomes_at(&points, at, Until::End, cancel, sink);
        }
        let each = points
            .into_iter()
            .flat_map(|(setup, replicates)| replicates.map(move |index| (setup, index)));
        each.map(|(setup, index)| {
            attempt(|| with_replicate(setup, index, sink, |run| self.at_times(run, cancel)))
        })
        .collect()
    }

    /// A shard is a stretch of consecutive rows, so the shards in order make up the whole.
    pub fn rows(&self, Shard { number, of }: Shard) -> Range<u64> {
        let edge = |shards: u64| {
            (u128::from(self.plan.rows()) * u128::from(shards) / u128::from(of)) as u64
        };
        edge(number - 1)..edge(number)
    }

    pub fn values_at(&self, point: u64) -> Vec<f64> {
        self.plan.values_at(point, self.setup.seed)
    }

    /// The seed from which a point's replicates follow.
    pub fn seed_at(&self, point: u64) -> u64 {
        match &self.plan.layout {
            Layout::Table { seeds: Some(seeds) } => seeds[point as usize],
            _ => self.setup.seed,
        }
    }

    pub fn setup_at(&self, point: u64) -> Result<Setup> {
        let varied = self
            .plan
            .vary
            .iter()
            .map(|variation| variation.parameter.clone())
            .zip(self.values_at(point));
        let mut setup = Setup { seed: self.seed_at(point), ..self.setup.clone() };
        let held = self
            .plan
            .hold
            .iter()
            .map(|parameter| (parameter.clone(), self.setup.values.get(&parameter.key)));
        setup.values.set_all(&held.chain(varied).collect::<Vec<_>>())?;
        Ok(setup)
    }

    /// Whether sweeping `setup` would give the same rows.
    pub fn is_of(&self, setup: &Setup) -> bool {
        self.setup_at(0) == Self { setup: setup.clone(), plan: self.plan.clone() }.setup_at(0)
    }

    pub fn has_rows_of(&self, other: &Self) -> bool {
        self.plan.vary == other.plan.vary
            && self.plan.layout == other.plan.layout
            && self.plan.at == other.plan.at
            && self.plan.runs == other.plan.runs
            && self.is_of(&other.setup)
    }

    /// Refuses a sweep in which no point could run. One too large to look through is left to fail
    /// row by row.
    pub fn check(&self) -> Result<()> {
        const MOST_LOOKED_AT: u64 = 10_000;
        let points = self.plan.points();
        let check = |point: u64| self.setup_at(point)?.check().map(drop);
        if points > MOST_LOOKED_AT || (1..points).any(|point| check(point).is_ok()) {
            Ok(())
        } else {
            check(0)
        }
    }

    /// What a user should know before reading the rows.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.plan.vary.iter().filter_map(Variation::repeats).collect();
        for variation in &self.plan.vary {
            warnings.extend(self.setup.overriding_edit(&variation.parameter.key, "swept"));
        }
        let mut shortest = self.setup.clone();
        let durations =
            self.plan.vary.iter().find(|variation| variation.parameter.key == "duration");
        let is_varied = durations
            .is_some_and(|durations| shortest.values.set("duration", durations.least()).is_ok());
        let opening = if is_varied { "in the shortest runs, " } else { "" };
        warnings.extend(shortest.late_edits().map(|warning| format!("{opening}{warning}")));
        let [start, end] = shortest.span();
        if let Some(&time) = self.plan.at.iter().find(|time| !(start..=end).contains(time)) {
            warnings.push(format!(
                "{opening}the time {} is outside the run, so its columns are empty",
                exact(time)
            ));
        }
        warnings
    }

    fn parts(&self, rows: Range<u64>) -> impl Iterator<Item = Range<u64>> + Send + use<> {
        // Runs may be far dearer at one end of a range.
        let ends = [0, self.plan.points() - 1].map(|point| self.setup_at(point));
        let size_at = |setup: &Setup| chunk_size(setup, rows.end.saturating_sub(rows.start));
        let size = ends.iter().flatten().map(size_at).min().unwrap_or(1);
        chunks(rows, size)
    }

    /// Hands over the rows themselves, in order, and keeps none. `prepare` is done on the thread that
    /// ran them, so that `consume` has little left to do.
    pub fn stream<Prepared: Send>(
        &self,
        rows: Range<u64>,
        threads: usize,
        cancel: &Cancel,
        prepare: impl Fn(Vec<Rows>) -> Prepared + Sync,
        consume: impl FnMut(Prepared) -> Result<()>,
    ) -> Result<()> {
        let work = |bundle: Vec<Range<u64>>| self.work_on_all(bundle, cancel).map(&prepare);
        in_bundles(threads, self.parts(rows), work, consume)
    }
}

impl Shared for Sweep {
    const KIND: PartsOf = PartsOf::Sweep;
}

impl Divisible for Sweep {
    type Done = Rows;

    fn work(&self, rows: Range<u64>, cancel: &Cancel) -> Result<Rows> {
        keep_to_this_thread();
        let first = rows.start;
        let sink = Sink::default();
        let outcomes = self.outcomes(rows, cancel, &sink)?;
        Ok(Rows { first, outcomes, diagnostics: sink.diagnostics() })
    }
}
