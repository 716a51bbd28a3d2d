//! Encounters and fights. Each cricket steps at its own rate: finely in and after a fight, and
//! otherwise coarsely.

use super::brain::{AUTO, Brain, Chemistry};
use super::encounters::Encounters;
use super::quartet::{LANES, Quartet, within_tick};
use crate::error::{Error, Result};
use crate::host::threads::Cancel;
use crate::numerics::random::Random;
use crate::numerics::simd::vectorised;

/// How far a cage has come through the ticks that it was asked for.
#[derive(Clone, Copy, Default)]
struct Progress {
    ticks_done: u64,
    /// Within the tick.
    now: f64,
    end: f64,
    events_left: usize,
    /// How many crickets have just finished a step.
    due: usize,
    /// The two that meet now.
    meeting: Option<[usize; 2]>,
    is_running: bool,
}

#[derive(Clone)]
pub struct Cage {
    pub chemistry: Chemistry,
    quartets: Vec<Quartet>,
    pub opponents: Vec<Option<usize>>,
    fights: usize,
    /// Of each fighter, as it was at the start of its step.
    time_to_defeat: Vec<f64>,
    /// Row by winner, column by loser.
    pub wins: Vec<u32>,
    /// Winner and loser.
    pub last_fight: Option<[usize; 2]>,
    random: Random,
    encounters: Encounters,
    /// The integral of the encounter rate that remains until the next fight.
    hazard_left: f64,
    progress: Progress,
}

/// Takes each cage through `ticks` ticks, at whose ends all its crickets stand at the same time.
///
/// Each stage of a step waits on the one before, so the processor is kept busy by taking every cage
/// through it in turn. The cages go from event to event at their own pace, and nothing of one
/// reaches another.
pub fn advance_together(
    cages: &mut [Cage],
    ticks: u64,
    length_of: impl Fn(u64) -> f64,
    cancel: Option<&Cancel>,
) -> Result<()> {
    for cage in &mut *cages {
        cage.begin_tick(0, (ticks > 0).then(|| length_of(0)));
    }
    vectorised(
        #[inline(always)]
        || {
            while cages.iter().any(|cage| cage.progress.is_running) {
                cancel.map_or(Ok(()), Cancel::check)?;
                take_event(cages)?;
                for cage in cages.iter_mut().filter(|cage| {
                    cage.progress.is_running && cage.progress.now >= cage.progress.end
                }) {
                    let done = cage.progress.ticks_done + 1;
                    cage.begin_tick(done, (done < ticks).then(|| length_of(done)));
                }
            }
            Ok(())
        },
    )
}

#[inline(always)]
fn take_event(cages: &mut [Cage]) -> Result<()> {
    // A closure would not be compiled for the wider vectors.
    macro_rules! stage {
        (|$quartet:ident, $cage:ident| $work:expr) => {
            for $cage in cages.iter_mut().filter(|cage| cage.progress.is_running) {
                for $quartet in $cage.quartets.iter_mut().filter(|quartet| quartet.has_due) {
                    $work;
                }
            }
        };
    }
    stage!(|quartet, cage| quartet
        .begin_steps(&cage.chemistry, [cage.progress.now, cage.progress.end]));
    stage!(|quartet, cage| quartet.weigh(cage.chemistry.params.match_width));
    for cage in cages.iter_mut().filter(|cage| cage.progress.is_running) {
        cage.go_to_next_event()?;
    }
    stage!(|quartet, cage| quartet.measure_steps(&cage.chemistry, cage.progress.now));
    stage!(|quartet, cage| quartet.advance_nitric_oxide(&cage.chemistry));
    stage!(|quartet, cage| quartet.advance_cascade(&cage.chemistry));
    stage!(|quartet, cage| quartet.advance_serotonin(&cage.chemistry));
    stage!(|quartet, cage| quartet.advance_kinases(&cage.chemistry));
    stage!(|quartet, cage| quartet.advance_receptors(&cage.chemistry));
    for cage in cages.iter_mut().filter(|cage| cage.progress.is_running) {
        if cage.fights > 0 {
            cage.end_fights();
        }
        if let Some([a, b]) = cage.progress.meeting.take() {
            cage.start_fight(a, b);
        }
    }
    Ok(())
}

