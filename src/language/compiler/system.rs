//! A model file with every name looked up: its variables, and the nodes that give their rates.

use super::arena_text::{self, ArenaText};
use super::declarations::{self, Declarations, Start};
use super::formula::{Defined, Term};
use super::graph::{Graph, Id, Input};
use super::items::Item;
use super::limits::{MOST_OF_A_KIND, TEXT_MEGABYTES};
use super::line;
pub use super::line::Name;
use super::lowering::noise::Equation;
use super::lowering::{Lowering, Meaning};
use super::operation::Operation;
use super::options::{self, Method, Options, Order};
use super::space::{self, Space};
use super::starts;
pub use super::starts::Beginning;
use super::table::{Contents, Lookup, Supply};
use crate::diagnostic::Fix;
use crate::diagnostic::{Diagnostic, Read, Span, Warnings};
use crate::sim::table_file::Carried;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

pub struct Variable {
    pub name: Name,
    pub start: Beginning,
    /// Where the text starts it, since a label may stand there too.
    pub start_spans: Vec<Span>,
    /// Or, in a map, its next value.
    pub rate: Id,
    /// Whether rules alone change it, so that it can count individuals.
    pub is_counted: bool,
    /// Only in an arena can this differ from one variable to the next.
    pub is_map: bool,
}

pub struct Event {
    pub sign: i8,
    pub condition: Id,
    /// Each to a variable or a parameter.
    pub assignments: Vec<(Input, Id)>,
    pub span: Span,
}

pub struct Rule {
    /// How many of each variable must be there, and by how many each changes.
    pub needs: Vec<(usize, f64)>,
    pub changes: Vec<(usize, f64)>,
    pub rate: Id,
    pub span: Span,
}

/// What a `set` can give a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Parameter(usize),
    Start(usize),
    Total,
    Dt,
}

pub struct System {
    pub graph: Graph,
    pub parameters: Vec<(Name, f64)>,
    pub variables: Vec<Variable>,
    pub auxiliaries: Vec<(Name, Id)>,
    pub wieners: usize,
    pub events: Vec<Event>,
    pub choices: Vec<(Id, Span)>,
    pub rules: Vec<Rule>,
    pub sets: Vec<(String, Vec<(Target, f64)>)>,
    pub options: Options,
    pub method: Method,
    /// The variables whose past is read, and each delay.
    pub delayed: Vec<usize>,
    pub delays: Vec<(Id, Span)>,
    pub tables: Carried,
    pub space: Option<Space>,
    /// The oldest format of preset whose releases read it as this one does.
    pub format: u64,
    pub warnings: Vec<Diagnostic>,
    /// What is right as it stands, but may be better another way.
    pub hints: Vec<Diagnostic>,
}

/// Those with equations, then those of the rules in the order in which a rule or `init` first names
/// them.
fn variable_names(all: &Declarations) -> Read<Vec<Name>> {
    let mut names: Vec<Name> = all.equations.iter().map(|equation| equation.name.clone()).collect();
    let mut known: HashSet<&str> =
        all.equations.iter().map(|equation| equation.name.text.as_str()).collect();
    let mut mentions: Vec<&Name> = all
        .rules
        .iter()
        .flat_map(|rule| rule.sides.iter().flatten())
        .map(|(name, _)| name)
        .collect();
    let in_rules: HashSet<&str> = mentions.iter().map(|name| name.text.as_str()).collect();
    mentions.extend(
        all.starts
            .iter()
            .map(|start| &start.name)
            .filter(|name| in_rules.contains(name.text.as_str())),
    );
    mentions.sort_by_key(|name| name.span.start);
    for name in mentions {
        if known.insert(&name.text) {
            names.push(name.clone());
        }
    }
    match names.get(MOST_OF_A_KIND) {
        Some(extra) => {
            extra.span.refuse(format!("a model may have at most {MOST_OF_A_KIND} variables"))
        }

        None => Ok(names),
    }
}

