//! The coupling F_i F_j exp(-|F_i - F_j| / w) of eq. 22, summed over the pairs that are ready to
//! fight.

use crate::numerics::exp;

#[derive(Clone)]
pub struct Encounters {
    /// Of each cricket. Zero for one that is not ready to fight.
    weights: Vec<[f64; 2]>,
    total: f64,
}

/// F exp(F / w) and F exp(-F / w), which spare an exponential for each pair.
#[inline(always)]
pub fn weights(drive: f64, width: f64) -> [f64; 2] {
    let growth = exp(drive / width);
    [drive * growth, drive / growth]
}

#[inline(always)]
fn coupling([up_i, down_i]: [f64; 2], [up_j, down_j]: [f64; 2]) -> f64 {
    if up_i * down_j < up_j * down_i { up_i * down_j } else { up_j * down_i }
}

/// One cricket's coupling to several, in four running sums that do not wait for each other.
#[inline(always)]
fn coupling_to(own: [f64; 2], others: &[[f64; 2]]) -> f64 {
    let (fours, rest) = others.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for four in fours {
        for (sum, other) in sums.iter_mut().zip(four) {
            *sum += coupling(own, *other);
        }
    }
    rest.iter()
        .fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, other| sum + coupling(own, *other))
}

impl Encounters {
    pub fn new(crickets: usize) -> Self {
        Self { weights: vec![[0.0; 2]; crickets], total: 0.0 }
    }

    pub fn total(&self) -> f64 {
        self.total.max(0.0)
    }

    /// Corrects the sum for one cricket's new weights.
    #[inline(always)]
    pub fn change(&mut self, cricket: usize, new: [f64; 2]) {
        let old = std::mem::take(&mut self.weights[cricket]);
        if new != old {
            self.total += coupling_to(new, &self.weights) - coupling_to(old, &self.weights);
        }
        self.weights[cricket] = new;
    }

    /// Makes the sum afresh, from the weights of each cricket.
    #[inline(always)]
    pub fn renew(&mut self, weights_of: impl Fn(usize) -> [f64; 2]) {
        let mut total = 0.0;
        for cricket in 0..self.weights.len() {
            self.weights[cricket] = weights_of(cricket);
            total += coupling_to(self.weights[cricket], &self.weights[..cricket]);
        }
        self.total = total;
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
