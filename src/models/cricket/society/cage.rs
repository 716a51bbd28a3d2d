//! Encounters and fights, on a clock that slows down whenever something happens.

use super::brain::{AUTO, Brain, Chemistry, Drive, Step};
use crate::error::{Error, Result};
use crate::numerics::exp;
use crate::numerics::random::Random;
use crate::numerics::simd::vectorised;

/// A time shorter than this has run out.
const INSTANT: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Cricket {
    pub brain: Brain,
    pub opponent: Option<usize>,
    /// How much longer serotonin release goes on.
    release_left: f64,
    /// F and the rest, as they were at the start of the step.
    aggression: f64,
    drive: Drive,
    time_to_defeat: f64,
}

#[derive(Clone)]
pub struct Cage {
    pub chemistry: Chemistry,
    pub crickets: Vec<Cricket>,
    /// Row by winner, column by loser.
    pub wins: Vec<u32>,
    /// Winner and loser.
    pub last_fight: Option<[usize; 2]>,
    random: Random,
    /// The integral of the encounter rate that remains until the next fight.
    hazard_left: f64,
    settling_left: f64,
    /// The crickets free to fight: index, F exp(F / w) and F exp(-F / w).
    ready: Vec<(usize, f64, f64)>,
    step: Step,
}

impl Cage {
    pub fn new(chemistry: Chemistry, seed: u64) -> Self {
        let (brain, count, mut random) = (chemistry.rest(), chemistry.params.crickets, Random::new(seed, 0));
        let cricket = Cricket {
            brain,
            opponent: None,
            release_left: 0.0,
            aggression: 0.0,
            drive: Drive::default(),
            time_to_defeat: 0.0,
        };
        let mut cage = Self {
            chemistry,
            crickets: vec![cricket; count],
            wins: vec![0; count * count],
            last_fight: None,
            hazard_left: random.exponential(),
            random,
            settling_left: 0.0,
            ready: Vec::new(),
            step: Step::default(),
        };
        if chemistry.params.opening_fight {
            cage.start_fight(0, 1);
        }
        cage
    }

    pub fn set_chemistry(&mut self, chemistry: Chemistry) {
        (self.chemistry, self.step) = (chemistry, Step::default());
    }

    pub fn wins_of(&self, cricket: usize) -> u32 {
        self.wins.chunks(self.crickets.len()).nth(cricket).map_or(0, |row| row.iter().sum())
    }

    pub fn advance(&mut self, length: f64) -> Result<()> {
        vectorised(
            #[inline(always)]
            || self.substeps(length),
        )
    }

    #[inline(always)]
    fn substeps(&mut self, length: f64) -> Result<()> {
        let mut left = length;
        for _ in 0..self.chemistry.params.fight_substeps.max(self.chemistry.params.settling_substeps) + 100_000 {
            left -= self.substep(left);
            if left <= 1e-9 * length {
                return Ok(());
            }
        }
        Err(Error::failed("fights begin and end too fast to follow; lower `density`, `drain` or `dt`"))
    }

    /// Takes one step of at most `longest`, and returns its length.
    #[inline(always)]
    fn substep(&mut self, longest: f64) -> f64 {
        let rate = self.assess();
        let params = &self.chemistry.params;
        let pieces = match self.crickets.iter().any(|cricket| cricket.drive.fighting) {
            true => params.fight_substeps,
            false if self.settling_left > INSTANT => params.settling_substeps,
            false => 1,
        };
        let next_event = |cricket: &Cricket| match cricket.drive {
            Drive { fighting: true, .. } => cricket.time_to_defeat,
            Drive { releasing: true, .. } => cricket.release_left,
            _ => f64::INFINITY,
        };
        let mut length =
            self.crickets.iter().map(next_event).fold(longest.min(params.dt / pieces as f64), f64::min);
        let encounter = rate * length > self.hazard_left;
        if encounter {
            length = self.hazard_left / rate;
        }
        self.hazard_left -= rate * length;

        if self.step.length != length || length == 0.0 {
            self.step = self.chemistry.step_of(length);
        }
        // Each stage waits on the one before, so the processor is kept busy by taking every cricket through it in turn.
        let (chemistry, step) = (&self.chemistry, &self.step);
        for cricket in &mut self.crickets {
            chemistry.advance_cascade(&mut cricket.brain, cricket.drive, step);
            cricket.release_left -= length;
        }
        for cricket in &mut self.crickets {
            chemistry.advance_serotonin(&mut cricket.brain, cricket.drive, step);
        }
        for cricket in &mut self.crickets {
            chemistry.advance_kinases(&mut cricket.brain, step);
        }
        for cricket in &mut self.crickets {
            chemistry.advance_receptors(&mut cricket.brain, step);
        }
        self.settling_left -= length;
        self.end_fights(length);
        if encounter {
            self.meet();
        }
        length
    }

