//! A sweep as presets and the command line describe it.

use super::sobol;
use crate::error::{Result, refuse};
use crate::experiment::settings::PictureInfo;
use crate::experiment::variation::Variation;
use crate::numerics::{spaced, statistics::sorted};
use crate::sim::parameter::{Group, Kind};
use crate::sim::quantity::Measure;
use crate::sim::{Pace, Parameter, Quantity, Setup};
use crate::stored::format::{FIFTH_FORMAT, FIRST_FORMAT, FOURTH_FORMAT};
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::{list, quoted};
use crate::text::{counted, exact, find_name, parse_number, parse_whole, round_to_digits};
use std::sync::Arc;

pub const PICTURE: PictureInfo =
    PictureInfo { uses_plan: true, may_be_unfinished: true, ..PictureInfo::named("sweep") };

pub const SENSITIVITY_PICTURE: PictureInfo =
    PictureInfo { name: "sensitivity", oldest_format: FIFTH_FORMAT, ..PICTURE };

/// Fewer groups of rows than this give no idea of an index's error.
const FEWEST_GROUPS: u64 = 8;
const SOBOL: &str = "sobol";
const MOST_TIMES: usize = 1000;
pub const MOST_ROWS: u64 = 1_000_000_000;

/// Which points a sweep visits.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Layout {
    /// Every combination of the levels. The first parameter changes slowest.
    #[default]
    Grid,
    /// Each row is a point of its own, as [`sobol`] lays them out.
    Sobol,
    /// The rows of a table, each with its own seed if the table gives seeds. No preset holds one.
    Table { seeds: Option<Arc<[u64]>> },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub vary: Vec<Variation>,
    pub layout: Layout,
    /// At each point; for Sobol's design, the most in all.
    pub runs: u64,
    /// Parameters that keep their values when a choice that they would follow is varied.
    pub hold: Vec<Arc<Parameter>>,
    /// What a plot of the sweep shows.
    pub show: Vec<Measure>,
    /// Takes the parameter's place on the x axis.
    pub against: Option<Measure>,
    /// The times at which every series is a result too, in order.
    pub at: Vec<f64>,
}

impl Plan {
    /// A sensitivity analysis of as many runs as usually suit the model.
    pub fn sensitivity(setup: &Setup, vary: Vec<Variation>) -> Self {
        let groups = if setup.model.info().pace == Pace::Long { 128 } else { 4096 };
        let runs = groups * sobol::rows_in_a_group(vary.len());
        Self { vary, runs, layout: Layout::Sobol, ..Self::default() }
    }

    /// Every number that belongs to the model itself, across its slider.
    pub fn every_range(setup: &Setup) -> Vec<Variation> {
        let parameters = setup.model.info().parameters.iter().filter(|parameter| {
            parameter.group != Group::Run
                && !matches!(parameter.kind, Kind::Choice(_))
                && parameter.slider[0] < parameter.slider[1]
        });
        parameters
            .take(sobol::MOST_PARAMETERS)
            .map(|own| Variation::across(own.clone(), 2))
            .collect()
    }

    /// Gives a sensitivity analysis other parameters, and the runs that keep its precision.
    #[cfg(feature = "gui")]
    pub fn vary_instead(&mut self, vary: Vec<Variation>) {
        let groups = self.runs / sobol::rows_in_a_group(self.vary.len());
        self.runs = groups * sobol::rows_in_a_group(vary.len());
        self.vary = vary;
    }

    /// The fewest runs that the plan may have.
    pub fn fewest_runs(&self) -> u64 {
        if self.is_sensitivity() {
            FEWEST_GROUPS * sobol::rows_in_a_group(self.vary.len())
        } else {
            1
        }
    }

    pub fn is_sensitivity(&self) -> bool {
        self.layout == Layout::Sobol
    }

