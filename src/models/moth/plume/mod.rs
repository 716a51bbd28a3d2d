//! Our extension: the circuit steers a walking moth up a pheromone plume.

pub mod claims;
mod parameters;
mod puffs;
mod search;
mod view;

use super::constants::Constants;
use super::weights::{self, Weights};
use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::models::papers;
use crate::sim::parameter::{shared, with_run_last};
use crate::sim::staging::{Idle, Shape, Staging, Topic};
use crate::sim::{Capabilities, Info, Model, Pace, Quantity, Simulation, Values};
use parameters::Params;

pub struct Plume(Info);

impl Plume {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(with_run_last([
                Params::schema(),
                Constants::schema(),
                Weights::schema(),
            ])),
            results: [
                Quantity::new("found", "source", Colour::GREEN)
                    .with_outcomes(["not found", "found"]),
                Quantity::new("search_time", "search time", Colour::BLUE).unit("s"),
                Quantity::new("hits", "hits", Colour::PURPLE).counted(),
            ]
            .into(),
            pace: Pace::Long,
            time_axis: ("s", 1.0),
            playback: 2.0,
            replicates: 500,
            opens_on: "a-search",
            staging: Staging {
                headline: "Finding a mate by smell",
                credit: "Our extension of Chiba et al.",
                topic: Some(Topic::Trails),
                question: "Can surging and zigzagging lead a moth to a source of pheromone?",
                invitation: "The moth surges at each puff and turns between them. Drag the source away, or lower the puff rate.",
                shape: Shape::Place,
                story: &["distance", "phases", "hits"],
                sliders: &["puff_rate", "wind", "controller"],
                idle: &[
                    Idle {
                        when: &["controller=timer"],
                        parameters: &["Regions", "Delays", "Silenced", "Weights", "walk_time"],
                        why: "No effect while a timer steers.",
                    },
                    Idle {
                        when: &["controller=random-walk"],
                        parameters: &[
                            "Regions", "Delays", "Silenced", "Weights", "timer_1", "timer_2",
                            "timer_3",
                        ],
                        why: "No effect in a random walk.",
                    },
                    Idle {
                        when: &["controller=network-reset"],
                        parameters: &["timer_1", "timer_2", "timer_3", "walk_time"],
                        why: "No effect while the network steers.",
                    },
                    Idle {
                        when: &["controller=network-published"],
                        parameters: &["timer_1", "timer_2", "timer_3", "walk_time"],
                        why: "No effect while the network steers.",
                    },
                    weights::IDLE_WITH_TEN_REGIONS,
                    weights::IDLE_WITH_TWO_REGIONS,
                ],
                portrait_time: 30.0,
                ..Staging::PLAIN
            },
            paper: Some(papers::CHIBA),
            ..Info::new("moth-plume", "Plume (our extension)", "Silkmoth", guide!("moth-plume"))
        })
    }
}

impl Model for Plume {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        vec![
            Quantity::new("x", "along the wind", Colour::BLUE),
            Quantity::new("y", "across the wind", Colour::ORANGE),
            Quantity::new("distance", "distance", Colour::GREEN),
            Quantity::new("phase", "phase", Colour::MUTED),
            Quantity::new("hits", "hits", Colour::PURPLE),
        ]
    }

    fn check(&self, values: &Values) -> Result<()> {
        const MOST_PUFFS: f64 = 5000.0;
        let params = Params::read(values);
        if params.puff_rate * (2.0 * params.downwind_edge - params.upwind_edge - params.source_x)
            / params.wind
            > MOST_PUFFS
        {
            refuse!(
                "more than {MOST_PUFFS} puffs would be in the air; lower `puff_rate` or raise `wind`"
            );
        }
        Constants::read(values).check()
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(search::Search::new(values, seed)))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { individuals: Some(&["x", "y", "heading"]), ..Capabilities::default() }
    }
}
