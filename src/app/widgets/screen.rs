//! A canvas that makes egui's shapes.

use crate::app::design::{self, ink};
use crate::figure::canvas::{Anchor, Area, Canvas, Pen, Pixel};
use crate::figure::palette::{Rgba, Theme};
use eframe::egui::epaint::TextShape;
use eframe::egui::{
    Color32, ColorImage, FontId, Id, Mesh, Pos2, Rect, Shape, Stroke, TextureOptions, Ui, pos2,
    vec2,
};
use std::sync::Arc;

/// Beyond this many, a mesh would be megabytes of vertices in every frame.
const MOST_MESHED_SPECKS: usize = 12_000;

/// A glow's texture, which is kept while it is drawn unchanged.
#[derive(Clone)]
struct Glow {
    levels: Arc<[u8]>,
    texture: eframe::egui::TextureHandle,
    last_drawn: u64,
}

pub struct Screen<'a> {
    ui: &'a Ui,
    pub shapes: Vec<Shape>,
}

pub fn area(rect: Rect) -> Area {
    Area::between(rect.min.into(), rect.max.into())
}

pub fn rect(area: Area) -> Rect {
    Rect::from_min_size(pos2(area.left, area.top), vec2(area.width, area.height))
}

fn positions(points: &[Pixel]) -> Vec<Pos2> {
    points.iter().map(Pos2::from).filter(|point| point.is_finite()).collect()
}

impl<'a> Screen<'a> {
    pub fn new(ui: &'a Ui) -> Self {
        Self { ui, shapes: Vec::new() }
    }

    /// Draws specks as one image with a texel for each place that a speck could be.
    fn speck_image(&mut self, centres: &[Pixel], side: f32, colour: Rgba) {
        let bounds = centres
            .iter()
            .fold(Rect::NOTHING, |bounds, centre| bounds.union(Rect::from_pos(centre.into())));
        let side = side.max(bounds.size().max_elem() / 2000.0);
        let size = [bounds.width(), bounds.height()].map(|length| (length / side) as usize + 1);
        let mut image = ColorImage::filled(size, Color32::TRANSPARENT);
        let tint = ink(colour);
        for [x, y] in centres {
            image[(((x - bounds.left()) / side) as usize, ((y - bounds.top()) / side) as usize)] =
                tint;
        }
        let texture = self.ui.ctx().load_texture("specks", image, TextureOptions::LINEAR);
        let rect = Rect::from_min_size(
            bounds.min - vec2(side, side) / 2.0,
            vec2(size[0] as f32, size[1] as f32) * side,
        );
        self.shapes.push(Shape::image(
            texture.id(),
            rect,
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        ));
        // The texture lives until the next frame's takes its place.
        self.ui.data_mut(|data| data.insert_temp(Id::unique(("specks", colour)), texture));
    }
}

