//! A moth that surges when it smells a puff, and then turns as its controller says.

use super::parameters::{Controller, Params};
use super::puffs::Puffs;
use crate::error::Result;
use crate::figure::Point;
use crate::models::moth::circuit::{Circuit, Wiring};
use crate::models::moth::constants::Constants;
use crate::numerics::random::Random;
use crate::numerics::{between, distance, polar};
use crate::sim::thinned::Thinned;
use crate::sim::{Census, Individual, Results, Simulation, Tick, Values};

const FLIPS_BEFORE_LOOP: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Still,
    Surge,
    Zigzag,
    Loop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Found { time: f64 },
    Lost,
}

#[derive(Clone)]
pub struct Search {
    pub params: Params,
    circuit: Circuit,
    pub puffs: Puffs,
    random: Random,
    pub at: Point,
    pub heading: f64,
    pub phase: Phase,
    /// +1 turns left and -1 right.
    direction: i8,
    since_hit: f64,
    since_flip: f64,
    /// Since the surge ended.
    flips: u32,
    hits: u32,
    pub ending: Option<Ending>,
    pub trail: Thinned<(Point, Phase)>,
}

impl Search {
    pub fn new(values: &Values, seed: u64) -> Self {
        let params = Params::read(values);
        let constants = Constants::read(values);
        let mut random = Random::new(seed, 0);
        Self {
            params,
            circuit: Circuit::new(constants, Wiring::new(&constants.weights(values))),
            puffs: Puffs::new(&params, Random::new(seed, 1)),
            at: [
                params.start_x,
                params.start_y + random.between(-params.start_scatter, params.start_scatter),
            ],
            heading: random.angle(),
            random,
            phase: Phase::Still,
            direction: 0,
            since_hit: f64::INFINITY,
            since_flip: 0.0,
            flips: 0,
            hits: 0,
            ending: None,
            trail: Thinned::new(2048, constants.steps(0.1).max(1)),
        }
    }

    fn distance_to_source(&self) -> f64 {
        distance(self.at, [self.params.source_x, self.params.source_y])
    }

    /// The side, right (0) or left (1), whose antenna is deeper in a puff.
    fn sniff(&self) -> Option<usize> {
        let Params { antenna_ahead: ahead, antenna_aside: aside, .. } = self.params;
        let [dx, dy] = polar([0.0; 2], 1.0, self.heading);
        let [right, left] = [-aside, aside].map(|aside| {
            self.puffs
                .depth([self.at[0] + ahead * dx - aside * dy, self.at[1] + ahead * dy + aside * dx])
        });
        (right.min(left) < 1.0).then_some(usize::from(left < right))
    }

    fn steer_by_smell(&mut self, dt: f64) {
        let (params, elapsed) = (self.params, |since: f64, span: f64| since + 1e-6 * dt >= span);
        if let Some(side) =
            elapsed(self.since_hit, params.refractory_time).then(|| self.sniff()).flatten()
        {
            if params.controller == Controller::NetworkReset {
                self.circuit.reset();
            }
            self.circuit.stimulate(side);
            (self.phase, self.direction, self.since_hit, self.flips) =
                (Phase::Surge, [-1, 1][side], 0.0, 0);
            self.hits += 1;
        }
        if self.phase == Phase::Surge && elapsed(self.since_hit, params.surge_time) {
            (self.phase, self.since_flip) = (Phase::Zigzag, 0.0);
        }
        let by_timer = params.controller == Controller::Timer;
        let flips = match by_timer {
            true => elapsed(
                self.since_flip,
                [params.timer_1, params.timer_2, params.timer_3][self.flips.min(2) as usize],
            ),
            false => self.circuit.step(dt),
        };
        if self.phase == Phase::Zigzag {
            self.direction = if by_timer {
                self.direction * if flips { -1 } else { 1 }
            } else {
                self.circuit.direction
            };
            if flips {
                (self.flips, self.since_flip) = (self.flips + 1, 0.0);
            }
            if params.loop_rule && self.flips >= FLIPS_BEFORE_LOOP {
                self.phase = Phase::Loop;
            }
        }
        self.since_hit += dt;
        self.since_flip += dt;
    }

    fn steer_blindly(&mut self, dt: f64) {
        if self.phase != Phase::Zigzag || self.random.chance_by_uniform(dt / self.params.walk_time)
        {
            (self.phase, self.direction) =
                (Phase::Zigzag, if self.random.chance_by_uniform(0.5) { 1 } else { -1 });
        }
    }
}

impl Simulation for Search {
    fn step(&mut self, tick: Tick) -> Result<()> {
        let params = self.params;
        let dt = tick.length;
        self.puffs.advance(&params, dt);
        if self.ending.is_some() {
            return Ok(());
        }
        let blind = params.controller == Controller::RandomWalk;
        if blind {
            self.steer_blindly(dt)
        } else {
            self.steer_by_smell(dt)
        }
        self.trail.offer(|| (self.at, self.phase));
        let (speed, turning) = match self.phase {
            Phase::Still => (0.0, 0),
            Phase::Surge => (params.surge_speed, 0),
            Phase::Zigzag | Phase::Loop => {
                (if blind { params.surge_speed } else { params.turn_speed }, self.direction)
            }
        };
        self.heading =
            (self.heading + f64::from(turning) * params.turn_rate * dt) % std::f64::consts::TAU;
        self.at = polar(self.at, speed * dt, self.heading);

        if self.distance_to_source() <= params.goal_radius {
            (self.ending, self.phase) = (Some(Ending::Found { time: tick.end }), Phase::Still);
        } else if !(params.upwind_edge..=params.downwind_edge).contains(&self.at[0])
            || self.at[1].abs() > params.side_edge
        {
            (self.ending, self.phase) = (Some(Ending::Lost), Phase::Still);
        }
        Ok(())
    }

    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        let mut whole = self.clone();
        let mut moment = self.clone();
        whole.step(tick).ok()?;
        moment.puffs.advance(&self.params, share * tick.length);
        moment.at = between(self.at, whole.at, share);
        moment.heading +=
            share * libm::remainder(whole.heading - self.heading, std::f64::consts::TAU);
        Some(Box::new(moment))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        let constants = Constants::read(values);
        self.params = Params::read(values);
        self.circuit.retune(constants, Wiring::new(&constants.weights(values)));
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.extend([
            self.at[0],
            self.at[1],
            self.distance_to_source(),
            f64::from(self.phase as u8),
            self.hits.into(),
        ]);
    }

    fn individuals(&self, census: Census) -> Result<()> {
        census(Individual { id: 1, kind: "moth", numbers: &[self.at[0], self.at[1], self.heading] })
    }

    fn results(&self) -> Results {
        let time = if let Some(Ending::Found { time }) = self.ending { Some(time) } else { None };
        vec![Some(time.is_some().into()), time, Some(self.hits.into())]
    }

    fn is_settled(&self) -> bool {
        self.ending.is_some()
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(self.trail.samples())
            + 32 * self.puffs.drifting.len()
            + self.circuit.heap_bytes()
    }
}
