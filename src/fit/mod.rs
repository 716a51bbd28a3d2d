//! Sets a model beside a table of measurements, and finds the values that bring it closest.
//!
//! Every shape of data gives a vector of residuals whose squares add up to the misfit. The search and the intervals
//! know only that vector.

mod assessment;
pub mod comparison;
mod curvature;
mod design;
pub mod guess;
pub mod landscape;
pub mod matching;
mod mean_plots;
mod means;
pub mod overlaid;
pub mod plots;
pub mod problem;
mod row_formula;
mod rows;
mod search;
mod space;
#[cfg(test)]
mod tests;
mod trial_plots;
mod trials;

use crate::document::Preset;
use crate::error::{Error, Result};
use crate::host::threads::Cancel;
pub use assessment::Assessment;
use guess::Guess;
use problem::Problem;
pub use search::Stage;
use serde::{Deserialize, Serialize};
use space::Space;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fitted {
    /// Each free name and its best value.
    pub values: Vec<(String, f64)>,
    pub loss: f64,
    pub evaluations: usize,
    /// `None` while the search goes on, and if it was cancelled.
    pub assessment: Option<Assessment>,
}

impl Fitted {
    pub fn apply_to(&self, preset: &mut Preset) -> Result<()> {
        let Some(data) = &mut preset.data else { return Ok(()) };
        let guess = Guess::of(&preset.setup, data).with(&self.values)?;
        preset.setup.values = guess.values;
        data.constants = guess.constants;
        Ok(())
    }
}

/// `progress` is shown the best so far. A cancelled fit returns that, if there is one. It gives the same
/// result on any number of threads.
pub fn fit(problem: &Problem, cancel: &Cancel, progress: &mut dyn FnMut(&Fitted, Stage)) -> Result<Fitted> {
    let space = Space::new(problem, cancel)?;
    let mut latest: Option<Fitted> = None;
    let mut report = |point: &[f64], loss: f64, stage: Stage| {
        let fitted =
            Fitted { values: space.values(point), loss, evaluations: space.evaluations(), assessment: None };
        progress(latest.insert(fitted), stage);
    };
    let outcome = search::search(&space, &mut report).and_then(|found| {
        report(&found.best.point, found.best.loss, Stage::Intervals);
        assessment::assess(&space, &found)
    });
    match (outcome, latest) {
        (Ok(assessment), Some(best)) => Ok(Fitted {
            loss: assessment.loss,
            evaluations: space.evaluations(),
            assessment: Some(assessment),
            ..best
        }),
        (Err(Error::Cancelled), Some(best)) => Ok(best),
        (outcome, _) => Err(outcome.err().unwrap_or(Error::Cancelled)),
    }
}
