//! The phase plane of a model of any number of variables, on the axes that are chosen.
//!
//! Arrows and nullclines are drawn only where the two variables decide all the others. Elsewhere
//! the plane shows the shadow of the run and of the fixed points, which are true in any projection.

use super::continuation::{Question, Span};
use super::fixed_points::{MOST_VARIABLES, Reach, Rest, Stability};
use super::flow::{arrows, nullcline};
use super::path;
use crate::diagnostic::{Diagnostic, Sink};

use crate::error::{Error, Result};
use crate::figure::totals::{Compartment, Totals};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::numerics::random::Random;
use crate::numerics::statistics::extent;
use crate::sim::dynamics::{Dynamics, Extent, Field, Variable};
use crate::sim::{History, Quantity, Run, Setup};
use crate::text::find_name;

/// More neutral points than this are taken to lie on a line.
const MOST_LONE_NEUTRALS: usize = 8;

pub struct Portrait<'a> {
    setup: &'a Setup,
    dynamics: &'a dyn Dynamics,
    time: f64,
    pub field: Field,
    axes: [usize; 2],
    /// Of each variable.
    series: Vec<Quantity>,
    history: History,
    /// Why the path is cut short, if it is.
    failure: Option<Error>,
    ranges: Vec<[f64; 2]>,
    /// A few states, spread over the run.
    visited: Vec<Vec<f64>>,
    /// Those of the run.
    diagnostics: Vec<Diagnostic>,
    /// Hears the warnings of the branches that are followed.
    sink: Sink,
}

/// A little wider than what the run covers, in round numbers, so that the frame mostly stays still
/// under a click.
fn frame(values: impl Iterator<Item = f64>, is_counted: bool) -> [f64; 2] {
    let [low, high] = extent(values).unwrap_or([0.0, 1.0]).map(|end| end.clamp(-1e150, 1e150));
    let size = low.abs().max(high.abs());
    let width = if high - low > 1e-3 * size {
        high - low
    } else if size > 0.0 {
        size
    } else {
        1.0
    };
    let unit = (width / 4.0).log2().ceil().exp2();
    let low = if is_counted { 0.0 } else { ((low - 0.1 * width) / unit).floor() * unit };
    [low, (((high + 0.1 * width) / unit).ceil() * unit).max(low + unit)]
}

/// A square that holds the start and the points at `sizes` from the origin. A runaway path is
/// followed only so far.
fn square(field: &Field, history: &History, sizes: impl Iterator<Item = f64>) -> [f64; 2] {
    let near = field
        .variables
        .iter()
        .map(|variable| variable.start.abs())
        .chain(sizes)
        .fold(0.25, f64::max);
    let path = field.variables.iter().flat_map(|variable| history.column(variable.series));
    let far = path.map(|value| value.abs()).fold(near, f64::max).min(4.0 * near);
    let side = (1.1 * far).log2().ceil().exp2();
    [-side, side]
}

fn state_at(field: &Field, history: &History, row: usize) -> Vec<f64> {
    field.variables.iter().map(|variable| history.column(variable.series)[row]).collect()
}

/// A layer for each kind of fixed point that occurs.
fn fixed_point_marks(points: Vec<(Point, Stability)>) -> impl Iterator<Item = Layer> {
    let kinds = [
        (Stability::Stable, "stable", Colour::INK),
        (Stability::Saddle, "saddle", Colour::INK),
        (Stability::Unstable, "unstable", Colour::RED),
        (Stability::Neutral, "neutral", Colour::PURPLE),
    ];
    kinds.into_iter().filter_map(move |(kind, name, colour)| {
        let places: Vec<Point> =
            points.iter().filter(|(_, own)| *own == kind).map(|(at, _)| *at).collect();
        let mark = if kind == Stability::Stable { Mark::Dots } else { Mark::Rings };
        (!places.is_empty()).then(|| Layer::new(name, colour, mark(places)).width(2.4))
    })
}

/// Whether a variable could not go below zero from anywhere along the run, as a count cannot.
fn turns_back_at_zero(field: &Field, history: &History, index: usize) -> bool {
    let rows = history.times().len();
    let mut rates = vec![0.0; field.variables.len()];
    (0..rows).step_by(rows.div_ceil(8)).all(|row| {
        let mut state = state_at(field, history, row);
        state[index] = 0.0;
        (field.velocity)(&state, &mut rates);
        rates[index] >= 0.0
    })
}

