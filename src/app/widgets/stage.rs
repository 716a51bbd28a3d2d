//! The arena beside the plots that tell its story, in panes whose splits can be dragged.

use super::arena::{self, Arena};
use super::arrangement::{Content, Wanted, arrange};
use super::plot::{Plots, cell, enlarge_button, header};
use super::results;
use crate::app::design::{self, named, quiet_button};
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Colour, Plot};
use crate::runner::Command;
use eframe::egui::{self, Align, Layout, RichText, Stroke, Ui};
use egui_tiles::{
    Behavior, Container, EditAction, Linear, LinearDir, ResizeState, Tile, TileId, Tiles, Tree,
};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Stage {
    pub arena: Arena,
    pub plots: Plots,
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
        12.0
    }

    fn min_size(&self) -> f32 {
        70.0
    }

    fn resize_stroke(&self, style: &egui::Style, resize: ResizeState) -> Stroke {
        match resize {
            ResizeState::Idle => style.visuals.widgets.noninteractive.bg_stroke,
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
    /// The pane that fills the view, or else all plots, or else those of the figure that was
    /// opened, or else the whole stage.
    pub fn show_as_framed(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        self.plots.staged = state.shows_all_plots().then(|| kept(state));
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

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let plots = cast(state);
        let no_shares = BTreeMap::new();
        let results = if state.is_presenting { 0.0 } else { results::share(state) };
        let wanted = Wanted { shape: state.document.info().staging.shape, plots: &plots, results };
        let stored = if state.is_presenting { &no_shares } else { &state.layout().shares };
        let mut builder = Builder { tiles: Tiles::default(), stored, slots: Vec::new() };
        let root = builder.add(arrange(&wanted, ui.available_size()));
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
        let ui = &mut cell(ui, ui.available_rect_before_wrap(), "pane");
        match pane {
            Pane::Arena => self.arena_pane(ui, state, intents),
            Pane::Results => results::show(ui, state, intents),
            Pane::Plot(id) => {
                if let Some(plot) = find(state, id) {
                    self.plots.show(ui, plot, state, intents);
                }
            }
        }
    }

    fn arena_pane(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let scene = &state.playback.snapshot.depiction.scene;
        let is_roomy = ui.available_width() >= 420.0;
        ui.spacing_mut().item_spacing.y = 2.0;
        let buttons = |ui: &mut Ui| {
            if !state.is_presenting {
                enlarge_button(ui, Pane::Arena, "the arena", state, intents);
                if is_roomy && quiet_button(ui, "Export", "Export the arena").clicked() {
                    intents.push(Intent::Ask(Question::Export(Part::Arena)));
                }
                look_switch(ui, state, intents);
            }
            if state.document.info().has_written_arena() {
                tool_menu(ui, &mut self.arena, state, intents);
            }
        };
        header(ui, buttons, |ui| {
            ui.add_space(2.0);
            arena::legend(ui, scene);
        });
        let (caption, colour) = match &self.arena.tool {
            Some(tool) => (format!("{} Escape stops.", tool.help), Colour::BLUE),
            None => (scene.caption.clone(), Colour::MUTED),
        };
        ui.with_layout(Layout::bottom_up(Align::Center), |ui| {
            ui.add(
                egui::Label::new(RichText::new(caption).small().color(design::colour(ui, colour)))
                    .wrap(),
            );
            self.arena.show(ui, state, intents);
        });
    }
}

fn tool_menu(ui: &mut Ui, arena: &mut Arena, state: &State, intents: &mut Vec<Intent>) {
    let button =
        egui::Button::new(RichText::new("Tools").small()).small().selected(arena.tool.is_some());
    egui::containers::menu::MenuButton::from_button(button).ui(ui, |ui| {
        if ui.add(egui::Button::new("Follow and pan").selected(arena.tool.is_none())).clicked() {
            arena.tool = None;
        }
        for action in &state.document.info().actions {
            arena.action_button(ui, action, state, intents);
        }
    });
}

/// Goes round the model's looks.
fn look_switch(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let looks = state.document.info().staging.looks;
    if looks.is_empty() {
        return;
    }
    let next = (state.playback.snapshot.look + 1) % looks.len();
    let name = looks[next].button;
    if named(ui.add(egui::Button::new(RichText::new(name).small()).small()), name).clicked() {
        intents.push(Intent::Run(Command::Look(next)));
    }
}
