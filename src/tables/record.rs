//! What a finished fit found, as a preset and a figure keep it.

use crate::text::{brief, exact, round_to_digits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub name: String,
    pub value: f64,
    /// At 95%, within the bounds.
    pub interval: [f64; 2],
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
}

impl Estimate {
    /// The value and the ends, with enough digits to tell them apart.
    pub fn in_words(&self) -> [String; 3] {
        let [low, high] = self.interval;
        // An interval that needs more digits than this is only rounding.
        const MOST_DIGITS: f64 = 8.0;
        let digits = (low.abs().max(high.abs()) / (high - low)).log10().ceil() + 1.0;
        let text = |number: f64| {
            if (5.0..=MOST_DIGITS).contains(&digits) {
                exact(round_to_digits(number, digits as usize))
            } else {
                brief(number)
            }
        };
        [self.value, low, high].map(text)
    }
}

/// Each is part of a note that only says how the fit went about its work. A preset keeps a note as
/// its text alone, so these words are what tells such a note from a warning.
pub const OWN_LEVELS: &str = "Each series has its own noise level";
pub const BETWEEN_SUBJECTS: &str = "follow from the differences between the";
pub const LAPSES: &str = "of the trials are put down to lapses";
pub const OVERDISPERSED: &str = "times as much as Poisson counts do";
pub const OVERDISPERSED_SHARES: &str = "times as much as they would among alike insects";

impl Record {
    /// The notes that are reasons to doubt the fit, and then the routine ones.
    pub fn warnings_and_routine_notes(&self) -> (Vec<&String>, Vec<&String>) {
        self.notes.iter().partition(|note| {
            ![OWN_LEVELS, BETWEEN_SUBJECTS, LAPSES, OVERDISPERSED, OVERDISPERSED_SHARES]
                .iter()
                .any(|words| note.contains(words))
        })
    }

    pub fn values(&self) -> Vec<(String, f64)> {
        self.estimates.iter().map(|each| (each.name.clone(), each.value)).collect()
    }

    pub fn score_in_words(&self) -> String {
        format!("misfit {}, AIC {:.1}", brief(self.loss), self.aic)
    }

    /// With tabs between the cells, as spreadsheets and word processors take a table.
    pub fn as_table(&self) -> String {
        let mut lines = vec!["parameter\tvalue\t95% low\t95% high".to_owned()];
        for Estimate { name, value, interval: [low, high], .. } in &self.estimates {
            lines.push(format!(
                "{name}\t{}",
                [value, low, high].map(|number| exact(round_to_digits(*number, 9))).join("\t")
            ));
        }
        lines.push(format!("misfit\t{}", exact(round_to_digits(self.loss, 9))));
        lines.push(format!("AIC\t{:.2}", self.aic));
        lines.extend(
            [&self.rows].into_iter().chain(&self.notes).map(|note| format!("note\t{note}")),
        );
        lines.join("\n") + "\n"
    }
}
