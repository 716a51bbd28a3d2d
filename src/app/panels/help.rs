//! How to begin, the list of keys, and what the program is.

use super::commands::{self, TAB_KEYS, Tab};
use crate::app::design::{self, Button, Icon, note};
use crate::app::intents::HelpPage;
use crate::app::widgets::editor;
use eframe::egui::{Context, KeyboardShortcut, Modifiers, Ui};

const PAGES: [(HelpPage, &str); 3] =
    [(HelpPage::Start, "First steps"), (HelpPage::Keys, "Keys"), (HelpPage::About, "About")];

const FIRST_STEPS: [(Icon, &str, &str); 6] = [
    (
        Icon::LayoutGrid,
        "Choose a model",
        "Its name in the top bar opens the gallery. The menu beside that holds its presets.",
    ),
    (
        Icon::SlidersHorizontal,
        "Move a slider",
        "“From the start” makes the whole run again. “From now on” changes it from the moment shown, and leaves a mark on the timeline.",
    ),
    (
        Icon::Layers,
        "Ask how sure it is",
        "One run is one draw of the dice. Many runs gives each result an interval, and Sweep varies a parameter for you.",
    ),
    (
        Icon::BookOpen,
        "Read the Guide",
        "It has the model's equations, what to try, and which values are the paper's.",
    ),
    (
        Icon::Code,
        "Write your own",
        "New model offers a few short texts, and the run follows as you type. Data sets it beside your measurements.",
    ),
    (
        Icon::Share,
        "Keep what you found",
        "Save keeps a preset. Export writes a figure, which opens again on the same run.",
    ),
];

const POINTER: [(&str, &str); 5] = [
    ("Go to a moment", "Click a plot over time"),
    ("Pan a plot", "Drag"),
    ("Zoom a plot", "Drag with the right button"),
    ("Show all of a plot", "Double-click"),
    ("Set a parameter exactly", "Click its value and type"),
];

const OTHER_KEYS: [(&str, &str); 4] = [
    ("Go to the next control", "Tab"),
    ("Move the slider that has the focus", "Left and right arrows"),
    ("Next or previous slide", "Page Down, Page Up"),
    ("Leave a tool, an enlarged pane or a presentation", "Escape"),
];

fn first_steps(ui: &mut Ui) {
    for (icon, headline, advice) in FIRST_STEPS {
        ui.horizontal_top(|ui| {
            design::ornament(ui, icon);
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(design::heading(headline));
                ui.weak(advice);
            });
        });
        ui.add_space(design::TIGHT);
    }
}

fn key_table<K: Into<String>>(
    ui: &mut Ui,
    name: &str,
    rows: impl IntoIterator<Item = (&'static str, K)>,
) {
    let rows = Vec::from_iter(
        rows.into_iter().map(|(what, keys)| (what.trim_end_matches('…').to_owned(), keys.into())),
    );
    if !rows.is_empty() {
        ui.label(design::overline(name));
        design::table_of_pairs(ui, rows);
        ui.add_space(design::GAP);
    }
}

fn keys(ui: &mut Ui, tabs: &[Tab]) {
    let ctx = ui.ctx().clone();
    let groups = commands::groups().map(|(_, name, commands)| (name, commands));
    for (name, commands) in [("Starting", commands::starting())].into_iter().chain(groups) {
        let bound = commands
            .into_iter()
            .filter_map(|command| Some((command.label, ctx.format_shortcut(&command.keys?))));
        key_table(ui, name, bound);
    }
    let views = tabs.iter().zip(TAB_KEYS).map(|(tab, key)| {
        (tab.name, ctx.format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, key)))
    });
    key_table(ui, "Views", views);
    key_table(ui, "In a text", editor::listed_keys(&ctx));
    key_table(ui, "Anywhere", OTHER_KEYS);
    key_table(ui, "Mouse", POINTER);
}

fn about(ui: &mut Ui) {
    ui.label(design::heading(concat!("Insectarium ", env!("CARGO_PKG_VERSION"))));
    ui.label("An explorer for published models of insect behaviour, and for your own.");
    ui.label("Each model's Guide names its paper. Please cite that paper when you use the model.");
    ui.add_space(design::GAP);
    note(
        ui,
        "The window is made with egui. Its typefaces are Inter (SIL Open Font License) and DejaVu (Bitstream Vera licence), and its icons are Lucide's (ISC licence).",
    );
}

/// Returns the page that is to be shown next, unless the dialog was closed.
pub fn show(ctx: &Context, mut page: HelpPage, tabs: &[Tab]) -> Option<HelpPage> {
    // Every page has one height, so that the dialog stays still under the pointer.
    let height = (ctx.content_rect().height() - 190.0).clamp(80.0, 400.0);
    let modal = design::dialog(ctx, "Help", 500.0, |ui| {
        let segments = Vec::from_iter(PAGES.map(|(_, name)| Button::quiet(name)));
        let chosen = PAGES.iter().position(|(own, _)| *own == page);
        let width = ui.available_width();
        if let Some(index) = design::segmented(ui, "pages", segments, chosen, Some(width)) {
            page = PAGES[index].0;
        }
        ui.add_space(design::TIGHT);
        ui.allocate_ui(eframe::egui::vec2(width, height), |ui| {
            design::scrolled(ui, chosen, |ui| match page {
                HelpPage::Start => first_steps(ui),
                HelpPage::Keys => keys(ui, tabs),
                HelpPage::About => about(ui),
            });
        });
        if design::button_row(ui, |ui| Button::new("Close").show(ui)).clicked() {
            ui.close();
        }
    });
    (!modal.should_close()).then_some(page)
}
