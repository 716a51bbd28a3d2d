//! Independent termites under a fixed feedback G: the Langevin eq. 7 beside its equilibrium, eq. 11.

mod claims;
mod parameters;
mod view;

use super::potential::{Potential, SOLDIER};
use crate::error::{Error, Result};
use crate::figure::{Colour, Plot, Scene};
use crate::numerics::normal::NormalStreams;
use crate::numerics::random::stream_key;
use crate::numerics::simd::vectorised;
use crate::numerics::spaced;
use crate::sim::claim::{Claim, average};
use crate::sim::parameter::with_run_last;
use crate::sim::{Info, Model, Pace, Quantity, Results, Simulation, Tick, Values, View};
use parameters::{Params, Temperature};

/// Streams in a block; each serves two termites.
const LANES: usize = 32;

pub struct MeanField(Info);

impl MeanField {
    pub fn new() -> Self {
        Self(Info {
            parameters: with_run_last([Params::schema(), Potential::schema()]),
            results: vec![
                Quantity::new("soldier_fraction", "share of soldiers", SOLDIER),
                Quantity::new("equilibrium_fraction", "share at equilibrium", Colour::INK),
            ],
            pace: Pace::Long,
            playback: 50.0,
            replicates: 16,
            ..Info::new("termite-mean-field", "Termite mean field", "Termites", guide!("termite-mean-field"))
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
        let block = |block: u64| NormalStreams::new((0..LANES as u64).map(|lane| stream_key(seed, lane)), block);
        let streams = (0..field.params.paths.div_ceil(2 * LANES) as u64).map(block).collect();
        Ok(Box::new(Ensemble {
            hormone: vec![field.potential.initial_hormone; field.params.paths],
            field,
            streams,
        }))
    }

    fn claims(&self) -> Vec<Claim> {
        claims::all()
    }
}

/// The forces on a termite, and the equilibrium that they lead to.
#[derive(Clone, Copy)]
pub(super) struct Field {
    params: Params,
    potential: Potential,
    /// The least of the tilted potential, taken out of the exponent so that it cannot overflow.
    floor: f64,
    normaliser: f64,
    pub soldier_share: f64,
    pub mean_hormone: f64,
}

impl Field {
    pub fn new(values: &Values) -> Self {
        const REACH: f64 = 5.0;
        const CELLS: usize = 5000;
        let (params, potential) = (Params::read(values), Potential::read(values));
        let mut field =
            Self { params, potential, floor: 0.0, normaliser: 1.0, soldier_share: 0.0, mean_hormone: 0.0 };
        // Midpoints of cells that have an edge at the threshold.
        let width = 2.0 * REACH / CELLS as f64;
        let grid = spaced(width / 2.0 - REACH, REACH - width / 2.0, CELLS).map(|u| u + potential.soldier_threshold);
        field.floor = grid.clone().map(|u| field.tilted(u)).fold(f64::INFINITY, f64::min);
        let weights: Vec<f64> = grid.clone().map(|u| field.density(u)).collect();
        let total: f64 = weights.iter().sum();
        field.normaliser = total * width;
        field.soldier_share = weights[CELLS / 2..].iter().sum::<f64>() / total;
        field.mean_hormone = grid.zip(weights).map(|(u, weight)| u * weight).sum::<f64>() / total;
        field
    }

    fn tilt(&self) -> f64 {
        self.params.coupling * self.params.feedback
    }

    fn tilted(&self, u: f64) -> f64 {
        self.potential.height(u) + self.tilt() * u
    }

    pub fn temperature(&self) -> f64 {
        let Params { feedback, fluctuation, contact_fluctuation, .. } = self.params;
        match self.params.temperature {
            Temperature::Printed => libm::hypot(contact_fluctuation * feedback, fluctuation),
            Temperature::Derived => fluctuation + contact_fluctuation * feedback * feedback,
        }
    }

    /// Eq. 11.
    pub fn density(&self, u: f64) -> f64 {
        libm::exp((self.floor - self.tilted(u)).min(0.0) / self.temperature()) / self.normaliser
    }
}

#[derive(Clone)]
struct Ensemble {
    field: Field,
    hormone: Vec<f64>,
    streams: Vec<NormalStreams<LANES>>,
}

impl Ensemble {
    fn soldier_share(&self) -> f64 {
        self.field.potential.soldiers_among(&self.hormone) as f64 / self.hormone.len() as f64
    }
}

impl Simulation for Ensemble {
    /// Eq. 7 by the Euler-Maruyama method.
    fn step(&mut self, tick: Tick) -> Result<()> {
        let (potential, tilt, dt) = (self.field.potential, self.field.tilt(), tick.length);
        let kick = (2.0 * self.field.temperature() * dt).sqrt();
        let sane = vectorised(
            #[inline(always)]
            || {
                let (mut noise, mut sane) = ([[0.0; LANES]; 2], true);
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
        if sane { Ok(()) } else { Err(Error::failed("the hormone diverged; lower `dt` or the fluctuations")) }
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

    fn results(&self) -> Results {
        vec![Some(self.soldier_share()), Some(self.field.soldier_share)]
    }

    fn scene(&self, _: &View) -> Scene {
        view::scene(self)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        view::plots(self, view)
    }

    fn heap_bytes(&self) -> usize {
        16 * self.hormone.len()
    }
}
