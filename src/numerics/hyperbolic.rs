//! A tanh with no branch, so that several can share a vector instruction.
//!
//! It gives the bits of `libm::tanh`, on which saved runs rest. So it takes the same steps (those
//! of Sun's fdlibm, with its constants), but works out every case and then chooses among them.

use super::{LN_2, ROUNDER};

/// Where the cases part, each the least number whose upper half lies beyond fdlibm's bound.
const fn from_upper_half(bits: u64) -> f64 {
    f64::from_bits(bits << 32)
}

const HALF_LN_2: f64 = from_upper_half(0x3FD6_2E43);
const ONE_AND_A_HALF_LN_2: f64 = from_upper_half(0x3FF0_A2B2);
const HALF_LN_5_THIRDS: f64 = from_upper_half(0x3FD0_58AF);
const HALF_LN_3: f64 = from_upper_half(0x3FE1_93EB);
/// From here on, tanh is 1 to the last bit.
const SATURATED: f64 = from_upper_half(0x4034_0001);

/// Of the rational approximation to e to the r, less 1.
const COEFFICIENTS: [u64; 5] = [
    0xBFA1_1111_1111_10F4,
    0x3F5A_01A0_19FE_5585,
    0xBF14_CE19_9EAA_DBB7,
    0x3ED0_CFCA_86E6_5239,
    0xBE8A_FDB7_6E09_C32D,
];

#[inline(always)]
fn two_to_the(whole: f64) -> f64 {
    f64::from_bits((whole + ROUNDER).to_bits().wrapping_add(1023) << 52)
}

#[inline(always)]
fn choose(condition: bool, chosen: f64, otherwise: f64) -> f64 {
    super::simd::choose(super::simd::mask(condition), chosen, otherwise)
}

/// e to the y, less 1, for y from -0.52 to 41. It is 2 to the k times e to the r, where r is small.
#[inline(always)]
fn exp_less_one(y: f64) -> f64 {
    let nearest = (std::f64::consts::LOG2_E * y + 0.5).floor();
    let k = choose(
        y.abs() < HALF_LN_2,
        0.0,
        choose(y.abs() < ONE_AND_A_HALF_LN_2, 1f64.copysign(y), nearest),
    );
    let (high, low) = (y - k * LN_2[0], k * LN_2[1]);
    let r = high - low;
    let lost = (high - r) - low;

    let half = 0.5 * r;
    let [q1, q2, q3, q4, q5] = COEFFICIENTS.map(f64::from_bits);
    let square = r * half;
    let series = 1.0 + square * (q1 + square * (q2 + square * (q3 + square * (q4 + square * q5))));
    let tail = 3.0 - series * half;
    let correction = square * ((series - tail) / (6.0 - r * tail));
    let unscaled = r - (r * correction - square);

    // Each size of k has its own order of adding, which keeps the error within one unit.
    let error = (r * (correction - lost) - lost) - square;
    let up = two_to_the(k);
    let down = two_to_the(-k);
    let rest = r - error;
    let doubled = choose(r < -0.25, -2.0 * (error - (r + 0.5)), 1.0 + 2.0 * rest);
    let large = choose(k > 56.0, (rest + 1.0) * up - 1.0, (r - (error + down) + 1.0) * up);
    let scaled = choose(k < 20.0, (rest + (1.0 - down)) * up, large);
    choose(k == 0.0, unscaled, choose(k < 0.0, 0.5 * rest - 0.5, choose(k == 1.0, doubled, scaled)))
}

#[inline(always)]
pub fn tanh(x: f64) -> f64 {
    let size = x.abs();
    let is_small = size < HALF_LN_5_THIRDS;
    let is_large = size >= HALF_LN_3;
    let growth = exp_less_one(choose(is_small, -2.0, 2.0) * size);
    let quotient = choose(is_large, 2.0, choose(is_small, -growth, growth)) / (growth + 2.0);
    choose(size >= SATURATED, 1.0, choose(is_large, 1.0 - quotient, quotient)).copysign(x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn tanh_has_the_bits_of_libm() {
        let mut random = Random::new(1, 0);
        let ordinary = Vec::from_iter(
            (0..2_000_000).map(|index| random.uniform() * [0.6, 2.0, 21.0][index % 3]),
        );
        let of_every_size = (0..2047_u64).flat_map(|exponent| {
            [0, 1, 1 << 51, (1 << 52) - 1].map(|fraction| f64::from_bits(exponent << 52 | fraction))
        });
        let changes_of_k = (0..60).map(|k| 0.5 * (f64::from(k) + 0.5) * std::f64::consts::LN_2);
        let bounds =
            [0.5 * HALF_LN_2, 0.5 * ONE_AND_A_HALF_LN_2, HALF_LN_5_THIRDS, HALF_LN_3, SATURATED]
                .into_iter()
                .chain(changes_of_k);
        let near_bounds = bounds.flat_map(|bound| {
            (0..41).map(move |offset| f64::from_bits(bound.to_bits() + offset - 20))
        });
        for size in
            ordinary.into_iter().chain(of_every_size).chain(near_bounds).chain([f64::INFINITY])
        {
            for x in [size, -size] {
                assert_eq!(tanh(x).to_bits(), libm::tanh(x).to_bits(), "{x:e}");
            }
        }
        assert!(tanh(f64::NAN).is_nan());
    }
}
