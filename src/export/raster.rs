//! A canvas of pixels, for the frames of an animation. Writing each arena as SVG and reading that
//! again would take most of their time.

use super::glow::{CONTOURS, between, contour_of};
use super::svg::{DASHES, Svg, strip_outline};
use crate::figure::Colour;
use crate::figure::canvas::{Anchor, Area, Canvas, Pen, Pixel};
use crate::figure::palette::{Rgba, Theme};
use resvg::tiny_skia::{
    Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, StrokeDash,
    Transform,
};
use std::sync::Arc;

/// The pixels of one panel, and where they begin on the page.
pub struct Patch {
    pixels: Pixmap,
    corner: [usize; 2],
}

impl Patch {
    pub fn copy_to(&self, page: &mut Pixmap) {
        let [left, top] = self.corner;
        let [own_width, width] = [&self.pixels, page].map(|pixels| pixels.width() as usize);
        let rows = page.pixels_mut().chunks_mut(width).skip(top);
        for (row, own) in rows.zip(self.pixels.pixels().chunks(own_width)) {
            for (pixel, own) in row[left.min(width)..].iter_mut().zip(own) {
                *pixel = *own;
            }
        }
    }
}

pub struct Raster<'a> {
    /// The rest of the page, which takes the labels.
    page: &'a mut Svg,
    pub patch: Patch,
    /// From the page's units to the patch's pixels.
    transform: Transform,
}

fn paint([r, g, b, a]: Rgba) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}

pub fn paper(theme: Theme) -> Color {
    let [r, g, b, a] = Colour::PAPER.rgba(theme);
    Color::from_rgba8(r, g, b, a)
}

fn through(points: impl IntoIterator<Item = Pixel>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for [x, y] in points.into_iter().filter(|[x, y]| (x + y).is_finite()) {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path.finish()
}

impl<'a> Raster<'a> {
    /// It covers `area` of the page, with `scale` pixels to a unit.
    pub fn new(page: &'a mut Svg, area: Area, scale: f32) -> Option<Self> {
        let [left, top, right, bottom] =
            [area.left, area.top, area.right(), area.bottom()].map(|edge| (scale * edge).round());
        let mut pixels = Pixmap::new((right - left) as u32, (bottom - top) as u32)?;
        pixels.fill(paper(page.theme()));
        let patch = Patch { pixels, corner: [left as usize, top as usize] };
        Some(Self {
            page,
            patch,
            transform: Transform::from_row(scale, 0.0, 0.0, scale, -left, -top),
        })
    }

    fn fill(&mut self, path: Option<Path>, colour: Rgba) {
        if let Some(path) = path {
            let rule = FillRule::Winding;
            self.patch.pixels.fill_path(&path, &paint(colour), rule, self.transform, None);
        }
    }

    fn stroke(&mut self, path: Option<Path>, pen: Pen) {
        let dash = pen.dashed.then(|| StrokeDash::new(DASHES.to_vec(), 0.0)).flatten();
        let stroke =
            Stroke { width: pen.width, line_join: LineJoin::Round, dash, ..Stroke::default() };
        if let Some(path) = path {
            self.patch.pixels.stroke_path(&path, &paint(pen.colour), &stroke, self.transform, None);
        }
    }

    fn block(&mut self, area: Area, paint: &Paint) {
        if let Some(block) = Rect::from_xywh(area.left, area.top, area.width, area.height) {
            self.patch.pixels.fill_rect(block, paint, self.transform, None);
        }
    }
}

impl Canvas for Raster<'_> {
    fn theme(&self) -> Theme {
        self.page.theme()
    }

    fn fineness(&self) -> f32 {
        self.page.fineness()
    }

    fn line(&mut self, points: &[Pixel], pen: Pen) {
        self.stroke(through(points.iter().copied()), pen);
    }

    fn polygon(&mut self, corners: &[Pixel], colour: Rgba) {
        self.fill(through(corners.iter().copied()), colour);
    }

    fn strip(&mut self, rungs: &[[Pixel; 2]], colour: Rgba) {
        self.fill(through(strip_outline(rungs)), colour);
    }

    fn disc(&mut self, [x, y]: Pixel, radius: f32, colour: Rgba) {
        self.fill(PathBuilder::from_circle(x, y, radius), colour);
    }

    fn ring(&mut self, [x, y]: Pixel, radius: f32, pen: Pen) {
        self.stroke(PathBuilder::from_circle(x, y, radius), pen);
    }

    fn specks(&mut self, centres: &[Pixel], radius: f32, colour: Rgba) {
        let paint = paint(colour);
        for &centre in centres {
            self.block(Area::between(centre, centre).grown(radius), &paint);
        }
    }

    fn cells(&mut self, area: Area, columns: usize, colours: &[Rgba]) {
        let width = area.width / columns as f32;
        let height = area.height / (colours.len() / columns) as f32;
        for (cell, &colour) in colours.iter().enumerate() {
            let left = area.left + (cell % columns) as f32 * width;
            let top = area.top + (cell / columns) as f32 * height;
            self.block(
                Area { left, top, width, height },
                &Paint { anti_alias: false, ..paint(colour) },
            );
        }
    }

    fn glow(&mut self, area: Area, columns: usize, levels: &Arc<[u8]>, colour: Rgba) {
        let Transform { sx: scale, tx, ty, .. } = self.transform;
        let pixels = &mut self.patch.pixels;
        let width = pixels.width() as usize;
        // For each pixel along an axis that lies within the field, its share of the way across that.
        let shares = |count: usize, start: f32, length: f32| {
            let all = (0..count).map(move |pixel| (pixel, (pixel as f32 + 0.5 - start) / length));
            all.filter(|(_, share)| (0.0..1.0).contains(share))
        };
        let across = Vec::from_iter(
            shares(width, scale * area.left + tx, scale * area.width)
                .map(|(pixel, share)| (pixel, between(share, columns))),
        );

        let mut blended = vec![0.0; columns];
        for (line, share) in
            shares(pixels.height() as usize, scale * area.top + ty, scale * area.height)
        {
            let (rows, up) = between(1.0 - share, levels.len() / columns);
            let [below, above] = rows.map(|row| &levels[row * columns..][..columns]);
            let is_lit = |&column: &usize| below[column] | above[column] != 0;
            let Some(first) = (0..columns).find(is_lit) else { continue };
            let last = (0..columns).rfind(is_lit).unwrap_or(first);
            for ((level, &low), &high) in blended.iter_mut().zip(below).zip(above) {
                *level = f32::from(low) + up * (f32::from(high) - f32::from(low));
            }

            let start = across.partition_point(|(_, ([_, right], _))| *right < first);
            let end = across.partition_point(|(_, ([left, _], _))| *left <= last);
            let line = &mut pixels.data_mut().as_chunks_mut::<4>().0[line * width..];
            for &(pixel, ([left, right], along)) in &across[start..end] {
                let contour = contour_of(blended[left] + along * (blended[right] - blended[left]));
                if contour > 0 {
                    let opacity = (usize::from(colour[3]) * contour / CONTOURS) as u16;
                    for (own, new) in line[pixel][..3].iter_mut().zip(colour) {
                        let mixed = u16::from(*own) * (255 - opacity) + u16::from(new) * opacity;
                        *own = ((mixed + 127) / 255) as u8;
                    }
                }
            }
        }
    }

    fn label(&mut self, at: Pixel, anchor: Anchor, text: &str, size: f32, colour: Rgba) {
        self.page.label(at, anchor, text, size, colour);
    }
}
