//! A run in an arena: its start, the order of a step, and what it reports.

use super::cache::{Purpose, QueryCache};
use super::grid::Grid;
use super::plan::Plan;
use super::population::Population;
use super::terrain::Terrain;
use super::world::World;
use super::{
    arrivals, averages, bodies, building, fields, following, growth, meetings, motion, reactions,
    resolution, scene, tools,
};
use crate::diagnostic::{Diagnostic, Sink};
use crate::error::Result;
use crate::figure::{Plot, Point, Scene};
use crate::language::compiler::kernels::column;
use crate::language::families::{Family, Formulas, with_panels};
use crate::language::plots;
use crate::language::schema::NON_DECISION_TIME;
use crate::numerics::random::stream_key;
use crate::sim::choices::Decision;
use crate::sim::commentary::Commentary;
use crate::sim::quantity::as_results;
use crate::sim::{Census, Depict, Individual, Results, Simulation, Tick, Values, View};
use std::sync::Arc;

/// The names of all kinds' variables, states and links, each once.
pub fn individual_columns(plan: &Plan) -> Vec<&str> {
    let mut columns = Vec::from(&column::NAMES[..column::ID]);
    for (name, _) in plan.space.kinds.iter().flat_map(|kind| &kind.traits) {
        if !columns.contains(&name.text.as_str()) {
            columns.push(&name.text);
        }
    }
    columns
}

fn choose(world: &mut World) -> Result<()> {
    if world.decided.is_some() || world.plan.system.choices.is_empty() {
        return Ok(());
    }
    let (truths, evaluator) =
        QueryCache::new(world, Purpose::Step).of_the_run(world, world.plan.choices)?;
    if let Some(choice) = truths.iter().position(|truth| truth.is_nan()) {
        let fault = evaluator.fault(world, world.plan.choices, f64::NAN);
        return Err(world
            .plan
            .failure(world.plan.system.choices[choice].1, format!("the condition {fault}")));
    }
    world.decided = truths
        .iter()
        .position(|truth| *truth != 0.0)
        .map(|choice| Decision { choice: choice + 1, time: world.time });
    Ok(())
}

/// Reads the `choose` and the `stop` lines.
pub fn conclude(world: &mut World) -> Result<()> {
    choose(world)?;
    let plan = Arc::clone(&world.plan);
    for &(condition, span) in &plan.space.stops {
        let (truth, evaluator) =
            QueryCache::new(world, Purpose::Step).of_the_run(world, condition)?;
        if truth[0].is_nan() {
            let fault = evaluator.fault(world, condition, f64::NAN);
            return Err(plan.failure(span, format!("the condition {fault}")));
        }
        world.has_stopped |= truth[0] != 0.0;
    }
    Ok(())
}

/// Takes a step that ends at `time`.
fn advance(world: &mut World, time: f64) -> Result<()> {
    if world.drawn.is_some() {
        building::follow_walls(world)?;
    }
    motion::step(world)?;
    world.time = time;
    building::follow_walls(world)?;
    meetings::step(world)?;
    reactions::step(world)?;
    arrivals::bear(world)?;
    arrivals::follow_counts(world)?;
    bodies::separate(world)?;
    world.step += 1;
    Ok(())
}

fn watch_fields(world: &mut World) {
    if !world.grids.is_empty() {
        resolution::watch(world);
        growth::watch(world, |copy| advance(copy, copy.time + copy.step_length));
    }
}

/// How a run departs from its text. [`World`] explains each field.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub beat: u32,
    pub is_solitary: bool,
}

impl Variant {
    pub const AS_WRITTEN: Self = Self { beat: 1, is_solitary: false };
}

