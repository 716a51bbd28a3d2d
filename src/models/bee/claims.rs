//! The six criteria of Fernando and Kumarasinghe, under each wiring.

use crate::error::Result;
use crate::sim::claim::{Claim, Laboratory, Measurement, measured};

/// A neuron's spikes under some of the six criteria, with further settings.
fn spikes(lab: &dyn Laboratory, neuron: &str, criteria: &[u32], settings: &str) -> Result<Vec<f64>> {
    let count = |criterion: &u32| {
        Ok(lab.results(&format!("bee/criterion-{criterion} {settings}"), 1)?.only(&format!("{neuron}_spikes")))
    };
    criteria.iter().map(count).collect()
}

fn list(counts: &[f64], neuron: &str) -> String {
    format!("{} {neuron} spikes", counts.iter().map(f64::to_string).collect::<Vec<_>>().join(", "))
}

fn silent(lab: &dyn Laboratory, neuron: &str, criteria: &[u32], settings: &str) -> Result<Measurement> {
    let counts = spikes(lab, neuron, criteria, settings)?;
    measured(counts.iter().all(|&count| count == 0.0), list(&counts, neuron))
}

fn dances(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let count = |dt: f64| Ok(lab.results(&format!("{preset} dt={dt}"), 1)?.only("motor_spikes"));
    let (coarse, fine) = (count(0.5)?, count(0.1)?);
    measured(coarse > 0.0 && fine > 0.0, format!("{coarse} motor spikes at 0.5 ms, {fine} at 0.1 ms"))
}

fn longer(lab: &dyn Laboratory, settings: &str) -> Result<Measurement> {
    let counts = spikes(lab, "motor", &[5, 6], settings)?;
    measured(counts[1] > counts[0], list(&counts, "motor"))
}

pub fn all() -> Vec<Claim> {
    const DANCES: &str = "The motor neuron fires at the paper's step and at one five times smaller.";
    const LONGER: &str = "Criterion 6 has more motor spikes than criterion 5.";
    const TUNED: Claim = Claim {
        fitted: true,
        remark: "Our wiring was tuned to do this, so it is no evidence for the paper.",
        ..Claim::PLAIN
    };
    vec![
        Claim {
            id: "senses",
            paper: "Each sensory neuron fires for a current of 8 and not for one of 2 (criteria 1 to 4).",
            preset: "bee/listing-3",
            criterion: "As printed, the quantity neuron fires in criteria 3 and 4 only, and the quality neuron in 2 and 4.",
            measure: |lab, _| {
                let (quantity, quality) = (
                    spikes(lab, "quantity", &[1, 2, 3, 4], "wiring=listing")?,
                    spikes(lab, "quality", &[1, 2, 3, 4], "wiring=listing")?,
                );
                let fired = quantity.iter().chain(&quality).map(|&count| count > 0.0);
                measured(
                    fired.eq([false, false, true, true, false, true, false, true]),
                    format!("{}; {}", list(&quantity, "quantity"), list(&quality, "quality")),
                )
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "poor-sources",
            paper: "A poor or middling source gets no dance (criteria 1 to 4).",
            preset: "bee/listing-3",
            criterion: "As printed, the motor neuron is silent in all four.",
            measure: |lab, _| silent(lab, "motor", &[1, 2, 3, 4], "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "interneuron-silent",
            paper: "The interneuron does not fire unless both senses do (criteria 1 to 3).",
            preset: "bee/listing-3",
            criterion: "As printed, it is silent in all three.",
            remark: "The listing's inhibition makes it fire on the rebound.",
            measure: |lab, _| silent(lab, "interneuron", &[1, 2, 3], "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-as-printed",
            paper: "A rich source starts the dance (criterion 5), in the printed program.",
            preset: "bee/listing-5",
            criterion: DANCES,
            remark: "The dance is a numerical artefact: the Euler step throws the interneuron into firing until the run ends.",
            measure: dances,
            ..Claim::PLAIN
        },
        Claim {
            id: "longer-as-printed",
            paper: "A longer report gives more motor spikes (criterion 6), in the printed program.",
            preset: "bee/listing-6",
            criterion: LONGER,
            remark: "The artefact runs to the end whatever the stimulus.",
            measure: |lab, _| longer(lab, "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-from-text",
            paper: "A rich source starts the dance, with the weights given in the text.",
            preset: "bee/text-5",
            criterion: DANCES,
            remark: "The interneuron's synapse is too weak ever to fire the motor neuron.",
            measure: dances,
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-stable",
            paper: "A rich source starts the dance, with our wiring.",
            preset: "bee/criterion-5",
            criterion: DANCES,
            measure: dances,
            ..TUNED
        },
        Claim {
            id: "longer-stable",
            paper: "A longer report gives more motor spikes, with our wiring.",
            preset: "bee/criterion-6",
            criterion: LONGER,
            measure: |lab, _| longer(lab, ""),
            ..TUNED
        },
    ]
}
