//! Warns of sums with another's place, which are wrong across an edge that wraps.

use super::Lowering;
use crate::diagnostic::Span;
use crate::language::compiler::formula::{Formula, Term};
use crate::language::compiler::graph::Id;
use crate::language::compiler::kernels::column;
use crate::language::compiler::operation::Operation;
use crate::language::compiler::reduction::Reduction;

/// Functions with which a formula may see to the wrapping itself.
const WRAPPERS: [&str; 4] = ["mod", "flr", "round", "min"];

impl Lowering<'_> {
    /// `value` is what a name such as `other.x` or `foe.y` gives.
    pub(super) fn note_coordinate(&mut self, name: &str, value: Id) {
        let mut axes = name
            .rsplit_once('.')
            .into_iter()
            .flat_map(|(_, last)| ["x", "y"].iter().position(move |axis| *axis == last));
        if let Some(axis) = axes.find(|&axis| self.arena.period[axis].is_some()) {
            self.arena.coordinates.insert(value, axis);
        }
    }

    /// `value` is what a query over the neighbours makes of `term`.
    pub(super) fn check_reduction(
        &mut self,
        reduction: Reduction,
        term: Id,
        value: Id,
        span: Span,
    ) {
        let Some(&axis) = self.arena.coordinates.get(&term) else { return };
        if !matches!(reduction, Reduction::Mean | Reduction::Sum) {
            self.arena.coordinates.insert(value, axis);
            return;
        }
        let name = column::NAMES[axis];
        self.arena.warnings.add(span, format!(
            "the neighbours' `{name}` cannot be averaged across an edge that wraps; `mean(…)of(d{name})` leads to their centre"
        ));
    }

    /// Of one operation within `formula`.
    pub(super) fn check_difference(
        &mut self,
        formula: &Formula,
        operation: Operation,
        operands: &[Id],
    ) {
        use Operation::{Add, AtLeast, AtMost, Greater, Less, Negate, Subtract};
        if self.arena.coordinates.is_empty()
            || !matches!(operation, Add | Subtract | Less | AtMost | Greater | AtLeast)
        {
            return;
        }
        let wraps_itself = |term: &Term| match term {
            Term::Call(name, _) => WRAPPERS.contains(&name.text.as_str()),
            Term::Apply(operation, _) => *operation == Operation::Mod,
            _ => false,
        };
        for (theirs, own) in [(operands[0], operands[1]), (operands[1], operands[0])] {
            let Some(&axis) = self.arena.coordinates.get(&theirs) else { continue };
            let place = self.own(axis);
            let opposed = if operation == Add { self.graph.apply(Negate, &[place]) } else { place };
            if own == opposed && !formula.terms.iter().any(wraps_itself) {
                let name = column::NAMES[axis];
                self.arena.warnings.add(formula.span, format!(
                    "a difference in `{name}` is wrong across an edge that wraps; `d{name}`, or a link's `.d{name}`, goes the short way round"
                ));
            }
        }
    }
}
