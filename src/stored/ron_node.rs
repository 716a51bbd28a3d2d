//! RON as a tree of pieces of text, each of which knows its line. The `ron` crate does the parsing.

use crate::error::{Error, Result};
use crate::text::{exact, excerpt, is_odd_space, parse_whole};
use ron::value::{Number, RawValue};
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// Several times what a preset needs.
const MOST_NESTING: usize = 24;

const ENTRIES: &str = "`(name: value, ...)` or `{\"key\": value, ...}`";

pub struct Text<'a> {
    original: &'a str,
    /// With plain spaces, byte for byte, in place of those that RON does not know.
    spaced: String,
}

impl<'a> Text<'a> {
    pub fn new(original: &'a str) -> Self {
        let mut spaced = String::with_capacity(original.len());
        for character in original.chars() {
            if is_odd_space(character) {
                spaced.extend(std::iter::repeat_n(' ', character.len_utf8()));
            } else {
                spaced.push(character);
            }
        }
        Self { original, spaced }
    }

    pub fn root(&self) -> Node<'_> {
        Node { file: self, text: &self.spaced }
    }
}

/// A piece of the file's text.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    file: &'a Text<'a>,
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
        f.write_str(ENTRIES)
    }

    fn visit_unit<E>(self) -> std::result::Result<Self, E> {
        Ok(self)
    }

    /// RON takes round brackets with only space between them for a tuple.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Self, A::Error> {
        match items.next_element::<IgnoredAny>()? {
            None => Ok(self),
            Some(_) => Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

impl<'a> Node<'a> {
    fn offset(&self) -> usize {
        self.text.as_ptr().addr() - self.file.spaced.as_ptr().addr()
    }

    fn first_line(&self) -> usize {
        1 + self.file.spaced[..self.offset()].matches('\n').count()
    }

    pub fn refuse<T>(&self, cause: impl Into<String>) -> Result<T> {
        self.locate(Err(Error::input(cause.into())))
    }

    /// Where it stands in the file.
    pub fn span(&self) -> std::ops::Range<usize> {
        self.offset()..self.offset() + self.text.len()
    }

    pub fn is_none(&self) -> bool {
        self.text == "None"
    }

    /// A string with its spaces as they were written.
    pub fn prose(&self) -> Result<String> {
        let spaced = self.parse()?;
        Ok(ron::from_str(&self.file.original[self.span()]).unwrap_or(spaced))
    }

    pub fn locate<T>(&self, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| error.at(format!("line {}", self.first_line())))
    }

    pub fn parse<T: Deserialize<'a>>(&self) -> Result<T> {
        ron::Options::default().with_recursion_limit(MOST_NESTING).from_str(self.text).map_err(
            |error| {
                let cause = match error.code {
                    ron::Error::ExceededRecursionLimit => {
                        "the brackets are nested too deeply for a preset".to_owned()
                    }
                    other => other.to_string().chars().take(200).collect(),
                };
                let line = self.first_line() + error.span.end.line - 1;
                let text = self.file.spaced.lines().nth(line - 1).unwrap_or_default().trim();
                Error::input(format!("line {line}: {cause}, at `{}`", excerpt(text)))
            },
        )
    }

    /// `Some(x)` stands for `x`.
    fn child(&self, raw: &'a RawValue) -> Self {
        let child = Self { file: self.file, text: raw.trim().get_ron() };
        if child.text.starts_with("Some")
            && let Ok(Some(inner)) = ron::from_str::<Option<&RawValue>>(child.text)
        {
            return Self { file: self.file, text: inner.trim().get_ron() };
        }
        child
    }

    pub fn items(&self) -> Result<Vec<Self>> {
        Ok(self.parse::<Vec<&RawValue>>()?.into_iter().map(|raw| self.child(raw)).collect())
    }

    pub fn entries(&self) -> Result<Vec<(String, Self)>> {
        // To RON a bare name is a struct with no fields.
        if !self.text.contains(['(', '{']) {
            return self.refuse(format!("expected {ENTRIES}, not `{}`", excerpt(self.text.trim())));
        }
        if self.text.starts_with('{') {
            // A map's keys may be quoted or not.
            let entry = |(key, raw)| {
                Ok((self.child(key).scalar(|key| Ok(key.to_owned()))?, self.child(raw)))
            };
            return self.parse::<Entries<&RawValue>>()?.0.into_iter().map(entry).collect();
        }
        Ok(self
            .parse::<Entries<String>>()?
            .0
            .into_iter()
            .map(|(key, raw)| (key, self.child(raw)))
            .collect())
    }

    /// Gives a string's content, or a number or word as it is written, to `read`.
    pub fn scalar<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let is_string = ["\"", "r\"", "r#"].iter().any(|opening| self.text.starts_with(opening));
        let is_number = self
            .text
            .starts_with(|first: char| first.is_ascii_digit() || ['-', '+', '.'].contains(&first));
        let text = if is_string {
            self.parse()?
        } else if is_number {
            respelt(self.text).unwrap_or_else(|| self.text.replace('_', ""))
        } else {
            self.text.to_owned()
        };
        self.locate(read(&text))
    }

    pub fn whole(&self, name: &str) -> Result<u64> {
        self.scalar(|text| parse_whole(text).map_err(|error| error.at(format!("`{name}`"))))
    }
}

pub fn given_twice(name: &str) -> String {
    format!("duplicate key: `{name}` is given twice")
}

/// A number in one of RON's own spellings, such as `0xFF` or `7u64`, in plain digits.
fn respelt(text: &str) -> Option<String> {
    // The suffix is dropped, since a single-precision 0.1 would not be the 0.1 that was written.
    let is_decimal = !text.contains("0x");
    let digits = text.strip_suffix("f32").or(text.strip_suffix("f64")).filter(|_| is_decimal);
    if let Some(digits) = digits {
        return Some(digits.replace('_', ""));
    }
    match ron::from_str::<ron::Value>(text).ok()? {
        ron::Value::Number(Number::U64(whole)) => Some(whole.to_string()),
        ron::Value::Number(Number::I64(whole)) => Some(whole.to_string()),
        ron::Value::Number(Number::F32(_) | Number::F64(_)) => None,
        ron::Value::Number(small) => Some(exact(small.into_f64())),
        _ => None,
    }
}

pub fn items(list: Option<Node>) -> Result<Vec<Node>> {
    list.map_or(Ok(Vec::new()), |list| list.items())
}

/// The entries of a map whose keys are free, though none may come twice.
pub fn distinct_entries(map: Option<Node>) -> Result<Vec<(String, Node)>> {
    let entries = map.map_or(Ok(Vec::new()), |map| map.entries())?;
    let mut seen = std::collections::HashSet::new();
    match entries.iter().find(|(key, _)| !seen.insert(key.clone())) {
        Some((key, node)) => node.refuse(given_twice(key)),
        None => Ok(entries),
    }
}
