//! Crickets in a cage for a fortnight: fights wear down serotonin receptors, and a hierarchy forms.

mod brain;
mod cage;
pub mod claims;
mod encounters;
mod parameters;
#[cfg(test)]
mod plain;
mod quartet;
#[cfg(test)]
mod tests;
mod view;

use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::host::threads::Cancel;
use crate::models::papers;
use crate::numerics::statistics::sorted;
use crate::sim::claim::average;
use crate::sim::clock::Clock;
use crate::sim::individuals::Individuals;
use crate::sim::model::Batch;
use crate::sim::model::{Batches, Until};
use crate::sim::model::{Launch, point_by_point};
use crate::sim::parameter::shared;
use crate::sim::quantity::are_finite;
use crate::sim::staging::{Shape, Staging, Topic};
use crate::sim::{
    Capabilities, Census, Individual, Info, Model, Pace, Quantity, Results, Simulation, Tick,
    Values,
};
use crate::text::brief;
use brain::{AUTO, Brain, Chemistry, POST, chemistry};
use cage::Cage;
use parameters::{DAY, Params};

struct Substance {
    key: &'static str,
    title: &'static str,
    level: fn(&Brain) -> f64,
}

/// Each has a series for every cricket.
const SUBSTANCES: [Substance; 9] = [
    Substance { key: "autoreceptor", title: "Autoreceptor", level: |brain| brain.receptors[AUTO] },
    Substance {
        key: "postsynaptic_receptor",
        title: "Postsynaptic receptor",
        level: |brain| brain.receptors[POST],
    },
    Substance { key: "serotonin", title: "Serotonin", level: |brain| brain.serotonin },
    Substance { key: "octopamine", title: "Octopamine", level: |brain| brain.octopamine },
    Substance { key: "cgmp", title: "cGMP", level: |brain| brain.cgmp },
    Substance { key: "no", title: "Nitric oxide", level: |brain| brain.nitric_oxide },
    Substance { key: "release", title: "Serotonin release", level: |brain| brain.release },
    Substance {
        key: "presynaptic_kinase",
        title: "Presynaptic kinase",
        level: |brain| brain.kinases[AUTO],
    },
    Substance {
        key: "postsynaptic_kinase",
        title: "Postsynaptic kinase",
        level: |brain| brain.kinases[POST],
    },
];

/// What is both a series and a result, in the order of `Cage::summary`.
fn summary_quantities() -> Vec<Quantity> {
    vec![
        Quantity::new("mean_autoreceptor", "mean autoreceptor", Colour::INK),
        Quantity::new("autoreceptor_spread", "autoreceptor spread", Colour::PURPLE),
        Quantity::new("fights", "fights", Colour::ORANGE).counted(),
        Quantity::new("intensity", "intensity from autoreceptors", Colour::RED),
        Quantity::new("simulated_intensity", "intensity, as simulated", Colour::SKY),
    ]
}

pub struct Society(Info);

impl Society {
    pub fn new() -> Self {
        let mut results = summary_quantities();
        results.insert(3, Quantity::new("top_win_share", "top share of wins", Colour::GREEN));
        for (index, rank) in
            ["lowest", "second lowest", "second highest", "highest"].into_iter().enumerate()
        {
            let key = format!("{}_autoreceptor", rank.replace(' ', "_"));
            results.push(Quantity::new(key, format!("{rank} autoreceptor"), Colour::nth(index)));
        }
        Self(Info {
            parameters: shared(parameters::schema()),
            results: results.into(),
            pace: Pace::Long,
            time_axis: ("days", DAY),
            playback: DAY / 2.0,
            replicates: 24,
            staging: Staging {
                headline: "A pecking order",
                credit: "Yano et al.",
                topic: Some(Topic::Castes),
                question: "How does a hierarchy arise among identical crickets?",
                invitation: "Over days one cricket pulls away from the rest. Lower the density until none does.",
                shape: Shape::Place,
                story: &["autoreceptor", "wins", "intensity"],
                sliders: &["density", "release_time"],
                portrait_time: 3.0 * DAY,
                ..Staging::PLAIN
            },
            paper: Some(papers::YANO),
            newer_ids: &["serotonin-trend", "octopamine-trend"],
            ..Info::new("cricket-society", "Cricket society", "Crickets", guide!("cricket-society"))
        })
    }
}

impl Individuals for Society {
    fn columns(&self, _: &Values) -> Result<Vec<String>> {
        Ok(SUBSTANCES
            .iter()
            .map(|substance| substance.key)
            .chain(["wins"])
            .map(str::to_owned)
            .collect())
    }
}

/// With fewer cages the processor waits, and with more it mispredicts their events.
const CAGES_AT_ONCE: usize = 3;

