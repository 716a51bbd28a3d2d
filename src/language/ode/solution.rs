//! The equations' solution: one run to watch, or many for their results.

use super::compiled::Compiled;
use super::diagram;
use super::lanes::{self, Lanes};
use super::machine::Machine;
use super::sub_steps::SubStepper;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::figure::{Plot, Scene};
use crate::host::threads::Cancel;
use crate::language::plots;
use crate::numerics::simd::vectorised;
use crate::sim::choices::Decision;
use crate::sim::clock::Clock;
use crate::sim::clock::Sight;
use crate::sim::model::Batch;
use crate::sim::model::Until;
use crate::sim::model::{Launch, point_by_point};
use crate::sim::quantity::are_finite;
use crate::sim::quantity::as_results;
use crate::sim::{Depict, Results, Simulation, Tick, Values, View};
use std::sync::Arc;

/// Enough to hide the cost of reading an instruction, and few enough to stay in the first-level
/// cache.
pub const BATCH: usize = 64;

#[derive(Clone)]
pub enum Solution {
    /// With the state before the latest step, from which a failure can be explained.
    Whole(Box<Lanes<1>>, Vec<[f64; 1]>),
    InSubSteps(Box<SubStepper>),
}

impl Solution {
    pub fn new(compiled: &Arc<Compiled>, values: &Values, seed: u64) -> Result<Self> {
        let started = if compiled.needs_sub_steps() {
            SubStepper::new(compiled, values, seed)
                .map(|stepper| Self::InSubSteps(Box::new(stepper)))
        } else {
            let mut lanes = Lanes::new(compiled, [Launch { values, seed }]);
            lanes.failures[0]
                .take()
                .map_or(Ok(Self::Whole(Box::new(lanes), vec![[0.0]; compiled.variables()])), Err)
        };
        started.map_err(|failure| failure.at("at the start"))
    }

    fn machine(&self) -> &Machine<1> {
        match self {
            Self::Whole(lanes, _) => &lanes.machine,
            Self::InSubSteps(stepper) => &stepper.machine,
        }
    }

    fn decided(&self) -> Option<Decision> {
        match self {
            Self::Whole(lanes, _) => lanes.decided[0],
            Self::InSubSteps(stepper) => stepper.decided,
        }
    }
}

/// Takes the step again, to see whether a function was given a number for which it has no value.
#[cold]
fn misuse_in_step(
    machine: &Machine<1>,
    earlier: &[[f64; 1]],
    tick: Tick,
) -> Option<crate::error::Error> {
    let mut again = machine.clone();
    again.state_mut().copy_from_slice(earlier.as_flattened());
    again.set(again.compiled.time, tick.start);
    let variable =
        again.outputs(|compiled| &compiled.step).iter().position(|value| value.is_nan())?;
    Some(machine.compiled.misused(variable, &again.misuse(|compiled| &compiled.step)?))
}

impl Simulation for Solution {
    fn step(&mut self, tick: Tick) -> Result<()> {
        match self {
            Self::InSubSteps(stepper) => stepper.step(tick),
            Self::Whole(lanes, earlier) => {
                let variables = earlier.len();
                earlier.copy_from_slice(&lanes.machine.registers[..variables]);
                lanes.step(tick);
                let explained =
                    |failure| misuse_in_step(&lanes.machine, earlier, tick).unwrap_or(failure);
                lanes.failures[0].take().map(explained).map_or(Ok(()), Err)
            }
        }
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        match self {
            Self::Whole(lanes, _) => lanes.machine.retune(values),
            Self::InSubSteps(stepper) => stepper.retune(values),
        }
        Ok(())
    }

    fn put(&mut self, variable: usize, value: f64) -> Result<()> {
        match self {
            Self::InSubSteps(stepper) => stepper.put(variable, value),
            Self::Whole(lanes, _) => {
                lanes.put(variable, value);
                lanes.failures[0].take().map_or(Ok(()), Err)
            }
        }
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.machine().sink.diagnostics()
    }

    fn misuse(&self) -> Option<String> {
        self.machine().misuse(|compiled| &compiled.auxiliaries)
    }

    fn observe(&self, row: &mut Vec<f64>) {
        self.machine().observe(0, row);
    }

    fn results(&self) -> Results {
        lanes::results(self.machine(), 0, self.decided())
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(self.machine().registers.as_slice())
    }
}

