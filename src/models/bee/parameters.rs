//! The honeybee's parameters. The synapses and the step take their defaults from the chosen wiring.

use crate::sim::Parameter;
use crate::sim::parameter::Origin::{self, Calibrated, Ours, Paper, Reinterpreted};
use crate::sim::parameter::{RUN, choice, duration, options, parameters, real, time_step};

options!(Wiring { Stable = "stable", Listing = "listing", Text = "text" });

impl Wiring {
    pub const WORDS: [&str; 3] =
        ["ours, stable at any step", "the paper's listing", "the paper's text"];
}

/// A default and its origin under each wiring: stable, listing and text.
type ByWiring = [(f64, Origin); 3];

const CURRENT: [f64; 2] = [-1e3, 1e3];
const VOLTAGE: [f64; 2] = [-200.0, 200.0];
const LATER: [f64; 2] = [0.0, 1e12];

fn weight(label: &'static str, symbol: &'static str, by_wiring: &'static ByWiring) -> Parameter {
    real(
        label,
        symbol,
        0.0,
        [1e-3, 2.0],
        [0.0, 100.0],
        Calibrated,
        "The conductance that one spike adds. Its default follows the wiring.",
    )
    .log()
    .following("wiring", by_wiring)
}

fn reversal(label: &'static str, symbol: &'static str, by_wiring: &'static ByWiring) -> Parameter {
    let help = "The potential that the synapse pulls towards: below rest it inhibits. Its default follows the wiring.";
    real(label, symbol, 0.0, [-100.0, 20.0], VOLTAGE, Calibrated, help)
        .unit("mV")
        .following("wiring", by_wiring)
}

fn decay(label: &'static str, symbol: &'static str, by_wiring: &'static ByWiring) -> Parameter {
    let help = "How long the conductance lasts. Its default follows the wiring.";
    real(label, symbol, 0.0, [1.0, 200.0], [1e-3, 1e6], Calibrated, help)
        .unit("ms")
        .log()
        .following("wiring", by_wiring)
}

parameters!(Params {
    "Nectar" {
        quantity: f64 = real("Quantity", "I_1", 14.0, [0.0, 25.0], CURRENT, Paper,
            "The current into the neuron that senses how much nectar there is."),
        quality: f64 = real("Quality", "I_2", 16.0, [0.0, 25.0], CURRENT, Paper,
            "The current into the neuron that senses how sweet it is."),
        stimulus_start: f64 = real("Stimulus starts", "t_0", 200.0, [0.0, 1000.0], LATER, Ours,
            "When both currents come on. The paper does not say.").unit("ms"),
        stimulus_length: f64 = real("Stimulus length", "T", 300.0, [0.0, 1500.0], LATER, Paper,
            "How long both currents stay on.").unit("ms"),
        wiring: Wiring = choice("Wiring", Wiring::NAMES, Calibrated,
            "stable is ours, tuned to give what the paper describes. listing is its printed program, and text a reading of its section 4.")
            .worded(&Wiring::WORDS)
            .restart(),
    }
    "Synapses" {
        quantity_weight: f64 = weight("Quantity → interneuron", "w_1",
            &[(0.005, Calibrated), (1.8, Paper), (0.07, Reinterpreted)]).paired("quality_weight"),
        quality_weight: f64 = weight("Quality → interneuron", "w_2",
            &[(0.005, Calibrated), (1.8, Paper), (0.07, Reinterpreted)]).paired("quantity_weight"),
        sensory_reversal: f64 = reversal("Sensory reversal", "E_s",
            &[(-30.0, Calibrated), (-85.0, Paper), (-30.0, Reinterpreted)]),
        sensory_decay: f64 = decay("Sensory decay", "τ_s",
            &[(100.0, Calibrated), (10.0, Paper), (10.0, Paper)]),
        self_weight: f64 = weight("Interneuron → itself", "w_i",
            &[(0.0, Calibrated), (1.8, Paper), (0.18, Reinterpreted)]),
        self_reversal: f64 = reversal("Self-link reversal", "E_i",
            &[(-85.0, Paper), (-85.0, Paper), (-85.0, Paper)]),
        self_decay: f64 = decay("Self-link decay", "τ_i",
            &[(10.0, Paper), (10.0, Paper), (10.0, Paper)]),
        motor_weight: f64 = weight("Interneuron → motor", "w_m",
            &[(0.3, Calibrated), (0.07, Paper), (0.07, Paper)]),
        motor_reversal: f64 = reversal("Motor reversal", "E_m",
            &[(-30.0, Paper), (-30.0, Paper), (-30.0, Paper)]),
        motor_decay: f64 = decay("Motor decay", "τ_m",
            &[(10.0, Paper), (10.0, Paper), (10.0, Paper)]),
    }
    "Neurons" {
        recovery_rate: f64 = real("Recovery rate", "a", 0.02, [0.0, 0.2], [0.0, 10.0], Paper,
            "How fast the recovery variable u follows the potential.").unit("/ms"),
        sensitivity: f64 = real("Sensitivity", "b", 0.2, [0.0, 0.3], [-10.0, 10.0], Paper,
            "How strongly u follows it in the sensory and motor neurons."),
        interneuron_sensitivity: f64 = real("Interneuron's sensitivity", "b_i", 0.25, [0.0, 0.3], [-10.0, 10.0], Paper,
            "How strongly u follows it in the interneuron."),
        reset_potential: f64 = real("Reset potential", "c", -65.0, [-80.0, -40.0], VOLTAGE, Paper,
            "The potential after a spike.").unit("mV"),
        reset_step: f64 = real("Adaptation", "d", 8.0, [0.0, 12.0], CURRENT, Paper,
            "What a spike adds to u in the sensory and motor neurons."),
        interneuron_reset_step: f64 = real("Interneuron's adaptation", "d_i", 2.0, [0.0, 12.0], CURRENT, Paper,
            "What a spike adds to u in the interneuron."),
        spike_peak: f64 = real("Spike peak", "v_p", 45.0, [0.0, 60.0], VOLTAGE, Paper,
            "A neuron at or above this potential spikes.").unit("mV"),
        initial_potential: f64 = real("Initial potential", "v_0", -70.0, [-90.0, -50.0], VOLTAGE, Paper,
            "Every neuron's potential at time zero.").unit("mV").restart(),
        initial_recovery: f64 = real("Initial recovery", "u_0", -14.0, [-20.0, 0.0], CURRENT, Paper,
            "Every neuron's u at time zero.").restart(),
    }
    RUN {
        duration: f64 = duration(2000.0, 5000.0, Paper).unit("ms"),
        dt: f64 = time_step(0.1, [0.005, 1.0], Calibrated,
            "The Euler step. Its default follows the wiring: the paper's is 0.5.").unit("ms")
            .following("wiring", &[(0.1, Calibrated), (0.5, Paper), (0.5, Paper)]),
    }
});
