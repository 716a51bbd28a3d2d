//! A parameter is declared once; the sidebar, presets, `--set`, validation and sweeps all read
//! that.

use crate::error::{Error, Result};
use crate::message::Message;
use crate::text::{Words, exact, find_name, parse_number, same_name};
use std::sync::Arc;

/// Where a default value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Paper,
    /// The author's program, where the paper gives no value.
    Program,
    Reinterpreted,
    Calibrated,
    Ours,
    /// The text of a user's own equations.
    User,
}

impl Origin {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Program => "program",
            Self::Reinterpreted => "reinterpreted",
            Self::Calibrated => "calibrated",
            Self::Ours => "ours",
            Self::User => "file",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Real,
    Count,
    /// Stored as an index into the names.
    Choice(&'static [&'static str]),
}

/// Parameters that are listed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Headed(&'static str),
    /// Those that say how the model is run, such as its step, and are no part of it.
    Run,
}

impl Group {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Headed(heading) => heading,
            Self::Run => "Run",
        }
    }
}

impl From<&'static str> for Group {
    fn from(heading: &'static str) -> Self {
        Self::Headed(heading)
    }
}

pub use Group::Run as RUN;

pub const OFF_ON: &[&str] = &["off", "on"];

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub key: Words,
    pub group: Group,
    pub label: Words,
    /// As in the guide's equations; what follows `_` is a subscript.
    pub symbol: Words,
    pub unit: Words,
    pub help: Words,
    pub kind: Kind,
    /// A choice's options in plain words, where their names are not.
    pub option_words: &'static [&'static str],
    pub default: f64,
    /// A choice that decides the default, and the default and its origin under each of its options.
    pub follows: Option<(&'static str, &'static [(f64, Origin)])>,
    /// A formula of the other values that decides the default.
    pub derivation: Option<Derivation>,
    pub slider: [f64; 2],
    pub valid: [f64; 2],
    pub logarithmic: bool,
    /// Whether it can change in mid-run.
    pub live: bool,
    pub origin: Origin,
    /// The parameter that this one can be linked to.
    pub partner: Option<&'static str>,
    /// The first preset format that knows its key.
    pub format: u64,
    /// Its value in a preset that leaves it out, if that is not its default. Presets from before a
    /// default was corrected keep their results in this way.
    pub when_omitted: Option<f64>,
}

/// Is given every value, in the order of the schema.
type Formula = dyn Fn(&[f64]) -> f64 + Send + Sync;

#[derive(Clone)]
pub struct Derivation(pub Arc<Formula>);

/// It comes from the model's text, which is compared elsewhere.
impl PartialEq for Derivation {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Derivation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a formula")
    }
}

/// A model's parameters. Settings, edits and sweeps share them, and so can outlive the model.
pub type Schema = Arc<[Arc<Parameter>]>;

pub fn shared(parameters: Vec<Parameter>) -> Schema {
    parameters.into_iter().map(Arc::new).collect()
}

pub fn real(
    label: &'static str,
    symbol: &'static str,
    default: f64,
    slider: [f64; 2],
    valid: [f64; 2],
    origin: Origin,
    help: &'static str,
) -> Parameter {
    Parameter {
        key: "".into(),
        group: "".into(),
        label: label.into(),
        symbol: symbol.into(),
        unit: "".into(),
        help: help.into(),
        kind: Kind::Real,
        option_words: &[],
        default,
        follows: None,
        derivation: None,
        slider,
        valid,
        logarithmic: false,
        live: true,
        origin,
        partner: None,
        format: 1,
        when_omitted: None,
    }
}

pub fn count(
    label: &'static str,
    symbol: &'static str,
    default: u32,
    slider: [u32; 2],
    valid: [u32; 2],
    origin: Origin,
    help: &'static str,
) -> Parameter {
    let number = real(
        label,
        symbol,
        default.into(),
        slider.map(f64::from),
        valid.map(f64::from),
        origin,
        help,
    );
    Parameter { kind: Kind::Count, ..number }
}

/// The first name is the default.
pub fn choice(
    label: &'static str,
    names: &'static [&'static str],
    origin: Origin,
    help: &'static str,
) -> Parameter {
    let range = [0.0, names.len() as f64 - 1.0];
    Parameter { kind: Kind::Choice(names), ..real(label, "", 0.0, range, range, origin, help) }
}

pub fn switch(label: &'static str, on: bool, origin: Origin, help: &'static str) -> Parameter {
    Parameter { default: on.into(), ..choice(label, OFF_ON, origin, help) }
}

/// The `duration` that every model has.
pub fn duration(default: f64, longest_on_slider: f64, origin: Origin) -> Parameter {
    let slider = [default / 10.0, longest_on_slider];
    real("Duration", "", default, slider, [1e-9, 1e12], origin, "How long the run lasts.").restart()
}

/// The `dt` that every model has.
pub fn time_step(default: f64, slider: [f64; 2], origin: Origin, help: &'static str) -> Parameter {
    real("Time step", "Δt", default, slider, [1e-9, 1e6], origin, help).log().restart()
}

/// The `non_decision_time` of every model that makes a choice.
pub fn non_decision_time() -> Parameter {
    let help = "The time taken by sensing and moving, which is added to the decision time.";
    real("Non-decision time", "t_0", 0.0, [0.0, 1.0], [0.0, 1e9], Origin::Ours, help)
        .since_format(3)
}

/// A `sample_interval`, for a model that takes more steps than anyone wants rows.
pub fn sample_interval(default: f64) -> Parameter {
    let help = "Time between recorded rows, rounded to whole steps. It changes no result.";
    real(
        "Sample interval",
        "",
        default,
        [default / 10.0, default * 10.0],
        [0.0, 1e12],
        Origin::Ours,
        help,
    )
    .log()
    .restart()
}

