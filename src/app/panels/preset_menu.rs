//! The menu of the model's presets: built in, the user's own, drafts, and those that were deleted.

use crate::app::design::clicks::was_just_clicked;
use crate::app::design::{self, Button, FirstClick, Icon, select_all};
use crate::app::intents::{Intent, Question};
use crate::app::state::State;
use crate::app::state::user_library::{Change, Entry, List, Listing};
use crate::document::{Preset, library};
use crate::runner::Latest;
use crate::text::trimmed;
use eframe::egui::{self, Align, Key, Layout, TextEdit, Ui, vec2};
use eframe::egui::{Frame, Margin};
use std::path::{Path, PathBuf};

const WIDTH: f32 = 440.0;

struct Renaming {
    entry: Entry,
    section: Section,
    title: String,
    is_new: bool,
}

impl Renaming {
    /// A name that was typed is taken however the field is left. One that was not needs Enter.
    fn finish(self, is_entered: bool, intents: &mut Vec<Intent>) {
        let Entry { path, name, .. } = self.entry;
        let title = trimmed(&self.title).to_owned();
        if title.is_empty() || (title == name && !is_entered) {
            return;
        }
        let change = match self.section {
            Section::Own => Change::Rename { path, title },
            Section::Drafts | Section::Deleted => Change::Copy { source: path, title },
        };
        // The click that ended the typing may have opened that very file.
        intents.insert(0, Intent::ChangeLibrary(change));
    }
}

#[derive(Default)]
pub struct PresetMenu {
    /// Both are read when the menu opens.
    built_in: Vec<(&'static str, Preset)>,
    listing: Latest<List>,
    renaming: Option<Renaming>,
    /// The file that is to be erased once the user has confirmed it.
    erasing: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Own,
    Drafts,
    Deleted,
}

/// A row with `buttons` on its right. Returns whether its name was clicked.
///
/// A change moves the rows, so the one that lands under a click shows no buttons for a moment.
fn row(
    ui: &mut Ui,
    name: &str,
    hint: &str,
    is_current: bool,
    buttons: impl FnOnce(&mut Ui),
) -> bool {
    let layout = Layout::right_to_left(Align::Center);
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if !was_just_clicked(ui.ctx(), ui.max_rect()) {
            buttons(ui);
        }
        let name = Button::quiet(name).hint(hint).selected(is_current).row(ui.available_width());
        name.show(ui).first_clicked()
    };
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), ui.spacing().interact_size.y),
        layout,
        contents,
    )
    .inner
}

fn action(ui: &mut Ui, icon: Icon, verb: &str, name: String) -> bool {
    Button::icon(icon, verb).name(name).small().show(ui).clicked()
}

fn section_heading(ui: &mut Ui, text: &str) {
    let margin = Margin { left: 10, top: 8, bottom: 3, right: 0 };
    Frame::new().inner_margin(margin).show(ui, |ui| ui.label(design::overline(text)));
}

fn duplicate_button(ui: &mut Ui, source: &Path, name: &str, intents: &mut Vec<Intent>) {
    if action(ui, Icon::Copy, "Duplicate", format!("Duplicate {name}")) {
        intents.push(Intent::ChangeLibrary(Change::Copy {
            source: source.to_owned(),
            title: format!("{name} (copy)"),
        }));
    }
}

impl PresetMenu {
    /// The menu opens from `button`.
    pub fn show(&mut self, ui: &mut Ui, button: Button, state: &State, intents: &mut Vec<Intent>) {
        if button.popover(ui, |ui| self.list(ui, state, intents)).is_none() {
            self.finish_renaming(false, intents);
            *self = Self::default();
        }
    }

    fn list(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        let model = state.document.info().id;
        if self.built_in.is_empty() {
            self.built_in = library::names(model)
                .filter_map(|name| Some((name, library::built_in(name).ok()?)))
                .collect();
        }
        let home = state.store.home.clone();
        let recent = state.workspace.recent.clone();
        self.listing.follow(
            Some(List {
                home,
                recent,
                model: model.to_owned(),
                library_changes: state.library_changes,
            }),
            &state.waker,
        );
        ui.set_width(WIDTH.min(ui.ctx().content_rect().width() - 2.0 * design::GUTTER));
        ui.spacing_mut().item_spacing.y = 1.0;
        let Listing { own, drafts, deleted } = &self.listing.shown().cloned().unwrap_or_default();
        section_heading(ui, "Yours");
        if own.is_empty() && self.listing.running().is_none() {
            let save = Button::quiet("None yet. Save this as a preset…").row(ui.available_width());
            if save.show(ui).clicked() {
                intents.push(Intent::Ask(Question::SaveAs));
                ui.close();
            }
        }
        self.entries(ui, own, Section::Own, state, intents);

        section_heading(ui, "Built in");
        for (name, preset) in &self.built_in {
            let hint = format!("{name}\n{}", preset.description);
            let is_current = *preset == *state.document.now.saved;
            if row(ui, preset.heading(), &hint, is_current, |ui| {
                duplicate_button(ui, name.as_ref(), preset.heading(), intents)
            }) {
                intents.push(Intent::Open(name.into()));
                ui.close();
            }
        }
        for (heading, entries, section) in [
            ("Drafts, newest first", drafts, Section::Drafts),
            ("Deleted", deleted, Section::Deleted),
        ] {
            if !entries.is_empty() {
                section_heading(ui, heading);
                self.entries(ui, entries, section, state, intents);
            }
        }
    }

