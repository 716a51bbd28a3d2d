//! A model file with every name looked up: its variables, and the nodes that give their rates.

use super::declarations::{self, Declarations, Start};
use super::graph::{Graph, Id, Input};
use super::items::Item;
use super::limits::{MOST_OF_A_KIND, TEXT_MEGABYTES};
pub use super::line::Name;
use super::lowering::{Lowering, Meaning};
use super::operation::Operation;
use super::options::{self, Method, Options};
use super::remark::{Doubts, Read, Remark, Span};
use crate::text::unknown_name;
use std::collections::{BTreeMap, HashSet};

pub struct Variable {
    pub name: Name,
    pub start: f64,
    /// Takes the place of `start`.
    pub start_formula: Option<Id>,
    /// Or, in a map, its next value.
    pub rate: Id,
    /// Whether rules alone change it, so that it can count individuals.
    pub is_counted: bool,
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
    pub doubts: Vec<Remark>,
}

/// Those with equations, then those of the rules in the order in which a rule or `init` first names them.
fn variable_names(all: &Declarations) -> Read<Vec<Name>> {
    let mut names: Vec<Name> = all.equations.iter().map(|equation| equation.name.clone()).collect();
    let mut known: HashSet<&str> = all.equations.iter().map(|equation| equation.name.text.as_str()).collect();
    let mut mentions: Vec<&Name> =
        all.rules.iter().flat_map(|rule| rule.sides.iter().flatten()).map(|(name, _)| name).collect();
    let in_rules: HashSet<&str> = mentions.iter().map(|name| name.text.as_str()).collect();
    mentions.extend(all.starts.iter().map(|(name, _)| name).filter(|name| in_rules.contains(name.text.as_str())));
    mentions.sort_by_key(|name| name.span.start);
    for name in mentions {
        if known.insert(&name.text) {
            names.push(name.clone());
        }
    }
    match names.get(MOST_OF_A_KIND) {
        Some(extra) => extra.span.refuse(format!("a model may have at most {MOST_OF_A_KIND} variables")),

        None => Ok(names),
    }
}

fn declare_names<'a>(all: &'a Declarations, variables: &[Name]) -> Read<Lowering<'a>> {
    let mut lowering = Lowering::default();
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
            lowering.declare(&defined.name, Meaning::Formula { formula: &defined.formula, is_derived })?;
        }
    }
    for defined in all.derived.iter().chain(&all.fixed) {
        lowering.value_of(&defined.name, &[])?;
    }
    Ok(lowering)
}

fn variable_index(lowering: &Lowering, name: &Name, variables: &[Variable]) -> Read<usize> {
    if let Some(Input::State(index)) = lowering.input(&name.text) {
        return Ok(index);
    }
    let names: Vec<&str> = variables.iter().map(|variable| variable.name.text.as_str()).collect();
    name.span.refuse(unknown_name("variable", &name.text, &names).to_string())
}

/// Also adds the rule's share to the rates of its variables.
fn rule(rule: &declarations::RuleLine, lowering: &mut Lowering, variables: &mut [Variable]) -> Read<Rule> {
    let rate = lowering.lower(&rule.rate)?;
    let (mut needs, mut changes) = (BTreeMap::new(), BTreeMap::new());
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
        variables[index].rate = lowering.graph.apply(Operation::AddProduct, &[variables[index].rate, change, rate]);
    }
    Ok(Rule {
        needs: needs.into_iter().collect(),
        changes: changes.into_iter().collect(),
        rate,
        span: rule.rate.span,
    })
}

