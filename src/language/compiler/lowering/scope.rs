//! The names of an arena, and whose formula is being lowered.

use crate::diagnostic::{Span, Warnings};
use crate::language::compiler::formula::Formula;
use crate::language::compiler::graph::Id;
use crate::language::compiler::ids::{GridId, KindId, PerKind};
use crate::language::compiler::kernels::{Absence, Kernels};
use crate::language::compiler::neighbour_set::NeighboursText;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Subject {
    #[default]
    World,
    /// A cell of a grid.
    Cell,
    /// A place at which a landscape is read.
    Point([Id; 2]),
    Kind(KindId),
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub subject: Subject,
    /// The kind that `other` is of.
    pub other: Option<KindId>,
}

impl Scope {
    pub fn of(subject: Subject) -> Self {
        Self { subject, other: None }
    }
}

/// What a name means to an individual.
#[derive(Clone, Copy)]
pub enum Trait<'a> {
    Column(usize),
    State(usize),
    /// Its column holds an id, or 0.
    Link {
        column: usize,
        kind: KindId,
    },
    Wiener,
    /// It becomes a node when first needed.
    Formula(&'a Formula),
    Pending,
    Node(Id),
}

pub struct KindNames<'a> {
    pub name: String,
    pub traits: BTreeMap<String, Trait<'a>>,
    pub sets: &'a [NeighboursText],
    /// The reach and the condition of each set that has been used.
    pub lowered_sets: BTreeMap<String, [Id; 2]>,
    /// Where it senses, for drawing: the points that it reads, and the radii of its queries.
    pub antennae: Vec<(Span, [Id; 2])>,
    pub radii: Vec<(Span, Id)>,
}

#[derive(Clone, Copy)]
pub enum FieldName<'a> {
    Landscape(&'a Formula),
    Grid(GridId),
}

/// A distance that is 0 when there is nobody to measure it to.
#[derive(Clone, Copy)]
pub struct Distance {
    pub value: Id,
    /// How many there are.
    pub others: Id,
    pub absence: Absence,
    pub span: Span,
}

#[derive(Default)]
pub struct ArenaNames<'a> {
    pub is_present: bool,
    pub scope: Scope,
    pub kinds: PerKind<KindNames<'a>>,
    pub fields: BTreeMap<String, FieldName<'a>>,
    /// The centre of each zone.
    pub zones: BTreeMap<String, &'a [Formula; 2]>,
    /// The arena's size along each axis that wraps.
    pub period: [Option<Id>; 2],
    /// The nodes that give another's place along such an axis, each with the axis.
    pub coordinates: BTreeMap<Id, usize>,
    pub kernels: Kernels,
    pub distances: Vec<Distance>,
    pub draws: usize,
    /// The individuals' own white noises.
    pub noises: Vec<Id>,
    /// Set within a joint line, whose random numbers are the same for both of the pair.
    pub has_one_coin: bool,
    pub warnings: Warnings,
}
