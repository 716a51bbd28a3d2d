//! Intervals from the profile of the surrogate's misfit.

use super::surrogate::Surrogate;

/// Where the profile along an axis has risen by `rise`, towards the bound at `bound`. One that has
/// not risen enough by the edge of the region is taken to reach the bound.
pub fn end(surrogate: &Surrogate, best: &[f64], axis: usize, bound: f64, rise: f64) -> f64 {
    const STEPS_IN_A_DEVIATION: f64 = 16.0;
    let region = &surrogate.region;
    let step = (region.covariance[[axis, axis]].sqrt() / STEPS_IN_A_DEVIATION)
        .copysign(bound - best[axis]);
    let least = surrogate.misfit(best);

    let mut point = best.to_vec();
    let mut height = 0.0;
    while point[axis] != bound {
        let before = point[axis];
        point[axis] = (before + step).clamp(0.0, 1.0);
        point = surrogate.descend(&point, Some(axis));
        if region.distance(&point) > region.reach() + 1e-3 && !is_steep(height, rise) {
            return bound;
        }
        // The root of the rise is nearly linear.
        let next = (surrogate.misfit(&point) - least).max(0.0).sqrt();
        if next >= rise.sqrt() {
            return before + (point[axis] - before) * (rise.sqrt() - height) / (next - height);
        }
        height = next;
    }
    bound
}

/// Whether a profile is so nearly there that the edge of the region hardly matters.
fn is_steep(height: f64, rise: f64) -> bool {
    height * height > 0.8 * rise
}
