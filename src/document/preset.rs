//! A saved run, and the two ways of writing it down: as RON and as a command.

use super::framing::{Framing, Picture, Pin, Replicates};
use super::plan::Plan;
use crate::error::{Result, refuse};
use crate::sim::parameter::Kind;
use crate::sim::staging::Look;
use crate::sim::{Change, Edit, Model, Parameter, Setup};
use crate::tables::Data;
use crate::text::{exact, same_name};
use std::path::Path;
use std::sync::Arc;

/// Format 2 adds `figure`, and format 3 `equations` and `data`. Each is written only where it is needed.
pub const NEWEST_FORMAT: u64 = 3;
pub const MEGABYTES_WITH_DATA: u64 = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub title: String,
    pub description: String,
    pub setup: Setup,
    pub sweep: Option<Plan>,
    pub framing: Framing,
    pub data: Option<Data>,
}

pub(super) fn quoted(text: &str) -> String {
    ron::to_string(text).expect("a string always serialises")
}

/// RON would escape every prime, which an equation has plenty of.
fn equation_line(line: &str) -> String {
    let pieces: Vec<String> = line.split('\'').map(quoted).collect();
    let inner: Vec<&str> = pieces.iter().map(|piece| &piece[1..piece.len() - 1]).collect();
    format!("\"{}\",", inner.join("'"))
}

fn literal(parameter: &Parameter, value: f64) -> String {
    if matches!(parameter.kind, Kind::Choice(_)) { quoted(&parameter.format(value)) } else { exact(value) }
}

pub(super) fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items: Vec<String> = texts.into_iter().map(|text| quoted(text.as_ref())).collect();
    format!("[{}]", items.join(", "))
}

pub(super) fn block(opening: &str, lines: impl IntoIterator<Item = String>, closing: &str) -> Vec<String> {
    let indented = lines.into_iter().map(|line| format!("    {line}"));
    [opening.to_owned()].into_iter().chain(indented).chain([closing.to_owned()]).collect()
}

fn edit_line(edit: &Edit) -> String {
    let change = match &edit.change {
        Change::Set(parameter, value) => format!("set: \"{}\", to: {}", parameter.key, literal(parameter, *value)),
        Change::Act(action, [x, y]) if action.placed => {
            format!("act: \"{}\", x: {}, y: {}", action.key, exact(*x), exact(*y))
        }
        Change::Act(action, _) => format!("act: \"{}\"", action.key),
    };
    format!("(time: {}, {change}),", exact(edit.time))
}

/// A key that format 1 lacks is left out at its default, so that the file still opens in the first release.
fn written_values(setup: &Setup) -> impl Iterator<Item = (&Arc<Parameter>, f64)> {
    setup.values.iter().filter(|(parameter, value)| parameter.format == 1 || *value != parameter.default)
}

fn setup_lines(setup: &Setup) -> Vec<String> {
    let values = written_values(setup)
        .map(|(parameter, value)| format!("\"{}\": {},", parameter.key, literal(parameter, value)));
    let mut lines = Vec::new();
    if let Some(text) = setup.model.info().text() {
        lines.extend(block("equations: [", text.split('\n').map(equation_line), "],"));
    }
    lines.push(format!("seed: {},", setup.seed));
    lines.extend(block("parameters: {", values, "},"));
    if !setup.edits.is_empty() {
        lines.extend(block("edits: [", setup.edits.iter().map(edit_line), "],"));
    }
    lines
}

fn sweep_line(Plan { vary, runs, hold, show, against }: &Plan) -> String {
    let mut line = format!("sweep: (vary: {}, runs: {runs}", list(vary.iter().map(ToString::to_string)));
    if !hold.is_empty() {
        line += &format!(", hold: {}", list(hold.iter().map(|parameter| &parameter.key)));
    }
    line += &format!(", show: {}", list(show.iter().map(|measure| measure.key())));
    if let Some(measure) = against {
        line += &format!(", against: {}", quoted(&measure.key()));
    }
    line + "),"
}

