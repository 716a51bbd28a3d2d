//! Draws a plot's frame, grid, ticks and axis labels on any canvas.

use super::canvas::{Anchor, Area, Canvas, Pen, Viewport, text_width};
use super::{Colour, Plot};

const TICK_TEXT: f32 = 10.8;
const LABEL_TEXT: f32 = 11.6;
/// The room beneath the frame, and that which an upright label takes beside it.
const BELOW: f32 = 33.0;
const UPRIGHT: f32 = 17.0;

/// The room to the left and the right of a plot's frame.
#[derive(Clone, Copy, Default)]
pub struct Gutters {
    pub left: f32,
    pub right: f32,
}

impl Gutters {
    pub fn of(plot: &Plot, y: [f64; 2], height: f32) -> Self {
        let ticks = plot.y.ticks(y, height - BELOW, false);
        let widest =
            ticks.iter().map(|(_, label)| text_width(label, 0.92 * TICK_TEXT)).fold(28.0, f32::max);
        let label = if plot.y.label.is_empty() { 0.0 } else { UPRIGHT };
        Self {
            left: widest + 7.0 + label,
            right: if plot.poles.is_some() { UPRIGHT + 3.0 } else { 12.0 },
        }
    }

    /// Wide enough for both, so that their frames line up.
    pub fn shared_with(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    /// What all the plots over time need.
    pub fn over_time<'a>(plots: impl IntoIterator<Item = &'a Plot>, height: f32) -> Self {
        let timed = plots.into_iter().filter(|plot| plot.time_scale.is_some());
        timed
            .map(|plot| Self::of(plot, plot.limits()[1], height))
            .fold(Self::default(), Self::shared_with)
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

/// Everything of a plot but its layers. `area` is the whole, and the viewport's area the frame
/// within it.
pub fn paint_axes(canvas: &mut dyn Canvas, plot: &Plot, area: Area, viewport: &Viewport) {
    let frame = viewport.area;
    let [ink, muted, faint] = [Colour::INK, Colour::MUTED, Colour::FAINT.faded(0.7)]
        .map(|colour| colour.rgba(canvas.theme()));
    let grid = Pen::solid(faint, 0.8);
    for (place, label) in plot.y.ticks(viewport.y, frame.height + 3.0, false) {
        let level = viewport.pixel([0.0, place])[1];
        canvas.line(&[[frame.left - 3.0, level], [frame.right(), level]], grid);
        // The lowest is raised clear of the first label beneath the frame.
        canvas.label(
            [frame.left - 5.0, level.min(frame.bottom() - 4.0)],
            Anchor::End,
            &label,
            TICK_TEXT,
            ink,
        );
    }
    for (place, label) in plot.x.ticks(viewport.x, frame.width, true) {
        let across = viewport.pixel([place, 0.0])[0];
        canvas.line(&[[across, frame.top], [across, frame.bottom() + 3.0]], grid);
        let centre = across.min(area.right() - 0.5 * text_width(&label, 0.92 * TICK_TEXT));
        canvas.label([centre, frame.bottom() + 10.0], Anchor::Middle, &label, TICK_TEXT, ink);
    }
    canvas.label(
        [frame.centre()[0], frame.bottom() + 25.0],
        Anchor::Middle,
        &plot.x.label,
        LABEL_TEXT,
        muted,
    );
    canvas.label(
        [area.left + 7.0, frame.centre()[1]],
        Anchor::Upright,
        &plot.y.label,
        LABEL_TEXT,
        muted,
    );
    if let Some(poles) = &plot.poles {
        let zero = viewport.pixel([0.0, 0.0])[1].clamp(frame.top, frame.bottom());
        for ((name, colour), edge) in poles.iter().zip([frame.top, frame.bottom()]) {
            if (edge - zero).abs() > 0.8 * text_width(name, 0.92 * LABEL_TEXT) {
                let colour = colour.rgba(canvas.theme());
                canvas.label(
                    [frame.right() + 10.0, 0.5 * (edge + zero)],
                    Anchor::Upright,
                    name,
                    LABEL_TEXT,
                    colour,
                );
            }
        }
    }
    let [a, b, c, d] = frame.corners();
    canvas.line(&[a, b, c, d, a], Pen::solid(Colour::MUTED.faded(0.6).rgba(canvas.theme()), 1.0));
}
