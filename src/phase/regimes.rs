//! The map of what is stable over two parameters. Each of its columns is a bifurcation diagram.

use super::continuation::diagram::{Branch, BranchStability, Diagram};
use super::continuation::{Depth, Kind, Question, Span, survey};
use super::diagram_plots::{axis, colour, worded};
use crate::error::{Result, refuse};
use crate::figure::{Colour, Layer, Mark, Plot};
use crate::host::threads;
use crate::sim::parameter;
use crate::text::counted;

const COLUMNS: usize = 32;
/// How often the gap between two columns that differ is halved, and how many more columns that may
/// take each time.
const HALVINGS: usize = 5;
const MOST_IN_A_HALVING: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regime {
    One,
    Several,
    Oscillation,
    Either,
    Neither,
    /// Nothing was found by a search that was incomplete.
    Unknown,
}

impl Regime {
    /// For programs, so it must never change.
    pub fn key(self) -> &'static str {
        [
            "one-state",
            "several-states",
            "oscillation",
            "oscillation-or-state",
            "none-found",
            "unknown",
        ][self as usize]
    }

    pub fn name(self) -> &'static str {
        [
            "one stable state",
            "several stable states",
            "oscillation",
            "oscillation or a stable state",
            "nothing stable found",
            "not known",
        ][self as usize]
    }

    fn colour(self) -> Colour {
        [Colour::GREEN, Colour::ORANGE, Colour::BLUE, Colour::PURPLE, Colour::MUTED, Colour::FAINT]
            [self as usize]
            .faded(0.3)
    }
}

/// A part of a column in which the same things are stable.
pub struct Stretch {
    pub values: [f64; 2],
    pub regime: Regime,
    /// What happens at its upper end, if that is known.
    pub boundary: Option<Kind>,
}

pub struct Column {
    pub value: f64,
    pub stretches: Vec<Stretch>,
    is_unfinished: bool,
}

impl Column {
    fn new(value: f64, diagram: &Diagram, span: &Span) -> Self {
        const SLIVER: f64 = 2e-4;
        let stable = Vec::from_iter(
            diagram
                .branches
                .iter()
                .filter(|branch| branch.stability == BranchStability::Stable)
                .map(|branch| (branch.values(), branch)),
        );
        let is_inside = |value: &f64| (SLIVER..1.0 - SLIVER).contains(&span.share(*value));
        let mut edges = Vec::from_iter(
            stable.iter().flat_map(|(values, _)| *values).filter(is_inside).chain(span.ends),
        );
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| span.share(*a) - span.share(*b) < SLIVER);
        let stretch = |ends: &[f64]| {
            let holds = |([low, high], _): &&([f64; 2], &Branch)| {
                (*low..*high).contains(&(0.5 * (ends[0] + ends[1])))
            };
            let (cycles, states): (Vec<&Branch>, Vec<&Branch>) = stable
                .iter()
                .filter(holds)
                .map(|(_, branch)| *branch)
                .partition(|branch| branch.is_of_cycles());
            let regime = match (states.len(), cycles.len()) {
                (0, 0) if diagram.is_unfinished => Regime::Unknown,
                (0, 0) => Regime::Neither,
                (1, 0) => Regime::One,
                (_, 0) => Regime::Several,
                (0, _) => Regime::Oscillation,
                _ => Regime::Either,
            };
            let there = diagram
                .points
                .iter()
                .filter(|point| (span.share(point.value) - span.share(ends[1])).abs() < SLIVER);
            Stretch {
                values: [ends[0], ends[1]],
                regime,
                boundary: there.filter_map(|point| point.kind).min(),
            }
        };
        Self {
            value,
            stretches: edges.windows(2).map(stretch).collect(),
            is_unfinished: diagram.is_unfinished,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let inner = |column: &Self| {
            Vec::from_iter(column.stretches.iter().rev().skip(1).map(|stretch| stretch.boundary))
        };
        self.stretches
            .iter()
            .map(|stretch| stretch.regime)
            .eq(other.stretches.iter().map(|stretch| stretch.regime))
            && inner(self) == inner(other)
    }
}

pub struct Regimes {
    pub columns: Vec<Column>,
    pub notes: Vec<String>,
}

