//! One parameter's controls: its name, a slider, a typed value, a link to its partner, a star and a
//! way back.

use crate::app::design::{self, append_symbol, field, named, note, slider};
use crate::app::intents::Intent;
use crate::app::state::workspace::DATA_VIEW;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::sim::parameter::{Kind, OFF_ON, Origin};
use crate::sim::staging::Idle;
use crate::sim::{Pace, Parameter, Values};
use crate::text::{brief, round_to_digits};
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align, FontId, Id, Layout, RichText, Slider, TextFormat, Ui};
use std::sync::Arc;

const FIELD_WIDTH: f32 = 62.0;

/// Its default and where that comes from, then its key and range.
pub fn particulars(parameter: &Parameter, values: &Values) -> String {
    let default = values.default_of(parameter);
    let origin = match values.origin_of(parameter) {
        Origin::Paper => "from the paper",
        Origin::Program => "from the author's program",
        Origin::Reinterpreted => "our reading of the paper",
        Origin::Calibrated => "calibrated by us",
        Origin::Ours => "ours",
        Origin::User => "from the equations",
    };
    let default = parameter.in_words(default);
    let allowed = wording::allowed(parameter);
    format!(
        "Default: {default} ({origin}).\nIn files and commands it is {}: {allowed}.",
        parameter.key
    )
}

/// The label, then the symbol and the unit.
pub fn caption(ui: &Ui, parameter: &Parameter) -> LayoutJob {
    let mut job = LayoutJob::default();
    let format = TextFormat::simple(FontId::proportional(design::BODY), ui.visuals().text_color());
    let weak = TextFormat { color: ui.visuals().weak_text_color(), ..format.clone() };
    job.append(&format!("{}  ", parameter.label), 0.0, format);
    append_symbol(&mut job, &parameter.symbol, &weak);
    if !parameter.unit.is_empty() {
        let small = TextFormat {
            font_id: FontId::proportional(design::SMALL),
            valign: Align::Center,
            ..weak
        };
        job.append(&format!(" ({})", parameter.unit), 0.0, small);
    }
    job
}

/// A slider's ends, moved out so that it can reach a value and go some way past it.
fn widened([low, high]: [f64; 2], value: f64, parameter: &Parameter) -> [f64; 2] {
    let low =
        if value < low { (0.5 * value).min(2.0 * value).max(parameter.valid[0]) } else { low };
    let high =
        if value > high { (0.5 * value).max(2.0 * value).min(parameter.valid[1]) } else { high };
    [low, high]
}

/// In place of the controls of a parameter that the data set.
fn overridden(
    ui: &mut Ui,
    parameter: &Parameter,
    value: f64,
    condition: &str,
    intents: &mut Vec<Intent>,
) {
    ui.add(egui::Label::new(caption(ui, parameter)).truncate()).on_hover_text(&*parameter.help);
    ui.add_space(-3.0);
    let value = if parameter.kind == Kind::Real { brief(value) } else { parameter.in_words(value) };
    let link = ui.horizontal(|ui| {
        ui.label(value);
        ui.link(RichText::new("set by the data").small())
    });
    let which = if condition.is_empty() {
        String::new()
    } else {
        format!("This is its value for {condition}. ")
    };
    if link.inner.on_hover_text(format!("{which}It is changed in the Data view.")).clicked() {
        intents.push(Intent::Show(DATA_VIEW));
    }
}

/// The values at the moment shown, and those of the preset as it was opened.
pub struct Controls<'a> {
    state: &'a State,
    values: Values,
    opened: Values,
    idle: Vec<&'static Idle>,
}

impl<'a> Controls<'a> {
    pub fn new(state: &'a State) -> Self {
        Self {
            state,
            values: state.slider_values(),
            opened: state.document.opened_values(state.sliders_moment()),
            idle: state.shown_setup().idle(),
        }
    }

    pub fn is_changed(&self, parameter: &Parameter) -> bool {
        self.values.get(&parameter.key) != self.opened.get(&parameter.key)
    }

