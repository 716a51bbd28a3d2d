//! The names in an arena: one's own, another's, and those of the fields.

use super::Lowering;
use super::scope::Distance;
use super::scope::{FieldName, Scope, Subject, Trait};
use crate::diagnostic::{Diagnostic, Read, Span};
use crate::language::compiler::formula::Formula;
use crate::language::compiler::graph::{Id, Input};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::Absence;
use crate::language::compiler::kernels::FieldTerm;
use crate::language::compiler::kernels::{self, KernelId, Query, column};
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::Operation::*;

const OF_A_PAIR: [&str; 4] = ["dx", "dy", "distance", "bearing"];

impl Lowering<'_> {
    pub fn within<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = std::mem::replace(&mut self.arena.scope, scope);
        let done = work(self);
        self.arena.scope = outer;
        done
    }

    pub fn query(&mut self, query: Query, operands: &[Id], span: Span) -> Read<Id> {
        self.arena.kernels.query(&mut self.graph, query, operands, span)
    }

    pub fn kernel(&mut self, outputs: &[Id], span: Span) -> Read<KernelId> {
        self.arena.kernels.add(&mut self.graph, outputs, span)
    }

    pub fn own(&mut self, column: usize) -> Id {
        self.graph.input(Input::Own(column))
    }

    pub fn theirs(&mut self, id: Id) -> Id {
        self.graph.input(Input::Theirs(id))
    }

    pub fn kind(&self, name: &Name) -> Read<KindId> {
        let names = Vec::from_iter(self.arena.kinds.iter().map(|kind| kind.name.as_str()));
        let found = names.iter().position(|own| *own == name.text);
        found.map(KindId::from).ok_or_else(|| name.unknown("kind", &names))
    }

    pub(super) fn position(&mut self) -> Option<[Id; 2]> {
        match self.arena.scope.subject {
            Subject::World => None,
            Subject::Point(at) => Some(at),
            Subject::Cell | Subject::Kind(_) => {
                Some([column::X, column::Y].map(|axis| self.own(axis)))
            }
        }
    }

    /// What has no heading of its own faces along x.
    fn heading(&mut self, span: Span) -> Read<Id> {
        match self.arena.scope.subject {
            Subject::Kind(kind) => self.of_kind(kind, "heading", span),
            _ => Ok(self.graph.constant(0.0)),
        }
    }

    /// A random number for the run, or in an arena for each individual, cell or pair.
    pub fn draw(&mut self, is_normal: bool, span: Span) -> Read<Id> {
        match self.arena.scope {
            Scope { subject: Subject::World, .. } => Ok(self.graph.draw(is_normal, self.is_once)),
            Scope { subject: Subject::Point(_), .. } => span
                .refuse("a landscape cannot be random; give the field cells, and a random start"),
            Scope { other, .. } => {
                let mut ids = vec![self.own(column::ID)];
                ids.extend(other.map(|_| self.theirs(ids[0])));
                if self.arena.has_one_coin && other.is_some() {
                    ids = Vec::from([Min, Max].map(|end| self.graph.apply(end, &ids)));
                }
                self.arena.draws += 1;
                self.query(Query::Chance { place: self.arena.draws, is_normal }, &ids, span)
            }
        }
    }

    fn linked(&mut self, column: usize, kind: KindId, value: Id, span: Span) -> Read<Id> {
        let id = self.own(column);
        let value = self.kernel(&[value], span)?;
        self.query(Query::Linked { kind, value }, &[id], span)
    }

    fn trait_value(&mut self, kind: KindId, name: &Name, meaning: Trait) -> Read<Id> {
        let scope = Scope::of(Subject::Kind(kind));
        let span = name.span;
        let id = match meaning {
            Trait::Node(id) => return Ok(id),
            Trait::Column(column) => return Ok(self.own(column)),
            Trait::State(state) => {
                let own = self.own(column::STATE);
                return Ok(self.graph.apply_with(Equal, own, state as f64));
            }
            Trait::Link { column, kind } => {
                let one = self.graph.constant(1.0);
                return self.linked(column, kind, one, span);
            }
            Trait::Pending => {
                return span.refuse(format!("`{}` is defined in terms of itself", name.text));
            }
            Trait::Wiener => {
                let sample = self.within(scope, |all| all.draw(true, span))?;
                let step = self.graph.input(Input::Step);
                let root = self.graph.apply(Sqrt, &[step]);
                let noise = self.graph.apply(TrueDivide, &[sample, root]);
                self.arena.noises.push(noise);
                noise
            }
            Trait::Formula(formula) => {
                self.arena.kinds[kind].traits.insert(name.text.clone(), Trait::Pending);
                self.within(scope, |all| all.lower(formula))?
            }
        };
        self.arena.kinds[kind].traits.insert(name.text.clone(), Trait::Node(id));
        Ok(id)
    }

    /// A name as an individual of this kind would use it of itself.
    pub fn of_kind(&mut self, kind: KindId, name: &str, span: Span) -> Read<Id> {
        let name = Name { text: name.to_owned(), span };
        self.within(Scope::of(Subject::Kind(kind)), |all| match all.arena_value(&name)? {
            Some(id) => Ok(id),
            None => {
                let own = &all.arena.kinds[kind];
                let names = Vec::from_iter(own.traits.keys().map(String::as_str));
                let Some(owner) = all.owner_of(&name.text) else {
                    // The span may take in an `other.` before the name.
                    let start = span.end.saturating_sub(name.text.len()).max(span.start);
                    let last = Name { span: Span { start, ..span }, ..name.clone() };
                    return Err(Diagnostic {
                        span,
                        ..last.unknown(&format!("`{}` variable", own.name), &names)
                    });
                };
                span.refuse(format!(
                    "`{}` is a variable of each `{owner}`, and `{}` has none",
                    name.text, own.name
                ))
            }
        })
    }

    /// The way to a place, which is the short way round if the arena wraps.
    pub fn way_to(&mut self, there: [Id; 2]) -> [Id; 2] {
        let here = self.position().unwrap_or(there);
        [0, 1].map(|axis| {
            let gap = self.graph.apply(Subtract, &[there[axis], here[axis]]);
            let Some(period) = self.arena.period[axis] else { return gap };
            let laps = self.graph.apply(TrueDivide, &[gap, period]);
            let shifted = self.graph.apply_with(Add, laps, 0.5);
            let whole = self.graph.apply(Floor, &[shifted]);
            self.graph.apply(SubtractProduct, &[gap, whole, period])
        })
    }

    pub fn dot(&mut self, a: [Id; 2], b: [Id; 2]) -> Id {
        let first = self.graph.apply(Multiply, &[a[0], b[0]]);
        self.graph.apply(AddProduct, &[first, a[1], b[1]])
    }

    /// The vector of a length and an angle.
    pub fn along(&mut self, length: Id, angle: Id) -> [Id; 2] {
        [QuickCos, QuickSin].map(|part| {
            let share = self.graph.apply(part, &[angle]);
            self.graph.apply(Multiply, &[length, share])
        })
    }

    pub fn their_position(&mut self) -> [Id; 2] {
        [column::X, column::Y].map(|axis| self.own(axis)).map(|own| self.theirs(own))
    }

    /// One of the four names that lead to a place.
    pub(super) fn geometry(&mut self, name: &str, there: [Id; 2], span: Span) -> Read<Id> {
        let way @ [dx, dy] = self.way_to(there);
        Ok(match name {
            "dx" => dx,
            "dy" => dy,
            "distance" => {
                let square = self.dot(way, way);
                self.graph.apply(Sqrt, &[square])
            }
            _ => {
                let heading = self.heading(span)?;
                let [cos, sin] =
                    [QuickCos, QuickSin].map(|part| self.graph.apply(part, &[heading]));
                let left = [self.graph.apply(Negate, &[sin]), cos];
                let parts = [self.dot(way, left), self.dot(way, [cos, sin])];
                self.graph.apply(QuickAtan2, &parts)
            }
        })
    }

    /// As that, for the one to whom a link leads. It is 0 for nobody.
    fn towards_linked(&mut self, link: usize, kind: KindId, name: &str, span: Span) -> Read<Id> {
        let [x, y, is_there] = [self.own(column::X), self.own(column::Y), self.graph.constant(1.0)]
            .map(|value| self.linked(link, kind, value, span));
        let operands = [is_there?, self.geometry(name, [x?, y?], span)?, self.graph.constant(0.0)];
        let value = self.graph.apply(If, &operands);
        if name == "distance" {
            self.note_distance(Distance {
                value,
                others: operands[0],
                absence: Absence::EmptyLink,
                span,
            });
        }
        Ok(value)
    }

    /// As that, for the centre of a zone.
    fn towards_zone(
        &mut self,
        zone: &str,
        [x, y]: &[Formula; 2],
        name: &str,
        span: Span,
    ) -> Read<Id> {
        if !OF_A_PAIR.contains(&name) || self.position().is_none() {
            return span.refuse(format!(
                "an individual can read `{zone}.distance`, `{zone}.bearing`, `{zone}.dx` and `{zone}.dy`"
            ));
        }
        let centre = self.within(Scope::default(), |all| Ok([all.lower(x)?, all.lower(y)?]))?;
        self.geometry(name, centre, span)
    }

    /// Such as `other.u` or `foe.bearing`.
    fn of_another(&mut self, owner: &str, name: &str, span: Span) -> Read<Id> {
        let Scope { subject, other } = self.arena.scope;
        let meaning = if let Subject::Kind(kind) = subject {
            self.arena.kinds[kind].traits.get(owner)
        } else {
            None
        };
        match (meaning.copied(), other.filter(|_| owner == "other")) {
            (_, Some(_)) if OF_A_PAIR.contains(&name) => {
                let there = self.their_position();
                self.geometry(name, there, span)
            }
            (_, Some(kind)) => self.of_kind(kind, name, span).map(|id| self.theirs(id)),
            (Some(Trait::Link { column, kind }), _) if OF_A_PAIR.contains(&name) => {
                self.towards_linked(column, kind, name, span)
            }
            (Some(Trait::Link { column, kind }), _) => {
                let value = self.of_kind(kind, name, span)?;
                self.linked(column, kind, value, span)
            }
            _ if let Some(centre) = self.arena.zones.get(owner).copied() => {
                self.towards_zone(owner, centre, name, span)
            }
            _ if owner == "other" => span.refuse(
                "there is an `other` only in `meet`, `touch` and a query with a radius; in a census, write the bare name",
            ),
            _ => span.refuse(match self.kind(&Name { text: owner.to_owned(), span }) {
                Ok(_) => format!("`{owner}` is a whole kind; write `other.{name}` in a pair, or `mean({owner})of({name})`"),
                Err(_) => format!("`{owner}` is not a link of this kind; `link {owner} : kind` declares one"),
            }),
        }
    }

    /// A field at a place, or else where the subject is.
    fn field(&mut self, field: FieldName, at: Option<[Id; 2]>, name: &Name) -> Read<Id> {
        let Some(here) = at.or_else(|| self.position()) else {
            let text = format!(
                "`{0}` is a field, with a value at each place; write `mean(arena)of({0})`",
                name.text
            );
            return name.span.refuse(text);
        };
        let is_own_cell = at.is_none() && self.arena.scope.subject == Subject::Cell;
        match field {
            FieldName::Landscape(formula) => {
                self.within(Scope::of(Subject::Point(here)), |all| all.lower(formula))
            }
            FieldName::Grid(grid) => {
                let operands = if is_own_cell { vec![self.own(column::ID)] } else { here.to_vec() };
                self.query(Query::Field { grid, term: FieldTerm::Value }, &operands, name.span)
            }
        }
    }

    /// `None` if the name is not one of the arena's.
    pub(super) fn arena_value(&mut self, name: &Name) -> Read<Option<Id>> {
        let Scope { subject, other } = self.arena.scope;
        let text = name.text.as_str();
        if let Some((owner, rest)) = text.split_once('.') {
            let value = self.of_another(owner, rest, name.span)?;
            self.note_coordinate(text, value);
            return Ok(Some(value));
        }
        let meaning = if let Subject::Kind(kind) = subject {
            self.arena.kinds[kind].traits.get(text)
        } else {
            None
        };
        if other.is_some() && OF_A_PAIR.contains(&text) {
            if meaning.is_some() || self.knows(text) {
                return name.span.refuse(format!(
                    "here `{text}` leads to the other one, so give your `{text}` another name"
                ));
            }
            return self.of_another("other", text, name.span).map(Some);
        }
        if let (Some(&meaning), Subject::Kind(kind)) = (meaning, subject) {
            return self.trait_value(kind, name, meaning).map(Some);
        }
        if let Some(&field) = self.arena.fields.get(text) {
            return self.field(field, None, name).map(Some);
        }
        Ok(["x", "y"]
            .iter()
            .position(|axis| *axis == text)
            .and_then(|axis| Some(self.position()?[axis])))
    }

    fn advection(&mut self, arguments: &[Id], span: Span) -> Read<Id> {
        let read = kernels::unpack(&self.graph, arguments[0])
            .map(|(query, operands)| (self.arena.kernels.queries[query].0, operands));
        match (read, arguments) {
            (Some((Query::Field { grid, term: FieldTerm::Value }, operands)), [_, wind @ ..])
                if wind.len() == 2 && operands.len() == 1 =>
            {
                self.needs_format_5 = true;
                let term = FieldTerm::Advection(self.kernel(wind, span)?);
                self.query(Query::Field { grid, term }, &operands, span)
            }
            _ => span.refuse(
                "`advect` belongs in a field's equation, as in `f'=advect(f, wind_x, wind_y)`",
            ),
        }
    }

    /// `None` if the function is not one of the arena's.
    pub(super) fn arena_call(&mut self, name: &Name, arguments: &[Id]) -> Read<Option<Id>> {
        let span = name.span;
        let text = name.text.as_str();
        let field = self.arena.fields.get(&name.text).copied();
        if ["laplace", "cell"].contains(&text) && field.is_none() {
            let read = kernels::unpack(&self.graph, arguments[0]).filter(|_| arguments.len() == 1);
            return match read
                .map(|(query, operands)| (self.arena.kernels.queries[query].0, operands))
            {
                Some((Query::Field { grid, term: FieldTerm::Value }, operands))
                    if text == "cell" =>
                {
                    let here = self
                        .position()
                        .map(Vec::from)
                        .filter(|_| operands.len() == 1)
                        .unwrap_or(operands);
                    self.query(Query::Cell { grid }, &here, span).map(Some)
                }
                Some((Query::Field { grid, term: FieldTerm::Value }, operands)) => self
                    .query(Query::Field { grid, term: FieldTerm::Laplacian }, &operands, span)
                    .map(Some),
                _ => span.refuse(format!("`{text}` takes the name of a field that has cells")),
            };
        }
        if text == "advect" && field.is_none() {
            return self.advection(arguments, span).map(Some);
        }
        if ["delay", "del_shft"].contains(&text) {
            return span.refuse(
                "a text with an arena cannot have a delay; give the individuals a state to wait in",
            );
        }
        if field.is_none() && text != "wall" {
            return Ok(None);
        }
        let (&[angle, distance], Some(here)) = (arguments, self.position()) else {
            return span
                .refuse(format!("an individual senses ahead with `{text}(angle, distance)`"));
        };
        let is_only_of = |id: Id, axis: usize| {
            self.graph
                .inputs_of(&[id])
                .iter()
                .filter(|input| matches!(input, Input::Own(_)))
                .eq([&Input::Own(axis)])
        };
        if is_only_of(angle, column::X) && is_only_of(distance, column::Y) {
            self.arena
                .warnings
                .add(span, format!("`{text}` takes an angle and a distance, not an x and a y"));
        }
        let heading = self.heading(span)?;
        let direction = self.graph.apply(Add, &[heading, angle]);
        let way = self.along(distance, direction);
        let tip = [0, 1].map(|axis| self.graph.apply(Add, &[here[axis], way[axis]]));
        if let Scope { subject: Subject::Kind(kind), other: None } = self.arena.scope {
            self.arena.kinds[kind].antennae.push((span, tip));
        }
        match field {
            Some(field) => self.field(field, Some(tip), name).map(Some),
            None => self.query(Query::Wall, &[here, way].concat(), span).map(Some),
        }
    }

    pub fn owner_of(&self, name: &str) -> Option<&str> {
        self.arena
            .kinds
            .iter()
            .find(|kind| kind.traits.contains_key(name))
            .map(|kind| kind.name.as_str())
    }

    /// Says whose a name is, if that is why it cannot be used here.
    pub(super) fn misplaced(&self, name: &str) -> Option<String> {
        let Scope { subject, other } = self.arena.scope;
        let is_kind = self.arena.kinds.iter().any(|kind| kind.name == name);
        let of_other =
            other.map(|kind| &self.arena.kinds[kind]).filter(|kind| kind.traits.contains_key(name));
        Some(match (self.owner_of(name), of_other, subject) {
            _ if !self.arena.is_present => return None,
            (_, Some(other), _) => {
                format!("`{name}` is a variable of the `{}`, so write `other.{name}`", other.name)
            }
            (Some(owner), _, Subject::Kind(kind)) => {
                format!(
                    "`{name}` is a variable of each `{owner}`, and here a bare name is the `{}`'s",
                    self.arena.kinds[kind].name
                )
            }
            (Some(owner), ..) => {
                format!(
                    "`{name}` is a variable of each `{owner}`; from outside, write `mean({owner})of({name})` or `sum`"
                )
            }
            _ if is_kind => {
                format!("`{name}` is a kind of individual; its number is `count({name})`")
            }
            _ if OF_A_PAIR.contains(&name) => {
                format!(
                    "`{name}` leads to another individual, so it belongs in `meet`, `touch` or a query with a radius"
                )
            }
            _ if ["other", "nobody"].contains(&name) => {
                format!("`{name}` can only be given to a link, or compared with one")
            }
            _ => return None,
        })
    }
}
