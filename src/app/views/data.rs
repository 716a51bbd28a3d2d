//! The user's table: how it is matched to the model, the model laid over it, and the fit.

use super::view::{Card, View, nothing_yet};
use crate::app::design::Icon;
use crate::app::design::{banner, explain_emptiness, named, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::workspace::DATA_VIEW;
use crate::app::state::{State, platform, wording};
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::{fit_controls, fit_outcome, matching};
use crate::document::experiments::{Known, Picture};
use crate::document::framing::{Framing, Panes};
use crate::document::{Preset, library};
use crate::error::Result;
use crate::figure::{Colour, Plot};
use crate::fit::plots::profiles;
use crate::runner::Latest;
use crate::runner::requests::MapMisfit;
use crate::tables::{Data, Table};
use crate::text::{excerpt, with_unit};
use eframe::egui::{self, ComboBox, Panel, RichText, Ui};
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq)]
enum Showing {
    #[default]
    Plots,
    Profiles,
    Table,
}

#[derive(Default)]
pub struct DataView {
    grid: Plots,
    showing: Showing,
    /// The two free names whose misfit is mapped, if that is wanted.
    pair: Option<[String; 2]>,
    map: Latest<MapMisfit>,
}

fn invitation(ui: &mut Ui, intents: &mut Vec<Intent>) {
    explain_emptiness(
        ui,
        "Set this model beside your own measurements: a time course, trials, or a mean for each condition.",
    );
    ui.vertical_centered(|ui| {
        if ui.add(egui::Button::new("Open a table…").selected(true)).clicked() {
            intents.push(Intent::Ask(Question::Open));
        }
        note(
            ui,
            if platform::takes_dropped_files() {
                "Or drop a .csv, .xlsx, .xls or .ods file on the window."
            } else {
                "A .csv, .xlsx, .xls or .ods file."
            },
        );
        ui.add_space(14.0);
        ui.weak("Examples");
        for (name, title) in library::FIT_EXAMPLES {
            if ui.link(title).clicked() {
                intents.push(Intent::Open(name.into()));
            }
        }
    });
}

fn preview(ui: &mut Ui, table: &Table) {
    const ROWS: usize = 100;
    const COLUMNS: usize = 40;
    note(
        ui,
        format!(
            "The first {} of {} rows, as they were read.",
            table.rows().min(ROWS),
            table.rows()
        ),
    );
    egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        egui::Grid::new("preview").striped(true).min_row_height(16.0).spacing([16.0, 2.0]).show(
            ui,
            |ui| {
                ui.weak("row");
                for column in table.columns.iter().take(COLUMNS) {
                    ui.label(crate::app::design::heading(if column.heading.is_empty() {
                        &column.key
                    } else {
                        &column.heading
                    }))
                    .on_hover_text(format!("In an expression it is {}", column.key));
                }
                ui.end_row();
                ui.label("");
                for column in table.columns.iter().take(COLUMNS) {
                    ui.label(
                        RichText::new(with_unit(column.kind.name(), &column.unit)).small().weak(),
                    );
                }
                ui.end_row();
                for (row, line) in table.lines.iter().enumerate().take(ROWS) {
                    ui.weak(line.to_string());
                    for column in table.columns.iter().take(COLUMNS) {
                        ui.label(excerpt(&column.text(row)));
                    }
                    ui.end_row();
                }
            },
        );
    });
}

fn trouble(state: &State) -> Option<String> {
    let compared = &state.fitting.compared;
    let refusal = compared
        .failure()
        .map(ToString::to_string)
        .or_else(|| compared.shown()?.overlaid.as_ref().err().cloned())?;
    Some(crate::text::capitalised(&wording::quoted(&refusal)))
}

impl DataView {
    fn pair_menus(&mut self, ui: &mut Ui, data: &Data, state: &State) {
        let all = state.fitting.compared.shown().map_or(&data.free, |compared| &compared.free);
        let is_free = |name: &String| {
            all.iter().any(|free| free.name == *name) || state.fitting.compared.shown().is_none()
        };
        self.pair.take_if(|pair| !pair.iter().all(is_free));
        let mut is_wanted = self.pair.is_some();
        let switch = ui
            .add_enabled(all.len() > 1, egui::Checkbox::new(&mut is_wanted, "Misfit over a pair"));
        if switch.on_disabled_hover_text("Free two parameters first").changed() {
            let closest =
                state.fitting.closest_pair.clone().filter(|pair| pair.iter().all(is_free));
            self.pair = is_wanted
                .then(|| closest.unwrap_or_else(|| [0, 1].map(|index| all[index].name.clone())));
        }
        let Some(pair) = self.pair.as_mut().filter(|_| all.len() > 2) else { return };
        for (axis, name) in ["Misfit across", "Misfit up"].into_iter().enumerate() {
            let menu = ComboBox::from_id_salt(name).selected_text(&pair[axis]).show_ui(ui, |ui| {
                for free in all {
                    if ui.selectable_label(pair[axis] == free.name, &free.name).clicked() {
                        if pair[1 - axis] == free.name {
                            pair.swap(0, 1);
                        }
                        pair[axis].clone_from(&free.name);
                    }
                }
            });
            named(menu.response, name);
        }
    }

