//! Which parameters matter to each result: their indices, and the mean effect of each.

use super::Sweep;
use super::indices::{Indices, Order};
use super::sobol::{self, Row};
use crate::numerics::statistics::{Estimate, Moments};
use crate::sim::Results;
use crate::sim::quantity::Measure;
use crate::text::{exact, round_to_digits};
use serde::{Deserialize, Serialize};

/// Each parameter's range is cut into this many stretches for its curve.
pub const BINS: usize = 12;
/// More runs are needed while an interval reaches further than this from its index.
const GOOD_ENOUGH: f64 = 0.05;

#[derive(Clone, Serialize, Deserialize)]
pub struct OfResult {
    pub measure: Measure,
    indices: Indices,
    /// By parameter, then by stretch.
    pub effects: Vec<[Moments; BINS]>,
    /// How many runs ended well and had no such result.
    lacking: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sensitivity {
    results: Vec<OfResult>,
    /// The rows so far of the present group. One that failed has no results.
    group: Vec<Option<Results>>,
}

pub struct Shares {
    /// First-order and total, in the order of the plan.
    pub parameters: Vec<[Estimate; 2]>,
    /// The first-order index of the seed.
    pub chance: Estimate,
}

impl Shares {
    /// The parameters by their total indices, the largest first.
    pub fn ranking(&self) -> Vec<usize> {
        let total = |parameter: usize| self.parameters[parameter][1].value;
        let mut ranking = Vec::from_iter(0..self.parameters.len());
        ranking.sort_by(|&a, &b| total(b).total_cmp(&total(a)));
        ranking
    }
}

impl Sensitivity {
    pub fn new(measures: &[Measure], parameters: usize) -> Self {
        let of_result = |measure: &Measure| OfResult {
            measure: measure.clone(),
            indices: Indices::default(),
            effects: vec![Default::default(); parameters],
            lacking: 0,
        };
        Self { results: measures.iter().map(of_result).collect(), group: Vec::new() }
    }

    /// The rows must come in order.
    pub fn add(&mut self, sweep: &Sweep, row: u64, results: Option<&Results>) {
        let parameters = sweep.plan.vary.len();
        // Only A and B are independent of one another.
        if let Some(results) = results.filter(|_| self.group.len() < 2) {
            let row = Row::new(row, parameters);
            for parameter in 0..parameters {
                let bin = (row.fraction(parameter, sweep.setup.seed) * BINS as f64) as usize;
                for own in &mut self.results {
                    if let Some(value) = own.measure.of(results) {
                        own.effects[parameter][bin].add(value);
                    }
                }
            }
        }

        self.group.push(results.cloned());
        if self.group.len() as u64 == sobol::rows_in_a_group(parameters) {
            for own in &mut self.results {
                let values =
                    self.group.iter().flatten().filter_map(|results| own.measure.of(results));
                let values = Vec::from_iter(values);
                own.lacking += (self.group.iter().flatten().count() - values.len()) as u64;
                own.indices.add((values.len() == self.group.len()).then_some(&values));
            }
            self.group.clear();
        }
    }

    pub fn of(&self, measure: &Measure) -> Option<&OfResult> {
        self.results.iter().find(|own| own.measure.key() == measure.key())
    }
}

impl OfResult {
    fn has_most_groups(&self) -> bool {
        let [whole, all] = self.indices.counts();
        whole >= 2 && 2 * whole >= all
    }

    /// There are none if the result does not vary, or is too often lacking.
    pub fn shares(&self) -> Option<Shares> {
        let parameters = self.effects.len();
        // An effect that was never seen may still be there in a few runs: the rule of three.
        let unseen = (3.0 / self.indices.counts()[0] as f64).min(1.0);
        let of_factor = |factor: usize| {
            [Order::First, Order::Total].map(|order| {
                let estimate = self.indices.estimate(factor, order);
                Estimate { high: estimate.high.max(unseen), ..estimate }
            })
        };
        (self.has_most_groups() && self.indices.varies()).then(|| Shares {
            parameters: (0..parameters).map(of_factor).collect(),
            chance: self.indices.estimate(parameters, Order::First),
        })
    }

    fn of_gaps(&self) -> Option<String> {
        let key = self.measure.key();
        let [whole, all] = self.indices.counts();
        let cause = match self.lacking {
            0 => "Some runs failed".to_owned(),
            runs => format!("`{key}` had no value in {runs} of the runs"),
        };
        let effect = if self.has_most_groups() {
            "The indices describe only where it has one, and may be biased."
        } else {
            "That is too many for indices. Narrow the ranges, run for longer, or choose another result."
        };
        (whole < all).then(|| {
            format!(
                "{cause}, so {} of {all} groups of runs are left out for `{key}`. {effect}",
                all - whole
            )
        })
    }

