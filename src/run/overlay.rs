//! What is laid over a run's plots: an ensemble's bands, other runs, and the paper's values.

use crate::ensemble::summary::Summary;
use crate::figure::{Colour, Layer, Mark, Plot, Point};
use crate::sim::claim::Claim;

#[derive(Default)]
pub struct Overlay<'a> {
    pub summary: Option<&'a Summary>,
    pub pinned: &'a [Plot],
    /// The run as it was before a slider moved.
    pub ghost: &'a [Plot],
    pub claim: Option<&'a Claim>,
    /// Measurements, each layer with the series that it is of.
    pub data: &'a [Layer],
}

/// How another run's curves are drawn.
struct Echo {
    name: &'static str,
    opacity: f64,
    /// In place of their own.
    width: Option<f32>,
}

impl Echo {
    const GHOST: Self = Self { name: "", opacity: 0.25, width: None };
    /// Broad and pale, like a highlighter, where a median is a fine dashed line.
    const PINNED: Self = Self { name: "pinned", opacity: 0.42, width: Some(5.0) };

    /// The curves over time of the plot that has the same id as `plot`.
    fn of(&self, other_run: &[Plot], plot: &Plot) -> Vec<Layer> {
        let layers =
            other_run.iter().filter(|other| other.id == plot.id).flat_map(|other| &other.layers);
        let curves =
            layers.filter(|layer| layer.series.is_some() && matches!(layer.mark, Mark::Line(_)));
        let restyled = |layer: &Layer| Layer {
            name: self.name.to_owned(),
            colour: layer.colour.faded(self.opacity),
            series: None,
            dashed: false,
            width: self.width.unwrap_or(layer.width),
            ..layer.clone()
        };
        curves.map(restyled).collect()
    }
}

impl Overlay<'_> {
    pub fn onto(&self, plot: &Plot) -> Plot {
        let mut behind = self.summary.map(|summary| summary.bands_for(plot)).unwrap_or_default();
        behind.extend(Echo::GHOST.of(self.ghost, plot));
        behind.extend(Echo::PINNED.of(self.pinned, plot));
        let mut plot = plot.clone();
        // A long run's axis must reach as far as whatever is drawn with it.
        if let (true, Some(scale), Some([_, end])) =
            (plot.shares_time, plot.time_scale, &mut plot.x.range)
        {
            let pinned =
                self.pinned.iter().find(|other| other.shares_time).and_then(|other| other.x.range);
            *end = end
                .max(pinned.map_or(0.0, |[_, end]| end))
                .max(self.summary.map_or(0.0, Summary::duration) / scale);
        }
        let marks = self.claim.and_then(|claim| paper_marks(claim, &plot));
        let is_of_plot = |data: &&Layer| {
            plot.time_scale.is_some() && plot.layers.iter().any(|layer| layer.series == data.series)
        };
        let data: Vec<Layer> = self
            .data
            .iter()
            .filter(is_of_plot)
            .map(|data| Layer { series: None, ..data.clone() })
            .collect();
        plot.behind_curves(behind).with_all(marks).with_all(data)
    }
}

/// The paper's values that belong on a plot, if it has any.
fn paper_marks(claim: &Claim, plot: &Plot) -> Option<Layer> {
    let points: Vec<Point> =
        claim.marks.iter().filter(|(id, _)| *id == plot.id).map(|(_, point)| *point).collect();
    match points[..] {
        [] => None,
        [[x, level]] if x.is_nan() => Some(Layer::level("the paper", level).coloured(Colour::INK)),
        _ => Some(Layer::new("the paper", Colour::INK, Mark::Rings(points)).width(2.8)),
    }
}
