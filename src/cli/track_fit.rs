//! `fit --tracks`.

use super::arguments::FitArguments;
use super::catalogue::number;
use super::changes::Changed;
use super::output::{Output, spinner, tell, warn};
use super::track_flags::Shared;
use crate::error::{Error, Result, refuse};
use crate::experiment::Foreground;
use crate::host::threads::{self, Cancel};
use crate::measure::fit::Problem;
use crate::measure::fit::record::{Check, Fits, Record};
use crate::measure::subject::Subject;
use crate::tables::Estimate;
use crate::text::{brief, three_digits};
use serde_json::{Map, Value, json};

fn as_json(record: &Record) -> Value {
    let parameter = |own: &Estimate| {
        let [low, high] = [0, 1].map(|end| own.interval.map(|ends| number(ends[end])));
        (own.name.clone(), json!({"value": number(own.value), "low": low, "high": high}))
    };
    let measure = |check: &Check| {
        let [low, median, high] = check.simulated;
        json!({"key": check.key, "label": check.label, "observed": check.observed, "simulated": median, "low": low, "high": high, "z": check.miss, "wrong": check.is_wrong})
    };
    json!({
        "parameters": record.estimates.iter().map(parameter).collect::<Map<_, _>>(),
        "loss": record.misfit,
        "p": record.p_value,
        "aic": record.aic,
        "converged": record.estimates.iter().all(|own| own.interval.is_some()),
        "evaluations": record.experiments,
        "measures": Vec::from_iter(record.checks.iter().map(measure)),
        "notes": record.notes,
        "warnings": record.warnings,
    })
}

fn print(out: &mut Output, record: &Record, subject: &str) -> Result<()> {
    for own in &record.estimates {
        let interval = own
            .interval_in_words()
            .map_or("no interval".to_owned(), |ends| format!("95% interval {ends}"));
        out.line(format_args!("{:<23} {:<11} {interval}", own.name, own.value_in_words()))?;
    }
    out.line(format_args!("\n{:<34} {:<11} simulated (90%)", "measure", "tracked"))?;
    for check in &record.checks {
        let [low, median, high] = check.simulated.map(three_digits);
        let mark = if check.is_wrong { "  wrong" } else { "" };
        out.line(format_args!(
            "{:<34} {:<11} {median} ({low} to {high}){mark}",
            check.label,
            brief(check.observed)
        ))?;
    }
    out.line(format_args!("\n{}", record.verdict(subject)))?;
    out.line(format_args!(
        "misfit {}, AIC {:.1}, from {} simulated experiments",
        brief(record.misfit),
        record.aic,
        record.experiments
    ))?;
    record.notes.iter().chain(&record.warnings).try_for_each(|note| out.line(note))
}

fn write(out: &mut Output, fits: &Fits, is_json: bool) -> Result<()> {
    if is_json {
        let mut whole = as_json(&fits.model);
        whole["rival"] = fits.rival.as_ref().map_or(Value::Null, as_json);
        whole["comparison"] = json!(fits.contest());
        return out.json(&whole);
    }
    print(out, &fits.model, "The model")?;
    if let Some((rival, contest)) = fits.rival.as_ref().zip(fits.contest()) {
        out.line("\nWith no interactions:")?;
        print(out, rival, "The rival")?;
        out.line(contest)?;
    }
    Ok(())
}

fn solve(problem: Problem, arguments: &FitArguments, cancel: &Cancel) -> Result<Record> {
    let bar = spinner();
    let stage = threads::limited_to(arguments.threads.count(), || {
        Foreground::quiet(cancel)
            .watch(problem, |stage| bar.set_message(format!("{} experiments", stage.experiments)))
    })?;
    stage.record.ok_or(Error::Cancelled)
}

pub fn fit(arguments: &FitArguments, mut changed: Changed, cancel: &Cancel) -> Result<()> {
    let shared = Shared { from: arguments.from, ..arguments.table.for_tracks()? };
    arguments.tracks.apply_to(&shared, &mut changed.preset)?;
    if arguments.runs.is_some() {
        warn(
            "--runs has no effect on a fit to tracks, which makes as many experiments as it needs",
        );
    }
    let Some(recording) = changed.read_tracks(cancel)? else {
        refuse!("there are no tracks; name their files with --tracks");
    };
    let mut preset = changed.preset;
    let study = preset.study.get_or_insert_default();
    if !arguments.measures.is_empty() {
        study.fitted_to.clone_from(&arguments.measures);
    }

    let sample = Subject::Tracks(recording).sample(&study.gauge, cancel)?;
    sample.notes.iter().for_each(tell);
    sample.warnings.iter().for_each(warn);
    let problem =
        Problem::new(&preset.setup, &sample, &study.gauge, &study.free, &study.fitted_to, cancel)?;
    let rival = arguments
        .rival
        .then(|| problem.rival())
        .transpose()
        .map_err(|error| error.at("--rival"))?;
    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;

    let model = solve(problem, arguments, cancel)?;
    let rival = rival
        .map(|rival| solve(rival, arguments, cancel))
        .transpose()
        .map_err(|error| error.at("the rival"))?;
    study.take_fit(&mut preset.setup, model, rival)?;
    let fits = study.fit.clone();
    if let Some(path) = &arguments.save {
        preset.sweep = None;
        preset.data = None;
        super::measure::save(&preset, path)?;
    }
    fits.iter().try_for_each(|fits| write(&mut out, fits, arguments.listing.json))?;
    out.finish()
}
