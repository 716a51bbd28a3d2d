//! The totals that a flow conserves, which a click that moves its start must keep.

use crate::numerics::matrix::add_scaled;
use crate::text::round_to_digits;
use serde::{Deserialize, Serialize};

/// A part of a direction that is smaller than this, in the width of its variable's range, is
/// rounding.
const NEGLIGIBLE: f64 = 1e-7;
/// The halvings with which the edge of the possible starts is found.
const BISECTIONS: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Compartment {
    /// The parameter that holds its start, if one does.
    pub key: Option<String>,
    pub start: f64,
    /// Of the range that is drawn.
    pub width: f64,
    pub is_non_negative: bool,
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub compartments: Vec<Compartment>,
    /// A basis of the changes that keep every total, in the variables' own units.
    pub directions: Vec<Vec<f64>>,
}

/// A variable's index, and the value that it should have.
type Constraint = (usize, f64);

impl Totals {
    fn starts(&self) -> Vec<f64> {
        self.compartments.iter().map(|compartment| compartment.start).collect()
    }

    fn moves(&self, direction: &[f64], variable: usize) -> bool {
        direction[variable].abs() > NEGLIGIBLE * self.compartments[variable].width
    }

    /// Gaussian elimination with the constraints as pivots, in their order. One that the earlier
    /// ones decide is passed over.
    fn solve(&self, constraints: impl Iterator<Item = Constraint>) -> Vec<f64> {
        let mut state = self.starts();
        let mut directions = self.directions.clone();
        for (variable, value) in constraints {
            directions.sort_by(|a, b| a[variable].abs().total_cmp(&b[variable].abs()));
            let Some(pivot) = directions.pop_if(|largest| self.moves(largest, variable)) else {
                continue;
            };
            let distance = (value - state[variable]) / pivot[variable];
            add_scaled(&mut state, distance, &pivot);
            for direction in &mut directions {
                let factor = -direction[variable] / pivot[variable];
                add_scaled(direction, factor, &pivot);
            }
        }
        state
    }

    /// The state with the `wanted` values, if one is possible. The largest other compartment makes
    /// up the difference, and the next once that is empty.
    fn state_with(&self, wanted: &[Constraint]) -> Option<Vec<f64>> {
        let compartments = &self.compartments;
        let mut others = Vec::from_iter(self.starts().into_iter().enumerate());
        others.sort_by(|(a, start_a), (b, start_b)| {
            let can_be_set = |variable: &usize| compartments[*variable].key.is_some();
            can_be_set(a).cmp(&can_be_set(b)).then(start_a.total_cmp(start_b))
        });

        let mut emptied: Vec<Constraint> = Vec::new();
        loop {
            let state = self.solve(wanted.iter().chain(&emptied).chain(&others).copied());
            let is_overdrawn = |&variable: &usize| {
                let compartment = &compartments[variable];
                compartment.is_non_negative && state[variable] < -NEGLIGIBLE * compartment.width
            };
            match (0..state.len()).find(is_overdrawn) {
                None => return Some(state),
                Some(variable) if emptied.contains(&(variable, 0.0)) => return None,
                Some(variable) => emptied.push((variable, 0.0)),
            }
        }
    }

    /// The state that lies `fraction` of the way from the start to what is `wanted`, in round
    /// numbers.
    fn state_towards(&self, wanted: &[Constraint], fraction: f64) -> Option<Vec<f64>> {
        let partway = |&(variable, value): &Constraint| {
            let Compartment { start, is_whole, .. } = self.compartments[variable];
            let value = if fraction < 1.0 {
                round_to_digits(start + fraction * (value - start), 3)
            } else {
                value
            };
            (variable, if is_whole { value.round() } else { value })
        };
        self.state_with(&Vec::from_iter(wanted.iter().map(partway)))
    }

    /// Goes from the start towards what is `wanted`, as far as the totals allow.
    fn nearest_possible(&self, wanted: &[Constraint]) -> Vec<f64> {
        if let Some(state) = self.state_towards(wanted, 1.0) {
            return state;
        }
        let mut best = self.starts();
        let mut bracket = [0.0, 1.0];
        for _ in 0..BISECTIONS {
            let middle = f64::midpoint(bracket[0], bracket[1]);
            match self.state_towards(wanted, middle) {
                Some(state) => {
                    best = state;
                    bracket[0] = middle;
                }
                None => bracket[1] = middle,
            }
        }
        best
    }

    /// A state that is as near to `rounded` as the totals of `exact` allow, since numbers rounded
    /// one by one do not add up.
    pub fn rounded(&self, exact: &[f64], rounded: &[f64]) -> Vec<f64> {
        let mut from_exact = self.clone();
        for (compartment, &start) in from_exact.compartments.iter_mut().zip(exact) {
            compartment.start = start;
        }
        let mut wanted = Vec::from_iter(rounded.iter().copied().enumerate());
        wanted.sort_by(|(_, a), (_, b)| a.abs().total_cmp(&b.abs()));
        let state = from_exact.state_towards(&wanted, 1.0).unwrap_or_else(|| rounded.to_vec());
        self.tidied(state)
    }

    /// Without what the elimination leaves in the last digits.
    fn tidied(&self, state: Vec<f64>) -> Vec<f64> {
        let tidy = |(compartment, value): (&Compartment, f64)| {
            if value.abs() < 1e-12 * compartment.width { 0.0 } else { round_to_digits(value, 10) }
        };
        self.compartments.iter().zip(state).map(tidy).collect()
    }

    /// `settings`, made to keep the totals. Those that are no start of a moving variable pass as
    /// they are.
    ///
    /// Every moving variable is set, changed or not, since the start may have moved on while this
    /// plot was drawn.
    pub fn keep(&self, settings: Vec<(String, f64)>) -> Vec<(String, f64)> {
        let is_moving = |variable: usize| {
            self.directions.iter().any(|direction| self.moves(direction, variable))
        };
        let mut kept = Vec::new();
        let mut wanted = Vec::new();
        for (key, value) in settings {
            match self.compartments.iter().position(|own| own.key.as_ref() == Some(&key)) {
                Some(variable) if is_moving(variable) => wanted.push((variable, value)),
                _ => kept.push((key, value)),
            }
        }
        for (variable, value) in self.tidied(self.nearest_possible(&wanted)).into_iter().enumerate()
        {
            if let Some(key) = &self.compartments[variable].key
                && is_moving(variable)
            {
                kept.push((key.clone(), value));
            }
        }
        kept
    }
}
