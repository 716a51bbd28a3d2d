//! An arena with every name looked up: its walls, its fields and its kinds of individual.

pub mod actions;
mod contests;
pub mod kind;
mod pitfalls;

pub use super::arena_text::bounds::Edge;
use super::arena_text::bounds::Floor;
use super::arena_text::{ArenaText, FieldText};
use super::derivatives;
use super::formula::Formula;
use super::graph::{Id, Input};
use super::hoisting::is_uniform;
use super::kernels::FieldTerm;
use super::kernels::{self, KernelId, Kernels, Query, column};
use super::line::Name;
use super::lowering::noise::Equation;
use super::lowering::scope::{FieldName, Scope, Subject};
use super::lowering::{Lowering, Meaning};
use super::operation::Operation::{Abs, Add, Greater, Multiply, Or, Subtract};
use super::options::Method;
use super::reduction::Reduction;
use super::timing::Timing;
use crate::diagnostic::{Read, Span};
use crate::language::compiler::ids::{GridId, PerGrid, PerKind};
use kind::Kind;

pub struct WallShape {
    /// Bounds the condition over any box.
    pub condition: Timing,
    pub leaves: KernelId,
    pub span: Span,
}

/// A factor of `laplace` or `advect` in a field's equation.
pub struct Spreading {
    pub grid: GridId,
    pub term: FieldTerm,
    pub coefficient: KernelId,
    pub is_uniform: bool,
}

pub struct FieldEquation {
    /// The rate, or the next value.
    pub formula: KernelId,
    pub is_map: bool,
    pub spreadings: Vec<Spreading>,
    /// The derivative of the rate by the field itself.
    pub slope: KernelId,
    pub span: Span,
}

pub struct GridField {
    pub name: Name,
    pub start: Option<(KernelId, Span)>,
    pub equation: Option<FieldEquation>,
    /// How its start and its equation vary with the place alone, if they do.
    pub patterns: Vec<(KernelId, Span)>,
}

pub struct Space {
    pub kernels: Kernels,
    pub edges: [Edge; 2],
    pub has_floor: bool,
    pub span: Span,
    /// Gives the width, the height, and the size of each grid's cells.
    pub sizes: KernelId,
    /// Gives the number of each kind.
    pub counts: KernelId,
    pub walls: Option<WallShape>,
    pub grids: PerGrid<GridField>,
    pub landscapes: Vec<(Name, KernelId)>,
    /// Each gives the x and y of its centre.
    pub zones: Vec<(Name, KernelId)>,
    /// Each gives a condition that ends the run.
    pub stops: Vec<(KernelId, Span)>,
    pub kinds: PerKind<Kind>,
    pub has_map: bool,
}

