//! The engine for a text with no arena: differential equations, maps and rules, by fixed steps, an
//! adaptive solver or Gillespie's method.

mod compiled;
mod counts;
mod crossings;
mod diagram;
mod gillespie;
mod lanes;
mod locating;
mod machine;
mod solution;
mod stretch;
mod sub_steps;

use crate::diagnostic::Sink;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::language::compiler::System;
use crate::language::compiler::graph::{Input, Node};
use crate::language::compiler::options::Calculus;
use crate::language::compiler::options::Method;
use crate::language::compiler::table;
use crate::language::schema::{self, Schema};
use crate::sim::choices::Choices;
use crate::sim::clock::Clock;
use crate::sim::dynamics::{Dynamics, Extent, Field, Variable, Velocity};
use crate::sim::individuals::Individuals;
use crate::sim::model::Batch;
use crate::sim::model::{Batches, Curve, Solver, Stepping, Until};
use crate::sim::model::{Launch, point_by_point};
use crate::sim::table_file::TableFile;
use crate::sim::{Capabilities, Info, Model, Quantity, Simulation, Values};
use crate::text::exact;
use compiled::Compiled;
use machine::Machine;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

struct Written {
    info: Info,
    compiled: Arc<Compiled>,
}

/// `adjust` may change how the equations are solved.
pub fn model(
    system: System,
    schema: Schema,
    text: &str,
    adjust: impl FnOnce(&mut Compiled),
) -> Arc<dyn Model> {
    let info = schema.info(&system, text);
    let mut compiled = Compiled::new(system, schema.naming, text);
    adjust(&mut compiled);
    let replicates = if compiled.is_random() { compiled.affordable_runs() } else { 1 };
    Arc::new(Written { info: Info { replicates, ..info }, compiled: Arc::new(compiled) })
}

impl Written {
    fn variant(&self, adjust: impl FnOnce(&mut Compiled)) -> Result<Arc<dyn Model>> {
        let text = self.compiled.text();
        let supply = &mut |file: &TableFile| table::carried(self.info.tables(), file);
        let system = System::read(text, supply).map_err(|mistake| mistake.into_error(text))?;
        let schema = Schema::new(&system, text).map_err(|mistake| mistake.into_error(text))?;
        Ok(model(system, schema, text, adjust))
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
        if self.has_individuals(values) { gillespie::check(&self.compiled, values) } else { Ok(()) }
    }

