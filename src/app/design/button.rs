//! The button, and the menus that one can open.

use super::fonts::bold;
use super::text::{icon_text, named, paint_icon, text_width};
use super::theme::colour;
use super::tokens::*;
use crate::figure::Colour;
use eframe::egui::accesskit::Role;
use eframe::egui::containers::menu::{MenuConfig, SubMenuButton, menu_style};
use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    self, Align2, Color32, FontId, Popup, PopupCloseBehavior, Rect, Response, Sense, StrokeKind,
    Style, Ui, UiKind, UiStackInfo, WidgetInfo, pos2, vec2,
};
use lucide_icons::Icon;
use std::borrow::Cow;

const ICON_GAP: f32 = 6.0;
const CHEVRON: f32 = 14.0;

#[derive(Clone, Copy, PartialEq)]
enum Emphasis {
    Primary,
    Plain,
    /// With no ground until it is hovered or selected.
    Quiet,
}

#[derive(Clone)]
#[must_use]
pub struct Button<'a> {
    text: Cow<'a, str>,
    suffix: &'a str,
    shows_text: bool,
    icon: Option<Icon>,
    name: Option<Cow<'a, str>>,
    hint: Cow<'a, str>,
    emphasis: Emphasis,
    selected: Option<bool>,
    selected_fill: Colour,
    tint: Option<Colour>,
    is_enabled: bool,
    is_small: bool,
    is_concealed: bool,
    is_bold: bool,
    has_chevron: bool,
    is_row: bool,
    /// The least and the most.
    widths: [f32; 2],
}

