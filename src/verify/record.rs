//! What was measured last, which the window shows without running anything.
//!
//! `record.json` is the output of `insectarium verify --json`, and a test holds it true.

use super::replication::{Finding, Judgement, Verdict};
use crate::models;
use crate::sim::claim::Measurement;
use serde::Deserialize;

#[derive(Deserialize)]
struct ControlEntry {
    measured: String,
    holds: bool,
}

#[derive(Deserialize)]
struct Entry {
    model: String,
    claim: String,
    measured: String,
    verdict: Verdict,
    control: Option<ControlEntry>,
    holds_together: bool,
}

/// `None` for a claim that has been taken out since.
fn finding(entry: Entry) -> Option<Finding> {
    let judgement = Judgement {
        measured: entry.measured,
        verdict: entry.verdict,
        control: entry
            .control
            .map(|control| Measurement { holds: control.holds, text: control.measured }),
        holds_together: entry.holds_together,
    };
    let model = models::find(&entry.model).ok()?;
    Some(Finding { model, claim: models::claim(&entry.model, Some(&entry.claim))?, judgement })
}

pub fn recorded() -> Vec<Finding> {
    let entries: Vec<Entry> =
        serde_json::from_str(include_str!("record.json")).expect("the record is well formed");
    entries.into_iter().filter_map(finding).collect()
}
