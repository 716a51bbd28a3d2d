//! Joins the fixed points at each value of a parameter into the branches of a bifurcation diagram.

use super::fixed_points::Stability;
use crate::document::plan::Variation;
use crate::error::{Result, refuse};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::numerics::statistics::{extent, quantile, sorted};
use crate::sim::parameter::Kind;
use crate::text::with_unit;

const NEUTRAL: Colour = Colour::PURPLE;

struct Branch {
    last_level: usize,
    end: Vec<f64>,
    stability: Stability,
    vertices: Vec<Point>,
}

#[derive(Default)]
pub struct Branches {
    branches: Vec<Branch>,
    neutral: Vec<Point>,
    levels: usize,
}

/// A layer for each kind of fixed point that occurs.
pub fn fixed_point_marks(points: Vec<(Point, Stability)>) -> impl Iterator<Item = Layer> {
    let kinds = [
        (Stability::Stable, "stable", Colour::INK),
        (Stability::Saddle, "saddle", Colour::INK),
        (Stability::Unstable, "unstable", Colour::RED),
        (Stability::Neutral, "neutral", NEUTRAL),
    ];
    kinds.into_iter().filter_map(move |(kind, name, colour)| {
        let places: Vec<Point> = points.iter().filter(|(_, own)| *own == kind).map(|(at, _)| *at).collect();
        let mark = if kind == Stability::Stable { Mark::Dots } else { Mark::Rings };
        (!places.is_empty()).then(|| Layer::new(name, colour, mark(places)).width(2.4))
    })
}

impl Branches {
    /// The parameter's values, in order along the axis.
    pub fn levels(variation: &Variation) -> Result<Vec<f64>> {
        const MOST_POINTS: u64 = 5000;
        if matches!(variation.parameter.kind, Kind::Choice(_)) || variation.count() > MOST_POINTS {
            refuse!("a bifurcation diagram needs a numeric parameter and at most {MOST_POINTS} points");
        }
        Ok(variation.in_axis_order().into_iter().map(|level| variation.value(level)).collect())
    }

    /// Each point is a state, the height to draw it at, and its stability. It continues the nearest branch of the same
    /// stability.
    pub fn add_level(&mut self, value: f64, points: impl Iterator<Item = (Vec<f64>, f64, Stability)>) {
        self.levels += 1;
        let mut points: Vec<Option<(Vec<f64>, f64, Stability)>> = points.map(Some).collect();
        let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
        for (index, (at, _, stability)) in points.iter().flatten().enumerate() {
            for (number, branch) in self.branches.iter().enumerate() {
                if branch.last_level + 1 == self.levels && branch.stability == *stability {
                    pairs.push((branch.end.iter().zip(at).map(|(a, b)| (a - b) * (a - b)).sum(), index, number));
                }
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index, number) in pairs {
            let branch = &mut self.branches[number];
            if let Some((at, height, _)) = points[index].take_if(|_| branch.last_level < self.levels) {
                branch.last_level = self.levels;
                branch.end = at;
                branch.vertices.push([value, height]);
            }
        }
        for (end, height, stability) in points.into_iter().flatten() {
            if stability == Stability::Neutral {
                self.neutral.push([value, height]);
            } else {
                self.branches.push(Branch {
                    last_level: self.levels,
                    end,
                    stability,
                    vertices: vec![[value, height]],
                });
            }
        }
    }

    /// Branches that are not bounded may run off to infinity, so the axis then leaves their ends out. It always
    /// reaches `anchor`.
    pub fn plot(
        self,
        variation: &Variation,
        present: f64,
        label: String,
        is_bounded: bool,
        anchor: Option<f64>,
    ) -> Plot {
        let vertices = self.branches.iter().flat_map(|branch| &branch.vertices).chain(&self.neutral);
        let heights = sorted(vertices.map(|vertex| vertex[1]).chain(anchor));
        let (shares, spare) = if is_bounded { ([0.0, 1.0], 0.06) } else { ([0.05, 0.95], 0.25) };
        let [low, high] =
            if heights.is_empty() { [0.0, 1.0] } else { shares.map(|share| quantile(&heights, share)) };
        let least_margin = if anchor.is_some() || high == 0.0 { 0.05 } else { 0.05 * high.abs() };
        let margin = (spare * (high - low)).max(least_margin);
        let (parameter, levels) =
            (&variation.parameter, (0..variation.count()).map(|level| variation.value(level)));
        let x = Axis {
            logarithmic: variation.is_logarithmic(),
            ..Axis::new(with_unit(&parameter.label, &parameter.unit))
        }
        .around(extent(levels).unwrap_or_default());
        let draw = |branch: Branch| match branch.stability {
            Stability::Stable => Layer::line("stable", Colour::INK, branch.vertices).width(2.0),
            _ => Layer::line("unstable", Colour::RED, branch.vertices).dashed(),
        };
        let neutral =
            (!self.neutral.is_empty()).then(|| Layer::new("neutral", NEUTRAL, Mark::Dots(self.neutral)).width(0.9));
        Plot::new("bifurcation", "Bifurcation diagram", x, Axis::new(label).within(low - margin, high + margin))
            .with_all(self.branches.into_iter().map(draw))
            .with_all(neutral)
            .with(Layer::new("present value", Colour::GREEN, Mark::Moments(vec![present])).width(1.0))
            .noting(if heights.is_empty() { "No isolated fixed point was found." } else { "" })
    }
}
