//! The page on which a model is chosen.

mod card;
mod catalogue;
pub mod portraits;

use crate::app::design::{self, BAR, Button, Dropdown, GAP, GUTTER, Icon, NARROW};
use crate::app::intents::{Intent, Question};
use crate::app::state::State;
use crate::app::state::user_library::List;
use crate::app::widgets::tours::{tour_buttons, tour_menu};
use crate::language;
use crate::runner::{Job, Request};
use crate::sim::staging::Topic;
use card::Card;
use eframe::egui::{Rect, Ui, Vec2, vec2};
use portraits::{DrawCards, DrawOwnCards};
use std::sync::LazyLock;

const SHELVES_WIDTH: f32 = 200.0;
/// Of a card. A phone has room for two of the narrowest.
const LEAST_WIDTH: f32 = 188.0;
const LEAST_WIDTH_IF_NARROW: f32 = 160.0;
const MOST_COLUMNS: usize = 8;

static BUILT_IN: LazyLock<[Vec<Card>; 2]> =
    LazyLock::new(|| [catalogue::papers(), catalogue::examples()]);

#[derive(Clone, Copy, Default, PartialEq)]
enum Shelf {
    #[default]
    Everything,
    Recent,
    Own,
    Topic(Topic),
}

impl Shelf {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Everything, Self::Recent, Self::Own].into_iter().chain(Topic::ALL.map(Self::Topic))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Everything => "Everything",
            Self::Recent => "Recent",
            Self::Own => "Your models",
            Self::Topic(topic) => topic.name(),
        }
    }

    fn icon(self) -> Icon {
        match self {
            Self::Everything => Icon::LayoutGrid,
            Self::Recent => Icon::Clock,
            Self::Own => Icon::User,
            Self::Topic(Topic::Decisions) => Icon::Split,
            Self::Topic(Topic::Castes) => Icon::Users,
            Self::Topic(Topic::Trails) => Icon::Route,
            Self::Topic(Topic::Swarms) => Icon::Wind,
            Self::Topic(Topic::Neurons) => Icon::Brain,
            Self::Topic(Topic::Populations) => Icon::ChartLine,
        }
    }
}

/// Cards under one heading.
struct Group<'a> {
    name: &'static str,
    /// Begins each card's name for a screen reader.
    verb: &'static str,
    cards: Vec<&'a Card>,
}

#[derive(Default)]
pub struct Gallery {
    pub is_open: bool,
    /// Set until the search has been given the keyboard.
    is_new: bool,
    shelf: Shelf,
    search: String,
    built_in: [Option<Job<DrawCards>>; 2],
    /// These two are read again each time the gallery opens.
    own: Option<Job<DrawOwnCards>>,
    recent: Option<Job<DrawOwnCards>>,
}

fn drawn<R: Request<Reply = Vec<Card>>>(job: &Option<Job<R>>) -> Option<&[Card]> {
    job.as_ref()?.reply.as_deref()
}

impl Gallery {
    pub fn open(&mut self) {
        let built_in = std::mem::take(&mut self.built_in);
        *self = Self { is_open: true, is_new: true, built_in, ..Self::default() };
    }

    pub fn close(&mut self) {
        self.is_open = false;
        self.own = None;
        self.recent = None;
    }

    #[cfg(test)]
    pub fn is_drawn(&self) -> bool {
        self.built_in.iter().all(|job| job.as_ref().is_some_and(|job| !job.is_running()))
    }

    fn poll(&mut self, state: &State) {
        let list = || List {
            home: state.store.home.clone(),
            recent: state.workspace.recent.clone(),
            model: language::ID.to_owned(),
            library_changes: state.library_changes,
        };
        let waker = &state.waker;
        self.recent.get_or_insert_with(|| Job::start(DrawOwnCards::Recent(list()), waker)).poll();
        self.own.get_or_insert_with(|| Job::start(DrawOwnCards::Models(list()), waker)).poll();
        for (job, cards) in self.built_in.iter_mut().zip(&*BUILT_IN) {
            job.get_or_insert_with(|| Job::start(DrawCards(cards.clone()), waker)).poll();
        }
    }

