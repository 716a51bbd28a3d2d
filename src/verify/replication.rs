//! Runs the papers' claims and gives each a verdict.

use crate::diagnostic::Sink;
use crate::document::library;
use crate::ensemble::replicates::{self, replicate};
use crate::error::{Result, contain_panic};
use crate::figure::Colour;
use crate::host::threads::{Cancel, all_cores, in_order};
use crate::sim::claim::{Claim, Control, Laboratory, Measurement, Probe, Sample};
use crate::sim::values::Setting;
use crate::sim::{Model, Quantity, Run, Setup};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Reproduced,
    Calibrated,
    NotReproduced,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Reproduced, Self::Calibrated, Self::NotReproduced];

    pub fn of(claim: &Claim, holds: bool) -> Self {
        match (holds, claim.fitted) {
            (true, false) => Self::Reproduced,
            (true, true) => Self::Calibrated,
            (false, _) => Self::NotReproduced,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Calibrated => "calibrated",
            Self::NotReproduced => "not-reproduced",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Judgement {
    pub measured: String,
    pub verdict: Verdict,
    /// What the claim's control gave, if it has one.
    pub control: Option<Measurement>,
    /// Whether it holds under the constants that its paper's other claims use.
    pub holds_together: bool,
}

#[derive(Clone)]
pub struct Finding {
    pub model: &'static Arc<dyn Model>,
    pub claim: Claim,
    pub judgement: Judgement,
}

/// What is kept of each run.
#[derive(Clone, Copy, PartialEq)]
enum Kept {
    Results,
    Series,
    /// By the probe's keys.
    Probed(&'static [&'static str]),
}

/// A setup, its number of runs and what was kept of them.
type Known = Vec<((Setup, u64, Kept), Arc<Sample>)>;

/// Runs recipes on every core, and keeps what it has run for the next claim that asks.
#[derive(Clone)]
pub struct Bench<'a> {
    cancel: &'a Cancel,
    /// `KEY=VALUE`s that are forced on every recipe: the user's, and then a control's.
    settings: &'a [String],
    control: &'static str,
    /// In place of each preset's own.
    seed: Option<u64>,
    samples: Arc<Mutex<Known>>,
}

impl<'a> Bench<'a> {
    pub fn new(cancel: &'a Cancel) -> Self {
        Self::with(&[], cancel)
    }

    pub fn with(settings: &'a [String], cancel: &'a Cancel) -> Self {
        Self { cancel, settings, control: "", seed: None, samples: Arc::default() }
    }

    pub fn seeded(self, seed: Option<u64>) -> Self {
        Self { seed, ..self }
    }

    fn sample(
        &self,
        recipe: &str,
        runs: u64,
        kept: Kept,
        fill: impl FnOnce(&Setup, &mut Sample) -> Result<()>,
    ) -> Result<Arc<Sample>> {
        let setup = self.setup(recipe)?;
        let request = (setup.clone(), runs, kept);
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
        fill(&setup, &mut sample)?;
        let sample = Arc::new(sample);
        samples().push((request, Arc::clone(&sample)));
        Ok(sample)
    }

    pub fn measure(&self, claim: &Claim, preset: &str) -> Result<Measurement> {
        self.cancel.check()?;
        contain_panic(|| (claim.measure)(self, preset)).map_err(|error| error.at(claim.id))
    }

    fn judge(&self, claim: &Claim) -> Result<Judgement> {
        let Measurement { text, holds } = self.measure(claim, claim.preset)?;
        let controlled = |control: Control| {
            Self { control: control.settings, ..self.clone() }.measure(claim, claim.preset)
        };
        Ok(Judgement {
            measured: text,
            verdict: Verdict::of(claim, holds),
            control: claim.control.map(controlled).transpose()?,
            holds_together: claim
                .common_preset
                .map_or(Ok(holds), |preset| self.measure(claim, preset).map(|own| own.holds))?,
        })
    }

    pub fn finding(&self, model: &'static Arc<dyn Model>, claim: &Claim) -> Result<Finding> {
        let judgement = self.judge(claim).map_err(|error| error.at(model.info().id))?;
        Ok(Finding { model, claim: *claim, judgement })
    }

    /// Tests each of a model's claims in turn.
    pub fn findings(
        &self,
        model: &'static Arc<dyn Model>,
    ) -> impl Iterator<Item = Result<Finding>> {
        crate::models::claims(model.info().id).iter().map(move |claim| self.finding(model, claim))
    }
}

impl Laboratory for Bench<'_> {
    fn setup(&self, recipe: &str) -> Result<Setup> {
        let forced =
            self.settings.iter().map(String::as_str).chain(self.control.split_whitespace());
        let mut words = recipe.split_whitespace().chain(forced);
        let mut setup = library::built_in(words.next().unwrap_or_default())?.setup;
        setup.seed = self.seed.unwrap_or(setup.seed);
        let settings: Vec<Setting> =
            words.map(|word| setup.values.parse_setting(word)).collect::<Result<_>>()?;
        setup.values.set_all(&settings).map(|()| setup)
    }

    fn intact(&self, recipe: &str) -> Result<Setup> {
        Self { control: "", ..self.clone() }.setup(recipe)
    }

    fn results(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>> {
        self.sample(recipe, runs, Kept::Results, |setup, sample| {
            sample.results =
                replicates::results(setup, runs, all_cores(), self.cancel, &Sink::default())?;
            Ok(())
        })
    }

    fn recorded(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>> {
        self.sample(recipe, runs, Kept::Series, |setup, sample| {
            let record = |index: u64| {
                let mut run = Run::start(&replicate(setup, index))?;
                Ok((run.history(self.cancel)?, run.results()?))
            };
            in_order(all_cores(), 0..runs, record, |(history, results)| {
                sample.histories.push(history);
                sample.results.push(results);
                Ok(())
            })
        })
    }

    fn probed(&self, recipe: &str, runs: u64, probe: Probe) -> Result<Arc<Sample>> {
        self.sample(recipe, runs, Kept::Probed(probe.keys), |setup, sample| {
            sample.result_names =
                probe.keys.iter().map(|&key| Quantity::new(key, key, Colour::INK)).collect();
            in_order(
                all_cores(),
                0..runs,
                |index| (probe.measure)(&replicate(setup, index), self.cancel),
                |numbers| {
                    sample.results.push(numbers.into_iter().map(Some).collect());
                    Ok(())
                },
            )
        })
    }

    fn cancel(&self) -> &Cancel {
        self.cancel
    }
}
