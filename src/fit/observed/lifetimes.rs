//! Times until one thing happens, of which some were cut short (right censoring).
//!
//! Each condition's events are counted between the quantiles of their times. The number expected in a
//! bin is the model's cumulative hazard there, added up over the time for which each insect was at
//! risk (Akritas 1988). That holds whenever an insect was lost, so long as losing it said nothing of
//! its fate. The hazard is the Nelson-Aalen estimate from the runs, and the misfit is the deviance.

use super::comparison::{Comparison, Observation};
use super::trial_rows::TrialColumns;
use super::trial_runs::TrialRuns;
use crate::error::{Result, refuse};
use crate::fit::binding::rows::Rows;
use crate::fit::binding::subjects::Subjects;
use crate::numerics::statistics::{quantile, sorted};
use crate::sim::Setup;
use crate::sim::choices::Decision;
use crate::text::{brief, counted};
use std::collections::BTreeMap;

const MOST_BINS: usize = 10;
const FEWEST_IN_A_BIN: usize = 8;
/// Of the events, this share is expected anyway, so that none is impossible.
const STRAY: f64 = 1e-3;
/// Times that differ by less than this share are the same.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Life {
    pub time: f64,
    /// False if it was still going on then.
    pub has_ended: bool,
    pub subject: usize,
}

pub struct Group {
    /// In order of time.
    pub lives: Vec<Life>,
    /// Where each bin ends.
    pub ends: Vec<f64>,
}

pub struct Lifetimes {
    pub conditions: Vec<Group>,
    pub runs: TrialRuns,
}

/// The cumulative hazard, at each time at which some run ended.
struct Hazard(Vec<[f64; 2]>);

impl Hazard {
    fn of(runs: &[Decision]) -> Self {
        let times = sorted(runs.iter().map(|run| run.time).filter(|time| time.is_finite()));
        let mut at_risk = runs.len();
        let mut total = 0.0;
        let mut steps = Vec::new();
        for tied in times.chunk_by(|a, b| a == b) {
            total += tied.len() as f64 / at_risk as f64;
            at_risk -= tied.len();
            steps.push([tied[0], total]);
        }
        Self(steps)
    }

    fn at(&self, time: f64) -> f64 {
        let passed = self.0.partition_point(|[own, _]| *own <= time + ROUNDING * time.abs());
        passed.checked_sub(1).map_or(0.0, |last| self.0[last][1])
    }
}

/// The time between checks, if the sorted times of events fall on multiples of one that is coarse
/// beside their mean.
fn gap_between_checks(mut times: Vec<f64>) -> Option<f64> {
    const COARSE: f64 = 0.05;
    let (events, mean) = (times.len(), times.iter().sum::<f64>() / times.len() as f64);
    times.dedup();
    let gap = times.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min)?;
    let is_multiple = |time: &f64| (time / gap - (time / gap).round()).abs() < 1e-6;
    (times.len() < events && gap > COARSE * mean && times.iter().all(is_multiple)).then_some(gap)
}

impl Group {
    fn new(mut lives: Vec<Life>) -> Self {
        lives.sort_by(|a, b| a.time.total_cmp(&b.time));
        let events =
            Vec::from_iter(lives.iter().filter(|life| life.has_ended).map(|life| life.time));
        let bins = (events.len() / FEWEST_IN_A_BIN).clamp(1, MOST_BINS);
        // Tied times stand for a stretch round them, so a bin ends halfway to the next.
        let beyond_ties = |end: f64| {
            let next = events.partition_point(|&time| time <= end);
            let is_tied = next >= 2 && events[next - 2] == end;
            events.get(next).filter(|_| is_tied).map_or(end, |next| 0.5 * (end + next))
        };
        let mut ends = Vec::from_iter(
            (1..bins).map(|bin| beyond_ties(quantile(&events, bin as f64 / bins as f64))),
        );
        ends.extend(lives.last().map(|life| life.time));
        ends.dedup();
        Self { lives, ends }
    }

    /// For each bin, the events among some lives and how many the model expects.
    fn bins<'a>(
        &self,
        lives: impl IntoIterator<Item = &'a Life>,
        hazard: &Hazard,
    ) -> Vec<[f64; 2]> {
        let at_ends = Vec::from_iter(self.ends.iter().map(|&end| hazard.at(end)));
        let mut bins = vec![[0.0; 2]; self.ends.len()];
        for life in lives {
            let last = self.ends.partition_point(|&end| end < life.time);
            let mut before = 0.0;
            for (bin, &reached) in
                bins.iter_mut().zip(at_ends[..last].iter().chain([&hazard.at(life.time)]))
            {
                bin[1] += reached - before;
                before = reached;
            }
            if life.has_ended {
                bins[last][0] += 1.0;
                bins[last][1] += STRAY;
            }
        }
        bins
    }

    /// The Kaplan-Meier estimate of the share that is left, just after each event.
    pub fn survival(&self) -> Vec<[f64; 2]> {
        let mut at_risk = self.lives.len();
        let mut left = 1.0;
        let mut steps = Vec::new();
        for tied in self.lives.chunk_by(|a, b| a.time == b.time) {
            left *= 1.0 - tied.iter().filter(|life| life.has_ended).count() as f64 / at_risk as f64;
            at_risk -= tied.len();
            steps.push([tied[0].time, left]);
        }
        steps
    }
}

