//! One formula over named numbers, as the mappings and the filter of a table are.

use super::formula::{Formula, Ranking, Term};
use super::graph::Input;
use super::line::Line;
use super::lowering::Lowering;
use super::program::{Assembler, Program, RegisterPlan};
use super::remark::{Doubts, Read};
use crate::error::{Error, Result};
use crate::text::excerpt;

pub struct Expression {
    /// In lower case, each once.
    pub names: Vec<String>,
    /// Whether it is one name and nothing else.
    pub is_bare: bool,
    pub doubts: Vec<String>,
    layout: RegisterPlan,
    program: Program,
}

fn collect_names(formula: &Formula, names: &mut Vec<String>) {
    for term in &formula.terms {
        match term {
            Term::Name(name) if !names.contains(&name.text) && name.text != "pi" && name.text != "i'" => {
                names.push(name.text.clone())
            }
            Term::Sum(body) => collect_names(body, names),
            _ => {}
        }
    }
}

impl Expression {
    fn compile(text: &str, ranking: Ranking) -> Read<Self> {
        let mut doubts = Doubts::default();
        // A word from a table may be quoted, as it would be in R or Python.
        let formula = Formula::read(&Line::new(&text.replace('"', " "), 0).from(0), ranking, &mut doubts)?;
        let (mut names, mut lowering) = (Vec::new(), Lowering::default());
        collect_names(&formula, &mut names);
        for (index, name) in names.iter().enumerate() {
            lowering.bind(name, Input::State(index));
        }
        let value = lowering.lower(&formula)?;
        if lowering.graph.inputs_of(&[value]).iter().any(|input| matches!(input, Input::Draw { .. })) {
            return formula.span.refuse("it cannot be random");
        }
        let mut assembler = Assembler::new(&lowering.graph, (0..names.len()).map(Input::State));
        Ok(Self {
            program: assembler.program(&[value]),
            layout: assembler.finish(),
            is_bare: formula.terms.len() == 1 && names.len() == 1,
            doubts: doubts.in_order().into_iter().map(|doubt| doubt.text).collect(),
            names,
        })
    }

    fn read(text: &str, ranking: Ranking) -> Result<Self> {
        const LONGEST: usize = 4000;
        if text.len() > LONGEST {
            return Err(Error::Input(format!("an expression may have at most {LONGEST} characters")));
        }
        Self::compile(text, ranking).map_err(|mistake| {
            Error::Input(format!("`{}`, column {}: {}", excerpt(text), mistake.span.place(text)[1], mistake.text))
        })
    }

    pub fn formula(text: &str) -> Result<Self> {
        Self::read(text, Ranking::Xppaut)
    }

    /// Its comparisons bind as in a `choose` line.
    pub fn condition(text: &str) -> Result<Self> {
        Self::read(text, Ranking::Condition)
    }

    /// A function from the value of each name, by its index, to the expression's.
    pub fn evaluator(&self) -> impl FnMut(&dyn Fn(usize) -> f64) -> f64 {
        let mut registers = self.layout.registers::<1>();
        self.layout.prepare.run_one(&mut registers);
        move |value_of| {
            for (index, register) in registers[..self.names.len()].iter_mut().enumerate() {
                *register = [value_of(index)];
            }
            self.program.run_one(&mut registers);
            registers[self.program.outputs[0]][0]
        }
    }
}
