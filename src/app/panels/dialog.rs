//! Asks for a file. A path can always be typed, since the system's chooser may be missing.

use super::figure_form::FigureForm;
use super::file_purpose::Purpose;
use crate::app::design::{
    self, Button, FirstClick, Icon, banner, checkbox, field, is_dismissed, note, select_all,
};
use crate::app::intents::{Intent, TalkIntent};
use crate::app::state::export::Content;
use crate::app::state::messages::Notice;
use crate::app::state::platform::IS_BROWSER;
use crate::app::state::wording::quoted;
use crate::app::state::{State, platform};
use crate::document::Preset;
use crate::document::framing::Framing;
use crate::error::Result;
use crate::export::animation;
use crate::figure::Colour;
use crate::host::disk;
use crate::runner::{Job, Link, Request, Task, Waker};
use crate::text::{capitalised, exact, parse_number, trimmed};
use eframe::egui::{self, Context, Key, TextEdit, Ui};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// The height that the export dialog needs for all but the figure and its controls.
const AROUND_FIGURE: f32 = 284.0;

/// Parts the names of several files that are opened together, as tracks may be.
const BETWEEN_FILES: &str = " | ";

const IN_BROWSER: &str = "in this browser, which may erase it: Safari does so after seven days without a visit. \
                          Download whatever you want to be sure of.";

/// Shows the system's file chooser.
#[derive(Serialize, Deserialize)]
pub struct Choose {
    path: PathBuf,
    opens: bool,
    endings: Vec<String>,
}

impl Request for Choose {
    type Reply = Vec<PathBuf>;
    const TASK: Task = Task::Choose;

    async fn run(self, _: &Link<Self::Reply>) -> Result<Self::Reply> {
        Ok(platform::choose_files(&self.path, self.opens, &self.endings))
    }
}

struct Form {
    purpose: Purpose,
    figure: Option<FigureForm>,
    path: String,
    error: Option<String>,
    is_new: bool,
    /// A preset's path follows its name, out of sight, until the user asks for it.
    shows_path: bool,
    /// Set from the press of its button until the outcome is known.
    is_submitted: bool,
    /// Set from a refused value until the end of the click that ended its typing, which must not
    /// submit the form without it.
    has_just_refused: bool,
    /// Whether this form opened the system's chooser, and whether that came back with nothing.
    is_browsing: bool,
    chose_nothing: bool,
}

#[derive(Default)]
pub struct Dialog {
    form: Option<Form>,
    /// Outlives its form, so that a second cannot be opened beside it.
    chooser: Option<Job<Choose>>,
}

/// In a browser, a name that can be typed is that of a download.
fn as_typed(path: &Path) -> String {
    path.file_name().filter(|_| IS_BROWSER).unwrap_or(path.as_os_str()).display().to_string()
}

impl Dialog {
    pub fn open(&mut self, purpose: Purpose, state: &State) {
        if IS_BROWSER && matches!(purpose, Purpose::Open) {
            platform::choose_files(Path::new(""), true, &purpose.endings());
            return;
        }
        let path = purpose.first_path(state);
        let shows_path = !matches!(purpose, Purpose::Save(..));
        let figure = match &purpose {
            Purpose::Export(order) if let Content::Figure(known) = &order.content => {
                Some(FigureForm::new(&order.preset, known, &state.waker))
            }
            _ => None,
        };
        self.form = Some(Form {
            path: if shows_path { as_typed(&path) } else { path.display().to_string() },
            shows_path,
            purpose,
            figure,
            error: None,
            is_new: true,
            is_submitted: false,
            has_just_refused: false,
            is_browsing: false,
            chose_nothing: false,
        });
    }

    pub fn is_open(&self) -> bool {
        self.form.is_some()
    }

    /// Closes a form whose request succeeded, and shows in it why one failed. Any other error is
    /// handed back.
    pub fn conclude(&mut self, error: Option<Notice>, state: &State) -> Option<Notice> {
        let is_known = error.is_some() || state.file_tasks.is_idle();
        let Some(form) = self.form.as_mut().filter(|form| form.is_submitted && is_known) else {
            return error;
        };
        form.is_submitted = false;
        form.error = error.map(|error| error.text);
        if form.error.is_none() {
            self.form = None;
        }
        None
    }

