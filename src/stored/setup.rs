//! A setup as a preset holds it: its equations, seed, parameters and timed edits.

use super::fields::Fields;
use super::format::{FIRST_FORMAT, FOURTH_FORMAT};
use super::ron_node::{Node, given_twice, items};
use super::ron_text::{block, quoted};
use crate::error::{Error, Result};
use crate::language;
use crate::language::compiler::table;
use crate::sim::parameter::Kind;
use crate::sim::values::Setting;
use crate::sim::{Change, Edit, Model, Parameter, Setup};
use crate::text::{exact, parse_number};
use crate::tracks::measured::with_measures;
use std::sync::Arc;

/// A list of lines, or one string.
pub fn read_equations(node: Node, tables: Option<Node>) -> Result<Arc<dyn Model>> {
    let text = match node.items() {
        Ok(lines) => lines.iter().map(Node::prose).collect::<Result<Vec<_>>>()?.join("\n"),
        Err(_) => node.prose()?,
    };
    let tables = super::table_files::read(tables)?;
    node.locate(
        language::read_or_list(&text, &mut |file| table::carried(&tables, file))
            .map_err(|error| error.at("in the equations")),
    )
}

/// Takes the fields `measured`, `seed`, `parameters` and `edits`.
pub fn read_setup(model: &Arc<dyn Model>, fields: &mut Fields) -> Result<Setup> {
    let mut setup = Setup::new(model);
    if fields.flag("measured")? {
        setup = fields.whole.locate(with_measures(&setup))?;
    }
    setup.seed = fields.whole_number("seed")?.unwrap_or(setup.seed);
    let mut settings: Vec<Setting> = Vec::new();
    for (key, node) in fields.take("parameters").map_or(Ok(Vec::new()), |node| node.entries())? {
        let parameter = node.locate(setup.values.parameter(&key))?;
        if settings.iter().any(|(earlier, _)| earlier.key == parameter.key) {
            return node.refuse(given_twice(&parameter.key));
        }
        settings.push((parameter.clone(), node.scalar(|text| parameter.parse(text))?));
    }
    setup.omit_corrected_defaults()?;
    setup.values.set_all(&settings)?;
    for node in items(fields.take("edits"))? {
        let edit = read_edit(&setup, node)?;
        node.locate(setup.add_edit(edit))?;
    }
    Ok(setup)
}

pub fn read_moment(setup: &Setup, node: Option<Node>) -> Result<Option<f64>> {
    let earliest = setup.span()[0].min(0.0);
    let read = |text: &str| match parse_number(text)? {
        time if time < earliest => {
            Err(Error::input(format!("a time must be {earliest} or more, not {time}")))
        }
        time => Ok(time),
    };
    node.map(|node| node.scalar(read)).transpose()
}

fn read_edit(setup: &Setup, node: Node) -> Result<Edit> {
    let (time, change) = match node.fields(["time", "set", "to", "act", "x", "y"])? {
        [Some(time), Some(key), Some(value), None, None, None] => {
            let key = key.prose()?;
            (time, value.scalar(|text| setup.assignment(&key, text))?)
        }
        [Some(time), None, None, Some(action), x, y] if x.is_some() == y.is_some() => {
            let at = x
                .zip(y)
                .map(|(x, y)| Ok([x.scalar(parse_number)?, y.scalar(parse_number)?]))
                .transpose()?;
            (time, action.scalar(|key| Change::act(setup.action(key)?, at))?)
        }
        _ => {
            return node.refuse(
                "an edit has `time` with `set` and `to`, or with `act` and perhaps `x` and `y`",
            );
        }
    };
    Ok(Edit { time: time.scalar(parse_number)?, change })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Defaults {
    Listed,
    Omitted,
}

/// RON would escape every prime, which an equation has plenty of.
fn equation_line(line: &str) -> String {
    let pieces: Vec<String> = line.split('\'').map(quoted).collect();
    let inner: Vec<&str> = pieces.iter().map(|piece| &piece[1..piece.len() - 1]).collect();
    format!("\"{}\",", inner.join("'"))
}

fn literal(parameter: &Parameter, value: f64) -> String {
    if matches!(parameter.kind, Kind::Choice(_)) {
        quoted(&parameter.format(value))
    } else {
        exact(value)
    }
}

fn edit_line(edit: &Edit) -> String {
    let change = match &edit.change {
        Change::Set(parameter, value) => {
            format!("set: \"{}\", to: {}", parameter.key, literal(parameter, *value))
        }
        Change::Put(key, value) => format!("set: {}, to: {}", quoted(key), exact(*value)),
        Change::Act(action, [x, y]) if action.placed => {
            format!("act: \"{}\", x: {}, y: {}", action.key, exact(*x), exact(*y))
        }
        Change::Act(action, _) => format!("act: \"{}\"", action.key),
    };
    format!("(time: {}, {change}),", exact(edit.time))
}

/// Whether a preset that left this value out would be read with another.
fn must_be_written(parameter: &Parameter, value: f64) -> bool {
    value != parameter.when_omitted.unwrap_or(parameter.default)
}

/// A key that format 1 lacks is left out where it can be, so that the file still opens in the first
/// release.
fn written_values(setup: &Setup) -> impl Iterator<Item = (&Arc<Parameter>, f64)> {
    let values = setup.values.iter();
    values.filter(|(parameter, value)| parameter.format == 1 || must_be_written(parameter, *value))
}

fn fewest_values(setup: &Setup) -> impl Iterator<Item = (&Arc<Parameter>, f64)> {
    let changed = setup.values.changed().filter(|(parameter, _)| parameter.when_omitted.is_none());
    let corrected = written_values(setup).filter(|(parameter, _)| parameter.when_omitted.is_some());
    changed.chain(corrected)
}

pub fn setup_lines(setup: &Setup, defaults: Defaults) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(text) = setup.model.info().text() {
        lines.extend(block("equations: [", text.split('\n').map(equation_line), "],"));
    }
    lines.extend(super::table_files::lines(setup.model.info().tables()));
    if setup.is_measured() {
        lines.push("measured: true,".to_owned());
    }
    if defaults == Defaults::Listed || setup.seed != Setup::new(&setup.model).seed {
        lines.push(format!("seed: {},", setup.seed));
    }

    let values: Vec<_> = match defaults {
        Defaults::Listed => written_values(setup).collect(),
        Defaults::Omitted => fewest_values(setup).collect(),
    };
    if defaults == Defaults::Listed || !values.is_empty() {
        let line = |(parameter, value): (&Arc<Parameter>, f64)| {
            format!("\"{}\": {},", parameter.key, literal(parameter, value))
        };
        lines.extend(block("parameters: {", values.into_iter().map(line), "},"));
    }
    if !setup.edits.is_empty() {
        lines.extend(block("edits: [", setup.edits.iter().map(edit_line), "],"));
    }
    lines
}

/// The oldest format that has its model, the keys that are written, and its kinds of edit.
pub fn oldest_format(setup: &Setup) -> u64 {
    let sets_variables = setup.edits.iter().any(|edit| matches!(edit.change, Change::Put(..)));
    let of_edits = if sets_variables { FOURTH_FORMAT } else { FIRST_FORMAT };
    let of_keys = written_values(setup).map(|(parameter, _)| parameter.format);
    of_keys.fold(of_edits.max(setup.model.info().format), u64::max)
}
