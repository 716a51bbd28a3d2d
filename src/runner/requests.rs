//! What the window can ask of the engine.

use super::job::{Link, Request};
use super::plain::{Plain, Shared};
use super::task::Task;
use crate::document::Preset;
use crate::ensemble::summary::Summary;
use crate::ensemble::{Ensemble, Recipe};
use crate::error::Result;
use crate::evolution::{Evolution, Winner};
use crate::experiment::variation::{Levels, Variation};
use crate::export::drawing::Moment;
use crate::figure::Plot;
use crate::fit::binding::shown::Shown;
use crate::fit::observed::comparison::Sampling;
use crate::fit::plots::overlaid::Overlaid;
use crate::fit::plots::{self, landscape};
use crate::fit::{self, Fitted, Stage};
use crate::host::clock::Instant;
use crate::models;
use crate::run::step_check::StepCheck;
use crate::run::step_watch::{self, Alarm};
use crate::sim::{Focus, Results, Setup};
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use crate::sweep::tally::Tally;
use crate::tables::Free;
use crate::verify::replication::{Bench, Judgement};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

/// The patience of what follows the sliders.
pub const A_MOMENT: Duration = Duration::from_secs(1);

impl Shared for Recipe {
    const TASK: Task = Task::EnsemblePart;
}

impl Shared for Sweep {
    const TASK: Task = Task::SweepPart;
}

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
        let mut ensemble = Ensemble::of(&recipe);
        let consume = |part| {
            ensemble.add(part);
            link.offer(|| Summary::new(&ensemble));
        };
        link.share(&recipe, recipe.parts(), consume).await?;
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
        let moment = Moment::of(&self.0, [self.1; 2], Focus::default(), &link.cancel, |_| {})?;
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

async fn fill(
    tally: &mut Tally,
    rows: u64,
    link: &Link<impl Plain>,
    progress: impl Fn(&Tally),
) -> Result<()> {
    let sweep = tally.sweep.clone();
    let consume = |rows| {
        tally.add(&rows);
        progress(tally);
    };
    link.share(&sweep, sweep.parts(0..rows.min(sweep.plan.rows())), consume).await
}

/// Fills a tally with this many rows. Each reply says how long the work has taken.
#[derive(Serialize, Deserialize)]
pub struct RunSweep(pub Tally, pub u64);

impl Request for RunSweep {
    type Reply = (Tally, Duration);
    const TASK: Task = Task::RunSweep;

    async fn run(self, link: &Link<Self::Reply>) -> Result<Self::Reply> {
        let (Self(mut tally, rows), started) = (self, Instant::now());
        let outcome = fill(&mut tally, rows, link, |so_far| {
            link.offer(|| (so_far.clone(), started.elapsed()))
        })
        .await;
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
        runs: sweep.plan.runs.div_ceil(4),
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
            fill(&mut tally, u64::MAX, link, |_| {}).await.map(|()| tally)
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
        self.0.phase_analysis().diagrams(&link.cancel, |so_far| link.reply(so_far))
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
        Ok(Compared {
            rows_in_words: problem.rows_in_words(),
            reading: problem.reading(),
            shown: Shown::of(&problem.design),
            is_outdated: problem.design.data.record.is_some()
                && !overlaid
                    .as_ref()
                    .is_ok_and(|overlaid| plots::current_record(&problem, overlaid.loss).is_some()),
            warnings: problem.warnings,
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
    pub stage: Stage,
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
        let progress = |best: &Fitted, stage: Stage| FitProgress {
            best: best.clone(),
            stage,
            overlaid: best.onto(problem.design.guess()).and_then(draw).ok(),
        };
        let best = fit::fit(&problem, &link.cancel, &mut |best, stage| {
            link.offer(|| progress(best, stage))
        })?;
        Ok(FitProgress { best, stage: Stage::Intervals, overlaid: None })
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

#[derive(Serialize, Deserialize)]
pub struct Pause(pub bool);

impl Request<Pause> for Evolve {
    type Reply = (Option<Winner>, Vec<Plot>);
    const TASK: Task = Task::Evolve;

    async fn run(self, link: &Link<Self::Reply, Pause>) -> Result<Self::Reply> {
        let mut evolution = Evolution::new(&self.setup)?;
        let breed = async {
            while evolution.done < evolution.total().min(self.generations.unwrap_or(u64::MAX)) {
                let mut wait = Duration::ZERO;
                while let Some(Pause(is_paused)) = link.receive(wait).await? {
                    wait = if is_paused { Duration::MAX } else { Duration::ZERO };
                }
                evolution.advance(&link.cancel)?;
                link.offer(|| (evolution.winner(), evolution.plots(false)));
            }
            Ok(())
        };
        // One that is cancelled has a winner too.
        match breed.await {
            Ok(()) | Err(crate::error::Error::Cancelled) => {
                Ok((evolution.winner(), evolution.plots(true)))
            }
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
        let (bench, mut all) = (Bench::new(&link.cancel), Vec::new());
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
