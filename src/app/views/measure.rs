//! How a run's individuals, or tracked animals, move and keep together; and the one beside the other.

use super::view::{Card, View, nothing_yet};
use crate::app::design::{self, Button, Icon, Split, banner, note};
use crate::app::intents::{Intent, Question};
use crate::app::state::workspace::MEASURE_VIEW;
use crate::app::state::{State, wording};
use crate::app::widgets::failure::failure;
use crate::app::widgets::plot::Plots;
use crate::app::widgets::{track_fit, track_set_up};
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::{Framing, Panes};
use crate::error::{Error, Result};
use crate::export::csv_rows::number_or_inert;
use crate::figure::Colour;
use crate::measure::figure::is_comparison;
use crate::measure::study::Study;
use crate::measure::{contacts, starter, table};
use crate::runner::Latest;
use crate::runner::measuring::LogContacts;
use crate::sim::Setup;
use crate::text::{capitalised, counted};
use crate::tracks::no_model;
use eframe::egui::Ui;

#[derive(Clone, Copy, Default, PartialEq)]
enum Page {
    #[default]
    Plots,
    Numbers,
    Contacts,
    Fit,
    /// Only where it has no room beside the others.
    SetUp,
}

const SET_UP_WIDTH: f32 = 284.0;
const LEAST_WIDTHS: [f32; 2] = [260.0, 380.0];

#[derive(Default)]
pub struct MeasureView {
    grid: Plots,
    page: Page,
    split: Split,
    contacts: Latest<LogContacts>,
}

fn set_up(ui: &mut Ui, original: &Study, state: &State, intents: &mut Vec<Intent>) {
    let ui = &mut design::card(ui, ui.available_rect_before_wrap(), "set-up");
    let mut study = original.clone();
    design::scrolled(ui, (state.openings, state.measuring.awaits_confirmation), |ui| {
        ui.add_space(design::TIGHT);
        if is_comparison(original, state.document.setup()) && !state.measuring.awaits_confirmation {
            track_fit::set_up(ui, &mut study, state, intents);
            ui.separator();
        }
        track_set_up::show(ui, &mut study, state, intents);
    });
    if study != *original {
        intents.push(Intent::Study(Box::new(study)));
    }
}

fn walk_beside(study: &Study, state: &State) -> Result<Preset> {
    let starter = state.measuring.observation().and_then(starter::walk_for);
    let starter =
        starter.ok_or_else(|| Error::input("these animals never move, so they suggest no walk"))?;
    let study = Study { free: starter.free, fit: None, ..study.clone() };
    Ok(Preset { study: Some(study), ..Preset::from_equations(&starter.text)? })
}

fn ways_to_a_model(ui: &mut Ui, study: &Study, state: &State, intents: &mut Vec<Intent>) {
    let walk = Button::primary("Start a walk")
        .with_icon(Icon::Footprints)
        .hint("Write a small model of the same size, to compare and to fit")
        .enabled(state.measuring.observation().is_some());
    if walk.show(ui).clicked() {
        intents.push(
            walk_beside(study, state)
                .map_or_else(Intent::Complain, |preset| Intent::Adopt(Box::new(preset))),
        );
    }
    let other =
        Button::new("Choose a model…").hint("Its Measure view then offers these tracks again");
    if other.show(ui).clicked() {
        intents.push(Intent::Ask(Question::Model));
    }
}

/// With tabs between the cells, for a spreadsheet.
fn copy_button<'a>(ui: &mut Ui, rows: impl Iterator<Item = &'a [String]>) {
    let button = Button::quiet("Copy as table")
        .with_icon(Icon::Copy)
        .hint("For a spreadsheet or a manuscript");
    if button.small().show(ui).clicked() {
        let line = |row: &[String]| {
            Vec::from_iter(row.iter().map(|cell| number_or_inert(cell))).join("\t") + "\n"
        };
        ui.ctx().copy_text(rows.map(line).collect());
    }
}

fn numbers(ui: &mut Ui, state: &State) {
    let report = &state.measuring.report;
    let Some(observation) = &report.observation else { return };
    let mut rows =
        table::rows(observation, report.bands.as_ref(), |number| number.label().to_owned());
    for row in &mut rows {
        row[0] = capitalised(&row[0]);
    }
    let headings = Vec::from_iter(rows[0].iter().map(|heading| capitalised(heading)));
    design::table(ui, &Vec::from_iter(headings.iter().map(String::as_str)), &rows[1..]);
    note(ui, report.in_words());
    copy_button(ui, rows.iter().map(Vec::as_slice));
}

