//! An arena's formulas, as programs with the queries that must be read before them.
//!
//! In the graph a query is a node with a list of operands. A kernel reads each in turn, for many
//! individuals at once, and leaves the result in a register.

use super::graph::{Graph, Id, Input, Node};
use super::ids::{GridId, KindId};
use super::limits::{MOST_QUERIES, MOST_TERMS};
use super::operation::Operation;
use super::program::{Assembler, Program, RegisterPlan};
use super::reduction::Reduction;
use crate::diagnostic::{Read, Span};
use std::collections::HashMap;

/// The columns that every individual has. A cell has a place and an id too.
pub mod column {
    pub const X: usize = 0;
    pub const Y: usize = 1;
    pub const HEADING: usize = 2;
    pub const SPEED: usize = 3;
    pub const ID: usize = 4;
    pub const STATE: usize = 5;
    /// Its x and y when the pairs were last looked at.
    pub const LAST_PLACE: usize = 6;
    pub const FIRST_OWN: usize = 8;
    pub const NAMES: [&str; 5] = ["x", "y", "heading", "speed", "id"];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct KernelId(pub usize);

/// How many of a neighbourhood's operands say where to search: x, y, the radius and one's own id.
pub const SEARCH_OPERANDS: usize = 4;

/// How a query chooses among the neighbours. Its body then gives the term, whether the neighbour
/// can belong to the set, and whether it meets the query's own condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    /// If so, the radius operand is the number of the nearest that are wanted.
    pub takes_nearest: bool,
    /// Tells its random picks from those of another query.
    pub place: usize,
}

/// Why a distance leads to nobody.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Absence {
    EmptyLink,
    NoNeighbours,
}

/// What is read of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FieldTerm {
    Value,
    Laplacian,
    /// The rate at which a wind changes it. The kernel gives the wind's x and y in each cell.
    Advection(KernelId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    /// Its operands are the ids of those whom it is drawn for.
    Chance { place: usize, is_normal: bool },
    /// At an x and a y, or with one operand in the cell itself.
    Field { grid: GridId, term: FieldTerm },
    /// The amount in the cell of one who is at an x and a y.
    Cell { grid: GridId },
    /// From an x and a y, along a dx and a dy.
    Wall,
    /// `theirs` is worked out once for each of the kind. `body` is given one's further operands and
    /// then those values; there is none if the only value is the whole of it.
    Neighbourhood {
        kind: KindId,
        reduction: Reduction,
        theirs: KernelId,
        body: Option<KernelId>,
        selection: Option<Selection>,
    },
    /// Of the one with an id.
    Linked { kind: KindId, value: KernelId },
    /// Over a kind, or else over the open floor.
    Census { kind: Option<KindId>, reduction: Reduction, body: KernelId },
    /// The size of the chain that holds the one with an id, in which each is within a radius of the
    /// next.
    Group { kind: KindId, radius: KernelId },
    /// Over the run so far. `terms` gives the value, and the time from which it counts.
    Average { terms: KernelId },
    /// Gives nothing. Where its operand is 1, a distance to nobody has been taken for touching.
    Misreading { absence: Absence, place: usize },
}

pub struct Reading {
    pub query: usize,
    pub operands: Program,
    /// Whether the reading before it that searched found the same neighbours.
    pub repeats_search: bool,
    /// Whether its operands follow what the kernel is given, as the partner of a pair.
    pub follows_given: bool,
}

pub struct Kernel {
    pub plan: RegisterPlan,
    /// Each leaves its result in the register of its own number.
    pub readings: Vec<Reading>,
    pub program: Program,
}

impl Kernel {
    /// Whether it reads a column of its subject.
    pub fn reads(&self, column: usize) -> bool {
        self.plan.inputs.iter().any(|(input, _)| *input == Input::Own(column))
    }
}

#[derive(Default)]
pub struct Kernels {
    pub all: Vec<Kernel>,
    pub queries: Vec<(Query, Span)>,
    known: HashMap<[Vec<Id>; 2], KernelId>,
    terms: usize,
}

impl std::ops::Index<KernelId> for Kernels {
    type Output = Kernel;

    fn index(&self, id: KernelId) -> &Kernel {
        &self.all[id.0]
    }
}

/// The number of a node's query, and its operands.
pub fn unpack(graph: &Graph, id: Id) -> Option<(usize, Vec<Id>)> {
    let Node::Apply(Operation::Query, [mut list, number, _]) = graph.node(id) else { return None };
    let mut operands = Vec::new();
    while let Node::Apply(Operation::List, [earlier, last, _]) = graph.node(list) {
        operands.push(last);
        list = earlier;
    }
    operands.reverse();
    Some((graph.value(number)? as usize, operands))
}

