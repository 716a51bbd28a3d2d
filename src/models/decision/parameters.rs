//! The parameters of the five decision models. Each model takes the groups that its equations use.

use crate::figure::Colour;
use crate::sim::Parameter;
use crate::sim::parameter::Origin::{Ours, Paper, Program};
use crate::sim::parameter::{
    Group, RUN, choice, duration, non_decision_time, options, parameters, real, time_step,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    UsherMcClelland,
    Pratt,
    BrittonIndirect,
    BrittonDirect,
    Gaze,
}

impl Variant {
    #[inline(always)]
    pub fn is_colony(self) -> bool {
        !matches!(self, Self::UsherMcClelland | Self::Gaze)
    }
}

pub const OPTION_COLOURS: [Colour; 2] = [Colour::BLUE, Colour::ORANGE];

options!(Ants { Continuous = "continuous", Individual = "individual" });
options!(NoiseKind { PerStep = "per-step", Wiener = "wiener" });
options!(NoiseTerms { Tool = "tool", WriteUp = "write-up" });
options!(ThresholdOn { Activity = "activity", Difference = "difference" });
options!(GazeDistance { Signed = "signed", Absolute = "absolute" });

const UNIT: [f64; 2] = [0.0, 1.0];
const RATE: [f64; 2] = [0.0, 1e3];
const SIGNED: [f64; 2] = [-1e6, 1e6];
const FIELD: [f64; 2] = [0.0, 180.0];
const LATER: [f64; 2] = [0.0, 1e12];

pub const GAZE: Group = Group::Headed("Gaze");
pub const NOISE: Group = Group::Headed("Noise");
pub const UNITS: Group = Group::Headed("Units");
pub const COLONY: Group = Group::Headed("Colony");
pub const DECISION: Group = Group::Headed("Decision");

