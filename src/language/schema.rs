//! The parameters, series and results that a text gives, with their keys, labels and sliders.

use super::families::{self, Panel};
use super::sliders::{self, guessed_slider};
use crate::diagnostic::{Diagnostic, Span};
use crate::figure::Colour;
use crate::language::compiler::System;
use crate::language::compiler::comments::{Annotation, Comments};
use crate::language::compiler::options::{Method, Order};
use crate::language::compiler::space::Space;
use crate::language::compiler::system::{Beginning, Name, Target};
use crate::sim::choices::{self, CHOICE, DECISION_TIME};
use crate::sim::info::Script;
use crate::sim::parameter::{self, Group, Origin, real};
use crate::sim::staging::{Applies, Shape, Staging};
use crate::sim::values::Setting;
use crate::sim::{Info, Parameter, Quantity, Values};
use crate::text::round_to_digits;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What presets call every such model.
pub const ID: &str = "equations";
pub const INDIVIDUALS: &str = "individuals";
pub const NON_DECISION_TIME: &str = "non_decision_time";
const ACTING_ORDER: &str = "acting_order";
const WITHOUT_A_GUIDE: &str = "Comments at the head of the text become this guide. **Reference**, in the Equations view, has the language.";
const LONGEST_SYMBOL: usize = 6;
const ANY_NUMBER: [f64; 2] = [-f64::MAX, f64::MAX];
/// Keys and columns that mean something else.
const OWN_KEYS: [&str; 7] =
    ["duration", "dt", "sample_interval", "start_time", "record_from", "set", INDIVIDUALS];
const OWN_COLUMNS: [&str; 3] = ["t", CHOICE, DECISION_TIME];

/// What the model's own parts are called outside it.
pub struct Naming {
    pub parameter_keys: Vec<String>,
    /// `None` for a variable that starts from a formula.
    pub start_keys: Vec<Option<String>>,
    /// Where each of those keys lies among the values, so that a run need not search for it.
    pub parameter_places: Vec<usize>,
    pub start_places: Vec<Option<usize>>,
    /// That of the order of acting, in an arena where it can matter.
    pub order_place: Option<usize>,
    pub order_key: String,
    /// The variables, then the `aux` quantities.
    pub series: Vec<Quantity>,
    pub panels: Vec<Panel>,
}

impl Naming {
    /// Whether the value at this place is one of the text's parameters or starts, in which runs that
    /// go side by side may differ.
    pub fn is_the_texts(&self, place: usize) -> bool {
        // The delay is added to every lane's decision alike.
        let mut parameters = self.parameter_places.iter().zip(&self.parameter_keys);
        parameters.any(|(&own, key)| own == place && key != NON_DECISION_TIME)
            || self.start_places.contains(&Some(place))
    }
}

pub struct Schema {
    pub naming: Naming,
    parameters: parameter::Schema,
    title: String,
    guide: String,
    changes_from_now: bool,
    warnings: Vec<Diagnostic>,
}

/// Hands out keys, putting a prefix before a name that is taken.
struct Keys<'a> {
    taken: HashSet<String>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Keys<'_> {
    fn claim(&mut self, name: &Name, prefix: &str) -> String {
        let mut key = name.text.clone();
        while !self.taken.insert(key.clone()) {
            key = format!("{prefix}{key}");
        }
        if key != name.text {
            self.warnings.push(
                name.span.warning(format!(
                    "`{}` is taken, so outside this text it is `{key}`",
                    name.text
                )),
            );
        }
        key
    }
}

fn number(key: String, group: &'static str, default: f64, about: Annotation) -> Parameter {
    let slider = about.slider.unwrap_or_else(|| guessed_slider(default));
    Parameter {
        key: key.into(),
        group: group.into(),
        label: about.label.into(),
        unit: about.unit.into(),
        help: about.help.into(),
        logarithmic: about.logarithmic,
        ..real("", "", default, slider, ANY_NUMBER, Origin::User, "")
    }
}

