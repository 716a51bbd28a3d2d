//! The `data` field of a preset: how its table is matched, what is free, and what the last fit
//! found.

use super::stored_rivals;
use crate::ensemble::check_size;
use crate::error::Result;
use crate::stored::fields::Fields;
use crate::stored::format::{FIFTH_FORMAT, FOURTH_FORMAT, WITH_DATA};
use crate::stored::numbers::{numbers, read_pairs};
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::{block, list, quoted};
use crate::stored::table::{self, text, texts};
use crate::tables::{
    Data, ErrorModel, Estimate, Free, Record, Simulation, split_group_name, split_list,
};
use crate::text::{exact, parse_number, parse_whole};
use std::sync::Arc;

/// The oldest format that holds all of it, and gives it the same meaning.
pub fn oldest_format(data: &Data) -> u64 {
    let has_a_design =
        data.errors.is_of_shares() || !data.out_of.is_empty() || !data.subject.is_empty();
    let is_simulated = |record: &Arc<Record>| {
        record.simulation.is_some() || record.estimates.iter().any(|own| own.interval.is_none())
    };
    let tells_of_runs = data.runs.is_some() || data.record.as_ref().is_some_and(is_simulated);
    if has_a_design
        || !data.rivals.is_empty()
        || tells_of_runs
        || data.skips_hidden
        || !data.table.hidden.is_empty()
    {
        return FIFTH_FORMAT;
    }
    let is_newer = |text: &String| {
        let quotes_more_than_a_name = text
            .split('"')
            .skip(1)
            .step_by(2)
            .any(|word| !word.chars().all(|own| own.is_ascii_alphabetic()));
        let is_list =
            [",", " where "].iter().any(|separator| split_list(text, separator).len() > 1);
        data.table.named(text).is_none()
            && (is_list || quotes_more_than_a_name || text.contains(['\'', '“', '„', '‘']))
    };
    let names =
        data.constants.iter().map(|(name, _)| name).chain(data.free.iter().map(|free| &free.name));
    let is_plain = (data.errors, &data.record) == (ErrorModel::Single, &None)
        && data.groupings.is_empty()
        && data.shown.is_empty()
        && names.into_iter().all(|name| split_group_name(name).is_none())
        && !data.maps.iter().map(|(_, text)| text).chain([&data.filter]).any(is_newer)
        && table::is_plain(&data.table);
    if is_plain { WITH_DATA } else { FOURTH_FORMAT }
}

fn estimate_line(
    Estimate { name, value, interval, bounds, profile, threshold }: &Estimate,
) -> String {
    let interval = interval.map_or(String::new(), |ends| format!(", interval: {}", numbers(&ends)));
    let line = format!(
        "(name: {}, value: {}{interval}, bounds: {}",
        quoted(name),
        exact(*value),
        numbers(bounds)
    );
    match threshold {
        Some(threshold) => {
            format!(
                "{line}, threshold: {}, profile: {}),",
                exact(*threshold),
                numbers(profile.as_flattened())
            )
        }
        None => line + "),",
    }
}

fn record_lines(Record { estimates, loss, aic, rows, notes, simulation }: &Record) -> Vec<String> {
    let mut lines = vec![
        format!("misfit: {},", exact(*loss)),
        format!("aic: {},", exact(*aic)),
        format!("rows: {},", quoted(rows)),
    ];
    if let Some(Simulation { runs, loss_error, aic_error, check }) = *simulation {
        let [loss_error, aic_error, check] = [loss_error, aic_error, check].map(exact);
        lines.push(format!("simulation: (runs: {runs}, misfit_error: {loss_error}, aic_error: {aic_error}, check: {check}),"));
    }
    lines.extend(block("notes: [", notes.iter().map(|note| quoted(note) + ","), "],"));
    lines.extend(block("values: [", estimates.iter().map(estimate_line), "],"));
    block("fit: (", lines, "),")
}

pub fn lines(data: &Data) -> Vec<String> {
    let free = data.free.iter().map(|Free { name, bounds: [low, high] }| {
        format!("{name}={}:{}", exact(*low), exact(*high))
    });
    let entry = |(key, text): &(String, String)| format!("{}: {},", quoted(key), quoted(text));
    let mut lines = vec![
        format!("file: {},", quoted(&data.table.name)),
        format!("where: {},", quoted(&data.filter)),
    ];
    if data.skips_hidden {
        lines.push("skip_hidden: true,".to_owned());
    }
    lines.extend(block("map: {", data.maps.iter().map(entry), "},"));
    lines.push(format!("free: {},", list(free)));
    if !data.groupings.is_empty() {
        lines.extend(block("by: {", data.groupings.iter().map(entry), "},"));
    }
    if data.errors != ErrorModel::Single {
        lines.push(format!("errors: {},", quoted(data.errors.name())));
    }
    lines.extend(data.runs.map(|runs| format!("runs: {runs},")));
    for (name, text) in
        [("out_of", &data.out_of), ("subject", &data.subject), ("group", &data.shown)]
    {
        if !text.is_empty() {
            lines.push(format!("{name}: {},", quoted(text)));
        }
    }
    lines.extend(block(
        "values: {",
        data.constants.iter().map(|(name, value)| format!("{}: {},", quoted(name), exact(*value))),
        "},",
    ));
    lines.extend(data.record.iter().flat_map(|record| record_lines(record)));
    if !data.rivals.is_empty() {
        lines.extend(block("rivals: [", data.rivals.iter().flat_map(stored_rivals::lines), "],"));
    }
    lines.extend(table::lines(&data.table));
    block("data: (", lines, "),")
}

