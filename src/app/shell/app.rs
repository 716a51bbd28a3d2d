//! One frame: lay out the panels and the view, then carry out what they asked for.

use super::chrome::Chrome;
use super::text_undo::TextUndo;
use super::{framing, relaunch};
use crate::app::design::{self, clicks};
use crate::app::intents::{self, HelpPage, Intent, Part, Question, Sequel, TalkIntent, sharing};
use crate::app::panels::class;
use crate::app::panels::closing;
use crate::app::panels::commands::{self, Tab};
use crate::app::panels::dialog::Dialog;
use crate::app::panels::file_purpose::Purpose;
use crate::app::panels::gallery::Gallery;
use crate::app::panels::help;
use crate::app::panels::new_model;
use crate::app::panels::notices::Notices;
use crate::app::panels::presentation::{self, Presentation};
use crate::app::panels::site::SiteForm;
use crate::app::state::messages::Notice;
use crate::app::state::state_file::StoredViews;
use crate::app::state::store::{Memory, Restored};
use crate::app::state::workspace::{EQUATIONS_VIEW, RUN_VIEW};
use crate::app::state::{State, platform};
use crate::app::views::{self, View};
use crate::document::answers;
use crate::document::framing::Framing;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::export::csv_rows::class_table;
use eframe::egui::{self, Context, Key, Ui, ViewportCommand};
use std::path::Path;
use std::sync::Arc;

pub struct App {
    pub state: State,
    pub intents: Vec<Intent>,
    held_shortcuts: Vec<Intent>,
    views: Vec<Box<dyn View>>,
    chrome: Chrome,
    pub gallery: Gallery,
    notices: Notices,
    /// Present while the screen is given over to it.
    presentation: Option<Presentation>,
    dialog: Dialog,
    site_form: Option<SiteForm>,
    help: Option<HelpPage>,
    asks_for_new_model: bool,
    text_undo: TextUndo,
    stored_views: StoredViews,
    title: String,
}

impl App {
    pub fn new(ctx: &Context, mut restored: Restored, source: Option<&Path>) -> Result<Self> {
        design::install(ctx);
        ctx.set_theme(design::preference(restored.workspace.theme));
        ctx.set_zoom_factor(restored.workspace.zoom);
        let repainter = ctx.clone();
        let trouble = restored.trouble.take();
        let stored_views = std::mem::take(&mut restored.views);
        let mut app = Self {
            state: State::new(
                restored,
                Arc::new(move |delay| repainter.request_repaint_after(delay)),
            )?,
            intents: Vec::from_iter(source.map(|source| Intent::Open(source.to_owned()))),
            held_shortcuts: Vec::new(),
            views: views::all(),
            chrome: Chrome::default(),
            gallery: Gallery::default(),
            notices: Notices::default(),
            presentation: None,
            dialog: Dialog::default(),
            site_form: None,
            help: None,
            asks_for_new_model: false,
            text_undo: TextUndo::default(),
            stored_views,
            title: String::new(),
        };
        if source.is_none() {
            app.restore_views(ctx);
            // A reload in the middle of a lesson comes back to its slide.
            if let Some(slide) = app.state.workspace.lesson {
                app.intents
                    .extend([Intent::TogglePresentation, Intent::Talk(TalkIntent::Show(slide))]);
            }
        }
        app.carry_out_intents(ctx);
        app.state.messages.invites &= source.is_none();
        if let Some(trouble) = trouble {
            app.state.messages.error = Some(trouble.into());
        }
        Ok(app)
    }

    fn restore_views(&mut self, ctx: &Context) {
        if !self.state.document.preset().framing.is_plain() {
            // The pinned run is the one that the user last had, and not the scene's.
            let pinned = self.state.overlays.pinned.take();
            let has_ensemble = self.state.workspace.ensemble;
            let sequel = intents::show_own_scene(&mut self.state);
            self.state.overlays.pinned = pinned;
            if self.stored_views.framings.is_empty() {
                self.state.messages.error = self.follow_outcome(Ok(sequel), ctx);
            } else {
                self.state.workspace.ensemble = has_ensemble;
            }
        }
        if let Err(error) = relaunch::restore(&self.stored_views, &mut self.views, &mut self.state)
        {
            self.state.messages.error = Some(self.state.plain(error).into());
        }
    }

    /// The index of the view in front.
    fn front(&self) -> usize {
        let id = &self.state.workspace.tab;
        let setup = self.state.document.setup();
        self.views.iter().position(|view| view.card().id == id && view.suits(setup)).unwrap_or(0)
    }

    /// The view whose picture is on screen. A presentation's stage is that of the first.
    fn shown_view(&self) -> &dyn View {
        &*self.views[if self.state.shows_run() { 0 } else { self.front() }]
    }

