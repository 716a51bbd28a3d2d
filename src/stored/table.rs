//! A table within a preset. A column is one string, so that a long table stays quick to read.

use super::ron_node::{Node, items};
use super::ron_text::{block, list, quoted};
use crate::error::{Result, refuse};
use crate::tables::{Column, Kind, LeftOut, Reading, Table, key_of, stretches, truth};
use crate::text::{exact, find_name, parse_number, parse_whole};
use std::collections::BTreeSet;

/// What a column is if it does not say.
fn implied_kind(words: &[String]) -> Kind {
    match words {
        [] => Kind::Number,
        _ if words.iter().all(|word| truth(word).is_some()) => Kind::Truth,
        _ => Kind::Word,
    }
}

/// The fields that format 3 lacks, where they have anything to say.
fn newer_fields(column: &Column) -> Vec<(&'static str, String)> {
    let text = |text: &str| (!text.is_empty()).then(|| quoted(text));
    let fields = [
        ("key", text(&column.key).filter(|_| column.key != key_of(&column.heading))),
        (
            "type",
            text(column.kind.name())
                .filter(|_| column.kind != implied_kind(&column.words) || column.hides_a_type()),
        ),
        ("unit", text(&column.unit)),
        ("read", column.reading.map(|reading| quoted(reading.name()))),
        ("remark", column.remark.as_deref().map(quoted)),
        // A preset's entries are counted by their commas.
        (
            "typed",
            (!column.typed.is_empty())
                .then(|| quoted(&column.typed.join("\t")).replace(',', "\\u{2c}")),
        ),
    ];
    fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

fn column_line(column: &Column) -> String {
    let mut line = format!("(name: {}, ", quoted(&column.heading));
    if !column.words.is_empty() {
        line += &format!("words: {}, ", list(&column.words));
    }
    let ambiguity = column.ambiguity.as_deref().map(|text| ("ambiguity", quoted(text)));
    for (name, value) in ambiguity.into_iter().chain(newer_fields(column)) {
        line += &format!("{name}: {value}, ");
    }
    let values: Vec<String> = column
        .codes
        .iter()
        .map(|&code| if code.is_nan() { "NA".to_owned() } else { exact(code) })
        .collect();
    line + &format!("values: \"{}\"),", values.join(" "))
}

fn has_usual_lines(table: &Table) -> bool {
    table.lines.iter().copied().eq(2..table.rows() as u32 + 2)
}

/// Whether format 3 holds all of it.
pub fn is_plain(table: &Table) -> bool {
    let is_plain_column = |(index, column): (usize, &Column)| {
        column.typed.is_empty()
            && newer_fields(column).is_empty()
            && table.replicates(index).len() == 1
    };
    has_usual_lines(table)
        && table.notes.is_empty()
        && table.left_out.is_empty()
        && table.columns.iter().enumerate().all(is_plain_column)
}

pub fn lines(table: &Table) -> Vec<String> {
    let mut lines = Vec::new();
    if !has_usual_lines(table) {
        lines.push(format!("rows: \"{}\",", stretches(&table.lines, "-").join(" ")));
    }
    if !table.hidden.is_empty() {
        let hidden = Vec::from_iter(table.hidden.iter().copied());
        lines.push(format!("hidden: \"{}\",", stretches(&hidden, "-").join(" ")));
    }
    if !table.left_out.is_empty() {
        let line = |LeftOut { reason, rows, first }: &LeftOut| {
            format!("(reason: {}, rows: {rows}, first: {first}),", quoted(reason))
        };
        lines.extend(block("left_out: [", table.left_out.iter().map(line), "],"));
    }
    if !table.notes.is_empty() {
        lines.push(format!("notes: {},", list(&table.notes)));
    }
    lines.extend(block("columns: [", table.columns.iter().map(column_line), "],"));
    lines
}

pub fn texts(list: Option<Node>) -> Result<Vec<String>> {
    items(list)?.iter().map(Node::prose).collect()
}

pub fn text(node: Option<Node>) -> Result<Option<String>> {
    node.map(|node| node.prose()).transpose()
}

/// With whether it states its type.
fn read_column(node: Node) -> Result<(Column, bool)> {
    let [Some(name), words, ambiguity, Some(values), key, kind, unit, reading, remark, typed] =
        node.fields([
            "name",
            "words",
            "ambiguity",
            "values",
            "key",
            "type",
            "unit",
            "read",
            "remark",
            "typed",
        ])?
    else {
        return node.refuse("a column has a `name` and `values`");
    };
    let value = |text: &str| match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ if text == "NA" => Ok(f64::NAN),
        _ => parse_number(text),
    };
    let heading = name.prose()?;
    let words = texts(words)?;
    let named_kind =
        |name: &str| Ok(Kind::ALL[find_name("type", name, Kind::ALL.map(Kind::name))?]);
    let column = Column {
        codes: values.scalar(|text| text.split_ascii_whitespace().map(value).collect())?,
        kind: kind.map_or(Ok(implied_kind(&words)), |kind| kind.scalar(named_kind))?,
        key: text(key)?.unwrap_or_else(|| key_of(&heading)),
        unit: text(unit)?.unwrap_or_default(),
        typed: text(typed)?
            .map_or(Vec::new(), |typed| typed.split('\t').map(str::to_owned).collect()),
        reading: reading.map(|reading| reading.scalar(Reading::named)).transpose()?,
        shows_hours: None,
        remark: text(remark)?,
        ambiguity: text(ambiguity)?,
        heading,
        words,
    };
    Ok((column, kind.is_some()))
}

