//! Brings each view back at the next launch as it was left.

use crate::app::state::State;
use crate::app::state::state_file::StoredViews;
use crate::app::state::workspace::RUN_VIEW;
use crate::app::views::View;
use crate::document::framing::Framing;
use crate::document::page::Page;
use crate::error::Result;

fn framing_of(view: &dyn View, state: &State) -> Option<Framing> {
    let id = view.card().id;
    let mut framing = view.framing(state).filter(|_| view.suits(state.document.setup()))?;
    state.add_viewing(&mut framing, id);
    if id == RUN_VIEW {
        state.rewind_if_playing(&mut framing);
        framing.dark = state.export.dark;
        framing.page = state.export.page.without_words();
        // The pinned run and the user's layout are stored apart.
        framing.settings.run.pinned = None;
        framing.starred = state.viewing.starred.clone().unwrap_or_default();
        framing.kept.clone_from(&state.viewing.kept);
    }
    Some(framing)
}

/// Brings `stored` up to date.
pub fn capture(stored: &mut StoredViews, views: &[Box<dyn View>], state: &State) {
    // A run that is on its way to a moment does not yet show that moment.
    let is_seeking = !state.playback.playing && !state.playback.is_up_to_date();
    for view in views {
        let id = view.card().id;
        if id == RUN_VIEW && is_seeking {
            continue;
        }
        match framing_of(&**view, state) {
            Some(framing) => {
                stored.framings.insert(id.to_owned(), framing.to_ron(state.document.setup()))
            }
            None => stored.framings.remove(id),
        };
    }
    stored.ignores_layout = state.viewing.ignores_layout;
    stored.shows_talk = state.lecture.shows_panel;
    stored.slide = state.lecture.current;
}

fn restore_run(state: &mut State, framing: &Framing) {
    let pinned = state.overlays.pinned.take();
    let has_ensemble = state.workspace.ensemble;
    state.frame_run(framing);
    state.overlays.pinned = pinned;
    state.workspace.ensemble = has_ensemble;
    if framing.plays {
        state.playback.play();
    }

    state.viewing.chosen.clear();
    state.take_viewing(framing, RUN_VIEW);
    if !state.viewing.chosen.is_empty() {
        state.viewing.framing.get_or_insert_with(|| framing.clone());
    }

    state.export.dark = framing.dark;
    if state.export.page == Page::default() {
        state.export.page.clone_from(&framing.page);
    }
}

pub fn restore(stored: &StoredViews, views: &mut [Box<dyn View>], state: &mut State) -> Result<()> {
    state.lecture.shows_panel = stored.shows_talk;
    state.lecture.current = stored.slide.filter(|&slide| slide < state.lecture.talk.slides.len());
    let slide = state.lecture.current.map(|index| &state.lecture.talk.slides[index]);
    if slide.is_some_and(|slide| slide.setup == state.document.now.saved.setup) {
        state.lecture.opening = Some(state.openings);
    }
    for view in views {
        let id = view.card().id;
        // A view that was behind may name a parameter that has since been typed away. It would have
        // dropped that too.
        let read = |text: &String| Framing::from_ron(text, state.document.setup()).ok();
        let Some(framing) = stored.framings.get(id).and_then(read) else { continue };
        if id == RUN_VIEW {
            restore_run(state, &framing);
            state.viewing.ignores_layout = stored.ignores_layout;
            continue;
        }
        state.viewing.ranges.insert(id.to_owned(), framing.ranges.clone());
        if id == state.plotted_view() {
            state.take_panes(&framing);
        }
        view.frame(state, &framing)?;
    }
    Ok(())
}
