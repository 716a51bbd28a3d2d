//! The profile of the misfit: the least that it can be at each value of one name, with the others
//! fitted anew.
//!
//! It is followed outwards in steps until it has risen by the amount that ends a 95% interval. The
//! root of that rise is nearly a straight line, so it guides the steps and gives the end by
//! interpolation.

use super::pieces::Piece;
use super::refinement::{Goal, descend};
use super::space::{Scored, Space, Stride};
use crate::error::Result;
use crate::experiment::sharing::PartsOf;
use crate::fit::observed::comparison::{Comparison, Sampling};
use serde::{Deserialize, Serialize};

/// In heights, of which an interval's end is at 1.
const STEP_HEIGHT: f64 = 0.3;
const TOP: f64 = 1.15;
const TOLERANCE: f64 = 2e-3;
const MOST_STEPS: usize = 60;

#[derive(Serialize, Deserialize)]
pub struct Walk {
    pub best: Scored,
    pub axis: usize,
    /// -1 or 1.
    pub sign: f64,
    pub rise: f64,
    /// How far the curvature puts the end, and how it says that the others follow.
    pub expected: f64,
    pub direction: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Side {
    pub end: f64,
    pub visited: Vec<Scored>,
    /// False if the steps ran out, in which case the end is put at the bound.
    pub is_finished: bool,
}

impl Walk {
    fn height(&self, at: &Scored) -> f64 {
        ((at.loss - self.best.loss).max(0.0) / self.rise).sqrt()
    }

    /// Fits the others at `share`, starting from `from` or from further along `direction`,
    /// whichever is better.
    fn visit(&self, space: &Space, from: &Scored, direction: &[f64], share: f64) -> Result<Scored> {
        let start = |follows: f64| {
            let by = follows * (share - from.point[self.axis]);
            let mut point: Vec<f64> = from
                .point
                .iter()
                .zip(direction)
                .map(|(at, part)| (at + by * part).clamp(0.0, 1.0))
                .collect();
            point[self.axis] = share;
            point
        };
        let starts = space.score_all(vec![start(1.0), start(0.0)], Sampling::FULL)?;
        let start = starts.into_iter().min_by(Scored::by_loss).unwrap_or_else(|| from.clone());
        let goal = Goal {
            iterations: 60,
            share: 0.0,
            amount: 2e-4 * self.rise,
            stride: Stride::Short,
            held: Some(self.axis),
        };
        Ok(Scored {
            comparison: Comparison::default(),
            ..descend(space, start, goal, |_| {})?.best
        })
    }

    fn direction_between(&self, from: &Scored, to: &Scored) -> Vec<f64> {
        let distance = to.point[self.axis] - from.point[self.axis];
        to.point
            .iter()
            .zip(&from.point)
            .map(|(to, from)| if distance == 0.0 { 0.0 } else { (to - from) / distance })
            .collect()
    }

    /// Closes in on the end, from a point within the interval and one beyond it.
    fn crossing(
        &self,
        space: &Space,
        mut inside: Scored,
        mut outside: Scored,
        visited: &mut Vec<Scored>,
    ) -> Result<f64> {
        const ROUNDS: usize = 10;
        let between = |inside: &Scored, outside: &Scored, least: f64| {
            let share = (1.0 - self.height(inside)) / (self.height(outside) - self.height(inside));
            let share =
                if outside.loss.is_finite() { share.clamp(least, 1.0 - least) } else { 0.5 };
            inside.point[self.axis] + share * (outside.point[self.axis] - inside.point[self.axis])
        };
        for round in 0..ROUNDS {
            if [&inside, &outside].iter().any(|side| (self.height(side) - 1.0).abs() < TOLERANCE) {
                break;
            }
            let share = between(&inside, &outside, if round < 2 { 0.0 } else { 0.2 });
            let next =
                self.visit(space, &inside, &self.direction_between(&inside, &outside), share)?;
            visited.push(next.clone());
            if self.height(&next) < 1.0 {
                inside = next;
            } else {
                outside = next;
            }
        }
        Ok(between(&inside, &outside, 0.0))
    }
}

impl Piece for Walk {
    type Done = Side;

    const KIND: PartsOf = PartsOf::FitProfiles;

    fn comparisons(&self) -> f64 {
        100.0 * self.direction.len() as f64
    }

    fn perform(&self, space: &Space) -> Result<Side> {
        const LONGEST: f64 = 0.08;
        let bound = self.sign.max(0.0);
        let mut visited = Vec::new();
        let mut last = self.best.clone();
        let mut direction = self.direction.clone();
        let mut end = None;
        let mut step = (STEP_HEIGHT * self.expected).clamp(1e-15, 0.02);
        let mut retreats = 0;
        for _ in 0..MOST_STEPS {
            if last.point[self.axis] == bound
                || self.height(&last) > TOP
                || (end.is_some() && retreats > 0)
            {
                return Ok(Side { end: end.unwrap_or(bound), visited, is_finished: true });
            }
            let next = self.visit(
                space,
                &last,
                &direction,
                (last.point[self.axis] + self.sign * step).clamp(0.0, 1.0),
            )?;
            let climb = self.height(&next) - self.height(&last);
            // A sudden rise may only be the others failing to keep up.
            if climb > 3.0 * STEP_HEIGHT && retreats < 12 {
                step = 0.25 * step.min((bound - last.point[self.axis]).abs());
                retreats += 1;
                continue;
            }
            visited.push(next.clone());
            if end.is_none() && self.height(&next) >= 1.0 {
                end = Some(self.crossing(space, last.clone(), next.clone(), &mut visited)?);
            }
            step = (step * (STEP_HEIGHT / climb.max(1e-9)).clamp(0.5, 3.0)).min(LONGEST);
            direction = self.direction_between(&last, &next);
            last = next;
        }
        Ok(Side { is_finished: end.is_some(), end: end.unwrap_or(bound), visited })
    }
}