    fn restarts(&self, parameter: &Parameter) -> bool {
        self.state.document.info().pace == Pace::Long
            && !parameter.live
            && parameter.key != "duration"
    }

    fn explain(&self, ui: &mut Ui, parameter: &Parameter) {
        ui.label(&*parameter.help);
        if self.restarts(parameter) {
            ui.label("Changing it restarts the run.");
        }
        if !self.state.is_presenting {
            ui.weak(particulars(parameter, &self.values));
        }
    }

    pub fn show(&self, ui: &mut Ui, parameter: &Arc<Parameter>, intents: &mut Vec<Intent>) {
        let shown = self.state.fitting.shown();
        if let Some((shown, value)) =
            shown.and_then(|shown| Some((shown, shown.value(&parameter.key)?)))
        {
            return overridden(ui, parameter, value, &shown.description, intents);
        }
        // It can still be moved, since it may be wanted once something else has changed.
        let idle = self.idle.iter().find(|idle| idle.covers(parameter));
        ui.scope(|ui| {
            ui.multiply_opacity(if idle.is_some() { 0.45 } else { 1.0 });
            self.controls(ui, parameter, intents);
        });
        if let Some(idle) = idle {
            ui.add_space(-3.0);
            note(ui, idle.why);
        }
    }

    fn controls(&self, ui: &mut Ui, parameter: &Arc<Parameter>, intents: &mut Vec<Intent>) {
        let link_id = Id::unique(("link", parameter.partner.min(Some(&parameter.key))));
        let partner = parameter.partner.and_then(|key| self.values.parameter(key).ok());
        let mut linked =
            partner.is_some() && ui.data(|data| data.get_temp(link_id)).unwrap_or(false);
        let mut wanted = None;
        ui.allocate_ui_with_layout(
            egui::vec2(ui.available_width(), 18.0),
            Layout::right_to_left(Align::Center),
            |ui| {
                ui.spacing_mut().button_padding = egui::vec2(3.0, 0.0);
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.spacing_mut().interact_size.y = 18.0;
                if !self.state.is_presenting {
                    self.star(ui, parameter, intents);
                }
                if let Some(partner) = &partner {
                    let link = named(
                        ui.toggle_value(&mut linked, "⇄"),
                        &format!("Link {}", parameter.label),
                    );
                    if link
                        .on_hover_text(format!("Keep “{}” equal to this", partner.label))
                        .changed()
                    {
                        ui.data_mut(|data| data.insert_temp(link_id, linked));
                        wanted = linked.then(|| self.values.get(&parameter.key));
                    }
                }
                wanted = self.way_back(ui, parameter).or(wanted);
                if self.restarts(parameter) {
                    ui.label(RichText::new("restarts").size(10.5).weak());
                }
                wanted = ui
                    .with_layout(Layout::left_to_right(Align::Center), |ui| {
                        self.name(ui, parameter)
                    })
                    .inner
                    .or(wanted);
            },
        );
        ui.add_space(-3.0);
        match parameter.kind {
            Kind::Choice(names) if names == OFF_ON => ui.add_space(3.0),
            Kind::Choice(names) => wanted = self.menu(ui, parameter, names.len()).or(wanted),
            Kind::Real | Kind::Count => {
                wanted = ui.horizontal(|ui| self.number(ui, parameter, intents)).inner.or(wanted)
            }
        }
        if let Some(wanted) = wanted {
            let affected = [parameter.clone()].into_iter().chain(partner.filter(|_| linked));
            intents.push(Intent::Set(affected.map(|parameter| (parameter, wanted)).collect()));
        }
    }

    fn star(&self, ui: &mut Ui, parameter: &Arc<Parameter>, intents: &mut Vec<Intent>) {
        let is_starred = self.state.starred().iter().any(|key| *key == parameter.key);
        let (sign, colour) =
            if is_starred { ("★", Colour::ORANGE) } else { ("☆", Colour::MUTED.faded(0.55)) };
        let button = egui::Button::new(RichText::new(sign).color(design::colour(ui, colour)))
            .frame_when_inactive(false);
        let button = named(ui.add(button), &format!("Star {}", parameter.label));
        if button.on_hover_text("Starred parameters are shown in a presentation").clicked() {
            intents.push(Intent::ToggleStar(parameter.key.to_string()));
        }
    }

