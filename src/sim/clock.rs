//! The grid of times that a run steps along.

use super::Values;
use crate::error::{Result, refuse};
use crate::text::{brief, exact};

/// The most steps, sub-steps included, that one run may take.
pub const MOST_STEPS: f64 = 5e8;
/// A time within this share of a step of a grid point counts as on it.
const SLACK: f64 = 1e-6;

/// One step of a run.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    pub index: u64,
    pub start: f64,
    pub end: f64,
    /// Exactly `dt`, where `end - start` would carry rounding.
    pub length: f64,
}

impl Tick {
    /// Whether the step starts at or after `time`, forgiving rounding.
    pub fn has_reached(&self, time: f64) -> bool {
        self.start + SLACK * self.length >= time
    }
}

/// How a run is observed at some time.
#[derive(Clone, Copy)]
pub struct Sight {
    /// The steps that come before it.
    pub step: u64,
    /// Between two steps, the short step that a copy of the run then takes.
    pub aside: Option<Tick>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    pub dt: f64,
    pub duration: f64,
    /// The time of the first step, which only written equations can move from 0.
    pub start: f64,
    /// Tables leave out the rows before this time.
    pub record_from: f64,
    pub steps: u64,
    pub steps_per_row: u64,
    /// Set when `dt` is one over a whole number: dividing by that gives 0.3 where multiplying gives
    /// 0.30000000000000004.
    steps_per_unit: Option<f64>,
    /// `dt` as it is written: its digits as a whole number, and the power of ten that divides them.
    decimal: Option<[f64; 2]>,
}

/// Below this, whole numbers are exact.
const EXACT: f64 = (1u64 << 53) as f64;

fn as_decimal(dt: f64) -> Option<[f64; 2]> {
    let mut powers = std::iter::successors(Some(1.0), |power| Some(10.0 * power)).take(23);
    powers.find_map(|power: f64| {
        Some([(dt * power).round(), power]).filter(|[digits, _]| digits / power == dt)
    })
}

impl Clock {
    pub fn new(values: &Values) -> Result<Self> {
        let dt = values.get("dt");
        let duration = values.get("duration");
        let steps = (duration / dt - SLACK).ceil().max(1.0);
        if steps > MOST_STEPS {
            refuse!(
                "`duration` {} at `dt` {} needs {} steps; the limit is {MOST_STEPS:e}",
                exact(duration),
                exact(dt),
                brief(steps)
            );
        }
        let steps_per_row =
            values.find("sample_interval").map_or(1.0, |interval| (interval / dt).round().max(1.0));
        let steps_per_unit = Some((1.0 / dt).round()).filter(|whole| 1.0 / whole == dt);
        let start = values.find("start_time").unwrap_or(0.0);
        Ok(Self {
            dt,
            duration,
            start,
            record_from: values.find("record_from").unwrap_or(start),
            steps: steps as u64,
            steps_per_row: steps_per_row as u64,
            steps_per_unit,
            decimal: as_decimal(dt),
        })
    }

    #[inline]
    pub fn end(&self) -> f64 {
        self.start + self.duration
    }

    /// Refuses a run whose steps must each be cut into too many pieces. `cause` says which
    /// parameters to lower.
    pub fn allow_substeps(&self, substeps: f64, cause: &str) -> Result<()> {
        const MOST_PER_STEP: f64 = 1e6;
        if substeps > MOST_PER_STEP || substeps * self.steps as f64 > MOST_STEPS {
            refuse!(
                "{cause}: each of the {} steps needs {} sub-steps; the limits are {MOST_PER_STEP:e} a step and {MOST_STEPS:e} a run",
                self.steps,
                brief(substeps)
            );
        }
        Ok(())
    }

    /// The time after `step` steps as one would write it: 0.9 after three of 0.3.
    pub fn time(&self, step: u64) -> f64 {
        match self.decimal {
            Some([digits, power])
                if self.steps_per_unit.is_none()
                    && step < self.steps
                    && step as f64 * digits < EXACT =>
            {
                self.start + step as f64 * digits / power
            }
            _ => self.stepped_time(step),
        }
    }

    /// The time that the models are given. It may differ from [`Self::time`] in its last bit, and
    /// seeds rely on that.
    #[inline]
    fn stepped_time(&self, step: u64) -> f64 {
        self.start
            + match self.steps_per_unit {
                _ if step >= self.steps => self.duration,
                Some(per_unit) => step as f64 / per_unit,
                None => step as f64 * self.dt,
            }
    }

    /// The last step is cut short if `duration` is not on the grid.
    #[inline]
    pub fn tick(&self, index: u64) -> Tick {
        let start = self.stepped_time(index);
        let left = self.end() - start;
        Tick {
            index,
            start,
            end: self.stepped_time(index + 1),
            length: if left < self.dt * (1.0 - SLACK) { left } else { self.dt },
        }
    }

    /// The first step that starts at or after `time`.
    pub fn step_at(&self, time: f64) -> u64 {
        (((time - self.start) / self.dt - SLACK).ceil() as u64).min(self.steps)
    }

    /// A model whose `steps_are_whole` is seen at the last step that is not past the time.
    pub fn sight(&self, time: f64, steps_are_whole: bool) -> Sight {
        let next = self.step_at(time);
        if self.time(next) - time <= SLACK * self.dt {
            return Sight { step: next, aside: None };
        }
        let step = next.saturating_sub(1);
        let whole = self.tick(step);
        let aside = Tick { end: time, length: time - whole.start, ..whole };
        Sight { step, aside: (!steps_are_whole).then_some(aside) }
    }

    pub fn sights(&self, times: &[f64], steps_are_whole: bool) -> Vec<Sight> {
        times.iter().map(|&time| self.sight(time, steps_are_whole)).collect()
    }

    #[inline]
    pub fn records(&self, step: u64) -> bool {
        self.steps_per_row == 1 || step.is_multiple_of(self.steps_per_row) || step == self.steps
    }
}
