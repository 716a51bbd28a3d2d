//! A kind of individual: its columns, how it starts, and how it moves.

use super::actions::{self, Action, Behaviour};
use crate::diagnostic::{Read, Span, Warnings};
use crate::language::compiler::arena_text::KindText;
use crate::language::compiler::declarations::Start;
use crate::language::compiler::derivatives;
use crate::language::compiler::formula::{Formula, Ranking, Term};
use crate::language::compiler::graph::{Id, Input};
use crate::language::compiler::ids::{GridId, KindId, LinkColumn};
use crate::language::compiler::kernels::{KernelId, Kernels, column};
use crate::language::compiler::limits::MOST_OF_AN_INDIVIDUAL;
use crate::language::compiler::line::Name;
use crate::language::compiler::lowering::Lowering;
use crate::language::compiler::lowering::noise::Equation;
use crate::language::compiler::lowering::scope::{KindNames, Trait};
use crate::language::compiler::operation::Operation::*;
use crate::language::compiler::options::Method;
use std::collections::BTreeMap;

/// The most antennae, and radii, that are drawn.
const MOST_DRAWN: usize = 8;

/// A column that a line sets.
pub struct Setter {
    pub column: usize,
    pub span: Span,
}

pub struct Kind {
    pub name: Name,
    pub states: Vec<Name>,
    /// The name of each column.
    pub columns: Vec<String>,
    /// The column and the kind of each link.
    pub links: Vec<LinkColumn>,
    /// In an order in which each reads only those before it.
    pub starts: Vec<(Setter, KernelId)>,
    /// How many of those come before everyone is placed. The rest ask about others.
    pub early_starts: usize,
    /// Gives the next value of each of `moved`, of which x and y are the first, and then the rate
    /// of each addition.
    pub motion: KernelId,
    pub moved: Vec<Setter>,
    /// The places among those of the ones that follow a map.
    pub maps: Vec<usize>,
    /// For each of those, the derivative of its next value by itself.
    pub slopes: KernelId,
    pub additions: Vec<(GridId, Span)>,
    pub behaviour: Behaviour,
    /// Gives the radius of its body, if it is solid.
    pub solid: Option<(KernelId, Span)>,
    /// Every name that it has, with its node, and the kernel that gives them all.
    pub traits: Vec<(Name, Id)>,
    pub portrait: KernelId,
    /// Gives the x and y of each of so many antennae, and then some radii.
    pub reach: KernelId,
    pub antennae: usize,
    /// Each word of the text that senses, with the place of its antenna or radius among all those.
    pub sensors: Vec<(Span, usize)>,
}

pub fn start_formula(start: &Start) -> Read<Formula> {
    Formula::read(&start.value, Ranking::Arena, &mut Warnings::default())
}

