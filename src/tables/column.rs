//! A column, and the one place where it gives up numbers.

use super::cell;
use super::durations::TimeUnit;
use super::grid::is_datum;
use crate::error::{Result, refuse};
use crate::language::compiler::continues_name;
use crate::text::{exact, excerpt, find_name, with_unit};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    #[default]
    Number,
    Truth,
    Word,
    Date,
    Duration,
}

/// An answer to what a column of dates or of times leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Reading {
    DayFirst,
    MonthFirst,
    YearFirst,
    HoursMinutes,
    MinutesSeconds,
    TimeOfDay,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Column {
    /// As the file has it, with any unit. Empty for a replicate that has none.
    pub heading: String,
    /// What an expression calls it. Replicates that stand side by side share one.
    pub key: String,
    pub kind: Kind,
    /// The unit that the cells themselves give. Durations lack one if they may be `h:mm` or `m:ss`.
    pub unit: String,
    /// What tells the rows apart, with NaN for a gap: a number, 1 or 0, a word's rank from 1, or
    /// days since 1970. For arithmetic, use [`Self::numbers`].
    pub codes: Vec<f64>,
    /// Its different words. In a column of another kind, those that stand in place of a value.
    pub words: Vec<String>,
    /// Each row's text, where the code does not give it back. Empty if that is so for none.
    pub typed: Vec<String>,
    pub reading: Option<Reading>,
    /// Whether a workbook that has just been read shows hours in its times, if its formats are
    /// known.
    pub shows_hours: Option<bool>,
    /// What was assumed in reading it.
    pub remark: Option<String>,
    /// Why it cannot be used as it is.
    pub ambiguity: Option<String>,
}

/// A column's numbers, with how they were got if it holds words.
pub struct Numbers {
    pub values: Vec<f64>,
    pub remark: Option<String>,
}

/// A heading without its unit in brackets, and that unit.
pub fn split_unit(heading: &str) -> (&str, &str) {
    let heading = cell::bare(heading);
    match heading
        .rfind(['(', '[', '（'])
        .filter(|&at| at > 0 && heading.ends_with([')', ']', '）']))
    {
        Some(at) => {
            (&heading[..at], heading[at..].trim_matches(['(', '[', '（', ')', ']', '）', ' ']))
        }
        None => (heading, ""),
    }
}

/// In lower case, without a unit in brackets, and with `_` between its words.
pub fn key_of(heading: &str) -> String {
    let name = split_unit(heading).0.to_ascii_lowercase();
    let words: Vec<&str> = name
        .split(|character| !continues_name(character))
        .filter(|word| !word.is_empty())
        .collect();
    words.join("_")
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Number, Self::Truth, Self::Word, Self::Date, Self::Duration];

    pub fn name(self) -> &'static str {
        ["number", "truth", "word", "date", "duration"][self as usize]
    }
}

impl Reading {
    pub const ALL: [Self; 6] = [
        Self::DayFirst,
        Self::MonthFirst,
        Self::YearFirst,
        Self::HoursMinutes,
        Self::MinutesSeconds,
        Self::TimeOfDay,
    ];

    pub fn name(self) -> &'static str {
        ["day-first", "month-first", "year-first", "h:mm", "m:ss", "time-of-day"][self as usize]
    }

    pub fn named(name: &str) -> Result<Self> {
        Ok(Self::ALL[find_name("reading", name, Self::ALL.map(Self::name))?])
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        let are_equal = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
        self.all_but_codes() == other.all_but_codes()
            && self.codes.len() == other.codes.len()
            && self.codes.iter().zip(&other.codes).all(are_equal)
    }
}

impl std::hash::Hash for Column {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.all_but_codes().hash(hasher);
        for code in &self.codes {
            hasher.write_u64(if code.is_nan() { u64::MAX } else { (code + 0.0).to_bits() });
        }
    }
}

impl Column {
    fn all_but_codes(&self) -> impl PartialEq + std::hash::Hash {
        let Self { heading, key, kind, unit, words, typed, reading, remark, ambiguity, .. } = self;
        (heading, key, kind, unit, words, typed, reading, remark, ambiguity)
    }

    pub fn typed_at(&self, row: usize) -> &str {
        self.typed.get(row).map_or("", String::as_str)
    }

    /// A cell as the file had it. Empty for a gap.
    pub fn text(&self, row: usize) -> String {
        match self.typed_at(row) {
            "" => self.describe(self.codes[row]),
            typed => typed.to_owned(),
        }
    }

