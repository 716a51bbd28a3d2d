//! What holds the controls: cards, sections, rows, banners and dialogs.

use super::button::paint_focus;
use super::text::{heading, overline, paint_icon, text_width, title};
use super::theme::colour;
use super::tokens::*;
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::collapsing_header::CollapsingState;
use eframe::egui::scroll_area::{DragScroll, ScrollSource};
use eframe::egui::{
    self, Align, Align2, Context, FontId, Frame, Id, Label, Layout, Margin, ModalResponse, Rect,
    RichText, Sense, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use lucide_icons::Icon;
use std::fmt::Debug;
use std::hash::Hash;

/// A clipped child that fills `rect`.
pub fn cell(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let mut child = ui.new_child(
        UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min)),
    );
    child.shrink_clip_rect(rect.expand(TIGHT));
    child
}

/// A row of controls across the middle of `rect`.
pub fn row(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let layout = Layout::left_to_right(Align::Center);
    let mut row = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout));
    row.spacing_mut().item_spacing.x = TIGHT;
    row
}

/// Paints a bar along the top of the window, and returns the room inside it.
pub fn bar(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect_filled(rect, 0, colour(ui, SURFACE));
    ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, colour(ui, LINE)));
    rect.shrink2(vec2(if rect.width() < NARROW { GAP } else { GUTTER }, 0.0))
}

/// A panel at a side of the window that fills `rect`, and the room inside it.
pub fn panel(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    ui.painter().rect_filled(rect, 0, colour(ui, SURFACE));
    let inside =
        rect.shrink(GUTTER + 2.0).with_min_y(rect.top() + GUTTER).with_max_y(rect.bottom());
    cell(ui, inside, name)
}

/// A card that fills `rect`, and the room inside it.
pub fn card(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    ui.painter().rect_filled(rect, CARD_RADIUS, colour(ui, SURFACE));
    cell(ui, rect.shrink2(vec2(GUTTER, GAP)), name)
}

/// A card that is as high as its contents, with the usual gutter beneath it.
pub fn card_frame<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(colour(ui, SURFACE)).corner_radius(CARD_RADIUS);
    let shown = frame.inner_margin(Margin::symmetric(GUTTER as i8, 10)).show(ui, |ui| {
        ui.take_available_width();
        contents(ui)
    });
    ui.add_space(GUTTER - ui.spacing().item_spacing.y);
    shown.inner
}

/// As high as its contents, but it scrolls rather than take more than this `share` of the height
/// that is left.
pub fn limited<R>(ui: &mut Ui, name: &str, share: f32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let most = (share * ui.available_height()).max(2.0 * CONTROL);
    let area = egui::ScrollArea::vertical().id_salt(name).auto_shrink([false, true]);
    area.min_scrolled_height(0.0).max_height(most).show(ui, contents).inner
}

/// A card of a view's controls, which leaves most of a small window to what they control.
pub fn toolbar<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    card_frame(ui, |ui| limited(ui, "toolbar", 0.45, contents))
}

/// Fills `ui` and scrolls. The scroll bar lies in the margin at the right, clear of the contents.
pub fn scrolled<R>(ui: &mut Ui, id: impl Hash + Debug, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let room = ui.available_rect_before_wrap();
    ui.advance_cursor_after_rect(room);
    let with_margin = room.with_max_x(room.right() + GUTTER - 2.0);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(with_margin));
    ui.set_clip_rect(ui.clip_rect().with_max_x(with_margin.right()));
    let area = egui::ScrollArea::vertical().id_salt(id).auto_shrink(false).min_scrolled_height(0.0);
    // By default egui scrolls on a drag only once it has seen a touch, which loses the first swipe.
    let area = area.scroll_source(ScrollSource { drag: DragScroll::Always, ..Default::default() });
    let shown = area.show(ui, |ui| {
        ui.set_max_width(room.width());
        contents(ui)
    });
    shown.inner
}

