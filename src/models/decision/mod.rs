//! Five models of a choice between two options, from Schonbein's `insect_decision`.

mod ants;
pub mod claims;
mod equations;
mod field_view;
mod lane_parameters;
mod parameters;
mod plots;
mod staging;
#[cfg(test)]
mod tests;
mod text;
mod trial;
mod trials;
mod view;

use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::host::threads::Cancel;
use crate::models::papers;
use crate::sim::choices::{self, Choices};
use crate::sim::clock::Clock;
use crate::sim::dynamics::{Dynamics, Extent, Field, Variable};
use crate::sim::individuals::Individuals;
use crate::sim::model::Batch;
use crate::sim::model::{AsText, Batches, Until};
use crate::sim::model::{Launch, point_by_point};
use crate::sim::parameter::{Group, Kind, shared};
use crate::sim::{Capabilities, Info, Model, Quantity, Simulation, Values};
use crate::text::exact;
use lane_parameters::{BATCH, Varied, can_share_lanes};
pub use parameters::Variant;
use parameters::{Ants, DECISION, NOISE, NoiseTerms, OPTION_COLOURS, Params, ThresholdOn};
use trial::Trial;
use trials::{AT_START, Outcome, Trials, run_batch};

pub struct DecisionModel {
    variant: Variant,
    info: Info,
}

impl DecisionModel {
    pub fn new(variant: Variant) -> Self {
        macro_rules! info {
            ($id:literal, $title:literal) => {
                Info::new($id, $title, "Ants and choices", guide!($id))
            };
        }
        let info = match variant {
            Variant::UsherMcClelland => info!("usher-mcclelland", "Usher-McClelland"),
            Variant::Pratt => info!("pratt", "Pratt nest choice"),
            Variant::BrittonIndirect => info!("britton-indirect", "Britton, indirect"),
            Variant::BrittonDirect => info!("britton-direct", "Britton, direct"),
            Variant::Gaze => {
                Info { opens_on: "figure-4", playback: 5.0, ..info!("gaze", "Gaze following") }
            }
        };
        let mut results = choices::quantities(2);
        results.push(Quantity::new("lead", "lead of option 1", Colour::GREEN));
        Self {
            variant,
            info: Info {
                parameters: shared(parameters::schema(variant)),
                results: results.into(),
                replicates: 10_000,
                opens_on: if variant.is_colony() { "whole-ants" } else { info.opens_on },
                paper: Some(papers::SCHONBEIN),
                staging: staging::of(variant),
                ..info
            },
        }
    }
}

impl Model for DecisionModel {
    fn info(&self) -> &Info {
        &self.info
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        let mut series = vec![
            Quantity::new("y1", "y₁", OPTION_COLOURS[0]),
            Quantity::new("y2", "y₂", OPTION_COLOURS[1]),
            Quantity::new("difference", "y₁ − y₂", Colour::GREEN),
        ];
        series.extend(
            self.variant
                .is_colony()
                .then(|| Quantity::new("source", "old nest, s", Colour::PURPLE)),
        );
        series.extend(
            (self.variant == Variant::Gaze)
                .then(|| Quantity::new("gaze", "gaze on", Colour::PURPLE)),
        );
        series
    }

    fn check(&self, values: &Values) -> Result<()> {
        let mut params = Params::read(values);
        if params.ants == Ants::Individual {
            ants::check(self.variant, &params)?;
            // What remains to be checked is the curve of the equations that is drawn behind them.
            params.noise = 0.0;
        }
        if self.variant.is_colony() && params.start_1 + params.start_2 > params.population {
            refuse!("`start_1` and `start_2` together exceed `population` ({})", params.population);
        }
        let substeps = params.substeps(self.variant, params.dt.min(params.duration));
        if substeps <= 1.0 {
            return Ok(());
        }
        Clock::new(values)?
            .allow_substeps(substeps, "the rates, `noise` or `population` are too high")
    }

