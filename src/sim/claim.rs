//! A statement about a model, as a check that can be run.

use super::{History, Quantity, Results, Setup};
use crate::error::Result;
use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::numerics::statistics::{Estimate, Moments};
use std::sync::Arc;

/// Whose claim it is. Only a paper's own results count for or against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Paper,
    Control,
    Extension,
    Observation,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Control => "control",
            Self::Extension => "extension",
            Self::Observation => "observation",
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Paper => "The paper",
            Self::Control => "Our control",
            Self::Extension => "Our extension",
            Self::Observation => "Our observation",
        }
    }
}

/// The same check with its mechanism taken away, which must fail.
#[derive(Clone, Copy)]
pub struct Control {
    /// What is taken away, to follow "without".
    pub mechanism: &'static str,
    /// The `KEY=VALUE`s that do so, separated by spaces. They are forced on every run of the check.
    pub settings: &'static str,
}

pub const fn without(mechanism: &'static str, settings: &'static str) -> Option<Control> {
    Some(Control { mechanism, settings })
}

#[derive(Clone, Copy)]
pub struct Claim {
    pub id: &'static str,
    pub kind: Kind,
    /// What is tested, in our words. A paper's result ends with its section or figure, in brackets.
    pub statement: &'static str,
    /// The built-in preset that tests it.
    pub preset: &'static str,
    /// The preset of the paper's other claims, where `preset` has constants that were chosen for
    /// this one alone.
    pub common_preset: Option<&'static str>,
    pub criterion: &'static str,
    /// Every claim that is counted has one.
    pub control: Option<Control>,
    /// Whether it rests on constants or readings that we fitted.
    pub fitted: bool,
    /// Why it fails and what was searched, or what qualifies its success.
    pub remark: &'static str,
    /// The arguments of the command that repeats what the remark says was tried.
    pub search: &'static str,
    /// The paper's values, by plot. A point with no x (NaN) is a level.
    pub marks: &'static [(&'static str, Point)],
    /// The first preset format that knows its id, where that is later than 4.
    pub format: u64,
    /// Is given the laboratory and `preset`.
    pub measure: fn(&dyn Laboratory, &str) -> Result<Measurement>,
}

impl Claim {
    /// The base for struct update syntax: a paper's result, with nothing fitted, no remark and no
    /// marks.
    pub const PLAIN: Self = Self {
        id: "",
        kind: Kind::Paper,
        statement: "",
        preset: "",
        common_preset: None,
        criterion: "",
        control: None,
        search: "",
        fitted: false,
        remark: "",
        marks: &[],
        format: 1,
        measure: |_, _| Err(crate::error::Error::failed("the claim has no measurement")),
    };

