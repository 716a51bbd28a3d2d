//! What section IV of Ikemoto et al. reports, and two controls that it lacks. The paper shows one
//! run.

use super::colony::Colony;
use crate::error::Result;
use crate::numerics::statistics::Moments;
use crate::sim::Run;
use crate::sim::claim::{
    Claim, Control, Kind, Laboratory, Measurement, Probe, Sample, average, how_often, mean_change,
    mean_of, measured, ordinary, ordinary_and_caused, rises, without,
};

const CALIBRATION: &str = "termite/faster";
const RUNS: u64 = 60;
const BEFORE: [f64; 2] = [150.0, 199.0];
/// The paper's interval for what happens when the predators arrive.
const JUST_AFTER: [f64; 2] = [200.0, 220.0];
const LATE: [f64; 2] = [350.0, 400.0];
const NO_PURSUIT: Option<Control> = without("pursuit", "pursuit=off");
const NO_EXCHANGE: Option<Control> = without("the exchange of hormone", "contact_gain=0");

/// At the moments of Figs. 7b and 7c, and at the end of the paper's interval.
const COLONY_VARIANCE: Probe = Probe {
    keys: &["at 150", "at 205", "at 220"],
    measure: |setup, cancel| {
        let mut run = Run::start(setup)?;
        let variance_at = |time: f64| {
            run.advance_to(run.clock().step_at(time), cancel)?;
            Ok(spread(&run.state::<Colony>().hormone).powi(2))
        };
        [150.0, 205.0, 220.0].into_iter().map(variance_at).collect()
    },
};

fn spread(values: &[f64]) -> f64 {
    values.iter().copied().collect::<Moments>().sd()
}

fn unattacked(preset: &str) -> String {
    format!("{preset} predators=0")
}

fn soldiers_near(
    lab: &dyn Laboratory,
    preset: &str,
    time: f64,
    reported: f64,
) -> Result<Measurement> {
    let counts: Moments = lab.recorded(preset, RUNS)?.at("soldiers", time).into_iter().collect();
    let text = format!("{} soldiers (SD {:.1})", counts.estimate(), counts.sd());
    measured((counts.mean - reported).abs() < 2.0 * counts.sd(), text)
}

/// Whether the predators make the second of two numbers of a run exceed the first.
fn predators_raise(
    lab: &dyn Laboratory,
    preset: &str,
    pair: fn(&Sample) -> [Vec<f64>; 2],
) -> Result<Measurement> {
    let [lower, higher] = pair(&*lab.recorded(preset, RUNS)?);
    let [first, second] = pair(&*lab.recorded(&unattacked(preset), RUNS)?);
    ordinary_and_caused(&rises(&lower, &higher), "without predators", &rises(&first, &second))
        .adding(format_args!("by {} on average", mean_change(&lower, &higher)))
}

/// The mean of the workers' summed squared deviations, which is what Fig. 8b calls their variance.
fn summed_variance(runs: &Sample, span: [f64; 2]) -> Vec<f64> {
    let of_run = |run: usize| {
        let [variance, workers] =
            ["worker_variance", "workers"].map(|key| runs.stretch(run, key, span));
        average(&Vec::from_iter(
            variance.iter().zip(workers).map(|(variance, workers)| variance * workers),
        ))
    };
    (0..runs.histories.len()).map(of_run).collect()
}

fn feedback_recovers(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let runs = lab.recorded(preset, RUNS)?;
    let [before, dip, after, late] = [BEFORE, JUST_AFTER, [220.0, 400.0], [300.0, 400.0]]
        .map(|span| runs.over("feedback", span, average));
    let fluctuation = runs.over("feedback", BEFORE, spread);
    let recovers = |run: usize| {
        before[run] - dip[run] > fluctuation[run]
            && (after[run] - before[run]).abs() < fluctuation[run]
    };
    ordinary(&Vec::from_iter((0..before.len()).map(recovers))).adding(format_args!(
        "the SD is {:.4}, and over t = 300-400 G is {} above its old mean, and above it at all in {}",
        average(&fluctuation),
        mean_change(&before, &late),
        how_often(&rises(&before, &late)),
    ))
}

