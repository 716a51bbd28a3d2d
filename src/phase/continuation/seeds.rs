//! The wide search for fixed points, from which curves are followed.

use super::family::Question;
use super::scales::{rests_at, scales};
use crate::error::Result;
use crate::numerics::matrix::{Matrix, add_scaled};
use crate::numerics::random::Random;
use crate::numerics::statistics::{quantile, sorted};
use crate::phase::fixed_points::{Reach, Stability};
use crate::sim::dynamics::Field;

use std::f64::consts::TAU;
use std::ops::Range;

const LEVELS: usize = 11;
const GUESSES: usize = 24;
/// One turn from here has the turning points of a sine and a cosine well inside it.
const LEAST_ANGLE: f64 = -2.0;

pub struct Seed {
    pub share: f64,
    pub state: Vec<f64>,
    pub is_neutral: bool,
    /// Whether it was found at a scale of its own, so that it is no mere rounding however small.
    pub has_own_scale: bool,
}

fn reaches(ranges: &[[f64; 2]]) -> Vec<f64> {
    ranges.iter().map(|[low, high]| low.abs().max(high.abs())).collect()
}

/// Anywhere from far smaller than the run to far larger. Most are positive, as most of biology is,
/// and some lie on an axis.
fn far_guess(reaches: &[f64], random: &mut Random) -> Vec<f64> {
    let is_signed = random.chance(0.35);
    let common = random.between(-2.0, 3.0);
    let spread = if random.chance(0.5) { 0.5 } else { 2.0 };
    let part = |reach: &f64| {
        let sign = if is_signed && random.chance(0.5) { -1.0 } else { 1.0 };
        let size = reach * libm::exp10(common + random.between(-spread, spread));
        if reaches.len() > 1 && random.chance(0.12) { 0.0 } else { sign * size }
    };
    reaches.iter().map(part).collect()
}

/// Implicit Euler steps that grow ever longer. They follow the flow at first, and so arrive from
/// where Newton's method is lost.
fn relax(field: &Field, mut state: Vec<f64>, reaches: &[f64]) -> Vec<f64> {
    let rates = |state: &[f64]| {
        let mut rates = vec![0.0; state.len()];
        (field.velocity)(state, &mut rates);
        rates
    };
    let mut step = None;
    for _ in 0..60 {
        let mut change = rates(&state);
        let sizes = Vec::from_iter(state.iter().zip(reaches).map(|(at, reach)| at.abs() + reach));
        let column = |variable: usize| {
            let mut moved = state.clone();
            let nudge = 1e-7 * sizes[variable];
            moved[variable] += nudge;
            rates(&moved).iter().zip(&change).map(|(moved, here)| (moved - here) / nudge).collect()
        };
        let jacobian = Matrix::from_columns(&Vec::from_iter((0..state.len()).map(column)));
        let largest = |vector: &[f64]| {
            vector.iter().zip(&sizes).map(|(part, size)| part.abs() / size).fold(0.0, f64::max)
        };
        let step = step.get_or_insert(0.1 / largest(&change));
        let Some(factors) = jacobian.scaled_and_shifted(-1.0, 1.0 / *step).factors() else { break };
        factors.solve(&mut change);
        if largest(&change) < 0.5 {
            add_scaled(&mut state, 1.0, &change);
            *step *= 2.0;
        } else {
            *step *= 0.25;
        }
    }
    state
}

/// Whether a whole turn of a variable changes no rate, so that its fixed points repeat for ever.
fn is_angle(field: &Field, variable: usize, reaches: &[f64]) -> bool {
    let mut random = Random::new(0, 5);
    let mut rates_with = |turns: [f64; 3]| {
        let state = Vec::from_iter(reaches.iter().map(|reach| reach * random.between(0.1, 1.0)));
        turns.map(|turns| {
            let mut state = state.clone();
            let mut rates = vec![0.0; reaches.len()];
            state[variable] += turns * TAU;
            (field.velocity)(&state, &mut rates);
            rates
        })
    };
    let are_alike =
        |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs());
    (0..3)
        .map(|_| rates_with([0.0, 1.0, 0.3]))
        .all(|[here, turned, between]| are_alike(&here, &turned) && !are_alike(&here, &between))
}

fn are_alike(a: &[f64], b: &[f64]) -> bool {
    let size = largest_part(a);
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-3 * size)
}

fn largest_part(point: &[f64]) -> f64 {
    point.iter().fold(0.0, |size, part| part.abs().max(size))
}