fn declare_tables<'a>(
    all: &'a Declarations,
    lowering: &mut Lowering<'a>,
    supply: Supply,
    warnings: &mut Warnings,
) -> Read<Carried> {
    let mut carried = Carried::new();
    for table in &all.tables {
        let meaning = match &table.contents {
            Contents::Formula(grid) => Meaning::Grid(grid, lowering.graph.draw(false, true)),
            Contents::File(file, span) => {
                let samples = supply(file).map_err(|cause| span.error(cause))?;
                if !samples.remarks.is_empty() {
                    warnings.add(*span, samples.remarks.join(" "));
                }
                lowering.graph.tables.push(Arc::new(Lookup::new(
                    &table.name,
                    lowering.graph.tables.len(),
                    Arc::clone(&samples),
                )));
                if carried.iter().all(|(known, _)| known != file) {
                    carried.push((file.clone(), samples));
                }
                Meaning::Table(lowering.graph.tables.len() - 1)
            }
        };
        lowering.declare(&table.name, meaning)?;
    }
    Ok(carried)
}

fn declare_names<'a>(
    all: &'a Declarations,
    variables: &[Name],
    lowering: &mut Lowering<'a>,
) -> Read<()> {
    lowering.counts = [variables.len(), all.parameters.len()];
    for (index, (name, _)) in all.parameters.iter().enumerate() {
        lowering.declare_input(name, Input::Parameter(index))?;
    }
    for (name, value) in &all.numbers {
        let id = lowering.graph.constant(*value);
        lowering.declare(name, Meaning::Node(id))?;
    }
    for (index, name) in variables.iter().enumerate() {
        lowering.declare_input(name, Input::State(index))?;
    }
    for (index, name) in all.wieners.iter().enumerate() {
        lowering.declare_input(name, Input::Wiener(index))?;
    }
    for function in &all.functions {
        lowering.declare(&function.name, Meaning::Function(function))?;
    }
    for (list, is_derived) in [(&all.derived, true), (&all.fixed, false)] {
        for defined in list {
            lowering.declare(
                &defined.name,
                Meaning::Formula { formula: &defined.formula, is_derived },
            )?;
        }
    }
    let mut of_variables: BTreeMap<usize, Vec<&Start>> = BTreeMap::new();
    for start in &all.starts {
        if let Some(Input::State(index)) = lowering.input(&start.name.text) {
            of_variables.entry(index).or_default().push(start);
        }
    }
    lowering.histories = of_variables
        .iter()
        .filter_map(|(index, own)| Some((*index, starts::history(own)?)))
        .collect();
    Ok(())
}

fn variable_index(lowering: &Lowering, name: &Name, variables: &[Variable]) -> Read<usize> {
    if let Some(Input::State(index)) = lowering.input(&name.text) {
        return Ok(index);
    }
    let names: Vec<&str> = variables.iter().map(|variable| variable.name.text.as_str()).collect();
    Err(name.unknown("variable", &names))
}

/// Also adds the rule's share to the rates of its variables.
fn rule(
    rule: &declarations::RuleLine,
    lowering: &mut Lowering,
    variables: &mut [Variable],
) -> Read<Rule> {
    let rate = lowering.lower(&rule.rate)?;
    let mut needs = BTreeMap::new();
    let mut changes = BTreeMap::new();
    for (side, sign) in rule.sides.iter().zip([-1.0, 1.0]) {
        for (name, count) in side {
            let index = variable_index(lowering, name, variables)?;
            *changes.entry(index).or_insert(0.0) += sign * f64::from(*count);
            if sign < 0.0 {
                *needs.entry(index).or_insert(0.0) += f64::from(*count);
            }
        }
    }
    changes.retain(|_, change| *change != 0.0);
    for (&index, &change) in &changes {
        let change = lowering.graph.constant(change);
        variables[index].rate =
            lowering.graph.apply(Operation::AddProduct, &[variables[index].rate, change, rate]);
    }
    Ok(Rule {
        needs: needs.into_iter().collect(),
        changes: changes.into_iter().collect(),
        rate,
        span: rule.rate.span,
    })
}

