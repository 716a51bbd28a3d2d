//! Textbook models, most of them from a start at rest, against closed forms and published values.

use super::Kind::{self, Branch, CycleFold, Doubling, Fold, Hopf, InfinitePeriod, Torus};
use super::diagram::{BranchStability, Cycle, Diagram};
use crate::document::{Preset, library};
use crate::experiment::variation::Variation;
use crate::models::testing::assert_near;
use crate::phase::regimes::Regime;
use crate::phase::settings::PhaseSettings;
use crate::phase::{self, BRANCH_POINTS, Bifurcations};

const BRUSSELATOR: &str = "par a=1, b=1\nx'=a-(b+1)*x+x^2*y\ny'=b*x-x^2*y\ninit x=1, y=1";

/// `source` is a text or a built-in preset, and the last of `ranges` is the diagram's.
fn found(source: &str, ranges: &[&str]) -> Bifurcations {
    let setup =
        library::built_in(source).or_else(|_| Preset::from_equations(source)).unwrap().setup;
    let mut ranges = ranges
        .iter()
        .rev()
        .map(|range| Variation::parse_range(&setup.values, range, BRANCH_POINTS).unwrap());
    let settings = PhaseSettings {
        bifurcation: ranges.next(),
        regimes: ranges.next(),
        ..PhaseSettings::default()
    };
    phase::Analysis { setup: &setup, time: None, axes: None, settings: &settings }
        .bifurcations(&Default::default())
        .unwrap()
}

/// Holds the diagram to having just these points, in this order, and to being finished.
#[track_caller]
fn has_points(source: &str, range: &str, expected: &[(Kind, f64)], tolerance: f64) -> Diagram {
    let diagram = found(source, &[range]).diagram;
    let points =
        Vec::from_iter(diagram.points.iter().map(|point| (point.kind.unwrap(), point.value)));
    let is_near = |(own, other): (&(Kind, f64), &(Kind, f64))| {
        own.0 == other.0 && (own.1 - other.1).abs() <= tolerance
    };
    assert!(
        points.len() == expected.len() && points.iter().zip(expected).all(is_near),
        "{points:?}"
    );
    assert!(!diagram.is_unfinished, "{:?}", diagram.notes);
    diagram
}

fn cycles_at(diagram: &Diagram, value: f64, stability: BranchStability) -> Vec<Cycle> {
    let samples = diagram
        .branches
        .iter()
        .filter(|branch| branch.stability == stability)
        .flat_map(|branch| &branch.samples);
    samples
        .filter(|sample| sample.value == value)
        .filter_map(|sample| sample.cycle.clone())
        .collect()
}

#[test]
fn the_budworm_folds_where_its_nullclines_touch_in_any_unit() {
    // A fold has k = 2u³/(u² - 1) and r = 2u³/(1 + u²)².
    let fold = |low: f64, high: f64, sign: f64| {
        let u = crate::numerics::falling_root(low, high, |u| {
            sign * (2.0 * u.powi(3) - 10.0 * (u * u - 1.0))
        });
        (Fold, 2.0 * u.powi(3) / (1.0 + u * u).powi(2))
    };
    for unit in [1.0, 1e-6, 1e6] {
        let text = format!("par r=0.3\nv=u/{unit}\nu'={unit}*(r*v*(1-v/10)-v^2/(1+v^2))");
        has_points(&text, "r=0:1", &[fold(2.0, 5.0, -1.0), fold(1.0, 2.0, 1.0)], 1e-8);
    }
}

#[test]
fn normal_forms_have_their_points_and_all_their_arms() {
    let arms_at_a_half = |diagram: Diagram| {
        diagram
            .branches
            .iter()
            .flat_map(|branch| &branch.samples)
            .filter(|sample| sample.value == 0.5)
            .count()
    };
    assert_eq!(
        arms_at_a_half(has_points("par r=-1\nx'=r*x-x^2", "r=-1:1", &[(Branch, 0.0)], 1e-7)),
        2
    );
    assert_eq!(
        arms_at_a_half(has_points("par r=-1\nx'=r*x-x^3", "r=-1:1", &[(Branch, 0.0)], 1e-7)),
        3
    );
    has_points(
        "par r=-1\nx'=r*x+x^3-x^5",
        "r=-1:1",
        &[(Fold, -0.25), (Fold, -0.25), (Branch, 0.0)],
        1e-7,
    );
    assert_eq!(
        arms_at_a_half(has_points(
            "par r=2\nx'=1-r^2-(x-50)^2\n@ total=0.01",
            "r=-2:2",
            &[(Fold, -1.0), (Fold, 1.0)],
            1e-7
        )),
        2
    );
    has_points("par i=0\nx'=y\ny'=i-y/2-sin(x)", "i=0:1.5", &[(Fold, 1.0)], 1e-7);
}

