//! Runs a kernel for one individual of every run at once.

use super::neighbours::{self, Nearest, Search};
use super::worlds::{LANES, Lanes, Rows, Worlds, of_each};
use crate::diagnostic::Sink;
use crate::language::arena::evaluator::{Outputs, chance_key, draw_for_ids, execute};
use crate::language::arena::plan::Plan;
use crate::language::arena::world::World;
use crate::language::compiler::graph::Input;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::{
    Kernel, KernelId, Kernels, Query, Reading, SEARCH_OPERANDS, column,
};
use crate::language::compiler::reduction::Reduction;
use crate::numerics::lane_set::LaneSet;
use crate::numerics::simd::vectorised;

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Run,
    Member(KindId, usize),
    /// The term of a pair, which is given the asker's further operands and then the neighbour's values.
    Pair(&'a Outputs<'a, LANES>, &'a [Lanes]),
}

/// What one query needs of everyone. Its room is kept from step to step.
#[derive(Default)]
struct Table {
    is_ready: bool,
    values: Rows,
}

pub struct Formulas<'p> {
    kernels: &'p Kernels,
    /// By kernel. They are empty until it is first run.
    registers: Vec<Rows>,
    /// By kernel, the inputs that are loaded each time, with their registers.
    varying: Vec<Vec<(Input, usize)>>,
    /// By query.
    tables: Vec<Table>,
    /// By query.
    chance_keys: Vec<ChanceKeys>,
    /// The lanes that only a single run can take further.
    pub failed: LaneSet,
    pub sink: Sink,
    /// Set while tables are made that some of the runs would not make alone.
    is_speculating: bool,
}

/// Each run's key for one query of chance, at the latest step that asked.
#[derive(Clone, Default)]
struct ChanceKeys {
    step: Option<u64>,
    keys: [u64; LANES],
}

impl ChanceKeys {
    fn at(&mut self, worlds: &Worlds, place: usize) -> &[u64; LANES] {
        if self.step.replace(worlds.step) != Some(worlds.step) {
            vectorised(
                #[inline(always)]
                || {
                    for (key, &of_run) in self.keys.iter_mut().zip(&worlds.keys) {
                        *key = chance_key(of_run, place, worlds.step);
                    }
                },
            );
        }
        &self.keys
    }
}

fn varying_inputs(kernel: &Kernel) -> Vec<(Input, usize)> {
    let is_loaded = |input: Input| input.varies() && !matches!(input, Input::Queried(_));
    kernel.plan.inputs.iter().copied().filter(|&(input, _)| is_loaded(input)).collect()
}

/// Fills the registers of the inputs that vary.
#[inline(always)]
fn load(
    registers: &mut [Lanes],
    inputs: &[(Input, usize)],
    worlds: &Worlds,
    subject: Subject,
    wanted: LaneSet,
) {
    let own =
        if let Subject::Member(kind, row) = subject { worlds.members[kind].row(row) } else { &[] };
    for &(input, register) in inputs {
        let register = &mut registers[register];
        match (input, subject) {
            (Input::Own(column), Subject::Member(..)) => *register = own[column],
            (Input::Given(number), Subject::Pair(asker, theirs)) => {
                let own = asker.places.len() - SEARCH_OPERANDS;
                *register = *if number < own {
                    asker.get(SEARCH_OPERANDS + number)
                } else {
                    &theirs[number - own]
                };
            }
            (Input::Time, _) => *register = [worlds.time; LANES],
            (Input::State(index), _) => *register = worlds.variables[index],
            (Input::Wiener(_) | Input::Draw { is_once: false, .. }, _) => {
                for lane in wanted {
                    register[lane] = worlds.each[lane]
                        .uniform_at(input, worlds.step, worlds.step_length)
                        .unwrap_or(0.0);
                }
            }
            _ => {}
        }
    }
}

