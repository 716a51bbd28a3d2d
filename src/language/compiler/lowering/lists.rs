//! A list's element, by its index or at random.

use super::{Lowering, Meaning};
use crate::diagnostic::Read;
use crate::language::compiler::formula::{Formula, Term};
use crate::language::compiler::graph::Id;
use crate::language::compiler::operation::Operation::*;

impl Lowering<'_> {
    /// The first has the index 1. An index that the list lacks gives no number.
    pub(super) fn element(&mut self, elements: &[Formula], index: Id) -> Read<Id> {
        let index = self.graph.apply_with(Subscript, index, elements.len() as f64);
        let mut chosen = self.graph.constant(0.0);
        for (element, number) in elements.iter().zip(1..) {
            let operands = [
                self.graph.apply_with(Equal, index, f64::from(number)),
                self.lower_within(element, &[])?,
                chosen,
            ];
            chosen = self.graph.apply(If, &operands);
        }
        Ok(chosen)
    }

    /// If `terms` begin with `sample(list)`, one of that list's elements at random.
    pub(super) fn sample_of_list(&mut self, terms: &[Term]) -> Read<Option<Id>> {
        let [Term::Name(list), Term::Call(function, 1), ..] = terms else { return Ok(None) };
        if function.text != "sample" || !self.arena.is_present || self.knows("sample") {
            return Ok(None);
        }
        let is_by_row = |table: usize| {
            self.graph.tables[table].samples.x.iter().zip(1..).all(|(x, row)| *x == f64::from(row))
        };
        let length = match self.find(&list.text).map(|(_, meaning)| *meaning) {
            Some(Meaning::List(elements)) => elements.len(),
            Some(Meaning::Table(table)) if is_by_row(table) => {
                self.graph.tables[table].samples.x.len()
            }
            _ => {
                return list.span.refuse(
                    "`sample` takes the name of a list, such as one from `list name FILE COLUMN`",
                );
            }
        };
        self.needs_format_5 = true;
        let draw = self.draw(false, function.span)?;
        let place = self.graph.apply_with(Multiply, draw, length as f64);
        let whole = self.graph.apply(Floor, &[place]);
        let index = self.graph.apply_with(Add, whole, 1.0);
        self.call(list, &[index]).map(Some)
    }
}
