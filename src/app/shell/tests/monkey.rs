//! A monkey test: seeded random clicks, drags, keys and typing through every view.
//!
//! `INSECTARIUM_MONKEY_SEEDS=1..50` runs those seeds in place of seed 0. The background work keeps
//! its own time, so a seed may not repeat a failure exactly; the actions that led to it are
//! printed.

use super::*;
use crate::numerics::random::Random;
use eframe::egui::{Event, PointerButton, Pos2, Rect, vec2};
use egui_kittest::kittest::NodeT;

const ACTIONS_IN_EACH_VIEW: usize = 8;

const TEXTS: [&str; 16] = [
    "",
    "# only a remark",
    "x'=",
    "par a=1",
    "arena 60, 60, wrap",
    "aux y=t",
    "x'=0",
    "x'=1/0",
    "x'=x*x\ninit x=1",
    "x'=sqrt(-1)\ny'=x",
    "x(t+1)=3.9*x*(1-x)\ninit x=0.2\n@ total=1",
    "x'=-delay(x,1)\n@ delay=2",
    "x[1..30]'=-x[j]",
    "rule a -> b : a",
    "wiener w\nx'=w\nchoose x>1",
    "par a=0\nx'=a\n@ t0=-5, total=1e-9",
];

const TYPED: [&str; 16] = [
    "", " ", "0", "1", "2", "-1", "0.5", "7", "1e-300", "1e300", "nan", "1,5", "abc", "é(",
    "0:1:3", "x'=-x\n",
];

const KEYS: [Key; 16] = [
    Key::Escape,
    Key::Enter,
    Key::Tab,
    Key::Space,
    Key::Backspace,
    Key::End,
    Key::Period,
    Key::Comma,
    Key::F5,
    Key::PageDown,
    Key::E,
    Key::J,
    Key::L,
    Key::N,
    Key::P,
    Key::T,
];
const KEYS_WITH_COMMAND: [Key; 6] = [Key::Z, Key::Y, Key::S, Key::E, Key::K, Key::I];

struct Control {
    label: String,
    rect: Rect,
    takes_text: bool,
}

struct Monkey<'a> {
    window: Window,
    home: &'a Path,
    random: Random,
}

