//! What a simulation is given to draw itself with.

use super::{History, Info, Pace, Quantity, Run, Simulation};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Scene};
use crate::text::with_unit;
use std::any::Any;

pub struct View<'a> {
    pub info: &'a Info,
    pub series: &'a [Quantity],
    /// Reaches as far as `latest`.
    pub history: &'a History,
    /// The furthest state computed, which may be ahead of the one being drawn.
    pub latest: &'a dyn Simulation,
    /// The time of the state being drawn.
    pub time: f64,
    pub duration: f64,
    start: f64,
    /// Where the time axis ends. A long run's grows with it.
    horizon: f64,
    pub selected: Option<usize>,
    /// An index into the staging's looks.
    pub look: usize,
    /// [`Simulation::trace`] of the selected individual.
    pub trace: &'a History,
}

impl View<'_> {
    pub fn latest<S: Simulation>(&self) -> &S {
        (self.latest as &dyn Any).downcast_ref().expect("every state of a run has the same type")
    }

    /// An empty plot over time.
    pub fn time_plot(&self, id: &str, title: &str, y: Axis) -> Plot {
        let (unit, scale) = self.info.time_axis;
        let x = Axis::new(with_unit("time", unit)).within(self.start / scale, self.horizon / scale);
        Plot { time_scale: Some(scale), shares_time: true, ..Plot::new(id, title, x, y) }
    }

    fn index(&self, key: &str) -> usize {
        let index = self.series.iter().position(|quantity| quantity.key == key);
        index.unwrap_or_else(|| panic!("the model has no series `{key}`"))
    }

    /// A series, with its own name and colour.
    pub fn line(&self, key: &str) -> Layer {
        let index = self.index(key);
        let Quantity { label, colour, .. } = &self.series[index];
        let points = self.history.points(index, self.info.time_axis.1);
        Layer { series: Some(index), ..Layer::new(label, *colour, Mark::Line(points)) }
    }

    pub fn column(&self, key: &str) -> &[f64] {
        self.history.column(self.index(key))
    }

    /// The stretches of the time axis in which a series meets `condition`.
    pub fn stretches(&self, key: &str, condition: impl Fn(f64) -> bool) -> Vec<[f64; 2]> {
        let mut stretches: Vec<[f64; 2]> = Vec::new();
        let mut open = false;
        for (time, &value) in self.history.times().iter().zip(self.column(key)) {
            let time = time / self.info.time_axis.1;
            match stretches.last_mut() {
                Some(last) if open => last[1] = time,
                _ if condition(value) => stretches.push([time, time]),
                _ => {}
            }
            open = condition(value);
        }
        stretches
    }
}

/// The viewer's choices, which change no number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub selected: Option<usize>,
    pub look: usize,
    /// How much of the next step has gone by, in slow motion.
    pub share: f64,
}

/// One moment of a run, ready to draw.
#[derive(Clone, Debug, Default)]
pub struct Depiction {
    pub scene: Scene,
    pub plots: Vec<Plot>,
    /// The scene's, which in slow motion lies between two steps.
    pub time: f64,
}

impl Depiction {
    /// Draws `shown`, with the plots reaching as far as `latest`. `trace` belongs to the selected individual.
    pub fn new(shown: &Run, latest: &Run, history: &History, focus: Focus, trace: &History) -> Self {
        let setup = shown.setup();
        let (info, series) = (setup.model.info(), setup.model.series(&setup.values));
        let (duration, tick) = (shown.clock().end(), shown.clock().tick(shown.steps_done()));
        let is_between = focus.share > 0.0 && !shown.is_finished();
        let partway = if is_between { shown.simulation().partway(tick, focus.share) } else { None };
        let time = shown.time() + if partway.is_some() { focus.share * tick.length } else { 0.0 };
        let horizon = match info.pace {
            Pace::Long => (1.06 * latest.time()).clamp(duration / 40.0, duration),
            Pace::Short => duration,
        };
        let Focus { selected, look, .. } = focus;
        let view = View {
            info,
            series: &series,
            history,
            latest: latest.simulation(),
            time,
            duration,
            start: shown.clock().start,
            horizon,
            selected,
            look,
            trace,
        };
        let mut plots = shown.simulation().plots(&view);
        if !setup.edits.is_empty() {
            let times = setup.edits.iter().map(|edit| edit.time / info.time_axis.1).collect();
            let marks = Layer::new("edit", Colour::MUTED, Mark::Moments(times)).dashed().width(1.0);
            for plot in plots.iter_mut().filter(|plot| plot.time_scale.is_some()) {
                plot.layers.push(marks.clone());
            }
        }
        let scene = partway.as_deref().unwrap_or(shown.simulation()).scene(&view);
        Self { scene, plots, time }
    }
}
