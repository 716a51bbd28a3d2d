//! The equations' solution: one run to watch, or many for their results.

use super::compiled::Compiled;
use super::lanes::{Lanes, are_finite};
use super::{arena, plots};
use crate::equations::options::Method;
use crate::error::Result;
use crate::figure::{Plot, Scene};
use crate::host::threads::Cancel;
use crate::numerics::simd::vectorised;
use crate::sim::clock::Clock;
use crate::sim::model::Until;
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

/// A run that fails gets `None`, and so is run again singly, which says when and why.
fn side_by_side<const LANES: usize>(
    compiled: &Arc<Compiled>,
    values: &Values,
    seeds: &[u64],
    until: Until,
    cancel: &Cancel,
) -> Result<Vec<Option<Results>>> {
    let clock = Clock::new(values)?;
    let mut lanes = Lanes::<LANES>::new(compiled, values, std::array::from_fn(|lane| seeds[lane % seeds.len()]));
    vectorised(
        #[inline(always)]
        || {
            for index in 0..clock.steps {
                cancel.check()?;
                lanes.step(clock.tick(index));
                let has_failed = LANES == 1 && lanes.failures[0].is_some();
                if has_failed || (until == Until::Decided && lanes.have_all_decided()) {
                    break;
                }
            }
            Ok(())
        },
    )?;

    let of_lane = |lane: usize| {
        Some(lanes.results(lane)).filter(|results| lanes.failures[lane].is_none() && are_finite(results))
    };
    Ok((0..seeds.len()).map(of_lane).collect())
}

pub fn batch(
    compiled: &Arc<Compiled>,
    values: &Values,
    mut seeds: &[u64],
    until: Until,
    cancel: &Cancel,
) -> Result<Vec<Option<Results>>> {
    const FEWEST_WORTH_IT: usize = 8;
    const MOST_REGISTERS: usize = 20_000;
    let can_batch = compiled.layout.size <= MOST_REGISTERS && compiled.system.method != Method::Adaptive;
    let mut results = Vec::with_capacity(seeds.len());
    while !seeds.is_empty() {
        let is_batch = can_batch && seeds.len() >= FEWEST_WORTH_IT;
        let (some, rest) = seeds.split_at(if is_batch { seeds.len().min(BATCH) } else { 1 });
        let run = if is_batch { side_by_side::<BATCH> } else { side_by_side::<1> };
        results.extend(run(compiled, values, some, until, cancel)?);
        seeds = rest;
    }
    Ok(results)
}
