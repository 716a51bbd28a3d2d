//! The `@` options that bear on the numbers. Those for XPPAUT's display and its storage are ignored.

use super::items::Item;
use super::remark::{Doubts, Read};
use crate::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Map,
    Euler,
    Heun,
    RungeKutta,
    Adaptive,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub total: f64,
    pub dt: f64,
    pub start_time: f64,
    /// Rows before this time are left out of tables.
    pub transient: Option<f64>,
    pub steps_per_row: f64,
    /// Relative, then absolute.
    pub tolerances: [f64; 2],
    pub seed: Option<u64>,
    pub method: Option<Method>,
    /// The names on the axes of XPPAUT's plot.
    pub axes: [String; 2],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            total: 20.0,
            dt: 0.05,
            start_time: 0.0,
            transient: None,
            steps_per_row: 1.0,
            tolerances: [1e-3; 2],
            seed: None,
            method: None,
            axes: Default::default(),
        }
    }
}

/// Only the first character counts, which surprises anyone who writes `heun` or `dopri5`.
fn method(item: &Item, doubts: &mut Doubts) -> Read<Option<Method>> {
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
    let is_plain =
        |known: &&str| known.starts_with(&value.text) || (value.text.starts_with(known) && *known != "rk4");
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
        doubts.add(value.span(), text);
    }
    Ok(Some(method))
}

pub fn positive(item: &Item, doubts: &mut Doubts) -> Read<f64> {
    let number = item.number(doubts)?;
    if !(1e-9..=1e12).contains(&number) {
        let text =
            format!("`{}` must be from 1e-9 to 1e12; a run cannot stand still or go backwards", item.name.text);
        return item.name.span().refuse(text);
    }
    Ok(number)
}

impl Options {
    /// An option's name may have extra letters, as `totals` has.
    pub fn set(&mut self, item: &Item, doubts: &mut Doubts) -> Read<()> {
        let name = item.name.text.as_str();
        let is = |option: &str| name.starts_with(option);
        let word = item.value.as_ref().map_or("", |value| &value.text);
        if is("total") {
            self.total = positive(item, doubts)?;
        } else if name == "dt" {
            self.dt = positive(item, doubts)?;
        } else if is("t0") {
            self.start_time = item.number(doubts)?;
        } else if is("trans") {
            self.transient = Some(item.number(doubts)?);
        } else if is("nout") || is("njmp") {
            self.steps_per_row = item.number(doubts)?.floor().clamp(1.0, 1e9);
        } else if is("tol") || is("atol") {
            self.tolerances[usize::from(is("atol"))] = item.number(doubts)?;
        } else if is("seed") {
            self.seed = Some(item.number(doubts)?.abs() as u64);
        } else if is("meth") {
            self.method = method(item, doubts)?;
        } else if ["xp", "xplot", "yp", "yplot"].contains(&name) {
            word.clone_into(&mut self.axes[usize::from(is("y"))]);
        } else if is("dll") {
            return item.name.span().refuse("compiled libraries (`dll`) are not supported");
        } else if ["poimap", "range", "stoch", "fold"].contains(&name) && !["0", "off"].contains(&word) {
            doubts.add(item.name.span(), format!("`{name}` is ignored: this is one plain run, with every row"));
        } else if name.len() > 1 && ["total", "method", "trans"].iter().any(|option| option.starts_with(name)) {
            doubts.add(item.name.span(), format!("`{name}` is too short to name an option, so it is ignored"));
        }
        Ok(())
    }
}
