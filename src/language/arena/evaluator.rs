//! Runs kernels for up to `LANES` subjects at once. One lane gives the same bits as many.

use super::cache::{Cached, Purpose, QueryCache, check_radius};
use super::index::{Found, Index};
use super::lattice::Lattice;
use super::neighbourhood::{Neighbourhood, Pair, nearest};
use super::population::Population;
use super::selection::Selecting;
use super::world::World;
use crate::diagnostic::{Sink, Span};
use crate::error::Result;
use crate::language::compiler::graph::Input;
use crate::language::compiler::kernels::{KernelId, Query, Reading, Selection, column};
use crate::language::compiler::program::Environment;
use crate::language::compiler::program::Program;
use crate::language::compiler::reduction::Reduction;
use crate::numerics::lane_set::LaneSet;
use crate::numerics::random::{keyed_bits, sample_of};
use crate::numerics::simd::vectorised;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone)]
pub enum Subjects<'a> {
    /// So many that have only what they are given.
    Given(usize),
    Rows(&'a Population, &'a [u32]),
    Cells(&'a Lattice, Range<usize>),
}

impl Subjects<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Given(count) => *count,
            Self::Rows(_, rows) => rows.len(),
            Self::Cells(_, cells) => cells.len(),
        }
    }

    fn is_alive(&self, subject: usize) -> bool {
        !matches!(self, Self::Rows(population, rows) if population.is_dead[rows[subject] as usize])
    }

    pub fn part(&self, part: Range<usize>) -> Self {
        match self {
            Self::Given(_) => Self::Given(part.len()),
            Self::Rows(population, rows) => Self::Rows(population, &rows[part]),
            Self::Cells(lattice, cells) => {
                Self::Cells(lattice, cells.start + part.start..cells.start + part.end)
            }
        }
    }

    #[inline(always)]
    fn load(&self, column: usize, register: &mut [f64]) {
        match self {
            Self::Given(_) => {}
            Self::Rows(population, rows) => {
                for (value, &row) in register.iter_mut().zip(*rows) {
                    *value = population.get(row as usize, column);
                }
            }
            // A cell's id is below 0, so that it is no individual's.
            Self::Cells(_, cells) if column == column::ID => {
                for (value, cell) in register.iter_mut().zip(cells.start as i32..) {
                    *value = f64::from(!cell);
                }
            }
            Self::Cells(lattice, cells) => {
                for (value, cell) in register.iter_mut().zip(cells.clone()) {
                    *value = lattice.centre(cell)[column];
                }
            }
        }
    }
}

/// Every kernel that is run must have had its cache entries made.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub world: &'a World,
    pub cache: &'a QueryCache,
}

impl<'a> Context<'a> {
    /// What cells read of a field on their own lattice, which needs no working out.
    #[inline(always)]
    fn in_own_cells(&self, reading: &Reading, subjects: &Subjects) -> Option<&'a [f64]> {
        let (Subjects::Cells(lattice, cells), Query::Field { grid, .. }) =
            (subjects, self.world.plan.space.kernels.queries[reading.query].0)
        else {
            return None;
        };
        let grid = &self.world.grids[grid];
        let field = if let Cached::Cells(term) = &self.cache.of_queries[reading.query] {
            term
        } else {
            &grid.values
        };
        (reading.operands.outputs.len() == 1 && lattice.counts == grid.lattice.counts)
            .then(|| &field[cells.clone()])
    }
}

/// One kernel's registers, and the neighbours that it last found.
struct KernelRegisters<const LANES: usize> {
    registers: Vec<[f64; LANES]>,
    found: Found,
    /// Set if the latest search was spared, so that `found` is an earlier one's.
    is_stale: bool,
    /// Where each lane's neighbours end.
    ends: [usize; LANES],
}

pub struct Outputs<'a, const LANES: usize> {
    pub registers: &'a [[f64; LANES]],
    pub places: &'a [usize],
}

