//! Finds the datum under the pointer.

use super::canvas::{Area, Pixel, Viewport};
use super::{Axis, Layer, Link, Mark, Plot, Point};
use crate::text::brief;

pub struct Probe {
    pub pixel: Pixel,
    pub text: String,
    pub link: Option<Link>,
}

/// A datum of a layer: its index, its position, and its distance from the pointer.
type Candidate = (usize, Point, f32);

/// The nearest datum within reach of `pointer`. Data that a click would open come first.
pub fn probe<'a>(
    plot: &Plot,
    layers: impl Iterator<Item = &'a Layer>,
    viewport: &Viewport,
    pointer: Pixel,
) -> Option<Probe> {
    const REACH: f32 = 24.0;
    let (layer, (index, [x, y], _)) = layers
        .filter_map(|layer| Some((layer, nearest(plot, layer, viewport, pointer)?)))
        .filter(|(_, candidate)| candidate.2 <= REACH)
        .min_by_key(|(layer, candidate)| (layer.links.is_empty(), candidate.2.to_bits()))?;
    let read = |axis: &Axis, value: f64| {
        let value = axis.name_at(value).map_or_else(|| brief(value), str::to_owned);
        if axis.label.is_empty() { value } else { format!("{}: {value}", axis.label) }
    };
    let mut lines = vec![match &layer.mark {
        Mark::Heat(map) => format!("{}: {}", layer.name, brief(map.values[index])),
        Mark::Intervals(rows) if !rows[index][2].is_nan() => {
            format!("{} ({} to {})", layer.name, brief(rows[index][2]), brief(rows[index][3]))
        }
        _ => layer.name.clone(),
    }];
    lines.push(match &layer.mark {
        Mark::Bars(bars) if plot.x.names.is_empty() => {
            format!("{} to {}", read(&plot.x, bars[index][0]), brief(bars[index][1]))
        }
        _ => read(&plot.x, x),
    });
    if !layer.is_schematic {
        lines.push(read(&plot.y, y));
    }
    if let Some(count) = layer.counts.get(index) {
        lines.push(format!("n = {count}"));
    }
    lines.extend(layer.remarks.get(index).cloned());
    let text = lines.join("\n").trim().to_owned();
    Some(Probe {
        pixel: plot.pixel(viewport, x, y),
        text,
        link: layer.links.get(index).cloned().flatten(),
    })
}

fn nearest(plot: &Plot, layer: &Layer, viewport: &Viewport, pointer: Pixel) -> Option<Candidate> {
    let at = |[x, y]: Point| plot.pixel(viewport, x, y);
    let closest = |points: &mut dyn Iterator<Item = Point>| {
        let gap = |[x, y]: Pixel| ((x - pointer[0]).powi(2) + (y - pointer[1]).powi(2)).sqrt();
        let candidates = points.enumerate().map(|(index, point)| (index, point, gap(at(point))));
        candidates.filter(|candidate| candidate.2.is_finite()).min_by(|a, b| a.2.total_cmp(&b.2))
    };
    // An area under the pointer counts as a little way off, so that a line drawn over it can still
    // be picked.
    const INSIDE: f32 = 6.0;
    match &layer.mark {
        Mark::Line(points) | Mark::Dots(points) | Mark::Rings(points) => {
            closest(&mut points.iter().copied())
        }
        Mark::Intervals(rows) => closest(&mut rows.iter().map(|row| [row[0], row[1]])),
        Mark::Events(events) => closest(&mut events.iter().map(|event| [event[0], event[2]])),
        Mark::Bars(bars) => bars.iter().enumerate().find_map(|(index, &[left, right, top])| {
            let inside =
                Area::between(at([left, 0.0]), at([right, top])).grown(1.0).contains(pointer);
            inside.then_some((index, [0.5 * (left + right), top], INSIDE))
        }),
        Mark::Heat(map) => {
            let area = Area::between(at([map.x[0], map.y[0]]), at([map.x[1], map.y[1]]));
            let column = ((pointer[0] - area.left) / area.width * map.columns as f32) as usize;
            let row = ((area.bottom() - pointer[1]) / area.height * map.rows() as f32) as usize;
            let cell = row * map.columns + column;
            let filled =
                area.contains(pointer) && column < map.columns && !map.values.get(cell)?.is_nan();
            filled.then(|| (cell, map.centre(cell), INSIDE))
        }
        Mark::Band(_) | Mark::Arrows(_) | Mark::Spans(_) | Mark::Moments(_) | Mark::Level(_) => {
            None
        }
    }
}
