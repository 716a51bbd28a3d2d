//! Independent termites under a fixed feedback G: the Langevin eq. 7 beside its equilibrium, eq.
//! 11.

pub mod claims;
pub(super) mod field;
mod parameters;
mod view;

use super::potential::SHOWN;
use super::potential::{Potential, SOLDIER};
use crate::error::{Error, Result};
use crate::figure::Colour;
use crate::models::papers;
use crate::numerics::normal::NormalStreams;
use crate::numerics::random::stream_key;
use crate::numerics::simd::vectorised;
use crate::sim::claim::average;
use crate::sim::dynamics::{self, Dynamics, Extent, Variable};
use crate::sim::parameter::{shared, with_run_last};
use crate::sim::staging::{Shape, Staging, Topic};
use crate::sim::{
    Capabilities, Census, Individual, Info, Model, Pace, Quantity, Results, Simulation, Tick,
    Values,
};
use field::Field;
use parameters::Params;

/// Streams in a block; each serves two termites.
const LANES: usize = 32;

pub struct MeanField(Info);

impl MeanField {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(with_run_last([Params::schema(), Potential::schema()])),
            results: [
                Quantity::new("soldier_fraction", "share of soldiers", SOLDIER),
                Quantity::new("equilibrium_fraction", "share at equilibrium", Colour::INK),
            ]
            .into(),
            pace: Pace::Long,
            playback: 50.0,
            replicates: 16,
            staging: Staging {
                headline: "Two castes, on average",
                credit: "Ikemoto et al.",
                topic: Some(Topic::Castes),
                question: "Where do termites settle if the colony's feedback is held fixed?",
                invitation: "Noise carries termites over the barrier between the castes. Move the feedback to tilt the ground.",
                shape: Shape::Diagram,
                story: &["histogram", "soldiers", "mean"],
                sliders: &["feedback", "fluctuation"],
                portrait_time: 400.0,
                ..Staging::PLAIN
            },
            paper: Some(papers::IKEMOTO),
            ..Info::new(
                "termite-mean-field",
                "Termite mean field",
                "Termites",
                guide!("termite-mean-field"),
            )
        })
    }
}

impl Model for MeanField {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        vec![
            Quantity::new("soldier_fraction", "ensemble", SOLDIER),
            Quantity::new("equilibrium_fraction", "equilibrium", Colour::INK),
            Quantity::new("mean_hormone", "ensemble", Colour::GREEN),
            Quantity::new("equilibrium_hormone", "equilibrium", Colour::INK),
        ]
    }

    fn check(&self, values: &Values) -> Result<()> {
        Potential::read(values).check_step(values.get("dt"))
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        let field = Field::new(values);
        let block = |block: u64| {
            NormalStreams::new((0..LANES as u64).map(|lane| stream_key(seed, lane)), block)
        };
        let streams = (0..field.params.paths.div_ceil(2 * LANES) as u64).map(block).collect();
        Ok(Box::new(Paths {
            hormone: vec![field.potential.initial_hormone; field.params.paths],
            field,
            streams,
        }))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            individuals: Some(&["hormone"]),
            dynamics: Some(self),
            ..Capabilities::default()
        }
    }
}

impl Dynamics for MeanField {
    /// One termite's hormone in the tilted potential: eq. 7 without its noise.
    fn field(&self, values: &Values, _: f64) -> dynamics::Field {
        let params = Params::read(values);
        let potential = Potential::read(values);
        let hormone = Variable {
            series: self
                .series(values)
                .iter()
                .position(|series| series.key == "mean_hormone")
                .unwrap_or_default(),
            symbol: "u".to_owned(),
            label: Some("hormone"),
            start: potential.initial_hormone,
            start_key: Some("initial_hormone".to_owned()),
            is_counted: false,
            limits: Some(SHOWN),
        };
        dynamics::Field {
            velocity: Box::new(move |u, rate| {
                rate[0] = -potential.slope(u[0]) - params.coupling * params.feedback
            }),
            variables: vec![hormone],
            directions: Some(vec![vec![1.0]]),
            shaping_keys: [
                "feedback",
                "coupling",
                "worker_level",
                "barrier_level",
                "soldier_level",
            ]
            .map(str::to_owned)
            .into(),
            usual_range: Some([-4.0, 4.0]),
            axes: [0, 0],
            lead: None,
            extent: Extent::AroundTheRun,
            is_map: false,
            has_events: false,
            can_jump: false,
            changes_with_time: false,
            has_delays: false,
        }
    }
}

#[derive(Clone)]
struct Paths {
    field: Field,
    hormone: Vec<f64>,
    streams: Vec<NormalStreams<LANES>>,
}

impl Paths {
    fn soldier_share(&self) -> f64 {
        self.field.potential.soldiers_among(&self.hormone) as f64 / self.hormone.len() as f64
    }
}

impl Simulation for Paths {
    /// Eq. 7 by the Euler-Maruyama method.
    fn step(&mut self, tick: Tick) -> Result<()> {
        let potential = self.field.potential;
        let tilt = self.field.tilt();
        let dt = tick.length;
        let kick = (2.0 * self.field.temperature() * dt).sqrt();
        let sane = vectorised(
            #[inline(always)]
            || {
                let mut noise = [[0.0; LANES]; 2];
                let mut sane = true;
                for (block, streams) in self.hormone.chunks_mut(2 * LANES).zip(&mut self.streams) {
                    streams.fill(LANES, &mut noise);
                    for (u, &z) in block.iter_mut().zip(noise.as_flattened()) {
                        *u += kick * f64::from(z) - dt * (potential.slope(*u) + tilt);
                        sane &= u.abs() < 1e6;
                    }
                }
                sane
            },
        );
        if sane {
            Ok(())
        } else {
            Err(Error::failed("the hormone diverged; lower `dt` or the fluctuations"))
        }
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.field = Field::new(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.extend([
            self.soldier_share(),
            self.field.soldier_share,
            average(&self.hormone),
            self.field.mean_hormone,
        ]);
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for (&hormone, id) in self.hormone.iter().zip(1..) {
            census(Individual {
                id,
                kind: self.field.potential.caste(hormone),
                numbers: &[hormone],
            })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        vec![Some(self.soldier_share()), Some(self.field.soldier_share)]
    }

    fn heap_bytes(&self) -> usize {
        16 * self.hormone.len()
    }
}
