//! The parts of formulas that follow the time alone, bounded over any stretch of it.
//!
//! A solver only samples its rates, so it can step over a pulse. Bounds cannot miss one.

use super::graph::{Graph, Id, Input, Node};
use super::intervals::{self, Interval};
use super::operation::Operation::{self, *};
use super::table::Lookup;
use std::collections::HashMap;
use std::sync::Arc;

/// The values of a formula that fit on the stack.
const SHORT: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pace {
    Still,
    Timed,
    /// It follows a variable that is being integrated.
    Moving,
}

/// Its values stand in a row: the time (or for a wall, the place), the leaves, and then the result
/// of each step.
#[derive(Default)]
pub struct Timing {
    /// The nodes that stand still meanwhile, whose values the caller gives.
    pub leaves: Vec<Id>,
    pub(super) steps: Vec<(Operation, [usize; 3])>,
    pub(super) roots: Vec<usize>,
    tables: Vec<Arc<Lookup>>,
}

fn paces(
    graph: &Graph,
    roots: &[Id],
    ranging: &[Input],
    is_moving: &dyn Fn(usize) -> bool,
) -> HashMap<Id, Pace> {
    let mut paces = HashMap::new();
    for id in graph.needed(roots) {
        let pace = match graph.node(id) {
            Node::Input(input) if ranging.contains(&input) => Pace::Timed,
            Node::Input(Input::State(variable)) if is_moving(variable) => Pace::Moving,
            Node::Apply(HadBegun | Past, _) => Pace::Moving,
            Node::Apply(_, operands) => {
                operands.iter().map(|operand| paces[operand]).max().unwrap_or(Pace::Still)
            }
            _ => Pace::Still,
        };
        paces.insert(id, pace);
    }
    paces
}

/// A node that changes its value wherever this one jumps or has a corner.
fn indicator(graph: &mut Graph, id: Id) -> Option<Id> {
    let Node::Apply(operation, [a, b, _]) = graph.node(id) else { return None };
    Some(match operation {
        Heaviside | Sign | Floor | Ceiling | Less | AtMost | Greater | AtLeast | Equal
        | Unequal => id,
        Abs => graph.apply(Heaviside, &[a]),
        Max | Min => graph.apply(Less, &[a, b]),
        Mod => {
            let turns = graph.apply(Divide, &[a, b]);
            graph.apply(Floor, &[turns])
        }
        Table => graph.apply(Knot, &[a, b]),
        _ => return None,
    })
}

/// A node that changes its value at the shoulders of a smooth pulse, which can be as narrow as a
/// square one.
fn shoulders(graph: &mut Graph, id: Id) -> Option<Id> {
    const SHOULDER: f64 = 4.0;
    let Node::Apply(Exp | Tanh | Cosh | Erf | Erfc, [a, ..]) = graph.node(id) else { return None };
    let size = graph.apply(Abs, &[a]);
    Some(graph.apply_with(Less, size, SHOULDER))
}

/// Whether any of `roots` can jump, or turn a corner, as the variables move.
pub fn can_jump(graph: &mut Graph, roots: &[Id]) -> bool {
    let is_past = |graph: &Graph, id: Id| matches!(graph.node(id), Node::Apply(Past | Atan2, _));
    graph
        .needed(roots)
        .into_iter()
        .any(|id| graph.varies(id) && (is_past(graph, id) || indicator(graph, id).is_some()))
}

impl Timing {
    /// For roots that follow no moving variable. It is empty if none follows the time.
    pub fn of(graph: &Graph, roots: &[Id], is_moving: &dyn Fn(usize) -> bool) -> Self {
        Self::over(graph, roots, &[Input::Time], is_moving)
    }

    /// The same, with other inputs in the place of the time.
    pub fn over(
        graph: &Graph,
        roots: &[Id],
        ranging: &[Input],
        is_moving: &dyn Fn(usize) -> bool,
    ) -> Self {
        let paces = paces(graph, roots, ranging, is_moving);
        let needed = graph.needed(roots);
        let timed = || needed.iter().copied().filter(|id| paces[id] == Pace::Timed);
        if timed().next().is_none() {
            return Self::default();
        }
        let operands = |id: Id| {
            if let Node::Apply(_, operands) = graph.node(id) {
                operands.to_vec()
            } else {
                Vec::new()
            }
        };
        let mut leaves: Vec<Id> = timed()
            .flat_map(operands)
            .chain(roots.iter().copied())
            .filter(|id| paces[id] != Pace::Timed)
            .collect();
        leaves.sort_unstable();
        leaves.dedup();
        let (mut places, mut steps): (HashMap<Id, usize>, _) =
            (leaves.iter().copied().zip(ranging.len()..).collect(), Vec::new());
        for id in timed() {
            let mut place =
                ranging.iter().position(|input| graph.node(id) == Node::Input(*input)).unwrap_or(0);
            if let Node::Apply(operation, operands) = graph.node(id) {
                steps.push((operation, operands.map(|operand| places[&operand])));
                place = ranging.len() + leaves.len() + steps.len() - 1;
            }
            places.insert(id, place);
        }
        Self {
            roots: roots.iter().map(|root| places[root]).collect(),
            leaves,
            steps,
            tables: graph.tables.clone(),
        }
    }