/// Joins schemas, moving [`Group::Run`] to the end.
pub fn with_run_last(schemas: impl IntoIterator<Item = Vec<Parameter>>) -> Vec<Parameter> {
    let mut joined: Vec<Parameter> = schemas.into_iter().flatten().collect();
    joined.sort_by_key(|parameter| parameter.group == Group::Run);
    joined
}

impl Parameter {
    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit: unit.into(), ..self }
    }

    pub fn log(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    pub fn worded(self, option_words: &'static [&'static str]) -> Self {
        Self { option_words, ..self }
    }

    pub fn restart(self) -> Self {
        Self { live: false, ..self }
    }

    pub fn since_format(self, format: u64) -> Self {
        Self { format, ..self }
    }

    pub fn paired(self, partner: &'static str) -> Self {
        Self { partner: Some(partner), ..self }
    }

    pub fn following(self, choice: &'static str, defaults: &'static [(f64, Origin)]) -> Self {
        let (default, origin) = defaults[0];
        Self { follows: Some((choice, defaults)), default, origin, ..self }
    }

    /// Whether its default depends on other values.
    pub fn is_follower(&self) -> bool {
        self.follows.is_some() || self.derivation.is_some()
    }

    /// What values are allowed, in words.
    pub fn allowed(&self) -> Message {
        let [low, high] = self.valid.map(|limit| Message::limit(limit, exact(limit)));
        let range =
            |what: &str| Message::from(what).then(" from ").then(low).then(" to ").then(high);
        match self.kind {
            Kind::Real if self.valid[0] == -f64::MAX => "any number".into(),
            Kind::Real => range("a number"),
            Kind::Count => range("a whole number"),
            Kind::Choice(names) => format!("one of {}", names.join(", ")).into(),
        }
    }

    fn requirement(&self) -> Message {
        Message::from(format!("`{}` must be ", self.key)).then(self.allowed())
    }

    pub fn check(&self, value: f64) -> Result<f64> {
        if !(self.valid[0]..=self.valid[1]).contains(&value)
            || (self.kind != Kind::Real && value.fract() != 0.0)
        {
            return Err(Error::Input(self.requirement().then(format!(", not {}", exact(value)))));
        }
        Ok(value + 0.0)
    }

    pub fn parse(&self, typed: &str) -> Result<f64> {
        let Kind::Choice(names) = self.kind else {
            let number = parse_number(typed).map_err(|error| error.after(self.requirement()));
            return self.check(number?);
        };
        let synonyms = [["false", "no", "0"], ["true", "yes", "1"]];
        let by_synonym =
            synonyms.iter().position(|words| words.iter().any(|word| same_name(word, typed)));
        match by_synonym.filter(|_| names == OFF_ON) {
            Some(index) => Ok(index as f64),
            None => {
                Ok(find_name(&format!("`{}` option", self.key), typed, names.iter().copied())?
                    as f64)
            }
        }
    }

    /// A value for reading, which for a choice is not what one would type.
    pub fn in_words(&self, value: f64) -> String {
        self.option_words
            .get(value as usize)
            .map_or_else(|| self.format(value), |words| (*words).to_owned())
    }

    /// Text that [`Self::parse`] reads back as the same value.
    pub fn format(&self, value: f64) -> String {
        match self.kind {
            Kind::Choice(names) => names[value as usize].to_owned(),
            Kind::Real | Kind::Count => exact(value),
        }
    }
}

/// The types that a field of a [`parameters!`] struct can have.
pub trait FromValue {
    fn from_value(value: f64) -> Self;
}

impl FromValue for f64 {
    fn from_value(value: f64) -> Self {
        value
    }
}

impl FromValue for usize {
    fn from_value(value: f64) -> Self {
        value as Self
    }
}

impl FromValue for bool {
    fn from_value(value: f64) -> Self {
        value != 0.0
    }
}

/// Declares an enum for a [`choice`], with its options' `NAMES`.
macro_rules! options {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const NAMES: &[&str] = &[$($text),+];
        }

        impl $crate::sim::parameter::FromValue for $name {
            fn from_value(value: f64) -> Self {
                [$(Self::$variant),+][value as usize]
            }
        }
    };
}
pub(crate) use options;

/// Declares a struct of typed values together with its schema, in groups, each under a heading or a
/// [`Group`]. A field's name is its key. `read` gives a key that the model's schema leaves out its
/// declared default.
macro_rules! parameters {
    ($(#[$doc:meta])* $name:ident { $($group:tt { $($key:ident: $type:ty = $declaration:expr,)+ })+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name { $($(pub $key: $type,)+)+ }

        impl $name {
            pub fn schema() -> Vec<$crate::sim::Parameter> {
                vec![$($($crate::sim::Parameter { key: stringify!($key).into(), group: $group.into(), ..$declaration },)+)+]
            }

            pub fn read(values: &$crate::sim::Values) -> Self {
                static DEFAULTS: std::sync::LazyLock<$name> = std::sync::LazyLock::new(|| {
                    $name { $($($key: $crate::sim::parameter::FromValue::from_value($declaration.default),)+)+ }
                });
                let mut read = *DEFAULTS;
                for (parameter, value) in values.iter() {
                    match &*parameter.key {
                        $($(stringify!($key) => read.$key = $crate::sim::parameter::FromValue::from_value(value),)+)+
                        _ => {}
                    }
                }
                read
            }
        }
    };
}
pub(crate) use parameters;
