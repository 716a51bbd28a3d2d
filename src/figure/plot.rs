//! What a plot shows.

use super::totals::Totals;
use super::{Axis, Colour, Point, Ramp};
use crate::numerics::statistics::extent;
use crate::text::Words;
use serde::{Deserialize, Serialize};

/// The id of a plot that is there only while an individual is followed.
pub const SELECTED_PLOT: &str = "selected";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plot {
    /// Names the plot on the command line and across runs.
    pub id: String,
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// A remark set beneath the title.
    pub note: String,
    /// Present when x is time: the model's time units in one unit of the axis.
    pub time_scale: Option<f64>,
    /// Whether x is the run's common time axis, which such plots zoom and pan together.
    pub shares_time: bool,
    /// What it means to be above zero and below it, for the right-hand axis.
    pub poles: Option<[(Words, Colour); 2]>,
    /// For each axis, the parameter that a click sets to its position.
    pub click_sets: [Option<String>; 2],
    /// What such a click must keep, if it moves the start of a flow that conserves anything.
    pub totals: Option<Totals>,
    /// Whether it is a map, in which a length is the same along both axes.
    pub is_to_scale: bool,
    /// One of too many, which a figure has only if it names it.
    pub is_extra: bool,
    /// Drawn only where it is asked for by name, since it shows a constant or what other plots
    /// show better.
    pub is_redundant: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// The legend's entry; an unnamed layer has none.
    pub name: String,
    pub colour: Colour,
    pub mark: Mark,
    pub dashed: bool,
    pub width: f32,
    /// The recorded series that this draws, which lets an ensemble put its bands behind it.
    pub series: Option<usize>,
    /// What a click opens, for each point or cell.
    pub links: Vec<Option<Link>>,
    /// What else there is to say of each point, under the pointer.
    pub remarks: Vec<String>,
    /// How many runs stand behind each point or cell, where it is an average.
    pub counts: Vec<u64>,
    /// Set where heights only arrange the picture, and so must not be read off the y axis.
    pub is_schematic: bool,
    /// Whether the axes must reach it.
    pub sets_axes: bool,
    /// What it is and which group it is of, for a table of the plot. A legend leaves most of that
    /// to the colours.
    pub tag: Option<[String; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    /// A point that is not finite breaks the line.
    Line(Vec<Point>),
    Dots(Vec<Point>),
    Rings(Vec<Point>),
    /// x, low, high.
    Band(Vec<[f64; 3]>),
    /// x, y, low, high. What is not known is NaN.
    Intervals(Vec<[f64; 4]>),
    /// Left, right, height.
    Bars(Vec<[f64; 3]>),
    /// A raster: from, to, row.
    Events(Vec<[f64; 3]>),
    Arrows(Vec<[Point; 2]>),
    /// Shaded stretches of x.
    Spans(Vec<[f64; 2]>),
    /// Vertical lines at these x.
    Moments(Vec<f64>),
    /// A horizontal line at this y.
    Level(f64),
    Heat(HeatMap),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeatMap {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub columns: usize,
    /// Row by row from the bottom. NaN leaves a cell empty.
    pub values: Vec<f64>,
    pub range: [f64; 2],
    pub ramp: Ramp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Link {
    Replicate {
        seed: u64,
    },
    SweepPoint(u64),
    Parameter(Words),
    /// Values for parameters, by their keys.
    Settings(Vec<(String, f64)>),
}

impl HeatMap {
    /// Cells centred on whole numbers, to go with [`Axis::named`].
    pub fn matrix(columns: usize, values: Vec<f64>, range: [f64; 2], ramp: Ramp) -> Self {
        let edges = |count: usize| [-0.5, count as f64 - 0.5];
        Self { x: edges(columns), y: edges(values.len() / columns), columns, values, range, ramp }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns.max(1)
    }

    pub fn centre(&self, cell: usize) -> Point {
        let along = |[low, high]: [f64; 2], i: usize, n: usize| {
            low + (high - low) * (i as f64 + 0.5) / n as f64
        };
        [
            along(self.x, cell % self.columns, self.columns),
            along(self.y, cell / self.columns, self.rows()),
        ]
    }
}

impl Layer {
    pub fn new(name: impl Into<String>, colour: Colour, mark: Mark) -> Self {
        Self {
            name: name.into(),
            colour,
            mark,
            dashed: false,
            width: 1.6,
            series: None,
            links: Vec::new(),
            remarks: Vec::new(),
            counts: Vec::new(),
            is_schematic: false,
            sets_axes: true,
            tag: None,
        }
    }

    pub fn line(
        name: impl Into<String>,
        colour: Colour,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self::new(name, colour, Mark::Line(points.into_iter().collect()))
    }

    /// The graph of a function.
    pub fn curve(
        name: impl Into<String>,
        colour: Colour,
        [from, to]: [f64; 2],
        f: impl Fn(f64) -> f64,
    ) -> Self {
        Self::line(name, colour, crate::numerics::spaced(from, to, 240).map(|x| [x, f(x)]))
    }

    pub fn level(name: impl Into<String>, y: f64) -> Self {
        Self::new(name, Colour::MUTED, Mark::Level(y)).dashed().width(1.0)
    }

    /// One row of a raster, filled over these stretches of x.
    pub fn raster_row(row: usize, colour: Colour, stretches: &[[f64; 2]]) -> Self {
        Self::new(
            "",
            colour,
            Mark::Events(stretches.iter().map(|&[from, to]| [from, to, row as f64]).collect()),
        )
    }

    /// Bars of equal width across `range`.
    pub fn histogram(
        name: impl Into<String>,
        colour: Colour,
        [low, high]: [f64; 2],
        heights: &[f64],
    ) -> Self {
        let edge = |i: usize| low + (high - low) * i as f64 / heights.len() as f64;
        Self::new(
            name,
            colour,
            Mark::Bars(
                heights.iter().enumerate().map(|(i, &h)| [edge(i), edge(i + 1), h]).collect(),
            ),
        )
    }

    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    pub fn schematic(self) -> Self {
        Self { is_schematic: true, ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub fn tagged(self, what: &str, group: &str) -> Self {
        Self { tag: Some([what.to_owned(), group.to_owned()]), ..self }
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }
}

impl Mark {
    /// Visits the points that the axes must reach. NaN stands for "anywhere".
    fn reach(&self, mut visit: impl FnMut(f64, f64)) {
        let mut both = |x: [f64; 2], y: [f64; 2]| (0..2).for_each(|i| visit(x[i], y[i]));
        match self {
            Self::Line(points) | Self::Dots(points) | Self::Rings(points) => {
                points.iter().for_each(|&[x, y]| visit(x, y));
            }
            Self::Band(rows) => rows.iter().for_each(|&[x, low, high]| both([x, x], [low, high])),
            Self::Intervals(rows) => {
                rows.iter().for_each(|&[x, y, low, high]| both([x, x], [low.min(y), high.max(y)]))
            }
            Self::Bars(bars) => {
                bars.iter().for_each(|&[left, right, top]| both([left, right], [0.0, top]))
            }
            Self::Events(events) => {
                events.iter().for_each(|&[from, to, row]| both([from, to], [row, row]))
            }
            Self::Level(y) => visit(f64::NAN, *y),
            Self::Heat(map) => both(map.x, map.y),
            Self::Arrows(_) | Self::Spans(_) | Self::Moments(_) => {}
        }
    }
}

/// The plots that are not redundant, or all of them if that would leave none.
pub fn worth_showing(plots: &[Plot]) -> impl Iterator<Item = &Plot> {
    let are_all_redundant = plots.iter().all(|plot| plot.is_redundant);
    plots.iter().filter(move |plot| are_all_redundant || !plot.is_redundant)
}

impl Plot {
    pub fn new(id: impl Into<String>, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let id = id.into();
        let title = title.into();
        Self {
            id,
            title,
            x,
            y,
            layers: Vec::new(),
            note: String::new(),
            time_scale: None,
            shares_time: false,
            poles: None,
            click_sets: [None, None],
            totals: None,
            is_to_scale: false,
            is_extra: false,
            is_redundant: false,
        }
    }

    pub fn with(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    pub fn with_all(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    /// Puts layers beneath the recorded curves, but over any heat map or shading that comes before
    /// those.
    pub fn behind_curves(mut self, layers: Vec<Layer>) -> Self {
        let first = self.layers.iter().position(|layer| layer.series.is_some()).unwrap_or(0);
        self.layers.splice(first..first, layers);
        self
    }

    pub fn noting(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// The spans, with one of them widened if the plot must keep to scale in a frame of this size.
    pub fn fitted(&self, spans: [[f64; 2]; 2], size: [f32; 2]) -> [[f64; 2]; 2] {
        let size = size.map(|side| f64::from(side.max(1.0)));
        let scales = [0, 1].map(|axis| (spans[axis][1] - spans[axis][0]) / size[axis]);
        let widened = |axis: usize| {
            let more = 0.5 * size[axis] * (scales[0].max(scales[1]) - scales[axis]);
            [spans[axis][0] - more, spans[axis][1] + more]
        };
        if self.is_to_scale { [0, 1].map(widened) } else { spans }
    }

    /// One layer for each name in the legend, the recorded curves first.
    pub fn legend(&self) -> Vec<&Layer> {
        let mut entries: Vec<&Layer> = Vec::new();
        let (recorded, others): (Vec<&Layer>, Vec<&Layer>) =
            self.layers.iter().partition(|layer| layer.series.is_some());
        for layer in recorded.into_iter().chain(others).filter(|layer| !layer.name.is_empty()) {
            if entries.iter().all(|entry| entry.name != layer.name) {
                entries.push(layer);
            }
        }
        entries
    }

    /// The places (see [`Axis::place`]) that the x and y axes span before any zoom.
    pub fn limits(&self) -> [[f64; 2]; 2] {
        let [left, right] = self.x.range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let mut reached = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for layer in self.layers.iter().filter(|layer| layer.sets_axes) {
            layer.mark.reach(|x, y| {
                if !(x < left || x > right) {
                    for ([low, high], place) in
                        reached.iter_mut().zip([self.x.place(x), self.y.place(y)])
                    {
                        *low = if place < *low { place } else { *low };
                        *high = if place > *high { place } else { *high };
                    }
                }
            });
        }
        if self.poles.is_some() {
            let far = reached[1][1].max(-reached[1][0]);
            reached[1] = [-far, far];
        }
        let fit = |axis: &Axis, reached: [f64; 2], margin: f64| {
            let fixed = axis.range.and_then(|range| extent(range.map(|end| axis.place(end))));
            let margin = if fixed.is_some() { 0.0 } else { margin };
            let [low, high] =
                fixed.or(extent(reached)).unwrap_or([0.0, 1.0]).map(|end| end.clamp(-1e300, 1e300));
            let flat = high - low <= 1e-9 * high.abs().max(1e-20);
            let pad = if flat {
                (0.05 * high.abs()).max(if high.abs() < 1e-20 { 0.5 } else { 0.0 })
            } else {
                margin * (high - low)
            };
            [low - pad, high + pad]
        };
        [fit(&self.x, reached[0], 0.03), fit(&self.y, reached[1], 0.06)]
    }
}
