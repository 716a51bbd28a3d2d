//! The phase plane and the bifurcation diagram of any model that has dynamics.

mod branches;
mod fixed_points;
mod flow;
mod path;
mod portrait;
#[cfg(test)]
mod tests;

use crate::document::plan::Variation;
use crate::error::{Result, refuse};
use crate::figure::Plot;
use crate::host::threads::Cancel;
use crate::models;
use crate::sim::Setup;
use portrait::Portrait;
pub use portrait::{axes, series_of};

pub const BRANCH_POINTS: u64 = 241;

pub fn default_variation(setup: &Setup) -> Option<Variation> {
    let keys = setup.model.capabilities().dynamics?.field(&setup.values, 0.0).shaping_keys;
    Some(Variation::across(setup.values.parameter(keys.first()?).ok()?, BRANCH_POINTS))
}

/// The plane at `time`, and the diagram if there is a parameter to draw it over.
pub fn plots(
    setup: &Setup,
    time: f64,
    variation: Option<&Variation>,
    axes: Option<&[String; 2]>,
    cancel: &Cancel,
) -> Result<Vec<Plot>> {
    let Some(dynamics) = setup.model.capabilities().dynamics else {
        let able = models::all().filter(|model| model.capabilities().dynamics.is_some());
        let able: Vec<&str> = able.map(|model| model.info().id).collect();
        refuse!("`{}` has no phase plane; these do: {}", setup.model.info().id, able.join(", "));
    };
    let portrait = Portrait::new(setup, dynamics, time, axes, cancel)?;
    let variation = variation.cloned().or_else(|| default_variation(setup));
    let diagram = variation.map(|variation| portrait.bifurcation(&variation, cancel)).transpose()?;
    Ok([portrait.plane(cancel)].into_iter().chain(diagram.flatten()).collect())
}