pub fn declare<'a>(text: &'a KindText, kinds: &[KindText]) -> Read<KindNames<'a>> {
    let of_all = column::NAMES
        .iter()
        .enumerate()
        .map(|(column, name)| ((*name).to_owned(), Trait::Column(column)));
    let (mut traits, mut next): (BTreeMap<String, Trait>, _) =
        (of_all.collect(), column::FIRST_OWN..);
    let mut declared: Vec<(&Name, Trait)> = Vec::new();
    declared
        .extend(text.states.iter().enumerate().map(|(state, name)| (name, Trait::State(state))));
    declared.extend(text.own.wieners.iter().map(|name| (name, Trait::Wiener)));
    declared
        .extend(text.own.fixed.iter().map(|fixed| (&fixed.name, Trait::Formula(&fixed.formula))));
    for ([name, kind], column) in text.links.iter().zip(&mut next) {
        let Some(kind) = kinds.iter().position(|own| own.name.text == kind.text) else {
            return kind.span.refuse(format!("there is no `each {}`", kind.text));
        };
        declared.push((name, Trait::Link { column, kind: kind.into() }));
    }
    for equation in &text.own.equations {
        let known = column::NAMES.iter().position(|name| *name == equation.name.text);
        declared.push((&equation.name, Trait::Column(known.or_else(|| next.next()).unwrap_or(0))));
    }
    for (index, &(name, meaning)) in declared.iter().enumerate() {
        let is_allowed = match (name.text.as_str(), meaning) {
            ("heading" | "speed", Trait::Formula(_) | Trait::Column(_))
            | ("x" | "y", Trait::Column(_)) => true,
            (name, _) => !column::NAMES.contains(&name),
        };
        if !is_allowed {
            let text = format!(
                "every individual has its own `{0}`; `x` and `y` change by `x'=` or `x(t+1)=`",
                name.text
            );
            return name.span.refuse(text);
        }
        if declared[..index].iter().any(|(earlier, _)| earlier.text == name.text) {
            return name.span.refuse(format!("`{}` is declared twice", name.text));
        }
        traits.insert(name.text.clone(), meaning);
    }
    for start in text.own.starts.iter().filter(|start| named_state(text, start).is_none()) {
        traits
            .entry(start.name.text.clone())
            .or_insert_with(|| Trait::Column(next.next().unwrap_or(0)));
    }
    if traits.len() > 2 * MOST_OF_AN_INDIVIDUAL || next.start > MOST_OF_AN_INDIVIDUAL {
        return text
            .name
            .span
            .refuse(format!("a kind may have at most {MOST_OF_AN_INDIVIDUAL} variables"));
    }
    for (index, set) in text.neighbours.iter().enumerate() {
        let earlier = text.neighbours[..index].iter().map(|own| &own.name);
        if kinds.iter().map(|kind| &kind.name).chain(earlier).any(|name| name.text == set.name.text)
        {
            return set.name.span.refuse(format!("`{}` is declared twice", set.name.text));
        }
    }
    Ok(KindNames {
        name: text.name.text.clone(),
        traits,
        sets: &text.neighbours,
        lowered_sets: BTreeMap::new(),
        antennae: Vec::new(),
        radii: Vec::new(),
    })
}

/// The state of `init state=resting`.
fn named_state(text: &KindText, start: &Start) -> Option<usize> {
    let [Term::Name(name)] =
        &start.formula.as_ref().filter(|_| start.name.text == "state")?.terms[..]
    else {
        return None;
    };
    text.states.iter().position(|state| state.text == name.text)
}

/// Every name that a kind has of its own, in the order of the text.
pub fn names(text: &KindText) -> Vec<&Name> {
    let own = &text.own;
    let starts = own
        .starts
        .iter()
        .filter(|start| named_state(text, start).is_none())
        .map(|start| &start.name);
    let mut names = Vec::from_iter(
        own.equations.iter().chain(&own.fixed).map(|defined| &defined.name).chain(starts),
    );
    names.extend(
        text.states.iter().chain(text.links.iter().map(|[name, _]| name)).chain(&own.wieners),
    );
    names.sort_by_key(|name| name.span.start);
    names
}

fn starts(
    all: &mut Lowering,
    kind: KindId,
    text: &KindText,
    size: [Id; 2],
) -> Read<[Vec<(Setter, KernelId)>; 2]> {
    let span = text.name.span;
    let mut waiting = BTreeMap::new();
    let turn = all.graph.constant(std::f64::consts::TAU);
    for (column, extent) in [(column::X, size[0]), (column::Y, size[1]), (column::HEADING, turn)] {
        let draw = all.draw(false, span)?;
        waiting.insert(column, (all.graph.apply(Multiply, &[extent, draw]), span));
    }
    for start in &text.own.starts {
        let (column, value) =
            match (named_state(text, start), actions::state(all, kind, &start.name)) {
                (Some(state), _) => (column::STATE, all.graph.constant(state as f64)),
                (_, Ok(state)) => {
                    let earlier = waiting
                        .get(&column::STATE)
                        .map_or(all.graph.constant(0.0), |(value, _)| *value);
                    let operands = [
                        all.lower(&start_formula(start)?)?,
                        all.graph.constant(state as f64),
                        earlier,
                    ];
                    (column::STATE, all.graph.apply(If, &operands))
                }
                _ => actions::assignment(all, kind, &start.name, &start_formula(start)?)?,
            };
        waiting.insert(column, (value, start.name.span));
    }
    let mut ordered = Vec::new();
    while let Some(&(_, last_span)) = waiting.values().next_back() {
        let is_waiting =
            |input: &Input| matches!(input, Input::Own(column) if waiting.contains_key(column));
        let ready = waiting
            .iter()
            .find(|(_, (value, _))| !all.graph.inputs_of(&[*value]).iter().any(is_waiting));
        let Some((&column, &(value, span))) = ready else {
            return last_span.refuse("these starts are defined in terms of themselves");
        };
        waiting.remove(&column);
        ordered.push((Setter { column, span }, all.kernel(&[value], span)?));
    }
    Ok(in_two_stages(&all.arena.kernels, ordered))
}

