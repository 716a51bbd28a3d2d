//! A saved run, and the two ways of writing it down: as RON and as a command.

use super::plan::Plan;
use crate::error::Result;
use crate::sim::parameter::Kind;
use crate::sim::{Change, Model, Parameter, Setup};
use crate::text::exact;
use std::path::Path;

pub const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub title: String,
    pub description: String,
    pub setup: Setup,
    pub sweep: Option<Plan>,
}

fn quoted(text: &str) -> String {
    ron::to_string(text).expect("a string always serialises")
}

fn literal(parameter: &Parameter, value: f64) -> String {
    if matches!(parameter.kind, Kind::Choice(_)) { quoted(&parameter.format(value)) } else { exact(value) }
}

impl Preset {
    pub fn new(model: &'static dyn Model) -> Self {
        Self { title: String::new(), description: String::new(), setup: Setup::new(model), sweep: None }
    }

    pub fn from_ron(text: &str) -> Result<Self> {
        super::preset_reader::read(text)
    }

    /// The title, or the model's if there is none.
    pub fn heading(&self) -> &str {
        if self.title.trim().is_empty() { self.setup.model.info().title } else { &self.title }
    }

    /// Marks a built-in preset as no longer the run that its words describe.
    pub fn disown_words(&mut self) {
        const MARK: &str = " (changed)";
        if !self.title.is_empty() && !self.title.ends_with(MARK) {
            (self.title, self.description) = (self.title.clone() + MARK, String::new());
        }
    }

    /// Lists every parameter, so that the file means the same even if a default is corrected.
    pub fn to_ron(&self) -> String {
        let setup = &self.setup;
        let mut lines = vec![
            format!("version: {FORMAT_VERSION},"),
            format!("model: {},", quoted(setup.model.info().id)),
            format!("title: {},", quoted(&self.title)),
            format!("description: {},", quoted(&self.description)),
            format!("seed: {},", setup.seed),
            "parameters: {".to_owned(),
        ];
        lines.extend(
            setup
                .values
                .iter()
                .map(|(parameter, value)| format!("    \"{}\": {},", parameter.key, literal(parameter, value))),
        );
        lines.push("},".to_owned());
        if !setup.edits.is_empty() {
            lines.push("edits: [".to_owned());
            lines.extend(setup.edits.iter().map(|edit| {
                let change = match edit.change {
                    Change::Set(parameter, value) => {
                        format!("set: \"{}\", to: {}", parameter.key, literal(parameter, value))
                    }
                    Change::Act(action, [x, y]) if action.placed => {
                        format!("act: \"{}\", x: {}, y: {}", action.key, exact(x), exact(y))
                    }
                    Change::Act(action, _) => format!("act: \"{}\"", action.key),
                };
                format!("    (time: {}, {change}),", exact(edit.time))
            }));
            lines.push("],".to_owned());
        }
        if let Some(Plan { vary, runs, hold, show, against }) = &self.sweep {
            let vary: Vec<String> = vary.iter().map(|variation| quoted(&variation.to_string())).collect();
            let show: Vec<String> = show.iter().map(|measure| quoted(&measure.key())).collect();
            let hold: Vec<String> = hold.iter().map(|parameter| quoted(parameter.key)).collect();
            let hold = if hold.is_empty() { String::new() } else { format!(", hold: [{}]", hold.join(", ")) };
            let against =
                against.map(|measure| format!(", against: {}", quoted(&measure.key()))).unwrap_or_default();
            lines.push(format!(
                "sweep: (vary: [{}], runs: {runs}{hold}, show: [{}]{against}),",
                vary.join(", "),
                show.join(", ")
            ));
        }
        format!("// An Insectarium preset.\n(\n    {}\n)\n", lines.join("\n    "))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        super::disk::write(path, self.to_ron().as_bytes())
    }

    /// A command that repeats the run or its sweep. It holds keys and numbers only, so no shell needs it quoted.
    pub fn command(&self, sweep: bool) -> String {
        let (setup, plan) = (&self.setup, self.sweep.as_ref().filter(|_| sweep));
        let mut words =
            vec![format!("insectarium {} {}", if plan.is_some() { "sweep" } else { "run" }, setup.model.info().id)];
        let is_held = |key: &str| plan.is_some_and(|plan| plan.hold.iter().any(|held| held.key == key));
        let named = setup
            .values
            .iter()
            .filter(|(parameter, value)| *value != setup.values.default_of(parameter) || is_held(parameter.key));
        words
            .extend(named.map(|(parameter, value)| format!("--set {}={}", parameter.key, parameter.format(value))));
        words.extend(setup.edits.iter().map(|edit| format!("--edit {edit}")));
        if let Some(plan) = plan {
            words.extend(plan.vary.iter().map(|variation| format!("--vary {variation}")));
            words.push(format!("--runs {}", plan.runs));
        }
        words.push(format!("--seed {}", setup.seed));
        words.join(" ")
    }
}
