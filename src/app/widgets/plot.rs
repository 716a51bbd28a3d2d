//! Plots on screen, each with its title and legend, alone or in a grid.

use super::legend::Legend;
use super::plot_frame::{self, Alignment};
use crate::app::design::{self, Button, GUTTER, Icon, note};
use crate::app::intents::{Intent, Part, Question};
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::figure::axes_paint::Margins;
use crate::figure::plot::worth_showing;
use crate::figure::plot_paint::{key_text, key_width, paint_key};
use crate::figure::{Link, Plot};
use eframe::egui::{self, Align, Label, Layout, Rect, Sense, Ui, Vec2, vec2};

/// The card in which a plot reads comfortably, and the room inside one below which it cannot be
/// read.
pub const COMFORTABLE: Vec2 = vec2(290.0, 186.0);
const LEGIBLE: Vec2 = vec2(150.0, 100.0);

/// The button that lets a pane fill the window, or brings the others back.
pub fn enlarge_button(
    ui: &mut Ui,
    pane: Pane,
    title: &str,
    state: &State,
    intents: &mut Vec<Intent>,
) {
    let is_enlarged = state.enlarged.as_ref() == Some(&pane);
    let button = if is_enlarged {
        Button::icon(Icon::Minimize2, "Show all")
            .hint("Bring the other panes back (Escape)")
            .selected(true)
    } else {
        Button::icon(Icon::Maximize2, format!("Fill the window with {title}"))
    };
    if button.small().show(ui).clicked() {
        intents.push(Intent::Enlarge((!is_enlarged).then_some(pane)));
    }
}

/// The head of a card, with small `buttons` from the right and `title` in what is left.
pub fn header(ui: &mut Ui, buttons: impl FnOnce(&mut Ui), title: Label) {
    let size = vec2(ui.available_width(), design::SMALL_CONTROL);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.set_min_height(size.y);
        buttons(ui);
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.add_space(3.0);
            ui.add(title);
        });
    });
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
        let mut shown = match alone {
            Some(index) => vec![&plots[index]],
            // Where the user chooses what to keep, everything is on offer.
            None if self.staged.is_some() || !state.viewing.chosen.is_empty() => {
                Vec::from_iter(plots)
            }
            None => Vec::from_iter(worth_showing(plots)),
        };
        if alone.is_none() && plots.iter().any(|plot| plot.is_extra) {
            design::search_field(
                ui,
                "Search the plots",
                &mut self.sought,
                ui.available_width().min(260.0),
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
                ui.spacing_mut().item_spacing.y = GUTTER;
                let width = (ui.available_width() + GUTTER) / columns as f32 - GUTTER;
                for row in shown.chunks(columns) {
                    let (strip, _) =
                        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
                    if !ui.is_rect_visible(strip) {
                        continue;
                    }
                    for (column, plot) in row.iter().enumerate() {
                        let corner = strip.min + vec2(column as f32 * (width + GUTTER), 0.0);
                        let rect = Rect::from_min_size(corner, vec2(width, height));
                        self.show(&mut design::card(ui, rect, &plot.id), plot, state, intents);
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
        ui.spacing_mut().item_spacing.y = 2.0;
        let title = Label::new(design::heading(&plot.title));
        let buttons = |ui: &mut Ui| {
            if !state.is_presenting {
                enlarge_button(ui, Pane::Plot(plot.id.clone()), &plot.title, state, intents);
                if is_legible {
                    self.buttons(ui, plot, intents);
                }
            }
        };
        header(ui, buttons, if is_legible { title.truncate() } else { title.wrap() });
        if !is_legible {
            return;
        }
        if !plot.note.is_empty() {
            note(ui, state.plain(&plot.note));
        }
        let names = plot.names(room.into());
        let entries = names.in_legend.iter().map(|layer| (key_width(layer), key_text(layer)));
        let legend = Legend::new(ui, entries, room.x);
        let (_, rect) = ui.allocate_space(vec2(room.x, legend.height()));
        legend.paint(ui, rect.min, |screen, index, key| {
            paint_key(screen, names.in_legend[index], key)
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
        if Button::icon(Icon::Share, format!("Export {} or its data", plot.title))
            .small()
            .show(ui)
            .clicked()
        {
            intents.push(Intent::Ask(Question::Export(Part::Plot(plot.id.clone()))));
        }
        let Some(staged) = &self.staged else { return };
        let others = staged.iter().filter(|id| **id != plot.id).cloned();
        let is_kept = staged.contains(&plot.id);
        let verb = if is_kept { "Stop keeping" } else { "Keep" };
        let button = Button::quiet(if is_kept { "Kept" } else { "Keep" })
            .with_icon(if is_kept { Icon::Check } else { Icon::Plus })
            .name(format!("{verb} {} beside the arena", plot.title))
            .hint("Kept plots stand beside the arena.");
        if button.selected(is_kept).small().show(ui).clicked() {
            let own = (!is_kept).then(|| plot.id.clone());
            intents.push(Intent::Stage(own.into_iter().chain(others).collect()));
        }
    }
}

/// The number of columns, and the height of a row.
fn grid_shape(room: Vec2, plots: usize) -> (usize, f32) {
    let height_for =
        |columns: usize| (room.y + GUTTER) / plots.div_ceil(columns).max(1) as f32 - GUTTER - 0.5;
    let most =
        (((room.x + GUTTER) / (COMFORTABLE.x + 30.0 + GUTTER)) as usize).clamp(1, plots.max(1));
    // The fewest columns in which all fit without being much wider than they are tall.
    let fits =
        |&columns: &usize| height_for(columns) >= COMFORTABLE.y.max(room.x / columns as f32 / 2.6);
    let columns = (1..most).find(fits).unwrap_or(most);
    if height_for(columns) >= COMFORTABLE.y {
        return (columns, height_for(columns).min(1.6 * room.x / columns as f32));
    }
    // When they scroll, part of a row shows at the bottom to say so.
    let whole_rows = (room.y / 235.0 - 0.4).round().max(1.0);
    (columns, (room.y / (whole_rows + 0.3)).clamp(COMFORTABLE.y, 300.0))
}