impl Cage {
    pub fn new(chemistry: Chemistry, seed: u64) -> Self {
        let brain = chemistry.rest();
        let count = chemistry.params.crickets;
        let mut random = Random::new(seed, 0);
        let mut cage = Self {
            chemistry,
            quartets: (0..count)
                .step_by(LANES)
                .map(|first| Quartet::new(&brain, count - first))
                .collect(),
            opponents: vec![None; count],
            fights: 0,
            time_to_defeat: vec![0.0; count],
            wins: vec![0; count * count],
            last_fight: None,
            hazard_left: random.exponential_by_inversion(),
            random,
            encounters: Encounters::new(count),
            progress: Progress::default(),
        };
        if chemistry.params.opening_fight {
            cage.start_fight(0, 1);
        }
        cage
    }

    pub fn set_chemistry(&mut self, chemistry: Chemistry) {
        self.chemistry = chemistry;
        self.quartets.iter_mut().for_each(Quartet::forget_steps);
    }

    pub fn count(&self) -> usize {
        self.opponents.len()
    }

    pub fn brain(&self, cricket: usize) -> Brain {
        self.quartets[cricket / LANES].brain(cricket % LANES)
    }

    pub fn brains(&self) -> impl Iterator<Item = Brain> {
        (0..self.count()).map(|cricket| self.brain(cricket))
    }

    pub fn change_brain(&mut self, cricket: usize, change: impl FnOnce(&mut Brain)) {
        let mut brain = self.brain(cricket);
        change(&mut brain);
        self.quartets[cricket / LANES].set_brain(cricket % LANES, &brain);
    }