/// Stops at one more than `most`.
fn read_stretches(text: &str, most: usize) -> Result<Vec<u32>> {
    let mut lines = Vec::new();
    for run in text.split_ascii_whitespace() {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        lines.extend(
            (parse_whole(first)?..=parse_whole(last)?)
                .map(|line| line as u32)
                .take(most + 1 - lines.len()),
        );
    }
    Ok(lines)
}

fn read_lines(text: &str, rows: usize) -> Result<Vec<u32>> {
    let lines = read_stretches(text, rows)?;
    if lines.len() != rows {
        refuse!("`rows` must number each of the {rows} rows");
    }
    Ok(lines)
}

fn read_hidden(text: &str, lines: &[u32]) -> Result<BTreeSet<u32>> {
    let hidden = BTreeSet::from_iter(read_stretches(text, lines.len())?);
    if let Some(line) = hidden.difference(&lines.iter().copied().collect()).next() {
        refuse!("`hidden` names row {line}, which the table does not have");
    }
    Ok(hidden)
}

fn read_left_out(node: Node) -> Result<LeftOut> {
    let [Some(reason), Some(rows), Some(first)] = node.fields(["reason", "rows", "first"])? else {
        return node.refuse("rows that are left out have a `reason`, `rows` and `first`");
    };
    Ok(LeftOut {
        reason: reason.prose()?,
        rows: rows.whole("rows")? as u32 as usize,
        first: first.whole("first")? as u32,
    })
}

pub fn read(
    data: Node,
    [file, lines, hidden, left_out, notes, columns]: [Option<Node>; 6],
) -> Result<Table> {
    let (mut columns, state_types): (Vec<Column>, Vec<bool>) =
        items(columns)?.into_iter().map(read_column).collect::<Result<_>>()?;
    let rows = columns.first().map_or(0, |column| column.codes.len());
    if columns
        .iter()
        .any(|column| column.codes.len() != rows || ![0, rows].contains(&column.typed.len()))
    {
        return data.refuse("the columns of `data` must be of one length");
    }
    let lines = lines.map_or(Ok((2..rows as u32 + 2).collect()), |node| {
        node.scalar(|text| read_lines(text, rows))
    })?;
    // Format 3 kept dates, durations and percentages as words.
    for (column, _) in columns
        .iter_mut()
        .zip(state_types)
        .filter(|(column, is_stated)| !is_stated && column.hides_a_type())
    {
        *column = crate::tables::typed_again(column, &lines, None);
    }
    let left_out = items(left_out)?.into_iter().map(read_left_out).collect::<Result<_>>()?;
    Ok(Table {
        name: text(file)?.unwrap_or_default(),
        columns,
        hidden: hidden
            .map(|node| node.scalar(|text| read_hidden(text, &lines)))
            .transpose()?
            .unwrap_or_default(),
        lines,
        left_out,
        notes: texts(notes)?,
        ..Table::default()
    })
}
