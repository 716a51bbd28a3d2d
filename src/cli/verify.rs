//! `verify` and `step-check`.

use super::arguments::{Listing, Source};
use super::output::{Output, progress_bar, warn};
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::models;
use crate::verify::replication::{Bench, Finding};
use crate::verify::report;
use crate::verify::step_check::StepCheck;
use serde_json::{Value, json};

pub fn verify(model: Option<&str>, markdown: bool, listing: &Listing, cancel: &Cancel) -> Result<()> {
    let chosen =
        model.map_or_else(|| Ok(models::all().collect()), |id| models::find(id).map(|model| vec![model]))?;
    let mut out = Output::open(listing.destination.out.as_deref())?;
    let (bench, bar) = (
        Bench::new(cancel),
        progress_bar(chosen.iter().map(|model| models::claims(model.info().id).len() as u64).sum(), "claims"),
    );
    let findings: Vec<Finding> = chosen
        .into_iter()
        .flat_map(|model| bench.findings(model))
        .inspect(|_| bar.inc(1))
        .collect::<Result<_>>()?;
    drop(bar);
    if listing.json {
        out.json(&findings.iter().map(finding_json).collect())?;
    } else if markdown {
        out.line(report::markdown(&findings))?;
    } else {
        write_findings(&mut out, &findings)?;
    }
    out.finish()
}

fn finding_json(Finding { model, claim, measured, verdict }: &Finding) -> Value {
    json!({
        "model": model.info().id, "claim": claim.id, "kind": claim.kind.name(), "paper": claim.attributed(),
        "measured": measured, "verdict": verdict.name(), "preset": claim.preset, "criterion": claim.criterion,
        "remark": claim.remark,
    })
}

fn write_findings(out: &mut Output, findings: &[Finding]) -> Result<()> {
    for (model, group) in report::by_model(findings) {
        out.line(model)?;
        for Finding { claim, measured, verdict, .. } in group {
            out.line(format_args!("  {:<16}{}: {}", verdict.name(), claim.id, claim.attributed()))?;
            out.line(format_args!("  {:<16}measured: {measured}", format!("({})", claim.kind.name())))?;
            if !claim.remark.is_empty() {
                out.line(format_args!("{:18}{}", "", claim.remark))?;
            }
        }
        out.line("")?;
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
    for caveat in preset.setup.model.caveats() {
        warn(caveat);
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
