//! Works out kernels for everyone, on every core, with the cache entries that they need made first.
//!
//! Each subject has its own place in a table, and sums are taken in order, so the number of threads
//! changes no bit.

use super::cache::{Cached, Purpose, QueryCache, Table};
use super::evaluator::{Context, Evaluator, Subjects};
use super::groups;
use super::index::Index;
use super::lattice::Lattice;
use super::population::Population;
use super::walls::CELLS_ACROSS;
use super::world::World;
use crate::error::Result;
use crate::host::threads::{in_parts, zeros};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::FieldTerm;
use crate::language::compiler::kernels::{KernelId, Query};
use crate::language::compiler::reduction::Reduction;
use std::sync::Arc;

/// How many individuals, cells or pairs one operation serves.
const WIDTH: usize = 32;

/// A table for one kind, to be read by row.
pub struct Answers {
    table: Table,
    order: Option<Arc<Index>>,
}

impl Answers {
    #[inline(always)]
    pub fn get(&self, output: usize, row: usize) -> f64 {
        self.of_row(row)[output]
    }

    #[inline(always)]
    pub fn of_row(&self, row: usize) -> &[f64] {
        &self.table.values[self.first_of(row)..][..self.table.outputs]
    }

    pub fn set(&mut self, output: usize, row: usize, value: f64) {
        let place = self.first_of(row) + output;
        self.table.values[place] = value;
    }

    #[inline(always)]
    fn first_of(&self, row: usize) -> usize {
        self.order.as_ref().map_or(row, |index| index.slots[row] as usize) * self.table.outputs
    }
}

impl QueryCache {
    pub fn prepare(&mut self, world: &World, id: KernelId) -> Result<()> {
        let kernels = &world.plan.space.kernels;
        for reading in &kernels[id].readings {
            if !matches!(self.of_queries[reading.query], Cached::Unasked) {
                continue;
            }
            self.of_queries[reading.query] = match kernels.queries[reading.query].0 {
                Query::Field { grid, term: FieldTerm::Laplacian } => {
                    Cached::Cells(world.grids[grid].laplacian(&world.terrain))
                }
                Query::Field { grid, term: FieldTerm::Advection(wind) } => {
                    let grid = &world.grids[grid];
                    let winds = self.of_cells(world, wind, &grid.lattice)?;
                    Cached::Cells(grid.advection(winds.values.as_chunks().0, &world.terrain))
                }
                Query::Field { .. }
                | Query::Cell { .. }
                | Query::Chance { .. }
                | Query::Misreading { .. }
                | Query::Wall => Cached::Ready,
                Query::Neighbourhood { kind, theirs, body, .. } => {
                    let index = self.index(world, kind);
                    body.map_or(Ok(()), |body| self.prepare(world, body))?;
                    Cached::Table(self.by_slot(world, theirs, kind, &index)?)
                }
                Query::Linked { kind, value } => {
                    Cached::Table(self.of_the_linked(world, value, &world.populations[kind])?)
                }
                Query::Group { kind, radius } => {
                    let radius = self.of_the_run(world, radius)?.0[0];
                    let span = kernels.queries[reading.query].1;
                    Cached::Table(groups::sizes(world, self, kind, radius, span)?)
                }
                Query::Average { .. } => Cached::Number(
                    world.averages[reading.query].value().unwrap_or(self.of_nothing()),
                ),
                Query::Census { kind, reduction, body } => {
                    Cached::Number(self.census(world, kind, reduction, body)?)
                }
            };
        }
        Ok(())
    }

    /// The next [`Self::prepare`] works them out from the fields as they are then.
    pub fn forget_field_terms(&mut self) {
        for cached in self.of_queries.iter_mut().filter(|cached| matches!(cached, Cached::Cells(_)))
        {
            *cached = Cached::Unasked;
        }
    }

    pub fn table(&mut self, world: &World, id: KernelId, subjects: &Subjects) -> Result<Table> {
        const BLOCKS_FOR_A_CORE: usize = 48;
        self.prepare(world, id)?;
        let outputs = world.plan.space.kernels[id].program.outputs.len();
        let count = subjects.count();
        let mut values = zeros(count * outputs);
        let cx = Context { world, cache: self };
        let fill = |first: usize, part: &mut [f64]| {
            let mut evaluator = Evaluator::<WIDTH>::new(world);
            for (block, start) in
                part.chunks_mut(WIDTH * outputs).zip((first * WIDTH..).step_by(WIDTH))
            {
                let found = evaluator.run(
                    cx,
                    id,
                    &subjects.part(start..count.min(start + WIDTH)),
                    &|_, _| {},
                )?;
                if outputs == 1 {
                    block.copy_from_slice(&found.get(0)[..block.len()]);
                    continue;
                }
                for output in 0..outputs {
                    for (of_subject, value) in
                        block.chunks_exact_mut(outputs).zip(found.get(output))
                    {
                        of_subject[output] = *value;
                    }
                }
            }
            Ok(())
        };
        if !values.is_empty() {
            in_parts(&mut values, [WIDTH * outputs, BLOCKS_FOR_A_CORE], fill)
                .into_iter()
                .collect::<Result<()>>()?;
        }
        Ok(Table { outputs, values })
    }

