//! Cohorts that are followed over time, as when insects emerge or die.
//!
//! Each count includes all those before it, so the counts are not independent. The numbers in the
//! intervals between them are multinomial, and the misfit is the deviance of those.

use super::measurements::Measurement;
use crate::error::{Result, refuse};
use crate::text::brief;
use std::collections::BTreeMap;

struct Cohort {
    subject: usize,
    size: f64,
    /// Whether its shares fall, as those still alive do.
    is_falling: bool,
    /// At each time, the place of its cell and its share.
    shares: Vec<(usize, f64)>,
}

pub struct Cohorts(Vec<Cohort>);

/// The insects of one cohort that changed between two counts, before the first, or after the last.
pub struct Interval {
    pub subject: usize,
    pub count: f64,
    pub expected: f64,
}

/// Refuses what cannot be the course of one cohort, and says whether it falls.
fn check(course: &[(usize, &Measurement)]) -> Result<bool> {
    let is_falling = course[course.len() - 1].1.value < course[0].1.value;
    for pair in course.windows(2) {
        let [(_, earlier), (_, later)] = [pair[0], pair[1]];
        let rows = format!("rows {} and {}", earlier.line, later.line);
        if earlier.time == later.time {
            refuse!(
                "{rows} have the same time, so they are of two cohorts; name the column that tells those apart with `--subject`"
            );
        }
        if earlier.error != later.error {
            refuse!(
                "{rows} are out of different numbers, but a cohort has one size; give the number that it started with"
            );
        }
        if earlier.value != later.value && (later.value < earlier.value) != is_falling {
            refuse!(
                "{rows} go from {} to {}, but the share of one cohort can only rise or only fall; if each row is of other insects, the errors are `binomial`",
                brief(earlier.value),
                brief(later.value)
            );
        }
    }
    Ok(is_falling)
}

impl Cohorts {
    /// The cells are in order of time, and each is the measurements that it holds.
    pub fn new<'a>(cells: impl Iterator<Item = &'a [Measurement]>) -> Result<Self> {
        let mut courses: BTreeMap<[usize; 4], Vec<(usize, &Measurement)>> = BTreeMap::new();
        for (index, cell) in cells.enumerate() {
            for each in cell {
                let key = [each.condition, each.target, each.subject, each.replicate];
                courses.entry(key).or_default().push((index, each));
            }
        }
        let mut cohorts = Vec::new();
        for course in courses.values() {
            cohorts.push(Cohort {
                subject: course[0].1.subject,
                size: course[0].1.weight().round(),
                is_falling: check(course)?,
                shares: course.iter().map(|&(cell, each)| (cell, each.value)).collect(),
            });
        }

        // One in which nothing happened goes the way of the others, or else away from where it stayed.
        let is_flat = |cohort: &Cohort| cohort.shares.iter().all(|own| own.1 == cohort.shares[0].1);
        let of_others =
            cohorts.iter().find(|cohort| !is_flat(cohort)).map(|cohort| cohort.is_falling);
        for cohort in cohorts.iter_mut().filter(|cohort| is_flat(cohort)) {
            cohort.is_falling = of_others.unwrap_or(cohort.shares[0].1 > 0.5);
        }
        Ok(Self(cohorts))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// `predicted` has a share for each cell.
    pub fn intervals(&self, predicted: &[f64]) -> Vec<Interval> {
        /// For an interval in which the model has nothing happen, or goes the wrong way.
        const LEAST_SHARE: f64 = 1e-15;
        let mut intervals = Vec::new();
        for cohort in &self.0 {
            let changed = |share: f64| if cohort.is_falling { 1.0 - share } else { share };
            let ends =
                cohort.shares.iter().map(|&(cell, share)| [share, predicted[cell]].map(changed));
            let mut before = [0.0; 2];
            for now in ends.chain([[1.0; 2]]) {
                intervals.push(Interval {
                    subject: cohort.subject,
                    count: cohort.size * (now[0] - before[0]),
                    expected: cohort.size * (now[1] - before[1]).max(LEAST_SHARE),
                });
                before = now;
            }
        }
        intervals
    }
}
