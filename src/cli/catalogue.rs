//! `list` and `describe`.

use super::arguments::Listing;
use super::changes::open_and_warn;
use super::output::Output;
use crate::document::library;
use crate::error::Result;
use crate::models;
use crate::sim::parameter::Kind;
use crate::sim::{Info, Parameter, Quantity, Values};
use crate::text::with_unit;
use serde_json::{Value, json};
use std::path::Path;

pub fn list(listing: &Listing) -> Result<()> {
    let own = library::open(crate::language::ID.as_ref())?.preset.setup.model;
    let mut out = Output::open(listing.destination.out.as_deref())?;
    let infos = models::all().map(|model| -> &Info { model.info() }).chain([own.info()]);
    if listing.json {
        out.json(&infos.map(|info| json!({"id": info.id, "title": info.title, "presets": library::names(info.id).collect::<Vec<_>>()})).collect())?;
    } else {
        for info in infos {
            out.line(format_args!("{:<44}{}", info.id, info.title))?;
            library::names(info.id).try_for_each(|name| {
                out.line(format_args!("  {name:<44}{}", library::built_in(name)?.heading()))
            })?;
        }
    }
    out.finish()
}

/// Whole numbers are written without a decimal point.
pub fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { json!(value as i64) } else { json!(value) }
}

fn parameter_json(values: &Values, parameter: &Parameter, value: f64) -> Value {
    let choices = if let Kind::Choice(names) = parameter.kind { Some(names) } else { None };
    let typed =
        |value: f64| if choices.is_some() { json!(parameter.format(value)) } else { number(value) };
    let end = |value: f64| (choices.is_none() && value.abs() < f64::MAX).then(|| number(value));
    let kind = match parameter.kind {
        Kind::Real => "number",
        Kind::Count => "count",
        Kind::Choice(_) => "choice",
    };
    json!({
        "key": parameter.key, "label": parameter.label, "symbol": parameter.symbol, "unit": parameter.unit, "kind": kind,
        "value": typed(value), "default": typed(values.default_of(parameter)),
        "min": end(parameter.valid[0]), "max": end(parameter.valid[1]), "choices": choices,
        "slider_min": end(parameter.slider[0]), "slider_max": end(parameter.slider[1]),
        "live": parameter.live, "origin": values.origin_of(parameter).name(), "help": parameter.help,
    })
}

pub fn describe(source: &Path, listing: &Listing) -> Result<()> {
    let preset = open_and_warn(source)?.preset;
    let setup = &preset.setup;
    let info = preset.setup.model.info();
    let keys = |quantities: &[Quantity]| {
        quantities.iter().map(|quantity| quantity.key.clone()).collect::<Vec<_>>()
    };
    let series = keys(&setup.model.series(&setup.values));
    let results = keys(&info.results);
    let actions: Vec<&str> = info.actions.iter().map(|action| &*action.key).collect();
    let sets: Vec<&str> =
        info.script.iter().flat_map(|script| &script.sets).map(|(name, _)| name.as_str()).collect();
    let mut out = Output::open(listing.destination.out.as_deref())?;
    if listing.json {
        let parameters: Vec<Value> = setup
            .values
            .iter()
            .map(|(parameter, value)| parameter_json(&setup.values, parameter, value))
            .collect();
        out.json(&json!({
            "model": info.id, "title": preset.heading(), "description": preset.description, "seed": setup.seed,
            "parameters": parameters, "series": series, "results": results, "actions": actions, "sets": sets, "equations": info.text(),
            "edits": setup.edits.iter().map(ToString::to_string).collect::<Vec<_>>(),
        }))?;
        return out.finish();
    }
    let printable = |text: &str| text.replace(|c: char| c.is_control() && c != '\n', " ");
    out.line(printable(
        format!(
            "{} (model {}, seed {})\n{}",
            preset.heading(),
            info.id,
            setup.seed,
            preset.description
        )
        .trim_end(),
    ))?;
    for group in info.parameters.chunk_by(|a, b| a.group == b.group) {
        out.line(format_args!("\n{}", group[0].group.heading()))?;
        for parameter in group {
            let [value, default] =
                [setup.values.get(&parameter.key), setup.values.default_of(parameter)]
                    .map(|value| parameter.format(value));
            let setting = with_unit(&format!("{} = {value}", parameter.key), &parameter.unit);
            out.line(format_args!(
                "  {setting:<44}default {default} ({}); {}\n      {}",
                setup.values.origin_of(parameter).name(),
                parameter.allowed(),
                parameter.help
            ))?;
        }
    }
    out.line(format_args!("\nSeries: t, {}\nResults: {}", series.join(", "), results.join(", ")))?;
    if !sets.is_empty() {
        out.line(format_args!("Sets: {}", sets.join(", ")))?;
    }
    if !actions.is_empty() {
        out.line(format_args!("Actions: {}", actions.join(", ")))?;
    }
    out.finish()
}
