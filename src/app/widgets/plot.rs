//! Plots on screen, each with its title and legend, alone or in a grid.

use super::plot_frame::{self, Alignment};
use super::screen::{legend_entry, legend_row};
use crate::app::design::{self, named, note, quiet_button};
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::figure::axes_paint::Margins;
use crate::figure::plot_paint::{key_text, key_width, paint_key};
use crate::figure::{Link, Plot};
use eframe::egui::{self, Align, Layout, Rect, Sense, Ui, UiBuilder, Vec2, vec2};

/// The room in which a plot reads comfortably, and that below which it cannot be read.
pub const COMFORTABLE: Vec2 = vec2(280.0, 186.0);
const LEGIBLE: Vec2 = vec2(200.0, 120.0);
const GAP: f32 = 10.0;

/// The button that lets a pane fill the window, or brings the others back.
pub fn enlarge_button(
    ui: &mut Ui,
    pane: Pane,
    title: &str,
    state: &State,
    intents: &mut Vec<Intent>,
) {
    if state.enlarged.as_ref() == Some(&pane) {
        if ui
            .small_button("Show all")
            .on_hover_text("Bring the other panes back (Escape)")
            .clicked()
        {
            intents.push(Intent::Enlarge(None));
        }
    } else if quiet_button(ui, "↗", &format!("Fill the window with {title}")).clicked() {
        intents.push(Intent::Enlarge(Some(pane)));
    }
}

/// A row with `buttons` from the right, and `title` in what is left.
pub fn header(ui: &mut Ui, buttons: impl FnOnce(&mut Ui), title: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 19.0),
        Layout::right_to_left(Align::Min),
        |ui| {
            ui.spacing_mut().button_padding = vec2(4.0, 1.0);
            ui.spacing_mut().interact_size.y = 18.0;
            ui.spacing_mut().item_spacing.x = 2.0;
            buttons(ui);
            ui.with_layout(Layout::top_down(Align::Min), title);
        },
    );
}

/// A clipped child that fills `rect`.
pub fn cell(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let mut child = ui.new_child(
        UiBuilder::new().id_salt(name).max_rect(rect).layout(Layout::top_down(Align::Min)),
    );
    child.shrink_clip_rect(rect.expand(2.0));
    child
}

/// What a view keeps of its plots from frame to frame.
#[derive(Default)]
pub struct Plots {
    alignment: Alignment,
    /// What a click opened, until it is taken.
    pub opened: Option<Link>,
    /// The ids of the plots that are beside the arena, where each plot is to offer a place there.
    pub staged: Option<Vec<String>>,
    /// Narrows a grid of very many plots to those whose ids or titles hold it.
    sought: String,
}

