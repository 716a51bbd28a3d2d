//! What section III of Ikemoto et al. derives.

use super::field::Field;
use crate::error::Result;
use crate::sim::claim::{
    Claim, Control, Kind, Laboratory, Measurement, average, mean_of, measured, without,
};

const NO_TILT: Option<Control> = without("G's tilt of the potential", "coupling=0");

fn meets_equation_11(lab: &dyn Laboratory, recipe: &str) -> Result<Measurement> {
    let simulated = lab.results(recipe, 6)?.mean("soldier_fraction");
    let printed =
        Field::new(&lab.setup(&format!("{recipe} temperature=printed"))?.values).soldier_share;
    measured(
        (simulated.value - printed).abs() < 0.02,
        format!("{simulated}; eq. 11 gives {printed:.3}"),
    )
}

/// The share of soldiers in each of six ensembles, over the last third of the run.
fn settled_shares(lab: &dyn Laboratory, recipe: &str) -> Result<Vec<f64>> {
    Ok(lab.recorded(recipe, 6)?.over("soldier_fraction", [2000.0, 3000.0], average))
}

/// Fig. 4's values of G move the share so little that only a tolerance within that shift can tell
/// anything.
fn shifts_as_equation_11(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let at = |g: f64| {
        let printed =
            Field::new(&lab.intact(&format!("{preset} feedback={g} temperature=printed"))?.values);
        Ok((
            settled_shares(lab, &format!("{preset} feedback={g} temperature=derived"))?,
            printed.soldier_share,
        ))
    };
    let (at_low, low) = at(-0.1)?;
    let (at_high, high) = at(0.1)?;
    let tolerance = 0.25 * (low - high);
    let simulated = [at_low, at_high].map(mean_of);
    let is_near =
        (simulated[0].value - low).abs().max((simulated[1].value - high).abs()) < tolerance;
    measured(
        is_near,
        format!("{} and {}; eq. 11 gives {low:.4} and {high:.4}", simulated[0], simulated[1]),
    )
}

pub fn all() -> Vec<Claim> {
    vec![
        Claim {
            id: "feedback-shifts-castes",
            statement: "Lower G moves the equilibrium towards soldiers, and higher G towards workers (Fig. 4).",
            preset: "termite-mean-field/default",
            criterion: "The ensemble's share of soldiers is higher at G = -0.1 than at G = 0.1.",
            control: NO_TILT,
            measure: |lab, preset| {
                let share = |g: f64| {
                    lab.results(&format!("{preset} feedback={g}"), 6)
                        .map(|runs| runs.mean("soldier_fraction"))
                };
                let lower = share(-0.1)?;
                let higher = share(0.1)?;
                measured(lower.low > higher.high, format!("{lower} against {higher}"))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "equation-11",
            statement: "Eq. 11 is the equilibrium of the Langevin eq. 7 (section III).",
            preset: "termite-mean-field/default",
            criterion: "At Fig. 4's G = -0.1 and 0.1, with the noise that eqs. 5 and 7 imply, the share of soldiers differs from eq. 11's by under a quarter of the shift between the two.",
            control: NO_TILT,
            remark: "The paper does not define M; we read it as the strength of eq. 9's noise. The match rests on that reading, and fails with `contact_fluctuation=0.05`.",
            fitted: true,
            measure: shifts_as_equation_11,
            ..Claim::PLAIN
        },
        Claim {
            id: "equation-11-large-feedback",
            kind: Kind::Observation,
            statement: "Eq. 11 still holds at ten times the paper's G.",
            preset: "termite-mean-field/derived-noise",
            criterion: "At G = -1 the share of soldiers is within 0.02 of eq. 11's.",
            remark: "Under our reading of M the two noise strengths add, where eq. 11 adds their squares.",
            measure: meets_equation_11,
            ..Claim::PLAIN
        },
    ]
}
