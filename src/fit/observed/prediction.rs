//! The model's mean, at the times of a course or at the end of a run.

use crate::diagnostic::Sink;
use crate::ensemble::replicates::{chunk_size, chunks, outcomes_at};
use crate::error::Result;
use crate::fit::binding::matching::Target;
use crate::host::threads::{self, Cancel};
use crate::numerics::statistics::Moments;
use crate::sim::model::{Curve, Until};
use crate::sim::{Results, Setup};
use std::ops::Range;

/// A model that can be worked out at any time without being run.
pub fn as_curve(setup: &Setup) -> Option<&dyn Curve> {
    setup.model.capabilities().curve.filter(|_| setup.edits.is_empty())
}

fn of_curve(
    curve: &dyn Curve,
    setup: &Setup,
    wanted: &[(f64, &Target)],
    sink: &Sink,
) -> Vec<Moments> {
    let mut value_at = curve.function(&setup.values, sink);
    let end = setup.span()[1];
    let moments = |&(time, target): &(f64, &Target)| {
        let value = match target {
            Target::Series(series, _) => value_at(time, *series),
            Target::Result(measure) => value_at(end, measure.index),
        };
        Some(value).filter(|value| value.is_finite()).into_iter().collect()
    };
    wanted.iter().map(moments).collect()
}

/// The moments over `runs` runs of each wanted target, which are all series or all results.
pub fn predict(
    setup: Setup,
    wanted: &[(f64, &Target)],
    runs: u64,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Moments>> {
    if let Some(curve) = as_curve(&setup) {
        return Ok(of_curve(curve, &setup, wanted, sink));
    }
    let mut moments = vec![Moments::default(); wanted.len()];
    each_value(setup, wanted, runs, cancel, sink, |place, value| moments[place].add(value))?;
    Ok(moments)
}

/// Shows `visit` each value of each run in turn, with its place among those that are wanted.
pub fn each_value(
    mut setup: Setup,
    wanted: &[(f64, &Target)],
    runs: u64,
    cancel: &Cancel,
    sink: &Sink,
    mut visit: impl FnMut(usize, f64),
) -> Result<()> {
    /// So that memory does not grow with the number of runs.
    const CHUNKS_FOR_A_CORE: usize = 8;
    let mut times = Vec::new();
    if let Some(&(last, Target::Series(..))) = wanted.last() {
        // A step to spare keeps the last time from being the end of a shortened step.
        setup.values.set("duration", last - setup.span()[0] + setup.values.get("dt"))?;
        times.extend(wanted.iter().map(|(time, _)| *time));
        times.dedup();
    }
    let until = if times.is_empty() { Until::End } else { Until::LastSight };
    let values = |results: Results| {
        let value = |&(time, target): &(f64, &Target)| match target {
            Target::Series(series, _) => {
                results[times.partition_point(|&own| own < time) * (results.len() / times.len())
                    + series]
            }
            Target::Result(measure) => measure.of(&results),
        };
        Vec::from_iter(wanted.iter().map(|each| value(each).unwrap_or(f64::NAN)))
    };
    let work = |chunk: &Range<u64>| -> Result<Vec<Vec<f64>>> {
        let outcomes = outcomes_at(&[(&setup, chunk.clone())], &times, until, cancel, sink)?;
        outcomes.into_iter().map(|outcome| outcome.map(values)).collect()
    };
    let all = Vec::from_iter(chunks(0..runs, chunk_size(&setup, runs)));
    for some in all.chunks(CHUNKS_FOR_A_CORE * threads::all_cores()) {
        for chunk in threads::map(some, work) {
            for (place, value) in chunk?.into_iter().flat_map(|run| run.into_iter().enumerate()) {
                if !value.is_nan() {
                    visit(place, value);
                }
            }
        }
    }
    Ok(())
}
