//! Many replicates of one setup: every one's results, and the series of the first few hundred.

pub mod replicates;
pub mod summary;
#[cfg(test)]
mod tests;

use crate::diagnostic::{Diagnostic, Sink, merge};
use crate::error::{Result, refuse};
use crate::experiment::sharing::{PartsOf, Shared};
use crate::experiment::{Context, Experiment, Progress};
use crate::host::threads::{Cancel, Divisible};
use crate::numerics::statistics::quantile;
use crate::sim::model::Until;
use crate::sim::{Results, Setup};
use replicates::{chunk_size, chunks, outcomes_at};
use serde::{Deserialize, Serialize};
use std::ops::Range;

pub const MOST_RUNS: u64 = 1_000_000;
/// The quantiles of a band, from the lowest.
pub const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
const BAND_TIMES: u64 = 120;
const MOST_BANDED: u64 = 400;
const MOST_BAND_VALUES: u64 = 4_000_000;

pub struct Ensemble {
    pub setup: Setup,
    pub wanted: u64,
    /// By replicate.
    pub outcomes: Vec<Result<Results>>,
    /// The times at which series are kept.
    moments: Vec<f64>,
    series: usize,
    /// For each replicate that has one: every series at the first moment, then at the second, and
    /// so on.
    traces: Vec<Vec<f64>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// All that is needed to run any of an ensemble's replicates.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    setup: Setup,
    runs: u64,
    /// How many keep their series.
    banded: u64,
    moments: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Part {
    outcomes: Vec<Result<Results>>,
    traces: Vec<Vec<f64>>,
    diagnostics: Vec<Diagnostic>,
}

pub fn check_size(runs: u64) -> Result<u64> {
    if !(1..=MOST_RUNS).contains(&runs) {
        refuse!("an ensemble must have from 1 to {MOST_RUNS} runs, not {runs}");
    }
    Ok(runs)
}

impl Recipe {
    pub fn new(setup: &Setup, runs: u64) -> Result<Self> {
        check_size(runs)?;
        let clock = setup.check()?;
        let series = setup.model.series(&setup.values).len();
        let intervals = BAND_TIMES.min(clock.steps);
        let moments = (0..=intervals).map(|i| clock.time(clock.steps * i / intervals)).collect();
        let banded =
            runs.min(MOST_BANDED).min(MOST_BAND_VALUES / (BAND_TIMES * series.max(1) as u64));
        Ok(Self { setup: setup.clone(), runs, banded, moments })
    }

    fn parts(&self) -> impl Iterator<Item = Range<u64>> + Send {
        let [of_banded, size] =
            [self.banded, self.runs - self.banded].map(|runs| chunk_size(&self.setup, runs));
        chunks(0..self.banded, of_banded.min(64)).chain(chunks(self.banded..self.runs, size))
    }
}

impl Divisible for Recipe {
    type Done = Part;

    fn work(&self, replicates: Range<u64>, cancel: &Cancel) -> Result<Part> {
        let sink = Sink::default();
        let times: &[f64] = if replicates.start < self.banded { &self.moments } else { &[] };
        let mut outcomes =
            outcomes_at(&[(&self.setup, replicates)], times, Until::End, cancel, &sink)?;
        let mut traces = Vec::new();
        if !times.is_empty() {
            let count = self.setup.model.info().results.len();
            for results in outcomes.iter_mut().flatten() {
                traces
                    .push(results.drain(count..).map(|value| value.unwrap_or(f64::NAN)).collect());
                results.shrink_to_fit();
            }
        }
        Ok(Part { outcomes, traces, diagnostics: sink.diagnostics() })
    }
}

impl Shared for Recipe {
    const KIND: PartsOf = PartsOf::Ensemble;
}

impl Experiment for Recipe {
    type Findings = Ensemble;

    async fn run(
        self,
        context: &impl Context,
        mut observe: impl FnMut(&Ensemble),
    ) -> Result<Ensemble> {
        let mut ensemble = Ensemble::of(&self);
        let consume = |part: Part| {
            ensemble.add(part);
            let done = ensemble.outcomes.len() as u64;
            context.progress(Progress { done, total: self.runs, unit: "runs" });
            observe(&ensemble);
        };
        context.share(&self, self.parts(), consume).await?;
        Ok(ensemble)
    }
}

impl Ensemble {
    /// With no runs yet.
    fn of(Recipe { setup, runs, moments, .. }: &Recipe) -> Self {
        Self {
            setup: setup.clone(),
            wanted: *runs,
            outcomes: Vec::new(),
            moments: moments.clone(),
            series: setup.model.series(&setup.values).len(),
            traces: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    fn add(&mut self, part: Part) {
        self.outcomes.extend(part.outcomes);
        self.traces.extend(part.traces);
        merge(&mut self.diagnostics, &part.diagnostics);
    }

    pub fn banded(&self) -> usize {
        self.traces.len()
    }

    /// For each series, the time and the [`QUANTILES`] at each kept moment: NaN unless two runs
    /// have a value there.
    pub fn bands(&self) -> Vec<Vec<(f64, [f64; 5])>> {
        let mut values = Vec::new();
        let mut at = |series: usize, moment: usize| {
            values.clear();
            values.extend(self.traces.iter().map(|trace| trace[moment * self.series + series]));
            values.retain(|value: &f64| !value.is_nan());
            values.sort_unstable_by(f64::total_cmp);
            let quantiles = QUANTILES
                .map(|share| if values.len() > 1 { quantile(&values, share) } else { f64::NAN });
            (self.moments[moment], quantiles)
        };
        (0..self.series)
            .map(|series| (0..self.moments.len()).map(|moment| at(series, moment)).collect())
            .collect()
    }
}
