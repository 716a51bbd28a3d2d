//! The panel at the right, which holds the guide, the inspector or the talk.

use super::guide::Guide;
use super::inspector;
use super::talk::TalkPanel;
use crate::app::design::{self, Button, Icon};
use crate::app::intents::{Intent, TalkIntent};
use crate::app::state::State;
use crate::app::state::workspace::{SidePage, SidePanel as Stored};
use eframe::egui::Ui;

const PAGES: [(SidePage, &str, &str); 3] = [
    (SidePage::Guide, "Guide", "The model's equations, and what to try"),
    (SidePage::Inspector, "Inspector", "Every value at the moment shown"),
    (SidePage::Talk, "Talk", "Put scenes in order for a lecture"),
];

#[derive(Default)]
pub struct SidePanel {
    guide: Guide,
    talk: TalkPanel,
}

fn opening(page: SidePage) -> Intent {
    match page {
        SidePage::Guide => Intent::ToggleSidePanel(Stored::Guide),
        SidePage::Inspector => Intent::ToggleSidePanel(Stored::Inspector),
        SidePage::Talk => Intent::Talk(TalkIntent::TogglePanel),
    }
}

fn head(ui: &mut Ui, page: SidePage, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.x = design::TIGHT;
    let width = ui.available_width() - ui.spacing().interact_size.y - design::TIGHT;
    let segments =
        PAGES.map(|(_, name, hint)| Button::quiet(name).name(format!("{name} page")).hint(hint));
    let chosen = PAGES.iter().position(|(own, ..)| *own == page);
    let clicked = design::segmented(ui, "pages", segments.into(), chosen, Some(width));
    if let Some(index) = clicked.filter(|_| clicked != chosen) {
        intents.push(opening(PAGES[index].0));
    }
    if Button::icon(Icon::X, "Close the panel").show(ui).clicked() {
        intents.push(Intent::CloseSidePanel);
    }
}

impl SidePanel {
    pub fn show(&mut self, ui: &mut Ui, page: SidePage, state: &State, intents: &mut Vec<Intent>) {
        ui.horizontal(|ui| head(ui, page, intents));
        match page {
            SidePage::Guide => self.guide.show(ui, state.document.setup(), intents),
            SidePage::Inspector => inspector::show(ui, state, intents),
            SidePage::Talk => self.talk.show(ui, state, intents),
        }
    }
}
