//! Straight-line programs over registers. A register holds one value for each of several runs, so
//! that one instruction serves them all, and a run's bits do not depend on how many stand beside
//! it.

use super::graph::{Graph, Id, Input, Node};
use super::operation::Operation;
use super::table::Lookup;
use crate::diagnostic::Sink;
use crate::numerics::lane_set::LaneSet;
use crate::numerics::past::Past;
use std::collections::HashMap;
use std::sync::Arc;

pub type Registers<const LANES: usize> = [[f64; LANES]];

/// What a program may use of the run that it belongs to.
#[derive(Clone, Copy, Default)]
pub struct Environment<'a> {
    pub past: Option<&'a Past>,
    pub sink: Option<&'a Sink>,
}

#[derive(Clone, Copy)]
struct Instruction {
    operation: Operation,
    /// Whether it costs in proportion to the lanes that are wanted.
    is_per_lane: bool,
    result: u32,
    operands: [u32; 3],
}

impl Instruction {
    fn new(operation: Operation, result: usize, operands: [u32; 3]) -> Self {
        let is_per_lane = operation.is_scalar() || operation.looks_up();
        Self { operation, is_per_lane, result: result as u32, operands }
    }
}

#[derive(Default)]
pub struct Program {
    instructions: Vec<Instruction>,
    tables: Vec<Arc<Lookup>>,
    /// The registers that hold its results until another program runs.
    pub outputs: Vec<usize>,
}

impl Program {
    #[inline(never)]
    fn look_up(&self, operation: Operation, [a, b, c]: [f64; 3], environment: Environment) -> f64 {
        let Environment { past, sink } = environment;
        match operation {
            Operation::Table => self.tables[b as usize].at(a, sink),
            Operation::Knot => self.tables[b as usize].samples.passed(a) as f64,
            Operation::HadBegun => f64::from(past.is_some_and(|past| past.has(a, c))),
            _ => past.map_or(f64::NAN, |past| past.value(b as usize, a, c)),
        }
    }

    #[inline(always)]
    fn carry_out<const LANES: usize>(
        &self,
        instruction: Instruction,
        registers: &mut Registers<LANES>,
        environment: Environment,
    ) {
        let Instruction { operation, result, operands: [a, b, c], .. } = instruction;
        let result = result as usize;
        let operands = [a as usize, b as usize, c as usize];
        if operation.looks_up() {
            registers[result] = std::array::from_fn(|lane| {
                self.look_up(
                    operation,
                    operands.map(|operand| registers[operand][lane]),
                    environment,
                )
            });
        } else {
            operation.run(registers, result, operands);
        }
    }

    #[inline(always)]
    pub fn run<const LANES: usize>(
        &self,
        registers: &mut Registers<LANES>,
        environment: Environment,
    ) {
        for &instruction in &self.instructions {
            self.carry_out(instruction, registers, environment);
        }
    }

    /// Only the lanes that are `wanted` get their values.
    #[inline(always)]
    pub fn run_for<const LANES: usize>(
        &self,
        wanted: LaneSet,
        registers: &mut Registers<LANES>,
        environment: Environment,
    ) {
        for instruction in &self.instructions {
            let &Instruction { operation, is_per_lane, result, operands: [a, b, c] } = instruction;
            if is_per_lane {
                self.lane_by_lane(instruction, wanted, registers, environment);
            } else {
                operation.run(registers, result as usize, [a as usize, b as usize, c as usize]);
            }
        }
    }

    #[inline(never)]
    fn lane_by_lane<const LANES: usize>(
        &self,
        instruction: &Instruction,
        wanted: LaneSet,
        registers: &mut Registers<LANES>,
        environment: Environment,
    ) {
        let &Instruction { operation, result, operands: [a, b, c], .. } = instruction;
        let [result, a, b, c] = [result as usize, a as usize, b as usize, c as usize];
        if !operation.looks_up() {
            return operation.run_for(wanted, registers, result, [a, b, c]);
        }
        for lane in wanted {
            let operands = [registers[a][lane], registers[b][lane], registers[c][lane]];
            registers[result][lane] = self.look_up(operation, operands, environment);
        }
    }

    /// For one run. It is kept out of line, so that there is one copy of it.
    #[inline(never)]
    pub fn run_one(&self, registers: &mut Registers<1>, environment: Environment) {
        self.run(registers, environment);
    }

    /// Runs as far as the first function that is given a number for which it has no value, and says
    /// which.
    pub fn misuse(&self, registers: &mut Registers<1>, environment: Environment) -> Option<String> {
        /// Beyond this, the run had already diverged.
        const ORDINARY: f64 = 1e100;
        self.instructions.iter().find_map(|&instruction| {
            let [a, b, _] = instruction.operands.map(|operand| registers[operand as usize][0]);
            self.carry_out(instruction, registers, environment);
            let is_first = registers[instruction.result as usize][0].is_nan()
                && a.abs() < ORDINARY
                && b.abs() < ORDINARY;
            is_first.then(|| instruction.operation.misuse([a, b]))?
        })
    }

    pub fn reads_a_table(&self) -> bool {
        self.instructions.iter().any(|own| own.operation == Operation::Table)
    }

    /// Whether it calls a function for each lane.
    pub fn has_scalar_work(&self) -> bool {
        self.instructions.iter().any(|own| own.operation.is_scalar())
    }