impl Monkey<'_> {
    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.random.below(items.len())]
    }

    fn point_in(&mut self, rect: Rect) -> Pos2 {
        rect.lerp_inside([(); 2].map(|()| self.random.between(0.05, 0.95) as f32))
    }

    /// Everything on screen that has a name, in the order of drawing.
    fn controls(&self) -> Vec<Control> {
        let screen = self.window.ctx.content_rect();
        let control = |node: egui_kittest::Node| {
            let inner = node.accesskit_node();
            inner.bounding_box()?;
            let takes_text = matches!(inner.role(), Role::TextInput | Role::MultilineTextInput);
            Some(Control { label: inner.label()?, rect: node.rect().intersect(screen), takes_text })
        };
        let all = self.window.root().children_recursive().filter_map(control);
        all.filter(|control| control.rect.is_positive() && control.label != "File path").collect()
    }

    fn send(&mut self, event: Event) {
        self.window.input_mut().events.push(event);
        self.window.step();
    }

    /// A click, if the two points are the same.
    fn drag(&mut self, from: Pos2, to: Pos2, button: PointerButton) {
        // That button shows the system's chooser, and waits for a person.
        let chooser = self.window.query_by_label("Browse…").map(|node| node.rect().expand(8.0));
        if chooser.is_some_and(|chooser| chooser.contains(from)) {
            return;
        }
        for (pos, pressed) in [(from, true), (to, false)] {
            self.send(Event::PointerMoved(pos));
            self.send(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
    }

    /// Keeps whatever is saved or exported within the test's own folder.
    fn confine_dialog(&mut self) {
        let Some(field) = self.window.query_by_label("File path") else { return };
        if !Path::new(&field.value().unwrap_or_default()).starts_with(self.home.join("files")) {
            begin_typing(
                &mut self.window,
                "File path",
                &self.home.join("files/file").to_string_lossy(),
            );
        }
    }

    fn press_key(&mut self) {
        let (modifiers, key) = if self.random.chance(0.3) {
            (Modifiers::COMMAND, *self.pick(&KEYS_WITH_COMMAND))
        } else {
            (Modifiers::NONE, *self.pick(&KEYS))
        };
        println!("press {modifiers:?} {key:?}");
        if !self.window.query_by_label("Browse…").is_some_and(|chooser| chooser.is_focused()) {
            self.window.key_press_modifiers(modifiers, key);
        }
    }

    fn type_in(&mut self, control: &Control) {
        let text = if control.label == "Equations" && self.random.chance(0.5) {
            *self.pick(&TEXTS)
        } else {
            *self.pick(&TYPED)
        };
        println!("type {text:?} in {}", control.label);
        let point = self.point_in(control.rect);
        self.drag(point, point, PointerButton::Primary);
        // A dialog may lie over the field, and the click may have opened another.
        if self.window.query_by_label("File path").is_some_and(|path| path.is_focused()) {
            return;
        }
        if self.random.chance(0.7) {
            self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
            self.window.step();
        }
        self.send(Event::Text(text.to_owned()));
    }

    fn act(&mut self) {
        self.confine_dialog();
        let controls = self.controls();
        if controls.is_empty() || self.random.chance(0.2) {
            return self.press_key();
        }
        // The view, the menus and the dialogs are drawn last, and the sidebar would otherwise take
        // most of the turns.
        let skipped = if self.random.chance(0.7) { controls.len().saturating_sub(24) } else { 0 };
        let control = self.pick(&controls[skipped..]);
        if control.takes_text {
            return self.type_in(control);
        }
        let from = self.point_in(control.rect);
        if self.random.chance(0.2) {
            let to = self.point_in(control.rect.expand2(vec2(60.0, 60.0)));
            let button = *self.pick(&[PointerButton::Primary, PointerButton::Secondary]);
            println!("drag {} from {from} to {to} with {button:?}", control.label);
            self.drag(from, to, button);
        } else {
            println!("click {} at {from}", control.label);
            self.drag(from, from, PointerButton::Primary);
        }
    }

    /// A panic in the background is caught, and shows as a message.
    fn assert_is_sound(&self) {
        let fault = self.window.query_all_by_label_contains("internal error").next();
        assert!(fault.is_none(), "{fault:?}");
    }

    fn go_through_every_view(&mut self) {
        for view in views::all() {
            if !view.suits(self.window.state().state.document.setup()) {
                continue;
            }
            println!("go to {}", view.card().id);
            for _ in 0..2 {
                self.window.key_press(Key::Escape);
            }
            self.window.state_mut().intents.push(Intent::Show(view.card().id));
            self.window.run_steps(3);
            for _ in 0..ACTIONS_IN_EACH_VIEW {
                self.act();
                self.window.run_steps(2);
                self.assert_is_sound();
            }
        }
    }
}

fn seeds() -> std::ops::Range<u64> {
    let Ok(named) = std::env::var("INSECTARIUM_MONKEY_SEEDS") else { return 0..1 };
    let (first, end) = named.split_once("..").expect("the seeds have the form 1..50");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Each start is a source, and perhaps a text to type over it.
fn let_loose(starts: &[(&str, Option<&str>)]) {
    for seed in seeds() {
        for (stream, &(source, text)) in (0..).zip(starts) {
            println!("\nseed {seed}, {source}, {text:?}");
            let home = tempfile::tempdir().unwrap();
            std::fs::create_dir(home.path().join("files")).unwrap();
            let mut window = launch(home.path(), Some(source));
            if let Some(text) = text {
                set_text(&mut window, text);
            }
            let mut monkey =
                Monkey { window, home: home.path(), random: Random::new(seed, stream) };
            monkey.go_through_every_view();
            drop(monkey);

            let restored = Restored::read(Home(home.path().to_owned()));
            assert_eq!(restored.trouble, None);
            let create = |creation: &mut eframe::CreationContext| {
                App::new(&creation.egui_ctx, restored, None).unwrap()
            };
            Harness::builder().build_eframe(create).run_steps(3);
        }
    }
}

#[test]
fn random_use_of_every_model_never_panics_and_leaves_a_state_that_opens() {
    let of_models = models::all().map(|model| model.info().id);
    let with_data = library::FIT_EXAMPLES.map(|(name, _)| name);
    let sources = of_models.chain(with_data).chain(["equations/swarm", "equations/foragers"]);
    let_loose(&Vec::from_iter(sources.map(|source| (source, None))));
}

#[test]
fn random_use_of_empty_unfinished_and_odd_texts_never_panics_and_leaves_a_state_that_opens() {
    let_loose(&TEXTS.map(|text| ("equations", Some(text))));
}
