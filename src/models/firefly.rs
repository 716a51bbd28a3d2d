//! Fireflies that fall into step (Kuramoto's model): the example that docs/adding-a-model.md
//! builds.

use crate::error::Result;
use crate::figure::{Axis, Colour, Plot, Scene};
use crate::numerics::polar;
use crate::numerics::random::Random;
use crate::sim::parameter::Origin::Ours;
use crate::sim::parameter::{RUN, count, duration, parameters, real, shared, time_step};
use crate::sim::staging::Staging;
use crate::sim::{Depict, Info, Model, Pace, Quantity, Results, Simulation, Tick, Values, View};
use std::f64::consts::{PI, TAU};

parameters!(Params {
    "Swarm" {
        coupling: f64 = real("Coupling", "K", 1.0, [0.0, 3.0], [0.0, 10.0], Ours,
            "How strongly each follows the swarm.").unit("/s"),
        spread: f64 = real("Spread of rhythms", "γ", 0.25, [0.0, 1.0], [0.0, 10.0], Ours,
            "The half-width of their own rates.").unit("/s"),
        fireflies: usize = count("Fireflies", "N", 300, [10, 1000], [1, 10_000], Ours,
            "The size of the swarm.").restart(),
    }
    RUN {
        duration: f64 = duration(60.0, 300.0, Ours).unit("s"),
        dt: f64 = time_step(0.02, [0.002, 0.1], Ours, "The Euler step.").unit("s"),
    }
});

pub struct Fireflies(Info);

impl Fireflies {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(Params::schema()),
            results: [Quantity::new("synchrony", "synchrony", Colour::YELLOW)].into(),
            pace: Pace::Long,
            time_axis: ("s", 1.0),
            replicates: 32,
            staging: Staging {
                question: "How do fireflies fall into step with no leader?",
                ..Staging::PLAIN
            },
            ..Info::new("firefly", "Fireflies (example)", "Fireflies", guide!("firefly"))
        })
    }
}

impl Model for Fireflies {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        self.0.results.to_vec()
    }

    fn check(&self, _: &Values) -> Result<()> {
        Ok(())
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        let params = Params::read(values);
        let mut random = Random::new(seed, 0);
        Ok(Box::new(Swarm {
            params,
            phases: (0..params.fireflies).map(|_| random.angle()).collect(),
        }))
    }
}

#[derive(Clone)]
struct Swarm {
    params: Params,
    phases: Vec<f64>,
}

impl Swarm {
    /// The length r and the angle ψ of the mean of the phases on the unit circle.
    fn order(&self) -> (f64, f64) {
        let [x, y] = self
            .phases
            .iter()
            .fold([0.0; 2], |sum, &phase| polar(sum, 1.0 / self.phases.len() as f64, phase));
        (libm::hypot(x, y), libm::atan2(y, x))
    }
}

impl Simulation for Swarm {
    fn step(&mut self, tick: Tick) -> Result<()> {
        let (r, psi) = self.order();
        let Params { coupling, spread, fireflies, .. } = self.params;
        for (i, phase) in self.phases.iter_mut().enumerate() {
            // Evenly spaced quantiles of a Lorentzian about one flash a second.
            let own_rate =
                TAU + spread * libm::tan(PI * ((i as f64 + 0.5) / fireflies as f64 - 0.5));
            *phase =
                (*phase + tick.length * (own_rate + coupling * r * libm::sin(psi - *phase))) % TAU;
        }
        Ok(())
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.params = Params::read(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.push(self.order().0);
    }

    fn results(&self) -> Results {
        vec![Some(self.order().0)]
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(self.phases.as_slice())
    }
}

impl Depict for Swarm {
    fn scene(&self, _: &View) -> Scene {
        let mut scene =
            Scene::new([-1.1, 1.1], [-1.1, 1.1], "An illustration: the model has no positions.");
        for (i, phase) in self.phases.iter().enumerate() {
            let at =
                polar([0.0; 2], (i as f64 / self.phases.len() as f64).sqrt(), 2.399_963 * i as f64);
            scene.disc(at, 0.025, Colour::YELLOW.faded(0.12 + phase.cos().max(0.0).powi(6)));
        }
        scene
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        vec![
            view.time_plot("synchrony", "Synchrony", Axis::new("r").within(0.0, 1.0))
                .with(view.line("synchrony")),
        ]
    }
}

#[cfg(test)]
mod tests {
    use crate::models::testing::{assert_near, results};

    #[test]
    fn synchrony_matches_the_closed_form() {
        assert_near(
            results("firefly/default", 8).mean("synchrony").value,
            (1.0f64 - 2.0 * 0.25 / 1.0).sqrt(),
            0.03,
        );
    }
}
