//! Draws an arena on any canvas.

use super::Colour;
use super::canvas::{Anchor, Area, Canvas, Pen, Pixel, Viewport, arrow, economical_line};
use super::glyph_paint::paint_glyph;
use super::palette::Rgba;
use super::scene::{Glyph, Item, Scene};

/// Below this radius a glyph's shape cannot be told, and it is drawn as a speck.
const SMALLEST_SHAPED: f32 = 2.2;

impl Scene {
    pub fn centre(&self) -> super::Point {
        [self.x, self.y].map(|[low, high]| 0.5 * (low + high))
    }

    /// Its width over its height.
    pub fn aspect(&self) -> f32 {
        let aspect = ((self.x[1] - self.x[0]) / (self.y[1] - self.y[0])) as f32;
        if aspect.is_normal() { aspect } else { 1.0 }
    }

    /// The whole scene, centred in `area` at one scale for both axes.
    pub fn fitted(&self, area: Area) -> Viewport {
        let [width, height] = [area.width, area.height].map(f64::from);
        let unit = ((self.x[1] - self.x[0]) / width).max((self.y[1] - self.y[0]) / height);
        let about = |[low, high]: [f64; 2], length: f64| {
            [-0.5, 0.5].map(|side| 0.5 * (low + high) + side * unit * length)
        };
        Viewport { area, x: about(self.x, width), y: about(self.y, height) }
    }
}

pub fn paint_scene(canvas: &mut dyn Canvas, scene: &Scene, viewport: &Viewport) {
    let theme = canvas.theme();
    let scale = viewport.scale()[0];
    // Text and lines are laid out for a scene 400 units across, and follow its size within limits.
    let across = (scene.x[1] - scene.x[0]).min(1.5 * (scene.y[1] - scene.y[0])) * scale;
    let emphasis = (across as f32 / 400.0).clamp(0.78, 1.5);
    let length = |radius: f64| (radius * scale) as f32;
    let mut has_field_beneath = false;
    for (index, item) in scene.items.iter().enumerate() {
        match *item {
            Item::Disc { centre, radius, colour } => {
                canvas.disc(viewport.pixel(centre), length(radius), colour.rgba(theme));
            }
            Item::Ring { centre, radius, colour, width } => {
                canvas.ring(
                    viewport.pixel(centre),
                    length(radius),
                    Pen::solid(colour.rgba(theme), width * emphasis),
                );
            }
            Item::Path { ref points, colour, width, dashed } => {
                let pen = Pen { colour: colour.rgba(theme), width: width * emphasis, dashed };
                economical_line(
                    canvas,
                    viewport.area,
                    points.iter().map(|&point| viewport.pixel(point)),
                    pen,
                );
            }
            Item::Arrow { from, to, colour, width } => {
                let pen = Pen::solid(colour.rgba(theme), width * emphasis);
                arrow(canvas, viewport.pixel(from), viewport.pixel(to), pen);
            }
            Item::Polygon { ref corners, colour } => {
                let corners: Vec<Pixel> =
                    corners.iter().map(|&corner| viewport.pixel(corner)).collect();
                canvas.polygon(&corners, colour.rgba(theme));
            }
            Item::Label { at, ref text, size, colour } => {
                canvas.label(
                    viewport.pixel(at),
                    Anchor::Middle,
                    text,
                    size * emphasis,
                    colour.rgba(theme),
                );
            }
            Item::Glow { corner, columns, ref levels, colour } => {
                has_field_beneath = true;
                canvas.glow(
                    Area::between(viewport.pixel([0.0; 2]), viewport.pixel(corner)),
                    columns,
                    levels,
                    colour.rgba(theme),
                );
            }
            Item::Swarm { glyph, radius, colour, ref members } => {
                if std::mem::take(&mut has_field_beneath) {
                    paint_halos(canvas, viewport, &scene.items[index..]);
                }
                paint_swarm(canvas, viewport, glyph, length(radius), colour.rgba(theme), members);
            }
        }
    }
}

/// Clears the field from under each animal, so that one stands out even from its own colour. All
/// halos go first, or each would dim the animals beside it.
fn paint_halos(canvas: &mut dyn Canvas, viewport: &Viewport, items: &[Item]) {
    let colour = Colour::PAPER.faded(0.55).rgba(canvas.theme());
    for item in items {
        let Item::Swarm { glyph, radius, members, .. } = item else { continue };
        let radius = (radius * viewport.scale()[0]) as f32;
        if matches!(glyph, Glyph::Ring | Glyph::Stroke) || radius < SMALLEST_SHAPED {
            continue;
        }
        for &[x, y, ..] in members {
            let at = viewport.pixel([x.into(), y.into()]);
            if viewport.area.grown(radius).contains(at) {
                canvas.disc(at, radius, colour);
            }
        }
    }
}

fn paint_swarm(
    canvas: &mut dyn Canvas,
    viewport: &Viewport,
    glyph: Glyph,
    radius: f32,
    colour: Rgba,
    members: &[[f32; 4]],
) {
    let reach = viewport.area.grown(2.0 * radius);
    let placed =
        members.iter().map(|&[x, y, dx, dy]| (viewport.pixel([x.into(), y.into()]), [dx, -dy]));
    let visible = placed.filter(|(at, _)| reach.contains(*at));
    if glyph == Glyph::Stroke {
        // A stroke's vector is its whole length, so it is drawn only when its owner has a shape.
        let scale = viewport.scale()[0] as f32;
        if radius >= SMALLEST_SHAPED {
            for (at, [dx, dy]) in visible {
                canvas
                    .line(&[at, [at[0] + dx * scale, at[1] + dy * scale]], Pen::solid(colour, 1.0));
            }
        }
    } else if radius >= SMALLEST_SHAPED {
        visible.for_each(|(at, heading)| paint_glyph(canvas, glyph, at, heading, radius, colour));
    } else if glyph != Glyph::Ring {
        let mut centres = Vec::with_capacity(members.len());
        centres.extend(visible.map(|(at, _)| at));
        canvas.specks(&centres, radius.max(0.55), colour);
    }
}
