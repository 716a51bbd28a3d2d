//! The values that a sweep gives one parameter.

use crate::error::{Error, Result, refuse};
use crate::numerics::statistics::extent;
use crate::sim::parameter::Kind;
use crate::sim::{Parameter, Values};
use crate::text::{exact, excerpt, parse_number, parse_whole, round_to_digits, same_name};
use std::collections::BTreeSet;
use std::sync::Arc;

const FORMS: &str = "KEY=A,B,C or KEY=FROM:TO:COUNT[:log]";
/// Spaced values are rounded to this many, so that 0.3 reads as 0.3.
const DIGITS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    pub parameter: Arc<Parameter>,
    /// As they were asked for.
    pub levels: Levels,
    /// Each value once, if some would come twice. Copies share their seeds, and would pass for
    /// replicates.
    distinct: Option<Arc<[f64]>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Levels {
    Listed(Vec<f64>),
    Spaced { from: f64, to: f64, count: u64, logarithmic: bool },
}

impl Levels {
    fn count(&self) -> u64 {
        match self {
            Self::Listed(levels) => levels.len() as u64,
            Self::Spaced { count, .. } => *count,
        }
    }

    fn value(&self, kind: Kind, level: u64) -> f64 {
        let (from, to, count, logarithmic) = match *self {
            Self::Listed(ref levels) => return levels[level as usize],
            Self::Spaced { from, .. } if level == 0 => return from,
            Self::Spaced { to, count, .. } if level + 1 == count => return to,
            Self::Spaced { from, to, count, logarithmic } => (from, to, count, logarithmic),
        };
        let done = level as f64;
        let steps = (count - 1) as f64;
        let value = if logarithmic {
            from * libm::pow(to / from, done / steps)
        } else {
            (from * (steps - done) + to * done) / steps
        };
        match kind {
            Kind::Real if !logarithmic && value.abs() < 1e-13 * (to - from).abs() => 0.0,
            Kind::Real => round_to_digits(value, DIGITS),
            _ => value.round(),
        }
    }

    /// The values without their repeats, if they could have any.
    fn distinct(&self, kind: Kind) -> Option<Vec<f64>> {
        match *self {
            Self::Listed(ref levels) => {
                let mut seen = BTreeSet::new();
                Some(levels.iter().copied().filter(|level| seen.insert(level.to_bits())).collect())
            }
            Self::Spaced { from, to, .. } if from == to => Some(vec![from]),
            Self::Spaced { .. } if kind == Kind::Real => None,
            Self::Spaced { count, .. } => {
                // The count may be vast, so each run of equal values is crossed in doubling
                // strides.
                let mut values = vec![self.value(kind, 0)];
                let mut level = 0;
                let mut stride = 1;
                while level + 1 < count {
                    let ahead = level.saturating_add(stride).min(count - 1);
                    let value = self.value(kind, ahead);
                    if values.last() == Some(&value) {
                        (level, stride) = (ahead, stride.saturating_mul(2));
                    } else if stride > 1 {
                        stride /= 2;
                    } else {
                        values.push(value);
                        level = ahead;
                    }
                }
                Some(values)
            }
        }
    }
}

/// How to write what FROM:STEP:TO means to NetLogo and MATLAB, if the three numbers can be read
/// that way.
fn respelt(key: &str, [from, step, to]: [f64; 3]) -> Option<String> {
    let steps = ((to - from) / step + 1e-9).floor();
    let last = round_to_digits(from + steps * step, DIGITS);
    (1.0..1e15).contains(&steps).then(|| {
        let [from, step, to, last, count] = [from, step, to, last, steps + 1.0].map(exact);
        format!("for {from} to {to} in steps of {step}, write {key}={from}:{last}:{count}")
    })
}

impl Variation {
    pub fn new(parameter: Arc<Parameter>, levels: Levels) -> Self {
        let distinct = levels
            .distinct(parameter.kind)
            .filter(|distinct| (distinct.len() as u64) < levels.count());
        Self { parameter, levels, distinct: distinct.map(Arc::from) }
    }

    /// One column of a table of points, in which a value may well come twice.
    pub fn column(parameter: Arc<Parameter>, values: Vec<f64>) -> Self {
        Self { parameter, levels: Levels::Listed(values), distinct: None }
    }

