//! Reads a preset. The `ron` crate finds each field's text; this gives it meaning, and a line number if it is wrong.

use super::plan::{Plan, Variation};
use super::preset::{FORMAT_VERSION, Preset};
use crate::error::{Error, Result, refuse};
use crate::models;
use crate::sim::quantity::Measure;
use crate::sim::setup::MOST_EDITS;
use crate::sim::values::Setting;
use crate::sim::{Change, Edit, Setup};
use crate::text::{excerpt, find_name, parse_number, parse_whole, same_name};
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

/// Several times what a preset needs.
const MOST_NESTING: usize = 24;
/// Counted by their commas, before the slower work of parsing.
const MOST_ENTRIES: usize = 5 * MOST_EDITS;

/// A piece of the file's text.
#[derive(Clone, Copy)]
struct Node<'a> {
    file: &'a str,
    text: &'a str,
}

/// The entries of a struct or a map, in order and with any duplicates.
struct Entries<'a, Key>(Vec<(Key, &'a RawValue)>);

impl<'de, Key: Deserialize<'de>> Deserialize<'de> for Entries<'de, Key> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Entries(Vec::new()))
    }
}

impl<'de, Key: Deserialize<'de>> Visitor<'de> for Entries<'de, Key> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("`(name: value, ...)` or `{\"key\": value, ...}`")
    }

    fn visit_unit<E>(self) -> std::result::Result<Self, E> {
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

impl<'a> Node<'a> {
    fn first_line(&self) -> usize {
        let offset = self.text.as_ptr().addr() - self.file.as_ptr().addr();
        1 + self.file[..offset].matches('\n').count()
    }

    fn locate<T>(&self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| error.at(format!("line {}", self.first_line())))
    }

    fn parse<T: Deserialize<'a>>(&self) -> Result<T> {
        ron::Options::default().with_recursion_limit(MOST_NESTING).from_str(self.text).map_err(|error| {
            let cause = match error.code {
                ron::Error::ExceededRecursionLimit => "the brackets are nested too deeply for a preset".to_owned(),
                other => other.to_string().chars().take(200).collect(),
            };
            let line = self.first_line() + error.span.end.line - 1;
            let text = self.file.lines().nth(line - 1).unwrap_or_default().trim();
            Error::Input(format!("line {line}: {cause}, at `{}`", excerpt(text)))
        })
    }

    fn child(&self, raw: &'a RawValue) -> Self {
        Self { file: self.file, text: raw.trim().get_ron() }
    }

    fn items(&self) -> Result<Vec<Self>> {
        Ok(self.parse::<Vec<&RawValue>>()?.into_iter().map(|raw| self.child(raw)).collect())
    }

    fn entries(&self) -> Result<Vec<(String, Self)>> {
        if self.text.starts_with('{') {
            // A map's keys may be quoted or not.
            let entry = |(key, raw)| Ok((self.child(key).scalar(|key| Ok(key.to_owned()))?, self.child(raw)));
            return self.parse::<Entries<&RawValue>>()?.0.into_iter().map(entry).collect();
        }
        Ok(self.parse::<Entries<String>>()?.0.into_iter().map(|(key, raw)| (key, self.child(raw))).collect())
    }

    /// The value of each of `names`. Any other field, or one given twice, is refused.
    fn fields<const N: usize>(&self, names: [&str; N]) -> Result<[Option<Self>; N]> {
        let mut found = [None; N];
        for (name, node) in self.entries()? {
            let index = node.locate(find_name("field", &name, names))?;
            if found[index].replace(node).is_some() {
                return node.locate(Err(given_twice(names[index])));
            }
        }
        Ok(found)
    }

    /// Gives a string's content, or a number or word as it is written, to `read`.
    fn scalar<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let is_string = ["\"", "r\"", "r#"].iter().any(|opening| self.text.starts_with(opening));
        let is_number = self.text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let text = if is_string {
            self.parse()?
        } else if is_number {
            self.text.replace('_', "")
        } else {
            self.text.to_owned()
        };
        self.locate(read(&text))
    }

    fn whole(&self, name: &str) -> Result<u64> {
        self.scalar(|text| parse_whole(text).map_err(|error| error.at(format!("`{name}`"))))
    }
}

fn given_twice(name: &str) -> Error {
    Error::Input(format!("duplicate key: `{name}` is given twice"))
}

