//! The findings as tallies and as Markdown, and the record of them that the manual holds.

use super::replication::{Finding, Verdict};
use crate::models;
use crate::sim::claim::Kind;
use crate::sim::info::Paper;

const RECORD: &str = include_str!("../../docs/replication.md");

/// What was measured last, without running anything. A test holds the record true.
pub fn recorded() -> Vec<Finding> {
    let mut findings = Vec::new();
    for model in models::all() {
        let id = model.info().id;
        let section = RECORD.split("\n## ").find(|section| section.lines().next() == Some(id)).unwrap_or_default();
        for &claim in models::claims(id) {
            let row = section.lines().find(|line| line.starts_with(&format!("| [{}](", claim.id)));
            let cells: Vec<&str> = row.unwrap_or_default().split(" | ").collect();
            if let [_, verdict, _, _, measured, ..] = cells[..]
                && let Some(verdict) = Verdict::ALL.into_iter().find(|known| known.name() == verdict)
            {
                findings.push(Finding { model, claim, measured: measured.replace("\\|", "|"), verdict });
            }
        }
    }
    findings
}

/// How many of the papers' own results got each of [`Verdict::ALL`].
pub fn tally<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> [usize; 3] {
    let mut counts = [0; 3];
    for finding in findings.into_iter().filter(|finding| finding.claim.kind == Kind::Paper) {
        counts[finding.verdict as usize] += 1;
    }
    counts
}

/// Each paper that has findings, with its tally.
pub fn by_paper(findings: &[Finding]) -> Vec<(Paper, [usize; 3])> {
    let mut papers: Vec<(Paper, [usize; 3])> = Vec::new();
    for paper in findings.iter().filter_map(|finding| finding.model.info().paper) {
        if papers.iter().all(|(listed, _)| *listed != paper) {
            papers
                .push((paper, tally(findings.iter().filter(|finding| finding.model.info().paper == Some(paper)))));
        }
    }
    papers
}

/// Two lines: what is not counted, then the count.
pub fn headline(findings: &[Finding]) -> String {
    let counts = tally(findings);
    let total: usize = counts.iter().sum();
    let verdicts =
        Verdict::ALL.map(|verdict| format!("{} {}", counts[verdict as usize], verdict.name())).join(", ");
    let ours = findings.len() - total;
    format!(
        "Our controls, extensions and observations ({ours}) are not counted; the papers' own results are.\n{total} claims: {verdicts}."
    )
}

pub fn by_model(findings: &[Finding]) -> impl Iterator<Item = (&'static str, &[Finding])> {
    findings.chunk_by(|a, b| a.model.info().id == b.model.info().id).map(|group| (group[0].model.info().id, group))
}

fn row(cells: &[&str]) -> String {
    let escaped: Vec<String> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |\n", escaped.join(" | "))
}

pub fn markdown(findings: &[Finding]) -> String {
    let mut text = String::new();
    for (model, group) in by_model(findings) {
        text += &format!("## {model}\n\n");
        text += &row(&["claim", "verdict", "the paper says", "criterion", "measured", "remark", "kind"]);
        text += "|---|---|---|---|---|---|---|\n";
        for Finding { claim, measured, verdict, .. } in group {
            let link = format!("[{}](../presets/{}.ron)", claim.id, claim.preset);
            let statement = claim.attributed();
            text += &row(&[
                &link,
                verdict.name(),
                &statement,
                claim.criterion,
                measured,
                claim.remark,
                claim.kind.name(),
            ]);
        }
        text += "\n";
    }
    text += "## By paper\n\n";
    for (paper, [reproduced, calibrated, failed]) in by_paper(findings) {
        text += &format!(
            "- **{}.** {reproduced} reproduced, {calibrated} calibrated, {failed} not reproduced. {}\n",
            paper.name, paper.summary
        );
    }
    text + "\n" + &headline(findings)
}
