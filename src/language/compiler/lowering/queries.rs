//! Queries over the neighbours, and censuses.

use super::Lowering;
use super::scope::{KindNames, Scope, Subject, Trait};
use crate::diagnostic::{Read, Span};
use crate::language::compiler::formula::{Formula, QueryTerm};
use crate::language::compiler::graph::{Id, Input, Node};
use crate::language::compiler::hoisting::{self, Split};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::{Query, column};
use crate::language::compiler::reduction::Reduction;

impl Lowering<'_> {
    /// Over a kind, or else over the open floor.
    pub fn census(
        &mut self,
        kind: Option<KindId>,
        reduction: Reduction,
        body: Id,
        span: Span,
    ) -> Read<Id> {
        let body = self.kernel(&[body], span)?;
        self.query(Query::Census { kind, reduction, body }, &[], span)
    }

    fn body_within(
        &mut self,
        scope: Scope,
        body: Option<&Formula>,
        locals: &[(&str, Id)],
    ) -> Read<Id> {
        match body {
            Some(body) => self.within(scope, |all| all.lower_within(body, locals)),
            None => Ok(self.graph.constant(1.0)),
        }
    }

    pub(super) fn lower_query(
        &mut self,
        QueryTerm { reduction, span, group, radius, body }: &QueryTerm,
        locals: &[(&str, Id)],
    ) -> Read<Id> {
        let span = *span;
        let scope = self.arena.scope;
        let has_state =
            |kind: &&KindNames| matches!(kind.traits.get(&group.text), Some(Trait::State(_)));
        if let Some(kind) =
            self.arena.kinds.iter().find(has_state).filter(|_| self.kind(group).is_err())
        {
            let kind = &kind.name;
            let state = &group.text;
            let counted = if radius.is_some() {
                format!("sum({kind},radius)of(other.{state})")
            } else {
                format!("sum({kind})of({state})")
            };
            return group.span.refuse(format!(
                "`{state}` is a state, not a kind; `{counted}` counts those in it"
            ));
        }
        let mut reduction = *reduction;
        let Some(radius) = radius else {
            if reduction == Reduction::Nearest {
                return span.refuse("`nearest` needs a radius, as in `nearest(ant,5)of(distance)`");
            }
            if locals.iter().any(|(_, id)| !hoisting::is_uniform(&self.graph, *id)) {
                return span
                    .refuse("a census is the same for everyone, so it cannot be given an individual's value");
            }
            let kind = (group.text != "arena" || reduction == Reduction::Count)
                .then(|| self.kind(group))
                .transpose()?;
            let body = self.body_within(
                Scope::of(kind.map_or(Subject::Cell, Subject::Kind)),
                body.as_ref(),
                locals,
            )?;
            return self.census(kind, reduction, body, span);
        };
        let kind = self.kind(group)?;
        let Some([x, y]) = self.position() else {
            let census = format!("mean({})of(…)", group.text);
            return span.refuse(format!(
                "a radius needs someone at its centre; put this within `each`, or within `{census}`"
            ));
        };
        let radius = self.lower_within(radius, locals)?;
        let is_of_a_pair = |(_, id): &(&str, Id)| {
            self.graph.inputs_of(&[*id]).iter().any(|input| matches!(input, Input::Theirs(_)))
        };
        if locals.iter().any(is_of_a_pair) {
            return span.refuse(
                "a query has an `other` of its own, so it cannot be given a value of another pair",
            );
        }
        let body = self.body_within(Scope { other: Some(kind), ..scope }, body.as_ref(), locals)?;
        let there = self.their_position();
        if reduction == Reduction::Nearest && body == self.geometry("distance", there, span)? {
            reduction = Reduction::NearestDistance;
        }
        self.terms += self.graph.needed(&[body]).len();
        let Split { own, theirs, body } = hoisting::split(&mut self.graph, body);
        if theirs.is_empty() && !own.is_empty() {
            self.arena.warnings.add(
                span,
                "this uses nothing of the neighbours, since a bare name is one's own; theirs is `other.name`",
            );
        }
        let is_plain = own.is_empty() && self.graph.node(body) == Node::Input(Input::Given(0));
        let theirs = self.kernel(&theirs, span)?;
        let body = (!is_plain).then(|| self.kernel(&[body], span)).transpose()?;
        let id = if let Subject::Kind(_) = scope.subject {
            self.own(column::ID)
        } else {
            self.graph.constant(0.0)
        };
        if let Scope { subject: Subject::Kind(own), other: None } = scope {
            self.arena.kinds[own].radii.push(radius);
        }
        self.query(
            Query::Neighbourhood { kind, reduction, theirs, body },
            &[&[x, y, radius, id], &own[..]].concat(),
            span,
        )
    }
}