/// At values spread over the range, at both its ends, and at the present one.
pub fn search(question: &Question) -> Result<Vec<Seed>> {
    let span = question.span;
    let mut random = Random::new(0, 2);
    let mut for_scales = Random::new(0, 7);
    let widened = question.widened_ranges();
    let present = span.share(question.values.get(&span.parameter.key)) + 1.3e-4;
    let spread = (0..LEVELS).map(|level| (level as f64 + 0.4713) / LEVELS as f64);
    let shares = [present].into_iter().chain(spread).chain([0.9987, 0.0113, 0.0011]);
    let mut seeds: Vec<Seed> = Vec::new();
    for (share, ranges) in shares
        .filter(|share| (0.0..1.0).contains(share))
        .zip([question.ranges, &widened].into_iter().cycle())
    {
        question.cancel.check()?;
        let value = question.possible(span.value(share));
        let Some(field) = question.field(value) else { continue };
        let reach = Reach::new(&field, ranges);
        let reaches = reaches(ranges);
        let start = Vec::from_iter(field.variables.iter().map(|variable| variable.start));
        let mut guesses = vec![vec![0.0; start.len()], relax(&field, start, &reaches)];
        guesses.extend(question.visited.iter().step_by(4).cloned());
        guesses.extend(seeds.iter().rev().take(6).map(|seed| seed.state.clone()));
        guesses.extend((0..GUESSES).map(|_| far_guess(&reaches, &mut random)));
        guesses.push(relax(&field, far_guess(&reaches, &mut random), &reaches));
        let angles = Vec::from_iter(
            (0..reaches.len()).filter(|&variable| is_angle(&field, variable, &reaches)),
        );
        let usual = reach.rests(guesses, 8, &mut random);
        let mut rests = Vec::from_iter(usual.into_iter().map(|rest| (rest, false)));
        for scale in scales(question, value, &reaches) {
            for rest in rests_at(&field, scale, ranges, &angles, &mut for_scales) {
                if !rests.iter().any(|(known, _)| are_alike(&known.at, &rest.at)) {
                    rests.push((rest, true));
                }
            }
        }
        for (mut rest, has_own_scale) in rests {
            for &angle in &angles {
                rest.at[angle] = (rest.at[angle] - LEAST_ANGLE).rem_euclid(TAU) + LEAST_ANGLE;
            }
            seeds.push(Seed {
                share: span.share(value),
                state: rest.at,
                is_neutral: rest.stability == Stability::Neutral,
                has_own_scale,
            });
        }
    }
    Ok(seeds)
}

/// A size for each variable, below which its changes count as they are and above which in
/// proportion.
pub fn sizes(question: &Question, seeds: &[Seed]) -> Vec<f64> {
    let size = |(variable, reach): (usize, f64)| {
        let counts = |seed: &&Seed| {
            let largest = largest_part(&seed.state);
            seed.state[variable].abs()
                > 1e-6 * if seed.has_own_scale { reach.min(largest) } else { reach }
        };
        let sizes = sorted(seeds.iter().filter(counts).map(|seed| seed.state[variable].abs()));
        if sizes.is_empty() { reach } else { quantile(&sizes, 0.35) }
    };
    reaches(question.ranges).into_iter().enumerate().map(size).collect()
}

/// Counts cannot be negative, and an angle is followed through one turn.
pub fn bounds(question: &Question, field: &Field, stays_positive: bool) -> Vec<[f64; 2]> {
    let bounds = |variable: usize| {
        if is_angle(field, variable, &reaches(question.ranges)) {
            [LEAST_ANGLE, LEAST_ANGLE + TAU]
        } else if stays_positive || field.variables[variable].is_counted {
            [0.0, f64::INFINITY]
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
    };
    (0..field.variables.len()).map(bounds).collect()
}

/// Whether a change of some variables' signs changes their rates' signs and nothing else. Then they
/// are no amounts of anything.
fn are_mirrored(field: &Field, variables: Range<usize>, reaches: &[f64]) -> bool {
    let mut random = Random::new(0, 6);
    let mut rates = [(); 2].map(|()| vec![0.0; reaches.len()]);
    let mut state = Vec::from_iter(reaches.iter().map(|reach| reach * random.between(0.1, 1.0)));
    (field.velocity)(&state, &mut rates[0]);
    state[variables.clone()].iter_mut().for_each(|value| *value *= -1.0);
    (field.velocity)(&state, &mut rates[1]);
    rates[1][variables].iter_mut().for_each(|rate| *rate *= -1.0);
    rates[0].iter().zip(&rates[1]).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
}

/// Whether variables that start at zero or above can never go below it, as with populations and
/// concentrations. That says little of one variable alone.
pub fn stays_positive(question: &Question) -> bool {
    let reaches = reaches(question.ranges);
    let mut random = Random::new(0, 4);
    let mut holds_in = |field: Field| {
        let mut rates = vec![0.0; reaches.len()];
        let turns_back = |trial: usize| {
            let mut state =
                Vec::from_iter(far_guess(&reaches, &mut random).iter().map(|part| part.abs()));
            state[trial % reaches.len()] = 0.0;
            (field.velocity)(&state, &mut rates);
            rates[trial % reaches.len()] >= 0.0 || rates[trial % reaches.len()].is_nan()
        };
        !are_mirrored(&field, 0..reaches.len(), &reaches)
            && !(0..reaches.len())
                .any(|variable| are_mirrored(&field, variable..variable + 1, &reaches))
            && field.variables.iter().all(|variable| variable.start >= 0.0)
            && (0..24 * reaches.len()).all(turns_back)
    };
    let fields = [0.01, 0.5, 0.99].map(|share| question.field(question.span.value(share)));
    reaches.len() > 1 && fields.into_iter().flatten().all(&mut holds_in)
}
