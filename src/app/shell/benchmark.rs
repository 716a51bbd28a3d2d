//! Times the window's own work for `cargo bench`: layout and tessellation on the UI thread, with no
//! display.

use super::app::App;
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::home::Home;
use crate::app::state::store::Restored;
use crate::app::state::workspace::EQUATIONS_VIEW;
use crate::app::widgets::editor;
use crate::error::{Error, Result};
use crate::host::clock::Instant;
use crate::host::disk::TempDir;
use crate::host::threads::sleep;
use crate::numerics::statistics::{quantile, sorted};
use eframe::egui::{self, Context, Event};
use std::time::Duration;

struct Headless {
    app: App,
    ctx: Context,
    _home: TempDir,
}

impl Headless {
    fn open(source: &str) -> Result<Self> {
        let home = TempDir::new().map_err(Error::failed)?;
        let ctx = Context::default();
        let restored = Restored::read(Home(home.path().to_owned()));
        let mut window =
            Self { app: App::new(&ctx, restored, Some(source.as_ref()))?, ctx, _home: home };
        window.app.intents.push(Intent::Reset);
        window.frame();
        window.wait(|state| state.playback.is_up_to_date());
        Ok(window)
    }

    fn frame(&mut self) -> f64 {
        self.frame_with(Vec::new())
    }

    /// Draws one frame, and returns the milliseconds that it took.
    fn frame_with(&mut self, events: Vec<Event>) -> f64 {
        let started = Instant::now();
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(
                egui::Pos2::ZERO,
                egui::vec2(1280.0, 720.0),
            )),
            events,
            ..Default::default()
        };
        self.app.receive(&self.ctx);
        let mut output = self.ctx.run_ui(input, |ui| self.app.draw(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64() * 1e3
    }

    fn wait(&mut self, is_ready: impl Fn(&State) -> bool) {
        self.app.receive(&self.ctx);
        while !is_ready(&self.app.state) {
            sleep(Duration::from_micros(100));
            self.app.receive(&self.ctx);
        }
    }

    /// The median time from moving a slider until the frame that shows `is_ready` has been drawn.
    fn latency(&mut self, key: &str, is_ready: impl Fn(&State) -> bool) -> Result<f64> {
        let values = self.app.state.document.setup().values.clone();
        let parameter = values.parameter(key)?;
        let nudged = |nudge: u32| {
            Intent::Set(vec![(
                parameter.clone(),
                values.get(key) * (1.0 + 0.001 * f64::from(nudge)),
            )])
        };
        Ok(self.median_wait(nudged, is_ready))
    }

    fn median_wait(
        &mut self,
        intent: impl Fn(u32) -> Intent,
        is_ready: impl Fn(&State) -> bool,
    ) -> f64 {
        let mut times = Vec::new();
        for nudge in 1..=31 {
            let started = Instant::now();
            self.app.intents.push(intent(nudge));
            self.app.carry_out_intents(&self.ctx);
            self.wait(&is_ready);
            self.frame();
            times.push(started.elapsed().as_secs_f64() * 1e3);
            sleep(Duration::from_millis(40));
        }
        quantile(&sorted(times), 0.5)
    }

    fn slider_to_curve(mut self, key: &str) -> Result<f64> {
        self.latency(key, |state| state.playback.is_up_to_date())
    }

    /// The median time from a change of the text until the frame with its curves has been drawn.
    fn keystroke_to_curve(mut self) -> f64 {
        let text = self.app.state.document.now.text().unwrap_or_default().to_owned();
        self.median_wait(
            |nudge| Intent::Rewrite(format!("{text}aux typed={nudge}")),
            |state| state.playback.is_up_to_date(),
        )
    }

    /// Shows a text of 500 lines in the editor, with the cursor at its end.
    fn editing_a_long_text() -> Result<Self> {
        let mut window = Self::open("equations")?;
        let pair = |i: u32| format!("par rate{i}=1\nlevel{i}'=1-rate{i}*level{i}\n");
        window.app.intents.push(Intent::Rewrite((1..=250).map(pair).collect()));
        EQUATIONS_VIEW.clone_into(&mut window.app.state.workspace.tab);
        window.frame();
        window.wait(|state| state.playback.is_up_to_date());
        window.ctx.memory_mut(|memory| memory.request_focus(editor::id()));
        window.frame();
        Ok(window)
    }

    /// The median frame that takes a key and shows its completions. The half-typed line is a
    /// mistake, so that frame also reads the text and lists its mistakes.
    fn frame_while_completing(mut self) -> f64 {
        let mut times = Vec::new();
        for line in 1..=31 {
            self.frame_with(vec![Event::Text(format!("aux typed{line}=le"))]);
            times.push(self.frame_with(vec![Event::Text("v".to_owned())]));
            self.frame_with(vec![Event::Paste("el1\n".to_owned())]);
            sleep(Duration::from_millis(40));
        }
        quantile(&sorted(times), 0.5)
    }

    /// The median frame with the pointer on a word of the text.
    fn frame_while_pointing(mut self) -> f64 {
        let field = self.ctx.read_response(editor::id()).map(|field| field.interact_rect);
        let word = field.map_or(egui::Pos2::ZERO, |field| field.min + egui::vec2(85.0, 13.0));
        self.frame_with(vec![Event::PointerMoved(word)]);
        let mut times = Vec::new();
        for _ in 0..200 {
            sleep(Duration::from_millis(10));
            times.push(self.frame());
        }
        quantile(&sorted(times), 0.5)
    }

    fn slider_to_ensemble(mut self, key: &str) -> Result<f64> {
        self.app.state.workspace.ensemble = true;
        self.latency(key, |state| {
            state.ensemble.current().is_some_and(|summary| summary.done == state.runs)
        })
    }

    /// The median frame, playing from `time`.
    fn frame_while_playing(mut self, time: f64) -> f64 {
        self.app.state.playback.seek(time);
        self.wait(|state| state.playback.is_up_to_date());
        self.app.state.playback.play();
        let mut times = Vec::new();
        for _ in 0..200 {
            sleep(Duration::from_millis(10));
            times.push(self.frame());
        }
        quantile(&sorted(times), 0.5)
    }
}