    fn with_scene(&self, preset: Preset) -> Preset {
        framing::with_scene(preset, self.shown_view(), &self.state)
    }

    fn keeps_scene(&self) -> bool {
        self.state.has_scene() && !self.state.viewing.declines_scene
    }

    fn capture_slide(&mut self, place: Option<usize>, ctx: &Context) {
        let state = &self.state;
        let slide = framing::slide(self.shown_view(), state);
        let intent =
            match place.and_then(|index| Some((index, state.lecture.talk.slides.get(index)?))) {
                Some((index, old)) => {
                    let lesson = old.lesson.clone().for_setup(&slide.setup);
                    TalkIntent::Replace(
                        index,
                        Box::new(Preset { title: old.title.clone(), lesson, ..slide }),
                    )
                }
                None => TalkIntent::Add(Box::new(slide)),
            };
        self.intents.push(Intent::Talk(intent));
        ctx.request_repaint();
    }

    fn tabs(&self) -> Vec<Tab> {
        let setup = self.state.document.setup();
        self.views
            .iter()
            .map(|view| Tab {
                id: view.card().id,
                name: view.name(setup),
                icon: view.card().icon,
                hint: view.card().hint,
                suits: view.suits(setup),
            })
            .collect()
    }

    /// Whether a dialog has the keyboard.
    pub fn has_dialog(&self) -> bool {
        self.dialog.is_open()
            || self.site_form.is_some()
            || self.help.is_some()
            || self.asks_for_new_model
            || self.state.lecture.class.is_some()
            || self.state.export.is_closing
    }

    pub fn draw(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        design::follow_touch(&ctx);
        self.text_undo.follow(&ctx, &self.state.document);
        let is_covered = self.has_dialog() || egui::Popup::is_any_open(&ctx);
        let is_escaped = !is_covered && ctx.input(|input| input.key_pressed(Key::Escape));
        let was_typing = ctx.text_edit_focused();
        let shortcuts = if self.has_dialog() {
            Vec::new()
        } else if self.gallery.is_open {
            commands::read_starting_shortcuts(&ctx)
        } else {
            commands::read_shortcuts(&ctx, &self.tabs(), &mut self.held_shortcuts)
        };
        let dropped = ctx.input(|input| {
            Vec::from_iter(input.raw.dropped_files.iter().map(|file| file.path().to_owned()))
        });
        if !dropped.is_empty() {
            self.intents.push(Intent::OpenFiles(dropped));
        }
        self.draw_page(ui);
        if is_escaped && self.gallery.is_open {
            self.gallery.close();
        } else if is_escaped && !was_typing && ctx.input(|input| input.key_pressed(Key::Escape)) {
            // The key is asked for again, since a tool in the arena may have taken it.
            self.intents.push(if self.state.is_presenting {
                Intent::TogglePresentation
            } else {
                Intent::Enlarge(None)
            });
        }

        self.dialog.show(&ctx, &self.state, &mut self.intents);
        if let Some(form) = &mut self.site_form {
            let stays_open = form.show(&ctx, &mut self.intents);
            if !stays_open {
                self.site_form = None;
            }
        }
        self.help = self.help.and_then(|page| help::show(&ctx, page, &self.tabs()));
        self.asks_for_new_model =
            self.asks_for_new_model && new_model::show(&ctx, &mut self.intents);
        if let Some(table) = &self.state.lecture.class
            && !self.dialog.is_open()
        {
            class::show(&ctx, table, &mut self.intents);
        }
        if self.state.export.is_closing {
            closing::show(&ctx, &self.state, &mut self.intents);
        }
        // Last, so that a value that was being typed is set before it is saved.
        self.intents.extend(shortcuts);
        clicks::record(&ctx);
        self.carry_out_intents(&ctx);
        self.remember(&ctx);
        self.fit_presentation(&ctx);
    }

    /// Everything beneath the dialogs.
    fn draw_page(&mut self, ui: &mut Ui) {
        let front = self.front();
        self.state.workspace.tab = self.views[front].card().id.to_owned();
        let tabs = self.tabs();
        let Self { state, intents, notices, .. } = self;
        let view = &mut *self.views[front];
        ui.painter().rect_filled(ui.max_rect(), 0, design::colour(ui, design::BACKDROP));
        notices.gather(ui.ctx(), state);

        if self.gallery.is_open {
            self.gallery.show(ui, state, intents);
            notices.float(ui.ctx(), ui.max_rect(), state, intents);
        } else if let Some(presentation) = &mut self.presentation {
            let has_playback = !state.presents_view || view.card().has_playback;
            let show_view = |ui: &mut Ui, intents: &mut Vec<Intent>| view.show(ui, state, intents);
            presentation.show(ui, has_playback, notices, state, intents, show_view);
        } else {
            let room = self.chrome.show(ui, view, &tabs, notices, state, intents);
            notices.float(ui.ctx(), room, state, intents);
        }
    }

