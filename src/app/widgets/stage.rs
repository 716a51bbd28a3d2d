//! The arena beside the plots that tell its story, in panes whose splits can be dragged.

use super::arena::Arena;
use super::arrangement::{Arrangement, Content, Wanted};
use super::plot::Plots;
use super::{arena_card, results};
use crate::app::design::{self, GUTTER};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::figure::Plot;
use crate::figure::plot::SELECTED_PLOT;
use crate::sim::staging::Shape;
use eframe::egui::{self, Stroke, Ui, vec2};
use egui_tiles::{
    Behavior, Container, EditAction, Linear, LinearDir, ResizeState, Tile, TileId, Tiles, Tree,
};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Stage {
    pub arena: Arena,
    pub plots: Plots,
    /// The arena's proportions. A drag in the arena may change them, and must not move the panes.
    aspect: Option<f32>,
}

/// The ids of the plots that the user keeps beside the arena, or else the model's choice.
fn kept(state: &State) -> Vec<String> {
    state.kept().map_or_else(|| state.usual_plots(), <[String]>::to_vec)
}

fn has_chosen_arena(state: &State) -> bool {
    state.viewing.chosen.iter().any(|id| id == crate::document::framing::ARENA)
}

/// The kept plots, joined by what the user has just asked to see: a followed individual, or an
/// ensemble.
fn cast(state: &State) -> Vec<String> {
    let mut ids = if has_chosen_arena(state) { state.viewing.chosen.clone() } else { kept(state) };
    let most = if state.is_presenting { 2 } else { ids.len().max(3) };
    if let Some(summary) = state.ensemble.plotted()
        && summary.plots.iter().all(|plot| !ids.contains(&plot.id))
        && let Some(first) = summary.plots.first()
    {
        ids.insert(ids.len().min(1), first.id.clone());
    }
    ids.retain(|id| id != SELECTED_PLOT);
    ids.insert(0, SELECTED_PLOT.to_owned());
    ids.retain(|id| find(state, id).is_some());
    ids.truncate(most);
    ids
}

fn find<'a>(state: &'a State, id: &str) -> Option<&'a Plot> {
    state.plots.iter().find(|plot| plot.id == id)
}

/// The tiles of one frame. They are built afresh from the stored shares, so that panes can come and
/// go with the room.
struct Builder<'a> {
    tiles: Tiles<Pane>,
    stored: &'a BTreeMap<String, f32>,
    /// Each slot's container, tile and name.
    slots: Vec<(TileId, TileId, String)>,
}

impl Builder<'_> {
    fn add(&mut self, content: Content) -> TileId {
        let (direction, slots) = match content {
            Content::Pane(pane) => return self.tiles.insert_pane(pane),
            Content::Row(slots) => (LinearDir::Horizontal, slots),
            Content::Column(slots) => (LinearDir::Vertical, slots),
        };
        let mut linear = Linear::new(direction, Vec::new());
        let mut names = Vec::new();
        for slot in slots {
            let child = self.add(slot.content);
            linear.add_child(child);
            linear
                .shares
                .set_share(child, self.stored.get(&slot.name).copied().unwrap_or(slot.share));
            names.push((child, slot.name));
        }
        let container = self.tiles.insert_container(linear);
        self.slots.extend(names.into_iter().map(|(child, name)| (container, child, name)));
        container
    }
}

fn share_of(tiles: &Tiles<Pane>, container: TileId, child: TileId) -> Option<f32> {
    match tiles.get(container)? {
        Tile::Container(Container::Linear(linear)) => Some(linear.shares[child]),
        _ => None,
    }
}

struct Panes<'a> {
    stage: &'a mut Stage,
    state: &'a State,
    intents: &'a mut Vec<Intent>,
    was_resized: bool,
}

impl Behavior<Pane> for Panes<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut Pane) -> egui_tiles::UiResponse {
        self.stage.pane(ui, pane, self.state, self.intents);
        egui_tiles::UiResponse::None
    }

    fn tab_title_for_pane(&mut self, _: &Pane) -> egui::WidgetText {
        egui::WidgetText::default()
    }

    fn gap_width(&self, _: &egui::Style) -> f32 {
        GUTTER
    }

    fn min_size(&self) -> f32 {
        70.0
    }

    fn resize_stroke(&self, style: &egui::Style, resize: ResizeState) -> Stroke {
        match resize {
            ResizeState::Idle => Stroke::NONE,
            ResizeState::Hovering | ResizeState::Dragging => {
                Stroke::new(2.0, style.visuals.hyperlink_color)
            }
        }
    }

    fn is_tile_draggable(&self, _: &Tiles<Pane>, _: TileId) -> bool {
        false
    }

    fn is_container_resizable(&self, _: &Tiles<Pane>, _: TileId) -> bool {
        !self.state.is_presenting
    }

    fn on_edit(&mut self, action: EditAction) {
        self.was_resized |= matches!(action, EditAction::TileResized);
    }
}

impl Stage {
    fn prepare(&mut self, ui: &mut Ui, state: &State) {
        let is_dragging = ui.input(|input| input.pointer.any_down());
        design::fade_if_stale(ui, "stage", state.playback.is_catching_up() && !is_dragging);
        self.plots.staged = state.shows_all_plots().then(|| kept(state));
    }

