//! Repeats an experiment with a model: the same trials, animals, samples and gaps.

use super::observation::{Outline, Presence, Protocol};
use super::subject::coarse_steps;
use crate::ensemble::replicates::attempt;
use crate::error::{Error, Result, refuse};
use crate::experiment::sharing::{PartsOf, Shared};
use crate::experiment::{Context, Progress};
use crate::host::threads::{Cancel, Divisible};
use crate::numerics::random::replicate_seed;
use crate::sim::Setup;
use crate::text::{add_new, counted, round_to_digits};
use crate::tracks::filter::is_same_word;
use crate::tracks::measured::without_measures;
use crate::tracks::sampler::{self, Recorded, Schedule, floor_of};
use crate::tracks::summary::Summary;
use crate::tracks::trial::{GAP, Track, Trial};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub struct Simulator {
    pub setup: Setup,
    pub protocol: Arc<Protocol>,
    /// Whether the model's interactions are switched off.
    pub is_solitary: bool,
}

/// What decides one experiment, besides its simulator.
#[derive(Clone, Serialize, Deserialize)]
pub struct Draw {
    pub settings: Vec<(String, f64)>,
    pub number: u64,
}

pub struct Tracked {
    pub trials: Vec<Trial>,
    /// Whether each trial is one run with as many animals as the real one had.
    has_real_crowds: bool,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Simulated {
    pub summaries: Vec<Summary>,
    pub warnings: Vec<String>,
}

impl Tracked {
    /// `remark` follows the model's number.
    fn note_other_crowd(&mut self, real: usize, simulated: usize, remark: &str) {
        let outcome = if real > 1 {
            "so nothing that depends on neighbours is compared"
        } else {
            "of which one stands for it"
        };
        if std::mem::take(&mut self.has_real_crowds) {
            let real = counted(real as u64, "animal");
            self.warnings.push(format!(
                "A trial has {real} and the model has {simulated}{remark}, {outcome}."
            ));
        }
    }
}

/// Hides a simulated animal whenever the real one was out of sight.
fn masked(track: &Track, presence: &Presence) -> Option<Track> {
    let first = presence.span().start;
    let mut places = vec![GAP; presence.span().len()];
    for sample in presence.samples.iter().cloned().flatten() {
        places[sample - first] = track.at(sample).unwrap_or(GAP);
    }
    Track { name: track.name.clone(), group: presence.group, first, places }.trimmed()
}

impl Simulator {
    pub fn new(setup: &Setup, protocol: Arc<Protocol>) -> Result<Self> {
        setup.check()?;
        floor_of(setup)?;
        Ok(Self { setup: without_measures(setup), protocol, is_solitary: false })
    }

    pub fn solitary(&self) -> Result<Self> {
        let solitary = Self { is_solitary: true, ..self.clone() };
        solitary.setup_for(&[]).map(|_| solitary)
    }

    fn setup_for(&self, settings: &[(String, f64)]) -> Result<Setup> {
        let mut setup = self.setup.clone();
        if self.is_solitary {
            let Some(interactions) = self.setup.model.capabilities().interactions else {
                refuse!(
                    "only a written model can have its interactions switched off; open this one as equations first"
                );
            };
            setup.model = interactions.switched_off()?;
        }
        for (key, value) in settings {
            setup.values.set(key, *value)?;
        }
        Ok(setup)
    }

    /// The kind that has a group's name, if any has.
    fn kind_of(&self, group: usize, kinds: &[String]) -> Option<usize> {
        kinds.iter().position(|kind| is_same_word(kind, &self.protocol.groups[group]))
    }

    /// Where a model's individuals are born or die, they stand for the real ones, however many they are.
    fn whole_run(&self, outline: &Outline, Recorded { mut trial, kinds, .. }: Recorded) -> Trial {
        for (track, animal) in trial.tracks.iter_mut().zip(outline.animals.iter().cycle()) {
            let mut groups = 0..self.protocol.groups.len();
            track.group = groups
                .find(|&group| self.kind_of(group, &kinds) == Some(track.group))
                .unwrap_or(animal.group);
        }
        trial
    }

    /// Breaks a fixed crowd's tracks where the real ones are broken. Each fragment goes to the individual
    /// that has been free the longest.
    fn in_fragments(&self, outline: &Outline, recorded: Recorded, tracked: &mut Tracked) -> Trial {
        let Recorded { mut trial, kinds, .. } = recorded;
        let pool = std::mem::take(&mut trial.tracks);
        let real = outline.usual_crowd();
        if real != pool.len() {
            tracked.note_other_crowd(real, pool.len(), "");
        }
        let mut fragments = Vec::from_iter(&outline.animals);
        fragments.sort_by_key(|fragment| fragment.span().start);
        let mut free_from = vec![0; pool.len()];
        for fragment in fragments {
            let kind = self.kind_of(fragment.group, &kinds);
            let suited =
                (0..pool.len()).filter(|&who| kind.is_none_or(|kind| pool[who].group == kind));
            let Some(who) = suited.min_by_key(|&who| free_from[who]) else { continue };
            // Where neighbours are measured, nobody may be in two tracks at once.
            let from = if tracked.has_real_crowds { free_from[who] } else { 0 };
            let later = fragment.samples.iter().map(|own| own.start.max(from)..own.end);
            let samples = later.filter(|own| !own.is_empty()).collect();
            trial.tracks.extend(masked(&pool[who], &Presence { group: fragment.group, samples }));
            free_from[who] = free_from[who].max(fragment.span().end);
        }
        trial
    }

