//! The slider. Unlike egui's own, it lets a finger swipe across it to scroll.

use super::theme::colour;
use super::tokens::HOVERED;
use crate::figure::Colour;
use eframe::egui::accesskit::{Action, ActionData};
use eframe::egui::emath::smart_aim::best_in_range_f64;
use eframe::egui::{
    EventFilter, Key, PointerButton, Rangef, Rect, Response, Sense, Ui, WidgetInfo, pos2,
};

const THUMB: f32 = 6.0;
const RAIL: f32 = 4.0;
/// How far a finger must move before its direction counts.
const SLOP: f32 = 7.0;

/// What a press that began on the slider has turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum Press {
    Undecided,
    Sliding,
    Scrolling,
}

#[must_use]
pub struct Slider<'a> {
    name: &'a str,
    value: f64,
    ends: [f64; 2],
    /// Set for a logarithmic scale, to the smallest value above 0 that it tells apart.
    smallest_positive: Option<f64>,
    is_whole: bool,
    prefers_round_values: bool,
}

impl<'a> Slider<'a> {
    pub fn new(name: &'a str, value: f64, ends: [f64; 2]) -> Self {
        Self {
            name,
            value,
            ends,
            smallest_positive: None,
            is_whole: false,
            prefers_round_values: true,
        }
    }

    pub fn logarithmic(self, smallest_positive: Option<f64>) -> Self {
        Self { smallest_positive, ..self }
    }

    pub fn whole(self, is_whole: bool) -> Self {
        Self { is_whole, ..self }
    }

    /// Takes the very value under the pointer, and not the roundest near it.
    pub fn unrounded(self) -> Self {
        Self { prefers_round_values: false, ..self }
    }

    /// The part of `rect` that the middle of the thumb can reach.
    pub fn travel(rect: Rect) -> Rangef {
        rect.x_range().shrink(THUMB)
    }

    fn to_scale(&self, value: f64) -> f64 {
        self.smallest_positive.map_or(value, |smallest| value.max(smallest).ln())
    }

    fn x_of(&self, value: f64, travel: Rangef) -> f32 {
        let [low, high] = self.ends.map(|end| self.to_scale(end));
        let fraction = if high > low { (self.to_scale(value) - low) / (high - low) } else { 0.0 };
        travel.min + travel.span() * fraction.clamp(0.0, 1.0) as f32
    }

    fn value_at(&self, x: f32, travel: Rangef) -> f64 {
        let [low, high] = self.ends.map(|end| self.to_scale(end));
        match f64::from((x - travel.min) / travel.span().max(1.0)) {
            ..=0.0 => self.ends[0],
            1.0.. => self.ends[1],
            fraction if self.smallest_positive.is_some() => (low + fraction * (high - low)).exp(),
            fraction => low + fraction * (high - low),
        }
    }

    /// The value for `x`, which is the roundest within `radius` of it.
    fn aim(&self, x: f32, radius: f32, travel: Rangef) -> f64 {
        let value = if self.prefers_round_values && travel.shrink(0.5).contains(x) {
            best_in_range_f64(self.value_at(x - radius, travel), self.value_at(x + radius, travel))
        } else {
            self.value_at(x, travel)
        };
        if self.is_whole { value.round() } else { value }
    }

