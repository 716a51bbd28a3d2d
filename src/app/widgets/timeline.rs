//! The timeline: where the run is, with its events and its timed edits marked and named.

use crate::app::design::{self, Button, FirstClick, GAP, Icon, Slider, note};
use crate::app::intents::Intent;
use crate::app::state::{State, wording};
use crate::figure::{Colour, Mark};
use crate::runner::Command;
use crate::sim::staging::Event;
use crate::text::{counted, excerpt};
use eframe::egui::accesskit::Role;
use eframe::egui::{
    Color32, FontId, Rangef, Rect, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use std::ops::Range;

/// The height of the names above the rail.
const NAMES: f32 = 15.0;
/// Edits that are closer than this on screen share a mark.
const CLOSEST: f32 = 10.0;
/// A series of moments that has more than this is a rhythm, which its plot shows better.
const MOST_MOMENTS: usize = 4;
const MOST_EDITS_LISTED: usize = 8;

enum Subject {
    Event,
    /// The model's main event, with the words that follow "Jump to".
    Landmark(&'static str),
    /// By their indices.
    Edits(Range<usize>),
}

struct Marker {
    time: f64,
    name: String,
    subject: Subject,
}

/// What the parameters schedule, then what the run's plots mark, such as a decision.
fn events(state: &State) -> Vec<Event> {
    let setup = &state.playback.setup;
    let info = setup.model.info();
    let mut events = (info.staging.events)(&setup.values);
    let plots = state.playback.snapshot.depiction.plots.iter().filter(|plot| plot.shares_time);
    for layer in plots.flat_map(|plot| &plot.layers) {
        let Mark::Moments(moments) = &layer.mark else { continue };
        if layer.name.is_empty() || moments.len() > MOST_MOMENTS {
            continue;
        }
        for time in moments.iter().map(|moment| moment * info.time_axis.1) {
            let is_other = |known: f64| (known - time).abs() > 1e-9 * time.abs();
            let is_no_edit = setup.edits.iter().all(|edit| is_other(edit.time));
            if is_no_edit && events.iter().all(|known| is_other(known.time)) {
                events.push(Event::new(time, &layer.name));
            }
        }
    }
    events
}

/// The landmark is a moment shortly before its event, and takes that event's mark if there is one.
fn event_markers(state: &State) -> Vec<Marker> {
    let setup = state.document.setup();
    let marker = |Event { time, name }| Marker { time, name, subject: Subject::Event };
    let mut markers = Vec::from_iter(events(state).into_iter().map(marker));
    let Some(landmark) = setup.landmark() else { return markers };

    let [start, end] = setup.span();
    let soon_after = landmark.time..=landmark.time + 0.1 * (end - start);
    let subject = Subject::Landmark(landmark.name);
    match markers.iter_mut().find(|marker| soon_after.contains(&marker.time)) {
        Some(marker) => marker.subject = subject,
        None => {
            markers.push(Marker { time: landmark.time, name: landmark.name.to_owned(), subject })
        }
    }
    markers
}

fn edit_markers(state: &State, x_of: impl Fn(f64) -> f32) -> Vec<Marker> {
    let edits = &state.document.setup().edits;
    let mut markers = Vec::new();
    let mut first = 0;
    while let Some(edit) = edits.get(first) {
        let limit = x_of(edit.time) + CLOSEST;
        let count = edits[first..].iter().take_while(|later| x_of(later.time) < limit).count();
        let group = first..first + count.max(1);
        let name = match group.len() {
            1 => excerpt(&edit.in_words()),
            count => counted(count as u64, "edit"),
        };
        first = group.end;
        markers.push(Marker { time: edit.time, name, subject: Subject::Edits(group) });
    }
    markers
}

fn go_to(time: f64) -> [Intent; 2] {
    [Intent::Run(Command::Play(false)), Intent::Run(Command::Seek(time))]
}

fn edit_card(ui: &mut Ui, indices: Range<usize>, state: &State, intents: &mut Vec<Intent>) {
    ui.set_width(250.0);
    ui.spacing_mut().item_spacing.y = design::TIGHT;
    let edits = &state.document.setup().edits[indices.clone()];
    for edit in edits.iter().take(MOST_EDITS_LISTED) {
        ui.label(wording::edit(edit, state.document.info()));
    }
    if edits.len() > MOST_EDITS_LISTED {
        note(ui, format!("and {} more", edits.len() - MOST_EDITS_LISTED));
    }
    ui.horizontal(|ui| {
        if Button::new("Go there").small().show(ui).clicked() {
            intents.extend(go_to(edits[0].time));
            ui.close();
        }
        if Button::new("Remove").with_icon(Icon::Trash2).small().show(ui).first_clicked() {
            intents.push(Intent::RemoveEdits(indices));
            ui.close();
        }
    });
}

impl Marker {
    fn colour(&self) -> Colour {
        if matches!(self.subject, Subject::Edits(_)) { Colour::ORANGE } else { Colour::MUTED }
    }

    fn paint(&self, ui: &Ui, x: f32, rail: f32) {
        let colour = design::colour(ui, self.colour());
        if matches!(self.subject, Subject::Edits(_)) {
            let corners = [Vec2::UP, Vec2::RIGHT, Vec2::DOWN, Vec2::LEFT]
                .map(|corner| pos2(x, rail) + 5.5 * corner);
            ui.painter().add(Shape::convex_polygon(corners.to_vec(), colour, Stroke::NONE));
        } else {
            ui.painter().vline(x, Rangef::point(rail).expand(6.0), (1.5, colour));
        }
    }

    /// Lets `rect`, which is above the rail, be clicked. Says whether it is pointed at.
    fn interact(
        &self,
        ui: &Ui,
        rect: Rect,
        index: usize,
        state: &State,
        intents: &mut Vec<Intent>,
    ) -> bool {
        let response = ui.interact(rect, ui.scope_id().with(("marker", index)), Sense::click());
        let told = || format!("{} at {}", self.name, state.document.info().moment(self.time));
        let name = match &self.subject {
            Subject::Event => format!("Go to {}", told()),
            Subject::Landmark(name) => format!("Jump to {name}"),
            Subject::Edits(_) => format!("Timed edit: {}", told()),
        };
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        let response = response.on_hover_text(name);
        match &self.subject {
            Subject::Event if response.clicked() => intents.extend(go_to(self.time)),
            Subject::Landmark(_) if response.clicked() => intents.push(Intent::JumpToLandmark),
            Subject::Edits(indices) => {
                design::popover(&response, |ui| edit_card(ui, indices.clone(), state, intents));
            }
            Subject::Event | Subject::Landmark(_) => {}
        }
        response.hovered() || response.has_focus()
    }
}

/// Where a name of this `width` can stand over `x`: centred, or else to one side.
fn free_place(x: f32, width: f32, within: Rangef, taken: &[Rangef]) -> Option<Rangef> {
    let starts = [x - 0.5 * width, x - design::TIGHT, x + design::TIGHT - width];
    let place = |start: f32| {
        let start = start.min(within.max - width).max(within.min);
        Rangef::new(start, start + width)
    };
    let is_free = |place: &Rangef| {
        width <= within.span() && taken.iter().all(|other| !other.expand(GAP).intersects(*place))
    };
    starts.into_iter().map(place).find(is_free)
}

/// The rail is across the middle of `rect`, and the names stand above it.
pub fn show(ui: &mut Ui, rect: Rect, state: &State, intents: &mut Vec<Intent>) {
    let [start, end] = state.document.setup().span();
    let rail = Rect::from_center_size(rect.center(), vec2(rect.width(), 16.0));
    let slider = Slider::new("Timeline", state.playback.snapshot.time, [start, end]);
    if let (_, Some(time)) = slider.unrounded().show(ui, rail) {
        intents.extend(go_to(time));
    }

    let travel = Slider::travel(rail);
    let x_of = |time: f64| travel.min + travel.span() * ((time - start) / (end - start)) as f32;
    let mut markers = edit_markers(state, x_of);
    markers.extend(event_markers(state));
    markers.retain(|marker| (start..=end).contains(&marker.time));

    let row = Rangef::new(rail.top() - NAMES, rail.top());
    let mut taken = Vec::new();
    for (index, marker) in markers.iter().enumerate() {
        let x = x_of(marker.time);
        marker.paint(ui, x, rail.center().y);
        let font = FontId::proportional(design::SMALL);
        let name = ui.painter().layout_no_wrap(marker.name.clone(), font, Color32::PLACEHOLDER);
        let place = free_place(x, name.size().x, rect.x_range(), &taken);
        let target = place.unwrap_or(Rangef::point(x).expand(0.5 * CLOSEST));
        let is_hot = marker.interact(ui, Rect::from_x_y_ranges(target, row), index, state, intents);
        if let Some(place) = place {
            let colour = design::colour(ui, if is_hot { Colour::INK } else { marker.colour() });
            ui.painter().galley(pos2(place.min, row.min), name, colour);
            taken.push(place);
        }
    }
}
