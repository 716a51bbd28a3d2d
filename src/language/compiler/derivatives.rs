//! The derivatives of formulas, and the sizes of their terms, as further nodes of their graph.

use super::graph::{Graph, Id, Input, Node};
use super::operation::Operation::{self, *};
use std::collections::HashMap;

/// The derivative of a node by one of its operands. `None` if that is 0.
fn partial(
    graph: &mut Graph,
    node: Id,
    operation: Operation,
    operands: [Id; 3],
    by: usize,
) -> Option<Id> {
    let [a, b, c] = operands;
    let one = graph.constant(1.0);
    let square = |graph: &mut Graph, x: Id| graph.apply(Multiply, &[x, x]);
    let inverse = |graph: &mut Graph, x: Id| graph.apply(Divide, &[one, x]);
    let negated_if = |graph: &mut Graph, is_negated: bool, x: Id| {
        if is_negated { graph.apply(Negate, &[x]) } else { x }
    };
    Some(match (operation, by) {
        (Add, 0 | 1) | (Copy | Subtract | AddProduct | SubtractProduct | Mod, 0) => one,
        (Negate, 0) | (Subtract, 1) => graph.constant(-1.0),
        (Multiply, 0 | 1) => operands[1 - by],
        (AddProduct | SubtractProduct, _) => {
            negated_if(graph, operation == SubtractProduct, operands[3 - by])
        }
        (Divide | TrueDivide, 0) => inverse(graph, b),
        (Divide | TrueDivide, 1) => {
            let share = graph.apply(Divide, &[node, b]);
            graph.apply(Negate, &[share])
        }
        (Power, 0) => {
            let lower = graph.apply(Subtract, &[b, one]);
            let power = graph.apply(Power, &[a, lower]);
            graph.apply(Multiply, &[b, power])
        }
        (Power, 1) => {
            let base = graph.apply_with(Max, a, f64::MIN_POSITIVE);
            let logarithm = graph.apply(Ln, &[base]);
            graph.apply(Multiply, &[node, logarithm])
        }
        (Max, 0) => graph.apply(Greater, &[a, b]),
        (Max, 1) => graph.apply(AtMost, &[a, b]),
        (Min, 0) => graph.apply(Less, &[a, b]),
        (Min, 1) => graph.apply(AtLeast, &[a, b]),
        (Abs, 0) => graph.apply(Sign, &[a]),
        (Sqrt, 0) => {
            let twice = graph.apply_with(Multiply, node, 2.0);
            inverse(graph, twice)
        }
        (Exp, 0) => node,
        (Ln, 0) => inverse(graph, a),
        (Sin, 0) => graph.apply(Cos, &[a]),
        (Cos, 0) => {
            let sine = graph.apply(Sin, &[a]);
            graph.apply(Negate, &[sine])
        }
        (Sinh, 0) => graph.apply(Cosh, &[a]),
        (Cosh, 0) => graph.apply(Sinh, &[a]),
        (Tan, 0) => graph.apply(AddProduct, &[one, node, node]),
        (Tanh, 0) => graph.apply(SubtractProduct, &[one, node, node]),
        (Atan, 0) => {
            let square = square(graph, a);
            let sum = graph.apply(Add, &[one, square]);
            inverse(graph, sum)
        }
        // The rare ones are differenced.
        (Log10 | Asin | Acos | Erf | Erfc | LnGamma | Table | Past, 0)
        | (Atan2, 0 | 1)
        | (Mod | BesselJ | BesselY, 1) => {
            let size = graph.apply(Abs, &[operands[by]]);
            let size = graph.apply_with(Max, size, 1e-30);
            let mut moved = [a, b, c];
            let nudge = graph.apply_with(Multiply, size, 1.5e-8);
            moved[by] = graph.apply(Add, &[operands[by], nudge]);
            let there = graph.apply(operation, &moved);
            let rise = graph.apply(Subtract, &[there, node]);
            graph.apply(Divide, &[rise, nudge])
        }
        _ => return None,
    })
}

/// Carries a quantity from the inputs to `roots` by the chain rule. `own` is what a node adds by
/// itself, and `weight` is applied to each partial derivative.
fn carry(
    graph: &mut Graph,
    roots: &[Id],
    own: &dyn Fn(&mut Graph, Id) -> Option<Id>,
    weight: Operation,
) -> Vec<Id> {
    let (mut carried, zero): (HashMap<Id, Id>, Id) = (HashMap::new(), graph.constant(0.0));
    for id in graph.needed(roots) {
        let mut sum = own(graph, id);
        match graph.node(id) {
            // The branch that is not taken may have no value.
            Node::Apply(If, [condition, chosen, other])
                if carried.contains_key(&chosen) || carried.contains_key(&other) =>
            {
                let [chosen, other] =
                    [chosen, other].map(|branch| *carried.get(&branch).unwrap_or(&zero));
                sum = Some(graph.apply(If, &[condition, chosen, other]));
            }
            Node::Apply(operation, operands) => {
                for (by, operand) in operands.iter().enumerate() {
                    let Some(&inner) = carried.get(operand) else { continue };
                    let Some(partial) = partial(graph, id, operation, operands, by) else {
                        continue;
                    };
                    let factor = graph.apply(weight, &[partial]);
                    let term = if graph.value(factor) == Some(1.0) {
                        inner
                    } else {
                        graph.apply(Multiply, &[factor, inner])
                    };
                    sum = Some(sum.map_or(term, |sum| graph.apply(Add, &[sum, term])));
                }
            }
            _ => {}
        }
        carried.extend(sum.map(|sum| (id, sum)));
    }
    roots.iter().map(|root| *carried.get(root).unwrap_or(&zero)).collect()
}

fn direction(graph: &mut Graph, id: Id) -> Option<Id> {
    let Node::Input(Input::State(index)) = graph.node(id) else { return None };
    Some(graph.input(Input::Direction(index)))
}

/// The derivative of each root along [`Input::Direction`].
pub fn along_direction(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    carry(graph, roots, &direction, Copy)
}

/// The derivative of a root by one of its nodes.
pub fn by_node(graph: &mut Graph, root: Id, node: Id) -> Id {
    carry(graph, &[root], &|graph, id| (id == node).then(|| graph.constant(1.0)), Copy)[0]
}

/// Each root's rounding error in units of the last place, where [`Input::Direction`] holds the
/// variables' (Wilkinson's running error bound).
pub fn term_sizes(graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
    let size = |graph: &mut Graph, id: Id| {
        direction(graph, id).or_else(|| graph.varies(id).then(|| graph.apply(Abs, &[id])))
    };
    carry(graph, roots, &size, Abs)
}
