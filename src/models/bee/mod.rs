//! The honeybee's nectar report (Fernando and Kumarasinghe): two senses, an interneuron and a motor
//! neuron.

mod circuit;
pub mod claims;
pub mod hive;
mod parameters;
#[cfg(test)]
mod tests;
mod view;

use crate::error::{Error, Result, refuse};
use crate::figure::Colour;
use crate::models::papers;
use crate::sim::parameter::shared;
use crate::sim::staging::{Idle, Shape, Staging, Topic};
use crate::sim::{Info, Model, Quantity, Results, Simulation, Tick, Values};
use crate::text::exact;
use circuit::Circuit;
use parameters::Params;

const NEURONS: [&str; 4] = ["quantity", "quality", "interneuron", "motor"];

pub struct Bee(Info);

impl Bee {
    pub fn new() -> Self {
        let spikes = |(i, name): (usize, &&str)| {
            Quantity::new(format!("{name}_spikes"), format!("{name} spikes"), Colour::nth(i))
                .counted()
        };
        Self(Info {
            parameters: shared(Params::schema()),
            results: NEURONS.iter().enumerate().map(spikes).collect(),
            time_axis: ("ms", 1.0),
            playback: 200.0,
            always_check_step: true,
            staging: Staging {
                headline: "Judging nectar",
                credit: "Fernando and Kumarasinghe",
                topic: Some(Topic::Neurons),
                question: "Can four neurons decide whether nectar is worth a dance?",
                invitation: "The motor neuron fires only for nectar that is both plentiful and sweet. Lower either one.",
                shape: Shape::Diagram,
                story: &["raster", "motor", "interneuron"],
                sliders: &["quantity", "quality"],
                idle: &[Idle {
                    when: &["self_weight=0"],
                    parameters: &["self_reversal", "self_decay"],
                    why: "No effect while the self-link has no weight.",
                }],
                portrait_time: 330.0,
                ..Staging::PLAIN
            },
            paper: Some(papers::FERNANDO),
            ..Info::new("bee", "Honeybee nectar report", "Honeybee", guide!("bee"))
        })
    }
}

impl Model for Bee {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        NEURONS
            .iter()
            .enumerate()
            .map(|(i, name)| Quantity::new(format!("{name}_v"), *name, Colour::nth(i)).unit("mV"))
            .collect()
    }

    fn check(&self, values: &Values) -> Result<()> {
        let params = Params::read(values);
        let longest = params
            .sensory_decay
            .min(params.self_decay)
            .min(params.motor_decay)
            .min(1.0 / params.recovery_rate);
        if params.dt > longest {
            refuse!(
                "`dt` must be at most {longest} ms, the shortest decay or recovery time, or the steps overshoot"
            );
        }
        Ok(())
    }

    fn method(&self, values: &Values) -> String {
        format!("by Euler's method, with a step of {} ms", exact(values.get("dt")))
    }

    fn start(&self, values: &Values, _seed: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(Circuit::new(Params::read(values))))
    }
}

impl Simulation for Circuit {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.advance(tick);
        if self.neurons.iter().all(|neuron| neuron.v.is_finite()) {
            Ok(())
        } else {
            Err(Error::failed("a potential diverged; lower `dt` or the weights"))
        }
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.params = Params::read(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.extend(self.neurons.map(|neuron| neuron.v.min(self.params.spike_peak)));
    }

    fn results(&self) -> Results {
        self.neurons.map(|neuron| Some(neuron.spikes.into())).into()
    }
}
