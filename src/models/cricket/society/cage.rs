//! Encounters and fights. Each cricket steps at its own rate: finely in and after a fight, and otherwise coarsely.

use super::brain::{AUTO, Brain, Chemistry, Drive, Step};
use super::encounters::Encounters;
use crate::error::{Error, Result};
use crate::numerics::random::Random;
use crate::numerics::simd::vectorised;

/// A time shorter than this has run out.
const INSTANT: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Cricket {
    pub brain: Brain,
    pub opponent: Option<usize>,
    /// How much longer serotonin release goes on, and NO takes to settle.
    release_left: f64,
    settling_left: f64,
    /// F and the rest, as they were at the start of its step.
    aggression: f64,
    drive: Drive,
    time_to_defeat: f64,
    /// When its step began, within the tick.
    since: f64,
    step: Step,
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
    encounters: Encounters,
    /// The integral of the encounter rate that remains until the next fight.
    hazard_left: f64,
    /// When each cricket's step must end, and those whose step has just done so.
    deadlines: Vec<f64>,
    due: Vec<usize>,
}

impl Cage {
    pub fn new(chemistry: Chemistry, seed: u64) -> Self {
        let (brain, count, mut random) = (chemistry.rest(), chemistry.params.crickets, Random::new(seed, 0));
        let cricket = Cricket {
            brain,
            opponent: None,
            release_left: 0.0,
            settling_left: 0.0,
            aggression: 0.0,
            drive: Drive::default(),
            time_to_defeat: 0.0,
            since: 0.0,
            step: chemistry.step_of(0.0),
        };
        let mut cage = Self {
            chemistry,
            crickets: vec![cricket; count],
            wins: vec![0; count * count],
            last_fight: None,
            hazard_left: random.exponential_by_inversion(),
            random,
            encounters: Encounters::new(count),
            deadlines: vec![0.0; count],
            due: Vec::new(),
        };
        if chemistry.params.opening_fight {
            cage.start_fight(0, 1);
        }
        cage
    }

    pub fn set_chemistry(&mut self, chemistry: Chemistry) {
        self.chemistry = chemistry;
        self.crickets.iter_mut().for_each(|cricket| cricket.step = chemistry.step_of(0.0));
    }

    pub fn wins_of(&self, cricket: usize) -> u32 {
        self.wins.chunks(self.crickets.len()).nth(cricket).map_or(0, |row| row.iter().sum())
    }

    /// One tick, at whose two ends all crickets stand at the same time.
    pub fn advance(&mut self, length: f64) -> Result<()> {
        vectorised(
            #[inline(always)]
            || self.go_from_event_to_event(length),
        )
    }

    #[inline(always)]
    fn go_from_event_to_event(&mut self, end: f64) -> Result<()> {
        let (params, count, mut now) = (self.chemistry.params, self.crickets.len(), 0.0);
        self.due.clear();
        self.due.extend(0..count);
        for _ in 0..count * (params.fight_substeps.max(params.settling_substeps) + 10_000) {
            self.begin_steps(now, end);
            let rate = 1000.0 * params.density / (count - 1) as f64 * self.encounters.total();
            let next =
                self.deadlines.iter().fold(end, |soonest, &time| if time < soonest { time } else { soonest });
            let mut pair = None;
            if rate * (next - now) > self.hazard_left {
                now = next.min(now + self.hazard_left / rate);
                (pair, self.hazard_left) =
                    (self.encounters.pick(self.random.uniform()), self.random.exponential_by_inversion());
                pair.iter().flatten().for_each(|&index| self.deadlines[index] = now);
            } else {
                (self.hazard_left, now) = (self.hazard_left - rate * (next - now), next);
            }
            self.due.clear();
            self.due.extend((0..count).filter(|&index| self.deadlines[index] <= now));
            self.finish_steps(now);
            self.end_fights(now);
            if let Some([a, b]) = pair {
                self.start_fight(a, b);
            }
            if now >= end {
                return Ok(());
            }
        }
        Err(Error::failed("fights begin and end too fast to follow; lower `density`, `drain` or `dt`"))
    }

