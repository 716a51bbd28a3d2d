//! Asks for a file. A path can always be typed, since the system's chooser may be missing.

use super::document::Version;
use super::widgets::{banner, field, named, note};
use super::{App, store};
use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::figure::palette::Theme;
use crate::files::sheet::Sheet;
use crate::files::{Preset, animation, disk, export};
use crate::runner::{Job, Reporter};
use crate::text::{exact, parse_number};
use eframe::egui::{self, Context, Key, TextEdit, Ui};
use std::path::{Path, PathBuf};

/// Writes a file on a background thread.
type Export = Box<dyn FnOnce(&mut Reporter<String>, &Path) -> Result<()> + Send>;

pub enum Purpose {
    Open,
    Save(Box<Preset>),
    Figure(Box<Sheet>),
    /// Between these two times.
    Animation([f64; 2]),
}

pub struct Dialog {
    purpose: Purpose,
    path: String,
    dark: bool,
    chooser: Option<Job<Option<PathBuf>>>,
    message: String,
    is_new: bool,
}

impl Purpose {
    /// The heading, the button and the endings of a file's name.
    fn words(&self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Open => ("Open a preset or an exported figure", "Open", &["ron", "svg", "png", "pdf"]),
            Self::Save(_) => ("Save a preset", "Save", &["ron"]),
            Self::Figure(sheet) if sheet.plots.is_empty() => ("Export the arena", "Export", &["svg", "pdf", "png"]),
            Self::Figure(_) => ("Export a figure or its data", "Export", &["svg", "pdf", "png", "csv"]),
            Self::Animation(_) => ("Export an animation of the arena", "Export", &["gif"]),
        }
    }
}

impl Dialog {
    pub fn new(purpose: Purpose, app: &App) -> Self {
        let id = app.document.info().id;
        let documents = directories::UserDirs::new()
            .map(|user| user.document_dir().unwrap_or(user.home_dir()).to_owned())
            .unwrap_or_default();
        let folder = app.export_folder.clone().unwrap_or(documents);
        let path = match &purpose {
            Purpose::Open => PathBuf::new(),
            Purpose::Save(_) => app
                .document
                .now
                .path
                .clone()
                .unwrap_or_else(|| store::unused(&app.store.presets_folder(), &format!("my-{id}"), "ron")),
            Purpose::Figure(sheet) if sheet.plots.len() == 1 => {
                folder.join(format!("{id}-{}.svg", sheet.plots[0].id))
            }
            _ => folder.join(format!("{id}.{}", purpose.words().2[0])),
        };
        Self {
            purpose,
            path: path.display().to_string(),
            dark: false,
            chooser: None,
            message: String::new(),
            is_new: true,
        }
    }

    /// The typed path, without the quotes that copying adds, and with `~` and a missing ending filled in.
    fn path(&self) -> PathBuf {
        let typed = Path::new(self.path.trim().trim_matches('"'));
        let home = directories::UserDirs::new().map(|user| user.home_dir().to_owned());
        let path =
            typed.strip_prefix("~").ok().zip(home).map_or_else(|| typed.to_owned(), |(rest, home)| home.join(rest));
        let endings = self.purpose.words().2;
        if matches!(self.purpose, Purpose::Open) || endings.contains(&disk::extension(&path).as_str()) {
            path
        } else {
            path.with_added_extension(endings[0])
        }
    }

    fn options(&mut self, ui: &mut Ui) {
        let (endings, path) = (self.purpose.words().2, self.path());
        match &mut self.purpose {
            Purpose::Open => drop(note(ui, "You can also drop a file on the window.")),
            Purpose::Save(preset) => {
                for (name, text, rows) in
                    [("Title", &mut preset.title, 1), ("Description", &mut preset.description, 3)]
                {
                    ui.label(name);
                    let editor = if rows == 1 {
                        TextEdit::singleline(text)
                    } else {
                        TextEdit::multiline(text).desired_rows(rows)
                    };
                    named(ui.add(editor.char_limit(10_000).desired_width(f32::INFINITY)), name);
                }
            }
            Purpose::Figure(_) => {
                ui.horizontal(|ui| {
                    for ending in endings.iter().filter(|&&ending| {
                        ui.radio(disk::extension(&path) == ending, ending.to_uppercase()).clicked()
                    }) {
                        self.path = path.with_extension(ending).display().to_string();
                    }
                });
                note(
                    ui,
                    "A figure carries its preset and seed: opening it restores the run. CSV holds the plotted data.",
                );
            }
            Purpose::Animation(span) => {
                ui.horizontal(|ui| {
                    for (name, time) in ["From t =", "to t ="].into_iter().zip(span) {
                        ui.label(name);
                        match field(ui, name, &exact(*time), 70.0).map(|typed| parse_number(&typed)) {
                            Some(Ok(typed)) => *time = typed,
                            Some(Err(error)) => self.message = error.to_string(),
                            None => {}
                        }
                    }
                });
                note(
                    ui,
                    format!(
                        "{} frames are spread over that time, so a shorter span moves more smoothly.",
                        animation::FRAMES
                    ),
                );
            }
        }
        if matches!(self.purpose, Purpose::Figure(_) | Purpose::Animation(_)) {
            ui.checkbox(&mut self.dark, "Light on dark, for slides");
        }
    }