impl<'a> Button<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            text: text.into(),
            suffix: "",
            shows_text: true,
            icon: None,
            name: None,
            hint: Cow::Borrowed(""),
            emphasis: Emphasis::Plain,
            selected: None,
            selected_fill: RAISED,
            tint: None,
            is_enabled: true,
            is_small: false,
            is_concealed: false,
            is_bold: false,
            has_chevron: false,
            is_row: false,
            widths: [0.0, f32::INFINITY],
        }
    }

    /// For the one main action of a view or a dialog.
    pub fn primary(text: impl Into<Cow<'a, str>>) -> Self {
        Self { emphasis: Emphasis::Primary, is_bold: true, ..Self::new(text) }
    }

    pub fn quiet(text: impl Into<Cow<'a, str>>) -> Self {
        Self { emphasis: Emphasis::Quiet, ..Self::new(text) }
    }

    /// An icon alone. `name` is its tooltip, and what a screen reader says.
    pub fn icon(icon: Icon, name: impl Into<Cow<'a, str>>) -> Self {
        Self::quiet(name).with_icon(icon).text_if(false)
    }

    pub fn with_icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    /// Without the room for it, the text goes to the tooltip.
    pub fn text_if(self, has_room: bool) -> Self {
        Self { shows_text: has_room, ..self }
    }

    /// Follows the text, and stays whole when that is cut short.
    pub fn suffix(self, suffix: &'a str) -> Self {
        Self { suffix, ..self }
    }

    /// For a screen reader, where the text alone would not say enough.
    pub fn name(self, name: impl Into<Cow<'a, str>>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    pub fn hint(self, hint: impl Into<Cow<'a, str>>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn selected(self, is_selected: bool) -> Self {
        Self { selected: Some(is_selected), ..self }
    }

    pub(super) fn selected_fill(self, selected_fill: Colour) -> Self {
        Self { selected_fill, ..self }
    }

    /// The colour of its icon.
    pub fn tint(self, tint: Option<Colour>) -> Self {
        Self { tint, ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    pub fn small(self) -> Self {
        Self { is_small: true, ..self }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    /// A concealed button is drawn only while it has the keyboard's focus.
    pub fn concealed(self, is_concealed: bool) -> Self {
        Self { is_concealed, ..self }
    }

    /// Says that it opens a list.
    pub fn chevron(self) -> Self {
        Self { has_chevron: true, ..self }
    }

    /// As a row of a list, with its contents at the left.
    pub fn row(self, width: f32) -> Self {
        Self { is_row: true, ..self.exact_width(width) }
    }

    pub fn exact_width(self, width: f32) -> Self {
        Self { widths: [width; 2], ..self }
    }

    /// A text that does not fit is cut short, and goes to the tooltip.
    pub fn max_width(self, width: f32) -> Self {
        Self { widths: [0.0, width], ..self }
    }

    fn font(&self) -> FontId {
        let size = if self.is_small { SMALL } else { BODY };
        if self.is_bold { bold(size) } else { FontId::proportional(size) }
    }

    fn height(&self, ui: &Ui) -> f32 {
        ui.spacing().interact_size.y - if self.is_small { CONTROL - SMALL_CONTROL } else { 0.0 }
    }

    fn icon_size(&self) -> f32 {
        if self.is_small { ICON - 2.0 } else { ICON }
    }

    fn padding(&self, ui: &Ui) -> f32 {
        match (self.shows_text, self.is_small) {
            (false, _) => 0.5 * (self.height(ui) - self.icon_size()),
            (true, true) => 7.0,
            (true, false) => 10.0,
        }
    }

    /// What the icon takes before the text, and the suffix and the chevron after it.
    fn trim(&self, ui: &Ui) -> [f32; 2] {
        let gap = if self.shows_text { ICON_GAP } else { 0.0 };
        let mut after = if self.has_chevron { CHEVRON + TIGHT } else { 0.0 };
        if self.shows_text && !self.suffix.is_empty() {
            after += text_width(ui, self.suffix, self.font()).ceil();
        }
        [self.icon.map_or(0.0, |_| self.icon_size() + gap), after]
    }

    pub fn width(&self, ui: &Ui) -> f32 {
        let [before, after] = self.trim(ui);
        let text =
            if self.shows_text { text_width(ui, &self.text, self.font()).ceil() } else { 0.0 };
        (2.0 * self.padding(ui) + before + text + after).min(self.widths[1]).max(self.widths[0])
    }

    /// Its ground, if it has one, and the colour of its text.
    fn colours(&self, response: &Response) -> (Option<Colour>, Colour) {
        let is_hot = response.hovered()
            || Popup::is_id_open(&response.ctx, Popup::default_response_id(response));
        match self.emphasis {
            Emphasis::Primary => {
                (Some(if is_hot { ACCENT_HOVERED } else { ACCENT }), Colour::WHITE)
            }
            Emphasis::Plain => (Some(if is_hot { HOVERED } else { RAISED }), Colour::INK),
            Emphasis::Quiet if self.selected == Some(true) => {
                (Some(self.selected_fill), Colour::INK)
            }
            Emphasis::Quiet if is_hot => (Some(HOVERED.faded(0.6)), Colour::INK),
            Emphasis::Quiet if self.is_row => (None, Colour::INK),
            Emphasis::Quiet => (None, Colour::MUTED),
        }
    }

    /// Says whether its text was cut short.
    fn paint(&self, ui: &Ui, rect: Rect, response: &Response) -> bool {
        let (ground, text_colour) = self.colours(response);
        let opacity = if self.is_enabled { 1.0 } else { 0.45 };
        let of = |own: Colour| colour(ui, own.faded(opacity));
        if let Some(ground) = ground {
            ui.painter().rect_filled(rect, RADIUS, of(ground));
        }
        paint_focus(ui, rect, response);

        let [before, after] = self.trim(ui);
        let inner = rect.shrink2(vec2(self.padding(ui), 0.0));
        let galley = self.shows_text.then(|| {
            let mut job = LayoutJob::simple_singleline(
                self.text.to_string(),
                self.font(),
                Color32::PLACEHOLDER,
            );
            job.wrap = TextWrapping::truncate_at_width(inner.width() - before - after + 1.0);
            ui.painter().layout_job(job)
        });
        let used = before + galley.as_ref().map_or(0.0, |galley| galley.size().x);
        let starts_at_left = self.is_row || self.has_chevron;
        let left = if starts_at_left { inner.left() } else { inner.center().x - 0.5 * used };
        let middle = rect.center().y;
        if let Some(icon) = self.icon {
            let centre = pos2(left + 0.5 * self.icon_size(), middle);
            paint_icon(ui, centre, icon, self.icon_size(), of(self.tint.unwrap_or(text_colour)));
        }
        if self.has_chevron {
            let centre = pos2(inner.right() - 0.5 * CHEVRON + 2.0, middle);
            paint_icon(ui, centre, Icon::ChevronDown, CHEVRON, of(Colour::MUTED));
        }
        let Some(galley) = galley else { return false };
        let is_cut = galley.elided;
        if !self.suffix.is_empty() {
            let start = pos2(left + used, middle);
            ui.painter().text(
                start,
                Align2::LEFT_CENTER,
                self.suffix,
                self.font(),
                of(Colour::MUTED),
            );
        }
        ui.painter().galley(
            pos2(left + before, middle - 0.5 * galley.size().y),
            galley,
            of(text_colour),
        );
        is_cut
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let size = vec2(self.width(ui).min(ui.max_rect().width().max(CONTROL)), self.height(ui));
        let sense = if self.is_enabled { Sense::click() } else { Sense::hover() };
        let (rect, response) = ui.allocate_exact_size(size, sense);
        let name = self.name.as_ref().unwrap_or(&self.text);
        response.widget_info(|| match self.selected {
            Some(is_selected) => {
                WidgetInfo::selected(Role::Button, self.is_enabled, is_selected, name)
            }
            None => WidgetInfo::labeled(Role::Button, self.is_enabled, name),
        });

        let is_drawn = ui.is_rect_visible(rect) && (!self.is_concealed || response.has_focus());
        let is_cut = is_drawn && self.paint(ui, rect, &response);
        let hides_text = is_cut || !self.shows_text;
        if !hides_text && self.hint.is_empty() {
            return response;
        }
        response.on_hover_ui(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            if hides_text {
                ui.label(format!("{}{}", self.text, self.suffix));
            }
            if !self.hint.is_empty() {
                let hint = egui::RichText::new(&*self.hint);
                ui.label(if hides_text { hint.weak() } else { hint });
            }
        })
    }

    /// Opens a menu, which closes on any click.
    pub fn menu<R>(self, ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
        popup(&self.show(ui), PopupCloseBehavior::CloseOnClick, contents)
    }

    /// Opens a small panel, which stays for clicks within it.
    pub fn popover<R>(self, ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
        popover(&self.show(ui), contents)
    }
}

/// Rings a control that has the keyboard's focus, and scrolls to it when it gains that.
pub(super) fn paint_focus(ui: &Ui, rect: Rect, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(rect, RADIUS, (1.5, colour(ui, Colour::BLUE)), StrokeKind::Inside);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}

fn roomy_menu_style(style: &mut Style) {
    menu_style(style);
    style.spacing.button_padding = vec2(GAP, 0.0);
    style.spacing.item_spacing.y = 1.0;
}

/// What `opener` opens. It scrolls if the window is too low for it.
pub(super) fn popup<R>(
    opener: &Response,
    closing: PopupCloseBehavior,
    contents: impl FnOnce(&mut Ui) -> R,
) -> Option<R> {
    if !opener.clicked() && !Popup::is_id_open(&opener.ctx, Popup::default_response_id(opener)) {
        return None;
    }
    let screen = opener.ctx.content_rect();
    let room = (screen.bottom() - opener.rect.bottom()).max(opener.rect.top() - screen.top());
    let height = (room - 2.0 * GUTTER).clamp(CONTROL, 600.0);
    let config = MenuConfig::new().style(roomy_menu_style).close_behavior(closing);
    let shown = Popup::menu(opener)
        .gap(TIGHT)
        .style(roomy_menu_style)
        .close_behavior(closing)
        .info(UiStackInfo::new(UiKind::Menu).with_tag_value(MenuConfig::MENU_CONFIG_TAG, config))
        .show(|ui| {
            ui.set_min_width(opener.rect.width() - GUTTER);
            // A popup offers only the height that it had before, so a list could never grow.
            ui.set_max_height(height);
            egui::ScrollArea::vertical().max_height(height).show(ui, contents).inner
        });
    shown.map(|shown| shown.inner)
}

/// A small panel that a click on `opener` opens, and which stays for clicks within it.
pub fn popover<R>(opener: &Response, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
    popup(opener, PopupCloseBehavior::CloseOnClickOutside, contents)
}

/// A line of a menu, with the keys that do the same.
pub fn menu_entry(ui: &mut Ui, icon: Icon, text: &str, keys: &str) -> Response {
    let button = egui::Button::new((icon_text(icon).weak(), text)).shortcut_text(keys);
    named(ui.add(button), text)
}

pub fn submenu(ui: &mut Ui, icon: Icon, text: &str, contents: impl FnOnce(&mut Ui)) {
    let button = egui::Button::new((icon_text(icon).weak(), text))
        .right_text(icon_text(Icon::ChevronRight).weak());
    named(SubMenuButton::from_button(button).ui(ui, contents).0, text);
}