pub fn start(plan: &Arc<Plan>, values: &Values, seed: u64, variant: Variant) -> Result<World> {
    let Variant { beat, is_solitary } = variant;
    let parameters = plan.parameters(values);
    let (size, lattices) = plan.layout(&parameters)?;
    let variables = Vec::from_iter(
        plan.naming.start_places.iter().map(|place| place.map_or(0.0, |place| values.at(place))),
    );
    let mut world = World {
        plan: Arc::clone(plan),
        key: stream_key(seed, 0),
        order: plan.order(values),
        parameters,
        starts: variables.clone(),
        variables,
        dt: values.get("dt") * f64::from(beat),
        beat,
        is_solitary,
        non_decision_time: values.find(NON_DECISION_TIME).unwrap_or(0.0),
        time: 0.0,
        step: 0,
        step_length: values.get("dt"),
        terrain: Terrain { size, edges: plan.space.edges, walls: None },
        drawn: None,
        grids: lattices.into_iter().map(Grid::new).collect(),
        populations: plan
            .space
            .kinds
            .iter()
            .map(|kind| Population::new(kind.columns.len()))
            .collect(),
        last_id: 0,
        births: Vec::new(),
        decided: None,
        has_stopped: false,
        meetings: Default::default(),
        averages: averages::start(&plan.space.kernels.queries),
        losses: Default::default(),
        firings: Default::default(),
        sink: Sink::default(),
    };
    world.variables =
        motion::variables(&world, &mut QueryCache::new(&world, Purpose::Step), plan.start)?;
    world.starts.clone_from(&world.variables);
    building::follow_walls(&mut world)?;
    fields::start(&mut world)?;
    arrivals::follow_counts(&mut world)?;
    bodies::separate(&mut world)?;
    watch_fields(&mut world);
    conclude(&mut world).map(|()| world)
}

/// The `aux` quantities and the counts, and why one has no value unless that is for 0/0.
fn series(world: &World) -> (Vec<f64>, Option<String>) {
    match QueryCache::new(world, Purpose::Series).of_the_run(world, world.plan.series) {
        Ok((values, _)) if values.iter().all(|value| value.is_finite()) => (values, None),
        Ok((values, evaluator)) => {
            let by_zero = values
                .iter()
                .any(|value| value.is_infinite())
                .then(|| "a division by zero, or too large a number".to_owned());
            (values, evaluator.misuse(world, world.plan.series).or(by_zero))
        }
        Err(error) => (
            vec![f64::NAN; world.plan.system.auxiliaries.len()],
            Some(format!("a query that fails on {error}")),
        ),
    }
}

impl Simulation for World {
    fn step(&mut self, tick: Tick) -> Result<()> {
        if self.has_stopped {
            return Ok(());
        }
        self.step_length = tick.length;
        advance(self, tick.end)?;
        averages::add_step(self)?;
        watch_fields(self);
        conclude(self)
    }

    fn partway(&self, tick: Tick, share: f64) -> Option<Box<dyn Simulation>> {
        if self.has_stopped {
            return None;
        }
        let mut moment = Self { step_length: tick.length, ..self.clone() };
        motion::glide(&mut moment, share).ok()?;
        Some(Box::new(moment))
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        self.non_decision_time = values.find(NON_DECISION_TIME).unwrap_or(0.0);
        let parameters = self.plan.parameters(values);
        if parameters == self.parameters || self.has_stopped {
            return Ok(());
        }
        self.parameters = parameters;
        building::follow_walls(self)?;
        arrivals::follow_counts(self)
    }

    fn act(&mut self, action: &str, at: Point) -> Result<()> {
        if self.has_stopped { Ok(()) } else { tools::act(self, action, at) }
    }

    fn put(&mut self, variable: usize, value: f64) -> Result<()> {
        self.variables[variable] = value;
        building::follow_walls(self)
    }

    fn fastest_change(&self) -> Option<(String, f64)> {
        super::stiffness::changes_in_a_step(self)
            .ok()?
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.sink.diagnostics()
    }

    fn commentary(&self, selected: Option<usize>) -> Commentary {
        following::commentary(self, selected.map(|individual| individual + 1))
    }

