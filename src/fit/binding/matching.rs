//! Decides what a table's columns stand for: by their names, unless a map says otherwise.

use super::long_form;
use crate::error::{Result, refuse};
use crate::language::compiler::Expression;
use crate::sim::quantity::Measure;
use crate::sim::{Parameter, Quantity, Setup};
use crate::tables::{Column, Data, Kind, Wanted, key_of};
use crate::text::unknown_name;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Course,
    Trials,
    Summaries,
}

impl Shape {
    pub fn name(self) -> &'static str {
        match self {
            Self::Course => "time course",
            Self::Trials => "trials",
            Self::Summaries => "summaries",
        }
    }
}

/// What is measured.
#[derive(Clone, Debug)]
pub enum Target {
    Series(usize, Quantity),
    Result(Measure),
}

impl Target {
    pub fn key(&self) -> String {
        match self {
            Self::Series(_, series) => series.key.clone(),
            Self::Result(measure) => key_of(&measure.key()),
        }
    }

    pub fn is_probability(&self) -> bool {
        matches!(self, Self::Result(measure) if measure.outcome.is_some())
    }

    pub fn label(&self) -> String {
        match self {
            Self::Series(_, series) => series.axis_label(),
            Self::Result(measure) => measure.label(),
        }
    }
}

/// A target is named by its place in [`Matching::targets`].
#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Time,
    Choice,
    DecisionTime,
    Mean(usize),
    Deviation(usize),
    StandardError(usize),
    /// How many measurements stand behind a mean.
    Count,
    /// How many insects a share is of.
    OutOf,
    Parameter(Arc<Parameter>),
}

#[derive(Clone, Debug)]
pub struct Match {
    pub key: String,
    pub role: Role,
    pub expression: String,
}

pub struct Matching {
    pub shape: Shape,
    /// All that could be measured.
    pub targets: Vec<Target>,
    pub matches: Vec<Match>,
    /// The keys that could still be mapped.
    pub unused_keys: Vec<String>,
    pub warnings: Vec<String>,
}

/// What to look for in a file that is to be set beside this model.
pub fn wanted(setup: &Setup, data: Option<&Data>) -> Wanted {
    let series = setup.model.series(&setup.values).into_iter().map(|series| series.key);
    let results =
        Measure::all(&setup.model.info().results).into_iter().map(|measure| key_of(&measure.key()));
    let own: Vec<String> = series.chain(results).collect();
    let of_means = own.iter().flat_map(|key| [format!("{key}_mean"), format!("mean_{key}")]);
    let mut keys: Vec<String> = own.iter().cloned().chain(of_means).collect();
    if let Some(data) = data {
        keys.extend(data.names_in_maps());
        keys.extend(data.maps.iter().chain(&data.groupings).map(|(_, text)| key_of(text)));
    }
    keys.retain(|key| !key.is_empty());
    Wanted { sheet: None, keys }
}

pub fn looks_like_time(column: &Column) -> bool {
    let first = column.codes.iter().find(|code| !code.is_nan());
    let varies = column.ambiguity.is_some()
        || column.codes.iter().any(|code| !code.is_nan() && Some(code) != first);
    varies
        && (column.kind == Kind::Duration
            || (column.kind != Kind::Truth && column.time_unit().is_some()))
}

/// The one column of dates or of days, in a table that measures a series and sets no parameter.
/// Without it, every row would be taken for the end of the run.
fn likely_time(setup: &Setup, data: &Data) -> Option<String> {
    let is_filled = |key: &str| source(data, key, &[key.to_owned()]).is_some();
    let is_word = |key: &str| {
        data.table.columns.iter().any(|column| column.words.iter().any(|word| key_of(word) == key))
    };
    let has_series = setup
        .model
        .series(&setup.values)
        .iter()
        .any(|series| is_filled(&series.key) || is_word(&series.key));
    let has_conditions = setup.values.iter().any(|(parameter, _)| is_filled(&parameter.key));
    let mut taken = wanted(setup, Some(data)).keys;
    taken.extend(Expression::condition(&data.filter).iter().flat_map(Expression::names));
    let mut likely = data
        .table
        .columns
        .iter()
        .filter(|column| !taken.contains(&column.key) && looks_like_time(column));
    let only = likely.next().filter(|_| likely.next().is_none())?;
    (has_series && !has_conditions && data.maps.iter().all(|(key, _)| key != "t"))
        .then(|| only.key.clone())
}

