//! Where a plot's names go, so that each is said once: in the title, at a curve's end or in the
//! legend.

use super::canvas::{Anchor, Canvas, Viewport, text_width};
use super::{Layer, Mark, Plot};

const END_LABEL_TEXT: f32 = 11.0;
/// From one label's middle to the next one's, at the closest.
const END_LABEL_PITCH: f32 = 13.5;
const END_LABEL_GAP: f32 = 6.0;
/// The most of a plot's width that labels at the ends may take.
const END_LABEL_SHARE: f32 = 0.26;

/// A label and the unit in brackets at its end, if it has one.
fn split_unit(label: &str) -> (&str, &str) {
    label.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")).unwrap_or((label, ""))
}

fn says_the_same(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|text| split_unit(text).0.to_lowercase());
    !first.is_empty() && first == second
}

/// The room beside a frame that these curves' labels take.
pub fn end_label_width(curves: &[&Layer]) -> f32 {
    let width = |layer: &&Layer| END_LABEL_GAP + text_width(&layer.name, END_LABEL_TEXT);
    curves.iter().map(width).fold(0.0, f32::max)
}

/// A plot's named layers, by where their names go.
pub struct Names<'a> {
    pub at_ends: Vec<&'a Layer>,
    pub in_legend: Vec<&'a Layer>,
}

impl Plot {
    /// The y axis's unit, if its label says no more than that beside the title.
    pub fn unit_of_title(&self) -> Option<&str> {
        says_the_same(&self.title, &self.y.label).then(|| split_unit(&self.y.label).1)
    }

    /// For a plot of this width and height, axes included.
    pub fn names(&self, [width, height]: [f32; 2]) -> Names<'_> {
        let is_curve =
            |layer: &&Layer| layer.series.is_some() && matches!(layer.mark, Mark::Line(_));
        let is_said = |layer: &Layer| {
            [&self.title, &self.y.label].iter().any(|own| says_the_same(own, &layer.name))
        };
        let mut named = self.legend();
        if let [only] = named[..]
            && is_said(only)
        {
            named.clear();
        }
        let (mut curves, others): (Vec<_>, Vec<_>) = named.into_iter().partition(is_curve);
        if let [only] = curves[..]
            && is_said(only)
        {
            curves.clear();
        }

        // A curve over a heat map is white, which cannot be read beside it.
        let has_map = self.layers.iter().any(|layer| matches!(layer.mark, Mark::Heat(_)));
        let labels_fit = end_label_width(&curves) <= END_LABEL_SHARE * width
            && curves.len() as f32 * END_LABEL_PITCH <= 0.55 * height;
        if self.time_scale.is_some() && labels_fit && !has_map {
            return Names { at_ends: curves, in_legend: others };
        }
        curves.extend(others);
        Names { at_ends: Vec::new(), in_legend: curves }
    }
}

/// The last point of a curve that is in view, as a pixel.
fn end_of(plot: &Plot, curve: &Layer, viewport: &Viewport) -> Option<[f32; 2]> {
    let Mark::Line(points) = &curve.mark else { return None };
    let in_view = &points[..points.partition_point(|&[x, _]| plot.x.place(x) <= viewport.x[1])];
    let &[x, y] = in_view.iter().rfind(|[_, y]| plot.y.place(*y).is_finite())?;
    Some(plot.pixel(viewport, x, y))
}

/// Moves sorted heights apart until they are a pitch from each other, within `[top, bottom]`.
fn spread(heights: &mut [f32], [top, bottom]: [f32; 2]) {
    let mut least = top;
    for height in heights.iter_mut() {
        *height = height.max(least);
        least = *height + END_LABEL_PITCH;
    }
    let mut most = bottom;
    for height in heights.iter_mut().rev() {
        *height = height.min(most);
        most = *height - END_LABEL_PITCH;
    }
}

/// Writes each curve's name in its colour, just after its end.
pub fn paint_end_labels(
    canvas: &mut dyn Canvas,
    plot: &Plot,
    curves: &[&Layer],
    viewport: &Viewport,
) {
    let frame = viewport.area;
    let nowhere = [frame.right(), frame.bottom()];
    let mut ends = Vec::from_iter(
        curves.iter().map(|curve| (end_of(plot, curve, viewport).unwrap_or(nowhere), curve)),
    );
    ends.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
    let mut heights = Vec::from_iter(ends.iter().map(|([_, y], _)| *y));
    spread(&mut heights, [frame.top + 4.0, frame.bottom() - 5.0]);
    for ((_, curve), height) in ends.into_iter().zip(heights) {
        let at = [frame.right() + END_LABEL_GAP, height];
        let colour = curve.colour.as_text().rgba(canvas.theme());
        canvas.label(at, Anchor::Start, &curve.name, END_LABEL_TEXT, colour);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Axis, Colour};

    fn plot(title: &str, axis: &str, curves: &[&str]) -> Plot {
        let curve = |name: &&str| Layer { series: Some(0), ..Layer::line(*name, Colour::BLUE, []) };
        Plot { time_scale: Some(1.0), ..Plot::new("", title, Axis::new("time"), Axis::new(axis)) }
            .with_all(curves.iter().map(curve))
    }

    #[test]
    fn a_name_is_said_once_and_at_the_end_only_where_it_fits() {
        let single = plot("Voltage", "voltage (mV)", &["Voltage"]);
        let names = single.names([400.0, 200.0]);
        assert!(names.at_ends.is_empty() && names.in_legend.is_empty());
        assert_eq!(single.unit_of_title(), Some("mV"));

        let castes = plot("Castes", "individuals", &["workers", "soldiers"]);
        assert_eq!(castes.unit_of_title(), None);
        assert_eq!(castes.names([400.0, 200.0]).at_ends.len(), 2);
        assert_eq!(castes.names([150.0, 200.0]).in_legend.len(), 2);
    }

    #[test]
    fn labels_that_end_together_are_parted_within_the_frame() {
        let mut heights = [-40.0, 99.0, 99.0, 100.0];
        spread(&mut heights, [0.0, 100.0]);
        assert_eq!(heights, [0.0, 73.0, 86.5, 100.0]);
    }
}
