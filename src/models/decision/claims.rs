//! What Schonbein's write-up says. Its figures are example runs, so we ask how often each outcome
//! occurs.

use super::parameters::{Params, Variant};
use crate::error::Result;
use crate::numerics::random::Random;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{
    Claim, Control, Kind, Laboratory, Measurement, mean_of, measured, ordinary,
    ordinary_and_caused, rises, without,
};

const TRIALS: u64 = 40_000;
/// Where a check needs the curves too.
const RECORDED_TRIALS: u64 = 2000;
const NO_ATTENTION: Option<Control> = without("attention to the gaze", "gaze_strength=0");

fn chooses(lab: &dyn Laboratory, recipe: &str, target: f64) -> Result<Vec<bool>> {
    Ok(lab
        .results(recipe, TRIALS)?
        .each("choice")
        .into_iter()
        .map(|choice| choice == target)
        .collect())
}

/// Whether `target` is an ordinary choice under `preset`, and made more often than in the figure of
/// that number.
fn chosen_more_than(
    lab: &dyn Laboratory,
    preset: &str,
    target: f64,
    figure: u32,
) -> Result<Measurement> {
    let uncaused = chooses(lab, &format!("gaze/figure-{figure}"), target)?;
    Ok(ordinary_and_caused(
        &chooses(lab, preset, target)?,
        &format!("as in figure {figure}"),
        &uncaused,
    ))
}

/// Whether target 1 gains on target 2 while the gaze lasts, and yet loses.
fn registers_but_loses(lab: &dyn Laboratory, recipe: &str) -> Result<Vec<bool>> {
    let runs = lab.recorded(recipe, RECORDED_TRIALS)?;
    let params = Params::read(&lab.setup(recipe)?.values);
    let [before, after] = [params.gaze_start, params.gaze_end].map(|time| {
        runs.over("difference", [time - 1e-6, f64::INFINITY], |leads| {
            leads.first().copied().unwrap_or(f64::NAN)
        })
    });
    Ok(rises(&before, &after)
        .into_iter()
        .zip(runs.each("choice"))
        .map(|(gains, choice)| gains && choice == 2.0)
        .collect())
}

fn final_mean(lab: &dyn Laboratory, recipe: &str, series: &str) -> Result<Estimate> {
    Ok(mean_of(lab.recorded(recipe, 200)?.at(series, 10.0)))
}

/// Whether option 2 ends with under half the support that it has under the settings `without`.
fn suppresses(lab: &dyn Laboratory, preset: &str, without: &str) -> Result<Measurement> {
    let with = final_mean(lab, preset, "y2")?;
    let without = final_mean(lab, &format!("{preset} {without}"), "y2")?;
    measured(
        with.high < 0.5 * without.low,
        format!("y₂ = {with} with the coupling, {without} without"),
    )
}

pub fn of(variant: Variant) -> Vec<Claim> {
    const REMARK: Claim = Claim {
        kind: Kind::Observation,
        remark: "The write-up says this of the equations, and does not simulate it.",
        ..Claim::PLAIN
    };
    match variant {
        Variant::UsherMcClelland => vec![Claim {
            id: "inhibition",
            statement: "The activity of one option suppresses the other's (section 2).",
            preset: "usher-mcclelland/clear-evidence",
            criterion: "At t = 10 the weaker option has under half the activity that it has without inhibition.",
            measure: |lab, preset| suppresses(lab, preset, "inhibition_1=0 inhibition_2=0"),
            ..REMARK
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
            ..REMARK
        }],
        Variant::BrittonIndirect => vec![Claim {
            id: "recruits-more",
            statement: "More ants are recruited than in the Pratt model (section 4).",
            preset: "britton-indirect/default",
            criterion: "At t = 10 fewer ants are left in the old nest.",
            measure: |lab, preset| {
                let britton = final_mean(lab, preset, "source")?;
                let pratt = final_mean(lab, "pratt/default", "source")?;
                measured(britton.high < pratt.low, format!("{britton} left, against {pratt}"))
            },
            ..REMARK
        }],
        Variant::BrittonDirect => vec![Claim {
            id: "inhibition",
            statement: "Direct transfer lets one nest suppress the other (section 5).",
            preset: "britton-direct/winner-takes-all",
            criterion: "At t = 10 the weaker nest has under half the ants that it has with no net transfer.",
            measure: |lab, preset| suppresses(lab, preset, "transfer_1=0 transfer_2=0"),
            ..REMARK
        }],
        Variant::Gaze => gaze(),
    }
}