    pub fn describe(&self, code: f64) -> String {
        let word = match self.kind {
            _ if code.is_nan() => return String::new(),
            Kind::Truth => {
                self.words.iter().find(|word| cell::truth(word).map(f64::from) == Some(code))
            }
            Kind::Word => self.words.get((code - 1.0) as usize),
            _ => None,
        };
        word.cloned().unwrap_or_else(|| exact(code))
    }

    /// Whether its words are all dates, durations or percentages.
    pub fn hides_a_type(&self) -> bool {
        let is_typed = |word: &String| is_datum(word) && cell::sure_number(word).is_none();
        self.kind == Kind::Word && !self.words.is_empty() && self.words.iter().all(is_typed)
    }

    /// For an axis.
    pub fn label(&self) -> String {
        if self.unit.is_empty() || self.heading.contains('%') {
            return self.heading.clone();
        }
        with_unit(split_unit(&self.heading).0.trim_end(), &self.unit)
    }

    pub fn is_percentage(&self) -> bool {
        self.unit == "%" || (self.heading.contains('%') && self.remark.is_none())
    }

    /// The unit of time that the cells or the heading state, as `Time (min)`, `age_days` and `Week`
    /// do.
    pub fn time_unit(&self) -> Option<TimeUnit> {
        match self.kind {
            Kind::Date => Some(TimeUnit::DAY),
            Kind::Duration => TimeUnit::named(&self.unit),
            _ => self.time_unit_of_heading(),
        }
    }

    pub fn time_unit_of_heading(&self) -> Option<TimeUnit> {
        let last_word = self.key.rsplit('_').next().filter(|_| self.key.len() > 1);
        TimeUnit::named(split_unit(&self.heading).1).or_else(|| TimeUnit::named(last_word?))
    }

    /// Those that it can be given.
    pub fn readings(&self) -> &'static [Reading] {
        match self.kind {
            Kind::Date => &Reading::ALL[..3],
            Kind::Duration
                if self
                    .typed
                    .iter()
                    .take(1000)
                    .any(|text| text.contains(':') || text.ends_with('m')) =>
            {
                &Reading::ALL[3..]
            }
            _ => &[],
        }
    }

    /// Words give numbers only if they hold them, as `3 mg` and `Day 3` do.
    pub fn numbers(&self) -> Result<Numbers> {
        if self.kind != Kind::Word {
            return Ok(Numbers { values: self.codes.clone(), remark: None });
        }
        let plain: Vec<Option<f64>> =
            self.words.iter().map(|word| cell::sure_number(word)).collect();
        let mut of_words = plain.clone();
        let quantities: Vec<_> = self.words.iter().map(|word| cell::quantity(word)).collect();
        let affixes = || {
            quantities
                .iter()
                .flatten()
                .map(|&(before, _, after)| (before, after))
                .filter(|own| *own != ("", ""))
        };
        let mut remark = None;
        if let Some((before, after)) = affixes().next() {
            if affixes().all(|(own, unit)| own.eq_ignore_ascii_case(before) && unit == after) {
                of_words = quantities
                    .iter()
                    .map(|quantity| quantity.map(|(_, number, _)| number))
                    .collect();
                let example = (0..plain.len())
                    .find(|&index| plain[index].is_none() && of_words[index].is_some());
                remark = example.and_then(|index| {
                    let word = excerpt(&self.words[index]);
                    let number = exact(of_words[index]?);
                    Some(format!(
                        "In `{}` the number in each cell is used, so `{word}` is {number}.",
                        self.heading
                    ))
                });
            } else {
                of_words.fill(None);
            }
        }
        if of_words.iter().all(Option::is_none) {
            let example = self.words.first().map_or(String::new(), |word| excerpt(word));
            refuse!(
                "the column `{}` holds words, such as `{example}`, where numbers are needed",
                self.heading
            );
        }
        let value = |code: &f64| {
            of_words.get((code - 1.0) as usize).copied().flatten().filter(|_| !code.is_nan())
        };
        Ok(Numbers {
            values: self.codes.iter().map(|code| value(code).unwrap_or(f64::NAN)).collect(),
            remark,
        })
    }

    pub fn part(&self, rows: &[usize]) -> Self {
        let has_typed = rows.iter().any(|&row| !self.typed_at(row).is_empty());
        Self {
            heading: self.heading.clone(),
            key: self.key.clone(),
            unit: self.unit.clone(),
            codes: rows.iter().map(|&row| self.codes[row]).collect(),
            words: self.words.clone(),
            typed: rows.iter().filter(|_| has_typed).map(|&row| self.typed[row].clone()).collect(),
            remark: self.remark.clone(),
            ambiguity: None,
            ..*self
        }
    }
}