    pub fn wins_of(&self, cricket: usize) -> u32 {
        self.wins.chunks(self.count()).nth(cricket).map_or(0, |row| row.iter().sum())
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.quartets.as_slice()) + 4 * self.wins.len()
    }

    pub fn advance(&mut self, length: f64) -> Result<()> {
        advance_together(std::slice::from_mut(self), 1, |_| length, None)
    }

    /// With no `length`, it has done all that was asked.
    #[inline(always)]
    fn begin_tick(&mut self, ticks_done: u64, length: Option<f64>) {
        let params = &self.chemistry.params;
        let count = self.count();
        self.progress = Progress {
            ticks_done,
            now: 0.0,
            end: length.unwrap_or(0.0),
            events_left: count * (params.fight_substeps.max(params.settling_substeps) + 10_000),
            due: count,
            meeting: None,
            is_running: length.is_some(),
        };
        for quartet in &mut self.quartets {
            quartet.mark_due(f64::MAX);
        }
    }

    /// The opponent of a cricket that is fighting and due.
    #[inline(always)]
    fn due_opponent(&self, cricket: usize) -> Option<usize> {
        self.opponents[cricket].filter(|_| self.quartets[cricket / LANES].is_due(cricket % LANES))
    }

    /// A fight drains both crickets, and their steps are short and end when one of them is beaten.
    #[inline(always)]
    fn correct_for_fights(&mut self) {
        let Chemistry { params, cascade } = &self.chemistry;
        let Progress { now, end, .. } = self.progress;
        for cricket in 0..self.count() {
            let Some(other) = self.due_opponent(cricket) else { continue };
            let effort =
                params.base_effort + self.quartets[other / LANES].aggression[other % LANES];
            let quartet = &mut self.quartets[cricket / LANES];
            let lane = cricket % LANES;
            quartet.octopamine_change[lane] -= params.drain * effort;
            let margin = quartet.brain(lane).octopamine - cascade.aggression_threshold;
            let change = quartet.octopamine_change[lane];
            self.time_to_defeat[cricket] = match margin > 0.0 {
                true if change < 0.0 => margin / -change,
                true => f64::INFINITY,
                false => 0.0,
            };
        }
        for cricket in 0..self.count() {
            let Some(other) = self.due_opponent(cricket) else { continue };
            let length = self.time_to_defeat[cricket]
                .min(self.time_to_defeat[other])
                .min(params.dt / params.fight_substeps as f64);
            self.quartets[cricket / LANES].deadline[cricket % LANES] =
                within_tick(now + length, end);
        }
    }

    #[inline(always)]
    fn update_encounters(&mut self) {
        let Self { quartets, encounters, opponents, progress, .. } = self;
        let weights_of =
            |quartet: &Quartet, lane: usize| [quartet.weights[0][lane], quartet.weights[1][lane]];
        if progress.due == opponents.len() {
            return encounters
                .renew(|cricket| weights_of(&quartets[cricket / LANES], cricket % LANES));
        }
        for (index, quartet) in quartets.iter().enumerate().filter(|(_, quartet)| quartet.has_due) {
            for lane in (0..LANES).filter(|&lane| quartet.is_due(lane)) {
                encounters.change(index * LANES + lane, weights_of(quartet, lane));
            }
        }
    }

    /// That is the end of the soonest step, or a meeting before it.
    #[inline(always)]
    fn go_to_next_event(&mut self) -> Result<()> {
        let Some(events_left) = self.progress.events_left.checked_sub(1) else {
            return Err(Error::failed(
                "fights begin and end too fast to follow; lower `density`, `drain` or `dt`",
            ));
        };
        if self.fights > 0 {
            self.correct_for_fights();
        }
        self.update_encounters();
        let Progress { mut now, end, .. } = self.progress;
        let rate = 1000.0 * self.chemistry.params.density / (self.count() - 1) as f64
            * self.encounters.total();
        let deadlines = self.quartets.iter().flat_map(|quartet| quartet.deadline);
        let next = deadlines.fold(end, |soonest, time| if time < soonest { time } else { soonest });
        if rate * (next - now) > self.hazard_left {
            now = next.min(now + self.hazard_left / rate);
            self.progress.meeting = self.encounters.pick(self.random.uniform());
            self.hazard_left = self.random.exponential_by_inversion();
            for cricket in self.progress.meeting.into_iter().flatten() {
                self.quartets[cricket / LANES].deadline[cricket % LANES] = now;
            }
        } else {
            self.hazard_left -= rate * (next - now);
            now = next;
        }
        let due = self.quartets.iter_mut().map(|quartet| quartet.mark_due(now)).sum();
        self.progress = Progress { now, due, events_left, ..self.progress };
        Ok(())
    }

    fn set_opponent(&mut self, cricket: usize, opponent: Option<usize>) {
        self.opponents[cricket] = opponent;
        self.quartets[cricket / LANES].set_fighting(cricket % LANES, opponent.is_some());
    }

    pub fn start_fight(&mut self, a: usize, b: usize) {
        self.set_opponent(a, Some(b));
        self.set_opponent(b, Some(a));
        self.fights += 1;
    }

    fn end_fights(&mut self) {
        for a in 0..self.count() {
            let Some(b) = self.due_opponent(a) else { continue };
            let [time_a, time_b] = [a, b].map(|cricket| self.time_to_defeat[cricket]);
            if self.quartets[a / LANES].since[a % LANES] + time_a.min(time_b) > self.progress.now {
                continue;
            }
            let a_loses =
                if time_a == time_b { self.random.chance_by_uniform(0.5) } else { time_a < time_b };
            self.settle(if a_loses { [b, a] } else { [a, b] });
        }
    }

    fn settle(&mut self, [winner, loser]: [usize; 2]) {
        let Chemistry { params, cascade } = self.chemistry;
        self.change_brain(loser, |brain| {
            brain.octopamine = brain.octopamine.min(cascade.aggression_threshold);
            brain.cgmp = brain.cgmp.max(params.loser_cgmp);
        });
        self.change_brain(winner, |brain| {
            brain.octopamine += params.octopamine_reward;
            brain.serotonin += params.serotonin_reward * brain.receptors[AUTO];
        });
        for cricket in [winner, loser] {
            self.set_opponent(cricket, None);
            let quartet = &mut self.quartets[cricket / LANES];
            let lane = cricket % LANES;
            quartet.release_left[lane] = params.release_time;
            quartet.settling_left[lane] = params.settling_time;
        }
        self.fights -= 1;
        let count = self.count();
        self.wins[winner * count + loser] += 1;
        self.last_fight = Some([winner, loser]);
    }
}