impl Plots {
    /// Fills the space with as many columns as suit the plots, scrolling if they do not fit.
    pub fn grid(&mut self, ui: &mut Ui, plots: &[Plot], state: &State, intents: &mut Vec<Intent>) {
        let alone = plots
            .iter()
            .position(|plot| matches!(&state.enlarged, Some(Pane::Plot(id)) if *id == plot.id));
        let mut shown: Vec<&Plot> =
            alone.map_or(plots, |index| &plots[index..=index]).iter().collect();
        if alone.is_none() && plots.iter().any(|plot| plot.is_extra) {
            let hint = format!("Search {} plots", plots.len());
            named(
                ui.add(
                    egui::TextEdit::singleline(&mut self.sought)
                        .hint_text(hint)
                        .desired_width(180.0),
                ),
                "Search the plots",
            );
            let sought = self.sought.trim().to_lowercase();
            shown.retain(|plot| {
                plot.id.contains(&sought) || plot.title.to_lowercase().contains(&sought)
            });
        }
        let (columns, height) = grid_shape(ui.available_size(), shown.len());
        egui::ScrollArea::vertical().id_salt(("plots", state.openings)).auto_shrink(false).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = GAP;
                let width = (ui.available_width() + GAP) / columns as f32 - GAP;
                for row in shown.chunks(columns) {
                    let (strip, _) =
                        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
                    if !ui.is_rect_visible(strip) {
                        continue;
                    }
                    for (column, plot) in row.iter().enumerate() {
                        let corner = strip.min + vec2(column as f32 * (width + GAP), 0.0);
                        self.show(
                            &mut cell(
                                ui,
                                Rect::from_min_size(corner, vec2(width, height)),
                                &plot.id,
                            ),
                            plot,
                            state,
                            intents,
                        );
                    }
                }
            },
        );
    }

    /// Fills `ui` with one plot. In too little room, it gives way to its title and the button that
    /// enlarges it.
    pub fn show(&mut self, ui: &mut Ui, plot: &Plot, state: &State, intents: &mut Vec<Intent>) {
        let room = ui.available_size();
        let is_legible = room.x >= LEGIBLE.x && room.y >= LEGIBLE.y;
        ui.spacing_mut().item_spacing.y = 1.0;
        let title = egui::Label::new(design::heading(&plot.title));
        let buttons = |ui: &mut Ui| {
            if !state.is_presenting {
                enlarge_button(ui, Pane::Plot(plot.id.clone()), &plot.title, state, intents);
                if is_legible {
                    self.buttons(ui, plot, intents);
                }
            }
        };
        header(ui, buttons, |ui| {
            drop(ui.add(if is_legible { title.truncate() } else { title.wrap() }))
        });
        if !is_legible {
            return;
        }
        if !plot.note.is_empty() {
            note(ui, state.plain(&plot.note));
        }
        let names = plot.names(room.into());
        legend_row(ui, |ui| {
            for layer in &names.in_legend {
                legend_entry(ui, key_width(layer), &key_text(layer), |screen, key| {
                    paint_key(screen, layer, key)
                });
            }
        });
        let margins = Margins {
            y_label: plot.unit_of_title().unwrap_or(&plot.y.label),
            curves: &names.at_ends,
        };
        if let Some(link) =
            plot_frame::show(ui, plot, &margins, &mut self.alignment, state, intents)
        {
            self.opened = Some(link);
        }
    }

    fn buttons(&self, ui: &mut Ui, plot: &Plot, intents: &mut Vec<Intent>) {
        if quiet_button(ui, "Export", &format!("Export {} or its data", plot.title)).clicked() {
            intents.push(Intent::Ask(Question::Export(Part::Plot(plot.id.clone()))));
        }
        let Some(staged) = &self.staged else { return };
        let others = staged.iter().filter(|id| **id != plot.id).cloned();
        if staged.contains(&plot.id) {
            if quiet_button(ui, "✓ Kept", &format!("Stop keeping {} beside the arena", plot.title))
                .clicked()
            {
                intents.push(Intent::Stage(others.collect()));
            }
        } else if quiet_button(ui, "Keep", &format!("Keep {} beside the arena", plot.title))
            .clicked()
        {
            intents.push(Intent::Stage([plot.id.clone()].into_iter().chain(others).collect()));
        }
    }
}

/// The number of columns, and the height of a row.
fn grid_shape(room: Vec2, plots: usize) -> (usize, f32) {
    let height_for =
        |columns: usize| (room.y + GAP) / plots.div_ceil(columns).max(1) as f32 - GAP - 0.5;
    let most = (((room.x + GAP) / (COMFORTABLE.x + 30.0 + GAP)) as usize).clamp(1, plots.max(1));
    // The fewest columns in which all fit without being much wider than they are tall.
    let fits =
        |&columns: &usize| height_for(columns) >= COMFORTABLE.y.max(room.x / columns as f32 / 2.6);
    let columns = (1..most).find(fits).unwrap_or(most);
    if height_for(columns) >= COMFORTABLE.y {
        return (columns, height_for(columns).min(1.15 * room.x / columns as f32));
    }
    // When they scroll, part of a row shows at the bottom to say so.
    let whole_rows = (room.y / 235.0 - 0.4).round().max(1.0);
    (columns, (room.y / (whole_rows + 0.3)).clamp(COMFORTABLE.y, 300.0))
}
