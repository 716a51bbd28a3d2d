//! Equal hard discs in a square, with each collision handled at its exact time.

use super::flight::{Disc, Event, Flight, WALLS, collided};
use super::grid::Grid;
use super::schedule::{Schedule, cores_for};
use crate::error::{Error, Result};
use crate::figure::Point;
use crate::host::threads::side_by_side;
use crate::numerics::random::Random;
use crate::numerics::{distance, polar};

/// Steps between sorting the discs by place, which keeps neighbours near each other in memory.
const SORT_EVERY: u64 = 32;

#[derive(Clone)]
pub struct Gas {
    side: f64,
    diameter: f64,
    discs: Vec<Disc>,
    /// Where in `discs` each id is.
    slots: Vec<u32>,
    /// By id, a number from 1 in the order of arrival. Unlike an id, it survives the removal of
    /// another disc.
    serials: Vec<u32>,
    ever_added: u32,
    steps: u64,
    /// Set by tests to 1, which makes every pair a candidate.
    pub(super) most_cells_across: usize,
    /// Set by tests, in place of the number that the colony is worth.
    pub(super) cores: Option<usize>,
    schedule: Schedule,
}

impl Gas {
    pub fn new(side: f64, diameter: f64) -> Self {
        Self {
            side,
            diameter,
            discs: Vec::new(),
            slots: Vec::new(),
            serials: Vec::new(),
            ever_added: 0,
            steps: 0,
            most_cells_across: usize::MAX,
            cores: None,
            schedule: Schedule::default(),
        }
    }

    /// In no particular order.
    pub fn discs(&self) -> &[Disc] {
        &self.discs
    }

    pub fn serial(&self, id: usize) -> usize {
        self.serials[id] as usize
    }

    pub fn disc(&self, id: usize) -> &Disc {
        &self.discs[self.slots[id] as usize]
    }

    pub fn set_velocity(&mut self, id: usize, velocity: Point) {
        self.discs[self.slots[id] as usize].velocity = velocity;
    }

    pub fn scale_velocities(&mut self, factor: f64) {
        self.discs
            .iter_mut()
            .for_each(|disc| disc.velocity = disc.velocity.map(|part| part * factor));
    }

    fn cells_across(&self, discs: usize) -> usize {
        let for_crowding = (1.5 * discs as f64).sqrt().min(self.side / (2.0 * self.diameter));
        (for_crowding as usize).clamp(1, self.most_cells_across)
    }

    /// Adds discs with the next free ids, each at the first free spot that `propose` offers. It is
    /// given the number of spots refused so far and the range that a centre may have.
    pub fn add(
        &mut self,
        count: usize,
        speed: f64,
        random: &mut Random,
        propose: impl Fn(&mut Random, u32, [f64; 2]) -> Point,
    ) -> Result<()> {
        const MOST_TRIES: u32 = 20_000;
        let range = [self.diameter / 2.0, self.side - self.diameter / 2.0];
        let mut grid = Grid::default();
        grid.clear(self.side, self.cells_across(self.discs.len() + count));
        self.discs.iter().zip(0..).for_each(|(disc, slot)| grid.insert(slot, [disc.at; 2], |_| {}));
        for _ in 0..count {
            let is_free = |at: &Point| {
                let around = [-self.diameter, self.diameter].map(|by| [at[0] + by, at[1] + by]);
                !grid.any_within(around, |slot| {
                    distance(self.discs[slot as usize].at, *at) < self.diameter
                })
            };
            let mut spots = (0..MOST_TRIES)
                .map(|tries| propose(random, tries, range).map(|x| x.clamp(range[0], range[1])));
            let at = spots
                .find(is_free)
                .ok_or_else(|| Error::failed("the arena has no room for another disc"))?;
            let id = self.discs.len() as u32;
            grid.insert(id, [at; 2], |_| {});
            self.discs.push(Disc {
                at,
                velocity: polar([0.0; 2], speed, random.angle()),
                since: 0.0,
                bounces: 0,
                id,
            });
            self.slots.push(id);
            self.ever_added += 1;
            self.serials.push(self.ever_added);
        }
        Ok(())
    }

