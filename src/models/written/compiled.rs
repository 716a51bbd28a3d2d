//! A system's programs. A whole fixed step is one program, so that what its stages share is worked out once.

use super::schema::Naming;
use crate::equations::graph::{Graph, Id, Input};
use crate::equations::operation::Operation::{Add, AddProduct, Divide};
use crate::equations::options::Method;
use crate::equations::program::{Assembler, Program, RegisterPlan};
use crate::equations::{Span, System};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Draw {
    pub register: usize,
    pub is_normal: bool,
    pub is_once: bool,
}

/// The variables have the first registers, and the parameters the next.
pub struct Compiled {
    pub system: System,
    pub naming: Naming,
    text: String,
    pub layout: RegisterPlan,
    pub time: usize,
    pub step_length: usize,
    pub dt: usize,
    pub wieners: Range<usize>,
    pub draws: Vec<Draw>,
    /// Every variable's starting value.
    pub start: Program,
    /// The next state. With an adaptive method, the rates.
    pub step: Program,
    pub steady_rates: Program,
    /// Without noise.
    pub rule_rates: Program,
    /// Each event's condition, then each choice's truth and margin.
    pub watch: Program,
    pub auxiliaries: Program,
    /// For each event, the register and the value of each assignment.
    pub assignments: Vec<Vec<(usize, Program)>>,
}

struct Stepper<'a> {
    graph: &'a mut Graph,
    rates: &'a [Id],
}

impl Stepper<'_> {
    /// The step's length over `divisor`.
    fn part(&mut self, divisor: f64) -> Id {
        let operands = [self.graph.input(Input::Step), self.graph.constant(divisor)];
        self.graph.apply(Divide, &operands)
    }

    fn ahead(&mut self, slopes: &[Id], by: Id) -> Vec<Id> {
        let moved = |(index, &slope): (usize, &Id)| {
            let state = self.graph.input(Input::State(index));
            self.graph.apply(AddProduct, &[state, by, slope])
        };
        slopes.iter().enumerate().map(moved).collect()
    }

    /// As in XPPAUT, a Wiener sample is held through the stages, while `ran` and `normal` are drawn anew in each.
    fn slopes_after(&mut self, slopes: &[Id], by: Id) -> Vec<Id> {
        let state = self.ahead(slopes, by);
        self.graph.substitute(self.rates, |graph, input| match input {
            Input::State(index) => Some(state[index]),
            Input::Time => {
                let now = graph.input(Input::Time);
                Some(graph.apply(Add, &[now, by]))
            }
            Input::Draw { is_normal, is_once: false, .. } => Some(graph.draw(is_normal, false)),
            _ => None,
        })
    }

    fn sum(&mut self, a: &[Id], weight: f64, b: &[Id]) -> Vec<Id> {
        let weight = self.graph.constant(weight);
        a.iter().zip(b).map(|(&a, &b)| self.graph.apply(AddProduct, &[a, weight, b])).collect()
    }

    fn next_state(&mut self, method: Method) -> Vec<Id> {
        let (first, [whole, half, sixth]) = (self.rates, [1.0, 2.0, 6.0].map(|divisor| self.part(divisor)));
        match method {
            Method::Map | Method::Adaptive => first.to_vec(),
            Method::Euler => self.ahead(first, whole),
            Method::Heun => {
                let second = self.slopes_after(first, whole);
                let both = self.sum(first, 1.0, &second);
                self.ahead(&both, half)
            }
            Method::RungeKutta => {
                let second = self.slopes_after(first, half);
                let third = self.slopes_after(&second, half);
                let fourth = self.slopes_after(&third, whole);
                let mut weighted = first.to_vec();
                for (weight, slopes) in [(2.0, second), (2.0, third), (1.0, fourth)] {
                    weighted = self.sum(&weighted, weight, &slopes);
                }
                self.ahead(&weighted, sixth)
            }
        }
    }
}

impl Compiled {
    pub fn new(mut system: System, naming: Naming, text: &str) -> Self {
        let (variables, parameters) = (system.variables.len(), system.parameters.len());
        let graph = &mut system.graph;
        let rates: Vec<Id> = system.variables.iter().map(|variable| variable.rate).collect();
        let step = Stepper { graph, rates: &rates }.next_state(system.method);
        let steady_rates = graph.without_noise(&rates);
        let rule_rates = graph.without_noise(&system.rules.iter().map(|rule| rule.rate).collect::<Vec<_>>());
        let mut watched: Vec<Id> = system.events.iter().map(|event| event.condition).collect();
        for &(condition, _) in &system.choices {
            watched.extend([condition, graph.margin(condition)]);
        }
        let mut starts = Vec::new();
        for (index, variable) in system.variables.iter().enumerate() {
            starts.push(variable.start_formula.unwrap_or_else(|| graph.input(Input::State(index))));
        }

        let time = variables + parameters;
        let first = (0..variables).map(Input::State).chain((0..parameters).map(Input::Parameter));
        let first =
            first.chain([Input::Time, Input::Step, Input::Dt]).chain((0..system.wieners).map(Input::Wiener));
        let mut assembler = Assembler::new(graph, first);
        let auxiliaries: Vec<Id> = system.auxiliaries.iter().map(|(_, value)| *value).collect();
        let [start, step, steady_rates, rule_rates, watch, auxiliaries] =
            [starts, step, steady_rates, rule_rates, watched, auxiliaries]
                .map(|outputs| assembler.program(&outputs));
        let mut assignment = |&(target, value): &(Input, Id)| {
            let register = match target {
                Input::Parameter(index) => variables + index,
                Input::State(index) => index,
                _ => unreachable!("an event sets only variables and parameters"),
            };
            (register, assembler.program(&[value]))
        };
        let assignments =
            system.events.iter().map(|event| event.assignments.iter().map(&mut assignment).collect()).collect();
        let layout = assembler.finish();
        let draw = |&(input, register): &(Input, usize)| match input {
            Input::Draw { is_normal, is_once, .. } => Some(Draw { register, is_normal, is_once }),
            _ => None,
        };
        Self {
            draws: layout.inputs.iter().filter_map(draw).collect(),
            wieners: time + 3..time + 3 + system.wieners,
            time,
            step_length: time + 1,
            dt: time + 2,
            text: text.to_owned(),
            system,
            naming,
            layout,
            start,
            step,
            steady_rates,
            rule_rates,
            watch,
            auxiliaries,
            assignments,
        }
    }

    pub fn variables(&self) -> usize {
        self.system.variables.len()
    }

    pub fn is_random(&self) -> bool {
        !self.wieners.is_empty() || !self.draws.is_empty()
    }

    pub fn is_curve(&self) -> bool {
        let System { variables, graph, events, choices, rules, method, .. } = &self.system;
        let is_still = variables.iter().all(|variable| graph.value(variable.rate) == Some(0.0));
        is_still
            && events.is_empty()
            && choices.is_empty()
            && rules.is_empty()
            && *method != Method::Map
            && !self.is_random()
    }

    /// The size of an ensemble that takes no more than a few seconds.
    pub fn affordable_runs(&self) -> u64 {
        let effort = if self.system.method == Method::Adaptive { 100.0 } else { 1.0 };
        match effort * self.step.length() as f64 * self.system.options.total / self.system.options.dt {
            ..2e5 => 10_000,
            ..1e7 => 1000,
            _ => 100,
        }
    }

    pub fn line_of(&self, span: Span) -> usize {
        span.place(&self.text)[0]
    }
}