fn ranges(field: &Field, history: &History, has_failed: bool) -> Vec<[f64; 2]> {
    // A run that blows up says nothing of the region of interest in its last stretch.
    let sound = if has_failed { history.times().len().div_ceil(2) } else { usize::MAX };
    let around_the_run = |index: usize| {
        let variable = &field.variables[index];
        let values = || history.column(field.variables[index].series).iter().copied().take(sound);
        let holds_most = |[low, high]: &[f64; 2]| {
            2 * values().filter(|value| (*low..=*high).contains(value)).count() >= values().count()
        };
        let stays_positive = values().all(|value| value >= 0.0)
            && values().any(|value| value > 0.0)
            && turns_back_at_zero(field, history, index);
        let [low, high] = variable
            .limits
            .filter(holds_most)
            .unwrap_or_else(|| frame(values(), variable.is_counted));
        [if stays_positive && variable.limits.is_none() { low.max(0.0) } else { low }, high]
    };
    let range = |index: usize| match field.extent {
        Extent::AroundTheRun => around_the_run(index),
        Extent::AboutTheOrigin => square(field, history, std::iter::empty()),
        Extent::FromZeroTo(total) => [0.0, total],
    };
    let ranges = Vec::from_iter((0..field.variables.len()).map(range));
    let is_of_the_crowd = |variable: &Variable| variable.is_counted && variable.limits.is_none();
    let own = || field.variables.iter().zip(&ranges);
    let crowd = own()
        .filter(|(variable, _)| is_of_the_crowd(variable))
        .map(|(_, range)| range[1])
        .fold(0.0, f64::max);
    own()
        .map(|(variable, range)| if is_of_the_crowd(variable) { [0.0, crowd] } else { *range })
        .collect()
}

pub fn series_of(setup: &Setup, field: &Field) -> Vec<Quantity> {
    let all = setup.model.series(&setup.values);
    let own = |variable: &Variable| {
        let series = all[variable.series].clone();
        variable.label.map_or(series.clone(), |label| Quantity {
            key: label.into(),
            label: label.into(),
            ..series
        })
    };
    field.variables.iter().map(own).collect()
}

/// The variables that `names` name, or else the model's own choice.
pub fn axes(field: &Field, series: &[Quantity], names: Option<&[String; 2]>) -> Result<[usize; 2]> {
    let Some([x, y]) = names else { return Ok(field.axes) };
    let find =
        |name: &str| find_name("variable", name, series.iter().map(|each| each.key.as_str()));
    Ok([find(x)?, find(y)?])
}

impl<'a> Portrait<'a> {
    pub fn new(
        setup: &'a Setup,
        dynamics: &'a dyn Dynamics,
        time: f64,
        names: Option<&[String; 2]>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut run = Run::start(setup)?;
        let mut history = run.new_history()?;
        let failure = run.record_to(u64::MAX, &mut history, cancel).err();
        cancel.check()?;
        let field = dynamics.field(&setup.values_at(time), time);
        let series = series_of(setup, &field);
        let ranges = ranges(&field, &history, failure.is_some());
        let visited =
            Vec::from_iter((0..=8).map(|eighth| {
                state_at(&field, &history, (history.times().len() - 1) * eighth / 8)
            }));
        Ok(Self {
            visited,
            diagnostics: run.diagnostics(),
            sink: Sink::default(),
            axes: axes(&field, &series, names)?,
            setup,
            dynamics,
            time,
            field,
            series,
            history,
            failure,
            ranges,
        })
    }

    fn is_tractable(&self) -> bool {
        self.ranges.len() <= MOST_VARIABLES && !self.field.has_delays
    }