fn warnings(ui: &mut Ui, state: &State) {
    failure(
        ui,
        state.measuring.failure().filter(|_| state.measuring.read_failure().is_none()),
        state,
    );
    if let Some(refusal) = state.measuring.read_failure() {
        banner(ui, &wording::quoted(refusal), Colour::RED);
    }
    for warning in state.measuring.report.warnings() {
        banner(ui, &wording::quoted(&warning), Colour::ORANGE);
    }
}

fn waiting(ui: &mut Ui, state: &State) {
    let (icon, heading) = match state.measuring.failure() {
        Some(_) => (Icon::CircleAlert, "Nothing could be measured"),
        None if state.measuring.is_reading() => (Icon::Hourglass, "Reading the tracks…"),
        None => (Icon::Hourglass, "Measuring…"),
    };
    design::empty_state(ui, icon, [heading, ""], |_| {});
}

impl MeasureView {
    fn contacts(&self, ui: &mut Ui, state: &State) {
        const MOST_SHOWN: usize = 200;
        failure(ui, self.contacts.failure(), state);
        let Some(log) = self.contacts.shown() else { return };
        let headings = contacts::COLUMNS.map(capitalised);
        ui.horizontal_wrapped(|ui| {
            let shown = if log.rows.len() > MOST_SHOWN {
                format!(" The first {MOST_SHOWN} are shown.")
            } else {
                String::new()
            };
            note(ui, format!("{}.{shown}", capitalised(&counted(log.all, "contact"))));
            copy_button(ui, [&headings].into_iter().chain(&log.rows).map(|row| &row[..]));
        });
        if (log.rows.len() as u64) < log.all {
            let told = format!(
                "Only the first {} are copied. The command “measure --contacts” writes them all.",
                log.rows.len()
            );
            banner(ui, &told, Colour::ORANGE);
        }
        let rows = Vec::from_iter(log.rows.iter().take(MOST_SHOWN).map(|row| row.to_vec()));
        design::table(ui, &headings.each_ref().map(String::as_str), &rows);
    }

    fn pages(&mut self, ui: &mut Ui, study: &Study, offers_set_up: bool, state: &State) {
        let has_places =
            state.measuring.observation().is_some() && !state.measuring.awaits_confirmation;
        let all = [
            (Page::Plots, "Plots", true),
            (Page::Numbers, "Numbers", has_places),
            (Page::Contacts, "Contacts", has_places && study.gauge.within.is_some()),
            (Page::Fit, "Result", has_places && study.fit.is_some()),
            (Page::SetUp, "Set-up", offers_set_up),
        ];
        let offered = Vec::from_iter(all.into_iter().filter(|(.., is_offered)| *is_offered));
        let chosen = offered.iter().position(|(page, ..)| *page == self.page);
        if chosen.is_none() && (self.page == Page::SetUp || !state.measuring.is_busy()) {
            self.page = Page::Plots;
        }
        let segments = Vec::from_iter(offered.iter().map(|(_, name, _)| Button::quiet(*name)));
        if offered.len() > 1
            && let Some(index) = design::segmented(ui, "pages", segments, chosen, None)
        {
            self.page = offered[index].0;
        }
    }

    fn toolbar(
        &mut self,
        ui: &mut Ui,
        study: &Study,
        offers_set_up: bool,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        let measuring = &state.measuring;
        let is_compared = is_comparison(study, state.document.setup());
        ui.horizontal_wrapped(|ui| {
            ui.set_row_height(ui.spacing().interact_size.y + design::TIGHT);
            ui.spacing_mut().item_spacing.x = design::GUTTER;
            if measuring.awaits_confirmation {
                let confirm = Button::primary("Confirm")
                    .with_icon(Icon::Check)
                    .enabled(measuring.recording.is_some());
                if confirm.show(ui).clicked() {
                    intents.push(Intent::ConfirmTracks);
                }
                ui.label("Give the frame rate and the scale, and say which way y points.");
            } else if is_compared && !state.is_presenting {
                track_fit::button(ui, study, state, intents);
            } else if state.has_no_model() && !state.is_presenting {
                ways_to_a_model(ui, study, state, intents);
            }
            self.pages(ui, study, offers_set_up, state);
            match &measuring.report.bands {
                Some(bands) if measuring.is_busy() => {
                    design::progress(
                        ui,
                        bands.done(),
                        bands.wanted,
                        format!("{} experiments", bands.done()),
                    );
                }
                Some(bands) => drop(ui.weak(format!("{} simulated experiments", bands.done()))),
                None if measuring.is_busy() => drop(ui.weak("Working…")),
                None => {}
            }
        });

        warnings(ui, state);
        if measuring.awaits_confirmation {
            return track_set_up::notes(ui, state);
        }
        if is_compared {
            track_fit::headline(ui, study, state, intents);
        }
        if let Some(observation) = measuring.observation() {
            let rules = &observation.protocol.rules;
            if rules.still.is_none() && study.fit.is_none() && !state.is_presenting {
                note(
                    ui,
                    "Fill in “Paused below” to measure pauses, and “Contact within” for groups and contacts.",
                );
            }
        }
    }

