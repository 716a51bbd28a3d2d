//! The pictures on the gallery's cards, and the user's own models that get one.

use super::card::{Card, Portrait};
use crate::app::state::home::presets_in;
use crate::app::state::opening::Opening;
use crate::app::state::user_library::List;
use crate::document::library;
use crate::error::Result;
use crate::figure::scene::Item;
use crate::host::clock::{self, Instant};
use crate::host::disk;
use crate::host::threads::Cancel;
use crate::runner::{Link, Needs, Request, Task};
use crate::sim::{Depiction, Focus, History, Run, Setup};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::time::Duration;

/// The preset menu lists them all.
const MOST_DRAFTS: usize = 3;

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

/// The cards of the user's own files.
#[derive(Serialize, Deserialize)]
pub enum DrawOwnCards {
    /// The texts that were saved or lately opened.
    Models(List),
    /// The newest drafts, then the files that were lately opened or saved, of any model.
    Recent(List),
}

fn own_card(path: PathBuf, credit: String) -> Option<Card> {
    let preset = library::open_file(&path).ok()?.preset;
    Some(Card {
        title: preset.heading().to_owned(),
        credit,
        hint: path.display().to_string(),
        ..Card::new(path, preset.setup.model.info())
    })
}

fn file_card(path: PathBuf) -> Option<Card> {
    let name = path.file_name()?.to_string_lossy().into_owned();
    own_card(path, name)
}

fn draft_card(path: PathBuf) -> Option<Card> {
    let (changed, _) = disk::stamp(&path)?;
    own_card(path, format!("Unsaved, {}", clock::in_words(changed)))
}

impl Request for DrawOwnCards {
    type Reply = Vec<Card>;
    const TASK: Task = Task::DrawOwnCards;

    fn needs(&self) -> Needs {
        Needs::Files
    }

    async fn run(self, link: &Link<Vec<Card>>) -> Result<Vec<Card>> {
        let cards = match self {
            Self::Models(list) => {
                list.own().into_iter().filter_map(|entry| file_card(entry.path)).collect()
            }
            Self::Recent(list) => {
                let drafts = presets_in(&list.home.drafts()).into_iter().take(MOST_DRAFTS);
                let files = list.recent.into_iter().filter_map(file_card);
                drafts.filter_map(draft_card).chain(files).collect()
            }
        };
        draw(cards, link)
    }
}
