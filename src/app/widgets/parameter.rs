//! One parameter's controls: its name, a slider, a typed value, a link to its partner, a star and a
//! way back.

use crate::app::design::{self, Button, Dropdown, Icon, Slider, append_symbol, cell, note};
use crate::app::intents::Intent;
use crate::app::state::workspace::DATA_VIEW;
use crate::app::state::{State, wording};
use crate::figure::Colour;
use crate::sim::parameter::{Kind, OFF_ON, Origin};
use crate::sim::staging::{Applies, Idle};
use crate::sim::{Parameter, Values};
use crate::text::{brief, round_to_digits};
use eframe::egui::text::LayoutJob;
use eframe::egui::{
    self, Align, FontId, Id, Layout, Rect, RichText, TextFormat, Ui, UiBuilder, vec2,
};
use std::sync::Arc;

/// A longer value is shown rounded, and in full in its tooltip.
const MOST_CHARACTERS: usize = 12;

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
    append_symbol(&mut job, &parameter.symbol, &TextFormat { italics: true, ..weak.clone() });
    if !parameter.unit.is_empty() {
        let font_id = FontId::proportional(design::SMALL);
        let small = TextFormat { font_id, valign: Align::Center, ..weak };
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
    ui.add_space(-design::GAP);
    let value = if parameter.kind == Kind::Real { brief(value) } else { parameter.in_words(value) };
    let link = ui.horizontal(|ui| {
        ui.label(design::heading(value));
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

/// The switch between the two meanings of a slider.
pub fn applies_switch(ui: &mut Ui, state: &State, width: Option<f32>, intents: &mut Vec<Intent>) {
    let hints = [
        "Moving a slider makes the whole run again with the new value.",
        "Moving a slider changes the run from the moment shown, and leaves a mark on the timeline.",
    ];
    let segment =
        |(applies, hint): (Applies, &'static str)| Button::quiet(applies.in_words()).hint(hint);
    let segments = Vec::from_iter(Applies::ALL.into_iter().zip(hints).map(segment));
    let chosen = Some(state.applies() as usize);
    if let Some(index) = design::segmented(ui, "applies", segments, chosen, width) {
        intents.push(Intent::Applies(Applies::ALL[index]));
    }
}

/// The values that the sliders show, and those of the preset as it was opened.
pub struct Controls<'a> {
    state: &'a State,
    applies: Applies,
    values: Values,
    opened: Values,
    idle: Vec<&'static Idle>,
}

impl<'a> Controls<'a> {
    pub fn new(state: &'a State) -> Self {
        Self {
            state,
            applies: state.applies(),
            values: state.slider_values(),
            opened: state.document.opened_values(state.sliders_moment()),
            idle: state.shown_setup().idle(),
        }
    }

    pub fn is_changed(&self, parameter: &Parameter) -> bool {
        self.values.get(&parameter.key) != self.opened.get(&parameter.key)
    }

    fn explain(&self, ui: &mut Ui, parameter: &Parameter) {
        ui.set_max_width(ui.spacing().tooltip_width);
        ui.label(design::heading(&*parameter.label));
        if !parameter.help.is_empty() {
            ui.label(&*parameter.help);
        }
        let exact = parameter.format(self.values.get(&parameter.key));
        if parameter.kind == Kind::Real && exact.len() > MOST_CHARACTERS {
            note(ui, format!("It is exactly {exact}."));
        }
        if !self.state.is_presenting {
            note(ui, particulars(parameter, &self.values));
        }
    }

    pub fn show(&self, ui: &mut Ui, parameter: &Arc<Parameter>, intents: &mut Vec<Intent>) {
        let shown = self.state.fitting.shown();
        if let Some((shown, value)) =
            shown.and_then(|shown| Some((shown, shown.value(&parameter.key)?)))
        {
            return overridden(ui, parameter, value, &shown.description, intents);
        }
        let control = ui.spacing().interact_size.y;
        let line = control - (design::CONTROL - design::SMALL_CONTROL);
        let beneath = match parameter.kind {
            Kind::Choice(names) if names == OFF_ON => 0.0,
            Kind::Choice(_) => control + design::TIGHT,
            Kind::Real | Kind::Count => line - design::GAP,
        };
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), line + beneath));

        // It can still be moved, since it may be wanted once something else has changed.
        let idle = self.idle.iter().find(|idle| idle.covers(parameter));
        let mut inside = cell(ui, rect, &parameter.key);
        inside.multiply_opacity(if idle.is_some() { 0.45 } else { 1.0 });
        self.controls(
            &mut inside,
            parameter,
            rect.split_top_bottom_at_y(rect.top() + line),
            intents,
        );
        if let Some(idle) = idle {
            ui.add_space(-design::TIGHT);
            note(ui, idle.why);
        }
    }

    /// They are made in the order in which Tab should visit them, which starts with the slider.
    fn controls(
        &self,
        ui: &mut Ui,
        parameter: &Arc<Parameter>,
        (line, beneath): (Rect, Rect),
        intents: &mut Vec<Intent>,
    ) {
        let is_number = !matches!(parameter.kind, Kind::Choice(_));
        let outdent = if is_number { design::TIGHT } else { 0.0 };
        let from_right = UiBuilder::new().max_rect(line.with_max_x(line.right() + outdent));
        let row = &mut ui.new_child(from_right.layout(Layout::right_to_left(Align::Center)));
        row.spacing_mut().item_spacing.x = 0.0;
        let mut wanted = match parameter.kind {
            Kind::Choice(names) if names == OFF_ON => self.switch(row, parameter),
            Kind::Choice(names) => {
                self.menu(&mut cell(ui, beneath, "menu"), parameter, names.len())
            }
            Kind::Real | Kind::Count => {
                let dragged = self.slider(ui, parameter, beneath);
                self.typed(row, parameter, intents).or(dragged)
            }
        };
        wanted = self.way_back(row, parameter).or(wanted);
        self.caveat(row, parameter);

        // The link and the star keep out of the name's way until they are in use or pointed at.
        let is_pointed_at =
            ui.rect_contains_pointer(line) || ui.input(|input| input.has_touch_screen());
        let mut name_end = row.cursor().right();
        let link_id = Id::unique(("link", parameter.partner.min(Some(&parameter.key))));
        let partner = parameter.partner.and_then(|key| self.values.parameter(key).ok());
        let mut is_linked =
            partner.is_some() && ui.data(|data| data.get_temp(link_id)).unwrap_or(false);
        if let Some(partner) = &partner {
            let link = Button::icon(Icon::Link2, format!("Link {}", parameter.label))
                .hint(format!("Keep “{}” equal to this", partner.label))
                .selected(is_linked);
            if link.small().concealed(!is_linked && !is_pointed_at).show(row).clicked() {
                is_linked = !is_linked;
                ui.data_mut(|data| data.insert_temp(link_id, is_linked));
                wanted = is_linked.then(|| self.values.get(&parameter.key));
            }
            if is_linked || is_pointed_at {
                name_end = row.cursor().right();
            }
        }
        if !self.state.is_presenting && self.star(row, parameter, is_pointed_at, intents) {
            name_end = row.cursor().right();
        }
        let name = UiBuilder::new()
            .max_rect(line.with_max_x(name_end))
            .layout(Layout::left_to_right(Align::Center));
        let label =
            egui::Label::new(caption(ui, parameter)).truncate().show_tooltip_when_elided(false);
        ui.new_child(name).add(label).on_hover_ui(|ui| self.explain(ui, parameter));

        if let Some(wanted) = wanted {
            let affected = [parameter.clone()].into_iter().chain(partner.filter(|_| is_linked));
            intents.push(Intent::Set(affected.map(|parameter| (parameter, wanted)).collect()));
        }
    }

    /// Marks a parameter whose slider does not do quite what the switch above it says.
    fn caveat(&self, ui: &mut Ui, parameter: &Parameter) {
        if self.applies == Applies::FromNow {
            if !parameter.live && parameter.key != "duration" {
                design::mark(
                    ui,
                    Icon::SkipBack,
                    Colour::MUTED.faded(0.7),
                    "This always applies from the start.",
                );
            }
        } else if let Some(edit) =
            self.state.document.setup().edits.iter().find(|edit| edit.sets(&parameter.key))
        {
            let told = format!(
                "A timed edit takes over: {}",
                wording::edit(edit, self.state.document.info())
            );
            design::mark(ui, Icon::Diamond, Colour::ORANGE, &told);
        }
    }

    /// Says whether it is in sight.
    fn star(
        &self,
        ui: &mut Ui,
        parameter: &Parameter,
        is_pointed_at: bool,
        intents: &mut Vec<Intent>,
    ) -> bool {
        let is_starred = self.state.starred().iter().any(|key| *key == parameter.key);
        let is_shown = is_starred || is_pointed_at;
        let star = Button::icon(Icon::Star, format!("Star {}", parameter.label))
            .hint("Starred parameters are shown in a presentation.")
            .tint(is_starred.then_some(Colour::ORANGE));
        if star.small().concealed(!is_shown).show(ui).clicked() {
            intents.push(Intent::ToggleStar(parameter.key.to_string()));
        }
        is_shown
    }

    fn way_back(&self, ui: &mut Ui, parameter: &Parameter) -> Option<f64> {
        if !self.is_changed(parameter) {
            return None;
        }
        let opened = self.opened.get(&parameter.key);
        let button = Button::icon(Icon::RotateCcw, format!("Reset {}", parameter.label))
            .hint(format!("Back to {}, as in the preset", parameter.in_words(opened)))
            .tint(Some(Colour::BLUE));
        button.small().show(ui).clicked().then_some(opened)
    }

    fn switch(&self, ui: &mut Ui, parameter: &Parameter) -> Option<f64> {
        let mut is_on = self.values.get(&parameter.key) != 0.0;
        let switch = design::switch(ui, &mut is_on, &parameter.label);
        ui.add_space(design::TIGHT);
        switch.changed().then_some(is_on.into())
    }

    fn menu(&self, ui: &mut Ui, parameter: &Parameter, options: usize) -> Option<f64> {
        let shown = parameter.in_words(self.values.get(&parameter.key));
        let options = (0..options).map(|option| parameter.in_words(option as f64));
        let picked =
            Dropdown::new(&parameter.label, &shown, ui.available_width()).pick(ui, options);
        picked.map(|option| option as f64)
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

    fn slider(&self, ui: &mut Ui, parameter: &Parameter, rect: Rect) -> Option<f64> {
        let [low, high] = self.reach(ui, parameter);
        let smallest = if low > 0.0 { low } else { 0.1 * parameter.slider[0].max(1e-12) };
        let is_whole = parameter.kind == Kind::Count;
        let (_, dragged) =
            Slider::new(&parameter.label, self.values.get(&parameter.key), [low, high])
                .logarithmic(parameter.logarithmic.then_some(smallest))
                .whole(is_whole)
                .show(ui, rect);
        dragged
            .map(|value| if is_whole { value } else { round_to_digits(value, 5).clamp(low, high) })
    }

    fn typed(&self, ui: &mut Ui, parameter: &Parameter, intents: &mut Vec<Intent>) -> Option<f64> {
        let exact = self.values.get(&parameter.key);
        let mut value = parameter.format(exact);
        // A fit leaves a value with all its digits, which would crowd out the name.
        if parameter.kind == Kind::Real && value.len() > MOST_CHARACTERS {
            value = parameter.format(round_to_digits(exact, 6));
        }
        let typed = design::inline_field(ui, &format!("{} value", parameter.label), &value)?;
        parameter.parse(&typed).map_err(|error| intents.push(Intent::Complain(error))).ok()
    }
}
