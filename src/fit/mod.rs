//! Sets a model beside a table of measurements, and finds the values that bring it closest.
//!
//! Every shape of data gives a vector of residuals whose squares add up to the misfit. The search
//! and the intervals know only that vector.

mod account;
pub mod binding;
pub mod figure;
pub mod observed;
pub mod plots;
pub mod problem;
pub mod proposal;
pub mod rivals;
pub mod solving;
pub mod stored_data;
mod stored_rivals;
#[cfg(test)]
mod tests;

use crate::error::{Error, Result};
use crate::experiment::{Context, Experiment};
use crate::sim::Setup;
use crate::tables::{Data, Record};
use crate::text::{counted, exact};
use binding::guess::Guess;
use observed::comparison::Sampling;
use observed::means::Means;
use problem::{Observed, Problem};
use serde::{Deserialize, Serialize};
use solving::assessment::{Assessment, Surroundings, fails_afresh};
use solving::profile::Side;
use solving::search::{self, Found, Stage};
use solving::space::Space;
use solving::step::{self, Verdict};
use solving::{emulation, monte_carlo, notes};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fitted {
    /// Each free name and its best value.
    pub values: Vec<(String, f64)>,
    /// The time step, if the fit had to shorten it.
    pub step: Option<f64>,
    pub loss: f64,
    pub evaluations: usize,
    /// At each point, where a random mean is being fitted.
    pub runs: Option<u64>,
    /// How far the fit had come.
    pub stage: Stage,
    /// `None` while the search goes on, and if it was cancelled.
    pub assessment: Option<Assessment>,
}

impl Fitted {
    fn at(space: &Space, point: &[f64], loss: f64, stage: Stage) -> Self {
        let step = Some(space.guess.values.get("dt"))
            .filter(|dt| *dt != space.problem.design.setup.values.get("dt"));
        Self {
            values: space.values(point),
            step,
            loss,
            evaluations: space.evaluations(),
            runs: space.guess.runs.filter(|_| space.problem.is_random),
            stage,
            assessment: None,
        }
    }

    /// Such as "Refining, after 120 points, now with 64 runs at each".
    pub fn progress_in_words(&self) -> String {
        let points = counted(self.evaluations as u64, "point");
        let runs =
            self.runs.map_or(String::new(), |runs| format!(", now with {runs} runs at each"));
        format!("{}, after {points}{runs}", self.stage.name())
    }

    pub fn record(&self) -> Option<&Record> {
        self.assessment.as_ref().map(|assessment| &assessment.record)
    }

    pub fn onto(&self, guess: Guess) -> Result<Guess> {
        guess.with(&Vec::from_iter(self.step.map(|dt| ("dt".to_owned(), dt))))?.with(&self.values)
    }

    /// Gives the setup and the data their best values, and the data the record of the fit.
    pub fn apply_to(&self, setup: &mut Setup, data: &mut Data) -> Result<()> {
        let guess = self.onto(Guess::of(setup, data))?;
        setup.values = guess.values;
        data.constants = guess.constants;
        data.record = self.record().cloned().map(Arc::new);
        Ok(())
    }
}

type Progress<'a> = &'a mut dyn FnMut(Fitted);

/// Starts again from the best values themselves, so that a saved fit has these intervals to the
/// last bit.
async fn settle(
    space: &mut Space<'_>,
    found: &mut Found,
    context: &impl Context,
) -> Result<Surroundings> {
    if !space.problem.is_random {
        *space = space.moved_to(&found.best.point, 1.0)?;
        found.best = space.score(space.present(), Sampling::FULL)?;
    }
    Surroundings::survey(space, &found.best, context).await
}

/// Searches, at a smaller step for as long as the best values depend on it. Returns the space that
/// they were found in.
async fn search_at_a_fine_step<'a>(
    mut space: Space<'a>,
    progress: Progress<'_>,
    context: &impl Context,
) -> Result<(Space<'a>, Found, Surroundings)> {
    const MOST_SHORTENINGS: usize = 5;
    let own_step = space.guess.values.get("dt");
    let mut shortenings = 0;
    loop {
        let mut found = search::search(
            &space,
            &mut |point, loss, stage| progress(Fitted::at(&space, point, loss, stage)),
            context,
        )
        .await?;
        progress(Fitted::at(&space, &found.best.point, found.best.loss, Stage::Intervals));
        let mut around = settle(&mut space, &mut found, context).await?;
        match step::check(&space, &found.best, &around)? {
            Verdict::Depends(_) if shortenings < MOST_SHORTENINGS && step::may_shorten(&space) => {
                space = space.moved_to(&found.best.point, step::SMALLER)?;
                log::debug!(
                    "the best values depend on the step, so the search starts again at dt = {}",
                    space.guess.values.get("dt")
                );
                shortenings += 1;
                continue;
            }
            Verdict::Depends(note) | Verdict::Unknown(note) => around.of_step.push(note),
            Verdict::Holds => {}
        }
        if shortenings > 0 {
            let (from, to) = (exact(own_step), exact(space.guess.values.get("dt")));
            around.of_step.insert(
                0,
                format!("The time step was too long for these values, so `dt` is now {to} in place of {from}."),
            );
        }
        return Ok((space, found, around));
    }
}