    /// The command that runs it.
    pub fn verb(&self) -> &'static str {
        if self.is_sensitivity() { "sensitivity" } else { "sweep" }
    }

    fn check_sensitivity(&self) -> Result<()> {
        if !(1..=sobol::MOST_PARAMETERS).contains(&self.vary.len()) {
            refuse!(
                "a sensitivity analysis varies from 1 to {} parameters",
                sobol::MOST_PARAMETERS
            );
        }
        if let Some(fixed) = self.vary.iter().find(|variation| variation.count() < 2) {
            refuse!("`{}` needs a range, with two different ends", fixed.parameter.key);
        }
        let fewest = self.fewest_runs();
        if self.runs < fewest {
            let parameters = counted(self.vary.len() as u64, "parameter");
            refuse!(
                "a sensitivity analysis of {parameters} needs at least {fewest} runs in all, not {}",
                self.runs
            );
        }
        Ok(())
    }

    /// The model's own, and then each series at each of the chosen times, under a key such as
    /// `x@5`.
    pub fn results(&self, setup: &Setup) -> Vec<Quantity> {
        let mut results = setup.model.info().results.to_vec();
        let series = setup.model.series(&setup.values);
        for time in self.at.iter().map(|&time| exact(time)) {
            let timed = |own: &Quantity| Quantity {
                key: format!("{}@{time}", own.key),
                label: format!("{} at {time}", own.label),
                ..own.clone()
            };
            results.extend(series.iter().map(timed));
        }
        results
    }

    /// Finds what is shown among the results as they now are, and drops what is no longer one.
    pub fn keep_known_results(&mut self, setup: &Setup) {
        let results = self.results(setup);
        let known = |old: &Measure| Measure::find(&results, &old.key()).ok();
        self.show = self.show.iter().filter_map(known).collect();
        self.against = self.against.as_ref().and_then(known);
    }

    /// Shows these results, if any are named.
    pub fn showing(self, keys: &[String], setup: &Setup) -> Result<Self> {
        let results = &self.results(setup);
        let show: Vec<_> =
            keys.iter().map(|key| Measure::find(results, key)).collect::<Result<_>>()?;
        Ok(if show.is_empty() { self } else { Self { show, ..self } })
    }

    /// Reads a list of times, or `FROM:TO:COUNT`.
    pub fn set_times(&mut self, typed: &str) -> Result<()> {
        let times = |piece: &str| match piece.split(':').collect::<Vec<_>>()[..] {
            [from, to, count] => {
                let count = (parse_whole(count)? as usize).min(MOST_TIMES + 1);
                Ok(spaced(parse_number(from)?, parse_number(to)?, count)
                    .map(|time| round_to_digits(time, 12))
                    .collect())
            }
            _ => parse_number(piece).map(|time| vec![time]),
        };
        let pieces = typed.split([',', ' ']).filter(|piece| !piece.is_empty());
        self.at = sorted(pieces.map(times).collect::<Result<Vec<Vec<f64>>>>()?.concat());
        self.at.dedup();
        Ok(())
    }

    pub fn check(&self) -> Result<()> {
        if self.at.len() > MOST_TIMES || !self.at.is_sorted_by(|a, b| a < b) {
            refuse!("a sweep may have up to {MOST_TIMES} times, in order");
        }
        for (index, variation) in self.vary.iter().enumerate() {
            if self.vary[..index]
                .iter()
                .any(|earlier| earlier.parameter.key == variation.parameter.key)
            {
                refuse!("`{}` is varied twice", variation.parameter.key);
            }
        }
        if self.is_sensitivity() {
            self.check_sensitivity()?;
        }
        let rows = match self.layout {
            Layout::Grid => {
                self.vary.iter().fold(self.runs as f64, |rows, own| rows * own.count() as f64)
            }
            _ => self.points() as f64 * self.runs_at_a_point() as f64,
        };
        if !(1.0..=MOST_ROWS as f64).contains(&rows) {
            refuse!(
                "a sweep must have from 1 to {MOST_ROWS} rows (points times runs), not {}",
                exact(rows)
            );
        }
        Ok(())
    }

    /// The keys of what lies along the axes of its plots.
    pub fn axes(&self) -> Vec<String> {
        let varied = self.vary.iter().map(|variation| variation.parameter.key.to_string());
        varied.chain(self.against.iter().map(Measure::key)).collect()
    }

    pub fn points(&self) -> u64 {
        match self.layout {
            Layout::Grid => self.vary.iter().map(Variation::count).product(),
            Layout::Sobol => self.runs - self.runs % sobol::rows_in_a_group(self.vary.len()),
            Layout::Table { .. } => self.vary.first().map_or(0, Variation::count),
        }
    }

    pub fn runs_at_a_point(&self) -> u64 {
        if self.is_sensitivity() { 1 } else { self.runs }
    }

    pub fn rows(&self) -> u64 {
        self.points() * self.runs_at_a_point()
    }

    /// The value of each varied parameter at a point. Only Sobol's design follows the seed.
    pub fn values_at(&self, mut point: u64, seed: u64) -> Vec<f64> {
        let mut values = vec![0.0; self.vary.len()];
        for (index, variation) in self.vary.iter().enumerate().rev() {
            values[index] = match self.layout {
                Layout::Grid => {
                    let level = point % variation.count();
                    point /= variation.count();
                    variation.value(level)
                }
                Layout::Sobol => variation
                    .at_fraction(sobol::Row::new(point, self.vary.len()).fraction(index, seed)),
                Layout::Table { .. } => variation.value(point),
            };
        }
        values
    }

    /// The replicate that a row runs.
    pub fn replicate(&self, row: u64) -> u64 {
        if self.is_sensitivity() {
            sobol::Row::new(row, self.vary.len()).replicate()
        } else {
            row % self.runs
        }
    }
}

