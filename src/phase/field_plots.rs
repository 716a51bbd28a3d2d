//! The phase plane and the bifurcation diagram of a model of any number of variables, on the axes that are chosen.
//!
//! Arrows and nullclines are drawn only where the two variables decide all the others. Elsewhere the plane shows the
//! shadow of the run and of the fixed points, which are true in any projection.

use super::branches::{Branches, fixed_point_marks};
use super::fixed_points::nullcline;
use super::projection::{MOST_VARIABLES, Reach, Rest};
use crate::document::plan::Variation;
use crate::error::{Error, Result};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::host::threads::Cancel;
use crate::numerics::random::Random;
use crate::numerics::statistics::extent;
use crate::numerics::{distance, spaced};
use crate::sim::{Field, History, Quantity, Run, Setup};
use crate::text::find_name;

pub struct Portrait<'a> {
    setup: &'a Setup,
    time: f64,
    field: Field,
    axes: [usize; 2],
    series: Vec<Quantity>,
    history: History,
    /// Why the path is cut short, if it is.
    failure: Option<Error>,
    ranges: Vec<[f64; 2]>,
}

/// A little wider than what the run covers, in round numbers, so that the frame mostly stays still under a click.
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

/// The variables that `names` name, or else the model's own choice.
pub fn axes(setup: &Setup, field: &Field, names: Option<&[String; 2]>) -> Result<[usize; 2]> {
    let Some([x, y]) = names else { return Ok(field.axes) };
    let series = setup.model.series(&setup.values);
    let find =
        |name: &str| find_name("variable", name, series[..field.start.len()].iter().map(|each| each.key.as_str()));
    Ok([find(x)?, find(y)?])
}

impl<'a> Portrait<'a> {
    pub fn new(
        setup: &'a Setup,
        field: Field,
        time: f64,
        names: Option<&[String; 2]>,
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut run = Run::start(setup)?;
        let mut history = run.new_history()?;
        let failure = run.record_to(u64::MAX, &mut history, cancel).err();
        cancel.check()?;
        // A run that blows up says nothing of the region of interest in its last stretch.
        let sound = if failure.is_some() { history.times().len().div_ceil(2) } else { usize::MAX };
        let range = |variable: usize| {
            frame(history.column(variable).iter().copied().take(sound), field.is_counted[variable])
        };
        let mut ranges: Vec<[f64; 2]> = (0..field.start.len()).map(range).collect();
        let counted = || ranges.iter().zip(&field.is_counted).filter(|(_, is_counted)| **is_counted);
        let crowd = counted().map(|(range, _)| range[1]).fold(0.0, f64::max);
        for (range, _) in ranges.iter_mut().zip(&field.is_counted).filter(|(_, is_counted)| **is_counted) {
            range[1] = crowd;
        }
        let (axes, series) = (axes(setup, &field, names)?, setup.model.series(&setup.values));
        Ok(Self { setup, time, field, axes, series, history, failure, ranges })
    }

    fn is_tractable(&self) -> bool {
        self.ranges.len() <= MOST_VARIABLES
    }

    fn state_at(&self, row: usize) -> Vec<f64> {
        (0..self.ranges.len()).map(|variable| self.history.column(variable)[row]).collect()
    }

    fn rests(&self, reach: &Reach) -> Vec<Rest> {
        let rows = self.history.times().len();
        reach.rests((0..=8).map(|eighth| self.state_at((rows - 1) * eighth / 8)), 60, &mut Random::new(0, 1))
    }

    fn axis(&self, variable: usize, rests: &[Rest]) -> ([f64; 2], Axis) {
        let [low, high] = self.ranges[variable];
        let near = rests
            .iter()
            .map(|rest| rest.at[variable])
            .filter(|at| (2.0 * low - high..2.0 * high - low).contains(at));
        let margin = 0.08 * (high - low);
        let outside = near.filter(|at| !(low..=high).contains(at)).flat_map(|at| [at - margin, at + margin]);
        let range = extent(outside.chain([low, high])).unwrap_or([low, high]);
        (range, Axis::new(self.series[variable].axis_label()).around(range))
    }

    fn flow_layers(&self, reach: &Reach, lift: impl Fn(Point) -> Vec<f64>, frame: [[f64; 2]; 2]) -> Vec<Layer> {
        const ARROWS: usize = 17;
        let widths = frame.map(|[low, high]| high - low);
        let place = |unit: Point| [0, 1].map(|axis| frame[axis][0] + unit[axis] * widths[axis]);
        let velocity = |unit: Point| {
            let mut rates = vec![0.0; self.ranges.len()];
            (self.field.velocity)(&lift(place(unit)), &mut rates);
            [0, 1].map(|axis| rates[self.axes[axis]] / widths[axis])
        };
        let is_inside = |unit: Point| unit[0].is_finite() && reach.is_possible(&lift(place(unit)));
        let cell = 1.0 / ARROWS as f64;
        let across = || spaced(cell / 2.0, 1.0 - cell / 2.0, ARROWS);
        let arrow = |at: Point| {
            let velocity = velocity(at);
            let scale = 0.32 * cell / distance(velocity, [0.0; 2]);
            (is_inside(at) && scale.is_finite() && scale > 0.0)
                .then(|| [-scale, scale].map(|by| place([at[0] + by * velocity[0], at[1] + by * velocity[1]])))
        };
        let arrows = across().flat_map(|x| across().map(move |y| [x, y])).filter_map(arrow).collect();
        let still = |axis: usize| {
            let (series, points) =
                (&self.series[self.axes[axis]], nullcline(|at| velocity(at)[axis], is_inside, [0.0, 1.0]));
            Layer::line(format!("{} steady", series.key), series.colour, points.into_iter().map(place))
        };
        vec![Layer::new("", Colour::MUTED.faded(0.55), Mark::Arrows(arrows)).width(0.9), still(0), still(1)]
    }

