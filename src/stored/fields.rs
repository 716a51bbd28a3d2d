//! The fields of a RON struct by name, for a struct that several parts of the program share.

use super::ron_node::{Node, given_twice};
use super::ron_text::{block, fields};
use crate::error::Result;
use crate::text::find_name;

/// A field as it is to be written.
pub struct Field {
    pub name: &'static str,
    /// Empty if the field is left out.
    pub lines: Vec<String>,
}

impl Field {
    pub fn line(name: &'static str, value: Option<String>) -> Self {
        Self { name, lines: fields([(name, value)]) }
    }

    /// Written only if it is true.
    pub fn flag(name: &'static str, is_set: bool) -> Self {
        Self::line(name, is_set.then(|| "true".to_owned()))
    }

    /// A struct of its own, over several lines.
    pub fn nested(name: &'static str, inner: Option<Vec<String>>) -> Self {
        let lines = inner.map(|inner| block(&format!("{name}: ("), inner, "),"));
        Self { name, lines: lines.unwrap_or_default() }
    }
}

/// The fields that were found in a file, and that nobody has taken yet.
pub struct Fields<'a> {
    /// The struct itself, for a fault that no one field has.
    pub whole: Node<'a>,
    found: Vec<(&'static str, Option<Node<'a>>)>,
}

impl<'a> Fields<'a> {
    /// Refuses a field that is not among `names`, or is given twice.
    pub fn of(whole: Node<'a>, names: &[&'static str]) -> Result<Self> {
        let mut found = Vec::from_iter(names.iter().map(|&name| (name, None)));
        for (typed, node) in whole.entries()? {
            let index = node.locate(find_name("field", &typed, names.iter().copied()))?;
            let (name, place) = &mut found[index];
            if place.replace(node).is_some() {
                return node.refuse(given_twice(name));
            }
        }
        Ok(Self { whole, found })
    }

    /// The field's value, unless it is missing, `None` or already taken.
    pub fn take(&mut self, name: &str) -> Option<Node<'a>> {
        let field = self.found.iter_mut().find(|(known, _)| *known == name);
        let (_, node) = field.expect("only a field that was named can be taken");
        node.take().filter(|node| !node.is_none())
    }

    /// Gives the field's text, if there is one, to `read`.
    pub fn scalar<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.take(name).map(|node| node.scalar(read)).transpose()
    }

    /// False if it is missing.
    pub fn flag(&mut self, name: &str) -> Result<bool> {
        self.take(name).map_or(Ok(false), |node| node.parse())
    }

    pub fn whole_number(&mut self, name: &str) -> Result<Option<u64>> {
        self.take(name).map(|node| node.whole(name)).transpose()
    }

    /// A whole number from 1.
    pub fn count(&mut self, name: &str) -> Result<Option<u64>> {
        let Some(node) = self.take(name) else { return Ok(None) };
        match node.whole(name)? {
            0 => node.refuse(format!("`{name}` must be at least 1")),
            count => Ok(Some(count)),
        }
    }
}

impl Node<'_> {
    /// The value of each of a few `names`, as [`Fields::take`] gives it.
    pub fn fields<const N: usize>(self, names: [&'static str; N]) -> Result<[Option<Self>; N]> {
        let mut fields = Fields::of(self, &names)?;
        Ok(names.map(|name| fields.take(name)))
    }
}