    /// Removes a disc. The one with the highest id takes over its id.
    pub fn remove(&mut self, id: usize) {
        let slot = self.slots.swap_remove(id) as usize;
        self.serials.swap_remove(id);
        if let Some(&renamed) = self.slots.get(id) {
            self.discs[renamed as usize].id = id as u32;
        }
        self.discs.swap_remove(slot);
        if let Some(moved) = self.discs.get(slot) {
            self.slots[moved.id as usize] = slot as u32;
        }
    }

    /// Moves every disc for `length`. After each collision `touch` gets the two discs and the time
    /// within the step.
    pub fn advance(
        &mut self,
        length: f64,
        touch: impl FnMut(&Self, [&Disc; 2], f64),
    ) -> Result<()> {
        let across = self.cells_across(self.discs.len());
        let cores = self.cores.unwrap_or_else(|| cores_for(self.discs.len()));
        if self.steps.is_multiple_of(SORT_EVERY) {
            self.sort_by_place(across);
        }
        self.steps += 1;
        let mut schedule = std::mem::take(&mut self.schedule);
        schedule.begin(self.flight(length), across, cores);
        self.take_collisions(&mut schedule, length, touch)?;
        let finish = |discs: &mut [Disc]| {
            for disc in discs {
                (disc.at, disc.since, disc.bounces) = (disc.position(length), 0.0, 0);
            }
        };
        let each = self.discs.len().div_ceil(cores);
        side_by_side(self.discs.chunks_mut(each), finish);
        self.schedule = schedule;
        Ok(())
    }

    fn sort_by_place(&mut self, across: usize) {
        let mut grid = Grid::default();
        grid.clear(self.side, across);
        // A counting sort, which keeps the order within a cell.
        let mut starts = vec![0; across * across + 1];
        for disc in &self.discs {
            starts[grid.cell(disc.at) + 1] += 1;
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        for disc in self.discs.clone() {
            let slot: &mut u32 = &mut starts[grid.cell(disc.at)];
            self.discs[*slot as usize] = disc;
            self.slots[disc.id as usize] = *slot;
            *slot += 1;
        }
    }

    #[inline(always)]
    fn flight(&self, end: f64) -> Flight<'_> {
        Flight { discs: &self.discs, side: self.side, diameter: self.diameter, end }
    }

    #[inline(always)]
    fn take_collisions(
        &mut self,
        schedule: &mut Schedule,
        length: f64,
        mut touch: impl FnMut(&Self, [&Disc; 2], f64),
    ) -> Result<()> {
        let mut allowance = 1000 * self.discs.len() + 100_000;
        while let Some(Event { time, slots: [a, b], bounces, leads_clear }) = schedule.next() {
            let bounces_of =
                |slot: u32| self.discs.get(slot as usize).map_or(0, |disc| disc.bounces);
            if [bounces_of(a), bounces_of(b)] != bounces {
                continue;
            }
            allowance = allowance
                .checked_sub(1)
                .ok_or_else(|| Error::failed("the discs jammed; widen `arena_side`"))?;
            let time = f64::from_bits(time);
            if let Some(axis) = WALLS.iter().position(|&wall| wall == b) {
                let disc = &mut self.discs[a as usize];
                *disc = disc.at_bounce(time);
                disc.velocity[axis] *= -1.0;
            } else {
                [self.discs[a as usize], self.discs[b as usize]] =
                    collided([&self.discs[a as usize], &self.discs[b as usize]], time);
                touch(self, [&self.discs[a as usize], &self.discs[b as usize]], time);
                schedule.follow(self.flight(length), b, a, leads_clear);
            }
            schedule.follow(self.flight(length), a, b, leads_clear);
        }
        Ok(())
    }
}