impl Regimes {
    /// `progress` is shown it each time that it has become finer.
    pub fn map(
        question: &Question,
        across: &Span,
        mut progress: impl FnMut(&Self),
    ) -> Result<Self> {
        if across.parameter == question.span.parameter {
            refuse!(
                "a map of regimes needs two different parameters, not `{}` twice",
                across.parameter.key
            );
        }
        let column = |value: f64| {
            let mut values = question.values.clone();
            values.set(&across.parameter.key, value)?;
            Ok(Column::new(
                value,
                &survey(&Question { values, ..*question }, Depth::Regimes, |_| {})?,
                question.span,
            ))
        };
        // At the very ends, such as 0, a model is often of another kind.
        let first =
            (0..=COLUMNS).map(|column| (column as f64 / COLUMNS as f64 + 1.7e-4).min(1.0 - 1.7e-4));
        let mut map = Self { columns: Vec::new(), notes: Vec::new() };
        let mut wanted = Vec::from_iter(first);
        for _ in 0..=HALVINGS {
            let possible = |share: &f64| {
                if across.parameter.kind == parameter::Kind::Real {
                    across.value(*share)
                } else {
                    across.value(*share).round()
                }
            };
            let mut values = Vec::from_iter(
                wanted
                    .iter()
                    .map(possible)
                    .filter(|value| map.columns.iter().all(|known| known.value != *value)),
            );
            values.dedup();
            map.columns
                .extend(threads::map(values, column).into_iter().collect::<Result<Vec<_>>>()?);
            map.columns.sort_by(|a, b| a.value.total_cmp(&b.value));
            let changes = map.columns.windows(2).filter(|pair| !pair[0].is_like(&pair[1]));
            wanted = changes
                .map(|pair| 0.5 * (across.share(pair[0].value) + across.share(pair[1].value)))
                .take(MOST_IN_A_HALVING)
                .collect();
            progress(&map);
        }
        let unfinished = map.columns.iter().filter(|column| column.is_unfinished).count();
        if unfinished > 0 {
            let columns = counted(map.columns.len() as u64, "column");
            map.notes.push(format!("In {unfinished} of the map's {columns} the search is incomplete, so something stable may be missing."));
        }
        Ok(map)
    }

    pub fn plot(&self, question: &Question, across: &Span) -> Plot {
        let span = question.span;
        let mut areas = Vec::new();
        let mut lines = Vec::new();
        let alike = Vec::from_iter(self.columns.chunk_by(Column::is_like));
        for (index, columns) in alike.iter().enumerate() {
            // Each reaches half way to its neighbours.
            let edge = |own: &Column, other: Option<&Column>, end: f64| {
                other.map_or(end, |other| 0.5 * (own.value + other.value))
            };
            let first = &columns[0];
            let last = &columns[columns.len() - 1];
            let left =
                edge(first, alike[..index].last().and_then(|before| before.last()), across.ends[0]);
            let right = edge(last, alike.get(index + 1).map(|after| &after[0]), across.ends[1]);
            let placed = Vec::from_iter(
                [(left, first)]
                    .into_iter()
                    .chain(columns.iter().map(|column| (column.value, column)))
                    .chain([(right, last)]),
            );
            for (place, stretch) in first.stretches.iter().enumerate() {
                let rungs = placed.iter().map(|(x, column)| {
                    [*x, column.stretches[place].values[0], column.stretches[place].values[1]]
                });
                areas.push((stretch.regime, Vec::from_iter(rungs)));
                if place + 1 < first.stretches.len() {
                    let points =
                        placed.iter().map(|(x, column)| [*x, column.stretches[place].values[1]]);
                    let (name, colour) = stretch
                        .boundary
                        .map_or(("", Colour::MUTED), |kind| (kind.name(), colour(kind)));
                    let line = Layer::line(name, colour, points);
                    lines.push(if stretch.boundary > Some(Kind::Hopf) {
                        line.dashed()
                    } else {
                        line
                    });
                }
            }
        }
        areas.sort_by_key(|(regime, _)| *regime);
        let filled = |span: &Span| axis(span).within(span.ends[0], span.ends[1]);
        let keys = [across, span].map(|span| span.parameter.key.to_string());
        let present = Layer::new(
            "present values",
            Colour::INK,
            Mark::Dots(vec![keys.each_ref().map(|key| question.values.get(key))]),
        );
        Plot {
            click_sets: keys.map(Some),
            ..Plot::new("regimes", "Regimes", filled(across), filled(span))
        }
        .with_all(
            areas.into_iter().map(|(regime, rungs)| {
                Layer::new(regime.name(), regime.colour(), Mark::Band(rungs))
            }),
        )
        .with_all(lines)
        .with(present)
        .noting(worded(&self.notes, span))
    }
}