async fn solve(space: Space<'_>, progress: Progress<'_>, context: &impl Context) -> Result<Fitted> {
    /// How often a profile may lead to a better point.
    const MOST_RESTARTS: usize = 3;
    let (mut space, mut found, mut around) =
        search_at_a_fine_step(space, progress, context).await?;
    let mut restarts = 0;
    loop {
        log::debug!(
            "following the profiles from a loss of {:e}, after {} comparisons",
            found.best.loss,
            space.evaluations()
        );
        let profiles = around.profiles(&space, &found.best, context).await?;
        match around.better(&found.best, &profiles) {
            Some(better) if restarts < MOST_RESTARTS => {
                log::debug!(
                    "a profile has found a loss of {:e}, so the intervals start again",
                    better.loss
                );
                let refined =
                    search::polish(&space, better.point.clone(), &mut |point, loss, stage| {
                        progress(Fitted::at(&space, point, loss, stage))
                    })?;
                found.rivals.push(std::mem::replace(&mut found.best, refined.best));
                found.has_converged = refined.has_converged;
                let of_step = std::mem::take(&mut around.of_step);
                around = settle(&mut space, &mut found, context).await?;
                around.of_step = of_step;
                restarts += 1;
            }
            better => {
                log::debug!("finished after {} comparisons", space.evaluations());
                found.has_converged &= better.is_none();
                if let Some(runs) =
                    space.problem.observed.trial_runs().filter(|_| space.problem.is_random)
                {
                    let afresh = monte_carlo::score_afresh(&space, &found.best.point, context)
                        .await?
                        .ok_or_else(fails_afresh)?;
                    let ratio = runs.noise_ratio(&space.guess);
                    // The usual number is allowed for by wider intervals, even beside a very long table.
                    if let Some(reason) =
                        space.guess.runs.and_then(|runs| monte_carlo::shortage(runs, ratio))
                    {
                        around.withhold_intervals(reason);
                    }
                    around.take_score(afresh, ratio);
                }
                return conclude(&space, &found, around, &profiles);
            }
        }
    }
}

fn conclude(
    space: &Space,
    found: &Found,
    mut around: Surroundings,
    profiles: &[[Side; 2]],
) -> Result<Fitted> {
    // Runs of a random model fail by chance too.
    if !space.problem.is_random
        && let Some(reason) = notes::of_an_edge(space, &found.best)?
    {
        around.withhold_intervals(reason);
    }
    let assessment = around.conclude(space, found, profiles);
    let best = Fitted::at(space, &found.best.point, assessment.record.loss, Stage::Intervals);
    Ok(Fitted { assessment: Some(assessment), ..best })
}

async fn solve_random_means(
    space: Space<'_>,
    means: &Means,
    progress: Progress<'_>,
    context: &impl Context,
) -> Result<Fitted> {
    let report: emulation::Report =
        &mut |space, point, loss, stage| progress(Fitted::at(space, point, loss, stage));
    let emulation::Emulated { space: smooth, found, mut around, profiles, noise_ratio } =
        emulation::fit(space, means, report, context).await?;
    let runs = smooth.guess.runs.unwrap_or(1);
    let space = smooth.with_runs(runs)?;
    let afresh = monte_carlo::score_afresh(&space, &found.best.point, context).await?;
    around.take_score(afresh.ok_or_else(fails_afresh)?, noise_ratio);

    if let Some(reason) = monte_carlo::shortage(runs, noise_ratio) {
        around.withhold_intervals(reason);
    } else if !around.agrees_with_runs(&found.best) {
        around.withhold_intervals("Fresh runs at the best values disagree with the smooth surface on which those were found, so the values are rough and there are no intervals. Narrow the bounds, and fit again.".to_owned());
    } else if let Verdict::Depends(note) | Verdict::Unknown(note) =
        step::check(&space, &found.best, &around)?
    {
        around.of_step.push(note);
    }
    conclude(&space, &found, around, &profiles)
}

/// A cancelled fit returns the best so far, if there is one. A fit gives the same result on any
/// number of threads.
impl Experiment for &Problem {
    type Findings = Fitted;

    async fn run(self, context: &impl Context, mut observe: impl FnMut(&Fitted)) -> Result<Fitted> {
        let guess = Guess::of(&self.design.setup, &self.design.data);
        let space = Space::new(self, guess, context.cancel())?;
        let mut latest = None;
        let progress: Progress = &mut |fitted| observe(latest.insert(fitted));
        let outcome = match &self.observed {
            Observed::Means(means) if self.is_random => {
                solve_random_means(space, means, progress, context).await
            }
            _ => solve(space, progress, context).await,
        };
        match outcome {
            Err(Error::Cancelled) => latest.ok_or(Error::Cancelled),
            outcome => outcome,
        }
    }
}
