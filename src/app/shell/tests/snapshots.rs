//! Compares the main screens with their pictures in `tests/snapshots`.
//!
//! `INSECTARIUM_UPDATE_SNAPSHOTS=1` writes the pictures anew. A screen that differs is written
//! beside its picture, as `NAME.new.png`.

use super::raster::Rasteriser;
use super::*;
use crate::app::intents::{HelpPage, TalkIntent};
use crate::app::state::workspace::ThemeChoice;
use eframe::egui::ColorImage;
use eframe::egui::os::OperatingSystem;
use std::fs::File;
use std::io::BufReader;

const DESKTOP: [f32; 2] = [1280.0, 720.0];
const TABLET: [f32; 2] = [820.0, 1180.0];
const PHONE: [f32; 2] = [390.0, 760.0];

/// Rounding differs between machines. A pixel counts as changed beyond this many levels of 255, and
/// one changed letter is more than so many pixels.
const NOTICEABLE: u8 = 12;
const MOST_CHANGED_PIXELS: usize = 10;

struct Screen {
    window: Window,
    rasteriser: Rasteriser,
    _home: tempfile::TempDir,
}

fn write_png(path: &Path, image: &ColorImage) {
    let [width, height] = image.size.map(|side| side as u32);
    let mut encoder = png::Encoder::new(File::create(path).unwrap(), width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Best);
    let pixels = image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]);
    encoder.write_header().unwrap().write_image_data(&Vec::from_iter(pixels)).unwrap();
}

fn read_png(path: &Path) -> Option<ColorImage> {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).ok()?)).read_info().ok()?;
    let mut bytes = vec![0; reader.output_buffer_size()];
    let frame = reader.next_frame(&mut bytes).ok()?;
    Some(ColorImage::from_rgb([frame.width as usize, frame.height as usize], &bytes))
}

fn changed_pixels(kept: &ColorImage, drawn: &ColorImage) -> usize {
    if kept.size != drawn.size {
        return drawn.pixels.len();
    }
    let pairs = kept.pixels.iter().zip(&drawn.pixels);
    pairs
        .filter(|(a, b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > NOTICEABLE))
        .count()
}

impl Screen {
    fn new(size: [f32; 2], theme: ThemeChoice, source: &str) -> Self {
        let home = tempfile::tempdir().unwrap();
        let rasteriser = Rasteriser::default();
        let mut restored = Restored::read(Home(home.path().to_owned()));
        restored.workspace.theme = theme;
        let create = |creation: &mut eframe::CreationContext| {
            App::new(&creation.egui_ctx, restored, Some(source.as_ref())).unwrap()
        };
        let builder = Harness::builder().with_size(size).with_os(OperatingSystem::Nix);
        let mut window = builder.renderer(rasteriser.clone()).build_eframe(create);
        settle(&mut window);
        Self { window, rasteriser, _home: home }
    }

    fn ask(mut self, intent: Intent) -> Self {
        ask(&mut self.window, intent);
        self
    }

    /// `time` must be later than the run has played to, or its plots would reach further.
    fn at(self, time: f64) -> Self {
        self.ask(Intent::Run(Command::Seek(time)))
    }

    fn after(mut self, wait: impl FnOnce(&mut Window)) -> Self {
        wait(&mut self.window);
        self
    }

    fn compare(mut self, name: &str) {
        self.window.remove_cursor();
        self.window.run_steps(8);
        let drawn = self.rasteriser.draw(&self.window.ctx, self.window.output());
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
        if std::env::var_os("INSECTARIUM_UPDATE_SNAPSHOTS").is_some() {
            return write_png(&path, &drawn);
        }
        let changed =
            read_png(&path).map_or(drawn.pixels.len(), |kept| changed_pixels(&kept, &drawn));
        if changed > MOST_CHANGED_PIXELS {
            let new = path.with_extension("new.png");
            write_png(&new, &drawn);
            panic!("{changed} pixels differ from {name}.png; see {}", new.display());
        }
    }
}

fn wait_for_ensemble(window: &mut Window) {
    wait(window, |state| state.ensemble.current().is_some_and(|own| own.done == own.wanted));
}

#[test]
fn the_colony_on_a_desktop() {
    Screen::new(DESKTOP, ThemeChoice::Dark, "termite").at(214.0).compare("colony");
}

#[test]
fn the_colony_on_a_phone() {
    Screen::new(PHONE, ThemeChoice::Light, "termite").at(214.0).compare("colony-phone");
}

#[test]
fn the_gaze_beside_its_guide() {
    let screen = Screen::new(DESKTOP, ThemeChoice::Light, "gaze").at(f64::INFINITY);
    screen
        .ask(Intent::ToggleSidePanel(SidePanel::Guide))
        .after(wait_for_ensemble)
        .compare("gaze-guide");
}

#[test]
fn the_colony_presented_on_a_tablet() {
    let screen = Screen::new(TABLET, ThemeChoice::Dark, "termite").at(214.0);
    screen.ask(Intent::TogglePresentation).compare("presentation-tablet");
}

#[test]
fn a_goal_of_a_tour_on_a_phone() {
    let screen = Screen::new(PHONE, ThemeChoice::Light, "tours/silkmoth")
        .after(|window| wait(window, |state| state.lesson().is_some()))
        .ask(Intent::Talk(TalkIntent::Show(3)))
        .at(f64::INFINITY);
    screen
        .after(|window| wait(window, |state| state.lesson_result().is_some()))
        .compare("tour-phone");
}

#[test]
fn a_written_model_beside_its_text() {
    let screen = Screen::new(DESKTOP, ThemeChoice::Dark, "equations/budworm").at(f64::INFINITY);
    screen.ask(Intent::EditEquations).compare("equations");
}

#[test]
fn a_fit_and_its_table() {
    let screen = Screen::new(DESKTOP, ThemeChoice::Light, "equations/fit-growth").ask(Intent::Fit);
    let is_done =
        |state: &State| state.fitting.fit.is_none() && state.fitting.compared.running().is_none();
    screen.after(|window| wait(window, is_done)).compare("data");
}

#[test]
fn the_claims() {
    Screen::new(DESKTOP, ThemeChoice::Dark, "termite")
        .ask(Intent::Show("replication"))
        .compare("claims");
}

#[test]
fn a_shelf_of_the_gallery() {
    let screen =
        Screen::new(DESKTOP, ThemeChoice::Dark, "termite").ask(Intent::Ask(Question::Model));
    let draw_shelf = |window: &mut Window| {
        click(window, "Decisions");
        wait_for_app(window, |app| app.gallery.is_drawn());
    };
    screen.after(draw_shelf).compare("gallery");
}

#[test]
fn the_list_of_keys() {
    let screen = Screen::new([800.0, 600.0], ThemeChoice::Light, "termite").at(214.0);
    screen.ask(Intent::Ask(Question::Help(HelpPage::Keys))).compare("keys");
}

#[test]
fn a_small_change_to_a_screen_is_noticed() {
    let draw = |screen: &Screen| screen.rasteriser.draw(&screen.window.ctx, screen.window.output());
    let screen = Screen::new(DESKTOP, ThemeChoice::Dark, "termite").at(214.0);
    let before = draw(&screen);
    let after = draw(&screen.ask(Intent::ToggleStar("speed".to_owned())));
    assert!((MOST_CHANGED_PIXELS + 1..400).contains(&changed_pixels(&before, &after)));
}