    fn entries(
        &mut self,
        ui: &mut Ui,
        entries: &[Entry],
        section: Section,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        for entry in entries {
            if self.renaming.as_ref().is_some_and(|renaming| renaming.entry.path == entry.path) {
                self.rename_field(ui, intents);
                continue;
            }
            if self.erasing.as_ref() == Some(&entry.path) {
                self.confirm_erasing(ui, entry, intents);
                continue;
            }
            let is_current = state.document.now.path.as_ref() == Some(&entry.path);
            if row(ui, &entry.name, &entry.path.display().to_string(), is_current, |ui| {
                self.buttons(ui, entry, section, intents)
            }) {
                intents.push(Intent::Open(entry.path.clone()));
                ui.close();
            }
        }
    }

    fn buttons(&mut self, ui: &mut Ui, entry: &Entry, section: Section, intents: &mut Vec<Intent>) {
        let Entry { path, name, .. } = entry;
        let is_unfinished = section == Section::Drafts && library::is_equations(path);
        if (section == Section::Deleted || is_unfinished)
            && action(ui, Icon::Eraser, "Erase", format!("Erase {name} for good"))
        {
            self.erasing = Some(path.clone());
        }
        // A file of equations has no title to change, and belongs to the user's own editor.
        if library::is_equations(path) {
            return;
        }
        if section == Section::Deleted {
            if action(ui, Icon::ArchiveRestore, "Restore", format!("Restore {name}")) {
                intents
                    .push(Intent::ChangeLibrary(Change::Restore { path: path.clone(), to: None }));
            }
            return;
        }
        if action(ui, Icon::Trash2, "Delete", format!("Delete {name}")) {
            intents.push(Intent::ChangeLibrary(Change::Delete(path.clone())));
        }
        if section == Section::Own {
            duplicate_button(ui, path, name, intents);
        }
        let (icon, verb) = if section == Section::Own {
            (Icon::Pencil, "Rename")
        } else {
            (Icon::BookmarkPlus, "Make a preset of")
        };
        let name_of_button = format!("{verb} {name}");
        if Button::icon(icon, name_of_button).small().show(ui).clicked() {
            self.finish_renaming(false, intents);
            self.renaming =
                Some(Renaming { entry: entry.clone(), section, title: name.clone(), is_new: true });
        }
    }

    /// "Keep it" takes the place of the button that asked.
    fn confirm_erasing(&mut self, ui: &mut Ui, entry: &Entry, intents: &mut Vec<Intent>) {
        let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
            if Button::new("Keep it").small().show(ui).first_clicked() {
                self.erasing = None;
            }
            if Button::new("Erase for good").small().show(ui).first_clicked() {
                intents.push(Intent::ChangeLibrary(Change::Erase(entry.path.clone())));
                self.erasing = None;
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(ui.spacing().button_padding.x);
                ui.add(egui::Label::new(&entry.name).truncate());
            });
        });
    }

    fn finish_renaming(&mut self, is_entered: bool, intents: &mut Vec<Intent>) {
        if let Some(renaming) = self.renaming.take() {
            renaming.finish(is_entered, intents);
        }
    }

    fn rename_field(&mut self, ui: &mut Ui, intents: &mut Vec<Intent>) {
        let Some(renaming) = &mut self.renaming else { return };
        let editor = TextEdit::singleline(&mut renaming.title).char_limit(200);
        let output = design::text_input(ui, "New name", editor, ui.available_width());
        let response = output.response.response.clone();
        if renaming.is_new {
            renaming.is_new = false;
            response.request_focus();
            select_all(ui, output, &renaming.title);
        } else if ui.input(|input| input.key_pressed(Key::Escape)) {
            self.renaming = None;
        } else if response.lost_focus() {
            self.finish_renaming(ui.input(|input| input.key_pressed(Key::Enter)), intents);
        }
    }
}
