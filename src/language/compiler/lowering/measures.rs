//! `group` and `average`. A text's own function of either name comes first.

use super::Lowering;
use super::scope::Subject;
use crate::diagnostic::{Read, Span};
use crate::language::compiler::formula::{Formula, Term};
use crate::language::compiler::graph::Id;
use crate::language::compiler::hoisting;
use crate::language::compiler::kernels::{Query, column};

/// How many of `terms` make up the second argument of a call of `group` that follows them.
fn length_of_radius(terms: &[Term]) -> Option<usize> {
    let mut depth = 0usize;
    for (place, term) in terms.iter().enumerate() {
        let operands = match term {
            Term::Call(name, 2) if name.text == "group" && depth == 1 => return Some(place),
            Term::Apply(_, count) | Term::Call(_, count) => *count,
            Term::Sum(_) => 2,
            Term::Number(_) | Term::Name(_) | Term::Query(_) => 0,
        };
        depth = depth.checked_sub(operands)? + 1;
    }
    None
}

impl Lowering<'_> {
    /// `group(KIND, RADIUS)`, if `terms` begin with that, and how many of them it takes up.
    pub(super) fn group_size(
        &mut self,
        terms: &[Term],
        locals: &[(&str, Id)],
    ) -> Read<Option<(Id, usize)>> {
        let [Term::Name(name), rest @ ..] = terms else { return Ok(None) };
        let is_kind = self.arena.kinds.iter().any(|kind| kind.name == name.text);
        if !is_kind || self.knows("group") || self.arena.fields.contains_key("group") {
            return Ok(None);
        }
        let Some(length) = length_of_radius(rest) else { return Ok(None) };

        let span = name.span;
        let kind = self.kind(name)?;
        if self.arena.scope.subject != Subject::Kind(kind) {
            return span.refuse(format!(
                "`group` is the size of one's own group, so put it within `each {0}`, or within `mean({0})of(…)`",
                name.text
            ));
        }
        let radius =
            self.lower_within(&Formula { terms: rest[..length].to_vec(), span }, locals)?;
        if !hoisting::is_uniform(&self.graph, radius) {
            return span.refuse("the radius of a `group` must be the same for everyone");
        }

        self.needs_format_5 = true;
        if let Term::Call(word, _) = &rest[length] {
            self.arena.kinds[kind].radii.push((word.span, radius));
        }
        let radius = self.kernel(&[radius], span)?;
        let id = self.own(column::ID);
        Ok(Some((self.query(Query::Group { kind, radius }, &[id], span)?, length + 2)))
    }

    /// `average(VALUE, FROM)`.
    pub(super) fn average(&mut self, arguments: &[Id], span: Span) -> Read<Id> {
        if arguments.len() != 2 {
            return span.refuse(
                "`average` takes a value and the time from which to average it, as in `average(order, 100)`",
            );
        }
        if self.arena.scope.subject != Subject::World {
            return span.refuse(
                "`average` is of the whole run, so write it outside `each`, as in `aux m=average(mean(ant)of(speed), 100)`",
            );
        }
        self.needs_format_5 = true;
        let terms = self.kernel(arguments, span)?;
        self.query(Query::Average { terms }, &[], span)
    }
}
