//! `run` and `evolve`.

use super::arguments::{EvolveArguments, RunArguments};
use super::catalogue::number;
use super::output::{Output, progress_bar, tell, warn};
use crate::diagnostic::Sink;
use crate::document::Preset;
use crate::ensemble::replicates::{self, with_replicate};
use crate::error::{Error, Result};
use crate::evolution::{Evolution, evolvable};
use crate::experiment::Foreground;
use crate::export::csv_rows::{self, cell};
use crate::host::threads::{self, Cancel};
use crate::run::step_watch;
use crate::sim::evolver::Generation;
use crate::text::exact;
use serde_json::Value;

pub fn run(arguments: &RunArguments, cancel: &Cancel) -> Result<()> {
    let preset = arguments.source.open()?.preset;
    let setup = &preset.setup;
    setup.check()?;
    if let Some(warning) = setup.late_edits() {
        warn(warning);
    }
    let individuals_header =
        arguments.individuals.then(|| csv_rows::individuals_header(setup)).transpose()?;
    let mut out = Output::open(arguments.destination.out.as_deref())?;
    if let Some(path) = &arguments.save {
        preset.save(path)?;
    }
    let sink = Sink::default();
    if arguments.summary {
        // The first replicate is this run, and a model may have a faster way to its results alone.
        let results = setup
            .model
            .info()
            .results
            .iter()
            .zip(replicates::results(setup, 1, 1, cancel, &sink)?.remove(0));
        out.json(
            &results
                .map(|(quantity, value)| (quantity.key.clone(), value.map_or(Value::Null, number)))
                .collect(),
        )?;
    } else if let Some(header) = individuals_header {
        out.line(header)?;
        with_replicate(setup, 0, &sink, |run| {
            run.visit_rows(cancel, |run| csv_rows::individual_rows(run, |line| out.line(line)))
        })?;
    } else {
        out.row(setup.columns())?;
        with_replicate(setup, 0, &sink, |run| {
            run.record(cancel, |row| out.row(row.iter().map(|&value| cell(Some(value)))))
        })?;
    }
    out.finish()?;
    for warning in
        sink.diagnostics().iter().map(ToString::to_string).chain(step_watch::warning(setup, cancel))
    {
        warn(warning);
    }
    Ok(())
}

pub fn evolve(arguments: &EvolveArguments, cancel: &Cancel) -> Result<()> {
    let usual = || evolvable().next().map(|model| model.info().id.into()).unwrap_or_default();
    let preset = arguments
        .changes
        .apply_to(&arguments.source.clone().unwrap_or_else(usual), &Default::default())?
        .preset;
    let mut evolution = Evolution::new(&preset.setup)?;
    if !preset.setup.edits.is_empty() {
        warn("timed edits have no effect on an evolution");
    }

    let mut out = Output::open(arguments.destination.out.as_deref())?;
    if arguments.save.is_some() {
        // The winner comes last, so nothing before it may be allowed to lose it.
        out.outlive_reader();
    }
    out.line("generation,best,mean")?;
    let bar = progress_bar(evolution.total(), "generations");
    let mut written = Ok(());
    let outcome = threads::limited_to(arguments.threads.count(), || {
        let write_row = |so_far: &&mut Evolution| {
            let Some(Generation { number, best, mean }) = so_far.latest else { return };
            let row = out.row([number.to_string(), exact(best), exact(mean)]);
            if let Err(failure) = row.and_then(|()| out.flush()) {
                written = Err(failure);
                cancel.cancel();
            }
            bar.inc(1);
        };
        Foreground::quiet(cancel).watch(&mut evolution, write_row).map(drop)
    });
    drop(bar);
    let outcome = match written.and(outcome) {
        Err(Error::Cancelled) => {
            let kept = format!("interrupted; the {} finished rows are kept", evolution.done);
            out.finish_early().and(Err(Error::failed(kept)))
        }
        outcome => outcome.and_then(|()| out.finish()),
    };
    if let Some(winner) = evolution.winner() {
        let robustness = threads::limited_to(arguments.threads.count(), || {
            Ok(evolution.population.robustness())
        })?;
        tell(format_args!(
            "best fitness {:.3} of {}; {robustness}",
            winner.fitness,
            winner.evolver().greatest_fitness
        ));
        if let Some(path) = &arguments.save {
            Preset::of_winner(&winner, preset.setup)?.save(path)?;
        }
    }
    outcome
}
