//! The animals, seen from above. Each is laid out in units of its radius: ahead, then aside.

use super::canvas::{Canvas, Pen, Pixel};
use super::palette::Rgba;
use super::scene::Glyph;

/// From this radius on, in dots, limbs are worth drawing.
const LIMBED: f32 = 5.5;
/// From this radius on, so is the disc that collides.
const OUTLINED: f32 = 13.0;

struct Body<'a> {
    canvas: &'a mut dyn Canvas,
    at: Pixel,
    /// One radius along the heading.
    forwards: [f32; 2],
    radius: f32,
    colour: Rgba,
}

impl Body<'_> {
    fn pixel(&self, [ahead, aside]: [f32; 2]) -> Pixel {
        let [dx, dy] = self.forwards;
        [self.at[0] + ahead * dx - aside * dy, self.at[1] + ahead * dy + aside * dx]
    }

    fn dots(&self) -> f32 {
        self.radius * self.canvas.fineness()
    }

    fn faded(&self, divisor: u8) -> Rgba {
        let [r, g, b, a] = self.colour;
        [r, g, b, a / divisor]
    }

    fn ball(&mut self, ahead: f32, size: f32) {
        self.canvas.disc(self.pixel([ahead, 0.0]), size * self.radius, self.colour);
    }

    fn oval(&mut self, ahead: f32, [length, width]: [f32; 2]) {
        if self.dots() < LIMBED {
            return self.ball(ahead, 0.55 * (length + width));
        }
        let corners = if self.radius < OUTLINED { 12 } else { 28 };
        let corner = |i: u8| {
            let (sin, cos) =
                libm::sincosf(f32::from(i) * std::f32::consts::TAU / f32::from(corners));
            self.pixel([ahead + length * cos, width * sin])
        };
        let outline: Vec<Pixel> = (0..corners).map(corner).collect();
        self.canvas.polygon(&outline, self.colour);
    }

    fn mirrored(&self, points: &[[f32; 2]]) -> [Vec<Pixel>; 2] {
        [-1.0, 1.0].map(|side| {
            points.iter().map(|&[ahead, aside]| self.pixel([ahead, side * aside])).collect()
        })
    }

    /// A convex shape on each side.
    fn plates(&mut self, corners: &[[f32; 2]], colour: Rgba) {
        for plate in self.mirrored(corners) {
            self.canvas.polygon(&plate, colour);
        }
    }

    /// A line on each side.
    fn limbs(&mut self, joints: &[[f32; 2]], thickness: f32) {
        let pen = Pen::solid(
            self.colour,
            (thickness * self.radius).clamp(0.7 / self.canvas.fineness(), 4.0),
        );
        for limb in self.mirrored(joints) {
            self.canvas.line(&limb, pen);
        }
    }

    fn disc_that_collides(&mut self) {
        if self.radius >= OUTLINED {
            self.canvas.disc(self.at, self.radius, self.faded(8));
        }
    }

    fn termite_legs(&mut self) {
        self.disc_that_collides();
        if self.dots() >= LIMBED {
            self.limbs(&[[0.1, 0.1], [0.3, 0.55], [0.55, 0.78]], 0.07);
            self.limbs(&[[0.0, 0.1], [-0.03, 0.62], [-0.15, 0.95]], 0.07);
            self.limbs(&[[-0.1, 0.1], [-0.35, 0.58], [-0.7, 0.72]], 0.07);
        }
    }

    fn worker(&mut self) {
        self.termite_legs();
        self.oval(-0.42, [0.58, 0.4]);
        self.ball(0.22, 0.26);
        self.ball(0.66, 0.34);
    }

    fn soldier(&mut self) {
        self.termite_legs();
        self.oval(-0.55, [0.45, 0.33]);
        self.oval(0.25, [0.52, 0.52]);
        self.plates(&[[0.45, 0.48], [0.95, 0.42], [1.25, 0.1], [0.6, 0.14]], self.colour);
    }

    fn predator(&mut self) {
        self.disc_that_collides();
        if self.radius >= 0.6 * LIMBED {
            self.limbs(&[[0.35, 0.1], [0.85, 0.5], [1.4, 0.45]], 0.11);
            self.limbs(&[[0.3, 0.1], [0.5, 0.8], [0.85, 1.2]], 0.11);
            self.limbs(&[[0.2, 0.1], [-0.05, 0.85], [-0.45, 1.25]], 0.11);
            self.limbs(&[[0.1, 0.1], [-0.55, 0.72], [-1.2, 0.8]], 0.11);
        }
        self.ball(-0.45, 0.55);
        self.ball(0.35, 0.38);
    }

    fn ant(&mut self) {
        if self.dots() >= LIMBED {
            self.limbs(&[[0.7, 0.08], [0.9, 0.38], [1.25, 0.32]], 0.06);
            self.limbs(&[[0.2, 0.05], [0.38, 0.5], [0.65, 0.72]], 0.07);
            self.limbs(&[[0.1, 0.05], [0.05, 0.55], [-0.1, 0.88]], 0.07);
            self.limbs(&[[0.0, 0.05], [-0.3, 0.52], [-0.78, 0.75]], 0.07);
        }
        self.oval(-0.6, [0.43, 0.3]);
        self.oval(0.1, [0.34, 0.15]);
        self.ball(0.62, 0.23);
    }

    fn cricket(&mut self) {
        self.limbs(&[[0.72, 0.06], [1.0, 0.17], [1.22, 0.38], [1.33, 0.66]], 0.022);
        self.limbs(&[[0.45, 0.15], [0.56, 0.42], [0.78, 0.5]], 0.045);
        self.limbs(&[[0.25, 0.15], [0.2, 0.52], [0.02, 0.7]], 0.045);
        self.plates(&[[0.1, 0.16], [-0.05, 0.4], [-0.62, 0.66], [-0.22, 0.26]], self.colour);
        self.limbs(&[[-0.6, 0.65], [-0.88, 0.44], [-1.12, 0.56]], 0.045);
        self.limbs(&[[-0.8, 0.05], [-1.2, 0.22]], 0.03);
        self.oval(-0.27, [0.62, 0.25]);
        self.oval(0.36, [0.2, 0.23]);
        self.ball(0.65, 0.18);
    }

    fn locust(&mut self) {
        if self.dots() >= LIMBED {
            self.limbs(&[[0.85, 0.06], [1.15, 0.24]], 0.04);
            self.limbs(&[[0.5, 0.12], [0.62, 0.36], [0.82, 0.42]], 0.05);
            self.limbs(&[[0.3, 0.12], [0.26, 0.44], [0.1, 0.56]], 0.05);
            self.limbs(&[[-0.62, 0.56], [-1.05, 0.42]], 0.05);
        }
        self.plates(&[[0.18, 0.1], [0.0, 0.36], [-0.66, 0.6], [-0.2, 0.2]], self.colour);
        self.plates(
            &[[0.6, 0.0], [0.55, 0.19], [-0.3, 0.22], [-1.2, 0.07], [-1.2, 0.0]],
            self.colour,
        );
        self.ball(0.68, 0.21);
    }

    fn cockroach(&mut self) {
        if self.dots() >= LIMBED {
            self.limbs(&[[0.78, 0.06], [1.12, 0.2], [1.38, 0.5], [1.45, 0.92]], 0.03);
            self.limbs(&[[0.45, 0.2], [0.5, 0.5], [0.74, 0.6]], 0.06);
            self.limbs(&[[0.2, 0.25], [0.12, 0.62], [-0.14, 0.82]], 0.06);
            self.limbs(&[[-0.1, 0.25], [-0.4, 0.62], [-0.95, 0.72]], 0.06);
            self.limbs(&[[-0.85, 0.12], [-1.12, 0.28]], 0.05);
        }
        self.oval(-0.24, [0.74, 0.39]);
        self.oval(0.48, [0.27, 0.33]);
        self.ball(0.72, 0.14);
    }

    /// A strip from the first of these strengths to the last.
    fn swatch(&mut self, strengths: &[f32]) {
        let [r, g, b, a] = self.colour;
        let width = 3.0 / strengths.len() as f32;
        for (index, strength) in strengths.iter().enumerate() {
            let [left, right] = [0.0, 1.0].map(|side| (index as f32 + side) * width - 1.5);
            let corners = [[left, -0.8], [right, -0.8], [right, 0.8], [left, 0.8]]
                .map(|corner| self.pixel(corner));
            self.canvas.polygon(&corners, [r, g, b, (f32::from(a) * strength) as u8]);
        }
    }

    fn winged(&mut self) {
        self.plates(
            &[[0.4, 0.05], [0.3, 0.7], [-0.05, 1.15], [-0.42, 1.0], [-0.3, 0.05]],
            self.faded(3),
        );
        self.plates(
            &[[-0.1, 0.05], [-0.38, 0.8], [-0.72, 0.72], [-0.8, 0.35], [-0.5, 0.05]],
            self.faded(4),
        );
        self.limbs(&[[0.7, 0.05], [0.98, 0.2], [1.1, 0.5]], 0.07);
        self.oval(-0.4, [0.52, 0.25]);
        self.ball(0.22, 0.27);
        self.ball(0.6, 0.19);
    }
}

