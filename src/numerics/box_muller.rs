//! The Box-Muller transform, with no branch and no call to the platform.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2};

/// Two independent standard normals, good to about 1e-6 and reaching 6.66 standard deviations.
#[inline(always)]
pub fn box_muller(radius_bits: u32, angle_bits: u32) -> [f32; 2] {
    const TO_UNIT: f32 = 1.0 / (1u32 << 31) as f32;
    let uniform = ((radius_bits >> 1) as i32 as f32 + 0.5) * TO_UNIT;
    let radius = (-2.0 * logarithm(uniform)).sqrt();

    // An angle within 45° of zero, where short Taylor series do; two spare bits pick the quarter of
    // the circle.
    let x = (angle_bits & !3) as i32 as f32 * (TO_UNIT * FRAC_PI_4);
    let xx = x * x;
    let sin = x * (1.0 + xx * (-1.0 / 6.0 + xx * (1.0 / 120.0 + xx * (-1.0 / 5040.0))));
    let cos = 1.0 + xx * (-0.5 + xx * (1.0 / 24.0 + xx * (-1.0 / 720.0 + xx * (1.0 / 40320.0))));
    let cos = f32::from_bits(cos.to_bits() ^ (angle_bits << 31));
    let (along, across) = if angle_bits & 2 == 0 { (cos, sin) } else { (sin, cos) };
    [radius * along, radius * across]
}

/// ln x for positive x: split off the exponent, then sum the series of 2 artanh((m - 1) / (m + 1)).
#[inline(always)]
fn logarithm(x: f32) -> f32 {
    let exponent = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23) as u32));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let ss = s * s;
    exponent as f32 * LN_2 + s * (2.0 + ss * (2.0 / 3.0 + ss * (2.0 / 5.0 + ss * (2.0 / 7.0))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_radius_matches_the_exact_transform_out_to_the_tail() {
        for bits in (0..32).map(|shift| 0xB504_F333u32 >> shift).chain([0]) {
            let [a, b] = box_muller(bits, bits.wrapping_mul(2_654_435_761));
            let exact = (-2.0 * ((f64::from(bits >> 1) + 0.5) / 2f64.powi(31)).ln()).sqrt();
            assert!((f64::from(a.hypot(b)) / exact - 1.0).abs() < 2e-6, "{bits}");
        }
        assert_eq!(box_muller(u32::MAX, 0), [0.0, 0.0]);
    }
}
