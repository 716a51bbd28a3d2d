//! A sweep's running averages, as curves with intervals or as heat maps.

use super::sensitivity::{OfResult, Sensitivity};
use super::{Rows, Sweep, sensitivity_plots};
use crate::diagnostic::{Diagnostic, merge};
use crate::error::{Result, refuse};
use crate::experiment::variation::{Levels, Variation};
use crate::experiment::{Context, Experiment, Progress};
use crate::figure::{Axis, Colour, HeatMap, Layer, Link, Mark, Plot, Ramp};
use crate::numerics::statistics::{Estimate, Moments, extent};
use crate::sim::parameter::Kind;
use crate::sim::quantity::Measure;
use crate::text::{brief, capitalised, counted, with_unit};
use serde::{Deserialize, Serialize};

/// On a curve, and in a heat map.
const MOST_POINTS: [u64; 2] = [2000, 100_000];

#[derive(Clone, Serialize, Deserialize)]
pub struct Tally {
    pub sweep: Sweep,
    measures: Vec<Measure>,
    /// By point, then by measure.
    moments: Vec<Moments>,
    /// In place of those, for Sobol's design.
    pub sensitivity: Option<Sensitivity>,
    rows_wanted: u64,
    pub rows_done: u64,
    failed: u64,
    first_failure: String,
    pub diagnostics: Vec<Diagnostic>,
}

/// An axis with one place for each level.
fn level_axis(variation: &Variation) -> Axis {
    let parameter = &variation.parameter;
    let name = |level: u64| parameter.format(variation.value(level));
    let short = |level: u64| brief(variation.value(level));
    let levels = variation.in_axis_order();
    let can_be_short = !matches!(parameter.kind, Kind::Choice(_))
        && levels.windows(2).all(|pair| short(pair[0]) != short(pair[1]));
    let names =
        levels.into_iter().map(|level| if can_be_short { short(level) } else { name(level) });
    Axis::named(with_unit(&parameter.label, &parameter.unit), names)
}

/// It is filled in place, so the rows that were done outlast a failure or a cancellation.
impl Experiment for &mut Tally {
    type Findings = Self;

    async fn run(self, context: &impl Context, mut observe: impl FnMut(&Self)) -> Result<Self> {
        let sweep = self.sweep.clone();
        let total = self.rows_wanted;
        let parts = sweep.parts(self.rows_done..total);
        let consume = |rows: Rows| {
            self.add(&rows);
            context.progress(Progress { done: self.rows_done, total, unit: "runs" });
            observe(&self);
        };
        context.share(&sweep, parts, consume).await?;
        Ok(self)
    }
}

impl Tally {
    pub fn new(sweep: &Sweep) -> Result<Self> {
        let plan = &sweep.plan;
        let most = MOST_POINTS.get(plan.vary.len().wrapping_sub(1));
        if !plan.is_sensitivity() && most.is_none_or(|most| plan.points() > *most) {
            refuse!(
                "a plotted sweep varies one parameter over at most {} points, or two over at most {}",
                MOST_POINTS[0],
                MOST_POINTS[1]
            );
        }
        let measures = Measure::all(&sweep.results());
        if measures.is_empty() {
            refuse!(
                "the model has no results to plot; give it a variable, some individuals or an `aux` line"
            );
        }
        let points = if plan.is_sensitivity() { 0 } else { plan.points() as usize };
        let moments = vec![Moments::default(); points * measures.len()];
        let sensitivity =
            plan.is_sensitivity().then(|| Sensitivity::new(&measures, plan.vary.len()));
        Ok(Self {
            sweep: sweep.clone(),
            measures,
            moments,
            sensitivity,
            rows_wanted: sweep.plan.rows(),
            rows_done: 0,
            failed: 0,
            first_failure: String::new(),
            diagnostics: Vec::new(),
        })
    }

    /// With only the first `rows` of its sweep wanted, if that is given.
    pub fn limited_to(self, rows: Option<u64>) -> Self {
        Self { rows_wanted: self.rows_wanted.min(rows.unwrap_or(u64::MAX)), ..self }
    }

    /// They must come in order.
    pub fn add(&mut self, rows: &Rows) {
        merge(&mut self.diagnostics, &rows.diagnostics);
        for (outcome, row) in rows.outcomes.iter().zip(rows.first..) {
            self.rows_done += 1;
            if let Err(error) = outcome {
                self.failed += 1;
                if self.failed == 1 {
                    self.first_failure = error.to_string();
                }
            }
            if let Some(sensitivity) = &mut self.sensitivity {
                sensitivity.add(&self.sweep, row, outcome.as_ref().ok());
            } else if let Ok(results) = outcome {
                let first = (row / self.sweep.plan.runs) as usize * self.measures.len();
                for (measure, moments) in self.measures.iter().zip(&mut self.moments[first..]) {
                    if let Some(value) = measure.of(results) {
                        moments.add(value);
                    }
                }
            }
        }
    }

