//! Every measure of one group of animals.

use super::bins::{Bins, Curve};
use super::displacement;
use super::meter::Meter;
use super::number::{Number, Rules};
use super::trial::Trial;
use crate::error::Result;
use crate::host::threads::Cancel;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub animals: usize,
    pub steps: u64,
    numbers: Vec<Option<f64>>,
    curves: Vec<Vec<f64>>,
}

impl Summary {
    /// One for each group. If that is one, it is of everyone.
    pub fn of_groups(
        trials: &[Trial],
        groups: usize,
        rules: &Rules,
        bins: &Bins,
        cancel: &Cancel,
    ) -> Result<Vec<Self>> {
        let mut meter = Meter::new(*rules, groups, Some(bins));
        for trial in trials {
            meter.add_trial(trial, cancel)?;
        }

        let mut summaries = Vec::new();
        for (group, tally) in meter.tallies.iter().enumerate() {
            let tracks = trials.iter().flat_map(|trial| &trial.tracks);
            let members = tracks.filter(|track| groups == 1 || track.group == group);
            let mut curves = Vec::from(Curve::ALL.map(|curve| tally.curve(curve, bins)));
            curves[Curve::Displacement as usize] =
                displacement::mean_squares(members.clone(), &bins.lags);
            summaries.push(Self {
                animals: members.count(),
                steps: tally.steps(),
                numbers: Number::ALL.map(|number| tally.number(number, rules)).into(),
                curves,
            });
        }
        Ok(summaries)
    }

    pub fn number(&self, number: Number) -> Option<f64> {
        self.numbers[number as usize]
    }

    /// At [`Bins::places`], or empty.
    pub fn curve(&self, curve: Curve) -> &[f64] {
        &self.curves[curve as usize]
    }

    /// Drops whatever depends on who else is in the arena.
    pub fn forget_neighbours(&mut self) {
        for number in Number::ALL.into_iter().filter(|number| number.is_social()) {
            self.numbers[number as usize] = None;
        }
        for curve in Curve::ALL.into_iter().filter(|curve| curve.is_social()) {
            self.curves[curve as usize].clear();
        }
    }
}
