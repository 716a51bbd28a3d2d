//! Which series of a text share a plot: those that rules move between, those whose names
//! differ only in a number and that measure the same thing, and those of a `# panel:` line.

use crate::diagnostic::Diagnostic;
use crate::language::compiler::System;
use crate::language::compiler::comments::PanelText;
use crate::language::compiler::graph::{Id, Input, Node};
use crate::language::compiler::kernels::{self, Kernels, Query};
use crate::language::compiler::operation::Operation;
use crate::language::compiler::reduction::Reduction;
use crate::sim::{Quantity, View};
use crate::text::{excerpt, find_name};

/// A larger family is drawn as a picture, with a row for each member.
pub const MOST_CURVES: usize = 10;

pub struct Family {
    /// That of its plot. Figures store it, so a family that is split keeps its id too.
    pub id: String,
    /// Indices of series.
    pub members: Vec<usize>,
    pub is_redundant: bool,
    /// Set for a panel that the text asks for, and perhaps empty.
    pub title: Option<String>,
}

/// Series that the text asks to see together.
#[derive(Clone)]
pub struct Panel {
    title: String,
    members: Vec<usize>,
}

pub fn panels(
    texts: &[PanelText],
    series: &[Quantity],
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Panel> {
    let mut panels = Vec::new();
    for PanelText { title, names, span } in texts {
        let mut members = Vec::new();
        for name in names {
            match find_name("series", name, series.iter().map(|own| own.key.as_str())) {
                Ok(member) => members.push(member),
                Err(unknown) => warnings.push(span.warning(format!("in this panel, {unknown}"))),
            }
        }
        if !members.is_empty() {
            panels.push(Panel { title: excerpt(title), members });
        }
    }
    panels
}

/// Puts the panels first. A plot that they show the whole of is then drawn only by name.
pub fn with_panels(mut families: Vec<Family>, panels: &[Panel]) -> Vec<Family> {
    let is_in_a_panel = |member: &usize| panels.iter().any(|panel| panel.members.contains(member));
    for family in &mut families {
        family.is_redundant |= family.members.iter().all(is_in_a_panel);
    }
    let of_panel = |(panel, number): (&Panel, u32)| Family {
        title: Some(panel.title.clone()),
        ..Family::new(format!("panel-{number}"), panel.members.clone())
    };
    panels.iter().zip(1..).map(of_panel).chain(families).collect()
}

impl Family {
    pub fn new(id: impl Into<String>, members: Vec<usize>) -> Self {
        Self { id: id.into(), members, is_redundant: false, title: None }
    }
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(|character: char| character.is_ascii_digit() || character == '_')
}

fn words(label: &str) -> Vec<String> {
    let without_numbers = label.split_whitespace().map(|word| stem(word).to_lowercase());
    without_numbers.filter(|word| !word.is_empty()).collect()
}

/// As "Left trail" and "Right trail" are, or "Site 1" and "Site 2".
fn are_labels_alike(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(words);
    let differing = first.iter().zip(&second).filter(|(own, other)| own != other).count();
    first.len() == second.len() && differing <= usize::from(first.len() > 1)
}

/// What a text says of its series.
pub struct Formulas<'a> {
    pub system: &'a System,
    /// Those of its arena, if it has one.
    pub kernels: Option<&'a Kernels>,
}

impl Formulas<'_> {
    fn auxiliary(&self, series: usize) -> Option<Id> {
        let index = series.checked_sub(self.system.variables.len())?;
        Some(self.system.auxiliaries.get(index)?.1)
    }

    /// Whether it is a quotient or a mean, as a share is and a count is not.
    fn is_ratio(&self, series: usize) -> bool {
        let graph = &self.system.graph;
        let Some(formula) = self.auxiliary(series) else { return false };
        let query = kernels::unpack(graph, formula).zip(self.kernels);
        match query.map(|((number, _), kernels)| &kernels.queries[number].0) {
            Some(Query::Census { reduction, .. }) => *reduction == Reduction::Mean,
            _ => matches!(
                graph.node(formula),
                Node::Apply(Operation::Divide | Operation::TrueDivide, _)
            ),
        }
    }

    /// Whether nothing but a slider can change it, and none has in this run. A series that only
    /// happens to be flat keeps its plot, or the stage would be rearranged during a drag.
    fn is_constant(&self, series: usize, view: &View) -> bool {
        let values = view.history.column(series);
        if values.iter().any(|value| *value != values[0]) {
            return false;
        }
        let variable = self.system.variables.get(series).filter(|_| self.system.events.is_empty());
        let is_fixed = |input: &Input| matches!(input, Input::Parameter(_));
        match (variable, self.auxiliary(series)) {
            (Some(variable), _) => self.system.graph.value(variable.rate) == Some(0.0),
            (_, Some(formula)) => self.system.graph.inputs_of(&[formula]).iter().all(is_fixed),
            _ => false,
        }
    }

    fn by_stem(&self, series: &[Quantity]) -> Vec<Family> {
        let mut families: Vec<Family> = Vec::new();
        for (index, quantity) in series.iter().enumerate() {
            let is_counted = self.system.variables.get(index).is_some_and(|own| own.is_counted);
            let id = if is_counted { "states" } else { stem(&quantity.key) };
            match families.iter_mut().find(|family| family.id == id) {
                Some(family) => family.members.push(index),
                None => families.push(Family::new(id, vec![index])),
            }
        }
        families
    }

    fn can_share_an_axis(&self, family: &Family, series: &[Quantity]) -> bool {
        let first = family.members[0];
        let is_like_first = |&other: &usize| {
            series[other].unit == series[first].unit
                && are_labels_alike(&series[other].label, &series[first].label)
                && self.is_ratio(other) == self.is_ratio(first)
        };
        family.id == "states"
            || family.members.len() > MOST_CURVES
            || family.members.iter().all(is_like_first)
    }

    /// The families of the first `count` series.
    pub fn families(&self, count: usize, view: &View) -> Vec<Family> {
        let mut families = Vec::new();
        for family in self.by_stem(&view.series[..count]) {
            if self.can_share_an_axis(&family, view.series) {
                families.push(family);
                continue;
            }
            for &member in &family.members {
                let key = &view.series[member].key;
                let id = if *key == family.id { format!("{key}-alone") } else { key.clone() };
                families.push(Family::new(id, vec![member]));
            }
            families.push(Family { is_redundant: true, ..family });
        }
        for family in &mut families {
            family.is_redundant |= family.members.iter().all(|&own| self.is_constant(own, view));
        }
        families
    }
}
