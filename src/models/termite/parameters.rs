//! The colony's parameters, apart from those of the potential.

use crate::sim::parameter::Origin::{Calibrated, Paper, Reinterpreted};
use crate::sim::parameter::{
    RUN, count, duration, parameters, real, sample_interval, switch, time_step,
};

parameters!(Params {
    "Colony" {
        termites: usize = count("Termites", "N", 100, [2, 500], [1, 2_000_000], Paper,
            "The size of the colony. To keep the paper's density, make the arena's side 2√(N/100).").restart(),
        set_point: f64 = real("Set point", "d", 0.3, [0.0, 1.0], [-2.0, 2.0], Paper,
            "Meeting a termite with less hormone than this raises one's own, and meeting one with more lowers it."),
        contact_gain: f64 = real("Gain per contact", "k", 0.15, [0.0, 0.4], [0.0, 2.0], Calibrated,
            "How far one collision moves the hormone. Fitted, with the speed, to the paper's soldier counts."),
        speed: f64 = real("Speed", "v", 0.5, [0.05, 2.0], [1e-6, 1e3], Calibrated,
            "Every disc's initial speed. Changing it in mid-run scales all velocities.").unit("length/time"),
    }
    "Predators" {
        predators: usize = count("Predators", "N_e", 20, [0, 100], [0, 2_000_000], Paper,
            "How many predators arrive. Changed after their arrival, it sets how many are present."),
        predator_time: f64 = real("Arrival time", "t_e", 200.0, [0.0, 400.0], [0.0, 1e12], Paper,
            "When the predators arrive."),
        pursuit: bool = switch("Soldiers pursue", true, Calibrated,
            "A soldier that touches a predator follows it until another termite turns it away. \
             This rule was picked from several readings for its fit."),
        silence: bool = switch("Pursuers are silent", true, Reinterpreted,
            "A termite exchanges no hormone for the whole of a pursuit, not just while it touches the predator."),
    }
    "Arena" {
        arena_side: f64 = real("Arena side", "L", 2.0, [1.0, 10.0], [1e-3, 1e4], Paper,
            "The side of the square arena.").unit("length").restart(),
        diameter: f64 = real("Body diameter", "σ", 0.05, [0.01, 0.1], [1e-4, 100.0], Paper,
            "The diameter of every termite and predator.").unit("length").restart(),
    }
    RUN {
        duration: f64 = duration(400.0, 2000.0, Paper),
        dt: f64 = time_step(0.05, [0.005, 0.2], Paper,
            "The tick at which termites steer and update their hormone. Collisions are exact within it."),
        sample_interval: f64 = sample_interval(0.05),
    }
});