    /// Fixes what drives the next step of each cricket that is due, and how long that step may be.
    #[inline(always)]
    fn begin_steps(&mut self, now: f64, end: f64) {
        let Self { chemistry, crickets, due, deadlines, encounters, .. } = self;
        let Chemistry { params, cascade } = &*chemistry;
        for &index in &*due {
            crickets[index].aggression = chemistry.aggression(&crickets[index].brain);
        }
        for &index in &*due {
            let effort =
                crickets[index].opponent.map_or(0.0, |other| params.base_effort + crickets[other].aggression);
            let cricket = &mut crickets[index];
            let (usage, fighting) = (cascade.usage(cricket.brain.cgmp), cricket.opponent.is_some());
            let octopamine_change =
                cascade.octopamine_change(cricket.brain.octopamine, usage) - params.drain * effort;
            cricket.drive =
                Drive { usage, octopamine_change, fighting, releasing: fighting || cricket.release_left > INSTANT };
            let margin = cricket.brain.octopamine - cascade.aggression_threshold;
            cricket.time_to_defeat = match margin > 0.0 {
                true if octopamine_change < 0.0 => margin / -octopamine_change,
                true => f64::INFINITY,
                false => 0.0,
            };
            cricket.since = now;
        }
        for &index in &*due {
            let cricket = &crickets[index];
            let (pieces, event) = match cricket.opponent {
                Some(other) => (params.fight_substeps, cricket.time_to_defeat.min(crickets[other].time_to_defeat)),
                None => (
                    if cricket.settling_left > INSTANT { params.settling_substeps } else { 1 },
                    if cricket.drive.releasing { cricket.release_left } else { f64::INFINITY },
                ),
            };
            let deadline = now + event.min(params.dt / pieces as f64);
            deadlines[index] = if deadline < end * (1.0 - 1e-9) { deadline } else { end };
        }
        encounters.update(due, params.match_width, |index| {
            if crickets[index].drive.fighting { 0.0 } else { crickets[index].aggression }
        });
    }

    /// Each stage waits on the one before, so the processor is kept busy by taking every cricket through it in turn.
    #[inline(always)]
    fn finish_steps(&mut self, now: f64) {
        let Self { chemistry, crickets, due, .. } = self;
        for &index in &*due {
            let cricket = &mut crickets[index];
            let length = now - cricket.since;
            if cricket.step.length != length {
                cricket.step = chemistry.step_of(length);
            }
            chemistry.advance_cascade(&mut cricket.brain, cricket.drive, &cricket.step);
            cricket.release_left -= length;
            cricket.settling_left -= length;
        }
        for &index in &*due {
            let Cricket { brain, drive, step, .. } = &mut crickets[index];
            chemistry.advance_serotonin(brain, *drive, step);
        }
        for &index in &*due {
            let Cricket { brain, step, .. } = &mut crickets[index];
            chemistry.advance_kinases(brain, step);
        }
        for &index in &*due {
            let Cricket { brain, step, .. } = &mut crickets[index];
            chemistry.advance_receptors(brain, step);
        }
    }

    pub fn start_fight(&mut self, a: usize, b: usize) {
        (self.crickets[a].opponent, self.crickets[b].opponent) = (Some(b), Some(a));
    }

    fn end_fights(&mut self, now: f64) {
        let Chemistry { params, cascade } = &self.chemistry;
        let count = self.crickets.len();
        for &a in &self.due {
            let Some(b) = self.crickets[a].opponent else { continue };
            let [time_a, time_b] = [a, b].map(|i| self.crickets[i].time_to_defeat);
            if self.crickets[a].since + time_a.min(time_b) > now {
                continue;
            }
            let a_loses = if time_a == time_b { self.random.chance_by_uniform(0.5) } else { time_a < time_b };
            let [winner, loser] = if a_loses { [b, a] } else { [a, b] };
            let brain = &mut self.crickets[loser].brain;
            brain.octopamine = brain.octopamine.min(cascade.aggression_threshold);
            brain.cgmp = brain.cgmp.max(params.loser_cgmp);
            let brain = &mut self.crickets[winner].brain;
            brain.octopamine += params.octopamine_reward;
            brain.serotonin += params.serotonin_reward * brain.receptors[AUTO];
            for index in [a, b] {
                let cricket = &mut self.crickets[index];
                (cricket.opponent, cricket.release_left, cricket.settling_left) =
                    (None, params.release_time, params.settling_time);
            }
            self.wins[winner * count + loser] += 1;
            self.last_fight = Some([winner, loser]);
        }
    }
}
