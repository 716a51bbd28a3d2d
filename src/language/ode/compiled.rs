//! A system's programs. A whole fixed step is one program, so that what its stages share is worked
//! out once.

use crate::diagnostic::Span;
use crate::language::compiler::graph::{Graph, Id, Input};
use crate::language::compiler::operation::Operation::{Add, AddProduct, Divide};
use crate::language::compiler::options::Method;
use crate::language::compiler::program::{Assembler, Program, RegisterPlan};
use crate::language::compiler::system::starting_value;
use crate::language::compiler::timing::{self, Timing};
use crate::language::compiler::{System, derivatives};
use crate::language::schema::Naming;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Draw {
    pub register: usize,
    pub is_normal: bool,
    pub is_once: bool,
}

/// Formulas of the time, with the program for what stands still in them.
pub struct Timed {
    pub timing: Timing,
    pub leaves: Program,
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
    /// The next state, by a fixed step.
    pub step: Program,
    /// Only for a run that is taken in pieces.
    pub rates: Program,
    pub delays: Program,
    /// Only for an adaptive method. They read a number for each variable from its register among
    /// `directions`.
    pub slopes: Program,
    pub term_sizes: Program,
    pub directions: Range<usize>,
    pub switches: Timed,
    pub switches_in_state: Timed,
    pub has_switches: bool,
    /// Only for rules that follow the time, and for events among individuals.
    pub timed_rule_rates: Timed,
    pub timed_conditions: Timed,
    /// Each register that keeps a starting value, and its variable.
    pub kept_starts: Vec<(usize, usize)>,
    /// Whether every random number stays at its mean.
    pub is_quiet: bool,
    /// The share of its peak below which the adaptive solver lets a variable go.
    pub floor: f64,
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

