//! Sobol's indices of one result, from the groups of rows that [`super::sobol`] lays out.
//!
//! With `d = f(A with one factor from B) − f(A)` and `V` the variance of `f`, the first-order index is
//! `mean(f(B) d) / V` (Saltelli et al. 2010), and the total index is `mean(d²) / 2V` (Jansen 1999).
//!
//! The intervals are from a jackknife over consecutive blocks of the sequence. Each block is evenly
//! spread by itself, and the whole more so, so they err on the wide side.

use crate::numerics::statistics::{Estimate, Moments, student_95};
use serde::{Deserialize, Serialize};

/// When there are so many blocks, neighbours are joined.
const MOST_BLOCKS: usize = 32;

/// Over some groups. The results are measured from the first that was seen, which keeps their digits.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Sums {
    groups: f64,
    /// Of f(A) and f(B) together.
    values: f64,
    squares: f64,
    factors: Vec<FactorSums>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct FactorSums {
    changes: f64,
    products: f64,
    squares: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// The share of the variance that a factor explains by itself.
    First,
    /// With all that it does together with others.
    Total,
}

impl Sums {
    fn add_scaled(&mut self, other: &Self, sign: f64) {
        self.groups += sign * other.groups;
        self.values += sign * other.values;
        self.squares += sign * other.squares;
        self.factors.resize(self.factors.len().max(other.factors.len()), FactorSums::default());
        for (own, other) in self.factors.iter_mut().zip(&other.factors) {
            own.changes += sign * other.changes;
            own.products += sign * other.products;
            own.squares += sign * other.squares;
        }
    }

    fn of_all<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.add_scaled(part, 1.0);
        }
        all
    }

    fn mean(&self) -> f64 {
        self.values / (2.0 * self.groups)
    }

    fn variance(&self) -> f64 {
        (self.squares - self.values * self.mean()) / (2.0 * self.groups - 1.0)
    }

    fn index(&self, factor: usize, order: Order) -> f64 {
        let own = &self.factors[factor];
        let sum = match order {
            Order::First => own.products - self.mean() * own.changes,
            Order::Total => 0.5 * own.squares,
        };
        sum / self.groups / self.variance()
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Indices {
    origin: Option<f64>,
    blocks: Vec<Sums>,
    /// A block has 2 to this power groups, less those that were left out.
    doublings: u32,
    /// Whole or not.
    groups: u64,
}

impl Indices {
    /// Takes the results of the next group. One in which any is lacking is left out.
    pub fn add(&mut self, group: Option<&[f64]>) {
        if self.groups >> self.doublings == MOST_BLOCKS as u64 {
            self.blocks = self.blocks.chunks(2).map(Sums::of_all).collect();
            self.doublings += 1;
        }
        let block = (self.groups >> self.doublings) as usize;
        self.blocks.resize(block + 1, Sums::default());
        self.groups += 1;

        let Some(&[at_a, at_b, ref mixed @ ..]) = group else { return };
        let origin = *self.origin.get_or_insert(at_a);
        let [a, b] = [at_a - origin, at_b - origin];
        let sums = &mut self.blocks[block];
        sums.groups += 1.0;
        sums.values += a + b;
        sums.squares += a * a + b * b;
        sums.factors.resize(mixed.len(), FactorSums::default());
        for (own, value) in sums.factors.iter_mut().zip(mixed) {
            let change = value - at_a;
            own.changes += change;
            own.products += b * change;
            own.squares += change * change;
        }
    }

    /// How many groups were whole, and how many there were.
    pub fn counts(&self) -> [u64; 2] {
        [self.blocks.iter().map(|block| block.groups as u64).sum(), self.groups]
    }

    /// False if the result has been the same in every run, but for rounding.
    pub fn varies(&self) -> bool {
        let all = Sums::of_all(&self.blocks);
        let size = self.origin.unwrap_or(0.0) + all.mean();
        all.variance() > 1e-24 * size * size
    }

    /// An estimate can stray beyond 0 or 1 by chance. It is then given as that end.
    pub fn estimate(&self, factor: usize, order: Order) -> Estimate {
        let all = Sums::of_all(&self.blocks);
        let value = all.index(factor, order);
        let without = |block: &Sums| {
            let mut rest = all.clone();
            rest.add_scaled(block, -1.0);
            rest.index(factor, order)
        };
        let spread: Moments =
            self.blocks.iter().filter(|block| block.groups > 0.0).map(without).collect();
        let freedom = spread.count.saturating_sub(1).max(1);
        let reach = student_95(freedom) * freedom as f64 * spread.standard_error();

        let value = if value.is_finite() { value.clamp(0.0, 1.0) } else { 0.0 };
        let reach = if spread.count > 1 && reach.is_finite() { reach } else { 1.0 };
        Estimate { value, low: (value - reach).max(0.0), high: (value + reach).min(1.0) }
    }
}
