//! Means, intervals, quantiles and histograms.

use serde::{Deserialize, Serialize};

pub const Z_95: f64 = 1.959_964;

/// A running mean and variance (Welford's method).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    pub count: u64,
    pub mean: f64,
    squares: f64,
}

/// A value with its 95% confidence interval, whose ends are NaN if it rests on a single run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn bare(value: f64) -> Self {
        Self { value, low: f64::NAN, high: f64::NAN }
    }
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let before = value - self.mean;
        self.mean += before / self.count as f64;
        self.squares += before * (value - self.mean);
    }

    pub fn sd(&self) -> f64 {
        (self.squares / (self.count.max(2) - 1) as f64).sqrt()
    }

    pub fn standard_error(&self) -> f64 {
        self.sd() / (self.count.max(1) as f64).sqrt()
    }

    /// The mean with Student's interval.
    pub fn estimate(&self) -> Estimate {
        if self.count < 2 {
            return Estimate::bare(self.mean);
        }
        let reach = student_95(self.count - 1) * self.standard_error();
        Estimate { value: self.mean, low: self.mean - reach, high: self.mean + reach }
    }

    /// The mean of zeros and ones with Wilson's interval, which stays honest near 0 and 1.
    pub fn proportion(&self) -> Estimate {
        if self.count < 2 {
            return Estimate::bare(self.mean);
        }
        let (n, p) = (self.count as f64, self.mean.clamp(0.0, 1.0));
        let pull = Z_95 * Z_95 / n;
        let centre = (p + pull / 2.0) / (1.0 + pull);
        let reach = Z_95 * (p * (1.0 - p) / n + pull / (4.0 * n)).sqrt() / (1.0 + pull);
        Estimate {
            value: p,
            low: (centre - reach).clamp(0.0, p),
            high: (centre + reach).clamp(p, 1.0),
        }
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}

/// The 97.5% point of Student's t: tabulated for few degrees of freedom, then Fisher's expansion.
pub fn student_95(freedom: u64) -> f64 {
    const FIRST: [f64; 6] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447];
    let n = freedom as f64;
    FIRST
        .get(freedom as usize - 1)
        .copied()
        .unwrap_or(Z_95 + (2.3723 + (2.8225 + 2.5558 / n) / n) / n)
}

/// The quantile of sorted, non-empty values, interpolated linearly.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];
    below + (above - below) * position.fract()
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The least and greatest of the finite values, if there are any.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let widen = |[low, high]: [f64; 2], value: f64| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    let found = values
        .into_iter()
        .filter(|value| value.is_finite())
        .fold([f64::INFINITY, f64::NEG_INFINITY], widen);
    (found[0] <= found[1]).then_some(found)
}

/// The share of all the values that falls in each of `bins` equal bins. Values outside `range` are
/// in none.
pub fn histogram(values: &[f64], [low, high]: [f64; 2], bins: usize) -> Vec<f64> {
    let mut shares = vec![0.0; bins];
    let scale = bins as f64 / (high - low);
    let share = 1.0 / values.len() as f64;
    for value in values.iter().filter(|value| (low..=high).contains(value)) {
        shares[(((value - low) * scale) as usize).min(bins - 1)] += share;
    }
    shares
}

/// The spacing of the coarsest grid that holds all of some sorted, distinct values, if they lie on
/// one.
pub fn lattice_step(distinct: &[f64]) -> Option<f64> {
    // On a finer grid than this, a bin holds so many places that one more or less cannot be seen.
    const MOST_PLACES: f64 = 20_000.0;
    let gaps = || distinct.windows(2).map(|pair| pair[1] - pair[0]);
    let least = gaps().reduce(f64::min)?;
    let span = gaps().sum::<f64>();
    let steps = (1..=24)
        .map(|parts| least / f64::from(parts))
        .take_while(|step| span / step <= MOST_PLACES);
    let mut fitting =
        steps.filter(|step| gaps().all(|gap| (gap / step - (gap / step).round()).abs() < 1e-6));
    fitting.next()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_published_tables() {
        for (freedom, point) in [(7, 2.365), (10, 2.228), (30, 2.042), (120, 1.980)] {
            assert!((student_95(freedom) - point).abs() < 0.002);
        }
        let mean = [2.0, 4.0, 6.0].into_iter().collect::<Moments>().estimate();
        assert!((mean.high - 8.969).abs() < 0.001);
        let none_of_ten = [0.0; 10].into_iter().collect::<Moments>().proportion();
        assert!(none_of_ten.low == 0.0 && (none_of_ten.high - 0.2775).abs() < 1e-4);
    }

    #[test]
    fn a_single_value_has_no_interval() {
        let one: Moments = [1.0].into_iter().collect();
        assert!(
            [one.estimate(), one.proportion()]
                .iter()
                .all(|it| it.value == 1.0 && (it.low + it.high).is_nan())
        );
    }

    #[test]
    fn a_lattice_is_found_even_with_no_two_neighbours_on_it() {
        assert!((lattice_step(&[0.4, 0.42, 0.45, 0.51]).unwrap() - 0.01).abs() < 1e-12);
        assert_eq!(lattice_step(&[0.0, 1.0, 2f64.sqrt(), 3f64.sqrt()]), None);
    }

    #[test]
    fn quantiles_interpolate_and_histograms_leave_outliers_out() {
        assert_eq!(quantile(&[1.0, 2.0, 4.0, 8.0], 0.5), 3.0);
        assert_eq!(histogram(&[0.0, 0.4, 1.0, 7.0], [0.0, 1.0], 2), [0.5, 0.25]);
    }
}