    /// What the flow conserves, if anything.
    pub fn totals(&self) -> Option<Totals> {
        let reach = self.is_tractable().then(|| Reach::new(&self.field, &self.ranges))?;
        let has_whole_individuals = self.setup.values.find("individuals") == Some(1.0);
        let compartment = |(variable, &[low, high]): (&Variable, &[f64; 2])| Compartment {
            key: variable.start_key.clone(),
            start: variable.start,
            width: high - low,
            is_non_negative: variable.start >= 0.0 && (variable.is_counted || low >= 0.0),
            is_whole: variable.is_counted && has_whole_individuals,
        };
        (reach.dimensions() < self.ranges.len()).then(|| Totals {
            compartments: self.field.variables.iter().zip(&self.ranges).map(compartment).collect(),
            directions: reach.directions(),
        })
    }

    fn rests(&self, reach: &Reach) -> Vec<Rest> {
        reach.rests(self.visited.iter().cloned(), 60, &mut Random::new(0, 1))
    }

    fn axis(&self, variable: usize, rests: &[Rest]) -> ([f64; 2], Axis) {
        let [low, high] = self.ranges[variable];
        let near = rests
            .iter()
            .map(|rest| rest.at[variable])
            .filter(|at| (2.0 * low - high..2.0 * high - low).contains(at));
        let margin = 0.08 * (high - low);
        let outside =
            near.filter(|at| !(low..=high).contains(at)).flat_map(|at| [at - margin, at + margin]);
        let isolated = rests.iter().filter(|rest| rest.stability != Stability::Neutral);
        let is_as_asked = self.field.variables[variable].limits == Some([low, high]);
        let range = match self.field.extent {
            Extent::AroundTheRun if is_as_asked => [low, high],
            Extent::AroundTheRun => extent(outside.chain([low, high])).unwrap_or([low, high]),
            Extent::AboutTheOrigin => square(
                &self.field,
                &self.history,
                isolated.flat_map(|rest| &rest.at).map(|at| at.abs()),
            ),
            Extent::FromZeroTo(_) => [low, high],
        };
        (range, Axis::new(self.series[variable].axis_label()).around(range))
    }

    fn flow_layers(
        &self,
        reach: &Reach,
        lift: impl Fn(Point) -> Vec<f64>,
        frame: [[f64; 2]; 2],
    ) -> Vec<Layer> {
        let widths = frame.map(|[low, high]| high - low);
        let place = |unit: Point| [0, 1].map(|axis| frame[axis][0] + unit[axis] * widths[axis]);
        let velocity = |unit: Point| {
            let mut rates = vec![0.0; self.ranges.len()];
            (self.field.velocity)(&lift(place(unit)), &mut rates);
            [0, 1].map(|axis| rates[self.axes[axis]] / widths[axis])
        };
        let is_inside = |unit: Point| unit[0].is_finite() && reach.is_possible(&lift(place(unit)));
        let arrows = arrows(velocity, is_inside).into_iter().map(|ends| ends.map(place)).collect();
        let still = |axis: usize| {
            let variable = self.axes[axis];
            let points = nullcline(|at| velocity(at)[axis], is_inside);
            let name = format!("{} steady", self.field.variables[variable].symbol);
            Layer::line(name, self.series[variable].colour, points.into_iter().map(place))
        };
        vec![
            Layer::new("", Colour::MUTED.faded(0.55), Mark::Arrows(arrows)).width(0.9),
            still(0),
            still(1),
        ]
    }

    /// One variable has no plane, so its rate is drawn against it.
    fn line(&self, rests: &[Rest], now: usize) -> Plot {
        let (range, x) = self.axis(0, rests);
        let series = &self.series[0];
        let rate = |value: f64| {
            let mut rate = [0.0];
            (self.field.velocity)(&[value], &mut rate);
            rate[0]
        };
        let present = state_at(&self.field, &self.history, now)[0];
        let y = Axis::new(format!(
            "{} of {}",
            if self.field.is_map { "change" } else { "rate" },
            series.key
        ));
        Plot {
            click_sets: [self.field.variables[0].start_key.clone(), None],
            ..Plot::new("plane", "Phase line", x, y)
        }
        .with_all([
            Layer::level("", 0.0),
            Layer::curve("without noise", series.colour, range, rate),
        ])
        .with(Layer::new("this run", Colour::GREEN, Mark::Dots(vec![[present, rate(present)]])))
        .with_all(fixed_point_marks(
            rests.iter().map(|rest| ([rest.at[0], 0.0], rest.stability)).collect(),
        ))
    }

