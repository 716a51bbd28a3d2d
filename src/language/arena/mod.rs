//! A text with an `arena` or an `each` line: individuals that walk, meet, smell and mark.
//!
//! `run` has the order of a step. Formulas are worked out for many individuals at once, by `survey`
//! and `evaluator`.

mod acting;
mod arrivals;
mod averages;
mod bodies;
mod building;
mod cache;
mod evaluator;
mod fields;
mod following;
mod grid;
mod groups;
mod growth;
mod held_maps;
mod index;
mod lattice;
mod limits;
mod lockstep;
mod looks;
mod losses;
mod meetings;
mod motion;
mod neighbourhood;
mod order;
mod plan;
mod population;
mod ranks;
mod reactions;
mod reflection;
mod resolution;
mod run;
mod scene;
mod screening;
mod selection;
mod stiffness;
mod survey;
mod tally;
mod terrain;
#[cfg(test)]
mod tests;
mod tools;
mod view;
mod wall_picture;
mod walls;
mod world;

use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result, refuse};
use crate::figure::Colour;
use crate::host::threads::Cancel;
use crate::language::compiler::System;
use crate::language::compiler::graph::Input;
use crate::language::compiler::kernels::{KernelId, Query};
use crate::language::compiler::reduction::Reduction;
use crate::language::compiler::space::Space;
use crate::language::compiler::space::actions::Effect;
use crate::language::schema::Schema;
use crate::sim::choices::Choices;
use crate::sim::clock::Clock;
use crate::sim::individuals::{Floor, Individuals};
use crate::sim::model::{Batch, Batches, Interactions, Launch, Maps, Until};
use crate::sim::staging::{Shape, Staging};
use crate::sim::{Capabilities, Info, Model, Pace, Quantity, Simulation, Values, parameter};
use crate::text::exact;
use plan::Plan;
use run::Variant;
use std::collections::HashSet;
use std::sync::Arc;
use terrain::Terrain;

const STOP_TIME: &str = "stop_time";

struct Spatial {
    info: Arc<Info>,
    plan: Arc<Plan>,
    variant: Variant,
}

fn inputs(plan: &Plan, roots: impl IntoIterator<Item = KernelId>) -> HashSet<Input> {
    let kernels = plan.space.kernels.reached_from(roots);
    kernels.iter().flat_map(|kernel| &kernel.plan.inputs).map(|(input, _)| *input).collect()
}

/// The parameters that shape the arena, and those that are used only at the start, where a change
/// in mid-run would do nothing.
fn needing_restart(plan: &Plan) -> [HashSet<Input>; 2] {
    let space = &plan.space;
    let mut at_start = vec![plan.start];
    let mut later = vec![plan.next, plan.series, plan.choices, space.counts];
    at_start.extend(space.grids.iter().filter_map(|grid| Some(grid.start?.0)));
    later.extend(space.grids.iter().filter_map(|grid| Some(grid.equation.as_ref()?.formula)));
    later.extend(
        space
            .landscapes
            .iter()
            .map(|(_, id)| *id)
            .chain(space.walls.iter().map(|walls| walls.leaves)),
    );
    later.extend(space.stops.iter().map(|(condition, _)| *condition));
    let mut has_newcomers = inputs(plan, [space.counts]).contains(&Input::Time);
    for kind in &space.kinds {
        let encounters = kind.behaviour.encounters.iter();
        later.extend(kind.solid.map(|(radius, _)| radius));
        later.extend([kind.motion, kind.portrait, kind.behaviour.triggers]);
        later.extend(encounters.flat_map(|encounter| [encounter.radius, encounter.theirs]));
        for action in kind.actions() {
            later.push(action.values);
            has_newcomers |= matches!(action.effect, Effect::Bear(_));
        }
    }
    let starts = space.kinds.iter().flat_map(|kind| &kind.starts).map(|(_, id)| *id);
    if has_newcomers {
        later.extend(starts)
    } else {
        at_start.extend(starts)
    }
    [inputs(plan, [space.sizes]), &inputs(plan, at_start) - &inputs(plan, later)]
}

/// Fewer where there are fields to step, and one where nothing is random.
fn replicates(plan: &Plan) -> u64 {
    let kernels = &plan.space.kernels;
    let mut inputs = kernels.all.iter().flat_map(|kernel| &kernel.plan.inputs);
    let is_random = kernels.queries.iter().any(|(query, _)| {
        matches!(
            query,
            Query::Chance { .. } | Query::Neighbourhood { reduction: Reduction::Any, .. }
        )
    }) || inputs
        .any(|(input, _)| matches!(input, Input::Wiener(_) | Input::Draw { .. }));
    match (is_random, plan.space.grids.is_empty()) {
        (false, _) => 1,
        (true, false) => 16,
        (true, true) => 32,
    }
}

