//! Trials, which are compared by the likelihood of their choices and the quantiles of their times.
//!
//! Each condition's trials are counted in bins: for each choice, between the quantiles of its
//! times, and one more for all that are undecided or very late. The model's probabilities for those
//! bins are mixed with a share of lapses that could fall anywhere, so no single trial can be
//! impossible. The misfit is the deviance of the counts.
//!
//! Trials with a choice and no time have a bin for each choice. It takes the same share of the
//! model's trials of that choice as it has of the data's, so only the choice tells.

use super::comparison::{Comparison, Observation};
use super::trial_rows::TrialColumns;
use super::trial_runs::TrialRuns;
use crate::error::Result;
use crate::fit::binding::rows::Rows;
use crate::fit::binding::subjects::Subjects;
use crate::numerics::falling_root;
use crate::numerics::statistics::{quantile, sorted};
use crate::sim::Setup;
use crate::sim::choices::Decision;
use std::collections::BTreeMap;

const QUANTILES: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// With fewer trials of a choice than this, a condition takes the quantiles of all conditions
/// together.
const FEWEST_FOR_QUANTILES: usize = 20;
/// The share of lapses is the likeliest between these.
const LAPSES: [f64; 2] = [0.001, 0.1];
/// Of the lapses, the share that is undecided or very late.
const LATE_LAPSES: f64 = 0.1;

pub struct Condition {
    pub trials: Vec<Decision>,
    /// Of each trial.
    pub subjects: Vec<usize>,
    /// For each option, the times between its bins.
    pub edges: Vec<Vec<f64>>,
    /// Option by option, then the undecided, and then the untimed of each option that has any.
    pub counts: Vec<f64>,
    /// For each option, the share of its trials that have no time.
    pub untimed: Vec<f64>,
    /// Where a lapse would fall.
    lapse_shares: Vec<f64>,
}

pub struct Trials {
    pub conditions: Vec<Condition>,
    pub options: usize,
    /// Past the end of their window, a trial counts as undecided.
    pub runs: TrialRuns,
}

fn times_of(trials: &[Decision], option: usize) -> Vec<f64> {
    sorted(
        trials
            .iter()
            .filter(|trial| trial.choice == option + 1)
            .map(|trial| trial.time)
            .filter(|time| !time.is_nan()),
    )
}

fn is_late(trial: &Decision, window: Option<[f64; 2]>) -> bool {
    trial.choice == 0 || window.is_some_and(|[_, end]| trial.time > end)
}

impl Condition {
    fn new(
        trials: Vec<Decision>,
        subjects: Vec<usize>,
        pooled: &[Vec<f64>],
        window: Option<[f64; 2]>,
    ) -> Self {
        let [start, end] = window.unwrap_or([0.0, 1.0]);
        let edges_of = |(option, pooled): (usize, &Vec<f64>)| {
            let own = times_of(&trials, option);
            let times = if own.len() >= FEWEST_FOR_QUANTILES { &own } else { pooled };
            let mut edges: Vec<f64> = QUANTILES
                .iter()
                .filter(|_| window.is_some() && !times.is_empty())
                .map(|&share| quantile(times, share))
                .collect();
            edges.retain(|&edge| start < edge && edge < end);
            edges.dedup();
            edges
        };
        let edges: Vec<Vec<f64>> = pooled.iter().enumerate().map(edges_of).collect();
        let mut lapse_shares = Vec::new();
        for own in &edges {
            let ends = [&[start], &own[..], &[end]].concat();
            lapse_shares.extend(ends.windows(2).map(|bin| {
                (1.0 - LATE_LAPSES) * (bin[1] - bin[0]) / (end - start) / edges.len() as f64
            }));
        }
        lapse_shares.push(LATE_LAPSES);
        let untimed_share = |option: usize| {
            let own = || {
                trials.iter().filter(|trial| trial.choice == option + 1 && !is_late(trial, window))
            };
            own().filter(|trial| trial.time.is_nan()).count() as f64 / own().count().max(1) as f64
        };
        let untimed = (0..edges.len()).map(untimed_share).collect();
        let mut condition = Self {
            trials: Vec::new(),
            subjects,
            edges,
            counts: Vec::new(),
            untimed,
            lapse_shares: Vec::new(),
        };
        condition.counts = condition.count_data(&trials, window);
        Self { trials, lapse_shares: condition.thinned(lapse_shares), ..condition }
    }

    /// Of trials of which some may have no time.
    fn count_data(&self, trials: &[Decision], window: Option<[f64; 2]>) -> Vec<f64> {
        let (without, with): (Vec<Decision>, Vec<Decision>) =
            trials.iter().partition(|trial| trial.choice != 0 && trial.time.is_nan());
        let of_option = |option: usize| {
            without.iter().filter(|trial| trial.choice == option + 1).count() as f64
        };
        let mut counts = self.count(&with, window);
        counts.extend(
            (0..self.edges.len()).filter(|&option| self.untimed[option] > 0.0).map(of_option),
        );
        counts
    }

    /// Moves each option's share of untimed trials from its bins of time to a bin of its own.
    fn thinned(&self, mut bins: Vec<f64>) -> Vec<f64> {
        let mut first = 0;
        for (edges, &share) in self.edges.iter().zip(&self.untimed) {
            let own = first..first + edges.len() + 1;
            first = own.end;
            if share > 0.0 {
                bins.push(share * bins[own.clone()].iter().sum::<f64>());
                for bin in &mut bins[own] {
                    *bin *= 1.0 - share;
                }
            }
        }
        bins
    }