fn run_parameters(system: &System) -> Vec<Parameter> {
    let options = &system.options;
    let is_map = system.method == Method::Map;
    let dt = if is_map { 1.0 } else { options.dt };
    let (slider, help) = match system.method {
        Method::Map => ([1.0; 2], "A map takes one step in each unit of time."),
        Method::Adaptive => (
            [dt / 100.0, 10.0 * dt],
            "The time between rows. The solver chooses its own steps within it.",
        ),
        _ => ([dt / 100.0, 10.0 * dt], "The solver's fixed step."),
    };
    let step = Parameter {
        valid: [1e-9, 1e12],
        ..parameter::time_step(dt, [slider[0].max(1e-9), slider[1].min(1e12)], Origin::User, help)
    };
    let longest = (5.0 * options.total).min(1e12);
    let mut parameters = vec![
        ("duration", parameter::duration(options.total, longest, Origin::User)),
        ("dt", if is_map { Parameter { valid: slider, logarithmic: false, ..step } } else { step }),
    ];
    // XPPAUT's adaptive methods write every row.
    if options.steps_per_row > 1.0 && system.method != Method::Adaptive {
        let interval = round_to_digits(options.steps_per_row * dt, 12).min(1e11);
        parameters.push((
            "sample_interval",
            Parameter { origin: Origin::User, ..parameter::sample_interval(interval) },
        ));
    } else {
        let help = "Time between recorded rows, rounded to whole steps. With 0, every step has a row. It changes no result.";
        let slider = [0.0, options.total / 10.0];
        let every_step =
            real("Sample interval", "", 0.0, slider, [0.0, 1e12], Origin::Ours, help).restart();
        parameters.push(("sample_interval", Parameter { format: 5, ..every_step }));
    }
    let moment = |label, time: f64, help| {
        let time = time.clamp(-1e12, 1e12);
        real(
            label,
            "",
            time,
            guessed_slider(time).map(|end| end.clamp(-1e12, 1e12)),
            [-1e12, 1e12],
            Origin::User,
            help,
        )
        .restart()
    };
    if options.start_time != 0.0 {
        parameters.push((
            "start_time",
            moment("Start time", options.start_time, "The time at which the run starts."),
        ));
    }
    if let Some(time) = options.transient.filter(|&time| time > options.start_time) {
        parameters.push((
            "record_from",
            moment("Tables start at", time, "Earlier rows are left out of tables."),
        ));
    }
    parameters
        .into_iter()
        .map(|(key, each)| Parameter { key: key.into(), group: Group::Run, ..each })
        .collect()
}

/// `written` is the text's own choice.
fn acting_order(written: Option<Order>) -> Parameter {
    let help = "Who acts first when two want the same thing. By id, the lower id always wins, \
                which is unfair, but repeats work that was saved by earlier releases.";
    Parameter {
        group: Group::Run,
        option_words: &["a fresh one at each step", "by id (unfair)"],
        default: f64::from(written.unwrap_or(Order::Random) as u8),
        when_omitted: written.is_none().then_some(f64::from(Order::Id as u8)),
        format: 5,
        ..parameter::choice("Order of acting", Order::NAMES, Origin::Ours, help).restart()
    }
}

