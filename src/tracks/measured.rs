//! A model with the measures of its individuals among its results.
//!
//! It only reads the run that it wraps. The thresholds are parameters, so that they are stored, set
//! and swept like any other.

use super::meter::Meter;
use super::number::{Number, Rules};
use super::sampler::{Sampler, Schedule, floor_of};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result, refuse};
use crate::figure::{Colour, Plot, Point, Scene};
use crate::sim::clock::{Clock, MOST_STEPS};
use crate::sim::commentary::Commentary;
use crate::sim::model::{Maps, Measured};
use crate::sim::parameter::{self, Group, Origin, real};
use crate::sim::{
    Capabilities, Census, Depict, Info, Model, Parameter, Quantity, Results, Setup, Simulation,
    Tick, Values, View,
};
use std::sync::Arc;

/// The first preset format that knows of measures.
const FORMAT: u64 = 5;
pub const EVERY: &str = "measure_every";
pub const FROM: &str = "measure_from";
pub const STILL: &str = "measure_still";
pub const WITHIN: &str = "measure_within";
pub const REACH: &str = "measure_reach";

struct Wrapper {
    inner: Arc<dyn Model>,
    info: Arc<Info>,
}

fn parameters(duration: f64) -> Vec<Parameter> {
    let own = |key: &'static str, label, top: f64, help| Parameter {
        key: key.into(),
        group: Group::Run,
        ..real(label, "", 0.0, [0.0, top], [0.0, 1e12], Origin::Ours, help)
            .restart()
            .since_format(FORMAT)
    };
    vec![
        own(
            EVERY,
            "Measure every",
            duration / 50.0,
            "The time between samples. At 0, each recorded row is one.",
        ),
        own(FROM, "Measure from", duration, "The time before this is left out of the measures."),
        own(
            STILL,
            "Paused below",
            1.0,
            "A step between samples that is shorter than this is a pause. At 0, pauses are not measured.",
        ),
        own(
            WITHIN,
            "In contact within",
            10.0,
            "The distance that makes a contact, and links a group. At 0, neither is measured.",
        ),
        own(
            REACH,
            "Away at",
            50.0,
            "The distance from its start at which an individual has got away. At 0, that is not measured.",
        ),
    ]
}

/// The same run, with its measures. A result of the model's own keeps its key, and the measure of
/// that name is then `measured_…`.
pub fn with_measures(setup: &Setup) -> Result<Setup> {
    let inner = &setup.model;
    if inner.capabilities().measured.is_some() {
        return Ok(setup.clone());
    }
    floor_of(setup)?;
    let own = inner.info();
    let added = parameters(Setup::new(inner).values.get("duration"));
    if let Some(taken) = added.iter().find(|each| setup.values.find(&each.key).is_some()) {
        refuse!("measuring needs the name `{}`, so give that parameter another", taken.key);
    }

    let mut results = own.results.to_vec();
    for number in Number::ALL {
        let mut key = number.key().to_owned();
        while results.iter().any(|result| result.key == key) {
            key.insert_str(0, "measured_");
        }
        results.push(Quantity::new(key, number.label(), Colour::nth(number as usize)));
    }
    let info = Info {
        parameters: own
            .parameters
            .iter()
            .cloned()
            .chain(parameter::shared(added).iter().cloned())
            .collect(),
        results: results.into(),
        format: FORMAT,
        ..own.clone()
    };
    let model: Arc<dyn Model> =
        Arc::new(Wrapper { inner: Arc::clone(inner), info: Arc::new(info) });
    Ok(setup.under(&model))
}

pub fn without_measures(setup: &Setup) -> Setup {
    setup
        .model
        .capabilities()
        .measured
        .map_or_else(|| setup.clone(), |own| setup.under(own.plain()))
}

/// The time between the rows of a run's table.
pub fn usual_interval(clock: &Clock) -> f64 {
    crate::text::round_to_digits(clock.steps_per_row as f64 * clock.dt, 14)
}

fn rules(values: &Values, clock: &Clock) -> Rules {
    let given = |key: &str| Some(values.get(key)).filter(|&value| value > 0.0);
    Rules {
        interval: given(EVERY).unwrap_or_else(|| usual_interval(clock)),
        still: given(STILL),
        within: given(WITHIN),
        reach: given(REACH),
    }
}

impl Model for Wrapper {
    fn info(&self) -> &Info {
        &self.info
    }

    fn series(&self, values: &Values) -> Vec<Quantity> {
        self.inner.series(values)
    }

