//! The `data` field of a preset. A column is one string of numbers, so that a long table stays quick to read.

use super::ron_node::{Node, items};
use super::ron_text::{block, list, quoted};
use crate::error::Result;
use crate::tables::{Column, Data, Free, Table, key_of};
use crate::text::{exact, parse_number};
use std::sync::Arc;

fn column_line(column: &Column) -> String {
    let mut line = format!("(name: {}, ", quoted(&column.heading));
    if !column.words.is_empty() {
        line += &format!("words: {}, ", list(&column.words));
    }
    if let Some(ambiguity) = &column.ambiguity {
        line += &format!("ambiguity: {}, ", quoted(ambiguity));
    }
    let values: Vec<String> =
        column.values.iter().map(|&value| if value.is_nan() { "NA".to_owned() } else { exact(value) }).collect();
    line + &format!("values: \"{}\"),", values.join(" "))
}

pub fn lines(data: &Data) -> Vec<String> {
    let free = data
        .free
        .iter()
        .map(|Free { name, bounds: [low, high] }| format!("{name}={}:{}", exact(*low), exact(*high)));
    let mut lines =
        vec![format!("file: {},", quoted(&data.table.name)), format!("where: {},", quoted(&data.filter))];
    lines.extend(block(
        "map: {",
        data.maps.iter().map(|(key, text)| format!("{}: {},", quoted(key), quoted(text))),
        "},",
    ));
    lines.push(format!("free: {},", list(free)));
    lines.extend(block(
        "values: {",
        data.constants.iter().map(|(name, value)| format!("{}: {},", quoted(name), exact(*value))),
        "},",
    ));
    lines.extend(block("columns: [", data.table.columns.iter().map(column_line), "],"));
    block("data: (", lines, "),")
}

fn read_column(node: Node) -> Result<Column> {
    let [Some(name), words, ambiguity, Some(values)] = node.fields(["name", "words", "ambiguity", "values"])?
    else {
        return node.refuse("a column has a `name` and `values`");
    };
    let value = |text: &str| match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ if text == "NA" => Ok(f64::NAN),
        _ => parse_number(text),
    };
    let (heading, words) = (name.prose()?, items(words)?.iter().map(Node::prose).collect::<Result<Vec<_>>>()?);
    Ok(Column {
        values: values.scalar(|text| text.split_ascii_whitespace().map(value).collect())?,
        is_true_or_false: !words.is_empty() && words.iter().all(|word| crate::tables::truth(word).is_some()),
        key: key_of(&heading),
        stray: None,
        ambiguity: ambiguity.map(|node| node.prose()).transpose()?,
        heading,
        words,
    })
}

pub fn read(node: Node) -> Result<Data> {
    let [file, filter, maps, free, constants, columns] =
        node.fields(["file", "where", "map", "free", "values", "columns"])?;
    let columns: Vec<Column> = items(columns)?.into_iter().map(read_column).collect::<Result<_>>()?;
    let rows = columns.first().map_or(0, |column| column.values.len());
    if columns.iter().any(|column| column.values.len() != rows) {
        return node.refuse("the columns of `data` must be of one length");
    }
    let [name, filter] = [file, filter].map(|node| node.map_or(Ok(String::new()), |node| node.prose()));
    let table = Table { name: name?, columns, lines: (2..rows as u32 + 2).collect() };
    let mut data = Data { table: Arc::new(table), filter: filter?, ..Data::default() };
    for (key, expression) in maps.map_or(Ok(Vec::new()), |node| node.entries())? {
        data.map(&key, &expression.prose()?);
    }
    for (name, value) in constants.map_or(Ok(Vec::new()), |node| node.entries())? {
        data.set_constant(&name, value.scalar(parse_number)?);
    }
    for item in items(free)? {
        data.set_free(item.scalar(Free::parse)?);
    }
    Ok(data)
}
