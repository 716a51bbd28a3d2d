//! The `rivals` of a preset's data.

use crate::error::{Error, Result};
use crate::stored::numbers::{numbers, read_pairs};
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::{block, list, quoted};
use crate::stored::table::texts;
use crate::tables::Rival;
use crate::text::{exact, parse_number};

pub fn lines(rival: &Rival) -> Vec<String> {
    let Rival { name, values, aic, aic_error, inflation, basis, curves, preset } = rival;
    let curve = |(data, points): &(u64, Vec<[f64; 2]>)| {
        format!("(data: \"{data:016x}\", points: {}),", numbers(points.as_flattened()))
    };
    let mut lines = vec![
        format!("name: {},", quoted(name)),
        format!("values: {},", list(values)),
        format!("aic: {},", exact(*aic)),
        format!("aic_error: {},", exact(*aic_error)),
        format!("inflation: {},", exact(*inflation)),
        format!("basis: \"{basis:016x}\","),
        format!("preset: {},", quoted(preset)),
    ];
    lines.extend(block("curves: [", curves.iter().map(curve), "],"));
    block("(", lines, "),")
}

fn read_hash(node: Node) -> Result<u64> {
    node.scalar(|text| {
        u64::from_str_radix(text, 16).map_err(|_| Error::input("expected 16 hexadecimal digits"))
    })
}

fn read_curve(node: Node) -> Result<(u64, Vec<[f64; 2]>)> {
    let [Some(data), Some(points)] = node.fields(["data", "points"])? else {
        return node.refuse("a rival's curve has `data` and `points`");
    };
    Ok((read_hash(data)?, read_pairs(points)?))
}

pub fn read(node: Node) -> Result<Rival> {
    let [
        Some(name),
        values,
        Some(aic),
        Some(aic_error),
        Some(inflation),
        Some(basis),
        Some(preset),
        curves,
    ] = node.fields([
        "name",
        "values",
        "aic",
        "aic_error",
        "inflation",
        "basis",
        "preset",
        "curves",
    ])?
    else {
        return node.refuse("a rival has a `name`, an `aic` with its `aic_error` and `inflation`, a `basis` and a `preset`");
    };
    Ok(Rival {
        name: name.prose()?,
        values: texts(values)?,
        aic: aic.scalar(parse_number)?,
        aic_error: aic_error.scalar(parse_number)?,
        inflation: inflation.scalar(parse_number)?,
        basis: read_hash(basis)?,
        curves: items(curves)?.into_iter().map(read_curve).collect::<Result<_>>()?,
        preset: preset.prose()?,
    })
}
