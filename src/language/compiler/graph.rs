//! Every formula of a model as one graph, in which equal work is one node and constants are worked
//! out.

use super::operation::Operation;
use super::table::Lookup;
use crate::diagnostic::Sink;
use std::collections::HashMap;
use std::sync::Arc;

/// A node's operands always come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Time,
    /// The length of the step under way, which is shorter than `Dt` at the end of a run and after
    /// an event.
    Step,
    Dt,
    State(usize),
    /// What a variable started from.
    Start(usize),
    /// A number for each variable, along which the rates are differentiated.
    Direction(usize),
    Parameter(usize),
    Wiener(usize),
    /// In an arena, a column of the individual or the cell that a formula is worked out for.
    Own(usize),
    /// What a node is for the other one of a pair.
    Theirs(Id),
    /// A value that a kernel is handed, and one that it queries.
    Given(usize),
    Queried(usize),
    /// An operand of every query, which keeps it from being taken for a constant.
    Surroundings,
    /// A random number: uniform on [0, 1) or standard normal, drawn once in a run or anew at each
    /// step.
    Draw {
        number: usize,
        is_normal: bool,
        is_once: bool,
    },
}

impl Input {
    /// Whether it changes from step to step.
    pub fn varies(self) -> bool {
        !matches!(
            self,
            Self::Step
                | Self::Dt
                | Self::Start(_)
                | Self::Parameter(_)
                | Self::Draw { is_once: true, .. }
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Its bits.
    Constant(u64),
    Input(Input),
    /// An operation that takes fewer than three operands repeats the first.
    Apply(Operation, [Id; 3]),
}

#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    varying: Vec<bool>,
    ids: HashMap<Node, Id>,
    draws: usize,
    pub tables: Vec<Arc<Lookup>>,
    /// Hears of a constant that lies beyond a table.
    pub sink: Sink,
}

impl Graph {
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id.index()]
    }

    pub fn varies(&self, id: Id) -> bool {
        self.varying[id.index()]
    }

    pub fn value(&self, id: Id) -> Option<f64> {
        if let Node::Constant(bits) = self.node(id) { Some(f64::from_bits(bits)) } else { None }
    }

    fn intern(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id(self.nodes.len() as u32);
        self.varying.push(match node {
            Node::Constant(_) => false,
            Node::Input(input) => input.varies(),
            Node::Apply(_, operands) => operands.iter().any(|&operand| self.varies(operand)),
        });
        self.nodes.push(node);
        self.ids.insert(node, id);
        id
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(value.to_bits()))
    }

    pub fn input(&mut self, input: Input) -> Id {
        self.intern(Node::Input(input))
    }

    pub fn draw(&mut self, is_normal: bool, is_once: bool) -> Id {
        self.draws += 1;
        self.input(Input::Draw { number: self.draws, is_normal, is_once })
    }

    pub fn apply(&mut self, operation: Operation, operands: &[Id]) -> Id {
        let all = [0, 1, 2].map(|index| *operands.get(index).unwrap_or(&operands[0]));
        if let [Some(a), Some(b), Some(c)] = all.map(|id| self.value(id)) {
            match operation {
                Operation::Table => {
                    return self.constant(self.tables[b as usize].at(a, Some(&self.sink)));
                }
                _ if !operation.looks_up() => return self.constant(operation.of([a, b, c])),
                _ => {}
            }
        }
        let [first, second, _] = all;
        // A product is rounded before it is added, so joining the two saves an instruction and
        // changes no bit.
        let node = match (operation, self.node(first), self.node(second)) {
            (Operation::Copy, ..) => return first,
            (Operation::Add, _, Node::Apply(Operation::Multiply, [a, b, _])) => {
                Node::Apply(Operation::AddProduct, [first, a, b])
            }
            (Operation::Add, Node::Apply(Operation::Multiply, [a, b, _]), _) => {
                Node::Apply(Operation::AddProduct, [second, a, b])
            }
            (Operation::Subtract, _, Node::Apply(Operation::Multiply, [a, b, _])) => {
                Node::Apply(Operation::SubtractProduct, [first, a, b])
            }
            (Operation::Power, ..) => match self.value(second) {
                Some(2.0) => Node::Apply(Operation::Multiply, [first; 3]),
                Some(power @ (3.0 | 4.0)) => {
                    let square = self.apply(Operation::Multiply, &[first, first]);
                    Node::Apply(
                        Operation::Multiply,
                        [square, if power == 3.0 { first } else { square }, square],
                    )
                }
                _ => Node::Apply(operation, all),
            },
            _ => Node::Apply(operation, all),
        };
        self.intern(node)
    }

    /// An operation on a node and a number.
    pub fn apply_with(&mut self, operation: Operation, first: Id, second: f64) -> Id {
        let second = self.constant(second);
        self.apply(operation, &[first, second])
    }

    /// The nodes that `roots` need, operands first.
    pub fn needed(&self, roots: &[Id]) -> Vec<Id> {
        let mut seen: std::collections::HashSet<Id> = std::collections::HashSet::new();
        let mut waiting = roots.to_vec();
        let mut needed = Vec::new();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                needed.push(id);
                if let Node::Apply(_, operands) = self.node(id) {
                    waiting.extend(operands);
                }
            }
        }
        needed.sort_unstable();
        needed
    }

    pub fn inputs_of(&self, roots: &[Id]) -> Vec<Input> {
        let input =
            |id: Id| if let Node::Input(input) = self.node(id) { Some(input) } else { None };
        self.needed(roots).into_iter().filter_map(input).collect()
    }

    /// `roots` with other nodes in the place of some.
    pub fn rewrite(
        &mut self,
        roots: &[Id],
        mut replace: impl FnMut(&mut Self, Id) -> Option<Id>,
    ) -> Vec<Id> {
        let mut new: HashMap<Id, Id> = HashMap::new();
        for id in self.needed(roots) {
            let replacement = replace(self, id).unwrap_or_else(|| match self.node(id) {
                Node::Apply(operation, operands) => {
                    self.apply(operation, &operands.map(|operand| new[&operand]))
                }
                _ => id,
            });
            new.insert(id, replacement);
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// `roots` with other nodes in the place of some inputs.
    pub fn substitute(
        &mut self,
        roots: &[Id],
        mut replace: impl FnMut(&mut Self, Input) -> Option<Id>,
    ) -> Vec<Id> {
        self.rewrite(roots, |graph, id| {
            if let Node::Input(input) = graph.node(id) { replace(graph, input) } else { None }
        })
    }

    /// `roots` with every random number at its mean.
    pub fn without_noise(&mut self, roots: &[Id]) -> Vec<Id> {
        self.substitute(roots, |graph, input| match input {
            Input::Wiener(_) | Input::Draw { is_normal: true, .. } => Some(graph.constant(0.0)),
            Input::Draw { .. } => Some(graph.constant(0.5)),
            _ => None,
        })
    }

    /// A quantity that rises through zero as a condition comes true, for finding the moment within
    /// a step. A condition that is no comparison only gets there at the step's end.
    pub fn margin(&mut self, condition: Id) -> Id {
        let mut margins: HashMap<Id, Id> = HashMap::new();
        for id in self.needed(&[condition]) {
            let margin = match self.node(id) {
                Node::Apply(Operation::Greater | Operation::AtLeast, [a, b, _])
                | Node::Apply(Operation::Less | Operation::AtMost, [b, a, _]) => {
                    self.apply(Operation::Subtract, &[a, b])
                }
                Node::Apply(operation @ (Operation::And | Operation::Or), [a, b, _]) => {
                    let Some((&a, &b)) = margins.get(&a).zip(margins.get(&b)) else { continue };
                    self.apply(
                        if operation == Operation::And { Operation::Min } else { Operation::Max },
                        &[a, b],
                    )
                }
                _ => continue,
            };
            margins.insert(id, margin);
        }
        margins.get(&condition).copied().unwrap_or_else(|| self.constant(0.0))
    }
}
