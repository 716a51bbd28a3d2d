//! What stands in a model's place while tracks are looked at alone. It has a clock and nothing else.

use crate::error::Result;
use crate::figure::{Plot, Scene};
use crate::sim::parameter::{self, Group, Origin, real};
use crate::sim::staging::Staging;
use crate::sim::{
    Depict, Info, Model, Pace, Parameter, Quantity, Results, Setup, Simulation, Tick, Values, View,
};
use std::sync::{Arc, LazyLock};

pub const ID: &str = "tracks";
const PLAYBACK: &str = "playback";

struct NoModel(Info);

static MODEL: LazyLock<Arc<dyn Model>> = LazyLock::new(|| {
    let step = parameter::time_step(1.0, [0.01, 1.0], Origin::User, "The time between samples.");
    let help = "The time of the tracks that is played in one second.";
    let parameters = [
        ("duration", parameter::duration(1.0, 10.0, Origin::User)),
        ("dt", Parameter { valid: [1e-9, 1e12], ..step }),
        (PLAYBACK, real("Playback", "", 1.0, [0.1, 100.0], [1e-9, 1e14], Origin::Ours, help)),
    ];
    let keyed = |(key, own): (&'static str, Parameter)| Parameter {
        key: key.into(),
        group: Group::Run,
        ..own
    };
    Arc::new(NoModel(Info {
        parameters: parameter::shared(parameters.map(keyed).into()),
        pace: Pace::Long,
        format: 5,
        staging: Staging {
            invitation: "Click an animal to follow it. The Measure view has their measures.",
            ..Staging::PLAIN
        },
        ..Info::new(
            ID,
            "Tracked animals",
            "Any insect",
            include_str!("../../docs/models/tracks.md"),
        )
    }))
});

pub fn model() -> &'static Arc<dyn Model> {
    &MODEL
}

pub fn is_it(setup: &Setup) -> bool {
    setup.model.info().id == ID
}

/// With a step for each sample. Unless the times are in seconds, it plays at about a video's rate.
pub fn lasting(samples: usize, interval: f64, is_in_seconds: bool) -> Result<Setup> {
    const SAMPLES_IN_A_SECOND: f64 = 25.0;
    let mut setup = Setup::new(model());
    setup.values.set("dt", interval)?;
    setup.values.set(
        "duration",
        crate::text::round_to_digits((samples.max(2) - 1) as f64 * interval, 14),
    )?;
    setup.values.set(
        PLAYBACK,
        if is_in_seconds { interval.max(1.0) } else { SAMPLES_IN_A_SECOND * interval },
    )?;
    Ok(setup)
}

impl Model for NoModel {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        Vec::new()
    }

    fn check(&self, _: &Values) -> Result<()> {
        Ok(())
    }

    fn start(&self, _: &Values, _: u64) -> Result<Box<dyn Simulation>> {
        Ok(Box::new(Empty))
    }

    fn playback(&self, values: &Values) -> f64 {
        values.get(PLAYBACK)
    }
}

#[derive(Clone)]
struct Empty;

impl Simulation for Empty {
    fn step(&mut self, _: Tick) -> Result<()> {
        Ok(())
    }

    fn partway(&self, _: Tick, _: f64) -> Option<Box<dyn Simulation>> {
        Some(Box::new(Self))
    }

    fn retune(&mut self, _: &Values) -> Result<()> {
        Ok(())
    }

    fn observe(&self, _: &mut Vec<f64>) {}

    fn results(&self) -> Results {
        Results::new()
    }
}

impl Depict for Empty {
    fn scene(&self, _: &View) -> Scene {
        Scene::new([0.0, 1.0], [0.0, 1.0], "")
    }

    fn plots(&self, _: &View) -> Vec<Plot> {
        Vec::new()
    }
}