fn event(event: &declarations::Event, lowering: &mut Lowering, doubts: &mut Doubts) -> Read<Event> {
    let mut assignments = Vec::new();
    for declarations::Defined { name, formula } in &event.assignments {
        match lowering.input(&name.text) {
            Some(input @ (Input::State(_) | Input::Parameter(_))) => {
                assignments.push((input, lowering.lower(formula)?))
            }
            _ if ["out_put", "arret", "no_interp"].contains(&name.text.as_str()) => {
                doubts.add(name.span, format!("`{}` is ignored: the run goes on, with every row", name.text));
            }
            _ => {
                lowering.value_of(name, &[])?;
                return name.span.refuse("an event can set only a variable or a parameter");
            }
        }
    }
    let (condition, span) = (lowering.lower(&event.condition)?, event.condition.span);
    let margin = lowering.graph.margin(condition);
    if event.sign == 1 && lowering.graph.value(margin).is_none() {
        doubts.add(span, "a comparison is never below zero, so this event never fires; write `a-b` for `a>b`");
    }
    Ok(Event { sign: event.sign, condition, assignments, span })
}

/// What is neither a parameter nor a variable is one of XPPAUT's options.
fn set(items: &[Item], lowering: &Lowering, doubts: &mut Doubts) -> Read<Vec<(Target, f64)>> {
    let mut values = Vec::new();
    for item in items {
        match (lowering.input(&item.name.text), item.name.text.as_str()) {
            (Some(Input::Parameter(index)), _) => values.push((Target::Parameter(index), item.number(doubts)?)),
            (Some(Input::State(index)), _) => values.push((Target::Start(index), item.number(doubts)?)),
            (_, "total") => values.extend(options::positive(item, doubts).ok().map(|total| (Target::Total, total))),
            (_, "dt") => values.extend(options::positive(item, doubts).ok().map(|dt| (Target::Dt, dt))),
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
        variables.push(Variable { name, start: 0.0, start_formula: None, rate, is_counted: equation.is_none() });
    }
    lowering.is_once = true;
    for (name, start) in &all.starts {
        let index = variable_index(lowering, name, &variables)?;
        (variables[index].start, variables[index].start_formula) = match start {
            Start::Value(value) => (*value, None),
            Start::Formula(formula) => {
                let id = lowering.lower(formula)?;
                let constant = lowering.graph.value(id).filter(|value| value.is_finite());
                constant.map_or((0.0, Some(id)), |value| (value, None))
            }
        };
    }
    lowering.is_once = false;
    Ok(variables)
}

/// A text with no variable and no `aux` line shows its other formulas, and its functions of one argument as curves in time.
fn auxiliaries(all: &Declarations, has_variables: bool, lowering: &mut Lowering) -> Read<Vec<(Name, Id)>> {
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
        return Span::default().refuse("there is no equation yet; write one, such as `x'=-x` or `y=exp(-t)`");
    }
    Ok(shown)
}

impl System {
    pub fn read(source: &str) -> Read<Self> {
        if source.len() as u64 > TEXT_MEGABYTES << 20 {
            return Span::default().refuse(format!("the text is longer than the limit of {TEXT_MEGABYTES} MB"));
        }
        let mut all = Declarations::read(source)?;
        let mut doubts = std::mem::take(&mut all.doubts);
        let names = variable_names(&all)?;
        let lowering = &mut declare_names(&all, &names)?;
        let mut variables = variables(&all, names, lowering)?;
        let method = match all.options.method {
            Some(Method::Adaptive) if variables.is_empty() => Method::Euler,
            chosen => chosen.unwrap_or(if all.has_map { Method::Map } else { Method::RungeKutta }),
        };
        if let Some(rule) = all.rules.first().filter(|_| method == Method::Map) {
            return rule.rate.span.refuse("a rule has a rate in continuous time, so it cannot be part of a map");
        }
        let rules = all.rules.iter().map(|each| rule(each, lowering, &mut variables)).collect::<Read<_>>()?;
        let events = all.events.iter().map(|each| event(each, lowering, &mut doubts)).collect::<Read<_>>()?;
        let auxiliaries = auxiliaries(&all, !variables.is_empty(), lowering)?;
        let choices =
            all.choices.iter().map(|choice| Ok((lowering.lower(choice)?, choice.span))).collect::<Read<_>>()?;
        let named_set =
            |(name, items): &(Name, Vec<Item>)| Ok((name.text.clone(), set(items, lowering, &mut doubts)?));
        let sets = all.sets.iter().map(named_set).collect::<Read<_>>()?;
        Ok(Self {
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
            doubts: doubts.in_order(),
        })
    }
}
