//! What an arena shows, and what the pointer can do in it.

use super::{Colour, Point};
use crate::numerics::{distance, polar, spaced};
use crate::text::Words;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const FLOOR: Colour = Colour::new(0xF6F7F9, 0x15171C);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub items: Vec<Item>,
    pub handles: Vec<Handle>,
    pub legend: Vec<(Glyph, Colour, Words)>,
    /// Says what the picture is, and whether it is an illustration.
    pub caption: String,
    /// Says what is missing from it. Unlike the caption, it is always in sight.
    pub warning: String,
    /// The unit of its lengths, perhaps empty. Only a scene that is drawn to scale has one.
    pub length_unit: Option<Words>,
    /// Says what the pointer can do, which an export leaves out.
    pub hint: Words,
    /// Named values for the inspector.
    pub readouts: Vec<(String, String)>,
    /// How many there are to select from.
    pub individuals: usize,
    /// The point that a zoomed camera keeps in the middle.
    pub follow: Option<Point>,
    /// The radius of the pointer's brush, if the model has any.
    pub brush: f64,
}

/// Lengths are in the scene's units, except line widths and text sizes, which are in canvas units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Item {
    Disc {
        centre: Point,
        radius: f64,
        colour: Colour,
    },
    Ring {
        centre: Point,
        radius: f64,
        colour: Colour,
        width: f32,
    },
    Path {
        points: Vec<Point>,
        colour: Colour,
        width: f32,
        dashed: bool,
    },
    Arrow {
        from: Point,
        to: Point,
        colour: Colour,
        width: f32,
    },
    Polygon {
        corners: Vec<Point>,
        colour: Colour,
    },
    Label {
        at: Point,
        text: String,
        size: f32,
        colour: Colour,
    },
    /// One colour at a strength for each cell, row by row from the bottom, between the origin and a
    /// corner.
    Glow {
        corner: Point,
        columns: usize,
        levels: Arc<[u8]>,
        colour: Colour,
    },
    /// Many of one glyph: position, then a vector along the heading.
    Swarm {
        glyph: Glyph,
        radius: f64,
        colour: Colour,
        members: Vec<[f32; 4]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Glyph {
    Dot,
    Ring,
    Stroke,
    /// A small-headed insect.
    Worker,
    /// A square-headed insect with jaws.
    Soldier,
    /// Eight legs.
    Predator,
    Ant,
    Cricket,
    Winged,
    Locust,
    Cockroach,
    /// For a legend: a field's scale, and a wall.
    Glow,
    Block,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Handle {
    pub at: Point,
    pub radius: f64,
    pub hint: String,
    pub gesture: Gesture,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gesture {
    /// Dragging sets this parameter to the angle about the origin, in degrees from the left.
    DragAngle(Words),
    /// Dragging sets these two parameters to the position.
    DragPoint([Words; 2]),
    /// A click performs this action of the model.
    Act(Words),
    /// A click selects this individual; a secondary click flips the switch, if one is named.
    Select(usize, Option<Words>),
}

impl Gesture {
    pub fn is_drag(&self) -> bool {
        matches!(self, Self::DragAngle(_) | Self::DragPoint(_))
    }
}

impl Scene {
    /// Adds to the legend.
    pub fn explain(&mut self, entries: impl IntoIterator<Item = (Glyph, Colour, &'static str)>) {
        self.legend
            .extend(entries.into_iter().map(|(glyph, colour, name)| (glyph, colour, name.into())));
    }

    pub fn new(x: [f64; 2], y: [f64; 2], caption: impl Into<String>) -> Self {
        Self { x, y, caption: caption.into(), ..Self::default() }
    }

    pub fn disc(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.items.push(Item::Disc { centre, radius, colour });
    }

    pub fn ring(&mut self, centre: Point, radius: f64, colour: Colour, width: f32) {
        self.items.push(Item::Ring { centre, radius, colour, width });
    }

    /// A circle that fills with colour as `level` goes from 0 to 1.
    pub fn lamp(&mut self, centre: Point, radius: f64, colour: Colour, level: f64) {
        self.disc(centre, radius, Colour::PAPER);
        self.disc(centre, radius, colour.faded(0.06 + 0.69 * level.clamp(0.0, 1.0)));
        self.ring(centre, radius, colour, 1.8);
    }

    pub fn path(&mut self, points: impl IntoIterator<Item = Point>, colour: Colour, width: f32) {
        self.items.push(Item::Path {
            points: points.into_iter().collect(),
            colour,
            width,
            dashed: false,
        });
    }

    pub fn dashes(&mut self, from: Point, to: Point, colour: Colour) {
        self.items.push(Item::Path { points: vec![from, to], colour, width: 1.2, dashed: true });
    }

    pub fn polygon(&mut self, corners: impl IntoIterator<Item = Point>, colour: Colour) {
        self.items.push(Item::Polygon { corners: corners.into_iter().collect(), colour });
    }

    /// A walled floor.
    pub fn floor(&mut self, [left, right]: [f64; 2], [bottom, top]: [f64; 2]) {
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        self.polygon(corners, FLOOR);
        self.path(corners.into_iter().chain([corners[0]]), Colour::MUTED.faded(0.5), 1.0);
    }

    pub fn arc(
        &mut self,
        centre: Point,
        radius: f64,
        [from, to]: [f64; 2],
        colour: Colour,
        width: f32,
    ) {
        self.path(spaced(from, to, 48).map(|angle| polar(centre, radius, angle)), colour, width);
    }

    pub fn arrow(&mut self, from: Point, to: Point, colour: Colour, width: f32) {
        self.items.push(Item::Arrow { from, to, colour, width });
    }

    /// An arrow between the rims of two circles of one radius, set `aside` to its left so that it
    /// can have a partner going the other way. An inhibiting link ends in a dot.
    pub fn link(&mut self, [from, to]: [Point; 2], radius: f64, aside: f64, style: LinkStyle) {
        let length = distance(from, to);
        let [dx, dy] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
        let along = |by: f64| [from[0] + dx * by - dy * aside, from[1] + dy * by + dx * aside];
        let start = along(1.08 * radius);
        let end = along(length - 1.12 * radius);
        if style.inhibits {
            self.path([start, end], style.colour, style.width);
            self.disc(end, radius * (0.07 + 0.022 * f64::from(style.width)), style.colour);
        } else {
            self.arrow(start, end, style.colour, style.width);
        }
    }

    pub fn label(&mut self, at: Point, text: impl Into<String>) {
        self.items.push(Item::Label { at, text: text.into(), size: 12.5, colour: Colour::INK });
    }

    pub fn small_label(&mut self, at: Point, text: impl Into<String>, colour: Colour) {
        self.items.push(Item::Label { at, text: text.into(), size: 10.5, colour });
    }

    pub fn glow(&mut self, corner: Point, columns: usize, levels: Arc<[u8]>, colour: Colour) {
        self.items.push(Item::Glow { corner, columns, levels, colour });
    }

    pub fn swarm(&mut self, glyph: Glyph, radius: f64, colour: Colour, members: Vec<[f32; 4]>) {
        self.items.push(Item::Swarm { glyph, radius, colour, members });
    }

    pub fn glyph(&mut self, glyph: Glyph, at: Point, heading: f64, radius: f64, colour: Colour) {
        self.swarm(
            glyph,
            radius,
            colour,
            vec![[at[0], at[1], heading.cos(), heading.sin()].map(|v| v as f32)],
        );
    }

    pub fn handle(&mut self, at: Point, radius: f64, hint: impl Into<String>, gesture: Gesture) {
        self.handles.push(Handle { at, radius, hint: hint.into(), gesture });
    }

    pub fn readout(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.readouts.push((name.into(), value.into()));
    }
}

#[derive(Clone, Copy)]
pub struct LinkStyle {
    colour: Colour,
    width: f32,
    inhibits: bool,
}

impl LinkStyle {
    /// `strength` from 0 to 1 sets the width.
    pub fn exciting(colour: Colour, strength: f64) -> Self {
        Self { colour, width: 0.8 + 3.6 * strength.clamp(0.0, 1.0) as f32, inhibits: false }
    }

    pub fn inhibiting(colour: Colour, strength: f64) -> Self {
        Self { inhibits: true, ..Self::exciting(colour, strength) }
    }
}
