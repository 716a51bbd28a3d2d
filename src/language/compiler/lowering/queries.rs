//! Queries over the neighbours, and censuses.

use super::Lowering;
use super::scope::Distance;
use super::scope::{KindNames, Scope, Subject, Trait};
use crate::diagnostic::{Read, Span};
use crate::language::compiler::formula::{Formula, QueryTerm};
use crate::language::compiler::graph::{Id, Input, Node};
use crate::language::compiler::hoisting::{self, Split};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::Absence;
use crate::language::compiler::kernels::{Query, Selection, column};
use crate::language::compiler::line::Name;
use crate::language::compiler::neighbour_set::NeighboursText;
use crate::language::compiler::reduction::Reduction;

/// Those over whom a query goes.
#[derive(Clone, Copy)]
pub struct Group {
    kind: KindId,
    /// A radius, or how many of the nearest.
    reach: Id,
    takes_nearest: bool,
    /// Of a pair.
    membership: Id,
}

impl<'a> Lowering<'a> {
    /// Over a kind, or else over the open floor.
    pub fn census(
        &mut self,
        kind: Option<KindId>,
        reduction: Reduction,
        body: Id,
        span: Span,
    ) -> Read<Id> {
        let body = self.checked_kernel(&[body], &[body], span)?;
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

    /// A set is lowered once, so that all its queries see the same members.
    pub fn named_set(&mut self, own: KindId, set: &NeighboursText) -> Read<Group> {
        let kind = self.kind(&set.kind)?;
        let [reach, membership] = match self.arena.kinds[own].lowered_sets.get(&set.name.text) {
            Some(&known) => known,
            None => {
                let alone = Scope::of(Subject::Kind(own));
                let reach = self.body_within(alone, Some(&set.reach), &[])?;
                let pair = Scope { other: Some(kind), ..alone };
                let nodes = [reach, self.body_within(pair, set.condition.as_ref(), &[])?];
                self.arena.kinds[own].lowered_sets.insert(set.name.text.clone(), nodes);
                nodes
            }
        };
        Ok(Group { kind, reach, takes_nearest: set.takes_nearest, membership })
    }

    /// The subject's own set of this name.
    fn set_called(&self, name: &Name) -> Option<(KindId, &'a NeighboursText)> {
        let Subject::Kind(own) = self.arena.scope.subject else { return None };
        Some((own, self.arena.kinds[own].sets.iter().find(|set| set.name.text == name.text)?))
    }

    /// The kind of those over whom a query goes.
    pub fn kind_of_group(&self, group: &Name) -> Read<KindId> {
        self.kind(self.set_called(group).map_or(group, |(_, set)| &set.kind))
    }

    fn refuse_a_state(&self, QueryTerm { group, arguments, .. }: &QueryTerm) -> Read<()> {
        let has_state =
            |kind: &&KindNames| matches!(kind.traits.get(&group.text), Some(Trait::State(_)));
        let owner = self.arena.kinds.iter().find(has_state).filter(|_| self.kind(group).is_err());
        let Some(KindNames { name: kind, .. }) = owner else { return Ok(()) };
        let state = &group.text;
        let counted = if arguments.is_empty() {
            format!("sum({kind})of({state})")
        } else {
            format!("sum({kind},radius)of(other.{state})")
        };
        group
            .span
            .refuse(format!("`{state}` is a state, not a kind; `{counted}` counts those in it"))
    }

    fn lower_census(&mut self, term: &QueryTerm, locals: &[(&str, Id)]) -> Read<Id> {
        let &QueryTerm { reduction, span, ref group, ref body, .. } = term;
        if reduction == Reduction::Nearest {
            return span.refuse("`nearest` needs a radius, as in `nearest(ant,5)of(distance)`");
        }
        if locals.iter().any(|(_, id)| !hoisting::is_uniform(&self.graph, *id)) {
            return span.refuse(
                "a census is the same for everyone, so it cannot be given an individual's value",
            );
        }
        let kind = (group.text != "arena" || reduction == Reduction::Count)
            .then(|| self.kind(group))
            .transpose()?;
        let scope = Scope::of(kind.map_or(Subject::Cell, Subject::Kind));
        let body = self.body_within(scope, body.as_ref(), locals)?;
        self.census(kind, reduction, body, span)
    }

    pub(super) fn lower_query(&mut self, term: &QueryTerm, locals: &[(&str, Id)]) -> Read<Id> {
        let QueryTerm { reduction, span, group, arguments, .. } = term;
        self.needs_format_5 |=
            matches!(reduction, Reduction::Any | Reduction::Variance) || arguments.len() > 1;
        if let Some((own, set)) = self.set_called(group) {
            if arguments.len() > 1 {
                return span.refuse(format!(
                    "`{}` has its own reach, so it takes only a condition",
                    group.text
                ));
            }
            let group = self.named_set(own, set)?;
            return self.over_neighbours(term, group, arguments.first(), locals);
        }

        self.refuse_a_state(term)?;
        if arguments.is_empty() && *reduction != Reduction::Any {
            return self.lower_census(term, locals);
        }
        let kind = self.kind(group)?;
        let reach = match arguments.first() {
            Some(radius) => self.lower_within(radius, locals)?,
            None => self.graph.constant(f64::INFINITY),
        };
        let group =
            Group { kind, reach, takes_nearest: false, membership: self.graph.constant(1.0) };
        self.over_neighbours(term, group, arguments.get(1), locals)
    }

    fn over_neighbours(
        &mut self,
        term: &QueryTerm,
        Group { kind, reach, takes_nearest, membership }: Group,
        condition: Option<&Formula>,
        locals: &[(&str, Id)],
    ) -> Read<Id> {
        let span = term.span;
        let scope = self.arena.scope;
        let Some([x, y]) = self.position() else {
            let census = format!("mean({})of(…)", term.group.text);
            return span.refuse(format!(
                "a radius needs someone at its centre; put this within `each`, or within `{census}`"
            ));
        };
        let is_of_a_pair = |(_, id): &(&str, Id)| {
            self.graph.inputs_of(&[*id]).iter().any(|input| matches!(input, Input::Theirs(_)))
        };
        if locals.iter().any(is_of_a_pair) {
            return span.refuse(
                "a query has an `other` of its own, so it cannot be given a value of another pair",
            );
        }

        let pair = Scope { other: Some(kind), ..scope };
        let condition = self.body_within(pair, condition, locals)?;
        let body = self.body_within(pair, term.body.as_ref(), locals)?;
        let there = self.their_position();
        let mut reduction = term.reduction;
        let is_distance =
            !matches!(reduction, Reduction::Count | Reduction::Sum | Reduction::Variance) && {
                let distance = self.geometry("distance", there, span)?;
                if reduction == Reduction::Nearest && body == distance {
                    reduction = Reduction::NearestDistance;
                }
                self.is_a_distance(body, distance, reduction)
            };
        let takes_all = [membership, condition].iter().all(|&id| self.graph.value(id) == Some(1.0));
        let selects = takes_nearest
            || !takes_all
            || matches!(reduction, Reduction::Any | Reduction::Variance);
        self.arena.draws += usize::from(reduction == Reduction::Any);
        let place = if reduction == Reduction::Any { self.arena.draws } else { 0 };
        let selection = selects.then_some(Selection { takes_nearest, place });

        let plain_term = body;
        let roots = &[body, membership, condition][..if selects { 3 } else { 1 }];
        self.terms += self.graph.needed(roots).len();
        let Split { own, theirs, bodies } = hoisting::split(&mut self.graph, roots);
        if theirs.is_empty() && !own.is_empty() {
            self.arena.warnings.add(
                span,
                "this uses nothing of the neighbours, since a bare name is one's own; theirs is `other.name`",
            );
        }
        let is_plain = !selects
            && own.is_empty()
            && self.graph.node(bodies[0]) == Node::Input(Input::Given(0));
        let theirs = self.kernel(&theirs, span)?;
        let body = (!is_plain).then(|| self.kernel(&bodies, span)).transpose()?;
        let id = if let Subject::Kind(_) = scope.subject {
            self.own(column::ID)
        } else {
            self.graph.constant(0.0)
        };
        if let Scope { subject: Subject::Kind(own), other: None } = scope
            && !takes_nearest
            && self.graph.value(reach) != Some(f64::INFINITY)
        {
            self.arena.kinds[own].radii.push((span, reach));
        }
        let operands = [&[x, y, reach, id], &own[..]].concat();
        let query = |reduction: Reduction| Query::Neighbourhood {
            kind,
            reduction,
            theirs,
            body,
            selection,
        };
        let value = self.query(query(reduction), &operands, span)?;
        self.check_reduction(reduction, plain_term, value, span);
        if is_distance && reduction != Reduction::NearestDistance {
            let others = self.query(query(Reduction::Count), &operands, span)?;
            self.note_distance(Distance { value, others, absence: Absence::NoNeighbours, span });
        }
        Ok(value)
    }
}
