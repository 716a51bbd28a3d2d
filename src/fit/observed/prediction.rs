//! The model's mean, at the times of a course or at the end of a run.

use crate::diagnostic::Sink;
use crate::ensemble::replicates::{chunk_size, chunks, outcomes, with_replicate};
use crate::error::Result;
use crate::fit::binding::matching::Target;
use crate::host::threads::{self, Cancel};
use crate::numerics::statistics::Moments;
use crate::sim::model::Curve;
use crate::sim::{Run, Setup};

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

/// One run's value of each wanted series, at times that are in order.
fn follow(run: &mut Run, wanted: &[(f64, &Target)], cancel: &Cancel) -> Result<Vec<f64>> {
    let mut row = Vec::new();
    let mut values = Vec::with_capacity(wanted.len());
    for simultaneous in wanted.chunk_by(|a, b| a.0 == b.0) {
        run.observe_at(simultaneous[0].0, &mut row, cancel)?;
        let value = |(_, target): &(f64, &Target)| {
            if let Target::Series(series, _) = target { row[1 + series] } else { f64::NAN }
        };
        values.extend(simultaneous.iter().map(value));
    }
    Ok(values)
}

/// The moments over `runs` runs of each wanted target, which are all series or all results.
pub fn predict(
    mut setup: Setup,
    wanted: &[(f64, &Target)],
    runs: u64,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Moments>> {
    if let Some(curve) = as_curve(&setup) {
        return Ok(of_curve(curve, &setup, wanted, sink));
    }
    let each_run: Vec<Result<Vec<Vec<f64>>>> =
        if let Some(&(last, Target::Series(..))) = wanted.last() {
            // A step to spare keeps the last time from being the end of a shortened step.
            setup.values.set("duration", last - setup.span()[0] + setup.values.get("dt"))?;
            threads::map(0..runs, |index| {
                Ok(vec![with_replicate(&setup, index, sink, |run| follow(run, wanted, cancel))?])
            })
        } else {
            let value = |target: &Target, results: &_| {
                if let Target::Result(measure) = target { measure.of(results) } else { None }
            };
            let values = |results: Result<_>| {
                results.map(|results| {
                    wanted
                        .iter()
                        .map(|(_, target)| value(target, &results).unwrap_or(f64::NAN))
                        .collect()
                })
            };
            threads::map(chunks(0..runs, chunk_size(&setup, runs)), |chunk| {
                outcomes(&setup, chunk, cancel, sink)?.into_iter().map(values).collect()
            })
        };
    let mut moments = vec![Moments::default(); wanted.len()];
    for chunk in each_run {
        for values in chunk? {
            for (moments, value) in
                moments.iter_mut().zip(values).filter(|(_, value)| !value.is_nan())
            {
                moments.add(value);
            }
        }
    }
    Ok(moments)
}
