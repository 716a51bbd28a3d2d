//! A forager's visit to a patch, as one run of the single bee's circuit.

use crate::error::{Error, Result};
use crate::models::bee::circuit::{Circuit, MOTOR};
use crate::models::bee::parameters::{Params, Wiring};
use crate::sim::Values;
use crate::sim::clock::Clock;
use crate::sim::parameter::{Schema, shared};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The circuit starts afresh, and runs for the length of the paper's longer report.
const VISIT: [(&str, f64); 3] =
    [("stimulus_start", 0.0), ("stimulus_length", 700.0), ("duration", 700.0)];

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| shared(Params::schema()));

#[derive(Clone)]
pub struct Brain {
    pub params: Params,
    clock: Clock,
    /// Motor spikes by the bits of the two currents. The circuit is deterministic, so equal
    /// currents need one run.
    known: BTreeMap<[u64; 2], u32>,
}

impl Brain {
    pub fn new(wiring: Wiring) -> Result<Self> {
        let mut values = Values::defaults(&SCHEMA);
        values.set("wiring", f64::from(wiring as u8))?;
        for (key, value) in VISIT {
            values.set(key, value)?;
        }
        Ok(Self {
            params: Params::read(&values),
            clock: Clock::new(&values)?,
            known: BTreeMap::new(),
        })
    }

    /// Runs the circuit, showing it to `watch` with the time after every step.
    pub fn visit(
        &self,
        [quantity, quality]: [f64; 2],
        mut watch: impl FnMut(f64, &Circuit),
    ) -> Circuit {
        let mut circuit = Circuit::new(Params { quantity, quality, ..self.params });
        for step in 0..self.clock.steps {
            let tick = self.clock.tick(step);
            circuit.advance(tick);
            watch(tick.end, &circuit);
        }
        circuit
    }

    pub fn motor_spikes(&mut self, currents: [f64; 2]) -> Result<u32> {
        let key = currents.map(f64::to_bits);
        if let Some(&spikes) = self.known.get(&key) {
            return Ok(spikes);
        }
        let neurons = self.visit(currents, |_, _| {}).neurons;
        if !neurons.iter().all(|neuron| neuron.v.is_finite()) {
            return Err(Error::failed(
                "a bee's potential diverged; lower the patches' values or `gain_spread`",
            ));
        }
        self.known.insert(key, neurons[MOTOR].spikes);
        Ok(neurons[MOTOR].spikes)
    }

    /// Keeps a long drag of a slider from filling memory.
    pub fn forget(&mut self) {
        self.known.clear();
    }
}