    pub fn show(&mut self, ctx: &Context, state: &State, intents: &mut Vec<Intent>) {
        let chosen = self.chooser.as_mut().and_then(Job::take);
        let Some(form) = &mut self.form else { return };
        if let Some(chosen) = chosen.filter(|_| form.is_browsing) {
            form.chose_nothing = chosen.is_empty();
            if !chosen.is_empty() {
                form.path = Vec::from_iter(chosen.iter().map(|path| path.display().to_string()))
                    .join(BETWEEN_FILES);
            }
        }
        let width = if form.figure.is_some() { 1000.0 } else { 480.0 };
        let modal = design::dialog(ctx, form.purpose.words().heading, width, |ui| {
            let mut entered = form.name_rows(ui);
            if form.shows_path {
                entered |= form.path_row(ui, &mut self.chooser, &state.waker);
            } else {
                if !form.is_submitted {
                    form.path = form.purpose.first_path(state).display().to_string();
                }
                let (place, elsewhere) = if IS_BROWSER {
                    (IN_BROWSER.to_owned(), "Download it instead…")
                } else {
                    (format!("as {}", form.path), "Save somewhere else…")
                };
                note(ui, format!("It will be kept {place}"));
                if Button::new(elsewhere).small().show(ui).clicked() {
                    form.path = as_typed(form.path.as_ref());
                    form.shows_path = true;
                }
            }
            if let Some(verdict) = form.options(ui) {
                form.has_just_refused = verdict.is_err();
                form.error = verdict.err().map(|refusal| {
                    format!("{}. It was not changed.", capitalised(&quoted(refusal)))
                });
            }
            form.buttons(ui, entered, intents);
            form.has_just_refused &= ui.input(|input| input.pointer.any_down());
        });
        if is_dismissed(&modal) {
            if form.is_submitted {
                intents.push(Intent::StopReading);
            }
            self.form = None;
        }
    }
}

impl Form {
    /// The typed path, without the quotes that copying adds, and with `~` and a missing ending
    /// filled in.
    fn path(&self) -> PathBuf {
        let typed = Path::new(trimmed(&self.path).trim_matches('"'));
        let home = platform::user_folder();
        let path = typed
            .strip_prefix("~")
            .ok()
            .zip(home)
            .map_or_else(|| typed.to_owned(), |(rest, home)| home.join(rest));
        let endings = self.purpose.words().endings;
        if matches!(self.purpose, Purpose::Open)
            || endings.contains(&disk::extension(&path).as_str())
        {
            path
        } else {
            path.with_added_extension(endings[0])
        }
    }