impl Batches for Society {
    fn fewest_worthwhile(&self, _: &Values) -> u64 {
        CAGES_AT_ONCE as u64
    }

    fn run(&self, launches: &[Launch], _: Until, cancel: &Cancel) -> Result<Batch> {
        point_by_point(launches, |values, seeds| run_cages(values, seeds, cancel))
    }
}

fn run_cages(values: &Values, seeds: &[u64], cancel: &Cancel) -> Result<Batch> {
    let chemistry = chemistry(values);
    let clock = Clock::new(values)?;
    let mut results = Vec::new();
    for seeds in seeds.chunks(CAGES_AT_ONCE) {
        let mut cages = Vec::from_iter(seeds.iter().map(|&seed| Cage::new(chemistry, seed)));
        cage::advance_together(
            &mut cages,
            clock.steps,
            |step| clock.tick(step).length,
            Some(cancel),
        )?;
        // One that diverged is left to the single run, which says so.
        results.extend(cages.iter().map(|cage| Some(cage.results()).filter(are_finite)));
    }
    Ok(Batch::of(results))
}

impl Model for Society {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, values: &Values) -> Vec<Quantity> {
        let mut series = summary_quantities();
        for Substance { key, .. } in &SUBSTANCES {
            let of = |i: usize| {
                Quantity::new(
                    format!("{key}_{}", i + 1),
                    format!("cricket {}", i + 1),
                    Colour::nth(i),
                )
            };
            series.extend((0..Params::read(values).crickets).map(of));
        }
        series
    }

    fn check(&self, values: &Values) -> Result<()> {
        let Chemistry { params, cascade } = chemistry(values);
        // A fighter's octopamine is stepped explicitly, and must not drop by more than 0.05 at
        // once.
        let fighting =
            params.drain * (params.base_effort + 1.0) / 0.05 / params.fight_substeps as f64;
        cascade.check_step(params.dt, params.receptor_rate)?;
        if params.dt > 1.0 / fighting {
            let least = (params.dt * fighting * params.fight_substeps as f64).floor() + 1.0;
            refuse!(
                "a fight's steps would overshoot; raise `fight_substeps` to {}, or lower `dt` or `drain`",
                brief(least)
            );
        }
        let finest = params.fight_substeps.max(params.settling_substeps) as f64;
        Clock::new(values)?
            .allow_substeps(finest, "`fight_substeps` or `settling_substeps` is too high")
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(Cage::new(chemistry(values), seed)))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { individuals: Some(self), batches: Some(self), ..Capabilities::default() }
    }
}

impl Cage {
    fn autoreceptors(&self) -> Vec<f64> {
        sorted(self.brains().map(|brain| brain.receptors[AUTO]))
    }

    fn resting_usage(&self) -> f64 {
        let Chemistry { params, cascade } = &self.chemistry;
        cascade.usage(cascade.rest(params.resting_no)[0])
    }

    fn summary(&self) -> [f64; 5] {
        let levels = self.autoreceptors();
        let usage = self.resting_usage();
        let [closed, first] = [AUTO, POST].map(|side| {
            let each =
                self.brains().map(|brain| self.chemistry.intensity(usage, brain.receptors)[side]);
            each.sum::<f64>() / levels.len() as f64
        });
        [
            average(&levels),
            levels[levels.len() - 1] - levels[0],
            self.wins.iter().sum::<u32>().into(),
            closed,
            first,
        ]
    }
}

impl Simulation for Cage {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.advance(tick.length)
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.set_chemistry(chemistry(values));
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        row.extend(self.summary());
        for substance in &SUBSTANCES {
            row.extend(self.brains().map(|brain| (substance.level)(&brain)));
        }
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for (index, brain) in self.brains().enumerate() {
            let mut numbers: Vec<f64> =
                SUBSTANCES.iter().map(|substance| (substance.level)(&brain)).collect();
            numbers.push(self.wins_of(index).into());
            census(Individual { id: index + 1, kind: "cricket", numbers: &numbers })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        let [mean, spread, fights, closed, first] = self.summary();
        let levels = self.autoreceptors();
        let most_wins = (0..levels.len()).map(|cricket| self.wins_of(cricket)).max().unwrap_or(0);
        let top_share = (fights > 0.0).then(|| f64::from(most_wins) / fights);
        let mut results =
            vec![Some(mean), Some(spread), Some(fights), top_share, Some(closed), Some(first)];
        results.extend([0, 1, levels.len() - 2, levels.len() - 1].map(|rank| Some(levels[rank])));
        results
    }

    fn heap_bytes(&self) -> usize {
        self.bytes()
    }
}
