//! The column of tools beside the arena.

use super::arena::Arena;
use super::plot::enlarge_button;
use crate::app::design::{self, Button, Icon};
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::runner::Command;
use crate::sim::Action;
use crate::sim::info::Sign;
use eframe::egui::{Align, Layout, Ui};
use std::sync::Arc;

fn icon(sign: Sign) -> Icon {
    match sign {
        Sign::Add => Icon::Bug,
        Sign::Remove => Icon::BugOff,
        Sign::Clear => Icon::Trash2,
        Sign::Paint => Icon::Paintbrush,
        Sign::Wipe => Icon::Eraser,
        Sign::Wall => Icon::BrickWall,
        Sign::EraseWall => Icon::Hammer,
        Sign::Left => Icon::ArrowUpLeft,
        Sign::Right => Icon::ArrowUpRight,
    }
}

/// A presentation shows only the tools, and a model may have none.
pub fn is_shown(state: &State) -> bool {
    !state.is_presenting
        || (state.offers_arena_tools() && !state.document.info().actions.is_empty())
}

/// The actions by their sign, in the order in which each sign first comes.
fn grouped(actions: &[Arc<Action>]) -> Vec<Vec<&Arc<Action>>> {
    let mut groups: Vec<Vec<&Arc<Action>>> = Vec::new();
    for action in actions {
        match groups.iter_mut().find(|group| group[0].sign == action.sign) {
            Some(group) => group.push(action),
            None => groups.push(vec![action]),
        }
    }
    groups
}

/// A button for one action, or a menu of several.
fn tool(
    ui: &mut Ui,
    group: &[&Arc<Action>],
    arena: &mut Arena,
    state: &State,
    intents: &mut Vec<Intent>,
) {
    let scene = &state.depiction().scene;
    let is_armed = group.iter().any(|action| arena.tool.as_ref() == Some(action));
    let first = group[0];
    if let [only] = group {
        let button = Button::icon(icon(only.sign), &*only.label)
            .hint(&*only.help)
            .selected(is_armed)
            .show(ui);
        return arena.take_up(only, &button, scene, intents);
    }
    let button = if group.iter().all(|action| action.sign == first.sign) {
        let verb = first.label.split(' ').next().unwrap_or_default();
        Button::icon(icon(first.sign), format!("{verb}…"))
    } else {
        Button::icon(Icon::Ellipsis, "More tools")
    };
    button.selected(is_armed).menu(ui, |ui| {
        for action in group {
            let entry = design::menu_entry(ui, icon(action.sign), &action.label, "");
            arena.take_up(action, &entry.on_hover_text(&*action.help), scene, intents);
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
    if Button::icon(Icon::Palette, looks[next].button).show(ui).clicked() {
        intents.push(Intent::Run(Command::Look(next)));
    }
}

/// Fills `ui`, which is one button wide. Tools that have no room go into a menu.
pub fn show(ui: &mut Ui, arena: &mut Arena, state: &State, intents: &mut Vec<Intent>) {
    const SPACING: f32 = 2.0;
    let info = state.document.info();
    ui.spacing_mut().item_spacing.y = SPACING;
    if info.actions.iter().any(|action| action.placed) {
        let pointer =
            Button::icon(Icon::MousePointer2, "Follow and pan").selected(arena.tool.is_none());
        if pointer.show(ui).clicked() {
            arena.tool = None;
        }
    }

    let others =
        if state.is_presenting { 0 } else { 2 + usize::from(!info.staging.looks.is_empty()) };
    let places = (ui.available_height() / (ui.spacing().interact_size.y + SPACING)) as usize;
    let places = places.saturating_sub(others).max(1);
    let mut groups = grouped(&info.actions);
    if groups.len() > places {
        let rest = groups.split_off(places - 1).concat();
        groups.push(rest);
    }
    for group in groups {
        tool(ui, &group, arena, state, intents);
    }
    if state.is_presenting {
        return;
    }

    look_switch(ui, state, intents);
    ui.with_layout(Layout::bottom_up(Align::Center), |ui| {
        enlarge_button(ui, Pane::Arena, "the arena", state, intents);
        if Button::icon(Icon::Share, "Export the arena").small().show(ui).clicked() {
            intents.push(Intent::Ask(Question::Export(Part::Arena)));
        }
    });
}
