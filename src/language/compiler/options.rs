//! The `@` options that bear on the numbers or the ranges. Of those for XPPAUT's display, only the
//! limits are used.

use super::items::Item;
use crate::diagnostic::{Read, Warnings};
use crate::text::excerpt;
use std::collections::BTreeMap;

/// What is aimed for even where less is asked.
const USUAL_TOLERANCE: f64 = 1e-7;
const TIGHTEST_TOLERANCE: f64 = 1e-12;
const LIMITS: [&str; 9] = ["xlo", "xhi", "ylo", "yhi", "parmin", "parmax", "slo", "shi", "s"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Map,
    Euler,
    Heun,
    RungeKutta,
    Adaptive,
}

/// The order in which the individuals of an arena act within a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Random,
    Id,
}

impl Order {
    pub const ALL: [Self; 2] = [Self::Random, Self::Id];
    pub const NAMES: &[&str] = &["random", "id"];
}

/// How white noise is read where it multiplies a variable that it drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    Ito,
    Stratonovich,
}

impl Calculus {
    pub const ALL: [Self; 2] = [Self::Ito, Self::Stratonovich];
    pub const NAMES: &[&str] = &["ito", "stratonovich"];
}

#[derive(Clone, Debug)]
pub struct Options {
    pub total: f64,
    pub dt: f64,
    pub start_time: f64,
    /// Rows before this time are left out of tables.
    pub transient: Option<f64>,
    pub steps_per_row: f64,
    /// Relative. There is no absolute one, which would depend on the units.
    pub tolerance: f64,
    pub seed: Option<u64>,
    pub method: Option<Method>,
    pub order: Option<Order>,
    pub calculus: Option<Calculus>,
    /// The names on the axes of XPPAUT's plot.
    pub axes: [String; 2],
    /// The options that give limits for its plot, its diagram and its sliders, each with its text.
    display: BTreeMap<String, String>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            total: 20.0,
            dt: 0.05,
            start_time: 0.0,
            transient: None,
            steps_per_row: 1.0,
            tolerance: USUAL_TOLERANCE,
            seed: None,
            method: None,
            order: None,
            calculus: None,
            axes: Default::default(),
            display: BTreeMap::new(),
        }
    }
}

/// Only the first character counts, which surprises anyone who writes `heun` or `dopri5`.
fn method(item: &Item, warnings: &mut Warnings) -> Read<Option<Method>> {
    let Some(value) = &item.value else { return Ok(None) };
    let (method, spellings): (Method, &[&str]) = match value.text.chars().next() {
        Some('d') => (Method::Map, &["disc"]),
        Some('e') => (Method::Euler, &["euler"]),
        Some('m') => (Method::Heun, &["mod"]),
        Some('r') => (Method::RungeKutta, &["rk4", "rung"]),
        Some('a' | 'y') => (Method::RungeKutta, &["adams", "ymp"]),
        Some('g' | 'b' | 'q' | 's' | 'c' | '5' | '8' | '2') => return Ok(Some(Method::Adaptive)),
        Some('v') => return value.span().refuse("the Volterra method is not supported"),
        _ => (Method::Map, &[]),
    };
    let is_plain = |known: &&str| {
        known.starts_with(&value.text) || (value.text.starts_with(known) && *known != "rk4")
    };
    if !spellings.iter().any(is_plain) {
        let reading = match method {
            Method::Map => "a map, with no time between its steps",
            Method::Euler => "Euler's method",
            Method::Heun => "Heun's method",
            _ => "fixed-step Runge-Kutta",
        };
        let text = format!(
            "XPPAUT goes by a method's first letter, so `{}` means {reading}; see rk4, euler, modeuler and cvode",
            excerpt(&value.text)
        );
        warnings.add(value.span(), text);
    }
    Ok(Some(method))
}

/// The place of an option's value among `names`. Any other is ignored, as XPPAUT ignores the option.
fn one_of(item: &Item, names: &[&str], warnings: &mut Warnings) -> Option<usize> {
    let word = item.value.as_ref().map_or("", |value| &value.text);
    let found = names.iter().position(|name| *name == word);
    if found.is_none() {
        let text =
            format!("`{}` is ignored, since it must be `{}`", item.name.text, names.join("` or `"));
        warnings.add(item.name.span(), text);
    }
    found
}