    fn method(&self, values: &Values) -> String {
        match Params::read(values).ants {
            Ants::Individual => "ant by ant, by Gillespie's method".to_owned(),
            Ants::Continuous => format!(
                "by the classical Runge-Kutta method, with a step of {} or less",
                exact(values.get("dt"))
            ),
        }
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        let params = Params::read(values);
        if params.ants == Ants::Individual {
            return Ok(Box::new(ants::Emigration::new(self.variant, params, seed)));
        }
        let trials = Trials::new(self.variant, &params, &[seed]);
        let decided = trials.crossing(&params, 0, AT_START);
        Ok(Box::new(Trial { variant: self.variant, params, trials, time: 0.0, decided }))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            interactions: None,
            measured: None,
            maps: None,
            solver: None,
            curve: None,
            dynamics: Some(self),
            choices: Some(self),
            individuals: self.variant.is_colony().then_some(self),
            batches: Some(self),
            as_text: Some(self),
            evolver: None,
        }
    }
}

impl DecisionModel {
    /// `params` are those of each launch, and can share lanes.
    fn run_trials(&self, launches: &[Launch], params: &[Params], cancel: &Cancel) -> Result<Batch> {
        let clock = Clock::new(launches[0].values)?;
        let mut results = Vec::with_capacity(launches.len());
        for (launches, params) in launches.chunks(BATCH).zip(params.chunks(BATCH)) {
            let seeds = Vec::from_iter(launches.iter().map(|launch| launch.seed));
            let outcomes = if launches[0].has_values_of(&launches[launches.len() - 1]) {
                run_batch(self.variant, params[0], &clock, &seeds, cancel)?
            } else {
                run_batch(self.variant, Varied::new(params), &clock, &seeds, cancel)?
            };
            // A trial that diverged is left to the single run, which says when.
            let sound = |(outcome, params): (Outcome, &Params)| {
                outcome.lead.is_finite().then(|| outcome.results(params))
            };
            results.extend(outcomes.into_iter().zip(params).map(sound));
        }
        Ok(Batch::of(results))
    }
}

impl Batches for DecisionModel {
    fn run(&self, mut launches: &[Launch], _: Until, cancel: &Cancel) -> Result<Batch> {
        let mut params = Vec::with_capacity(launches.len());
        for alike in launches.chunk_by(Launch::has_values_of) {
            params.extend(std::iter::repeat_n(Params::read(alike[0].values), alike.len()));
        }
        let mut batch = Batch::default();
        let mut rest = &params[..];
        while let Some(first) = rest.first() {
            let clock = Clock::new(launches[0].values)?;
            let count = rest
                .iter()
                .take_while(|other| can_share_lanes(self.variant, first, other, &clock))
                .count();
            let (own, params) = (&launches[..count], &rest[..count]);
            (launches, rest) = (&launches[count..], &rest[count..]);
            batch.append(match params[0].ants {
                Ants::Continuous => self.run_trials(own, params, cancel)?,
                Ants::Individual => point_by_point(own, |values, seeds| {
                    ants::batch(self.variant, Params::read(values), seeds, cancel).map(Batch::of)
                })?,
            });
        }
        Ok(batch)
    }
}

impl Choices for DecisionModel {
    fn options(&self) -> usize {
        2
    }

    fn waits_for_the_end(&self, values: &Values) -> bool {
        values.get("threshold") == 0.0
    }