/// Makes the arena's names known, once the others are.
pub fn declare<'a>(text: &'a ArenaText, all: &mut Lowering<'a>) -> Read<()> {
    const RESERVED: [&str; 8] = ["t", "dt", "pi", "other", "nobody", "arena", "wall", "laplace"];
    all.arena.is_present = true;
    for list in &text.lists {
        all.declare(&list.name, Meaning::List(&list.elements))?;
    }
    let mut grids = 0..;
    for FieldText { name, formula, is_grid, centre } in &text.fields {
        all.arena.zones.extend(centre.as_ref().map(|centre| (name.text.clone(), centre)));
        let field = if *is_grid {
            FieldName::Grid(grids.next().unwrap_or(0).into())
        } else {
            FieldName::Landscape(formula)
        };
        if all.arena.fields.insert(name.text.clone(), field).is_some() || all.knows(&name.text) {
            let advice = if *is_grid {
                ""
            } else {
                "; a field with an equation needs cells, as in `field f, 1`"
            };
            return name.span.refuse(format!("`{}` is declared twice{advice}", name.text));
        }
    }
    for own in &text.kinds {
        if all.kind(&own.name).is_ok() {
            return own.name.span.refuse(format!("there is already an `each {}`", own.name.text));
        }
        all.arena.kinds.push(kind::declare(own, &text.kinds)?);
        let of_all = column::NAMES.map(|name| Name { text: name.to_owned(), span: own.name.span });
        let is_taken =
            |name: &&Name| all.knows(&name.text) || all.arena.fields.contains_key(&name.text);
        if let Some(Name { text: name, span }) =
            kind::names(own).into_iter().chain(&of_all).find(is_taken)
        {
            let kind = &own.name.text;
            return span.refuse(format!(
                "each `{kind}` has its own `{name}`, so the `{name}` outside it needs another name"
            ));
        }
    }
    let of_kinds =
        text.kinds.iter().flat_map(|own| kind::names(own).into_iter().chain([&own.name]));
    let mut names = text.fields.iter().map(|field| &field.name).chain(of_kinds);
    if let Some(name) = names.find(|name| RESERVED.contains(&name.text.as_str())) {
        return name
            .span
            .refuse(format!("`{}` already has a meaning, so choose another name", name.text));
    }
    if let Some(bounds) = &text.bounds {
        for axis in (0..2).filter(|&axis| bounds.edges[axis] == Edge::Wrap) {
            all.arena.period[axis] = Some(all.lower(&bounds.size[axis])?);
        }
    }
    Ok(())
}

/// A formula that is known before the run.
fn settled(all: &mut Lowering, formula: &Formula, what: &str, may_follow_time: bool) -> Read<Id> {
    let id = all.lower(formula)?;
    let is_allowed = |input: &Input| {
        matches!(input, Input::Parameter(_)) || (may_follow_time && *input == Input::Time)
    };
    if !all.graph.inputs_of(&[id]).iter().all(is_allowed) {
        let allowed = if may_follow_time { "parameters and `t`" } else { "parameters" };
        return formula.span.refuse(format!("{what} can use only numbers and {allowed}"));
    }
    Ok(id)
}

/// Whether a place lies outside a dish of this diameter.
fn outside_dish(all: &mut Lowering, at: [Id; 2], diameter: Id) -> Id {
    let radius = all.graph.apply_with(Multiply, diameter, 0.5);
    let way = at.map(|place| all.graph.apply(Subtract, &[place, radius]));
    let squares = [all.dot(way, way), all.graph.apply(Multiply, &[radius, radius])];
    all.graph.apply(Greater, &squares)
}

/// `dish` is the diameter of the arena and the place of its line, if it is round.
fn walls(
    all: &mut Lowering,
    walls: &[Formula],
    dish: Option<(Id, Span)>,
) -> Read<Option<WallShape>> {
    let first = walls.first().map(|wall| wall.span).or(dish.map(|(_, span)| span));
    let Some(span) = first else { return Ok(None) };
    let at = [column::X, column::Y].map(|axis| all.own(axis));
    let mut solid = match dish {
        Some((diameter, _)) => outside_dish(all, at, diameter),
        None => all.graph.constant(0.0),
    };
    for wall in walls {
        let own = all.within(Scope::of(Subject::Point(at)), |all| all.lower(wall))?;
        let queries = |id: Id| {
            kernels::unpack(&all.graph, id).is_some_and(|(_, operands)| !operands.is_empty())
        };
        if is_uniform(&all.graph, own) {
            return wall.span.refuse("this must use `x` or `y`, to say where the wall is");
        }
        if all.graph.needed(&[own]).into_iter().any(queries) {
            return wall
                .span
                .refuse("a wall cannot follow cells or neighbours; let the individuals sense those and turn");
        }
        solid = all.graph.apply(Or, &[solid, own]);
    }
    let condition =
        Timing::over(&all.graph, &[solid], &[column::X, column::Y].map(Input::Own), &|_| false);
    Ok(Some(WallShape { leaves: all.kernel(&condition.leaves, span)?, condition, span }))
}

