//! Foragers, receivers and dances, as events at exact times. The rules are those of the paper's
//! section 2.

use super::brain::Brain;
use super::parameters::Params;
use crate::error::Result;
use crate::numerics::random::Random;
use crate::sim::{Census, Individual, Results, Simulation, Tick, Values};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Of the gamma times that a trip and the storing of a load take.
const SHAPE: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    Idle,
    /// She feeds halfway through.
    Flying {
        since: f64,
        until: f64,
    },
    Waiting {
        since: f64,
    },
}

#[derive(Clone, Copy)]
pub struct Visit {
    pub time: f64,
    pub currents: [f64; 2],
    pub motor_spikes: u32,
    /// What her load adds to the stores.
    quality: f64,
}

#[derive(Clone, Copy)]
pub struct Forager {
    pub gain: f64,
    pub activity: Activity,
    /// It means nothing while she is idle.
    pub patch: usize,
    pub visit: Option<Visit>,
    /// The waggle runs that she made before this trip.
    pub runs: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Feeds(u32),
    Returns(u32),
    /// With the bits of the time at which her wait began, since it may be over by now.
    LosesPatience(u32, u64),
    Stored,
    Scouts,
}

#[derive(Clone)]
pub struct Workforce {
    pub params: Params,
    pub brain: Brain,
    pub foragers: Vec<Forager>,
    pub at_patch: [usize; 2],
    /// Foragers waiting for a receiver, the longest first.
    pub queue: VecDeque<u32>,
    pub receivers: usize,
    pub busy_receivers: usize,
    pub nectar: f64,
    waggle_runs: u64,
    trembles: u64,
    time: f64,
    /// By the bits of the time, which for positive numbers are in the same order.
    agenda: BinaryHeap<Reverse<(u64, Event)>>,
    random: Random,
}

impl Workforce {
    pub fn new(params: Params, seed: u64) -> Result<Self> {
        let mut gains = Random::new(seed, 1);
        let newborn = |_| Forager {
            gain: libm::exp(params.gain_spread * gains.coarse_normal()),
            activity: Activity::Idle,
            patch: 0,
            visit: None,
            runs: 0,
        };
        let mut colony = Self {
            params,
            brain: Brain::new(params.wiring)?,
            foragers: (0..params.foragers).map(newborn).collect(),
            at_patch: [0; 2],
            queue: VecDeque::new(),
            receivers: params.receivers,
            busy_receivers: 0,
            nectar: 0.0,
            waggle_runs: 0,
            trembles: 0,
            time: 0.0,
            agenda: BinaryHeap::new(),
            random: Random::new(seed, 0),
        };
        for bee in 0..2 * params.first_foragers.min(params.foragers / 2) {
            colony.take_on(bee, bee % 2);
        }
        colony.plan_scouting();
        Ok(colony)
    }

    pub fn idle(&self) -> usize {
        self.foragers.len() - self.at_patch[0] - self.at_patch[1]
    }

    pub fn can_tremble(&self) -> bool {
        self.params.trembling && self.receivers < self.params.receivers + self.params.reserves
    }

    fn plan(&mut self, after: f64, event: Event) {
        self.agenda.push(Reverse(((self.time + after).to_bits(), event)));
    }

    /// Every bee gets her turn at the same rate, and only an idle one takes it.
    fn plan_scouting(&mut self) {
        let rate = self.params.scouting * self.foragers.len() as f64;
        if rate > 0.0 {
            let wait = self.random.exponential() / rate;
            self.plan(wait, Event::Scouts);
        }
    }

    fn take_on(&mut self, bee: usize, patch: usize) {
        self.foragers[bee].patch = patch;
        self.at_patch[patch] += 1;
        self.set_out(bee, 0);
    }

    fn invite_anyone(&mut self, patch: usize) {
        let bee = self.random.below(self.foragers.len());
        if self.foragers[bee].activity == Activity::Idle {
            self.take_on(bee, patch);
        }
    }

    fn set_out(&mut self, bee: usize, runs: u32) {
        let forager = &mut self.foragers[bee];
        let length = self.params.trip(forager.patch) * self.random.gamma(SHAPE);
        forager.activity = Activity::Flying { since: self.time, until: self.time + length };
        forager.runs = runs;
        self.plan(0.5 * length, Event::Feeds(bee as u32));
    }

