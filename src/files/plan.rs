//! A sweep as presets and the command line describe it.

use crate::error::{Result, refuse};
use crate::sim::parameter::Kind;
use crate::sim::quantity::Measure;
use crate::sim::{Parameter, Values};
use crate::text::{exact, excerpt, parse_whole, round_to_digits, same_name};

pub const MOST_ROWS: u64 = 1_000_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The first changes slowest.
    pub vary: Vec<Variation>,
    pub runs: u64,
    /// Parameters that keep their values when a choice that they would follow is varied.
    pub hold: Vec<&'static Parameter>,
    /// What a plot of the sweep shows.
    pub show: Vec<Measure>,
    /// Takes the parameter's place on the x axis.
    pub against: Option<Measure>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    pub parameter: &'static Parameter,
    pub levels: Levels,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Levels {
    Listed(Vec<f64>),
    Spaced { from: f64, to: f64, count: u64, logarithmic: bool },
}

impl Plan {
    pub fn check(&self) -> Result<()> {
        for (index, variation) in self.vary.iter().enumerate() {
            variation.check()?;
            if self.vary[..index].iter().any(|earlier| earlier.parameter.key == variation.parameter.key) {
                refuse!("`{}` is varied twice", variation.parameter.key);
            }
        }
        let rows = self.vary.iter().fold(self.runs as f64, |rows, variation| rows * variation.count() as f64);
        if !(1.0..=MOST_ROWS as f64).contains(&rows) {
            refuse!("a sweep must have from 1 to {MOST_ROWS} rows (points times runs), not {}", exact(rows));
        }
        Ok(())
    }

    pub fn points(&self) -> u64 {
        self.vary.iter().map(Variation::count).product()
    }

    pub fn rows(&self) -> u64 {
        self.points() * self.runs
    }

    /// The value of each varied parameter at a point.
    pub fn values_at(&self, mut point: u64) -> Vec<f64> {
        let mut values = vec![0.0; self.vary.len()];
        for (value, variation) in values.iter_mut().zip(&self.vary).rev() {
            *value = variation.value(point % variation.count());
            point /= variation.count();
        }
        values
    }
}

impl Variation {
    /// Reads `KEY=A,B,C` or `KEY=FROM:TO:COUNT[:log]`.
    pub fn parse(values: &Values, typed: &str) -> Result<Self> {
        const FORMS: &str = "KEY=A,B,C or KEY=FROM:TO:COUNT[:log]";
        let Some((key, levels)) = typed.split_once('=') else { refuse!("`{}` should be {FORMS}", excerpt(typed)) };
        let parameter = values.parameter(key)?;
        let spaced = |from: &str, to: &str, count: &str, logarithmic: bool| {
            Ok(Levels::Spaced {
                from: parameter.parse(from)?,
                to: parameter.parse(to)?,
                count: parse_whole(count)?,
                logarithmic,
            })
        };
        let levels = match levels.split(':').collect::<Vec<_>>()[..] {
            [list] => Levels::Listed(list.split(',').map(|level| parameter.parse(level)).collect::<Result<_>>()?),
            [from, to, count] => spaced(from, to, count, false)?,
            [from, to, count, scale] if same_name(scale, "log") => spaced(from, to, count, true)?,
            _ => refuse!("`{}` should be {FORMS}", excerpt(typed)),
        };
        let variation = Self { parameter, levels };
        variation.check().map(|()| variation)
    }

    /// Every option of a choice, or the span of the slider.
    pub fn across(parameter: &'static Parameter, most_levels: u64) -> Self {
        let [from, to] = parameter.slider;
        let count =
            if parameter.kind == Kind::Real { most_levels } else { most_levels.min((to - from) as u64 + 1) };
        let levels = match parameter.kind {
            Kind::Choice(names) => Levels::Listed((0..names.len()).map(|index| index as f64).collect()),
            _ => Levels::Spaced { from, to, count, logarithmic: parameter.logarithmic },
        };
        Self { parameter, levels }
    }

    fn check(&self) -> Result<()> {
        let (key, Levels::Spaced { from, to, count, logarithmic }) = (self.parameter.key, &self.levels) else {
            return Ok(());
        };
        if *count == 0 {
            refuse!("`{key}` needs a COUNT of at least 1");
        }
        if *logarithmic && from.min(*to) <= 0.0 {
            refuse!("a logarithmic sweep of `{key}` needs both ends above 0");
        }
        Ok(())
    }

    pub fn count(&self) -> u64 {
        match &self.levels {
            Levels::Listed(levels) => levels.len() as u64,
            Levels::Spaced { count, .. } => *count,
        }
    }

    pub fn is_logarithmic(&self) -> bool {
        matches!(self.levels, Levels::Spaced { logarithmic: true, .. })
    }

    /// Counts are rounded to whole numbers, and other values to twelve digits, so that 0.3 reads as 0.3.
    pub fn value(&self, level: u64) -> f64 {
        let (from, to, count) = match self.levels {
            Levels::Listed(ref levels) => return levels[level as usize],
            Levels::Spaced { from, .. } if level == 0 => return from,
            Levels::Spaced { to, count, .. } if level + 1 == count => return to,
            Levels::Spaced { from, to, count, .. } => (from, to, count),
        };
        let (done, steps) = (level as f64, (count - 1) as f64);
        let value = if self.is_logarithmic() {
            from * libm::pow(to / from, done / steps)
        } else {
            (from * (steps - done) + to * done) / steps
        };
        match self.parameter.kind {
            Kind::Real if !self.is_logarithmic() && value.abs() < 1e-13 * (to - from).abs() => 0.0,
            Kind::Real => round_to_digits(value, 12),
            _ => value.round(),
        }
    }
}

/// The form that [`Variation::parse`] reads.
impl std::fmt::Display for Variation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = |value: &f64| self.parameter.format(*value);
        write!(f, "{}=", self.parameter.key)?;
        match &self.levels {
            Levels::Listed(levels) => f.write_str(&levels.iter().map(text).collect::<Vec<_>>().join(",")),
            Levels::Spaced { from, to, count, logarithmic } => {
                write!(f, "{}:{}:{count}{}", text(from), text(to), if *logarithmic { ":log" } else { "" })
            }
        }
    }
}
