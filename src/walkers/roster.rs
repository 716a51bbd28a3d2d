//! Which individual each event moves. It draws from a stream of its own, so it changes no count.

use crate::numerics::random::Random;

/// The place of a slot whose individual is gone, until a new one takes it.
const VACANT: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub struct Walk {
    pub time: f64,
    pub from: usize,
    pub to: usize,
    /// The slot of the one who fetched her.
    pub leader: Option<usize>,
}

/// What is remembered of an individual that is drawn.
#[derive(Clone, Copy, Default)]
pub struct Diary {
    pub latest: Option<Walk>,
    pub before: Option<Walk>,
    pub walks: u32,
}

#[derive(Clone)]
pub struct Roster {
    /// By slot.
    places: Vec<u16>,
    /// The individuals are alike, so those in the first few slots are a fair sample.
    pub diaries: Vec<Diary>,
    /// By slot. It is empty until the first birth, since till then each is numbered as its slot is.
    ids: Vec<usize>,
    born: usize,
    /// The slots in each place, in no order.
    members: Vec<Vec<u32>>,
    vacant: Vec<u32>,
    random: Random,
}

impl Roster {
    /// `starts` gives each individual one of the `places`.
    pub fn new(starts: &[usize], places: usize, most_drawn: usize, random: Random) -> Self {
        let mut members = vec![Vec::new(); places];
        for (&place, slot) in starts.iter().zip(0..) {
            members[place].push(slot);
        }
        Self {
            places: starts.iter().map(|&place| place as u16).collect(),
            diaries: vec![Diary::default(); most_drawn],
            ids: Vec::new(),
            born: starts.len(),
            members,
            vacant: Vec::new(),
            random,
        }
    }

    pub fn slots(&self) -> usize {
        self.places.len()
    }

    pub fn drawn(&self) -> usize {
        self.slots().min(self.diaries.len())
    }

    pub fn place(&self, slot: usize) -> Option<usize> {
        self.places.get(slot).filter(|&&place| place != VACANT).map(|&place| place.into())
    }

    /// From 1, and never reused.
    pub fn id(&self, slot: usize) -> usize {
        self.ids.get(slot).copied().unwrap_or(slot + 1)
    }

    fn take_any(&mut self, from: usize) -> usize {
        let chosen = self.random.below(self.members[from].len());
        self.members[from].swap_remove(chosen) as usize
    }

    fn put(&mut self, slot: usize, place: usize) {
        self.places[slot] = place as u16;
        self.members[place].push(slot as u32);
    }

    /// Moves one unseen, and returns her slot.
    pub fn shift(&mut self, from: usize, to: usize) -> usize {
        let slot = self.take_any(from);
        self.put(slot, to);
        slot
    }

    /// As [`Self::shift`], and she is fetched by one of those whom she joins if `is_led`.
    pub fn walk(&mut self, from: usize, to: usize, time: f64, is_led: bool) {
        let leader =
            is_led.then(|| self.members[to][self.random.below(self.members[to].len())] as usize);
        let slot = self.shift(from, to);
        if let Some(diary) = self.diaries.get_mut(slot) {
            diary.before = diary.latest.replace(Walk { time, from, to, leader });
            diary.walks += 1;
        }
    }

    pub fn remove(&mut self, from: usize) {
        let slot = self.take_any(from);
        self.places[slot] = VACANT;
        self.vacant.push(slot as u32);
    }

    pub fn add(&mut self, place: usize) {
        let slot = self.vacant.pop().map_or(self.slots(), |slot| slot as usize);
        self.places.resize(self.slots().max(slot + 1), VACANT);
        self.ids.extend(self.ids.len() + 1..=self.places.len());
        self.born += 1;
        self.ids[slot] = self.born;
        self.put(slot, place);
        if let Some(diary) = self.diaries.get_mut(slot) {
            *diary = Diary::default();
        }
    }

    pub fn heap_bytes(&self) -> usize {
        6 * self.slots() + size_of_val(self.ids.as_slice()) + size_of_val(self.diaries.as_slice())
    }
}
