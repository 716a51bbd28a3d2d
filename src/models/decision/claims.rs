//! What Schonbein's write-up says. Its figures are example runs, so we ask how often each outcome occurs.

use super::parameters::{Params, Variant};
use crate::error::Result;
use crate::numerics::random::Random;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{Claim, Kind, Laboratory, Measurement, mean_of, measured};

const TRIALS: u64 = 40_000;

fn first_option(lab: &dyn Laboratory, recipe: &str) -> Result<Estimate> {
    Ok(lab.results(recipe, TRIALS)?.probability("choice", 1.0))
}

fn favours_first(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let p = first_option(lab, preset)?;
    measured(p.low > 0.5, format!("P(option 1) = {p}"))
}

/// Whether option 2 is an ordinary outcome, at this probability of option 1.
fn is_common(first: Estimate) -> bool {
    first.high < 2.0 / 3.0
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
            statement: "The activity of one option suppresses the other's (section 2).",
            preset: "usher-mcclelland/clear-evidence",
            criterion: "At t = 10 the weaker option has under half the activity that it has without inhibition.",
            measure: |lab, preset| suppresses(lab, preset, "inhibition_1=0 inhibition_2=0"),
            ..Claim::PLAIN
        }],
        Variant::Pratt => vec![Claim {
            id: "no-inhibition",
            statement: "Transfer between nests does not let one nest suppress the other (section 3).",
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
            statement: "More ants are recruited than in the Pratt model (section 4).",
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
            statement: "Direct transfer lets one nest suppress the other (section 5).",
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
    const EXAMPLE: &str = "That is an ordinary run: target 2 is chosen in over a third of the trials.";
    vec![
        Claim {
            id: "figure-3",
            statement: "Without gaze or priming, noise and inhibition settle the choice (Fig. 3).",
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
            statement: "A gaze of 2 time units at target 1 makes it the choice (Fig. 4).",
            preset: "gaze/figure-4",
            criterion: FIRST,
            measure: favours_first,
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-5",
            statement: "In an example run, priming of 0.2 for target 2 overrides that gaze (Fig. 5).",
            preset: "gaze/figure-5",
            criterion: EXAMPLE,
            remark: "The run shown is the less likely outcome; the write-up does not call it typical.",
            measure: |lab, preset| {
                let p = first_option(lab, preset)?;
                measured(is_common(p), format!("P(option 1) = {p}"))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "priming-weakens",
            statement: "Priming works against the gaze (section 6, Figs. 4 and 5).",
            preset: "gaze/figure-5",
            criterion: "Target 1 is chosen less often than in figure 4.",
            measure: |lab, preset| ordered(lab, preset, "gaze/figure-4"),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-6",
            statement: "A gaze of 3 time units overcomes the priming (Fig. 6).",
            preset: "gaze/figure-6",
            criterion: "Target 1 is chosen more often than in figure 5.",
            measure: |lab, preset| ordered(lab, "gaze/figure-5", preset),
            ..Claim::PLAIN
        },
        Claim {
            id: "more-attention",
            statement: "More attention to the gaze also overcomes the priming (section 6).",
            preset: "gaze/more-attention",
            criterion: "Target 1 is chosen more often than in figure 5.",
            measure: |lab, preset| ordered(lab, "gaze/figure-5", preset),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-7",
            statement: "In an example run with the gaze one degree off target 1, target 2 is chosen again (Fig. 7).",
            preset: "gaze/figure-7",
            criterion: EXAMPLE,
            remark: "The attention of 0.25 was recovered from the plots. One degree cuts it to 0.2, so this is figure 5's experiment again. With the text's 0.2, the run shown is the likelier outcome.",
            measure: |lab, preset| {
                let recovered = first_option(lab, preset)?;
                let from_text = first_option(lab, &format!("{preset} gaze_strength=0.2"))?;
                measured(
                    is_common(recovered),
                    format!("P(option 1) = {recovered}; {from_text} with the text's 0.2"),
                )
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-8",
            statement: "A wider spread makes up for the gaze being off target (Fig. 8).",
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
            kind: Kind::Observation,
            statement: "The gaze signal stays between 0 and g, the range that section 6 describes.",
            preset: "gaze/figure-8",
            criterion: "No offset drawn from the spread gives a signal above g.",
            remark: "Eq. 5 adds the offset after taking the absolute value, so the distance can be negative.",
            measure: |lab, preset| {
                let setup = lab.setup(preset)?;
                let (params, mut random) = (Params::read(&setup.values), Random::new(setup.seed, 0));
                let exceeds = |offset: f64| f64::from(params.gaze_signal(offset)[0] > params.gaze_strength);
                let share =
                    mean_of((0..TRIALS).map(|_| exceeds(params.gaze_spread * random.normal_by_box_muller())));
                measured(share.value == 0.0, format!("above g in {share} of the steps"))
            },
            ..Claim::PLAIN
        },
    ]
}
