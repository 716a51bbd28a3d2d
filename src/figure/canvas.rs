//! The few drawing operations that a screen or a file must provide.

use super::Point;
use super::palette::{Rgba, Theme};

/// A position on the canvas, y downwards.
pub type Pixel = [f32; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Area {
    pub fn between(a: Pixel, b: Pixel) -> Self {
        Self {
            left: a[0].min(b[0]),
            top: a[1].min(b[1]),
            width: (a[0] - b[0]).abs(),
            height: (a[1] - b[1]).abs(),
        }
    }

    pub fn right(&self) -> f32 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f32 {
        self.top + self.height
    }

    pub fn centre(&self) -> Pixel {
        [self.left + self.width / 2.0, self.top + self.height / 2.0]
    }

    pub fn corners(&self) -> [Pixel; 4] {
        [
            [self.left, self.top],
            [self.right(), self.top],
            [self.right(), self.bottom()],
            [self.left, self.bottom()],
        ]
    }

    pub fn grown(&self, by: f32) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            width: self.width + 2.0 * by,
            height: self.height + 2.0 * by,
        }
    }

    #[inline]
    pub fn contains(&self, [x, y]: Pixel) -> bool {
        x >= self.left && x <= self.right() && y >= self.top && y <= self.bottom()
    }
}

