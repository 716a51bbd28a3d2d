//! What the measures would be, if the model were right.

use super::simulator::{Draw, Simulated, Simulator};
use crate::error::{Error, Result, refuse};
use crate::experiment::{Context, Experiment};
use crate::figure::Plot;
use crate::numerics::statistics::{quantile, sorted};
use crate::tracks::bins::Curve;
use crate::tracks::number::Number;
use crate::tracks::summary::Summary;
use serde::{Deserialize, Serialize};

pub const MOST_EXPERIMENTS: u64 = 2000;

/// The 5%, 50% and 95% points over the experiments.
pub type Spread = [f64; 3];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bands {
    /// Each has a summary for each group.
    experiments: Vec<Vec<Summary>>,
    pub wanted: u64,
    failures: u64,
    first_failure: Option<Error>,
    of_runs: Vec<String>,
    /// Of one experiment.
    pub maps: Vec<Plot>,
}

pub struct Simulate {
    pub simulator: Simulator,
    /// `None` for as many as take a few seconds.
    pub experiments: Option<u64>,
}

pub fn check_count(experiments: u64) -> Result<u64> {
    if !(2..=MOST_EXPERIMENTS).contains(&experiments) {
        refuse!(
            "a band needs from 2 to {MOST_EXPERIMENTS} simulated experiments, not {experiments}"
        );
    }
    Ok(experiments)
}

/// `None` unless at least half of the experiments have a value.
fn spread(values: impl ExactSizeIterator<Item = Option<f64>>) -> Option<Spread> {
    let all = values.len();
    let values = sorted(values.flatten().filter(|value| value.is_finite()));
    (!values.is_empty() && 2 * values.len() >= all)
        .then(|| [0.05, 0.5, 0.95].map(|share| quantile(&values, share)))
}

impl Bands {
    pub fn done(&self) -> u64 {
        self.experiments.len() as u64
    }

    pub fn number(&self, group: usize, number: Number) -> Option<Spread> {
        spread(self.experiments.iter().map(|own| own[group].number(number)))
    }

    pub fn point(&self, group: usize, curve: Curve, index: usize) -> Option<Spread> {
        spread(self.experiments.iter().map(|own| own[group].curve(curve).get(index).copied()))
    }

    pub fn warnings(&self) -> Vec<String> {
        let of_failures = self.first_failure.iter().map(|first| {
            format!(
                "The bands leave out {} of the experiments, which failed. The first: {first}.",
                self.failures
            )
        });
        of_failures.chain(self.of_runs.iter().cloned()).collect()
    }

    fn add(&mut self, outcome: Result<Simulated>) {
        match outcome {
            Ok(Simulated { summaries, warnings }) => {
                self.experiments.push(summaries);
                if self.of_runs.is_empty() {
                    self.of_runs = warnings;
                }
            }
            Err(failure) => {
                self.failures += 1;
                self.first_failure.get_or_insert(failure);
            }
        }
    }
}

impl Experiment for Simulate {
    type Findings = Bands;

    async fn run(self, context: &impl Context, mut observe: impl FnMut(&Bands)) -> Result<Bands> {
        const AFFORDABLE_PLACES: usize = 10_000_000;
        let Self { simulator, experiments } = self;
        let usual = (AFFORDABLE_PLACES / simulator.protocol.places().max(1)).clamp(20, 100) as u64;
        let wanted = check_count(experiments.unwrap_or(usual))?;
        let draw = |number: u64| Draw { settings: Vec::new(), number };

        let mut bands = Bands { wanted, ..Bands::default() };
        let first = simulator.tracks(&draw(0), context.cancel())?;
        bands.maps = simulator.protocol.maps(&first.trials).into();
        drop(first);
        let take = |outcome| {
            bands.add(outcome);
            if bands.done() > 2 {
                observe(&bands);
            }
        };
        simulator.perform((0..wanted).map(draw).collect(), context, take).await?;
        Ok(bands)
    }
}