pub fn read(file: &str) -> Result<Preset> {
    let root = Node { file, text: file };
    if file.trim().is_empty() {
        refuse!("the file is empty");
    }
    if file.matches(',').count() > MOST_ENTRIES {
        refuse!("the file has more than {MOST_ENTRIES} entries, which is too many for a preset");
    }
    // The version comes first, since a newer format may have fields that this one would call unknown.
    for (_, node) in root.entries()?.iter().filter(|(name, _)| same_name(name, "version")) {
        let version = node.whole("version")?;
        if version != FORMAT_VERSION {
            let advice =
                if version > FORMAT_VERSION { "; a newer Insectarium wrote it, so update to open it" } else { "" };
            return node.locate(Err(Error::Input(format!(
                "this program reads format `version` {FORMAT_VERSION}, not {version}{advice}"
            ))));
        }
    }
    let [_, model, title, description, seed, parameters, edits, sweep] =
        root.fields(["version", "model", "title", "description", "seed", "parameters", "edits", "sweep"])?;
    let Some(model) = model else { refuse!("the preset has no `model`") };
    let mut preset = Preset::new(model.scalar(models::find)?);
    preset.title = title.map_or(Ok(String::new()), |node| node.parse())?;
    preset.description = description.map_or(Ok(String::new()), |node| node.parse())?;

    let setup = &mut preset.setup;
    setup.seed = seed.map_or(Ok(setup.seed), |node| node.whole("seed"))?;
    let mut settings: Vec<Setting> = Vec::new();
    for (key, node) in parameters.map_or(Ok(Vec::new()), |node| node.entries())? {
        let parameter = node.locate(setup.values.parameter(&key))?;
        if settings.iter().any(|(earlier, _)| earlier.key == parameter.key) {
            return node.locate(Err(given_twice(parameter.key)));
        }
        settings.push((parameter, node.scalar(|text| parameter.parse(text))?));
    }
    setup.values.set_all(&settings)?;
    for node in edits.map_or(Ok(Vec::new()), |node| node.items())? {
        let edit = read_edit(setup, node)?;
        node.locate(setup.add_edit(edit))?;
    }
    preset.sweep = sweep.map(|node| read_sweep(setup, node)).transpose()?;
    Ok(preset)
}

fn read_edit(setup: &Setup, node: Node) -> Result<Edit> {
    let (time, change) = match node.fields(["time", "set", "to", "act", "x", "y"])? {
        [Some(time), Some(key), Some(value), None, None, None] => {
            let parameter = key.scalar(|key| setup.values.parameter(key))?;
            (time, Change::Set(parameter, value.scalar(|text| parameter.parse(text))?))
        }
        [Some(time), None, None, Some(action), x, y] if x.is_some() == y.is_some() => {
            let at = x.zip(y).map(|(x, y)| Ok([x.scalar(parse_number)?, y.scalar(parse_number)?])).transpose()?;
            (time, action.scalar(|key| Change::act(setup.action(key)?, at))?)
        }
        _ => {
            return node.locate(Err(Error::Input(
                "an edit has `time` with `set` and `to`, or with `act` and perhaps `x` and `y`".to_owned(),
            )));
        }
    };
    Ok(Edit { time: time.scalar(parse_number)?, change })
}

fn read_sweep(setup: &Setup, node: Node) -> Result<Plan> {
    let [vary, runs, hold, show, against] = node.fields(["vary", "runs", "hold", "show", "against"])?;
    let [vary, hold, show] = [vary, hold, show].map(|list| list.map_or(Ok(Vec::new()), |list| list.items()));
    let measure = |node: Node| node.scalar(|key| Measure::find(&setup.model.info().results, key));
    let plan = Plan {
        vary: vary?
            .iter()
            .map(|item| item.scalar(|text| Variation::parse(&setup.values, text)))
            .collect::<Result<_>>()?,
        runs: runs.map_or(Ok(1), |runs| runs.whole("runs"))?,
        hold: hold?.iter().map(|item| item.scalar(|key| setup.values.parameter(key))).collect::<Result<_>>()?,
        show: show?.into_iter().map(measure).collect::<Result<_>>()?,
        against: against.map(measure).transpose()?,
    };
    node.locate(plan.check()).map(|()| plan)
}
