//! The state of runs that go side by side: each number of a run, as one lane of a vector.

use crate::error::Result;
use crate::figure::Point;
use crate::language::arena::terrain::Terrain;
use crate::language::arena::world::World;
use crate::language::compiler::ids::PerKind;
use crate::language::compiler::kernels::column;
use crate::numerics::aligned::AlignedRows;
use crate::numerics::lane_set::LaneSet;
use crate::sim::model::Until;

pub const LANES: usize = 32;
pub type Lanes = [f64; LANES];
pub type Rows = AlignedRows<LANES>;

/// The individuals of one kind in every run. Their ids are consecutive, and the same in each.
pub struct Members {
    width: usize,
    pub rows: usize,
    values: Rows,
}

impl Members {
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> &Lanes {
        &self.values[row * self.width + column]
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Lanes] {
        &self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.values[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn place(&self, row: usize, lane: usize) -> Point {
        [self.get(row, column::X)[lane], self.get(row, column::Y)[lane]]
    }

    #[inline(always)]
    pub fn row_of(&self, id: f64) -> Option<usize> {
        let row = (id - self.values.get(column::ID)?[0]) as usize;
        (row < self.rows && self.get(row, column::ID)[0] == id).then_some(row)
    }
}

pub struct Worlds {
    /// By lane. While a lane is running, its clock, variables and individuals here are out of date.
    pub each: Vec<World>,
    pub keys: [u64; LANES],
    pub variables: Vec<Lanes>,
    pub members: PerKind<Members>,
    pub terrain: Terrain,
    pub time: f64,
    pub step: u64,
    pub step_length: f64,
    pub running: LaneSet,
    pub undecided: LaneSet,
    /// Those whose missed meetings could still be the first to be told.
    pub watched: LaneSet,
    given_up: LaneSet,
}

/// A number of each run. Spare lanes repeat the last.
pub fn of_each<T: Copy>(worlds: &[World], number: impl Fn(&World) -> T) -> [T; LANES] {
    std::array::from_fn(|lane| number(&worlds[lane.min(worlds.len() - 1)]))
}

impl Worlds {
    /// They have just been started, with the same floor and the same numbers.
    pub fn new(each: Vec<World>, until: Until) -> Self {
        let first = &each[0];
        let members = first.populations.iter_enumerated().map(|(kind, population)| Members {
            width: population.width,
            rows: population.rows(),
            values: (0..population.values.len())
                .map(|place| of_each(&each, |world| world.populations[kind].values[place]))
                .collect(),
        });
        let all = LaneSet::first(each.len());
        let mut worlds = Self {
            keys: of_each(&each, |world| world.key),
            variables: (0..first.variables.len())
                .map(|index| of_each(&each, |world| world.variables[index]))
                .collect(),
            members: members.collect(),
            terrain: first.terrain.clone(),
            time: first.time,
            step: first.step,
            step_length: first.step_length,
            running: all,
            undecided: all,
            watched: all,
            given_up: LaneSet::NONE,
            each,
        };
        for lane in all {
            worlds.note_ending(lane, until);
        }
        worlds
    }

    /// Takes up a choice or a stop that a lane's own world has made.
    pub fn note_ending(&mut self, lane: usize, until: Until) {
        let world = &self.each[lane];
        if world.decided.is_some() {
            self.undecided = self.undecided - LaneSet::only(lane);
        }
        if world.has_stopped || (until == Until::Decided && world.decided.is_some()) {
            self.running = self.running - LaneSet::only(lane);
        }
    }

    pub fn give_up(&mut self, lanes: LaneSet) {
        self.given_up |= lanes;
        self.running = self.running - lanes;
    }

    /// A lane's own world, with the clock put right.
    pub fn clocked(&mut self, lane: usize) -> &mut World {
        let world = &mut self.each[lane];
        (world.time, world.step, world.step_length) = (self.time, self.step, self.step_length);
        world
    }

    fn store(&mut self, lane: usize) {
        self.clocked(lane);
        let world = &mut self.each[lane];
        let populations = world.populations.iter_mut().map(|population| &mut population.values);
        let of_lanes = self.members.iter().map(|members| &members.values[..]);
        for (own, all) in
            populations.zip(of_lanes).chain([(&mut world.variables, &self.variables[..])])
        {
            for (value, lanes) in own.iter_mut().zip(all) {
                *value = lanes[lane];
            }
        }
    }

    /// Has the ordinary engine do a part of the step in these lanes. [`Self::take_back`] then fetches
    /// what it did.
    pub fn hand_over(&mut self, lanes: LaneSet, part: fn(&mut World) -> Result<()>) {
        for lane in lanes & self.running {
            self.store(lane);
            if part(&mut self.each[lane]).is_err() {
                self.give_up(LaneSet::only(lane));
            }
        }
    }

    pub fn take_back(&mut self, lanes: LaneSet) {
        for lane in lanes & self.running {
            let world = &self.each[lane];
            let populations = world.populations.iter().map(|population| &population.values);
            let of_lanes = self.members.iter_mut().map(|members| &mut members.values[..]);
            for (own, all) in
                populations.zip(of_lanes).chain([(&world.variables, &mut self.variables[..])])
            {
                for (value, lanes) in own.iter().zip(all) {
                    lanes[lane] = *value;
                }
            }
        }
    }

    /// Shows each run as it is now, and gives up any of which `look` says false.
    pub fn look_at_each(&mut self, mut look: impl FnMut(usize, &World) -> bool) {
        for lane in LaneSet::first(self.each.len()) - self.given_up {
            if self.running.has(lane) {
                self.store(lane);
            }
            if !look(lane, &self.each[lane]) {
                self.give_up(LaneSet::only(lane));
            }
        }
    }

    /// Each run as it has ended, unless it was given up.
    pub fn into_each(mut self) -> impl Iterator<Item = Option<World>> {
        for lane in self.running {
            self.store(lane);
        }
        let given_up = self.given_up;
        self.each
            .into_iter()
            .enumerate()
            .map(move |(lane, world)| (!given_up.has(lane)).then_some(world))
    }
}
