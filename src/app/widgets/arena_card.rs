//! The arena's card: the tools at its left, and the legend and the scale bar beneath.

use super::arena::Arena;
use super::legend::{self, Legend};
use super::palette;
use super::screen::Screen;
use crate::app::design::{self, Button, GAP, Icon, TIGHT, cell};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::figure::glyph_paint::paint_glyph;
use crate::figure::scale_bar::ScaleBar;
use crate::figure::{Colour, Scene};
use eframe::egui::{Label, Rect, RichText, Ui, Vec2, pos2, vec2};

const KEY_WIDTH: f32 = 17.0;
/// With its label, and without.
const SCALE_BAR_ROOM: f32 = 100.0;
const LONGEST_BAR: f32 = 64.0;

fn palette_width(ui: &Ui, state: &State) -> f32 {
    if palette::is_shown(state) { ui.spacing().interact_size.y + TIGHT } else { 0.0 }
}

/// About what the card takes around the arena itself.
pub fn trim(ui: &Ui, state: &State) -> Vec2 {
    vec2(2.0 * GAP + palette_width(ui, state), 2.0 * GAP + TIGHT + legend::LINE)
}

/// The mark that says what the picture is, and what the pointer can do in it.
fn about(ui: &mut Ui, scene: &Scene, state: &State) {
    let hint = if state.offers_arena_tools() { &*scene.hint } else { "" };
    let told = format!("{}\n{hint}", scene.caption);
    let told = told.trim();
    // A finger cannot hover, so a tap says the same.
    Button::icon(Icon::Info, "About this picture").hint(told).small().popover(ui, |ui| {
        ui.set_width(280.0);
        ui.add(Label::new(told).wrap());
    });
}

/// Fills `card`.
pub fn show(ui: &mut Ui, card: Rect, arena: &mut Arena, state: &State, intents: &mut Vec<Intent>) {
    let scene = &state.depiction().scene;
    ui.painter().rect_filled(card, design::CARD_RADIUS, design::colour(ui, design::SURFACE));
    let inside = card.shrink(GAP);
    let (tools, main) = inside.split_left_right_at_x(inside.left() + palette_width(ui, state));
    if palette::is_shown(state) {
        palette::show(
            &mut cell(ui, tools.with_max_x(tools.right() - TIGHT), "tools"),
            arena,
            state,
            intents,
        );
    }

    let ui = &mut cell(ui, main, "arena");
    let mark =
        Vec2::splat(ui.spacing().interact_size.y - (design::CONTROL - design::SMALL_CONTROL));
    let for_bar = if scene.length_unit.is_some() { SCALE_BAR_ROOM } else { 0.0 };
    let legend_width = main.width() - mark.x - for_bar - GAP;
    let entries = scene.legend.iter().map(|(.., name)| (KEY_WIDTH, name.to_string()));
    let legend = Legend::new(ui, entries, legend_width);
    let foot_height = legend.height().clamp(legend::LINE, (0.3 * main.height()).max(legend::LINE));
    let (picture, foot) = main.split_top_bottom_at_y(main.bottom() - foot_height);
    let picture = picture.with_max_y((picture.bottom() - TIGHT).max(picture.top() + 20.0));
    let viewport = arena.show(ui, picture, state, intents);

    let words = Rect::from_min_size(foot.min + Vec2::X * TIGHT, vec2(legend_width, foot_height));
    if let Some(tool) = &arena.tool {
        let help = RichText::new(format!("{} Escape stops.", tool.help)).small();
        cell(ui, words, "help")
            .add(Label::new(help.color(design::colour(ui, Colour::BLUE))).truncate());
    } else {
        let theme = design::theme(ui);
        legend.paint(ui, words.min, |screen, index, key| {
            let (glyph, colour, _) = scene.legend[index];
            paint_glyph(screen, glyph, key.centre(), [1.0, 0.0], 5.5, colour.rgba(theme));
        });
    }
    let middle = foot.bottom() - 0.5 * legend::LINE;
    if let Some(bar) = ScaleBar::new(scene, &viewport, LONGEST_BAR) {
        let mut screen = Screen::new(ui);
        bar.paint(&mut screen, [foot.right() - mark.x - TIGHT, middle]);
        ui.painter().extend(screen.shapes);
    }
    let corner = Rect::from_center_size(pos2(foot.right() - 0.5 * mark.x, middle), mark);
    about(&mut cell(ui, corner, "about"), scene, state);
    if !scene.warning.is_empty() {
        design::banner(&mut cell(ui, picture, "warning"), &scene.warning, Colour::ORANGE);
    }
}