    fn method(&self, values: &Values) -> String {
        let system = &self.compiled.system;
        let dt = exact(values.get("dt"));
        let method = match system.method {
            _ if self.has_individuals(values) => {
                return "event by event, by Gillespie's method".to_owned();
            }
            _ if self.compiled.is_curve() => {
                return "by working out its formulas, which need no solver".to_owned();
            }
            Method::Map => "as a map".to_owned(),
            Method::Euler => format!("by Euler's method, with a step of {dt}"),
            Method::Heun => format!("by Heun's method, with a step of {dt}"),
            Method::RungeKutta => {
                format!("by the classical Runge-Kutta method, with a step of {dt}")
            }
            Method::Adaptive => format!(
                "by an adaptive solver (Dormand-Prince, or RODAS where stiff), with a relative tolerance of {}",
                exact(system.options.tolerance)
            ),
        };
        match system.options.calculus {
            Some(Calculus::Ito) => method + ", and with any noise read in Itô's sense",
            Some(Calculus::Stratonovich) => {
                method + ", and with any noise read in Stratonovich's sense"
            }
            None if self.compiled.is_random() => {
                method + ", and with any noise drawn once for each step"
            }
            None => method,
        }
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        if self.has_individuals(values) {
            return Ok(Box::new(
                gillespie::GillespieRun::new(&self.compiled, values, seed)?.with_roster(seed),
            ));
        }
        Ok(Box::new(solution::Solution::new(&self.compiled, values, seed)?))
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

    fn roughened(&self) -> Result<Arc<dyn Model>> {
        self.variant(|compiled| (compiled.system.options.tolerance, compiled.floor) = (1e-5, 1e-2))
    }

    fn without_noise(&self) -> Result<Arc<dyn Model>> {
        self.variant(|compiled| compiled.is_quiet = true)
    }
}

impl Curve for Written {
    fn function(&self, values: &Values, sink: &Sink) -> Box<dyn FnMut(f64, usize) -> f64> {
        let mut machine = Machine::<1>::new(&self.compiled, values).reporting_to(sink);
        let mut row = machine.state(0);
        let variables = self.compiled.variables();
        row.resize(self.compiled.naming.series.len(), f64::NAN);
        let mut latest = None;
        Box::new(move |time, series| {
            if latest.replace(time) != Some(time) {
                machine.set(machine.compiled.time, time);
                machine
                    .evaluate(|compiled| &compiled.auxiliaries, row[variables..].as_chunks_mut().0);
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
            refuse!(
                "equations have individuals to list only with `rule` lines and `individuals` on"
            );
        }
        Ok(vec!["state".to_owned()])
    }

    fn replicates(&self, values: &Values) -> Option<u64> {
        self.has_individuals(values).then_some(1000)
    }
}

impl Batches for Written {
    fn fewest_worthwhile(&self, values: &Values) -> u64 {
        let goes_side_by_side =
            !self.has_individuals(values) && solution::goes_side_by_side(&self.compiled);
        if goes_side_by_side { solution::BATCH as u64 } else { 1 }
    }

    fn run(&self, launches: &[Launch], until: Until, cancel: &Cancel) -> Result<Batch> {
        self.follow(launches, &[], until, cancel)
    }

    fn follow(
        &self,
        launches: &[Launch],
        times: &[f64],
        until: Until,
        cancel: &Cancel,
    ) -> Result<Batch> {
        let compiled = &self.compiled;
        let mut batch = Batch::default();
        for alike in
            launches.chunk_by(|a, b| a.is_like(b, |place| compiled.naming.is_the_texts(place)))
        {
            batch.append(if !self.has_individuals(alike[0].values) {
                let sights =
                    Clock::new(alike[0].values)?.sights(times, self.info().steps_are_whole);
                solution::batch(compiled, alike, &sights, until, cancel)?
            } else if times.is_empty() {
                point_by_point(alike, |values, seeds| {
                    gillespie::batch(compiled, values, seeds, until, cancel)
                })?
            } else {
                Batch::of(vec![None; alike.len()])
            });
        }
        Ok(batch)
    }
}

impl Dynamics for Written {
    fn numbers(&self, values: &Values) -> Vec<f64> {
        let Compiled { system, naming, .. } = &*self.compiled;
        let rates = Vec::from_iter(system.variables.iter().map(|variable| variable.rate));
        let mut numbers = BTreeMap::new();
        for id in system.graph.needed(&rates) {
            let number = match system.graph.node(id) {
                Node::Input(Input::Parameter(index)) => {
                    Some(values.at(naming.parameter_places[index]))
                }
                Node::Apply(operation, operands) => {
                    match operands.map(|operand| numbers.get(&operand)) {
                        [Some(&a), Some(&b), Some(&c)] => Some(operation.of([a, b, c])),
                        _ => None,
                    }
                }
                _ => system.graph.value(id),
            };
            numbers.extend(number.map(|number| (id, number)));
        }
        numbers.into_values().collect()
    }

    fn flow(&self, values: &Values, time: f64, sink: &Sink) -> (Velocity, Vec<f64>) {
        let mut machine = Machine::<1>::new(&self.compiled, values).reporting_to(sink);
        machine.set(machine.compiled.time, time);
        let start = machine.state(0);
        let is_map = self.compiled.system.method == Method::Map;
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
        // A plane's arrows fill its frame, so their reading beyond a table is nothing to warn of.
        let (velocity, start) = self.flow(values, time, &Sink::default());
        let named = |name: &String| {
            system.variables.iter().position(|variable| variable.name.text == *name)
        };
        let rates: Vec<_> = system.variables.iter().map(|variable| variable.rate).collect();
        let inputs = system.graph.inputs_of(&rates);
        let mut shaping: Vec<usize> = inputs
            .iter()
            .filter_map(
                |input| if let Input::Parameter(index) = input { Some(*index) } else { None },
            )
            .collect();
        shaping.sort_unstable();
        let variable = |(series, start): (usize, f64)| Variable {
            series,
            symbol: naming.series[series].key.clone(),
            label: None,
            start,
            start_key: naming.start_keys[series].clone(),
            is_counted: system.variables[series].is_counted,
            limits: system
                .options
                .limits_of_variable(&system.variables[series].name.text, series == 0),
        };
        Field {
            velocity,
            variables: start.into_iter().enumerate().map(variable).collect(),
            directions: None,
            shaping_keys: shaping
                .into_iter()
                .map(|index| naming.parameter_keys[index].clone())
                .collect(),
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
            can_jump: self.compiled.has_switches,
            has_delays: !system.delays.is_empty(),
        }
    }
}