pub fn positive(item: &Item, warnings: &mut Warnings) -> Read<f64> {
    let number = item.number(warnings)?;
    if !(1e-9..=1e12).contains(&number) {
        let text = format!(
            "`{}` must be from 1e-9 to 1e12; a run cannot stand still or go backwards",
            item.name.text
        );
        return item.name.span().refuse(text);
    }
    Ok(number)
}

impl Options {
    fn limits(&self, low: &str, high: &str) -> Option<[f64; 2]> {
        let [low, high] = [low, high].map(|name| self.display.get(name)?.parse::<f64>().ok());
        Some([low?, high?]).filter(|[low, high]| low < high && high - low < 1e300)
    }

    /// Those of the axis that shows a variable. Unless another is named, the first is on the y
    /// axis.
    pub fn limits_of_variable(&self, name: &str, is_first: bool) -> Option<[f64; 2]> {
        match &self.axes {
            [x, _] if x == name => self.limits("xlo", "xhi"),
            [_, y] if y == name || (y.is_empty() && is_first) => self.limits("ylo", "yhi"),
            _ => None,
        }
    }

    /// Those of its slider, or for the first parameter those of the bifurcation diagram.
    pub fn limits_of_parameter(&self, name: &str, is_first: bool) -> Option<[f64; 2]> {
        let slider = (1..=3)
            .find(|number| self.display.get(&format!("s{number}")).is_some_and(|own| own == name));
        let of_slider =
            slider.and_then(|number| self.limits(&format!("slo{number}"), &format!("shi{number}")));
        of_slider.or_else(|| self.limits("parmin", "parmax").filter(|_| is_first))
    }

    /// An option's name may have extra letters, as `totals` has.
    pub fn set(&mut self, item: &Item, warnings: &mut Warnings) -> Read<()> {
        let name = item.name.text.as_str();
        let is = |option: &str| name.starts_with(option);
        let word = item.value.as_ref().map_or("", |value| &value.text);
        if is("total") {
            self.total = positive(item, warnings)?;
        } else if name == "dt" {
            self.dt = positive(item, warnings)?;
        } else if is("t0") {
            self.start_time = item.number(warnings)?;
        } else if is("trans") {
            self.transient = Some(item.number(warnings)?);
        } else if is("nout") || is("njmp") {
            self.steps_per_row = item.number(warnings)?.floor().clamp(1.0, 1e9);
        } else if is("tol") {
            let asked = item.number(warnings)?;
            if asked < TIGHTEST_TOLERANCE {
                warnings.add(
                    item.name.span(),
                    "rounding allows no tolerance below 1e-12, so that is used",
                );
            }
            self.tolerance = asked.clamp(TIGHTEST_TOLERANCE, USUAL_TOLERANCE);
        } else if LIMITS.contains(&name.trim_end_matches(['1', '2', '3'])) {
            self.display.insert(name.to_owned(), word.to_owned());
        } else if is("seed") {
            self.seed = Some(item.number(warnings)?.abs() as u64);
        } else if is("meth") {
            self.method = method(item, warnings)?;
        } else if name == "order" {
            self.order = one_of(item, Order::NAMES, warnings).map(|index| Order::ALL[index]);
        } else if name == "noise" {
            self.calculus =
                one_of(item, Calculus::NAMES, warnings).map(|index| Calculus::ALL[index]);
        } else if ["xp", "xplot", "yp", "yplot"].contains(&name) {
            word.clone_into(&mut self.axes[usize::from(is("y"))]);
        } else if is("dll") {
            return item.name.span().refuse("compiled libraries (`dll`) are not supported");
        } else if ["poimap", "range", "stoch", "fold"].contains(&name)
            && !["0", "off"].contains(&word)
        {
            warnings.add(
                item.name.span(),
                format!("`{name}` is ignored: this is one plain run, with every row"),
            );
        } else if name.len() > 1
            && ["total", "method", "trans"].iter().any(|option| option.starts_with(name))
        {
            warnings.add(
                item.name.span(),
                format!("`{name}` is too short to name an option, so it is ignored"),
            );
        }
        Ok(())
    }
}
