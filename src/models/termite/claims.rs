//! What section IV of Ikemoto et al. reports, and two controls that it lacks.

use super::colony::Colony;
use crate::error::Result;
use crate::host::threads::{all_cores, in_order};
use crate::numerics::random::replicate_seed;
use crate::numerics::statistics::{Estimate, Moments};
use crate::sim::claim::{Claim, Kind, Laboratory, Measurement, average, mean_change, mean_of, measured};
use crate::sim::{Run, Setup};

const CALIBRATION: &str = "termite/faster";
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
    let speed = lab.setup(CALIBRATION)?.values.get("speed");
    let rise = change(lab, &format!("{preset} speed={speed}"), "soldiers", [350.0, 400.0], average)?;
    measured(rise.low > -2.0 && rise.high < 2.0, format!("change of {rise} soldiers"))
}

fn colony_variance_rises(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let setup = lab.setup(preset)?;
    let variances = |index: u64| {
        let mut run = Run::start(&Setup { seed: replicate_seed(setup.seed, index), ..setup.clone() })?;
        let mut variance_at = |time: f64| {
            run.advance_to(run.clock().step_at(time), lab.cancel())?;
            let hormone: Moments = run.state::<Colony>().hormone.iter().copied().collect();
            Ok(hormone.sd() * hormone.sd())
        };
        Ok((variance_at(150.0)?, variance_at(205.0)?))
    };
    let (mut before, mut after) = (Vec::new(), Vec::new());
    in_order(all_cores(), 0..RUNS, variances, |(earlier, later)| {
        before.push(earlier);
        after.push(later);
        Ok(())
    })?;
    let rise = mean_change(&before, &after);
    measured(rise.low > 0.0, format!("change of {rise} from {:.3}", average(&before)))
}

pub fn all() -> Vec<Claim> {
    const PAPER: Claim = Claim { preset: CALIBRATION, ..Claim::PLAIN };
    const WITHIN_SPREAD: &str = "The paper's single run lies within two SDs of our runs' mean.";
    const FITTED: &str = "Speed, gain and the pursuit rule were fitted to the two soldier counts.";
    const UNCHANGED: &str =
        "From t = 150-199 to t = 350-400 the count changes by less than 2, at the claims' speed.";
    const SEARCHED: &str = "Nor did it rise for any of 13 pairs of speed (0.25 to 1.3) and gain (0.1 to 0.3) that meet both soldier counts. Our pursuit rule may differ from the authors'.";
    vec![
        Claim {
            id: "soldiers-before",
            statement: "33 of 100 termites are soldiers at t = 150 (section IV-B).",
            criterion: WITHIN_SPREAD,
            fitted: true,
            remark: FITTED,
            marks: &[("castes", [150.0, 33.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 150.0, 33.0),
            ..PAPER
        },
        Claim {
            id: "soldiers-after",
            statement: "With 20 predators from t = 200, 49 are soldiers at t = 400 (section IV-B).",
            criterion: WITHIN_SPREAD,
            fitted: true,
            remark: FITTED,
            marks: &[("castes", [400.0, 49.0])],
            measure: |lab, preset| soldiers_near(lab, preset, 400.0, 49.0),
            ..PAPER
        },
        Claim {
            id: "mean-hormone",
            statement: "The mean hormone shifts when the predators arrive (Fig. 7a).",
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
            statement: "Some termites have a negative hormone level (section IV-B).",
            criterion: "On average at least one does at t = 150.",
            fitted: true,
            remark: "It rests on the fitted gain: at a third of it, no level is negative.",
            measure: |lab, preset| {
                let negative = mean_of(lab.recorded(preset, RUNS)?.at("negative_hormone", 150.0));
                measured(negative.low > 1.0, format!("{negative} termites"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-dips",
            statement: "G drops just after the predators arrive (Fig. 8a).",
            criterion: "It is more than 0.02 lower over t = 201-210 than over t = 150-199.",
            fitted: true,
            remark: "It rests on the fitted gain, and on taking G over the termites that exchange hormone, as eq. 10 does.",
            measure: |lab, preset| {
                let dip = change(lab, preset, "feedback", JUST_AFTER, average)?;
                measured(dip.high < -0.02, format!("change of {dip}"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-recovers",
            statement: "The dip lasts until about t = 220, and G then has its old mean (Fig. 8a).",
            criterion: "Over t = 220-240 it is within 0.01 of its mean over t = 150-199.",
            fitted: true,
            remark: "We chose the speed of 0.85 for this. At the default 0.5, which fits the counts as well, G recovers only near t = 300.",
            measure: |lab, preset| {
                let gap = change(lab, preset, "feedback", [220.0, 240.0], average)?;
                measured(gap.value.abs() < 0.01, format!("change of {gap}"))
            },
            ..PAPER
        },
        Claim {
            id: "feedback-fluctuates",
            statement: "G fluctuates more once predators are present (Fig. 8a).",
            criterion: "Its SD over t = 350-400 exceeds its SD over t = 150-199.",
            fitted: true,
            remark: "It rests on the fitted gain and our pursuit rule.",
            measure: |lab, preset| {
                let spread = |values: &[f64]| values.iter().copied().collect::<Moments>().sd();
                let rise = change(lab, preset, "feedback", [350.0, 400.0], spread)?;
                measured(rise.low > 0.0, format!("change of {rise}"))
            },
            ..PAPER
        },
        Claim {
            id: "worker-variance",
            statement: "The workers' hormone variance rises when the predators arrive (Fig. 8b).",
            criterion: "It is higher over t = 201-210 than over t = 150-199.",
            remark: SEARCHED,
            measure: |lab, preset| {
                let rise = change(lab, preset, "worker_variance", JUST_AFTER, average)?;
                measured(rise.low > 0.0, format!("change of {rise}"))
            },
            ..PAPER
        },
        Claim {
            id: "colony-variance",
            statement: "The whole colony's hormone variance has risen at t = 205 (section IV-B, Fig. 7c).",
            criterion: "It is higher at t = 205 than at t = 150, the moment of Fig. 7b.",
            remark: SEARCHED,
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