/// Those that give a place or ask nothing of others, and then the rest.
fn in_two_stages(
    kernels: &Kernels,
    starts: Vec<(Setter, KernelId)>,
) -> [Vec<(Setter, KernelId)>; 2] {
    let read = |id: KernelId| {
        kernels[id].plan.inputs.iter().filter_map(|(input, _)| {
            if let Input::Own(column) = input { Some(*column) } else { None }
        })
    };
    let mut for_the_place = vec![column::X, column::Y];
    let mut late = Vec::new();
    for (setter, id) in starts.iter().rev() {
        if for_the_place.contains(&setter.column) {
            for_the_place.extend(read(*id));
        }
    }
    for (setter, id) in &starts {
        if !for_the_place.contains(&setter.column)
            && (kernels.asks_of_others(*id) || read(*id).any(|column| late.contains(&column)))
        {
            late.push(setter.column);
        }
    }
    let (late, early) = starts.into_iter().partition(|(setter, _)| late.contains(&setter.column));
    [early, late]
}

/// A variable after one of Euler's steps, or as its map has it.
pub fn next_value(all: &mut Lowering, now: Id, formula: Id, is_map: bool) -> Id {
    let step = all.graph.input(Input::Step);
    if is_map { formula } else { all.graph.apply(AddProduct, &[now, step, formula]) }
}

fn motion(all: &mut Lowering, kind: KindId, text: &KindText) -> Read<(Vec<Setter>, Vec<Id>)> {
    let span = text.name.span;
    let mut next = BTreeMap::from([column::X, column::Y].map(|axis| (axis, (all.own(axis), span))));
    let mut rates = BTreeMap::new();
    for equation in &text.own.equations {
        let (column, formula) = actions::assignment(all, kind, &equation.name, &equation.formula)?;
        let now = all.own(column);
        let is_map = text.own.maps.contains(&equation.name.text);
        next.insert(column, (next_value(all, now, formula, is_map), equation.name.span));
        if !is_map {
            rates.insert(column, (&equation.name, formula));
        }
    }
    let speed = all.of_kind(kind, "speed", span)?;
    let heading = all.of_kind(kind, "heading", span)?;
    for ((&axis, (place, _)), velocity) in next.iter_mut().zip(all.along(speed, heading)) {
        *place = next_value(all, *place, velocity, false);
        rates
            .entry(axis)
            .and_modify(|(_, rate)| *rate = all.graph.apply(Add, &[*rate, velocity]))
            .or_insert((&text.name, velocity));
    }
    let equations = Vec::from_iter(rates.iter().map(|(&column, &(name, rate))| Equation {
        name,
        variable: all.own(column),
        rate,
    }));
    for (&column, drift) in rates.keys().zip(all.noise_drifts(&equations, Method::Euler)?) {
        if let Some(((value, _), drift)) = next.get_mut(&column).zip(drift) {
            *value = next_value(all, *value, drift, false);
        }
    }
    Ok(next.into_iter().map(|(column, (value, span))| (Setter { column, span }, value)).unzip())
}

/// The distinct nodes, and each span with the place of its node, counted from `first`.
fn each_once<T: Ord + std::marker::Copy>(
    sensors: &[(Span, T)],
    first: usize,
) -> (Vec<T>, Vec<(Span, usize)>) {
    let mut nodes = Vec::from_iter(sensors.iter().map(|(_, node)| *node));
    nodes.sort_unstable();
    nodes.dedup();
    nodes.truncate(MOST_DRAWN);
    let places = sensors
        .iter()
        .filter_map(|(span, node)| Some((*span, first + nodes.binary_search(node).ok()?)))
        .collect();
    (nodes, places)
}

