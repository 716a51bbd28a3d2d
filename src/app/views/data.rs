//! The user's table: how it is matched to the model, the model laid over it, and the fit.

use super::view::{Card, View, nothing_yet};
use crate::app::design::{self, Button, Dropdown, Icon, Split, banner, checkbox, labelled, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::workspace::DATA_VIEW;
use crate::app::state::{State, platform, wording};
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::{fit_controls, fit_outcome, matching, rivals, study_design, timed_edits};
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
use eframe::egui::{self, RichText, Ui};
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq)]
enum Showing {
    #[default]
    Plots,
    Profiles,
    Rivals,
    Table,
}

const PAGES: [(Showing, &str); 4] = [
    (Showing::Plots, "Plots"),
    (Showing::Profiles, "Profiles"),
    (Showing::Rivals, "Rivals"),
    (Showing::Table, "Table"),
];

/// The usual width of the set-up, and the least for it and for the plots.
const SET_UP_WIDTH: f32 = 310.0;
const LEAST_WIDTHS: [f32; 2] = [270.0, 400.0];

#[derive(Default)]
pub struct DataView {
    grid: Plots,
    showing: Showing,
    split: Split,
    /// Whether the set-up is in front, where it has no room beside the plots.
    shows_set_up: bool,
    /// The two free names whose misfit is mapped, if that is wanted.
    pair: Option<[String; 2]>,
    map: Latest<MapMisfit>,
}

fn invitation(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let words = [
        "Set this model beside your own measurements",
        "They can be a time course, trials, or a mean for each condition.",
    ];
    design::empty_state(ui, Icon::Table, words, |ui| {
        if Button::primary("Open a table…").with_icon(Icon::FolderOpen).show(ui).clicked() {
            intents.push(Intent::Ask(Question::Open));
        }
        if let Some(last) = &state.last_data {
            let again = Button::new(format!("Use {} again", excerpt(&last.table.name)));
            if again.hint("With the fits of it that were kept as rivals").show(ui).clicked() {
                intents.push(Intent::Data(Some(last.clone())));
            }
        }
        let how = if platform::takes_dropped_files() {
            "Or drop a .csv, .xlsx, .xls or .ods file on the window."
        } else {
            "A .csv, .xlsx, .xls or .ods file."
        };
        note(ui, how);
        ui.add_space(design::GUTTER);
        ui.label(design::overline("Examples"));
        for (name, title) in library::FIT_EXAMPLES {
            if ui.link(title).clicked() {
                intents.push(Intent::Open(name.into()));
            }
        }
    });
}

/// What is free, and how the table is matched to the model.
fn set_up(ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
    let ui = &mut design::card(ui, ui.available_rect_before_wrap(), "set-up");
    design::scrolled(ui, state.openings, |ui| {
        ui.add_space(design::TIGHT);
        fit_controls::free_values(ui, data, state, intents);
        ui.separator();
        matching::show(ui, data, state, intents);
    });
}