    fn pictures(
        &mut self,
        ui: &mut Ui,
        study: &Study,
        offers_set_up: bool,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        if state.enlarged.is_none() {
            design::toolbar(ui, |ui| self.toolbar(ui, study, offers_set_up, state, intents));
        }
        let measuring = &state.measuring;
        let observe = measuring.observe(state.document.preset()).ok().flatten();
        self.contacts
            .follow(observe.filter(|_| self.page == Page::Contacts).map(LogContacts), &state.waker);

        match self.page {
            Page::SetUp => set_up(ui, study, state, intents),
            _ if measuring.plots.is_empty() => waiting(ui, state),
            Page::Plots => {
                match measuring.observation().filter(|_| measuring.awaits_confirmation) {
                    Some(observation) => self.grid.grid(ui, &observation.maps[..1], state, intents),
                    None => self.grid.grid(ui, &measuring.plots, state, intents),
                }
            }
            page => {
                let ui = &mut design::card(ui, ui.available_rect_before_wrap(), "page");
                design::scrolled(ui, page as u8, |ui| match &study.fit {
                    Some(fits) if page == Page::Fit => {
                        track_fit::details(ui, study, fits, state, intents)
                    }
                    _ if page == Page::Contacts => self.contacts(ui, state),
                    _ => numbers(ui, state),
                });
            }
        }
    }
}

impl View for MeasureView {
    fn card(&self) -> Card {
        Card {
            id: MEASURE_VIEW,
            name: "Measure",
            icon: Icon::Ruler,
            hint: "Speeds, turns, pauses and neighbours, of this model or of tracked animals.",
            pictures: &[Picture::Measures],
            follows_any_preset: false,
            has_playback: false,
        }
    }

    fn suits(&self, setup: &Setup) -> bool {
        no_model::is_it(setup) || setup.individual_columns().is_ok()
    }

    fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let usual = Study::default();
        let study = state.document.preset().study.as_ref().unwrap_or(&usual);
        if state.enlarged.is_some() || state.is_presenting {
            return self.pictures(ui, study, false, state, intents);
        }
        match self.split.show(ui, SET_UP_WIDTH, LEAST_WIDTHS) {
            Some([mut left, mut right]) => {
                set_up(&mut left, study, state, intents);
                self.pictures(&mut right, study, false, state, intents);
            }
            None => self.pictures(ui, study, true, state, intents),
        }
    }

    fn forget(&mut self) {
        *self = Self::default();
    }

    fn frame(&mut self, _: &State, framing: &Framing) -> Result<()> {
        self.page = if framing.panes == Panes::Table { Page::Numbers } else { Page::Plots };
        Ok(())
    }

    fn framing(&self, state: &State) -> Option<Framing> {
        let panes = if self.page == Page::Numbers { Panes::Table } else { Panes::Usual };
        let is_in_use =
            state.document.preset().study.is_some() || state.workspace.tab == MEASURE_VIEW;
        is_in_use.then(|| Framing { view: Some(Picture::Measures), panes, ..Framing::default() })
    }

    fn figure(&self, state: &State) -> Result<(Preset, Known)> {
        let measuring = &state.measuring;
        let framing =
            self.framing(state).filter(|_| !measuring.plots.is_empty()).ok_or_else(nothing_yet)?;
        let is_whole =
            !measuring.is_busy() && measuring.failure().is_none() && !measuring.awaits_confirmation;
        let known = Known {
            recording: measuring.recording.clone(),
            report: is_whole.then(|| measuring.report.clone()),
            ..Known::default()
        };
        Ok((Preset { framing, ..state.document.for_export() }, known))
    }
}
