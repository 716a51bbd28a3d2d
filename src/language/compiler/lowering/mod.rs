//! Looks up the names in formulas, and turns the formulas into nodes of the graph.

mod absences;
mod individuals;
mod links;
mod lists;
mod lookups;
mod measures;
pub mod noise;
mod queries;
pub mod scope;
mod unknown;
mod wrapping;

use super::formula::{Formula, Term};
use super::graph::{Graph, Id, Input, Node};
use super::limits::{MOST_PENDING, MOST_TERMS};
use super::line::Name;
use super::operation::{FUNCTIONS, Operation};
use super::options::Calculus;
use super::table::Grid;
use crate::diagnostic::{Read, Span};
use crate::text::counted;
use scope::{ArenaNames, Scope};
use std::collections::BTreeMap;

/// XPPAUT keeps this many characters of a name.
const SIGNIFICANT: usize = 10;

const UNSUPPORTED: [(&str, &str); 3] = [
    ("hom_bcs", "boundary conditions"),
    ("poisson", "Poisson draws"),
    ("besseli", "modified Bessel functions"),
];

pub struct Function {
    pub name: Name,
    pub arguments: Vec<Name>,
    pub body: Formula,
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Node(Id),
    /// A fixed quantity, or a derived one, which holds for the whole run. It becomes a node when
    /// first needed.
    Formula {
        formula: &'a Formula,
        is_derived: bool,
    },
    /// A quantity whose own formula is being lowered.
    Pending,
    Function(&'a Function),
    /// A table of a formula, with the random number from which all of its own come.
    Grid(&'a Grid, Id),
    /// A table from a file, by its place in the graph.
    Table(usize),
    List(&'a [Formula]),
}

/// What a variable was before the run.
#[derive(Clone, Copy)]
pub enum History<'a> {
    Start,
    Number(f64),
    Formula(&'a Formula),
}

#[derive(Default)]
pub struct Lowering<'a> {
    pub graph: Graph,
    meanings: BTreeMap<String, Meaning<'a>>,
    /// How many variables and parameters there are for `shift` to reach.
    pub counts: [usize; 2],
    /// Set for what is worked out once, so that its random numbers are drawn once.
    pub is_once: bool,
    /// By variable. One that has none was 0, as in XPPAUT.
    pub histories: BTreeMap<usize, History<'a>>,
    /// The variables whose past is read, and each delay with its place in the text.
    pub delayed: Vec<usize>,
    pub delays: Vec<(Id, Span)>,
    /// The text's own choice.
    pub calculus: Option<Calculus>,
    /// Each `aux` with its formula as written, to explain why it cannot be read.
    pub auxiliaries: Vec<(&'a str, &'a str)>,
    pub arena: ArenaNames<'a>,
    /// Set by whatever a release that knows only format 4 would refuse or misread.
    pub needs_format_5: bool,
    pending: usize,
    terms: usize,
}

/// The value of an array's subscript.
pub fn index(formula: &Formula, j: i64) -> Read<i64> {
    let mut lowering = Lowering::default();
    let j = lowering.graph.constant(j as f64);
    let id = lowering.lower_within(formula, &[("j", j)])?;
    lowering.whole(id, formula.span, "a subscript")
}

impl<'a> Lowering<'a> {
    pub fn declare(&mut self, name: &Name, meaning: Meaning<'a>) -> Read<()> {
        if ["t", "pi"].contains(&name.text.as_str()) {
            return name
                .span
                .refuse(format!("`{}` already has a meaning, so choose another name", name.text));
        }
        if self.meanings.insert(name.text.clone(), meaning).is_some() {
            return name.span.refuse(format!("`{}` is declared twice", name.text));
        }
        Ok(())
    }

    pub fn declare_input(&mut self, name: &Name, input: Input) -> Read<()> {
        let id = self.graph.input(input);
        self.declare(name, Meaning::Node(id))
    }

    /// For an expression outside any model, in which `t` is a name like any other.
    pub fn bind(&mut self, name: &str, input: Input) {
        let id = self.graph.input(input);
        self.meanings.insert(name.to_owned(), Meaning::Node(id));
    }

    /// A long name may be cut short, or differ in its tail, where that leaves no doubt.
    fn find(&self, name: &str) -> Option<(&String, &Meaning<'a>)> {
        self.meanings.get_key_value(name).or_else(|| {
            let stem = name.get(..SIGNIFICANT).filter(|_| name.len() == SIGNIFICANT)?;
            let mut alike = self
                .meanings
                .range(stem.to_owned()..)
                .take_while(|(known, _)| known.starts_with(stem));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// The variable or parameter of this name.
    pub fn input(&self, name: &str) -> Option<Input> {
        let Meaning::Node(id) = self.find(name)?.1 else { return None };
        if let Node::Input(input) = self.graph.node(*id) { Some(input) } else { None }
    }

    pub fn knows(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    fn whole(&self, id: Id, span: Span, what: &str) -> Read<i64> {
        match self.graph.value(id) {
            Some(value) if value.abs() < 1e9 => Ok(value as i64),
            _ => span.refuse(format!(
                "{what} must be a constant whole number, not one that follows a `par` or a variable"
            )),
        }
    }

    pub fn lower(&mut self, formula: &Formula) -> Read<Id> {
        let pending = self.pending;
        let lowered = self.lower_within(formula, &[]);
        self.pending = pending;
        lowered
    }

    fn lower_within(&mut self, formula: &Formula, locals: &[(&str, Id)]) -> Read<Id> {
        self.pending += 1;
        self.terms += formula.terms.len();
        if self.pending > MOST_PENDING {
            let text = format!(
                "more than {MOST_PENDING} definitions wait on one another here; a function cannot call itself"
            );
            return formula.span.refuse(text);
        }
        if self.terms > MOST_TERMS {
            let text = format!(
                "with its calls and sums written out, the model passes the limit of {MOST_TERMS} terms"
            );
            return formula.span.refuse(text);
        }
        let mut stack: Vec<Id> = Vec::new();
        let mut rest = &formula.terms[..];
        while let Some(term) = rest.first() {
            if let Some(id) = self.compare_links(rest, locals)? {
                stack.push(id);
                rest = &rest[3..];
                continue;
            }
            if let Some(id) = self.sample_of_list(rest)? {
                stack.push(id);
                rest = &rest[2..];
                continue;
            }
            if let Some((id, length)) = self.group_size(rest, locals)? {
                stack.push(id);
                rest = &rest[length..];
                continue;
            }
            rest = &rest[1..];
            let mut operands = |count: usize| stack.split_off(stack.len() - count);
            let id = match term {
                Term::Number(number) => self.graph.constant(*number),
                Term::Name(name) => self
                    .value_of(name, locals)
                    .map_err(|mistake| self.of_function_around(name, rest).unwrap_or(mistake))?,
                Term::Apply(operation, count) => {
                    let operands = operands(*count);
                    self.check_difference(formula, *operation, &operands);
                    self.graph.apply(*operation, &operands)
                }
                Term::Call(name, count) => self.call(name, &operands(*count))?,
                Term::Sum(body) => self.sum(body, &operands(2), locals)?,
                Term::Query(term) => self.lower_query(term, locals)?,
            };
            stack.push(id);
        }
        self.pending -= 1;
        Ok(stack[0])
    }

    pub fn value_of(&mut self, name: &Name, locals: &[(&str, Id)]) -> Read<Id> {
        if let Some((_, id)) = locals.iter().rev().find(|(local, _)| *local == name.text) {
            return Ok(*id);
        }
        if self.arena.is_present
            && let Some(id) = self.arena_value(name)?
        {
            return Ok(id);
        }
        match (
            self.find(&name.text).map(|(key, meaning)| (key.clone(), *meaning)),
            name.text.as_str(),
        ) {
            (Some((_, Meaning::Node(id))), _) => Ok(id),
            (Some((key, Meaning::Formula { formula, is_derived })), _) => {
                self.meanings.insert(key.clone(), Meaning::Pending);
                let was_once = std::mem::replace(&mut self.is_once, is_derived);
                let mut id = self.within(Scope::default(), |all| all.lower(formula))?;
                self.is_once = was_once;
                if is_derived && self.graph.varies(id) {
                    id = self.hold_still(id, name)?;
                }
                self.meanings.insert(key, Meaning::Node(id));
                Ok(id)
            }
            (Some((_, Meaning::Pending)), _) => {
                name.span.refuse(format!("`{}` is defined in terms of itself", name.text))
            }
            (
                Some((
                    _,
                    Meaning::Function(_) | Meaning::Grid(..) | Meaning::Table(_) | Meaning::List(_),
                )),
                _,
            ) => name.span.refuse(format!(
                "`{}` is a function, so it needs its arguments in brackets",
                name.text
            )),
            (None, "t") => Ok(self.graph.input(Input::Time)),
            (None, "dt") => Ok(self.graph.input(Input::Dt)),
            (None, "pi") => Ok(self.graph.constant(std::f64::consts::PI)),
            (None, _) => self.unknown(name, false, locals),
        }
    }

    /// A derived value does not follow the time, which it takes as 0.
    fn hold_still(&mut self, id: Id, name: &Name) -> Read<Id> {
        self.terms += self.graph.needed(&[id]).len();
        let held = self
            .graph
            .substitute(&[id], |graph, input| (input == Input::Time).then(|| graph.constant(0.0)))
            [0];
        if self.graph.varies(held) {
            let text = format!(
                "`!{0}` holds for the whole run, so it cannot use a variable; write `{0}=` instead",
                name.text
            );
            return name.span.refuse(text);
        }
        Ok(held)
    }

    pub fn call(&mut self, name: &Name, arguments: &[Id]) -> Read<Id> {
        let expect = |count: usize| match arguments.len() {
            given if given == count => Ok(()),
            given => name.span.refuse(format!(
                "`{}` takes {}, not {given}",
                name.text,
                counted(count as u64, "argument")
            )),
        };
        match self.find(&name.text).map(|(_, meaning)| *meaning) {
            Some(Meaning::Function(function)) => {
                return expect(function.arguments.len())
                    .and_then(|()| self.body(function, arguments));
            }
            Some(Meaning::Grid(grid, seed)) => {
                return expect(1).and_then(|()| self.on_grid(grid, seed, arguments[0]));
            }
            Some(Meaning::Table(table)) => {
                return expect(1)
                    .map(|()| self.graph.apply_with(Operation::Table, arguments[0], table as f64));
            }
            Some(Meaning::List(elements)) => {
                return expect(1).and_then(|()| self.element(elements, arguments[0]));
            }
            _ => {}
        }
        if self.arena.is_present
            && let Some(id) = self.arena_call(name, arguments)?
        {
            return Ok(id);
        }
        if let Some((_, operation, count)) =
            FUNCTIONS.iter().find(|(known, ..)| *known == name.text)
        {
            expect(*count)?;
            let operation = if self.arena.is_present { operation.quickened() } else { *operation };
            return Ok(self.graph.apply(operation, arguments));
        }
        if let Some((_, what)) = UNSUPPORTED.iter().find(|(known, _)| *known == name.text) {
            return name.span.refuse(format!("{what} (`{}`) are not supported", name.text));
        }
        match name.text.as_str() {
            "ran" => {
                expect(1)?;
                let draw = self.draw(false, name.span)?;
                Ok(self.graph.apply(Operation::Multiply, &[arguments[0], draw]))
            }
            "normal" => {
                expect(2)?;
                let draw = self.draw(true, name.span)?;
                Ok(self.graph.apply(Operation::AddProduct, &[arguments[0], arguments[1], draw]))
            }
            "round" if self.find("round").is_none() => expect(1).map(|()| self.round(arguments[0])),
            "hypot" if self.find("hypot").is_none() => {
                expect(2).map(|()| self.hypot([arguments[0], arguments[1]]))
            }
            "average" if self.arena.is_present && self.find("average").is_none() => {
                self.average(arguments, name.span)
            }
            "delay" => expect(2).and_then(|()| self.delay(name.span, arguments[0], arguments[1])),
            "del_shft" => {
                let shifted =
                    expect(3).and_then(|()| self.shift(name.span, arguments[0], arguments[1]))?;
                self.delay(name.span, shifted, arguments[2])
            }
            "shift" => expect(2).and_then(|()| self.shift(name.span, arguments[0], arguments[1])),
            _ if self.find(&name.text).is_some() => name
                .span
                .refuse(format!("`{}` is not a function; to multiply, write `*`", name.text)),
            _ => self.unknown(name, true, &[]),
        }
    }

    /// To the nearest whole number, and a half away from zero.
    fn round(&mut self, value: Id) -> Id {
        self.needs_format_5 = true;
        let size = self.graph.apply(Operation::Abs, &[value]);
        let shifted = self.graph.apply_with(Operation::Add, size, 0.5);
        let factors = [
            self.graph.apply(Operation::Sign, &[value]),
            self.graph.apply(Operation::Floor, &[shifted]),
        ];
        let rounded = self.graph.apply(Operation::Multiply, &factors);
        // This turns -0 into 0.
        self.graph.apply_with(Operation::Add, rounded, 0.0)
    }

    fn hypot(&mut self, sides: [Id; 2]) -> Id {
        self.needs_format_5 = true;
        let square = self.dot(sides, sides);
        self.graph.apply(Operation::Sqrt, &[square])
    }

    fn body(&mut self, function: &Function, arguments: &[Id]) -> Read<Id> {
        let names = function.arguments.iter().map(|argument| argument.text.as_str());
        self.terms += arguments.len() * function.body.terms.len() / 16;
        self.lower_within(&function.body, &names.zip(arguments.iter().copied()).collect::<Vec<_>>())
    }

    /// The variable or parameter that is declared `by` places after another.
    fn shift(&mut self, span: Span, from: Id, by: Id) -> Read<Id> {
        let by = self.whole(by, span, "the distance of a `shift`")? as isize;
        let moved = |index: usize, count: usize| {
            index.checked_add_signed(by).filter(|&moved| moved < count)
        };
        let input = match self.graph.node(from) {
            Node::Input(Input::State(index)) => moved(index, self.counts[0]).map(Input::State),
            Node::Input(Input::Parameter(index)) => {
                moved(index, self.counts[1]).map(Input::Parameter)
            }
            _ => None,
        };
        match input {
            Some(input) => Ok(self.graph.input(input)),
            None => span.refuse(
                "`shift` must lead from one variable to another, or from one parameter to another",
            ),
        }
    }

    fn sum(&mut self, body: &Formula, ends: &[Id], locals: &[(&str, Id)]) -> Read<Id> {
        let [first, last] =
            [ends[0], ends[1]].map(|end| self.whole(end, body.span, "each end of a `sum`"));
        let mut total = self.graph.constant(0.0);
        let mut locals = locals.to_vec();
        for index in first?..=last? {
            locals.push(("i'", self.graph.constant(index as f64)));
            let term = self.lower_within(body, &locals)?;
            locals.pop();
            total = self.graph.apply(Operation::Add, &[total, term]);
        }
        Ok(total)
    }
}