#[test]
fn conserved_totals_and_built_in_models_are_followed() {
    has_points("equations/swarm", "sigma=0:10", &[(Branch, 32.0 / 9.0)], 1e-6);
    has_points(
        "par b=0.5\ns'=r/10-b*s*i\ni'=b*s*i-i\nr'=i-r/10\ninit s=2",
        "b=0.1:3",
        &[(Branch, 0.5)],
        1e-6,
    );
    // The potential's slope is steepest at u = 7/30 and 0.7, and G tilts it by a hundredth.
    let tilt = |u: f64| -100.0 * (u - 0.1) * (u - 0.4) * (u - 0.9);
    has_points(
        "termite-mean-field/default",
        "feedback=-4:4",
        &[(Fold, tilt(7.0 / 30.0)), (Fold, tilt(0.7))],
        1e-7,
    );
    // Each nest holds 4/9 of the colony, whatever its size.
    for sample in &found("pratt/default", &["population=10:1000"]).diagram.branches[0].samples {
        assert_near(sample.state[0], sample.value * 4.0 / 9.0, 1e-6);
    }
}

#[test]
fn a_total_that_depends_on_the_parameter_is_kept() {
    let diagram = found("par a=2\nx'=y-x\ny'=a*(x-y)\ninit x=1", &["a=1:3"]).diagram;
    assert!(diagram.branches[0].samples.len() > 200);
    for sample in &diagram.branches[0].samples {
        assert_near(sample.state[0], sample.value / (1.0 + sample.value), 1e-8);
    }
}

#[test]
fn maps_double_their_periods_and_have_torus_points() {
    let doublings =
        [3.0, 1.0 + 6f64.sqrt(), 3.5440903596, 3.5644072661].map(|value| (Doubling, value));
    has_points(
        "par r=2\nx(t+1)=r*x*(1-x)\n@ meth=discrete",
        "r=0:4",
        &[&[(Branch, 1.0)], &doublings[..]].concat(),
        1e-6,
    );
    has_points(
        "par r=1\nx(t+1)=r*x*(1-y)\ny(t+1)=x\n@ meth=discrete",
        "r=0.5:2.3",
        &[(Branch, 1.0), (Torus, 2.0)],
        1e-6,
    );
}

#[test]
fn the_brusselators_cycle_has_its_period_and_its_extremes() {
    let [cycle] = &cycles_at(
        &has_points(BRUSSELATOR, "b=0:4", &[(Hopf, 2.0)], 1e-7),
        3.0,
        BranchStability::Stable,
    )[..] else {
        panic!()
    };
    assert_near(cycle.period, 7.1569, 5e-5);
    assert_near(cycle.extremes[0][0], 0.37055, 5e-6);
    assert_near(cycle.extremes[0][1], 3.75177, 5e-6);
}

#[test]
fn cycles_fold_and_have_the_radii_of_their_normal_form() {
    let text = "par m=-1\ng=m+x^2+y^2-(x^2+y^2)^2\nx'=g*x-y\ny'=g*y+x";
    let diagram = has_points(text, "m=-0.5:0.25:7", &[(CycleFold, -0.25), (Hopf, 0.0)], 1e-6);
    for (stability, sign) in [(BranchStability::Stable, 1.0), (BranchStability::Unstable, -1.0)] {
        assert_near(
            cycles_at(&diagram, -0.125, stability)[0].extremes[0][1],
            (0.5 + sign * 0.125f64.sqrt()).sqrt(),
            1e-6,
        );
    }
}

