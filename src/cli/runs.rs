//! `run`, `sweep` and `evolve`: the commands that stream rows.

use super::arguments::{EvolveArguments, RunArguments, SweepArguments};
use super::catalogue::number;
use super::output::{Output, progress_bar, tell};
use crate::error::{Error, Result};
use crate::experiment::step_check::StepCheck;
use crate::experiment::sweep::{Shard, Sweep};
use crate::files::disk;
use crate::files::table::{cell, quoted};
use crate::models::moth::evolution::Evolution;
use crate::numerics::parallel::Cancel;
use crate::numerics::random::replicate_seed;
use crate::numerics::statistics::quantile;
use crate::sim::Run;
use crate::text::exact;
use serde_json::Value;

pub fn run(arguments: &RunArguments, cancel: &Cancel) -> Result<()> {
    let (preset, _) = arguments.source.open()?;
    let (setup, mut run) = (&preset.setup, Run::start(&preset.setup)?);
    let mut out = Output::open(&arguments.destination)?;
    arguments.save.iter().try_for_each(|path| preset.save(path))?;
    if arguments.summary {
        let results = setup.model.info().results.iter().zip(run.finish(cancel)?);
        out.json(
            &results.map(|(quantity, value)| (quantity.key.clone(), value.map_or(Value::Null, number))).collect(),
        )?;
    } else {
        out.row(setup.columns())?;
        run.record(cancel, |row| out.row(row.iter().map(|&value| exact(value))))?;
    }
    out.finish()?;
    let warning = StepCheck::warning(setup, cancel);
    if !warning.is_empty() {
        tell(format_args!("warning: {warning}"));
    }
    Ok(())
}

/// Keeps the finished rows of work that was interrupted.
fn conclude(out: Output, outcome: Result<()>, rows: u64) -> Result<()> {
    match outcome {
        Err(Error::Cancelled) => {
            out.finish().and(Err(Error::Failed(format!("interrupted; the {rows} finished rows are kept"))))
        }
        outcome => outcome.and_then(|()| out.finish()),
    }
}

pub fn sweep(arguments: &SweepArguments, cancel: &Cancel) -> Result<()> {
    let (mut preset, settings) = arguments.source.open()?;
    let sweep = Sweep::new(&preset.setup, &arguments.variations.plan(&preset, &settings)?)?;
    sweep.check()?;
    let (shard, vary, results) =
        (arguments.shard.unwrap_or(Shard::WHOLE), &sweep.plan.vary, &sweep.setup.model.info().results);
    let mut out = Output::open(&arguments.destination)?;
    preset.sweep = Some(sweep.plan.clone());
    arguments.save.iter().try_for_each(|path| preset.save(path))?;
    let keys = vary.iter().map(|variation| variation.parameter.key).chain(["run", "seed"]);
    out.row(keys.chain(results.iter().map(|quantity| quantity.key.as_str())).chain(["error"]).map(str::to_owned))?;

    let (bar, mut failed) = (progress_bar(sweep.rows(shard).end - sweep.rows(shard).start, "runs"), 0);
    let outcome = sweep.run(shard, arguments.threads.count(), cancel, |rows| {
        let point: String = vary
            .iter()
            .zip(sweep.plan.values_at(rows.point))
            .map(|(variation, value)| variation.parameter.format(value) + ",")
            .collect();
        for (outcome, replicate) in rows.outcomes.iter().zip(rows.first_replicate..) {
            let cells: String = match outcome {
                Ok(values) => values.iter().map(|&value| cell(value) + ",").collect(),
                Err(error) => ",".repeat(results.len()) + &quoted(&error.to_string()),
            };
            failed += u64::from(outcome.is_err());
            out.line(format_args!(
                "{point}{},{},{cells}",
                replicate + 1,
                replicate_seed(sweep.setup.seed, replicate)
            ))?;
        }
        bar.inc(rows.outcomes.len() as u64);
        out.flush()
    });
    let done = bar.position();
    drop(bar);
    if failed > 0 {
        tell(format_args!("warning: {failed} of {done} runs failed; the `error` column says why"));
    }
    conclude(out, outcome, done)
}

pub fn evolve(arguments: &EvolveArguments, cancel: &Cancel) -> Result<()> {
    let (preset, _) = arguments.changes.apply_to(&arguments.source)?;
    let mut evolution = Evolution::new(&preset.setup)?;
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.count()).build().map_err(Error::failed)?;
    let mut out = Output::open(&arguments.destination)?;
    if let Some(path) = &arguments.save {
        // The winner comes last, so nothing before it may be allowed to lose it.
        disk::check_writable(path)?;
        out.outlive_reader();
    }
    out.line("generation,best,mean")?;
    let bar = progress_bar(evolution.generations() as u64, "generations");
    let outcome = pool.install(|| {
        while !evolution.is_finished() {
            let generation = evolution.advance(cancel)?;
            out.row([generation.number.to_string(), exact(generation.best), exact(generation.mean)])?;
            out.flush()?;
            bar.inc(1);
        }
        Ok(())
    });
    drop(bar);
    let outcome = conclude(out, outcome, evolution.history.len() as u64);
    if !evolution.history.is_empty() {
        let jittered = quantile(&pool.install(|| evolution.jittered(0.01)), 0.5);
        tell(format_args!(
            "best fitness {:.3} of 3; median {jittered:.3} when the fitted constants are jittered by up to 1%",
            evolution.best_fitness()
        ));
        arguments
            .save
            .iter()
            .try_for_each(|path| crate::experiment::winner_preset(&evolution, &preset.setup)?.save(path))?;
    }
    outcome
}