    /// What a reader must know of these indices.
    pub fn notes(&self) -> Vec<String> {
        let key = self.measure.key();
        let mut notes = Vec::from_iter(self.of_gaps());
        let Some(shares) = self.shares() else {
            if self.has_most_groups() {
                notes.push(format!(
                    "`{key}` was the same in every run, so there is no variance to share out."
                ));
            }
            return notes;
        };

        let estimates = shares.parameters.iter().flatten().chain([&shares.chance]);
        let reach = estimates
            .map(|own| (own.high - own.value).max(own.value - own.low))
            .fold(0.0, f64::max);
        if reach > GOOD_ENOUGH {
            let runs = self.indices.counts()[1] * sobol::rows_in_a_group(self.effects.len());
            let needed = runs as f64 * (1.2 * reach / GOOD_ENOUGH).powi(2);
            notes.push(format!(
                "More runs are needed: an index of `{key}` is sure only to within {reach:.2}. About {} would bring that to {GOOD_ENOUGH}.",
                exact(round_to_digits(needed, 2))
            ));
        }
        notes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Preset;
    use crate::experiment::Foreground;
    use crate::experiment::variation::Variation;
    use crate::host::threads::Cancel;
    use crate::models::testing::assert_near;
    use crate::sweep::plan::Plan;
    use crate::sweep::tally::Tally;

    /// Ishigami's function with noise of SD 2, and a parameter that does nothing.
    const ISHIGAMI: &str = "par a=0, b=0, c=0, idle=0\ny(t+1)=1e6+sin(a)+7*sin(b)^2+0.1*c^4*sin(a)+normal(0,2)\n@ total=1";
    const RANGES: &str = "a=-3.14159:3.14159 b=-3.14159:3.14159 c=-3.14159:3.14159 idle=0:1";
    const TRUTH: [[f64; 2]; 4] = [[0.2435, 0.4326], [0.3432, 0.3432], [0.0, 0.1891], [0.0, 0.0]];
    const CHANCE: f64 = 0.2242;

    fn analysed(text: &str, ranges: &str, key: &str, runs: u64, seed: u64) -> OfResult {
        let mut setup = Preset::from_equations(text).unwrap().setup;
        setup.seed = seed;
        let vary =
            ranges.split(' ').map(|range| Variation::parse_range(&setup.values, range, 2).unwrap());
        let sweep = Sweep::new(&setup, &Plan { runs, ..Plan::sensitivity(&setup, vary.collect()) })
            .unwrap();
        let mut tally = Tally::new(&sweep).unwrap();
        Foreground::quiet(&Cancel::default()).perform(&mut tally).unwrap();
        tally
            .sensitivity
            .unwrap()
            .of(&Measure::find(&sweep.results(), key).unwrap())
            .unwrap()
            .clone()
    }

    #[test]
    fn the_indices_of_ishigamis_function_are_its_exact_ones() {
        let found = analysed(ISHIGAMI, RANGES, "y", 200_000, 1);
        let shares = found.shares().unwrap();
        for (estimate, truth) in shares.parameters.iter().flatten().zip(TRUTH.as_flattened()) {
            assert_near(estimate.value, *truth, 0.02);
        }
        assert_near(shares.chance.value, CHANCE, 0.02);
        let groups = (200_000 / 7) as f64;
        assert_eq!(
            shares.parameters[3].map(|idle| [idle.value, idle.high]),
            [[0.0, 3.0 / groups]; 2]
        );
        assert_eq!(found.notes(), Vec::<String>::new());
    }

    #[test]
    fn the_intervals_cover_the_truth_and_few_runs_are_called_few() {
        let mut covered = 0;
        for seed in 1..=40 {
            let found = analysed(ISHIGAMI, RANGES, "y", 1800, seed);
            let shares = found.shares().unwrap();
            let estimates = shares.parameters[..3].iter().flatten().chain([&shares.chance]);
            for (own, truth) in estimates.zip(TRUTH[..3].iter().flatten().chain([&CHANCE])) {
                assert!(own.low >= 0.0);
                covered += usize::from((own.low..=own.high).contains(truth));
            }
            assert!(found.notes()[0].starts_with("More runs are needed"));
        }
        assert!(covered >= 7 * 37, "{covered} of 280");
    }

    #[test]
    fn a_result_that_is_lacking_or_constant_is_told() {
        let text = "par v=1\nx'=v\naux one=1\nchoose x>1\n@ total=1";
        let some = analysed(text, "v=0.9:4", "decision_time", 2000, 1);
        assert!(
            some.shares().is_some() && some.notes()[0].contains("may be biased"),
            "{:?}",
            some.notes()
        );
        let most = analysed(text, "v=0:1.5", "decision_time", 2000, 1);
        assert!(most.shares().is_none() && most.notes()[0].contains("too many"));
        let constant = analysed(text, "v=0:1.5", "one", 200, 1);
        assert!(
            constant.shares().is_none() && constant.notes()[0].contains("the same in every run")
        );
    }
}
