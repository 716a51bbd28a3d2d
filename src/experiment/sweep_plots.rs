//! A sweep's running averages, as curves with intervals or as heat maps.

use super::sweep::{Rows, Sweep};
use crate::error::{Result, refuse};
use crate::figure::{Axis, Colour, HeatMap, Layer, Link, Mark, Plot, Ramp};
use crate::files::plan::{Levels, Variation};
use crate::numerics::statistics::{Estimate, Moments, extent};
use crate::sim::parameter::Kind;
use crate::sim::quantity::Measure;
use crate::text::{brief, capitalised, with_unit};

/// On a curve, and in a heat map.
const MOST_POINTS: [u64; 2] = [2000, 100_000];

#[derive(Clone)]
pub struct Tally {
    pub sweep: Sweep,
    measures: Vec<Measure>,
    /// By point, then by measure.
    moments: Vec<Moments>,
    pub rows_done: u64,
    /// Whether some run lacked a result, such as the time of a decision that was not made.
    has_gaps: bool,
    failed: u64,
    first_failure: String,
}

/// An axis with one place for each level, in the order in which they were given.
fn level_axis(variation: &Variation) -> Axis {
    let parameter = variation.parameter;
    let name = |level: u64| {
        if matches!(parameter.kind, Kind::Choice(_)) {
            parameter.format(variation.value(level))
        } else {
            brief(variation.value(level))
        }
    };
    Axis::named(with_unit(parameter.label, parameter.unit), (0..variation.count()).map(name))
}

impl Tally {
    pub fn new(sweep: &Sweep) -> Result<Self> {
        if MOST_POINTS.get(sweep.plan.vary.len().wrapping_sub(1)).is_none_or(|most| sweep.plan.points() > *most) {
            refuse!(
                "a plotted sweep varies one parameter over at most {} points, or two over at most {}",
                MOST_POINTS[0],
                MOST_POINTS[1]
            );
        }
        let measures = Measure::all(&sweep.setup.model.info().results);
        let moments = vec![Moments::default(); sweep.plan.points() as usize * measures.len()];
        Ok(Self {
            sweep: sweep.clone(),
            measures,
            moments,
            rows_done: 0,
            has_gaps: false,
            failed: 0,
            first_failure: String::new(),
        })
    }

    pub fn add(&mut self, rows: &Rows) {
        let of_point = &mut self.moments[rows.point as usize * self.measures.len()..];
        for outcome in &rows.outcomes {
            self.rows_done += 1;
            self.has_gaps |= outcome.as_ref().is_ok_and(|results| results.contains(&None));
            match outcome {
                Ok(results) => self.measures.iter().zip(&mut *of_point).for_each(|(measure, moments)| {
                    measure.of(results).into_iter().for_each(|value| moments.add(value))
                }),
                Err(error) if self.failed == 0 => (self.failed, self.first_failure) = (1, error.to_string()),
                Err(_) => self.failed += 1,
            }
        }
    }

    fn estimate(&self, point: u64, measure: &Measure) -> Option<Estimate> {
        let index = self
            .measures
            .iter()
            .position(|known| known.outcome == measure.outcome && known.quantity.key == measure.quantity.key)?;
        let moments = &self.moments[point as usize * self.measures.len() + index];
        (moments.count > 0).then(|| measure.estimate(moments))
    }

    /// With nothing to `show`, the model's first result.
    pub fn plots(&self, show: &[Measure], against: Option<&Measure>) -> Vec<Plot> {
        let show = if show.is_empty() { &self.measures[..1] } else { show };
        // Probabilities share a plot, and so do results whose names end alike, such as ranked autoreceptors.
        let family = |measure: &Measure| {
            (measure.outcome.is_some(), measure.quantity.unit, measure.quantity.label.rsplit(' ').next())
        };
        let mut plots: Vec<Plot> = match &self.sweep.plan.vary[..] {
            [across, up] => show.iter().map(|measure| self.heat_map(across, up, measure)).collect(),
            vary => show
                .chunk_by(|a, b| family(a) == family(b))
                .map(|alike| self.curves(&vary[0], alike, against))
                .collect(),
        };
        let runs = self.sweep.plan.runs;
        for plot in &mut plots {
            plot.note = match (runs, self.sweep.plan.vary.len()) {
                (1, _) => "One run at each point.".to_owned(),
                (_, 1) => format!("Mean of {runs} runs at each point, with its 95% interval."),
                _ => format!("Mean of {runs} runs at each point."),
            };
            if self.has_gaps {
                plot.note += " A run counts only for the results that occurred in it.";
            }
            if self.failed > 0 {
                plot.note +=
                    &format!(" {} runs failed and are left out. The first: {}", self.failed, self.first_failure);
            }
        }
        plots
    }

