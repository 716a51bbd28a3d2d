//! Shares the window among the bars, the panels and the view.

use crate::app::design::{self, BAR, GAP, GUTTER, NARROW, cell};
use crate::app::intents::Intent;
use crate::app::panels::commands::Tab;
use crate::app::panels::notices::Notices;
use crate::app::panels::side_panel::SidePanel;
use crate::app::panels::sidebar::Sidebar;
use crate::app::panels::top_bar::TopBar;
use crate::app::panels::transport;
use crate::app::state::State;
use crate::app::state::workspace::PanelRoom;
use crate::app::views::View;
use eframe::egui::{Rect, Ui};

const LEAST_PANEL: f32 = 236.0;
/// The most of the window's width that one panel takes.
const MOST_FOR_PANEL: f32 = 0.34;
/// The sidebar gives way to the other panel before the view gets less than this.
const LEAST_VIEW: f32 = 520.0;
/// The share of a narrow window's height that the parameters take, beneath the view.
const SHEET: f32 = 0.28;

#[derive(Default)]
pub struct Chrome {
    top_bar: TopBar,
    sidebar: Sidebar,
    side_panel: SidePanel,
}

/// Where the parts go. In a narrow window the panel at the right takes the view's place.
struct Places {
    sidebar: Option<Rect>,
    side_panel: Option<Rect>,
    view: Option<Rect>,
}

/// The stored widths are the user's, and are never changed to suit a narrow window.
fn panel_width(stored: f32, body: Rect) -> f32 {
    stored.min(MOST_FOR_PANEL * body.width()).max(LEAST_PANEL).round()
}

fn places(body: Rect, state: &State) -> Places {
    let mut places = Places { sidebar: None, side_panel: None, view: None };
    let has_side_page = state.side_page().is_some();
    let mut view = body;
    if body.width() < NARROW {
        if has_side_page {
            return Places { side_panel: Some(body), ..places };
        }
        if state.shows_sidebar() {
            view.max.y -= (SHEET * body.height()).max(130.0).round();
            places.sidebar = Some(body.with_min_y(view.bottom()));
        }
    } else {
        if state.shows_sidebar() {
            view.min.x += panel_width(state.workspace.sidebar_width, body);
            places.sidebar = Some(body.with_max_x(view.left()));
        }
        if has_side_page {
            view.max.x -= panel_width(state.workspace.side_width, body);
            places.side_panel = Some(body.with_min_x(view.right()));
        }
    }
    Places { view: Some(view), ..places }
}

/// The lines between the view and the panels, which can be dragged where they are upright.
fn edges(ui: &Ui, body: Rect, places: &Places, state: &mut State) {
    let Some(view) = places.view else { return };
    let line = (1.0, design::colour(ui, design::LINE));
    if view.bottom() < body.bottom() {
        ui.painter().hline(body.x_range(), view.bottom(), line);
        return;
    }
    if places.sidebar.is_some() {
        ui.painter().vline(view.left(), body.y_range(), line);
        if let Some(x) = design::divider(ui, "Edge of the parameters", view.left(), body) {
            state.workspace.sidebar_width = panel_width(x - body.left(), body);
        }
    }
    if places.side_panel.is_some() {
        ui.painter().vline(view.right(), body.y_range(), line);
        if let Some(x) = design::divider(ui, "Edge of the panel", view.right(), body) {
            state.workspace.side_width = panel_width(body.right() - x, body);
        }
    }
}

/// Returns the room that the view had above the playback bar.
fn show_view(
    ui: &mut Ui,
    rect: Rect,
    view: &mut dyn View,
    state: &State,
    intents: &mut Vec<Intent>,
) -> Rect {
    let card = view.card();
    let mut room = rect.shrink(if rect.width() < LEAST_VIEW { GAP } else { GUTTER });
    if card.has_playback {
        room.max.y = rect.bottom() - transport::HEIGHT - design::TIGHT;
        let bar = room.with_min_y(rect.bottom() - transport::HEIGHT).with_max_y(rect.bottom());
        transport::show(ui, bar, state, intents);
    }
    view.show(&mut cell(ui, room, card.id), state, intents);
    room
}

impl Chrome {
    /// The parts are made in the order in which Tab visits them, which starts with the sliders.
    /// Returns the room over which notices may float.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        view: &mut dyn View,
        tabs: &[Tab],
        notices: &mut Notices,
        state: &mut State,
        intents: &mut Vec<Intent>,
    ) -> Rect {
        let window = ui.max_rect();
        let (bar, body) = window.split_top_bottom_at_y(window.top() + BAR);
        let both_panels = panel_width(state.workspace.sidebar_width, body)
            + panel_width(state.workspace.side_width, body);
        let is_resizing = ui.ctx().dragged_id().is_some();
        if !is_resizing {
            state.panel_room = match body.width() {
                ..NARROW => PanelRoom::None,
                width if width - both_panels < LEAST_VIEW => PanelRoom::One,
                _ => PanelRoom::Both,
            };
        }
        let places = places(body, state);

        if let Some(rect) = places.sidebar {
            let leading = view.leading_groups(state.document.setup());
            self.sidebar.show(&mut design::panel(ui, rect, "sidebar"), state, leading, intents);
        }
        self.top_bar.show(ui, bar, tabs, notices, state, intents);
        let room = places.view.map_or(body, |rect| show_view(ui, rect, view, state, intents));
        if let Some((rect, page)) = places.side_panel.zip(state.side_page()) {
            self.side_panel.show(&mut design::panel(ui, rect, "side"), page, state, intents);
        }
        edges(ui, body, &places, state);
        room
    }
}