    /// Takes the screen for a presentation and scales everything to it, or gives it back.
    pub fn fit_presentation(&mut self, ctx: &Context) {
        if self.state.is_presenting != self.presentation.is_some() {
            self.presentation = self.state.is_presenting.then(Presentation::default);
            platform::fill_screen(ctx, self.state.is_presenting && !self.state.is_embedded);
            ctx.set_zoom_factor(self.state.workspace.zoom);
        } else if self.state.is_presenting {
            let zoom = presentation::zoom_for(ctx.content_rect().size() * ctx.zoom_factor());
            if (zoom / ctx.zoom_factor() - 1.0).abs() > 0.02 {
                ctx.set_zoom_factor(zoom);
            }
        }
    }

    /// Stops at the first failure, since what follows may rest on it, as a sweep does on its typed
    /// size.
    pub fn carry_out_intents(&mut self, ctx: &Context) {
        if self.intents.is_empty() {
            return;
        }
        ctx.request_repaint();
        self.notices.forget(&std::mem::take(&mut self.state.messages.notice));
        let mut error = None;
        for intent in std::mem::take(&mut self.intents) {
            if matches!(intent, Intent::Open(_) | Intent::OpenFiles(_)) {
                self.gallery.close();
            }
            let outcome = intents::carry_out(&mut self.state, intent);
            error = self.follow_outcome(outcome, ctx);
            if error.is_some() {
                break;
            }
        }
        self.state.messages.error = self.dialog.conclude(error, &self.state);
        ctx.set_theme(design::preference(self.state.workspace.theme));
    }

    /// Takes in what the background work has sent. Unlike an intent, a reply clears no message.
    pub fn receive(&mut self, ctx: &Context) {
        while let Some(outcome) = intents::receive(&mut self.state) {
            let error = self.follow_outcome(outcome, ctx);
            if let Some(error) = self.dialog.conclude(error, &self.state) {
                self.state.messages.error = Some(error);
            }
        }
        self.state.poll();
        if intents::follow_clock(&mut self.state) {
            ctx.request_repaint();
        }
    }

    fn follow_outcome(
        &mut self,
        outcome: std::result::Result<Sequel, Notice>,
        ctx: &Context,
    ) -> Option<Notice> {
        outcome
            .and_then(|sequel| {
                self.follow_up(sequel, ctx).map_err(|failure| self.state.plain(failure).into())
            })
            .err()
    }

    fn follow_up(&mut self, sequel: Sequel, ctx: &Context) -> Result<()> {
        match sequel {
            Sequel::Nothing => {}
            Sequel::Ask(Question::Model) => self.gallery.open(),
            Sequel::Ask(Question::NewModel) => self.asks_for_new_model = true,
            Sequel::Ask(Question::Help(page)) => self.help = Some(page),
            Sequel::Ask(Question::Open) => self.dialog.open(Purpose::Open, &self.state),
            Sequel::Ask(Question::SaveAs) => {
                let preset = self.state.document.for_export();
                let named = Preset { title: preset.heading().to_owned(), ..preset };
                self.dialog.open(
                    Purpose::Save(Box::new(self.with_scene(named)), self.keeps_scene()),
                    &self.state,
                );
            }
            Sequel::Ask(Question::SaveTalk) => self.dialog.open(Purpose::SaveTalk, &self.state),
            Sequel::Ask(Question::SaveAnswers) => {
                let answers = self.state.answers_mut();
                let (stem, text) =
                    (format!("{} {}", answers.student, answers.talk), answers.to_json());
                self.dialog.open(
                    Purpose::SaveText {
                        heading: "Save your answers",
                        stem,
                        ending: answers::ENDING,
                        text,
                    },
                    &self.state,
                );
            }
            Sequel::Ask(Question::SaveClass) => {
                let Some(class) = &self.state.lecture.class else { return Ok(()) };
                let text = class_table(class)?;
                self.dialog.open(
                    Purpose::SaveText {
                        heading: "Save the table",
                        stem: "answers".to_owned(),
                        ending: "csv",
                        text,
                    },
                    &self.state,
                );
            }
            Sequel::CopyTalkLink => platform::copy(ctx, sharing::share_talk(&mut self.state)?),
            Sequel::Save(path) => {
                let mut preset = self.state.document.preset().clone();
                if self.keeps_scene() && !library::is_equations(&path) {
                    preset = self.with_scene(preset);
                }
                intents::save(&mut self.state, Box::new(preset), path);
            }
            Sequel::CaptureSlide(place) => self.capture_slide(place, ctx),
            Sequel::Ask(Question::SaveEquations) => self.dialog.open(
                Purpose::SaveEquations(Box::new(self.state.document.preset().clone())),
                &self.state,
            ),
            Sequel::Ask(Question::Export(part)) => self.ask_to_export(part)?,
            Sequel::CopyCommand => {
                let is_sweep = self.views[self.front()]
                    .card()
                    .pictures
                    .iter()
                    .any(|picture| picture.info().uses_plan);
                let command = intents::command(&self.state, is_sweep)?;
                self.state.messages.notice = format!("Copied: {command}");
                platform::copy(ctx, command);
            }
            Sequel::CopyMethods => {
                platform::copy(ctx, framing::methods(self.shown_view(), &self.state)?);
                "Copied the methods, with a table of the parameters"
                    .clone_into(&mut self.state.messages.notice);
            }
            Sequel::Ask(Question::Site) => {
                self.site_form = Some(SiteForm::new(&self.state.workspace.site, None))
            }
            Sequel::CopyLink { embeds: true } if sharing::site(&self.state)?.is_none() => {
                self.site_form = Some(SiteForm::new("", Some(Intent::CopyEmbedCode)));
            }
            Sequel::CopyLink { embeds } => {
                let figure = framing::figure_or_run(self.shown_view(), &self.state);
                platform::copy(ctx, sharing::share(&mut self.state, figure, embeds)?);
            }
            Sequel::Opened(framing, options) => {
                self.show_opened(framing.as_deref())?;
                if options.shows_editor {
                    self.state.workspace.tab = EQUATIONS_VIEW.to_owned();
                }
            }
        }
        Ok(())
    }

