//! Our extension of the colony models: whole ants, simulated exactly.

mod rules;
#[cfg(test)]
mod tests;
mod view;

use super::equations::Pair;
use super::parameters::{Params, Variant};
use super::trials::Outcome;
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::numerics::events::Events;
use crate::numerics::random::Random;
use crate::sim::thinned::Thinned;
use crate::sim::{Census, Individual, Results, Simulation, Tick, Values};
use crate::walkers::Roster;
pub use rules::check;
use rules::{Counts, Move, OLD_NEST};

const MOST_DRAWN: usize = 200;
const EVENT_STREAM: u64 = 0;
const ROSTER_STREAM: u64 = 1;

/// The counts and the decision: all that the results need.
#[derive(Clone)]
struct Tally {
    params: Params,
    events: Events<Move>,
    decided: Option<Outcome>,
    time: f64,
}

impl Tally {
    fn new(variant: Variant, params: Params, seed: u64) -> Self {
        let moves = rules::moves(variant, &params);
        let counts = Counts::at_start(&params);
        let decided = Outcome::reached(&params, [counts.by_place()[0], counts.by_place()[1]], 0.0);
        Self {
            params,
            events: Events::new(moves, counts, Random::new(seed, EVENT_STREAM)),
            decided,
            time: 0.0,
        }
    }

    fn nests(&self) -> Pair {
        let [first, second, _] = self.events.counts().by_place();
        [first, second]
    }

    /// Takes the next event if it comes by `limit`; otherwise moves on to `limit`.
    #[inline]
    fn next_by(&mut self, limit: f64) -> Option<Move> {
        let Some((time, &taken)) = self.events.next_by(limit) else {
            self.time = limit;
            return None;
        };
        self.time = time;
        self.look_for_quorum();
        Some(taken)
    }

    #[inline]
    fn look_for_quorum(&mut self) {
        if self.decided.is_none() {
            self.decided = Outcome::reached(&self.params, self.nests(), self.time);
        }
    }

    fn results(&self) -> Results {
        self.decided
            .unwrap_or_else(|| Outcome::at_end(&self.params, self.nests(), self.time))
            .results(&self.params)
    }
}

pub fn batch(
    variant: Variant,
    params: Params,
    seeds: &[u64],
    cancel: &Cancel,
) -> Result<Vec<Option<Results>>> {
    let run = |&seed: &u64| {
        let mut tally = Tally::new(variant, params, seed);
        cancel.check()?;
        while tally.decided.is_none() && tally.next_by(params.duration).is_some() {
            cancel.check()?;
        }
        Ok(Some(tally.results()))
    };
    seeds.iter().map(run).collect()
}

#[derive(Clone)]
pub struct Emigration {
    variant: Variant,
    tally: Tally,
    roster: Roster,
    /// The noise-free equations from the same start, for comparison: now, and by time so far.
    fluid: Pair,
    fluid_path: Thinned<(f64, Pair)>,
}

impl Emigration {
    pub fn new(variant: Variant, params: Params, seed: u64) -> Self {
        let tally = Tally::new(variant, params, seed);
        let counts = tally.events.counts().by_place();
        let everyone = vec![OLD_NEST; counts.iter().sum::<f64>() as usize];
        let mut roster =
            Roster::new(&everyone, counts.len(), MOST_DRAWN, Random::new(seed, ROSTER_STREAM));
        for (nest, &primed) in counts[..OLD_NEST].iter().enumerate() {
            for _ in 0..primed as usize {
                roster.shift(OLD_NEST, nest);
            }
        }
        Self { variant, fluid: tally.nests(), tally, roster, fluid_path: Thinned::new(512, 1) }
    }

    fn move_ants_until(&mut self, time: f64) {
        while let Some(taken) = self.tally.next_by(time) {
            self.roster.walk(taken.from, taken.to, self.tally.time, taken.is_led());
        }
    }

    fn step_fluid(&mut self, tick: Tick) {
        self.fluid_path.offer(|| (tick.start, self.fluid));
        let params =
            Params { noise: 0.0, population: self.roster.slots() as f64, ..self.tally.params };
        let rates = params.mean_rates(self.variant, tick.start);
        let substeps = params.substeps(self.variant, tick.length);
        for _ in 0..substeps as u64 {
            self.fluid = rates.advance(self.variant, self.fluid, tick.length / substeps);
        }
    }

    /// 1 or 2, or 0 for the old nest.
    fn nest_number(&self, ant: usize) -> Option<f64> {
        self.roster.place(ant).map(|place| if place == OLD_NEST { 0.0 } else { (place + 1) as f64 })
    }
}

impl Simulation for Emigration {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.move_ants_until(tick.end);
        self.step_fluid(tick);
        Ok(())
    }

    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        let mut moment = self.clone();
        moment.move_ants_until(tick.start + share * tick.length);
        Some(Box::new(moment))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        let tally = &mut self.tally;
        tally.params = Params::read(values);
        tally.events.change_rules(rules::moves(self.variant, &tally.params), tally.time);
        tally.look_for_quorum();
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let counts = self.tally.events.counts().by_place();
        row.extend([counts[0], counts[1], counts[0] - counts[1], counts[OLD_NEST]]);
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for ant in 0..self.roster.slots() {
            census(Individual {
                id: ant + 1,
                kind: "ant",
                numbers: self.nest_number(ant).as_slice(),
            })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        self.tally.results()
    }

    fn is_settled(&self) -> bool {
        self.tally.decided.is_some()
    }

    fn trace(&self, ant: usize) -> Option<Vec<f64>> {
        self.nest_number(ant).map(|nest| vec![nest])
    }

    fn heap_bytes(&self) -> usize {
        self.roster.heap_bytes() + size_of_val(self.fluid_path.samples())
    }
}