    pub fn plane(&self, cancel: &Cancel) -> Plot {
        let reach = self.is_tractable().then(|| Reach::new(&self.field, &self.ranges));
        let rests = reach.as_ref().map(|reach| self.rests(reach)).unwrap_or_default();
        let times = self.history.times();
        let now = times.partition_point(|&recorded| recorded < self.time).min(times.len() - 1);
        if self.ranges.len() == 1 && self.field.has_delays {
            let (x, y) = (self.axis(0, &[]).1, Axis::new("rate"));
            return Plot::new("plane", "Phase line", x, y).noting(
                "With delays, the state does not decide the rate, so there is no line to draw.",
            );
        } else if self.ranges.len() == 1 {
            return self.line(&rests, now);
        }
        let [(across, x), (up, y)] = self.axes.map(|variable| self.axis(variable, &rests));
        let columns =
            self.axes.map(|variable| self.history.column(self.field.variables[variable].series));
        let path: Vec<Point> =
            (0..times.len()).map(|row| columns.map(|column| column[row])).collect();
        let flow = reach
            .as_ref()
            .and_then(|reach| Some(self.flow_layers(reach, reach.lift(self.axes)?, [across, up])));
        let mut note = match (&flow, &reach) {
            (Some(_), _) if self.field.has_events => "The flow without noise or events.".to_owned(),
            (Some(_), _) => "The flow without noise.".to_owned(),
            (None, Some(_)) => {
                "A projection: these two do not decide the flow, so there are no arrows or nullclines.".to_owned()
            }
            (None, None) if self.field.has_delays => {
                "A projection: with delays, the state does not decide the flow.".to_owned()
            }
            (None, None) => format!("A projection. Fixed points are sought for up to {MOST_VARIABLES} variables."),
        };
        if reach.is_some() && rests.is_empty() {
            note += " No fixed point was found.";
        } else if rests.iter().filter(|rest| rest.stability == Stability::Neutral).count()
            > MOST_LONE_NEUTRALS
        {
            note += " The neutral points are some of a continuum of equilibria.";
        }
        if let Some(failure) = &self.failure {
            note += &format!(" The run stopped {failure}.");
        }
        for diagnostic in &self.diagnostics {
            note += &format!(" {diagnostic}");
        }
        let click_sets = self.axes.map(|variable| self.field.variables[variable].start_key.clone());
        let here = Layer::new("", Colour::GREEN, Mark::Dots(vec![path[now]]));
        let series = self.axes.map(|variable| self.field.variables[variable].series);
        let path = if self.history.is_thinned() {
            path::trace(self.setup, series, [across, up], cancel)
        } else {
            path
        };
        let mark = if self.field.is_map { Mark::Dots } else { Mark::Line };
        Plot { click_sets, totals: self.totals(), ..Plot::new("plane", "Phase plane", x, y) }
            .with_all(flow.unwrap_or_default())
            .with_all([Layer::new("this run", Colour::GREEN, mark(path)).width(1.2), here])
            .with_all(fixed_point_marks(
                rests
                    .iter()
                    .map(|rest| (self.axes.map(|axis| rest.at[axis]), rest.stability))
                    .collect(),
            ))
            .noting(note)
    }

    /// What a bifurcation diagram shows of a state, as a weight for each variable, and its name.
    pub fn height(&self) -> (Vec<f64>, String) {
        let lead = self.field.lead.filter(|_| self.axes == self.field.axes);
        let mut weights = vec![0.0; self.ranges.len()];
        if lead.is_some() {
            weights[self.axes[1]] = -1.0;
        }
        weights[self.axes[0]] = 1.0;
        (weights, lead.map_or_else(|| self.series[self.axes[0]].axis_label(), str::to_owned))
    }

    pub fn question<'b>(
        &'b self,
        span: &'b Span,
        height: &'b [f64],
        cancel: &'b Cancel,
    ) -> Question<'b> {
        let Self { dynamics, time, ranges, visited, .. } = self;
        Question {
            dynamics: *dynamics,
            values: self.setup.values_at(*time),
            time: *time,
            span,
            ranges,
            visited,
            height,
            cancel,
            sink: &self.sink,
        }
    }
}
