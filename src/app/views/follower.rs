//! Runs a quick sweep again whenever its settings change: coarsely at once, and then in full.

use crate::document::plan::{Levels, Plan, Variation};
use crate::error::Result;
use crate::host::threads::{Cancel, all_cores};
use crate::runner::{Job, Waker};
use crate::sweep::Sweep;
use crate::sweep::tally::Tally;
use std::time::{Duration, Instant};

/// A sweep that took no longer than this follows the sliders.
pub const QUICK: Duration = Duration::from_millis(340);
/// It stops following if some settings make it this slow.
const TOO_SLOW: Duration = Duration::from_secs(1);

pub struct Follower {
    /// What the job runs, or last ran.
    sweep: Sweep,
    job: Option<Job<Tally>>,
    has_shown: bool,
}

/// About a third of the values along each range, and a quarter of the runs.
fn coarse(sweep: &Sweep) -> Sweep {
    let thinned = |variation: &Variation| match variation.levels {
        Levels::Spaced { from, to, count, logarithmic } if count > 5 => Variation::new(
            variation.parameter.clone(),
            Levels::Spaced { from, to, count: count.div_ceil(3).max(5), logarithmic },
        ),
        _ => variation.clone(),
    };
    let plan = Plan {
        vary: sweep.plan.vary.iter().map(thinned).collect(),
        runs: sweep.plan.runs.div_ceil(4),
        ..sweep.plan.clone()
    };
    Sweep { setup: sweep.setup.clone(), plan }
}

fn tally(sweep: &Sweep, cancel: &Cancel) -> Result<Tally> {
    let mut tally = Tally::new(sweep)?;
    sweep.run(0..sweep.plan.rows(), all_cores(), cancel, |rows| {
        tally.add(&rows);
        Ok(())
    })?;
    Ok(tally)
}

impl Follower {
    pub fn after(sweep: Sweep) -> Self {
        Self { sweep, job: None, has_shown: true }
    }

    pub fn is_running(&self) -> bool {
        self.job.as_ref().is_some_and(Job::is_running)
    }

    pub fn has_given_up(&self) -> bool {
        let is_slow = |started: Instant| self.is_running() && started.elapsed() > TOO_SLOW;
        self.job.as_ref().is_some_and(|job| job.failure().is_some() || is_slow(job.started))
    }

    /// Returns a newer tally, if there is one. The coarse pass is left to finish, or a moving slider would show nothing.
    pub fn keep_up_with(&mut self, wanted: Sweep, waker: &Waker) -> Option<Tally> {
        let arrived = self.job.as_mut().and_then(Job::take);
        self.has_shown |= arrived.is_some();
        let is_same = wanted.plan.vary == self.sweep.plan.vary
            && wanted.plan.runs == self.sweep.plan.runs
            && self.sweep.is_of(&wanted.setup);
        if self.has_shown && !is_same {
            self.sweep = wanted.clone();
            self.has_shown = false;
            self.job = Some(Job::start("live sweep", waker, move |reporter| {
                for pass in [coarse(&wanted), wanted] {
                    reporter.report(tally(&pass, &reporter.cancel)?);
                }
                Ok(())
            }));
        }
        arrived
    }
}