    /// Gives each real animal a simulated one, of its group's kind if there is such a kind. A model
    /// with too few is run again.
    fn add_trial(
        &self,
        outline: &Outline,
        run: &mut dyn FnMut() -> Result<Recorded>,
        tracked: &mut Tracked,
    ) -> Result<()> {
        if outline.has_turnover {
            let recorded = run()?;
            let lives_throughout = |track: &Track| track.samples() == (0..outline.samples);
            let trial = if recorded.trial.tracks.iter().all(lives_throughout) {
                self.in_fragments(outline, recorded, tracked)
            } else {
                self.whole_run(outline, recorded)
            };
            tracked.trials.push(trial);
            return Ok(());
        }
        let mut waiting = Vec::from_iter(&outline.animals);
        while !waiting.is_empty() {
            let Recorded { mut trial, kinds, .. } = run()?;
            let mut pool = std::mem::take(&mut trial.tracks);
            pool.retain(|track| track.first == 0);
            let crowd = pool.len();
            let before = waiting.len();
            waiting.sort_by_key(|animal| self.kind_of(animal.group, &kinds).is_none());
            waiting.retain(|animal| {
                let kind = self.kind_of(animal.group, &kinds);
                let found =
                    pool.iter().position(|track| kind.is_none_or(|kind| track.group == kind));
                trial.tracks.extend(found.and_then(|found| masked(&pool.remove(found), animal)));
                found.is_none()
            });
            if waiting.len() == before {
                refuse!(
                    "the model has no individual at the first sample to stand for a tracked animal"
                );
            }

            let real = outline.animals.len();
            if crowd != real || !waiting.is_empty() {
                tracked.note_other_crowd(
                    real,
                    crowd,
                    if crowd == real { ", of other kinds" } else { "" },
                );
            }
            tracked.trials.push(Trial { has_turnover: false, ..trial });
        }
        Ok(())
    }

    pub fn tracks(&self, draw: &Draw, cancel: &Cancel) -> Result<Tracked> {
        let Protocol { trials, rules, start, .. } = &*self.protocol;
        let mut setup = self.setup_for(&draw.settings)?;
        let seed = replicate_seed(setup.seed, draw.number);
        let dt = setup.values.get("dt");
        let schedule = Schedule { first: *start, interval: rules.interval };
        let mut tracked =
            Tracked { trials: Vec::new(), has_real_crowds: true, warnings: Vec::new() };
        let mut of_runs = Vec::from_iter(coarse_steps(rules.interval, dt));

        let mut runs = 0;
        for outline in trials {
            // One step more, so that the last sample is never in a step that is cut short.
            let end = start + (outline.samples - 1) as f64 * rules.interval + dt;
            setup.values.set("duration", round_to_digits(end, 14))?;
            let mut run = || {
                runs += 1;
                setup.seed = replicate_seed(seed, runs);
                let recorded = sampler::record(&setup, schedule, outline.samples, cancel)?;
                if of_runs.len() < 2 {
                    of_runs.extend(recorded.diagnostics.iter().map(|own| own.text.clone()));
                }
                Ok(recorded)
            };
            self.add_trial(outline, &mut run, &mut tracked)?;
        }
        add_new(&mut tracked.warnings, &of_runs[..of_runs.len().min(2)]);
        Ok(tracked)
    }

    fn experiment(&self, draw: &Draw, cancel: &Cancel) -> Result<Simulated> {
        let Tracked { trials, has_real_crowds, warnings } = self.tracks(draw, cancel)?;
        let mut summaries = self.protocol.measure(&trials, cancel)?;
        if !has_real_crowds {
            summaries.iter_mut().for_each(Summary::forget_neighbours);
        }
        Ok(Simulated { summaries, warnings })
    }

    /// On every core. `take` is given each outcome in the order of the draws.
    pub async fn perform(
        &self,
        draws: Vec<Draw>,
        context: &impl Context,
        mut take: impl FnMut(Result<Simulated>),
    ) -> Result<()> {
        const PARTS_FOR_A_WORKER: usize = 4;
        let total = draws.len();
        // A browser's worker is sent the whole with each part, so it gets few.
        let parts =
            if context.workers() > 0 { PARTS_FOR_A_WORKER * context.workers() } else { total };
        let whole = Experiments { simulator: self.clone(), draws };
        let mut done = 0;
        let consume = |outcomes: Vec<Result<Simulated>>| {
            done += outcomes.len() as u64;
            outcomes.into_iter().for_each(&mut take);
            context.progress(Progress { done, total: total as u64, unit: "experiments" });
        };
        context.share(&whole, crate::experiment::sharing::evenly(total, parts), consume).await
    }
}

#[derive(Serialize, Deserialize)]
pub struct Experiments {
    simulator: Simulator,
    draws: Vec<Draw>,
}

impl Divisible for Experiments {
    type Done = Vec<Result<Simulated>>;

    fn work(&self, part: Range<u64>, cancel: &Cancel) -> Result<Self::Done> {
        let draws =
            self.draws.get(part.start as usize..part.end as usize).ok_or(Error::Cancelled)?;
        draws.iter().map(|draw| attempt(|| self.simulator.experiment(draw, cancel))).collect()
    }
}

impl Shared for Experiments {
    const KIND: PartsOf = PartsOf::TrackedExperiments;
}