/// A group that folds away beneath its heading. `remark` stands at the right of that.
pub fn section(
    ui: &mut Ui,
    id: Id,
    [name, remark]: [&str; 2],
    starts_open: bool,
    contents: impl FnOnce(&mut Ui),
) {
    let mut state = CollapsingState::load_with_default_open(ui.ctx(), id, starts_open);
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y - TIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    if response.clicked() {
        state.toggle(ui);
    }
    response.widget_info(|| {
        let name = if remark.is_empty() { name.to_owned() } else { format!("{name} ({remark})") };
        WidgetInfo::selected(Role::Button, true, state.is_open(), name)
    });

    paint_focus(ui, rect.expand2(vec2(3.0, 0.0)), &response);
    let tint = colour(ui, if response.hovered() { Colour::INK } else { Colour::MUTED });
    let icon = if state.is_open() { Icon::ChevronDown } else { Icon::ChevronRight };
    paint_icon(ui, rect.left_center() + vec2(5.0, 0.0), icon, ICON - 3.0, tint);
    let font = FontId::proportional(SMALL);
    let remark = ui.painter().text(
        rect.right_center(),
        Align2::RIGHT_CENTER,
        remark,
        font,
        colour(ui, Colour::BLUE),
    );
    let room = remark.left() - rect.left() - ICON - GAP;
    let galley = egui::WidgetText::from(overline(name).color(tint)).into_galley(
        ui,
        Some(egui::TextWrapMode::Truncate),
        room,
        egui::TextStyle::Small,
    );
    ui.painter().galley(
        rect.left_center() + vec2(ICON + 2.0, -0.5 * galley.size().y),
        galley,
        tint,
    );
    state.show_body_unindented(ui, contents);
}

/// A word and a control of this `width`, which stay together when their row wraps.
pub fn labelled<R>(
    ui: &mut Ui,
    label: &str,
    width: f32,
    control: impl FnOnce(&mut Ui, f32) -> R,
) -> R {
    let before = text_width(ui, label, FontId::proportional(BODY)) + GAP;
    let width = width.min(ui.max_rect().width() - before - 1.0);
    let size = vec2(before + width, ui.spacing().interact_size.y);
    let row = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(RichText::new(label).weak()).extend());
        control(ui, width)
    });
    row.inner
}

/// A row of a form. Its control is told the width that is left beside the label.
pub fn form_row<R>(
    ui: &mut Ui,
    label: &str,
    label_width: f32,
    control: impl FnOnce(&mut Ui, f32) -> R,
) -> R {
    let row = ui.horizontal(|ui| {
        let size = vec2(label_width, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(label_width);
            ui.add(Label::new(RichText::new(label).weak()).truncate());
        });
        let width = ui.available_width();
        control(ui, width)
    });
    row.inner
}

/// Buttons from the right, the main one first.
pub fn button_row<R>(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> R) -> R {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), buttons).inner
}

/// Stands in the middle of a view that has nothing to show yet. `more` goes beneath its words.
pub fn empty_state(
    ui: &mut Ui,
    icon: Icon,
    [headline, advice]: [&str; 2],
    more: impl FnOnce(&mut Ui),
) {
    let room = ui.available_rect_before_wrap();
    let ui = &mut card(ui, room, "empty");
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.add_space((0.5 * room.height() - 140.0).max(GAP));
        ui.vertical_centered(|ui| {
            ui.set_max_width(ui.available_width().min(420.0));
            let (rect, _) = ui.allocate_exact_size(Vec2::splat(44.0), Sense::hover());
            paint_icon(ui, rect.center(), icon, 32.0, colour(ui, Colour::MUTED.faded(0.7)));
            ui.label(heading(headline));
            ui.weak(advice);
            ui.add_space(GAP);
            more(ui);
        });
    });
}

/// A dialog of this `width`, if the window has that. It scrolls if the window is too low.
pub fn dialog<R>(
    ctx: &Context,
    name: &str,
    width: f32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> ModalResponse<R> {
    const PADDING: f32 = 16.0;
    let room = ctx.content_rect().size() - Vec2::splat(2.0 * (PADDING + GAP));
    let frame = Frame::popup(&ctx.global_style()).inner_margin(PADDING);
    egui::Modal::new(Id::unique(("dialog", name))).frame(frame).show(ctx, |ui| {
        ui.set_width(width.min(room.x));
        ui.set_max_height(room.y);
        let scrolled = egui::ScrollArea::vertical().max_height(room.y).show(ui, |ui| {
            ui.label(title(name));
            ui.add_space(TIGHT);
            contents(ui)
        });
        scrolled.inner
    })
}

/// Whether a dialog was closed by Escape or by its own button. A click beside it must not throw
/// away what was typed.
pub fn is_dismissed<T>(modal: &ModalResponse<T>) -> bool {
    !modal.backdrop_response.clicked() && modal.should_close()
}