    /// The pane that fills the view, or else all plots, or else those of the figure that was
    /// opened, or else the whole stage.
    pub fn show_as_framed(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        self.prepare(ui, state);
        if state.shows_all_plots() && matches!(state.enlarged, None | Some(Pane::Plot(_))) {
            return self.plots.grid(ui, &state.plots, state, intents);
        }
        let exists = |pane: &&Pane| !matches!(pane, Pane::Plot(id) if find(state, id).is_none());
        if let Some(pane) = state.enlarged.as_ref().filter(exists) {
            return self.pane(ui, pane, state, intents);
        }
        let chosen =
            Vec::from_iter(state.viewing.chosen.iter().filter_map(|id| find(state, id).cloned()));
        if chosen.is_empty() || has_chosen_arena(state) {
            self.show(ui, state, intents);
        } else {
            self.plots.grid(ui, &chosen, state, intents);
        }
    }

    fn wanted<'a>(&mut self, ui: &Ui, state: &State, plots: &'a [String]) -> Wanted<'a> {
        if !ui.input(|input| input.pointer.any_down()) {
            self.aspect = None;
        }
        let scene = &state.depiction().scene;
        let shape = match state.document.info().staging.shape {
            Shape::Absent if has_chosen_arena(state) => Shape::Diagram,
            own => own,
        };
        Wanted {
            shape,
            aspect: self.aspect.get_or_insert_with(|| scene.aspect()).clamp(0.5, 4.0),
            trim: arena_card::trim(ui, state),
            plots,
            results: if state.is_presenting { 0.0 } else { results::height(state) },
        }
    }

    /// What the arena's card needs at this width.
    pub fn arena_height(&mut self, ui: &Ui, state: &State, width: f32) -> f32 {
        self.wanted(ui, state, &[]).arena_height(width)
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let plots = cast(state);
        match self.wanted(ui, state, &plots).arrange(ui.available_size()) {
            Arrangement::Tiles(content) => self.tiles(ui, content, state, intents),
            Arrangement::Stack(panes) => {
                let area = egui::ScrollArea::vertical().id_salt(("stack", state.openings));
                area.auto_shrink(false).show(ui, |ui| self.column(ui, &panes, state, intents));
            }
        }
    }

    /// For a page that scrolls: the panes one under another, each at a height at which it is legible.
    /// Whatever else is framed gets `height`.
    pub fn show_on_page(
        &mut self,
        ui: &mut Ui,
        height: f32,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        let room = vec2(ui.available_width(), height);
        let is_arena_alone = state.enlarged == Some(Pane::Arena);
        let is_whole_stage = state.enlarged.is_none() && state.viewing.chosen.is_empty();
        let plots = if is_arena_alone { Vec::new() } else { cast(state) };
        let panes = self.wanted(ui, state, &plots).stack(room);

        if (is_arena_alone || is_whole_stage) && !state.shows_all_plots() && !panes.is_empty() {
            self.prepare(ui, state);
            self.column(ui, &panes, state, intents);
        } else {
            let (_, rect) = ui.allocate_space(room);
            self.show_as_framed(&mut design::cell(ui, rect, "framed"), state, intents);
        }
    }

    fn column(
        &mut self,
        ui: &mut Ui,
        panes: &[(Pane, f32)],
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        for (pane, height) in panes {
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), *height));
            if ui.is_rect_visible(rect) {
                self.pane(&mut design::cell(ui, rect, &format!("{pane:?}")), pane, state, intents);
            }
        }
    }

    fn tiles(&mut self, ui: &mut Ui, content: Content, state: &State, intents: &mut Vec<Intent>) {
        let no_shares = BTreeMap::new();
        let stored = if state.is_presenting { &no_shares } else { &state.layout().shares };
        let mut builder = Builder { tiles: Tiles::default(), stored, slots: Vec::new() };
        let root = builder.add(content);
        let before = builder.tiles.clone();
        let mut tree = Tree::new(ui.scope_id().with("stage"), root, builder.tiles);
        let mut panes = Panes { stage: self, state, intents, was_resized: false };
        tree.ui(&mut panes, ui);
        if panes.was_resized {
            let moved = |(container, child, name): (TileId, TileId, String)| {
                let share = share_of(&tree.tiles, container, child)?;
                (Some(share) != share_of(&before, container, child)).then_some((name, share))
            };
            intents.push(Intent::Resize(builder.slots.into_iter().filter_map(moved).collect()));
        }
    }

    /// Fills `ui` with one pane.
    pub fn pane(&mut self, ui: &mut Ui, pane: &Pane, state: &State, intents: &mut Vec<Intent>) {
        let rect = ui.available_rect_before_wrap();
        match pane {
            Pane::Arena => arena_card::show(ui, rect, &mut self.arena, state, intents),
            Pane::Results => results::show(&mut design::card(ui, rect, "results"), state, intents),
            Pane::Plot(id) => {
                if let Some(plot) = find(state, id) {
                    self.plots.show(&mut design::card(ui, rect, id), plot, state, intents);
                }
            }
        }
    }
}