/// Each figure's name, and its median in milliseconds.
pub fn measure_window() -> Result<Vec<(String, f64)>> {
    let mut figures = Vec::new();
    for (source, key) in [
        ("gaze", "noise"),
        ("britton-direct/default", "noise"),
        ("bee", "quality"),
        ("moth-network", "fatigue_gain"),
    ] {
        figures.push((
            format!("slider to curve, {source}"),
            Headless::open(source)?.slider_to_curve(key)?,
        ));
    }
    for source in ["equations/swarm", "equations/neuron"] {
        figures.push((
            format!("keystroke to curve, {source}"),
            Headless::open(source)?.keystroke_to_curve(),
        ));
    }
    figures.push((
        "frame with a completion, in 500 lines".to_owned(),
        Headless::editing_a_long_text()?.frame_while_completing(),
    ));
    figures.push((
        "frame with an explanation, in 500 lines".to_owned(),
        Headless::editing_a_long_text()?.frame_while_pointing(),
    ));
    figures.push((
        "slider to 10,000 gaze trials".to_owned(),
        Headless::open("gaze")?.slider_to_ensemble("noise")?,
    ));
    let colonies = Headless::open("britton-direct/whole-ants")?.slider_to_ensemble("transfer_1")?;
    figures.push(("slider to 10,000 colonies of 100 ants".to_owned(), colonies));
    figures.push((
        "frame with 10000 bees playing".to_owned(),
        Headless::open("hive/colony-10000")?.frame_while_playing(20.0),
    ));
    let ants = Headless::open("benches/engine/ants.ode")?;
    figures.push((
        "frame with 10000 ants and their field playing".to_owned(),
        ants.frame_while_playing(20.0),
    ));
    for termites in [10_000, 100_000] {
        let window = Headless::open(&format!("termite/colony-{termites}"))?;
        figures.push((
            format!("frame with {termites} termites playing"),
            window.frame_while_playing(20.0),
        ));
    }
    Ok(figures)
}