    fn theory(&self, point: u64, measure: &Measure) -> Option<(&'static str, f64)> {
        let setup = self.sweep.setup_at(point).ok().filter(|setup| setup.edits.is_empty())?;
        setup.model.theory(&setup.values, &measure.key())
    }

    fn curves(&self, variation: &Variation, measures: &[Measure], against: Option<&Measure>) -> Plot {
        let (parameter, points) = (variation.parameter, 0..variation.count());
        let named = matches!(parameter.kind, Kind::Choice(_));
        let own_place = |point: u64| if named { point as f64 } else { variation.value(point) };
        let mut x = match against {
            Some(measure) => Axis::new(measure.label()),
            None if named => level_axis(variation),
            None => Axis {
                logarithmic: variation.is_logarithmic(),
                ..Axis::new(with_unit(parameter.label, parameter.unit))
            },
        };
        if against.is_none() && !named && variation.count() > 1 {
            let [low, high] = extent(points.clone().map(|point| x.place(own_place(point)))).unwrap_or_default();
            x.range = Some([low - 0.03 * (high - low), high + 0.03 * (high - low)].map(|place| x.value_at(place)));
        }
        let y = match measures {
            [only] => only.label(),
            _ if measures[0].outcome.is_some() => "probability".to_owned(),
            _ => with_unit(
                measures[0].quantity.label.rsplit(' ').next().unwrap_or_default(),
                measures[0].quantity.unit,
            ),
        };
        let title = capitalised(&format!("{y} over {}", parameter.label.to_lowercase()));
        let mut plot = Plot::new(measures[0].key().replace(['_', '='], "-"), title, x, Axis::new(y));
        for measure in measures {
            let datum = |point: u64| {
                let x = against.map_or(Some(own_place(point)), |against| {
                    self.estimate(point, against).map(|estimate| estimate.value)
                })?;
                self.estimate(point, measure)
                    .map(|Estimate { value, low, high }| ([x, value, low, high], Some(Link::SweepPoint(point))))
            };
            let (rows, links): (Vec<[f64; 4]>, Vec<_>) = points.clone().filter_map(datum).unzip();
            let expected = |point: u64| {
                let x = against
                    .map_or(Some(own_place(point)), |against| self.theory(point, against).map(|theory| theory.1))?;
                self.theory(point, measure).map(|(name, y)| (name, [x, y]))
            };
            let theory: Vec<_> = points.clone().filter_map(expected).collect();
            if let Some((name, _)) = theory.first() {
                plot.layers.push(
                    Layer::line(*name, Colour::INK, theory.iter().map(|(_, point)| *point)).dashed().width(1.2),
                );
            }
            if !named {
                plot.layers
                    .push(Layer::line("", measure.colour(), rows.iter().map(|row| [row[0], row[1]])).width(1.2));
            }
            plot.layers.push(Layer {
                links,
                ..Layer::new(measure.label(), measure.colour(), Mark::Intervals(rows)).width(1.3)
            });
        }
        plot
    }

    fn heat_map(&self, across: &Variation, up: &Variation, measure: &Measure) -> Plot {
        let points =
            || (0..up.count()).flat_map(|row| (0..across.count()).map(move |column| column * up.count() + row));
        let values: Vec<f64> = points()
            .map(|point| self.estimate(point, measure).map_or(f64::NAN, |estimate| estimate.value))
            .collect();
        let range = match extent(values.iter().copied()) {
            _ if measure.outcome.is_some() => [0.0, 1.0],
            Some([low, high]) => [low, if high > low { high } else { low + 1.0 }],
            None => [0.0, 1.0],
        };
        let mut map = HeatMap::matrix(across.count() as usize, values, range, Ramp::Rising);
        let [x, y] = [(across, &mut map.x), (up, &mut map.y)].map(|(variation, edges)| match variation.levels {
            Levels::Spaced { from, to, count, logarithmic: false }
                if from < to && count > 1 && variation.parameter.kind == Kind::Real =>
            {
                let half = (to - from) / (count - 1) as f64 / 2.0;
                *edges = [from - half, to + half];
                Axis::new(level_axis(variation).label).within(edges[0], edges[1])
            }
            _ => level_axis(variation),
        });
        let layer = Layer {
            links: points().map(|point| Some(Link::SweepPoint(point))).collect(),
            ..Layer::new(measure.label(), measure.colour(), Mark::Heat(map))
        };
        let title = capitalised(&measure.label());
        Plot::new(measure.key().replace(['_', '='], "-"), title, x, y).with(layer)
    }
}