    /// The option of each bin, and its name. The undecided are of no option.
    pub fn bins(&self) -> Vec<(Option<usize>, String)> {
        let timed = self.edges.iter().enumerate().flat_map(|(option, edges)| {
            (1..=edges.len() + 1)
                .map(move |bin| (Some(option), format!("option {}, bin {bin}", option + 1)))
        });
        let untimed = (0..self.edges.len()).filter(|&option| self.untimed[option] > 0.0);
        let untimed =
            untimed.map(|option| (Some(option), format!("option {}, no time", option + 1)));
        timed.chain([(None, "undecided or late".to_owned())]).chain(untimed).collect()
    }

    fn count(&self, trials: &[Decision], window: Option<[f64; 2]>) -> Vec<f64> {
        let late: usize = self.edges.iter().map(|edges| edges.len() + 1).sum();
        let mut counts = vec![0.0; late + 1];
        for trial in trials {
            let bin = || {
                let before: usize =
                    self.edges[..trial.choice - 1].iter().map(|edges| edges.len() + 1).sum();
                before
                    + self.edges[trial.choice - 1]
                        .iter()
                        .filter(|&&edge| edge <= trial.time)
                        .count()
            };
            counts[if is_late(trial, window) { late } else { bin() }] += 1.0;
        }
        counts
    }
}

impl Trials {
    /// Also returns a row for each condition.
    pub fn new(
        setup: &Setup,
        TrialColumns { options, choices, times }: TrialColumns,
        rows: &mut Rows,
        condition_columns: &[usize],
        subjects: &Subjects,
    ) -> Result<(Vec<usize>, Self)> {
        if times.is_none() {
            rows.warn(
                "nothing is mapped to `decision_time`, so only the choices are compared".to_owned(),
            );
        }
        let (examples, owners) = rows.conditions(condition_columns)?;
        let mut groups = vec![Vec::new(); examples.len()];
        let mut of_groups = vec![Vec::new(); examples.len()];
        for (&row, condition) in rows.used.iter().zip(owners) {
            of_groups[condition].push(subjects.of(row, 0));
            groups[condition].push(Decision {
                choice: choices[row] as usize,
                time: times.as_ref().map_or(0.0, |times| times[row]),
            });
        }
        let all = groups.concat();
        let pooled: Vec<Vec<f64>> = (0..options).map(|option| times_of(&all, option)).collect();
        // Runs are followed only somewhat past the slow trials, which is most of what makes a fit
        // quick.
        let [start, end] = setup.span();
        let decided = sorted(pooled.concat());
        let slow = |times: &[f64]| start + 1.5 * (quantile(times, 0.95) - start);
        // One with no time may have ended at any time.
        let has_untimed = all.iter().any(|trial| trial.choice != 0 && trial.time.is_nan());
        let window = times.map(|_| {
            [
                start,
                if has_untimed || decided.is_empty() || slow(&decided) <= start {
                    end
                } else {
                    slow(&decided).min(end)
                },
            ]
        });
        let runs = TrialRuns { rows: groups.iter().map(Vec::len).collect(), window };
        let conditions = groups
            .into_iter()
            .zip(of_groups)
            .map(|(trials, subjects)| Condition::new(trials, subjects, &pooled, window))
            .collect();
        Ok((examples, Self { conditions, options, runs }))
    }

    /// Each subject's counts in each bin.
    pub fn observations(&self, comparison: &Comparison) -> Vec<Observation> {
        let mut observations = Vec::new();
        let mut first = 0;
        for condition in &self.conditions {
            let mut of_subjects: BTreeMap<usize, Vec<Decision>> = BTreeMap::new();
            for (&subject, &trial) in condition.subjects.iter().zip(&condition.trials) {
                of_subjects.entry(subject).or_default().push(trial);
            }
            for (subject, trials) in of_subjects {
                let fraction = trials.len() as f64 / condition.trials.len() as f64;
                for (cell, count) in (first..).zip(condition.count_data(&trials, self.runs.window))
                {
                    let expected = fraction * comparison.predicted[cell];
                    let variance = expected.max(fraction * Observation::LEAST_VARIANCE);
                    observations.push(Observation {
                        subject,
                        cell,
                        fraction,
                        deviation: count - expected,
                        variance,
                    });
                }
            }
            first += condition.counts.len();
        }
        observations
    }

    pub fn compare(&self, simulated: &[Vec<Decision>]) -> Comparison {
        // For each bin: the count, and what the model and the lapses would each expect alone.
        let mut bins: Vec<[f64; 3]> = Vec::new();
        for (condition, runs) in self.conditions.iter().zip(simulated) {
            let trials = condition.trials.len() as f64;
            let model = condition.thinned(condition.count(runs, self.runs.window));
            let shares = model.iter().zip(&condition.lapse_shares);
            bins.extend(condition.counts.iter().zip(shares).map(|(&count, (model, lapse))| {
                [count, trials * model / runs.len() as f64, trials * lapse]
            }));
        }
        let expected = |[_, model, lapse]: &[f64; 3], lapses: f64| model + lapses * (lapse - model);
        let slope = |lapses: f64| {
            bins.iter()
                .filter(|bin| bin[0] > 0.0)
                .map(|bin| bin[0] * (bin[2] - bin[1]) / expected(bin, lapses))
                .sum()
        };
        let lapses = falling_root(LAPSES[0], LAPSES[1], slope);
        Comparison {
            lapses,
            ..Comparison::of_counts(bins.iter().map(|bin| [bin[0], expected(bin, lapses)]))
        }
    }
}