    /// Where leak equals inhibition the lead is a drift-diffusion, the fastest test at any given
    /// accuracy.
    fn theory(&self, values: &Values, measure: &str) -> Option<(&'static str, f64)> {
        let p = Params::read(values);
        let balanced =
            p.leak_1 == p.inhibition_1 && p.leak_2 == p.inhibition_2 && p.start_1 == p.start_2;
        let no_gaze = p.gaze_strength == 0.0 || p.gaze_end <= p.gaze_start;
        let on_lead = p.threshold > 0.0 && p.threshold_on == ThresholdOn::Difference;
        if self.variant.is_colony() || !(balanced && no_gaze && on_lead && p.noise > 0.0) {
            return None;
        }
        let terms = match (self.variant, p.noise_terms) {
            (Variant::Gaze, NoiseTerms::WriteUp) => 4.0,
            (Variant::Gaze, NoiseTerms::Tool) => 2.0,
            _ => 1.0,
        };
        let drift = p.input_1 - p.input_2;
        let z = p.threshold;
        let c2 = terms * p.noise_per_step(p.dt).powi(2) * p.dt;
        let value = match measure {
            "choice=1" => 1.0 / (1.0 + (-drift * z / c2).exp()),
            "choice=2" => 1.0 / (1.0 + (drift * z / c2).exp()),
            "decision_time" if drift == 0.0 => p.non_decision_time + z * z / (2.0 * c2),
            "decision_time" => p.non_decision_time + z / drift * (drift * z / (2.0 * c2)).tanh(),
            _ => return None,
        };
        Some(("drift-diffusion optimum", value))
    }
}

impl Individuals for DecisionModel {
    fn columns(&self, values: &Values) -> Result<Vec<String>> {
        if Params::read(values).ants == Ants::Continuous {
            refuse!("a fluid has no individuals to list; set `ants` to individual");
        }
        Ok(vec!["nest".to_owned()])
    }
}

impl AsText for DecisionModel {
    fn equations(&self, values: &Values) -> String {
        text::equations(self.variant, &self.info, values)
    }
}

impl Dynamics for DecisionModel {
    /// A colony's old nest is a third variable, so that its running empty is an edge of the space
    /// and no kink within it.
    fn field(&self, values: &Values, time: f64) -> Field {
        let variant = self.variant;
        let params = Params::read(values);
        let rates = params.mean_rates(variant, time);
        let is_colony = variant.is_colony();
        let series = self.series(values);
        let variable = |key: &str, symbol: &str, start: f64, start_key: Option<&str>| {
            let series = series.iter().position(|series| series.key == key)?;
            let symbol = symbol.to_owned();
            let start_key = start_key.map(str::to_owned);
            Some(Variable {
                series,
                symbol,
                label: None,
                start,
                start_key,
                is_counted: is_colony,
                limits: None,
            })
        };
        let variables = [
            variable("y1", "y₁", params.start_1, Some("start_1")),
            variable("y2", "y₂", params.start_2, Some("start_2")),
            variable("source", "s", rates.source([params.start_1, params.start_2]), None),
        ];
        let variables: Vec<Variable> = variables.into_iter().flatten().collect();
        let velocity = move |state: &[f64], velocity: &mut [f64]| {
            let [first, second] =
                rates.slope(variant, [state[0], state[1]], state.get(2).copied().unwrap_or(0.0));
            velocity.copy_from_slice(&[first, second, -first - second][..state.len()]);
        };
        let shaping = self.info.parameters.iter().filter(|parameter| {
            let is_of_flow = ![Group::Run, NOISE, DECISION].contains(&parameter.group)
                && parameter.kind == Kind::Real;
            is_of_flow
                && variables
                    .iter()
                    .all(|variable| variable.start_key.as_deref() != Some(&parameter.key))
        });
        let usual = match variant {
            Variant::UsherMcClelland | Variant::Gaze => "inhibition_1",
            Variant::Pratt | Variant::BrittonDirect => "transfer_1",
            Variant::BrittonIndirect => "discovery_1",
        };
        Field {
            velocity: Box::new(velocity),
            directions: Some(
                [[1.0, 0.0, -1.0], [0.0, 1.0, -1.0]]
                    .map(|each| each[..variables.len()].to_vec())
                    .into(),
            ),
            shaping_keys: [usual.to_owned()]
                .into_iter()
                .chain(shaping.map(|each| each.key.to_string()))
                .collect(),
            variables,
            axes: [0, 1],
            lead: Some("lead of option 1"),
            extent: if is_colony {
                Extent::FromZeroTo(rates.population)
            } else {
                Extent::AboutTheOrigin
            },
            usual_range: None,
            is_map: false,
            changes_with_time: variant == Variant::Gaze,
            has_events: false,
            can_jump: false,
            has_delays: false,
        }
    }
}
