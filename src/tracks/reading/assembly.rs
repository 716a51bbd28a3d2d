//! Turns each animal's rows into a track, and the tracks into trials.

use super::rows::{Animal, Row, Rows, row_in_words};
use super::timing::{self, Grid};
use crate::error::{Error, Result, refuse};
use crate::text::{brief, excerpt};
use crate::tracks::trial::{GAP, MOST_PLACES, Track, Trial, is_gap, unwrapped};
use std::collections::HashMap;

/// Two rows that put one animal in two places at once.
pub struct Clash {
    pub file: usize,
    pub rows: [u32; 2],
    pub animal: String,
    /// Whether so many of its rows clash that they look like another track.
    pub is_wholesale: bool,
}

pub struct Assembled {
    pub trials: Vec<Trial>,
    pub groups: Vec<String>,
    /// In frames, or else in the file's time.
    pub interval: Option<f64>,
    pub uneven: usize,
    pub rounding: Option<f64>,
    /// The earliest reading of the clock.
    pub start: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Frames,
    Times,
    /// A model's, whose last step may be cut short.
    Steps,
}

/// Puts each animal's rows in order, and drops those that only repeat another.
pub fn put_in_order(rows: &mut Rows) -> Option<Clash> {
    let mut repeats = Vec::new();
    for animal in &mut rows.animals {
        if !animal.rows.is_sorted_by(|a, b| a.clock <= b.clock) {
            animal.rows.sort_by(|a, b| a.clock.total_cmp(&b.clock));
        }
        let count = animal.rows.len();
        let mut clashes = Vec::new();
        animal.rows.dedup_by(|later, kept| {
            if later.clock != kept.clock {
                return false;
            }
            if is_gap(kept.at) {
                std::mem::swap(later, kept);
            }
            if later.at == kept.at || is_gap(later.at) {
                repeats.push((animal.file, later.number));
            } else {
                clashes.push([kept.number, later.number]);
            }
            true
        });
        if let Some(&rows) = clashes.first() {
            let is_wholesale = 10 * clashes.len() >= count && clashes.len() > 1;
            return Some(Clash {
                file: animal.file,
                rows,
                animal: animal.name.clone(),
                is_wholesale,
            });
        }
    }
    repeats.sort_unstable();
    for repeat in repeats {
        rows.leave_out("the frame and the place of an earlier row", repeat);
    }
    None
}

impl Clash {
    pub fn refusal(&self, files: &[&str]) -> Error {
        let advice = if self.is_wholesale {
            "say which column tells the animals or the trials apart, as in `id=COLUMN` or `trial=COLUMN`"
        } else {
            "correct or remove one of them"
        };
        Error::input(format!(
            "{} and row {} put `{}` in two places at one time; {advice}",
            row_in_words((self.file, self.rows[0]), files),
            self.rows[1],
            excerpt(&self.animal)
        ))
    }
}

/// Drops the last rows of a run if they follow a step that was cut short.
fn drop_short_step(animals: &mut [Animal]) {
    let Some(longest) = animals.iter().max_by_key(|animal| animal.rows.len()) else { return };
    let [first, second, .., _] = longest.rows[..] else { return };
    let is_off_grid = |row: &mut Row| {
        let steps = (row.clock - first.clock) / (second.clock - first.clock);
        (steps - steps.round()).abs() > 1e-6 + 1e-9 * steps
    };
    for animal in animals {
        animal.rows.pop_if(is_off_grid);
    }
}

struct Builder<'a> {
    files: &'a [&'a str],
    groups: Vec<String>,
    places: usize,
}