fn read_estimate(node: Node) -> Result<Estimate> {
    let [Some(name), Some(value), interval, Some(bounds), threshold, profile] =
        node.fields(["name", "value", "interval", "bounds", "threshold", "profile"])?
    else {
        return node.refuse("a fitted value has a `name`, a `value` and `bounds`");
    };
    Ok(Estimate {
        name: name.prose()?,
        value: value.scalar(parse_number)?,
        interval: interval.map(read_pairs).transpose()?.map(|pairs| pairs[0]),
        bounds: read_pairs(bounds)?[0],
        profile: profile.map_or(Ok(Vec::new()), read_pairs)?,
        threshold: threshold.map(|node| node.scalar(parse_number)).transpose()?,
    })
}

fn read_simulation(node: Node) -> Result<Simulation> {
    let [Some(runs), Some(loss_error), Some(aic_error), Some(check)] =
        node.fields(["runs", "misfit_error", "aic_error", "check"])?
    else {
        return node
            .refuse("a `simulation` has `runs`, a `misfit_error`, an `aic_error` and a `check`");
    };
    Ok(Simulation {
        runs: runs.scalar(|typed| check_size(parse_whole(typed)?))?,
        loss_error: loss_error.scalar(parse_number)?,
        aic_error: aic_error.scalar(parse_number)?,
        check: check.scalar(parse_number)?,
    })
}

fn read_record(node: Node) -> Result<Arc<Record>> {
    let [Some(loss), Some(aic), rows, notes, estimates, simulation] =
        node.fields(["misfit", "aic", "rows", "notes", "values", "simulation"])?
    else {
        return node.refuse("a `fit` has a `misfit` and an `aic`");
    };
    Ok(Arc::new(Record {
        estimates: items(estimates)?.into_iter().map(read_estimate).collect::<Result<_>>()?,
        loss: loss.scalar(parse_number)?,
        aic: aic.scalar(parse_number)?,
        rows: text(rows)?.unwrap_or_default(),
        notes: texts(notes)?,
        simulation: simulation.map(read_simulation).transpose()?,
    }))
}

const FIELDS: &[&str] = &[
    "file",
    "where",
    "map",
    "free",
    "values",
    "columns",
    "by",
    "errors",
    "out_of",
    "subject",
    "runs",
    "group",
    "fit",
    "rivals",
    "rows",
    "left_out",
    "notes",
    "hidden",
    "skip_hidden",
];

pub fn read(node: Node) -> Result<Data> {
    let mut fields = Fields::of(node, FIELDS)?;
    let of_table =
        ["file", "rows", "hidden", "left_out", "notes", "columns"].map(|name| fields.take(name));
    let mut data = Data {
        table: Arc::new(table::read(node, of_table)?),
        filter: text(fields.take("where"))?.unwrap_or_default(),
        skips_hidden: fields.flag("skip_hidden")?,
        errors: fields.scalar("errors", ErrorModel::named)?.unwrap_or_default(),
        out_of: text(fields.take("out_of"))?.unwrap_or_default(),
        subject: text(fields.take("subject"))?.unwrap_or_default(),
        shown: text(fields.take("group"))?.unwrap_or_default(),
        record: fields.take("fit").map(read_record).transpose()?,
        rivals: items(fields.take("rivals"))?
            .into_iter()
            .map(stored_rivals::read)
            .collect::<Result<_>>()?,
        ..Data::default()
    };
    let [maps, groupings, constants] = ["map", "by", "values"]
        .map(|name| fields.take(name).map_or(Ok(Vec::new()), |node| node.entries()));
    fields.scalar("runs", |typed| data.set_runs(parse_whole(typed)?))?;
    for (key, expression) in maps? {
        data.map(&key, &expression.prose()?);
    }
    for (name, columns) in groupings? {
        data.group_by(&name, &columns.prose()?);
    }
    for (name, value) in constants? {
        data.set_constant(&name, value.scalar(parse_number)?);
    }
    for item in items(fields.take("free"))? {
        data.set_free(item.scalar(Free::parse)?);
    }
    Ok(data)
}
