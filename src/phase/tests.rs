use super::Analysis;
use super::figure::PhaseFigure;
use super::settings::PhaseSettings;
use crate::document::Preset;
use crate::experiment::{Figure, Foreground};
use crate::figure::{Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::models::testing::{assert_near, setup};
use crate::sim::Setup;

fn plane(recipe: &str) -> Plot {
    at_start(&setup(recipe)).plane(&Cancel::default()).unwrap()
}

static USUAL: PhaseSettings = PhaseSettings { bifurcation: None, regimes: None, laid_over: None };

fn at_start(setup: &Setup) -> Analysis<'_> {
    Analysis { setup, time: Some(0.0), axes: None, settings: &USUAL }
}

impl Analysis<'_> {
    /// Those of its whole figure.
    pub fn plots(self, cancel: &Cancel) -> crate::error::Result<Vec<Plot>> {
        let figure = Box::new(PhaseFigure { analysis: self, wanted: &[] });
        Ok(figure.outcome(&Foreground::quiet(cancel))?.plots)
    }
}

fn fixed_points(plane: &Plot) -> Vec<(Point, &str)> {
    let mut found = Vec::new();
    for layer in plane.layers.iter().filter(|layer| !layer.name.is_empty()) {
        if let Mark::Dots(points) | Mark::Rings(points) = &layer.mark {
            found.extend(points.iter().map(|&at| (at, layer.name.as_str())));
        }
    }
    found
}

#[track_caller]
fn assert_fixed_points(recipe: &str, expected: &[(Point, &str)]) {
    let plane = plane(recipe);
    let found = fixed_points(&plane);
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for ((at, kind), (expected_at, expected_kind)) in found.iter().zip(expected) {
        assert_eq!(kind, expected_kind);
        assert_near(at[0], expected_at[0], 1e-6);
        assert_near(at[1], expected_at[1], 1e-6);
    }
}

#[test]
fn fixed_points_match_closed_forms() {
    // (k I_1 - w I_2) / (k² - w²), and the same with the inputs swapped.
    assert_fixed_points(
        "usher-mcclelland/clear-evidence",
        &[([0.11 / 0.21, 0.145 / 0.21], "saddle")],
    );
    assert_fixed_points(
        "usher-mcclelland/leak-dominates",
        &[([0.15 / 0.27, 0.105 / 0.27], "stable")],
    );
    assert_fixed_points("usher-mcclelland/drift-diffusion", &[]);
    // q (n - 2y) = (k - r') y.
    assert_fixed_points("pratt/default", &[([40.0 / 0.9; 2], "stable")]);
    // (n - 2y)(q + r' y) = k y, which is y² - 45 y - 200 = 0.
    let y = 22.5 + (22.5f64 * 22.5 + 200.0).sqrt();
    assert_fixed_points("britton-indirect/default", &[([y; 2], "stable")]);
    assert_fixed_points("britton-direct/default", &[([y; 2], "stable")]);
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
        let plane = plane(recipe);
        let found = fixed_points(&plane);
        let on_line: Vec<_> = found.iter().filter(|(at, _)| at[0] + at[1] > 1e-6).collect();
        assert!(on_line.len() > 2, "{recipe}: {found:?}");
        for (at, kind) in on_line {
            assert_eq!(*kind, "neutral", "{recipe}: {at:?}");
            assert_near(at[0] + at[1], sum, 1e-6 * sum);
        }
    }
}

#[test]
fn a_very_slow_approach_is_still_stable() {
    for population in [1e4, 1e6] {
        let plane =
            plane(&format!("britton-indirect/default population={population} duration=0.05"));
        assert_eq!(
            fixed_points(&plane).iter().map(|(_, kind)| *kind).collect::<Vec<_>>(),
            ["stable"]
        );
    }
}

#[test]
fn a_nullcline_lies_on_its_line() {
    let plane = plane("usher-mcclelland/default");
    let Mark::Line(points) = &plane.layers[1].mark else {
        panic!("the nullclines follow the arrows")
    };
    let points: Vec<_> = points.iter().filter(|point| !point[0].is_nan()).collect();
    assert!(
        points.len() > 100 && points.iter().all(|[x, y]| (0.4 - 0.2 * x - 0.5 * y).abs() < 1e-9)
    );
}

