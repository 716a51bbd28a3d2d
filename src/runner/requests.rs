//! What the window can ask of the engine.

use super::job::{Link, Pause, Request};
use super::task::Task;
use crate::document::Preset;
use crate::ensemble::Recipe;
use crate::ensemble::summary::Summary;
use crate::error::{Error, Result};
use crate::evolution::{Evolution, Winner};
use crate::experiment::Experiment;
use crate::experiment::variation::{Levels, Variation};
use crate::figure::Plot;
use crate::fit::Fitted;
use crate::fit::binding::shown::Shown;
use crate::fit::observed::comparison::Sampling;
use crate::fit::plots::overlaid::Overlaid;
use crate::fit::plots::{self, landscape};
use crate::fit::proposal::Proposal;
use crate::host::clock::Instant;
use crate::models;
use crate::run::moment::RunTo;
use crate::run::step_check::StepCheck;
use crate::run::step_watch::{self, Alarm};
use crate::sim::{Results, Setup};
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use crate::sweep::tally::Tally;
use crate::tables::{Free, Rival};
use crate::verify::replication::{Bench, Judgement};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

/// The patience of what follows the sliders.
pub const A_MOMENT: Duration = Duration::from_secs(1);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct RunEnsemble {
    pub setup: Setup,
    pub runs: u64,
}

impl Request for RunEnsemble {
    type Reply = Summary;
    const TASK: Task = Task::RunEnsemble;

    async fn run(self, link: &Link<Summary>) -> Result<Summary> {
        let recipe = Recipe::new(&self.setup, self.runs)?;
        let ensemble = recipe.run(link, |so_far| link.offer(|| Summary::new(so_far))).await?;
        Ok(Summary::new(&ensemble))
    }
}

/// The plots and the results of a run up to a time.
#[derive(Serialize, Deserialize)]
pub struct RunUntil(pub Setup, pub Option<f64>);

impl Request for RunUntil {
    type Reply = (Vec<Plot>, Option<Results>);
    const TASK: Task = Task::RunUntil;

    async fn run(self, link: &Link<Self::Reply>) -> Result<Self::Reply> {
        let moment = RunTo::until(&self.0, self.1).run(link, |_| {}).await?;
        Ok((moment.depiction.plots, moment.results))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct WatchStep(pub Setup);

impl Request for WatchStep {
    type Reply = Option<Alarm>;
    const TASK: Task = Task::WatchStep;

    async fn run(self, link: &Link<Option<Alarm>>) -> Result<Option<Alarm>> {
        step_watch::alarm(&self.0, &link.cancel)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct CheckStep(pub Setup);

impl Request for CheckStep {
    type Reply = StepCheck;
    const TASK: Task = Task::CheckStep;

    async fn run(self, link: &Link<StepCheck>) -> Result<StepCheck> {
        StepCheck::run(&self.0, &link.cancel)
    }
}

/// Fills a tally. Each reply says how long the work has taken.
#[derive(Serialize, Deserialize)]
pub struct RunSweep(pub Tally);

impl Request for RunSweep {
    type Reply = (Tally, Duration);
    const TASK: Task = Task::RunSweep;

    async fn run(self, link: &Link<Self::Reply>) -> Result<Self::Reply> {
        let Self(mut tally) = self;
        let started = Instant::now();
        let offer = |so_far: &&mut Tally| link.offer(|| (Tally::clone(so_far), started.elapsed()));
        let outcome = tally.run(link, offer).await.map(drop);
        if outcome.is_err() {
            link.reply((tally.clone(), started.elapsed()));
        }
        outcome.map(|()| (tally, started.elapsed()))
    }
}

/// A quick sweep: coarsely at once, and then in full.
#[derive(Clone, Serialize, Deserialize)]
pub struct LiveSweep(pub Sweep);

impl PartialEq for LiveSweep {
    fn eq(&self, other: &Self) -> bool {
        self.0.has_rows_of(&other.0)
    }
}

/// About a third of the values along each range, and a quarter of the runs.
fn coarse(sweep: &Sweep) -> Sweep {
    let thinned = |variation: &Variation| match variation.levels {
        Levels::Spaced { from, to, count, logarithmic } if count > 5 => Variation::new(
            variation.parameter.clone(),
            Levels::Spaced { from, to, count: count.div_ceil(3).max(5), logarithmic },
        ),
        _ => variation.clone(),
    };
    let plan = Plan {
        vary: sweep.plan.vary.iter().map(thinned).collect(),
        runs: sweep.plan.runs.div_ceil(4).max(sweep.plan.fewest_runs()),
        ..sweep.plan.clone()
    };
    Sweep { setup: sweep.setup.clone(), plan }
}

impl Request for LiveSweep {
    type Reply = Tally;
    const TASK: Task = Task::LiveSweep;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Tally>) -> Result<Tally> {
        let whole = async |sweep: &Sweep| {
            let mut tally = Tally::new(sweep)?;
            tally.run(link, |_| {}).await?;
            Result::Ok(tally)
        };
        link.reply(whole(&coarse(&self.0)).await?);
        whole(&self.0).await
    }
}

/// The phase plane that a preset's framing asks for.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DrawPlane(pub Preset);

impl Request for DrawPlane {
    type Reply = Plot;
    const TASK: Task = Task::DrawPlane;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Plot>) -> Result<Plot> {
        self.0.phase_analysis().plane(&link.cancel)
    }
}

/// The bifurcation diagram and whatever goes with it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DrawDiagrams(pub Preset);

impl Request for DrawDiagrams {
    type Reply = Vec<Plot>;
    const TASK: Task = Task::DrawDiagrams;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Vec<Plot>>) -> Result<Vec<Plot>> {
        self.0.phase_analysis().run(link, |so_far| link.reply(so_far.clone())).await
    }
}

/// Lays a preset's model over its data.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Compare(pub Arc<Preset>);

#[derive(Serialize, Deserialize)]
pub struct Compared {
    pub rows_in_words: String,
    pub reading: Vec<String>,
    pub warnings: Vec<String>,
    pub proposals: Vec<Proposal>,
    pub is_random: bool,
    /// The stored fit as a rival, if it is of the present settings.
    pub rival: Option<Rival>,
    /// With one for each group.
    pub free: Vec<Free>,
    pub shown: Shown,
    /// Whether there is a stored fit that is of other settings.
    pub is_outdated: bool,
    /// The model can fail at the present values though the table is sound.
    pub overlaid: std::result::Result<Overlaid, String>,
}

impl Request for Compare {
    type Reply = Compared;
    const TASK: Task = Task::Compare;
    const PATIENCE: Duration = A_MOMENT;

