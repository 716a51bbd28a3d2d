//! A canvas that writes SVG.

use super::glow::{CONTOURS, between, contour_of};
use crate::figure::canvas::{Anchor, Area, Canvas, Pen, Pixel};
use crate::figure::palette::{Rgba, Theme};
use std::fmt::Write;

#[derive(Clone)]
pub struct Svg {
    theme: Theme,
    /// Set for print, where no text may be smaller than this.
    least_text: Option<f32>,
    pub body: String,
    clips: usize,
}

/// Text as XML character data. What XML cannot hold at all becomes a space.
pub fn escape(text: &str) -> String {
    let illegal = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(illegal, " ")
}

fn paint(attribute: &str, [r, g, b, a]: Rgba) -> String {
    let opacity = if a == 255 {
        String::new()
    } else {
        format!(" {attribute}-opacity=\"{:.2}\"", f32::from(a) / 255.0)
    };
    format!("{attribute}=\"#{r:02x}{g:02x}{b:02x}\"{opacity}")
}

/// The lengths of a dash and of a gap.
pub const DASHES: [f32; 2] = [5.0, 3.5];

pub fn strip_outline(rungs: &[[Pixel; 2]]) -> impl Iterator<Item = Pixel> {
    rungs.iter().map(|rung| rung[0]).chain(rungs.iter().rev().map(|rung| rung[1]))
}

fn stroke(pen: Pen) -> String {
    let [dash, gap] = DASHES;
    let dashes =
        if pen.dashed { format!(" stroke-dasharray=\"{dash} {gap}\"") } else { String::new() };
    format!(
        "fill=\"none\" {} stroke-width=\"{:.2}\"{dashes}",
        paint("stroke", pen.colour),
        pen.width
    )
}

