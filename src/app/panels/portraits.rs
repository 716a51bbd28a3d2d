//! The pictures on the gallery's cards, and the user's own models that get one.

use crate::app::state::opening::Opening;
use crate::app::state::user_library::List;
use crate::document::library;
use crate::error::Result;
use crate::figure::scene::Item;
use crate::figure::{Plot, Scene};
use crate::host::clock::Instant;
use crate::host::threads::Cancel;
use crate::runner::{Link, Needs, Request, Task};
use crate::sim::{Depiction, Focus, History, Info, Run, Setup};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Serialize, Deserialize)]
pub enum Portrait {
    Arena(Box<Scene>),
    Plot(Box<Plot>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Card {
    pub source: PathBuf,
    pub title: String,
    pub question: String,
    pub hint: String,
    pub model: String,
    pub text: Option<String>,
    pub portrait: Option<Portrait>,
}

impl Card {
    pub fn new(source: impl Into<PathBuf>, info: &Info) -> Self {
        // Written equations ask their question in their guide.
        let asked = info.guide.lines().find(|line| line.ends_with('?') && info.script.is_some());
        Self {
            source: source.into(),
            title: info.title.to_string(),
            question: asked.unwrap_or(info.staging.question).to_owned(),
            hint: format!("{}. {}", info.insect, info.staging.invitation),
            model: info.id.to_owned(),
            text: info.text().map(str::to_owned),
            portrait: None,
        }
    }
}

/// A slow model is shown as far as it gets in a moment.
fn portrait(setup: &Setup, cancel: &Cancel) -> Result<Portrait> {
    const PATIENCE: Duration = Duration::from_millis(1500);
    let info = setup.model.info();
    let mut run = Run::start(setup)?;
    let started = Instant::now();
    let has_arena = info.script.is_none() || info.has_written_arena();
    let last =
        run.clock().step_at(if has_arena { info.staging.portrait_time } else { f64::INFINITY });
    let mut history = run.new_history()?;
    while run.steps_done() < last && started.elapsed() < PATIENCE {
        run.record_to(
            last.min(run.steps_done() + 1 + run.steps_done() / 16),
            &mut history,
            cancel,
        )?;
    }
    let Depiction { mut scene, plots, .. } =
        Depiction::new(&run, &run, &history, Focus::default(), &History::new(1));
    // Words cannot be read at this size.
    scene.items.retain(|item| !matches!(item, Item::Label { .. }));
    Ok(plots
        .into_iter()
        .next()
        .filter(|_| !has_arena)
        .map_or(Portrait::Arena(Box::new(scene)), |plot| Portrait::Plot(Box::new(plot))))
}

fn draw(mut cards: Vec<Card>, link: &Link<Vec<Card>>) -> Result<Vec<Card>> {
    for index in 0..cards.len() {
        link.reply(cards.clone());
        // A model that fails keeps a blank card, and says why when it is opened.
        let opening = Opening::read(&cards[index].source);
        cards[index].portrait =
            opening.and_then(|opening| portrait(&opening.version.preset.setup, &link.cancel)).ok();
        link.cancel.check()?;
    }
    Ok(cards)
}

#[derive(Serialize, Deserialize)]
pub struct DrawCards(pub Vec<Card>);

impl Request for DrawCards {
    type Reply = Vec<Card>;
    const TASK: Task = Task::DrawCards;

    async fn run(self, link: &Link<Vec<Card>>) -> Result<Vec<Card>> {
        draw(self.0, link)
    }
}

/// A card for each saved or recently opened text.
#[derive(Serialize, Deserialize)]
pub struct DrawOwnCards(pub List);

impl Request for DrawOwnCards {
    type Reply = Vec<Card>;
    const TASK: Task = Task::DrawOwnCards;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, link: &Link<Vec<Card>>) -> Result<Vec<Card>> {
        let card = |entry: crate::app::state::user_library::Entry| {
            let preset = library::open_file(&entry.path).ok()?.preset;
            let hint = entry.path.display().to_string();
            Some(Card {
                title: preset.heading().to_owned(),
                hint,
                ..Card::new(entry.path, preset.setup.model.info())
            })
        };
        draw(self.0.own().into_iter().filter_map(card).collect(), link)
    }
}
