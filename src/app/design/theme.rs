//! Fonts, colours and the icon.

use crate::app::state::workspace::ThemeChoice;
use crate::figure::Colour;
use crate::figure::palette::{Rgba, Theme};
use eframe::egui::{
    self, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle,
    ThemePreference, Ui, vec2,
};

pub const BODY: f32 = 13.5;
pub const SMALL: f32 = 11.5;

pub fn preference(choice: ThemeChoice) -> ThemePreference {
    match choice {
        ThemeChoice::System => ThemePreference::System,
        ThemeChoice::Light => ThemePreference::Light,
        ThemeChoice::Dark => ThemePreference::Dark,
    }
}

pub fn theme(ui: &Ui) -> Theme {
    if ui.visuals().dark_mode { Theme::Dark } else { Theme::Light }
}

#[inline]
pub fn ink([r, g, b, a]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(r, g, b, a)
}

pub fn colour(ui: &Ui, colour: Colour) -> Color32 {
    ink(colour.rgba(theme(ui)))
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn heading(text: impl Into<String>) -> egui::RichText {
    egui::RichText::new(text).font(bold(BODY - 0.5))
}

#[cfg(not(target_family = "wasm"))]
fn own_fonts_of_egui() -> FontDefinitions {
    FontDefinitions::default()
}

/// Only those that DejaVu does not stand in for, since a page must download each.
#[cfg(target_family = "wasm")]
fn own_fonts_of_egui() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, family, data) in [
        ("Hack", FontFamily::Monospace, epaint_default_fonts::HACK_REGULAR),
        ("egui-icons", FontFamily::Proportional, epaint_default_fonts::EGUI_ICONS),
    ] {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(data).into());
        fonts.families.insert(family, vec![name.to_owned()]);
    }
    fonts
}

/// The bundled DejaVu has the arrows, subscripts and Greek that egui's own font lacks.
pub fn install(ctx: &Context) {
    let mut fonts = own_fonts_of_egui();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, family, data) in [
        ("regular", FontFamily::Proportional, dejavu::sans_condensed::regular()),
        ("bold", bold(BODY).family, dejavu::sans_condensed::bold()),
    ] {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(data).into());
        fonts
            .families
            .insert(family, [name.to_owned()].into_iter().chain(fallbacks.clone()).collect());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("regular".to_owned());
    ctx.set_fonts(fonts);
    // A drag on a slider must finish any typing, or the typed value would land after it.
    ctx.options_mut(|options| {
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses
    });
    ctx.all_styles_mut(|style| {
        let theme = if style.visuals.dark_mode { Theme::Dark } else { Theme::Light };
        let of = |colour: Colour| ink(colour.rgba(theme));
        let pick = |light: u32, dark: u32| {
            let [_, r, g, b] = if theme == Theme::Dark { dark } else { light }.to_be_bytes();
            Color32::from_rgb(r, g, b)
        };
        for (role, size) in
            [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL)]
        {
            style.text_styles.insert(role, FontId::proportional(size));
        }
        style.text_styles.insert(TextStyle::Heading, bold(16.0));
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(7.0, 2.5);
        style.spacing.interact_size.y = 21.0;
        style.spacing.slider_rail_height = 5.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.scroll =
            egui::style::ScrollStyle { bar_width: 7.0, ..egui::style::ScrollStyle::solid() };
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = pick(0xF3F4F7, 0x1D2027);
        visuals.window_fill = pick(0xFBFBFD, 0x22262E);
        visuals.extreme_bg_color = of(Colour::PAPER);
        visuals.text_edit_bg_color = Some(pick(0xFFFFFF, 0x0E1013));
        visuals.widgets.inactive.bg_stroke = Stroke::new(1.0, pick(0xD0D4DB, 0x3A404B));
        visuals.hyperlink_color = of(Colour::BLUE);
        visuals.weak_text_color = Some(of(Colour::MUTED));
        visuals.selection.bg_fill = pick(0xA9D1EE, 0x245B85);
        visuals.selection.stroke = Stroke::new(1.0, of(Colour::INK));
        visuals.slider_trailing_fill = true;
        visuals.text_cursor.blink = false;
        visuals.widgets.noninteractive.fg_stroke.color = of(Colour::INK);
        visuals.widgets.noninteractive.bg_stroke.color = of(Colour::FAINT);
        visuals.widgets.inactive.fg_stroke.color = of(Colour::INK);
        visuals.widgets.inactive.bg_fill = pick(0xD5D9E0, 0x3A404B);
        visuals.widgets.inactive.weak_bg_fill = pick(0xE2E5EA, 0x30353F);
    });
}

#[cfg(target_family = "wasm")]
pub fn suit_fingers(ctx: &Context) {
    ctx.all_styles_mut(|style| {
        style.spacing.interact_size.y = 28.0;
        style.spacing.button_padding.y = 5.0;
        style.interaction.interact_radius = 12.0;
        style.interaction.resize_grab_radius_side = 10.0;
    });
}

#[cfg(not(target_family = "wasm"))]
pub fn icon() -> egui::IconData {
    use resvg::{tiny_skia, usvg};
    const SIDE: u32 = 128;
    let tree =
        usvg::Tree::from_str(include_str!("../../../assets/icon.svg"), &usvg::Options::default())
            .expect("the icon is valid");
    let mut pixels = tiny_skia::Pixmap::new(SIDE, SIDE).expect("the size is not zero");
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixels.as_mut());
    // The renderer multiplies each colour by its opacity, and the window system must not get that.
    let straight = pixels.pixels().iter().map(|pixel| pixel.demultiply());
    let rgba = straight
        .flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()])
        .collect();
    egui::IconData { rgba, width: SIDE, height: SIDE }
}
