//! The results of one setup under many seeds.

use crate::diagnostic::Sink;
use crate::error::{Error, Result, contain_panic};
use crate::host::threads::{Cancel, in_order};
use crate::numerics::random::replicate_seed;
use crate::sim::choices::Decision;
use crate::sim::model::{Batch, Until};
use crate::sim::{Results, Run, Setup};
use std::ops::Range;

/// How many replicates to give a thread at once: many where they are cheap, few where they are
/// dear.
pub fn chunk_size(setup: &Setup) -> u64 {
    let fewest =
        setup.model.capabilities().batches.map_or(1, |batches| batches.fewest_worthwhile());
    (setup.replicates() / 16).clamp(fewest, 512)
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
    outcomes_by(setup, replicates, Until::End, cancel, sink)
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
    outcomes_by(setup, replicates, Until::Decided, cancel, sink)?
        .into_iter()
        .map(decision)
        .collect()
}

fn outcomes_by(
    setup: &Setup,
    replicates: Range<u64>,
    until: Until,
    cancel: &Cancel,
    sink: &Sink,
) -> Result<Vec<Result<Results>>> {
    cancel.check()?;
    let seeds: Vec<u64> =
        replicates.clone().map(|index| replicate_seed(setup.seed, index)).collect();
    let batch = match setup.model.capabilities().batches.filter(|_| setup.edits.is_empty()) {
        Some(batches) => attempt(|| {
            setup.check().and_then(|_| batches.run(&setup.values, &seeds, until, cancel))
        })?
        .ok(),
        None => None,
    };
    let batch = batch.unwrap_or_else(|| Batch::of(vec![None; seeds.len()]));
    sink.absorb(replicates.start, batch.diagnostics);

    let complete = |(index, done): (u64, Option<Results>)| match done {
        Some(results) => Ok(Ok(results)),
        None => attempt(|| with_replicate(setup, index, sink, |run| run.finish(cancel))),
    };
    replicates.zip(batch.results).map(complete).collect()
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
        chunks(0..runs, chunk_size(setup)),
        |chunk| outcomes(setup, chunk, cancel, sink),
        |outcomes| {
            outcomes.into_iter().try_for_each(|outcome| outcome.map(|results| all.push(results)))
        },
    )?;
    Ok(all)
}
