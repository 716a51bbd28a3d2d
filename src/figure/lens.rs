//! Where a viewer has zoomed and panned, in the arena and in the plots.

use super::canvas::{Area, Viewport};
use super::{Plot, Point, Scene};
use crate::error::{Result, refuse};
use crate::text::exact;
use std::collections::BTreeMap;

/// The two ends of an axis.
pub type Span = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The magnification.
    pub zoom: f64,
    /// From the scene's centre to the view's.
    pub pan: Point,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: 1.0, pan: [0.0; 2] }
    }
}

impl Camera {
    pub const ZOOMS: [f64; 2] = [0.2, 1000.0];

    pub fn check_zoom(zoom: f64) -> Result<f64> {
        let [least, most] = Self::ZOOMS;
        if !(least..=most).contains(&zoom) {
            refuse!("the arena's zoom must be from {least} to {most}, not {}", exact(zoom));
        }
        Ok(zoom)
    }

    /// Once zoomed in, it keeps whoever is followed in the middle.
    pub fn following(self, scene: &Scene) -> Self {
        match scene.follow.filter(|_| self.zoom > 1.0) {
            Some([x, y]) => {
                let [across, up] = scene.centre();
                Self { pan: [x - across, y - up], ..self }
            }
            None => self,
        }
    }

    pub fn viewport(self, scene: &Scene, area: Area) -> Viewport {
        let whole = scene.fitted(area);
        let centre = scene.centre();
        if self == Self::default() {
            return whole;
        }
        let about = |axis: usize, ends: Span| {
            ends.map(|end| centre[axis] + self.pan[axis] + (end - centre[axis]) / self.zoom)
        };
        Viewport { area, x: about(0, whole.x), y: about(1, whole.y) }
    }
}

/// The ends of the axes that do not fit their data, in each axis's own values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranges {
    /// Shared by the plots over time.
    pub time: Option<Span>,
    /// By the plot's id, then the axis.
    pub own: BTreeMap<String, [Option<Span>; 2]>,
}

impl Ranges {
    pub fn check([low, high]: Span) -> Result<Span> {
        if low >= high || !(high - low).is_finite() {
            refuse!(
                "a range must go from a lower number to a higher, not from {} to {}",
                exact(low),
                exact(high)
            );
        }
        Ok([low, high])
    }

    pub fn of(&self, plot: &Plot) -> [Option<Span>; 2] {
        self.of_panel(&plot.id, plot.shares_time)
    }

    /// As [`Self::of`], for a plot that is not at hand.
    pub fn of_panel(&self, id: &str, shares_time: bool) -> [Option<Span>; 2] {
        let [x, y] = self.own.get(id).copied().unwrap_or_default();
        [x.or(self.time.filter(|_| shares_time)), y]
    }

    /// The places (see [`super::Axis::place`]) that a plot's axes span. A range that an axis cannot
    /// show is passed over.
    pub fn spans(&self, plot: &Plot) -> [Span; 2] {
        let limits = plot.limits();
        let chosen = self.of(plot);
        [(0, &plot.x), (1, &plot.y)].map(|(index, axis)| {
            let places = chosen[index].map(|span| span.map(|end| axis.place(end)));
            places.and_then(|places| Self::check(places).ok()).unwrap_or(limits[index])
        })
    }

    /// `None` fits the axis to its data again.
    pub fn set(&mut self, plot: &Plot, axis: usize, span: Option<Span>) {
        self.set_panel(&plot.id, plot.shares_time, axis, span);
    }

    pub fn set_panel(&mut self, id: &str, shares_time: bool, axis: usize, span: Option<Span>) {
        let own = self.own.entry(id.to_owned()).or_default();
        if axis == 0 && shares_time {
            own[0] = None;
            self.time = span;
        } else {
            own[axis] = span;
        }
        self.own.retain(|_, spans| *spans != [None; 2]);
    }

    pub fn keep_those_of(&mut self, plots: &[Plot]) {
        self.time = self.time.filter(|_| plots.iter().any(|plot| plot.shares_time));
        self.own.retain(|id, _| plots.iter().any(|plot| plot.id == *id));
    }
}
