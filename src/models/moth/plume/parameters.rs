//! The plume's parameters, apart from those of the circuit. None is from the paper.

use crate::sim::parameter::Origin::Ours;
use crate::sim::parameter::{
    RUN, choice, duration, options, parameters, real, sample_interval, switch,
};

options!(Controller { NetworkReset = "network-reset", NetworkPublished = "network-published", Timer = "timer", RandomWalk = "random-walk" });

const PLACE: [f64; 2] = [-1e4, 1e4];
const LENGTH: [f64; 2] = [0.0, 1e4];
const TIME: [f64; 2] = [0.0, 1e3];

parameters!(Params {
    "Moth" {
        controller: Controller = choice("Steered by", Controller::NAMES, Ours,
            "network-reset clears the network at each hit; network-published never does. \
             timer turns for the measured durations. random-walk smells nothing.")
            .worded(&["the network, reset at each hit", "the network as published", "a timer", "a random walk"]),
        loop_rule: bool = switch("Loop after three flips", true, Ours,
            "Keeps turning one way after the third flip, as moths do and the network does not."),
        surge_speed: f64 = real("Surge speed", "v_s", 19.0, [0.0, 50.0], LENGTH, Ours,
            "Speed straight ahead after a hit. A second-hand figure for silkmoths.").unit("mm/s"),
        surge_time: f64 = real("Surge time", "T_s", 0.5, [0.0, 2.0], TIME, Ours,
            "How long a surge lasts. A second-hand figure.").unit("s"),
        turn_rate: f64 = real("Turning rate", "ω", 1.3, [0.0, 4.0], [0.0, 100.0], Ours,
            "How fast the moth turns. A second-hand figure.").unit("rad/s"),
        turn_speed: f64 = real("Speed in a turn", "v_t", 0.8, [0.0, 20.0], LENGTH, Ours,
            "How fast it creeps while turning. A second-hand figure.").unit("mm/s"),
        antenna_ahead: f64 = real("Antennae ahead", "", 5.0, [0.0, 15.0], LENGTH, Ours,
            "How far the antennae reach forwards.").unit("mm"),
        antenna_aside: f64 = real("Antennae aside", "", 3.0, [0.0, 15.0], LENGTH, Ours,
            "How far each antenna reaches sideways.").unit("mm"),
        refractory_time: f64 = real("Time between hits", "", 0.5, [0.0, 2.0], TIME, Ours,
            "The least time from one hit to the next.").unit("s"),
        timer_1: f64 = real("Timer, turn 1", "", 1.2, [0.1, 5.0], TIME, Ours,
            "The timer's first turn, from Table I.").unit("s"),
        timer_2: f64 = real("Timer, turn 2", "", 1.9, [0.1, 5.0], TIME, Ours,
            "The timer's second turn, from Table I.").unit("s"),
        timer_3: f64 = real("Timer, later turns", "", 2.1, [0.1, 5.0], TIME, Ours,
            "The timer's third turn, from Table I, and any after it.").unit("s"),
        walk_time: f64 = real("Random walk's turn", "", 1.7, [0.1, 5.0], [1e-3, 1e3], Ours,
            "The mean time after which the random walk draws a new way to turn.").unit("s"),
    }
    "Plume" {
        puff_rate: f64 = real("Puff rate", "λ", 2.0, [0.2, 10.0], [0.0, 200.0], Ours,
            "Puffs leave the source at random times, this often on average.").unit("/s"),
        wind: f64 = real("Wind", "w", 300.0, [50.0, 1000.0], [10.0, 1e4], Ours,
            "The speed at which puffs drift.").unit("mm/s"),
        puff_scatter: f64 = real("Sideways scatter", "σ", 20.0, [0.0, 100.0], LENGTH, Ours,
            "The standard deviation of a puff's sideways speed.").unit("mm/s"),
        puff_radius: f64 = real("Puff radius", "r_0", 10.0, [1.0, 40.0], LENGTH, Ours,
            "A puff's radius at the source.").unit("mm"),
        puff_growth: f64 = real("Puff growth", "k_r", 0.05, [0.0, 0.2], [0.0, 1.0], Ours,
            "The radius gained for each millimetre drifted."),
        warm_up: f64 = real("Head start", "", 3.0, [0.0, 10.0], [0.0, 100.0], Ours,
            "How long the source has puffed before the run.").unit("s").restart(),
    }
    "Field" {
        source_x: f64 = real("Source x", "", 0.0, [-100.0, 600.0], PLACE, Ours,
            "Where the source is along the wind.").unit("mm"),
        source_y: f64 = real("Source y", "", 0.0, [-300.0, 300.0], PLACE, Ours,
            "Where the source is across the wind.").unit("mm"),
        start_x: f64 = real("Start x", "", 300.0, [-100.0, 600.0], PLACE, Ours,
            "Where the moth starts along the wind.").unit("mm").restart(),
        start_y: f64 = real("Start y", "", 0.0, [-300.0, 300.0], PLACE, Ours,
            "Where the moth starts across the wind.").unit("mm").restart(),
        start_scatter: f64 = real("Start scatter", "", 20.0, [0.0, 100.0], LENGTH, Ours,
            "The moth starts up to this far to either side, facing any way.").unit("mm").restart(),
        goal_radius: f64 = real("Goal radius", "", 20.0, [5.0, 60.0], LENGTH, Ours,
            "The moth has found the source when it is this near.").unit("mm"),
        upwind_edge: f64 = real("Upwind edge", "", -100.0, [-500.0, 0.0], [-1e4, 0.0], Ours,
            "A moth that crosses an edge is lost.").unit("mm").restart(),
        downwind_edge: f64 = real("Downwind edge", "", 600.0, [100.0, 2000.0], [1.0, 1e4], Ours,
            "A moth that crosses an edge is lost.").unit("mm").restart(),
        side_edge: f64 = real("Side edges", "", 300.0, [50.0, 1000.0], [1.0, 1e4], Ours,
            "How far each side edge is from the middle.").unit("mm").restart(),
    }
    RUN {
        duration: f64 = duration(180.0, 600.0, Ours).unit("s"),
        sample_interval: f64 = sample_interval(0.05).unit("s"),
    }
});