fn preview(ui: &mut Ui, table: &Table) {
    const ROWS: usize = 100;
    const COLUMNS: usize = 40;
    let ui = &mut design::card(ui, ui.available_rect_before_wrap(), "table");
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
                    ui.label(design::heading(if column.heading.is_empty() {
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

/// Whether the plots are still those of earlier settings.
fn is_stale(state: &State) -> bool {
    state.fitting.fit.is_none() && state.fitting.compared.running().is_some()
}

fn trouble(state: &State) -> Option<String> {
    if state.fitting.fit.is_some() {
        return None;
    }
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
        if all.len() < 2 {
            return;
        }
        let switch = checkbox(ui, &mut is_wanted, "Map the misfit");
        if switch.on_hover_text("Over two of the free values").changed() {
            let closest =
                state.fitting.closest_pair.clone().filter(|pair| pair.iter().all(is_free));
            self.pair = is_wanted
                .then(|| closest.unwrap_or_else(|| [0, 1].map(|index| all[index].name.clone())));
        }
        let Some(pair) = self.pair.as_mut().filter(|_| all.len() > 2) else { return };
        let label = |name: &str| state.document.setup().label_of(name);
        for (axis, [word, name]) in
            [["x", "Misfit's x axis"], ["y", "Misfit's y axis"]].into_iter().enumerate()
        {
            let options = all.iter().map(|free| label(&free.name));
            let picked = labelled(ui, word, 120.0, |ui, width| {
                Dropdown::new(name, &label(&pair[axis]), width).pick(ui, options)
            });
            let Some(index) = picked else { continue };
            if pair[1 - axis] == all[index].name {
                pair.swap(0, 1);
            }
            pair[axis].clone_from(&all[index].name);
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

    fn pages(&mut self, ui: &mut Ui, offers_set_up: bool) {
        let mut segments = Vec::from_iter(PAGES.map(|(_, name)| Button::quiet(name)));
        let mut chosen = PAGES.iter().position(|(page, _)| *page == self.showing);
        if offers_set_up {
            segments.push(Button::quiet("Set-up"));
        }
        self.shows_set_up &= offers_set_up;
        if self.shows_set_up {
            chosen = Some(PAGES.len());
        }
        if let Some(index) = design::segmented(ui, "pages", segments, chosen, None) {
            self.shows_set_up = index == PAGES.len();
            self.showing = PAGES.get(index).map_or(self.showing, |(page, _)| *page);
        }
    }

    fn toolbar(
        &mut self,
        ui: &mut Ui,
        data: &Data,
        offers_set_up: bool,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        ui.horizontal_wrapped(|ui| {
            ui.set_row_height(ui.spacing().interact_size.y + design::TIGHT);
            ui.spacing_mut().item_spacing.x = design::GUTTER;
            if !state.is_presenting {
                fit_outcome::button(ui, data, state, intents);
            }
            self.pages(ui, offers_set_up);
            if let Some(overlaid) = state.fitting.overlaid() {
                let misfit =
                    design::heading(format!("Misfit {}", crate::text::brief(overlaid.loss)));
                let label = egui::Label::new(if is_stale(state) { misfit.weak() } else { misfit });
                ui.add(label.extend()).on_hover_text("Lower is better. It follows the sliders.");
            }
            if self.showing != Showing::Rivals {
                self.pair_menus(ui, data, state);
            }
            if !state.is_presenting {
                rivals::keep_button(ui, data, state, intents);
            }
            if self.map.running().is_some() {
                ui.weak("Mapping…");
            }
        });
        timed_edits::banner(ui, state, intents);
        match trouble(state) {
            Some(trouble) => banner(ui, &trouble, Colour::ORANGE),
            None => failure(ui, self.map.failure(), state),
        }
        if state.enlarged.is_some() || self.shows_set_up {
            return;
        }
        let proposal =
            state.fitting.compared.shown().and_then(|compared| compared.proposals.first());
        if let Some(proposal) =
            proposal.filter(|_| !state.is_presenting && trouble(state).is_none())
            && study_design::propose(ui, proposal)
        {
            let mut data = data.clone();
            proposal.apply_to(&mut data);
            intents.push(Intent::Data(Some(data)));
        }
        if self.showing == Showing::Rivals && state.fitting.fit.is_none() {
            rivals::table(ui, data, state, intents);
        } else {
            fit_outcome::show(ui, data, state, intents);
        }
    }

    fn rivals(&mut self, ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
        let Some(overlaid) = state.fitting.of_present_values().filter(|_| !data.rivals.is_empty())
        else {
            let words = [
                "Would a simpler model do as well?",
                "Fit, and press Keep as a rival. Then free other parameters or open another model, and fit again.",
            ];
            return design::empty_state(ui, Icon::ChartSpline, words, |_| {});
        };
        let (plots, gaps) = crate::fit::rivals::plots(overlaid, &data.rivals);
        for gap in gaps {
            note(ui, gap);
        }
        self.grid.grid(ui, &plots, state, intents);
    }

    fn profiles(&mut self, ui: &mut Ui, data: &Data, state: &State, intents: &mut Vec<Intent>) {
        let words = match data.record.as_deref().map(profiles::all) {
            None => {
                ["No fit yet", "After a fit, this shows how the misfit rises as each value moves."]
            }
            Some(plots) if plots.is_empty() => {
                ["No profiles", "This fit's intervals are from the curvature."]
            }
            Some(plots) => return self.grid.grid(ui, &plots, state, intents),
        };
        design::empty_state(ui, Icon::ChartSpline, words, |_| {});
    }

    fn pictures(
        &mut self,
        ui: &mut Ui,
        data: &Data,
        offers_set_up: bool,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        design::toolbar(ui, |ui| self.toolbar(ui, data, offers_set_up, state, intents));
        self.keep_map_up_to_date(state);
        if self.shows_set_up {
            set_up(ui, data, state, intents);
        } else if self.showing == Showing::Table || trouble(state).is_some() {
            preview(ui, &data.table);
        } else if self.showing == Showing::Profiles {
            self.profiles(ui, data, state, intents);
        } else if self.showing == Showing::Rivals && state.fitting.overlaid().is_some() {
            self.rivals(ui, data, state, intents);
        } else if state.fitting.overlaid().is_none() {
            design::empty_state(
                ui,
                Icon::Hourglass,
                ["Running the model for each condition…", ""],
                |_| {},
            );
        } else {
            design::fade_if_stale(ui, "data", is_stale(state));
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
            hint: "Set the model beside your measurements, and fit it to them.",
            pictures: &[Picture::Data, Picture::Profiles, Picture::Rivals],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let Some(data) = &state.document.preset().data else {
            return invitation(ui, state, intents);
        };
        if state.enlarged.is_some() || state.is_presenting {
            return self.pictures(ui, data, false, state, intents);
        }
        match self.split.show(ui, SET_UP_WIDTH, LEAST_WIDTHS) {
            Some([mut left, mut right]) => {
                set_up(&mut left, data, state, intents);
                self.pictures(&mut right, data, false, state, intents);
            }
            None => self.pictures(ui, data, true, state, intents),
        }
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.pair.clone_from(&framing.axes);
        if framing.view == Some(Picture::Profiles) {
            self.showing = Showing::Profiles;
        } else if framing.view == Some(Picture::Rivals) {
            self.showing = Showing::Rivals;
        } else if framing.panes == Panes::Table {
            self.showing = Showing::Table;
        }
        Ok(())
    }

    fn framing(&self, state: &State) -> Option<Framing> {
        let data = state.document.preset().data.as_ref()?;
        let view = match self.showing {
            Showing::Profiles => Picture::Profiles,
            Showing::Rivals if !data.rivals.is_empty() => Picture::Rivals,
            _ => Picture::Data,
        };
        let panes = if self.showing == Showing::Table { Panes::Table } else { Panes::Usual };
        Some(Framing { view: Some(view), axes: self.pair.clone(), panes, ..Framing::default() })
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let framing = state.fitting.overlaid().and(self.framing(state)).ok_or_else(nothing_yet)?;
        Ok((Preset { framing, ..state.document.for_export() }, Known::default()))
    }
}