fn event(
    event: &declarations::Event,
    lowering: &mut Lowering,
    warnings: &mut Warnings,
) -> Read<Event> {
    let mut assignments = Vec::new();
    for Defined { name, formula } in &event.assignments {
        match lowering.input(&name.text) {
            Some(input @ (Input::State(_) | Input::Parameter(_))) => {
                assignments.push((input, lowering.lower(formula)?))
            }
            _ if ["out_put", "arret", "no_interp"].contains(&name.text.as_str()) => {
                warnings.add(
                    name.span,
                    format!("`{}` is ignored: the run goes on, with every row", name.text),
                );
            }
            _ => {
                lowering.value_of(name, &[])?;
                return name.span.refuse("an event can set only a variable or a parameter");
            }
        }
    }
    let condition = lowering.lower(&event.condition)?;
    let span = event.condition.span;
    let margin = lowering.graph.margin(condition);
    if event.sign == 1 && lowering.graph.value(margin).is_none() {
        warnings.add(
            span,
            "a comparison is never below zero, so this event never fires; write `a-b` for `a>b`",
        );
    }
    Ok(Event { sign: event.sign, condition, assignments, span })
}

/// What is neither a parameter nor a variable is one of XPPAUT's options.
fn set(items: &[Item], lowering: &Lowering, warnings: &mut Warnings) -> Read<Vec<(Target, f64)>> {
    let mut values = Vec::new();
    for item in items {
        match (lowering.input(&item.name.text), item.name.text.as_str()) {
            (Some(Input::Parameter(index)), _) => {
                values.push((Target::Parameter(index), item.number(warnings)?))
            }
            (Some(Input::State(index)), _) => {
                values.push((Target::Start(index), item.number(warnings)?))
            }
            (_, "total") => values
                .extend(options::positive(item, warnings).ok().map(|total| (Target::Total, total))),
            (_, "dt") => {
                values.extend(options::positive(item, warnings).ok().map(|dt| (Target::Dt, dt)))
            }
            _ => {}
        }
    }
    Ok(values)
}

fn variables(all: &Declarations, names: Vec<Name>, lowering: &mut Lowering) -> Read<Vec<Variable>> {
    let mut variables = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        let equation = all.equations.get(index);
        let rate = match equation {
            Some(equation) => lowering.lower(&equation.formula)?,
            None => lowering.graph.constant(0.0),
        };
        variables.push(Variable {
            name,
            start: Beginning::Number(0.0),
            start_spans: Vec::new(),
            rate,
            is_counted: equation.is_none(),
            is_map: equation.is_some_and(|equation| all.maps.contains(&equation.name.text)),
        });
    }
    Ok(variables)
}

fn follow_calculus(
    variables: &mut [Variable],
    method: Method,
    lowering: &mut Lowering,
) -> Read<()> {
    let mut flowing =
        Vec::from_iter(variables.iter_mut().enumerate().filter(|(_, own)| !own.is_map));
    let equations = Vec::from_iter(flowing.iter().map(|(index, own)| Equation {
        name: &own.name,
        variable: lowering.graph.input(Input::State(*index)),
        rate: own.rate,
    }));
    let drifts = lowering.noise_drifts(&equations, method)?;
    for ((_, own), drift) in flowing.iter_mut().zip(drifts) {
        own.rate = drift
            .map_or(own.rate, |drift| lowering.graph.apply(Operation::Add, &[own.rate, drift]));
    }
    Ok(())
}

fn start_variables(
    all: &Declarations,
    variables: &mut [Variable],
    lowering: &mut Lowering,
    warnings: &mut Warnings,
) -> Read<()> {
    lowering.is_once = true;
    for start in &all.starts {
        let index = variable_index(lowering, &start.name, variables)?;
        variables[index].start =
            starts::beginning(start, index, all.options.start_time, lowering, warnings)?;
        variables[index].start_spans.push(start.name.span);
    }
    for index in lowering.delayed.iter().filter(|index| !lowering.histories.contains_key(index)) {
        let name = &variables[*index].name.text;
        if let Some(start) = all
            .starts
            .iter()
            .rfind(|start| start.name.text == *name && start.value.text.parse() != Ok(0.0))
        {
            let line = format!("{name}(0)={}", start.value.text);
            let text = format!(
                "as in XPPAUT, `{name}` was 0 before the run; `{line}` gives it that history"
            );
            warnings.push(start.name.span.warning(text).with_fix(Fix::Add(line)));
        }
    }
    Ok(())
}

