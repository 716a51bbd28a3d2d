//! How a table is to be set beside a model.

use super::column::key_of;
use super::record::Record;
use super::rival::Rival;
use super::table::Table;
use crate::error::{Result, refuse};
use crate::language::compiler::Expression;
use crate::text::{composed, excerpt, find_name, parse_number, trimmed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A name that a fit may move, between bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Free {
    pub name: String,
    pub bounds: [f64; 2],
}

/// How the measurements scatter about the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum ErrorModel {
    /// One level for all
    #[default]
    #[value(alias = "one")]
    Single,
    /// A level for each series
    Each,
    /// In proportion to the value
    Relative,
    /// As counts do (Poisson)
    #[value(alias = "poisson")]
    Counts,
    /// A share of --out-of insects, which are other ones in each row
    Binomial,
    /// The share so far of one cohort of --out-of insects
    Cumulative,
}

impl ErrorModel {
    pub const ALL: [Self; 6] =
        [Self::Single, Self::Each, Self::Relative, Self::Counts, Self::Binomial, Self::Cumulative];

    pub fn name(self) -> &'static str {
        ["single", "each", "relative", "counts", "binomial", "cumulative"][self as usize]
    }

    pub fn named(name: &str) -> Result<Self> {
        Ok(Self::ALL[find_name("errors", name, Self::ALL.map(Self::name))?])
    }

    pub fn in_words(self) -> &'static str {
        [
            "the same for all series",
            "different for each series",
            "in proportion to the value",
            "that of counts (Poisson)",
            "that of a share (binomial)",
            "that of one cohort over time (multinomial)",
        ][self as usize]
    }

    /// Whether each value is a share of some number of insects.
    pub fn is_of_shares(self) -> bool {
        matches!(self, Self::Binomial | Self::Cumulative)
    }

    /// Whether the numbers themselves say how far they scatter.
    pub fn is_of_numbers(self) -> bool {
        self == Self::Counts || self.is_of_shares()
    }
}

/// What one group's value of a name is called.
pub fn group_name(name: &str, group: &str) -> String {
    format!("{name}[{group}]")
}

pub fn split_group_name(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.split_once('[')
}

/// The key of a typed name, which keeps its group as it is.
pub fn name_of(typed: &str) -> String {
    split_group_name(trimmed(typed))
        .map_or_else(|| key_of(typed), |(name, group)| group_name(&key_of(name), group))
}

/// The parts of a text between those `separator`s that are in no bracket or quotation.
pub fn split_list<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut quote = None;
    for (at, character) in text.char_indices() {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            (_, Some(_)) => {}
            ('"' | '\'', _) => quote = Some(character),
            ('(' | '[', _) => depth += 1,
            (')' | ']', _) => depth -= 1,
            _ if depth == 0 && at >= start && text[at..].starts_with(separator) => {
                parts.push(trimmed(&text[start..at]));
                start = at + separator.len();
            }
            _ => {}
        }
    }
    parts.push(trimmed(&text[start..]));
    parts
}

/// All that a preset keeps of an overlay and a fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Data {
    pub table: Arc<Table>,
    /// Empty for every row.
    pub filter: String,
    /// Whether the rows that the sheet hides are left out.
    pub skips_hidden: bool,
    /// Each key's expression. An empty one keeps a column of that name from being matched.
    pub maps: Vec<(String, String)>,
    pub free: Vec<Free>,
    /// Each name that has a value for each group, and the column or columns that make the groups.
    pub groupings: Vec<(String, String)>,
    /// The values of the names that only the maps know, and those of the groups.
    pub constants: Vec<(String, f64)>,
    pub errors: ErrorModel,
    /// How many insects each share is of, as a number or a formula. Empty for other errors.
    pub out_of: String,
    /// The column that names what was measured repeatedly, such as a jar. Empty if nothing was.
    pub subject: String,
    /// How many runs of a random model stand for each condition. `None` leaves that to the fit.
    pub runs: Option<u64>,
    /// The condition that the run shows, in words. Empty for the first.
    pub shown: String,
    /// The last fit. The settings may have changed since.
    pub record: Option<Arc<Record>>,
    pub rivals: Vec<Rival>,
}

impl Free {
    pub fn new(name: &str, bounds: [f64; 2]) -> Result<Self> {
        if !(bounds[0] < bounds[1] && (bounds[1] - bounds[0]).is_finite()) {
            refuse!("the low bound of `{}` must be below its high bound", excerpt(name));
        }
        Ok(Self { name: name_of(name), bounds })
    }

    pub fn parse_all(typed: &[String]) -> Result<Vec<Self>> {
        let mut all: Vec<Self> = Vec::new();
        for typed in typed {
            let free = Self::parse(typed)?;
            if all.iter().any(|earlier| earlier.name == free.name) {
                refuse!("`{}` is given twice", free.name);
            }
            all.push(free);
        }
        Ok(all)
    }