#[test]
fn a_built_in_model_takes_other_axes() {
    let axes = ["source", "y1"].map(str::to_owned);
    let plots = Analysis { axes: Some(&axes), ..at_start(&setup("pratt/default")) }
        .plots(&Cancel::default())
        .unwrap();
    let [([source, first], "stable")] = fixed_points(&plots[0])[..] else {
        panic!("it has one stable point")
    };
    assert_near(first, 40.0 / 0.9, 1e-6);
    assert_near(source, 100.0 - 80.0 / 0.9, 1e-6);
}

#[test]
fn a_click_on_a_phase_line_sets_the_start() {
    let setup = Preset::from_equations("x'=1-x").unwrap().setup;
    let plots = at_start(&setup).plots(&Cancel::default()).unwrap();
    assert_eq!(plots[0].click_sets, [Some("init_x".to_owned()), None]);
}

/// The starts of the variables `names` after a click that asks for `wanted`.
fn starts_after_click<const N: usize>(
    mut setup: Setup,
    wanted: &[(&str, f64)],
    names: [&str; N],
) -> [f64; N] {
    let totals = at_start(&setup).plane(&Cancel::default()).unwrap().totals.unwrap();
    for (key, value) in
        totals.keep(wanted.iter().map(|&(name, value)| (format!("init_{name}"), value)).collect())
    {
        setup.values.set(&key, value).unwrap();
    }
    names.map(|name| setup.values.get(&format!("init_{name}")))
}

#[test]
fn a_click_in_the_swarms_plane_keeps_its_two_hundred_bees() {
    let click = |recipe: &str, y1: f64, y2: f64| {
        starts_after_click(setup(recipe), &[("y1", y1), ("y2", y2)], ["y1", "y2", "u"])
    };
    assert_eq!(click("equations/swarm", 80.5, 55.5), [80.5, 55.5, 64.0]);
    assert_eq!(click("equations/swarm individuals=on", 80.5, 55.5), [81.0, 56.0, 63.0]);
    let [y1, y2, u] = click("equations/swarm", 180.0, 180.0);
    assert!(
        (y1 + y2 + u - 200.0).abs() < 1e-9 && (0.0..1.0).contains(&u) && (y1 - y2).abs() < 3.0,
        "{y1} {y2} {u}"
    );
}

#[test]
fn a_click_in_a_projection_keeps_weighted_totals_and_empties_no_compartment_below_zero() {
    let text = |text: &str| Preset::from_equations(text).unwrap().setup;
    // An enzyme: e + c and s + c + p are conserved.
    let enzyme = text("init s=10, c=0, e=2, p=0\ns'=-s*e+c\nc'=s*e-2*c\ne'=-s*e+2*c\np'=c");
    assert_eq!(
        starts_after_click(enzyme, &[("s", 4.0), ("c", 1.5)], ["s", "c", "e", "p"]),
        [4.0, 1.5, 0.5, 4.5]
    );
    // Pairing: a + 2 b is conserved, so the first axis decides the second.
    let pairs = text("init a=10, b=1\nrule 2 a -> b : a*a\nrule b -> 2 a : b");
    assert_eq!(starts_after_click(pairs, &[("a", 6.0), ("b", 9.0)], ["a", "b"]), [6.0, 3.0]);
    let epidemic = text(
        "init e=1, i=1, s=60, r=38\nrule s -> e : s*i/100\nrule e -> i : e\nrule i -> r : i/3",
    );
    let starts = starts_after_click(epidemic, &[("e", 40.0), ("i", 40.0)], ["e", "i", "s", "r"]);
    assert_eq!(starts, [40.0, 40.0, 0.0, 20.0]);
    // A variable that never moves is no total.
    let still = text("init x=1, y=1\nx'=0\ny'=x-y");
    assert_eq!(starts_after_click(still, &[("x", 2.0), ("y", 3.0)], ["x", "y"]), [2.0, 3.0]);
}
