//! Sines, cosines and angles with no branch, so that many can be worked out at once.
//!
//! They are within a few units of the last place, and the same on every processor, but not `libm`'s
//! bits.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, PI, SQRT_2};

/// A series in `square`, from its lowest term.
#[inline(always)]
fn series<const TERMS: usize>(square: f64, coefficients: [f64; TERMS]) -> f64 {
    let mut sum = 0.0;
    for coefficient in coefficients.iter().rev() {
        sum = coefficient + square * sum;
    }
    sum
}

/// Taylor's coefficients of every other power, from the first or from none.
const fn wave_coefficients(first_power: usize) -> [f64; 9] {
    let mut coefficients = [1.0; 9];
    let mut term = 1;
    while term < 9 {
        let power = 2 * term + first_power;
        coefficients[term] = -coefficients[term - 1] / (power * (power - 1)) as f64;
        term += 1;
    }
    coefficients
}

/// The sine of `x` and so many quarter turns.
#[inline(always)]
fn wave(x: f64, quarters: u64) -> f64 {
    // Adding this rounds to a whole number, which then sits in the low bits.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    // A quarter turn in three parts, the first two short enough to multiply exactly (Cody and
    // Waite).
    const HEAD: f64 = f64::from_bits(FRAC_PI_2.to_bits() & !0x3FF_FFFF);
    const QUARTER: [f64; 3] = [HEAD, FRAC_PI_2 - HEAD, 6.123_233_995_736_766e-17];
    let shifted = x * FRAC_2_PI + ROUNDER;
    let turns = shifted - ROUNDER;
    let quarter = shifted.to_bits().wrapping_add(quarters);
    let rest =
        (((x - turns * QUARTER[0]) - turns * QUARTER[1]) - turns * QUARTER[2]).clamp(-1.0, 1.0);
    let sine = rest * series(rest * rest, const { wave_coefficients(1) });
    let cosine = series(rest * rest, const { wave_coefficients(0) });
    // A mask, since a choice would become a branch around one of the two series.
    let is_odd = (quarter & 1).wrapping_neg();
    f64::from_bits(
        ((sine.to_bits() & !is_odd) | (cosine.to_bits() & is_odd)) ^ ((quarter & 2) << 62),
    )
}

#[inline(always)]
pub fn sin(x: f64) -> f64 {
    wave(x, 0)
}

#[inline(always)]
pub fn cos(x: f64) -> f64 {
    wave(x, 1)
}

/// The angle of the point (`x`, `y`), which for the origin is 0.
#[inline(always)]
pub fn atan2(y: f64, x: f64) -> f64 {
    const COEFFICIENTS: [f64; 12] = {
        let mut coefficients = [0.0; 12];
        let mut term = 0;
        while term < 12 {
            coefficients[term] = if term % 2 == 0 { 1.0 } else { -1.0 } / (2 * term + 1) as f64;
            term += 1;
        }
        coefficients
    };
    let is_steep = y.abs() > x.abs();
    let (rise, run) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    // The nearest sixteenth of a turn, and its tangent. What is left over has a short series.
    let (base, tangent) = if rise > 0.2 * run { (FRAC_PI_8, SQRT_2 - 1.0) } else { (0.0, 0.0) };
    let (base, tangent) = if rise > 0.67 * run { (FRAC_PI_4, 1.0) } else { (base, tangent) };
    let rest = (rise - tangent * run) / if run == 0.0 { 1.0 } else { run + tangent * rise };
    let angle = base + rest * series(rest * rest, COEFFICIENTS);
    let angle = if is_steep { FRAC_PI_2 - angle } else { angle };
    (if x < 0.0 { PI - angle } else { angle }).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_libm() {
        for step in -20_000..20_000 {
            let x = f64::from(step) * if step % 2 == 0 { 0.001_37 } else { 41.3 };
            assert!(
                (sin(x) - libm::sin(x)).abs() < 4e-16 && (cos(x) - libm::cos(x)).abs() < 4e-16,
                "{x}"
            );
            let across = 3.0 * libm::cos(x);
            let up = 3.0 * libm::sin(x);
            assert!((atan2(up, across) - libm::atan2(up, across)).abs() < 1e-15, "{x}");
        }
        assert_eq!([sin(0.0), cos(0.0), atan2(0.0, 0.0), atan2(0.0, -1.0)], [0.0, 1.0, 0.0, PI]);
        assert!(
            [sin(f64::INFINITY), atan2(f64::NAN, 1.0), atan2(1.0, f64::NAN)]
                .iter()
                .all(|x| x.is_nan())
        );
    }
}
