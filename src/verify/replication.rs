//! Runs the papers' claims and gives each a verdict.

use crate::document::library;
use crate::ensemble::replicates::{self, replicate};
use crate::error::{Result, contain_panic};
use crate::figure::{Colour, Layer, Mark, Plot, Point};
use crate::host::threads::{Cancel, all_cores, in_order};
use crate::sim::claim::{Claim, Laboratory, Sample};
use crate::sim::values::Setting;
use crate::sim::{Model, Run, Setup};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Reproduced,
    Calibrated,
    NotReproduced,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Reproduced, Self::Calibrated, Self::NotReproduced];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Calibrated => "calibrated",
            Self::NotReproduced => "not-reproduced",
        }
    }
}

#[derive(Clone)]
pub struct Finding {
    pub model: &'static Arc<dyn Model>,
    pub claim: Claim,
    pub measured: String,
    pub verdict: Verdict,
}

/// A setup, its number of runs, and whether their series are kept.
type Request = (Setup, u64, bool);

/// Runs recipes on every core, and keeps what it has run for the next claim that asks.
pub struct Bench<'a> {
    cancel: &'a Cancel,
    /// Settings forced on every recipe, with which a test breaks a model on purpose.
    pub tampering: &'a str,
    samples: Mutex<Vec<(Request, Arc<Sample>)>>,
}

impl<'a> Bench<'a> {
    pub fn new(cancel: &'a Cancel) -> Self {
        Self { cancel, tampering: "", samples: Mutex::default() }
    }

    fn sample(&self, recipe: &str, runs: u64, recorded: bool) -> Result<Arc<Sample>> {
        let setup = self.setup(recipe)?;
        let request = (setup.clone(), runs, recorded);
        let samples = || self.samples.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = samples().iter().find(|(earlier, _)| *earlier == request) {
            return Ok(Arc::clone(known));
        }
        let mut sample = Sample {
            result_names: setup.model.info().results.to_vec(),
            series_names: setup.model.series(&setup.values),
            results: Vec::new(),
            histories: Vec::new(),
        };
        if recorded {
            let record = |index: u64| {
                let mut run = Run::start(&replicate(&setup, index))?;
                Ok((run.history(self.cancel)?, run.results()?))
            };
            in_order(all_cores(), 0..runs, record, |(history, results)| {
                sample.histories.push(history);
                sample.results.push(results);
                Ok(())
            })?;
        } else {
            sample.results = replicates::results(&setup, runs, all_cores(), self.cancel)?;
        }
        let sample = Arc::new(sample);
        samples().push((request, Arc::clone(&sample)));
        Ok(sample)
    }

    /// Tests each of a model's claims in turn.
    pub fn findings(&self, model: &'static Arc<dyn Model>) -> impl Iterator<Item = Result<Finding>> {
        let id = model.info().id;
        crate::models::claims(id).iter().map(move |&claim| {
            let measurement = contain_panic(|| (claim.measure)(self, claim.preset))
                .map_err(|error| error.at(format!("{id}: {}", claim.id)))?;
            let verdict = match (measurement.holds, claim.fitted) {
                (true, false) => Verdict::Reproduced,
                (true, true) => Verdict::Calibrated,
                (false, _) => Verdict::NotReproduced,
            };
            Ok(Finding { model, claim, measured: measurement.text, verdict })
        })
    }
}

impl Laboratory for Bench<'_> {
    fn setup(&self, recipe: &str) -> Result<Setup> {
        let mut words = recipe.split_whitespace().chain(self.tampering.split_whitespace());
        let mut setup = library::built_in(words.next().unwrap_or_default())?.setup;
        let settings: Vec<Setting> = words.map(|word| setup.values.parse_setting(word)).collect::<Result<_>>()?;
        setup.values.set_all(&settings).map(|()| setup)
    }

    fn results(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>> {
        self.sample(recipe, runs, false)
    }

    fn recorded(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>> {
        self.sample(recipe, runs, true)
    }

    fn cancel(&self) -> &Cancel {
        self.cancel
    }
}

/// The paper's values that belong on a plot, if it has any.
pub fn paper_marks(claim: &Claim, plot: &Plot) -> Option<Layer> {
    let points: Vec<Point> = claim.marks.iter().filter(|(id, _)| *id == plot.id).map(|(_, point)| *point).collect();
    match points[..] {
        [] => None,
        [[x, level]] if x.is_nan() => Some(Layer::level("the paper", level).coloured(Colour::INK)),
        _ => Some(Layer::new("the paper", Colour::INK, Mark::Rings(points)).width(2.8)),
    }
}
