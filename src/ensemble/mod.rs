//! Many replicates of one setup: every one's results, and the series of the first few hundred.

pub mod replicates;
pub mod summary;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result, refuse};
use crate::host::threads::{Cancel, all_cores, in_order};
use crate::numerics::statistics::quantile;
use crate::sim::{Results, Run, Setup};
use replicates::{attempt, chunk_size, chunks, outcomes, replicate};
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
    /// The steps at which series are kept, and their times.
    moments: Vec<(u64, f64)>,
    series: usize,
    /// For each replicate that has one: every series at the first moment, then at the second, and so on.
    traces: Vec<Vec<f64>>,
}

type Done = (Result<Results>, Option<Vec<f64>>);

pub fn check_size(runs: u64) -> Result<u64> {
    if !(1..=MOST_RUNS).contains(&runs) {
        refuse!("an ensemble must have from 1 to {MOST_RUNS} runs, not {runs}");
    }
    Ok(runs)
}

fn traced(setup: &Setup, moments: &[(u64, f64)], cancel: &Cancel) -> Result<(Results, Vec<f64>)> {
    let (mut run, mut row, mut trace) = (Run::start(setup)?, Vec::new(), Vec::new());
    for &(step, _) in moments {
        run.advance_to(step, cancel)?;
        run.observe(&mut row)?;
        trace.extend(&row[1..]);
    }
    Ok((run.results()?, trace))
}

impl Ensemble {
    /// Runs on every core, showing `progress` the ensemble as it grows.
    pub fn run(setup: &Setup, runs: u64, cancel: &Cancel, mut progress: impl FnMut(&Self)) -> Result<Self> {
        check_size(runs)?;
        let (clock, series) = (setup.check()?, setup.model.series(&setup.values).len());
        let intervals = BAND_TIMES.min(clock.steps);
        let moments: Vec<_> =
            (0..=intervals).map(|i| clock.steps * i / intervals).map(|step| (step, clock.time(step))).collect();
        let banded = runs.min(MOST_BANDED).min(MOST_BAND_VALUES / (BAND_TIMES * series as u64));
        let work = |chunk: Range<u64>| -> Result<Vec<Done>> {
            if chunk.start >= banded {
                return Ok(outcomes(setup, chunk, cancel)?.into_iter().map(|outcome| (outcome, None)).collect());
            }
            let split = |outcome: Result<(Results, Vec<f64>)>| {
                outcome
                    .map_or_else(|error: Error| (Err(error), None), |(results, trace)| (Ok(results), Some(trace)))
            };
            chunk.map(|index| attempt(|| traced(&replicate(setup, index), &moments, cancel)).map(split)).collect()
        };
        let size = chunk_size(setup);
        let mut ensemble = Self {
            setup: setup.clone(),
            wanted: runs,
            outcomes: Vec::new(),
            moments: moments.clone(),
            series,
            traces: Vec::new(),
        };
        in_order(all_cores(), chunks(0..banded, size.min(50)).chain(chunks(banded..runs, size)), work, |done| {
            for (outcome, trace) in done {
                ensemble.outcomes.push(outcome);
                ensemble.traces.extend(trace);
            }
            progress(&ensemble);
            Ok(())
        })?;
        Ok(ensemble)
    }

    pub fn banded(&self) -> usize {
        self.traces.len()
    }

    /// For each series, the time and the [`QUANTILES`] at each kept moment: NaN unless two runs have a value there.
    pub fn bands(&self) -> Vec<Vec<(f64, [f64; 5])>> {
        let mut values = Vec::new();
        let mut at = |series: usize, moment: usize| {
            values.clear();
            values.extend(self.traces.iter().map(|trace| trace[moment * self.series + series]));
            values.retain(|value: &f64| !value.is_nan());
            values.sort_unstable_by(f64::total_cmp);
            let quantiles =
                QUANTILES.map(|share| if values.len() > 1 { quantile(&values, share) } else { f64::NAN });
            (self.moments[moment].1, quantiles)
        };
        (0..self.series).map(|series| (0..self.moments.len()).map(|moment| at(series, moment)).collect()).collect()
    }
}