    fn browse(&mut self, app: &App) {
        let (path, opens, endings) = (self.path(), matches!(self.purpose, Purpose::Open), self.purpose.words().2);
        self.chooser = Some(Job::once("file chooser", &app.waker, move |_| {
            let chooser = rfd::FileDialog::new()
                .add_filter("Insectarium", endings)
                .set_directory(path.parent().unwrap_or(Path::new(".")));
            Ok(if opens {
                chooser.pick_file()
            } else {
                chooser.set_file_name(path.file_name().unwrap_or_default().to_string_lossy()).save_file()
            })
        }));
    }

    fn confirm(&self, app: &mut App) -> Result<()> {
        let (path, theme) = (self.path(), if self.dark { Theme::Dark } else { Theme::Light });
        if self.path.trim().is_empty() {
            refuse!("Type the name of a file.");
        }
        let write: Export = match &self.purpose {
            Purpose::Open => return Version::open(&path).map(|version| app.take_up(version)),
            Purpose::Save(preset) => {
                if path.starts_with(app.store.presets_folder()) {
                    store::create(&app.store.presets_folder())?;
                }
                return app.save(Preset::clone(preset), &path);
            }
            Purpose::Figure(sheet) => {
                let sheet = Sheet { theme, ..Sheet::clone(sheet) };
                Box::new(move |_, path| export::save(&sheet, path))
            }
            &Purpose::Animation(span) => {
                let preset = app.document.preset().clone();
                animation::check_span(&preset, span)?;
                Box::new(move |reporter, path| {
                    animation::save(&preset, span, theme, path, &reporter.cancel.clone(), |done| {
                        reporter.offer(|| format!("Exporting: frame {done} of {}", animation::FRAMES))
                    })
                })
            }
        };
        if app.export.is_some() {
            refuse!("Another export is still being written.");
        }
        disk::check_writable(&path)?;
        (app.export_folder, app.notice) = (path.parent().map(Path::to_owned), "Exporting…".to_owned());
        app.export = Some(Job::start("export", &app.waker, move |reporter| {
            write(reporter, &path).map(|()| reporter.report(format!("Exported {}", path.display())))
        }));
        Ok(())
    }
}

pub fn show(ctx: &Context, app: &mut App) {
    let Some(mut dialog) = app.dialog.take() else { return };
    match dialog.chooser.as_mut().and_then(Job::take) {
        Some(Some(chosen)) => dialog.path = chosen.display().to_string(),
        Some(None) => dialog.message = "No file was chosen. If no chooser appeared, type the path.".to_owned(),
        None => {}
    }
    let (heading, verb, _) = dialog.purpose.words();
    let modal = egui::Modal::new(egui::Id::unique("file")).show(ctx, |ui| {
        ui.set_width(480.0);
        ui.heading(heading);
        ui.label("File");
        let entered = ui.horizontal(|ui| {
            let path = named(ui.add(TextEdit::singleline(&mut dialog.path).desired_width(392.0)), "File path");
            if std::mem::take(&mut dialog.is_new) {
                path.request_focus();
            }
            if ui.button("Browse…").clicked() {
                dialog.browse(app);
            }
            path.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        });
        dialog.options(ui);
        let replaces = !matches!(dialog.purpose, Purpose::Open)
            && dialog.path().is_file()
            && Some(dialog.path()) != app.document.now.path;
        if replaces {
            banner(ui, "That file exists. Press Replace to write over it.", Colour::ORANGE, false);
        }
        if !dialog.message.is_empty() {
            banner(ui, &dialog.message, Colour::RED, false);
        }
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            if ui.add(egui::Button::new(if replaces { "Replace" } else { verb }).selected(true)).clicked()
                || (entered.inner && !replaces)
            {
                match dialog.confirm(app) {
                    Ok(()) => ui.close(),
                    Err(error) => dialog.message = error.to_string(),
                }
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    app.dialog = (!modal.should_close()).then_some(dialog);
}