#[test]
fn a_cycle_with_no_hopf_point_is_found_once_from_a_run_and_ends_on_a_fold() {
    // On the unit circle the angle obeys θ' = w - sin θ.
    let text = "par w=2\ng=1-x^2-y^2\nx'=g*x-y*(w-y)\ny'=g*y+x*(w-y)";
    let diagram = has_points(text, "w=0.5:2", &[(Fold, 1.0), (InfinitePeriod, 1.0)], 1e-7);
    let [cycle] = &cycles_at(&diagram, 1.25, BranchStability::Stable)[..] else {
        panic!("{:?}", diagram.notes)
    };
    assert_near(cycle.period, std::f64::consts::TAU / 0.75, 1e-5);
}

#[test]
fn hodgkin_and_huxleys_neuron_has_the_points_that_auto_finds() {
    let diagram =
        found(include_str!("../../../benches/continuation/neuron.ode"), &["p=0:200:3"]).diagram;
    for (kind, expected) in
        [(CycleFold, &[6.2642213, 7.8462471, 7.9216855][..]), (Hopf, &[9.7793379, 154.52633])]
    {
        let values = Vec::from_iter(
            diagram.points.iter().filter(|point| point.kind == Some(kind)).map(|point| point.value),
        );
        assert_eq!(values.len(), expected.len(), "{values:?}");
        for (value, expected) in values.into_iter().zip(expected) {
            assert_near(value, *expected, 1e-6 * expected);
        }
    }
    assert!(!diagram.is_unfinished);
}

#[test]
fn lorenzs_and_roesslers_cycles_end_and_double_where_they_are_known_to() {
    let lorenz = "par r=0.5\nx'=10*(y-x)\ny'=r*x-y-x*z\nz'=x*y-8*z/3";
    let homoclinic = (InfinitePeriod, 13.9266);
    let hopf = (Hopf, 470.0 / 19.0);
    let diagram =
        has_points(lorenz, "r=0:30:3", &[(Branch, 1.0), homoclinic, homoclinic, hopf, hopf], 1e-3);
    assert!(diagram.notes[0].starts_with("Nothing stable was found for `r` from 24.74 to 30"));
    let doublings = [2.83245, 3.83736, 4.12421].map(|value| (Doubling, value));
    has_points(
        "par c=2\nx'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-c)\ninit x=-2.4",
        "c=1:4.15:3",
        &doublings,
        1e-4,
    );
}

#[test]
fn a_map_of_regimes_has_its_boundary_where_the_trace_is_zero() {
    let map = found(BRUSSELATOR, &["a=0.5:1.4", "b=0.5:3.5"]).regimes.unwrap();
    assert!(map.columns.len() > 30 && map.notes.is_empty());
    for column in map.columns {
        let [below, above] = &column.stretches[..] else { panic!("at {}", column.value) };
        assert_eq!(
            (below.regime, below.boundary, above.regime),
            (Regime::One, Some(Hopf), Regime::Oscillation)
        );
        assert_near(below.values[1], 1.0 + column.value * column.value, 1e-6);
    }
}

#[test]
fn a_diagram_says_what_it_leaves_out() {
    for (text, words) in [
        ("x'=-p*delay(x,1)", "has delays"),
        ("x[1..30]'=p-x[j]", "30 variables"),
        ("x'=p-x\nglobal 1 x-1 {x=0}", "events are left out"),
        ("x'=sin(t)-p*x", "held as it is at t = 20"),
        ("x'=p", "No fixed point and no cycle"),
        ("s'=-p*s*i\ni'=p*s*i-i\ninit s=1, i=0.1", "continuum of equilibria"),
        ("x'=(p-1)*x-y\ny'=x+(p-1)*y", "continuum of cycles"),
        ("x'=1-(p+1)*x+x^2*y\ny'=p*x-x^2*y", "the very end of the range"),
        ("x'=1-(p-1)*x", "runs off to infinity near"),
        ("x'=heav(p-1)-x", "could not be followed beyond `p` = 1"),
    ] {
        let notes = found(&format!("par p=1\n{text}"), &["p=0.5:2"]).diagram.notes;
        assert!(notes.iter().any(|note| note.contains(words)), "{text}: {notes:?}");
    }
}