    /// Those of a sensitivity analysis that are to be shown.
    pub fn sensitivities<'a>(&'a self, show: &'a [Measure]) -> impl Iterator<Item = &'a OfResult> {
        self.shown(show).iter().filter_map(|measure| self.sensitivity.as_ref()?.of(measure))
    }

    fn moments(&self, point: u64, measure: &Measure) -> Moments {
        let is_it = |known: &Measure| {
            known.outcome == measure.outcome && known.quantity.key == measure.quantity.key
        };
        let index = self.measures.iter().position(is_it);
        index
            .map(|index| self.moments[point as usize * self.measures.len() + index])
            .unwrap_or_default()
    }

    /// NaN where no run had the result.
    fn estimate(&self, point: u64, measure: &Measure) -> Estimate {
        let moments = self.moments(point, measure);
        if moments.count > 0 { measure.estimate(&moments) } else { Estimate::bare(f64::NAN) }
    }

    /// With nothing to `show`, the model's first result.
    fn shown<'a>(&'a self, show: &'a [Measure]) -> &'a [Measure] {
        if show.is_empty() { &self.measures[..1] } else { show }
    }

    pub fn plots(&self, show: &[Measure], against: Option<&Measure>) -> Vec<Plot> {
        if self.sensitivity.is_some() {
            let plots = |result| sensitivity_plots::all(result, &self.sweep.plan.vary);
            return self.sensitivities(show).flat_map(plots).collect();
        }
        // Probabilities share a plot, and so do results whose names end alike, such as ranked
        // autoreceptors.
        let family = |measure: &Measure| {
            (
                measure.outcome.is_some(),
                measure.quantity.unit.clone(),
                measure.quantity.label.rsplit(' ').next().map(str::to_owned),
            )
        };
        let show = self.shown(show);
        match &self.sweep.plan.vary[..] {
            [across, up] => show
                .iter()
                .map(|measure| {
                    self.heat_map(across, up, measure)
                        .noting(self.note(std::slice::from_ref(measure), None))
                })
                .collect(),
            vary => show
                .chunk_by(|a, b| family(a) == family(b))
                .map(|alike| {
                    self.curves(&vary[0], alike, against).noting(self.note(alike, against))
                })
                .collect(),
        }
    }

    fn note(&self, measures: &[Measure], against: Option<&Measure>) -> String {
        let runs = self.sweep.plan.runs;
        let gaps = self.gaps(measures, against);
        let most = if gaps.is_empty() { "" } else { "up to " };
        let method = match (runs, self.sweep.plan.vary.len()) {
            (1, _) => "One run at each point.".to_owned(),
            (_, 1) => format!("Mean of {most}{runs} runs at each point, with its 95% interval."),
            _ => format!("Mean of {most}{runs} runs at each point."),
        };
        [vec![method], gaps].concat().join(" ")
    }