impl<const LANES: usize> Outputs<'_, LANES> {
    #[inline(always)]
    pub fn get(&self, output: usize) -> &[f64; LANES] {
        &self.registers[self.places[output]]
    }

    pub fn first_lane(&self) -> impl Iterator<Item = f64> {
        self.places.iter().map(|&place| self.registers[place][0])
    }
}

/// It holds the values that are the same for everyone, so it serves for only one part of a step.
pub struct Evaluator<const LANES: usize> {
    kernels: Vec<Option<Box<KernelRegisters<LANES>>>>,
    /// Only where one subject at a time is asked again and again.
    memory: Option<Memory>,
}

/// The answer to each query of the neighbours, by the query and the bits of its operands.
type Memory = HashMap<(usize, Vec<u64>), f64>;
const MOST_REMEMBERED: usize = 1 << 18;

/// Fills in a value that a kernel is given, by its number.
type Giver<'a, const LANES: usize> = &'a dyn Fn(usize, &mut [f64; LANES]);

#[inline(always)]
pub fn execute<const LANES: usize>(
    program: &Program,
    registers: &mut [[f64; LANES]],
    wanted: LaneSet,
    sink: &Sink,
) {
    if program.length() > 0 {
        execute_some(program, registers, wanted, sink);
    }
}

/// It is kept out of line, so that there is one copy of the interpreter.
#[inline(never)]
fn execute_some<const LANES: usize>(
    program: &Program,
    registers: &mut [[f64; LANES]],
    wanted: LaneSet,
    sink: &Sink,
) {
    let environment = Environment { past: None, sink: Some(sink) };
    if LANES == 1 {
        program.run_one(registers.as_flattened_mut().as_chunks_mut().0, environment);
    } else {
        vectorised(
            #[inline(always)]
            || program.run_for(wanted, registers, environment),
        );
    }
}

fn draw<const LANES: usize>(
    cx: Context,
    place: usize,
    is_normal: bool,
    registers: &mut [[f64; LANES]],
    ids: &[usize],
    result: usize,
) {
    let moment =
        if let Purpose::Start(attempt) = cx.cache.purpose { !attempt } else { cx.world.step };
    draw_for_ids(
        &[chance_key(cx.world.key, place, moment); LANES],
        is_normal,
        registers,
        ids,
        result,
    );
}

/// The key of the random number at one place in the text, at one moment of a run.
#[inline(always)]
pub fn chance_key(of_run: u64, place: usize, moment: u64) -> u64 {
    keyed_bits(keyed_bits(of_run, place as u64), moment)
}

/// Fills the register `result` with random numbers that follow from the keys and the registers `ids`.
pub fn draw_for_ids<const LANES: usize>(
    keys: &[u64; LANES],
    is_normal: bool,
    registers: &mut [[f64; LANES]],
    ids: &[usize],
    result: usize,
) {
    vectorised(
        #[inline(always)]
        || {
            let mut bits = *keys;
            for &id in ids {
                for (bits, id) in bits.iter_mut().zip(&registers[id]) {
                    *bits = keyed_bits(*bits, id.to_bits());
                }
            }
            let values = registers[result].iter_mut().zip(&bits);
            if is_normal {
                for (value, &bits) in values {
                    *value = sample_of(bits, true);
                }
            } else {
                for (value, &bits) in values {
                    *value = sample_of(bits, false);
                }
            }
        },
    );
}

impl<const LANES: usize> KernelRegisters<LANES> {
    fn search(
        &mut self,
        cx: Context,
        index: &Index,
        operands: &[usize],
        count: usize,
        span: Span,
    ) -> Result<()> {
        let [x, y, radius, id] = [0, 1, 2, 3].map(|operand| &self.registers[operands[operand]]);
        let mut looked_at = 0;
        let mut most_found = 0;
        self.found.count = 0;
        self.is_stale = false;
        for lane in 0..count {
            check_radius(cx.world, radius[lane], span)?;
            let at = [x[lane], y[lane]];
            let before = self.found.count;
            let at = cx.world.terrain.wrapped(at);
            looked_at += index.search(at, radius[lane], id[lane], &mut self.found);
            self.ends[lane] = self.found.count;
            most_found = most_found.max(self.found.count - before);
            if most_found > super::limits::MOST_NEIGHBOURS {
                break;
            }
        }
        cx.cache.spend(cx.world, looked_at, most_found, span)
    }

