//! The sums from which one group's measures follow.

use super::bins::{Bins, Curve};
use super::number::{Number, Rules};

#[derive(Clone, Copy, Default)]
pub struct Mean {
    sum: f64,
    pub count: u64,
}

impl Mean {
    #[inline]
    pub fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

/// How long an animal was watched for something, in samples, and whether that then happened.
#[derive(Clone, Copy)]
pub struct Wait {
    pub samples: usize,
    pub has_ended: bool,
}

#[derive(Clone, Default)]
pub struct Tally {
    /// By curve: the values that its histogram is of. Those of the turns are their cosines.
    pub means: [Mean; Curve::HISTOGRAMS],
    pub squared_speed: Mean,
    pub moving_speed: Mean,
    /// The pauses, and then the walks.
    pub bouts: [u64; 2],
    pub new_contacts: u64,
    /// The steps at whose end there was anyone to meet.
    pub steps_in_company: u64,
    /// For a contact, and then for a passage.
    pub waits: [Vec<Wait>; 2],
    /// Empty unless there are bins. A bout is counted at the longest lag that it lasts for.
    pub counts: [Vec<u64>; Curve::HISTOGRAMS],
    pub bout_counts: [Vec<u64>; 2],
}

/// One less the Kaplan-Meier estimate, at each of some moments.
fn cumulative(waits: &[Wait], moments: &[usize]) -> Vec<f64> {
    let mut waits = waits.to_vec();
    waits.sort_unstable_by_key(|wait| (wait.samples, !wait.has_ended));
    let mut rest = &waits[..];
    let mut survival = 1.0;
    let mut shares = Vec::new();
    for &moment in moments {
        while let [wait, later @ ..] = rest
            && wait.samples <= moment
        {
            survival *= 1.0 - f64::from(wait.has_ended) / rest.len() as f64;
            rest = later;
        }
        shares.push(1.0 - survival);
    }
    shares
}

impl Tally {
    pub fn new(bins: Option<&Bins>) -> Self {
        let Some(bins) = bins else { return Self::default() };
        Self {
            counts: bins.histograms.map(|range| vec![0; range.count]),
            bout_counts: [(); 2].map(|()| vec![0; bins.lags.len()]),
            ..Self::default()
        }
    }

    pub fn steps(&self) -> u64 {
        self.means[Curve::Speed as usize].count
    }

    /// `None` where nothing of the kind occurred, or its threshold is not set.
    pub fn number(&self, number: Number, rules: &Rules) -> Option<f64> {
        let mean = |curve: Curve| self.means[curve as usize].value();
        let ratio = |above: f64, below: u64| (below > 0).then(|| above / below as f64);
        let paused_steps = rules.still.map(|_| (self.steps() - self.moving_speed.count) as f64);
        let share_ended = |waits: &[Wait]| {
            ratio(waits.iter().filter(|wait| wait.has_ended).count() as f64, waits.len() as u64)
        };
        match number {
            Number::MeanSpeed => mean(Curve::Speed),
            Number::SdSpeed => {
                let speed = mean(Curve::Speed)?;
                let variance = self.squared_speed.value()? - speed * speed;
                // What is left of a constant speed is rounding.
                Some(if variance > 1e-10 * speed * speed { variance.sqrt() } else { 0.0 })
            }
            Number::MovingSpeed => rules.still.and(self.moving_speed.value()),
            Number::Paused => ratio(paused_steps?, self.steps()),
            Number::MeanPause => ratio(paused_steps? * rules.interval, self.bouts[0]),
            Number::MeanCosTurn => mean(Curve::Turn),
            Number::MeanNearest => mean(Curve::Nearest),
            Number::Polarisation => mean(Curve::Polarisation),
            Number::MeanGroupSize => mean(Curve::GroupSize),
            Number::ContactRate => rules
                .within
                .and(ratio(self.new_contacts as f64 / rules.interval, self.steps_in_company)),
            Number::Contacted => share_ended(&self.waits[0]),
            Number::Reached => share_ended(&self.waits[1]),
        }
    }

    /// Empty if there is nothing to draw. Displacements are not tallied.
    pub fn curve(&self, curve: Curve, bins: &Bins) -> Vec<f64> {
        let shares = |counts: &[u64], all: u64| {
            Vec::from_iter(
                counts.iter().filter(|_| all > 0).map(|&count| count as f64 / all as f64),
            )
        };
        let lasting = |kind: usize| {
            let mut counts = self.bout_counts[kind].clone();
            for lag in (1..counts.len()).rev() {
                counts[lag - 1] += counts[lag];
            }
            shares(&counts, self.bouts[kind])
        };
        let passed = |waits: &[Wait]| {
            if waits.is_empty() { Vec::new() } else { cumulative(waits, &bins.moments) }
        };
        match curve {
            Curve::Pause => lasting(0),
            Curve::Walk => lasting(1),
            Curve::FirstContact => passed(&self.waits[0]),
            Curve::FirstPassage => passed(&self.waits[1]),
            Curve::Displacement => Vec::new(),
            _ => shares(&self.counts[curve as usize], self.means[curve as usize].count),
        }
    }
}
