//! What section IV of Ikemoto et al. reports, and two controls that it lacks.

use crate::error::Result;
use crate::numerics::statistics::{Estimate, Moments};
use crate::sim::claim::{Claim, Laboratory, Measurement, average, mean_change, mean_of, measured};

const RUNS: u64 = 30;
const BEFORE: [f64; 2] = [150.0, 199.0];
const JUST_AFTER: [f64; 2] = [201.0, 210.0];

fn soldiers_near(lab: &dyn Laboratory, preset: &str, time: f64, reported: f64) -> Result<Measurement> {
    let counts: Moments = lab.recorded(preset, RUNS)?.at("soldiers", time).into_iter().collect();
    let text = format!("{} soldiers (SD {:.1})", counts.estimate(), counts.sd());
    measured((counts.mean - reported).abs() < 2.0 * counts.sd(), text)
}

fn change(
    lab: &dyn Laboratory,
    preset: &str,
    series: &str,
    later: [f64; 2],
    statistic: fn(&[f64]) -> f64,
) -> Result<Estimate> {
    let sample = lab.recorded(preset, RUNS)?;
    Ok(mean_change(&sample.over(series, BEFORE, statistic), &sample.over(series, later, statistic)))
}

fn no_rise(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let rise = change(lab, preset, "soldiers", [350.0, 400.0], average)?;
    measured(rise.low > -2.0 && rise.high < 2.0, format!("change of {rise} soldiers"))
}

pub fn all() -> Vec<Claim> {
    const PAPER: Claim = Claim { preset: "termite/paper", ..Claim::PLAIN };
    const WITHIN_SPREAD: &str = "The paper's single run lies within two SDs of our runs' mean.";
    const FITTED: &str = "Speed, gain and the pursuit rule were fitted to the two soldier counts.";
    const UNCHANGED: &str = "From t = 150-199 to t = 350-400 the count changes by less than 2.";
    vec![
        Claim {
            id: "soldiers-before",
            paper: "33 of 100 termites are soldiers at t = 150.",
            criterion: WITHIN_SPREAD,
            fitted: true,
            remark: FITTED,
            marks: &[("castes", [150.0, 33.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 150.0, 33.0),
            ..PAPER
        },
        Claim {
            id: "soldiers-after",
            paper: "With 20 predators from t = 200, 49 are soldiers at t = 400.",
            criterion: WITHIN_SPREAD,
            fitted: true,
            remark: FITTED,
            marks: &[("castes", [400.0, 49.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 400.0, 49.0),
            ..PAPER
        },
        Claim {
            id: "mean-hormone",
            paper: "The mean hormone shifts when the predators arrive.",
            criterion: "It is higher over t = 350-400 than over t = 150-199.",
            fitted: true,
            remark: "It follows from the fitted rise in soldiers.",
            measure: |lab, preset| {
                let rise = change(lab, preset, "mean_hormone", [350.0, 400.0], average)?;
                measured(rise.low > 0.0, format!("change of {rise}"))
            },
            ..PAPER
        },
        Claim {
            id: "negative-hormone",
            paper: "Some termites have a negative hormone level.",
            criterion: "On average at least one does at t = 150.",
            measure: |lab, preset| {
                let negative = mean_of(lab.recorded(preset, RUNS)?.at("negative_hormone", 150.0));
                measured(negative.low > 1.0, format!("{negative} termites"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-dips",
            paper: "G drops just after the predators arrive.",
            criterion: "It is more than 0.02 lower over t = 201-210 than over t = 150-199.",
            remark: "G is taken over the termites that exchange hormone; the whole colony's mean has no dip.",
            measure: |lab, preset| {
                let dip = change(lab, preset, "feedback", JUST_AFTER, average)?;
                measured(dip.high < -0.02, format!("change of {dip}"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-recovers",
            paper: "The dip lasts until about t = 220, and G then has its old mean.",
            criterion: "Over t = 220-240 it is within 0.01 of its mean over t = 150-199.",
            remark: "G regains its old level only near t = 300.",
            measure: |lab, preset| {
                let gap = change(lab, preset, "feedback", [220.0, 240.0], average)?;
                measured(gap.value.abs() < 0.01, format!("change of {gap}"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-fluctuates",
            paper: "G fluctuates more once predators are present.",
            criterion: "Its SD over t = 350-400 exceeds its SD over t = 150-199.",
            measure: |lab, preset| {
                let spread = |values: &[f64]| values.iter().copied().collect::<Moments>().sd();
                let rise = change(lab, preset, "feedback", [350.0, 400.0], spread)?;
                measured(rise.low > 0.0, format!("change of {rise}"))
            },
            ..PAPER
        },
        Claim {
            id: "worker-variance",
            paper: "The workers' hormone variance rises when the predators arrive.",
            criterion: "It is higher over t = 201-210 than over t = 150-199.",
            remark: "It falls instead, as pursuing soldiers leave the exchange. The readings that raise it all lose soldiers.",
            measure: |lab, preset| {
                let rise = change(lab, preset, "worker_variance", JUST_AFTER, average)?;
                measured(rise.low > 0.0, format!("change of {rise}"))
            },
            ..PAPER
        },
        Claim {
            id: "control-no-predators",
            paper: "Control (ours): without predators the soldiers do not increase.",
            preset: "termite/no-predators",
            criterion: UNCHANGED,
            measure: no_rise,
            ..Claim::PLAIN
        },
        Claim {
            id: "control-no-pursuit",
            paper: "Control (ours): predators that are not pursued do not increase the soldiers.",
            preset: "termite/no-pursuit",
            criterion: UNCHANGED,
            measure: no_rise,
            ..Claim::PLAIN
        },
    ]
}
