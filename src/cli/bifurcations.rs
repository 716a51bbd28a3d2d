//! `bifurcations`.

use super::arguments::BifurcationArguments;
use super::changes::Changed;
use super::output::{Output, warn};
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::host::threads::Cancel;
use crate::phase::continuation::diagram::{Branch, Sample};
use crate::phase::regimes::Column;
use crate::phase::settings::PhaseSettings;
use crate::phase::{Analysis, BRANCH_POINTS, Bifurcations};
use crate::sim::Setup;
use crate::text::{brief, exact, round_to_digits};
use serde_json::{Value, json};

/// Takes up the ranges of `--vary`, if there are any.
pub fn frame(settings: &mut PhaseSettings, typed: &[String], setup: &Setup) -> Result<()> {
    let read = |typed: &String| {
        Variation::parse_range(&setup.values, typed, BRANCH_POINTS)
            .map_err(|error| error.at("--vary"))
    };
    let mut ranges = typed.iter().map(read).collect::<Result<Vec<_>>>()?;
    if let Some(last) = ranges.pop() {
        settings.regimes = ranges.pop().filter(|other| other.parameter != last.parameter);
        settings.bifurcation = Some(last);
    }
    if typed.len() > 1 + usize::from(settings.regimes.is_some()) {
        warn("a map of regimes has two different parameters, so only the last of --vary are used");
    }
    Ok(())
}

fn sample_json(sample: &Sample, keys: &[String], is_map: bool) -> Value {
    let by_key =
        |values: &mut dyn Iterator<Item = f64>| Value::from_iter(keys.iter().cloned().zip(values));
    let mut json = sample.kind.map_or(json!({}), |kind| json!({"kind": kind.key()}));
    json["value"] = sample.value.into();
    json["state"] = by_key(&mut sample.state.iter().copied());
    if let Some(cycle) = &sample.cycle {
        json["period"] = cycle.period.into();
        json["min"] = by_key(&mut cycle.extremes.iter().map(|[least, _]| *least));
        json["max"] = by_key(&mut cycle.extremes.iter().map(|[_, greatest]| *greatest));
    }
    let spectrum = if is_map || sample.cycle.is_some() { "multipliers" } else { "eigenvalues" };
    json[spectrum] = sample.spectrum.iter().map(|value| json!([value.re, value.im])).collect();
    json
}

fn column_json(column: &Column) -> Value {
    let stretches = column.stretches.iter().map(|stretch| {
        json!({"from": stretch.values[0], "to": stretch.values[1], "regime": stretch.regime.key(), "ends_in": stretch.boundary.map(|kind| kind.key())})
    });
    json!({"value": column.value, "stretches": Value::from_iter(stretches)})
}

fn as_json(
    Bifurcations { span, keys, diagram, regimes }: &Bifurcations,
    notes: &[String],
) -> Value {
    let samples = |samples: &[Sample]| {
        Value::from_iter(samples.iter().map(|sample| sample_json(sample, keys, diagram.is_of_map)))
    };
    let branch = |branch: &Branch| {
        let [from, to] = branch.values();
        let kind = if branch.is_of_cycles() { "cycles" } else { "fixed-points" };
        json!({"kind": kind, "stability": branch.stability.name(), "from": from, "to": to, "points": samples(&branch.samples)})
    };
    let mut json = json!({
        "parameter": span.parameter.key, "points": samples(&diagram.points),
        "branches": Value::from_iter(diagram.branches.iter().map(branch)), "notes": notes,
        "complete": !diagram.is_unfinished,
    });
    if let Some(regimes) = regimes {
        json["regimes"] = regimes.columns.iter().map(column_json).collect();
    }
    json
}

fn as_lines(
    Bifurcations { span, keys, diagram, regimes }: &Bifurcations,
    across: Option<&Variation>,
) -> Vec<String> {
    const MOST_VARIABLES: usize = 6;
    let key = &span.parameter.key;
    let number = |value: f64| exact(round_to_digits(value, 6));
    let mut lines = Vec::new();
    for point in &diagram.points {
        let state = keys
            .iter()
            .zip(&point.state)
            .take(MOST_VARIABLES)
            .map(|(key, value)| format!("{key} = {}", brief(*value)));
        let place = point.cycle.as_ref().map_or_else(
            || Vec::from_iter(state).join(", "),
            |cycle| format!("period {}", brief(cycle.period)),
        );
        lines.push(format!(
            "{:<24}{key} = {:<14}{place}",
            point.kind.map_or("", |kind| kind.name()),
            number(point.value)
        ));
    }
    let summary = match (lines.is_empty(), diagram.is_unfinished) {
        (false, _) => "",
        (true, false) => "No bifurcation was found.\n",
        (true, true) => {
            "The search is incomplete, so it is not known whether there is a bifurcation.\n"
        }
    };
    lines.push(summary.to_owned());
    for branch in &diagram.branches {
        let [from, to] = branch.values().map(number);
        let kind = if branch.is_of_cycles() { "cycles" } else { "fixed points" };
        lines.push(format!(
            "{:<24}{key} from {from} to {to}",
            format!("{} {kind}", branch.stability.name())
        ));
    }
    for (regimes, across) in regimes.iter().zip(across) {
        lines.push(String::new());
        for column in &regimes.columns {
            let stretches = column.stretches.iter().map(|stretch| {
                format!("{} to {}", stretch.regime.name(), number(stretch.values[1]))
            });
            lines.push(format!(
                "{} = {:<10}{}",
                across.parameter.key,
                brief(column.value),
                Vec::from_iter(stretches).join(", ")
            ));
        }
    }
    lines
}

pub fn bifurcations(arguments: &BifurcationArguments, cancel: &Cancel) -> Result<()> {
    let Changed { preset, framing, .. } = arguments.source.open()?;
    let mut settings = framing.settings.phase;
    frame(&mut settings, &arguments.vary, &preset.setup)?;
    let time = arguments.time.or(framing.time);
    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    let found =
        Analysis { setup: &preset.setup, time, axes: framing.axes.as_ref(), settings: &settings }
            .bifurcations(cancel)?;
    let of_map = found.regimes.iter().flat_map(|regimes| &regimes.notes);
    let notes = Vec::from_iter(found.diagram.notes.iter().chain(of_map).cloned());
    if arguments.listing.json {
        out.json(&as_json(&found, &notes))?;
    } else {
        let notes = notes.iter().map(|note| format!("Note: {note}"));
        as_lines(&found, settings.regimes.as_ref())
            .into_iter()
            .chain(notes)
            .try_for_each(|line| out.line(line))?;
    }
    out.finish()
}