    /// Fixes what drives the step, and returns the rate at which fights begin.
    #[inline(always)]
    fn assess(&mut self) -> f64 {
        let Chemistry { params, cascade } = &self.chemistry;
        for cricket in &mut self.crickets {
            cricket.aggression = self.chemistry.aggression(&cricket.brain);
        }
        self.ready.clear();
        for index in 0..self.crickets.len() {
            let effort = self.crickets[index]
                .opponent
                .map_or(0.0, |other| params.base_effort + self.crickets[other].aggression);
            let cricket = &mut self.crickets[index];
            let (usage, fighting) = (cascade.usage(cricket.brain.cgmp), cricket.opponent.is_some());
            let octopamine_change =
                cascade.octopamine_change(cricket.brain.octopamine, usage) - params.drain * effort;
            cricket.drive =
                Drive { usage, octopamine_change, fighting, releasing: fighting || cricket.release_left > INSTANT };
            let margin = cricket.brain.octopamine - cascade.aggression_threshold;
            cricket.time_to_defeat = if margin > 0.0 { margin / (-octopamine_change).max(0.0) } else { 0.0 };
            if !fighting && cricket.aggression > 0.0 {
                let weight = exp(cricket.aggression / params.match_width);
                self.ready.push((index, cricket.aggression * weight, cricket.aggression / weight));
            }
        }
        1000.0 * params.density / (self.crickets.len() - 1) as f64
            * self.pairs().map(|(_, coupling)| coupling).sum::<f64>()
    }

    /// Each pair that may fight, with its coupling F_i F_j exp(-|F_i - F_j| / w) (eq. 22).
    fn pairs(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        self.ready.iter().enumerate().flat_map(|(place, &(i, up_i, down_i))| {
            self.ready[..place].iter().map(move |&(j, up_j, down_j)| ([j, i], (up_i * down_j).min(up_j * down_i)))
        })
    }

    fn meet(&mut self) {
        let mut mark = self.random.uniform() * self.pairs().map(|(_, coupling)| coupling).sum::<f64>();
        let chosen = self.pairs().find(|(_, coupling)| {
            mark -= coupling;
            mark < 0.0
        });
        if let Some(([a, b], _)) = chosen {
            self.start_fight(a, b);
        }
        self.hazard_left = self.random.exponential();
    }

    pub fn start_fight(&mut self, a: usize, b: usize) {
        (self.crickets[a].opponent, self.crickets[b].opponent) = (Some(b), Some(a));
    }

    fn end_fights(&mut self, length: f64) {
        let Chemistry { params, cascade } = &self.chemistry;
        let count = self.crickets.len();
        for a in 0..count {
            let Some(b) = self.crickets[a].opponent else { continue };
            let [time_a, time_b] = [a, b].map(|i| self.crickets[i].time_to_defeat);
            if time_a.min(time_b) > length {
                continue;
            }
            let a_loses = if time_a == time_b { self.random.chance(0.5) } else { time_a < time_b };
            let [winner, loser] = if a_loses { [b, a] } else { [a, b] };
            let brain = &mut self.crickets[loser].brain;
            brain.octopamine = brain.octopamine.min(cascade.aggression_threshold);
            brain.cgmp = brain.cgmp.max(params.loser_cgmp);
            let brain = &mut self.crickets[winner].brain;
            brain.octopamine += params.octopamine_reward;
            brain.serotonin += params.serotonin_reward * brain.receptors[AUTO];
            for index in [a, b] {
                (self.crickets[index].opponent, self.crickets[index].release_left) = (None, params.release_time);
            }
            self.wins[winner * count + loser] += 1;
            (self.last_fight, self.settling_left) = (Some([winner, loser]), params.settling_time);
        }
    }
}