    /// The user's own come last, since they arrive later and must not move the others.
    fn groups(&self) -> Vec<Group<'_>> {
        let built_in = |index: usize| drawn(&self.built_in[index]).unwrap_or(&BUILT_IN[index]);
        let shelves = [
            (None, "From the papers", "Open", built_in(0)),
            (None, "Examples to change", "Open", built_in(1)),
            (Some(Shelf::Own), "Your own models", "Open", drawn(&self.own).unwrap_or_default()),
            (Some(Shelf::Recent), "Recent work", "Reopen", drawn(&self.recent).unwrap_or_default()),
        ];
        let mut groups = Vec::new();
        for (own_shelf, name, verb, cards) in shelves {
            let is_shown = |card: &&Card| match self.shelf {
                Shelf::Everything => true,
                Shelf::Topic(topic) => own_shelf.is_none() && card.topic == Some(topic),
                Shelf::Recent | Shelf::Own => own_shelf == Some(self.shelf),
            };
            let found = cards.iter().filter(is_shown).filter(|card| card.matches(&self.search));
            groups.push(Group { name, verb, cards: found.collect() });
        }
        groups.retain(|group| !group.cards.is_empty());
        groups
    }

    fn bar(&mut self, ui: &mut Ui, rect: Rect, intents: &mut Vec<Intent>) {
        let inside = design::bar(ui, rect);
        let is_wide = rect.width() >= NARROW;
        let left = &mut design::row(ui, inside.shrink2(vec2(GAP, 0.0)), "name");
        left.label(design::title("Insectarium"));
        if is_wide {
            left.add_space(GAP);
            left.weak("Watch how insects decide, and change the rules");
        }

        let open = Button::quiet("Open…").with_icon(Icon::FolderOpen).text_if(is_wide);
        let new = Button::primary("New model").with_icon(Icon::Plus);
        let close = Button::icon(Icon::X, "Close").hint("Back to the open model (Escape)");
        let width = open.width(ui) + new.width(ui) + close.width(ui) + 2.0 * GAP;
        let right = &mut design::row(ui, inside.with_min_x(inside.right() - width), "actions");
        right.spacing_mut().item_spacing.x = GAP;
        if open.show(right).clicked() {
            intents.push(Intent::Ask(Question::Open));
        }
        if new.hint("A short text to make your own").show(right).clicked() {
            intents.push(Intent::Ask(Question::NewModel));
        }
        if close.show(right).clicked() {
            self.close();
        }
    }

    fn shelves(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = design::TIGHT;
        for shelf in Shelf::all() {
            if shelf == Shelf::Topic(Topic::ALL[0]) {
                ui.add_space(GAP);
                ui.horizontal(|ui| {
                    ui.add_space(10.0);
                    ui.label(design::overline("Topics"));
                });
            }
            let button = Button::quiet(shelf.name()).with_icon(shelf.icon());
            if button.selected(shelf == self.shelf).row(ui.available_width()).show(ui).clicked() {
                self.shelf = shelf;
            }
        }
    }

    fn search_row(&mut self, ui: &mut Ui, is_narrow: bool) {
        const SHELF_MENU: f32 = 128.0;
        ui.spacing_mut().interact_size.y += design::TIGHT;
        let (name, beside) = if is_narrow {
            ("Search the models", SHELF_MENU + GAP)
        } else {
            ("Search by insect, question or author", 0.0)
        };
        let search =
            design::search_field(ui, name, &mut self.search, ui.available_width() - beside);
        // On a touch screen that would bring up the keyboard.
        if std::mem::take(&mut self.is_new) && !ui.input(|input| input.has_touch_screen()) {
            search.request_focus();
        }
        if is_narrow {
            let menu = Dropdown::new("Shelf", self.shelf.name(), SHELF_MENU);
            if let Some(index) = menu.pick(ui, Shelf::all().map(Shelf::name)) {
                self.shelf = Shelf::all().nth(index).unwrap_or_default();
            }
        }
    }

    fn explain_emptiness(&self, ui: &mut Ui) {
        let words = match self.shelf {
            _ if !self.search.trim().is_empty() => {
                ["No model here matches", "Try one word, such as “termite” or “trail”."]
            }
            Shelf::Own => {
                ["You have no models yet", "Press New model, or change an example and save it."]
            }
            _ => ["Nothing here yet", "What you open, save or leave unsaved is listed here."],
        };
        design::empty_state(ui, self.shelf.icon(), words, |_| {});
    }

    fn cards(&self, ui: &mut Ui, is_narrow: bool, state: &State, intents: &mut Vec<Intent>) {
        let groups = self.groups();
        if groups.is_empty() {
            return self.explain_emptiness(ui);
        }
        let least = if is_narrow { LEAST_WIDTH_IF_NARROW } else { LEAST_WIDTH };
        let room = ui.available_width() + GUTTER;
        let columns = ((room / (least + GUTTER)) as usize).clamp(1, MOST_COLUMNS);
        let width = (room / columns as f32 - GUTTER).floor();
        design::scrolled(ui, (self.shelf.name(), &self.search), |ui| {
            ui.spacing_mut().item_spacing = Vec2::splat(GUTTER);
            if self.shelf == Shelf::Everything && self.search.is_empty() {
                if is_narrow {
                    tour_menu(ui, intents);
                } else {
                    tour_buttons(ui, intents);
                }
            }
            for Group { name, verb, cards } in groups {
                ui.label(design::title(name));
                for row in cards.chunks(columns) {
                    ui.horizontal(|ui| {
                        for card in row {
                            if card.show(ui, width, verb, state) {
                                intents
                                    .extend([Intent::Open(card.source.clone()), Intent::Introduce]);
                            }
                        }
                    });
                }
                ui.add_space(GAP);
            }
        });
    }

    /// Fills the window. It is for the shell to close it when something is opened.
    pub fn show(&mut self, ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
        self.poll(state);
        let window = ui.max_rect();
        let (bar, mut body) = window.split_top_bottom_at_y(window.top() + BAR);
        let is_narrow = window.width() < NARROW;
        if !is_narrow {
            body.min.x += SHELVES_WIDTH;
            let shelves = body.with_min_x(window.left()).with_max_x(body.left());
            design::scrolled(&mut design::panel(ui, shelves, "shelves"), 0, |ui| self.shelves(ui));
        }

        let margin = if is_narrow { GUTTER } else { 20.0 };
        let page = &mut design::cell(ui, body.shrink(margin).with_max_y(body.bottom()), "cards");
        page.horizontal(|ui| self.search_row(ui, is_narrow));
        page.add_space(GUTTER);
        self.cards(page, is_narrow, state, intents);
        self.bar(ui, bar, intents);
    }
}
