//! Draws a plot's layers and legend keys on any canvas.

use super::canvas::{Anchor, Area, Canvas, Pen, Pixel, Viewport, arrow, economical_line};
use super::palette::{Rgba, Theme};
use super::{Colour, HeatMap, Layer, Mark, Plot};
use crate::text::{brief, exact, round_to_digits};

const DOT_RADIUS_PER_WIDTH: f32 = 2.2;
const SPAN_OPACITY: f64 = 0.18;

impl Plot {
    #[inline]
    pub fn pixel(&self, viewport: &Viewport, x: f64, y: f64) -> Pixel {
        viewport.pixel([self.x.place(x), self.y.place(y)])
    }
}

fn pen_of(layer: &Layer, theme: Theme) -> Pen {
    Pen { colour: layer.colour.rgba(theme), width: layer.width, dashed: layer.dashed }
}

pub fn paint_layer(canvas: &mut dyn Canvas, plot: &Plot, layer: &Layer, viewport: &Viewport) {
    let area = viewport.area;
    let pen = pen_of(layer, canvas.theme());
    let at = |x: f64, y: f64| plot.pixel(viewport, x, y);
    let across = |x: f64| at(x, 1.0)[0];
    let radius = DOT_RADIUS_PER_WIDTH * layer.width;
    let visible = |pixel: &Pixel| area.grown(radius).contains(*pixel);
    match &layer.mark {
        Mark::Line(points) => {
            economical_line(canvas, area, points.iter().map(|&[x, y]| at(x, y)), pen)
        }
        Mark::Dots(points) => {
            points
                .iter()
                .map(|&[x, y]| at(x, y))
                .filter(visible)
                .for_each(|dot| canvas.disc(dot, radius, pen.colour));
        }
        Mark::Rings(points) => {
            let pen = Pen::solid(pen.colour, 1.6);
            points
                .iter()
                .map(|&[x, y]| at(x, y))
                .filter(visible)
                .for_each(|dot| canvas.ring(dot, radius, pen));
        }
        Mark::Band(rows) => {
            for stretch in rows.split(|row| row[1].is_nan()).filter(|stretch| !stretch.is_empty()) {
                let rungs: Vec<_> =
                    stretch.iter().map(|&[x, low, high]| [at(x, low), at(x, high)]).collect();
                canvas.strip(&rungs, pen.colour);
            }
        }
        Mark::Intervals(rows) => {
            let thin = Pen::solid(pen.colour, 1.2);
            for &[x, y, low, high] in rows.iter().filter(|[x, y, ..]| (x + y).is_finite()) {
                if low <= high {
                    let ends = [at(x, low), at(x, high)];
                    canvas.line(&ends, thin);
                    for [x, y] in ends {
                        canvas.line(&[[x - 3.0, y], [x + 3.0, y]], thin);
                    }
                }
                canvas.disc(at(x, y), radius, pen.colour);
            }
        }
        Mark::Bars(bars) => {
            for &[left, right, top] in bars.iter().filter(|bar| bar[2] != 0.0) {
                let mut bar = Area::between(at(left, 0.0), at(right, top));
                bar.width -= (0.15 * bar.width).min(1.0);
                canvas.polygon(&bar.corners(), pen.colour);
            }
        }
        Mark::Events(events) => {
            for &[from, to, row] in events {
                let mut block = Area::between(at(from, row - 0.36), at(to, row + 0.36));
                block.width = block.width.max(1.2);
                canvas.polygon(&block.corners(), pen.colour);
            }
        }
        Mark::Arrows(arrows) => {
            arrows
                .iter()
                .for_each(|[from, to]| arrow(canvas, at(from[0], from[1]), at(to[0], to[1]), pen));
        }
        Mark::Spans(spans) => {
            for &[from, to] in spans {
                let mut span = Area::between([across(from), area.top], [across(to), area.bottom()]);
                // A span thinner than this would vanish, so it is widened and darkened.
                let opacity = if span.width < 3.0 { 3.0 * SPAN_OPACITY } else { SPAN_OPACITY };
                span.width = span.width.max(3.0);
                canvas.polygon(&span.corners(), layer.colour.faded(opacity).rgba(canvas.theme()));
            }
        }
        Mark::Moments(moments) => {
            let mut last = f32::NEG_INFINITY;
            for x in moments.iter().map(|&x| across(x)) {
                if (x - last).abs() >= 4.0 && visible(&[x, area.top]) {
                    canvas.line(&[[x, area.top], [x, area.bottom()]], pen);
                    last = x;
                }
            }
        }
        Mark::Level(y) => {
            let y = at(1.0, *y)[1];
            canvas.line(&[[area.left, y], [area.right(), y]], pen);
        }
        Mark::Heat(map) => {
            paint_heat(canvas, map, Area::between(at(map.x[0], map.y[0]), at(map.x[1], map.y[1])))
        }
    }
}

