//! How far each value is unsure, where subjects were measured repeatedly.
//!
//! Each subject is left out in turn, and the values are fitted anew in one Gauss-Newton step. That is
//! the cluster-robust variance CR3 (Bell and McCaffrey 2002), which needs no model of how a subject's
//! measurements go together.

use crate::fit::observed::comparison::Observation;
use crate::numerics::matrix::{Matrix, add_scaled, dot};
use crate::numerics::statistics::Moments;
use std::collections::BTreeMap;

pub struct Spread {
    /// The value's variance, as a multiple of what unit noise in independent measurements would give.
    pub variance: f64,
    /// How many equal subjects would tell as much of it, by Satterthwaite's rule.
    pub subjects: f64,
}

/// One subject's part of `JᵀJ` and of `Jᵀr`, where J holds the slopes and r the residuals.
struct Part {
    information: Matrix,
    score: Vec<f64>,
}

fn parts(observations: &[Observation], slopes: &[Vec<f64>]) -> Vec<Part> {
    let size = slopes.len();
    let mut parts: BTreeMap<usize, Part> = BTreeMap::new();
    for each in observations {
        let part = parts.entry(each.subject).or_insert_with(|| Part {
            information: Matrix::from_fn(size, |_, _| 0.0),
            score: vec![0.0; size],
        });
        let slope = Vec::from_iter(slopes.iter().map(|own| own[each.cell] * each.fraction.sqrt()));
        add_scaled(&mut part.score, each.pearson_residual(), &slope);
        for (row, &factor) in part.information.entries.chunks_mut(size).zip(&slope) {
            add_scaled(row, factor, &slope);
        }
    }
    parts.into_values().collect()
}

/// For each free value. `None` if the data do not determine them even with every subject.
pub fn spreads(observations: &[Observation], slopes: &[Vec<f64>]) -> Option<Vec<Spread>> {
    /// Keeps a value that only one subject bears on from spoiling the others.
    const RIDGE: f64 = 1e-9;
    let size = slopes.len();
    let parts = parts(observations, slopes);
    let whole = Matrix::from_fn(size, |i, j| {
        let sum: f64 = parts.iter().map(|part| part.information[[i, j]]).sum();
        if i != j {
            sum
        } else if sum > 0.0 {
            (1.0 + RIDGE) * sum
        } else {
            1.0
        }
    });
    let inverse = whole.inverse()?;

    let mut shifts = vec![Moments::default(); size];
    for part in &parts {
        let mut shift = part.score.clone();
        Matrix::from_fn(size, |i, j| whole[[i, j]] - part.information[[i, j]])
            .factors()?
            .solve(&mut shift);
        for (moments, shift) in shifts.iter_mut().zip(shift) {
            moments.add(shift);
        }
    }

    let spread = |(axis, influence): (usize, &[f64])| {
        let of_part = |part: &Part| {
            let rows = part.information.entries.chunks(size);
            rows.zip(influence).map(|(row, own)| own * dot(row, influence)).sum::<f64>()
        };
        let shares = Vec::from_iter(parts.iter().map(of_part));
        let subjects = shares.iter().sum::<f64>().powi(2) / dot(&shares, &shares);
        let squares = shifts[axis].sd().powi(2) * (parts.len() - 1) as f64;
        Spread { variance: squares * (subjects - 1.0) / subjects / influence[axis], subjects }
    };
    Some(inverse.entries.chunks(size).enumerate().map(spread).collect())
}