fn spreadings(all: &mut Lowering, grid: GridId, rate: Id, span: Span) -> Read<Vec<Spreading>> {
    let mut factors = std::collections::BTreeMap::new();
    for id in all.graph.needed(&[rate]) {
        let query =
            kernels::unpack(&all.graph, id).map(|(query, _)| all.arena.kernels.queries[query].0);
        let Some(Query::Field { grid: source, term }) = query else { continue };
        if term == FieldTerm::Value {
            continue;
        }
        let mut factor = derivatives::by_node(&mut all.graph, rate, id);
        // Only a field's own factor has a wrong sign.
        if source != grid {
            factor = all.graph.apply(Abs, &[factor]);
        }
        let sum = factors
            .get(&(source, term))
            .map_or(factor, |&earlier| all.graph.apply(Add, &[earlier, factor]));
        factors.insert((source, term), sum);
    }
    let spreading = |((grid, term), factor): ((GridId, FieldTerm), Id)| {
        Ok(Spreading {
            grid,
            term,
            is_uniform: is_uniform(&all.graph, factor),
            coefficient: all.kernel(&[factor], span)?,
        })
    };
    factors.into_iter().map(spreading).collect()
}

/// A formula with one number in the place of every query, if it then still varies with the place.
fn pattern(all: &mut Lowering, formula: Id, span: Span) -> Read<Option<(KernelId, Span)>> {
    /// No likely factor, such as `f` or `1-f`, is 0 with it.
    const STAND_IN: f64 = 0.37;
    let pattern = all.graph.rewrite(&[formula], |graph, id| {
        kernels::unpack(graph, id).map(|_| graph.constant(STAND_IN))
    });
    if is_uniform(&all.graph, pattern[0]) {
        return Ok(None);
    }
    Ok(Some((all.kernel(&pattern, span)?, span)))
}

/// Cells must be the scope.
fn grid_field(all: &mut Lowering, text: &ArenaText, name: &Name) -> Read<GridField> {
    let mut field =
        GridField { name: name.clone(), start: None, equation: None, patterns: Vec::new() };
    for start in text.of_fields.starts.iter().filter(|start| start.name.text == name.text) {
        let value = all.lower(&kind::start_formula(start)?)?;
        field.start = Some((all.kernel(&[value], start.name.span)?, start.name.span));
        field.patterns.extend(pattern(all, value, start.name.span)?);
    }
    for equation in
        text.of_fields.equations.iter().filter(|equation| equation.name.text == name.text)
    {
        let span = equation.name.span;
        let is_map = text.of_fields.maps.contains(&name.text);
        if field.equation.is_some() {
            return span.refuse(format!("`{}` already has an equation", name.text));
        }
        let mut formula = all.lower(&equation.formula)?;
        let grid = actions::grid(all, name)?;
        let spreadings = if is_map { Vec::new() } else { spreadings(all, grid, formula, span)? };
        field.patterns.extend(pattern(all, formula, span)?);
        let itself = all.value_of(name, &[])?;
        let own = [Equation { name: &equation.name, variable: itself, rate: formula }];
        if let Some(drift) =
            all.noise_drifts(&own, if is_map { Method::Map } else { Method::Euler })?[0]
        {
            formula = all.graph.apply(Add, &[formula, drift]);
        }
        let slope = derivatives::by_node(&mut all.graph, formula, itself);
        field.equation = Some(FieldEquation {
            slope: all.kernel(&[slope], span)?,
            formula: all.kernel(&[formula], span)?,
            is_map,
            spreadings,
            span,
        });
    }
    Ok(field)
}