    /// One variable has no plane, so its rate is drawn against it.
    fn line(&self, rests: &[Rest], now: usize) -> Plot {
        let ((range, x), series) = (self.axis(0, rests), &self.series[0]);
        let rate = |value: f64| {
            let mut rate = [0.0];
            (self.field.velocity)(&[value], &mut rate);
            rate[0]
        };
        let present = self.history.column(0)[now];
        Plot::new(
            "plane",
            "Phase line",
            x,
            Axis::new(format!("{} of {}", if self.field.is_map { "change" } else { "rate" }, series.key)),
        )
        .with_all([Layer::level("", 0.0), Layer::curve("without noise", series.colour, range, rate)])
        .with(Layer::new("this run", Colour::GREEN, Mark::Dots(vec![[present, rate(present)]])))
        .with_all(fixed_point_marks(rests.iter().map(|rest| ([rest.at[0], 0.0], rest.stability)).collect()))
    }

    pub fn plane(&self) -> Plot {
        let reach = self.is_tractable().then(|| Reach::new(&self.field, &self.ranges));
        let rests = reach.as_ref().map(|reach| self.rests(reach)).unwrap_or_default();
        let times = self.history.times();
        let now = times.partition_point(|&recorded| recorded < self.time).min(times.len() - 1);
        if self.ranges.len() == 1 {
            return self.line(&rests, now);
        }
        let [(across, x), (up, y)] = self.axes.map(|variable| self.axis(variable, &rests));
        let path: Vec<Point> =
            (0..times.len()).map(|row| self.axes.map(|variable| self.history.column(variable)[row])).collect();
        let flow =
            reach.as_ref().and_then(|reach| Some(self.flow_layers(reach, reach.lift(self.axes)?, [across, up])));
        let mut note = match (&flow, &reach) {
            (Some(_), _) if self.field.has_events => "The flow without noise or events.".to_owned(),
            (Some(_), _) => "The flow without noise.".to_owned(),
            (None, Some(_)) => {
                "A projection: these two do not decide the flow, so there are no arrows or nullclines.".to_owned()
            }
            (None, None) => format!("A projection. Fixed points are sought for up to {MOST_VARIABLES} variables."),
        };
        if let Some(failure) = &self.failure {
            note += &format!(" The run stopped {failure}.");
        }
        let [x_key, y_key] = self.axes.map(|variable| self.field.start_keys[variable].clone());
        let here = Layer::new("", Colour::GREEN, Mark::Dots(vec![path[now]]));
        let mark = if self.field.is_map { Mark::Dots } else { Mark::Line };
        Plot { click_sets: x_key.zip(y_key).map(<[String; 2]>::from), ..Plot::new("plane", "Phase plane", x, y) }
            .with_all(flow.unwrap_or_default())
            .with_all([Layer::new("this run", Colour::GREEN, mark(path)).width(1.2), here])
            .with_all(fixed_point_marks(
                rests.iter().map(|rest| (self.axes.map(|axis| rest.at[axis]), rest.stability)).collect(),
            ))
            .noting(note)
    }

    pub fn bifurcation(&self, variation: &Variation, cancel: &Cancel) -> Result<Option<Plot>> {
        if !self.is_tractable() {
            return Ok(None);
        }
        let (shown, mut values) = (self.axes[0], self.setup.values_at(self.time));
        let present = values.get(&variation.parameter.key);
        let known: Vec<Vec<f64>> =
            self.rests(&Reach::new(&self.field, &self.ranges)).into_iter().map(|rest| rest.at).collect();
        let levels = Branches::levels(variation)?;
        let mut found: Vec<Vec<Rest>> = levels.iter().map(|_| Vec::new()).collect();
        let mut random = Random::new(0, 2);
        // Each value starts from its neighbour's points. The way back fills in branches that were found late.
        let mut latest: Vec<Vec<f64>> = Vec::new();
        for level in (0..levels.len()).chain((0..levels.len()).rev()) {
            cancel.check()?;
            values.set(&variation.parameter.key, levels[level])?;
            let Some(field) = self.setup.model.field(&values, self.time) else { continue };
            let own = found[level].iter().map(|rest| rest.at.clone());
            let guesses: Vec<Vec<f64>> = own.chain(latest).chain(known.iter().take(4).cloned()).take(40).collect();
            found[level] = Reach::new(&field, &self.ranges).rests(guesses, 4, &mut random);
            latest = found[level].iter().map(|rest| rest.at.clone()).collect();
        }
        let mut branches = Branches::default();
        for (value, rests) in levels.into_iter().zip(found) {
            let scaled =
                |rest: &Rest| rest.at.iter().zip(&self.ranges).map(|(at, [low, high])| at / (high - low)).collect();
            branches.add_level(value, rests.iter().map(|rest| (scaled(rest), rest.at[shown], rest.stability)));
        }
        let label = format!("{} at the fixed point", self.series[shown].axis_label());
        Ok(Some(branches.plot(variation, present, label, self.field.is_counted[shown], None)))
    }
}
