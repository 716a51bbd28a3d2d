//! Our extension of the honeybee: a colony in which every forager carries the paper's circuit.

mod arena;
mod brain;
pub mod claims;
mod parameters;
#[cfg(test)]
mod tests;
mod view;
mod workforce;

use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::models::papers;
use crate::sim::parameter::shared;
use crate::sim::staging::{Event, Idle, Landmark, Shape, Staging, Topic};
use crate::sim::{Capabilities, Info, Model, Pace, Quantity, Simulation, Values};
use crate::text::brief;
use parameters::Params;

const PATCH_COLOURS: [Colour; 2] = [Colour::BLUE, Colour::ORANGE];

fn summary_quantities() -> Vec<Quantity> {
    vec![
        Quantity::new("foragers_1", "foragers of patch 1", PATCH_COLOURS[0]).counted(),
        Quantity::new("foragers_2", "foragers of patch 2", PATCH_COLOURS[1]).counted(),
        Quantity::new("nectar", "nectar stored", Colour::YELLOW),
        Quantity::new("working_receivers", "receivers", Colour::GREEN).counted(),
        Quantity::new("waggle_runs", "waggle runs", Colour::RED).counted(),
        Quantity::new("trembles", "trembles", Colour::PURPLE).counted(),
    ]
}

pub struct Hive(Info);

impl Hive {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(Params::schema()),
            results: summary_quantities().into(),
            pace: Pace::Long,
            time_axis: ("min", 1.0),
            playback: 2.0,
            replicates: 40,
            staging: Staging {
                headline: "Picking the richer flowers",
                credit: "Our extension of Fernando and Kumarasinghe",
                topic: Some(Topic::Decisions),
                question: "Can a colony pick the richer flowers when no bee compares them?",
                invitation: "Dances send idle bees to the richer patch. Drag a patch, click a bee, or jump to the swap.",
                shape: Shape::Place,
                landmark,
                events,
                story: &["foragers", "nectar", "receivers"],
                sliders: &["quality_1", "quality_2", "dancing"],
                idle: &[
                    Idle {
                        when: &["dancing=off"],
                        parameters: &["recruitment"],
                        why: "No effect without the waggle dance.",
                    },
                    Idle {
                        when: &["trembling=off"],
                        parameters: &["tremble_success"],
                        why: "No effect without the tremble dance.",
                    },
                ],
                portrait_time: 30.0,
                ..Staging::PLAIN
            },
            paper: Some(papers::FERNANDO),
            format: 2,
            ..Info::new("hive", "Hive (our extension)", "Honeybee", guide!("hive"))
        })
    }
}

fn events(values: &Values) -> Vec<Event> {
    vec![Event::new(Params::read(values).swap_time, "flowers swap")]
}

fn landmark(values: &Values) -> Option<Landmark> {
    let Params { swap_time, duration, .. } = Params::read(values);
    (swap_time < duration).then_some(Landmark {
        name: "the swap",
        time: (swap_time - 2.0).max(0.0),
        speed: None,
    })
}

impl Model for Hive {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        let mut series = summary_quantities();
        series.push(Quantity::new("idle", "idle", Colour::MUTED));
        series.push(Quantity::new("waiting", "foragers waiting", Colour::PURPLE));
        series
    }

    fn check(&self, values: &Values) -> Result<()> {
        const MOST_EVENTS: f64 = 2e8;
        let params = Params::read(values);
        // A trip is three events: feeding, returning and storing.
        let while_flying = 3.0 / params.trip(0).min(params.trip(1));
        let rate = while_flying.max(1.0 / params.patience) + params.scouting;
        let events = params.foragers as f64 * params.duration * rate;
        if events > MOST_EVENTS {
            refuse!(
                "the hive could need {} events, and the limit is {MOST_EVENTS:e}; lower `foragers` or `duration`, or \
                 raise `patience` or `feeding_time`",
                brief(events)
            );
        }
        Ok(())
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(workforce::Workforce::new(Params::read(values), seed)?))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            individuals: Some(&["patch", "gain", "motor_spikes"]),
            ..Capabilities::default()
        }
    }
}
