//! Numerical methods that know nothing of insects.
//!
//! Everything that feeds a result uses IEEE arithmetic or the `libm` crate, never the platform's
//! own `exp` or `sin`, so a seed gives the same numbers wherever it runs.

pub mod adaptive;
pub mod aligned;
pub mod angles;
mod box_muller;
pub mod disjoint_sets;
pub mod eigenvalues;
pub mod events;
pub mod hyperbolic;
pub mod kriging;
pub mod lane_set;
pub mod least_squares;
pub mod matrix;
pub mod normal;
pub mod past;
pub mod random;
pub mod samples;
pub mod simd;
mod solver_steps;
pub mod statistics;
pub mod tridiagonal;

/// Adding this rounds to a whole number, which then sits in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// ln 2 in two parts, the first short enough to multiply exactly.
const LN_2: [f64; 2] = [f64::from_bits(0x3FE6_2E42_FEE0_0000), 1.908_214_929_270_587_7e-10];

/// e to the x, within two units in the last place, for x from -708 to 709 and held at those ends
/// beyond them. Unlike the libraries' it has no branch or division, so several can be in flight at
/// once.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = x.clamp(-708.0, 709.0);
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let r = (x - (shifted - ROUNDER) * LN_2[0]) - (shifted - ROUNDER) * LN_2[1];
    // The Taylor series to the 13th power, in pairs of terms that do not wait for each other.
    let (r2, pair) =
        (r * r, |n: f64, factorial: f64| 1.0 / factorial + r * (1.0 / (factorial * (n + 1.0))));
    let (r4, low) = (r2 * r2, pair(2.0, 2.0) + r2 * pair(4.0, 24.0));
    let high = (pair(6.0, 720.0) + r2 * pair(8.0, 40_320.0))
        + r4 * (pair(10.0, 3_628_800.0) + r2 * pair(12.0, 479_001_600.0));
    (1.0 + (r + r2 * (low + r4 * high)))
        * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// One classical Runge-Kutta step of an autonomous system of two variables.
#[inline(always)]
pub fn runge_kutta(y: [f64; 2], h: f64, slope: impl Fn([f64; 2]) -> [f64; 2]) -> [f64; 2] {
    let ahead = |k: [f64; 2], by: f64| [y[0] + by * k[0], y[1] + by * k[1]];
    let k1 = slope(y);
    let k2 = slope(ahead(k1, 0.5 * h));
    let k3 = slope(ahead(k2, 0.5 * h));
    let k4 = slope(ahead(k3, h));
    let weighted = |i: usize| (k1[i] + k4[i]) + 2.0 * (k2[i] + k3[i]);
    ahead([weighted(0), weighted(1)], h / 6.0)
}

/// The root of a function that is positive at `low` and negative at `high`, by bisection.
pub fn falling_root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        if function(middle) > 0.0 { low = middle } else { high = middle }
    }
    0.5 * (low + high)
}

/// `count` evenly spaced values, both ends included.
pub fn spaced(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| from + (to - from) * i as f64 / (count.max(2) - 1) as f64)
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [dx, dy] = [a[0] - b[0], a[1] - b[1]];
    (dx * dx + dy * dy).sqrt()
}

pub fn between(from: [f64; 2], to: [f64; 2], share: f64) -> [f64; 2] {
    [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]
}

/// One of `count` points spread evenly over a disc, by turning through the golden angle.
pub fn sunflower(centre: [f64; 2], radius: f64, index: usize, count: usize) -> [f64; 2] {
    polar(centre, radius * ((index as f64 + 0.5) / count as f64).sqrt(), 2.399_963 * index as f64)
}

/// The point `length` away from `origin` at `angle` radians.
pub fn polar(origin: [f64; 2], length: f64, angle: f64) -> [f64; 2] {
    let (sin, cos) = libm::sincos(angle);
    [origin[0] + length * cos, origin[1] + length * sin]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_agrees_with_libm() {
        assert!(
            spaced(-708.0, 709.0, 100_003)
                .all(|x| (exp(x) / libm::exp(x) - 1.0).abs() <= 2.0 * f64::EPSILON)
        );
        assert!(
            exp(0.0) == 1.0
                && exp(f64::NEG_INFINITY) < 1e-300
                && exp(1e9).is_finite()
                && exp(f64::NAN).is_nan()
        );
    }

    #[test]
    fn runge_kutta_converges_at_fourth_order() {
        let error = |steps: u32| {
            let end = (0..steps)
                .fold([1.0, 0.0], |y, _| runge_kutta(y, 1.0 / f64::from(steps), |y| [-y[1], y[0]]));
            distance(end, [1f64.cos(), 1f64.sin()])
        };
        assert!((error(10) / error(20) - 16.0).abs() < 0.5);
    }
}
