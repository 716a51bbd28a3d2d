//! Four Izhikevich neurons, stepped in the order of the paper's listing.

use super::parameters::Params;
use crate::sim::Tick;

pub const QUANTITY: usize = 0;
pub const QUALITY: usize = 1;
pub const INTERNEURON: usize = 2;
pub const MOTOR: usize = 3;

#[derive(Clone, Copy)]
pub struct Neuron {
    pub v: f64,
    u: f64,
    pub spikes: u32,
    pub last_spike: f64,
}

#[derive(Clone)]
pub struct Circuit {
    pub params: Params,
    pub neurons: [Neuron; 4],
    /// From quantity, from quality and from itself to the interneuron; from the interneuron to the
    /// motor neuron.
    conductances: [f64; 4],
    interneuron_just_spiked: bool,
}

impl Circuit {
    pub fn new(params: Params) -> Self {
        let neuron = Neuron {
            v: params.initial_potential,
            u: params.initial_recovery,
            spikes: 0,
            last_spike: f64::NEG_INFINITY,
        };
        Self {
            params,
            neurons: [neuron; 4],
            conductances: [0.0; 4],
            interneuron_just_spiked: false,
        }
    }

    pub fn is_stimulated(&self, time: f64) -> bool {
        self.params.stimulus_start < time
            && time < self.params.stimulus_start + self.params.stimulus_length
    }

    /// Advances one neuron. One that starts the step at the peak spikes, and spends the step on its
    /// reset.
    fn fire(&mut self, index: usize, current: f64, tick: Tick) -> bool {
        let p = &self.params;
        let neuron = &mut self.neurons[index];
        let (b, d) = if index == INTERNEURON {
            (p.interneuron_sensitivity, p.interneuron_reset_step)
        } else {
            (p.sensitivity, p.reset_step)
        };
        let Neuron { v, u, spikes, .. } = *neuron;
        if v >= p.spike_peak {
            *neuron = Neuron {
                v: p.reset_potential,
                u: u + d,
                spikes: spikes + 1,
                last_spike: tick.start,
            };
        } else {
            neuron.v += tick.length * ((0.04 * v + 5.0) * v + 140.0 - u + current);
            neuron.u += tick.length * p.recovery_rate * (b * v - u);
        }
        v >= p.spike_peak
    }

    /// The current that a synapse gives `target`. Its conductance gains the spike first and decays
    /// afterwards.
    fn transmit(
        &mut self,
        synapse: usize,
        spiked: bool,
        target: usize,
        [weight, reversal, decay]: [f64; 3],
        dt: f64,
    ) -> f64 {
        let conductance = self.conductances[synapse] + f64::from(spiked);
        // Left to decay for ever it would become subnormal, which some processors are very slow at.
        self.conductances[synapse] =
            if conductance < 1e-200 { 0.0 } else { conductance * (1.0 - dt / decay) };
        weight * conductance * (reversal - self.neurons[target].v)
    }

    pub fn advance(&mut self, tick: Tick) {
        // The listing counts from 1, so its initial state is that of time Δt.
        if tick.index == 0 {
            return;
        }
        let (p, dt, on) = (self.params, tick.length, f64::from(self.is_stimulated(tick.start)));
        let spikes = [
            self.fire(QUANTITY, on * p.quantity, tick),
            self.fire(QUALITY, on * p.quality, tick),
            self.interneuron_just_spiked,
        ];
        let synapses = [
            [p.quantity_weight, p.sensory_reversal, p.sensory_decay],
            [p.quality_weight, p.sensory_reversal, p.sensory_decay],
            [p.self_weight, p.self_reversal, p.self_decay],
        ];
        let current = (0..3)
            .map(|synapse| {
                self.transmit(synapse, spikes[synapse], INTERNEURON, synapses[synapse], dt)
            })
            .sum();
        self.interneuron_just_spiked = self.fire(INTERNEURON, current, tick);
        let current = self.transmit(
            3,
            self.interneuron_just_spiked,
            MOTOR,
            [p.motor_weight, p.motor_reversal, p.motor_decay],
            dt,
        );
        self.fire(MOTOR, current, tick);
    }
}
