//! Times the window's own work for `cargo bench`: layout and tessellation on the UI thread, with no display.

use super::App;
use super::intent::Intent;
use super::store::Store;
use crate::error::{Error, Result};
use crate::numerics::statistics::{quantile, sorted};
use crate::runner::Command;
use eframe::egui::{self, Context};
use std::time::{Duration, Instant};

struct Headless {
    app: App,
    ctx: Context,
    _home: tempfile::TempDir,
}

impl Headless {
    fn open(source: &str) -> Result<Self> {
        let (home, ctx) = (tempfile::tempdir().map_err(Error::failed)?, Context::default());
        let (store, restored) = Store::open(home.path().to_owned());
        let mut window = Self { app: App::new(&ctx, store, restored, Some(source.as_ref()))?, ctx, _home: home };
        window.app.intents.push(Intent::Reset);
        window.frame();
        window.wait(|app| app.session.is_up_to_date());
        Ok(window)
    }

    /// Draws one frame, and returns the milliseconds that it took.
    fn frame(&mut self) -> f64 {
        let started = Instant::now();
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1280.0, 720.0))),
            ..Default::default()
        };
        self.app.poll();
        let mut output = self.ctx.run_ui(input, |ui| self.app.draw(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed().as_secs_f64() * 1e3
    }

    fn wait(&mut self, is_ready: impl Fn(&App) -> bool) {
        self.app.poll();
        while !is_ready(&self.app) {
            std::thread::sleep(Duration::from_micros(100));
            self.app.poll();
        }
    }

    /// The median time from moving a slider until the frame that shows `is_ready` has been drawn.
    fn latency(&mut self, key: &str, is_ready: impl Fn(&App) -> bool) -> Result<f64> {
        let values = self.app.document.preset().setup.values.clone();
        let parameter = values.parameter(key)?;
        let times = (1..=31).map(|nudge| {
            let started = Instant::now();
            self.app.session.summary = None;
            self.app
                .intents
                .push(Intent::Set(vec![(parameter, values.get(key) * (1.0 + 0.001 * f64::from(nudge)))]));
            self.app.carry_out_intents(&self.ctx);
            self.wait(&is_ready);
            self.frame();
            let taken = started.elapsed().as_secs_f64() * 1e3;
            std::thread::sleep(Duration::from_millis(40));
            taken
        });
        Ok(quantile(&sorted(times), 0.5))
    }
}

/// Each figure's name, and its median in milliseconds.
pub fn measure() -> Result<Vec<(String, f64)>> {
    let mut figures = Vec::new();
    for (source, key) in
        [("gaze", "noise"), ("britton-direct", "noise"), ("bee", "quality"), ("moth-network", "fatigue_gain")]
    {
        figures.push((
            format!("slider to curve, {source}"),
            Headless::open(source)?.latency(key, |app| app.session.is_up_to_date())?,
        ));
    }
    let mut window = Headless::open("gaze")?;
    window.app.workspace.ensemble = true;
    let settled = |app: &App| app.session.summary.as_ref().is_some_and(|summary| summary.done == 10_000);
    figures.push(("slider to 10,000 gaze trials".to_owned(), window.latency("noise", settled)?));
    for termites in [10_000, 100_000] {
        let mut window = Headless::open(&format!("termite/colony-{termites}"))?;
        window.app.session.send(Command::Seek(20.0));
        window.wait(|app| app.session.is_up_to_date());
        window.app.session.send(Command::Play(true));
        let frames = (0..200).map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            window.frame()
        });
        figures.push((format!("frame with {termites} termites playing"), quantile(&sorted(frames), 0.5)));
    }
    Ok(figures)
}