pub fn paint_glyph(
    canvas: &mut dyn Canvas,
    glyph: Glyph,
    at: Pixel,
    heading: [f32; 2],
    radius: f32,
    colour: Rgba,
) {
    let norm = heading[0].hypot(heading[1]);
    let forwards =
        if norm > 0.0 { heading.map(|part| part / norm * radius) } else { [radius, 0.0] };
    let mut body = Body { canvas, at, forwards, radius, colour };
    match glyph {
        Glyph::Dot => body.ball(0.0, 0.7),
        Glyph::Ring => body.canvas.ring(at, radius, Pen::solid(colour, 1.5)),
        Glyph::Stroke => {
            let ends = [body.pixel([-1.0, 0.0]), body.pixel([1.0, 0.0])];
            body.canvas.line(&ends, Pen::solid(colour, 2.0));
        }
        Glyph::Worker => body.worker(),
        Glyph::Soldier => body.soldier(),
        Glyph::Predator => body.predator(),
        Glyph::Ant => body.ant(),
        Glyph::Cricket => body.cricket(),
        Glyph::Winged => body.winged(),
        Glyph::Locust => body.locust(),
        Glyph::Cockroach => body.cockroach(),
        Glyph::Glow => body.swatch(&[0.1, 0.4, 0.7, 1.0]),
        Glyph::Block => body.swatch(&[1.0]),
    }
}