/// The expression for a key: its map, or else the first of `names` that is a column.
fn source(data: &Data, key: &str, names: &[String]) -> Option<String> {
    match data.maps.iter().find(|(mapped, _)| mapped == key) {
        Some((_, expression)) => {
            Some(expression.clone()).filter(|expression| !expression.is_empty())
        }
        None => names.iter().find(|name| data.table.position(name).is_some()).cloned(),
    }
}

fn shape(setup: &Setup, data: &Data) -> Shape {
    let is_mapped = |key: &str| source(data, key, &[]).is_some();
    let has = |key: &str| source(data, key, &[key.to_owned()]).is_some();
    let makes_choices = setup.model.capabilities().choices.is_some();
    if makes_choices && has("choice") && !is_mapped("t") {
        Shape::Trials
    } else if source(data, "t", &["t", "time"].map(str::to_owned)).is_some() {
        Shape::Course
    } else {
        Shape::Summaries
    }
}

/// A key, its role, and the names of the columns that fill it unasked.
type Offer = (String, Role, Vec<String>);

fn offers_of_means(targets: &[Target], data: &Data) -> Vec<Offer> {
    let is_long = data.maps.iter().any(|(_, text)| text.contains(" where "));
    let forms = |key: &str, words: &[&str]| {
        words
            .iter()
            .flat_map(|word| [format!("{key}_{word}"), format!("{word}_{key}")])
            .collect::<Vec<_>>()
    };
    let mut offers: Vec<Offer> = Vec::new();
    for (index, key) in targets.iter().map(Target::key).enumerate() {
        offers.push((
            key.clone(),
            Role::Mean(index),
            [vec![key.clone()], forms(&key, &["mean"])].concat(),
        ));
    }
    let measured: Vec<usize> = (0..targets.len())
        .filter(|&i| source(data, &offers[i].0, &offers[i].2).is_some())
        .collect();
    for &index in &measured {
        let key = targets[index].key();
        for (role, words) in [
            (Role::Deviation(index), &["sd", "std", "stdev"][..]),
            (Role::StandardError(index), &["se", "sem", "stderr"]),
        ] {
            let mut names = forms(&key, words);
            names.extend(
                words
                    .iter()
                    .filter(|_| measured.len() == 1 || is_long)
                    .map(|&word| word.to_owned()),
            );
            offers.push((names[0].clone(), role, names));
        }
    }
    if offers.iter().any(|(key, role, names)| {
        matches!(role, Role::Deviation(_)) && source(data, key, names).is_some()
    }) {
        offers.push(("n".to_owned(), Role::Count, vec!["n".to_owned()]));
    }
    offers
}

fn offers(setup: &Setup, data: &Data, shape: Shape, targets: &[Target]) -> Vec<Offer> {
    let offer = |role: Role, names: &[&str]| {
        (names[0].to_owned(), role, names.iter().map(|&name| name.to_owned()).collect())
    };
    let mut offers: Vec<Offer> = match shape {
        Shape::Trials => {
            vec![offer(Role::Choice, &["choice"]), offer(Role::DecisionTime, &["decision_time"])]
        }
        Shape::Course => vec![offer(Role::Time, &["t", "time"])],
        Shape::Summaries => Vec::new(),
    };
    let own = setup.model.info().parameters.iter();
    let parameters =
        own.map(|parameter| offer(Role::Parameter(Arc::clone(parameter)), &[&parameter.key]));
    let (means, errors): (Vec<Offer>, Vec<Offer>) = offers_of_means(targets, data)
        .into_iter()
        .partition(|(_, role, _)| matches!(role, Role::Mean(_)));
    // A model's own names come before the short ones, such as `n` and `sd`, that errors may have.
    for candidate in means.into_iter().chain(parameters).chain(errors) {
        let names: Vec<String> = candidate
            .2
            .into_iter()
            .filter(|name| offers.iter().all(|(key, ..)| key != name))
            .collect();
        if names.contains(&candidate.0) {
            offers.push((candidate.0, candidate.1, names));
        }
    }
    offers
}