fn info(plan: &Plan, mut info: Info) -> Info {
    let [shaping, starting] = needing_restart(plan);
    let options = &plan.system.options;
    let mut parameters =
        Vec::from_iter(info.parameters.iter().map(|parameter| (**parameter).clone()));
    for (input, &place) in (0..).map(Input::Parameter).zip(&plan.naming.parameter_places) {
        let parameter = &mut parameters[place];
        parameter.live = !shaping.contains(&input) && !starting.contains(&input);
        if shaping.contains(&input) && parameter.slider[0] == 0.0 {
            parameter.slider[0] = 0.2 * parameter.default;
        }
    }
    let mut results = info.results.to_vec();
    for (result, series) in results.iter_mut().rev().zip(plan.naming.series.iter().rev()) {
        *result = Quantity { label: series.label.clone(), ..series.clone() };
    }
    if !plan.space.stops.is_empty() {
        let mut key = STOP_TIME.to_owned();
        while results.iter().any(|result| result.key == key) {
            key.insert_str(0, "run_");
        }
        results.push(Quantity::new(key, "time of stopping", Colour::INK));
    }
    // A minute for the run, unless that would be jerky or too fast to watch.
    let playback = (options.total / 60.0)
        .clamp(30.0 * options.dt, 100.0 * options.dt)
        .clamp(options.total / 300.0, options.total / 10.0);
    let has_map =
        plan.space.has_map || plan.system.variables.iter().any(|variable| variable.is_map);
    if let Some(script) = &mut info.script {
        script.has_arena = true;
    }
    Info {
        parameters: parameter::shared(parameters),
        results: results.into(),
        actions: tools::actions(plan),
        pace: Pace::Long,
        playback,
        replicates: replicates(plan),
        steps_are_whole: has_map,
        staging: Staging {
            invitation: if plan.space.has_floor {
                "Click an individual to follow it, or use the tools to add some, paint a field or draw a wall."
            } else {
                "Click an individual to follow it, or use the tools to add and remove some."
            },
            shape: Shape::Place,
            portrait_time: 0.3 * options.total,
            ..Staging::PLAIN
        },
        ..info
    }
}

pub fn model(
    mut system: System,
    schema: Schema,
    text: &str,
) -> std::result::Result<Arc<dyn Model>, Diagnostic> {
    let mut plain = schema.info(&system, text);
    let space: Space = system
        .space
        .take()
        .ok_or_else(|| crate::diagnostic::Span::default().error("there is no `arena` line"))?;
    let (plan, warnings) = Plan::new(system, space, schema.naming, text)?;
    if let Some(script) = &mut plain.script {
        script.warnings.extend(warnings);
    }
    Ok(Arc::new(Spatial {
        info: Arc::new(info(&plan, plain)),
        plan: Arc::new(plan),
        variant: Variant::AS_WRITTEN,
    }))
}

impl Model for Spatial {
    fn info(&self) -> &Info {
        &self.info
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        self.plan.naming.series.clone()
    }

    fn check(&self, values: &Values) -> Result<()> {
        let parameters = self.plan.parameters(values);
        self.plan.layout(&parameters)?;
        self.plan
            .crowding(&self.plan.counts(&parameters, 0.0, None)?)
            .map_or(Ok(()), |cause| Err(Error::input(cause)))
    }

    fn method(&self, values: &Values) -> String {
        format!(
            "in time steps of {}, with any equations stepped by the Euler-Maruyama method",
            exact(values.get("dt"))
        )
    }

    fn start(&self, values: &Values, seed: u64) -> Result<Box<dyn Simulation>> {
        // What cannot even start is a mistake in the text or its values.
        Ok(Box::new(run::start(&self.plan, values, seed, self.variant).map_err(Error::input)?))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities {
            choices: (self.options() > 0).then_some(self),
            individuals: Some(self),
            batches: (self.variant == Variant::AS_WRITTEN).then_some(self),
            interactions: Some(self),
            maps: self.info.steps_are_whole.then_some(self),
            ..Capabilities::default()
        }
    }
}

impl Batches for Spatial {
    fn fewest_worthwhile(&self, values: &Values) -> u64 {
        lockstep::fewest_runs(&self.plan, values).map_or(1, |_| lockstep::LANES as u64)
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
        let mut batch = Batch::default();
        for alike in
            launches.chunk_by(|a, b| a.is_like(b, |place| self.plan.naming.is_the_texts(place)))
        {
            let clock = Clock::new(alike[0].values)?;
            let sights = &clock.sights(times, self.info.steps_are_whole);
            let schedule = lockstep::Schedule { clock, sights, until, cancel };
            batch.append(lockstep::batch(&self.plan, alike, &schedule)?);
        }
        Ok(batch)
    }
}

impl Spatial {
    fn as_variant(&self, variant: Variant) -> Arc<dyn Model> {
        Arc::new(Self { info: Arc::clone(&self.info), plan: Arc::clone(&self.plan), variant })
    }
}

impl Maps for Spatial {
    fn held_for(&self, steps: u32) -> Arc<dyn Model> {
        self.as_variant(Variant { beat: steps, ..self.variant })
    }
}

impl Interactions for Spatial {
    fn switched_off(&self) -> Result<Arc<dyn Model>> {
        let space = &self.plan.space;
        let mut behaviour = Vec::new();
        for kind in &space.kinds {
            behaviour.extend([kind.motion, kind.behaviour.triggers]);
            behaviour.extend(kind.actions().map(|action| action.values));
        }
        let kernels = space.kernels.reached_from(behaviour);
        for reading in kernels.iter().flat_map(|kernel| &kernel.readings) {
            if let (Query::Census { kind: Some(_), .. }, span) =
                space.kernels.queries[reading.query]
            {
                refuse!(
                    "the individuals read a census in line {}, which cannot be switched off; make the rival by changing that line",
                    self.plan.line(span)
                );
            }
        }
        Ok(self.as_variant(Variant { is_solitary: true, ..self.variant }))
    }
}

impl Choices for Spatial {
    fn options(&self) -> usize {
        self.plan.system.choices.len()
    }
}

impl Individuals for Spatial {
    fn columns(&self, _: &Values) -> Result<Vec<String>> {
        let key = |name: &str| if name == "kind" { "own_kind".to_owned() } else { name.to_owned() };
        Ok(run::individual_columns(&self.plan).into_iter().map(key).collect())
    }

    fn floor(&self, values: &Values) -> Option<Floor> {
        let (size, _) = self.plan.layout(&self.plan.parameters(values)).ok()?;
        let terrain = Terrain { size, edges: self.plan.space.edges, walls: None };
        self.plan.space.has_floor.then(|| Floor { periods: terrain.periods() })
    }
}