impl Builder<'_> {
    fn track(
        &mut self,
        animal: &Animal,
        sample_of: &dyn Fn(f64) -> usize,
    ) -> Result<Option<Track>> {
        let (Some(first), Some(last)) = (animal.rows.first(), animal.rows.last()) else {
            return Ok(None);
        };
        let [start, end] = [first, last].map(|row| sample_of(row.clock));
        self.places = self.places.saturating_add(end - start).saturating_add(1);
        if self.places > MOST_PLACES || end > MOST_PLACES {
            refuse!(
                "with their gaps, the tracks have more than the limit of {MOST_PLACES} places; `{}` lasts until {}, in {}",
                excerpt(&animal.name),
                brief(last.clock),
                row_in_words((animal.file, last.number), self.files)
            );
        }

        let mut places = vec![GAP; end - start + 1];
        let mut before: Option<&Row> = None;
        let mut last_place = None;
        for row in animal.rows.iter().filter(|row| !is_gap(row.at)) {
            let place = &mut places[sample_of(row.clock) - start];
            if let Some(before) = before.filter(|_| !is_gap(*place)) {
                refuse!(
                    "{} and row {} are far closer in time than the others, so the times are not evenly spaced; map a column of frames, or remove one of them",
                    row_in_words((animal.file, before.number), self.files),
                    row.number
                );
            }
            *place = unwrapped(row.at, last_place.unwrap_or(row.at), animal.periods);
            last_place = Some(*place);
            before = Some(row);
        }

        let track = Track { name: animal.name.clone(), group: 0, first: start, places }.trimmed();
        Ok(track.map(|track| Track { group: self.group(&animal.group), ..track }))
    }

    fn group(&mut self, name: &str) -> usize {
        self.groups.iter().position(|known| known == name).unwrap_or_else(|| {
            self.groups.push(name.to_owned());
            self.groups.len() - 1
        })
    }
}

/// If nobody's span leaves a moment that all share, the animals must come and go.
fn has_turnover(tracks: &[Track]) -> bool {
    let latest_start = tracks.iter().map(|track| track.first).max();
    latest_start >= tracks.iter().map(|track| track.samples().end).min()
}

pub fn assemble(mut animals: Vec<Animal>, clock: Clock, files: &[&str]) -> Result<Assembled> {
    const MOST_GROUPS: usize = 40;
    let frames = (clock == Clock::Frames).then(|| timing::frames_in_a_sample(&animals) as f64);
    let mut ranks: HashMap<String, usize> = HashMap::new();
    for animal in &animals {
        let next = ranks.len();
        ranks.entry(animal.trial.clone()).or_insert(next);
    }
    animals.sort_by_key(|animal| ranks[&animal.trial]);

    let mut builder = Builder { files, groups: Vec::new(), places: 0 };
    let mut trials = Vec::new();
    let mut intervals = Vec::new();
    let mut uneven = 0;
    let mut rounding = None;
    let mut earliest = f64::INFINITY;
    for members in animals.chunk_by_mut(|a, b| a.trial == b.trial) {
        if clock == Clock::Steps {
            drop_short_step(members);
        }
        let start = members
            .iter()
            .filter_map(|animal| animal.rows.first())
            .map(|row| row.clock)
            .fold(f64::INFINITY, f64::min);
        earliest = earliest.min(start);
        let grid = frames.is_none().then(|| Grid::of_times(&Vec::from_iter(&*members)));
        let sample_of = |reading: f64| match &grid {
            Some(grid) => grid.sample_of(reading),
            None => ((reading - start) / frames.unwrap_or(1.0)) as usize,
        };

        let mut tracks = Vec::new();
        for animal in members.iter_mut() {
            tracks.extend(builder.track(animal, &sample_of)?);
            animal.rows = Vec::new();
            if builder.groups.len() > MOST_GROUPS {
                refuse!(
                    "there are more than the limit of {MOST_GROUPS} groups; is that the right column?"
                );
            }
        }
        let trial = Trial {
            name: members[0].trial.clone(),
            periods: members[0].periods,
            has_turnover: clock == Clock::Steps || has_turnover(&tracks),
            tracks,
        };
        if let Some(Grid { interval: Some(interval), uneven: own, rounding: unit, .. }) = grid {
            intervals.push((trial.samples(), interval, trial.name.clone()));
            uneven += own;
            rounding = rounding.or(unit);
        }
        trials.extend((!trial.tracks.is_empty()).then_some(trial));
    }
    Ok(Assembled {
        trials,
        groups: builder.groups,
        interval: frames.map_or_else(|| common(&intervals), |frames| Ok(Some(frames)))?,
        uneven,
        rounding,
        start: earliest,
    })
}

/// That of the longest trial, with which the others must agree. A short one's is too rough to tell.
fn common(intervals: &[(usize, f64, String)]) -> Result<Option<f64>> {
    let Some((_, usual, longest)) = intervals.iter().max_by_key(|(samples, ..)| *samples) else {
        return Ok(None);
    };
    for (samples, own, name) in intervals {
        if (own / usual - 1.0).abs() > 0.02 + 0.3 / *samples as f64 {
            refuse!(
                "the trial `{}` is sampled every {}, and `{}` every {}; turns and pauses depend on that, so measure them apart",
                excerpt(longest),
                brief(*usual),
                excerpt(name),
                brief(*own)
            );
        }
    }
    Ok(Some(*usual))
}
