//! A cycle as a polynomial of degree four on each interval of its period, and the placing of those
//! intervals.

use crate::numerics::matrix::add_scaled;
use std::sync::LazyLock;

/// A polynomial is given by its values at these shares of its interval: the start, and the four
/// points of Gauss.
pub const KNOTS: [f64; 5] = [
    0.0,
    0.069_431_844_202_973_71,
    0.330_009_478_207_571_87,
    0.669_990_521_792_428_1,
    0.930_568_155_797_026_3,
];
const INTERVALS: [usize; 2] = [16, 240];

fn product_without(skipped: [usize; 2], share: f64) -> f64 {
    (0..KNOTS.len())
        .filter(|knot| !skipped.contains(knot))
        .map(|knot| share - KNOTS[knot])
        .product()
}

/// What each knot's value adds to the polynomial's highest coefficient.
static LEADING: LazyLock<[f64; 5]> =
    LazyLock::new(|| std::array::from_fn(|knot| 1.0 / product_without([knot; 2], KNOTS[knot])));

/// What each knot's value adds to the value at a share of the interval.
pub fn basis(share: f64) -> [f64; 5] {
    std::array::from_fn(|knot| LEADING[knot] * product_without([knot; 2], share))
}

/// For each knot, what each knot's value adds to the slope there.
pub static SLOPES: LazyLock<[[f64; 5]; 5]> = LazyLock::new(|| {
    let slope = |share: f64, knot: usize| {
        let others = (0..KNOTS.len()).filter(|&other| other != knot);
        LEADING[knot] * others.map(|other| product_without([knot, other], share)).sum::<f64>()
    };
    KNOTS.map(|share| std::array::from_fn(|knot| slope(share, knot)))
});

/// The share of the period at each knot of each interval.
pub fn phases(mesh: &[f64]) -> impl Iterator<Item = f64> {
    mesh.windows(2).flat_map(|ends| KNOTS.map(|knot| ends[0] + knot * (ends[1] - ends[0])))
}

#[derive(Clone, Copy)]
pub struct Orbit<'a> {
    /// Where the intervals begin, as shares of the period, and then 1.
    pub mesh: &'a [f64],
    /// By interval, then by knot, then by variable.
    pub values: &'a [f64],
}

impl<'a> Orbit<'a> {
    pub fn intervals(&self) -> usize {
        self.mesh.len() - 1
    }

    pub fn variables(&self) -> usize {
        self.values.len() / (KNOTS.len() * self.intervals())
    }

    pub fn width(&self, interval: usize) -> f64 {
        self.mesh[interval + 1] - self.mesh[interval]
    }

    /// The share of the period that the start of an interval stands for.
    pub fn weight(&self, interval: usize) -> f64 {
        0.5 * (self.width(interval)
            + self.width((interval + self.intervals() - 1) % self.intervals()))
    }