impl Kernels {
    pub fn query(
        &mut self,
        graph: &mut Graph,
        query: Query,
        operands: &[Id],
        span: Span,
    ) -> Read<Id> {
        let number = self
            .queries
            .iter()
            .position(|(known, _)| *known == query)
            .unwrap_or(self.queries.len());
        if number == MOST_QUERIES {
            return span.refuse(format!(
                "a model may have at most {MOST_QUERIES} queries and random numbers"
            ));
        }
        if number == self.queries.len() {
            self.queries.push((query, span));
        }
        let surroundings = graph.input(Input::Surroundings);
        let number = graph.constant(number as f64);
        let mut list = surroundings;
        for &operand in operands {
            list = graph.apply(Operation::List, &[list, operand]);
        }
        Ok(graph.apply(Operation::Query, &[list, number, surroundings]))
    }

    fn spend(&mut self, terms: usize, span: Span) -> Read<()> {
        self.terms += terms;
        if self.terms > 2 * MOST_TERMS {
            return span.refuse(format!(
                "with every use written out, the model passes the limit of {MOST_TERMS} terms"
            ));
        }
        Ok(())
    }

    pub fn add(&mut self, graph: &mut Graph, outputs: &[Id], span: Span) -> Read<KernelId> {
        self.add_checked(graph, outputs, &[], span)
    }

    /// `checks` are queries that are read although no output needs them.
    pub fn add_checked(
        &mut self,
        graph: &mut Graph,
        outputs: &[Id],
        checks: &[Id],
        span: Span,
    ) -> Read<KernelId> {
        let key = [outputs.to_vec(), checks.to_vec()];
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let needed = graph.needed(&key.concat());
        let (queried, asked): (Vec<Id>, Vec<(usize, Vec<Id>)>) =
            needed.iter().filter_map(|&id| Some((id, unpack(graph, id)?))).unzip();
        self.spend(needed.len() + needed.len() * queried.len() / 8, span)?;
        let roots =
            Vec::from_iter(asked.iter().flat_map(|(_, operands)| operands).chain(outputs).copied());
        let roots = graph.rewrite(&roots, |graph, id| {
            Some(graph.input(Input::Queried(queried.binary_search(&id).ok()?)))
        });
        let mut assembler = Assembler::new(graph, (0..queried.len()).map(Input::Queried));
        let mut rest = &roots[..];
        let mut readings = Vec::new();
        let mut last_search = None;
        for (query, operands) in &asked {
            let (own, later) = rest.split_at(operands.len());
            let mut repeats_search = false;
            if let Query::Neighbourhood { kind, selection: None, .. } = self.queries[*query].0 {
                let search = Some((kind, &own[..SEARCH_OPERANDS]));
                repeats_search = std::mem::replace(&mut last_search, search) == search;
            }
            readings.push(Reading {
                query: *query,
                operands: assembler.program_in_place(own),
                repeats_search,
                follows_given: graph
                    .inputs_of(operands)
                    .iter()
                    .any(|input| matches!(input, Input::Given(_))),
            });
            rest = later;
        }
        let id = KernelId(self.all.len());
        self.all.push(Kernel {
            readings,
            program: assembler.program_in_place(rest),
            plan: assembler.finish(),
        });
        self.known.insert(key, id);
        Ok(id)
    }

    /// Whether it reads any other individual.
    pub fn asks_of_others(&self, id: KernelId) -> bool {
        let asks = |query: Query| {
            matches!(
                query,
                Query::Neighbourhood { .. }
                    | Query::Linked { .. }
                    | Query::Group { .. }
                    | Query::Census { kind: Some(_), .. }
            )
        };
        self[id].readings.iter().any(|reading| asks(self.queries[reading.query].0))
    }

    /// A kernel, and all that its queries run in their turn.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = KernelId>) -> Vec<&Kernel> {
        let mut is_seen = vec![false; self.all.len()];
        let mut waiting = Vec::from_iter(roots);
        while let Some(id) = waiting.pop() {
            if std::mem::replace(&mut is_seen[id.0], true) {
                continue;
            }
            for reading in &self[id].readings {
                match self.queries[reading.query].0 {
                    Query::Neighbourhood { theirs, body, .. } => {
                        waiting.extend(body.into_iter().chain([theirs]))
                    }
                    Query::Linked { value: inner, .. }
                    | Query::Census { body: inner, .. }
                    | Query::Group { radius: inner, .. }
                    | Query::Average { terms: inner }
                    | Query::Field { term: FieldTerm::Advection(inner), .. } => waiting.push(inner),
                    Query::Chance { .. }
                    | Query::Field { .. }
                    | Query::Cell { .. }
                    | Query::Misreading { .. }
                    | Query::Wall => {}
                }
            }
        }
        self.all
            .iter()
            .zip(is_seen)
            .filter(|(_, is_seen)| *is_seen)
            .map(|(kernel, _)| kernel)
            .collect()
    }
}