fn framing_lines(framing: &Framing, looks: &[Look]) -> Vec<String> {
    let fields = [
        ("view", framing.view.map(|view| quoted(view.name()))),
        ("time", framing.time.map(exact)),
        ("until", framing.until.map(exact)),
        ("plots", (!framing.plots.is_empty()).then(|| list(&framing.plots))),
        ("dark", framing.dark.then(|| "true".to_owned())),
        ("runs", framing.ensemble.map(|ensemble| ensemble.runs.to_string())),
        ("ensemble_seed", framing.ensemble.and_then(|ensemble| ensemble.seed).map(|seed| seed.to_string())),
        ("selected", framing.selected.map(|individual| (individual + 1).to_string())),
        ("look", looks.get(framing.look).filter(|_| framing.look > 0).map(|look| quoted(look.key))),
        ("bifurcation", framing.bifurcation.as_ref().map(|variation| quoted(&variation.to_string()))),
        ("axes", framing.axes.as_ref().map(list)),
        ("done", framing.done.map(|done| done.to_string())),
        ("claim", framing.claim.as_deref().map(quoted)),
    ];
    let mut lines: Vec<String> =
        fields.into_iter().filter_map(|(name, value)| Some(format!("{name}: {},", value?))).collect();
    if let Some(Pin { setup, until }) = &framing.pinned {
        let until = until.map(|until| format!("until: {},", exact(until)));
        lines.extend(block("pinned: (", setup_lines(setup).into_iter().chain(until), "),"));
    }
    lines
}

impl Preset {
    pub fn new(model: &Arc<dyn Model>) -> Self {
        Self::of(Setup::new(model))
    }

    pub fn of(setup: Setup) -> Self {
        Self {
            title: String::new(),
            description: String::new(),
            setup,
            sweep: None,
            framing: Framing::default(),
            data: None,
        }
    }

    /// The oldest format that can hold it.
    fn format(&self) -> u64 {
        const WITH_FIGURES: u64 = 2;
        let set = written_values(&self.setup).map(|(parameter, _)| parameter.format);
        let varied = self.sweep.iter().flat_map(|plan| &plan.vary).map(|variation| variation.parameter.format);
        const WITH_DATA: u64 = 3;
        let pinned = self
            .framing
            .pinned
            .iter()
            .flat_map(|pin| written_values(&pin.setup))
            .map(|(parameter, _)| parameter.format);
        let framed = if self.data.is_some() {
            WITH_DATA
        } else if self.framing.is_plain() {
            1
        } else {
            WITH_FIGURES
        };
        set.chain(varied).chain(pinned).fold(framed.max(self.setup.model.info().format), u64::max)
    }

    pub fn picture(&self) -> Picture {
        self.framing.view.unwrap_or(match (&self.sweep, &self.data) {
            (Some(_), _) => Picture::Sweep,
            (_, Some(_)) => Picture::Data,
            _ => Picture::Run,
        })
    }

    /// Drops whatever has no bearing on the picture, so that one picture has one description, in the oldest format.
    pub fn for_its_picture(mut self) -> Self {
        let (view, framing) = (self.picture(), std::mem::take(&mut self.framing));
        let before_end = |time: Option<f64>, setup: &Setup| time.filter(|&time| time < setup.span()[1]);
        let (time, until) = (before_end(framing.time, &self.setup), before_end(framing.until, &self.setup));
        let until = until.filter(|&until| time.is_some_and(|time| time <= until));
        let common = Framing { dark: framing.dark, plots: framing.plots.clone(), ..Framing::default() };
        if view != Picture::Sweep {
            self.sweep = None;
        }
        if !matches!(view, Picture::Data | Picture::Run) {
            self.data = None;
        }
        self.framing = match view {
            Picture::Run => {
                let own_seed = |seed: &u64| *seed != self.setup.seed;
                Framing {
                    view: self.data.is_some().then_some(view),
                    time,
                    until,
                    ensemble: framing.ensemble.map(|of| Replicates { seed: of.seed.filter(own_seed), ..of }),
                    pinned: framing.pinned.map(|pin| Pin { until: before_end(pin.until, &pin.setup), ..pin }),
                    selected: framing.selected,
                    look: framing.look,
                    claim: framing.claim,
                    ..common
                }
            }
            Picture::Arena => {
                Framing { view: Some(view), time, until, selected: framing.selected, look: framing.look, ..common }
            }
            Picture::Sweep => Framing { done: framing.done, ..common },
            Picture::Phase => {
                Framing { view: Some(view), time, bifurcation: framing.bifurcation, axes: framing.axes, ..common }
            }
            Picture::Data => Framing { axes: framing.axes, ..common },
            Picture::Evolution => Framing { view: Some(view), done: framing.done, ..common },
        };
        self
    }

