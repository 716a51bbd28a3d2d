//! The single fight's parameters, apart from those of the cascade.

use crate::models::cricket::cascade::AMOUNT;
use crate::sim::parameter::Origin::{Calibrated, Ours, Paper, Reinterpreted};
use crate::sim::parameter::{
    RUN, count, duration, parameters, real, sample_interval, switch, time_step,
};

const LATER: [f64; 2] = [0.0, 1e12];

parameters!(Params {
    "Fight" {
        fight_limit: f64 = real("Rival quits after", "T_w", 0.0, [0.0, 60.0], LATER, Reinterpreted,
            "The opponent gives up after this long. At 0 the fight goes on until this cricket is defeated.")
            .unit("s"),
        drain: f64 = real("Drain", "c_d", 0.01, [0.0, 0.1], AMOUNT, Reinterpreted,
            "Octopamine spent in each second of fighting. The paper prints 0.1, which ends a fight in 3 s.")
            .unit("/s"),
        penalty: f64 = real("Penalty", "c", 0.1, [0.0, 0.4], AMOUNT, Paper, "Octopamine lost once, on defeat."),
        fight_time: f64 = real("Fight starts", "t_f", 3000.0, [0.0, 6000.0], LATER, Paper,
            "When the fight begins.").unit("s"),
        winner_limit: f64 = real("Winner's fight", "", 15.0, [1.0, 60.0], [1e-9, 1e12], Reinterpreted,
            "A loser is shown beside a cricket that wins after this long. It changes no result.").unit("s"),
    }
    "Nitric oxide" {
        no_source: f64 = real("NO source", "K", 3.4717, [0.0, 5.0], [0.0, 1e4], Calibrated,
            "Fitted so that resting cGMP is 0.6; a change of 1% matters. The paper prints 1. The run starts at rest for this value.")
            .unit("/s"),
        inhibitor: bool = switch("NO inhibitor", false, Paper, "Stops all production of NO from the time below."),
        inhibitor_time: f64 = real("Inhibitor given at", "t_i", 0.0, [0.0, 6000.0], LATER, Ours,
            "When the inhibitor takes effect.").unit("s"),
        diffusion: f64 = real("Diffusion", "D", 1000.0, [1.0, 1e4], [0.0, 1e6], Paper,
            "How fast NO spreads along the antennal lobe.").unit("cells²/s").log(),
        cells: usize = count("Cells", "", 99, [60, 200], [2, 1000], Paper,
            "The length of the antennal lobe. The paper's 0 to 100 includes two boundary cells.").restart(),
        source_cell: usize = count("Source cell", "x_s", 50, [1, 99], [1, 1000], Paper,
            "Where NO is made.").restart(),
        sink_cell: usize = count("Target cell", "x_t", 60, [1, 99], [1, 1000], Paper,
            "Where NO is turned into cGMP.").restart(),
    }
    RUN {
        duration: f64 = duration(7200.0, 20_000.0, Ours).unit("s"),
        dt: f64 = time_step(0.01, [0.001, 0.5], Reinterpreted,
            "The paper's is 0.001 s, with no integrator named. We step diffusion implicitly.").unit("s"),
        sample_interval: f64 = sample_interval(1.0).unit("s"),
    }
});
