//! `measure`.

use super::arguments::{MeasureArguments, TableFlags};
use super::catalogue::number;
use super::output::{Output, tell, warn};
use super::track_flags::Shared;
use crate::document::Preset;
use crate::error::Result;
use crate::experiment::Foreground;
use crate::export::csv_rows::quoted;
use crate::host::threads::Cancel;
use crate::measure::contacts;
use crate::measure::figure::{self, Report};
use crate::measure::histogram::Histogram;
use crate::measure::observation::{Observation, Protocol};
use crate::measure::study::Study;
use crate::measure::subject::Sample;
use crate::measure::table;
use crate::text::{brief, exact};
use crate::tracks::bins::Curve;
use crate::tracks::number::Number;
use crate::tracks::recording::Recording;
use crate::tracks::summary::Summary;
use serde_json::{Map, Value, json};
use std::path::Path;

/// Also says so if the tracks cannot travel within it.
pub fn save(preset: &Preset, path: &Path) -> Result<()> {
    preset.save(path)?;
    preset.study.iter().filter_map(Study::reliance).for_each(tell);
    Ok(())
}

fn summary_json(summary: &Summary, protocol: &Protocol) -> Map<String, Value> {
    let points = |curve: Curve, [x, y]: [&str; 2]| {
        let places = protocol.bins.places(curve, &protocol.rules);
        let known =
            places.into_iter().zip(summary.curve(curve)).filter(|(_, value)| value.is_finite());
        Value::from_iter(known.map(|(place, value)| json!({x: number(place), y: value})))
    };
    let mut own = Map::new();
    own.insert("individuals".to_owned(), json!(summary.animals));
    own.insert("steps".to_owned(), json!(summary.steps));
    own.extend(Number::ALL.map(|each| (each.key().to_owned(), json!(summary.number(each)))));
    own.insert("msd".to_owned(), points(Curve::Displacement, ["lag", "value"]));
    let others = Curve::ALL.into_iter().filter(|&curve| curve != Curve::Displacement);
    own.insert(
        "distributions".to_owned(),
        Value::from_iter(others.map(|curve| (curve.key(), points(curve, ["at", "share"])))),
    );
    own
}

fn histogram_json(histogram: &Histogram) -> Value {
    let kinds = histogram.kinds.iter().map(|kind| {
        (
            kind.name.clone(),
            json!({"mean": kind.moments.mean, "sd": kind.moments.sd(), "counts": kind.counts}),
        )
    });
    let [from, to] = histogram.times;
    json!({
        "variable": histogram.variable,
        "from": from,
        "to": to,
        "centres": Vec::from_iter((0..histogram.range.count).map(|bin| histogram.range.centre(bin))),
        "kinds": Value::from_iter(kinds),
    })
}

/// `everyone` is the summary of all the groups together.
fn as_json(report: &Report, everyone: Option<&Summary>, recording: Option<&Recording>) -> Value {
    let mut whole = Map::new();
    if let Some((Observation { protocol, summaries, notes, .. }, everyone)) =
        report.observation.as_deref().zip(everyone)
    {
        let simulated = |group: usize| {
            let bands = report.bands.as_ref()?;
            let spread = |each: Number| {
                bands
                    .number(group, each)
                    .map(|[low, median, high]| json!({"median": median, "low": low, "high": high}))
            };
            Some(Value::from_iter(Number::ALL.map(|each| (each.key(), spread(each)))))
        };
        let of_group = |(group, summary): (usize, &Summary)| {
            let mut own = summary_json(summary, protocol);
            own.extend(simulated(group).map(|bands| ("simulated".to_owned(), bands)));
            own
        };
        if protocol.groups == [""] {
            whole = of_group((0, everyone));
        } else {
            whole = summary_json(everyone, protocol);
            let groups =
                protocol.groups.iter().cloned().zip(summaries.iter().enumerate().map(of_group));
            whole.insert("groups".to_owned(), Value::from_iter(groups));
        }
        whole.insert("trials".to_owned(), json!(protocol.trials.len()));
        whole.insert("interval".to_owned(), number(protocol.rules.interval));
        whole.insert(
            "units".to_owned(),
            json!({"length": protocol.units.length, "time": protocol.units.time}),
        );
        whole.insert("notes".to_owned(), json!(notes));
    }
    if let Some(Recording { counts, jumps, .. }) = recording {
        let all = [
            ("rows", counts.rows),
            ("left_out", counts.left_out),
            ("gaps", counts.gaps),
            ("missing", counts.missing),
            ("jumps", jumps.len() as u64),
        ];
        whole.extend(all.map(|(key, count)| (key.to_owned(), json!(count))));
    }
    whole
        .extend(report.histogram.as_ref().map(|own| ("histogram".to_owned(), histogram_json(own))));
    whole.insert("warnings".to_owned(), json!(report.warnings()));
    Value::Object(whole)
}

