//! What Schonbein's write-up says. Its figures are single runs, so each is tested as the likelier outcome.

use super::parameters::{Params, Variant};
use crate::error::Result;
use crate::numerics::random::Random;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{Claim, Laboratory, Measurement, mean_of, measured};

const TRIALS: u64 = 40_000;

fn first_option(lab: &dyn Laboratory, recipe: &str) -> Result<Estimate> {
    Ok(lab.results(recipe, TRIALS)?.probability("choice", 1.0))
}

fn favours_first(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let p = first_option(lab, preset)?;
    measured(p.low > 0.5, format!("P(option 1) = {p}"))
}

fn favours_second(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let p = first_option(lab, preset)?;
    measured(p.high < 0.5, format!("P(option 1) = {p}"))
}

/// Whether option 1 is chosen more often under `higher` than under `lower`.
fn ordered(lab: &dyn Laboratory, lower: &str, higher: &str) -> Result<Measurement> {
    let (low, high) = (first_option(lab, lower)?, first_option(lab, higher)?);
    measured(low.high < high.low, format!("P(option 1) = {low} against {high}"))
}

fn final_mean(lab: &dyn Laboratory, recipe: &str, series: &str) -> Result<Estimate> {
    Ok(mean_of(lab.recorded(recipe, 200)?.at(series, 10.0)))
}

/// Whether option 2 ends with under half the support that it has under the settings `without`.
fn suppresses(lab: &dyn Laboratory, preset: &str, without: &str) -> Result<Measurement> {
    let (with, without) = (final_mean(lab, preset, "y2")?, final_mean(lab, &format!("{preset} {without}"), "y2")?);
    measured(with.high < 0.5 * without.low, format!("y₂ = {with} with the coupling, {without} without"))
}

pub fn of(variant: Variant) -> Vec<Claim> {
    match variant {
        Variant::UsherMcClelland => vec![Claim {
            id: "inhibition",
            paper: "The activity of one option suppresses the other's.",
            preset: "usher-mcclelland/clear-evidence",
            criterion: "At t = 10 the weaker option has under half the activity that it has without inhibition.",
            measure: |lab, preset| suppresses(lab, preset, "inhibition_1=0 inhibition_2=0"),
            ..Claim::PLAIN
        }],
        Variant::Pratt => vec![Claim {
            id: "no-inhibition",
            paper: "Transfer between nests does not let one nest suppress the other.",
            preset: "pratt/better-nest",
            criterion: "At t = 10 the worse nest keeps over half the ants that it has without transfer.",
            measure: |lab, preset| {
                let suppression = suppresses(lab, preset, "transfer_1=0 transfer_2=0")?;
                measured(!suppression.holds, suppression.text)
            },
            ..Claim::PLAIN
        }],
        Variant::BrittonIndirect => vec![Claim {
            id: "recruits-more",
            paper: "More ants are recruited than in the Pratt model.",
            preset: "britton-indirect/default",
            criterion: "At t = 10 fewer ants are left in the old nest.",
            measure: |lab, preset| {
                let (britton, pratt) =
                    (final_mean(lab, preset, "source")?, final_mean(lab, "pratt/default", "source")?);
                measured(britton.high < pratt.low, format!("{britton} left, against {pratt}"))
            },
            ..Claim::PLAIN
        }],
        Variant::BrittonDirect => vec![Claim {
            id: "inhibition",
            paper: "Direct transfer lets one nest suppress the other.",
            preset: "britton-direct/winner-takes-all",
            criterion: "At t = 10 the weaker nest has under half the ants that it has with no net transfer.",
            measure: |lab, preset| suppresses(lab, preset, "transfer_1=0 transfer_2=0"),
            ..Claim::PLAIN
        }],
        Variant::Gaze => gaze(),
    }
}

fn gaze() -> Vec<Claim> {
    const FIRST: &str = "Target 1 is chosen in more than half of the trials.";
    const SECOND: &str = "Target 1 is chosen in fewer than half of the trials.";
    const UNLIKELY: &str =
        "The figure shows the less likely outcome: the effect has this direction but does not reverse the choice.";
    vec![
        Claim {
            id: "figure-3",
            paper: "Without gaze or priming, noise and inhibition settle the choice.",
            preset: "gaze/figure-3",
            criterion: "Each target is chosen in 49% to 51% of the trials.",
            measure: |lab, preset| {
                let p = first_option(lab, preset)?;
                measured((p.value - 0.5).abs() < 0.01, format!("P(option 1) = {p}"))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-4",
            paper: "A gaze of 2 time units at target 1 makes it the choice.",
            preset: "gaze/figure-4",
            criterion: FIRST,
            measure: favours_first,
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-5",
            paper: "Priming of 0.2 for target 2 overrides that gaze.",
            preset: "gaze/figure-5",
            criterion: SECOND,
            remark: UNLIKELY,
            measure: favours_second,
            ..Claim::PLAIN
        },
        Claim {
            id: "priming-weakens",
            paper: "Priming works against the gaze.",
            preset: "gaze/figure-5",
            criterion: "Target 1 is chosen less often than in figure 4.",
            measure: |lab, preset| ordered(lab, preset, "gaze/figure-4"),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-6",
            paper: "A gaze of 3 time units overcomes the priming.",
            preset: "gaze/figure-6",
            criterion: "Target 1 is chosen more often than in figure 5.",
            measure: |lab, preset| ordered(lab, "gaze/figure-5", preset),
            ..Claim::PLAIN
        },
        Claim {
            id: "more-attention",
            paper: "More attention to the gaze also overcomes the priming.",
            preset: "gaze/more-attention",
            criterion: "Target 1 is chosen more often than in figure 5.",
            measure: |lab, preset| ordered(lab, "gaze/figure-5", preset),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-7",
            paper: "With the gaze one degree off target 1, target 2 is chosen again.",
            preset: "gaze/figure-7",
            criterion: SECOND,
            remark: UNLIKELY,
            measure: favours_second,
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-8",
            paper: "A wider spread makes up for the gaze being off target.",
            preset: "gaze/figure-8",
            criterion: "Target 1 is chosen more often than in figure 7.",
            remark: "Only because eq. 5's distance can be negative: with an absolute distance the wider spread hurts.",
            measure: |lab, preset| {
                let absolute = first_option(lab, &format!("{preset} gaze_distance=absolute"))?;
                let signed = ordered(lab, "gaze/figure-7", preset)?;
                measured(signed.holds, format!("{}; {absolute} with an absolute distance", signed.text))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "signal-bounded",
            paper: "The gaze signal lies between 0 and g.",
            preset: "gaze/figure-8",
            criterion: "No offset drawn from the spread gives a signal above g.",
            remark: "Eq. 5 adds the offset after taking the absolute value, so the distance can be negative.",
            measure: |lab, preset| {
                let setup = lab.setup(preset)?;
                let (params, mut random) = (Params::read(&setup.values), Random::new(setup.seed, 0));
                let exceeds = |offset: f64| f64::from(params.gaze_signal(offset)[0] > params.gaze_strength);
                let share = mean_of((0..TRIALS).map(|_| exceeds(params.gaze_spread * random.normal())));
                measured(share.value == 0.0, format!("above g in {share} of the steps"))
            },
            ..Claim::PLAIN
        },
    ]
}