    async fn run(self, link: &Link<Compared>) -> Result<Compared> {
        let problem = self.0.problem()?;
        let overlaid =
            plots::overlay(&problem, &problem.design.guess(), Sampling::FRESH, &link.cancel)
                .map_err(|error| error.to_string());
        let rival = match &overlaid {
            Ok(overlaid) => self.0.as_rival(&problem, overlaid, &link.cancel)?,
            Err(_) => None,
        };
        Ok(Compared {
            is_outdated: problem.design.data.record.is_some() && rival.is_none(),
            rival,
            is_random: problem.is_random,
            rows_in_words: problem.rows_in_words(),
            reading: problem.reading(),
            shown: Shown::of(&problem.design),
            warnings: problem.warnings,
            proposals: problem.proposals,
            free: problem.design.free,
            overlaid,
        })
    }
}

#[derive(Serialize, Deserialize)]
pub struct Fit(pub Arc<Preset>);

#[derive(Serialize, Deserialize)]
pub struct FitProgress {
    pub best: Fitted,
    pub overlaid: Option<Overlaid>,
}

impl Request for Fit {
    type Reply = FitProgress;
    const TASK: Task = Task::Fit;

    async fn run(self, link: &Link<FitProgress>) -> Result<FitProgress> {
        let problem = self.0.problem()?;
        let draw = |guess| {
            plots::overlay(&problem, &guess, Sampling { seeds: 0, share: 0.25 }, &link.cancel)
        };
        let progress = |best: &Fitted| FitProgress {
            best: best.clone(),
            overlaid: best.onto(problem.design.guess()).and_then(draw).ok(),
        };
        let best = problem.run(link, |best| link.offer(|| progress(best))).await?;
        Ok(FitProgress { best, overlaid: None })
    }
}

/// The misfit over two free names.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct MapMisfit(pub Arc<Preset>, pub [String; 2]);

impl Request for MapMisfit {
    type Reply = Plot;
    const TASK: Task = Task::MapMisfit;

    async fn run(self, link: &Link<Plot>) -> Result<Plot> {
        landscape::plot(&self.0.problem()?, &self.1, &link.cancel)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Evolve {
    pub setup: Setup,
    /// `None` for all of them.
    pub generations: Option<u64>,
}

impl Request<Pause> for Evolve {
    type Reply = (Option<Winner>, Vec<Plot>);
    const TASK: Task = Task::Evolve;

    async fn run(self, link: &Link<Self::Reply, Pause>) -> Result<Self::Reply> {
        let mut evolution = Evolution::new(&self.setup)?.limited_to(self.generations);
        let offer = |so_far: &&mut Evolution| link.offer(|| (so_far.winner(), so_far.plots(false)));
        match evolution.run(link, offer).await {
            Ok(_) | Err(Error::Cancelled) => Ok((evolution.winner(), evolution.plots(true))),
            Err(failure) => Err(failure),
        }
    }
}

/// Tests the claims of these models, in this order.
#[derive(Serialize, Deserialize)]
pub struct Remeasure(pub Vec<String>);

#[derive(Clone, Serialize, Deserialize)]
pub struct Remeasured {
    pub model: String,
    pub claim: String,
    pub judgement: Judgement,
}

impl Request for Remeasure {
    type Reply = Vec<Remeasured>;
    const TASK: Task = Task::Remeasure;

    async fn run(self, link: &Link<Self::Reply>) -> Result<Self::Reply> {
        let bench = Bench::new(&link.cancel);
        let mut all = Vec::new();
        for model in self.0 {
            for finding in bench.findings(models::find(&model)?) {
                let finding = finding?;
                let claim = finding.claim.id.to_owned();
                all.push(Remeasured { model: model.clone(), claim, judgement: finding.judgement });
                link.reply(all.clone());
            }
        }
        Ok(all)
    }
}
