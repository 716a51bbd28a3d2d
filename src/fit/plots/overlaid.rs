//! What the plots of means and of trials have in common.

use crate::diagnostic::Diagnostic;
use crate::figure::{Axis, Layer, Plot};
use crate::fit::binding::design::Design;
use crate::tables::Kind;
use serde::{Deserialize, Serialize};

/// A legend names no more groups than this.
pub const MOST_NAMED: usize = 7;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Overlaid {
    pub plots: Vec<Plot>,
    pub loss: f64,
    /// The measurements of the shown condition of a time course, to stand on the run's own plots.
    /// Each names its series.
    pub marks: Vec<Layer>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The conditions along an axis: by the column with the most values, with a curve for each setting
/// of the others.
pub struct ConditionAxis {
    pub axis: Axis,
    /// Each curve's name, and its conditions with their places.
    pub curves: Vec<(String, Vec<(usize, f64)>)>,
}

impl ConditionAxis {
    pub fn new(design: &Design) -> Self {
        let table = &design.data.table;
        let conditions = 0..design.conditions.len();
        let value = |column: usize, condition: usize| {
            table.columns[column].codes[design.conditions[condition]]
        };
        let levels = |column: &usize| {
            conditions
                .clone()
                .map(|each| value(*column, each).to_bits())
                .collect::<std::collections::HashSet<_>>()
                .len()
        };
        let Some(main) = design.condition_columns.iter().copied().rev().max_by_key(levels) else {
            return Self {
                axis: Axis::named("", ["all rows"]),
                curves: vec![(String::new(), vec![(0, 0.0)])],
            };
        };
        let others: Vec<usize> = design
            .condition_columns
            .iter()
            .copied()
            .filter(|column| *column != main && levels(column) > 1)
            .collect();
        let mut curves: Vec<(String, Vec<(usize, f64)>)> = Vec::new();
        for condition in conditions {
            let name = design.describe_condition(condition, &others);
            let place = (condition, value(main, condition));
            match curves.iter().position(|(known, _)| *known == name) {
                Some(curve) => curves[curve].1.push(place),
                None => curves.push((name, vec![place])),
            }
        }
        let column = &table.columns[main];
        let mut axis = Axis::new(column.label());
        if !matches!(column.kind, Kind::Number | Kind::Duration) {
            axis.names = design
                .conditions
                .iter()
                .map(|&row| (column.codes[row], column.text(row)))
                .collect();
            axis.names.sort_by(|a, b| a.0.total_cmp(&b.0));
            axis.names.dedup_by(|a, b| a.0 == b.0);
        }
        if let (Kind::Word | Kind::Truth, [(first, _), .., (last, _)]) =
            (column.kind, &axis.names[..])
        {
            axis.range = Some([first - 0.5, last + 0.5]);
        }
        Self { axis, curves }
    }
}

/// Such as "data, side = left".
pub fn named(what: &str, curve: &str) -> String {
    if curve.is_empty() { what.to_owned() } else { format!("{what}, {curve}") }
}
