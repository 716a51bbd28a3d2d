//! What the plots of means and of trials have in common.

use super::design::Design;
use crate::figure::{Axis, Layer, Plot};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Overlaid {
    pub plots: Vec<Plot>,
    pub loss: f64,
    /// The measurements of a time course, to stand on the run's own plots. Each names its series.
    pub marks: Vec<Layer>,
}

/// The conditions along an axis: by the column with the most values, with a curve for each setting of the others.
pub struct ConditionAxis {
    pub axis: Axis,
    /// Each curve's name, and its conditions with their places.
    pub curves: Vec<(String, Vec<(usize, f64)>)>,
}

impl ConditionAxis {
    pub fn new(design: &Design) -> Self {
        const MOST_CURVES: usize = 7;
        let (table, conditions) = (&design.data.table, 0..design.conditions.len());
        let value = |column: usize, condition: usize| table.columns[column].values[design.conditions[condition]];
        let levels = |column: &usize| {
            conditions
                .clone()
                .map(|each| value(*column, each).to_bits())
                .collect::<std::collections::HashSet<_>>()
                .len()
        };
        let Some(main) = design.condition_columns.iter().copied().rev().max_by_key(levels) else {
            return Self { axis: Axis::named("", ["all rows"]), curves: vec![(String::new(), vec![(0, 0.0)])] };
        };
        let others: Vec<usize> = design
            .condition_columns
            .iter()
            .copied()
            .filter(|column| *column != main && levels(column) > 1)
            .collect();
        let mut curves: Vec<(String, Vec<(usize, f64)>)> = Vec::new();
        for condition in conditions {
            let (name, place) =
                (design.describe_condition(condition, &others), (condition, value(main, condition)));
            match curves.iter().position(|(known, _)| *known == name) {
                Some(curve) => curves[curve].1.push(place),
                None => curves.push((name, vec![place])),
            }
        }
        for (name, _) in curves.iter_mut().skip(MOST_CURVES) {
            name.clear();
        }
        let column = &table.columns[main];
        let mut axis = Axis::new(&column.heading);
        if !column.words.is_empty() {
            let first = f64::from(!column.is_true_or_false);
            let count = if column.is_true_or_false { 2 } else { column.words.len() };
            axis.names =
                (0..count).map(|rank| first + rank as f64).map(|place| (place, column.describe(place))).collect();
        }
        Self { axis, curves }
    }
}

/// Such as "data, side = left".
pub fn named(what: &str, curve: &str) -> String {
    if curve.is_empty() { what.to_owned() } else { format!("{what}, {curve}") }
}