impl Matching {
    pub fn new(setup: &Setup, data: &Data) -> Result<Self> {
        let mut data = data.clone();
        if let Some(time) =
            (shape(setup, &data) == Shape::Summaries).then(|| likely_time(setup, &data)).flatten()
        {
            data.map("t", &time);
        }
        let shape = shape(setup, &data);
        let targets: Vec<Target> = match shape {
            Shape::Course => setup
                .model
                .series(&setup.values)
                .into_iter()
                .enumerate()
                .map(|(i, series)| Target::Series(i, series))
                .collect(),
            Shape::Summaries => {
                Measure::all(&setup.model.info().results).into_iter().map(Target::Result).collect()
            }
            Shape::Trials => Vec::new(),
        };
        let keys: Vec<String> = targets.iter().map(Target::key).collect();
        let has_column = |key: &str| {
            [key, &format!("{key}_mean"), &format!("mean_{key}")]
                .iter()
                .any(|name| data.table.position(name).is_some())
        };
        for (key, text) in
            long_form::maps(&data, &keys, has_column, |key| setup.values.find(key).is_some())
        {
            data.map(&key, &text);
        }
        let offers = offers(setup, &data, shape, &targets);
        let data = &data;
        let mut matching = Self {
            shape,
            targets,
            matches: Vec::new(),
            unused_keys: Vec::new(),
            warnings: Vec::new(),
        };
        for (key, role, names) in offers {
            let is_free = data.free.iter().any(|free| free.name == key);
            match source(data, &key, &names) {
                Some(_) if is_free && source(data, &key, &[]).is_some() => {
                    refuse!("`{key}` cannot be both free and mapped")
                }
                Some(_) if data.grouping(&key).is_some() && source(data, &key, &[]).is_some() => {
                    refuse!("`{key}` cannot both be mapped and have a value for each group")
                }
                Some(_) if is_free || data.grouping(&key).is_some() => matching
                    .warnings
                    .push(format!("the column `{key}` is ignored, since that parameter is free")),
                Some(expression) => matching.matches.push(Match { key, role, expression }),
                None => matching.unused_keys.push(key),
            }
        }
        if shape == Shape::Summaries {
            let has_choice = setup.model.capabilities().choices.is_some();
            matching.unused_keys.splice(
                0..0,
                ["t", "choice"][..1 + usize::from(has_choice)].iter().map(|&key| key.to_owned()),
            );
        }
        Ok(matching)
    }

    /// Refuses a map that leads nowhere, and a table in which nothing is measured.
    pub fn check(&self, data: &Data) -> Result<()> {
        let keys = self.matches.iter().map(|each| &each.key).chain(&self.unused_keys);
        let keys: Vec<&str> = keys.map(String::as_str).collect();
        if let Some((key, _)) =
            data.maps.iter().find(|(key, text)| !text.is_empty() && !keys.contains(&key.as_str()))
        {
            return Err(
                unknown_name("key", key, &keys).at(format!("in a map of {}", self.shape.name()))
            );
        }
        if !self.matches.iter().any(|each| matches!(each.role, Role::Mean(_) | Role::Choice)) {
            let columns: Vec<&str> =
                data.table.columns.iter().take(12).map(|column| column.key.as_str()).collect();
            let wanted: Vec<String> = self.targets.iter().take(8).map(Target::key).collect();
            let others = if self.shape == Shape::Course {
                ""
            } else {
                "; or `t` and a series; or, for trials, `choice`"
            };
            refuse!(
                "no column ({}) matches what the model gives; map one of {}{others}",
                columns.join(", "),
                wanted.join(", ")
            );
        }
        Ok(())
    }
}
