//! What we ask of the hive. The paper simulates no colony, so none of this is its claim.

use crate::error::Result;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{Claim, Kind, Laboratory, mean_of, measured};

const RUNS: u64 = 40;
const USUAL: &str = "hive/default";

fn foragers(lab: &dyn Laboratory, preset: &str, time: f64) -> Result<[Estimate; 2]> {
    let runs = lab.recorded(preset, RUNS)?;
    Ok(["foragers_1", "foragers_2"].map(|key| mean_of(runs.at(key, time))))
}

fn nectar(lab: &dyn Laboratory, recipe: &str) -> Result<Estimate> {
    Ok(lab.recorded(recipe, RUNS)?.mean("nectar"))
}

pub fn all() -> Vec<Claim> {
    const OURS: Claim = Claim {
        kind: Kind::Extension,
        preset: USUAL,
        fitted: true,
        remark: "With our wiring and our numbers.",
        ..Claim::PLAIN
    };
    vec![
        Claim {
            id: "richer-patch",
            statement: "The colony picks the richer patch.",
            criterion: "At 240 min it has over ten times the poorer one's foragers.",
            measure: |lab, preset| {
                let [rich, poor] = foragers(lab, preset, 240.0)?;
                measured(rich.low > 10.0 * poor.high, format!("{rich} against {poor}"))
            },
            ..OURS
        },
        Claim {
            id: "follows-swap",
            statement: "It follows a swap of the two qualities.",
            criterion: "240 min later the newly rich patch has over ten times the other's foragers.",
            remark: "It is slow to, since a scout must first find the deserted patch.",
            measure: |lab, preset| {
                let [poor, rich] = foragers(lab, preset, 480.0)?;
                measured(rich.low > 10.0 * poor.high, format!("{rich} against {poor}"))
            },
            ..OURS
        },
        Claim {
            id: "needs-dancing",
            statement: "Without the waggle dance it does far worse.",
            preset: "hive/no-dancing",
            criterion: "It stores under half as much nectar in a day.",
            measure: |lab, preset| {
                let without = nectar(lab, preset)?;
                let with = nectar(lab, USUAL)?;
                measured(without.high < 0.5 * with.low, format!("{without} against {with}"))
            },
            ..OURS
        },
        Claim {
            id: "tremble-restores",
            statement: "With few receivers, the tremble dance restores the intake.",
            preset: "hive/few-receivers",
            criterion: "Starting with five, it stores over 80% of the usual nectar with the dance, and under half without.",
            remark: "We chose the tremble's success of 0.2 for this, on other seeds; less success restores less.",
            search: "verify hive --claim tremble-restores --vary tremble_success=0.05,0.1,0.2",
            measure: |lab, preset| {
                let with = nectar(lab, preset)?;
                let without = nectar(lab, &format!("{preset} trembling=off"))?;
                let usual = nectar(lab, USUAL)?;
                let text = format!("{with} with it and {without} without, against {usual}");
                measured(with.low > 0.8 * usual.value && without.high < 0.5 * usual.value, text)
            },
            ..OURS
        },
        Claim {
            id: "text-wiring-silent",
            statement: "With the weights of the paper's text, as we read them, nobody dances.",
            preset: "hive/text-wiring",
            criterion: "There is no waggle run in any of 40 days.",
            fitted: false,
            remark: "The single bee's motor neuron never fires with them either.",
            measure: |lab, preset| {
                let runs: f64 = lab.results(preset, RUNS)?.each("waggle_runs").iter().sum();
                measured(runs == 0.0, format!("{runs} waggle runs"))
            },
            ..OURS
        },
    ]
}
