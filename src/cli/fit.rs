//! `fit`.

use super::arguments::{FitArguments, TableFlags};
use super::catalogue::number;
use super::changes::{Changed, open_and_warn};
use super::output::{Output, spinner, tell, warn};
use super::track_fit;
use crate::document::Preset;
use crate::error::{Error, Result, refuse};
use crate::experiment::Foreground;
use crate::fit::Fitted;
use crate::fit::problem::Problem;
use crate::host::threads::{self, Cancel};
use crate::tables::{Column, Estimate};
use crate::text::brief;
use serde_json::{Map, Value, json};

/// Also tells how many rows are used, and what is doubtful.
pub fn announce(preset: &Preset, flags: &TableFlags) -> Result<Problem> {
    let problem = preset.problem()?;
    if flags.group.is_some() {
        problem.design.shown_condition().map_err(|error| error.at("--group"))?;
    }
    tell(problem.rows_in_words());
    for line in problem.reading() {
        tell(line);
    }
    for warning in &problem.warnings {
        warn(warning);
    }
    Ok(problem)
}

fn as_json(problem: &Problem, fitted: &Fitted) -> Value {
    let assessment = fitted.assessment.as_ref();
    let record = fitted.record();
    let simulation = record.and_then(|record| record.simulation);
    let table = &problem.design.data.table;
    let column = |(index, column): (usize, &Column)| json!({"heading": column.heading, "key": column.key, "type": column.kind.name(), "used_for": problem.uses_of(index)});
    let profile = |each: &Estimate| {
        Some((each.name.clone(), json!({"threshold": each.threshold?, "points": each.profile})))
    };
    let parameter = |(index, (name, value)): (usize, &(String, f64))| {
        let [low, high] = [0, 1].map(|end| Some(number(record?.estimates[index].interval?[end])));
        (name.clone(), json!({"value": number(*value), "low": low, "high": high}))
    };
    let residuals = assessment.iter().flat_map(|assessment| &assessment.residuals);
    json!({
        "parameters": fitted.values.iter().enumerate().map(parameter).collect::<Map<_, _>>(),
        "loss": fitted.loss,
        "rows": problem.rows(),
        "aic": record.map(|record| record.aic),
        "runs": simulation.map(|own| own.runs),
        "loss_error": simulation.map(|own| own.loss_error),
        "aic_error": simulation.map(|own| own.aic_error),
        "shape": problem.design.matching.shape.name(),
        "conditions": problem.design.conditions.len(),
        "skipped": problem.skipped.iter().map(|each| json!({"reason": each.reason, "rows": each.rows, "first": each.first})).collect::<Vec<_>>(),
        "seed": problem.design.setup.seed,
        "evaluations": fitted.evaluations,
        "notes": record.map_or(&[][..], |record| &record.notes),
        "warnings": problem.warnings,
        "residuals": residuals.map(|each| json!({"of": each.of, "observed": each.observed, "predicted": each.predicted, "residual": each.observed - each.predicted, "group": each.group})).collect::<Vec<_>>(),
        "errors": problem.design.data.errors.name(),
        "converged": assessment.is_some_and(|assessment| assessment.has_converged),
        "dt": fitted.step.unwrap_or(problem.design.setup.values.get("dt")),
        "sheet": table.sheet,
        "columns": table.columns.iter().enumerate().map(column).collect::<Vec<_>>(),
        "reading": problem.reading(),
        "profiles": record.iter().flat_map(|record| &record.estimates).filter_map(profile).collect::<Map<_, _>>(),
    })
}

fn print(out: &mut Output, fitted: &Fitted) -> Result<()> {
    let Some(record) = fitted.record() else {
        for (name, value) in &fitted.values {
            out.line(format_args!("{name:<23} {}", brief(*value)))?;
        }
        return out.line(format_args!("misfit {}", brief(fitted.loss)));
    };
    for estimate in &record.estimates {
        let interval = estimate
            .interval_in_words()
            .map_or("no interval".to_owned(), |ends| format!("95% interval {ends}"));
        out.line(format_args!(
            "{:<23} {:<11} {interval}",
            estimate.name,
            estimate.value_in_words()
        ))?;
    }
    out.line(record.score_in_words())?;
    record.notes.iter().try_for_each(|note| out.line(note))
}

pub fn fit(arguments: &FitArguments, cancel: &Cancel) -> Result<()> {
    let source = &arguments.source;
    let opened = open_and_warn(&source.source)?;
    let has_table = arguments.table.data.is_some() || opened.preset.data.is_some();
    if arguments.tracks.are_given() || (opened.preset.has_tracks() && !has_table) {
        let changed =
            source.changes.apply_to_opened(opened, &source.source, &TableFlags::default())?;
        return track_fit::fit(arguments, changed, cancel);
    }
    if arguments.rival || arguments.from.is_some() || !arguments.measures.is_empty() {
        refuse!("--rival, --from and --measures are for tracks; name their files with --tracks");
    }

    let Changed { mut preset, .. } =
        source.changes.apply_to_opened(opened, &source.source, &arguments.table)?;
    let Some(data) = &mut preset.data else {
        refuse!("there are no data; name a table with --data, or tracks with --tracks")
    };
    if let Some(runs) = arguments.runs {
        data.set_runs(runs).map_err(|error| error.at("--runs"))?;
    }
    let problem = announce(&preset, &arguments.table)?;
    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    let bar = spinner();
    let fitted = threads::limited_to(arguments.threads.count(), || {
        Foreground::quiet(cancel).watch(&problem, |best| {
            bar.set_message(format!("{}: misfit {}", best.progress_in_words(), brief(best.loss)))
        })
    })?;
    drop(bar);
    if let Some(path) = &arguments.save {
        preset.data = Some(problem.used_data());
        preset.take_fit(&fitted)?;
        preset.sweep = None;
        preset.save(path)?;
    }
    if arguments.listing.json {
        out.json(&as_json(&problem, &fitted))?
    } else {
        print(&mut out, &fitted)?
    }
    match fitted.assessment {
        Some(_) => out.finish(),
        None => out.finish_early().and(Err(Error::failed(
            "interrupted; these are the best values so far, without intervals",
        ))),
    }
}