/// Each line such as `n = 100`.
fn sliders_to_offer(all: &Declarations, source: &str) -> Vec<Diagnostic> {
    let offer = |Defined { name, formula }: &Defined| {
        let ([Term::Number(_)] | [Term::Number(_), Term::Apply(Operation::Negate, _)]) =
            formula.terms[..]
        else {
            return None;
        };
        let written = name.as_written(source);
        let whole = Span { start: name.span.start, end: formula.span.end };
        let number = source.get(formula.span.start..formula.span.end)?.replace(' ', "");
        let diagnostic =
            name.span.hint(format!("`{written}` is a plain number, which could be a slider"));
        (!source.get(whole.start..whole.end)?.contains('['))
            .then(|| diagnostic.with_fix(Fix::Replace(whole, format!("par {written}={number}"))))
    };
    all.fixed.iter().filter_map(offer).take(10).collect()
}

/// A text with no variable and no `aux` line shows its other formulas, and its functions of one
/// argument as curves in time.
fn auxiliaries(
    all: &Declarations,
    has_variables: bool,
    lowering: &mut Lowering,
) -> Read<Vec<(Name, Id)>> {
    let mut shown = Vec::new();
    for aux in &all.auxiliaries {
        shown.push((aux.name.clone(), lowering.lower(&aux.formula)?));
    }
    if has_variables || !shown.is_empty() {
        return Ok(shown);
    }
    for fixed in &all.fixed {
        shown.push((fixed.name.clone(), lowering.value_of(&fixed.name, &[])?));
    }
    for function in &all.functions {
        if matches!(&function.arguments[..], [only] if only.text == "t" || all.fixed.is_empty()) {
            let time = lowering.graph.input(Input::Time);
            shown.push((function.name.clone(), lowering.call(&function.name, &[time])?));
        }
    }
    if shown.is_empty() {
        return Span::default()
            .refuse("there is no equation yet; write one, such as `x'=-x` or `y=exp(-t)`");
    }
    Ok(shown)
}

fn lower_arena<'a>(
    text: &'a ArenaText,
    options: &Options,
    lowering: &mut Lowering<'a>,
    warnings: &mut Warnings,
) -> Read<Space> {
    space::declare(text, lowering)?;
    let space = Space::new(text, lowering)?;
    if options.start_time != 0.0 {
        return space.span.refuse("a run in an arena starts at 0, so it cannot have `t0`");
    }
    if options.method.is_some_and(|method| method != Method::Euler) {
        warnings.add(space.span, "`meth` is ignored: an arena always takes Euler's steps");
    }
    Ok(space)
}

fn declarations_of(
    source: &str,
    lines: &[line::Line],
    warnings: Warnings,
) -> Read<(Declarations, Option<ArenaText>)> {
    if !arena_text::is_in(lines) {
        let all = Declarations::read(source, lines, warnings.clone())?;
        // An `arena` line may be prose only in a text that has something else to run.
        if all.has_formulas() || !arena_text::has_arena_line(lines) {
            return Ok((all, None));
        }
    }
    ArenaText::read(source, lines, warnings).map(|(all, arena)| (all, Some(arena)))
}

