use super::ensemble::Ensemble;
use super::fixed_points::{Stability, fixed_points, nullcline};
use super::replication::{Bench, Verdict};
use super::step_check::StepCheck;
use crate::models::{self, testing::assert_near, testing::setup};
use crate::numerics::parallel::Cancel;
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
fn a_nullcline_lies_on_its_line() {
    let points: Vec<_> = nullcline(&flow("usher-mcclelland/default"), 0, [-2.0, 2.0])
        .into_iter()
        .filter(|point| !point[0].is_nan())
        .collect();
    assert!(points.len() > 100 && points.iter().all(|[x, y]| (0.4 - 0.2 * x - 0.5 * y).abs() < 1e-9));
}

#[test]
fn ensemble_bands_match_the_normal_quantiles_and_results_match_a_sweeps() {
    let (setup, cancel) = (setup("usher-mcclelland/default"), Cancel::default());
    let ensemble = Ensemble::run(&setup, 1000, &cancel, |_| {}).unwrap();
    let (time, lead) = *ensemble.bands()[2].last().unwrap();
    assert_eq!(time, 10.0);
    lead.into_iter()
        .zip([-1.645, -0.674, 0.0, 0.674, 1.645])
        .for_each(|(found, z)| assert_near(found / 1.638, z, 0.32));
    assert_eq!(
        ensemble.outcomes.into_iter().collect::<Result<Vec<_>, _>>(),
        super::replicates::results(&setup, 1000, 1, &cancel)
    );
}

#[test]
fn the_step_check_flags_artefacts_and_passes_converged_runs() {
    for (recipe, holds) in [
        ("bee/listing-5", false),
        ("usher-mcclelland/default", false),
        ("gaze/figure-4", false),
        ("bee/criterion-5", true),
        ("bee/criterion-6", true),
        ("usher-mcclelland/default noise_kind=wiener", true),
        ("gaze/figure-4 noise_kind=wiener", true),
        ("cricket-fight/loser", true),
    ] {
        let check = StepCheck::run(&setup(recipe), &Cancel::default()).unwrap();
        assert_eq!(check.holds(), holds, "{recipe}: {}", check.verdict());
    }
}

/// Each claim of one model and its verdict, as docs/replication.md has them.
fn documented(model: &str) -> Vec<(&'static str, &'static str)> {
    let section = include_str!("../../docs/replication.md")
        .split("\n## ")
        .find(|section| section.lines().next() == Some(model));
    let row = |line: &'static str| Some((line.strip_prefix("| [")?.split(']').next()?, line.split(" | ").nth(1)?));
    section.unwrap_or_default().lines().filter_map(row).collect()
}

fn verdicts(bench: &Bench, model: &str) -> Vec<(&'static str, &'static str)> {
    bench
        .findings(models::find(model).unwrap())
        .map(Result::unwrap)
        .map(|finding| (finding.claim.id, finding.verdict.name()))
        .collect()
}

#[test]
fn every_verdict_is_the_documented_one() {
    let cancel = Cancel::default();
    for id in models::all().map(|model| model.info().id) {
        assert_eq!(verdicts(&Bench::new(&cancel), id), documented(id), "{id}");
    }
}

#[test]
fn breaking_a_model_changes_its_verdicts() {
    let cancel = Cancel::default();
    for (model, tampering, claim) in [
        ("bee", "motor_weight=0", "dance-stable"),
        ("gaze", "gaze_strength=0", "figure-4"),
        ("cricket-fight", "cgmp_rate=0", "recovery"),
    ] {
        let mut bench = Bench::new(&cancel);
        bench.tampering = tampering;
        let failing = (claim, Verdict::NotReproduced.name());
        assert!(verdicts(&bench, model).contains(&failing) && !documented(model).contains(&failing), "{model}");
    }
}
