//! One tick of the colony: steer, move, exchange hormone (section IV of the paper).

use super::contacts::{Contact, Contacts};
use super::flight::{Disc, dot, minus};
use super::gas::Gas;
use super::parameters::Params;
use super::potential::{BINS, Potential, SHOWN};
use crate::error::{Error, Result};
use crate::figure::Point;
use crate::numerics::random::Random;
use crate::numerics::statistics::histogram;
use crate::numerics::{distance, polar};
use crate::sim::thinned::Thinned;
use crate::sim::{Census, Individual, Results, Simulation, Tick, Values};

pub const DROP_PREDATOR: &str = "drop_predator";
pub const REMOVE_PREDATOR: &str = "remove_predator";
/// Termites have the ids below `params.termites`, and predators the rest.
#[derive(Clone)]
pub struct Colony {
    pub params: Params,
    pub potential: Potential,
    pub gas: Gas,
    pub hormone: Vec<f64>,
    /// The predator that each termite is following, or `NO_TARGET`.
    targets: Vec<u32>,
    random: Random,
    predators_have_arrived: bool,
    pub contacts: Contacts,
    /// The time and the hormone histogram.
    pub distributions: Thinned<(f64, Vec<f64>)>,
}

/// Id 0 is always a termite, so it is free to mean this.
const NO_TARGET: u32 = 0;

fn anywhere(random: &mut Random, _refused: u32, [low, high]: [f64; 2]) -> Point {
    [random.between(low, high), random.between(low, high)]
}

/// Enough that a disc at the initial speed moves at most its diameter in each, which keeps swept
/// boxes small.
pub fn substeps(params: &Params, dt: f64) -> f64 {
    (params.speed * dt / params.diameter).ceil().max(1.0)
}

impl Colony {
    pub fn new(values: &Values, seed: u64) -> Result<Self> {
        let params = Params::read(values);
        let potential = Potential::read(values);
        let mut gas = Gas::new(params.arena_side, params.diameter);
        let mut random = Random::new(seed, 0);
        gas.add(params.termites, params.speed, &mut random, anywhere)?;
        Ok(Self {
            params,
            potential,
            gas,
            hormone: vec![potential.initial_hormone; params.termites],
            targets: vec![NO_TARGET; params.termites],
            random,
            predators_have_arrived: false,
            contacts: Contacts::default(),
            distributions: Thinned::new(256, 8),
        })
    }

    pub fn predators(&self) -> usize {
        self.gas.discs().len() - self.params.termites
    }

    pub fn target(&self, termite: usize) -> Option<&Disc> {
        let target = self.targets[termite];
        (target != NO_TARGET).then(|| self.gas.disc(target as usize))
    }

    fn set_predators(&mut self, wanted: usize) -> Result<()> {
        while self.predators() > wanted {
            self.gas.remove(self.gas.discs().len() - 1);
        }
        let discs = self.gas.discs().len() as u32;
        self.targets
            .iter_mut()
            .filter(|target| **target >= discs)
            .for_each(|target| *target = NO_TARGET);
        self.gas.add(wanted - self.predators(), self.params.speed, &mut self.random, anywhere)
    }

    fn remove_predator(&mut self, id: u32) {
        self.gas.remove(id as usize);
        let renamed = self.gas.discs().len() as u32;
        for target in &mut self.targets {
            if *target == id {
                *target = NO_TARGET;
            } else if *target == renamed {
                *target = id;
            }
        }
    }

    fn nearest(&self, at: Point, predator: bool) -> Option<&Disc> {
        let of_kind = self
            .gas
            .discs()
            .iter()
            .filter(|disc| (disc.id as usize >= self.params.termites) == predator);
        of_kind.min_by(|a, b| distance(a.at, at).total_cmp(&distance(b.at, at)))
    }

    /// Turns each follower towards its predator at its own speed, and returns who is silent for it.
    fn steer(&mut self) -> Vec<bool> {
        let followers = self.targets.iter().enumerate().filter(|(_, target)| **target != NO_TARGET);
        for (termite, target) in followers.collect::<Vec<_>>() {
            let disc = self.gas.disc(termite);
            let towards = minus(self.gas.disc(*target as usize).at, disc.at);
            let scale = (dot(disc.velocity, disc.velocity) / dot(towards, towards)).sqrt();
            self.gas.set_velocity(termite, towards.map(|part| part * scale));
        }
        self.targets.iter().map(|&target| self.params.silence & (target != NO_TARGET)).collect()
    }

