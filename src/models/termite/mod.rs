//! Termite caste differentiation (Ikemoto et al., sections II to IV): the colony, and its mean
//! field.

mod bands;
pub mod claims;
mod colony;
mod contacts;
mod flight;
mod gas;
mod grid;
pub mod mean_field;
mod parameters;
mod potential;
mod schedule;
#[cfg(test)]
mod tests;
mod text;
mod view;

use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::models::papers;
use crate::sim::clock::Clock;
use crate::sim::info::Sign;
use crate::sim::model::AsText;
use crate::sim::parameter::{shared, with_run_last};
use crate::sim::staging::{Event, Idle, Landmark, Look, Shape, Staging, Topic};
use crate::sim::{Action, Capabilities, Info, Model, Pace, Quantity, Simulation, Values};
use crate::text::{brief, round_to_digits};
use colony::{DROP_PREDATOR, REMOVE_PREDATOR};
use parameters::Params;
use potential::{Potential, SOLDIER, WORKER};

const PREDATOR: Colour = Colour::INK;
/// Random placement jams at 0.547; well before that it slows to a crawl.
const DENSEST_PACKING: f64 = 0.4;

pub struct Termites(Info);

impl Termites {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(with_run_last([Params::schema(), Potential::schema()])),
            results: [
                Quantity::new("soldiers", "soldiers", SOLDIER).counted(),
                Quantity::new("soldier_fraction", "share of soldiers", SOLDIER),
                Quantity::new("mean_hormone", "mean hormone", Colour::GREEN),
            ]
            .into(),
            actions: [
                Action::placed(
                    Sign::Add,
                    DROP_PREDATOR,
                    "Add a predator",
                    "Click in the arena to put a predator there.",
                ),
                Action::placed(
                    Sign::Remove,
                    REMOVE_PREDATOR,
                    "Remove a predator",
                    "Click in the arena to remove the nearest predator.",
                ),
                Action::plain(
                    Sign::Clear,
                    "clear_predators",
                    "Clear the predators",
                    "Take every predator out of the arena.",
                ),
            ]
            .map(std::sync::Arc::new)
            .into(),
            pace: Pace::Long,
            playback: 3.0,
            replicates: 48,
            mend,
            staging: Staging {
                headline: "How soldiers arise",
                credit: "Ikemoto et al.",
                topic: Some(Topic::Castes),
                question: "How does a colony keep the right share of soldiers when no termite can count?",
                invitation: "Touches turn some workers into soldiers. Jump to the predators, or click a termite and slow the playback.",
                shape: Shape::Place,
                landmark,
                events,
                story: &["castes", "histogram", "distribution"],
                sliders: &["set_point", "speed", "predators"],
                idle: &[Idle {
                    when: &["predators=0"],
                    parameters: &["predator_time", "pursuit", "silence"],
                    why: "No effect without predators.",
                }],
                portrait_time: 215.0,
                looks: &[
                    Look { key: "caste", button: "Colour by caste" },
                    Look { key: "hormone", button: "Colour by hormone" },
                ],
                ..Staging::PLAIN
            },
            paper: Some(papers::IKEMOTO),
            newer_ids: &["summed-variance", "potential"],
            ..Info::new("termite", "Termite colony", "Termites", guide!("termite"))
        })
    }
}

fn events(values: &Values) -> Vec<Event> {
    let Params { predators, predator_time, .. } = Params::read(values);
    Vec::from_iter((predators > 0).then(|| Event::new(predator_time, "predators arrive")))
}

fn landmark(values: &Values) -> Option<Landmark> {
    let Params { predators, predator_time, duration, .. } = Params::read(values);
    let landmark =
        Landmark { name: "the predators", time: (predator_time - 2.0).max(0.0), speed: None };
    (predators > 0 && predator_time < duration).then_some(landmark)
}

/// The arena in which they are as crowded as the paper's 120 discs, of diameter 0.05, in a side of
/// 2.
fn mend(values: &Values) -> Option<(&'static str, f64)> {
    let Params { termites, predators, diameter, .. } = Params::read(values);
    let discs = (termites + predators).max(termites * 6 / 5);
    Some(("arena_side", round_to_digits(40.0 * diameter * (discs as f64 / 120.0).sqrt(), 3)))
}

impl Model for Termites {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        vec![
            Quantity::new("soldiers", "soldiers", SOLDIER),
            Quantity::new("mean_hormone", "mean", Colour::GREEN),
            Quantity::new("feedback", "G", Colour::PURPLE).with_gaps(),
            Quantity::new("worker_variance", "variance", WORKER).with_gaps(),
            Quantity::new("workers", "workers", WORKER),
            Quantity::new("followers", "pursuers", Colour::MUTED),
            Quantity::new("predators", "predators", PREDATOR),
            Quantity::new("negative_hormone", "termites with u < 0", Colour::MUTED),
        ]
    }

    fn check(&self, values: &Values) -> Result<()> {
        let params = Params::read(values);
        let discs = params.termites + params.predators;
        let covered =
            discs as f64 * std::f64::consts::FRAC_PI_4 * params.diameter * params.diameter;
        let least_side = (covered / DENSEST_PACKING).sqrt().max(4.0 * params.diameter);
        if params.arena_side < least_side {
            refuse!(
                "{discs} `termites` and `predators` of `diameter` {} do not fit: `arena_side` must be at least {} \
                 (four diameters, and at most {}% of the floor covered), not {}",
                params.diameter,
                brief(least_side * 1.001),
                100.0 * DENSEST_PACKING,
                params.arena_side
            );
        }
        Potential::read(values).check_step(params.dt)?;
        Clock::new(values)?.allow_substeps(
            colony::substeps(&params, params.dt),
            "`speed` is too high for this `diameter`",
        )
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(colony::Colony::new(values, seed)?))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            individuals: Some(&["x", "y", "hormone"]),
            as_text: Some(self),
            ..Capabilities::default()
        }
    }
}

impl AsText for Termites {
    fn equations(&self, values: &Values) -> String {
        text::equations(values)
    }
}