impl Depict for Solution {
    fn scene(&self, view: &View) -> Scene {
        diagram::of_equations(self.machine(), view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let compiled = &self.machine().compiled;
        plots::all(&compiled.system, &compiled.naming.panels, view.latest::<Self>().decided(), view)
    }
}

/// Steps a run of each seed for its results. One that fails gets `None`, and so is run again
/// singly, which says when and why.
pub fn one_by_one<S: Simulation>(
    start: impl Fn(u64) -> Result<S>,
    values: &Values,
    seeds: &[u64],
    cancel: &Cancel,
    is_done: impl Fn(&S) -> bool,
) -> Result<Batch> {
    let clock = Clock::new(values)?;
    let finish = |seed: u64| -> Result<Batch> {
        let Ok(mut run) = start(seed) else { return Ok(Batch::of(vec![None])) };
        for index in 0..clock.steps {
            cancel.check()?;
            if run.step(clock.tick(index)).is_err() {
                return Ok(Batch::of(vec![None]));
            }
            if is_done(&run) {
                break;
            }
        }
        Ok(Batch {
            results: vec![Some(run.results()).filter(are_finite)],
            diagnostics: run.diagnostics(),
        })
    };

    let mut batch = Batch::default();
    for &seed in seeds {
        batch.append(finish(seed)?);
    }
    Ok(batch)
}

/// Adds each lane's series to its course. A lane that fails on a step aside fails here too.
fn observe<const LANES: usize>(lanes: &mut Lanes<LANES>, sight: Sight, courses: &mut [Vec<f64>]) {
    let aside = sight.aside.map(|tick| {
        let mut aside = lanes.clone();
        aside.step(tick);
        lanes.failures.clone_from(&aside.failures);
        aside
    });
    for (lane, course) in courses.iter_mut().enumerate() {
        aside.as_ref().unwrap_or(lanes).machine.observe(lane, course);
    }
}

fn side_by_side<const LANES: usize>(
    compiled: &Arc<Compiled>,
    launches: &[Launch],
    sights: &[Sight],
    until: Until,
    cancel: &Cancel,
) -> Result<Batch> {
    let clock = Clock::new(launches[0].values)?;
    let mut lanes =
        Lanes::<LANES>::new(compiled, std::array::from_fn(|lane| launches[lane % launches.len()]));
    let mut courses = vec![Vec::new(); launches.len()];
    let mut done = 0;
    let end = (until != Until::LastSight).then_some((clock.steps, None));
    for (step, sight) in sights.iter().map(|sight| (sight.step, Some(sight))).chain(end) {
        vectorised(
            #[inline(always)]
            || {
                for index in done..step {
                    cancel.check()?;
                    lanes.step(clock.tick(index));
                    let has_failed = lanes.failures.iter().all(Option::is_some);
                    if has_failed || (until == Until::Decided && lanes.have_all_decided()) {
                        break;
                    }
                }
                Ok(())
            },
        )?;
        done = step;
        if let Some(&sight) = sight {
            observe(&mut lanes, sight, &mut courses);
        }
    }

    let of_lane = |(lane, course): (usize, &Vec<f64>)| {
        let mut results = if until == Until::LastSight { Vec::new() } else { lanes.results(lane) };
        results.extend(as_results(course));
        Some(results).filter(|results| lanes.failures[lane].is_none() && are_finite(results))
    };
    Ok(Batch {
        results: courses.iter().enumerate().map(of_lane).collect(),
        diagnostics: lanes.machine.sink.diagnostics(),
    })
}

pub fn goes_side_by_side(compiled: &Compiled) -> bool {
    const MOST_REGISTERS: usize = 20_000;
    !compiled.needs_sub_steps() && compiled.layout.size <= MOST_REGISTERS
}

/// The runs may differ in the text's parameters and starts.
pub fn batch(
    compiled: &Arc<Compiled>,
    mut launches: &[Launch],
    sights: &[Sight],
    until: Until,
    cancel: &Cancel,
) -> Result<Batch> {
    // A function that is not vectorised is paid for in the spare lanes too.
    let fewest_worth_it = if compiled.step.has_scalar_work() { BATCH * 3 / 4 } else { 8 };
    let has_a_batch = goes_side_by_side(compiled) && launches.len() >= fewest_worth_it;
    if !sights.is_empty() && !has_a_batch {
        return Ok(Batch::of(vec![None; launches.len()]));
    }
    if compiled.needs_sub_steps() {
        let is_done = |run: &Solution| until == Until::Decided && run.decided().is_some();
        return point_by_point(launches, |values, seeds| {
            one_by_one(|seed| Solution::new(compiled, values, seed), values, seeds, cancel, is_done)
        });
    }
    let mut batch = Batch::default();
    while !launches.is_empty() {
        let is_batch = goes_side_by_side(compiled) && launches.len() >= fewest_worth_it;
        let (some, rest) = launches.split_at(if is_batch { launches.len().min(BATCH) } else { 1 });
        let run = if is_batch { side_by_side::<BATCH> } else { side_by_side::<1> };
        batch.append(run(compiled, some, sights, until, cancel)?);
        launches = rest;
    }
    Ok(batch)
}
