//! One of several: side by side if they are few, or in a list that drops down.

use super::button::{Button, popup};
use super::surface::cell;
use super::theme::colour;
use super::tokens::{CHOSEN, RADIUS, TRACK};
use eframe::egui::accesskit::Role;
use eframe::egui::{PopupCloseBehavior, Sense, Ui, vec2};

const INSET: f32 = 2.0;

pub fn segmented_width(ui: &Ui, segments: &[Button]) -> f32 {
    segments.iter().map(|segment| segment.width(ui) + INSET).sum::<f32>() + INSET
}

/// The segments are quiet buttons. With a `width` they share it equally. Returns the index of one
/// that was clicked.
pub fn segmented(
    ui: &mut Ui,
    name: &str,
    segments: Vec<Button>,
    chosen: Option<usize>,
    width: Option<f32>,
) -> Option<usize> {
    let each = width.map(|width| (width - INSET) / segments.len() as f32 - INSET);
    let size = vec2(
        width.unwrap_or_else(|| segmented_width(ui, &segments)),
        ui.spacing().interact_size.y + 2.0 * INSET,
    );
    let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
    ui.painter().rect_filled(rect, RADIUS + INSET as u8, colour(ui, TRACK));

    let mut clicked = None;
    cell(ui, rect.shrink(INSET), name).horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = INSET;
        for (index, mut segment) in segments.into_iter().enumerate() {
            if let Some(width) = each {
                segment = segment.exact_width(width);
            }
            if segment.selected(Some(index) == chosen).selected_fill(CHOSEN).show(ui).clicked() {
                clicked = Some(index);
            }
        }
    });
    clicked
}

#[must_use]
pub struct Dropdown<'a> {
    name: &'a str,
    shown: &'a str,
    button: Button<'a>,
}

impl<'a> Dropdown<'a> {
    pub fn new(name: &'a str, shown: &'a str, width: f32) -> Self {
        Self { name, shown, button: Button::new(shown).chevron().exact_width(width) }
    }

    fn open<R>(
        self,
        ui: &mut Ui,
        closing: PopupCloseBehavior,
        list: impl FnOnce(&mut Ui) -> R,
    ) -> Option<R> {
        let response = self.button.name(self.name).show(ui);
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_role(Role::ComboBox);
            node.set_value(self.shown);
        });
        popup(&response, closing, list)
    }

    /// Returns the index of the option that was picked. The options are read only while it is open.
    pub fn pick(
        self,
        ui: &mut Ui,
        options: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Option<usize> {
        let shown = self.shown;
        let list = |ui: &mut Ui| {
            let mut picked = None;
            for (index, option) in options.into_iter().enumerate() {
                if ui.selectable_label(option.as_ref() == shown, option.as_ref()).clicked() {
                    picked = Some(index);
                }
            }
            picked
        };
        self.open(ui, PopupCloseBehavior::CloseOnClick, list).flatten()
    }

    /// For a list in which several things may be ticked.
    pub fn stay_open(self, ui: &mut Ui, list: impl FnOnce(&mut Ui)) {
        self.open(ui, PopupCloseBehavior::CloseOnClickOutside, list);
    }
}
