//! Fits free parameters to some measures of tracks.

mod assessment;
mod intervals;
mod profile;
pub mod record;
mod region;
mod search;
pub mod statistics;
mod surrogate;

use super::gauge::Gauge;
use super::observation::Protocol;
use super::simulator::Simulator;
use super::subject::Sample;
use crate::error::{Result, refuse};
use crate::experiment::{Context, Experiment};
use crate::host::threads::Cancel;
use crate::sim::Setup;
use crate::sim::parameter::{Group, Kind};
use crate::tables::Free;
use crate::text::some_of;
use crate::tracks::displacement::longest_track;
use crate::tracks::summary::Summary;
use crate::tracks::trial::Trial;
use record::Record;
use search::Search;
use serde::{Deserialize, Serialize};
use statistics::Statistic;
use std::sync::Arc;

pub const MOST_FREE: usize = 8;
const MOST_STATISTICS: usize = 100;

#[derive(Clone)]
pub struct Problem {
    simulator: Simulator,
    free: Vec<Free>,
    statistics: Vec<Statistic>,
    /// The data's measures, each without one block of trials.
    partial: Vec<Vec<Summary>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stage {
    pub best: Vec<(String, f64)>,
    pub experiments: u64,
    /// Once it has ended.
    pub record: Option<Record>,
}

/// With each name as the model's key.
fn checked(free: &[Free], setup: &Setup) -> Result<Vec<Free>> {
    if !(1..=MOST_FREE).contains(&free.len()) {
        refuse!("a fit to tracks needs from 1 to {MOST_FREE} free parameters, not {}", free.len());
    }
    let check = |own: &Free| {
        let parameter = setup.values.parameter(&own.name)?;
        if parameter.kind != Kind::Real || parameter.group == Group::Run {
            refuse!(
                "`{}` cannot be free, since it is a whole number, a choice or a setting of the run",
                parameter.key
            );
        }
        Free::new(&own.name, own.bounds)?;
        own.bounds.iter().try_for_each(|&bound| parameter.check(bound).map(drop))?;
        if let Some(overridden) = setup.overriding_edit(&parameter.key, "fitted") {
            refuse!("{overridden}");
        }
        Ok(Free { name: parameter.key.to_string(), bounds: own.bounds })
    };
    free.iter().map(check).collect()
}

/// For a jackknife. With few trials it would tell too little.
fn without_each_block(
    trials: &[Trial],
    protocol: &Protocol,
    cancel: &Cancel,
) -> Result<Vec<Vec<Summary>>> {
    const FEWEST: usize = 5;
    const MOST: usize = 20;
    let blocks = if trials.len() < FEWEST { 0 } else { trials.len().min(MOST) };
    let without = |block: usize| {
        let kept = trials.iter().enumerate().filter(|(index, _)| index % blocks != block);
        protocol.measure(&Vec::from_iter(kept.map(|(_, trial)| trial.clone())), cancel)
    };
    (0..blocks).map(without).collect()
}

impl Problem {
    /// `measures` are keys, or none for the usual ones.
    pub fn new(
        setup: &Setup,
        sample: &Sample,
        gauge: &Gauge,
        free: &[Free],
        measures: &[String],
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut protocol = Protocol::of(sample, gauge)?;
        protocol.bins.lags = statistics::lags(longest_track(&sample.trials));
        let statistics =
            statistics::chosen(measures, &protocol, &protocol.measure(&sample.trials, cancel)?)?;
        if statistics.len() > MOST_STATISTICS {
            refuse!(
                "with their groups there are {} measures, and the limit is {MOST_STATISTICS}",
                statistics.len()
            );
        }
        Ok(Self {
            partial: without_each_block(&sample.trials, &protocol, cancel)?,
            simulator: Simulator::new(setup, Arc::new(protocol))?,
            free: checked(free, setup)?,
            statistics,
        })
    }

    /// The same for the model without its interactions.
    pub fn rival(&self) -> Result<Self> {
        Ok(Self { simulator: self.simulator.solitary()?, ..self.clone() })
    }
}

impl Experiment for Problem {
    type Findings = Stage;

    async fn run(self, context: &impl Context, mut observe: impl FnMut(&Stage)) -> Result<Stage> {
        let mut search = Search::new(&self.simulator, self.free, self.statistics);
        let idle = search.drop_the_idle(context).await?;
        let idle = some_of(idle.iter().map(|own| format!("`{}`", own.name)), MOST_FREE);
        if search.free.is_empty() && !self.simulator.is_solitary {
            refuse!("{idle} has no effect on the measures, so there is nothing to fit");
        }
        let dropped = search.survey(context).await?;
        let report = |best, experiments| observe(&Stage { best, experiments, record: None });
        let found = if search.free.is_empty() {
            None
        } else {
            Some(search.close_in(context, report).await?)
        };
        let best = found.as_ref().map_or(&[][..], |found| &found.best);
        let (mut record, fresh) = assessment::assess(&mut search, best, context).await?;
        if let Some(found) = &found {
            intervals::add_estimates(&mut record, &search, found, &fresh, &self.partial)?;
        }

        if !idle.is_empty() {
            let told =
                if self.simulator.is_solitary { &mut record.notes } else { &mut record.warnings };
            told.push(format!("Not fitted, since it changed none of the measures: {idle}."));
        }
        if !dropped.is_empty() {
            let labels = some_of(dropped.iter().map(|own| own.label(&self.simulator.protocol)), 6);
            record.warnings.push(format!(
                "The model hardly ever has a value for these, so they are not fitted: {labels}."
            ));
        }
        Ok(Stage { best: record.values(), experiments: record.experiments, record: Some(record) })
    }
}
