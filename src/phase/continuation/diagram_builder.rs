//! What every part of a survey shares: the diagram so far, and the notes on what it lacks.

use super::curve::Ending;
use super::diagram::{BranchStability, Diagram};
use super::family::Family;
use super::specials::Node;
use crate::numerics::statistics::sorted;
use crate::text::{brief, counted};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Enough to say which regime holds where.
    Regimes,
    /// Fixed points at every level, and cycles wherever the steps fall.
    Picture,
    /// Cycles too at every level.
    Table,
}

pub struct Survey<'a> {
    pub family: &'a Family<'a>,
    pub depth: Depth,
    pub farthest: f64,
    pub stays_positive: bool,
    pub diagram: Diagram,
    /// The values at which curves of each subject have ended in each way.
    pub endings: BTreeMap<(&'static str, Ending), Vec<f64>>,
}

impl Survey<'_> {
    pub fn stops(&self, values: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
        let span = self.family.question.span;
        let mut stops = Vec::from_iter(values.map(|value| (span.share(value), value)));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.dedup();
        stops
    }

    pub fn give_up(&mut self, note: String) {
        self.diagram.is_unfinished = true;
        self.diagram.note(note);
    }

    pub fn note_ending(&mut self, what: &'static str, node: &Node, ending: Ending) {
        // At the end of a range, as where a rate falls to 0, infinity is no news.
        if ending != Ending::Infinite || (0.01..0.99).contains(&node.share()) {
            self.endings
                .entry((what, ending))
                .or_default()
                .push(self.family.question.span.value(node.share()));
        }
    }

    pub fn note_endings(&mut self) {
        for ((what, ending), values) in std::mem::take(&mut self.endings) {
            let places = self.family.question.span.in_words(sorted(values));
            match ending {
                Ending::Stalled => self
                    .give_up(format!("A branch of {what} could not be followed beyond {places}.")),
                Ending::TooLong => self.give_up(format!(
                    "A branch of {what} was too long to finish, and stops at {places}."
                )),
                Ending::Degenerate => self.diagram.note(format!(
                    "At {places} there is a continuum of {what}, which is left out."
                )),
                Ending::Jump => self
                    .diagram
                    .note(format!("A branch of {what} ends at {places}, where a rate jumps.")),
                Ending::Infinite => self
                    .diagram
                    .note(format!("A branch of {what} runs off to infinity near {places}.")),
                Ending::Beyond | Ending::Closed | Ending::Vanished | Ending::InfinitePeriod => {}
            }
        }
    }

    /// Names the stretches of the range in which nothing was found that a run could settle on.
    pub fn note_gaps(&mut self) {
        let span = self.family.question.span;
        let settled = self
            .diagram
            .branches
            .iter()
            .filter(|branch| branch.stability != BranchStability::Unstable);
        let mut covered =
            Vec::from_iter(settled.map(|branch| branch.values()).chain([[span.ends[1]; 2]]));
        covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut reached = span.ends[0];
        let mut gaps = Vec::new();
        for [from, to] in covered {
            if span.share(from) - span.share(reached) > 2e-3 {
                gaps.push(format!("from {} to {}", brief(reached), brief(from)));
            }
            reached = reached.max(to);
        }
        let is_unfinished = self.diagram.is_unfinished;
        if self.diagram.branches.is_empty() && self.diagram.neutral.is_empty() {
            let found = if is_unfinished {
                "No branch was followed."
            } else {
                "No fixed point and no cycle was found."
            };
            self.diagram.note(found.to_owned());
        } else if !gaps.is_empty() && self.diagram.neutral.is_empty() {
            let key = &span.parameter.key;
            let places = if gaps.len() > 3 {
                format!("in {}", counted(gaps.len() as u64, "range"))
            } else {
                gaps.join(" and ")
            };
            self.diagram.note(if is_unfinished {
 format!("The search is incomplete, so what is stable for `{key}` {places} is not known; a run there will show it.")
 } else { format!("Nothing stable was found for `{key}` {places}; there a run may grow without bound, or never repeat.") });
        }
    }
}