#[test]
fn populations_are_never_negative_but_a_mirrored_variable_may_be() {
    // Each of two competitors keeps the other out once its own effect passes 1, and not before.
    let competitors = "par a=1.5, b=0.5\nx'=x*(1-x-a*y)\ny'=y*(1-y-b*x)\ninit x=0.1, y=0.1";
    let diagram = has_points(competitors, "b=0:2", &[(Branch, 1.0)], 1e-6);
    assert!(
        diagram
            .branches
            .iter()
            .flat_map(|branch| &branch.samples)
            .flat_map(|sample| &sample.state)
            .all(|&value| value > -1e-6)
    );
    let diagram =
        has_points("par r=-1\nx'=r*x-x^3\ny'=x^2-y\ninit x=0.1", "r=-1:1", &[(Branch, 0.0)], 1e-6);
    assert!(
        diagram
            .branches
            .iter()
            .flat_map(|branch| &branch.samples)
            .any(|sample| sample.state[0] < -0.99)
    );
}

#[test]
fn an_epidemic_in_a_whole_country_has_its_endemic_branch() {
    let text = "par b=0.1\nnumber n=6e7, m=4e-5\ns'=m*(n-s)-b*s*i/n\ne'=b*s*i/n-(0.125+m)*e\ni'=0.125*e-(0.2+m)*i\ninit s=6e7";
    let diagram = has_points(text, "b=0:3", &[(Branch, 0.20004 * 0.12504 / 0.125)], 1e-6);
    assert!(
        diagram
            .branches
            .iter()
            .any(|branch| branch.stability == BranchStability::Stable && branch.values()[1] == 3.0)
    );
}

#[test]
fn an_angle_has_each_fold_once_and_a_line_of_equilibria_has_none() {
    has_points("par w=0\nx'=w-sin(x)", "w=-2:2", &[(Fold, -1.0), (Fold, 1.0)], 1e-7);
    has_points("par a=0.5\nx'=x*(1-x-a*y)\ny'=y*(1-y-a*x)", "a=0:2", &[(Branch, 1.0); 3], 1e-6);
}

#[test]
fn a_fold_far_beyond_the_run_is_found() {
    for capacity in
        ["k=1e3", "k=1e6", "k=1e10", "k=-1e6", "k=1e-6", "side=100\nk=side^3", "p=14\nk=exp(p)"]
    {
        let text = format!("par h=0.01, {capacity}\nn'=0.5*n*(n/(0.2*k)-1)*(1-n/k)-h*n\ninit n=1");
        has_points(&text, "h=0:1", &[(Fold, 0.4)], 1e-5);
    }
    let crowded = "par h=0.01\nn'=0.5*n*(5e-7*n-1)*(1-1e-7*n)-h*n\nm'=1-m\ninit n=1";
    has_points(crowded, "h=0:1", &[(Fold, 0.4)], 1e-5);
}

#[test]
fn a_branch_that_ends_at_a_large_capacity_is_finite() {
    let text = "par d=0.9, b=1, k=1e6\nn'=b*n*(1-n/k)-d*n\ninit n=1";
    let diagram = has_points(text, "d=0:2", &[(Branch, 1.0)], 1e-4);
    let samples = diagram.branches.iter().flat_map(|branch| &branch.samples);
    assert_near(samples.map(|sample| sample.state[0]).fold(0.0, f64::max), 1e6, 1.0);
    assert_eq!(diagram.notes, [""; 0]);
}

#[test]
fn a_jump_in_the_rates_is_no_branch_point() {
    let diagram = has_points("par s=0\nn'=s+2*heav(n-1)-n", "s=-2:2", &[], 0.0);
    assert!(diagram.branches.iter().all(|branch| branch.stability == BranchStability::Stable));
    assert_eq!(
        diagram.notes,
        ["A branch of fixed points ends at `s` = -1, 1, where a rate jumps."]
    );
}

#[test]
fn a_search_that_is_incomplete_claims_no_absence() {
    for text in [
        "par a=1, b=1\nx'=-a*delay(x,b)\nx(0)=1",
        "par a=1, b=1\nx[1..25]'=a-b*x[j]",
        "par a=1, b=1\nx'=a+b\nglobal 1 x-1 {x=0}",
    ] {
        let found = found(text, &["b=1:2", "a=0:3"]);
        assert!(found.diagram.is_unfinished);
        assert!(found.diagram.notes.iter().all(|note| !note.contains("was found")), "{text}");
        let columns = found.regimes.unwrap().columns;
        assert!(
            columns
                .iter()
                .flat_map(|column| &column.stretches)
                .all(|own| own.regime == Regime::Unknown)
        );
    }
}
