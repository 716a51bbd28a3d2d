//! One formula over named numbers, as the mappings and the filter of a table are.

use super::formula::{Formula, Ranking, Term};
use super::graph::Input;
use super::line::{Line, Name, continues_name};
use super::lowering::Lowering;
use super::operation::Operation;
use super::program::Environment;
use super::program::{Assembler, Program, RegisterPlan};
use crate::diagnostic::{Read, Span, Warnings};
use crate::error::{Error, Result};
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq)]
pub enum Leaf {
    /// In lower case.
    Name(String),
    Quoted(String),
    Number(f64),
}

/// A comparison of two leaves. It is left to the caller, who knows which of them are words.
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub sides: [Leaf; 2],
    operation: Operation,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Leaf(Leaf),
    Test(Test),
}

pub struct Expression {
    /// Each once.
    pub operands: Vec<Operand>,
    /// Whether it is one name and nothing else.
    pub is_bare: bool,
    pub warnings: Vec<String>,
    layout: RegisterPlan,
    program: Program,
}

impl Test {
    pub fn asks_for_order(&self) -> bool {
        !matches!(self.operation, Operation::Equal | Operation::Unequal)
    }

    /// 1 or 0, or NaN if either side is.
    pub fn of(&self, [left, right]: [f64; 2]) -> f64 {
        self.operation.of([left, right, right])
    }
}

/// The text with a name of the same length in place of each quotation, and where each began with
/// what it held.
fn without_quotations(text: &str) -> Read<(String, Vec<(usize, String)>)> {
    let mut plain = String::new();
    let mut quotations = Vec::new();
    while let Some(first) = text[plain.len()..].chars().next() {
        let closers: &[char] = match first {
            '"' => &['"'],
            '“' | '„' => &['”', '“'],
            '‘' => &['’'],
            '\'' if !plain.ends_with(continues_name) => &['\''],
            _ => {
                plain.push(first);
                continue;
            }
        };
        let start = plain.len();
        let inside = &text[plain.len() + first.len_utf8()..];
        let Some((length, closer)) = inside.char_indices().find(|(_, next)| closers.contains(next))
        else {
            return Span { start, end: start + first.len_utf8() }
                .refuse("this quotation is not closed");
        };
        quotations.push((start, inside[..length].to_owned()));
        plain += &"q".repeat(first.len_utf8() + length + closer.len_utf8());
    }
    Ok((plain, quotations))
}

/// Puts a numbered name in place of each operand.
struct Gatherer {
    quotations: Vec<(usize, String)>,
    operands: Vec<Operand>,
}

fn numbered(index: usize) -> String {
    format!("operand {index}")
}

impl Gatherer {
    fn leaf(&self, term: &Term) -> Option<Leaf> {
        match term {
            Term::Number(number) => Some(Leaf::Number(*number)),
            Term::Name(name) if name.text != "pi" && name.text != "i'" => {
                let quoted = self.quotations.iter().find(|(start, _)| *start == name.span.start);
                Some(quoted.map_or_else(
                    || Leaf::Name(name.text.clone()),
                    |(_, text)| Leaf::Quoted(text.clone()),
                ))
            }
            _ => None,
        }
    }

    fn test(&self, terms: &[Term]) -> Option<Test> {
        use Operation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        match terms {
            [
                left,
                right,
                Term::Apply(operation @ (Less | AtMost | Greater | AtLeast | Equal | Unequal), 2),
                ..,
            ] => Some(Test { sides: [self.leaf(left)?, self.leaf(right)?], operation: *operation }),
            _ => None,
        }
    }

    fn name(&mut self, operand: Operand, span: Span) -> Term {
        let index =
            self.operands.iter().position(|own| *own == operand).unwrap_or(self.operands.len());
        if index == self.operands.len() {
            self.operands.push(operand);
        }
        Term::Name(Name { text: numbered(index), span })
    }