fn colony_variance_rises(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let attacked = lab.probed(preset, RUNS, COLONY_VARIANCE)?;
    let alone = lab.probed(&unattacked(preset), RUNS, COLONY_VARIANCE)?;
    let by = |moment: &str| {
        let [with, without] =
            [&attacked, &alone].map(|runs| rises(&runs.each("at 150"), &runs.each(moment)));
        ordinary_and_caused(&with, "without predators", &without)
    };
    by("at 205").adding(format_args!("at t = 220, {}", by("at 220").text))
}

fn no_rise(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let speed = lab.setup(CALIBRATION)?.values.get("speed");
    let runs = lab.recorded(&format!("{preset} speed={speed}"), RUNS)?;
    let rise =
        mean_change(&runs.over("soldiers", BEFORE, average), &runs.over("soldiers", LATE, average));
    measured(rise.low > -2.0 && rise.high < 2.0, format!("change of {rise} soldiers"))
}

pub fn all() -> Vec<Claim> {
    const PAPER: Claim =
        Claim { preset: CALIBRATION, fitted: true, control: NO_PURSUIT, ..Claim::PLAIN };
    const WITHIN_SPREAD: &str = "The paper's number lies within two SDs of our runs' mean.";
    const FITTED: &str = "Speed, gain and the pursuit rule were fitted to the two soldier counts.";
    const UNCHANGED: &str =
        "From t = 150-199 to t = 350-400 the count changes by less than 2, at the claims' speed.";
    vec![
        Claim {
            id: "soldiers-before",
            statement: "33 of 100 termites are soldiers at t = 150 (section IV-B).",
            criterion: WITHIN_SPREAD,
            control: NO_EXCHANGE,
            remark: FITTED,
            marks: &[("castes", [150.0, 33.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 150.0, 33.0),
            ..PAPER
        },
        Claim {
            id: "soldiers-after",
            statement: "With 20 predators from t = 200, 49 are soldiers at t = 400 (section IV-B).",
            criterion: WITHIN_SPREAD,
            remark: "Speed, gain and the pursuit rule were fitted to the two soldier counts. The rise rests on soldiers being silent for the whole pursuit: with `silence=off` there are 29.",
            marks: &[("castes", [400.0, 49.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 400.0, 49.0),
            ..PAPER
        },
        Claim {
            id: "mean-hormone",
            statement: "The mean hormone shifts when the predators arrive (Fig. 7a).",
            criterion: "In an ordinary run it is higher over t = 350-400 than over t = 150-199, and more often than without predators.",
            remark: "It follows from the fitted rise in soldiers.",
            measure: |lab, preset| {
                predators_raise(lab, preset, |runs| {
                    [BEFORE, LATE].map(|span| runs.over("mean_hormone", span, average))
                })
            },
            ..PAPER
        },
        Claim {
            id: "negative-hormone",
            statement: "Some termites have a negative hormone level (section IV-B).",
            criterion: "In an ordinary run at least one does at t = 150.",
            control: NO_EXCHANGE,
            remark: "It rests on the fitted gain, and fails at a third of that.",
            search: "verify termite --claim negative-hormone --vary contact_gain=0.05,0.15",
            measure: |lab, preset| {
                let counts = lab.recorded(preset, RUNS)?.at("negative_hormone", 150.0);
                ordinary(&Vec::from_iter(counts.iter().map(|&count| count > 0.0)))
                    .adding(format_args!("{} termites", mean_of(counts)))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-dips",
            statement: "G falls for a while, from about t = 200 to 220 (Fig. 8a).",
            criterion: "In an ordinary run it is lower over t = 200-220 than over t = 150-199, and more often than without predators.",
            remark: "It rests on the fitted gain, and on taking G over the termites that exchange hormone, as eq. 10 does.",
            measure: |lab, preset| {
                predators_raise(lab, preset, |runs| {
                    [JUST_AFTER, BEFORE].map(|span| runs.over("feedback", span, average))
                })
            },
            ..PAPER
        },
        Claim {
            id: "feedback-recovers",
            statement: "After that dip, G's average returns to its earlier value (Fig. 8a).",
            criterion: "In an ordinary run G dips by more than its SD over t = 150-199, and its mean over t = 220-400 is back within that SD.",
            remark: "It holds at 4 of the 9 pairs of speed and gain, among 12 tried, that meet both soldier counts. At the figures' speed of 0.85, G is back by t = 220 but then overshoots. At the default 0.5, used here, it comes back later, and the mean takes in some of the dip.",
            search: "verify termite --claim soldiers-before --claim soldiers-after --claim feedback-recovers --vary speed=0.3,0.5,0.85,1.2 --vary contact_gain=0.1,0.15,0.25",
            preset: "termite/default",
            common_preset: Some(CALIBRATION),
            measure: |lab, preset| {
                feedback_recovers(lab, preset)?.adding(format_args!(
                    "at the figures' speed, {}",
                    feedback_recovers(lab, CALIBRATION)?.text
                ))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-fluctuates",
            statement: "G fluctuates more once predators are present (Fig. 8a).",
            criterion: "In an ordinary run its SD over t = 350-400 exceeds that over t = 150-199, and more often than without predators.",
            remark: "It rests on the fitted gain and our pursuit rule.",
            measure: |lab, preset| {
                predators_raise(lab, preset, |runs| {
                    [BEFORE, LATE].map(|span| runs.over("feedback", span, spread))
                })
            },
            ..PAPER
        },
        Claim {
            id: "worker-variance",
            statement: "The workers' summed hormone variance rises from about t = 200 to 220 (Fig. 8b).",
            criterion: "In an ordinary run it is higher over t = 200-220 than over t = 150-199, and more often than without predators.",
            remark: "It falls, as it does for all 9 pairs of speed and gain, among 12 tried, that meet both soldier counts. Our pursuit rule may differ from the authors'.",
            search: "verify termite --claim soldiers-before --claim soldiers-after --claim worker-variance --vary speed=0.3,0.5,0.85,1.2 --vary contact_gain=0.1,0.15,0.25",
            measure: |lab, preset| {
                predators_raise(lab, preset, |runs| {
                    [BEFORE, JUST_AFTER].map(|span| summed_variance(runs, span))
                })
            },
            ..PAPER
        },
        Claim {
            id: "colony-variance",
            statement: "The predators have widened the whole colony's distribution of hormone at t = 205 (section IV-B, Fig. 7c).",
            criterion: "In an ordinary run its variance is higher at t = 205 than at t = 150, the moment of Fig. 7b, and more often than without predators.",
            remark: "The paper's run is an ordinary one of ours, but at t = 205 our predators are not yet the cause. By t = 220 they are, so the difference may lie in the pace of our pursuit rule. At t = 205 it fails for all 9 pairs of speed and gain, among 12 tried, that meet both soldier counts.",
            search: "verify termite --claim soldiers-before --claim soldiers-after --claim colony-variance --vary speed=0.3,0.5,0.85,1.2 --vary contact_gain=0.1,0.15,0.25",
            measure: colony_variance_rises,
            ..PAPER
        },
        Claim {
            id: "control-no-predators",
            kind: Kind::Control,
            statement: "Without predators the soldiers do not increase.",
            preset: "termite/no-predators",
            criterion: UNCHANGED,
            measure: no_rise,
            ..Claim::PLAIN
        },
        Claim {
            id: "control-no-pursuit",
            kind: Kind::Control,
            statement: "Predators that are not pursued do not increase the soldiers.",
            preset: "termite/no-pursuit",
            criterion: UNCHANGED,
            measure: no_rise,
            ..Claim::PLAIN
        },
    ]
}
