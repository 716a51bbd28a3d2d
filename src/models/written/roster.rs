//! Which individual each event moves. It draws from a stream of its own, so it changes no count.

use crate::equations::system::Rule;
use crate::numerics::random::Random;

/// The individuals are alike, so those in the first few slots are a fair sample.
pub const MOST_DRAWN: usize = 300;

#[derive(Clone, Copy)]
pub struct Walk {
    pub time: f64,
    pub from: usize,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub id: usize,
    /// `None` once its individual is gone, until a new one takes the slot.
    pub state: Option<u16>,
}

#[derive(Clone)]
pub struct Roster {
    pub slots: Vec<Slot>,
    /// The latest move of those that are drawn.
    pub walks: Vec<Option<Walk>>,
    /// The slots in each state, in no order.
    members: Vec<Vec<u32>>,
    vacant: Vec<u32>,
    born: usize,
    random: Random,
}

impl Roster {
    pub fn new(counts: &[f64], mut random: Random) -> Self {
        let each = counts.iter().enumerate().flat_map(|(state, &count)| std::iter::repeat_n(state, count as usize));
        let mut states: Vec<usize> = each.collect();
        for slot in 0..states.len().min(MOST_DRAWN) {
            let other = slot + random.below(states.len() - slot);
            states.swap(slot, other);
        }
        let members = vec![Vec::new(); counts.len()];
        let mut roster =
            Self { slots: Vec::new(), walks: vec![None; MOST_DRAWN], members, vacant: Vec::new(), born: 0, random };
        for state in states {
            let slot = roster.newcomer();
            roster.place(slot, state, None);
        }
        roster
    }

    fn newcomer(&mut self) -> usize {
        self.born += 1;
        let slot = self.vacant.pop().map_or(self.slots.len(), |slot| slot as usize);
        if slot == self.slots.len() {
            self.slots.push(Slot { id: 0, state: None });
        }
        self.slots[slot].id = self.born;
        slot
    }

    fn place(&mut self, slot: usize, state: usize, walk: Option<Walk>) {
        self.slots[slot].state = Some(state as u16);
        self.members[state].push(slot as u32);
        if let Some(latest) = self.walks.get_mut(slot) {
            *latest = walk;
        }
    }

    /// Those that a rule takes become those that it gives. Any left over are gone, and any more are new.
    pub fn carry_out(&mut self, rule: &Rule, time: f64) {
        let each = |sign: f64| {
            rule.changes
                .iter()
                .flat_map(move |&(state, change)| std::iter::repeat_n(state, (sign * change) as usize))
        };
        let mut destinations = each(1.0);
        for from in each(-1.0) {
            let chosen = self.random.below(self.members[from].len());
            let slot = self.members[from].swap_remove(chosen) as usize;
            if let Some(to) = destinations.next() {
                self.place(slot, to, Some(Walk { time, from }));
            } else {
                self.slots[slot].state = None;
                self.vacant.push(slot as u32);
            }
        }
        for to in destinations {
            let slot = self.newcomer();
            self.place(slot, to, None);
        }
    }

    /// The number and the state of each individual.
    pub fn living(&self) -> impl Iterator<Item = (usize, usize)> {
        self.slots.iter().filter_map(|slot| Some((slot.id, usize::from(slot.state?))))
    }

    pub fn heap_bytes(&self) -> usize {
        (size_of::<Slot>() + 4) * self.slots.len()
    }
}