    /// Every option of a choice, or the span of the slider.
    pub fn across(parameter: Arc<Parameter>, most_levels: u64) -> Self {
        let [from, to] = parameter.slider;
        let count = if parameter.kind == Kind::Real {
            most_levels
        } else {
            most_levels.min((to - from) as u64 + 1)
        };
        let levels = match parameter.kind {
            Kind::Choice(names) => {
                Levels::Listed((0..names.len()).map(|index| index as f64).collect())
            }
            _ => Levels::Spaced { from, to, count, logarithmic: parameter.logarithmic },
        };
        Self::new(parameter, levels)
    }

    /// Reads `KEY=A,B,C` or `KEY=FROM:TO:COUNT[:log]`.
    pub fn parse(values: &Values, typed: &str) -> Result<Self> {
        let variation = Self::parse_stored(values, typed)?;
        variation.doubt().map_or(Ok(variation), |doubt| Err(Error::input(doubt)))
    }

    /// As [`Self::parse`], but a range may leave its count out, as `KEY=FROM:TO[:log]`, and then
    /// has this one.
    pub fn parse_range(values: &Values, typed: &str, count: u64) -> Result<Self> {
        match typed.split(':').collect::<Vec<_>>()[..] {
            [from, to] => Self::parse(values, &format!("{from}:{to}:{count}")),
            [from, to, scale] if same_name(scale, "log") => {
                Self::parse(values, &format!("{from}:{to}:{count}:log"))
            }
            _ => Self::parse(values, typed),
        }
    }

    /// As [`Self::parse`], but a doubtful range is let through, since a preset that holds one must
    /// still open.
    pub fn parse_stored(values: &Values, typed: &str) -> Result<Self> {
        let Some((key, levels)) = typed.split_once('=') else {
            refuse!("`{}` should be {FORMS}", excerpt(typed))
        };
        let parameter = values.parameter(key)?;
        let levels = match levels.split(':').collect::<Vec<_>>()[..] {
            [list] => Levels::Listed(
                list.split(',').map(|level| parameter.parse(level)).collect::<Result<_>>()?,
            ),
            [from, to, count] => spaced(&parameter, [from, to, count], false).map_err(|error| {
                let numbers =
                    [from, to, count].map(|typed| parse_number(typed).unwrap_or(f64::NAN));
                match respelt(&parameter.key, numbers)
                    .filter(|_| parameter.check(numbers[2]).is_ok())
                {
                    Some(advice) => {
                        Error::input(format!("{error}. A range is FROM:TO:COUNT; {advice}"))
                    }
                    None => error,
                }
            })?,
            [from, to, count, scale] if same_name(scale, "log") => {
                spaced(&parameter, [from, to, count], true)?
            }
            _ => refuse!("`{}` should be {FORMS}", excerpt(typed)),
        };
        Ok(Self::new(parameter, levels))
    }

    /// Why the range cannot be what was meant.
    pub fn doubt(&self) -> Option<String> {
        let (key, &Levels::Spaced { from, to, count, .. }) = (&self.parameter.key, &self.levels)
        else {
            return None;
        };
        if count == 1 && from != to {
            let one_point = format!("for one point, write {key}={}", self.parameter.format(from));
            let advice = respelt(key, [from, to, 1.0]).unwrap_or(one_point);
            return Some(format!(
                "a range is FROM:TO:COUNT, so `{self}` has only one point; {advice}"
            ));
        }
        let is_too_fine = (to - from).abs() < 2e-11 * from.abs().max(to.abs()) * (count - 1) as f64;
        (self.distinct.is_none() && self.parameter.kind == Kind::Real && count > 2 && is_too_fine)
            .then(|| {
                format!(
                    "the points of `{self}` do not differ within {DIGITS} digits; lower its COUNT"
                )
            })
    }

    /// Says so if repeated values were left out.
    pub fn repeats(&self) -> Option<String> {
        let kept = self.distinct.as_ref()?.len();
        let asked = self.levels.count();
        let values = if kept == 1 { "value" } else { "distinct values" };
        let mut note = format!(
            "`{}` has {kept} {values}, not {asked}, so the repeats are left out",
            excerpt(&self.to_string())
        );
        if let Levels::Spaced { from, to, count, logarithmic: false } = self.levels
            && let Some(advice) = respelt(&self.parameter.key, [from, to, count as f64])
        {
            note += &format!(" ({advice})");
        }
        Some(note)
    }