fn print(out: &mut Output, report: &Report) -> Result<()> {
    if let Some(observation) = &report.observation {
        let rows =
            table::rows(observation, report.bands.as_ref(), |number| number.key().to_owned());
        let width = |column: usize| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2
        };
        for row in &rows {
            let cells =
                row.iter().enumerate().map(|(column, cell)| format!("{cell:<0$}", width(column)));
            out.line(String::from_iter(cells).trim_end())?;
        }
        out.line(report.in_words())?;
        table::lacking(observation).iter().try_for_each(|sentence| out.line(sentence))?;
    }
    let Some(Histogram { variable, times, range, kinds }) = &report.histogram else {
        return Ok(());
    };
    out.line(format_args!("{variable}, from t = {} to {}", exact(times[0]), exact(times[1])))?;
    let line = |first: String, rest: Vec<String>| {
        String::from_iter([first].iter().chain(&rest).map(|cell| format!("{cell:<12} ")))
    };
    out.line(
        line("about".to_owned(), kinds.iter().map(|kind| kind.name.clone()).collect()).trim_end(),
    )?;
    for bin in 0..range.count {
        out.line(
            line(
                brief(range.centre(bin)),
                kinds.iter().map(|kind| kind.counts[bin].to_string()).collect(),
            )
            .trim_end(),
        )?;
    }
    Ok(())
}

fn write_contacts(mut out: Output, sample: &Sample, study: &Study, cancel: &Cancel) -> Result<()> {
    let mut header = Some(contacts::COLUMNS.map(str::to_owned));
    let is_plain =
        |cell: &str| cell.chars().all(|own| own.is_ascii_alphanumeric() || "._ ".contains(own));
    contacts::log(sample, &study.gauge, cancel, |row| {
        header.take().map_or(Ok(()), |header| out.row(header))?;
        out.row(row.map(|cell| if is_plain(&cell) { cell } else { quoted(&cell) }))
    })?;
    header.map_or(Ok(()), |header| out.row(header))?;
    sample.warnings.iter().for_each(warn);
    out.finish()
}

pub fn measure(arguments: &MeasureArguments, cancel: &Cancel) -> Result<()> {
    let mut changed = arguments.source.open_with(&TableFlags::default())?;
    let shared = Shared {
        filter: arguments.filter.as_ref(),
        maps: &arguments.maps,
        free: &[],
        from: arguments.from,
        experiments: arguments.runs,
    };
    arguments.tracks.apply_to(&shared, &mut changed.preset)?;
    let recording = changed.read_tracks(cancel)?;
    let preset = changed.preset;
    let setup = &preset.setup;
    let study = &preset.study.clone().unwrap_or_default();
    if arguments.runs.is_some() && !figure::is_comparison(study, setup) {
        warn(
            "--runs has no effect unless a model is set beside tracks; to measure many runs, use `sweep --measure`",
        );
    }

    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    let subject = figure::subject(study, setup, recording.clone())?;
    let sample = subject.map(|subject| subject.sample(&study.gauge, cancel)).transpose()?;
    sample.iter().flat_map(|sample| &sample.notes).for_each(tell);
    if let Some(path) = &arguments.save {
        save(&preset, path)?;
    }
    if arguments.contacts {
        let sample =
            sample.map_or_else(|| study.run_as_subject(setup)?.sample(&study.gauge, cancel), Ok)?;
        return write_contacts(out, &sample, study, cancel);
    }

    let report = Report::of(study, setup, sample.as_ref(), &Foreground::quiet(cancel))?;
    report.warnings().iter().for_each(warn);
    if !arguments.listing.json {
        print(&mut out, &report)?;
        return out.finish();
    }
    let everyone = match report.observation.as_deref().zip(sample) {
        Some((Observation { summaries, .. }, _)) if summaries.len() == 1 => {
            summaries.first().cloned()
        }
        Some((Observation { protocol, .. }, sample)) => {
            Summary::of_groups(&sample.trials, 1, &protocol.rules, &protocol.bins, cancel)?.pop()
        }
        None => None,
    };
    out.json(&as_json(&report, everyone.as_ref(), recording.as_deref()))?;
    out.finish()
}
