//! Five models of a choice between two options, from Schonbein's `insect_decision`.

mod ants;
mod claims;
mod equations;
mod field_view;
mod parameters;
mod plots;
mod staging;
#[cfg(test)]
mod tests;
mod text;
mod trials;
mod view;

use crate::error::{Error, Result, refuse};
use crate::figure::Colour;
use crate::host::threads::Cancel;
use crate::models::papers;
use crate::sim::claim::Claim;
use crate::sim::clock::Clock;
use crate::sim::parameter::shared;
use crate::sim::{Flow, Info, Model, Quantity, Results, Simulation, Tick, Values};
pub use parameters::Variant;
use parameters::{Ants, NoiseTerms, Params, ThresholdOn};
use trials::{AT_START, BATCH, Outcome, Trials, run_batch};

const OPTION_COLOURS: [Colour; 2] = [Colour::BLUE, Colour::ORANGE];

pub struct Decision {
    variant: Variant,
    info: Info,
}

impl Decision {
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
            Variant::Gaze => Info { opens_on: "figure-4", playback: 5.0, ..info!("gaze", "Gaze following") },
        };
        let results = vec![
            Quantity::new("choice", "choice", Colour::MUTED).outcomes(&["undecided", "option 1", "option 2"]),
            Quantity::new("decision_time", "decision time", Colour::PURPLE),
            Quantity::new("lead", "lead of option 1", Colour::GREEN),
        ];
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

impl Model for Decision {
    fn info(&self) -> &Info {
        &self.info
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        let mut series = vec![
            Quantity::new("y1", "y₁", OPTION_COLOURS[0]),
            Quantity::new("y2", "y₂", OPTION_COLOURS[1]),
            Quantity::new("difference", "y₁ − y₂", Colour::GREEN),
        ];
        series.extend(self.variant.is_colony().then(|| Quantity::new("source", "old nest, s", Colour::PURPLE)));
        series.extend((self.variant == Variant::Gaze).then(|| Quantity::new("gaze", "gaze on", Colour::PURPLE)));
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
        Clock::new(values)?.allow_substeps(substeps, "the rates, `noise` or `population` are too high")
    }

    /// Without a threshold, every trial is decided at its end.
    fn is_worth_showing(&self, values: &Values, result: &str) -> bool {
        result != "decision_time" || values.get("threshold") > 0.0
    }

    fn individual_columns(&self, values: &Values) -> Result<Vec<&'static str>> {
        match Params::read(values).ants {
            Ants::Individual => Ok(vec!["nest"]),
            Ants::Continuous if self.variant.is_colony() => {
                refuse!("a fluid has no individuals to list; set `ants` to individual")
            }
            Ants::Continuous => refuse!("`{}` has no individuals to list", self.info.id),
        }
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        let params = Params::read(values);
        if params.ants == Ants::Individual {
            return Ok(Box::new(ants::Colony::new(self.variant, params, seed)));
        }
        let trials = Trials::new(self.variant, &params, &[seed]);
        let decided = trials.crossing(&params, 0, AT_START);
        Ok(Box::new(Trial { variant: self.variant, params, trials, time: 0.0, decided }))
    }

    fn batch(&self, values: &Values, seeds: &[u64], cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        let (params, clock) = (Params::read(values), Clock::new(values)?);
        if params.ants == Ants::Individual {
            return ants::batch(self.variant, params, seeds, cancel);
        }
        let mut results = Vec::with_capacity(seeds.len());
        for seeds in seeds.chunks(BATCH) {
            let outcomes = run_batch(self.variant, &params, &clock, seeds, cancel)?;
            // A trial that diverged is left to the single run, which says when.
            results.extend(
                outcomes.into_iter().map(|outcome| outcome.lead.is_finite().then(|| outcome.results(&params))),
            );
        }
        Ok(results)
    }

    fn has_phase_plane(&self) -> bool {
        true
    }

    fn as_equations(&self, values: &Values) -> Option<String> {
        Some(text::equations(self.variant, &self.info, values))
    }

    fn flow(&self, values: &Values, time: f64) -> Option<Flow> {
        let (variant, rates) = (self.variant, Params::read(values).mean_rates(self.variant, time));
        let total = variant.is_colony().then_some(rates.population);
        Some(Flow {
            velocity: Box::new(move |y| rates.slope(variant, y)),
            total,
            start_keys: ["start_1", "start_2"],
            is_shaped_by: |parameter| {
                !["Run", "Noise", "Decision"].contains(&parameter.group)
                    && !parameter.key.starts_with("start")
                    && parameter.key != "ants"
            },
            bifurcation_key: match variant {
                Variant::UsherMcClelland | Variant::Gaze => "inhibition_1",
                Variant::Pratt | Variant::BrittonDirect => "transfer_1",
                Variant::BrittonIndirect => "discovery_1",
            },
        })
    }

    /// Where leak equals inhibition the lead is a drift-diffusion, the fastest test at any given accuracy.
    fn theory(&self, values: &Values, measure: &str) -> Option<(&'static str, f64)> {
        let p = Params::read(values);
        let balanced = p.leak_1 == p.inhibition_1 && p.leak_2 == p.inhibition_2 && p.start_1 == p.start_2;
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
        let (drift, z, c2) = (p.input_1 - p.input_2, p.threshold, terms * p.noise_per_step(p.dt).powi(2) * p.dt);
        let value = match measure {
            "choice=1" => 1.0 / (1.0 + (-drift * z / c2).exp()),
            "choice=2" => 1.0 / (1.0 + (drift * z / c2).exp()),
            "decision_time" if drift == 0.0 => p.non_decision_time + z * z / (2.0 * c2),
            "decision_time" => p.non_decision_time + z / drift * (drift * z / (2.0 * c2)).tanh(),
            _ => return None,
        };
        Some(("drift-diffusion optimum", value))
    }

    fn claims(&self) -> Vec<Claim> {
        claims::of(self.variant)
    }
}

#[derive(Clone)]
struct Trial {
    variant: Variant,
    params: Params,
    trials: Trials<1>,
    time: f64,
    decided: Option<Outcome>,
}

impl Simulation for Trial {
    fn step(&mut self, tick: Tick) -> Result<()> {
        self.trials.step(self.variant, &self.params, tick);
        self.time = tick.end;
        self.decided = self.decided.or_else(|| self.trials.crossing(&self.params, 0, tick));
        if self.trials.state(0).iter().all(|y| y.is_finite()) {
            Ok(())
        } else {
            Err(Error::failed(
                "the run diverged: with inhibition above leak the lead grows without limit; shorten `duration`",
            ))
        }
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.params = Params::read(values);
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let y = self.trials.state(0);
        row.extend([y[0], y[1], y[0] - y[1]]);
        match self.variant {
            Variant::UsherMcClelland => {}
            Variant::Gaze => row.push(self.params.gaze_is_on(self.time).into()),
            _ => row.push(self.params.mean_rates(self.variant, self.time).source(y)),
        }
    }

    fn results(&self) -> Results {
        self.decided
            .unwrap_or_else(|| Outcome::at_end(&self.params, self.trials.state(0), self.time))
            .results(&self.params)
    }

    fn is_settled(&self) -> bool {
        self.decided.is_some()
    }
}