    /// Of the switches in `formulas`, and of the sign of each of `conditions`, as far as they
    /// follow the time alone.
    pub fn of_switches(
        graph: &mut Graph,
        formulas: &[Id],
        conditions: &[Id],
        is_moving: &dyn Fn(usize) -> bool,
    ) -> Self {
        let mut roots = formulas.to_vec();
        roots.extend(conditions.iter().map(|&condition| graph.apply(Sign, &[condition])));
        let paces = paces(graph, &roots, &[Input::Time], is_moving);
        let mut switches = Vec::new();
        for id in graph.needed(&roots).into_iter().filter(|id| paces[id] == Pace::Timed) {
            switches.extend(indicator(graph, id).or_else(|| shoulders(graph, id)));
        }
        Self::of(graph, &switches, is_moving)
    }

    /// Of the switches that follow a variable. Its ranges are the time and then every variable.
    pub fn of_switches_in_state(graph: &mut Graph, formulas: &[Id], variables: usize) -> Self {
        let ranging =
            Vec::from_iter([Input::Time].into_iter().chain((0..variables).map(Input::State)));
        let [by_time, by_all] =
            [&ranging[..1], &ranging].map(|ranging| paces(graph, formulas, ranging, &|_| true));
        let mut switches = Vec::new();
        for id in graph
            .needed(formulas)
            .into_iter()
            .filter(|id| by_time[id] == Pace::Moving && by_all[id] == Pace::Timed)
        {
            switches.extend(indicator(graph, id).or_else(|| shoulders(graph, id)));
        }
        Self::over(graph, &switches, &ranging, &|_| true)
    }

    pub fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    /// Of each root, over a stretch of time.
    pub fn bounds(&self, leaves: &[f64], times: Interval) -> Vec<Interval> {
        let values = self.all_bounds(leaves, &[times]);
        self.roots.iter().map(|&root| values[root]).collect()
    }

    /// Walls ask this often, so a short formula allocates nothing.
    pub fn first_bound(&self, leaves: &[f64], ranges: &[Interval]) -> Interval {
        if ranges.len() + leaves.len() + self.steps.len() > SHORT {
            return self.all_bounds(leaves, ranges)[self.roots[0]];
        }
        let mut values = [[0.0; 2]; SHORT];
        self.fill_bounds(leaves, ranges, &mut values);
        values[self.roots[0]]
    }

    /// The same at one point, unless that is not a number or the formula is long.
    pub fn first_value(&self, leaves: &[f64], point: [f64; 2]) -> Option<f64> {
        let mut values = [[0.0]; SHORT];
        let given = point.len() + leaves.len();
        if given + self.steps.len() > SHORT {
            return None;
        }
        for (value, &number) in values.iter_mut().zip(point.iter().chain(leaves)) {
            *value = [number];
        }
        for (result, &(operation, places)) in (given..).zip(&self.steps) {
            operation.run(&mut values, result, places);
        }
        Some(values[self.roots[0]][0]).filter(|value| !value.is_nan())
    }

    fn all_bounds(&self, leaves: &[f64], ranges: &[Interval]) -> Vec<Interval> {
        let mut values = vec![[0.0; 2]; ranges.len() + leaves.len() + self.steps.len()];
        self.fill_bounds(leaves, ranges, &mut values);
        values
    }

    #[inline(always)]
    pub(super) fn fill_bounds(&self, leaves: &[f64], ranges: &[Interval], values: &mut [Interval]) {
        let given = ranges.iter().copied().chain(leaves.iter().map(|&leaf| [leaf; 2]));
        for (value, given) in values.iter_mut().zip(given) {
            *value = given;
        }
        for (result, &(operation, places)) in (ranges.len() + leaves.len()..).zip(&self.steps) {
            let operands @ [a, b, _] = [values[places[0]], values[places[1]], values[places[2]]];
            let is_square =
                if operation == Multiply { places[0] == places[1] } else { places[1] == places[2] };
            values[result] = match operation {
                Table => self.tables[b[0] as usize].samples.bounds(a),
                Knot => a.map(|end| self.tables[b[0] as usize].samples.passed(end) as f64),
                _ => intervals::of(operation, operands, is_square),
            };
        }
    }

    /// The last moment before any root first changes its value, and the first moment after.
    pub fn first_switch(&self, leaves: &[f64], times: Interval) -> Option<Interval> {
        self.first_switch_along(leaves, times, (1e-20, 600), &|times| vec![times])
    }

    /// The same along any path, of which `ranges` bounds a stretch. It is found to within a share
    /// of the whole. Where a formula hugs its threshold bounds settle nothing, so after so many of
    /// them the ends of what is left decide.
    pub fn first_switch_along(
        &self,
        leaves: &[f64],
        [from, to]: Interval,
        (share, most_bounds): (f64, usize),
        ranges: &dyn Fn(Interval) -> Vec<Interval>,
    ) -> Option<Interval> {
        let bounds = |stretch: Interval| {
            let values = self.all_bounds(leaves, &ranges(stretch));
            self.roots.iter().map(move |&root| values[root])
        };
        let at =
            |time: f64| Vec::from_iter(bounds([time; 2]).map(|[value, _]| (value + 0.0).to_bits()));
        let mut waiting = vec![[from, to]];
        let mut tried = 0;
        let mut first = None;
        while let Some([start, end]) = waiting.pop() {
            let middle = 0.5 * (start + end);
            let is_least = middle <= start || middle >= end || end - start < share * (to - from);
            tried += 1;
            let may_switch = if is_least || tried > most_bounds {
                at(end) != *first.get_or_insert_with(|| at(from))
            } else {
                bounds([start, end]).any(|[low, high]| low < high)
            };
            match may_switch {
                true if is_least => return Some([start, end]),
                true => waiting.extend([[middle, end], [start, middle]]),
                false => {}
            }
        }
        None
    }
}
