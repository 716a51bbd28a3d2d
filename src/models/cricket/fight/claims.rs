//! What section VII of Ikemoto et al. reports.

use super::parameters::Params;
use crate::sim::claim::{Claim, Kind, measured, without};

const BEFORE_FIGHT: f64 = 2999.0;

/// The level at the target cell after `steps` explicit steps of diffusion from a source alone.
fn explicit_diffusion(params: &Params, dt: f64, steps: usize) -> f64 {
    let mut profile = vec![0.0; params.cells];
    for _ in 0..steps {
        let at = |cell: usize| profile[cell.min(params.cells - 1)];
        let spread = |cell: usize| {
            at(cell)
                + dt * params.diffusion
                    * (at(cell.saturating_sub(1)) - 2.0 * at(cell) + at(cell + 1))
        };
        profile = (0..params.cells).map(spread).collect();
        profile[params.source_cell - 1] += dt * params.no_source;
    }
    profile[params.sink_cell - 1]
}

pub fn all() -> Vec<Claim> {
    const LOSER: Claim = Claim { preset: "cricket-fight/loser", fitted: true, ..Claim::PLAIN };
    const DRAIN: &str = "The paper prints one constant for drain and penalty; the drain was lowered tenfold to meet both times.";
    vec![
        Claim {
            id: "rest",
            statement: "At rest cGMP is 0.6 and octopamine 0.8 (section VII-A).",
            criterion: "Both are within 0.01.",
            remark: "The NO source was fitted to the cGMP level; octopamine then follows from printed constants.",
            marks: &[("octopamine", [25.0, 0.8]), ("cgmp", [25.0, 0.6])],
            control: without("NO making cGMP", "cgmp_rate=0"),
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let [c, a] = ["cgmp", "octopamine"].map(|key| run.at(key, BEFORE_FIGHT)[0]);
                measured(
                    (c - 0.6).abs().max((a - 0.8).abs()) < 0.01,
                    format!("C = {:.3}, A = {a:.3}", c.abs()),
                )
            },
            ..LOSER
        },
        Claim {
            id: "cascade",
            statement: "In a fight NO and cGMP rise and octopamine falls (section VII-A, Figs. 14 and 15).",
            criterion: "Each has moved that way by more than 0.1 after 25 s.",
            remark: "Only with the fitted NO source.",
            control: without("more NO in a fight", "fight_boost=0"),
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let [n, c, a] = ["no", "cgmp", "octopamine"]
                    .map(|key| run.at(key, 3025.0)[0] - run.at(key, BEFORE_FIGHT)[0]);
                measured(
                    n.min(c).min(-a) > 0.1,
                    format!("NO {n:+.3}, cGMP {c:+.3}, octopamine {a:+.3}"),
                )
            },
            ..LOSER
        },
        Claim {
            id: "fight-length",
            statement: "The fight that we read as the loser's lasts 30 s (Fig. 15b).",
            criterion: "It is within 1 s of that.",
            remark: DRAIN,
            marks: &[("close-up", [50.5, 0.5])],
            control: without("the drain of a fight", "drain=0"),
            measure: |lab, preset| {
                let length = lab.results(preset, 1)?.only("fight_length");
                measured((length - 30.0).abs() < 1.0, format!("{length:.2} s"))
            },
            ..LOSER
        },
        Claim {
            id: "recovery",
            statement: "The loser avoids others for a little over 30 minutes (section VII-B).",
            criterion: "Recovery takes 30 to 36 minutes.",
            remark: DRAIN,
            marks: &[("octopamine", [80.5, 0.5])],
            control: without("more NO in a fight", "fight_boost=0"),
            measure: |lab, preset| {
                let minutes = lab.results(preset, 1)?.only("recovery_time") / 60.0;
                let text = if minutes.is_nan() {
                    "no recovery".to_owned()
                } else {
                    format!("{minutes:.1} min")
                };
                measured((30.0..36.0).contains(&minutes), text)
            },
            ..LOSER
        },
        Claim {
            id: "winner",
            statement: "After a fight of 15 s the winner stays aggressive (Fig. 15a).",
            preset: "cricket-fight/winner",
            criterion: "Its octopamine never falls to 0.5.",
            remark: "The win is scripted, and the drain fitted.",
            control: without("a rival that quits", "fight_limit=0"),
            measure: |lab, preset| {
                let lowest = lab.results(preset, 1)?.only("lowest_octopamine");
                measured(lowest > 0.5, format!("lowest A = {lowest:.3}"))
            },
            ..LOSER
        },
        Claim {
            id: "inhibited-rest",
            statement: "Without NO, cGMP rests at 0 and octopamine at 1 (section VII-B).",
            preset: "cricket-fight/figure-16",
            criterion: "Both are within 0.05.",
            marks: &[("octopamine", [25.0, 1.0]), ("cgmp", [25.0, 0.0])],
            control: without("the removal of NO", "inhibitor=off no_source=3.4717"),
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let [c, a] = ["cgmp", "octopamine"].map(|key| run.at(key, BEFORE_FIGHT)[0]);
                measured(
                    c.abs().max((a - 1.0).abs()) < 0.05,
                    format!("C = {:.3}, A = {a:.3}", c.abs()),
                )
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "inhibited-recovery",
            statement: "With NO inhibited, a loser is aggressive again much sooner (Fig. 16).",
            preset: "cricket-fight/inhibited-loser",
            criterion: "Recovery takes under half as long as with NO.",
            remark: "The comparison rests on the fitted NO source.",
            control: without("the inhibitor", "inhibitor=off"),
            measure: |lab, preset| {
                let minutes = |recipe: &str| {
                    lab.results(recipe, 1).map(|run| run.only("recovery_time") / 60.0)
                };
                let inhibited = minutes(preset)?;
                let normal = minutes(LOSER.preset)?;
                measured(
                    inhibited < 0.5 * normal,
                    format!("{inhibited:.1} min against {normal:.1} min"),
                )
            },
            ..LOSER
        },
        Claim {
            id: "printed-constants",
            statement: "The printed constants give the resting level and the length of the fight.",
            preset: "cricket-fight/as-printed",
            criterion: "Resting cGMP is within 0.1 of 0.6, and the fight within 10 s of 30 s.",
            remark: "Those results are counted as `rest` and `fight-length`. With the printed D, a source of 1 a second never nears the threshold, and one of 1 a step (1000 a second) saturates cGMP. But the latter with D = 0.1054, as for larger cells, gives the resting level, the fight and the recovery, with our drain; the window for D is narrow.",
            marks: &[("cgmp", [25.0, 0.6])],
            kind: Kind::Observation,
            search: "verify cricket-fight --claim rest --claim fight-length --claim recovery --vary no_source=1,1000 --vary diffusion=0.1,0.1054,0.11,1000",
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let c = run.at("cgmp", BEFORE_FIGHT)[0];
                let length = run.only("fight_length");
                measured(
                    (c - 0.6).abs() < 0.1 && (length - 30.0).abs() < 10.0,
                    format!("C = {:.3}, fight of {length:.1} s", c.abs()),
                )
            },
            ..Claim::PLAIN
        },
        Claim {
            id: "printed-step",
            kind: Kind::Observation,
            statement: "An explicit scheme can step NO diffusion at the paper's 0.001 s.",
            preset: "cricket-fight/as-printed",
            criterion: "After 50 explicit steps NO at the target cell is below 1.",
            remark: "D Δt is 1, twice the limit of such a scheme. The paper names no integrator; ours is implicit.",
            measure: |lab, preset| {
                let level =
                    explicit_diffusion(&Params::read(&lab.setup(preset)?.values), 0.001, 50).abs();
                measured(level < 1.0, format!("|N| = {level:.1e}"))
            },
            ..Claim::PLAIN
        },
    ]
}
