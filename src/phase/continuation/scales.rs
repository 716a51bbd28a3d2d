//! The search for fixed points that lie far beyond the run, at scales that the model's own numbers
//! suggest: a capacity `k`, or the inverse of a coefficient of crowding.

use super::family::Question;
use crate::numerics::random::Random;
use crate::phase::fixed_points::{Reach, Rest, Stability};
use crate::sim::dynamics::Field;

/// The usual search reaches to this many times the run, and down to the square of its inverse.
const FAR: f64 = 30.0;
const MOST_SCALES: usize = 8;
const GUESSES: usize = 8;

fn is_far(size: f64, reach: f64) -> bool {
    !(reach / (FAR * FAR)..reach * FAR).contains(&size)
}

/// Powers of ten that are far from `reaches`, the largest first.
pub fn scales(question: &Question, value: f64, reaches: &[f64]) -> Vec<f64> {
    let numbers = question.values_at(value).map(|values| question.dynamics.numbers(&values));
    let sizes =
        numbers.into_iter().flatten().map(f64::abs).filter(|size| (1e-30..1e30).contains(size));
    let decades = sizes.flat_map(|size| [size, 1.0 / size]).map(|size| libm::log10(size).ceil());
    let is_new = |scale: &f64| reaches.iter().any(|&reach| is_far(*scale, reach));
    let mut scales = Vec::from_iter(decades.map(libm::exp10).filter(is_new));
    scales.sort_by(|a, b| b.total_cmp(a));
    scales.dedup();
    scales.truncate(MOST_SCALES);
    scales
}

/// The fixed points at one scale, which some of the variables are given. Those that are `held` keep
/// their `ranges`.
pub fn rests_at(
    field: &Field,
    scale: f64,
    ranges: &[[f64; 2]],
    held: &[usize],
    random: &mut Random,
) -> Vec<Rest> {
    let share = if ranges.len() == 1 || random.chance(0.4) { 1.0 } else { 0.5 };
    let scaled = Vec::from_iter(
        (0..ranges.len()).filter(|variable| !held.contains(variable) && random.chance(share)),
    );
    let reaches = Vec::from_iter(ranges.iter().map(|[low, high]| low.abs().max(high.abs())));
    let mut ranges = ranges.to_vec();
    for &variable in &scaled {
        ranges[variable] = [0.0, 2.0 * scale];
    }
    let mut guess = |&[low, high]: &[f64; 2]| {
        let sign = if random.chance(0.3) { -1.0 } else { 1.0 };
        low + sign * (high - low) * libm::exp10(random.between(-2.5, 0.5))
    };
    let guesses = Vec::from_iter((0..GUESSES).map(|_| ranges.iter().map(&mut guess).collect()));
    let mut rests = Reach::new(field, &ranges).rests(guesses, 0, random);
    // A point of another scale is not found exactly, and far out many rates merely fade away.
    let is_at_scale =
        |size: f64, reach: f64| (1e-3 * scale..1e3 * scale).contains(&size) && is_far(size, reach);
    rests.retain(|rest| {
        rest.stability != Stability::Neutral
            && scaled
                .iter()
                .any(|&variable| is_at_scale(rest.at[variable].abs(), reaches[variable]))
    });
    rests
}
