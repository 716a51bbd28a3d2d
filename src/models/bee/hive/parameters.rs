//! The hive's parameters. The paper gives the rules but no numbers, so all of these are ours.

use crate::figure::Point;
use crate::models::bee::parameters::Wiring;
use crate::numerics::distance;
use crate::sim::Parameter;
use crate::sim::parameter::Origin::{Calibrated, Ours};
use crate::sim::parameter::{
    RUN, choice, count, duration, parameters, real, sample_interval, switch, time_step,
};

const SHARE: [f64; 2] = [0.0, 1.0];
const MINUTES: [f64; 2] = [1e-3, 1e6];
const BEES: [u32; 2] = [0, 1_000_000];

fn current(label: &'static str, default: f64, help: &'static str) -> Parameter {
    real(label, "", default, [0.0, 25.0], [0.0, 100.0], Ours, help)
}

fn east(label: &'static str, default: f64) -> Parameter {
    real(
        label,
        "",
        default,
        [-1500.0, 1500.0],
        [-1e4, 1e4],
        Ours,
        "How far east of the hive the patch lies.",
    )
    .unit("m")
}

fn north(label: &'static str) -> Parameter {
    real(
        label,
        "",
        400.0,
        [0.0, 1500.0],
        [0.0, 1e4],
        Ours,
        "How far north of the hive the patch lies.",
    )
    .unit("m")
}

parameters!(Params {
    "Flowers" {
        quality_1: f64 = current("Quality of patch 1", 16.0, "The current into a visitor's quality neuron."),
        quality_2: f64 = current("Quality of patch 2", 4.0, "The current into a visitor's quality neuron."),
        quantity_1: f64 = current("Quantity of patch 1", 8.0, "The current into a visitor's quantity neuron."),
        quantity_2: f64 = current("Quantity of patch 2", 8.0, "The current into a visitor's quantity neuron."),
        swap_time: f64 = real("Qualities swap at", "", 240.0, [0.0, 480.0], [0.0, 1e12], Ours,
            "From this time on, each patch has the other's quality.").unit("min"),
    }
    "Colony" {
        foragers: usize = count("Foragers", "", 125, [10, 1000], [1, BEES[1]], Ours,
            "Bees that can forage, whether at work or idle.").restart(),
        receivers: usize = count("Receivers", "", 125, [0, 250], BEES, Ours,
            "Bees that take a forager's load and store it.").restart(),
        dancing: bool = switch("Waggle dance", true, Ours, "Whether a forager's motor spikes become waggle runs."),
        trembling: bool = switch("Tremble dance", true, Ours,
            "Whether a forager who waits too long calls for more receivers."),
        wiring: Wiring = choice("Each bee's wiring", Wiring::NAMES, Calibrated,
            "The single bee's circuit: stable is ours, listing the paper's program, and text a reading of its section 4.")
            .worded(&Wiring::WORDS).restart(),
    }
    "Foraging" {
        recruitment: f64 = real("Recruitment", "p", 0.03, [0.0, 0.2], SHARE, Ours,
            "The chance that a waggle run is seen by a forager picked at random. If she is idle, she follows it."),
        giving_up: f64 = real("Giving up", "q", 0.1, SHARE, SHARE, Ours,
            "The chance that a forager leaves her patch after a visit that gave no motor spike."),
        scouting: f64 = real("Scouting", "", 5e-4, [0.0, 0.01], SHARE, Ours,
            "The rate at which an idle bee finds a patch alone.").unit("/min").restart(),
        first_foragers: usize = count("At each patch at first", "", 12, [0, 60], BEES, Ours,
            "How many start at each patch, up to half the foragers.").restart(),
        gain_spread: f64 = real("Spread of gains", "σ", 0.05, [0.0, 0.3], SHARE, Ours,
            "How much the bees' senses differ: the SD of the logarithm of each one's gain.").restart(),
        flight_speed: f64 = real("Flight speed", "v", 250.0, [50.0, 500.0], [1.0, 1e4], Ours,
            "With the distance, it sets the mean length of a trip.").unit("m/min"),
        feeding_time: f64 = real("Feeding time", "T_f", 2.0, [0.5, 10.0], MINUTES, Ours,
            "The part of a trip's mean length that does not depend on the distance.").unit("min"),
    }
    "Receiving" {
        storing_time: f64 = real("Storing time", "", 3.0, [0.5, 10.0], MINUTES, Ours,
            "The mean time for which a load keeps a receiver busy.").unit("min"),
        patience: f64 = real("Patience", "", 0.5, [0.1, 5.0], MINUTES, Ours,
            "A forager who waits this long does not waggle. She trembles, and again after each such wait.").unit("min"),
        reserves: usize = count("Reserves", "", 125, [0, 250], BEES, Ours,
            "Other bees in the hive, whom a tremble can make receivers for the rest of the run.").restart(),
        tremble_success: f64 = real("Tremble's success", "", 0.2, [0.0, 0.5], SHARE, Calibrated,
            "The chance that one tremble calls a reserve. Chosen so that the dance restores most of the intake."),
    }
    "Places" {
        east_1: f64 = east("Patch 1, east", -300.0),
        north_1: f64 = north("Patch 1, north"),
        east_2: f64 = east("Patch 2, east", 300.0),
        north_2: f64 = north("Patch 2, north"),
    }
    RUN {
        duration: f64 = duration(480.0, 2880.0, Ours).unit("min"),
        dt: f64 = time_step(0.25, [0.05, 5.0], Ours,
            "The grid on which rows and edits fall. Events have exact times, so it changes no result.").unit("min"),
        sample_interval: f64 = sample_interval(1.0).unit("min"),
    }
});

impl Params {
    pub fn place(&self, patch: usize) -> Point {
        [[self.east_1, self.north_1], [self.east_2, self.north_2]][patch]
    }

    /// The mean length of a round trip.
    pub fn trip(&self, patch: usize) -> f64 {
        self.feeding_time + 2.0 * distance(self.place(patch), [0.0; 2]) / self.flight_speed
    }

    /// Quantity and quality.
    pub fn nectar(&self, patch: usize, time: f64) -> [f64; 2] {
        let quality_of = if time < self.swap_time { patch } else { 1 - patch };
        [[self.quantity_1, self.quantity_2][patch], [self.quality_1, self.quality_2][quality_of]]
    }
}
