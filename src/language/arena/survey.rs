//! Works out routines for everyone, on every core, with the findings that they need made first.
//!
//! Each subject has its own place in a table, and sums are taken in order, so the number of threads changes no bit.

use super::desk::{Context, Desk, Subjects};
use super::findings::{Finding, Findings, Purpose, Table};
use super::herd::Herd;
use super::index::Index;
use super::lattice::Lattice;
use super::walls::CELLS_ACROSS;
use super::world::World;
use crate::error::Result;
use crate::host::threads::{in_parts, zeros};
use crate::language::compiler::routines::{Reduction, RoutineId, Sense};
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
        let subject = self.order.as_ref().map_or(row, |index| index.slots[row] as usize);
        &self.table.values[subject * self.table.outputs..][..self.table.outputs]
    }
}

impl Findings {
    pub fn prepare(&mut self, world: &World, id: RoutineId) -> Result<()> {
        let routines = &world.plan.space.routines;
        for reading in &routines[id].readings {
            if !matches!(self.of_senses[reading.sense], Finding::Unasked) {
                continue;
            }
            self.of_senses[reading.sense] = match routines.senses[reading.sense].0 {
                Sense::Field { grid, is_laplacian: true } => {
                    Finding::Cells(world.grids[grid].laplacian(world.terrain.wraps))
                }
                Sense::Field { .. } | Sense::Cell { .. } | Sense::Chance { .. } | Sense::Wall => Finding::Ready,
                Sense::Neighbourhood { kind, theirs, body, .. } => {
                    let index = self.index(world, kind);
                    body.map_or(Ok(()), |body| self.prepare(world, body))?;
                    Finding::Table(self.by_slot(world, theirs, kind, &index)?)
                }
                Sense::Linked { kind, value } => Finding::Table(self.by_row(world, value, &world.herds[kind])?),
                Sense::Census { kind, reduction, body } => {
                    Finding::Number(self.census(world, kind, reduction, body)?)
                }
            };
        }
        Ok(())
    }

    /// The next [`Self::prepare`] works them out from the fields as they are then.
    pub fn forget_laplacians(&mut self) {
        for finding in self.of_senses.iter_mut().filter(|finding| matches!(finding, Finding::Cells(_))) {
            *finding = Finding::Unasked;
        }
    }