    /// The statement, marked as ours if it is.
    pub fn attributed(&self) -> String {
        match self.kind {
            Kind::Paper => self.statement.to_owned(),
            ours => format!("{}: {}", ours.in_words(), self.statement),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Measurement {
    /// The measured value with its uncertainty.
    pub text: String,
    pub holds: bool,
}

pub fn measured(holds: bool, text: String) -> Result<Measurement> {
    Ok(Measurement { text, holds })
}

impl Measurement {
    /// With what else there is to say.
    pub fn adding(self, more: impl std::fmt::Display) -> Result<Self> {
        measured(self.holds, format!("{}; {more}", self.text))
    }
}

pub fn how_often(runs: &[bool]) -> String {
    let count = runs.iter().filter(|&&does| does).count();
    if runs.len() <= 100 {
        format!("{count} of {} runs", runs.len())
    } else {
        format!("{:.1}% of {} runs", 100.0 * count as f64 / runs.len() as f64, runs.len())
    }
}

/// The rule wherever a paper shows one run: what that run does, at least a third of ours must do.
pub fn ordinary(runs: &[bool]) -> Measurement {
    let count = runs.iter().filter(|&&does| does).count();
    Measurement { holds: 3 * count >= runs.len(), text: format!("in {}", how_often(runs)) }
}

/// Where the paper also names a cause, more of our runs must do it than of the same seeds
/// `otherwise`, by more than chance.
pub fn ordinary_and_caused(runs: &[bool], otherwise: &str, uncaused: &[bool]) -> Measurement {
    let gain = mean_of(
        runs.iter().zip(uncaused).map(|(&with, &without)| f64::from(with) - f64::from(without)),
    );
    let Measurement { holds, text } = ordinary(runs);
    Measurement {
        holds: holds && gain.low > 0.0,
        text: format!("{text}, against {} {otherwise}", how_often(uncaused)),
    }
}

/// Whether each run's `later` is above its `earlier`.
pub fn rises(earlier: &[f64], later: &[f64]) -> Vec<bool> {
    earlier.iter().zip(later).map(|(earlier, later)| later > earlier).collect()
}

/// Numbers that one run has, but that are neither results nor series.
#[derive(Clone, Copy)]
pub struct Probe {
    pub keys: &'static [&'static str],
    pub measure: fn(&Setup, &Cancel) -> Result<Vec<f64>>,
}

/// Runs presets for claims. A `recipe` is a preset's name, then any `KEY=VALUE`s, separated by
/// spaces.
pub trait Laboratory: Sync {
    fn setup(&self, recipe: &str) -> Result<Setup>;
    /// The setup with nothing taken away by a control, for what the runs are compared with.
    fn intact(&self, recipe: &str) -> Result<Setup>;
    /// The results of `runs` replicates.
    fn results(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>>;
    /// The results and the series of `runs` replicates.
    fn recorded(&self, recipe: &str, runs: u64) -> Result<Arc<Sample>>;
    /// What a probe finds in `runs` replicates, as their results.
    fn probed(&self, recipe: &str, runs: u64, probe: Probe) -> Result<Arc<Sample>>;
    fn cancel(&self) -> &Cancel;
}

pub struct Sample {
    pub result_names: Vec<Quantity>,
    pub series_names: Vec<Quantity>,
    pub results: Vec<Results>,
    pub histories: Vec<History>,
}

fn position(quantities: &[Quantity], key: &str) -> usize {
    quantities
        .iter()
        .position(|quantity| quantity.key == key)
        .unwrap_or_else(|| panic!("no quantity `{key}`"))
}

impl Sample {
    /// A result in each run; NaN, which fails every comparison, where it did not occur.
    pub fn each(&self, key: &str) -> Vec<f64> {
        let index = position(&self.result_names, key);
        self.results.iter().map(|results| results[index].unwrap_or(f64::NAN)).collect()
    }

    /// A result of the first run, for a deterministic model.
    pub fn only(&self, key: &str) -> f64 {
        self.each(key)[0]
    }

    pub fn mean(&self, key: &str) -> Estimate {
        mean_of(self.each(key))
    }

    pub fn probability(&self, key: &str, outcome: f64) -> Estimate {
        self.each(key)
            .into_iter()
            .map(|value| f64::from(value == outcome))
            .collect::<Moments>()
            .proportion()
    }

    /// A series of one run between two times, inclusive.
    pub fn stretch(&self, run: usize, key: &str, [from, to]: [f64; 2]) -> &[f64] {
        let history = &self.histories[run];
        let series = position(&self.series_names, key);
        let times = history.times();
        &history.column(series)
            [times.partition_point(|&t| t < from)..times.partition_point(|&t| t <= to)]
    }

    /// `statistic` of that stretch, in each run.
    pub fn over(&self, key: &str, span: [f64; 2], statistic: fn(&[f64]) -> f64) -> Vec<f64> {
        (0..self.histories.len()).map(|run| statistic(self.stretch(run, key, span))).collect()
    }

    /// A series at one recorded time, in each run.
    pub fn at(&self, key: &str, time: f64) -> Vec<f64> {
        self.over(key, [time, time], average)
    }
}

pub fn average(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn mean_of(values: impl IntoIterator<Item = f64>) -> Estimate {
    values.into_iter().collect::<Moments>().estimate()
}

/// The mean of the differences between paired runs.
pub fn mean_change(before: &[f64], after: &[f64]) -> Estimate {
    mean_of(before.iter().zip(after).map(|(before, after)| after - before))
}

/// The value and half its interval, rounded to two digits of the latter.
impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let reach = (self.high - self.value).max(self.value - self.low);
        if reach > 1e-9 && (self.value == self.low || self.value == self.high) {
            // A proportion of none or of all has an interval on one side only.
            write!(f, "{} (to {:.4})", self.value, self.low + self.high - self.value)
        } else if reach > 1e-9 && self.value.abs().max(reach) < 1e9 {
            let places = (1.0 - reach.log10().floor()).max(0.0) as usize;
            write!(f, "{:.places$} ± {reach:.places$}", self.value)
        } else if reach > 1e-9 * self.value.abs() {
            write!(f, "{} ± {reach:.1e}", crate::text::brief(self.value))
        } else {
            f.write_str(&crate::text::brief(self.value))
        }
    }
}
