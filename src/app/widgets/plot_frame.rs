//! The framed part of a plot. egui_plot gives the pan and the zoom; everything is drawn as the
//! exports draw it.

use super::screen::{Screen, area, rect};
use crate::app::design::{self, named};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::figure::axes_paint::{Gutters, Margins, paint_axes};
use crate::figure::canvas::{Canvas, Pen, Viewport};
use crate::figure::lens::{Ranges, Span};
use crate::figure::plot_paint::paint_layer;
use crate::figure::probe::probe;
use crate::figure::{Colour, Link, Plot, Point};
use crate::runner::Command;
use crate::sim::parameter::Kind;
use crate::text::round_to_digits;
use eframe::egui::{self, CursorIcon, Id, Response, RichText, Ui, UiBuilder, vec2};

/// Lines up the frames of the plots over time, by giving each the widest gutters of the frame
/// before.
#[derive(Default)]
pub struct Alignment {
    pass: u64,
    in_force: Gutters,
    widest_so_far: Gutters,
}

impl Alignment {
    fn widen(&mut self, ctx: &egui::Context, own: Gutters) -> Gutters {
        let pass = ctx.cumulative_pass_nr();
        if std::mem::replace(&mut self.pass, pass) != pass {
            self.in_force = std::mem::take(&mut self.widest_so_far);
        }
        self.widest_so_far = self.widest_so_far.shared_with(own);
        let shared = self.in_force.shared_with(own);
        if shared != self.in_force {
            ctx.request_repaint();
        }
        shared
    }
}

/// Lets the pointer move the spans, and returns them as they then are.
fn steer(
    ui: &mut Ui,
    plot: &Plot,
    ranges: &mut Ranges,
    before: [Span; 2],
) -> (Response, [Span; 2]) {
    let moves = [true, !plot.shares_time];
    let shown = egui_plot::Plot::new(&plot.id)
        .min_size(vec2(10.0, 10.0))
        .allow_scroll(false)
        .allow_drag(moves)
        .allow_zoom(moves)
        .show_axes(false)
        .show_background(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .show_grid(false)
        .show(ui, |inside| {
            inside.set_plot_bounds_x(before[0][0]..=before[0][1]);
            inside.set_plot_bounds_y(before[1][0]..=before[1][1]);
        });
    let bounds = shown.transform.bounds();
    let response = shown.response;
    let after = [0, 1].map(|axis| [bounds.min()[axis], bounds.max()[axis]]);
    let is_handled = response.contains_pointer() || response.dragged() || response.drag_stopped();
    for (index, axis) in [&plot.x, &plot.y].into_iter().enumerate() {
        if response.double_clicked() {
            ranges.set(plot, index, None);
        } else if is_handled
            && after[index] != before[index]
            && let Ok(span) = Ranges::check(after[index].map(|place| axis.value_at(place)))
        {
            ranges.set(plot, index, Some(span));
        }
    }
    (response, after)
}

/// Fills what is left of `ui`. Returns what a click opened.
pub fn show(
    ui: &mut Ui,
    plot: &Plot,
    margins: &Margins,
    alignment: &mut Alignment,
    state: &State,
    intents: &mut Vec<Intent>,
) -> Option<Link> {
    let mut ranges = state.ranges();
    let whole = area(ui.available_rect_before_wrap());
    let spans = ranges.spans(plot);
    let mut gutters = Gutters::of(plot, margins, spans[1], whole.height);
    if plot.time_scale.is_some() {
        gutters = alignment.widen(ui.ctx(), gutters);
    }
    let frame = gutters.frame_in(whole);
    let spans = plot.fitted(spans, [frame.width, frame.height]);
    // The box of a right-drag must lie over the curves, so their place in the drawing is taken
    // first.
    let inside = ui.painter_at(rect(frame).shrink(0.5));
    let axes_place = ui.painter().add(egui::Shape::Noop);
    let layers_place = inside.add(egui::Shape::Noop);
    let (response, [x, y]) =
        steer(&mut ui.new_child(UiBuilder::new().max_rect(rect(frame))), plot, &mut ranges, spans);
    if ranges != state.ranges() {
        intents.push(Intent::Ranges(ranges));
    }
    let response = named(response, &format!("Plot: {}", plot.title));
    let viewport = Viewport { area: frame, x, y };

    let mut screen = Screen::new(ui);
    paint_axes(&mut screen, plot, margins, whole, &viewport);
    ui.painter().set(axes_place, std::mem::take(&mut screen.shapes));
    for layer in &plot.layers {
        paint_layer(&mut screen, plot, layer, &viewport);
    }
    let pen = |colour: Colour| Pen::solid(colour.rgba(design::theme(ui)), 1.0);
    if let Some(scale) = plot.time_scale {
        let across = viewport.pixel([state.playback.snapshot.depiction.time / scale, 0.0])[0];
        screen.line(&[[across, frame.top], [across, frame.bottom()]], pen(Colour::INK.faded(0.55)));
    }
    let mut opened = None;
    if let Some(pointer) = response.hover_pos().filter(|_| !response.dragged()) {
        let found = probe(plot, plot.layers.iter(), &viewport, pointer.into());
        let link = found.as_ref().and_then(|found| found.link.clone());
        if let Some(found) = found {
            screen.ring(found.pixel, 4.5, pen(Colour::INK));
            let invitation = match link {
                Some(Link::Settings(_)) => "\nClick to start the run here",
                Some(_) => "\nClick to open",
                None => "",
            };
            tooltip(ui, found.text + invitation);
        }
        ui.ctx().set_cursor_icon(if link.is_some() {
            CursorIcon::PointingHand
        } else {
            CursorIcon::Crosshair
        });
        if response.clicked() {
            match link {
                Some(Link::Settings(settings)) => set(settings, state, intents),
                Some(_) => opened = link,
                None => click(plot, viewport.point(pointer.into()), state, intents),
            }
        }
    }
    inside.set(layers_place, screen.shapes);
    opened
}

fn tooltip(ui: &Ui, text: String) {
    let tooltip = egui::Tooltip::always_open(
        ui.ctx().clone(),
        ui.layer_id(),
        Id::unique("probe"),
        egui::PopupAnchor::Pointer,
    );
    tooltip.gap(14.0).show(|ui| ui.add(egui::Label::new(RichText::new(text).small()).extend()));
}

/// Each value is taken to the nearest that its parameter can have.
fn set(settings: Vec<(String, f64)>, state: &State, intents: &mut Vec<Intent>) {
    let setting = |(key, value): (String, f64)| {
        let parameter = state.document.setup().values.parameter(&key).ok()?;
        let value = if parameter.kind == Kind::Real { value } else { value.round() };
        Some((parameter.clone(), value.clamp(parameter.valid[0], parameter.valid[1])))
    };
    intents.push(Intent::StartAt(settings.into_iter().filter_map(setting).collect()));
}

fn click(plot: &Plot, [x, y]: Point, state: &State, intents: &mut Vec<Intent>) {
    if plot.click_sets.iter().any(Option::is_some) {
        let values =
            [plot.x.value_at(x), plot.y.value_at(y)].map(|value| round_to_digits(value, 3));
        let setting = |(key, value): (&Option<String>, f64)| Some((key.clone()?, value));
        let mut settings = Vec::from_iter(plot.click_sets.iter().zip(values).filter_map(setting));
        if let Some(totals) = &plot.totals {
            settings = totals.keep(settings);
        }
        set(settings, state, intents);
    } else if let Some(scale) = plot.time_scale {
        intents.push(Intent::Run(Command::Seek(x * scale)));
    }
}
