//! What a simulation is given to draw itself with.

use super::{History, Info, Quantity, Run, Simulation};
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
    pub selected: Option<usize>,
    /// [`Simulation::trace`] of the selected individual.
    pub trace: &'a History,
}

impl View<'_> {
    pub fn latest<S: Simulation>(&self) -> &S {
        (self.latest as &dyn Any).downcast_ref().expect("every state of a run has the same type")
    }

    /// An empty plot over the whole run.
    pub fn time_plot(&self, id: &str, title: &str, y: Axis) -> Plot {
        let (unit, scale) = self.info.time_axis;
        let x = Axis::new(with_unit("time", unit)).within(0.0, self.duration / scale);
        Plot { time_scale: Some(scale), ..Plot::new(id, title, x, y) }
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

/// One moment of a run, ready to draw.
#[derive(Clone, Debug, Default)]
pub struct Depiction {
    pub scene: Scene,
    pub plots: Vec<Plot>,
}

impl Depiction {
    /// Draws `shown`, with the plots reaching as far as `latest`. `trace` belongs to the `selected` individual.
    pub fn new(shown: &Run, latest: &Run, history: &History, selected: Option<usize>, trace: &History) -> Self {
        let setup = shown.setup();
        let (info, series) = (setup.model.info(), setup.model.series(&setup.values));
        let (time, duration) = (shown.time(), shown.clock().duration);
        let view =
            View { info, series: &series, history, latest: latest.simulation(), time, duration, selected, trace };
        let mut plots = shown.simulation().plots(&view);
        if !setup.edits.is_empty() {
            let times = setup.edits.iter().map(|edit| edit.time / info.time_axis.1).collect();
            let marks = Layer::new("edit", Colour::MUTED, Mark::Moments(times)).dashed().width(1.0);
            plots
                .iter_mut()
                .filter(|plot| plot.time_scale.is_some())
                .for_each(|plot| plot.layers.push(marks.clone()));
        }
        Self { scene: shown.simulation().scene(&view), plots }
    }
}