/// Maps a rectangle of data onto an area of the canvas.
#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub area: Area,
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Viewport {
    /// Canvas units for one unit of data, along each axis.
    #[inline]
    pub fn scale(&self) -> [f64; 2] {
        [
            f64::from(self.area.width) / (self.x[1] - self.x[0]),
            f64::from(self.area.height) / (self.y[1] - self.y[0]),
        ]
    }

    /// The inverse of [`Self::pixel`].
    pub fn point(&self, [x, y]: Pixel) -> Point {
        let [across, up] = self.scale();
        [
            self.x[0] + f64::from(x - self.area.left) / across,
            self.y[1] - f64::from(y - self.area.top) / up,
        ]
    }

    #[inline]
    pub fn pixel(&self, [x, y]: Point) -> Pixel {
        // Far enough off the canvas not to bend a line visibly, near enough for single precision.
        const FAR: f64 = 1e6;
        let [across, up] = self.scale();
        let offset = |length: f64| length.clamp(-FAR, FAR) as f32;
        [
            self.area.left + offset((x - self.x[0]) * across),
            self.area.bottom() - offset((y - self.y[0]) * up),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: Rgba,
    pub width: f32,
    pub dashed: bool,
}

impl Pen {
    pub fn solid(colour: Rgba, width: f32) -> Self {
        Self { colour, width, dashed: false }
    }
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

/// Enough room for text in DejaVu Sans.
pub fn text_width(text: &str, size: f32) -> f32 {
    let width = |c: char| match c {
        ' ' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' => 0.32,
        'f' | 'r' | 't' | '(' | ')' | '-' => 0.41,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '\u{2E80}'.. => 0.98,
        _ if c.is_uppercase() => 0.74,
        _ => 0.64,
    };
    size * text.chars().map(width).sum::<f32>()
}

pub trait Canvas {
    fn theme(&self) -> Theme;
    /// How many dots it has for one unit, which decides the smallest detail that is worth drawing.
    fn fineness(&self) -> f32;
    fn line(&mut self, points: &[Pixel], pen: Pen);
    /// Fills a convex polygon.
    fn polygon(&mut self, corners: &[Pixel], colour: Rgba);
    /// Fills the strip between pairs of points.
    fn strip(&mut self, rungs: &[[Pixel; 2]], colour: Rgba);
    fn disc(&mut self, centre: Pixel, radius: f32, colour: Rgba);
    fn ring(&mut self, centre: Pixel, radius: f32, pen: Pen);
    /// Many squares too small to need smooth edges.
    fn specks(&mut self, centres: &[Pixel], radius: f32, colour: Rgba);
    /// A grid of colours, row by row from the top.
    fn cells(&mut self, area: Area, columns: usize, colours: &[Rgba]);
    /// One colour, blended smoothly between a strength for each cell, row by row from the bottom.
    fn glow(&mut self, area: Area, columns: usize, levels: &std::sync::Arc<[u8]>, colour: Rgba);
    /// One line of text, centred vertically on `at`.
    fn label(&mut self, at: Pixel, anchor: Anchor, text: &str, size: f32, colour: Rgba);
}

pub fn arrow(canvas: &mut dyn Canvas, from: Pixel, to: Pixel, pen: Pen) {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    if length > 0.5 {
        let head = (3.0 + 2.0 * pen.width).min(0.6 * length);
        let [dx, dy] = [0, 1].map(|i| (to[i] - from[i]) / length * head);
        let neck = [to[0] - dx, to[1] - dy];
        canvas.line(&[from, neck], pen);
        let barb = |side: f32| [neck[0] + side * dy, neck[1] - side * dx];
        canvas.polygon(&[to, barb(-0.5), barb(0.5)], pen.colour);
    }
}

/// Draws a line at a cost set by the canvas, not by the data: what lies outside `area` is cut off,
/// and points that share a pixel column are reduced to their extremes, so that spikes survive.
pub fn economical_line(
    canvas: &mut dyn Canvas,
    area: Area,
    points: impl Iterator<Item = Pixel>,
    pen: Pen,
) {
    let area = area.grown(4.0);
    let mut stretch: Vec<Pixel> = Vec::new();
    let mut finish = |stretch: &mut Vec<Pixel>| {
        if stretch.len() > 1 {
            canvas.line(stretch, pen);
        }
        stretch.clear();
    };
    for pair in column_extremes(points).windows(2) {
        match clip(area, pair[0], pair[1]) {
            Some([from, to]) => {
                if stretch.last() != Some(&from) {
                    finish(&mut stretch);
                    stretch.push(from);
                }
                stretch.push(to);
            }
            None => finish(&mut stretch),
        }
    }
    finish(&mut stretch);
}

fn column_extremes(mut points: impl Iterator<Item = Pixel>) -> Vec<Pixel> {
    const COLUMN_WIDTH: f32 = 0.5;
    let mut kept: Vec<Pixel> = Vec::new();
    let mut next = points.next();
    while let Some(first) = next.take() {
        let mut low = first;
        let mut high = first;
        let mut low_came_last = false;
        for point in points.by_ref() {
            let same_column =
                (point[0] - first[0]).abs() < COLUMN_WIDTH && !(point[1] + first[1]).is_nan();
            if !same_column {
                next = Some(point);
                break;
            } else if point[1] < low[1] {
                (low, low_came_last) = (point, true);
            } else if point[1] >= high[1] {
                (high, low_came_last) = (point, false);
            }
        }
        for point in if low_came_last { [high, low] } else { [low, high] } {
            if kept.last() != Some(&point) {
                kept.push(point);
            }
        }
    }
    kept
}

/// The part of a segment inside `area` (Liang and Barsky's method).
fn clip(area: Area, from: Pixel, to: Pixel) -> Option<[Pixel; 2]> {
    if area.contains(from) && area.contains(to) {
        return Some([from, to]);
    }
    let mut enter = 0f32;
    let mut leave = 1f32;
    for (i, low, high) in [(0, area.left, area.right()), (1, area.top, area.bottom())] {
        let run = to[i] - from[i];
        if run.is_nan() || (run == 0.0 && !(low..=high).contains(&from[i])) {
            return None;
        } else if run != 0.0 {
            let [a, b] = [(low - from[i]) / run, (high - from[i]) / run];
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    (enter < leave)
        .then(|| [enter, leave].map(|share| [0, 1].map(|i| from[i] + share * (to[i] - from[i]))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike() {
        let points =
            (0..100_000).map(|i| [i as f32 / 1000.0, if i == 54_321 { -70.0 } else { 0.0 }]);
        let kept = column_extremes(points);
        assert!(kept.len() <= 402 && kept.iter().any(|point| point[1] == -70.0));
    }

    #[test]
    fn segments_are_cut_at_the_edge() {
        let area = Area::between([0.0, 0.0], [10.0, 10.0]);
        assert_eq!(clip(area, [-10.0, 5.0], [30.0, 5.0]), Some([[0.0, 5.0], [10.0, 5.0]]));
        assert_eq!(clip(area, [-10.0, 11.0], [30.0, 11.0]), None);
        assert_eq!(clip(area, [1.0, f32::NAN], [2.0, 2.0]), None);
    }
}