    pub fn length(&self) -> usize {
        self.instructions.len()
    }
}

/// The registers that several programs share.
pub struct RegisterPlan {
    pub inputs: Vec<(Input, usize)>,
    /// Works out all that stays the same from step to step. It must run after any such input
    /// changes.
    pub prepare: Program,
    constants: Vec<(usize, f64)>,
    pub size: usize,
}

impl RegisterPlan {
    pub fn registers<const LANES: usize>(&self) -> Vec<[f64; LANES]> {
        let mut registers = vec![[0.0; LANES]; self.size];
        for &(register, value) in &self.constants {
            registers[register] = [value; LANES];
        }
        registers
    }
}

pub struct Assembler<'a> {
    graph: &'a Graph,
    layout: RegisterPlan,
    /// The nodes that have a register to themselves.
    lasting: HashMap<Id, usize>,
    placed_inputs: HashMap<Input, usize>,
    /// Every program may use these for its passing values.
    scratch: Vec<usize>,
}

impl<'a> Assembler<'a> {
    /// The `first` inputs get the first registers, in order.
    pub fn new(graph: &'a Graph, first: impl IntoIterator<Item = Input>) -> Self {
        let inputs: Vec<(Input, usize)> = first.into_iter().zip(0..).collect();
        Self {
            graph,
            placed_inputs: inputs.iter().copied().collect(),
            layout: RegisterPlan {
                size: inputs.len(),
                inputs,
                prepare: Program { tables: graph.tables.clone(), ..Program::default() },
                constants: Vec::new(),
            },
            lasting: HashMap::new(),
            scratch: Vec::new(),
        }
    }

    fn new_register(&mut self) -> usize {
        self.layout.size += 1;
        self.layout.size - 1
    }

    /// Gives a register to a node that no step computes. Its operands have theirs already.
    fn settle(&mut self, id: Id) {
        let node = self.graph.node(id);
        let placed = if let Node::Input(input) = node {
            self.placed_inputs.get(&input).copied()
        } else {
            None
        };
        let register = placed.unwrap_or_else(|| self.new_register());
        match node {
            Node::Constant(bits) => self.layout.constants.push((register, f64::from_bits(bits))),
            Node::Input(input) if placed.is_none() => self.layout.inputs.push((input, register)),
            Node::Input(_) => {}
            Node::Apply(operation, operands) => {
                let operands = operands.map(|operand| self.lasting[&operand] as u32);
                self.layout
                    .prepare
                    .instructions
                    .push(Instruction::new(operation, register, operands));
            }
        }
        self.lasting.insert(id, register);
    }

    fn take_scratch(&mut self, free: &mut Vec<usize>, taken: &mut usize) -> usize {
        free.pop().unwrap_or_else(|| {
            if *taken == self.scratch.len() {
                let register = self.new_register();
                self.scratch.push(register);
            }
            *taken += 1;
            self.scratch[*taken - 1]
        })
    }

    /// Each output has a register of its own, so that storing one in an input cannot spoil the next.
    pub fn program(&mut self, outputs: &[Id]) -> Program {
        self.assemble(outputs, true)
    }

    /// An output that needs no working out is read where it stands.
    pub fn program_in_place(&mut self, outputs: &[Id]) -> Program {
        self.assemble(outputs, false)
    }

    fn assemble(&mut self, outputs: &[Id], copies_outputs: bool) -> Program {
        let mut computed: Vec<(Id, Operation, [Id; 3])> = Vec::new();
        for id in self.graph.needed(outputs) {
            match self.graph.node(id) {
                Node::Apply(operation, operands) if self.graph.varies(id) => {
                    computed.push((id, operation, operands))
                }
                _ if !self.lasting.contains_key(&id) => self.settle(id),
                _ => {}
            }
        }
        let mut last_user: HashMap<Id, Option<Id>> = HashMap::new();
        for (id, _, operands) in &computed {
            last_user.extend(operands.map(|operand| (operand, Some(*id))));
        }
        last_user.extend(outputs.iter().map(|&output| (output, None)));

        let mut program = Program { tables: self.graph.tables.clone(), ..Program::default() };
        let mut passing: HashMap<Id, usize> = HashMap::new();
        let mut free = Vec::new();
        let mut taken = 0;
        for (id, operation, operands) in computed {
            let places = operands.map(|operand| {
                *passing.get(&operand).unwrap_or_else(|| &self.lasting[&operand]) as u32
            });
            for operand in operands.iter().filter(|operand| last_user[operand] == Some(id)) {
                free.extend(passing.remove(operand));
            }
            let register = self.take_scratch(&mut free, &mut taken);
            program.instructions.push(Instruction::new(operation, register, places));
            passing.insert(id, register);
        }
        for output in outputs {
            let register = passing.get(output).copied().unwrap_or_else(|| {
                if !copies_outputs {
                    return self.lasting[output];
                }
                let register = self.take_scratch(&mut free, &mut taken);
                let operands = [self.lasting[output] as u32; 3];
                program.instructions.push(Instruction::new(Operation::Copy, register, operands));
                register
            });
            program.outputs.push(register);
        }
        program
    }

    pub fn finish(self) -> RegisterPlan {
        self.layout
    }
}