    /// A map is dear, so it waits for the end of a drag.
    fn keep_map_up_to_date(&mut self, state: &State) {
        let wanted = match self.map.asked() {
            Some(asked) if state.document.is_in_gesture() => Some(asked.clone()),
            _ => self
                .pair
                .clone()
                .map(|pair| MapMisfit(Arc::clone(&state.document.now.preset), pair)),
        };
        self.map.follow(wanted, &state.waker);
    }

    fn plots(&self, state: &State) -> Vec<Plot> {
        let map = self.map.shown().cloned().into_iter();
        map.chain(state.fitting.overlaid().into_iter().flat_map(|overlaid| overlaid.plots.clone()))
            .collect()
    }

    fn pictures(&mut self, ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
        ui.horizontal_wrapped(|ui| {
            for (showing, name) in [
                (Showing::Plots, "Plots"),
                (Showing::Profiles, "Profiles"),
                (Showing::Table, "Table"),
            ] {
                ui.selectable_value(&mut self.showing, showing, name);
            }
            ui.separator();
            if let Some(overlaid) = state.fitting.overlaid() {
                ui.label(
                    RichText::new(format!("Misfit {}", crate::text::brief(overlaid.loss))).strong(),
                );
                ui.separator();
            }
            self.pair_menus(ui, data, state);
            if self.map.running().is_some() {
                ui.weak("Mapping…");
            }
        });
        self.keep_map_up_to_date(state);
        let trouble = trouble(state).filter(|_| state.fitting.fit.is_none());
        match &trouble {
            Some(trouble) => banner(ui, trouble, Colour::ORANGE),
            None => failure(ui, self.map.failure(), state),
        }
        if self.showing == Showing::Table || trouble.is_some() {
            preview(ui, &data.table);
        } else if self.showing == Showing::Profiles {
            match data.record.as_deref().map(profiles::all) {
                None => explain_emptiness(
                    ui,
                    "After a fit, this shows how the misfit rises as each value moves.",
                ),
                Some(plots) if plots.is_empty() => explain_emptiness(
                    ui,
                    "This fit's intervals are from the curvature, so it has no profiles.",
                ),
                Some(plots) => self.grid.grid(ui, &plots, state, intents),
            }
        } else if state.fitting.overlaid().is_none() {
            explain_emptiness(ui, "Running the model for each condition…");
        } else {
            self.grid.grid(ui, &self.plots(state), state, intents);
        }
    }
}

impl View for DataView {
    fn card(&self) -> Card {
        Card {
            id: DATA_VIEW,
            name: "Data",
            icon: Icon::Table,
            hint: "The misfit follows the sliders. Tick what is free, and press Fit.",
            pictures: &[Picture::Data, Picture::Profiles],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let Some(data) = &state.document.preset().data else { return invitation(ui, intents) };
        if state.enlarged.is_none() && !state.is_presenting {
            let frame =
                egui::Frame::new().inner_margin(egui::Margin { right: 8, ..Default::default() });
            Panel::left("fitting")
                .frame(frame)
                .default_size(300.0)
                .size_range(250.0..=(0.5 * ui.available_width()).max(250.0))
                .show(ui, |ui| {
                    fit_outcome::button(ui, data, state, intents);
                    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                        fit_outcome::show(ui, data, state, intents);
                        fit_controls::free_values(ui, data, state, intents);
                        ui.separator();
                        matching::show(ui, data, state, intents);
                    });
                });
        }
        let margin = egui::Margin { left: 8, ..Default::default() };
        egui::Frame::new()
            .inner_margin(margin)
            .show(ui, |ui| self.pictures(ui, data, state, intents));
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.pair.clone_from(&framing.axes);
        if framing.view == Some(Picture::Profiles) {
            self.showing = Showing::Profiles;
        } else if framing.panes == Panes::Table {
            self.showing = Showing::Table;
        }
        Ok(())
    }

    fn framing(&self, state: &State) -> Option<Framing> {
        state.document.preset().data.as_ref()?;
        let view =
            if self.showing == Showing::Profiles { Picture::Profiles } else { Picture::Data };
        let panes = if self.showing == Showing::Table { Panes::Table } else { Panes::Usual };
        Some(Framing { view: Some(view), axes: self.pair.clone(), panes, ..Framing::default() })
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let framing = state.fitting.overlaid().and(self.framing(state)).ok_or_else(nothing_yet)?;
        Ok((Preset { framing, ..state.document.for_export() }, Known::default()))
    }
}