impl<'p> Formulas<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let kernels = &plan.space.kernels;
        Self {
            kernels,
            registers: kernels.all.iter().map(|_| Rows::default()).collect(),
            varying: kernels.all.iter().map(varying_inputs).collect(),
            tables: kernels.queries.iter().map(|_| Table::default()).collect(),
            chance_keys: vec![ChanceKeys::default(); kernels.queries.len()],
            failed: LaneSet::NONE,
            sink: Sink::default(),
            is_speculating: false,
        }
    }

    /// For when the step's length has changed.
    pub fn start_afresh(&mut self) {
        self.registers.iter_mut().for_each(Rows::clear);
    }

    /// Begins a part of the step, in which queries see everyone as they are now.
    pub fn forget(&mut self) {
        for table in &mut self.tables {
            table.is_ready = false;
        }
    }

    /// Appends a kernel's outputs for each of a kind, after the columns that are `leading`.
    pub fn tabulate(
        &mut self,
        worlds: &Worlds,
        id: KernelId,
        kind: KindId,
        leading: &[usize],
        table: &mut Rows,
    ) {
        self.prepare(worlds, id);
        let members = &worlds.members[kind];
        for row in 0..members.rows {
            let outputs = self.run(worlds, id, Subject::Member(kind, row), worlds.running);
            let (columns, values) =
                table.grow(leading.len() + outputs.places.len()).split_at_mut(leading.len());
            vectorised(
                #[inline(always)]
                || {
                    for (value, &column) in columns.iter_mut().zip(leading) {
                        *value = *members.get(row, column);
                    }
                    for (output, value) in values.iter_mut().enumerate() {
                        *value = *outputs.get(output);
                    }
                },
            );
        }
    }

    /// Makes the tables that a kernel reads.
    pub fn prepare(&mut self, worlds: &Worlds, id: KernelId) {
        let kernels = self.kernels;
        for reading in &kernels[id].readings {
            if std::mem::replace(&mut self.tables[reading.query].is_ready, true) {
                continue;
            }
            let mut table = std::mem::take(&mut self.tables[reading.query].values);
            table.clear();
            match kernels.queries[reading.query].0 {
                Query::Linked { kind, value } => {
                    self.tabulate(worlds, value, kind, &[], &mut table)
                }
                Query::Census { kind: Some(kind), reduction, body } => {
                    self.tabulate(worlds, body, kind, &[], &mut table);
                    let total = census(reduction, &table);
                    table.clear();
                    table.grow(1)[0] = total;
                }
                Query::Neighbourhood { kind, reduction, theirs, body, .. } => {
                    body.inspect(|body| self.prepare(worlds, *body));
                    self.tabulate(
                        worlds,
                        theirs,
                        kind,
                        &[column::X, column::Y, column::ID],
                        &mut table,
                    );
                    if neighbours::order_matters(reduction, worlds.members[kind].rows) {
                        neighbours::sort_by_cell(
                            &mut table,
                            &worlds.members[kind],
                            &worlds.terrain,
                            worlds.running,
                        );
                    }
                }
                _ => {}
            }
            self.tables[reading.query].values = table;
        }
    }

    /// The same for kernels that only some lanes need. A lane in which that raises a warning is given
    /// up, since it might not alone.
    pub fn prepare_for_all(&mut self, worlds: &Worlds, ids: impl Iterator<Item = KernelId>) {
        self.is_speculating = true;
        ids.for_each(|id| self.prepare(worlds, id));
        self.is_speculating = false;
    }

    fn first_registers(&self, worlds: &Worlds, id: KernelId) -> Rows {
        let plan = &self.kernels[id].plan;
        let mut registers = Rows::from_iter(plan.registers());
        for &(input, register) in &plan.inputs {
            let value = |world: &World| {
                world.uniform_at(input, worlds.step, worlds.step_length).unwrap_or(0.0)
            };
            registers[register] = of_each(&worlds.each, value);
        }
        execute(&plan.prepare, &mut registers, LaneSet::first(worlds.each.len()), &self.sink);
        registers
    }

    /// Only the `wanted` lanes have their values. The kernel must have been prepared.
    pub fn run<'a>(
        &'a mut self,
        worlds: &'a Worlds,
        id: KernelId,
        subject: Subject,
        wanted: LaneSet,
    ) -> Outputs<'a, LANES> {
        let kernel = &self.kernels[id];
        let mut registers = std::mem::take(&mut self.registers[id.0]);
        if registers.is_empty() {
            registers = self.first_registers(worlds, id);
        }
        let rows = &mut registers[..];
        vectorised(
            #[inline(always)]
            || load(rows, &self.varying[id.0], worlds, subject, wanted),
        );
        for (register, reading) in kernel.readings.iter().enumerate() {
            let query = self.kernels.queries[reading.query].0;
            execute(&reading.operands, rows, wanted, &self.sink);
            if let Query::Chance { place, is_normal } = query {
                let keys = self.chance_keys[reading.query].at(worlds, place);
                draw_for_ids(keys, is_normal, rows, &reading.operands.outputs, register);
            } else {
                let operands = Outputs { registers: rows, places: &reading.operands.outputs };
                let values = self.read(worlds, reading, &operands, wanted);
                vectorised(
                    #[inline(always)]
                    || rows[register] = values,
                );
            }
        }
        execute(&kernel.program, rows, wanted, &self.sink);
        self.registers[id.0] = registers;
        Outputs { registers: &self.registers[id.0], places: &kernel.program.outputs }
    }

    /// Of the latest time that a kernel was run.
    pub fn first_output(&self, id: KernelId) -> &Lanes {
        &self.registers[id.0][self.kernels[id].program.outputs[0]]
    }

    fn read(
        &mut self,
        worlds: &Worlds,
        reading: &Reading,
        operands: &Outputs<LANES>,
        wanted: LaneSet,
    ) -> Lanes {
        let (query, span) = self.kernels.queries[reading.query];
        let table = &self.tables[reading.query].values;
        let mut values = [0.0; LANES];
        match query {
            Query::Census { .. } => values = table[0],
            Query::Linked { kind, .. } => {
                for lane in wanted {
                    let row = worlds.members[kind].row_of(operands.get(0)[lane]);
                    values[lane] = row.map_or(0.0, |row| table[row][lane]);
                }
            }
            Query::Wall => {
                for lane in wanted {
                    let [x, y, dx, dy] = [0, 1, 2, 3].map(|operand| operands.get(operand)[lane]);
                    values[lane] = worlds.terrain.senses_a_wall([x, y], [dx, dy]);
                }
            }
            Query::Misreading { .. } if self.is_speculating => {
                self.failed |= wanted & LaneSet::of(|lane| operands.get(0)[lane] == 1.0);
            }
            Query::Misreading { absence, .. } => {
                for lane in wanted & LaneSet::of(|lane| operands.get(0)[lane] == 1.0) {
                    worlds.each[lane].report_misreading(absence, span, (worlds.step, worlds.time));
                }
            }
            Query::Neighbourhood { kind, reduction, body, .. } => {
                let table = std::mem::take(&mut self.tables[reading.query].values);
                let search =
                    Search::new(operands, &table, worlds.members[kind].rows, &worlds.terrain);
                self.failed |= wanted & search.unusual(&worlds.terrain);
                values = self.over_neighbours(worlds, &search, reduction, body, wanted);
                self.tables[reading.query].values = table;
            }
            Query::Field { .. }
            | Query::Cell { .. }
            | Query::Group { .. }
            | Query::Average { .. }
            | Query::Chance { .. } => self.failed |= wanted,
        }
        values
    }

    fn term(
        &mut self,
        worlds: &Worlds,
        search: &Search,
        body: Option<KernelId>,
        theirs: &[Lanes],
        wanted: LaneSet,
    ) -> Lanes {
        match body {
            Some(body) => {
                *self.run(worlds, body, Subject::Pair(search.asker, theirs), wanted).get(0)
            }
            None => theirs[0],
        }
    }

    fn over_neighbours(
        &mut self,
        worlds: &Worlds,
        search: &Search,
        reduction: Reduction,
        body: Option<KernelId>,
        wanted: LaneSet,
    ) -> Lanes {
        if reduction == Reduction::Count {
            return search.counts();
        }
        if matches!(reduction, Reduction::Nearest | Reduction::NearestDistance) {
            let Nearest { found, tied, theirs } = search.nearest();
            if reduction == Reduction::Nearest {
                self.failed |= wanted & tied;
            }
            let terms = if found.is_empty() {
                [0.0; LANES]
            } else {
                self.term(worlds, search, body, &theirs, wanted & found)
            };
            let of_nobody =
                if reduction == Reduction::Nearest { &[0.0; LANES] } else { search.radii() };
            return std::array::from_fn(|lane| {
                if found.has(lane) { reduction.join(0.0, terms[lane]) } else { of_nobody[lane] }
            });
        }

        let mut totals = [reduction.start(); LANES];
        let mut counts = [0.0; LANES];
        for member in search.members() {
            let near = wanted & search.near(member);
            if !near.is_empty() {
                let terms = self.term(worlds, search, body, neighbours::values_of(member), near);
                neighbours::join(reduction, near, &terms, &mut totals, &mut counts);
            }
        }
        std::array::from_fn(|lane| match reduction {
            _ if counts[lane] == 0.0 => 0.0,
            Reduction::Mean => totals[lane] / counts[lane],
            _ => totals[lane],
        })
    }
}

fn census(reduction: Reduction, terms: &[Lanes]) -> Lanes {
    let mut of_lane = Vec::with_capacity(terms.len());
    std::array::from_fn(|lane| {
        of_lane.clear();
        of_lane.extend(terms.iter().map(|term| term[lane]));
        if of_lane.is_empty() { 0.0 } else { reduction.of(&of_lane) }
    })
}