    /// A preset's name and description. Returns whether Enter was pressed in the name.
    fn name_rows(&mut self, ui: &mut Ui) -> bool {
        let Purpose::Save(preset, keeps_scene) = &mut self.purpose else { return false };
        ui.weak("Name");
        let editor = TextEdit::singleline(&mut preset.title).char_limit(10_000);
        let output = design::text_input(ui, "Name", editor, ui.available_width());
        let name = output.response.response.clone();
        // A modal's first pass only measures it, and cannot take the focus.
        if self.is_new && !ui.is_sizing_pass() {
            name.request_focus();
            select_all(ui, output, &preset.title);
            self.is_new = false;
        }
        ui.weak("Description");
        let description =
            TextEdit::multiline(&mut preset.description).desired_rows(3).char_limit(10_000);
        egui::ScrollArea::vertical().max_height(120.0).show(ui, |ui| {
            design::text_input(ui, "Description", description, ui.available_width())
        });
        checkbox(ui, keeps_scene, "Keep the scene");
        ui.add_space(-4.0);
        note(
            ui,
            "It then opens on this view and moment, with the zoom, followed individual, speed, stars and pinned run.",
        );
        name.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    /// Returns whether Enter was pressed in the path.
    fn path_row(&mut self, ui: &mut Ui, chooser: &mut Option<Job<Choose>>, waker: &Waker) -> bool {
        ui.weak(if IS_BROWSER { "Download as" } else { "File" });
        let entered = ui.horizontal(|ui| {
            let is_free = chooser.as_ref().is_none_or(|chooser| !chooser.is_running());
            let hint = if is_free { "" } else { "A file chooser is already open." };
            let browse =
                Button::new("Browse…").with_icon(Icon::FolderOpen).hint(hint).enabled(is_free);
            let beside = if IS_BROWSER { 0.0 } else { browse.width(ui) + design::GAP };
            let editor = TextEdit::singleline(&mut self.path);
            let path = design::text_input(ui, "File path", editor, ui.available_width() - beside)
                .response
                .response;
            if self.is_new {
                path.request_focus();
                self.is_new = false;
            }
            if !IS_BROWSER && browse.show(ui).clicked() {
                let endings = self.purpose.endings();
                *chooser = Some(Job::start(
                    Choose {
                        path: self.path(),
                        opens: matches!(self.purpose, Purpose::Open),
                        endings,
                    },
                    waker,
                ));
                self.is_browsing = true;
            }
            path.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
        });
        // A missing chooser cannot be told from a cancelled one, which is no error.
        if self.chose_nothing {
            note(ui, "If no chooser appeared, type the path.");
        }
        entered.inner
    }

    /// If a size or a time was just given, says whether that was taken.
    fn options(&mut self, ui: &mut Ui) -> Option<Result<()>> {
        let endings = self.purpose.words().endings;
        let path = self.path();
        if matches!(self.purpose, Purpose::Open) {
            note(ui, "It can be a preset, equations, a table, a figure, a talk or answers.");
            if platform::takes_dropped_files() {
                note(ui, "You can also drop a file on the window, or paste a link.");
            }
        }
        let Purpose::Export(order) = &mut self.purpose else { return None };
        if let Content::Animation(span) = &mut order.content {
            let verdict = span_fields(ui, span);
            checkbox(ui, &mut order.preset.framing.dark, "Light on dark, for slides");
            return verdict;
        }
        ui.horizontal_wrapped(|ui| {
            ui.set_row_height(ui.spacing().interact_size.y + design::TIGHT);
            let segments =
                Vec::from_iter(endings.iter().map(|ending| Button::quiet(ending.to_uppercase())));
            let chosen = endings.iter().position(|ending| disk::extension(&path) == *ending);
            if let Some(index) = design::segmented(ui, "formats", segments, chosen, None) {
                self.path = path.with_extension(endings[index]).display().to_string();
            }
            note(
                ui,
                if disk::extension(&path) == "csv" {
                    "The plotted data of the chosen panels, or an arena's individuals."
                } else {
                    "A figure carries all that decides it: opening it brings this view back."
                },
            );
        });
        ui.separator();
        let height = (ui.ctx().content_rect().height() - AROUND_FIGURE).clamp(120.0, 640.0);
        self.figure.as_mut()?.show(ui, &mut order.preset, height)
    }

    fn buttons(&mut self, ui: &mut Ui, entered: bool, intents: &mut Vec<Intent>) {
        let writes_in_place = !IS_BROWSER && !matches!(self.purpose, Purpose::Open);
        let replaces = writes_in_place && !self.is_submitted && disk::is_file(&self.path());
        if replaces {
            banner(ui, "That file exists. Press Replace to write over it.", Colour::ORANGE);
        }
        if let Some(error) = &self.error {
            banner(ui, error, Colour::RED);
        }
        ui.add_space(4.0);
        design::button_row(ui, |ui| {
            let verb = if replaces { "Replace" } else { self.purpose.words().verb };
            let button = Button::primary(verb).enabled(!self.is_submitted).show(ui);
            let is_pressed = button.first_clicked() || (entered && !replaces && !self.is_submitted);
            if is_pressed && !self.has_just_refused {
                intents.push(self.request());
                self.is_submitted = true;
            }
            if Button::new("Cancel").show(ui).clicked() {
                ui.close();
            }
        });
    }

    fn request(&self) -> Intent {
        match &self.purpose {
            _ if trimmed(&self.path).is_empty() => {
                Intent::Complain(crate::error::Error::input("Type the name of a file."))
            }
            Purpose::Open if self.path.contains(BETWEEN_FILES) => Intent::OpenFiles(
                self.path.split(BETWEEN_FILES).map(|each| trimmed(each).into()).collect(),
            ),
            Purpose::Open => Intent::Open(self.path()),
            Purpose::SaveText { text, .. } => Intent::WriteText(text.clone(), self.path()),
            Purpose::SaveTalk => Intent::Talk(TalkIntent::SaveAs(self.path())),
            Purpose::Save(preset, false) => Intent::SaveAs(
                Box::new(Preset { framing: Framing::default(), ..*preset.clone() }),
                self.path(),
            ),
            Purpose::Save(preset, true) | Purpose::SaveEquations(preset) => {
                Intent::SaveAs(preset.clone(), self.path())
            }
            Purpose::Export(order) => Intent::Export(order.clone(), self.path()),
        }
    }
}

fn span_fields(ui: &mut Ui, span: &mut [f64; 2]) -> Option<Result<()>> {
    let mut verdict = None;
    ui.horizontal(|ui| {
        for (name, time) in ["From t =", "to t ="].into_iter().zip(span) {
            ui.weak(name);
            if let Some(typed) = field(ui, name, &exact(*time), 70.0) {
                verdict = Some(parse_number(&typed).map(|typed| *time = typed));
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
    verdict
}
