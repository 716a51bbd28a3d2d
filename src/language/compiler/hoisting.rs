//! Splits a formula of a pair, so that what depends on only one of the two is worked out once for
//! each individual.

use super::graph::{Graph, Id, Input, Node};
use super::operation::Operation;
use std::collections::{BTreeSet, HashMap};

pub struct Split {
    pub own: Vec<Id>,
    /// As the other one would write them of itself.
    pub theirs: Vec<Id>,
    /// Of [`Input::Given`]: one's own values, and then theirs.
    pub bodies: Vec<Id>,
}

#[derive(Clone, Copy, PartialEq)]
enum Whose {
    Everyones,
    Own,
    Theirs,
    Both,
}

fn joined(a: Whose, b: Whose) -> Whose {
    match (a, b) {
        (Whose::Everyones, only) | (only, Whose::Everyones) => only,
        _ if a == b => a,
        _ => Whose::Both,
    }
}

fn owners(graph: &Graph, needed: &[Id]) -> HashMap<Id, Whose> {
    let mut owners: HashMap<Id, Whose> = HashMap::new();
    for &id in needed {
        let whose = match graph.node(id) {
            Node::Input(Input::Own(_)) => Whose::Own,
            Node::Input(Input::Theirs(_)) => Whose::Theirs,
            Node::Apply(_, operands) => {
                operands.iter().map(|operand| owners[operand]).fold(Whose::Everyones, joined)
            }
            _ => Whose::Everyones,
        };
        owners.insert(id, whose);
    }
    owners
}

/// Whether it is the same for every individual and every cell.
pub fn is_uniform(graph: &Graph, id: Id) -> bool {
    owners(graph, &graph.needed(&[id]))[&id] == Whose::Everyones
}

pub fn split(graph: &mut Graph, roots: &[Id]) -> Split {
    let needed = graph.needed(roots);
    let owners = owners(graph, &needed);
    let mut reached = BTreeSet::from_iter(roots.iter().copied());
    let mut own = Vec::new();
    let mut theirs = Vec::new();
    while let Some(id) = reached.pop_last() {
        match (graph.node(id), owners[&id]) {
            (Node::Apply(Operation::List, operands), _)
            | (Node::Apply(_, operands), Whose::Both) => reached.extend(operands),
            (_, Whose::Own) => own.push(id),
            (_, Whose::Theirs) => theirs.push(id),
            _ => {}
        }
    }
    let places: HashMap<Id, usize> = own.iter().chain(&theirs).copied().zip(0..).collect();
    let bodies =
        graph.rewrite(roots, |graph, id| Some(graph.input(Input::Given(*places.get(&id)?))));
    let theirs =
        graph.substitute(
            &theirs,
            |_, input| if let Input::Theirs(id) = input { Some(id) } else { None },
        );
    Split { own, theirs, bodies }
}
