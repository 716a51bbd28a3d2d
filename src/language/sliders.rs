//! The ranges of sliders that a text does not give, and the starts that follow other sliders.

use crate::language::compiler::System;
use crate::language::compiler::graph::{Id, Input};
use crate::language::compiler::program::Assembler;
use crate::language::compiler::program::Environment;
use crate::language::compiler::system::Beginning;
use crate::sim::parameter::Derivation;
use crate::text::round_to_digits;
use std::sync::Arc;

/// From nothing to about twice the value, ending on a round number.
pub fn guessed_slider(value: f64) -> [f64; 2] {
    let far = round_to_digits((2.4 * value.abs()).min(1e300), 1);
    match value {
        0.0 => [-1.0, 1.0],
        _ if value < 0.0 => [-far, 0.0],
        _ => [0.0, far],
    }
}

/// XPPAUT's limits are of use only if they hold the value.
pub fn holding(limits: Option<[f64; 2]>, value: f64) -> Option<[f64; 2]> {
    limits.filter(|[low, high]| (*low..=*high).contains(&value))
}

/// Gives formulas their values at the start, without noise, from the values of the sliders.
/// `places` says where the variables' starts and then the parameters lie among those.
fn at_the_start(
    system: &System,
    formulas: &[Id],
    places: &[Option<usize>],
    dt: f64,
) -> impl Fn(&[f64]) -> Vec<f64> + use<> {
    let mut graph = system.graph.clone();
    let quiet = graph.without_noise(formulas);
    let mut assembler = Assembler::new(&graph, []);
    let program = assembler.program(&quiet);
    let plan = assembler.finish();
    let places = places.to_vec();
    let variables = system.variables.len();
    let time = system.options.start_time;
    move |values| {
        let mut registers = plan.registers::<1>();
        for &(input, register) in &plan.inputs {
            let of_slider = |index: usize| places[index].map_or(0.0, |place| values[place]);
            registers[register][0] = match input {
                Input::State(index) | Input::Start(index) => of_slider(index),
                Input::Parameter(index) => of_slider(variables + index),
                Input::Time => time,
                _ => dt,
            };
        }
        plan.prepare.run_one(&mut registers, Environment::default());
        program.run_one(&mut registers, Environment::default());
        program.outputs.iter().map(|&output| registers[output][0]).collect()
    }
}

/// For each variable whose start follows a formula.
pub fn derivations(system: &System, places: &[Option<usize>]) -> Vec<Option<Derivation>> {
    let derivation = |start: Beginning| {
        let Beginning::Follows(formula) = start else { return None };
        let values_of = at_the_start(system, &[formula], places, system.options.dt);
        Some(Derivation(Arc::new(move |values| values_of(values)[0])))
    };
    system.variables.iter().map(|variable| derivation(variable.start)).collect()
}

/// A range for each variable's start. One that starts at 0 among others that are not negative, and
/// does not fall, is taken for a count.
pub fn of_starts(system: &System, places: &[Option<usize>], defaults: &[f64]) -> Vec<[f64; 2]> {
    let starts = Vec::from_iter(
        places[..system.variables.len()]
            .iter()
            .map(|place| place.map_or(0.0, |place| defaults[place])),
    );
    let rates = Vec::from_iter(system.variables.iter().map(|variable| variable.rate));
    let rates = at_the_start(system, &rates, places, system.options.dt)(defaults);
    let crowd: f64 = system
        .variables
        .iter()
        .zip(&starts)
        .filter(|(each, _)| each.is_counted)
        .map(|(_, start)| start.abs())
        .sum();
    let largest = starts.iter().copied().fold(0.0, f64::max);
    let is_none_negative = starts.iter().all(|start| *start >= 0.0);
    let range = |(index, start): (usize, &f64)| {
        let variable = &system.variables[index];
        match holding(system.options.limits_of_variable(&variable.name.text, index == 0), *start) {
            Some([low, high]) if variable.is_counted && high > 0.0 => [low.max(0.0), high],
            Some(limits) => limits,
            None if variable.is_counted => {
                if crowd > 0.0 {
                    guessed_slider(crowd)
                } else {
                    [0.0, 100.0]
                }
            }
            None if *start == 0.0 && is_none_negative && largest > 0.0 && rates[index] >= 0.0 => {
                guessed_slider(largest)
            }
            None => guessed_slider(*start),
        }
    };
    starts.iter().enumerate().map(range).collect()
}