fn list(points: impl IntoIterator<Item = Pixel>) -> String {
    let finite = points.into_iter().filter(|[x, y]| (x + y).is_finite());
    finite.map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

fn placed(area: Area) -> String {
    format!(
        "x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\"",
        area.left, area.top, area.width, area.height
    )
}

impl Svg {
    pub fn new(theme: Theme, least_text: Option<f32>) -> Self {
        Self { theme, least_text, body: String::new(), clips: 0 }
    }

    /// The size at which text that asks for `size` is set.
    pub fn legible(&self, size: f32) -> f32 {
        size.max(self.least_text.unwrap_or(0.0))
    }

    fn add(&mut self, element: String) {
        self.body += &element;
        self.body.push('\n');
    }

    /// One line of text, centred vertically on `at`.
    pub fn text(
        &mut self,
        [x, y]: Pixel,
        anchor: Anchor,
        text: &str,
        size: f32,
        colour: Rgba,
        bold: bool,
    ) {
        let (name, turn) = match anchor {
            Anchor::Start => ("start", String::new()),
            Anchor::Middle => ("middle", String::new()),
            Anchor::End => ("end", String::new()),
            Anchor::Upright => ("middle", format!(" transform=\"rotate(-90 {x:.2} {y:.2})\"")),
        };
        let size = self.legible(size);
        let baseline = y + 0.35 * size;
        let weight = if bold { " font-weight=\"bold\"" } else { "" };
        let fill = paint("fill", colour);
        let text = escape(text);
        self.add(format!("<text x=\"{x:.2}\" y=\"{baseline:.2}\" font-size=\"{size:.1}\" text-anchor=\"{name}\" {fill}{weight}{turn}>{text}</text>"));
    }

    pub fn clipped(&mut self, area: Area, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        self.add(format!(
            "<clipPath id=\"clip{0}\"><rect {1}/></clipPath><g clip-path=\"url(#clip{0})\">",
            self.clips,
            placed(area)
        ));
        draw(self);
        self.add("</g>".to_owned());
    }
}

impl Canvas for Svg {
    fn theme(&self) -> Theme {
        self.theme
    }

    fn fineness(&self) -> f32 {
        if self.least_text.is_some() { 2.0 } else { 1.0 }
    }

    fn line(&mut self, points: &[Pixel], pen: Pen) {
        self.add(format!(
            "<polyline points=\"{}\" {}/>",
            list(points.iter().copied()),
            stroke(pen)
        ));
    }

    fn polygon(&mut self, corners: &[Pixel], colour: Rgba) {
        self.add(format!(
            "<polygon points=\"{}\" {}/>",
            list(corners.iter().copied()),
            paint("fill", colour)
        ));
    }

    fn strip(&mut self, rungs: &[[Pixel; 2]], colour: Rgba) {
        self.polygon(&Vec::from_iter(strip_outline(rungs)), colour);
    }

    fn disc(&mut self, [x, y]: Pixel, radius: f32, colour: Rgba) {
        self.add(format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {}/>",
            paint("fill", colour)
        ));
    }

    fn ring(&mut self, [x, y]: Pixel, radius: f32, pen: Pen) {
        self.add(format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {}/>",
            stroke(pen)
        ));
    }

    fn specks(&mut self, centres: &[Pixel], radius: f32, colour: Rgba) {
        let strokes: String = centres
            .iter()
            .map(|[x, y]| format!("M{:.1} {y:.1}h{:.1}", x - radius, 2.0 * radius))
            .collect();
        self.add(format!("<path d=\"{strokes}\" {}/>", stroke(Pen::solid(colour, 2.0 * radius))));
    }

    fn cells(&mut self, area: Area, columns: usize, colours: &[Rgba]) {
        // Each block reaches a little under its neighbours, or viewers show seams between them.
        const OVERLAP: f32 = 0.6;
        let width = area.width / columns as f32;
        let height = area.height / (colours.len() / columns) as f32;
        for (row, colours) in colours.chunks(columns).enumerate() {
            let mut left = area.left;
            let top = area.top + row as f32 * height;
            for alike in colours.chunk_by(|a, b| a == b) {
                let block = Area {
                    left,
                    top,
                    width: alike.len() as f32 * width + OVERLAP,
                    height: height + OVERLAP,
                };
                if alike[0][3] > 0 {
                    self.add(format!("<rect {} {}/>", placed(block), paint("fill", alike[0])));
                }
                left += alike.len() as f32 * width;
            }
        }
    }

    /// As contours laid over one another, so that the figure stays a drawing.
    fn glow(
        &mut self,
        area: Area,
        columns: usize,
        levels: &std::sync::Arc<[u8]>,
        [r, g, b, a]: Rgba,
    ) {
        let rows = levels.len() / columns;
        let [across, down] =
            [area.width, area.height].map(|length| (1.3 * length).clamp(1.0, 640.0) as usize);
        let between = |index: usize, samples: usize, cells: usize| {
            between((index as f32 + 0.5) / samples as f32, cells)
        };
        let samples = Vec::from_iter((0..across).map(|sample| between(sample, across, columns)));
        let mut paths = vec![String::new(); CONTOURS];
        for line in 0..down {
            let (rows, up) = between(down - 1 - line, down, rows);
            let [below, above] = rows.map(|row| &levels[row * columns..][..columns]);
            if below.iter().chain(above).all(|&level| level == 0) {
                continue;
            }
            let contour = |&([left, right], along): &([usize; 2], f32)| {
                let of_row = |row: &[u8]| {
                    (1.0 - along) * f32::from(row[left]) + along * f32::from(row[right])
                };
                let [low, high] = [of_row(below), of_row(above)];
                contour_of(low + up * (high - low))
            };
            // Where each contour that is now open began.
            let mut starts: Vec<usize> = Vec::new();
            for (sample, height) in samples.iter().map(contour).chain([0]).enumerate() {
                if height == starts.len() {
                    continue;
                }
                for (path, start) in paths.iter_mut().zip(&starts).skip(height) {
                    // Writing to a string cannot fail.
                    let _ = write!(path, "M{start} {line}H{sample}v1H{start}z");
                }
                starts.resize(height, sample);
            }
        }
        let scale = [area.width / across as f32, area.height / down as f32];
        self.add(format!(
            "<g transform=\"matrix({} 0 0 {} {:.2} {:.2})\" {}>",
            scale[0],
            scale[1],
            area.left,
            area.top,
            paint("fill", [r, g, b, 255])
        ));
        let step = f32::from(a) / 255.0 / CONTOURS as f32;
        for (below, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) {
            self.add(format!(
                "<path fill-opacity=\"{:.3}\" d=\"{path}\"/>",
                step / (1.0 - below as f32 * step)
            ));
        }
        self.add("</g>".to_owned());
    }

    fn label(&mut self, at: Pixel, anchor: Anchor, text: &str, size: f32, colour: Rgba) {
        self.text(at, anchor, text, 0.92 * size, colour, false);
    }
}