    /// As in XPPAUT, a Wiener sample is held through the stages, while `ran` and `normal` are drawn
    /// anew in each.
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
        let first = self.rates;
        let [whole, half, sixth] = [1.0, 2.0, 6.0].map(|divisor| self.part(divisor));
        match method {
            Method::Map => first.to_vec(),
            Method::Adaptive => Vec::new(),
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
        let variables = system.variables.len();
        let parameters = system.parameters.len();
        let graph = &mut system.graph;
        let rates: Vec<Id> = system.variables.iter().map(|variable| variable.rate).collect();
        let step = Stepper { graph, rates: &rates }.next_state(system.method);
        let steady_rates = graph.without_noise(&rates);
        let rule_rates =
            graph.without_noise(&system.rules.iter().map(|rule| rule.rate).collect::<Vec<_>>());
        let mut watched: Vec<Id> = system.events.iter().map(|event| event.condition).collect();
        for &(condition, _) in &system.choices {
            watched.extend([condition, graph.margin(condition)]);
        }
        let mut starts = Vec::new();
        for (index, variable) in system.variables.iter().enumerate() {
            starts.push(starting_value(graph, index, variable.start));
        }
        let is_adaptive = system.method == Method::Adaptive;
        let delays = Vec::from_iter(system.delays.iter().map(|(delay, _)| *delay));
        let only_if =
            |is_needed: bool, nodes: &[Id]| if is_needed { nodes.to_vec() } else { Vec::new() };
        let adaptive_rates = only_if(is_adaptive, &rates);
        let slopes = derivatives::along_direction(graph, &adaptive_rates);
        let term_sizes = derivatives::term_sizes(graph, &adaptive_rates);
        let has_switches = timing::can_jump(graph, &rates);
        let crossed = Vec::from_iter(
            system.events.iter().filter(|event| event.sign != 0).map(|event| event.condition),
        );
        let moves = Vec::from_iter(rates.iter().map(|&rate| graph.value(rate) != Some(0.0)));
        let switching = only_if(is_adaptive, &[&rates[..], &watched].concat());
        let switches =
            Timing::of_switches(graph, &switching, &only_if(is_adaptive, &crossed), &|variable| {
                moves[variable]
            });
        let switches_in_state = Timing::of_switches_in_state(graph, &adaptive_rates, variables);
        let timed_rule_rates =
            Timing::of(graph, &only_if(delays.is_empty(), &rule_rates), &|_| false);
        let conditions = only_if(!system.rules.is_empty(), &watched[..system.events.len()]);
        let timed_conditions = Timing::of_switches(graph, &conditions, &conditions, &|_| false);
        let rates = only_if(is_adaptive || !delays.is_empty(), &rates);

        let time = variables + parameters;
        let first = (0..variables).map(Input::State).chain((0..parameters).map(Input::Parameter));
        let first = first
            .chain([Input::Time, Input::Step, Input::Dt])
            .chain((0..system.wieners).map(Input::Wiener));
        let after_wieners = time + 3 + system.wieners;
        let mut assembler =
            Assembler::new(graph, first.chain((0..adaptive_rates.len()).map(Input::Direction)));
        let auxiliaries: Vec<Id> = system.auxiliaries.iter().map(|(_, value)| *value).collect();
        // Seeds depend on this order, in which the random numbers get their places.
        let [start, step, rates, steady_rates, rule_rates, watch, auxiliaries] =
            [starts, step, rates, steady_rates, rule_rates, watched, auxiliaries]
                .map(|outputs| assembler.program(&outputs));
        let mut assignment = |&(target, value): &(Input, Id)| {
            let register = match target {
                Input::Parameter(index) => variables + index,
                Input::State(index) => index,
                _ => unreachable!("an event sets only variables and parameters"),
            };
            (register, assembler.program(&[value]))
        };
        let assignments = system
            .events
            .iter()
            .map(|event| event.assignments.iter().map(&mut assignment).collect())
            .collect();
        let [delays, slopes, term_sizes] =
            [delays, slopes, term_sizes].map(|outputs| assembler.program(&outputs));
        let [switches, timed_rule_rates, timed_conditions, switches_in_state] =
            [switches, timed_rule_rates, timed_conditions, switches_in_state]
                .map(|timing| Timed { leaves: assembler.program(&timing.leaves), timing });
        let layout = assembler.finish();
        let kept_start = |&(input, register): &(Input, usize)| {
            if let Input::Start(variable) = input { Some((register, variable)) } else { None }
        };
        let draw = |&(input, register): &(Input, usize)| match input {
            Input::Draw { is_normal, is_once, .. } => Some(Draw { register, is_normal, is_once }),
            _ => None,
        };
        Self {
            draws: layout.inputs.iter().filter_map(draw).collect(),
            wieners: time + 3..after_wieners,
            directions: after_wieners..after_wieners + adaptive_rates.len(),
            kept_starts: layout.inputs.iter().filter_map(kept_start).collect(),
            is_quiet: false,
            floor: 0.0,
            rates,
            delays,
            slopes,
            term_sizes,
            switches,
            switches_in_state,
            has_switches,
            timed_rule_rates,
            timed_conditions,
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

    /// Whether a step is cut wherever the equations need it, so that runs cannot go side by side.
    pub fn needs_sub_steps(&self) -> bool {
        self.system.method == Method::Adaptive || !self.system.delays.is_empty()
    }

    /// Whether the adaptive solver must look out for jumps.
    pub fn can_jump(&self) -> bool {
        self.has_switches && self.system.method == Method::Adaptive
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_random(&self) -> bool {
        !self.wieners.is_empty() || !self.draws.is_empty()
    }

    pub fn is_curve(&self) -> bool {
        let System { variables, graph, events, choices, rules, method, .. } = &self.system;
        let is_still = variables.iter().all(|variable| graph.value(variable.rate) == Some(0.0));
        is_still
            && self.system.delays.is_empty()
            && events.is_empty()
            && choices.is_empty()
            && rules.is_empty()
            && *method != Method::Map
            && !self.is_random()
    }

    /// The size of an ensemble that takes no more than a few seconds.
    pub fn affordable_runs(&self) -> u64 {
        let effort = match self.system.method {
            Method::Adaptive => 100 * self.rates.length(),
            _ if self.needs_sub_steps() => 30 * self.step.length(),
            _ => self.step.length(),
        };
        match effort as f64 * self.system.options.total / self.system.options.dt {
            ..2e5 => 10_000,
            ..1e7 => 1000,
            _ => 100,
        }
    }

    pub fn line_of(&self, span: Span) -> usize {
        span.place(&self.text)[0]
    }
}