impl Canvas for Screen<'_> {
    fn theme(&self) -> Theme {
        design::theme(self.ui)
    }

    fn fineness(&self) -> f32 {
        self.ui.ctx().pixels_per_point().clamp(1.0, 2.0)
    }

    fn line(&mut self, points: &[Pixel], pen: Pen) {
        let points = positions(points);
        let stroke = Stroke::new(pen.width, ink(pen.colour));
        let length = || points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f32>();
        // Dashes along a very long or jagged line would be thousands of shapes, and could not be
        // seen.
        if pen.dashed && length() < 8000.0 {
            Shape::dashed_line_many(&points, stroke, 5.0, 3.5, &mut self.shapes);
        } else if let [from, to] = points[..] {
            self.shapes.push(Shape::line_segment([from, to], stroke));
        } else {
            self.shapes.push(Shape::line(points, stroke));
        }
    }

    fn polygon(&mut self, corners: &[Pixel], colour: Rgba) {
        self.shapes.push(match *corners {
            [a, b, c, d] if a[1] == b[1] && b[0] == c[0] && c[1] == d[1] && d[0] == a[0] => {
                Shape::rect_filled(Rect::from_two_pos(a.into(), c.into()), 0, ink(colour))
            }
            _ => Shape::convex_polygon(positions(corners), ink(colour), Stroke::NONE),
        });
    }

    fn strip(&mut self, rungs: &[[Pixel; 2]], colour: Rgba) {
        let mut mesh = Mesh::default();
        rungs
            .as_flattened()
            .iter()
            .for_each(|point| mesh.colored_vertex(point.into(), ink(colour)));
        (2..mesh.vertices.len() as u32)
            .for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
        self.shapes.push(mesh.into());
    }

    fn disc(&mut self, centre: Pixel, radius: f32, colour: Rgba) {
        self.shapes.push(Shape::circle_filled(centre.into(), radius, ink(colour)));
    }

    fn ring(&mut self, centre: Pixel, radius: f32, pen: Pen) {
        self.shapes.push(Shape::circle_stroke(centre.into(), radius, (pen.width, ink(pen.colour))));
    }

    fn specks(&mut self, centres: &[Pixel], radius: f32, colour: Rgba) {
        if centres.len() > MOST_MESHED_SPECKS {
            return self.speck_image(centres, 2.0 * radius, colour);
        }
        let mut mesh = Mesh::default();
        let colour = ink(colour);
        mesh.reserve_vertices(4 * centres.len());
        mesh.reserve_triangles(2 * centres.len());
        centres.iter().for_each(|centre| {
            mesh.add_colored_rect(
                Rect::from_center_size(centre.into(), vec2(2.0 * radius, 2.0 * radius)),
                colour,
            )
        });
        self.shapes.push(mesh.into());
    }

    fn cells(&mut self, area: Area, columns: usize, colours: &[Rgba]) {
        let mut mesh = Mesh::default();
        let size =
            vec2(area.width / columns as f32, area.height / (colours.len() / columns) as f32);
        let corner = |column: usize, row: usize| {
            pos2(area.left + column as f32 * size.x, area.top + row as f32 * size.y)
        };
        for (row, colours) in colours.chunks(columns).enumerate() {
            let mut column = 0;
            for alike in colours.chunk_by(|a, b| a == b) {
                mesh.add_colored_rect(
                    Rect::from_min_max(corner(column, row), corner(column + alike.len(), row + 1)),
                    ink(alike[0]),
                );
                column += alike.len();
            }
        }
        self.shapes.push(mesh.into());
    }

    fn glow(&mut self, area: Area, columns: usize, levels: &Arc<[u8]>, colour: Rgba) {
        let ctx = self.ui.ctx();
        let key = Id::unique("glows");
        let (mut kept, now): (Vec<Glow>, _) = (
            ctx.data_mut(|data| data.remove_temp(key)).unwrap_or_default(),
            ctx.cumulative_pass_nr(),
        );
        kept.retain(|glow| glow.last_drawn + 1 >= now);
        let place = kept.iter().position(|glow| {
            Arc::ptr_eq(&glow.levels, levels)
                || (glow.levels == *levels && glow.texture.size()[0] == columns)
        });
        let place = place.unwrap_or_else(|| {
            let rows = levels.len() / columns;
            let most = ctx.input(|input| input.max_texture_side);
            let strides = [columns, rows].map(|count| count.div_ceil(most));
            let shown = levels
                .chunks(columns)
                .step_by(strides[1])
                .flat_map(|row| row.iter().step_by(strides[0]));
            let pixels = shown
                .map(|&level| Color32::from_rgba_premultiplied(level, level, level, level))
                .collect();
            let image =
                ColorImage::new([columns.div_ceil(strides[0]), rows.div_ceil(strides[1])], pixels);
            kept.push(Glow {
                levels: Arc::clone(levels),
                texture: ctx.load_texture("glow", image, TextureOptions::LINEAR),
                last_drawn: now,
            });
            kept.len() - 1
        });
        kept[place].last_drawn = now;
        let upside_down = Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0));
        self.shapes.push(Shape::image(
            kept[place].texture.id(),
            rect(area),
            upside_down,
            ink(colour),
        ));
        ctx.data_mut(|data| data.insert_temp(key, kept));
    }

    fn label(&mut self, at: Pixel, anchor: Anchor, text: &str, size: f32, colour: Rgba) {
        // Every size is another set of glyphs in the font atlas.
        let font = FontId::proportional((2.0 * size).round() / 2.0);
        let galley = self.ui.painter().layout_no_wrap(text.to_owned(), font, ink(colour));
        let [width, height] = [galley.size().x, galley.size().y];
        let (offset, angle) = match anchor {
            Anchor::Start => (vec2(0.0, -height / 2.0), 0.0),
            Anchor::Middle => (vec2(-width, -height) / 2.0, 0.0),
            Anchor::End => (vec2(-width, -height / 2.0), 0.0),
            Anchor::Upright => (vec2(-height, width) / 2.0, -std::f32::consts::FRAC_PI_2),
        };
        let corner = (Pos2::from(at) + offset).round();
        self.shapes.push(TextShape::new(corner, galley, ink(colour)).with_angle(angle).into());
    }
}
