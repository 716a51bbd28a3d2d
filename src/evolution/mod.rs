//! Runs whatever genetic algorithm a model offers.

pub mod figure;

use crate::error::{Result, refuse};
use crate::experiment::settings::PictureInfo;
use crate::experiment::sharing::{PartsOf, Shared, evenly};
use crate::experiment::{Context, Experiment, Progress};
use crate::figure::Plot;
use crate::host::threads::{Cancel, Divisible};
use crate::models;
use crate::sim::evolver::{Evolver, Generation, Genes, Population};
use crate::sim::values::Setting;
use crate::sim::{Model, Parameter, Setup};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// An evolution's settings are parameters of its model, so it stores none of its own.
pub const PICTURE: PictureInfo =
    PictureInfo { may_be_unfinished: true, ..PictureInfo::named("evolution") };

pub fn evolvable() -> impl Iterator<Item = &'static Arc<dyn Model>> {
    models::all().filter(|model| model.capabilities().evolver.is_some())
}

pub struct Evolution {
    pub population: Box<dyn Population>,
    pub done: u64,
    /// The scores of the generation that was done last.
    pub latest: Option<Generation>,
    wanted: u64,
    setup: Setup,
}

/// The genomes of a generation that need a score.
#[derive(Serialize, Deserialize)]
pub struct Brood {
    setup: Setup,
    genomes: Vec<Genes>,
}

impl Divisible for Brood {
    type Done = Vec<f64>;

    fn work(&self, part: Range<u64>, cancel: &Cancel) -> Result<Vec<f64>> {
        let genomes = &self.genomes[part.start as usize..part.end as usize];
        (evolver_of(&self.setup)?.score)(&self.setup.values, genomes, cancel)
    }
}

impl Shared for Brood {
    const KIND: PartsOf = PartsOf::Generation;
}

impl Brood {
    async fn scores(&self, context: &impl Context) -> Result<Vec<f64>> {
        if context.workers() < 2 {
            return self.work(0..self.genomes.len() as u64, context.cancel());
        }
        let mut scores = Vec::new();
        let parts = evenly(self.genomes.len(), context.workers());
        context.share(self, parts, |some| scores.extend(some)).await?;
        Ok(scores)
    }
}

fn evolver_of(setup: &Setup) -> Result<&'static Evolver> {
    let Some(evolver) = setup.model.capabilities().evolver else {
        let able: Vec<String> = evolvable().map(|model| format!("`{}`", model.info().id)).collect();
        refuse!("only {} can be evolved, not `{}`", able.join(" and "), setup.model.info().id);
    };
    Ok(evolver)
}

/// It breeds in place, so one that is cancelled has a winner too.
impl Experiment for &mut Evolution {
    type Findings = Self;

    async fn run(self, context: &impl Context, mut observe: impl FnMut(&Self)) -> Result<Self> {
        while self.done < self.wanted {
            context.wait_while_paused().await?;
            let brood = Brood { setup: self.setup.clone(), genomes: self.population.unscored() };
            self.latest = Some(self.population.advance(brood.scores(context).await?));
            self.done += 1;
            context.progress(Progress { done: self.done, total: self.wanted, unit: "generations" });
            observe(&self);
        }
        Ok(self)
    }
}

/// The fittest of the generations that are done.
#[derive(Clone, Serialize, Deserialize)]
pub struct Winner {
    pub fitness: f64,
    pub done: u64,
    pub total: u64,
    /// What was evolved.
    pub setup: Setup,
    settings: Vec<(String, f64)>,
}

impl Evolution {
    pub fn new(setup: &Setup) -> Result<Self> {
        let evolver = evolver_of(setup)?;
        setup.check()?;
        let population = (evolver.start)(&setup.values, setup.seed)?;
        let wanted = population.generations() as u64;
        Ok(Self { population, done: 0, latest: None, wanted, setup: setup.clone() })
    }

    /// With only this many generations wanted, if that is given.
    pub fn limited_to(self, generations: Option<u64>) -> Self {
        Self { wanted: self.wanted.min(generations.unwrap_or(u64::MAX).max(1)), ..self }
    }

    pub fn total(&self) -> u64 {
        self.population.generations() as u64
    }

    pub fn plots(&self, is_final: bool) -> Vec<Plot> {
        self.population.plots(is_final)
    }

    pub fn winner(&self) -> Option<Winner> {
        let (settings, fitness) = self.population.winner();
        let settings = settings
            .into_iter()
            .map(|(parameter, value)| (parameter.key.to_string(), value))
            .collect();
        (self.done > 0).then(|| Winner {
            fitness,
            done: self.done,
            total: self.total(),
            setup: self.setup.clone(),
            settings,
        })
    }
}

impl Winner {
    pub fn evolver(&self) -> &'static Evolver {
        self.setup.model.capabilities().evolver.expect("only a model with an evolver has a winner")
    }

    pub fn within(&self, mut setup: Setup) -> Result<Setup> {
        for (key, value) in &self.settings {
            setup.values.set(key, *value)?;
        }
        Ok(setup)
    }

    pub fn title(&self) -> String {
        format!("Evolved {}", self.evolver().subject)
    }

    pub fn description(&self) -> String {
        let Evolver { subject, greatest_fitness, .. } = self.evolver();
        format!(
            "The best {subject} of {} generations, with fitness {:.3} of {greatest_fitness}.",
            self.done, self.fitness
        )
    }

    /// A setup of the model `id`, with every constant that it shares with the evolved one.
    pub fn setup_for(&self, id: &str) -> Result<Setup> {
        let mut setup = Setup { seed: self.setup.seed, ..Setup::new(models::find(id)?) };
        let is_shared = |(parameter, _): &(&Arc<Parameter>, f64)| {
            setup.values.find(&parameter.key).is_some() && parameter.key != "duration"
        };
        let shared: Vec<Setting> = self
            .setup
            .values
            .changed()
            .filter(is_shared)
            .map(|(parameter, value)| (parameter.clone(), value))
            .collect();
        setup.values.set_all(&shared)?;
        Ok(setup)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::Foreground;
    use crate::experiment::testing::Workers;
    use crate::models::testing::setup;

    #[test]
    fn a_browsers_workers_breed_the_same_winner() {
        let setup = setup("moth-network/default population=40 generations=4");
        let [mut here, mut apart] = [(); 2].map(|()| Evolution::new(&setup).unwrap());
        Foreground::quiet(&Cancel::default()).perform(&mut here).unwrap();
        let workers = Workers::default();
        workers.perform(&mut apart);
        assert!(!workers.kinds.borrow().is_empty());
        assert_eq!(here.latest, apart.latest);
        assert_eq!(here.population.winner(), apart.population.winner());
    }
}