fn paint_heat(canvas: &mut dyn Canvas, map: &HeatMap, area: Area) {
    if map.values.is_empty() {
        return;
    }
    let shades: Vec<Rgba> = (0..128).map(|i| map.ramp.rgba(f64::from(i) / 127.0)).collect();
    let scale = 127.0 / (map.range[1] - map.range[0]);
    let shade = |value: f64| {
        if value.is_nan() {
            [0; 4]
        } else {
            shades[(((value - map.range[0]) * scale + 0.5) as usize).min(127)]
        }
    };
    let from_top = || map.values.chunks(map.columns).rev().flatten().copied();
    canvas.cells(area, map.columns, &from_top().map(shade).collect::<Vec<_>>());

    let [width, height] = [area.width / map.columns as f32, area.height / map.rows() as f32];
    if width >= 32.0 && height >= 13.0 && map.values.len() <= 400 {
        for (cell, value) in from_top().enumerate().filter(|(_, value)| !value.is_nan()) {
            let [r, g, b, _] = shade(value).map(f32::from);
            let ink =
                if 0.3 * r + 0.59 * g + 0.11 * b > 135.0 { [20, 20, 20, 255] } else { [255; 4] };
            let [column, row] = [cell % map.columns, cell / map.columns].map(|i| i as f32 + 0.5);
            let text = if value.abs() < 100.0 {
                exact(round_to_digits(value, 2) + 0.0)
            } else {
                brief(value)
            };
            canvas.label(
                [area.left + column * width, area.top + row * height],
                Anchor::Middle,
                &text,
                10.0,
                ink,
            );
        }
    }
}

/// The width that [`paint_key`] wants.
pub fn key_width(layer: &Layer) -> f32 {
    if matches!(layer.mark, Mark::Heat(_)) { 44.0 } else { 14.0 }
}

/// The text beside a legend key. A heat map's gives the two ends of its scale.
pub fn key_text(layer: &Layer) -> String {
    match &layer.mark {
        Mark::Heat(map) => {
            format!("{} from {} to {}", layer.name, brief(map.range[0]), brief(map.range[1]))
        }
        _ => layer.name.clone(),
    }
}

pub fn paint_key(canvas: &mut dyn Canvas, layer: &Layer, area: Area) {
    let pen = pen_of(layer, canvas.theme());
    let [x, y] = area.centre();
    let block = Area::between([area.left, y - 4.5], [area.right(), y + 4.5]);
    // White marks belong on heat maps, so their key needs the map's dark ground.
    if layer.colour.solid() == Colour::WHITE {
        canvas.polygon(&block.corners(), super::Ramp::Rising.rgba(0.0));
    }
    match &layer.mark {
        Mark::Line(_) | Mark::Level(_) | Mark::Arrows(_) => {
            canvas.line(
                &[[area.left, y], [area.right(), y]],
                Pen { width: pen.width.max(1.6), ..pen },
            );
        }
        Mark::Moments(_) => canvas.line(&[[x, y - 6.0], [x, y + 6.0]], pen),
        Mark::Dots(_) | Mark::Intervals(_) => canvas.disc([x, y], 3.5, pen.colour),
        Mark::Rings(_) => canvas.ring([x, y], 3.5, Pen::solid(pen.colour, 1.6)),
        Mark::Band(_) | Mark::Bars(_) | Mark::Events(_) => {
            canvas.polygon(&block.corners(), pen.colour)
        }
        Mark::Spans(_) => canvas
            .polygon(&block.corners(), layer.colour.faded(2.0 * SPAN_OPACITY).rgba(canvas.theme())),
        Mark::Heat(map) => {
            let shades: Vec<Rgba> = (0..22).map(|i| map.ramp.rgba(f64::from(i) / 21.0)).collect();
            canvas.cells(block, shades.len(), &shades);
        }
    }
}
