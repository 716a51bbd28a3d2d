//! Whom a link leads to: what it can be given, and whether two lead to the same individual.

use super::Lowering;
use super::scope::{Scope, Subject, Trait};
use crate::diagnostic::{Read, Span};
use crate::language::compiler::formula::{Formula, QueryTerm, Term};
use crate::language::compiler::graph::Id;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::column;
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::Operation::{Equal, Unequal};
use crate::language::compiler::reduction::Reduction;

const WHAT_A_LINK_TAKES: &str = "a link takes `other`, `nobody`, another link, `kind(id)`, \
    `nearest(kind,radius)of(other)` or `any(kind,radius)of(other)`";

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

    /// The id that a query such as `nearest(ant,5)of(other)` chooses, and that one's kind.
    fn chosen_by(&mut self, term: &QueryTerm, span: Span) -> Read<(Id, Option<KindId>)> {
        let mut term = term.clone();
        let other = Some(self.kind_of_group(&term.group)?);
        let Some([Term::Name(path)]) = term.body.as_mut().map(|body| &mut body.terms[..]) else {
            return span.refuse(WHAT_A_LINK_TAKES);
        };
        let pair = Scope { other, ..self.arena.scope };
        let Some(kind) = self.within(pair, |all| Ok(all.kind_led_to(&path.text)))? else {
            return span.refuse(WHAT_A_LINK_TAKES);
        };
        self.needs_format_5 |= path.text != "other";
        path.text += ".id";
        let id = self.lower(&Formula { terms: vec![Term::Query(Box::new(term))], span })?;
        Ok((id, Some(kind)))
    }

    /// The id that a link to a `kind` is given.
    pub fn link_target(&mut self, kind: KindId, formula: &Formula) -> Read<Id> {
        let span = formula.span;
        let scope = self.arena.scope;
        let (id, found) = match (&formula.terms[..], scope.subject) {
            ([Term::Name(name)], Subject::Kind(own))
                if name.text == "self" && self.kind_led_to("self").is_none() =>
            {
                self.needs_format_5 = true;
                (self.own(column::ID), Some(own))
            }
            ([Term::Name(name)], _) => {
                (self.id_led_to(name)?, scope.other.filter(|_| name.text == "other"))
            }
            ([Term::Query(term)], _)
                if matches!(term.reduction, Reduction::Nearest | Reduction::Any) =>
            {
                self.chosen_by(term, span)?
            }
            ([id @ .., Term::Call(name, 1)], _) if let Ok(named) = self.kind(name) => {
                self.needs_format_5 = true;
                (self.lower(&Formula { terms: id.to_vec(), span })?, Some(named))
            }
            _ => return span.refuse(WHAT_A_LINK_TAKES),
        };
        if let Some(found) = found.filter(|found| *found != kind) {
            let [wanted, found] = [kind, found].map(|kind| &self.arena.kinds[kind].name);
            return span.refuse(format!("this link is to a `{wanted}`, but that is a `{found}`"));
        }
        Ok(id)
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