impl Space {
    /// Its kernels stay with the lowering, which may add more.
    pub fn new(text: &ArenaText, all: &mut Lowering) -> Read<Self> {
        let Some(bounds) = &text.bounds else {
            return Span::default().refuse("the `arena` line is missing");
        };
        let span = bounds.size[0].span;
        let (grids, landscapes): (Vec<&FieldText>, Vec<_>) =
            text.fields.iter().partition(|field| field.is_grid);
        let sizes = bounds.size.iter().chain(grids.iter().map(|field| &field.formula));
        let sizes =
            sizes.map(|size| settled(all, size, "a size", false)).collect::<Read<Vec<_>>>()?;
        let counts = text
            .kinds
            .iter()
            .map(|kind| settled(all, &kind.count, "a count", true))
            .collect::<Read<Vec<_>>>()?;
        let has_floor = bounds.floor != Floor::Absent;
        let scatter = if has_floor { [sizes[0], sizes[1]] } else { [all.graph.constant(0.0); 2] };
        let mut kinds = PerKind::new();
        for own in &text.kinds {
            let index = kinds.next_key();
            kinds.push(all.within(Scope::of(Subject::Kind(index)), |all| {
                Kind::new(all, index, own, scatter)
            })?);
        }
        pitfalls::check_birthplaces(all, &kinds, &counts);
        pitfalls::check_exchanges(all, &kinds);
        let landscape = |all: &mut Lowering, name: &Name| {
            let value = all.value_of(name, &[])?;
            Ok((name.clone(), all.kernel(&[value], name.span)?))
        };
        let mut zones = Vec::new();
        for FieldText { name, centre, .. } in &text.fields {
            let Some([x, y]) = centre else { continue };
            let centre = [all.lower(x)?, all.lower(y)?];
            zones.push((name.clone(), all.kernel(&centre, name.span)?));
        }
        let mut stops = Vec::new();
        for stop in &text.stops {
            let condition = all.lower(stop)?;
            stops.push((all.kernel(&[condition], stop.span)?, stop.span));
        }
        let cells = Scope::of(Subject::Cell);
        Ok(Self {
            kernels: Kernels::default(),
            edges: bounds.edges,
            has_floor,
            sizes: all.kernel(&sizes, span)?,
            counts: all.kernel(&counts, span)?,
            walls: walls(
                all,
                &text.walls,
                (bounds.floor == Floor::Dish).then_some((sizes[0], span)),
            )?,
            grids: all.within(cells, |all| {
                grids.iter().map(|field| grid_field(all, text, &field.name)).collect()
            })?,
            landscapes: all.within(cells, |all| {
                landscapes.iter().map(|field| landscape(all, &field.name)).collect()
            })?,
            has_map: !text.of_fields.maps.is_empty()
                || text.kinds.iter().any(|kind| !kind.own.maps.is_empty()),
            zones,
            stops,
            kinds,
            span,
        })
    }

    /// How many series count a kind or a state. They come last.
    pub fn tallies(&self) -> usize {
        self.kinds.iter().map(|kind| 1 + kind.states.len()).sum()
    }

    /// Adds the count of each kind and state to the series. A name that is taken gets its kind's
    /// before it.
    pub fn add_tallies(&self, all: &mut Lowering, series: &mut Vec<(Name, Id)>) -> Read<()> {
        for (index, kind) in self.kinds.iter_enumerated() {
            for (place, name) in [&kind.name].into_iter().chain(&kind.states).enumerate() {
                let (reduction, body) = match place {
                    0 => (Reduction::Count, all.graph.constant(1.0)),
                    _ => (Reduction::Sum, all.of_kind(index, &name.text, name.span)?),
                };
                let is_shared = self
                    .kinds
                    .iter()
                    .flat_map(|kind| &kind.states)
                    .filter(|own| own.text == name.text)
                    .count()
                    > 1;
                let is_variable = matches!(all.input(&name.text), Some(Input::State(_)));
                let text = match is_shared
                    || is_variable
                    || series.iter().any(|(known, _)| known.text == name.text)
                {
                    true => format!(
                        "{}_{}",
                        kind.name.text,
                        if place == 0 { "count" } else { &name.text }
                    ),
                    false => name.text.clone(),
                };
                series.push((
                    Name { text, span: name.span },
                    all.census(Some(index), reduction, body, name.span)?,
                ));
            }
        }
        Ok(())
    }
}