    #[inline(always)]
    fn neighbours(&self, lane: usize) -> &[u32] {
        &self.found.slots()[if lane == 0 { 0 } else { self.ends[lane - 1] }..self.ends[lane]]
    }
}

impl<const LANES: usize> Evaluator<LANES> {
    pub fn new(world: &World) -> Self {
        Self { kernels: world.plan.space.kernels.all.iter().map(|_| None).collect(), memory: None }
    }

    pub fn run<'a>(
        &'a mut self,
        cx: Context<'a>,
        id: KernelId,
        subjects: &Subjects,
        give: Giver<LANES>,
    ) -> Result<Outputs<'a, LANES>> {
        let kernel = &cx.world.plan.space.kernels[id];
        let wanted = LaneSet::first(subjects.count());
        let mut scratch = self.kernels[id.0].take().unwrap_or_else(|| {
            let mut registers = kernel.plan.registers();
            for &(input, register) in &kernel.plan.inputs {
                registers[register] = [cx.world.uniform(input).unwrap_or(0.0); LANES];
            }
            execute(&kernel.plan.prepare, &mut registers, LaneSet::first(LANES), &cx.world.sink);
            Box::new(KernelRegisters {
                registers,
                found: Found::default(),
                is_stale: false,
                ends: [0; LANES],
            })
        });
        for &(input, register) in &kernel.plan.inputs {
            match input {
                Input::Own(column) => subjects.load(column, &mut scratch.registers[register]),
                Input::Given(number) => give(number, &mut scratch.registers[register]),
                _ => {}
            }
        }
        for (register, reading) in kernel.readings.iter().enumerate() {
            match cx.in_own_cells(reading, subjects) {
                Some(values) if values.len() == LANES => {
                    scratch.registers[register].copy_from_slice(&values[..LANES])
                }
                Some(values) => scratch.registers[register][..values.len()].copy_from_slice(values),
                None => {
                    execute(&reading.operands, &mut scratch.registers, wanted, &cx.world.sink);
                    match cx.world.plan.space.kernels.queries[reading.query].0 {
                        Query::Chance { place, is_normal } => {
                            let ids = &reading.operands.outputs;
                            draw(cx, place, is_normal, &mut scratch.registers, ids, register);
                        }
                        _ => {
                            scratch.registers[register] =
                                self.read(cx, reading, &mut scratch, subjects)?
                        }
                    }
                }
            }
        }
        execute(&kernel.program, &mut scratch.registers, wanted, &cx.world.sink);
        Ok(Outputs {
            registers: &self.kernels[id.0].insert(scratch).registers,
            places: &kernel.program.outputs,
        })
    }

    fn read(
        &mut self,
        cx: Context,
        reading: &Reading,
        scratch: &mut KernelRegisters<LANES>,
        subjects: &Subjects,
    ) -> Result<[f64; LANES]> {
        let world = cx.world;
        let (query, span) = cx.world.plan.space.kernels.queries[reading.query];
        let operands = Outputs { registers: &scratch.registers, places: &reading.operands.outputs };
        let pair =
            |first: usize, lane: usize| [operands.get(first)[lane], operands.get(first + 1)[lane]];
        let mut values = [0.0; LANES];
        let count = subjects.count();
        let lanes = values[..count].iter_mut().enumerate();
        match (query, &cx.cache.of_queries[reading.query]) {
            (_, &Cached::Number(number)) => values = [number; LANES],
            (Query::Misreading { absence, .. }, _) => {
                if (0..count).any(|lane| operands.get(0)[lane] == 1.0 && subjects.is_alive(lane)) {
                    world.report_misreading(absence, span, (world.step, world.time));
                }
            }
            (Query::Wall, _) => {
                for (lane, value) in lanes {
                    *value = world.terrain.senses_a_wall(pair(0, lane), pair(2, lane));
                }
            }
            (Query::Field { grid, .. }, cached) => {
                let grid = &world.grids[grid];
                let is_own_cell = operands.places.len() == 1;
                let field = if let Cached::Cells(term) = cached { term } else { &grid.values };
                match subjects {
                    Subjects::Cells(lattice, cells) if is_own_cell => {
                        for (lane, value) in lanes {
                            *value = grid.sample(
                                field,
                                lattice.centre(cells.start + lane),
                                &world.terrain,
                            );
                        }
                    }
                    _ => {
                        for (lane, value) in lanes {
                            *value = grid.sample(field, pair(0, lane), &world.terrain);
                        }
                    }
                }
            }
            (Query::Cell { grid }, _) => {
                for (lane, value) in lanes {
                    let cell = world.own_cell(grid, world.terrain.confined(pair(0, lane)));
                    let grid = &world.grids[grid];
                    *value = cell.map_or(0.0, |cell| grid.values[cell] * grid.lattice.cell_area());
                }
            }
            (Query::Linked { kind, .. } | Query::Group { kind, .. }, Cached::Table(table)) => {
                let population = &world.populations[kind];
                for (lane, value) in lanes {
                    let row = population.row_of(operands.get(0)[lane]);
                    *value = row.map_or(0.0, |row| table.get(0, row));
                }
            }
            (
                Query::Neighbourhood { kind, reduction, body, selection, .. },
                Cached::Table(theirs),
            ) if let Some(index) = &cx.cache.indices[kind] => {
                let operands = &reading.operands.outputs;
                let neighbourhood =
                    Neighbourhood { index, theirs, reduction, body, operands, span };
                let values = &mut values[..count];
                let asked = |scratch: &KernelRegisters<LANES>| {
                    Vec::from_iter(
                        operands.iter().map(|&operand| scratch.registers[operand][0].to_bits()),
                    )
                };
                let is_steady = self.memory.is_some()
                    && !reading.follows_given
                    && (world.grids.is_empty() || body.is_none());
                let question = is_steady.then(|| (reading.query, asked(scratch)));
                if let Some(&known) =
                    question.as_ref().and_then(|question| self.memory.as_ref()?.get(question))
                {
                    scratch.is_stale |= !reading.repeats_search;
                    return Ok([known; LANES]);
                }
                if let Some((selection, body)) = selection.zip(body) {
                    self.select(cx, &neighbourhood, selection, body, &scratch.registers, values)?;
                } else {
                    if !reading.repeats_search || scratch.is_stale {
                        scratch.search(cx, index, operands, count, span)?;
                    }
                    self.gather(cx, &neighbourhood, scratch, values)?;
                }
                if let Some((memory, question)) = self.memory.as_mut().zip(question) {
                    if memory.len() == MOST_REMEMBERED {
                        memory.clear();
                    }
                    memory.insert(question, values[0]);
                }
            }
            _ => unreachable!("a sense was read before its findings were made"),
        }
        Ok(values)
    }

    /// As [`Self::gather`], for a query that chooses among the neighbours.
    fn select(
        &mut self,
        cx: Context,
        query: &Neighbourhood,
        selection: Selection,
        body: KernelId,
        askers: &[[f64; LANES]],
        values: &mut [f64],
    ) -> Result<()> {
        let mut evaluate = |pairs: &[Pair], outputs: &mut Vec<[f64; 3]>| {
            for batch in pairs.chunks(LANES) {
                let give = |input: usize, register: &mut [f64; LANES]| {
                    query.load_input(input, askers, batch, register)
                };
                let found = self.run(cx, body, &Subjects::Given(batch.len()), &give)?;
                outputs.extend(
                    (0..batch.len()).map(|lane| [0, 1, 2].map(|output| found.get(output)[lane])),
                );
            }
            Ok(())
        };
        let Context { world, cache } = cx;
        let mut selecting =
            Selecting { world, cache, query, selection, scratch: Default::default() };
        for (lane, value) in values.iter_mut().enumerate() {
            let search = [0, 1, 2, 3].map(|operand| askers[query.operands[operand]][lane]);
            *value = selecting.answer(lane, search, &mut evaluate)?;
        }
        Ok(())
    }

    /// Reduces each lane's neighbours to one value: a count, or the sum, mean, extreme or nearest
    /// of a term.
    fn gather(
        &mut self,
        cx: Context,
        neighbourhood: &Neighbourhood,
        scratch: &KernelRegisters<LANES>,
        values: &mut [f64],
    ) -> Result<()> {
        let &Neighbourhood { theirs, reduction, body, operands, .. } = neighbourhood;
        let operand = |operand: usize, lane: usize| scratch.registers[operands[operand]][lane];

        // A term of the neighbour alone is known already. One of both individuals is listed, to be
        // evaluated below.
        let mut pairs = Vec::new();
        for (lane, value) in values.iter_mut().enumerate() {
            let mut slots = scratch.neighbours(lane);
            if matches!(reduction, Reduction::Nearest | Reduction::NearestDistance) {
                let centre = cx.world.terrain.confined([operand(0, lane), operand(1, lane)]);
                slots = nearest(cx.world, neighbourhood, centre, operand(3, lane), slots);
            }
            match (reduction, body) {
                (Reduction::Count, _) => *value = slots.len() as f64,
                (Reduction::NearestDistance, _) if slots.is_empty() => *value = operand(2, lane),
                _ if slots.is_empty() => {}
                (_, None) => {
                    let terms = slots.iter().map(|&slot| theirs.values[slot as usize]);
                    *value =
                        terms.fold(reduction.start(), |total, term| reduction.join(total, term));
                }
                (_, Some(_)) => {
                    *value = reduction.start();
                    pairs.extend(slots.iter().map(|&slot| Pair { lane: lane as u32, slot }));
                }
            }
        }

        if let Some(body) = body {
            for batch in pairs.chunks(LANES) {
                let give = |input: usize, register: &mut [f64; LANES]| {
                    neighbourhood.load_input(input, &scratch.registers, batch, register);
                };
                let terms = self.run(cx, body, &Subjects::Given(batch.len()), &give)?;
                for (term, pair) in terms.get(0).iter().zip(batch) {
                    let total = &mut values[pair.lane as usize];
                    *total = reduction.join(*total, *term);
                }
            }
        }

        if reduction == Reduction::Mean {
            for (lane, value) in values.iter_mut().enumerate() {
                *value /= scratch.neighbours(lane).len().max(1) as f64;
            }
        }
        Ok(())
    }
}

