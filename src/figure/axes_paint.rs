//! Draws a plot's grid, ticks and labels on any canvas.

use super::canvas::{Anchor, Area, Canvas, Pen, Viewport, text_width};
use super::naming::{end_label_width, paint_end_labels};
use super::{Colour, Layer, Plot};

const TICK_TEXT: f32 = 10.8;
const LABEL_TEXT: f32 = 11.6;
/// The room beneath the frame, and that which an upright label takes beside it.
const BELOW: f32 = 33.0;
const UPRIGHT: f32 = 17.0;

/// The room to the left and the right of a plot's frame.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gutters {
    pub left: f32,
    pub right: f32,
}

/// What is written beside a plot's frame, besides its ticks.
pub struct Margins<'a> {
    pub y_label: &'a str,
    /// The curves that are named at their ends.
    pub curves: &'a [&'a Layer],
}

impl Gutters {
    pub fn of(plot: &Plot, margins: &Margins, y: [f64; 2], height: f32) -> Self {
        let ticks = plot.y.ticks(y, height - BELOW, false);
        let widest =
            ticks.iter().map(|(_, label)| text_width(label, 0.95 * TICK_TEXT)).fold(22.0, f32::max);
        let label = if margins.y_label.is_empty() { 0.0 } else { UPRIGHT };
        let poles = if plot.poles.is_some() { UPRIGHT + 3.0 } else { 0.0 };
        Self {
            left: widest + 7.0 + label,
            right: (end_label_width(margins.curves) + poles).max(10.0),
        }
    }

    /// Wide enough for both, so that their frames line up.
    pub fn shared_with(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    pub fn frame_in(self, area: Area) -> Area {
        let width = (area.width - self.left - self.right).max(10.0);
        Area {
            left: area.left + self.left,
            top: area.top + 3.0,
            width,
            height: (area.height - BELOW - 3.0).max(10.0),
        }
    }
}

fn paint_ticks(canvas: &mut dyn Canvas, plot: &Plot, area: Area, viewport: &Viewport) {
    let frame = viewport.area;
    let text = Colour::MUTED.rgba(canvas.theme());
    let grid = Pen::solid(Colour::FAINT.faded(0.8).rgba(canvas.theme()), 0.8);
    let baseline = Pen::solid(Colour::MUTED.faded(0.55).rgba(canvas.theme()), 1.0);

    for (place, label) in plot.y.ticks(viewport.y, frame.height + 3.0, false) {
        let level = viewport.pixel([0.0, place])[1];
        canvas.line(&[[frame.left, level], [frame.right(), level]], grid);
        // The lowest is raised clear of the first label beneath the frame.
        let at = [frame.left - 6.0, level.min(frame.bottom() - 4.0)];
        canvas.label(at, Anchor::End, &label, TICK_TEXT, text);
    }

    // Values are read off both axes, unless one is time or a list of names.
    let has_upright_grid = plot.time_scale.is_none() && plot.x.names.is_empty();
    for (place, label) in plot.x.ticks(viewport.x, frame.width, true) {
        let across = viewport.pixel([place, 0.0])[0];
        if has_upright_grid {
            canvas.line(&[[across, frame.top], [across, frame.bottom()]], grid);
        }
        canvas.line(&[[across, frame.bottom()], [across, frame.bottom() + 3.0]], baseline);
        let centre = across.min(area.right() - 0.5 * text_width(&label, 0.95 * TICK_TEXT));
        canvas.label([centre, frame.bottom() + 11.0], Anchor::Middle, &label, TICK_TEXT, text);
    }
    canvas.line(&[[frame.left, frame.bottom()], [frame.right(), frame.bottom()]], baseline);
}

fn paint_poles(canvas: &mut dyn Canvas, plot: &Plot, area: Area, viewport: &Viewport) {
    let frame = viewport.area;
    let zero = viewport.pixel([0.0, 0.0])[1].clamp(frame.top, frame.bottom());
    for ((name, colour), edge) in plot.poles.iter().flatten().zip([frame.top, frame.bottom()]) {
        if (edge - zero).abs() > text_width(name, 0.92 * LABEL_TEXT) + 4.0 {
            let at = [area.right() - 9.0, 0.5 * (edge + zero)];
            let colour = colour.as_text().rgba(canvas.theme());
            canvas.label(at, Anchor::Upright, name, LABEL_TEXT, colour);
        }
    }
}

/// Everything of a plot but its layers. `area` is the whole, and the viewport's area the frame
/// within it.
pub fn paint_axes(
    canvas: &mut dyn Canvas,
    plot: &Plot,
    margins: &Margins,
    area: Area,
    viewport: &Viewport,
) {
    let frame = viewport.area;
    let text = Colour::MUTED.rgba(canvas.theme());
    paint_ticks(canvas, plot, area, viewport);
    let beneath = [frame.centre()[0], frame.bottom() + 26.0];
    canvas.label(beneath, Anchor::Middle, &plot.x.label, LABEL_TEXT, text);
    let beside = [area.left + 7.0, frame.centre()[1]];
    canvas.label(beside, Anchor::Upright, margins.y_label, LABEL_TEXT, text);
    paint_poles(canvas, plot, area, viewport);
    paint_end_labels(canvas, plot, margins.curves, viewport);
}
