//! The bar along the top: the menu, the model and its preset, the views, and a few actions.

use super::commands::Tab;
use super::menus;
use super::notices::Notices;
use super::preset_menu::PresetMenu;
use crate::app::design::{self, Button, GAP, GUTTER, Icon, TIGHT, menu_entry};
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::platform::PRESENTATION_KEY;
use crate::app::state::workspace::{SidePage, SidePanel};
use crate::figure::Colour;
use eframe::egui::{Rect, Ui};

/// What the model and its preset are left before the tabs and the actions give up their words.
const ROOM_FOR_NAMES: f32 = 330.0;
/// And before the tabs go into a menu.
const LEAST_FOR_NAMES: f32 = 200.0;
/// With less room than this, the preset shows as an icon.
const LEAST_FOR_PRESET: f32 = 96.0;

/// How much of itself the bar shows. It takes the first that fits.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Density {
    Full,
    /// The actions are icons.
    Compact,
    /// The tabs have no icons.
    Plain,
    /// Only the chosen tab has its name.
    Icons,
    /// The views are in a menu, and the actions are left to the main menu.
    Phone,
}

fn tab_buttons(tabs: &[&Tab], chosen: usize, density: Density) -> Vec<Button<'static>> {
    let button = |(index, tab): (usize, &&Tab)| {
        let button = Button::quiet(tab.name).hint(tab.hint);
        match density {
            Density::Plain => button,
            _ => button.with_icon(tab.icon).text_if(density < Density::Icons || index == chosen),
        }
    };
    tabs.iter().enumerate().map(button).collect()
}

fn view_menu(tab: &Tab) -> Button<'static> {
    Button::new(tab.name).name("Views").chevron().max_width(104.0)
}

fn actions(state: &State, density: Density) -> Vec<(Button<'static>, Intent)> {
    let parameters = Button::icon(Icon::SlidersHorizontal, "Parameters")
        .hint("Show or hide the sliders (Ctrl+B)")
        .tint(state.shows_sidebar().then_some(Colour::BLUE));
    let mut actions =
        Vec::from_iter((!state.has_no_model()).then_some((parameters, Intent::ToggleSidebar)));
    if density == Density::Phone {
        return actions;
    }
    let has_words = density == Density::Full;
    let guide = Button::quiet("Guide")
        .with_icon(Icon::BookOpen)
        .hint("The model's equations, and what to try (F1)")
        .selected(state.side_page() == Some(SidePage::Guide));
    let present = Button::icon(Icon::Presentation, "Present")
        .hint(format!("Full screen, with the starred sliders ({})", PRESENTATION_KEY.name()));
    let save = Button::icon(Icon::Save, "Save the preset").hint("Ctrl+S");
    let export = Button::primary("Export")
        .with_icon(Icon::Share)
        .name("Export this view")
        .hint("This view as a figure or as data (Ctrl+E)");
    actions.extend([
        (guide.text_if(has_words), Intent::ToggleSidePanel(SidePanel::Guide)),
        (present, Intent::TogglePresentation),
        (save, Intent::Save),
        (export.text_if(has_words), Intent::Ask(Question::Export(Part::View))),
    ]);
    actions
}

/// The widths of the tabs and of the actions. A place is always kept for the notices' badge, so
/// that nothing moves when it comes.
fn widths(ui: &Ui, tabs: &[&Tab], chosen: usize, state: &State, density: Density) -> [f32; 2] {
    let of_tabs = match density {
        Density::Phone => view_menu(tabs[chosen]).width(ui),
        _ => design::segmented_width(ui, &tab_buttons(tabs, chosen, density)),
    };
    let buttons: f32 =
        actions(state, density).iter().map(|(button, _)| button.width(ui) + TIGHT).sum();
    [of_tabs, buttons + ui.spacing().interact_size.y]
}

#[derive(Default)]
pub struct TopBar {
    presets: PresetMenu,
}

