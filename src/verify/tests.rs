use super::record;
use super::replication::{Bench, Finding, Verdict};
use super::report;
use crate::document::experiments::Known;
use crate::document::library;
use crate::experiment::Foreground;
use crate::export::drawing::Drawing;
use crate::host::threads::Cancel;
use crate::models;
use crate::models::testing::setup;
use crate::run::step_check::StepCheck;
use crate::sim::claim::Kind;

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
    findings
        .iter()
        .find(|finding| finding.model.info().id == model && finding.claim.id == claim)
        .unwrap()
        .judgement
        .verdict
}

#[test]
fn the_recorded_report_is_what_is_measured() {
    let cancel = Cancel::default();
    let measure =
        |model| Bench::new(&cancel).findings(model).map(Result::unwrap).collect::<Vec<_>>();
    let findings: Vec<Finding> = models::all().flat_map(measure).collect();
    let fresh = report::markdown(&findings);
    let manual = include_str!("../../docs/replication.md");
    for line in report::overview(&findings).lines() {
        assert!(manual.lines().any(|kept| kept == line), "docs/replication.md lacks: {line}");
    }
    assert_eq!(report::markdown(&record::recorded()), fresh);
}

/// The test above holds the record to what is measured.
#[test]
fn every_counted_claim_fails_with_its_mechanism_taken_away() {
    let counted = Vec::from_iter(
        record::recorded().into_iter().filter(|finding| finding.claim.kind == Kind::Paper),
    );
    assert!(counted.len() > 40);
    for Finding { claim, judgement, .. } in counted {
        assert_eq!(judgement.control.map(|control| control.holds), Some(false), "{}", claim.id);
    }
}

#[test]
fn only_the_papers_results_are_counted_and_each_cites_its_place() {
    let findings = record::recorded();
    let of_papers: Vec<_> =
        findings.iter().filter(|finding| finding.claim.kind == Kind::Paper).collect();
    for Finding { claim, .. } in &of_papers {
        let citation = claim.statement.rsplit_once(" (").map_or("", |(_, citation)| citation);
        assert!(citation.starts_with("section") || citation.starts_with("Fig"), "{}", claim.id);
    }
    let [reproduced, calibrated, failed] = report::tally(&findings);
    assert!(
        reproduced + calibrated + failed == of_papers.len() && of_papers.len() < findings.len()
    );
    let headline = format!(
        "Of {} results that the papers report, {reproduced} reproduce, {calibrated} hold",
        of_papers.len()
    );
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
            let sheet =
                Drawing::of(preset, Known::default(), &Foreground::quiet(&Default::default()))
                    .unwrap()
                    .sheet;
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
        ("gaze", "gaze_strength=0", "figure-7"),
        ("cricket-fight", "cgmp_rate=0", "recovery"),
    ] {
        let settings = [tampering.to_owned()];
        let bench = Bench::with(&settings, &cancel);
        let findings: Vec<Finding> =
            bench.findings(models::find(model).unwrap()).map(Result::unwrap).collect();
        assert_eq!(verdict_of(&findings, model, claim), Verdict::NotReproduced, "{claim}");
        assert_ne!(
            verdict_of(&record::recorded(), model, claim),
            Verdict::NotReproduced,
            "{claim}"
        );
    }
}

#[test]
fn another_seed_gives_another_measurement() {
    let cancel = Cancel::default();
    let claim = models::claim("gaze", Some("figure-3")).unwrap();
    let [own, other] = [None, Some(99)]
        .map(|seed| Bench::new(&cancel).seeded(seed).measure(&claim, claim.preset).unwrap());
    assert!(own.holds && other.holds && own.text != other.text);
}
