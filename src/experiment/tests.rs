use super::drawing::{Artist, Known};
use super::ensemble::Ensemble;
use super::ensemble_plots::Summary;
use super::fixed_points::{Stability, fixed_points, nullcline};
use super::replication::{Bench, Finding, Verdict};
use super::report;
use super::step_check::StepCheck;
use crate::figure::Mark;
use crate::figure::canvas::{Area, Viewport};
use crate::figure::probe::probe;
use crate::files::library;
use crate::models::{self, testing::assert_near, testing::setup};
use crate::numerics::parallel::Cancel;
use crate::sim::Flow;
use crate::sim::claim::Kind;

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

fn summary(recipe: &str, runs: u64) -> Summary {
    Summary::new(&Ensemble::run(&setup(recipe), runs, &Cancel::default(), |_| {}).unwrap())
}

#[test]
fn a_share_is_binned_as_its_count_is() {
    let summary = summary("termite/default duration=60", 200);
    let [counts, shares] = [0, 1].map(|plot| match &summary.plots[plot].layers[0].mark {
        Mark::Bars(bars) => bars.iter().map(|bar| bar[2]).collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    });
    assert!(counts.len() > 5 && counts == shares, "{counts:?} {shares:?}");
}

#[test]
fn hovering_a_dot_under_a_histogram_gives_only_its_value() {
    let summary = summary("gaze/default", 20);
    let plot = summary.plots.last().unwrap();
    let (dots, [x, y]) = (plot.layers.last().unwrap(), plot.limits());
    let Mark::Dots(places) = &dots.mark else { panic!("the dots come last") };
    let viewport = Viewport { area: Area::between([0.0; 2], [400.0; 2]), x, y };
    let found = probe(plot, [dots].into_iter(), &viewport, viewport.pixel(places[0])).unwrap();
    assert_eq!(found.text, format!("single runs\nlead of option 1: {}", crate::text::brief(places[0][0])));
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

fn verdict_of(findings: &[Finding], model: &str, claim: &str) -> Verdict {
    findings.iter().find(|finding| finding.model.info().id == model && finding.claim.id == claim).unwrap().verdict
}

#[test]
fn the_recorded_report_is_what_is_measured() {
    let cancel = Cancel::default();
    let measure = |model| Bench::new(&cancel).findings(model).map(Result::unwrap).collect::<Vec<_>>();
    let findings: Vec<Finding> = models::all().flat_map(measure).collect();
    let (fresh, manual) = (report::markdown(&findings), include_str!("../../docs/replication.md"));
    for line in fresh.lines() {
        assert!(manual.lines().any(|kept| kept == line), "docs/replication.md lacks: {line}");
    }
    assert_eq!(report::markdown(&report::recorded()), fresh);
}

#[test]
fn only_the_papers_results_are_counted_and_each_cites_its_place() {
    let findings = report::recorded();
    let of_papers: Vec<_> = findings.iter().filter(|finding| finding.claim.kind == Kind::Paper).collect();
    for Finding { claim, .. } in &of_papers {
        let citation = claim.statement.rsplit_once(" (").map_or("", |(_, citation)| citation);
        assert!(citation.starts_with("section") || citation.starts_with("Fig"), "{}", claim.id);
    }
    let [reproduced, calibrated, failed] = report::tally(&findings);
    assert!(reproduced + calibrated + failed == of_papers.len() && of_papers.len() < findings.len());
    let headline =
        format!("Of {} results that the papers report, {reproduced} reproduce, {calibrated} hold", of_papers.len());
    assert!(include_str!("../../README.md").contains(&headline), "{headline}");
}

#[test]
fn every_figure_preset_is_in_its_guide_and_draws() {
    for model in models::all() {
        for name in library::names(model.info().id).filter(|name| name.contains("/figure-")) {
            assert!(model.info().guide.contains(&format!("{name}.ron")), "{name}");
            let mut preset = library::built_in(name).unwrap();
            // A sweep or an evolution need only begin.
            preset.framing.done = Some(2);
            let mut artist = Artist { cancel: &Cancel::default(), progress: &mut |_| {} };
            let sheet = artist.draw(preset, Known::default()).unwrap().sheet;
            assert!(sheet.scene.is_some() || !sheet.plots.is_empty(), "{name}");
            assert!(sheet.plots.iter().all(|plot| !plot.layers.is_empty()), "{name}");
        }
    }
}

#[test]
fn breaking_a_model_changes_its_verdicts() {
    let cancel = Cancel::default();
    for (model, tampering, claim) in [
        ("bee", "motor_weight=0", "dance-stable"),
        ("gaze", "gaze_strength=0", "figure-4"),
        ("gaze", "start_2=0", "figure-5"),
        ("cricket-fight", "cgmp_rate=0", "recovery"),
    ] {
        let mut bench = Bench::new(&cancel);
        bench.tampering = tampering;
        let findings: Vec<Finding> = bench.findings(models::find(model).unwrap()).map(Result::unwrap).collect();
        assert_eq!(verdict_of(&findings, model, claim), Verdict::NotReproduced, "{claim}");
        assert_ne!(verdict_of(&report::recorded(), model, claim), Verdict::NotReproduced, "{claim}");
    }
}