    /// Lets the predators in if they are due, then steers and moves the discs through `share` of a
    /// tick. Returns the contacts, with no kicks yet, and who was silent.
    fn walk(&mut self, tick: Tick, share: f64) -> Result<(Vec<Contact>, Vec<bool>)> {
        if !self.predators_have_arrived && tick.has_reached(self.params.predator_time) {
            self.predators_have_arrived = true;
            self.set_predators(self.predators() + self.params.predators)?;
        }
        let mut silent = self.steer();
        let Self { params, potential, gas, hormone, targets, .. } = self;
        let mut contacts = Vec::new();
        let mut touch = |gas: &Gas, discs: [&Disc; 2], start: f64, time: f64| {
            let [a, b] = discs.map(|disc| disc.id as usize);
            let (low, high) = (a.min(b), a.max(b));
            if high < params.termites {
                let at = [0, 1].map(|i| (0.5 * (discs[0].at[i] + discs[1].at[i])) as f32);
                contacts.push(Contact {
                    time: start + time,
                    at,
                    termites: discs.map(|disc| disc.id),
                    kicks: [f32::NAN; 2],
                });
                for disc in discs {
                    let target = &mut targets[disc.id as usize];
                    let towards =
                        |target: u32| minus(gas.disc(target as usize).position(time), disc.at);
                    if *target != NO_TARGET && dot(disc.velocity, towards(*target)) <= 0.0 {
                        *target = NO_TARGET;
                    }
                }
            } else if low < params.termites {
                silent[low] = true;
                if params.pursuit && hormone[low] >= potential.soldier_threshold {
                    targets[low] = high as u32;
                }
            }
        };
        let substeps = substeps(params, tick.length);
        let length = tick.length / substeps;
        let wanted = share * substeps;
        for done in (0..wanted.ceil() as u64).map(|done| done as f64) {
            let start = tick.start + done * length;
            gas.advance(length * (wanted - done).min(1.0), |gas, discs, time| {
                touch(gas, discs, start, time)
            })?;
        }
        Ok((contacts, silent))
    }
}

/// Eq. 1, with d outside the sum. Every term uses the hormone as it was at the start of the tick.
/// Returns what each pair's contact added to its two termites.
pub fn exchange(
    hormone: &mut [f64],
    pairs: &[[usize; 2]],
    params: &Params,
    potential: &Potential,
    dt: f64,
) -> Vec<[f64; 2]> {
    let kick = |from: usize| -params.contact_gain * (hormone[from] - params.set_point);
    let kicks: Vec<[f64; 2]> = pairs.iter().map(|&[a, b]| [kick(b), kick(a)]).collect();
    for u in hormone.iter_mut() {
        *u -= dt * potential.slope(*u);
    }
    for (&termite, kick) in pairs.as_flattened().iter().zip(kicks.as_flattened()) {
        hormone[termite] += kick;
    }
    kicks
}

