//! Which panes the stage has room for, and where they go.

use super::plot::COMFORTABLE;
use crate::app::state::layouts::Pane;
use crate::sim::staging::Shape;
use eframe::egui::Vec2;

const LEAST_ARENA: f32 = 250.0;
const LEAST_RESULTS: Vec2 = Vec2::new(250.0, 120.0);
/// What the arena's legend and caption take from its height.
const ARENA_TRIM: f32 = 38.0;
const GAP: f32 = 12.0;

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

pub struct Wanted<'a> {
    pub shape: Shape,
    /// Ids, the most telling first.
    pub plots: &'a [String],
    /// The share that the results want beside a plot's 1, or 0 for none.
    pub results: f32,
}

fn slot(name: &str, share: f32, content: Content) -> Slot {
    Slot { name: name.to_owned(), share, content }
}

fn arena(share: f32) -> Slot {
    slot("arena", share, Content::Pane(Pane::Arena))
}

fn results(share: f32) -> Slot {
    slot("results", share, Content::Pane(Pane::Results))
}

/// As many plots as fit into `length`, with the results after them if there is room for those too.
fn line_of_plots(
    wanted: &Wanted,
    length: f32,
    for_plot: f32,
    for_results: Option<f32>,
) -> Vec<Slot> {
    let for_results =
        for_results.filter(|needed| wanted.results > 0.0 && length >= for_plot + GAP + needed);
    let left = length + GAP - for_results.map_or(0.0, |needed| needed + GAP);
    let fitting = ((left / (for_plot + GAP)) as usize).max(1);
    let plot =
        |id: &String| slot(&format!("plot {id}"), 1.0, Content::Pane(Pane::Plot(id.clone())));
    let mut slots: Vec<Slot> = wanted.plots.iter().take(fitting).map(plot).collect();
    if let Some(needed) = for_results {
        // The results take no more than leaves each plot comfortable.
        let spare = (length - slots.len() as f32 * (for_plot + GAP)).max(needed);
        slots.push(results(wanted.results.min(spare / for_plot)));
    }
    slots
}

/// The arena, over the results if there is room for both.
fn arena_column(wanted: &Wanted, room: Vec2) -> Content {
    let spare = room.y - GAP - (room.x.min(0.62 * room.y)).max(LEAST_ARENA) - ARENA_TRIM;
    if wanted.results == 0.0 || spare < LEAST_RESULTS.y {
        return Content::Pane(Pane::Arena);
    }
    Content::Column(vec![arena(1.0 - spare / room.y), results(spare / room.y)])
}

pub fn arrange(wanted: &Wanted, room: Vec2) -> Content {
    let is_tall_enough = room.y >= 0.8 * LEAST_ARENA + GAP + COMFORTABLE.y;
    let is_wide_enough = room.x >= LEAST_ARENA + GAP + COMFORTABLE.x;
    let widest_arena = 1.0 - (COMFORTABLE.x + GAP) / room.x;
    match wanted.shape {
        _ if wanted.plots.is_empty() => arena_column(wanted, room),
        Shape::Strip if is_tall_enough => {
            let share = (1.0 - (COMFORTABLE.y + GAP) / room.y).min(0.58);
            let below = line_of_plots(wanted, room.x, COMFORTABLE.x, Some(LEAST_RESULTS.x));
            Content::Column(vec![arena(share), slot("below", 1.0 - share, Content::Row(below))])
        }
        // A screen that stands upright.
        _ if room.y >= 1.25 * room.x && room.y >= LEAST_ARENA + GAP + COMFORTABLE.y => {
            let share =
                (room.x + ARENA_TRIM).min(room.y - COMFORTABLE.y - GAP).min(0.6 * room.y) / room.y;
            let below =
                line_of_plots(wanted, (1.0 - share) * room.y, COMFORTABLE.y, Some(LEAST_RESULTS.y));
            Content::Column(vec![
                slot("top", share, Content::Pane(Pane::Arena)),
                slot("under", 1.0 - share, Content::Column(below)),
            ])
        }
        Shape::Place if is_wide_enough => {
            let share = ((room.y - ARENA_TRIM + GAP) / room.x).clamp(0.4, 0.6).min(widest_arena);
            let beside = line_of_plots(wanted, room.y, COMFORTABLE.y, Some(LEAST_RESULTS.y));
            Content::Row(vec![arena(share), slot("side", 1.0 - share, Content::Column(beside))])
        }
        Shape::Diagram | Shape::Absent if is_wide_enough => {
            let share = ((LEAST_ARENA + GAP) / room.x).max(0.42).min(widest_arena);
            let left = arena_column(wanted, Vec2::new(share * room.x, room.y));
            let beside = line_of_plots(wanted, room.y, COMFORTABLE.y, None);
            Content::Row(vec![
                slot("left", share, left),
                slot("side", 1.0 - share, Content::Column(beside)),
            ])
        }
        _ => arena_column(wanted, room),
    }
}
