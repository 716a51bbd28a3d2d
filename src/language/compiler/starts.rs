//! What each variable starts from, and what it was before the run.

use super::declarations::{Start, StartKind};
use super::formula::{Formula, Term};
use super::graph::{Id, Input};
use super::items::leading_number;
use super::lowering::{History, Lowering};
use crate::diagnostic::{Read, Warnings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beginning {
    Number(f64),
    /// A formula that its slider follows until it is moved.
    Follows(Id),
    /// An element of an array that starts from a formula has no slider.
    Formula(Id),
}

/// From the last `x(0)=` among a variable's starts. A plain number that is its start too follows
/// its slider.
pub fn history<'a>(starts: &[&'a Start]) -> Option<History<'a>> {
    let given = starts.iter().rfind(|start| start.kind != StartKind::Init)?;
    let number = |start: &Start| leading_number(&start.value, &mut Warnings::default()).ok();
    Some(match &given.formula {
        Some(formula) => History::Formula(formula),
        None if number(given) == number(starts[starts.len() - 1]) => History::Start,
        None => History::Number(number(given)?),
    })
}

fn names_a_declaration(formula: &Formula, lowering: &Lowering) -> bool {
    formula.terms.iter().any(
        |term| matches!(term, Term::Name(name) | Term::Call(name, _) if lowering.knows(&name.text)),
    )
}

/// XPPAUT takes only the number that a start begins with. That is kept for plain arithmetic, but
/// `init u=n` can mean only one thing.
pub fn beginning(
    start: &Start,
    variable: usize,
    time: f64,
    lowering: &mut Lowering,
    warnings: &mut Warnings,
) -> Read<Beginning> {
    let is_history = start.kind == StartKind::AtZero && lowering.delayed.contains(&variable);
    let at_the_start = |id: Id, lowering: &mut Lowering| {
        lowering
            .graph
            .substitute(&[id], |graph, input| (input == Input::Time).then(|| graph.constant(time)))
            [0]
    };
    let beginning = match &start.formula {
        Some(formula) if start.kind == StartKind::OfElement => {
            Some(Beginning::Formula(lowering.lower(formula)?))
        }
        Some(formula) if lowering.arena.is_present => {
            let id = lowering.lower(formula)?;
            if lowering.graph.inputs_of(&[id]).contains(&Input::Surroundings) {
                return formula
                    .span
                    .refuse("this starts before the individuals and the fields do, so it cannot use a census");
            }
            Some(Beginning::Follows(at_the_start(id, lowering)))
        }
        Some(formula) if is_history || names_a_declaration(formula, lowering) => {
            lowering.lower(formula).ok().map(|id| Beginning::Follows(at_the_start(id, lowering)))
        }
        _ => None,
    };
    match beginning {
        Some(own @ (Beginning::Formula(id) | Beginning::Follows(id))) => Ok(lowering
            .graph
            .value(id)
            .filter(|value| value.is_finite())
            .map_or(own, Beginning::Number)),
        _ => leading_number(&start.value, warnings).map(Beginning::Number),
    }
}
