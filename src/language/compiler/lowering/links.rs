//! Tells whether two links lead to the same individual.

use super::Lowering;
use super::scope::{Subject, Trait};
use crate::diagnostic::Read;
use crate::language::compiler::formula::Term;
use crate::language::compiler::graph::Id;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::Operation::{Equal, Unequal};

impl Lowering<'_> {
    /// The kind that a name such as `foe`, `other` or `other.home` leads to, if it is a link.
    pub fn kind_led_to(&self, path: &str) -> Option<KindId> {
        let scope = self.arena.scope;
        let own = if let Subject::Kind(kind) = scope.subject { Some(kind) } else { None };
        let follow =
            |from: Option<KindId>, name: &str| match self.arena.kinds[from?].traits.get(name)? {
                Trait::Link { kind, .. } => Some(*kind),
                _ => None,
            };
        let mut names = path.split('.');
        let first = match names.next()? {
            "other" => scope.other,
            name => follow(own, name),
        };
        names.fold(first, follow)
    }

    /// The id of the one that a link leads to, which is 0 for nobody.
    pub fn id_led_to(&mut self, link: &Name) -> Read<Id> {
        if link.text == "nobody" {
            return Ok(self.graph.constant(0.0));
        }
        self.value_of(&Name { text: format!("{}.id", link.text), span: link.span }, &[])
    }

    /// If `terms` begin with `==` or `!=` between two links, whether that holds of their targets.
    pub(super) fn compare_links(
        &mut self,
        terms: &[Term],
        locals: &[(&str, Id)],
    ) -> Read<Option<Id>> {
        let [Term::Name(left), Term::Name(right), Term::Apply(test @ (Equal | Unequal), _), ..] =
            terms
        else {
            return Ok(None);
        };
        let is_link = |name: &Name| {
            locals.iter().all(|(local, _)| *local != name.text)
                && (name.text == "nobody" || self.kind_led_to(&name.text).is_some())
        };
        if !self.arena.is_present || !is_link(left) || !is_link(right) {
            return Ok(None);
        }
        // Earlier releases refuse these two words here.
        self.needs_format_5 |=
            [left, right].iter().any(|name| ["other", "nobody"].contains(&&*name.text));
        let ids = [self.id_led_to(left)?, self.id_led_to(right)?];
        Ok(Some(self.graph.apply(*test, &ids)))
    }
}
