//! The six criteria of Fernando and Kumarasinghe, under each wiring.

use crate::error::Result;
use crate::sim::claim::{Claim, Kind, Laboratory, Measurement, measured, without};

/// A neuron's spikes under some of the six criteria, with further settings.
fn spikes(
    lab: &dyn Laboratory,
    neuron: &str,
    criteria: &[u32],
    settings: &str,
) -> Result<Vec<f64>> {
    let count = |criterion: &u32| {
        Ok(lab
            .results(&format!("bee/criterion-{criterion} {settings}"), 1)?
            .only(&format!("{neuron}_spikes")))
    };
    criteria.iter().map(count).collect()
}

fn list(counts: &[f64], neuron: &str) -> String {
    format!("{} {neuron} spikes", counts.iter().map(f64::to_string).collect::<Vec<_>>().join(", "))
}

fn silent(
    lab: &dyn Laboratory,
    neuron: &str,
    criteria: &[u32],
    settings: &str,
) -> Result<Measurement> {
    let counts = spikes(lab, neuron, criteria, settings)?;
    measured(counts.iter().all(|&count| count == 0.0), list(&counts, neuron))
}

fn dances(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let count = |dt: f64| Ok(lab.results(&format!("{preset} dt={dt}"), 1)?.only("motor_spikes"));
    let coarse = count(0.5)?;
    let fine = count(0.1)?;
    measured(
        coarse > 0.0 && fine > 0.0,
        format!("{coarse} motor spikes at 0.5 ms, {fine} at 0.1 ms"),
    )
}

fn longer(lab: &dyn Laboratory, settings: &str) -> Result<Measurement> {
    let counts = spikes(lab, "motor", &[5, 6], settings)?;
    measured(counts[1] > counts[0], list(&counts, "motor"))
}

pub fn all() -> Vec<Claim> {
    const DANCES: &str =
        "The motor neuron fires at the paper's step and at one five times smaller.";
    const LONGER: &str = "Criterion 6 has more motor spikes than criterion 5.";
    const TUNED: Claim = Claim {
        kind: Kind::Extension,
        fitted: true,
        remark: "Our wiring was tuned to do this, so it is no evidence for the paper.",
        ..Claim::PLAIN
    };
    vec![
        Claim {
            id: "senses",
            statement: "Each sensory neuron fires for a current of 8 and not for one of 2 (section 6, Figs. 5 to 8).",
            preset: "bee/figure-7",
            criterion: "As printed, the quantity neuron fires in criteria 3 and 4 only, and the quality neuron in 2 and 4.",
            control: without("the currents", "stimulus_length=0"),
            measure: |lab, _| {
                let quantity = spikes(lab, "quantity", &[1, 2, 3, 4], "wiring=listing")?;
                let quality = spikes(lab, "quality", &[1, 2, 3, 4], "wiring=listing")?;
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
            statement: "A poor source gets no dance (section 6, Figs. 5 to 7).",
            preset: "bee/figure-7",
            criterion: "As printed, the motor neuron is silent in criteria 1 to 3.",
            remark: "It holds even without the inhibition that the paper names as the cause (`sensory_reversal=0`), since a poor source is too weak to reach the motor neuron.",
            control: without("the poverty of the source", "quantity=14 quality=16"),
            measure: |lab, _| silent(lab, "motor", &[1, 2, 3], "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "interneuron-silent",
            statement: "A poor source does not excite the interneuron (section 6, Figs. 5 to 7).",
            preset: "bee/figure-7",
            criterion: "As printed, it is silent in criteria 1 to 3.",
            remark: "It fires on the rebound from inhibition, too little to reach the motor neuron. Only the stimulus's start is ours, and the claim fails for every start from 0 to 1000 ms, in steps of 5.",
            control: without("the inhibition of the interneuron", "sensory_reversal=0"),
            search: "verify bee --claim interneuron-silent --vary stimulus_start=0:1000:201",
            measure: |lab, _| silent(lab, "interneuron", &[1, 2, 3], "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-as-printed",
            statement: "A rich source starts the dance (section 6, Fig. 9).",
            preset: "bee/listing-5",
            criterion: "The printed program's motor neuron fires in criterion 5.",
            control: without("the interneuron's synapse", "motor_weight=0"),
            measure: |lab, preset| {
                let count = lab.results(preset, 1)?.only("motor_spikes");
                measured(count > 0.0, list(&[count], "motor"))
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-at-finer-step",
            kind: Kind::Observation,
            statement: "The printed program's dance survives a finer step.",
            preset: "bee/listing-5",
            criterion: DANCES,
            remark: "At 0.5 ms the Euler step overshoots, and throws the interneuron into firing until the run ends. The dance has gone at a step of 0.49 ms.",
            measure: dances,
            ..Claim::PLAIN
        },
        Claim {
            id: "longer-as-printed",
            statement: "A longer report gives more motor spikes (section 6, Fig. 10).",
            preset: "bee/listing-6",
            criterion: LONGER,
            remark: "Once begun, the firing lasts until the run ends. It fails for every common start from 0 to 1000 ms, in steps of 5. The paper gives no starts, and an earlier one in criterion 6 would give it more.",
            control: without("the longer report", "stimulus_length=300"),
            search: "verify bee --claim longer-as-printed --vary stimulus_start=0:1000:201",
            measure: |lab, _| longer(lab, "wiring=listing"),
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-from-text",
            kind: Kind::Observation,
            statement: "A rich source starts the dance with the weights of section 4, as we read them.",
            preset: "bee/text-5",
            criterion: DANCES,
            remark: "The interneuron's synapse is too weak to fire the motor neuron. The paper's figures come from its listing instead.",
            measure: dances,
            ..Claim::PLAIN
        },
        Claim {
            id: "dance-stable",
            statement: "A rich source starts the dance, with our wiring.",
            preset: "bee/criterion-5",
            criterion: DANCES,
            measure: dances,
            ..TUNED
        },
        Claim {
            id: "longer-stable",
            statement: "A longer report gives more motor spikes, with our wiring.",
            preset: "bee/criterion-6",
            criterion: LONGER,
            measure: |lab, _| longer(lab, ""),
            ..TUNED
        },
    ]
}