    fn way_back(&self, ui: &mut Ui, parameter: &Parameter) -> Option<f64> {
        let opened = self.opened.get(&parameter.key);
        let button = ui.add_visible(
            self.is_changed(parameter),
            egui::Button::new("↺").frame_when_inactive(false),
        );
        let hint = format!("Back to {}, as in the preset", parameter.in_words(opened));
        named(button, &format!("Reset {}", parameter.label))
            .on_hover_text(hint)
            .clicked()
            .then_some(opened)
    }

    /// A switch's name is its checkbox.
    fn name(&self, ui: &mut Ui, parameter: &Parameter) -> Option<f64> {
        let explain = |ui: &mut Ui| self.explain(ui, parameter);
        if parameter.kind != Kind::Choice(OFF_ON) {
            ui.add(egui::Label::new(caption(ui, parameter)).truncate()).on_hover_ui(explain);
            return None;
        }
        let mut is_on = self.values.get(&parameter.key) != 0.0;
        ui.checkbox(&mut is_on, &*parameter.label)
            .on_hover_ui(explain)
            .changed()
            .then_some(is_on.into())
    }

    fn menu(&self, ui: &mut Ui, parameter: &Parameter, options: usize) -> Option<f64> {
        let value = self.values.get(&parameter.key);
        let mut picked = None;
        let menu =
            egui::ComboBox::from_id_salt(&parameter.key).width(ui.available_width()).truncate();
        let menu = menu.selected_text(parameter.in_words(value)).show_ui(ui, |ui| {
            for option in (0..options).map(|option| option as f64) {
                if ui.selectable_label(option == value, parameter.in_words(option)).clicked() {
                    picked = Some(option);
                }
            }
        });
        named(menu.response, &parameter.label).on_hover_ui(|ui| self.explain(ui, parameter));
        picked
    }

    /// It only ever grows while a preset is open, so that it stays still under a drag.
    fn reach(&self, ui: &Ui, parameter: &Parameter) -> [f64; 2] {
        let id = Id::unique((
            "reach",
            self.state.openings,
            &parameter.key,
            parameter.slider.map(f64::to_bits),
        ));
        let mut reach = ui.data(|data| data.get_temp(id)).unwrap_or(parameter.slider);
        for values in [&self.opened, &self.values] {
            reach = widened(reach, values.get(&parameter.key), parameter);
        }
        if reach != parameter.slider {
            ui.data_mut(|data| data.insert_temp(id, reach));
        }
        reach
    }

    fn number(&self, ui: &mut Ui, parameter: &Parameter, intents: &mut Vec<Intent>) -> Option<f64> {
        let value = self.values.get(&parameter.key);
        let [low, high] = self.reach(ui, parameter);
        ui.spacing_mut().slider_width = (ui.available_width() - FIELD_WIDTH - 15.0).max(40.0);
        let mut dragged = value;
        let mut wanted = None;
        let mut track = Slider::new(&mut dragged, low..=high);
        if parameter.kind == Kind::Count {
            track = track.integer();
        }
        let track = track
            .logarithmic(parameter.logarithmic)
            .smallest_positive(0.1 * parameter.slider[0].max(1e-12));
        if slider(ui, track, &parameter.label)
            .on_hover_ui(|ui| self.explain(ui, parameter))
            .changed()
        {
            let rounded = if parameter.kind == Kind::Count {
                dragged.round()
            } else {
                round_to_digits(dragged, 5)
            };
            wanted = Some(rounded.clamp(low, high));
        }
        let typed =
            field(ui, &format!("{} value", parameter.label), &parameter.format(value), FIELD_WIDTH);
        match typed.map(|typed| parameter.parse(&typed)) {
            Some(Ok(typed)) => wanted = Some(typed),
            Some(Err(error)) => intents.push(Intent::Complain(error)),
            None => {}
        }
        wanted
    }
}
