//! The society's parameters, apart from those of the cascade.

use crate::models::cricket::cascade::{AMOUNT, Cascade, DECAY, SHARE, SLOPE};
use crate::sim::Parameter;
use crate::sim::parameter::Origin::{Calibrated, Ours, Paper, Reinterpreted};
use crate::sim::parameter::{
    RUN, count, duration, parameters, real, sample_interval, switch, time_step, with_run_last,
};

pub const DAY: f64 = 86_400.0;

parameters!(Params {
    "Society" {
        density: f64 = real("Density", "ρ", 5e-4, [1e-8, 1e-2], SHARE, Reinterpreted,
            "The chance that a cricket meets another in a millisecond. Read per second, it gives no hierarchy.").unit("/ms")
            .log(),
        crickets: usize = count("Crickets", "N", 4, [2, 64], [2, 64], Paper,
            "How many share the cage. Each meets others equally often, whatever their number.").restart(),
        release_time: f64 = real("Release after a fight", "T_rel", 300.0, [0.0, 900.0], [0.0, 1e9], Calibrated,
            "How long serotonin release goes on after a fight. The paper has no such time; at 0, with eq. 5 as printed, crowding raises our autoreceptor.")
            .unit("s"),
        opening_fight: bool = switch("Open with a fight", false, Ours,
            "Crickets 1 and 2 fight at time zero.").restart(),
    }
    "Fights" {
        drain: f64 = real("Drain", "d", 0.04, [0.0, 0.1], AMOUNT, Reinterpreted,
            "Scales the octopamine spent in each second of fighting. Printed per millisecond.").unit("/s"),
        base_effort: f64 = real("Base effort", "F_0", 0.5, SHARE, AMOUNT, Paper,
            "The part of the drain that does not depend on the opponent."),
        loser_cgmp: f64 = real("Loser's cGMP", "C_L", 1.0, [0.0, 2.0], AMOUNT, Calibrated,
            "Defeat raises cGMP to at least this. The paper gives no value; it moves the split."),
        octopamine_reward: f64 = real("Winner's octopamine", "ε_A", 4e-7, [0.0, 0.1], AMOUNT, Paper,
            "Octopamine gained by winning."),
        serotonin_reward: f64 = real("Winner's serotonin", "ε_S", 5e-3, [0.0, 0.02], AMOUNT, Paper,
            "Serotonin gained by winning, per unit of autoreceptor."),
        match_width: f64 = real("Match width", "w", 0.125, [0.01, 1.0], [0.002, 100.0], Paper,
            "Crickets whose drives differ by much more than this rarely fight."),
        drive_threshold: f64 = real("Drive threshold", "θ_F", 0.01, [0.0, 0.05], AMOUNT, Paper,
            "The serotonin signal at which the drive to fight is half its greatest."),
        drive_slope: f64 = real("Drive steepness", "s_F", 30.0, [0.0, 100.0], SLOPE, Paper,
            "How sharply the serotonin signal raises the drive."),
        mood_slope: f64 = real("Mood steepness", "s_A", 25.0, [0.0, 100.0], SLOPE, Paper,
            "How sharply octopamine above its threshold raises the drive. Eq. 21 halves the paper's η_g of 50."),
    }
    "Serotonin" {
        serotonin_block: f64 = real("Serotonin block", "S_p", 0.2, SHARE, SHARE, Paper,
            "The share of serotonin production that cGMP can stop."),
        serotonin_decay: f64 = real("Serotonin decay", "γ_S", 5e-3, [5e-4, 5e-2], DECAY, Paper,
            "The rate at which serotonin breaks down.").unit("/s").log(),
        reuptake: f64 = real("Loss at the autoreceptor", "γ_d", 7.2e-3, [0.0, 0.05], AMOUNT, Paper,
            "The rate at which released serotonin is lost there.").unit("/s"),
        autoreceptor_share: f64 = real("Autoreceptor's share", "r_0", 0.7, SHARE, SHARE, Paper,
            "The share of released serotonin that reaches the autoreceptor."),
        resting_release: f64 = real("Resting release", "r_1", 0.04, [0.0, 0.2], SHARE, Paper,
            "The share of serotonin released at rest, before the autoreceptor's brake."),
        fighting_release: f64 = real("Fighting release", "r_2", 0.75, SHARE, SHARE, Paper,
            "The share released in and after a fight, before the autoreceptor's brake."),
        release_rate: f64 = real("Release decay", "γ_r", 0.01, [1e-3, 0.1], DECAY, Paper,
            "The rate at which release returns to rest.").unit("/s").log(),
        release_onset: f64 = real("Release onset", "κ", 0.05, SHARE, AMOUNT, Paper,
            "The rate at which release builds up, as a share of its rate of decay."),
        brake_depth: f64 = real("Brake depth", "g_0", 0.5, SHARE, SHARE, Paper,
            "The share of release that the autoreceptor can stop."),
        brake_threshold: f64 = real("Brake threshold", "θ_g", 0.5, SHARE, AMOUNT, Paper,
            "The autoreceptor level at which the brake is half on."),
        brake_slope: f64 = real("Brake steepness", "s_g", 5.0, [0.0, 20.0], SLOPE, Paper,
            "How sharply the brake comes on."),
    }
    "Receptors" {
        kinase_rate: f64 = real("Kinase rate", "γ_P", 0.05, [5e-3, 0.5], DECAY, Paper,
            "The rate at which a kinase follows its receptor's signal.").unit("/s").log(),
        kinase_gain: f64 = real("Kinase gain", "s_P", 3.0, [0.0, 10.0], SLOPE, Paper,
            "How strongly serotonin drives each kinase."),
        receptor_rate: f64 = real("Receptor turnover", "γ_R", 2.8e-6, [1e-7, 1e-4], DECAY, Paper,
            "The rate at which receptors are replaced: once in four days.").unit("/s").log(),
        receptor_slope: f64 = real("Receptor suppression", "s_R", 108.6, [0.0, 300.0], SLOPE, Paper,
            "How strongly a kinase suppresses its receptor."),
        resting_no: f64 = real("Resting NO", "n_0", 0.372746, [0.3, 0.45], AMOUNT, Calibrated,
            "Fitted so that resting cGMP is 0.6. It stands in for the single fight's grid."),
    }
    RUN {
        duration: f64 = duration(14.0 * DAY, 60.0 * DAY, Paper).unit("s"),
        dt: f64 = time_step(5.0, [0.5, 20.0], Ours,
            "The step while all is quiet. The paper steps by a millisecond throughout.").unit("s"),
        fight_substeps: usize = count("Sub-steps in a fight", "", 50, [10, 200], [1, 100_000], Ours,
            "The step is cut into this many for a cricket that is fighting.").restart(),
        settling_substeps: usize = count("Sub-steps after a fight", "", 5, [1, 50], [1, 100_000], Ours,
            "The step is cut into this many while a cricket's NO settles.").restart(),
        settling_time: f64 = real("Settling time", "", 20.0, [0.0, 60.0], [0.0, 1e9], Ours,
            "How long after a fight the finer step is kept.").unit("s").restart(),
        sample_interval: f64 = sample_interval(600.0).unit("s"),
    }
});

/// Yano et al. give the cascade other rates, and leave some out.
pub fn schema() -> Vec<Parameter> {
    let adjusted = |parameter: Parameter| match &*parameter.key {
        "no_decay" => Parameter { default: 0.3, ..parameter },
        "cgmp_rate" => Parameter { default: 7.4e-3, ..parameter },
        "octopamine_rate" => Parameter { default: 5e-4, origin: Reinterpreted, ..parameter },
        "cgmp_decay" | "octopamine_decay" | "octopamine_block" => {
            Parameter { origin: Reinterpreted, ..parameter }
        }
        _ => parameter,
    };
    with_run_last([Params::schema(), Cascade::schema().into_iter().map(adjusted).collect()])
}
