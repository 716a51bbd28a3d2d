//! What a finished fit found, as a preset and a figure keep it.

use crate::text::{brief, exact, round_to_digits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub name: String,
    pub value: f64,
    /// At 95%, within the bounds. `None` if the fit cannot give one, and then a note says why.
    pub interval: Option<[f64; 2]>,
    pub bounds: [f64; 2],
    /// Values, each with the least misfit that the others can reach there. Empty where the interval
    /// is from the curvature.
    pub profile: Vec<[f64; 2]>,
    /// The misfit at which the profile leaves the interval.
    pub threshold: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub estimates: Vec<Estimate>,
    /// For a random model, on seeds that the search did not use.
    pub loss: f64,
    pub aic: f64,
    /// Which rows were used.
    pub rows: String,
    pub notes: Vec<String>,
    /// For a random model, unless an older release made the fit.
    pub simulation: Option<Simulation>,
}

/// How far a random model's own noise reaches into its fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    /// At each point, in each condition. For trials whose number was not set, it is their mean.
    pub runs: u64,
    /// The Monte Carlo standard errors.
    pub loss_error: f64,
    pub aic_error: f64,
    /// The misfit on the first set of fresh seeds alone, by which a change of settings is noticed.
    pub check: f64,
}

impl Estimate {
    /// With enough digits to tell the ends of the interval apart.
    fn number_in_words(&self, number: f64) -> String {
        /// An interval that needs more digits than this is only rounding.
        const MOST_DIGITS: f64 = 8.0;
        let digits = self
            .interval
            .map(|[low, high]| (low.abs().max(high.abs()) / (high - low)).log10().ceil() + 1.0);
        match digits.filter(|digits| (5.0..=MOST_DIGITS).contains(digits)) {
            Some(digits) => exact(round_to_digits(number, digits as usize)),
            None => brief(number),
        }
    }

    pub fn value_in_words(&self) -> String {
        self.number_in_words(self.value)
    }

    /// Such as `0.4 to 0.7`.
    pub fn interval_in_words(&self) -> Option<String> {
        self.interval.map(|ends| ends.map(|end| self.number_in_words(end)).join(" to "))
    }
}

/// Each is part of a note that only says how the fit went about its work. A preset keeps a note as
/// its text alone, so these words are what tells such a note from a warning.
pub const OWN_LEVELS: &str = "Each series has its own noise level";
pub const BETWEEN_SUBJECTS: &str = "follow from the differences between the";
pub const MONTE_CARLO: &str = "Each ± is a Monte Carlo standard error";
pub const LAPSES: &str = "of the trials are put down to lapses";
pub const OVERDISPERSED: &str = "times as much as Poisson counts do";
pub const OVERDISPERSED_SHARES: &str = "times as much as they would among alike insects";

impl Record {
    /// The notes that are reasons to doubt the fit, and then the routine ones.
    pub fn warnings_and_routine_notes(&self) -> (Vec<&String>, Vec<&String>) {
        self.notes.iter().partition(|note| {
            ![
                OWN_LEVELS,
                MONTE_CARLO,
                BETWEEN_SUBJECTS,
                LAPSES,
                OVERDISPERSED,
                OVERDISPERSED_SHARES,
            ]
            .iter()
            .any(|words| note.contains(words))
        })
    }

    pub fn values(&self) -> Vec<(String, f64)> {
        self.estimates.iter().map(|each| (each.name.clone(), each.value)).collect()
    }

    pub fn score_in_words(&self) -> String {
        let (loss, aic) = (brief(self.loss), self.aic);
        match self.simulation {
            Some(Simulation { loss_error, aic_error, .. }) => format!(
                "misfit {loss} ± {}, AIC {aic:.1} ± {aic_error:.1}",
                brief(round_to_digits(loss_error, 2))
            ),
            None => format!("misfit {loss}, AIC {aic:.1}"),
        }
    }

    /// With tabs between the cells, as spreadsheets and word processors take a table.
    pub fn as_table(&self) -> String {
        let mut lines = vec!["parameter\tvalue\t95% low\t95% high".to_owned()];
        let cell = |number: f64| exact(round_to_digits(number, 9));
        for Estimate { name, value, interval, .. } in &self.estimates {
            let ends = interval.map(|ends| ends.map(cell)).unwrap_or_default();
            lines.push(format!("{name}\t{}\t{}", cell(*value), ends.join("\t")));
        }
        lines.push(format!("misfit\t{}", cell(self.loss)));
        lines.push(format!("AIC\t{:.2}", self.aic));
        if let Some(own) = self.simulation {
            lines.push(format!("Monte Carlo error of the misfit\t{}", brief(own.loss_error)));
            lines.push(format!("Monte Carlo error of AIC\t{:.2}", own.aic_error));
        }
        lines.extend(
            [&self.rows].into_iter().chain(&self.notes).map(|note| format!("note\t{note}")),
        );
        lines.join("\n") + "\n"
    }
}