impl Simulation for Colony {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.distributions.offer(|| (tick.start, histogram(&self.hormone, SHOWN, BINS)));
        let (mut contacts, silent) = self.walk(tick, 1.0)?;
        let pair = |contact: &Contact| contact.termites.map(|termite| termite as usize);
        let heard: Vec<&mut Contact> = contacts
            .iter_mut()
            .filter(|contact| pair(contact).iter().all(|&termite| !silent[termite]))
            .collect();
        let pairs: Vec<[usize; 2]> = heard.iter().map(|contact| pair(contact)).collect();
        let kicks = exchange(&mut self.hormone, &pairs, &self.params, &self.potential, tick.length);
        for (contact, kicks) in heard.into_iter().zip(kicks) {
            contact.kicks = kicks.map(|kick| kick as f32);
        }
        self.contacts.add_tick(contacts, self.params.termites);
        if self.hormone.iter().fold(true, |sane, u| sane & (u.abs() < 1e6)) {
            Ok(())
        } else {
            Err(Error::failed("the hormone diverged; lower `contact_gain`, `speed` or `dt`"))
        }
    }

    /// The kicks come from the whole tick, since a termite that meets a predator later in it is
    /// silent throughout.
    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        let mut whole = self.clone();
        let mut moment = self.clone();
        whole.step(tick).ok()?;
        let so_far = moment.walk(tick, share).ok()?.0.len();
        let contacts: Vec<Contact> =
            whole.contacts.last_tick().iter().take(so_far).copied().collect();
        exchange(&mut moment.hormone, &[], &self.params, &self.potential, share * tick.length);
        for contact in contacts.iter().filter(|contact| !contact.kicks[0].is_nan()) {
            for (termite, kick) in contact.termites.into_iter().zip(contact.kicks) {
                moment.hormone[termite as usize] += f64::from(kick);
            }
        }
        moment.contacts.add_tick(contacts, self.params.termites);
        Some(Box::new(moment))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        let old = std::mem::replace(&mut self.params, Params::read(values));
        self.potential = Potential::read(values);
        self.gas.scale_velocities(self.params.speed / old.speed);
        if !self.params.pursuit {
            self.targets.fill(NO_TARGET);
        }
        if self.predators_have_arrived && self.params.predators != old.predators {
            self.set_predators(self.params.predators)?;
        }
        Ok(())
    }

    fn act(&mut self, action: &str, at: Point) -> Result<()> {
        match action {
            DROP_PREDATOR => {
                let spacing = self.params.diameter;
                let nearby = |random: &mut Random, refused: u32, range: [f64; 2]| {
                    polar(
                        at.map(|x| x.clamp(range[0], range[1])),
                        0.3 * spacing * f64::from(refused).sqrt(),
                        random.angle(),
                    )
                };
                self.gas.add(1, self.params.speed, &mut self.random, nearby)
            }
            REMOVE_PREDATOR => {
                if let Some(id) = self.nearest(at, true).map(|disc| disc.id) {
                    self.remove_predator(id);
                }
                Ok(())
            }
            _ => self.set_predators(0),
        }
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let mut total = 0.0;
        let mut heard = 0.0;
        let mut of_workers = 0.0;
        let mut squares = 0.0;
        let mut followers = 0u32;
        let mut workers = 0u32;
        let mut negative = 0u32;
        for (&u, &target) in self.hormone.iter().zip(&self.targets) {
            let follows = target != NO_TARGET;
            let works = u < self.potential.soldier_threshold;
            let above_well = (u - self.potential.worker_level) * f64::from(works);
            total += u;
            heard += u * f64::from(!(follows & self.params.silence));
            of_workers += above_well;
            squares += above_well * above_well;
            followers += u32::from(follows);
            workers += u32::from(works);
            negative += u32::from(u < 0.0);
        }
        let [all, followers, workers, negative] =
            [self.hormone.len() as u32, followers, workers, negative].map(f64::from);
        // Eq. 8 over those who take part in the exchange.
        let exchanging = if self.params.silence { all - followers } else { all };
        let feedback =
            if exchanging > 0.0 { heard / exchanging - self.params.set_point } else { f64::NAN };
        let worker_mean = of_workers / workers;
        let variance = if workers > 0.0 {
            (squares / workers - worker_mean * worker_mean).max(0.0)
        } else {
            f64::NAN
        };
        row.extend([
            all - workers,
            total / all,
            feedback,
            variance,
            workers,
            followers,
            self.predators() as f64,
            negative,
        ]);
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for id in 0..self.gas.discs().len() {
            let [x, y] = self.gas.disc(id).at;
            let hormone = self.hormone.get(id).copied();
            let kind = hormone.map_or("predator", |level| self.potential.caste(level));
            census(Individual {
                id: self.gas.serial(id),
                kind,
                numbers: &[x, y, hormone.unwrap_or(f64::NAN)],
            })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        let soldiers = self.potential.soldiers_among(&self.hormone) as f64;
        let all = self.hormone.len() as f64;
        vec![Some(soldiers), Some(soldiers / all), Some(self.hormone.iter().sum::<f64>() / all)]
    }

    fn pick(&self, at: Point) -> Option<usize> {
        let reach = (2.0 * self.params.diameter).max(0.02 * self.params.arena_side);
        self.nearest(at, false)
            .filter(|disc| distance(disc.at, at) < reach)
            .map(|disc| disc.id as usize)
    }

    fn trace(&self, termite: usize) -> Option<Vec<f64>> {
        self.hormone.get(termite).map(|&level| vec![level])
    }

    fn heap_bytes(&self) -> usize {
        self.gas.discs().len() * (size_of::<Disc>() + 20)
            + self.distributions.samples().len() * (BINS + 4) * 8
            + self.contacts.heap_bytes()
    }
}
