//! A model that a user has written as equations.

mod arena;
mod compiled;
mod counts;
mod crossings;
mod crowd;
mod lanes;
mod locating;
mod machine;
mod pieces;
mod plots;
mod schema;
mod sliders;
mod solution;
mod space;
mod stretch;
#[cfg(test)]
mod tests;

use crate::equations::graph::Input;
use crate::equations::options::Method;
use crate::equations::table::{self, Supply};
use crate::equations::{Remark, System};
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::sim::choices::Choices;
use crate::sim::dynamics::{Dynamics, Extent, Field, Variable, Velocity};
use crate::sim::individuals::Individuals;
use crate::sim::model::{Batches, Curve, Solver, Stepping, Until};
use crate::sim::{Capabilities, Info, Model, Quantity, Results, Simulation, Values};
use compiled::Compiled;
use machine::Machine;
use std::cell::RefCell;
use std::sync::Arc;

pub use schema::ID;

struct Written {
    info: Info,
    compiled: Arc<Compiled>,
}

/// `adjust` may change how the equations are solved.
fn build(
    text: &str,
    supply: Supply,
    adjust: impl FnOnce(&mut Compiled),
) -> std::result::Result<Arc<dyn Model>, Remark> {
    let system = System::read(text, supply)?;
    let schema = schema::Schema::new(&system, text)?;
    if system.space.is_some() {
        return space::model(system, schema, text);
    }
    let info = schema.info(&system, text);
    let mut compiled = Compiled::new(system, schema.naming, text);
    adjust(&mut compiled);
    let replicates = if compiled.is_random() { compiled.affordable_runs() } else { 1 };
    Ok(Arc::new(Written { info: Info { replicates, ..info }, compiled: Arc::new(compiled) }))
}

pub fn read(text: &str, supply: Supply) -> std::result::Result<Arc<dyn Model>, Remark> {
    if !cfg!(target_family = "wasm") {
        return build(text, supply, |_| {});
    }
    // In a browser every message brings its model as text, so the latest few are kept compiled.
    const KEPT: usize = 4;
    thread_local! {
    static LATEST: RefCell<Vec<Arc<dyn Model>>> = const { RefCell::new(Vec::new()) };
    }
    let mut latest = LATEST.take();
    let is_it = |model: &Arc<dyn Model>| {
        model.info().text() == Some(text)
            && model.info().tables().iter().all(|(file, own)| supply(file).as_ref() == Ok(own))
    };
    let model = match latest.iter().position(is_it) {
        Some(place) => Ok(latest.remove(place)),
        None => build(text, supply, |_| {}),
    };
    latest.splice(..0, model.clone());
    latest.truncate(KEPT);
    LATEST.set(latest);
    model
}

impl Written {
    fn variant(&self, adjust: impl FnOnce(&mut Compiled)) -> Result<Arc<dyn Model>> {
        let text = self.compiled.text();
        build(text, &mut |file| table::carried(self.info.tables(), file), adjust)
            .map_err(|mistake| mistake.into_error(text))
    }

    fn has_individuals(&self, values: &Values) -> bool {
        !self.compiled.system.rules.is_empty() && values.get(schema::INDIVIDUALS) != 0.0
    }
}

impl Model for Written {
    fn info(&self) -> &Info {
        &self.info
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        self.compiled.naming.series.clone()
    }

    fn check(&self, values: &Values) -> Result<()> {
        if self.has_individuals(values) { crowd::check(&self.compiled, values) } else { Ok(()) }
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        if self.has_individuals(values) {
            return Ok(Box::new(crowd::Crowd::new(&self.compiled, values, seed)?.with_roster(seed)));
        }
        Ok(Box::new(solution::Solution::new(&self.compiled, values, seed)?))
    }

    fn caveats(&self) -> Vec<String> {
        let of_tables = self.compiled.system.graph.tables.iter().filter_map(|table| table.caveat());
        self.compiled.easing.get().cloned().into_iter().chain(of_tables).collect()
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            dynamics: (self.compiled.variables() > 0).then_some(self),
            solver: Some(self),
            curve: self.compiled.is_curve().then_some(self),
            choices: (self.options() > 0).then_some(self),
            individuals: Some(self),
            batches: Some(self),
            ..Capabilities::default()
        }
    }
}

