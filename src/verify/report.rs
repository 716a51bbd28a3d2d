//! The findings as tallies and as Markdown.

use super::replication::{Finding, Judgement, Verdict};
use crate::sim::claim::{Claim, Kind};
use crate::sim::info::Paper;

/// What follows a control's mechanism, by whether the check then holds.
const CONTROL_OUTCOMES: [&str; 2] = [", it fails: ", ", IT STILL HOLDS: "];
const TOGETHER: [&str; 2] = ["no", "yes"];

/// A sentence, or nothing if the claim has no control.
pub fn control_in_words(Finding { claim, judgement, .. }: &Finding) -> String {
    let Some((control, outcome)) = claim.control.zip(judgement.control.as_ref()) else {
        return String::new();
    };
    let mechanism = control.mechanism;
    let settings = control.settings;
    format!(
        "Without {mechanism} (`{settings}`){}{}",
        CONTROL_OUTCOMES[usize::from(outcome.holds)],
        outcome.text
    )
}

/// With the command that repeats its search.
pub fn remark(claim: &Claim) -> String {
    if claim.search.is_empty() {
        return claim.remark.to_owned();
    }
    format!("{} To repeat that: `insectarium {}`", claim.remark, claim.search)
}

/// How many of the papers' own results got each of [`Verdict::ALL`].
pub fn tally<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> [usize; 3] {
    let mut counts = [0; 3];
    for finding in findings.into_iter().filter(|finding| finding.claim.kind == Kind::Paper) {
        counts[finding.judgement.verdict as usize] += 1;
    }
    counts
}

/// Each paper that has findings, with its tally.
pub fn by_paper(findings: &[Finding]) -> Vec<(Paper, [usize; 3])> {
    let mut papers: Vec<(Paper, [usize; 3])> = Vec::new();
    for paper in findings.iter().filter_map(|finding| finding.model.info().paper) {
        if papers.iter().all(|(listed, _)| *listed != paper) {
            papers.push((
                paper,
                tally(findings.iter().filter(|finding| finding.model.info().paper == Some(paper))),
            ));
        }
    }
    papers
}

/// How many of a paper's results hold under one set of constants, as a sentence.
pub fn together(paper: Paper, findings: &[Finding]) -> String {
    let is_counted = |finding: &&Finding| {
        finding.model.info().paper == Some(paper) && finding.claim.kind == Kind::Paper
    };
    let counted = Vec::from_iter(findings.iter().filter(is_counted));
    let holding = counted.iter().filter(|finding| finding.judgement.holds_together).count();
    format!("{holding} of {} hold together under {}.", counted.len(), paper.common_constants)
}

/// Two lines: what is not counted, then the count.
pub fn headline(findings: &[Finding]) -> String {
    let counts = tally(findings);
    let total: usize = counts.iter().sum();
    let verdicts = Verdict::ALL
        .map(|verdict| format!("{} {}", counts[verdict as usize], verdict.name()))
        .join(", ");
    let ours = findings.len() - total;
    format!(
        "Our controls, extensions and observations ({ours}) are not counted; the papers' own results are.\n{total} claims: {verdicts}."
    )
}

pub fn by_model(findings: &[Finding]) -> impl Iterator<Item = (&'static str, &[Finding])> {
    findings
        .chunk_by(|a, b| a.model.info().id == b.model.info().id)
        .map(|group| (group[0].model.info().id, group))
}

fn row(cells: &[&str]) -> String {
    let escaped: Vec<String> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |\n", escaped.join(" | "))
}

pub fn markdown(findings: &[Finding]) -> String {
    let mut text = String::new();
    for (model, group) in by_model(findings) {
        text += &format!("## {model}\n\n");
        text += &row(&[
            "claim",
            "verdict",
            "the paper says",
            "criterion",
            "measured",
            "remark",
            "kind",
            "control",
            "together",
        ]);
        text += "|---|---|---|---|---|---|---|---|---|\n";
        for finding in group {
            let claim = &finding.claim;
            let Judgement { measured, verdict, holds_together, .. } = &finding.judgement;
            let link = format!("[{}](../presets/{}.ron)", claim.id, claim.preset);
            let statement = claim.attributed();
            text += &row(&[
                &link,
                verdict.name(),
                &statement,
                claim.criterion,
                measured,
                &remark(claim),
                claim.kind.name(),
                &control_in_words(finding),
                TOGETHER[usize::from(*holds_together)],
            ]);
        }
        text += "\n";
    }
    text += "## By paper\n\n";
    for (paper, [reproduced, calibrated, failed]) in by_paper(findings) {
        text += &format!(
            "- **{}.** {reproduced} reproduced, {calibrated} calibrated, {failed} not reproduced; {} {}\n",
            paper.name,
            together(paper, findings),
            paper.summary
        );
    }
    text + "\n" + &headline(findings)
}

fn linked(claim: &Claim, text: &str) -> String {
    format!("[{text}](../presets/{}.ron)", claim.preset)
}

fn of_one_paper(
    paper: Paper,
    [reproduced, calibrated, failed]: [usize; 3],
    findings: &[Finding],
) -> String {
    let mut text = format!(
        "## {}\n\n{} Of its results, {reproduced} reproduce, {calibrated} are calibrated and {failed} fail. {}\n\n| the paper says | verdict |\n|---|---|\n",
        paper.name,
        paper.summary,
        together(paper, findings)
    );
    let is_its =
        |own: &&Finding| own.model.info().paper == Some(paper) && own.claim.kind == Kind::Paper;
    for Finding { claim, judgement, .. } in findings.iter().filter(is_its) {
        let verdict = match judgement.verdict {
            Verdict::NotReproduced => "**not reproduced**",
            other => other.name(),
        };
        text += &row(&[claim.statement, &linked(claim, verdict)]);
    }
    text + "\n"
}

/// A short table for each paper, and then our own checks, which get no verdict.
pub fn overview(findings: &[Finding]) -> String {
    let papers = by_paper(findings).into_iter().filter(|(_, tally)| *tally != [0; 3]);
    let mut text =
        String::from_iter(papers.map(|(paper, tally)| of_one_paper(paper, tally, findings)));
    text += "## Our own checks\n\nThese are our questions, controls and extensions. A no here is no failure of a paper.\n\n";
    text += "| model | we asked whether this is so | answer |\n|---|---|---|\n";
    for Finding { model, claim, judgement } in
        findings.iter().filter(|own| own.claim.kind != Kind::Paper)
    {
        let answer = ["yes", "yes, with constants of ours", "no"][judgement.verdict as usize];
        text += &row(&[model.info().id, claim.statement, &linked(claim, answer)]);
    }
    text
}