    pub fn from_ron(text: &str) -> Result<Self> {
        super::reader::read(text)
    }

    pub fn from_equations(text: &str) -> Result<Self> {
        Ok(Self::new(&crate::models::written::read(text).map_err(|mistake| mistake.into_error(text))?))
    }

    /// What may surprise in its equations.
    pub fn doubts(&self) -> Vec<String> {
        let scripts = self.setup.model.info().script.iter();
        scripts.flat_map(|script| script.doubts.iter().map(|doubt| doubt.describe(&script.text))).collect()
    }

    /// The title, or the model's if there is none.
    pub fn heading(&self) -> &str {
        if self.title.trim().is_empty() { &self.setup.model.info().title } else { &self.title }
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
        let mut lines = vec![
            format!("version: {},", self.format()),
            format!("model: {},", quoted(self.setup.model.info().id)),
            format!("title: {},", quoted(&self.title)),
            format!("description: {},", quoted(&self.description)),
        ];
        lines.extend(setup_lines(&self.setup));
        lines.extend(self.sweep.as_ref().map(sweep_line));
        if !self.framing.is_plain() {
            lines.extend(block(
                "figure: (",
                framing_lines(&self.framing, self.setup.model.info().staging.looks),
                "),",
            ));
        }
        lines.extend(self.data.iter().flat_map(super::stored_data::lines));
        format!("// An Insectarium preset.\n(\n    {}\n)\n", lines.join("\n    "))
    }

    /// A preset's text with another title. Its comments and layout are kept, unless it had no title to replace.
    pub fn retitled(text: &str, title: &str) -> Result<String> {
        let preset = Self { title: title.to_owned(), ..Self::from_ron(text)? };
        let parsed = super::ron_node::Text::new(text);
        let Some((_, old)) = parsed.root().entries()?.into_iter().find(|(name, _)| same_name(name, "title")) else {
            return Ok(preset.to_ron());
        };
        let mut text = text.to_owned();
        text.replace_range(old.span(), &quoted(title));
        Ok(text)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let text = self.to_ron();
        if text.len() as u64 > MEGABYTES_WITH_DATA << 20 {
            refuse!("with its data the preset would pass the limit of {MEGABYTES_WITH_DATA} MB; use fewer rows");
        }
        crate::host::disk::write(path, text.as_bytes())
    }

    /// A command that repeats the run or its sweep. It holds keys and numbers only, so no shell needs it quoted.
    /// `source` is what names the model there.
    pub fn command(&self, source: &str, sweep: bool) -> String {
        let (setup, plan) = (&self.setup, self.sweep.as_ref().filter(|_| sweep));
        let mut words = vec![format!("insectarium {} {source}", if plan.is_some() { "sweep" } else { "run" })];
        let is_held = |key: &str| plan.is_some_and(|plan| plan.hold.iter().any(|held| held.key == key));
        let named = setup
            .values
            .iter()
            .filter(|(parameter, value)| *value != setup.values.default_of(parameter) || is_held(&parameter.key));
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