    fn show_opened(&mut self, framing: Option<&Framing>) -> Result<()> {
        for view in &mut self.views {
            view.forget();
        }
        self.stored_views.framings.clear();
        if self.presentation.is_some() {
            self.presentation = Some(Presentation::default());
        }
        if !self.views[self.front()].card().follows_any_preset {
            self.state.workspace.tab = RUN_VIEW.to_owned();
        }
        if let Some(framing @ Framing { view: Some(picture), .. }) = framing
            && let Some(view) =
                self.views.iter_mut().find(|view| view.card().pictures.contains(picture))
        {
            self.state.workspace.tab = view.card().id.to_owned();
            self.state.take_viewing(framing, view.card().id);
            view.frame(&self.state, framing)?;
        }
        Ok(())
    }

    fn ask_to_export(&mut self, part: Part) -> Result<()> {
        let order = framing::order(&part, self.shown_view(), &self.state)?;
        self.dialog.open(Purpose::Export(Box::new(order)), &self.state);
        Ok(())
    }

    fn remember(&mut self, ctx: &Context) {
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        if !is_dragging {
            relaunch::capture(&mut self.stored_views, &self.views, &self.state);
        }
        let State {
            document,
            workspace,
            store,
            layouts,
            file_tasks,
            overlays,
            is_embedded,
            answer_book,
            ..
        } = &mut self.state;
        let title = format!(
            "{}{} – Insectarium",
            document.preset().heading(),
            if document.is_edited() { " •" } else { "" }
        );
        if title != self.title {
            platform::set_title(ctx, title.replace(char::is_control, " "));
            self.title = title;
        }
        if !is_dragging {
            document.end_gesture();
        }
        if self.presentation.is_none() {
            workspace.zoom = ctx.zoom_factor();
            workspace.window_size = (ctx.content_rect().size() * ctx.zoom_factor()).round().into();
        }
        // Unsaved work stays in the stored state until its draft is safe.
        if file_tasks.has_draft_to_keep() || *is_embedded {
            return;
        }
        store.remember(Memory {
            version: document.now.clone(),
            pinned: overlays.pinned.as_ref().map(|pinned| pinned.pin.clone()),
            workspace: workspace.clone(),
            views: self.stored_views.clone(),
            layouts: layouts.clone(),
            answer_book: answer_book.clone(),
            lost_drafts: store.lost_drafts,
        });
    }

    fn close_after_export(&mut self, ctx: &Context) {
        let export = &mut self.state.export;
        if !export.pending.is_empty() && ctx.input(|input| input.viewport().close_requested()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            export.is_closing = true;
        } else if export.pending.is_empty() && export.is_closing {
            ctx.send_viewport_cmd(ViewportCommand::Close);
            export.is_closing = false;
        }
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.receive(ctx);
        self.close_after_export(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.draw(ui);
    }
}