impl System {
    pub fn read(source: &str, supply: Supply) -> Read<Self> {
        let first = source
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('#'))
            .unwrap_or_default();
        Self::read_as_written(source, supply).map_err(|mistake| match first.parse::<u32>() {
        Ok(_) if source.trim().lines().count() > 1 && !source.contains("'=") => {
            let start = source.find(first).unwrap_or(0);
            Span { start, end: start + first.len() }.error(
                "this is XPPAUT's old format, which begins with the number of equations; `xppaut FILE -convert` writes it in the new one",
            )
        }
        _ => mistake,
    })
    }

    fn read_as_written(source: &str, supply: Supply) -> Read<Self> {
        if source.len() as u64 > TEXT_MEGABYTES << 20 {
            return Span::default()
                .refuse(format!("the text is longer than the limit of {TEXT_MEGABYTES} MB"));
        }
        let mut warnings = Warnings::default();
        let lines = line::lines(source, &mut warnings)?;
        let (mut all, arena) = declarations_of(source, &lines, warnings)?;
        let mut warnings = std::mem::take(&mut all.warnings);
        let names = variable_names(&all)?;
        let lowering = &mut Lowering::default();
        lowering.calculus = all.options.calculus;
        let written = |aux: &Defined| source.get(aux.formula.span.range()).unwrap_or_default();
        lowering.auxiliaries =
            all.auxiliaries.iter().map(|aux| (aux.name.text.as_str(), written(aux))).collect();
        let tables = declare_tables(&all, lowering, supply, &mut warnings)?;
        declare_names(&all, &names, lowering)?;
        let mut space = arena
            .as_ref()
            .map(|arena| lower_arena(arena, &all.options, lowering, &mut warnings))
            .transpose()?;
        for defined in all.derived.iter().chain(&all.fixed) {
            lowering.value_of(&defined.name, &[])?;
        }
        let mut variables = variables(&all, names, lowering)?;
        let method = match all.options.method {
            _ if space.is_some() => Method::Euler,
            Some(Method::Adaptive) if variables.is_empty() => Method::Euler,
            chosen => {
                chosen.unwrap_or(if all.maps.is_empty() { Method::RungeKutta } else { Method::Map })
            }
        };
        if let Some(rule) = all.rules.first().filter(|_| method == Method::Map) {
            return rule
                .rate
                .span
                .refuse("a rule has a rate in continuous time, so it cannot be part of a map");
        }
        let rules = all
            .rules
            .iter()
            .map(|each| rule(each, lowering, &mut variables))
            .collect::<Read<_>>()?;
        follow_calculus(&mut variables, method, lowering)?;
        let events = all
            .events
            .iter()
            .map(|each| event(each, lowering, &mut warnings))
            .collect::<Read<_>>()?;
        let mut auxiliaries =
            auxiliaries(&all, !variables.is_empty() || space.is_some(), lowering)?;
        let choices = all
            .choices
            .iter()
            .map(|choice| Ok((lowering.lower(choice)?, choice.span)))
            .collect::<Read<_>>()?;
        start_variables(&all, &mut variables, lowering, &mut warnings)?;
        for warning in lowering.graph.sink.diagnostics() {
            warnings.push(warning);
        }
        let named_set = |(name, items): &(Name, Vec<Item>)| {
            Ok((name.text.clone(), set(items, lowering, &mut warnings)?))
        };
        let sets = all.sets.iter().map(named_set).collect::<Read<_>>()?;
        if let Some(space) = &mut space {
            space.add_tallies(lowering, &mut auxiliaries)?;
            space.kernels = std::mem::take(&mut lowering.arena.kernels);
            lowering.needs_format_5 |=
                all.options.order == Some(Order::Random) && space.has_contests();
        }
        for warning in std::mem::take(&mut lowering.arena.warnings).in_order() {
            warnings.push(warning);
        }

        let follows = |variable: &Variable| matches!(variable.start, Beginning::Follows(_));
        let is_beyond_format_3 = variables.iter().any(follows)
            || variables.is_empty()
            || space.is_some()
            || !all.tables.is_empty()
            || !lowering.delays.is_empty()
            || all.options.dt > 1e6;
        Ok(Self {
            format: if lowering.needs_format_5 || all.needs_format_5 {
                5
            } else {
                3 + u64::from(is_beyond_format_3)
            },
            graph: std::mem::take(&mut lowering.graph),
            parameters: all.parameters.clone(),
            variables,
            auxiliaries,
            wieners: all.wieners.len(),
            events,
            choices,
            rules,
            sets,
            options: all.options.clone(),
            method,
            delayed: lowering.delayed.clone(),
            delays: lowering.delays.clone(),
            tables,
            space,
            warnings: warnings.in_order(),
            hints: sliders_to_offer(&all, source),
        })
    }
}

pub fn starting_value(graph: &mut Graph, variable: usize, beginning: Beginning) -> Id {
    let of_slider = graph.input(Input::State(variable));
    match beginning {
        Beginning::Number(_) => of_slider,
        Beginning::Formula(formula) => formula,
        // The slider follows the formula's mean. While it is there, any random numbers are drawn.
        Beginning::Follows(formula) => {
            let mean = graph.without_noise(&[formula])[0];
            let is_unmoved = graph.apply(Operation::Equal, &[of_slider, mean]);
            if mean == formula {
                of_slider
            } else {
                graph.apply(Operation::If, &[is_unmoved, formula, of_slider])
            }
        }
    }
}
