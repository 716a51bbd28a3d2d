//! The lines on which an individual acts, as kernels.

use crate::diagnostic::{Diagnostic, Read, Span};
use crate::language::compiler::arena_text::clause::{Action as Written, Clause, Trigger};
use crate::language::compiler::formula::{Defined, Formula};
use crate::language::compiler::graph::{Id, Input, Node};
use crate::language::compiler::ids::{GridId, KindId};
use crate::language::compiler::kernels::{KernelId, Query, column, unpack};
use crate::language::compiler::line::Name;
use crate::language::compiler::lowering::Lowering;
use crate::language::compiler::lowering::scope::{FieldName, Scope, Subject, Trait};
use crate::language::compiler::operation::Operation::*;
use std::collections::HashSet;

pub enum Effect {
    /// Gives these columns the values, all at once.
    Set(Vec<usize>),
    Need,
    Die,
    /// One, or as many as its first value. Its second is a random number, for rounding that.
    Bear(KindId),
    Drop(GridId),
    Take(GridId),
}

pub struct Action {
    pub effect: Effect,
    pub is_for_other: bool,
    pub tosses_a_coin: bool,
    /// In a pair, it is given the partner's values.
    pub values: KernelId,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ReactionTrigger {
    When,
    /// Of the rules that can end a state or change the numbers, at most one fires in a step.
    Rule {
        from: Option<usize>,
        competes: bool,
    },
}

pub struct Reaction {
    pub trigger: ReactionTrigger,
    /// Whether firing twice in a step would do more than firing once.
    pub is_repeatable: bool,
    pub actions: Vec<Action>,
    pub span: Span,
}

pub struct Encounter {
    pub kind: KindId,
    pub radius: KernelId,
    /// Of a `meet` line: the column that keeps the radius from when the pairs were last looked at.
    pub last_radius: Option<usize>,
    /// Whether it changes the partner too, and so happens once for the pair.
    pub is_joint: bool,
    pub bounces: bool,
    /// What its actions need to know of the partner.
    pub theirs: KernelId,
    pub actions: Vec<Action>,
    pub span: Span,
}

impl Encounter {
    pub fn is_once(&self) -> bool {
        self.last_radius.is_some()
    }
}

pub struct Behaviour {
    pub reactions: Vec<Reaction>,
    /// For each reaction its condition or its rate, and then a random number for each.
    pub triggers: KernelId,
    /// Of each encounter.
    pub radii: Vec<Id>,
    pub encounters: Vec<Encounter>,
}

pub fn grid(all: &Lowering, name: &Name) -> Read<GridId> {
    match all.arena.fields.get(&name.text) {
        Some(FieldName::Grid(grid)) => Ok(*grid),
        Some(FieldName::Landscape(_)) => name.span.refuse(format!(
            "`{0}` is a fixed landscape; to change it, give it cells, as in `field {0}, 1`",
            name.text
        )),
        None => {
            let names = Vec::from_iter(all.arena.fields.keys().map(String::as_str));
            Err(name.unknown("field", &names))
        }
    }
}

pub fn state(all: &Lowering, kind: KindId, name: &Name) -> Read<usize> {
    let own = &all.arena.kinds[kind];
    if let Some(Trait::State(state)) = own.traits.get(&name.text) {
        return Ok(*state);
    }
    let states = own.traits.iter().filter(|(_, meaning)| matches!(meaning, Trait::State(_)));
    let names = Vec::from_iter(states.map(|(name, _)| name.as_str()));
    let mistake = name.unknown("state", &names);
    Err(Diagnostic {
        text: format!("{mistake}; the `states` of `{}` list them", own.name),
        ..mistake
    })
}

/// The column of an individual that a line may set, and its value.
pub fn assignment(
    all: &mut Lowering,
    kind: KindId,
    name: &Name,
    formula: &Formula,
) -> Read<(usize, Id)> {
    let own = &all.arena.kinds[kind];
    let text = &name.text;
    name.span.refuse(match own.traits.get(text).copied() {
        Some(Trait::Column(column::ID)) => "`id` never changes".to_owned(),
        Some(Trait::Column(column)) => return Ok((column, all.lower(formula)?)),
        Some(Trait::Link { column, kind }) => return Ok((column, all.link_target(kind, formula)?)),
        Some(Trait::State(_)) => format!("`{text}` is a state; write `become {text}`"),
        Some(_) => format!("`{text}` follows its own line, so it cannot be set; give it an `init` in place of `{text}=`"),
        None if all.arena.fields.contains_key(text) => format!("`{text}` is a field; change it with `drop`, `take` or `add`"),
        None if all.knows(text) => format!(
            "`{text}` is of the whole run, and a `{0}` can change only itself; give each a variable, and total that with `sum({0})of(…)`",
            own.name
        ),
        None => match all.owner_of(text) {
            Some(owner) => format!("`{text}` is a variable of each `{owner}`, and a `{}` can change only itself", own.name),
            None => format!("`{}` has no variable `{text}`; `init {text}=0` gives it one", own.name),
        },
    })
}

/// The heading and the speed after one's own half of an elastic collision.
fn bounce(all: &mut Lowering, kind: KindId, span: Span) -> Read<Vec<Id>> {
    let Some(other) = all.arena.scope.other else {
        return span.refuse("`bounce` belongs in `meet` or `touch`");
    };
    for name in ["heading", "speed"] {
        if !matches!(all.arena.kinds[kind].traits[name], Trait::Column(_)) {
            return span.refuse(format!(
                "`bounce` changes `{name}`, so write `init {name}=` in place of `{name}=`"
            ));
        }
    }
    let [heading, speed] = [column::HEADING, column::SPEED].map(|column| all.own(column));
    let [their_heading, their_speed] =
        [all.of_kind(other, "heading", span)?, all.of_kind(other, "speed", span)?];
    let own = all.along(speed, heading);
    let theirs = all.along(their_speed, their_heading).map(|part| all.theirs(part));
    let there = all.their_position();
    let way = all.way_to(there);
    let relative = [0, 1].map(|axis| all.graph.apply(Subtract, &[own[axis], theirs[axis]]));
    let [closing, square] = [all.dot(relative, way), all.dot(way, way)];
    let share = all.graph.apply(Divide, &[closing, square]);
    let after = [0, 1].map(|axis| all.graph.apply(SubtractProduct, &[own[axis], share, way[axis]]));
    let square = all.dot(after, after);
    let is_closing = all.graph.apply_with(Greater, closing, 0.0);
    let changed =
        [all.graph.apply(QuickAtan2, &[after[1], after[0]]), all.graph.apply(Sqrt, &[square])];
    Ok(changed
        .into_iter()
        .zip([heading, speed])
        .map(|(new, old)| all.graph.apply(If, &[is_closing, new, old]))
        .collect())
}

/// What an action does to one of `kind`, and the values that it needs for that.
fn effect(
    all: &mut Lowering,
    kind: KindId,
    written: &Written,
    span: Span,
) -> Read<(Effect, Vec<Id>)> {
    Ok(match written {
        Written::Assign(Defined { name, formula }) => assignment(all, kind, name, formula)
            .map(|(column, value)| (Effect::Set(vec![column]), vec![value]))?,
        Written::Need(condition) => (Effect::Need, vec![all.lower(condition)?]),
        Written::Become(name) => {
            let state = state(all, kind, name)? as f64;
            (Effect::Set(vec![column::STATE]), vec![all.graph.constant(state)])
        }
        Written::Die => (Effect::Die, Vec::new()),
        Written::Bear(name, None) => (Effect::Bear(all.kind(name)?), Vec::new()),
        Written::Bear(name, Some(count)) => {
            (Effect::Bear(all.kind(name)?), vec![all.lower(count)?, all.draw(false, span)?])
        }
        Written::Drop(field, amount) => (Effect::Drop(grid(all, field)?), vec![all.lower(amount)?]),
        Written::Take(field, amount) => (Effect::Take(grid(all, field)?), vec![all.lower(amount)?]),
        Written::Bounce => {
            (Effect::Set(vec![column::HEADING, column::SPEED]), bounce(all, kind, span)?)
        }
        Written::ToOther(inner) => match all.arena.scope.other {
            Some(other) => effect(all, other, inner, span)?,
            None => return span.refuse("there is an `other` only in `meet` and `touch`"),
        },
    })
}

/// The actions, and the partner's nodes that they are given.
fn actions(all: &mut Lowering, kind: KindId, clause: &Clause) -> Read<(Vec<Action>, Vec<Id>)> {
    let mut actions = Vec::new();
    let mut theirs = Vec::new();
    for &(ref written, span) in &clause.actions {
        let (effect, values) = effect(all, kind, written, span)?;
        let values = all.graph.substitute(&values, |graph, input| {
            let Input::Theirs(id) = input else { return None };
            let place = theirs.iter().position(|known| *known == id).unwrap_or_else(|| {
                theirs.push(id);
                theirs.len() - 1
            });
            Some(graph.input(Input::Given(place)))
        });
        let is_for_other = matches!(written, Written::ToOther(_));
        let tosses_a_coin = tosses_a_coin(all, &values);
        let values = all.checked_kernel(&values, &values, span)?;
        actions.push(Action { effect, is_for_other, tosses_a_coin, values, span });
    }
    Ok((actions, theirs))
}

/// A line is not repeatable if it ends a life, switches itself off, or leaves a state to which no
/// rule `returns`.
fn is_repeatable(all: &Lowering, rate: Id, actions: &[Action], returns: bool) -> bool {
    let reads = |action: &Action, column: usize| all.arena.kernels[action.values].reads(column);
    let of_rate = all.graph.inputs_of(&[rate]);
    let is_a_switch = |column: usize| {
        let mut needs = actions.iter().filter(|action| matches!(action.effect, Effect::Need));
        of_rate.contains(&Input::Own(column)) || needs.any(|need| reads(need, column))
    };
    let mut adds_up = false;
    for action in actions {
        match action.effect {
            Effect::Die => return false,
            Effect::Set(ref columns) if columns[0] == column::STATE => {
                if !returns {
                    return false;
                }
            }
            Effect::Set(ref columns) if reads(action, columns[0]) => adds_up = true,
            Effect::Set(ref columns) if is_a_switch(columns[0]) => return false,
            Effect::Bear(_) => adds_up = true,
            // One that picks up and puts down by turns can hold only one load, however fast.
            Effect::Drop(_) | Effect::Take(_) => adds_up |= !returns,
            Effect::Set(_) | Effect::Need => {}
        }
    }
    adds_up
}

/// Whether `clause` is a rule from a state to which some rule leads.
fn is_returned_to(clause: &Clause, clauses: &[Clause]) -> bool {
    let Trigger::Rule { from: Some(from), .. } = &clause.trigger else { return false };
    let rules = clauses.iter().filter(|own| matches!(own.trigger, Trigger::Rule { .. }));
    rules
        .flat_map(|rule| &rule.actions)
        .any(|(action, _)| matches!(action, Written::Become(to) if to.text == from.text))
}

/// Whether a random number is compared with something in these values.
fn tosses_a_coin(all: &Lowering, values: &[Id]) -> bool {
    let mut random = HashSet::new();
    all.graph.needed(values).into_iter().any(|id| {
        let Node::Apply(operation, operands) = all.graph.node(id) else { return false };
        let query = unpack(&all.graph, id).map(|(query, _)| all.arena.kernels.queries[query].0);
        let is_random = matches!(query, Some(Query::Chance { .. }))
            || operands.iter().any(|operand| random.contains(operand));
        random.extend(is_random.then_some(id));
        is_random && matches!(operation, Less | AtMost | Greater | AtLeast | Heaviside)
    })
}

/// The kind must be the scope. Adds to `columns` what its lines must remember.
pub fn behaviour(
    all: &mut Lowering,
    kind: KindId,
    clauses: &[Clause],
    columns: &mut Vec<String>,
    span: Span,
) -> Read<Behaviour> {
    let mut reactions = Vec::new();
    let mut encounters = Vec::new();
    let mut radii = Vec::new();
    let mut triggers = Vec::new();
    let mut chances = Vec::new();
    let mut effects = Vec::new();
    for clause @ &Clause { span, .. } in clauses {
        let does =
            |is_it: fn(&Written) -> bool| clause.actions.iter().any(|(action, _)| is_it(action));
        let (trigger, formula, chance) = match &clause.trigger {
            Trigger::When(condition) => (ReactionTrigger::When, condition, all.graph.constant(0.0)),
            Trigger::Rule { from, rate } => {
                let from = from.as_ref().map(|from| state(all, kind, from)).transpose()?;
                let competes = does(|action| {
                    matches!(action, Written::Become(_) | Written::Die | Written::Bear(..))
                });
                (ReactionTrigger::Rule { from, competes }, rate, all.draw(false, span)?)
            }
            &Trigger::Pair { kind: ref other, ref radius, is_once } => {
                let other = all.kind(other)?;
                let radius = all.lower(radius)?;
                let scope = Scope { subject: Subject::Kind(kind), other: Some(other) };
                all.arena.has_one_coin = clause.is_joint();
                let (actions, theirs) = all.within(scope, |all| actions(all, kind, clause))?;
                all.arena.has_one_coin = false;
                let bounces = does(|action| matches!(action, Written::Bounce));
                radii.push(radius);
                let radius = all.kernel(&[radius], span)?;
                let theirs = all.kernel(&theirs, span)?;
                let last_radius = is_once.then(|| {
                    columns.push("radius".to_owned());
                    columns.len() - 1
                });
                encounters.push(Encounter {
                    kind: other,
                    radius,
                    last_radius,
                    is_joint: clause.is_joint(),
                    bounces,
                    theirs,
                    actions,
                    span,
                });
                continue;
            }
        };
        let value = all.lower(formula)?;
        let now = all.graph.input(Input::Time);
        if [Equal, AtMost].iter().any(|test| all.graph.apply_with(*test, now, 0.0) == value) {
            all.arena.warnings.add(
                span,
                "this never holds, since lines act at the end of a step; for the start, use `init`",
            );
        }
        triggers.push(value);
        effects.push(match trigger {
            ReactionTrigger::Rule { from: Some(from), .. } => {
                let state = all.own(column::STATE);
                let applies = all.graph.apply_with(Equal, state, from as f64);
                all.graph.apply(Multiply, &[applies, value])
            }
            _ => value,
        });
        chances.push(chance);
        let actions = actions(all, kind, clause)?.0;
        let is_repeatable = is_repeatable(all, value, &actions, is_returned_to(clause, clauses));
        reactions.push(Reaction { trigger, is_repeatable, actions, span });
    }
    Ok(Behaviour {
        reactions,
        triggers: all.checked_kernel(&[triggers, chances].concat(), &effects, span)?,
        radii,
        encounters,
    })
}
