//! All that the runs of one text share.

use super::lattice::Lattice;
use super::limits::{MEGABYTES, MOST_CELLS, MOST_ELONGATED, MOST_INDIVIDUALS, SIDES};
use super::looks::{self, FieldLook, KindLook};
use super::walls::Walls;
use crate::diagnostic::Sink;
use crate::diagnostic::{Diagnostic, Span};
use crate::error::{Error, Result, refuse};
use crate::figure::{Colour, Point};
use crate::language::compiler::System;
use crate::language::compiler::graph::{Id, Input};
use crate::language::compiler::ids::{KindId, PerGrid, PerKind};
use crate::language::compiler::kernels::{KernelId, Query, column};
use crate::language::compiler::operation::Operation;
use crate::language::compiler::options::Order;
use crate::language::compiler::program::Environment;
use crate::language::compiler::space::Space;
use crate::language::compiler::system::starting_value;
use crate::language::compiler::timing::Timing;
use crate::language::schema::Naming;
use crate::sim::Values;
use crate::text::brief;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Plan {
    pub system: System,
    pub space: Space,
    pub naming: Naming,
    pub text: String,
    /// See [`Space::contested_action`].
    pub contested_action: Option<Span>,
    pub wall_shape: Option<Arc<Timing>>,
    /// Those with which the latest run began.
    pub first_walls: Mutex<Option<Arc<Walls>>>,
    /// These give the ordinary variables' first and next values, the other series, and the choices'
    /// conditions.
    pub start: KernelId,
    pub next: KernelId,
    pub series: KernelId,
    /// The derivative of each ordinary variable's rate by itself.
    pub slopes: KernelId,
    pub choices: KernelId,
    /// For each kind: its heading, and what shades it.
    pub poses: PerKind<KernelId>,
    pub kind_looks: PerKind<KindLook>,
    pub grid_looks: PerGrid<FieldLook>,
    pub landscape_looks: Vec<FieldLook>,
    /// For each kind, the bytes that one individual takes during a step.
    weights: PerKind<usize>,
    places: Mutex<HashMap<Vec<u64>, Option<Point>>>,
}

fn weight(space: &Space, kind: KindId) -> usize {
    const FOR_THE_CELL_LIST: usize = 5;
    let own = &space.kinds[kind];
    let outputs = |id: KernelId| space.kernels[id].program.outputs.len();
    let held = |(query, _): &(Query, Span)| match *query {
        Query::Neighbourhood { kind: of, theirs: id, .. }
        | Query::Linked { kind: of, value: id }
            if of == kind =>
        {
            outputs(id)
        }
        _ => 0,
    };
    let for_others: usize = space.kernels.queries.iter().map(held).sum();
    // A line that fires, or that adds to a field, also takes an entry in a list.
    let worked_out = (outputs(own.motion) + 3 * own.additions.len())
        .max(4 * outputs(own.behaviour.triggers))
        .max(own.traits.len());
    size_of::<f64>() * (2 * own.columns.len() + worked_out + for_others + FOR_THE_CELL_LIST)
}

