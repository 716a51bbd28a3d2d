use crate::models::testing::{assert_near, setup};
use crate::phase::fixed_points::{Stability, fixed_points, nullcline};
use crate::sim::Flow;

fn flow(recipe: &str) -> Flow {
    let setup = setup(recipe);
    setup.model.flow(&setup.values, 0.0).unwrap()
}

#[track_caller]
fn assert_fixed_points(recipe: &str, expected: &[([f64; 2], Stability)]) {
    let found = fixed_points(&flow(recipe));
    assert_eq!(
        found.iter().map(|point| point.stability).collect::<Vec<_>>(),
        expected.iter().map(|point| point.1).collect::<Vec<_>>()
    );
    found
        .iter()
        .zip(expected)
        .for_each(|(point, (at, _))| (0..2).for_each(|i| assert_near(point.at[i], at[i], 1e-6)));
}

#[test]
fn fixed_points_match_closed_forms() {
    // (k I_1 - w I_2) / (k² - w²), and the same with the inputs swapped.
    assert_fixed_points("usher-mcclelland/clear-evidence", &[([0.11 / 0.21, 0.145 / 0.21], Stability::Saddle)]);
    assert_fixed_points("usher-mcclelland/leak-dominates", &[([0.15 / 0.27, 0.105 / 0.27], Stability::Stable)]);
    assert_fixed_points("usher-mcclelland/drift-diffusion", &[]);
    // q (n - 2y) = (k - r') y.
    assert_fixed_points("pratt/default", &[([40.0 / 0.9; 2], Stability::Stable)]);
    // (n - 2y)(q + r' y) = k y, which is y² - 45 y - 200 = 0.
    let y = 22.5 + (22.5f64 * 22.5 + 200.0).sqrt();
    assert_fixed_points("britton-indirect/default", &[([y; 2], Stability::Stable)]);
    assert_fixed_points("britton-direct/default", &[([y; 2], Stability::Stable)]);
}

#[test]
fn every_point_of_a_line_of_equilibria_is_neutral() {
    // Without discovery the ants rest wherever s = k / r', and without leak wherever s = 0.
    for (recipe, sum) in [
        ("britton-indirect/default discovery_1=0 discovery_2=0", 98.0),
        ("britton-direct/default discovery_1=0 discovery_2=0 population=5000", 4998.0),
        ("britton-indirect/default leak_1=0 leak_2=0", 100.0),
        ("usher-mcclelland/default leak_1=0.5 leak_2=0.5", 0.8),
    ] {
        let found = fixed_points(&flow(recipe));
        let on_line: Vec<_> = found.iter().filter(|point| point.at[0] + point.at[1] > 1e-6).collect();
        assert!(on_line.len() > 2, "{recipe}: {found:?}");
        for point in on_line {
            assert_eq!(point.stability, Stability::Neutral, "{recipe}: {point:?}");
            assert_near(point.at[0] + point.at[1], sum, 1e-6 * sum);
        }
    }
}

#[test]
fn a_very_slow_approach_is_still_stable() {
    let found = fixed_points(&flow("britton-indirect/default population=10000"));
    assert_eq!(found.iter().map(|point| point.stability).collect::<Vec<_>>(), [Stability::Stable]);
}

#[test]
fn a_nullcline_lies_on_its_line() {
    let flow = flow("usher-mcclelland/default");
    let points: Vec<_> = nullcline(|at| (flow.velocity)(at)[0], |_| true, [-2.0, 2.0])
        .into_iter()
        .filter(|point| !point[0].is_nan())
        .collect();
    assert!(points.len() > 100 && points.iter().all(|[x, y]| (0.4 - 0.2 * x - 0.5 * y).abs() < 1e-9));
}