    /// Sentences on the runs that failed or lacked a result, at the points that are finished.
    pub fn gaps(&self, show: &[Measure], against: Option<&Measure>) -> Vec<String> {
        let plan = &self.sweep.plan;
        let finished = 0..if plan.is_sensitivity() { 0 } else { self.rows_done / plan.runs };
        let mut sentences = Vec::from_iter(self.sensitivities(show).flat_map(OfResult::notes));
        for measure in self.shown(show).iter().chain(against) {
            let label = &measure.quantity.label;
            let count = |point: u64| self.moments(point, measure).count;
            let fewest = finished.clone().map(count).filter(|&count| count > 0).min();
            if let Some(fewest) = fewest.filter(|&fewest| fewest < plan.runs) {
                sentences.push(format!(
                    "Only runs with a {label} count: as few as {fewest} at a point."
                ));
            }
            let empty: Vec<u64> = finished.clone().filter(|&point| count(point) == 0).collect();
            if !empty.is_empty() {
                sentences.push(format!("No run had a {label} at {}.", self.name_points(&empty)));
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        sentences.retain(|sentence| seen.insert(sentence.clone()));
        if self.failed > 0 {
            let failed = counted(self.failed, "run");
            sentences
                .push(format!("{failed} failed and left out. The first: {}.", self.first_failure));
        }
        sentences
    }

    fn name_points(&self, points: &[u64]) -> String {
        const MOST_NAMED: usize = 4;
        match &self.sweep.plan.vary[..] {
            [only] if points.len() <= MOST_NAMED => {
                let values: Vec<String> =
                    points.iter().map(|&point| only.parameter.format(only.value(point))).collect();
                format!("{} {}", only.parameter.label.to_lowercase(), values.join(", "))
            }
            _ => format!("{} of the {} points", points.len(), self.sweep.plan.points()),
        }
    }

    fn theory(&self, point: u64, measure: &Measure) -> Option<(&'static str, f64)> {
        let setup = self.sweep.setup_at(point).ok().filter(|setup| setup.edits.is_empty())?;
        setup.model.capabilities().choices?.theory(&setup.values, &measure.key())
    }

    fn curves(
        &self,
        variation: &Variation,
        measures: &[Measure],
        against: Option<&Measure>,
    ) -> Plot {
        let parameter = &variation.parameter;
        let points = variation.in_axis_order();
        let named = matches!(parameter.kind, Kind::Choice(_));
        let own_place = |point: u64| if named { point as f64 } else { variation.value(point) };
        let mut x = match against {
            Some(measure) => Axis::new(measure.label()),
            None if named => level_axis(variation),
            None => Axis {
                logarithmic: variation.wants_logarithmic_axis(),
                ..Axis::new(with_unit(&parameter.label, &parameter.unit))
            },
        };
        if against.is_none() && !named && variation.count() > 1 {
            x = x.around(extent(points.iter().map(|&point| own_place(point))).unwrap_or_default());
        }
        let y = match measures {
            [only] => only.label(),
            _ if measures[0].outcome.is_some() => "probability".to_owned(),
            _ => with_unit(
                measures[0].quantity.label.rsplit(' ').next().unwrap_or_default(),
                &measures[0].quantity.unit,
            ),
        };
        let title = capitalised(&format!("{y} over {}", parameter.label.to_lowercase()));
        let mut plot =
            Plot::new(measures[0].key().replace(['_', '='], "-"), title, x, Axis::new(y));
        for measure in measures {
            let datum = |&point: &u64| {
                let x =
                    against.map_or(own_place(point), |against| self.estimate(point, against).value);
                let Estimate { value, low, high } = self.estimate(point, measure);
                [x, value, low, high]
            };
            let rows: Vec<[f64; 4]> = points.iter().map(datum).collect();
            let links = points.iter().map(|&point| Some(Link::SweepPoint(point))).collect();
            let counts: Vec<u64> =
                points.iter().map(|&point| self.moments(point, measure).count).collect();
            let expected = |point: u64| {
                let x = against.map_or(Some(own_place(point)), |against| {
                    self.theory(point, against).map(|theory| theory.1)
                })?;
                self.theory(point, measure).map(|(name, y)| (name, [x, y]))
            };
            let theory: Vec<_> = points.iter().copied().filter_map(expected).collect();
            if let Some((name, _)) = theory.first() {
                plot.layers.push(
                    Layer::line(*name, Colour::INK, theory.iter().map(|(_, point)| *point))
                        .dashed()
                        .width(1.2),
                );
            }
            if !named {
                let line =
                    Layer::line("", measure.colour(), rows.iter().map(|row| [row[0], row[1]]))
                        .width(1.2);
                plot.layers.push(Layer { counts: counts.clone(), ..line });
            }
            plot.layers.push(Layer {
                links,
                counts,
                ..Layer::new(measure.label(), measure.colour(), Mark::Intervals(rows)).width(1.3)
            });
        }
        plot
    }

    fn heat_map(&self, across: &Variation, up: &Variation, measure: &Measure) -> Plot {
        let columns = across.in_axis_order();
        let rows = up.in_axis_order();
        let points = || {
            rows.iter().flat_map(|row| columns.iter().map(move |column| column * up.count() + row))
        };
        let values: Vec<f64> = points().map(|point| self.estimate(point, measure).value).collect();
        let range = match extent(values.iter().copied()) {
            _ if measure.outcome.is_some() => [0.0, 1.0],
            Some([low, high]) => [low, if high > low { high } else { low + 1.0 }],
            None => [0.0, 1.0],
        };
        let mut map = HeatMap::matrix(across.count() as usize, values, range, Ramp::Rising);
        let [x, y] = [(across, &mut map.x), (up, &mut map.y)].map(|(variation, edges)| {
            match variation.levels {
                Levels::Spaced { from, to, count, logarithmic: false }
                    if from != to && count > 1 && variation.parameter.kind == Kind::Real =>
                {
                    let half = (to - from).abs() / (count - 1) as f64 / 2.0;
                    *edges = [from.min(to) - half, from.max(to) + half];
                    Axis::new(level_axis(variation).label).within(edges[0], edges[1])
                }
                _ => level_axis(variation),
            }
        });
        let layer = Layer {
            links: points().map(|point| Some(Link::SweepPoint(point))).collect(),
            counts: points().map(|point| self.moments(point, measure).count).collect(),
            ..Layer::new(measure.label(), measure.colour(), Mark::Heat(map))
        };
        let title = capitalised(&measure.label());
        Plot::new(measure.key().replace(['_', '='], "-"), title, x, y).with(layer)
    }
}
