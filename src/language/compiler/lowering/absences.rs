//! A distance to nobody is 0. These are the checks that tell when a formula takes that for touching.

use super::Lowering;
use super::scope::Distance;
use crate::diagnostic::{Read, Span};
use crate::language::compiler::derivatives::by_node;
use crate::language::compiler::graph::Id;
use crate::language::compiler::kernels::{self, KernelId, Query};
use crate::language::compiler::operation::Operation::*;
use crate::language::compiler::reduction::Reduction;

/// Each check triples the work of what follows from its distance.
const MOST_CHECKS: usize = 4;
const TINY: f64 = 1e-100;
const FAR: f64 = 1e30;

impl Lowering<'_> {
    /// `outputs` with another number for a distance. The queries stay as they are.
    fn supposing(&mut self, outputs: &[Id], distance: Id, number: f64) -> Vec<Id> {
        self.graph.rewrite(outputs, |graph, id| {
            if id == distance {
                Some(graph.constant(number))
            } else {
                kernels::unpack(graph, id).map(|_| id)
            }
        })
    }

    /// Whether some output is as it would be for one who touches, and not as for one far away.
    fn reads_as_touching(&mut self, outputs: &[Id], distance: Id) -> Id {
        let [near, far] = [TINY, FAR].map(|number| self.supposing(outputs, distance, number));
        let mut any = self.graph.constant(0.0);
        for ((&output, near), far) in
            outputs.iter().zip(near).zip(far).filter(|((output, _), far)| *output != far)
        {
            let [to_near, to_far] = [near, far].map(|supposed| {
                let change = self.graph.apply(Subtract, &[supposed, output]);
                self.graph.apply(Abs, &[change])
            });
            let both = [
                self.graph.apply_with(Less, to_near, TINY.sqrt()),
                self.graph.apply_with(Greater, to_far, 0.0),
            ];
            let is_misread = self.graph.apply(And, &both);
            any = self.graph.apply(Or, &[any, is_misread]);
        }
        any
    }

    /// A kernel that also checks the distances in `effects`, which are its outputs as far as they
    /// have any effect.
    pub fn checked_kernel(&mut self, outputs: &[Id], effects: &[Id], span: Span) -> Read<KernelId> {
        let needed =
            if self.arena.distances.is_empty() { Vec::new() } else { self.graph.needed(effects) };
        let is_used = |distance: &&Distance| needed.binary_search(&distance.value).is_ok();
        let used =
            Vec::from_iter(self.arena.distances.iter().filter(is_used).take(MOST_CHECKS).copied());
        let mut checks = Vec::new();
        for Distance { value, others, absence, span } in used {
            let both =
                [self.graph.apply_with(Equal, others, 0.0), self.reads_as_touching(effects, value)];
            let is_misread = self.graph.apply(And, &both);
            checks.push(self.query(
                Query::Misreading { absence, place: span.start },
                &[is_misread],
                span,
            )?);
        }
        self.arena.kernels.add_checked(&mut self.graph, outputs, &checks, span)
    }

    /// Whether a reduction of a pair's `term` stands for their `distance`.
    pub(super) fn is_a_distance(&mut self, term: Id, distance: Id, reduction: Reduction) -> bool {
        if reduction == Reduction::Least {
            return self.graph.needed(&[term]).contains(&distance);
        }
        let slope = by_node(&mut self.graph, term, distance);
        self.graph.value(slope) == Some(1.0)
    }

    /// The latest place at which it is written is the one that a check names.
    pub(super) fn note_distance(&mut self, distance: Distance) {
        self.arena.distances.retain(|known| known.value != distance.value);
        self.arena.distances.push(distance);
    }
}
