//! Which panes the stage has room for, and where they go.

use super::plot::COMFORTABLE;
use crate::app::design::GUTTER;
use crate::app::state::layouts::Pane;
use crate::sim::staging::Shape;
use eframe::egui::{Vec2, vec2};

/// Of the arena's card.
const LEAST_ARENA: Vec2 = vec2(270.0, 220.0);
const LEAST_RESULTS_HEIGHT: f32 = 96.0;
/// The most of the stage's width that a diagram takes.
const DIAGRAM_SHARE: f32 = 0.48;

pub struct Slot {
    /// Names its share in the stored layout.
    pub name: String,
    pub share: f32,
    pub content: Content,
}

pub enum Content {
    Pane(Pane),
    Row(Vec<Slot>),
    Column(Vec<Slot>),
}

pub enum Arrangement {
    /// All is in sight at once.
    Tiles(Content),
    /// A column that scrolls, with each pane's height.
    Stack(Vec<(Pane, f32)>),
}

pub struct Wanted<'a> {
    pub shape: Shape,
    /// The arena's width over its height, and what its card takes around it.
    pub aspect: f32,
    pub trim: Vec2,
    /// Ids, the most telling first.
    pub plots: &'a [String],
    /// The height that the results want in a column, or 0 for none.
    pub results: f32,
}

fn slot(name: &str, share: f32, content: Content) -> Slot {
    Slot { name: name.to_owned(), share, content }
}

fn results(share: f32) -> Slot {
    slot("results", share, Content::Pane(Pane::Results))
}

fn plot(id: &String) -> Slot {
    slot(&format!("plot {id}"), 1.0, Content::Pane(Pane::Plot(id.clone())))
}

/// How many things of this size fit into `length`, and at least one.
fn fitting(length: f32, each: f32) -> usize {
    (((length + GUTTER) / (each + GUTTER)) as usize).max(1)
}