parameters!(Params {
    GAZE {
        gaze_strength: f64 = real("Attention to gaze", "g", 0.0, UNIT, RATE, Program,
            "The signal that a target gets when the gaze falls right on it."),
        gaze_angle: f64 = real("Gaze direction", "t_g", 45.0, FIELD, FIELD, Program,
            "Where the other individual looks.").unit("°"),
        gaze_spread: f64 = real("Gaze spread", "σ_z", 0.1, [0.0, 20.0], FIELD, Paper,
            "Standard deviation of the gaze's offset, drawn afresh at each step.").unit("°"),
        gaze_width: f64 = real("Gaze width", "a", 5.0, [0.5, 90.0], [1e-6, 1e3], Program,
            "The angle from the gaze at which the signal reaches zero.").unit("°"),
        gaze_start: f64 = real("Gaze starts", "t_on", 0.0, [0.0, 40.0], LATER, Program,
            "The time at which the gaze comes on."),
        gaze_end: f64 = real("Gaze ends", "t_off", 0.0, [0.0, 40.0], LATER, Program,
            "The time at which the gaze goes off. There is no gaze unless this is after its start."),
        target_1: f64 = real("Target 1", "t_1", 45.0, FIELD, FIELD, Program, "The direction of target 1.").unit("°"),
        target_2: f64 = real("Target 2", "t_2", 135.0, FIELD, FIELD, Program, "The direction of target 2.").unit("°"),
        gaze_distance: GazeDistance = choice("Distance from the gaze", GazeDistance::NAMES, Paper,
            "signed follows eq. 5, where the offset can make the distance negative and the signal exceed g. \
             absolute (ours) measures from the offset gaze.")
            .worded(&["with its sign, as published", "without its sign"]),
    }
    NOISE {
        noise: f64 = real("Noise", "σ", 0.1, [0.0, 0.5], [0.0, 100.0], Program,
            "Standard deviation of the sample added to each noisy rate and held for one step. Whole ants have none."),
        noise_kind: NoiseKind = choice("Noise kind", NoiseKind::NAMES, Program,
            "per-step is the original tool's, whose effect shrinks with the step. \
             wiener (ours) divides σ by √Δt, so that results converge.")
            .worded(&["the same size at any time step", "scaled to the time step (Wiener)"]),
        noise_terms: NoiseTerms = choice("Which terms are noisy", NoiseTerms::NAMES, Program,
            "The author's program (tool) and its write-up disagree on which terms are noisy; the guide lists both.")
            .worded(&["those of the author's software", "those of the author's equations"]),
    }
    UNITS {
        input_1: f64 = real("Input 1", "I_1", 0.4, UNIT, SIGNED, Program, "Evidence for option 1.").paired("input_2"),
        input_2: f64 = real("Input 2", "I_2", 0.4, UNIT, SIGNED, Program, "Evidence for option 2.").paired("input_1"),
        inhibition_1: f64 = real("Inhibition by 1", "w_1", 0.5, UNIT, RATE, Program,
            "How strongly unit 1 suppresses unit 2.").unit("/time").paired("inhibition_2"),
        inhibition_2: f64 = real("Inhibition by 2", "w_2", 0.5, UNIT, RATE, Program,
            "How strongly unit 2 suppresses unit 1.").unit("/time").paired("inhibition_1"),
    }
    COLONY {
        ants: Ants = choice("Ants", Ants::NAMES, Paper,
            "continuous treats the colony as a fluid with noisy rates. individual (ours) moves whole ants at those \
             rates, at exact times; the noise and the step then play no part.")
            .worded(&["a fluid, as in the paper", "whole ants (our extension)"]).restart().since_format(2),
        population: f64 = real("Population", "n", 100.0, [10.0, 1e4], [1.0, 1e6], Program,
            "Ants in the whole colony. For whole ants, this and the priming are rounded.").unit("ants").log().restart(),
        discovery_1: f64 = real("Discovery of 1", "q_1", 0.4, UNIT, RATE, Program,
            "The rate at which an uncommitted ant finds nest 1.").unit("/time").paired("discovery_2"),
        discovery_2: f64 = real("Discovery of 2", "q_2", 0.4, UNIT, RATE, Program,
            "The rate at which an uncommitted ant finds nest 2.").unit("/time").paired("discovery_1"),
        recruitment_1: f64 = real("Recruitment to 1", "r′_1", 0.1, UNIT, RATE, Program,
            "The rate at which ants of nest 1 lead others there.").unit("/time").paired("recruitment_2"),
        recruitment_2: f64 = real("Recruitment to 2", "r′_2", 0.1, UNIT, RATE, Program,
            "The rate at which ants of nest 2 lead others there.").unit("/time").paired("recruitment_1"),
        transfer_1: f64 = real("Transfer 1", "r_1", 0.3, UNIT, RATE, Program,
            "Direct switching. In Pratt's model it moves ants out of nest 1; in Britton's it wins them for nest 1.")
            .unit("/time").paired("transfer_2"),
        transfer_2: f64 = real("Transfer 2", "r_2", 0.3, UNIT, RATE, Program,
            "Direct switching. In Pratt's model it moves ants out of nest 2; in Britton's it wins them for nest 2.")
            .unit("/time").paired("transfer_1"),
    }
    "Leak and priming" {
        leak_1: f64 = real("Leak of 1", "k_1", 0.2, UNIT, RATE, Program,
            "The rate at which option 1 loses its support.").unit("/time").paired("leak_2"),
        leak_2: f64 = real("Leak of 2", "k_2", 0.2, UNIT, RATE, Program,
            "The rate at which option 2 loses its support.").unit("/time").paired("leak_1"),
        start_1: f64 = real("Priming of 1", "y_1", 0.0, [-1.0, 1.0], SIGNED, Program,
            "Support for option 1 at time zero.").restart().paired("start_2"),
        start_2: f64 = real("Priming of 2", "y_2", 0.0, [-1.0, 1.0], SIGNED, Program,
            "Support for option 2 at time zero.").restart().paired("start_1"),
    }
    DECISION {
        threshold: f64 = real("Threshold", "θ", 0.0, [0.0, 5.0], [0.0, 1e9], Ours,
            "The level whose first crossing is the decision. At 0, whichever option leads at the end is chosen."),
        threshold_on: ThresholdOn = choice("Threshold on", ThresholdOn::NAMES, Ours,
            "activity: either option reaches the threshold, as in a quorum. difference: the lead does.")
            .worded(&["either option's activity", "the difference between them"]),
        non_decision_time: f64 = non_decision_time(),
    }
    RUN {
        duration: f64 = duration(10.0, 100.0, Program),
        dt: f64 = time_step(0.2, [0.001, 0.5], Program,
            "How long each noise sample is held. Fast rates are integrated in sub-steps within it."),
    }
});

/// The defaults are those of Schonbein's program.
pub fn schema(variant: Variant) -> Vec<Parameter> {
    fn family(parameter: &Parameter) -> &str {
        parameter.key.trim_end_matches(['1', '2']).trim_end_matches('_')
    }
    let used = |parameter: &Parameter| match (parameter.group, family(parameter)) {
        (_, "transfer") => matches!(variant, Variant::Pratt | Variant::BrittonDirect),
        (_, "noise_terms") => matches!(variant, Variant::Gaze | Variant::BrittonDirect),
        (GAZE, _) => variant == Variant::Gaze,
        (UNITS, _) => !variant.is_colony(),
        (COLONY, _) => variant.is_colony(),
        _ => true,
    };
    let adjusted = |parameter: Parameter| match (variant, family(&parameter)) {
        (Variant::Gaze, "duration") => Parameter { default: 30.0, ..parameter },
        (Variant::Gaze, "input") => Parameter { default: 0.05, ..parameter },
        (Variant::Gaze, "inhibition") => Parameter { default: 0.3, ..parameter },
        (Variant::BrittonDirect, "transfer") => Parameter { default: 0.2, ..parameter },
        (_, "dt" | "noise") if variant.is_colony() => Parameter { default: 0.05, ..parameter },
        (_, "threshold") if variant.is_colony() => {
            Parameter { slider: [0.0, 100.0], unit: "ants".into(), ..parameter }
        }
        (_, "start") if variant.is_colony() => {
            Parameter { slider: [0.0, 50.0], valid: [0.0, 1e6], unit: "ants".into(), ..parameter }
        }
        _ => parameter,
    };
    Params::schema().into_iter().filter(used).map(adjusted).collect()
}
