//! Repeats a run at a smaller step, and with a tighter tolerance if it has one, and says whether
//! its results hold.

use crate::diagnostic::{Diagnostic, Sink};
use crate::ensemble::replicates;
use crate::error::Result;
use crate::host::threads::{Cancel, all_cores};
use crate::numerics::statistics::Moments;
use crate::sim::model::Stepping;
use crate::sim::quantity::{Measure, Scale};
use crate::sim::{Run, Setup};
use crate::text::{brief, exact, round_to_digits};
use serde::{Deserialize, Serialize};

const REFINEMENT: u32 = 4;
/// Ten times tighter than any that a text can ask for.
const TIGHTEST: f64 = 1e-13;
/// The share by which a result may move.
const TOLERANCE: f64 = 0.05;
const PROBABILITY_TOLERANCE: f64 = 0.02;
/// Standard errors allowed on top, where runs are random.
const CHANCE: f64 = 3.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepCheck {
    pub steps: [f64; 2],
    pub tolerances: Option<[f64; 2]>,
    pub runs: u64,
    /// Whether there are maps, which kept their own step.
    pub holds_maps: bool,
    /// None for a model that is exact at any step.
    pub comparisons: Vec<Comparison>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comparison {
    pub name: String,
    /// At the run's own step, then at the smaller.
    pub values: [Option<f64>; 2],
    pub holds: bool,
}

/// `negligible` is a difference that is only rounding.
fn compare(
    measure: &Measure,
    [coarse, fine]: [Moments; 2],
    runs: u64,
    negligible: f64,
) -> Vec<Comparison> {
    let values = [coarse, fine].map(|moments| (moments.count > 0).then_some(moments.mean));
    let [Some(a), Some(b)] = values else {
        // A result that occurs in only a few runs may be missed by chance.
        let holds = (coarse.count + fine.count) as f64 <= PROBABILITY_TOLERANCE * runs as f64;
        return vec![Comparison { name: measure.label(), values, holds }];
    };
    let size = a.abs().max(b.abs());
    let spread = coarse.sd().max(fine.sd());
    let allowed = match measure.quantity.scale {
        Scale::Outcome => PROBABILITY_TOLERANCE,
        // One spike more or less is rounding, unless it is the only one.
        Scale::Count if a.min(b) > 0.0 => (TOLERANCE * size).max(1.0),
        _ => TOLERANCE * size.max(spread) + negligible,
    };
    let error = coarse.standard_error().hypot(fine.standard_error());
    let mut comparisons = vec![Comparison {
        name: measure.label(),
        values,
        holds: (a - b).abs() <= allowed + CHANCE * error,
    }];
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

/// For each result of written equations, how large its series gets. Their units are the user's, so
/// no fixed amount is small.
fn sizes(setup: &Setup, cancel: &Cancel) -> Vec<f64> {
    let info = setup.model.info();
    let series = setup.model.series(&setup.values);
    let history = info.script.as_ref().and_then(|_| Run::start(setup).ok()?.history(cancel).ok());
    let size = |key: &str| {
        let column = history.as_ref()?.column(series.iter().position(|own| own.key == key)?);
        Some(column.iter().fold(0.0, |size, value| value.abs().max(size)))
    };
    info.results.iter().map(|result| size(&result.key).unwrap_or(1.0)).collect()
}

/// The same run by a more exact method, and the tolerances of the two if they have any.
pub fn refined(setup: &Setup) -> Result<(Setup, Option<[f64; 2]>)> {
    let mut finer = setup.clone();
    let mut tolerances = None;
    let dt = setup.values.get("dt");
    if let Some(solver) = setup.model.capabilities().solver
        && let Stepping::Adaptive(tolerance) = solver.stepping(&setup.values)
    {
        let tighter = round_to_digits(tolerance / 100.0, 3).max(TIGHTEST);
        finer.model = solver.with_tolerance(tighter)?;
        tolerances = Some([tolerance, tighter]);
    }
    if let Some(maps) = setup.model.capabilities().maps {
        finer.model = maps.held_for(REFINEMENT);
    }
    // A step that is longer than the run is cut to the run, and so would a quarter of it be.
    finer.values.set("dt", dt.min(setup.values.get("duration")) / f64::from(REFINEMENT))?;
    finer.check().map(|_| (finer, tolerances))
}

impl StepCheck {
    pub fn run(setup: &Setup, cancel: &Cancel) -> Result<Self> {
        let info = setup.model.info();
        let dt = setup.values.get("dt");
        let runs = setup.replicates();
        setup.check()?;
        let holds_maps = setup.model.capabilities().maps.is_some();
        if info.steps_are_whole && !holds_maps {
            crate::error::refuse!(
                "a map, such as `x(t+1)=`, makes the step a part of the model, so there is no smaller one to compare with"
            );
        }
        if setup
            .model
            .capabilities()
            .solver
            .is_some_and(|solver| solver.stepping(&setup.values) == Stepping::Exact)
        {
            return Ok(Self {
                steps: [dt; 2],
                tolerances: None,
                runs,
                holds_maps,
                comparisons: Vec::new(),
                diagnostics: Vec::new(),
            });
        }
        let (finer, tolerances) =
            refined(setup).map_err(|error| error.at("at the smaller step"))?;
        let sizes = sizes(setup, cancel);
        let sink = Sink::default();
        let coarse = replicates::results(setup, runs, all_cores(), cancel, &sink)?;
        let fine = replicates::results(&finer, runs, all_cores(), cancel, &sink)
            .map_err(|error| error.at("at the smaller step"))?;
        let of_measure = |measure: Measure| {
            compare(
                &measure,
                [&coarse, &fine]
                    .map(|runs| runs.iter().filter_map(|results| measure.of(results)).collect()),
                runs,
                1e-9 * sizes[measure.index],
            )
        };
        Ok(Self {
            steps: [dt, finer.values.get("dt")],
            tolerances,
            runs,
            holds_maps,
            comparisons: Measure::all(&info.results).into_iter().flat_map(of_measure).collect(),
            diagnostics: sink.diagnostics(),
        })
    }

    pub fn holds(&self) -> bool {
        self.comparisons.iter().all(|comparison| comparison.holds)
    }

    pub fn verdict(&self) -> String {
        let [own, smaller] = self.steps.map(exact);
        let runs =
            if self.runs > 1 { format!(", over {} runs each", self.runs) } else { String::new() };
        if self.comparisons.is_empty() {
            return "There is nothing to compare: this model is exact at any step.".to_owned();
        }
        let tolerances = self.tolerances.map(|pair| pair.map(exact));
        let runs = tolerances.map_or(String::new(), |[own, tighter]| {
            format!(" and the tolerance from {own} to {tighter}")
        }) + &runs;
        let scope = if self.holds_maps {
            " Equations, motion, rules and meetings were checked; maps, `when` and `touch` kept their own step."
        } else {
            ""
        };
        if self.holds() {
            return format!(
                "The results hold when the step goes from {own} to {smaller}{runs}.{scope}"
            );
        }
        let moved: Vec<String> = self
            .comparisons
            .iter()
            .filter(|comparison| !comparison.holds)
            .map(Comparison::to_string)
            .collect();
        format!(
            "The results depend on the step. From {own} to {smaller}{runs}: {}.{scope}",
            moved.join("; ")
        )
    }
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [coarse, fine] = self.values.map(|value| value.map_or("none".to_owned(), brief));
        write!(f, "{} {coarse} → {fine}", self.name)
    }
}