    fn check(&self, values: &Values) -> Result<()> {
        let clock = Clock::new(values)?;
        if clock.duration / rules(values, &clock).interval > MOST_STEPS {
            refuse!("`{EVERY}` would take more than the limit of {MOST_STEPS:e} samples");
        }
        self.inner.check(values)
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        let inner = self.inner.start(values, seed)?;
        let clock = Clock::new(values)?;
        let floor = self.capabilities().individuals.and_then(|own| own.floor(values));
        let floor = floor.ok_or_else(|| Error::input("there are no places to measure"))?;
        let rules = rules(values, &clock);
        let schedule =
            Schedule { first: values.get(FROM).max(clock.record_from), interval: rules.interval };
        let mut run = Metered {
            inner,
            sampler: Sampler::new(schedule, floor, clock.dt),
            meter: Meter::new(rules, 1, None),
            rules,
            periods: floor.periods,
        };
        run.sample(clock.start)?;
        Ok(Box::new(run))
    }

    fn method(&self, values: &Values) -> String {
        self.inner.method(values)
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let own = self.inner.capabilities();
        Capabilities {
            choices: own.choices,
            individuals: own.individuals,
            as_text: own.as_text,
            maps: own.maps.and(Some(self)),
            measured: Some(self),
            ..Capabilities::default()
        }
    }
}

impl Measured for Wrapper {
    fn plain(&self) -> &Arc<dyn Model> {
        &self.inner
    }
}

impl Maps for Wrapper {
    fn held_for(&self, steps: u32) -> Arc<dyn Model> {
        let held = self.inner.capabilities().maps.map(|maps| maps.held_for(steps));
        Arc::new(Self {
            inner: held.unwrap_or_else(|| Arc::clone(&self.inner)),
            info: Arc::clone(&self.info),
        })
    }
}

struct Metered {
    inner: Box<dyn Simulation>,
    sampler: Sampler,
    meter: Meter,
    rules: Rules,
    periods: [f64; 2],
}

impl Clone for Metered {
    fn clone(&self) -> Self {
        Self {
            inner: self.inner.clone_boxed(),
            sampler: self.sampler.clone(),
            meter: self.meter.clone(),
            ..*self
        }
    }
}

impl Metered {
    fn sample(&mut self, time: f64) -> Result<()> {
        self.sampler
            .follow(&*self.inner, time, |seen| self.meter.add_sample(seen, true, self.periods))
    }
}

/// A run is never settled, since its measures go on changing.
impl Simulation for Metered {
    fn step(&mut self, tick: Tick) -> Result<()> {
        if self.inner.has_stopped() {
            return Ok(());
        }
        self.inner.step(tick)?;
        self.sample(tick.end)
    }

    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        Some(Box::new(Self { inner: self.inner.partway(tick, share)?, ..self.clone() }))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.inner.retune(values)
    }

    fn act(&mut self, action: &str, at: Point) -> Result<()> {
        self.inner.act(action, at)
    }

    fn put(&mut self, variable: usize, value: f64) -> Result<()> {
        self.inner.put(variable, value)
    }

    fn fastest_change(&self) -> Option<(String, f64)> {
        self.inner.fastest_change()
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.inner.diagnostics()
    }

    fn commentary(&self, selected: Option<usize>) -> Commentary {
        self.inner.commentary(selected)
    }

    fn misuse(&self) -> Option<String> {
        self.inner.misuse()
    }

    fn observe(&self, row: &mut Vec<f64>) {
        self.inner.observe(row);
    }

    fn results(&self) -> Results {
        let mut meter = self.meter.clone();
        meter.end_trial();
        let mut results = self.inner.results();
        results.extend(Number::ALL.map(|number| meter.tallies[0].number(number, &self.rules)));
        results
    }

    fn individuals(&self, census: Census) -> Result<()> {
        self.inner.individuals(census)
    }

    fn places(&self, visit: &mut dyn FnMut(usize, &str, Point)) -> Result<()> {
        self.inner.places(visit)
    }

    fn has_stopped(&self) -> bool {
        self.inner.has_stopped()
    }

    fn pick(&self, at: Point) -> Option<usize> {
        self.inner.pick(at)
    }

    fn trace(&self, individual: usize) -> Option<Vec<f64>> {
        self.inner.trace(individual)
    }

    fn heap_bytes(&self) -> usize {
        self.inner.heap_bytes() + self.sampler.heap_bytes() + self.meter.heap_bytes()
    }
}

impl Depict for Metered {
    fn scene(&self, view: &View) -> Scene {
        self.inner.scene(&view.with_latest(&*view.latest::<Self>().inner))
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        self.inner.plots(&view.with_latest(&*view.latest::<Self>().inner))
    }
}
