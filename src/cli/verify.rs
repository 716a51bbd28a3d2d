//! `verify` and `step-check`.

use super::arguments::{Listing, Source, VerifyArguments};
use super::output::{Output, progress_bar, warn};
use crate::error::{Result, refuse};
use crate::experiment::variation::Variation;
use crate::host::threads::Cancel;
use crate::models;
use crate::run::step_check::StepCheck;
use crate::sim::claim::{Claim, Measurement};
use crate::sim::{Model, Setup};
use crate::sweep::plan::Plan;
use crate::text::{counted, find_name};
use crate::verify::replication::{Bench, Finding};
use crate::verify::report;
use serde_json::{Value, json};
use std::sync::Arc;

type Chosen = Vec<(&'static Arc<dyn Model>, &'static Claim)>;

fn chosen(arguments: &VerifyArguments) -> Result<Chosen> {
    let of_model = |model: &'static Arc<dyn Model>| {
        models::claims(model.info().id).iter().map(move |claim| (model, claim))
    };
    let Some(id) = &arguments.model else { return Ok(models::all().flat_map(of_model).collect()) };
    let model = models::find(id)?;
    for typed in &arguments.settings {
        Setup::new(model).values.parse_setting(typed).map_err(|error| error.at("--set"))?;
    }
    let all = Vec::from_iter(of_model(model));
    if arguments.claims.is_empty() {
        return Ok(all);
    }
    let named =
        |typed: &String| Ok(all[find_name("claim", typed, all.iter().map(|(_, claim)| claim.id))?]);
    arguments.claims.iter().map(named).collect()
}

pub fn verify(arguments: &VerifyArguments, cancel: &Cancel) -> Result<()> {
    let chosen = chosen(arguments)?;
    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    if !arguments.vary.is_empty() {
        search(arguments, &chosen, &mut out, cancel)?;
        return out.finish();
    }
    let bench = Bench::with(&arguments.settings, cancel).seeded(arguments.seed);
    let bar = progress_bar(chosen.len() as u64, "claims");
    let findings: Vec<Finding> = chosen
        .iter()
        .map(|(model, claim)| bench.finding(model, claim))
        .inspect(|_| bar.inc(1))
        .collect::<Result<_>>()?;
    drop(bar);
    if !arguments.settings.is_empty()
        && findings.iter().any(|finding| !finding.claim.remark.is_empty())
    {
        warn("the remarks are about the presets' own values, and not those of --set");
    }
    if arguments.listing.json {
        out.json(&findings.iter().map(finding_json).collect())?;
    } else if arguments.overview {
        out.line(report::overview(&findings))?;
    } else if arguments.markdown {
        out.line(report::markdown(&findings))?;
    } else {
        write_findings(&mut out, &findings)?;
    }
    out.finish()
}

