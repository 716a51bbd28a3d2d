//! Nitric oxide diffusing along the antennal lobe, which has closed ends.

use super::parameters::Params;
use crate::models::cricket::cascade::Cascade;
use crate::numerics::falling_root;
use crate::numerics::tridiagonal::Tridiagonal;

/// A profile that moves less than this in a step is left alone until its source changes.
const SETTLED: f64 = 1e-14;

/// `own + decay - diffusion` as a matrix, each rate multiplied by `dt`.
fn operator(params: &Params, cascade: &Cascade, own: f64, dt: f64) -> Tridiagonal {
    let neighbours = |cell: usize| if cell == 0 || cell == params.cells - 1 { 1.0 } else { 2.0 };
    let diagonal = (0..params.cells)
        .map(|cell| own + dt * (cascade.no_decay + neighbours(cell) * params.diffusion));
    Tridiagonal::new(diagonal, -dt * params.diffusion)
}

/// The steady profile under a source of this strength.
pub fn steady_profile(params: &Params, cascade: &Cascade, source: f64) -> Vec<f64> {
    let steady = operator(params, cascade, 0.0, 1.0);
    let [from_source, from_sink] = [params.source_cell, params.sink_cell].map(|cell| {
        let mut response = vec![0.0; params.cells];
        response[cell - 1] = 1.0;
        steady.solve(&mut response);
        response
    });
    let level =
        |cell: usize, production: f64| source * from_source[cell] - production * from_sink[cell];
    let excess =
        |production: f64| cascade.production(level(params.sink_cell - 1, production)) - production;
    let production = falling_root(0.0, cascade.cgmp_rate, excess);
    (0..params.cells).map(|cell| level(cell, production)).collect()
}

#[derive(Clone)]
pub struct Lobe {
    pub profile: Vec<f64>,
    scratch: Vec<f64>,
    /// The step that the matrix was factored for.
    implicit: Option<(f64, Tridiagonal)>,
    /// The source under which the profile has stopped moving, and the production that goes with it.
    settled: Option<(f64, f64)>,
}

impl Lobe {
    pub fn at_rest(params: &Params, cascade: &Cascade) -> Self {
        Self {
            profile: steady_profile(params, cascade, params.no_source),
            scratch: Vec::new(),
            implicit: None,
            settled: None,
        }
    }

    pub fn forget_rates(&mut self) {
        (self.implicit, self.settled) = (None, None);
    }

    /// Adds the source and the sink, then diffuses and decays by backward Euler. Returns q, from
    /// before the step.
    #[inline]
    pub fn step(&mut self, params: &Params, cascade: &Cascade, source: f64, dt: f64) -> f64 {
        match self.settled {
            Some((settled_under, production)) if settled_under == source => production,
            _ => self.diffuse(params, cascade, source, dt),
        }
    }

    fn diffuse(&mut self, params: &Params, cascade: &Cascade, source: f64, dt: f64) -> f64 {
        let production = cascade.production(self.profile[params.sink_cell - 1]);
        self.scratch.clone_from(&self.profile);
        self.profile[params.source_cell - 1] += dt * source;
        self.profile[params.sink_cell - 1] -= dt * production;
        self.implicit.take_if(|(factored_for, _)| *factored_for != dt);
        self.implicit
            .get_or_insert_with(|| (dt, operator(params, cascade, 1.0, dt)))
            .1
            .solve(&mut self.profile);
        let still =
            self.profile.iter().zip(&self.scratch).all(|(new, old)| (new - old).abs() < SETTLED);
        self.settled = still.then_some((source, production));
        production
    }
}