impl Solver for Written {
    fn stepping(&self, values: &Values) -> Stepping {
        match self.compiled.system.method {
            _ if self.has_individuals(values) || self.compiled.is_curve() => Stepping::Exact,
            Method::Adaptive => Stepping::Adaptive(self.compiled.system.options.tolerance),
            _ => Stepping::Fixed(self.compiled.step.length() + 4 * self.compiled.rates.length()),
        }
    }

    fn with_tolerance(&self, tolerance: f64) -> Result<Arc<dyn Model>> {
        self.variant(|compiled| compiled.system.options.tolerance = tolerance)
    }

    fn without_noise(&self) -> Result<Arc<dyn Model>> {
        self.variant(|compiled| compiled.is_quiet = true)
    }
}

impl Curve for Written {
    fn function(&self, values: &Values) -> Box<dyn FnMut(f64, usize) -> f64> {
        let mut machine = Machine::<1>::new(&self.compiled, values);
        let (mut row, variables) = (machine.state(0), self.compiled.variables());
        row.resize(self.compiled.naming.series.len(), f64::NAN);
        let mut latest = None;
        Box::new(move |time, series| {
            if latest.replace(time) != Some(time) {
                machine.set(machine.compiled.time, time);
                machine.evaluate(|compiled| &compiled.auxiliaries, row[variables..].as_chunks_mut().0);
            }
            row[series]
        })
    }
}

impl Choices for Written {
    fn options(&self) -> usize {
        self.compiled.system.choices.len()
    }
}

impl Individuals for Written {
    fn columns(&self, values: &Values) -> Result<Vec<String>> {
        if !self.has_individuals(values) {
            refuse!("equations have individuals to list only with `rule` lines and `individuals` on");
        }
        Ok(vec!["state".to_owned()])
    }

    fn replicates(&self, values: &Values) -> Option<u64> {
        self.has_individuals(values).then_some(1000)
    }
}

impl Batches for Written {
    fn run(&self, values: &Values, seeds: &[u64], until: Until, cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        let batch = if self.has_individuals(values) { crowd::batch } else { solution::batch };
        batch(&self.compiled, values, seeds, until, cancel)
    }
}

impl Dynamics for Written {
    fn flow(&self, values: &Values, time: f64) -> (Velocity, Vec<f64>) {
        let mut machine = Machine::<1>::new(&self.compiled, values);
        machine.set(machine.compiled.time, time);
        let (start, is_map) = (machine.state(0), self.compiled.system.method == Method::Map);
        let machine = RefCell::new(machine);
        let velocity = move |state: &[f64], rates: &mut [f64]| {
            machine.borrow_mut().rates_at(|compiled| &compiled.steady_rates, time, state, rates);
            if is_map {
                crate::numerics::matrix::add_scaled(rates, -1.0, state);
            }
        };
        (Box::new(velocity), start)
    }

    fn field(&self, values: &Values, time: f64) -> Field {
        let Compiled { system, naming, .. } = &*self.compiled;
        let (velocity, start) = self.flow(values, time);
        let named = |name: &String| system.variables.iter().position(|variable| variable.name.text == *name);
        let rates: Vec<_> = system.variables.iter().map(|variable| variable.rate).collect();
        let inputs = system.graph.inputs_of(&rates);
        let mut shaping: Vec<usize> = inputs
            .iter()
            .filter_map(|input| if let Input::Parameter(index) = input { Some(*index) } else { None })
            .collect();
        shaping.sort_unstable();
        let variable = |(series, start): (usize, f64)| Variable {
            series,
            symbol: naming.series[series].key.clone(),
            label: None,
            start,
            start_key: naming.start_keys[series].clone(),
            is_counted: system.variables[series].is_counted,
            limits: system.options.limits_of_variable(&system.variables[series].name.text, series == 0),
        };
        Field {
            velocity,
            variables: start.into_iter().enumerate().map(variable).collect(),
            directions: None,
            shaping_keys: shaping.into_iter().map(|index| naming.parameter_keys[index].clone()).collect(),
            lead: None,
            extent: Extent::AroundTheRun,
            axes: match system.options.axes.each_ref().map(named) {
                [Some(x), Some(y)] if x != y => [x, y],
                _ => [0, 1.min(system.variables.len() - 1)],
            },
            usual_range: None,
            is_map: system.method == Method::Map,
            changes_with_time: inputs.contains(&Input::Time),
            has_events: !system.events.is_empty(),
            has_delays: !system.delays.is_empty(),
        }
    }
}