/// Measures the claims at every point of the ranges, without their controls.
fn search(
    arguments: &VerifyArguments,
    chosen: &Chosen,
    out: &mut Output,
    cancel: &Cancel,
) -> Result<()> {
    let Some(&(model, _)) = chosen.first() else { refuse!("this model has no claims") };
    let read = |typed: &String| {
        Variation::parse(&Setup::new(model).values, typed).map_err(|error| error.at("--vary"))
    };
    let plan = Plan {
        vary: arguments.vary.iter().map(read).collect::<Result<_>>()?,
        runs: 1,
        ..Plan::default()
    };
    plan.check()?;
    // For each claim, the points at which it holds, and those at which all before it do too.
    let mut counts = vec![[0_u64; 2]; chosen.len()];
    let mut rows = Vec::new();
    let bar = progress_bar(plan.points(), "points");
    for point in 0..plan.points() {
        let varied = plan.vary.iter().map(|own| &own.parameter).zip(plan.values_at(point, 0));
        let varied = varied
            .map(|(parameter, value)| format!("{}={}", parameter.key, parameter.format(value)));
        let settings = Vec::from_iter(arguments.settings.iter().cloned().chain(varied));
        let bench = Bench::with(&settings, cancel).seeded(arguments.seed);
        let place = settings.join(" ");
        let mut all_hold = true;
        for ((_, claim), [alone, together]) in chosen.iter().zip(&mut counts) {
            let Measurement { text, holds } =
                bench.measure(claim, claim.preset).map_err(|error| error.at(&place))?;
            all_hold &= holds;
            *alone += u64::from(holds);
            *together += u64::from(all_hold);
            if arguments.listing.json {
                rows.push(json!({"model": model.info().id, "claim": claim.id, "settings": settings, "holds": holds, "measured": text}));
            } else {
                out.line(format_args!(
                    "{place}: {} {}: {text}",
                    claim.id,
                    if holds { "holds" } else { "fails" }
                ))?;
            }
        }
        bar.inc(1);
    }
    drop(bar);
    if arguments.listing.json {
        return out.json(&rows.into());
    }
    for (index, ((_, claim), [alone, together])) in chosen.iter().zip(counts).enumerate() {
        let with_others = if index > 0 {
            format!(", and with all those above at {together}")
        } else {
            String::new()
        };
        out.line(format_args!(
            "{} holds at {alone} of {}{with_others}.",
            claim.id,
            counted(plan.points(), "point")
        ))?;
    }
    Ok(())
}

fn finding_json(Finding { model, claim, judgement }: &Finding) -> Value {
    let control = claim.control.zip(judgement.control.as_ref()).map(|(control, outcome)| {
        json!({"without": control.mechanism, "settings": control.settings, "measured": outcome.text, "holds": outcome.holds})
    });
    json!({
        "model": model.info().id, "claim": claim.id, "kind": claim.kind.name(), "paper": claim.attributed(),
        "measured": judgement.measured, "verdict": judgement.verdict.name(), "preset": claim.preset,
        "criterion": claim.criterion, "remark": claim.remark, "control": control,
        "search": (!claim.search.is_empty()).then(|| format!("insectarium {}", claim.search)),
        "holds_together": judgement.holds_together,
    })
}

fn write_findings(out: &mut Output, findings: &[Finding]) -> Result<()> {
    for (model, group) in report::by_model(findings) {
        out.line(model)?;
        for finding @ Finding { claim, judgement, .. } in group {
            out.line(format_args!(
                "  {:<16}{}: {}",
                judgement.verdict.name(),
                claim.id,
                claim.attributed()
            ))?;
            out.line(format_args!(
                "  {:<16}measured: {}",
                format!("({})", claim.kind.name()),
                judgement.measured
            ))?;
            for more in [report::control_in_words(finding), report::remark(claim)]
                .iter()
                .filter(|more| !more.is_empty())
            {
                out.line(format_args!("{:18}{more}", ""))?;
            }
        }
        out.line("")?;
    }
    for (paper, _) in report::by_paper(findings).into_iter().filter(|(_, tally)| *tally != [0; 3]) {
        out.line(format_args!("{}: {}", paper.name, report::together(paper, findings)))?;
    }
    out.line(report::headline(findings))
}

pub fn step_check(source: &Source, listing: &Listing, cancel: &Cancel) -> Result<()> {
    let preset = source.open()?.preset;
    if let Some(warning) = preset.setup.late_edits() {
        warn(warning);
    }
    let mut out = Output::open(listing.destination.out.as_deref())?;
    let check = StepCheck::run(&preset.setup, cancel)?;
    for diagnostic in &check.diagnostics {
        warn(diagnostic);
    }
    if listing.json {
        let results: Value = check
            .comparisons
            .iter()
            .map(|row| json!({"result": row.name, "values": row.values, "holds": row.holds}))
            .collect();
        out.json(&json!({"holds": check.holds(), "steps": check.steps, "tolerances": check.tolerances, "runs": check.runs, "results": results}))?;
    } else {
        check.comparisons.iter().try_for_each(|row| {
            out.line(format_args!("{:<9}{row}", if row.holds { "holds" } else { "changes" }))
        })?;
        out.line(check.verdict())?;
    }
    out.finish()
}
