//! Delays, and tables of a formula.

use super::{History, Lowering};
use crate::diagnostic::{Read, Span};
use crate::language::compiler::graph::{Graph, Id, Input};
use crate::language::compiler::operation::Operation::*;
use crate::language::compiler::table::Grid;
use std::collections::HashMap;

/// The random number of one point of a table. It is the same whenever it is read.
fn of_point(graph: &mut Graph, key: Id, ordinal: f64, is_normal: bool) -> Id {
    let uniform = graph.apply_with(Scramble, key, 2.0 * ordinal);
    if !is_normal {
        return uniform;
    }
    // By Box and Muller.
    let logarithm = graph.apply(Ln, &[uniform]);
    let other = graph.apply_with(Scramble, key, 2.0 * ordinal + 1.0);
    let square = graph.apply_with(Multiply, logarithm, -2.0);
    let angle = graph.apply_with(Multiply, other, std::f64::consts::TAU);
    let factors = [graph.apply(Sqrt, &[square]), graph.apply(Cos, &[angle])];
    graph.apply(Multiply, &factors)
}

impl Lowering<'_> {
    fn earlier(&mut self, variable: usize, then: Id) -> Read<Id> {
        let slot = self.delayed.iter().position(|own| *own == variable).unwrap_or_else(|| {
            self.delayed.push(variable);
            self.delayed.len() - 1
        });
        let history = match self.histories.get(&variable).copied().unwrap_or(History::Number(0.0)) {
            History::Start => self.graph.input(Input::Start(variable)),
            History::Number(number) => self.graph.constant(number),
            History::Formula(formula) => {
                let was_once = std::mem::replace(&mut self.is_once, true);
                let history = self.lower(formula)?;
                self.is_once = was_once;
                self.graph.substitute(&[history], |graph, input| match input {
                    Input::Time => Some(then),
                    Input::State(other) => Some(graph.input(Input::Start(other))),
                    _ => None,
                })[0]
            }
        };
        let operands = [then, self.graph.constant(slot as f64), self.graph.input(Input::Time)];
        let [had_begun, recorded] =
            [HadBegun, Past].map(|operation| self.graph.apply(operation, &operands));
        Ok(self.graph.apply(If, &[had_begun, recorded, history]))
    }

    /// What any formula of the variables and the time was a while ago.
    pub(super) fn delay(&mut self, span: Span, formula: Id, delay: Id) -> Read<Id> {
        let now = self.graph.input(Input::Time);
        let then = self.graph.apply(Subtract, &[now, delay]);
        let mut replacements = HashMap::from([(Input::Time, then)]);
        self.terms += self.graph.needed(&[formula]).len();
        for input in self.graph.inputs_of(&[formula]) {
            match input {
                Input::State(variable) => {
                    replacements.insert(input, self.earlier(variable, then)?);
                }
                Input::Wiener(_) | Input::Draw { is_once: false, .. } => {
                    return span.refuse("noise has no past, so it cannot be delayed");
                }
                _ => {}
            }
        }
        if self.delays.iter().all(|(known, _)| *known != delay) {
            self.delays.push((delay, span));
        }
        let earlier =
            self.graph.substitute(&[formula], |_, input| replacements.get(&input).copied())[0];
        Ok(self.graph.apply(If, &[delay, earlier, formula]))
    }

    /// Nothing is stored: the formula is worked out at the two points around `x`, so it follows the
    /// sliders.
    pub(super) fn on_grid(
        &mut self,
        Grid { points, span: [from, to], formula }: &Grid,
        seed: Id,
        x: Id,
    ) -> Read<Id> {
        let spacing = (to - from) / (points - 1.0);
        // The formula's own random numbers are new at each point. Those of a derived value are not.
        let was_once = std::mem::replace(&mut self.is_once, false);
        let body = self.within(Default::default(), |all| all.lower(formula))?;
        self.is_once = was_once;
        let graph = &mut self.graph;
        let offset = graph.apply_with(Subtract, x, *from);
        let place = graph.apply_with(Divide, offset, spacing);
        let whole = graph.apply(Floor, &[place]);
        let at_least = graph.apply_with(Max, whole, 0.0);
        let left = graph.apply_with(Min, at_least, points - 2.0);
        let [first, second] = [0.0, 1.0].map(|further| {
            let index = graph.apply_with(Add, left, further);
            let along = graph.apply_with(Multiply, index, spacing);
            let key = graph.apply(Scramble, &[seed, index]);
            let point = graph.apply_with(Add, along, *from);
            let mut ordinal = 0.0;
            graph.substitute(&[body], |graph, input| match input {
                Input::Time => Some(point),
                Input::State(variable) => Some(graph.input(Input::Start(variable))),
                Input::Draw { is_normal, is_once: false, .. } => {
                    ordinal += 1.0;
                    Some(of_point(graph, key, ordinal, is_normal))
                }
                _ => None,
            })[0]
        });
        let [share, rise] =
            [[place, left], [second, first]].map(|pair| graph.apply(Subtract, &pair));
        Ok(if graph.value(share) == Some(0.0) {
            first
        } else {
            graph.apply(AddProduct, &[first, share, rise])
        })
    }
}