fn series(
    system: &System,
    text: &str,
    comments: &Comments,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Quantity> {
    let own = &OWN_COLUMNS[..if system.choices.is_empty() { 1 } else { OWN_COLUMNS.len() }];
    let mut keys = Keys { taken: own.iter().map(|&key| key.to_owned()).collect(), warnings };
    let variables =
        system.variables.iter().map(|variable| (&variable.name, &variable.start_spans[..], "var_"));
    let names = variables.chain(system.auxiliaries.iter().map(|(name, _)| (name, &[][..], "aux_")));
    let quantity = |(index, (name, other_lines, prefix)): (usize, (&Name, &[Span], &str))| {
        let about = comments.about(name, other_lines);
        let label =
            if about.label.is_empty() { name.as_written(text).to_owned() } else { about.label };
        Quantity {
            unit: about.unit.into(),
            ..Quantity::new(keys.claim(name, prefix), label, Colour::nth(index))
        }
    };
    names.enumerate().map(quantity).collect()
}

/// Works out the starts that follow formulas, and then the ranges of the `unranged` variables'
/// sliders.
fn settle_starts(
    system: &System,
    naming: &Naming,
    unranged: &[usize],
    parameters: &mut [Parameter],
) -> Result<(), Diagnostic> {
    let places = Vec::from_iter(
        naming
            .start_places
            .iter()
            .copied()
            .chain(naming.parameter_places.iter().copied().map(Some)),
    );
    let mut derived = Vec::new();
    let mut span = Span::default();
    for (variable, derivation) in sliders::derivations(system, &places).into_iter().enumerate() {
        if let (Some(place), Some(_)) = (places[variable], &derivation) {
            parameters[place].derivation = derivation;
            derived.push(place);
            span = system.variables[variable].start_spans[0];
        }
    }
    if !derived.is_empty() {
        let mut values = Values::defaults(&parameter::shared(parameters.to_vec()));
        values.derive(&derived).map_err(|error| span.error(error.to_string()))?;
        if values.changed().next().is_some() {
            return span.refuse("these starts are defined in terms of themselves");
        }
        for &place in &derived {
            parameters[place].default = values.at(place);
        }
    }
    let ranges = sliders::of_starts(
        system,
        &places,
        &Vec::from_iter(parameters.iter().map(|parameter| parameter.default)),
    );
    for (&variable, place) in
        unranged.iter().filter_map(|variable| Some((variable, places[*variable]?)))
    {
        parameters[place].slider = ranges[variable];
    }
    Ok(())
}

impl Schema {
    pub fn new(system: &System, text: &str) -> Result<Self, Diagnostic> {
        if system.options.total / system.options.dt > crate::sim::clock::MOST_STEPS
            && system.method != Method::Map
        {
            let start = text.find("\n@").map_or(0, |at| at + 1);
            return Span { start, end: start + 1 }
                .refuse("`total` over `dt` is more than the limit of 5e8 steps");
        }
        let names = system
            .parameters
            .iter()
            .map(|(name, _)| name)
            .chain(system.auxiliaries.iter().map(|(name, _)| name));
        let declared: HashSet<&str> = names
            .chain(system.variables.iter().map(|each| &each.name))
            .map(|name| &*name.text)
            .collect();
        let comments = Comments::read(text, |name| declared.contains(name));
        let mut warnings = Vec::new();
        let series = series(system, text, &comments, &mut warnings);
        let start_key = |each: &crate::language::compiler::system::Variable| {
            (!matches!(each.start, Beginning::Formula(_)))
                .then(|| format!("init_{}", each.name.text))
        };
        let start_keys: Vec<Option<String>> = system.variables.iter().map(start_key).collect();
        let taken = OWN_KEYS
            .map(str::to_owned)
            .into_iter()
            .chain(start_keys.iter().flatten().cloned())
            .collect();
        let mut keys = Keys { taken, warnings: &mut warnings };

        let mut parameters = Vec::new();
        let mut odd_ranges = Vec::new();
        for (index, (name, value)) in system.parameters.iter().enumerate() {
            let mut about = comments.about(name, &[]);
            about.slider = about.slider.or(sliders::holding(
                system.options.limits_of_parameter(&name.text, index == 0),
                *value,
            ));
            if about.has_odd_range {
                odd_ranges.push(name.span.warning(format!(
                    "the range of `{}` is not understood; write it as `[low, high]`",
                    name.text
                )));
            }
            let mut parameter = number(keys.claim(name, "par_"), "Parameters", *value, about);
            let written = name.as_written(text).to_owned();
            if parameter.label.is_empty() {
                parameter.label = written.into();
            } else if written.len() <= LONGEST_SYMBOL
                && !parameter.label.eq_ignore_ascii_case(&written)
            {
                parameter.symbol = written.into();
            }
            parameters.push(parameter);
        }
        let parameter_keys: Vec<String> =
            parameters.iter().map(|parameter| parameter.key.to_string()).collect();
        warnings.append(&mut odd_ranges);
        let mut unranged = Vec::new();
        for (index, ((variable, key), quantity)) in
            system.variables.iter().zip(&start_keys).zip(&series).enumerate()
        {
            let Some(key) = key else { continue };
            let about = comments.about(&variable.name, &variable.start_spans);
            if about.slider.is_none() {
                unranged.push(index);
            }
            let about = Annotation { label: format!("{} at the start", quantity.label), ..about };
            let start = if let Beginning::Number(start) = variable.start { start } else { 0.0 };
            parameters.push(number(key.clone(), "Starting values", start, about).restart());
        }
        if !system.rules.is_empty() {
            let help = "Follow whole individuals through exact events, in place of the equations that the rules give.";
            let switch =
                parameter::switch("Whole individuals", false, Origin::Ours, help).restart();
            parameters.push(Parameter {
                key: INDIVIDUALS.into(),
                group: "Starting values".into(),
                ..switch
            });
        }
        if !system.choices.is_empty() && !declared.contains(NON_DECISION_TIME) {
            parameters.push(Parameter {
                key: NON_DECISION_TIME.into(),
                group: "Decision".into(),
                ..parameter::non_decision_time()
            });
        }
        parameters.extend(run_parameters(system));
        // The text's own names come first, since it may be older than this key.
        let mut order_key = ACTING_ORDER.to_owned();
        while parameter_keys.contains(&order_key) {
            order_key.insert_str(0, "run_");
        }
        let has_contests = system.space.as_ref().is_some_and(Space::has_contests);
        let order_place = has_contests.then_some(parameters.len());
        if has_contests {
            parameters.push(Parameter {
                key: order_key.clone().into(),
                ..acting_order(system.options.order)
            });
        }
        let places: HashMap<&str, usize> =
            parameters.iter().map(|parameter| &*parameter.key).zip(0..).collect();
        let parameter_places = parameter_keys.iter().map(|key| places[key.as_str()]).collect();
        let start_places =
            start_keys.iter().map(|key| key.as_deref().map(|key| places[key])).collect();
        let naming = Naming {
            parameter_keys,
            start_keys,
            parameter_places,
            start_places,
            order_place,
            order_key,
            panels: families::panels(&comments.panels, &series, &mut warnings),
            series,
        };
        settle_starts(system, &naming, &unranged, &mut parameters)?;
        Ok(Self {
            naming,
            parameters: parameter::shared(parameters),
            title: comments.title,
            guide: comments.guide,
            changes_from_now: comments.changes_from_now,
            warnings,
        })
    }

    fn settings(&self, values: &[(Target, f64)]) -> Vec<Setting> {
        let setting = |&(target, value): &(Target, f64)| {
            let key = match target {
                Target::Parameter(index) => &self.naming.parameter_keys[index],
                Target::Start(index) => self.naming.start_keys[index].as_ref()?,
                Target::Total => "duration",
                Target::Dt => "dt",
            };
            let parameter = self.parameters.iter().find(|parameter| parameter.key == key)?;
            parameter.check(value).ok().map(|value| (Arc::clone(parameter), value))
        };
        values.iter().filter_map(setting).collect()
    }

    pub fn info(&self, system: &System, text: &str) -> Info {
        let mut results = if system.choices.is_empty() {
            Vec::new()
        } else {
            choices::quantities(system.choices.len())
        };
        let last = |series: &Quantity| Quantity {
            label: format!("{} at the end", series.label),
            ..series.clone()
        };
        results.extend(self.naming.series.iter().map(last));
        let title = if self.title.is_empty() { "Your own model" } else { &self.title };
        let script = Script {
            text: text.to_owned(),
            has_title: !self.title.is_empty(),
            question: self
                .guide
                .lines()
                .find(|line| line.ends_with('?'))
                .unwrap_or_default()
                .to_owned(),
            has_arena: false,
            warnings: system.warnings.iter().chain(self.warnings.iter().take(5)).cloned().collect(),
            hints: system.hints.clone(),
            tables: system.tables.clone(),
            variables: self.naming.series[..system.variables.len()]
                .iter()
                .map(|series| series.key.clone())
                .collect(),
            seed: system.options.seed,
            may_refine_step: !matches!(system.method, Method::Map | Method::Euler),
            sets: system
                .sets
                .iter()
                .map(|(name, values)| (name.clone(), self.settings(values)))
                .collect(),
        };
        Info {
            title: title.to_owned().into(),
            guide: format!(
                "# {title}\n\n{}",
                if self.guide.trim().is_empty() { WITHOUT_A_GUIDE } else { &self.guide }
            )
            .into(),
            parameters: Arc::clone(&self.parameters),
            results: results.into(),
            playback: system.options.total / 10.0,
            staging: Staging {
                invitation: "Move a slider, or type in the Equations view: the run follows.",
                applies: self.changes_from_now.then_some(Applies::FromNow),
                shape: if system.rules.is_empty() { Shape::Absent } else { Shape::Place },
                portrait_time: system.options.start_time + 0.6 * system.options.total,
                ..Staging::PLAIN
            },
            format: if self.naming.panels.is_empty() { system.format } else { 5 },
            steps_are_whole: system.method == Method::Map,
            script: Some(script),
            ..Info::new(ID, "", "Any insect", "")
        }
    }
}