impl Wanted<'_> {
    /// Of the arena's card, for a given width.
    pub fn arena_height(&self, width: f32) -> f32 {
        (width - self.trim.x) / self.aspect + self.trim.y
    }

    fn arena_width(&self, height: f32) -> f32 {
        (height - self.trim.y) * self.aspect + self.trim.x
    }

    /// The results over as many plots as fit. The results shrink before a second plot is given up.
    fn column(&self, height: f32, for_results: f32) -> Content {
        let least = for_results.min(1.6 * LEAST_RESULTS_HEIGHT);
        let left = height - if for_results > 0.0 { least + GUTTER } else { 0.0 };
        let mut slots =
            Vec::from_iter(self.plots.iter().take(fitting(left, COMFORTABLE.y)).map(plot));
        if for_results > 0.0 {
            let plots = slots.len() as f32;
            let own = for_results
                .min(height - plots * (COMFORTABLE.y + GUTTER))
                .max(LEAST_RESULTS_HEIGHT);
            let each = (height - own) / plots.max(1.0) - GUTTER;
            slots.insert(0, results(own / each.max(1.0)));
        }
        Content::Column(slots)
    }

    /// As many plots as fit, in rows, with the results in the last place.
    fn grid(&self, room: Vec2, has_results: bool) -> Content {
        let most_columns = fitting(room.x, COMFORTABLE.x);
        if most_columns == 1 {
            return self.column(room.y, if has_results { self.results } else { 0.0 });
        }
        let most_rows = fitting(room.y, 1.15 * COMFORTABLE.y);
        let places = most_columns * most_rows - usize::from(has_results);
        let mut slots = Vec::from_iter(self.plots.iter().take(places).map(plot));
        slots.extend(has_results.then(|| results(1.0)));
        let columns = slots.len().div_ceil(most_rows).max(1);
        let mut rows = Vec::new();
        while !slots.is_empty() {
            let row = slots.drain(..columns.min(slots.len())).collect();
            rows.push(slot(&format!("row {}", rows.len() + 1), 1.0, Content::Row(row)));
        }
        Content::Column(rows)
    }

    /// The plots take the room, under a strip of results.
    fn without_arena(&self, room: Vec2) -> Option<Content> {
        if self.results == 0.0 {
            return Some(self.grid(room, false));
        }
        // Across the whole stage the question takes one line.
        let height = (self.results - 16.0)
            .clamp(LEAST_RESULTS_HEIGHT, (0.36 * room.y).max(LEAST_RESULTS_HEIGHT));
        let rest = vec2(room.x, room.y - height - GUTTER);
        (rest.y >= COMFORTABLE.y && room.x >= 1.6 * COMFORTABLE.x).then(|| {
            let strip = slot("strip", height / room.y, Content::Pane(Pane::Results));
            Content::Column(vec![strip, slot("plots", rest.y / room.y, self.grid(rest, false))])
        })
    }

    /// The arena at the left, with the width that it is drawn at.
    fn beside(&self, room: Vec2) -> Option<(f32, Content)> {
        let mut widest = room.x - COMFORTABLE.x - GUTTER;
        let least_height =
            COMFORTABLE.y + if self.results > 0.0 { LEAST_RESULTS_HEIGHT } else { 0.0 };
        if widest < LEAST_ARENA.x || room.y < least_height {
            return None;
        }
        if self.shape == Shape::Diagram {
            widest = widest.min(DIAGRAM_SHARE * room.x).max(LEAST_ARENA.x);
        }
        let width = self.arena_width(room.y).clamp(LEAST_ARENA.x, widest);
        let spare = room.y - self.arena_height(width).max(LEAST_ARENA.y) - GUTTER;
        let has_results_beneath = self.results > 0.0 && spare >= 1.15 * LEAST_RESULTS_HEIGHT;
        let (name, left, for_results) = if has_results_beneath {
            let share = spare.min(self.results) / room.y;
            let arena = slot("over results", 1.0 - share, Content::Pane(Pane::Arena));
            (
                "left",
                Content::Column(vec![
                    arena,
                    slot("under arena", share, Content::Pane(Pane::Results)),
                ]),
                0.0,
            )
        } else {
            ("arena", Content::Pane(Pane::Arena), self.results)
        };
        let share = width / (room.x - GUTTER);
        let side = slot("side", 1.0 - share, self.column(room.y, for_results));
        Some((width, Content::Row(vec![slot(name, share, left), side])))
    }

    /// The arena across the top, with the width that it is drawn at.
    fn above(&self, room: Vec2) -> Option<(f32, Content)> {
        let is_one_column = fitting(room.x, COMFORTABLE.x) == 1;
        let for_results = if is_one_column && self.results > 0.0 {
            self.results.min(150.0) + GUTTER
        } else {
            0.0
        };
        let tallest = room.y - GUTTER - 0.9 * COMFORTABLE.y - for_results;
        let lowest =
            if for_results > 0.0 { self.arena_height(0.8 * room.x) } else { 0.8 * LEAST_ARENA.y };
        if tallest < lowest {
            return None;
        }
        let height =
            self.arena_height(room.x).max(0.8 * LEAST_ARENA.y).min(tallest).min(0.68 * room.y);
        let share = height / (room.y - GUTTER);
        let rest = self.grid(vec2(room.x, room.y - height - GUTTER), self.results > 0.0);
        let slots =
            vec![slot("top", share, Content::Pane(Pane::Arena)), slot("under", 1.0 - share, rest)];
        Some((self.arena_width(height).min(room.x), Content::Column(slots)))
    }

    /// The arena leaves room for the top of the next card, which says that there is more.
    pub fn stack(&self, room: Vec2) -> Vec<(Pane, f32)> {
        let tallest = (room.y - LEAST_RESULTS_HEIGHT - GUTTER).max(0.9 * LEAST_ARENA.y);
        let arena = (self.shape != Shape::Absent)
            .then(|| (Pane::Arena, self.arena_height(room.x).min(tallest)));
        let results = (self.results > 0.0).then_some((Pane::Results, self.results));
        let plots = self.plots.iter().map(|id| (Pane::Plot(id.clone()), 1.15 * COMFORTABLE.y));
        arena.into_iter().chain(results).chain(plots).collect()
    }

    pub fn arrange(&self, room: Vec2) -> Arrangement {
        let tiles = if self.plots.is_empty() && self.results == 0.0 {
            Some(Content::Pane(Pane::Arena))
        } else if self.shape == Shape::Absent && !self.plots.is_empty() {
            self.without_arena(room)
        } else {
            // Whichever draws the arena larger. A diagram gains little from size.
            let above = self.above(room);
            match self.beside(room) {
                Some((width, beside))
                    if self.shape == Shape::Diagram
                        || above.as_ref().is_none_or(|(wider, _)| *wider < 1.1 * width) =>
                {
                    Some(beside)
                }
                _ => above.map(|(_, above)| above),
            }
        };
        tiles.map_or_else(|| Arrangement::Stack(self.stack(room)), Arrangement::Tiles)
    }
}
