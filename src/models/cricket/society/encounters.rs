//! The coupling F_i F_j exp(-|F_i - F_j| / w) of eq. 22, summed over the pairs that are ready to fight.

use crate::numerics::exp;

#[derive(Clone)]
pub struct Encounters {
    /// F exp(F / w) and F exp(-F / w) of each cricket, which spare an exponential for each pair. Zero unless F > 0.
    weights: Vec<[f64; 2]>,
    total: f64,
}

#[inline(always)]
fn coupling([up_i, down_i]: [f64; 2], [up_j, down_j]: [f64; 2]) -> f64 {
    if up_i * down_j < up_j * down_i { up_i * down_j } else { up_j * down_i }
}

/// One cricket's coupling to several, in four running sums that do not wait for each other.
#[inline(always)]
fn coupling_to(own: [f64; 2], others: &[[f64; 2]]) -> f64 {
    let ((fours, rest), mut sums) = (others.as_chunks::<4>(), [0.0; 4]);
    for four in fours {
        for (sum, other) in sums.iter_mut().zip(four) {
            *sum += coupling(own, *other);
        }
    }
    rest.iter().fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, other| sum + coupling(own, *other))
}

impl Encounters {
    pub fn new(crickets: usize) -> Self {
        Self { weights: vec![[0.0; 2]; crickets], total: 0.0 }
    }

    pub fn total(&self) -> f64 {
        self.total.max(0.0)
    }

    /// Takes up new drives. The sum is corrected for a few crickets, and made afresh when all have changed.
    #[inline(always)]
    pub fn update(&mut self, changed: &[usize], width: f64, drive: impl Fn(usize) -> f64) {
        let afresh = changed.len() == self.weights.len();
        for &index in changed {
            let (drive, old) = (drive(index).max(0.0), std::mem::take(&mut self.weights[index]));
            let growth = exp(drive / width);
            let new = [drive * growth, drive / growth];
            if !afresh && new != old {
                self.total += coupling_to(new, &self.weights) - coupling_to(old, &self.weights);
            }
            self.weights[index] = new;
        }
        if afresh {
            self.total = 0.0;
            for (index, own) in self.weights.iter().enumerate() {
                self.total += coupling_to(*own, &self.weights[..index]);
            }
        }
    }

    /// The pair at `share` of the way through the sum.
    pub fn pick(&self, share: f64) -> Option<[usize; 2]> {
        let mut mark = share * self.total();
        (0..self.weights.len()).flat_map(|i| (0..i).map(move |j| [j, i])).find(|&[j, i]| {
            mark -= coupling(self.weights[i], self.weights[j]);
            mark < 0.0
        })
    }
}
