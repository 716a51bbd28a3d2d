//! Measures animals one sample at a time, and keeps no more of them than their last step.

use super::bins::{Bins, Curve};
use super::neighbours::Neighbours;
use super::number::Rules;
use super::tally::{Tally, Wait};
use super::trial::{Sighting, Trial, length, way};
use crate::error::Result;
use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::numerics::angles;
use serde::{Deserialize, Serialize};

/// Two animals' time within reach of each other. A gap in either track ends it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contact {
    pub pair: [usize; 2],
    /// The first and the last.
    pub samples: [usize; 2],
}

/// Steps in a row that are all paused, or all not.
#[derive(Clone, Copy)]
struct Bout {
    is_paused: bool,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Walker {
    group: usize,
    first_sample: usize,
    first_place: Point,
    last_sample: usize,
    last_place: Point,
    /// Whether a step led to its last place, and the direction of that unless it was paused.
    has_stepped: bool,
    direction: Option<Point>,
    bout: Option<Bout>,
    has_had_company: bool,
    /// The samples of its first contact and its first passage.
    firsts: [Option<usize>; 2],
}

#[derive(Clone)]
pub struct Meter {
    rules: Rules,
    bins: Option<Bins>,
    /// By group. With only one, everyone is in it.
    pub tallies: Vec<Tally>,
    /// Those that have ended, if they are wanted.
    pub log: Option<Vec<Contact>>,
    /// The rest are of the trial in hand.
    sample: usize,
    walkers: Vec<Option<Walker>>,
    /// In the order of their pairs.
    contacts: Vec<Contact>,
    neighbours: Neighbours,
    /// By group: the sum of this sample's directions, and their number.
    headings: Vec<(Point, usize)>,
}

fn add_value(tally: &mut Tally, bins: Option<&Bins>, curve: Curve, value: f64) {
    tally.means[curve as usize].add(value);
    count_in_bin(tally, bins, curve, || value);
}

#[inline]
fn count_in_bin(tally: &mut Tally, bins: Option<&Bins>, curve: Curve, value: impl FnOnce() -> f64) {
    if let Some(bin) = bins.and_then(|bins| bins.histograms[curve as usize].bin_of(value())) {
        tally.counts[curve as usize][bin] += 1;
    }
}

fn end_bout(tally: &mut Tally, bins: Option<&Bins>, bout: Option<Bout>) {
    let Some(Bout { is_paused, steps }) = bout else { return };
    let kind = usize::from(!is_paused);
    tally.bouts[kind] += 1;
    if let Some(lag) =
        bins.and_then(|bins| bins.lags.partition_point(|&lag| lag <= steps).checked_sub(1))
    {
        tally.bout_counts[kind][lag] += 1;
    }
}

impl Meter {
    /// Without bins it gives the single numbers alone.
    pub fn new(rules: Rules, groups: usize, bins: Option<&Bins>) -> Self {
        Self {
            rules,
            bins: bins.cloned(),
            tallies: vec![Tally::new(bins); groups],
            log: None,
            sample: 0,
            walkers: Vec::new(),
            contacts: Vec::new(),
            neighbours: Neighbours::default(),
            headings: vec![Default::default(); groups],
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(self.walkers.as_slice())
    }

    pub fn add_trial(&mut self, trial: &Trial, cancel: &Cancel) -> Result<()> {
        trial.each_sample(|seen, is_everyone| {
            cancel.check()?;
            self.add_sample(seen, is_everyone, trial.periods)
        })?;
        self.end_trial();
        Ok(())
    }

    pub fn add_sample(
        &mut self,
        seen: &[Sighting],
        is_everyone: bool,
        periods: [f64; 2],
    ) -> Result<()> {
        for sighting in seen {
            self.follow(sighting, seen.len() > 1);
        }
        for (heading, tally) in self.headings.iter_mut().zip(&mut self.tallies) {
            let (sum, count) = std::mem::take(heading);
            if count > 1 {
                add_value(
                    tally,
                    self.bins.as_ref(),
                    Curve::Polarisation,
                    length(sum) / count as f64,
                );
            }
        }

        if self.rules.within.is_some() || (is_everyone && seen.len() > 1) {
            self.neighbours.find(seen, periods, self.rules.within)?;
            if is_everyone {
                self.add_neighbours(seen);
            }
            self.follow_contacts(seen);
        }
        self.sample += 1;
        Ok(())
    }

    fn group_of(&self, sighting: &Sighting) -> usize {
        sighting.group.min(self.tallies.len() - 1)
    }

    fn follow(&mut self, sighting: &Sighting, has_company: bool) {
        let &Sighting { who, at, .. } = sighting;
        let group = self.group_of(sighting);
        let sample = self.sample;
        if self.walkers.len() <= who {
            self.walkers.resize(who + 1, None);
        }
        let walker = self.walkers[who].get_or_insert(Walker {
            group,
            first_sample: sample,
            first_place: at,
            last_sample: sample,
            last_place: at,
            has_stepped: false,
            direction: None,
            bout: None,
            has_had_company: false,
            firsts: [None; 2],
        });
        let tally = &mut self.tallies[group];
        let bins = self.bins.as_ref();

        let step = way(std::mem::replace(&mut walker.last_place, at), at);
        let last_direction = walker.direction.take();
        walker.has_stepped = std::mem::replace(&mut walker.last_sample, sample) + 1 == sample;
        walker.has_had_company |= has_company;
        if self.rules.reach.is_some_and(|reach| length(way(walker.first_place, at)) >= reach) {
            walker.firsts[1].get_or_insert(sample);
        }
        if !walker.has_stepped {
            return end_bout(tally, bins, walker.bout.take());
        }

        let distance = length(step);
        let speed = distance / self.rules.interval;
        add_value(tally, bins, Curve::Speed, speed);
        tally.squared_speed.add(speed * speed);
        tally.steps_in_company += u64::from(has_company);

        let is_paused = self.rules.still.is_some_and(|still| distance < still);
        if self.rules.still.is_some() {
            end_bout(tally, bins, walker.bout.take_if(|bout| bout.is_paused != is_paused));
            walker.bout.get_or_insert(Bout { is_paused, steps: 0 }).steps += 1;
        }
        if is_paused {
            return;
        }
        tally.moving_speed.add(speed);

        // A step of no length has no direction, whatever the threshold.
        if distance > 0.0 {
            let [x, y] = step.map(|part| part / distance);
            if let Some([last_x, last_y]) = last_direction {
                let cosine = last_x * x + last_y * y;
                tally.means[Curve::Turn as usize].add(cosine);
                count_in_bin(tally, bins, Curve::Turn, || {
                    angles::atan2(last_x * y - last_y * x, cosine)
                });
            }
            walker.direction = Some([x, y]);
            let (sum, count) = &mut self.headings[group];
            *sum = [sum[0] + x, sum[1] + y];
            *count += 1;
        }
    }

    fn add_neighbours(&mut self, seen: &[Sighting]) {
        for (place, sighting) in seen.iter().enumerate() {
            let group = self.group_of(sighting);
            let tally = &mut self.tallies[group];
            if seen.len() > 1 {
                add_value(
                    tally,
                    self.bins.as_ref(),
                    Curve::Nearest,
                    self.neighbours.nearest[place],
                );
            }
            if self.rules.within.is_some() {
                let size = self.neighbours.groups.size_of(place) as f64;
                add_value(tally, self.bins.as_ref(), Curve::GroupSize, size);
            }
        }
    }

    fn follow_contacts(&mut self, seen: &[Sighting]) {
        let sample = self.sample;
        let pairs = &mut self.neighbours.pairs;
        for pair in pairs.iter_mut() {
            let [a, b] = pair.map(|place| seen[place].who);
            *pair = [a.min(b), a.max(b)];
        }
        pairs.sort_unstable();

        let mut earlier = std::mem::take(&mut self.contacts).into_iter().peekable();
        for &pair in pairs.iter() {
            while let Some(ended) = earlier.next_if(|contact| contact.pair < pair) {
                if let Some(log) = &mut self.log {
                    log.push(ended);
                }
            }
            let lasting = earlier.next_if(|contact| contact.pair == pair);
            let first = lasting.map_or(sample, |contact| contact.samples[0]);
            self.contacts.push(Contact { pair, samples: [first, sample] });
            if lasting.is_some() {
                continue;
            }

            // Two who are found touching, at the start or after a gap, were not seen to meet.
            let has_stepped = |&who: &usize| self.walkers[who].is_some_and(|own| own.has_stepped);
            let is_meeting = pair.iter().all(has_stepped);
            for who in pair {
                if let Some(walker) = &mut self.walkers[who] {
                    walker.firsts[0].get_or_insert(sample);
                    self.tallies[walker.group].new_contacts += u64::from(is_meeting);
                }
            }
        }
        if let Some(log) = &mut self.log {
            log.extend(earlier);
        }
    }

    /// Counts what was still going on.
    pub fn end_trial(&mut self) {
        for walker in self.walkers.drain(..).flatten() {
            let tally = &mut self.tallies[walker.group];
            end_bout(tally, self.bins.as_ref(), walker.bout);
            let are_watched =
                [self.rules.within.is_some() && walker.has_had_company, self.rules.reach.is_some()];
            for kind in (0..2).filter(|&kind| are_watched[kind]) {
                let samples =
                    walker.firsts[kind].unwrap_or(walker.last_sample) - walker.first_sample;
                tally.waits[kind].push(Wait { samples, has_ended: walker.firsts[kind].is_some() });
            }
        }
        if let Some(log) = &mut self.log {
            log.append(&mut self.contacts);
        }
        self.contacts.clear();
        self.sample = 0;
    }
}
