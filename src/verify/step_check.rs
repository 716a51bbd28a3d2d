//! Repeats a run at a smaller step, and says whether its results hold.

use crate::ensemble::replicates;
use crate::error::Result;
use crate::host::threads::{Cancel, all_cores};
use crate::numerics::statistics::Moments;
use crate::sim::Setup;
use crate::sim::quantity::{Measure, Scale};
use crate::text::{brief, exact};
use serde::{Deserialize, Serialize};

const REFINEMENT: f64 = 4.0;
/// The share by which a result may move.
const TOLERANCE: f64 = 0.05;
const PROBABILITY_TOLERANCE: f64 = 0.02;
/// Standard errors allowed on top, where runs are random.
const CHANCE: f64 = 3.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepCheck {
    pub steps: [f64; 2],
    pub runs: u64,
    pub comparisons: Vec<Comparison>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comparison {
    pub name: String,
    /// At the run's own step, then at the smaller.
    pub values: [Option<f64>; 2],
    pub holds: bool,
}

fn compare(measure: &Measure, [coarse, fine]: [Moments; 2], runs: u64) -> Vec<Comparison> {
    let values = [coarse, fine].map(|moments| (moments.count > 0).then_some(moments.mean));
    let [Some(a), Some(b)] = values else {
        // A result that occurs in only a few runs may be missed by chance.
        let holds = (coarse.count + fine.count) as f64 <= PROBABILITY_TOLERANCE * runs as f64;
        return vec![Comparison { name: measure.label(), values, holds }];
    };
    let (size, spread) = (a.abs().max(b.abs()), coarse.sd().max(fine.sd()));
    let allowed = match measure.quantity.scale {
        Scale::Outcome => PROBABILITY_TOLERANCE,
        // One spike more or less is rounding, unless it is the only one.
        Scale::Count if a.min(b) > 0.0 => (TOLERANCE * size).max(1.0),
        _ => TOLERANCE * size.max(spread) + 1e-9,
    };
    let error = coarse.standard_error().hypot(fine.standard_error());
    let mut comparisons =
        vec![Comparison { name: measure.label(), values, holds: (a - b).abs() <= allowed + CHANCE * error }];
    if coarse.count.min(fine.count) > 1 && measure.outcome.is_none() && spread > 0.01 * size {
        let error = spread / (coarse.count.min(fine.count) as f64).sqrt();
        let holds = (coarse.sd() - fine.sd()).abs() <= TOLERANCE * spread + CHANCE * error;
        comparisons.push(Comparison {
            name: format!("SD of {}", measure.label()),
            values: [Some(coarse.sd()), Some(fine.sd())],
            holds,
        });
    }
    comparisons
}

impl StepCheck {
    pub fn run(setup: &Setup, cancel: &Cancel) -> Result<Self> {
        let (info, dt, mut finer) = (setup.model.info(), setup.values.get("dt"), setup.clone());
        let runs = setup.replicates();
        setup.check()?;
        finer
            .values
            .set("dt", dt / REFINEMENT)
            .and_then(|()| finer.check())
            .map_err(|error| error.at("at the smaller step"))?;
        let coarse = replicates::results(setup, runs, all_cores(), cancel)?;
        let fine = replicates::results(&finer, runs, all_cores(), cancel)
            .map_err(|error| error.at("at the smaller step"))?;
        let of_measure = |measure: Measure| {
            compare(
                &measure,
                [&coarse, &fine].map(|runs| runs.iter().filter_map(|results| measure.of(results)).collect()),
                runs,
            )
        };
        Ok(Self {
            steps: [dt, dt / REFINEMENT],
            runs,
            comparisons: Measure::all(&info.results).into_iter().flat_map(of_measure).collect(),
        })
    }

    pub fn holds(&self) -> bool {
        self.comparisons.iter().all(|comparison| comparison.holds)
    }

    pub fn verdict(&self) -> String {
        let [own, smaller] = self.steps.map(exact);
        let runs = if self.runs > 1 { format!(", over {} runs each", self.runs) } else { String::new() };
        if self.holds() {
            return format!("The results hold when the step goes from {own} to {smaller}{runs}.");
        }
        let moved: Vec<String> =
            self.comparisons.iter().filter(|comparison| !comparison.holds).map(Comparison::to_string).collect();
        format!("The results depend on the step. From {own} to {smaller}{runs}: {}.", moved.join("; "))
    }

    /// The verdict, for a model that is always checked and a run that fails.
    pub fn warning(setup: &Setup, cancel: &Cancel) -> Option<String> {
        match setup.model.info().always_check_step.then(|| Self::run(setup, cancel)) {
            Some(Ok(check)) if !check.holds() => Some(check.verdict()),
            _ => None,
        }
    }
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [coarse, fine] = self.values.map(|value| value.map_or("none".to_owned(), brief));
        write!(f, "{} {coarse} → {fine}", self.name)
    }
}