    fn misuse(&self) -> Option<String> {
        series(self).1
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let (values, misuse) = series(self);
        row.extend(&self.variables);
        // Only 0/0 may pass as an empty value.
        row.extend(
            values.into_iter().map(|value| {
                if value.is_nan() && misuse.is_some() { f64::INFINITY } else { value }
            }),
        );
    }

    fn results(&self) -> Results {
        let mut results = Vec::new();
        let mut row = Vec::new();
        if !self.plan.system.choices.is_empty() {
            results.extend(Decision::results(self.decided, self.non_decision_time));
        }
        self.observe(&mut row);
        results.extend(as_results(&row));
        if !self.plan.space.stops.is_empty() {
            results.push(self.has_stopped.then_some(self.time));
        }
        results
    }

    fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    fn individuals(&self, census: Census) -> Result<()> {
        let columns = individual_columns(&self.plan);
        let cache = &mut QueryCache::new(self, Purpose::Step);
        for ((kind, own), population) in
            self.plan.space.kinds.iter_enumerated().zip(&self.populations)
        {
            let answers = cache.of_each(self, own.portrait, kind)?;
            let outputs = Vec::from_iter(
                columns
                    .iter()
                    .map(|column| own.traits.iter().position(|(name, _)| name.text == *column)),
            );
            for row in 0..population.rows() {
                let numbers = Vec::from_iter(
                    outputs
                        .iter()
                        .map(|output| output.map_or(f64::NAN, |output| answers.get(output, row))),
                );
                census(Individual {
                    id: population.id(row) as usize,
                    kind: &own.name.text,
                    numbers: &numbers,
                })?;
            }
        }
        Ok(())
    }

    fn places(&self, visit: &mut dyn FnMut(usize, &str, Point)) -> Result<()> {
        for (own, population) in self.plan.space.kinds.iter().zip(&self.populations) {
            for row in 0..population.rows() {
                visit(population.id(row) as usize, &own.name.text, population.place(row));
            }
        }
        Ok(())
    }

    fn pick(&self, at: Point) -> Option<usize> {
        let (who, gap) = self.nearest(at)?;
        let reach = (2.0 * scene::body_radius(self, who.kind)).max(0.03 * self.terrain.extent());
        (gap < reach).then(|| self.populations[who.kind].id(who.row) as usize - 1)
    }

    fn trace(&self, individual: usize) -> Option<Vec<f64>> {
        following::trace(self, individual + 1)
    }

    fn heap_bytes(&self) -> usize {
        let values = self
            .populations
            .iter()
            .map(|population| &population.values)
            .chain(self.grids.iter().map(|grid| &grid.values));
        values.map(|values| size_of_val(values.as_slice())).sum()
    }
}

impl Depict for World {
    fn scene(&self, view: &View) -> Scene {
        let mut scene = scene::scene(self, view);
        if let Some(individual) = view.selected {
            following::add_to_scene(&mut scene, self, view, individual + 1);
        }
        scene
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let Plan { system, space, naming, .. } = &*self.plan;
        let first_tally = naming.series.len() - space.tallies();
        let formulas = Formulas { system, kernels: Some(&space.kernels) };
        let mut families = formulas.families(first_tally, view);
        let mut numbers = Vec::new();
        let mut next = first_tally;
        for kind in &space.kinds {
            numbers.push(next);
            let states = (next + 1..=next + kind.states.len()).collect();
            families.push(Family::new(format!("{}_states", kind.name.text), states));
            next += 1 + kind.states.len();
        }
        // Their numbers get a plot once somebody has come or gone.
        let is_flat = |&series: &usize| view.history.column(series).is_sorted_by(|a, b| a == b);
        let is_redundant = numbers.iter().all(is_flat);
        families.push(Family { is_redundant, ..Family::new("individuals", numbers) });
        families.retain(|family| !family.members.is_empty());
        let followed =
            view.selected.and_then(|individual| following::plot(self, view, individual + 1));
        followed
            .into_iter()
            .chain(plots::of_families(
                with_panels(families, &naming.panels),
                view.latest::<Self>().decided,
                view,
            ))
            .collect()
    }
}