    fn gather(&mut self, formula: &Formula) -> Formula {
        let mut terms = Vec::new();
        let mut rest = &formula.terms[..];
        let span = formula.span;
        while let Some(term) = rest.first() {
            if let Some(test) = self.test(rest) {
                terms.push(self.name(Operand::Test(test), span));
                rest = &rest[3..];
                continue;
            }
            terms.push(match (term, self.leaf(term)) {
                (Term::Name(_), Some(leaf)) => self.name(Operand::Leaf(leaf), span),
                (Term::Sum(body), _) => Term::Sum(Box::new(self.gather(body))),
                // XPPAUT's tiny stand-in for zero would turn a row that has no value into a huge
                // one.
                (Term::Apply(Operation::Divide, 2), _) => Term::Apply(Operation::TrueDivide, 2),
                _ => term.clone(),
            });
            rest = &rest[1..];
        }
        Formula { terms, span }
    }
}

impl Expression {
    fn compile(text: &str, ranking: Ranking) -> Read<Self> {
        let mut warnings = Warnings::default();
        let (plain, quotations) = without_quotations(text)?;
        let written = Formula::read(&Line::new(&plain, 0).from(0), ranking, &mut warnings)?;
        let mut gatherer = Gatherer { quotations, operands: Vec::new() };
        let mut lowering = Lowering::default();
        let formula = gatherer.gather(&written);
        let count = gatherer.operands.len();
        for index in 0..count {
            lowering.bind(&numbered(index), Input::State(index));
        }
        let value = lowering.lower(&formula)?;
        if lowering
            .graph
            .inputs_of(&[value])
            .iter()
            .any(|input| matches!(input, Input::Draw { .. }))
        {
            return formula.span.refuse("it cannot be random");
        }
        let mut assembler = Assembler::new(&lowering.graph, (0..count).map(Input::State));
        let as_written =
            |warning: String| warning.replace(&excerpt(&plain.to_lowercase()), &excerpt(text));
        Ok(Self {
            program: assembler.program(&[value]),
            layout: assembler.finish(),
            is_bare: written.terms.len() == 1 && count == 1,
            warnings: warnings
                .in_order()
                .into_iter()
                .map(|warning| as_written(warning.text))
                .collect(),
            operands: gatherer.operands,
        })
    }

    fn read(text: &str, ranking: Ranking) -> Result<Self> {
        const LONGEST: usize = 4000;
        if text.len() > LONGEST {
            return Err(Error::input(format!(
                "an expression may have at most {LONGEST} characters"
            )));
        }
        Self::compile(text, ranking).map_err(|mistake| {
            let column =
                text.char_indices().take_while(|(at, _)| *at < mistake.span.start).count() + 1;
            Error::input(format!("`{}`, column {column}: {}", excerpt(text), mistake.text))
        })
    }

    pub fn formula(text: &str) -> Result<Self> {
        Self::read(text, Ranking::Xppaut)
    }

    /// Its comparisons bind as in a `choose` line.
    pub fn condition(text: &str) -> Result<Self> {
        Self::read(text, Ranking::Condition)
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.operands.iter().flat_map(|operand| match operand {
            Operand::Leaf(leaf) => std::slice::from_ref(leaf),
            Operand::Test(test) => &test.sides,
        })
    }

    /// Those that are not in quotes.
    pub fn names(&self) -> Vec<String> {
        self.leaves()
            .filter_map(|leaf| if let Leaf::Name(name) = leaf { Some(name.clone()) } else { None })
            .collect()
    }

    /// A function from the value of each operand, by its index, to the expression's.
    pub fn evaluator(&self) -> impl FnMut(&dyn Fn(usize) -> f64) -> f64 {
        let mut registers = self.layout.registers::<1>();
        self.layout.prepare.run_one(&mut registers, Environment::default());
        move |value_of| {
            for (index, register) in registers[..self.operands.len()].iter_mut().enumerate() {
                *register = [value_of(index)];
            }
            self.program.run_one(&mut registers, Environment::default());
            registers[self.program.outputs[0]][0]
        }
    }
}
