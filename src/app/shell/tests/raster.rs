//! Draws egui's triangles in software, so that pictures of the window need no display or GPU.

use eframe::egui::epaint::{ImageData, Primitive, Vertex};
use eframe::egui::{
    Color32, ColorImage, Context, FullOutput, Pos2, Rect, TextureId, TexturesDelta, pos2,
};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The harness owns one clone, and keeps the textures up to date through it.
#[derive(Clone, Default)]
pub struct Rasteriser {
    textures: Rc<RefCell<HashMap<TextureId, ColorImage>>>,
}

impl egui_kittest::TestRenderer for Rasteriser {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.textures.borrow_mut();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(patch) = change.image;
                let Some([left, top]) = change.pos else {
                    textures.insert(id, ColorImage::clone(&patch));
                    continue;
                };
                let texture =
                    textures.get_mut(&id).expect("a texture is made before it is patched");
                for (index, &pixel) in patch.pixels.iter().enumerate() {
                    texture[(left + index % patch.width(), top + index / patch.width())] = pixel;
                }
            }
        }
        delta.clear();
    }
}

fn channels(colour: Color32) -> [f32; 4] {
    colour.to_array().map(|channel| f32::from(channel) / 255.0)
}

/// Twice the signed area of the triangle `from`, `to`, `point`.
fn edge_function(from: Pos2, to: Pos2, point: Pos2) -> f64 {
    let [from, to, point] = [from, to, point].map(|own| [f64::from(own.x), f64::from(own.y)]);
    (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
}

/// Bilinear filtering, clamped to the edge.
fn sample_texture(texture: &ColorImage, uv: [f32; 2]) -> [f32; 4] {
    let [columns, rows] = [0, 1].map(|axis| {
        let last = texture.size[axis] - 1;
        let place = (uv[axis] * texture.size[axis] as f32 - 0.5).clamp(0.0, last as f32);
        let below = place as usize;
        [(below, 1.0 - place.fract()), ((below + 1).min(last), place.fract())]
    });
    let mut texel = [0.0; 4];
    for (column, across) in columns {
        for (row, down) in rows {
            for (sum, own) in texel.iter_mut().zip(channels(texture[(column, row)])) {
                *sum += across * down * own;
            }
        }
    }
    texel
}

/// Barycentric interpolation, and blending of premultiplied colours.
fn fill_triangle(image: &mut ColorImage, corners: [Vertex; 3], texture: &ColorImage, clip: Rect) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let area = edge_function(a, b, c);
    let bounds = Rect::from_points(&[a, b, c]).expand(1.0).intersect(clip);
    if area == 0.0 || !bounds.is_positive() {
        return;
    }
    let colours = corners.map(|corner| channels(corner.color));
    for y in bounds.top().round() as usize..bounds.bottom().round() as usize {
        for x in bounds.left().round() as usize..bounds.right().round() as usize {
            // A little off the centre, so that no sample lies on an edge that two triangles share.
            let sample = pos2(x as f32 + 0.5013, y as f32 + 0.5029);
            let weights = [(b, c), (c, a), (a, b)]
                .map(|(from, to)| (edge_function(from, to, sample) / area) as f32);
            if weights.iter().any(|&weight| weight < 0.0) {
                continue;
            }
            let mix = |of: &dyn Fn(usize) -> f32| (0..3).map(|i| weights[i] * of(i)).sum::<f32>();
            let texel = sample_texture(texture, [0, 1].map(|axis| mix(&|i| corners[i].uv[axis])));
            let source = [0, 1, 2, 3].map(|channel| texel[channel] * mix(&|i| colours[i][channel]));
            let beneath = channels(image[(x, y)]);
            let [red, green, blue] = [0, 1, 2].map(|channel| {
                (255.0 * (source[channel] + (1.0 - source[3]) * beneath[channel])).round() as u8
            });
            image[(x, y)] = Color32::from_rgb(red, green, blue);
        }
    }
}

impl Rasteriser {
    pub fn draw(&self, ctx: &Context, output: &FullOutput) -> ColorImage {
        let scale = ctx.pixels_per_point();
        let screen = Rect::from_min_size(Pos2::ZERO, (ctx.content_rect().size() * scale).round());
        let size = [screen.width() as usize, screen.height() as usize];
        let mut image = ColorImage::filled(size, Color32::BLACK);
        let textures = self.textures.borrow();
        for clipped in ctx.tessellate(output.shapes.clone(), scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            let clip = (clipped.clip_rect * scale).intersect(screen);
            for triangle in mesh.indices.chunks_exact(3) {
                let corners = [0, 1, 2].map(|corner| {
                    let vertex = mesh.vertices[triangle[corner] as usize];
                    Vertex { pos: vertex.pos * scale, ..vertex }
                });
                fill_triangle(&mut image, corners, &textures[&mesh.texture_id], clip);
            }
        }
        image
    }
}
