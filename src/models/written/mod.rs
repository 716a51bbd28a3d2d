//! A model that a user has written as equations.

mod arena;
mod colony;
mod compiled;
mod crossings;
mod lanes;
mod machine;
mod plots;
mod roster;
mod schema;
mod solution;
#[cfg(test)]
mod tests;

use crate::equations::graph::Input;
use crate::equations::options::Method;
use crate::equations::{Remark, System};
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::sim::claim::Claim;
use crate::sim::{Field, Info, Model, Quantity, Results, Simulation, Values};
use compiled::Compiled;
use lanes::Until;
use machine::Machine;
use std::cell::RefCell;
use std::sync::Arc;

/// What presets call every such model.
pub const ID: &str = "equations";

struct Written {
    info: Info,
    compiled: Arc<Compiled>,
}

pub fn read(text: &str) -> std::result::Result<Arc<dyn Model>, Remark> {
    let system = System::read(text)?;
    let schema = schema::Schema::new(&system, text)?;
    let info = schema.info(&system, text);
    let compiled = Arc::new(Compiled::new(system, schema.naming, text));
    let replicates = if compiled.is_random() { compiled.affordable_runs() } else { 1 };
    Ok(Arc::new(Written { info: Info { replicates, ..info }, compiled }))
}

impl Written {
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

    fn replicates(&self, values: &Values) -> u64 {
        if self.has_individuals(values) { 1000 } else { self.info.replicates }
    }

    fn individual_columns(&self, values: &Values) -> Result<Vec<&'static str>> {
        if !self.has_individuals(values) {
            refuse!("equations have individuals to list only with `rule` lines and `individuals` on");
        }
        Ok(vec!["state"])
    }

    fn check(&self, values: &Values) -> Result<()> {
        if self.has_individuals(values) { colony::check(&self.compiled, values) } else { Ok(()) }
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        if self.has_individuals(values) {
            return Ok(Box::new(colony::Colony::new(&self.compiled, values, seed)?.with_roster(seed)));
        }
        Ok(Box::new(solution::Solution::new(&self.compiled, values, seed)?))
    }

    fn batch(&self, values: &Values, seeds: &[u64], cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        let batch = if self.has_individuals(values) { colony::batch } else { solution::batch };
        batch(&self.compiled, values, seeds, Until::End, cancel)
    }

    fn decisions(&self, values: &Values, seeds: &[u64], cancel: &Cancel) -> Result<Vec<Option<Results>>> {
        let batch = if self.has_individuals(values) { colony::batch } else { solution::batch };
        batch(&self.compiled, values, seeds, Until::Decided, cancel)
    }

    fn has_phase_plane(&self) -> bool {
        true
    }

    fn field(&self, values: &Values, time: f64) -> Option<Field> {
        let Compiled { system, naming, .. } = &*self.compiled;
        let mut machine = Machine::<1>::new(&self.compiled, values);
        machine.set(machine.compiled.time, time);
        let (start, is_map) = (machine.state(0), system.method == Method::Map);
        let machine = RefCell::new(machine);
        let velocity = move |state: &[f64], rates: &mut [f64]| {
            machine.borrow_mut().rates_at(|compiled| &compiled.steady_rates, time, state, rates);
            if is_map {
                crate::numerics::matrix::add_scaled(rates, -1.0, state);
            }
        };
        let named = |name: &String| system.variables.iter().position(|variable| variable.name.text == *name);
        let rates: Vec<_> = system.variables.iter().map(|variable| variable.rate).collect();
        let inputs = system.graph.inputs_of(&rates);
        let mut shaping: Vec<usize> = inputs
            .iter()
            .filter_map(|input| if let Input::Parameter(index) = input { Some(*index) } else { None })
            .collect();
        shaping.sort_unstable();
        Some(Field {
            velocity: Box::new(velocity),
            start,
            start_keys: naming.start_keys.clone(),
            shaping_keys: shaping.into_iter().map(|index| naming.parameter_keys[index].clone()).collect(),
            is_counted: system.variables.iter().map(|variable| variable.is_counted).collect(),
            axes: match system.options.axes.each_ref().map(named) {
                [Some(x), Some(y)] if x != y => [x, y],
                _ => [0, 1.min(system.variables.len() - 1)],
            },
            is_map,
            has_events: !system.events.is_empty(),
        })
    }

    fn claims(&self) -> Vec<Claim> {
        Vec::new()
    }
}