    fn feed(&mut self, bee: u32) -> Result<()> {
        let forager = &mut self.foragers[bee as usize];
        let [quantity, quality] = self.params.nectar(forager.patch, self.time);
        let currents = [forager.gain * quantity, forager.gain * quality];
        let motor_spikes = self.brain.motor_spikes(currents)?;
        forager.visit = Some(Visit { time: self.time, currents, motor_spikes, quality });
        if let Activity::Flying { until, .. } = forager.activity {
            self.agenda.push(Reverse((until.to_bits(), Event::Returns(bee))));
        }
        Ok(())
    }

    fn arrive(&mut self, bee: u32) {
        if self.busy_receivers < self.receivers {
            return self.unload(bee as usize, 0.0);
        }
        self.foragers[bee as usize].activity = Activity::Waiting { since: self.time };
        self.queue.push_back(bee);
        self.plan(self.params.patience, Event::LosesPatience(bee, self.time.to_bits()));
    }

    fn serve_queue(&mut self) {
        if let Some(bee) = self.queue.pop_front()
            && let Activity::Waiting { since } = self.foragers[bee as usize].activity
        {
            self.unload(bee as usize, self.time - since);
        }
    }

    fn unload(&mut self, bee: usize, waited: f64) {
        let Forager { patch, visit, .. } = self.foragers[bee];
        let (quality, spikes) = visit.map_or((0.0, 0), |visit| (visit.quality, visit.motor_spikes));
        self.nectar += quality;
        self.busy_receivers += 1;
        let storing = self.params.storing_time * self.random.gamma(SHAPE);
        self.plan(storing, Event::Stored);

        // A wait that ends with her first tremble has reached her patience, whatever the rounding.
        let was_prompt = waited < self.params.patience * (1.0 - 1e-9);
        let runs = if self.params.dancing && was_prompt { spikes } else { 0 };
        self.waggle_runs += u64::from(runs);
        for _ in 0..runs {
            if self.random.chance(self.params.recruitment) {
                self.invite_anyone(patch);
            }
        }
        if spikes == 0 && self.random.chance(self.params.giving_up) {
            self.foragers[bee].activity = Activity::Idle;
            self.foragers[bee].runs = 0;
            self.at_patch[patch] -= 1;
        } else {
            self.set_out(bee, runs);
        }
    }

    fn lose_patience(&mut self, bee: u32, since: u64) {
        if self.foragers[bee as usize].activity
            != (Activity::Waiting { since: f64::from_bits(since) })
        {
            return;
        }
        if self.can_tremble() {
            self.trembles += 1;
            if self.random.chance(self.params.tremble_success) {
                self.receivers += 1;
                self.serve_queue();
            }
        }
        self.plan(self.params.patience, Event::LosesPatience(bee, since));
    }

    fn run_until(&mut self, limit: f64) -> Result<()> {
        while let Some(&Reverse((bits, event))) = self.agenda.peek()
            && f64::from_bits(bits) <= limit
        {
            self.agenda.pop();
            self.time = f64::from_bits(bits);
            match event {
                Event::Feeds(bee) => self.feed(bee)?,
                Event::Returns(bee) => self.arrive(bee),
                Event::LosesPatience(bee, since) => self.lose_patience(bee, since),
                Event::Stored => {
                    self.busy_receivers -= 1;
                    self.serve_queue();
                }
                Event::Scouts => {
                    let patch = self.random.below(2);
                    self.invite_anyone(patch);
                    self.plan_scouting();
                }
            }
        }
        self.time = limit;
        Ok(())
    }

    /// What is both a series and a result.
    fn summary(&self) -> [f64; 6] {
        let [first, second] = self.at_patch.map(|bees| bees as f64);
        [
            first,
            second,
            self.nectar,
            self.receivers as f64,
            self.waggle_runs as f64,
            self.trembles as f64,
        ]
    }
}

impl Simulation for Workforce {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.run_until(tick.end)
    }

    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        let mut moment = self.clone();
        moment.run_until(tick.start + share * tick.length).ok()?;
        Some(Box::new(moment))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.params = Params::read(values);
        self.brain.forget();
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.extend(self.summary());
        row.extend([self.idle() as f64, self.queue.len() as f64]);
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for (forager, id) in self.foragers.iter().zip(1..) {
            let patch = forager.patch as f64 + 1.0;
            let (kind, patch) = match forager.activity {
                Activity::Idle => ("idle", f64::NAN),
                Activity::Flying { .. } => ("foraging", patch),
                Activity::Waiting { .. } => ("waiting", patch),
            };
            let spikes = forager.visit.map_or(f64::NAN, |visit| visit.motor_spikes.into());
            census(Individual { id, kind, numbers: &[patch, forager.gain, spikes] })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        self.summary().map(Some).into()
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(self.foragers.as_slice()) + 24 * self.agenda.len()
    }
}
