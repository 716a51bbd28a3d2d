//! Gives egui the tokens, so that its own widgets match ours.

use super::fonts::{self, bold};
use super::tokens::*;
use crate::app::state::workspace::ThemeChoice;
use crate::figure::Colour;
use crate::figure::palette::{Rgba, Theme};
use eframe::egui::style::{ScrollStyle, Spacing, WidgetVisuals};
use eframe::egui::{
    self, Color32, Context, FontId, Margin, Shadow, Stroke, TextStyle, ThemePreference, Ui,
    Visuals, vec2,
};

pub fn preference(choice: ThemeChoice) -> ThemePreference {
    match choice {
        ThemeChoice::System => ThemePreference::System,
        ThemeChoice::Light => ThemePreference::Light,
        ThemeChoice::Dark => ThemePreference::Dark,
    }
}

fn theme_of(visuals: &Visuals) -> Theme {
    if visuals.dark_mode { Theme::Dark } else { Theme::Light }
}

pub fn theme(ui: &Ui) -> Theme {
    theme_of(ui.visuals())
}

#[inline]
pub fn ink([r, g, b, a]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

pub fn colour(ui: &Ui, colour: Colour) -> Color32 {
    ink(colour.rgba(theme(ui)))
}

fn set_spacing(spacing: &mut Spacing) {
    spacing.item_spacing = vec2(GAP, 6.0);
    spacing.button_padding = vec2(10.0, TIGHT);
    spacing.interact_size = vec2(CONTROL, CONTROL);
    spacing.window_margin = Margin::same(GUTTER as i8);
    spacing.menu_margin = Margin::same(6);
    spacing.icon_spacing = GAP;
    spacing.indent = GUTTER;
    spacing.tooltip_width = 320.0;
    spacing.scroll = ScrollStyle {
        bar_width: 8.0,
        floating_width: 3.0,
        floating_allocated_width: 0.0,
        dormant_handle_opacity: 0.35,
        dormant_background_opacity: 0.0,
        active_background_opacity: 0.0,
        ..ScrollStyle::floating()
    };
}

fn set_visuals(visuals: &mut Visuals) {
    let theme = theme_of(visuals);
    let of = |colour: Colour| ink(colour.rgba(theme));
    let widget = |fill: Colour, outline: Stroke| WidgetVisuals {
        bg_fill: of(fill),
        weak_bg_fill: of(fill),
        bg_stroke: outline,
        corner_radius: RADIUS.into(),
        fg_stroke: Stroke::new(1.0, of(Colour::INK)),
        expansion: 0.0,
    };
    visuals.widgets.noninteractive = widget(SURFACE, Stroke::new(1.0, of(LINE)));
    visuals.widgets.inactive = widget(RAISED, Stroke::NONE);
    visuals.widgets.hovered = widget(HOVERED, Stroke::NONE);
    visuals.widgets.open = widget(HOVERED, Stroke::NONE);
    visuals.widgets.active = widget(HOVERED, Stroke::new(1.0, of(Colour::BLUE)));

    visuals.panel_fill = of(BACKDROP);
    visuals.window_fill = of(FLOATING);
    visuals.window_stroke = Stroke::new(1.0, of(LINE));
    visuals.extreme_bg_color = of(WELL);
    visuals.faint_bg_color = of(WELL);
    visuals.hyperlink_color = of(Colour::BLUE);
    visuals.weak_text_color = Some(of(Colour::MUTED));
    visuals.selection.bg_fill = of(Colour::BLUE.faded(0.3));
    visuals.selection.stroke = Stroke::new(1.0, of(Colour::INK));
    visuals.window_corner_radius = CARD_RADIUS.into();
    visuals.menu_corner_radius = CARD_RADIUS.into();
    let shade = Color32::from_black_alpha(if theme == Theme::Dark { 110 } else { 36 });
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 16, spread: 0, color: shade };
    visuals.window_shadow = visuals.popup_shadow;
    visuals.indent_has_left_vline = false;
    visuals.text_cursor.blink = false;
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts::definitions());
    // A drag on a slider must finish any typing, or the typed value would land after it.
    ctx.options_mut(|options| {
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses
    });
    ctx.all_styles_mut(|style| {
        for (role, size) in
            [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL)]
        {
            style.text_styles.insert(role, FontId::proportional(size));
        }
        style.text_styles.insert(TextStyle::Heading, bold(TITLE));
        style.interaction.selectable_labels = false;
        set_spacing(&mut style.spacing);
        set_visuals(&mut style.visuals);
    });
}

/// egui takes a finger that rests for a secondary click, and then ignores its drag. To be called in
/// each frame.
pub fn follow_touch(ctx: &Context) {
    if ctx.input(|input| input.any_touches()) {
        ctx.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    }
}

#[cfg(target_family = "wasm")]
pub fn suit_fingers(ctx: &Context) {
    ctx.all_styles_mut(|style| {
        style.spacing.interact_size += vec2(TIGHT, TIGHT);
        style.interaction.interact_radius = 10.0;
        style.interaction.resize_grab_radius_side = 10.0;
    });
}