impl Evaluator<1> {
    /// For one who acts in many pairs. The others are read as they were, so the same question has the
    /// same answer.
    pub fn remembering(world: &World) -> Self {
        Self { memory: Some(Memory::new()), ..Self::new(world) }
    }

    /// The function that was given a number for which it has no value, when a kernel was last run
    /// here.
    pub fn misuse(&self, world: &World, id: KernelId) -> Option<String> {
        let kernel = &world.plan.space.kernels[id];
        let mut registers = self.kernels[id.0].as_ref()?.registers.clone();
        let programs =
            kernel.readings.iter().map(|reading| &reading.operands).chain([&kernel.program]);
        [&kernel.plan.prepare]
            .into_iter()
            .chain(programs)
            .find_map(|program| program.misuse(&mut registers, Environment::default()))
    }

    /// What is wrong with a value that a kernel has just given, as the end of a sentence.
    pub fn fault(&self, world: &World, id: KernelId, value: f64) -> String {
        match self.misuse(world, id) {
            _ if value.is_infinite() => {
                "is infinite, by a division by zero or because the run diverged".to_owned()
            }
            Some(misuse) => format!("is not a number, since it takes {misuse}"),
            None => {
                "is not a number, as 0/0 is not; add a little to the divisor, or guard it with `if`"
                    .to_owned()
            }
        }
    }
}