impl Plan {
    /// Also returns what is doubtful in the comments.
    pub fn new(
        mut system: System,
        mut space: Space,
        naming: Naming,
        text: &str,
    ) -> std::result::Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let mut reader = looks::Reader::new(text);
        let kind_looks = PerKind::from_iter(space.kinds.iter().map(|kind| reader.kind(kind)));
        let grid_looks = space.grids.iter().map(|grid| reader.field(&grid.name)).collect();
        let landscape_looks = space.landscapes.iter().map(|(name, _)| reader.field(name)).collect();
        let graph = &mut system.graph;
        let mut starts = Vec::new();
        let mut nexts = Vec::new();
        let mut slopes = Vec::new();
        for (index, variable) in system.variables.iter().enumerate() {
            let operands =
                [graph.input(Input::State(index)), graph.input(Input::Step), variable.rate];
            slopes.push(crate::language::compiler::derivatives::by_node(
                graph,
                variable.rate,
                operands[0],
            ));
            starts.push(starting_value(graph, index, variable.start));
            nexts.push(if variable.is_map {
                variable.rate
            } else {
                graph.apply(Operation::AddProduct, &operands)
            });
        }
        let mut add = |outputs: &[Id]| space.kernels.add(graph, outputs, space.span);
        let mut poses = PerKind::new();
        for (kind, look) in space.kinds.iter().zip(&kind_looks) {
            let shading = look.shading.map_or(column::HEADING, |(place, _)| place);
            poses.push(add(&[kind.traits[column::HEADING].1, kind.traits[shading].1])?);
        }
        let mut plan = Self {
            start: add(&starts)?,
            next: add(&nexts)?,
            slopes: add(&slopes)?,
            series: add(&Vec::from_iter(system.auxiliaries.iter().map(|(_, value)| *value)))?,
            choices: add(&Vec::from_iter(system.choices.iter().map(|(condition, _)| *condition)))?,
            wall_shape: space
                .walls
                .as_mut()
                .map(|walls| Arc::new(std::mem::take(&mut walls.condition))),
            weights: space.kinds.keys().map(|kind| weight(&space, kind)).collect(),
            places: Mutex::default(),
            first_walls: Mutex::default(),
            text: text.to_owned(),
            contested_action: space.contested_action(),
            system,
            space,
            naming,
            poses,
            kind_looks,
            grid_looks,
            landscape_looks,
        };
        plan.describe_series();
        Ok((plan, reader.warnings))
    }

    /// A count has the colour of those whom it counts, and any other `aux` may be empty.
    fn describe_series(&mut self) {
        let variables = self.system.variables.len();
        let first_tally = self.naming.series.len() - self.space.tallies();
        for series in &mut self.naming.series[variables..first_tally] {
            series.has_gaps = true;
        }
        let mut tallies = self.naming.series[first_tally..].iter_mut();
        for (kind, look) in self.space.kinds.iter().zip(&self.kind_looks) {
            let of_kind = if kind.states.is_empty() { None } else { Some(Colour::MUTED) };
            for (colour, series) in
                of_kind.into_iter().chain(look.colours.iter().copied()).zip(&mut tallies)
            {
                *series =
                    crate::sim::Quantity::new(&series.key, series.key.replace('_', " "), colour)
                        .counted();
            }
        }
    }

    /// What a costly search finds, which is made once for all the runs that give the same key.
    pub fn remembered_place(
        &self,
        key: Vec<u64>,
        search: impl FnOnce() -> Option<Point>,
    ) -> Option<Point> {
        const MOST_KEPT: usize = 256;
        let places = || self.places.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = places().get(&key) {
            return known;
        }
        let found = search();
        let mut places = places();
        if places.len() == MOST_KEPT {
            places.clear();
        }
        places.insert(key, found);
        found
    }

    pub fn line(&self, span: Span) -> usize {
        span.place(&self.text)[0]
    }

    pub fn failure(&self, span: Span, cause: impl std::fmt::Display) -> Error {
        Error::failed(format!("line {}: {cause}", self.line(span)))
    }

    pub fn order(&self, values: &Values) -> Order {
        self.naming.order_place.map_or(Order::Random, |place| Order::ALL[values.at(place) as usize])
    }

    pub fn parameters(&self, values: &Values) -> Vec<f64> {
        self.naming.parameter_places.iter().map(|&place| values.at(place)).collect()
    }

    /// The outputs of a kernel that uses only the parameters and the time.
    fn settled(
        &self,
        kernel: KernelId,
        parameters: &[f64],
        time: f64,
        sink: Option<&Sink>,
    ) -> Vec<f64> {
        let kernel = &self.space.kernels[kernel];
        let mut registers = kernel.plan.registers::<1>();
        for &(input, register) in &kernel.plan.inputs {
            registers[register] =
                [if let Input::Parameter(index) = input { parameters[index] } else { time }];
        }
        kernel.plan.prepare.run_one(&mut registers, Environment { past: None, sink });
        kernel.program.run_one(&mut registers, Environment { past: None, sink });
        kernel.program.outputs.iter().map(|&output| registers[output][0]).collect()
    }

    /// The arena's size, and the cells of each grid.
    pub fn layout(&self, parameters: &[f64]) -> Result<([f64; 2], Vec<Lattice>)> {
        let sizes = self.settled(self.space.sizes, parameters, 0.0, None);
        let size @ [width, height] = [sizes[0], sizes[1]];
        let is_sound = size.iter().all(|side| (SIDES[0]..=SIDES[1]).contains(side));
        if !is_sound || width.max(height) > MOST_ELONGATED * width.min(height) {
            refuse!(
                "line {}: the `arena` is {} by {}; each side must be from {:e} to {:e}, and at most {MOST_ELONGATED:e} times the other",
                self.line(self.space.span),
                brief(width),
                brief(height),
                SIDES[0],
                SIDES[1]
            );
        }
        let mut lattices: Vec<Lattice> = Vec::new();
        for (grid, &cell) in self.space.grids.iter().zip(&sizes[2..]) {
            let line = self.line(grid.name.span);
            let name = &grid.name.text;
            if cell <= 0.0 || !cell.is_finite() {
                refuse!(
                    "line {line}: the cells of `{name}` must have a size above 0, not {}",
                    brief(cell)
                );
            }
            lattices.push(Lattice::new(size, [cell; 2]));
            let cells: usize = lattices.iter().map(Lattice::cells).sum();
            if cells > MOST_CELLS {
                refuse!(
                    "line {line}: with `{name}` the fields have {} cells, and the limit is {MOST_CELLS}; make them larger",
                    brief(cells as f64)
                );
            }
        }
        Ok((size, lattices))
    }

    /// What each kind's count comes to.
    pub fn counts(
        &self,
        parameters: &[f64],
        time: f64,
        sink: Option<&Sink>,
    ) -> Result<PerKind<usize>> {
        let whole = |(kind, count): (KindId, f64)| {
            let name = &self.space.kinds[kind].name;
            if !(0.0..=MOST_INDIVIDUALS as f64).contains(&count.round()) {
                let line = self.line(name.span);
                let count = brief(count);
                refuse!(
                    "line {line}: the number of `{}` is {count}, and must be from 0 to {MOST_INDIVIDUALS}",
                    name.text
                );
            }
            Ok(count.round() as usize)
        };
        let counts = self.settled(self.space.counts, parameters, time, sink);
        self.space.kinds.keys().zip(counts).map(whole).collect()
    }

    /// Says why there is no room for so many of each kind.
    pub fn crowding(&self, numbers: &PerKind<usize>) -> Option<String> {
        let bytes: usize =
            numbers.iter().zip(&self.weights).map(|(number, weight)| number * weight).sum();
        let limit = match numbers.iter().sum::<usize>() {
            all if all > MOST_INDIVIDUALS => format!("{MOST_INDIVIDUALS} individuals in all"),
            _ if bytes > MEGABYTES << 20 => format!("{MEGABYTES} MB for the individuals"),
            _ => return None,
        };
        let largest = numbers.keys().max_by_key(|&kind| numbers[kind])?;
        let name = &self.space.kinds[largest].name;
        Some(format!(
            "line {}: {} of `{}` would pass the limit of {limit}",
            self.line(name.span),
            numbers[largest],
            name.text
        ))
    }
}
