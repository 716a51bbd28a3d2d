//! The results of one setup under many seeds.

use crate::diagnostic::Sink;
use crate::error::{Error, Result, contain_panic};
use crate::host::threads::{Cancel, all_cores, in_order};
use crate::numerics::random::replicate_seed;
use crate::sim::choices::Decision;
use crate::sim::model::{Batch, Launch, Until};
use crate::sim::quantity::as_results;
use crate::sim::{Quantity, Results, Run, Setup};
use std::ops::Range;

/// How many of so many `runs` to give a thread at once: many where they are cheap, few where they
/// are dear. Lanes are filled only as far as leaves work for every core.
pub fn chunk_size(setup: &Setup, runs: u64) -> u64 {
    let batches = setup.model.capabilities().batches.filter(|_| setup.edits.is_empty());
    let fewest = batches.map_or(1, |batches| batches.fewest_worthwhile(&setup.values));
    let for_each_core = runs.div_ceil(all_cores() as u64);
    (setup.replicates() / 16).max(fewest).min(for_each_core).clamp(1, 512)
}

pub fn chunks(replicates: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> + Send {
    replicates
        .clone()
        .step_by(size as usize)
        .map(move |first| first..(first + size).min(replicates.end))
}

pub fn replicate(setup: &Setup, index: u64) -> Setup {
    Setup { seed: replicate_seed(setup.seed, index), ..setup.clone() }
}

/// Starts a replicate for `work`. Its warnings go to `sink` even if that fails.
pub fn with_replicate<T>(
    setup: &Setup,
    index: u64,
    sink: &Sink,
    work: impl FnOnce(&mut Run) -> Result<T>,
) -> Result<T> {
    let mut run = Run::start(&replicate(setup, index))?;
    let outcome = work(&mut run);
    sink.absorb(index, run.diagnostics());
    outcome
}

/// Keeps a run's own failure as its outcome, and passes on only a cancellation.
pub fn attempt<T>(run: impl FnOnce() -> Result<T>) -> Result<Result<T>> {
    match contain_panic(run) {
        Err(Error::Cancelled) => Err(Error::Cancelled),
        outcome => Ok(outcome),
    }
}

/// The outcome of each replicate in a range, on this thread.
pub fn outcomes(
    setup: &Setup,
    replicates: Range<u64>,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Result<Results>>> {
    outcomes_at(&[(setup, replicates)], &[], Until::End, cancel, sink)
}

/// The decision of each replicate in a range, or the first failure.
pub fn decisions(
    setup: &Setup,
    replicates: Range<u64>,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Decision>> {
    let decision =
        |outcome: Result<Results>| Ok(Decision::among(&setup.model.info().results, &outcome?));
    outcomes_at(&[(setup, replicates)], &[], Until::Decided, cancel, sink)?
        .into_iter()
        .map(decision)
        .collect()
}

/// One run's results, unless `until` wants none, and then its series at each of `times`.
fn follow(run: &mut Run, times: &[f64], until: Until, cancel: &Cancel) -> Result<Results> {
    let mut row = Vec::new();
    let mut course = Vec::new();
    for &time in times {
        run.observe_at(time, &mut row, cancel)?;
        course.extend(as_results(&row[1..]));
    }
    let mut results = if until == Until::LastSight { Vec::new() } else { run.finish(cancel)? };
    results.append(&mut course);
    Ok(results)
}

/// Whether a course from a batch has gaps only where a single run would allow them.
fn is_whole(results: &Results, series: &[Quantity], times: usize) -> bool {
    let course = &results[results.len() - times * series.len()..];
    course.iter().zip(series.iter().cycle()).all(|(value, own)| value.is_some() || own.has_gaps)
}

/// The outcome of each replicate at each of some points, whose setups differ only in their values.
/// After a run's results come its series at each of `times`, which are in order and within the run.
pub fn outcomes_at(
    points: &[(&Setup, Range<u64>)],
    times: &[f64],
    until: Until,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Result<Results>>> {
    cancel.check()?;
    let Some((first, Range { start: first_rank, .. })) = points.first() else {
        return Ok(Vec::new());
    };
    let batches = first.model.capabilities().batches.filter(|_| first.edits.is_empty());

    // A point that is refused is left to single runs, which say why.
    let are_batched =
        Vec::from_iter(points.iter().map(|(setup, _)| batches.is_some() && setup.check().is_ok()));
    let mut launches = Vec::new();
    for ((setup, replicates), _) in
        points.iter().zip(&are_batched).filter(|(_, is_batched)| **is_batched)
    {
        let launch =
            |index: u64| Launch { values: &setup.values, seed: replicate_seed(setup.seed, index) };
        launches.extend(replicates.clone().map(launch));
    }
    let batch = match batches {
        Some(batches) if times.is_empty() => {
            attempt(|| batches.run(&launches, until, cancel))?.unwrap_or_default()
        }
        Some(batches) => {
            attempt(|| batches.follow(&launches, times, until, cancel))?.unwrap_or_default()
        }
        None => Batch::default(),
    };
    sink.absorb(*first_rank, batch.diagnostics);

    let mut batched = batch.results.into_iter();
    let mut outcomes = Vec::new();
    for ((setup, replicates), is_batched) in points.iter().zip(are_batched) {
        let series = if times.is_empty() { Vec::new() } else { setup.model.series(&setup.values) };
        for index in replicates.clone() {
            let done = if is_batched { batched.next().flatten() } else { None };
            let outcome = match done.filter(|results| is_whole(results, &series, times.len())) {
                Some(results) => Ok(results),
                None => {
                    let own = Sink::default();
                    let outcome = attempt(|| {
                        with_replicate(setup, index, &own, |run| follow(run, times, until, cancel))
                    })?;
                    sink.absorb(first_rank + outcomes.len() as u64, own.diagnostics());
                    outcome
                }
            };
            outcomes.push(outcome);
        }
    }
    Ok(outcomes)
}

/// The results of the first `runs` replicates, or the first failure among them.
pub fn results(
    setup: &Setup,
    runs: u64,
    threads: usize,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Results>> {
    let mut all = Vec::new();
    in_order(
        threads,
        chunks(0..runs, chunk_size(setup, runs)),
        |chunk| outcomes(setup, chunk, cancel, sink),
        |outcomes| {
            outcomes.into_iter().try_for_each(|outcome| outcome.map(|results| all.push(results)))
        },
    )?;
    Ok(all)
}