    pub fn table(&mut self, world: &World, id: RoutineId, subjects: &Subjects) -> Result<Table> {
        const BLOCKS_FOR_A_CORE: usize = 48;
        self.prepare(world, id)?;
        let (outputs, count) = (world.plan.space.routines[id].program.outputs.len(), subjects.count());
        let (mut values, cx) = (zeros(count * outputs), Context { world, findings: self });
        let fill = |first: usize, part: &mut [f64]| {
            let mut desk = Desk::<WIDTH>::new(world);
            for (block, start) in part.chunks_mut(WIDTH * outputs).zip((first * WIDTH..).step_by(WIDTH)) {
                let found = desk.run(cx, id, &subjects.part(start..count.min(start + WIDTH)), &|_, _| {})?;
                if outputs == 1 {
                    block.copy_from_slice(&found.get(0)[..block.len()]);
                    continue;
                }
                for output in 0..outputs {
                    for (of_subject, value) in block.chunks_exact_mut(outputs).zip(found.get(output)) {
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

    fn by_slot(&mut self, world: &World, id: RoutineId, kind: usize, index: &Index) -> Result<Table> {
        self.by_row(world, id, index.sorted(&world.herds[kind]))
    }

    fn by_row(&mut self, world: &World, id: RoutineId, herd: &Herd) -> Result<Table> {
        self.table(world, id, &Subjects::Rows(herd, &Vec::from_iter(0..herd.rows() as u32)))
    }

    /// For the living. Those who search for neighbours go in the order of their places, which keeps the search in the cache.
    pub fn of_each(&mut self, world: &World, id: RoutineId, kind: usize) -> Result<Answers> {
        let routines = &world.plan.space.routines;
        let searches = |sense: usize| matches!(routines.senses[sense].0, Sense::Neighbourhood { .. });
        if !routines[id].readings.iter().any(|reading| searches(reading.sense)) {
            return Ok(Answers { table: self.by_row(world, id, &world.herds[kind])?, order: None });
        }
        let index = self.index(world, kind);
        Ok(Answers { table: self.by_slot(world, id, kind, &index)?, order: Some(index) })
    }

    pub fn of_cells(&mut self, world: &World, id: RoutineId, lattice: &Lattice) -> Result<Table> {
        self.table(world, id, &Subjects::Cells(lattice, 0..lattice.cells()))
    }

    /// For one subject, with the desk that can say what went wrong.
    pub fn of_one(&mut self, world: &World, id: RoutineId, subject: &Subjects) -> Result<(Vec<f64>, Desk<1>)> {
        self.prepare(world, id)?;
        let mut desk = Desk::new(world);
        let values = desk.run(Context { world, findings: self }, id, subject, &|_, _| {})?.first_lane().collect();
        Ok((values, desk))
    }

    pub fn of_the_run(&mut self, world: &World, id: RoutineId) -> Result<(Vec<f64>, Desk<1>)> {
        self.of_one(world, id, &Subjects::Given(1))
    }

    /// What is wrong with a value that a table holds for one subject.
    pub fn fault(&mut self, world: &World, id: RoutineId, subject: &Subjects, value: f64) -> String {
        self.of_one(world, id, subject)
            .map_or_else(|error| error.to_string(), |(_, desk)| desk.fault(world, id, value))
    }

    /// The total over the open cells of the finest grid that is read, their number, and the area of one.
    fn over_the_floor(&mut self, world: &World, reduction: Reduction, body: RoutineId) -> Result<[f64; 3]> {
        let routines = &world.plan.space.routines;
        let read = routines[body].readings.iter().filter_map(|reading| match routines.senses[reading.sense].0 {
            Sense::Field { grid, .. } | Sense::Cell { grid } => Some(&world.grids[grid]),
            _ => None,
        });
        let finest = read.max_by_key(|grid| grid.values.len());
        let lattice = finest.map_or_else(|| Lattice::across(world.terrain.size, CELLS_ACROSS), |grid| grid.lattice);
        let is_open = |cell: usize| {
            finest.map_or_else(|| !world.terrain.is_solid(lattice.centre(cell)), |grid| grid.is_open(cell))
        };
        let (table, mut sum, mut count) = (self.of_cells(world, body, &lattice)?, reduction.start(), 0);
        for (_, value) in table.values.iter().enumerate().filter(|(cell, _)| is_open(*cell)) {
            sum = reduction.join(sum, *value);
            count += 1;
        }
        Ok([sum, f64::from(count), lattice.cell_area()])
    }

    fn census(&mut self, world: &World, kind: Option<usize>, reduction: Reduction, body: RoutineId) -> Result<f64> {
        let [sum, count, weight] = match kind.map(|kind| &world.herds[kind]) {
            None => self.over_the_floor(world, reduction, body)?,
            Some(herd) if reduction == Reduction::Count => {
                return Ok(herd.is_dead.iter().filter(|is_dead| !**is_dead).count() as f64);
            }
            Some(herd) => {
                let rows = herd.living();
                let table = self.table(world, body, &Subjects::Rows(herd, &rows))?;
                [
                    table.values.iter().fold(reduction.start(), |total, value| reduction.join(total, *value)),
                    rows.len() as f64,
                    1.0,
                ]
            }
        };
        Ok(match reduction {
            Reduction::Sum => sum * weight,
            _ if count == 0.0 && self.purpose == Purpose::Series => f64::NAN,
            _ if count == 0.0 => 0.0,
            Reduction::Mean => sum / count,
            Reduction::Greatest | Reduction::Least | Reduction::Count => sum,
            Reduction::Nearest | Reduction::NearestDistance => {
                unreachable!("the compiler gives `nearest` a radius")
            }
        })
    }
}