impl TopBar {
    fn names(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let info = state.document.info();
        let room = ui.available_width();
        let for_preset = if room < LEAST_FOR_NAMES + GUTTER {
            ui.spacing().interact_size.y
        } else {
            LEAST_FOR_PRESET.max(0.3 * room)
        };
        let mut model = Button::new(info.headline()).bold().name("Model");
        if room >= LEAST_FOR_NAMES {
            model = model.with_icon(Icon::LayoutGrid).tint(Some(Colour::ORANGE));
        }
        let model = model.hint("Choose another model (Ctrl+M)").chevron();
        if model.max_width(room - for_preset - TIGHT).show(ui).clicked() {
            intents.push(Intent::Ask(Question::Model));
        }

        let document = &state.document;
        let own = Some(document.preset().heading()).filter(|&own| own != info.headline());
        let edited = if document.is_edited() { " · edited" } else { "" };
        let preset = Button::quiet(own.unwrap_or("Presets")).suffix(edited).name("Preset");
        let preset = if ui.available_width() < LEAST_FOR_PRESET {
            let tint = document.is_edited().then_some(Colour::BLUE);
            preset.with_icon(Icon::Bookmark).tint(tint).text_if(false)
        } else {
            preset.chevron().max_width(ui.available_width())
        };
        self.presets.show(ui, preset, state, intents);
    }

    /// Fills `rect`.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        tabs: &[Tab],
        notices: &mut Notices,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        let inside = design::bar(ui, rect);
        let tabs = Vec::from_iter(tabs.iter().filter(|tab| tab.suits));
        let chosen = tabs.iter().position(|tab| tab.id == state.workspace.tab).unwrap_or(0);

        let names_start = inside.left() + ui.spacing().interact_size.y + TIGHT;
        let fits = |&density: &Density| {
            let [of_tabs, of_actions] = widths(ui, &tabs, chosen, state, density);
            let needed = if density < Density::Icons { ROOM_FOR_NAMES } else { LEAST_FOR_NAMES };
            names_start + needed + of_tabs + of_actions + 2.0 * GAP <= inside.right()
        };
        let densities = [Density::Full, Density::Compact, Density::Plain, Density::Icons];
        let density = densities.into_iter().find(fits).unwrap_or(Density::Phone);
        let [of_tabs, of_actions] = widths(ui, &tabs, chosen, state, density);
        let actions_start = inside.right() - of_actions;
        // In the middle of the window, unless that would cut the names short.
        let tabs_start = (inside.center().x - 0.5 * of_tabs)
            .max(names_start + 1.25 * ROOM_FOR_NAMES)
            .min(actions_start - TIGHT - of_tabs)
            .round();

        let left = &mut design::row(ui, inside.with_max_x(tabs_start - TIGHT), "names");
        menus::show(left, state, intents);
        self.names(left, state, intents);

        let middle = &mut design::row(ui, inside.with_min_x(tabs_start), "tabs");
        let clicked = if density == Density::Phone {
            let list = |ui: &mut Ui| {
                let mut clicked = None;
                for (index, tab) in tabs.iter().enumerate() {
                    if menu_entry(ui, tab.icon, tab.name, "").clicked() {
                        clicked = Some(index);
                    }
                }
                clicked
            };
            view_menu(tabs[chosen]).menu(middle, list).flatten()
        } else {
            let buttons = tab_buttons(&tabs, chosen, density);
            design::segmented(middle, "views", buttons, Some(chosen), None)
        };
        intents.extend(clicked.map(|index| Intent::Show(tabs[index].id)));

        let right = &mut design::row(ui, inside.with_min_x(actions_start), "actions");
        if !notices.badge(right) {
            right.allocate_space(right.spacing().interact_size);
        }
        for (button, intent) in actions(state, density) {
            if button.show(right).clicked() {
                intents.push(intent);
            }
        }
    }
}