fn gaze() -> Vec<Claim> {
    vec![
        Claim {
            id: "figure-3",
            statement: "Without gaze or priming, noise and inhibition drive the model to target 2 (Fig. 3).",
            preset: "gaze/figure-3",
            criterion: "In an ordinary run target 2 is chosen, and unit 1 ends below where it began.",
            control: without("inhibition", "inhibition_1=0 inhibition_2=0"),
            measure: |lab, preset| {
                let runs = lab.recorded(preset, RECORDED_TRIALS)?;
                let falls = runs.over("y1", [0.0, f64::INFINITY], |levels| {
                    levels[0] - levels[levels.len() - 1]
                });
                Ok(ordinary(&Vec::from_iter(
                    falls
                        .into_iter()
                        .zip(runs.each("choice"))
                        .map(|(fall, choice)| fall > 0.0 && choice == 2.0),
                )))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-4",
            statement: "A gaze of 2 time units at target 1 makes it the choice (Fig. 4).",
            preset: "gaze/figure-4",
            criterion: "In an ordinary run target 1 is chosen, and more often than with no gaze.",
            control: NO_ATTENTION,
            measure: |lab, preset| chosen_more_than(lab, preset, 1.0, 3),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-5",
            kind: Kind::Observation,
            statement: "In the run of Fig. 5, priming of 0.2 for target 2 overrides that gaze.",
            preset: "gaze/figure-5",
            criterion: "In an ordinary run target 2 is chosen.",
            remark: "This is counted as `priming-weakens`.",
            measure: |lab, preset| Ok(ordinary(&chooses(lab, preset, 2.0)?)),
            ..Claim::PLAIN
        },
        Claim {
            id: "priming-weakens",
            statement: "Priming for target 2 overrides the gaze (section 6, Figs. 4 and 5).",
            preset: "gaze/figure-5",
            criterion: "In an ordinary run target 2 is chosen, and more often than with no priming.",
            control: without("priming", "start_2=0"),
            remark: "The run shown is the less likely outcome; the write-up does not call it typical.",
            measure: |lab, preset| chosen_more_than(lab, preset, 2.0, 4),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-6",
            statement: "A gaze of 3 time units overcomes the priming (Fig. 6).",
            preset: "gaze/figure-6",
            criterion: "In an ordinary run target 1 is chosen, and more often than with the shorter gaze.",
            control: NO_ATTENTION,
            measure: |lab, preset| chosen_more_than(lab, preset, 1.0, 5),
            ..Claim::PLAIN
        },
        Claim {
            id: "more-attention",
            statement: "More attention to the gaze also overcomes the priming (section 6).",
            preset: "gaze/more-attention",
            criterion: "In an ordinary run target 1 is chosen, and more often than with less attention.",
            control: without("the gaze", "gaze_end=0"),
            measure: |lab, preset| chosen_more_than(lab, preset, 1.0, 5),
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-7",
            statement: "With the gaze one degree off target 1, the model registers it, but chooses target 2 again (Fig. 7).",
            preset: "gaze/figure-7",
            criterion: "In an ordinary run target 1 gains during the gaze and target 2 is chosen, and more often than with the gaze on target.",
            control: NO_ATTENTION,
            remark: "The attention of 0.25 was recovered from the plots; one degree cuts it to figure 5's 0.2. It holds with the text's 0.2 too.",
            search: "verify gaze --claim figure-7 --vary gaze_strength=0.2,0.25",
            measure: |lab, preset| {
                let on_target = registers_but_loses(lab, &format!("{preset} gaze_angle=45"))?;
                Ok(ordinary_and_caused(&registers_but_loses(lab, preset)?, "on target", &on_target))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "figure-8",
            statement: "A wider spread makes up for the gaze being off target (Fig. 8).",
            preset: "gaze/figure-8",
            criterion: "In an ordinary run target 1 is chosen, and more often than with the narrow spread.",
            control: without("negative distances", "gaze_distance=absolute"),
            remark: "Only because eq. 5's distance can be negative: with an absolute distance the wider spread hurts.",
            measure: |lab, preset| chosen_more_than(lab, preset, 1.0, 7),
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
                let params = Params::read(&setup.values);
                let mut random = Random::new(setup.seed, 0);
                let exceeds =
                    |offset: f64| f64::from(params.gaze_signal(offset)[0] > params.gaze_strength);
                let share = mean_of(
                    (0..TRIALS)
                        .map(|_| exceeds(params.gaze_spread * random.normal_by_box_muller())),
                );
                measured(share.value == 0.0, format!("above g in {share} of the steps"))
            },
            ..Claim::PLAIN
        },
    ]
}