    fn by_slot(
        &mut self,
        world: &World,
        id: KernelId,
        kind: KindId,
        index: &Index,
    ) -> Result<Table> {
        self.by_row(world, id, index.sorted(&world.populations[kind]))
    }

    fn by_row(&mut self, world: &World, id: KernelId, population: &Population) -> Result<Table> {
        self.table(
            world,
            id,
            &Subjects::Rows(population, &Vec::from_iter(0..population.rows() as u32)),
        )
    }

    /// By row. Those who are dead by now read as 0, and a later death changes nothing.
    fn of_the_linked(
        &mut self,
        world: &World,
        id: KernelId,
        population: &Population,
    ) -> Result<Table> {
        let mut table = self.by_row(world, id, population)?;
        if !matches!(self.purpose, Purpose::Start(_)) {
            for (value, &is_dead) in table.values.iter_mut().zip(&population.is_dead) {
                if is_dead || world.is_solitary {
                    *value = 0.0;
                }
            }
        }
        Ok(table)
    }

    /// For the living. Those who search for neighbours go in the order of their places, which keeps
    /// the search in the cache.
    pub fn of_each(&mut self, world: &World, id: KernelId, kind: KindId) -> Result<Answers> {
        let kernels = &world.plan.space.kernels;
        let searches =
            |query: usize| matches!(kernels.queries[query].0, Query::Neighbourhood { .. });
        if !kernels[id].readings.iter().any(|reading| searches(reading.query)) {
            return Ok(Answers {
                table: self.by_row(world, id, &world.populations[kind])?,
                order: None,
            });
        }
        let index = self.index(world, kind);
        Ok(Answers { table: self.by_slot(world, id, kind, &index)?, order: Some(index) })
    }

    pub fn of_cells(&mut self, world: &World, id: KernelId, lattice: &Lattice) -> Result<Table> {
        self.table(world, id, &Subjects::Cells(lattice, 0..lattice.cells()))
    }

    /// For one subject, with the evaluator that can say what went wrong.
    pub fn of_one(
        &mut self,
        world: &World,
        id: KernelId,
        subject: &Subjects,
    ) -> Result<(Vec<f64>, Evaluator<1>)> {
        self.prepare(world, id)?;
        let mut evaluator = Evaluator::new(world);
        let values = evaluator
            .run(Context { world, cache: self }, id, subject, &|_, _| {})?
            .first_lane()
            .collect();
        Ok((values, evaluator))
    }

    pub fn of_the_run(&mut self, world: &World, id: KernelId) -> Result<(Vec<f64>, Evaluator<1>)> {
        self.of_one(world, id, &Subjects::Given(1))
    }

    /// What is wrong with a value that a table holds for one subject.
    pub fn fault(&mut self, world: &World, id: KernelId, subject: &Subjects, value: f64) -> String {
        self.of_one(world, id, subject).map_or_else(
            |error| error.to_string(),
            |(_, evaluator)| evaluator.fault(world, id, value),
        )
    }

    /// The values in the open cells of the finest grid that is read, and the area of one.
    fn over_the_floor(&mut self, world: &World, body: KernelId) -> Result<(Vec<f64>, f64)> {
        let kernels = &world.plan.space.kernels;
        let read = kernels[body].readings.iter().filter_map(|reading| {
            match kernels.queries[reading.query].0 {
                Query::Field { grid, .. } | Query::Cell { grid } => Some(&world.grids[grid]),
                _ => None,
            }
        });
        let finest = read.max_by_key(|grid| grid.values.len());
        let lattice = finest
            .map_or_else(|| Lattice::across(world.terrain.size, CELLS_ACROSS), |grid| grid.lattice);
        let is_open = |cell: usize| {
            finest.map_or_else(
                || !world.terrain.is_solid(lattice.centre(cell)),
                |grid| grid.is_open(cell),
            )
        };
        let mut values = self.of_cells(world, body, &lattice)?.values;
        let mut cells = 0..;
        values.retain(|_| cells.next().is_some_and(is_open));
        Ok((values, lattice.cell_area()))
    }

    /// The mean of no terms.
    fn of_nothing(&self) -> f64 {
        if self.purpose == Purpose::Series { f64::NAN } else { 0.0 }
    }

    fn census(
        &mut self,
        world: &World,
        kind: Option<KindId>,
        reduction: Reduction,
        body: KernelId,
    ) -> Result<f64> {
        let (terms, weight) = match kind.map(|kind| &world.populations[kind]) {
            None => self.over_the_floor(world, body)?,
            Some(population) if reduction == Reduction::Count => {
                return Ok(population.is_dead.iter().filter(|is_dead| !**is_dead).count() as f64);
            }
            Some(population) => {
                let rows = population.living();
                (self.table(world, body, &Subjects::Rows(population, &rows))?.values, 1.0)
            }
        };
        Ok(match reduction {
            Reduction::Sum => reduction.of(&terms) * weight,
            _ if terms.is_empty() => self.of_nothing(),
            _ => reduction.of(&terms),
        })
    }
}
