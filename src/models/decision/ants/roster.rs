//! Which ant each event moves. It draws from a stream of its own, so it changes no count.

use super::rules::{Move, OLD_NEST, Reason};
use crate::numerics::random::Random;

/// The ants are alike, so the first few are a fair sample.
const MOST_DRAWN: usize = 200;

#[derive(Clone, Copy)]
pub struct Walk {
    pub time: f64,
    pub reason: Reason,
    pub from: usize,
    pub to: usize,
    pub leader: Option<usize>,
}

/// What is remembered of an ant that is drawn.
#[derive(Clone, Copy, Default)]
pub struct Diary {
    pub latest: Option<Walk>,
    pub before: Option<Walk>,
    pub walks: u32,
}

#[derive(Clone)]
pub struct Roster {
    /// By ant.
    pub places: Vec<u8>,
    pub diaries: Vec<Diary>,
    /// The ants in each place, in no order.
    members: [Vec<u32>; 3],
    random: Random,
}

impl Roster {
    pub fn new(counts: [f64; 3], random: Random) -> Self {
        let ants = counts.iter().sum::<f64>() as usize;
        let mut roster = Self {
            places: vec![OLD_NEST as u8; ants],
            diaries: vec![Diary::default(); ants.min(MOST_DRAWN)],
            members: [Vec::new(), Vec::new(), (0..ants as u32).collect()],
            random,
        };
        for (nest, &primed) in counts[..OLD_NEST].iter().enumerate() {
            for _ in 0..primed as usize {
                roster.move_any(OLD_NEST, nest);
            }
        }
        roster
    }

    fn move_any(&mut self, from: usize, to: usize) -> usize {
        let slot = self.random.below(self.members[from].len());
        let ant = self.members[from].swap_remove(slot);
        self.members[to].push(ant);
        self.places[ant as usize] = to as u8;
        ant as usize
    }

    pub fn carry_out(&mut self, taken: &Move, time: f64) {
        let Move { reason, from, to, .. } = *taken;
        let leader = taken.is_led().then(|| self.members[to][self.random.below(self.members[to].len())] as usize);
        let ant = self.move_any(from, to);
        if let Some(diary) = self.diaries.get_mut(ant) {
            diary.before = diary.latest.replace(Walk { time, reason, from, to, leader });
            diary.walks += 1;
        }
    }

    pub fn heap_bytes(&self) -> usize {
        5 * self.places.len() + size_of_val(self.diaries.as_slice())
    }
}
