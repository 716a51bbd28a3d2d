//! How many events each line has had, and how many a long step has lost.

use crate::diagnostic::Span;
use std::collections::BTreeMap;

/// The share of a line's events that may be lost without a word.
const TOLERATED: f64 = 0.05;

#[derive(Clone, Copy, Default)]
struct Tally {
    happened: f64,
    lost: f64,
}

/// For each line, by its place in the text.
#[derive(Clone, Default)]
pub struct Losses(BTreeMap<usize, Tally>);

impl Losses {
    /// Returns the share that the line has lost so far, if that is worth telling.
    pub fn add(&mut self, line: Span, happened: f64, lost: f64) -> Option<f64> {
        let tally = self.0.entry(line.start).or_default();
        tally.happened += happened;
        tally.lost += lost;
        let share = tally.lost / (tally.happened + tally.lost);
        (tally.lost >= 1.0 && share > TOLERATED).then_some(share)
    }
}

/// How often each line has been carried out, by its place in the text. A text has few such lines.
#[derive(Clone, Default)]
pub struct Firings(Vec<(usize, u64)>);

impl Firings {
    pub fn add(&mut self, line: Span) {
        match self.0.iter_mut().find(|(start, _)| *start == line.start) {
            Some((_, count)) => *count += 1,
            None => self.0.push((line.start, 1)),
        }
    }

    pub fn of(&self, line: Span) -> u64 {
        self.0.iter().find(|(start, _)| *start == line.start).map_or(0, |(_, count)| *count)
    }
}