    pub fn count(&self) -> u64 {
        self.distinct.as_ref().map_or(self.levels.count(), |distinct| distinct.len() as u64)
    }

    pub fn is_logarithmic(&self) -> bool {
        matches!(self.levels, Levels::Spaced { logarithmic: true, .. })
    }

    /// A list does too, if it spans decades of a parameter whose slider is logarithmic.
    pub fn wants_logarithmic_axis(&self) -> bool {
        match &self.levels {
            Levels::Listed(levels) => {
                let spans_decades = |[least, most]: [f64; 2]| least > 0.0 && most >= 100.0 * least;
                self.parameter.logarithmic
                    && extent(levels.iter().copied()).is_some_and(spans_decades)
            }
            Levels::Spaced { logarithmic, .. } => *logarithmic,
        }
    }

    pub fn value(&self, level: u64) -> f64 {
        match &self.distinct {
            Some(distinct) => distinct[level as usize],
            None => self.levels.value(self.parameter.kind, level),
        }
    }

    /// The value that lies a `fraction` of the way along the range, which is below 1. Whole numbers, and
    /// the values of a list, have equal stretches of it.
    pub fn at_fraction(&self, fraction: f64) -> f64 {
        let Levels::Spaced { from, to, logarithmic, .. } = self.levels else {
            return self.value((fraction * self.count() as f64) as u64);
        };
        let is_whole = self.parameter.kind != Kind::Real;
        let margin = if is_whole { 0.5 } else { 0.0 };
        let [low, high] = [from.min(to) - margin, from.max(to) + margin];
        let value = if logarithmic {
            low * libm::pow(high / low, fraction)
        } else {
            low + fraction * (high - low)
        };
        let value = if is_whole { value.round() + 0.0 } else { round_to_digits(value, DIGITS) };
        value.clamp(from.min(to), from.max(to))
    }

    /// As [`Self::parse_range`] reads it, without a count.
    pub fn as_range(&self) -> String {
        let Levels::Spaced { from, to, logarithmic, .. } = self.levels else {
            return self.to_string();
        };
        let [from, to] = [from, to].map(|end| self.parameter.format(end));
        format!("{}={from}:{to}{}", self.parameter.key, if logarithmic { ":log" } else { "" })
    }

    pub fn least(&self) -> f64 {
        match &self.levels {
            Levels::Listed(levels) => levels.iter().copied().fold(f64::INFINITY, f64::min),
            Levels::Spaced { .. } => self.value(0).min(self.value(self.count() - 1)),
        }
    }

    /// The levels as an axis has them: numbers rising, and the options of a choice as they were
    /// given.
    pub fn in_axis_order(&self) -> Vec<u64> {
        let mut levels: Vec<u64> = (0..self.count()).collect();
        if !matches!(self.parameter.kind, Kind::Choice(_)) {
            levels.sort_by(|&a, &b| self.value(a).total_cmp(&self.value(b)));
        }
        levels
    }
}

fn spaced(
    parameter: &Parameter,
    [from, to, count]: [&str; 3],
    logarithmic: bool,
) -> Result<Levels> {
    let (from, to) = (parameter.parse(from)?, parameter.parse(to)?);
    let count = parse_whole(count).map_err(|error| error.at("COUNT"))?;
    if count == 0 {
        refuse!("`{}` needs a COUNT of at least 1", parameter.key);
    }
    if logarithmic && from.min(to) <= 0.0 {
        refuse!("a logarithmic sweep of `{}` needs both ends above 0", parameter.key);
    }
    Ok(Levels::Spaced { from, to, count, logarithmic })
}

/// The form that [`Variation::parse`] reads.
impl std::fmt::Display for Variation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = |value: &f64| self.parameter.format(*value);
        write!(f, "{}=", self.parameter.key)?;
        match &self.levels {
            Levels::Listed(levels) => {
                f.write_str(&levels.iter().map(text).collect::<Vec<_>>().join(","))
            }
            Levels::Spaced { from, to, count, logarithmic } => {
                write!(
                    f,
                    "{}:{}:{count}{}",
                    text(from),
                    text(to),
                    if *logarithmic { ":log" } else { "" }
                )
            }
        }
    }
}
