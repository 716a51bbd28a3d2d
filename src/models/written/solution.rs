//! The equations' solution: one run to watch, or many for their results.

use super::compiled::Compiled;
use super::lanes::{Lanes, Until};
use super::{arena, plots};
use crate::equations::options::Method;
use crate::error::Result;
use crate::figure::{Plot, Scene};
use crate::numerics::parallel::Cancel;
use crate::numerics::simd::vectorised;
use crate::sim::clock::Clock;
use crate::sim::{Depict, Results, Simulation, Tick, Values, View};
use std::sync::Arc;

/// Enough to hide the cost of reading an instruction, and few enough to stay in the first-level cache.
const BATCH: usize = 64;

#[derive(Clone)]
pub struct Solution(Lanes<1>);

impl Solution {
    pub fn new(compiled: &Arc<Compiled>, values: &Values, seed: u64) -> Result<Self> {
        let mut lanes = Lanes::new(compiled, values, [seed]);
        lanes.failures[0].take().map_or(Ok(Self(lanes)), |failure| Err(failure.at("at the start")))
    }
}

impl Simulation for Solution {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.0.step(tick);
        self.0.failures[0].take().map_or(Ok(()), Err)
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.0.machine.retune(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        self.0.machine.observe(0, row);
    }

    fn results(&self) -> Results {
        self.0.results(0)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(self.0.machine.registers.as_slice())
    }
}

impl Depict for Solution {
    fn scene(&self, view: &View) -> Scene {
        arena::of_equations(&self.0.machine, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots::all(&self.0.machine.compiled, view.latest::<Self>().0.decided[0], view)
    }
}

/// A run that fails is left to be run singly, which says when and why.
pub fn batch(
    compiled: &Arc<Compiled>,
    values: &Values,
    seeds: &[u64],
    until: Until,
    cancel: &Cancel,
) -> Result<Vec<Option<Results>>> {
    const FEWEST_WORTH_IT: usize = 4;
    const MOST_REGISTERS: usize = 20_000;
    let clock = Clock::new(values)?;
    let mut results = Vec::with_capacity(seeds.len());
    for seeds in seeds.chunks(BATCH) {
        if seeds.len() < FEWEST_WORTH_IT
            || compiled.layout.size > MOST_REGISTERS
            || compiled.system.method == Method::Adaptive
        {
            results.extend(seeds.iter().map(|_| None));
            continue;
        }
        let mut lanes =
            Lanes::<BATCH>::new(compiled, values, std::array::from_fn(|lane| seeds[lane % seeds.len()]));
        vectorised(
            #[inline(always)]
            || {
                for index in 0..clock.steps {
                    cancel.check()?;
                    lanes.step(clock.tick(index));
                    if until == Until::Decided && lanes.have_all_decided() {
                        break;
                    }
                }
                Ok(())
            },
        )?;
        let is_sound = |results: &Results| results.iter().flatten().all(|value| value.is_finite());
        let of_lane = |lane: usize| {
            Some(lanes.results(lane)).filter(|results| lanes.failures[lane].is_none() && is_sound(results))
        };
        results.extend((0..seeds.len()).map(of_lane));
    }
    Ok(results)
}
