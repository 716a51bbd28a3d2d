//! The kinds of text, and icons that stand among it.

use super::fonts::{bold, icons};
use super::theme::colour;
use super::tokens::{BODY, ICON, SMALL, TITLE};
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::text::LayoutJob;
use eframe::egui::{
    self, Align, Align2, Color32, FontId, Pos2, Response, RichText, Sense, TextFormat, Ui, Vec2,
    WidgetInfo,
};
use lucide_icons::Icon;

/// Of a dialog or a page.
pub fn title(text: impl Into<String>) -> RichText {
    RichText::new(text).font(bold(TITLE))
}

/// Of a card, or of a part of one.
pub fn heading(text: impl Into<String>) -> RichText {
    RichText::new(text).font(bold(BODY))
}

/// Of a group in a list.
pub fn overline(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).font(bold(SMALL - 1.0)).extra_letter_spacing(0.6).weak()
}

pub fn note(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap())
}

pub fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter().layout_no_wrap(text.to_owned(), font, Color32::PLACEHOLDER).size().x
}

pub fn icon_text(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(icons(ICON - 1.0))
}

pub fn paint_icon(ui: &Ui, centre: Pos2, icon: Icon, size: f32, tint: Color32) {
    ui.painter().text(centre, Align2::CENTER_CENTER, icon.unicode(), icons(size), tint);
}

/// An icon beside words that say the same, which a screen reader passes over.
pub fn ornament(ui: &mut Ui, icon: Icon) {
    let (_, rect) = ui.allocate_space(Vec2::splat(ICON + 2.0));
    paint_icon(ui, rect.center(), icon, ICON, colour(ui, Colour::BLUE));
}

/// A small icon that says `meaning` on hover and to a screen reader.
pub fn mark(ui: &mut Ui, icon: Icon, tint: Colour, meaning: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(ICON), Sense::hover());
    paint_icon(ui, rect.center(), icon, ICON - 2.0, colour(ui, tint));
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, meaning));
    response.on_hover_text(meaning)
}

/// Gives a control the name that a screen reader says.
pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// Appends a symbol, setting what follows `_` as a subscript.
pub fn append_symbol(job: &mut LayoutJob, symbol: &str, format: &TextFormat) {
    let (base, subscript) = symbol.split_once('_').unwrap_or((symbol, ""));
    job.append(base, 0.0, format.clone());
    job.append(subscript, 0.0, lowered(format));
}

pub fn lowered(format: &TextFormat) -> TextFormat {
    let size = format.font_id.size;
    TextFormat {
        font_id: FontId::new(0.74 * size, format.font_id.family.clone()),
        valign: Align::BOTTOM,
        line_height: Some(0.62 * size),
        ..format.clone()
    }
}
