//! What a fit to tracks found, as a preset and a figure keep it.

use crate::tables::Estimate;
use crate::text::{brief, some_of};
use serde::{Deserialize, Serialize};

/// One measure of the data, beside the experiments at the best values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub key: String,
    pub label: String,
    pub observed: f64,
    /// Their 5%, 50% and 95% points.
    pub simulated: [f64; 3],
    /// In their standard deviations.
    pub miss: f64,
    pub is_wrong: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub estimates: Vec<Estimate>,
    pub checks: Vec<Check>,
    /// The squared Mahalanobis distance of the data, and the share of experiments that lie further.
    pub misfit: f64,
    pub p_value: f64,
    pub aic: f64,
    pub experiments: u64,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fits {
    pub model: Record,
    /// The same model with its interactions switched off.
    pub rival: Option<Record>,
    /// A hash of all that the fit rests on, with its values taken up.
    pub basis: String,
}

impl Record {
    pub fn values(&self) -> Vec<(String, f64)> {
        self.estimates.iter().map(|own| (own.name.clone(), own.value)).collect()
    }

    /// The worst first.
    pub fn wrong(&self) -> Vec<&Check> {
        let mut wrong = Vec::from_iter(self.checks.iter().filter(|check| check.is_wrong));
        wrong.sort_by(|a, b| b.miss.abs().total_cmp(&a.miss.abs()));
        wrong
    }

    pub fn is_adequate(&self) -> bool {
        self.wrong().is_empty() && self.p_value >= 0.01
    }

    /// `subject` begins the sentence.
    pub fn verdict(&self, subject: &str) -> String {
        let told = |check: &&Check| {
            format!(
                "{} ({} tracked, {} simulated)",
                check.label,
                brief(check.observed),
                brief(check.simulated[1])
            )
        };
        match &self.wrong()[..] {
            [] if self.is_adequate() => {
                format!("{subject} matches all {} of the fitted measures.", self.checks.len())
            }
            [] => format!(
                "{subject} matches each fitted measure alone, but not all of them together."
            ),
            wrong => format!(
                "{subject} still gets {} of {} wrong: {}.",
                wrong.len(),
                self.checks.len(),
                some_of(wrong.iter().map(told), 5)
            ),
        }
    }

    pub fn estimates_in_words(&self) -> String {
        let told = |own: &Estimate| {
            let interval =
                own.interval_in_words().map(|ends| format!(" ({ends})")).unwrap_or_default();
            format!("{} = {}{interval}", own.name, own.value_in_words())
        };
        Vec::from_iter(self.estimates.iter().map(told)).join(", ")
    }
}

impl Fits {
    /// How the model and its rival compare.
    pub fn contest(&self) -> Option<String> {
        // An AIC from a few hundred experiments is uncertain by a few units, and by more if it is large.
        const LEAST_DIFFERENCE: f64 = 4.0;
        const RELATIVE_NOISE: f64 = 0.2;
        let rival = self.rival.as_ref()?;
        let labels =
            |record: &Record| Vec::from_iter(record.checks.iter().map(|check| check.label.clone()));
        if labels(rival) != labels(&self.model) {
            return Some(
                "The two could not be fitted to the same measures, so their AICs do not compare."
                    .to_owned(),
            );
        }
        let difference = rival.aic - self.model.aic;
        let noise = LEAST_DIFFERENCE + RELATIVE_NOISE * self.model.misfit.max(rival.misfit);
        let outcome = match difference {
            _ if difference > noise => "so the model does better with its interactions",
            _ if difference < -noise => "so the model does better without its interactions",
            _ => "which is within the noise, so these measures show no need of interactions",
        };
        Some(format!(
            "AIC is {:.1} with interactions and {:.1} without, {outcome}.",
            self.model.aic, rival.aic
        ))
    }
}