    /// The value that the keys or a screen reader ask for.
    fn stepped(&self, ui: &Ui, response: &Response, travel: Rangef) -> Option<f64> {
        let id = response.id;
        let has_focus = response.has_focus();
        if has_focus {
            let filter = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id, filter));
        }
        let count = |key: Key, action: Action| {
            ui.input(|input| {
                usize::from(has_focus) * input.num_presses(key)
                    + input.num_accesskit_action_requests(id, action)
            }) as f32
        };
        let steps =
            count(Key::ArrowRight, Action::Increment) - count(Key::ArrowLeft, Action::Decrement);
        if steps != 0.0 {
            let value = self.aim(self.x_of(self.value, travel) + steps, 0.49, travel);
            let is_stuck = self.is_whole && value == self.value;
            return Some(if is_stuck { value + f64::from(steps.signum()) } else { value });
        }
        ui.input(|input| {
            input.accesskit_action_requests(id, Action::SetValue).find_map(|request| match request
                .data
            {
                Some(ActionData::NumericValue(value)) => Some(value),
                _ => None,
            })
        })
    }

    fn paint(&self, ui: &Ui, response: &Response, value: f64) {
        let rect = response.rect;
        let centre = pos2(self.x_of(value, Self::travel(rect)), rect.center().y);
        let rail =
            Rect::from_x_y_ranges(rect.x_range(), Rangef::point(centre.y).expand(0.5 * RAIL));
        let painter = ui.painter();
        painter.rect_filled(rail, 2, colour(ui, HOVERED));
        painter.rect_filled(rail.with_max_x(centre.x), 2, colour(ui, Colour::BLUE));
        if response.hovered() || response.has_focus() || response.dragged() {
            painter.circle_filled(centre, THUMB + 3.0, colour(ui, Colour::BLUE.faded(0.35)));
        }
        if !ui.visuals().dark_mode {
            painter.circle_filled(centre, THUMB + 0.5, colour(ui, Colour::BLUE));
        }
        painter.circle_filled(
            centre,
            if ui.visuals().dark_mode { THUMB } else { THUMB - 1.5 },
            colour(ui, Colour::WHITE),
        );
    }

    /// Fills `rect`. Returns its response, and the value if that was changed.
    pub fn show(self, ui: &mut Ui, rect: Rect) -> (Response, Option<f64>) {
        // It senses no drag, which would be kept from the scroll area around it.
        let response = ui.interact(rect, ui.scope_id().with(("slider", self.name)), Sense::click());
        let travel = Self::travel(rect);
        let radius = ui.input(|input| input.aim_radius());
        let wanted = pointer_on(ui, &response)
            .map(|x| self.aim(x, radius, travel))
            .or_else(|| self.stepped(ui, &response, travel))
            .map(|value| value.max(self.ends[0]).min(self.ends[1]))
            .filter(|&value| value != self.value);

        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), self.value, self.name));
        ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_min_numeric_value(self.ends[0]);
            node.set_max_numeric_value(self.ends[1]);
            for action in [Action::SetValue, Action::Increment, Action::Decrement] {
                node.add_action(action);
            }
        });
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if ui.is_rect_visible(rect) {
            self.paint(ui, &response, wanted.unwrap_or(self.value));
        }
        (response, wanted)
    }
}

/// The x to which the pointer takes the thumb. A mouse does so at once, and a finger once it has
/// moved more sideways than up or down.
fn pointer_on(ui: &Ui, response: &Response) -> Option<f32> {
    let id = response.id;
    let earlier: Option<Press> = ui.data(|data| data.get_temp(id));
    let is_pressed = response.is_pointer_button_down_on();
    if earlier.is_none() && !is_pressed && !response.clicked() {
        return None;
    }
    let pointer = ui.input(|input| input.pointer.clone());
    let position = pointer.interact_pos();
    if !pointer.primary_down() {
        ui.data_mut(|data| data.remove::<Press>(id));
        let is_tap = response.clicked_by(PointerButton::Primary);
        return Some(position.filter(|_| is_tap || earlier == Some(Press::Sliding))?.x);
    }

    let moved = position? - pointer.press_origin()?;
    let press = match earlier {
        Some(decided @ (Press::Sliding | Press::Scrolling)) => decided,
        _ if !ui.input(|input| input.any_touches()) => Press::Sliding,
        _ if moved.length() < SLOP => Press::Undecided,
        _ if moved.x.abs() > moved.y.abs() => Press::Sliding,
        _ => Press::Scrolling,
    };
    ui.data_mut(|data| data.insert_temp(id, press));
    if press != Press::Sliding {
        return None;
    }
    ui.ctx().set_dragged_id(id);
    Some(position?.x)
}