/// As a preset's `sweep` field.
impl Plan {
    pub fn read(node: Node, setup: &Setup) -> Result<Self> {
        let [vary, runs, hold, show, against, at, layout] =
            node.fields(["vary", "runs", "hold", "show", "against", "at", "layout"])?;
        let at: Vec<f64> =
            items(at)?.iter().map(|time| time.scalar(parse_number)).collect::<Result<_>>()?;
        let results = Self { at: at.clone(), ..Self::default() }.results(setup);

        let variation =
            |node: Node| node.scalar(|text| Variation::parse_stored(&setup.values, text));
        let parameter = |node: Node| node.scalar(|key| setup.values.parameter(key));
        let measure = |node: Node| node.scalar(|key| Measure::find(&results, key));
        let plan = Self {
            vary: items(vary)?.into_iter().map(variation).collect::<Result<_>>()?,
            layout: layout.map_or(Ok(Layout::Grid), |node| {
                node.scalar(|name| find_name("layout", name, [SOBOL]).map(|_| Layout::Sobol))
            })?,
            runs: runs.map_or(Ok(1), |runs| runs.whole("runs"))?,
            hold: items(hold)?.into_iter().map(parameter).collect::<Result<_>>()?,
            show: items(show)?.into_iter().map(measure).collect::<Result<_>>()?,
            against: against.map(measure).transpose()?,
            at,
        };
        node.locate(plan.check()).map(|()| plan)
    }

    pub fn to_ron(&self) -> String {
        let Self { vary, runs, hold, show, against, at, .. } = self;
        let mut line =
            format!("sweep: (vary: {}, runs: {runs}", list(vary.iter().map(ToString::to_string)));
        if self.is_sensitivity() {
            line += &format!(", layout: {}", quoted(SOBOL));
        }
        if !at.is_empty() {
            let times = Vec::from_iter(at.iter().map(|&time| exact(time)));
            line += &format!(", at: [{}]", times.join(", "));
        }
        if !hold.is_empty() {
            line += &format!(", hold: {}", list(hold.iter().map(|parameter| &parameter.key)));
        }
        line += &format!(", show: {}", list(show.iter().map(|measure| measure.key())));
        if let Some(measure) = against {
            line += &format!(", against: {}", quoted(&measure.key()));
        }
        line + "),"
    }

    pub fn oldest_format(&self) -> u64 {
        if self.is_sensitivity() {
            return FIFTH_FORMAT;
        }
        let of_times = if self.at.is_empty() { FIRST_FORMAT } else { FOURTH_FORMAT };
        self.vary.iter().map(|variation| variation.parameter.format).fold(of_times, u64::max)
    }
}