impl Kind {
    /// Of all its lines.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        let of_pairs = self.behaviour.encounters.iter().flat_map(|line| &line.actions);
        of_pairs.chain(self.behaviour.reactions.iter().flat_map(|line| &line.actions))
    }

    /// The kind must be the scope. Unless their starts say otherwise, they lie anywhere within `size`.
    pub fn new(all: &mut Lowering, kind: KindId, text: &KindText, size: [Id; 2]) -> Read<Self> {
        let span = text.name.span;
        let mut columns = vec![String::new(); column::FIRST_OWN];
        let mut links = Vec::new();
        columns[..column::NAMES.len()].clone_from_slice(&column::NAMES.map(str::to_owned));
        "state".clone_into(&mut columns[column::STATE]);
        for (name, meaning) in &all.arena.kinds[kind].traits {
            let (Trait::Column(column) | Trait::Link { column, .. }) = *meaning else { continue };
            columns.resize(columns.len().max(column + 1), String::new());
            columns[column].clone_from(name);
            if let Trait::Link { kind, .. } = *meaning {
                links.push(LinkColumn { column, kind });
            }
        }
        let [mut starts, late] = starts(all, kind, text, size)?;
        let early_starts = starts.len();
        starts.extend(late);
        let (moved, mut outputs) = motion(all, kind, text)?;
        let slope = |(setter, &next): (&Setter, &Id)| {
            let itself = all.own(setter.column);
            derivatives::by_node(&mut all.graph, next, itself)
        };
        let slopes = Vec::from_iter(moved.iter().zip(&outputs).map(slope));
        let is_map = |output: &usize| text.own.maps.contains(&columns[moved[*output].column]);
        let maps = (0..moved.len()).filter(is_map).collect();
        let mut additions = Vec::new();
        for (field, rate) in &text.additions {
            additions.push((actions::grid(all, field)?, rate.span));
            outputs.push(all.lower(rate)?);
        }
        let behaviour = actions::behaviour(all, kind, &text.clauses, &mut columns, span)?;
        for (encounter, &radius) in behaviour.encounters.iter().zip(&behaviour.radii) {
            let Some(column) = encounter.last_radius else { continue };
            // A start must be finite, though a radius need not be.
            let finite = all.graph.apply_with(Min, radius, f64::MAX);
            let span = encounter.span;
            starts.push((Setter { column, span }, all.kernel(&[finite], span)?));
        }
        let mut solid = None;
        if let Some(formula) = &text.solid {
            let radius = all.lower(formula)?;
            solid = Some((all.kernel(&[radius], formula.span)?, formula.span));
        }
        // A set that nothing uses yet has its mistakes named too.
        for set in &text.neighbours {
            all.named_set(kind, set)?;
        }
        let of_all =
            column::NAMES[..column::ID].iter().map(|name| Name { text: (*name).to_owned(), span });
        let mut traits: Vec<(Name, Id)> = Vec::new();
        for name in of_all.chain(names(text).into_iter().cloned()) {
            let is_link = text.links.iter().any(|[link, _]| link.text == name.text);
            if traits.iter().all(|(known, _)| known.text != name.text)
                && !text.own.wieners.contains(&name)
            {
                let value = all.of_kind(
                    kind,
                    &(name.text.clone() + if is_link { ".id" } else { "" }),
                    name.span,
                )?;
                traits.push((name, value));
            }
        }
        let names = &all.arena.kinds[kind];
        let of_meetings =
            behaviour.encounters.iter().map(|line| line.span).zip(behaviour.radii.iter().copied());
        let all_radii = Vec::from_iter(names.radii.iter().copied().chain(of_meetings));
        let (antennae, mut sensors) = each_once(&names.antennae, 0);
        let (radii, of_radii) = each_once(&all_radii, antennae.len());
        sensors.extend(of_radii);
        Ok(Self {
            name: text.name.clone(),
            states: text.states.clone(),
            motion: all.checked_kernel(&outputs, &outputs, span)?,
            portrait: all.kernel(&Vec::from_iter(traits.iter().map(|(_, value)| *value)), span)?,
            reach: all.kernel(&[antennae.as_flattened(), &radii].concat(), span)?,
            antennae: antennae.len(),
            sensors,
            columns,
            links,
            starts,
            early_starts,
            slopes: all.kernel(&slopes, span)?,
            moved,
            maps,
            additions,
            behaviour,
            solid,
            traits,
        })
    }
}
