//! `fit`, and the flags that set a table beside a model.

use super::arguments::FitArguments;
use super::catalogue::number;
use super::changes::Changed;
use super::output::{Output, spinner, tell, warn};
use crate::document::Preset;
use crate::error::{Error, Result, refuse};
use crate::fit::problem::Problem;
use crate::fit::{self, Fitted};
use crate::host::threads::{self, Cancel};
use crate::text::brief;
use serde_json::{Map, Value, json};

/// Also tells how many rows are used, and what is doubtful.
pub fn announce(preset: &Preset) -> Result<Problem> {
    let problem = Problem::of(preset)?;
    tell(problem.rows_in_words());
    for warning in &problem.warnings {
        warn(warning);
    }
    Ok(problem)
}

fn as_json(problem: &Problem, fitted: &Fitted) -> Value {
    let assessment = fitted.assessment.as_ref();
    let parameter = |(index, (name, value)): (usize, &(String, f64))| {
        let [low, high] = [0, 1].map(|end| assessment.map(|assessment| number(assessment.intervals[index][end])));
        (name.clone(), json!({"value": number(*value), "low": low, "high": high}))
    };
    let residuals = assessment.iter().flat_map(|assessment| &assessment.residuals);
    json!({
        "parameters": fitted.values.iter().enumerate().map(parameter).collect::<Map<_, _>>(),
        "loss": fitted.loss,
        "rows": problem.rows(),
        "aic": assessment.map(|assessment| assessment.aic),
        "shape": problem.design.matching.shape.name(),
        "conditions": problem.design.conditions.len(),
        "skipped": problem.skipped.iter().map(|each| json!({"reason": each.reason, "rows": each.rows, "first": each.first})).collect::<Vec<_>>(),
        "seed": problem.design.setup.seed,
        "evaluations": fitted.evaluations,
        "notes": assessment.map_or(&[][..], |assessment| &assessment.notes),
        "warnings": problem.warnings,
        "residuals": residuals.map(|each| json!({"of": each.of, "observed": each.observed, "predicted": each.predicted, "residual": each.observed - each.predicted})).collect::<Vec<_>>(),
    })
}

fn print(out: &mut Output, fitted: &Fitted) -> Result<()> {
    for (index, (name, value)) in fitted.values.iter().enumerate() {
        let interval = fitted.assessment.as_ref().map(|assessment| assessment.intervals[index].map(brief));
        let interval = interval.map(|[low, high]| format!("95% interval {low} to {high}")).unwrap_or_default();
        out.line(format!("{name:<24}{:<12}{interval}", brief(*value)).trim_end())?;
    }
    let Some(assessment) = &fitted.assessment else {
        return out.line(format_args!("misfit {}", brief(fitted.loss)));
    };
    out.line(format_args!("misfit {}, AIC {:.1}", brief(fitted.loss), assessment.aic))?;
    assessment.notes.iter().try_for_each(|note| out.line(note))
}

pub fn fit(arguments: &FitArguments, cancel: &Cancel) -> Result<()> {
    let Changed { mut preset, set_by_name, .. } = arguments.source.open_with(&arguments.table)?;
    if preset.data.is_none() {
        refuse!("there are no data; name a table with --data");
    }
    let problem = announce(&preset)?;
    for (parameter, _) in set_by_name
        .iter()
        .filter(|(parameter, _)| problem.design.data.free.iter().any(|free| free.name == parameter.key))
    {
        warn(format_args!("--set {} has no effect, since that parameter is free", parameter.key));
    }

    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    let bar = spinner();
    let fitted = threads::limited_to(arguments.threads.count(), || {
        fit::fit(&problem, cancel, &mut |best, stage| {
            bar.set_message(format!("{}: misfit {}", stage.name(), brief(best.loss)))
        })
    })?;
    drop(bar);
    if let Some(path) = &arguments.save {
        preset.data = Some(problem.used_data());
        fitted.apply_to(&mut preset)?;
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
        None => out
            .finish_early()
            .and(Err(Error::failed("interrupted; these are the best values so far, without intervals"))),
    }
}