impl Lifetimes {
    /// Also returns a row for each condition.
    pub fn new(
        setup: &Setup,
        columns: TrialColumns,
        rows: &mut Rows,
        condition_columns: &[usize],
        subjects: &Subjects,
    ) -> Result<(Vec<usize>, Self)> {
        /// Data that outlast the run by more than this factor are taken to be in another unit.
        const MOST_STRETCH: f64 = 30.0;
        let times = columns.times.unwrap_or_default();
        let [start, end] = setup.span();
        let is_untimed_survivor =
            |&&row: &&usize| columns.choices[row] == 0.0 && times[row].is_nan();
        let untimed = rows.used.iter().filter(is_untimed_survivor).count();
        if untimed > 0 {
            refuse!(
                "a choice of 0 has a time in some rows, but none in {}. Leaving those out would shorten the lifetimes; give each the time at which it was last seen",
                counted(untimed as u64, "row")
            );
        }
        rows.skip("no time", |row| times[row].is_nan());
        rows.skip("a time before the run starts", |row| times[row] < start);
        let has_ended = |row: usize| columns.choices[row] != 0.0;
        if !rows.used.iter().any(|&row| has_ended(row)) {
            refuse!(
                "every choice is 0, so nothing happened to any insect, and there is nothing to fit"
            );
        }
        let last = rows.used.iter().map(|&row| times[row]).fold(start, f64::max);
        if last == start || last - start > MOST_STRETCH * (end - start) {
            refuse!(
                "the last time is {}, but the run goes from {} to {}; check the unit, or set `duration`",
                brief(last),
                brief(start),
                brief(end)
            );
        }
        let censored =
            counted(rows.used.iter().filter(|&&row| !has_ended(row)).count() as u64, "row");
        rows.remark(format!("These are lifetimes. In {censored} the choice is 0, which means still undecided at that time."));
        let events = rows.used.iter().filter(|&&row| has_ended(row)).map(|&row| times[row] - start);
        if let Some(gap) =
            gap_between_checks(sorted(events)).filter(|&gap| gap > 1.5 * setup.values.get("dt"))
        {
            rows.warn(format!(
                "the times look like checks {} apart. If each event was recorded at the next check, the lifetimes are too long and the fit is biased; take {} off the times of the events, in the map of `decision_time`",
                brief(gap),
                brief(gap / 2.0)
            ));
        }

        let (examples, owners) = rows.conditions(condition_columns)?;
        let mut groups = vec![Vec::new(); examples.len()];
        for (&row, condition) in rows.used.iter().zip(owners) {
            groups[condition].push(Life {
                time: times[row],
                has_ended: has_ended(row),
                subject: subjects.of(row, 0),
            });
        }
        let runs =
            TrialRuns { rows: groups.iter().map(Vec::len).collect(), window: Some([start, last]) };
        Ok((examples, Self { conditions: groups.into_iter().map(Group::new).collect(), runs }))
    }

    pub fn compare(&self, simulated: &[Vec<Decision>]) -> Comparison {
        let hazards = Vec::from_iter(simulated.iter().map(|runs| Hazard::of(runs)));
        let of_group = |(group, hazard): (&Group, &Hazard)| group.bins(&group.lives, hazard);
        let has_subjects =
            self.conditions.iter().flat_map(|group| &group.lives).any(|life| life.subject > 0);
        let observations = if has_subjects { self.observations(&hazards) } else { Vec::new() };
        Comparison {
            observations,
            ..Comparison::of_counts(self.conditions.iter().zip(&hazards).flat_map(of_group))
        }
    }

    /// Each subject's events in each bin, beside what its own time at risk would give.
    fn observations(&self, hazards: &[Hazard]) -> Vec<Observation> {
        let mut observations = Vec::new();
        let mut first = 0;
        for (group, hazard) in self.conditions.iter().zip(hazards) {
            let whole = group.bins(&group.lives, hazard);
            let mut of_subjects: BTreeMap<usize, Vec<&Life>> = BTreeMap::new();
            for life in &group.lives {
                of_subjects.entry(life.subject).or_default().push(life);
            }
            for (subject, lives) in of_subjects {
                let bins = group.bins(lives, hazard).into_iter().zip(&whole).zip(first..);
                for (([count, expected], [_, of_all]), cell) in
                    bins.filter(|((own, _), _)| own[1] > 0.0)
                {
                    observations.push(Observation {
                        subject,
                        cell,
                        fraction: expected / of_all,
                        deviation: count - expected,
                        variance: expected,
                    });
                }
            }
            first += group.ends.len();
        }
        observations
    }

    /// Each bin's condition, its end, and its events.
    pub fn bins(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        self.conditions.iter().enumerate().flat_map(|(condition, group)| {
            let counts = group.bins(&group.lives, &Hazard(Vec::new()));
            group.ends.iter().zip(counts).map(move |(&end, [count, _])| (condition, end, count))
        })
    }
}