    pub fn knot(&self, interval: usize, knot: usize) -> &'a [f64] {
        &self.values[(interval * KNOTS.len() + knot) * self.variables()..][..self.variables()]
    }

    pub fn combined(&self, interval: usize, weights: &[f64; 5]) -> Vec<f64> {
        let variables = self.variables();
        let values = self.values;
        let mut sum = vec![0.0; variables];
        for (weight, knot) in
            weights.iter().zip(values[interval * KNOTS.len() * variables..].chunks(variables))
        {
            add_scaled(&mut sum, *weight, knot);
        }
        sum
    }

    pub fn at(&self, phase: f64) -> Vec<f64> {
        let phase = phase.rem_euclid(1.0);
        let interval =
            self.mesh.partition_point(|&start| start <= phase).clamp(1, self.intervals()) - 1;
        self.combined(interval, &basis((phase - self.mesh[interval]) / self.width(interval)))
    }

    /// Its values on another mesh.
    pub fn on(&self, mesh: &[f64]) -> Vec<f64> {
        phases(mesh).flat_map(|phase| self.at(phase)).collect()
    }

    /// How far each variable swings among the knots.
    pub fn swings(&self) -> Vec<f64> {
        let swing = |variable: usize| {
            let values = || self.values[variable..].iter().step_by(self.variables()).copied();
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        (0..self.variables()).map(swing).collect()
    }

    /// The least and the greatest of an orbit of one variable, wherever they lie between the knots.
    pub fn extremes(&self) -> [f64; 2] {
        let extreme = |sign: f64| {
            let best = (0..self.values.len())
                .max_by(|&a, &b| (sign * self.values[a]).total_cmp(&(sign * self.values[b])));
            let (mut best, mut reach) = best.map_or((0.0, 0.0), |knot| {
                let interval = knot / KNOTS.len();
                (
                    self.mesh[interval] + KNOTS[knot % KNOTS.len()] * self.width(interval),
                    0.2 * self.width(interval),
                )
            });
            let mut value = sign * self.at(best)[0];
            for _ in 0..10 {
                for phase in [best - reach, best + reach] {
                    let other = sign * self.at(phase)[0];
                    if other > value {
                        (best, value) = (phase, other);
                    }
                }
                reach *= 0.5;
            }
            sign * value
        };
        [extreme(-1.0), extreme(1.0)]
    }

    /// Spreads each peak of density, so that a sharp turn that shifts a little stays among short
    /// intervals.
    fn graded(&self, mut densities: Vec<f64>) -> Vec<f64> {
        const WIDENING: f64 = 2.0;
        let count = densities.len();
        let forwards =
            (0..2 * count).map(|each| (each % count, [each % count, (each + 1) % count]));
        for (interval, [from, to]) in
            forwards.clone().chain(forwards.rev().map(|(interval, [a, b])| (interval, [b, a])))
        {
            densities[to] =
                densities[to].max(1.0 / (1.0 / densities[from] + WIDENING * self.width(interval)));
        }
        densities
    }

    /// A mesh on which every interval has about the same error, which is about a millionth of each
    /// variable's scale. That error goes with the fifth derivative, which shows in how the fourth
    /// jumps between intervals (de Boor, 1974).
    pub fn better_mesh(&self, scales: &[f64], stays_positive: bool) -> Vec<f64> {
        const INTERVALS_FOR_A_UNIT: f64 = 2.4;
        let count = self.intervals();
        let fourth = |interval: usize| {
            let per_width = 24.0 / self.width(interval).powi(4);
            Vec::from_iter(self.combined(interval, &LEADING).iter().map(|part| per_width * part))
        };
        // What a population does in its trough decides what follows, so there it is measured
        // against itself.
        let scale = |variable: usize, interval: usize| {
            let own = self.knot(interval, 0)[variable];
            if stays_positive {
                (3.0 * own).clamp(1e-6 * scales[variable], scales[variable])
            } else {
                scales[variable]
            }
        };
        let fourths = Vec::from_iter((0..count).map(fourth));
        let at_start = |interval: usize| {
            let after = &fourths[interval];
            let before = &fourths[(interval + count - 1) % count];
            let jumps = (0..scales.len()).map(|variable| {
                (after[variable] - before[variable]).abs() / scale(variable, interval)
            });
            libm::pow(jumps.fold(0.0, f64::max) / self.weight(interval), 0.2)
        };
        let densities = self.graded((0..count).map(at_start).collect());
        let needs = Vec::from_iter((0..count).map(|each| {
            0.5 * (densities[each] + densities[(each + 1) % count]) * self.width(each)
        }));
        // No stretch may go without, however quiet it seems.
        let floor = 0.15 * needs.iter().sum::<f64>() + 0.1;
        let needs = Vec::from_iter(
            needs.iter().enumerate().map(|(each, need)| need + floor * self.width(each)),
        );
        let total: f64 = needs.iter().sum();
        let wanted = ((INTERVALS_FOR_A_UNIT * total) as usize).clamp(INTERVALS[0], INTERVALS[1]);
        let mut mesh = Vec::new();
        let mut passed = 0.0;
        for (interval, need) in needs.iter().enumerate() {
            let due = |mesh: &[f64]| total * mesh.len() as f64 / wanted as f64 - passed;
            while mesh.len() < wanted && due(&mesh) < *need {
                mesh.push(self.mesh[interval] + self.width(interval) * due(&mesh) / need);
            }
            passed += need;
        }
        mesh.push(1.0);
        mesh
    }
}
