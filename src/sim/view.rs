//! What a simulation is given to draw itself with.

use super::{History, Info, Quantity};
use crate::figure::{Axis, Layer, Mark, Plot};
use crate::text::with_unit;
use std::any::Any;

pub struct View<'a> {
    pub info: &'a Info,
    pub series: &'a [Quantity],
    /// Reaches as far as `latest`.
    pub history: &'a History,
    /// The furthest state computed, which may be ahead of the one being drawn.
    pub latest: &'a dyn Any,
    /// The time of the state being drawn.
    pub time: f64,
    pub duration: f64,
    pub(super) start: f64,
    /// Where the time axis ends. A long run's grows with it.
    pub(super) horizon: f64,
    pub selected: Option<usize>,
    /// An index into the staging's looks.
    pub look: usize,
    /// `Simulation::trace` of the selected individual.
    pub trace: &'a History,
}

impl View<'_> {
    /// For a simulation that wraps another.
    pub fn with_latest<'a>(&'a self, latest: &'a dyn Any) -> View<'a> {
        View { latest, ..*self }
    }

    pub fn latest<S: Any>(&self) -> &S {
        self.latest.downcast_ref().expect("every state of a run has the same type")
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
