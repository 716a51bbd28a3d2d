//! One variable over a run's individuals, at a moment or over a stretch of time.

use crate::error::{Error, Result, refuse};
use crate::figure::{Axis, Colour, Layer, Plot};
use crate::host::threads::Cancel;
use crate::numerics::statistics::{Moments, extent};
use crate::sim::{Run, Setup};
use crate::text::{brief, exact, find_name};
use crate::tracks::bins::Range;
use crate::tracks::recording::Sampling;
use serde::{Deserialize, Serialize};

const BINS: usize = 30;
const MOST_VALUES: usize = 20_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Histogram {
    pub variable: String,
    pub times: [f64; 2],
    pub range: Range,
    pub kinds: Vec<Kind>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Kind {
    pub name: String,
    pub moments: Moments,
    pub counts: Vec<u64>,
}

/// Whole numbers get bins of whole numbers, or some would hold more of them than others.
fn range_of(values: impl Iterator<Item = f64> + Clone) -> Option<Range> {
    let [low, high] = extent(values.clone())?;
    let mut values = values;
    if low == high || values.all(|value| value.fract() == 0.0) {
        let width = ((high - low + 1.0) / BINS as f64).ceil();
        return Some(Range {
            low: low - 0.5,
            width,
            count: ((high - low + 1.0) / width).ceil() as usize,
        });
    }
    Some(Range { low, width: (high - low) / BINS as f64, count: BINS })
}

impl Histogram {
    /// Each sample is the first step that is not before its time.
    pub fn of(setup: &Setup, variable: &str, sampling: &Sampling, cancel: &Cancel) -> Result<Self> {
        sampling.check()?;
        let columns = setup.individual_columns()?;
        let column = find_name("variable", variable, columns.iter().map(String::as_str))?;
        let mut run = Run::start(setup)?;
        let clock = *run.clock();
        if sampling.from.is_some_and(|from| from > clock.end()) {
            refuse!("`from` is after the end of the run, which is at {}", exact(clock.end()));
        }
        let first = clock.step_at(sampling.from.unwrap_or(clock.record_from));
        let last = clock.step_at(sampling.to.unwrap_or(f64::INFINITY));
        let stride = sampling
            .every
            .map_or(clock.steps_per_row, |every| (every / clock.dt).round().max(1.0) as u64);

        let mut by_kind: Vec<(String, Vec<f64>)> = Vec::new();
        let mut times = [clock.time(first); 2];
        for step in (first..=last).step_by(stride as usize) {
            run.advance_to(step, cancel)?;
            times[1] = run.time();
            run.simulation().individuals(&mut |each| {
                let place =
                    by_kind.iter().position(|(kind, _)| kind == each.kind).unwrap_or_else(|| {
                        by_kind.push((each.kind.to_owned(), Vec::new()));
                        by_kind.len() - 1
                    });
                by_kind[place]
                    .1
                    .extend(Some(each.numbers[column]).filter(|value| value.is_finite()));
                Ok(())
            })?;
            if by_kind.iter().map(|(_, values)| values.len()).sum::<usize>() > MOST_VALUES {
                refuse!(
                    "the histogram would be of more than {MOST_VALUES} values; sample less often with `every`"
                );
            }
            if run.simulation().has_stopped() {
                break;
            }
        }

        by_kind.retain(|(_, values)| !values.is_empty());
        let range =
            range_of(by_kind.iter().flat_map(|(_, values)| values).copied()).ok_or_else(|| {
                Error::input(format!(
                    "nobody has a value of `{}` in this stretch of the run",
                    columns[column]
                ))
            })?;
        let kind = |(name, values): (String, Vec<f64>)| {
            let mut counts = vec![0; range.count];
            for &value in &values {
                counts[range.bin_of(value).unwrap_or(range.count - 1)] += 1;
            }
            Kind { name, moments: values.into_iter().collect(), counts }
        };
        Ok(Self {
            variable: columns[column].clone(),
            times,
            range,
            kinds: by_kind.into_iter().map(kind).collect(),
        })
    }

    pub fn plot(&self) -> Plot {
        let all: u64 = self.kinds.iter().map(|kind| kind.moments.count).sum();
        let is_a_moment = self.times[0] == self.times[1];
        let [from, to] = self.times.map(brief);
        let (when, y, scale) = match is_a_moment {
            true => (format!("At t = {from}"), "individuals", 1.0),
            false => (format!("From t = {from} to {to}"), "share", 1.0 / all as f64),
        };
        let Range { low, width, count } = self.range;
        let bars = self.kinds.iter().enumerate().map(|(index, kind)| {
            let heights = Vec::from_iter(kind.counts.iter().map(|&own| scale * own as f64));
            let colour = Colour::nth(index).faded(if self.kinds.len() > 1 { 0.7 } else { 1.0 });
            Layer::histogram(&kind.name, colour, [low, low + width * count as f64], &heights)
        });
        let title = format!("{} over the individuals", self.variable);
        Plot::new("histogram", title, Axis::new(&self.variable), Axis::new(y))
            .with_all(bars)
            .noting(when)
    }
}
