//! Samples a run's individuals as a camera would, at an interval that need not be a whole number of
//! steps.

use super::trial::{GAP, MOST_PLACES, NO_WRAP, Sighting, Track, Trial, unwrapped};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result, refuse};
use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::numerics::between;
use crate::sim::individuals::Floor;
use crate::sim::{Run, Setup, Simulation};

/// A sample within this share of a step of one counts as at it.
const SLACK: f64 = 1e-6;

/// When the samples are taken.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub first: f64,
    pub interval: f64,
}

#[derive(Clone, Copy)]
struct Followed {
    /// Its kind when it was first seen.
    kind: usize,
    place: Point,
    /// The number of the look that gave that place.
    look: u64,
}

#[derive(Clone)]
pub struct Sampler {
    schedule: Schedule,
    periods: [f64; 2],
    dt: f64,
    pub kinds: Vec<String>,
    samples: u64,
    looks: u64,
    last_look: f64,
    /// By id.
    followed: Vec<Option<Followed>>,
    /// Everyone at this look, each with its place at the last one if it had any.
    present: Vec<(Sighting, Option<Point>)>,
    seen: Vec<Sighting>,
}

pub fn floor_of(setup: &Setup) -> Result<Floor> {
    setup.floor().ok_or_else(|| {
        Error::input(format!(
            "“{}” has no individuals with places, so it has no tracks",
            setup.model.info().title
        ))
    })
}

impl Sampler {
    pub fn new(schedule: Schedule, floor: Floor, dt: f64) -> Self {
        Self {
            schedule,
            periods: floor.periods,
            dt,
            kinds: Vec::new(),
            samples: 0,
            looks: 0,
            last_look: f64::NEG_INFINITY,
            followed: Vec::new(),
            present: Vec::new(),
            seen: Vec::new(),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(self.followed.as_slice()) + size_of_val(self.present.as_slice())
    }

    fn next_time(&self) -> f64 {
        self.schedule.first + self.samples as f64 * self.schedule.interval
    }

    fn look(&mut self, simulation: &dyn Simulation) -> Result<()> {
        self.looks += 1;
        self.present.clear();
        simulation.places(&mut |who, kind, place| {
            if self.followed.len() <= who {
                self.followed.resize(who + 1, None);
            }
            let known = self.followed[who];
            let kind = known
                .map(|own| own.kind)
                .or_else(|| self.kinds.iter().position(|own| own == kind))
                .unwrap_or_else(|| {
                    self.kinds.push(kind.to_owned());
                    self.kinds.len() - 1
                });
            let at = unwrapped(place, known.map_or(place, |own| own.place), self.periods);
            let before = known.filter(|own| own.look + 1 == self.looks).map(|own| own.place);
            self.followed[who] = Some(Followed { kind, place: at, look: self.looks });
            self.present.push((Sighting { who, group: kind, at }, before));
        })
    }

    /// It must be shown the start and then every step. A sample between two steps lies on the line
    /// between them. Each sighting's group is its kind.
    pub fn follow(
        &mut self,
        simulation: &dyn Simulation,
        time: f64,
        mut take: impl FnMut(&[Sighting]) -> Result<()>,
    ) -> Result<()> {
        let slack = SLACK * self.dt;
        let must_unwrap = self.periods != NO_WRAP && self.samples > 0;
        if !must_unwrap && self.next_time() > time + self.dt - slack {
            return Ok(());
        }
        self.look(simulation)?;

        while self.next_time() <= time + slack {
            let share = (self.next_time() - self.last_look) / (time - self.last_look);
            let is_now = self.next_time() >= time - slack;
            self.seen.clear();
            for &(sighting, before) in &self.present {
                let at = if is_now {
                    Some(sighting.at)
                } else {
                    before.map(|before| between(before, sighting.at, share))
                };
                self.seen.extend(at.map(|at| Sighting { at, ..sighting }));
            }
            take(&self.seen)?;
            self.samples += 1;
        }
        self.last_look = time;
        Ok(())
    }
}

/// A run's tracks, each in the group of its kind.
pub struct Recorded {
    pub trial: Trial,
    pub kinds: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Takes at most so many samples, and fewer if the run ends first.
pub fn record(setup: &Setup, schedule: Schedule, most: usize, cancel: &Cancel) -> Result<Recorded> {
    let mut run = Run::start(setup)?;
    let floor = floor_of(setup)?;
    let mut sampler = Sampler::new(schedule, floor, run.clock().dt);
    let mut by_id: Vec<Option<Track>> = Vec::new();
    let mut samples = 0;
    let mut places = 0;
    loop {
        sampler.follow(run.simulation(), run.time(), |seen| {
            cancel.check()?;
            places += seen.len().max(1);
            if places > MOST_PLACES {
                refuse!("the run has more than the limit of {MOST_PLACES} places; sample it less often with `every`, or for less long with `to`");
            }
            for &Sighting { who, group, at } in seen.iter().filter(|_| samples < most) {
                by_id.resize(by_id.len().max(who + 1), None);
                let track = by_id[who].get_or_insert_with(|| Track { name: who.to_string(), group, first: samples, places: Vec::new() });
                track.places.resize(samples - track.first, GAP);
                track.places.push(at);
            }
            samples += 1;
            Ok(())
        })?;
        if run.is_finished() || samples >= most {
            break;
        }
        run.advance_to(run.steps_done() + 1, cancel)?;
    }

    let tracks = by_id.into_iter().flatten().collect();
    let trial = Trial {
        name: format!("seed {}", setup.seed),
        tracks,
        periods: floor.periods,
        has_turnover: true,
    };
    Ok(Recorded { trial, kinds: sampler.kinds, diagnostics: run.diagnostics() })
}
