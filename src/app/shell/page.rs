//! Opens the window in a web page.

use super::app::App;
use crate::app::design;
use crate::app::intents::{Intent, Question};
use crate::app::panels::commands;
use crate::app::state::crashes;
use crate::app::state::home::Home;
use crate::app::state::store::Restored;
use crate::document::{library, link};
use crate::experiment::variation::Variation;
use crate::export::sweep_rows;
use crate::host::browser;
use crate::sim::Run;
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use eframe::egui::{
    self, Context, FullOutput, Key, KeyboardShortcut, Modifiers, OutputCommand, Ui,
};
use serde_json::{Value, json};
use std::path::Path;
use wasm_bindgen::prelude::*;

/// Has the page copy whatever the window copies. eframe's own way copies nothing over plain http.
struct CopyThroughPage;

impl egui::Plugin for CopyThroughPage {
    fn debug_name(&self) -> &'static str {
        "copy through the page"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        for command in std::mem::take(&mut output.platform_output.commands) {
            match command {
                OutputCommand::CopyText(text) => browser::copy(&text),
                other => output.platform_output.commands.push(other),
            }
        }
    }
}

struct Page {
    app: App,
    ctx: Context,
    /// How many presets will have been opened once the link in the address is.
    linked_opening: Option<u64>,
}

impl Page {
    fn take_arrivals(&mut self, ctx: &Context) {
        while let Some(source) = browser::take_arrival() {
            if link::is_link(source.as_ref()) {
                self.linked_opening = Some(self.app.state.openings + 1);
                self.app.state.is_presenting = link::presents(&source);
                self.app.state.is_embedded &= link::presents(&source);
            }
            // Several files arrive together, one to a line.
            self.app.intents.push(Intent::OpenFiles(source.lines().map(Into::into).collect()));
            self.app.carry_out_intents(ctx);
        }
    }

    /// The link goes from the address as soon as it no longer leads to the work on screen.
    fn forget_outdated_link(&mut self) {
        let state = &self.app.state;
        let is_outdated = |opening: u64| {
            state.file_tasks.is_idle()
                && (state.openings > opening
                    || state.document.is_edited()
                    || state.document.now.path.is_some())
        };
        if !self.app.state.is_embedded && self.linked_opening.is_some_and(is_outdated) {
            self.linked_opening = None;
            browser::forget_link();
        }
    }

    /// WebKit gives a page the file chooser, the clipboard and the whole screen only while it
    /// handles the key that asked for them, and the next frame is too late. Says whether the key
    /// was such a one.
    fn take_key(&mut self, name: &str, is_command: bool) -> bool {
        let Some(key) = Key::from_name(name) else { return false };
        let modifiers = if is_command { Modifiers::COMMAND } else { Modifiers::NONE };
        let intent =
            commands::intent_of(KeyboardShortcut::new(modifiers, key)).filter(
                |intent| match intent {
                    Intent::Ask(Question::Open) => true,
                    // These wait for a value that is being typed, or are letters of it.
                    Intent::CopyLink | Intent::CopyCommand | Intent::TogglePresentation => {
                        !self.ctx.text_edit_focused()
                    }
                    _ => false,
                },
            );
        let is_within_reach = |intent: &Intent| {
            !self.app.has_dialog()
                && (!self.app.gallery.is_open || matches!(intent, Intent::Ask(Question::Open)))
        };
        let Some(intent) = intent.filter(is_within_reach) else { return false };
        self.app.intents.push(intent);
        self.app.carry_out_intents(&self.ctx);
        self.app.fit_presentation(&self.ctx);
        true
    }
}

impl eframe::App for Page {
    fn logic(&mut self, ctx: &Context, frame: &mut eframe::Frame) {
        self.take_arrivals(ctx);
        self.app.logic(ctx, frame);
        self.app.state.is_embedded &= self.app.state.is_presenting;
        self.forget_outdated_link();
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        self.app.ui(ui, frame);
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}

/// `link` is the address, if that has anything after a `#`. `is_reload` says whether this tab has
/// work of its own to go back to.
#[wasm_bindgen(js_name = openWindow)]
pub async fn open_window(
    canvas: JsValue,
    link: Option<String>,
    is_reload: bool,
) -> Result<(), JsValue> {
    let create: eframe::AppCreator = Box::new(move |creation| {
        let ctx = creation.egui_ctx.clone();
        let home = Home::usual();
        let is_embedded = link.as_deref().is_some_and(link::presents);
        // The link has been opened in this tab already, and opening it again would undo what was
        // arranged since.
        let source = link.as_deref().filter(|_| is_embedded || !is_reload);
        let linked_opening = link.as_ref().map(|_| u64::from(source.is_some()));
        let restored = if is_embedded {
            Restored::read(home).without_work()
        } else {
            browser::record_crashes(&crashes::path(&home).to_string_lossy(), crashes::CRASHED);
            Restored::at_launch(home, source.is_some())
        };
        let mut app = App::new(&ctx, restored, source.map(Path::new))?;
        app.state.is_embedded = is_embedded;
        app.state.is_presenting |= is_embedded;
        if browser::is_touched() {
            design::suit_fingers(&ctx);
        }
        // The browser has its own zoom on those keys.
        ctx.options_mut(|options| options.zoom_with_keyboard = false);
        ctx.add_plugin(CopyThroughPage);
        let repainter = ctx.clone();
        browser::on_arrival(
            Closure::<dyn Fn()>::new(move || repainter.request_repaint()).into_js_value(),
        );
        Ok(Box::new(Page { app, ctx, linked_opening }))
    });
    let runner = eframe::WebRunner::new();
    runner.start(canvas.unchecked_into(), eframe::WebOptions::default(), create).await?;
    let take_key = move |name: String, is_command: bool| {
        runner.app_mut::<Page>().is_some_and(|mut page| page.take_key(&name, is_command))
    };
    browser::on_key(Closure::<dyn Fn(String, bool) -> bool>::new(take_key).into_js_value());
    Ok(())
}

/// A source's results and rows as JSON, by which the tests hold a browser to the desktop's numbers.
#[wasm_bindgen(js_name = runSource)]
pub fn run_source(source: &str) -> Result<String, JsError> {
    let setup = library::open(source.as_ref())?.preset.setup;
    let mut rows = Vec::new();
    let mut run = Run::start(&setup)?;
    run.record(&Default::default(), |row| {
        rows.push(row.to_vec());
        Ok(())
    })?;
    let keys = setup.model.info().results.iter().map(|result| result.key.to_string());
    Ok(json!({"results": Value::from_iter(keys.zip(run.results()?)), "rows": rows}).to_string())
}

/// The rows that `sweep` would print, worked out on this thread, for the tests and the benchmark.
#[wasm_bindgen(js_name = sweepSource)]
pub fn sweep_source(source: &str, vary: Vec<String>, runs: u32) -> Result<String, JsError> {
    let setup = library::open(source.as_ref())?.preset.setup;
    let vary = vary.iter().map(|typed| Variation::parse(&setup.values, typed));
    let plan = Plan { vary: vary.collect::<Result<_, _>>()?, runs: runs.into(), ..Plan::default() };
    let sweep = Sweep::new(&setup, &plan)?;
    let mut table = sweep_rows::header(&sweep);
    let prepare = |bundle: Vec<_>| sweep_rows::lines(&sweep, &bundle);
    sweep.stream(0..plan.rows(), 1, &Default::default(), prepare, |lines| {
        table += &lines;
        Ok(())
    })?;
    Ok(table)
}