    /// Reads `NAME=LOW:HIGH`.
    pub fn parse(typed: &str) -> Result<Self> {
        match typed
            .rsplit_once('=')
            .and_then(|(name, bounds)| Some((name, bounds.split_once(':')?)))
        {
            Some((name, (low, high))) => Self::new(name, [parse_number(low)?, parse_number(high)?]),
            None => refuse!("`{}` should have the form NAME=LOW:HIGH", excerpt(typed)),
        }
    }
}

/// Replaces the entry of that key, or adds one.
fn put<T>(entries: &mut Vec<(String, T)>, key: String, value: T) {
    match entries.iter_mut().find(|(known, _)| *known == key) {
        Some(entry) => entry.1 = value,
        None => entries.push((key, value)),
    }
}

impl Data {
    /// The same settings for a table that has just been read. Its accents are composed, so theirs
    /// must be too.
    pub fn with_table(mut self, table: Arc<Table>) -> Self {
        let pairs =
            self.maps.iter_mut().chain(&mut self.groupings).flat_map(|(key, text)| [key, text]);
        let free = self.free.iter_mut().map(|free| &mut free.name);
        let constants = self.constants.iter_mut().map(|(name, _)| name);
        for text in pairs.chain(free).chain(constants).chain([
            &mut self.filter,
            &mut self.shown,
            &mut self.out_of,
            &mut self.subject,
        ]) {
            *text = composed(text).into_owned();
        }
        Self { table, ..self }
    }

    pub fn map(&mut self, key: &str, expression: &str) {
        put(&mut self.maps, key_of(key), trimmed(expression).to_owned());
    }

    /// Every name that a map uses, whatever it stands for.
    pub fn names_in_maps(&self) -> Vec<String> {
        let parts = self.maps.iter().flat_map(|(_, text)| split_list(text, ","));
        let formulas = parts.flat_map(|part| split_list(part, " where "));
        formulas
            .filter_map(|text| Expression::condition(text).ok())
            .flat_map(|expression| expression.names())
            .collect()
    }

    /// With no columns, the name has one value again.
    pub fn group_by(&mut self, name: &str, columns: &str) {
        let name = key_of(name);
        if self.grouping(&name) == Some(trimmed(columns)) {
            return;
        }
        let is_of_group = |own: &str| split_group_name(own).is_some_and(|(own, _)| own == name);
        self.constants.retain(|(own, _)| !is_of_group(own));
        self.free.retain(|free| !is_of_group(&free.name));
        put(&mut self.groupings, name, trimmed(columns).to_owned());
        self.groupings.retain(|(_, columns)| !columns.is_empty());
    }

    pub fn grouping(&self, name: &str) -> Option<&str> {
        self.groupings.iter().find(|(own, _)| own == name).map(|(_, columns)| columns.as_str())
    }

    /// The table, how it was measured and its rivals, without what ties it to one model.
    #[cfg(feature = "gui")]
    pub fn for_another_model(&self) -> Self {
        Self {
            maps: Vec::new(),
            free: Vec::new(),
            groupings: Vec::new(),
            constants: Vec::new(),
            runs: None,
            shown: String::new(),
            record: None,
            ..self.clone()
        }
    }

    /// Whether this very fit is among the rivals, under any name.
    pub fn has_rival(&self, rival: &Rival) -> bool {
        self.rivals
            .iter()
            .any(|own| (own.basis, own.aic, &own.values) == (rival.basis, rival.aic, &rival.values))
    }

    /// A name that is taken gets a number.
    pub fn add_rival(&mut self, rival: Rival) {
        if self.has_rival(&rival) {
            return;
        }
        let mut name = rival.name.clone();
        for number in 2.. {
            if self.rivals.iter().all(|own| own.name != name) {
                break;
            }
            name = format!("{} ({number})", rival.name);
        }
        self.rivals.push(Rival { name, ..rival });
    }

    pub fn set_runs(&mut self, runs: u64) -> Result<()> {
        const MOST_RUNS: u64 = 1_000_000;
        if !(2..=MOST_RUNS).contains(&runs) {
            refuse!("a fit takes from 2 to {MOST_RUNS} runs at each point, not {runs}");
        }
        self.runs = Some(runs);
        Ok(())
    }

    pub fn set_constant(&mut self, name: &str, value: f64) {
        put(&mut self.constants, name_of(name), value);
    }

    pub fn set_free(&mut self, free: Free) {
        match self.free.iter_mut().find(|known| known.name == free.name) {
            Some(known) => *known = free,
            None => self.free.push(free),
        }
    }
}
