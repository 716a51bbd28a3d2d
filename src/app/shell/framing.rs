//! What is on screen, as a figure to export or as a scene to keep.

use crate::app::intents::Part;
use crate::app::state::State;
use crate::app::state::export::{Content, Order};
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::{EQUATIONS_VIEW, RUN_VIEW};
use crate::app::views::View;
use crate::document::Preset;
use crate::document::framing::{Framing, Picture};
use crate::document::page::Page;
use crate::error::Result;
use crate::export::drawing::Known;

/// The view's own figure, with the zoom and the choice of panels.
fn figure(view: &dyn View, state: &State) -> Result<(Preset, Known)> {
    let (mut preset, known) = view.figure(state)?;
    let opened_on = |framing: &Framing| framing.view.unwrap_or(state.document.preset().picture());
    let is_as_opened = state.viewing.framing.as_ref().map(opened_on) == Some(preset.picture());
    let framing = &mut preset.framing;
    framing.ranges = state.ranges();
    if state.shows_run() {
        framing.camera = state.viewing.camera;
    }
    match &state.enlarged {
        Some(Pane::Plot(id)) => framing.plots = vec![id.clone()],
        None if is_as_opened => framing.plots.clone_from(&state.viewing.chosen),
        _ => {}
    }
    Ok((preset, known))
}

fn run_behind(state: &State) -> Preset {
    let (mut preset, _) = state.figure(Picture::Run);
    preset.framing.camera = state.viewing.camera;
    preset.framing.ranges = state.viewing.ranges.get(RUN_VIEW).cloned().unwrap_or_default();
    preset.framing.plots.clone_from(&state.viewing.chosen);
    preset
}

/// A view with no figure yet stands for the run.
pub fn figure_or_run(view: &dyn View, state: &State) -> Preset {
    figure(view, state).map_or_else(|_| run_behind(state), |(preset, _)| preset)
}

/// A built-in figure's note is about its own run, and goes once that is changed.
fn current_page(page: &Page, state: &State) -> Page {
    let is_outdated =
        state.document.has_outdated_words() && page.note == state.document.now.saved.framing.page.note;
    Page { note: if is_outdated { String::new() } else { page.note.clone() }, ..page.clone() }
}

/// `preset`, made to open on what is on screen.
pub fn with_scene(preset: Preset, view: &dyn View, state: &State) -> Preset {
    let figure = figure_or_run(view, state);
    let (picture, figure) = (figure.picture(), figure.for_its_picture());
    let opened = state.viewing.framing.as_ref().unwrap_or(&preset.framing);
    let mut framing = Framing {
        view: Some(picture),
        dark: opened.dark,
        page: current_page(&opened.page, state),
        speed: Some(state.playback.speed).filter(|&speed| speed != 1.0),
        starred: state.starred().to_vec(),
        shows_editor: state.workspace.tab == EQUATIONS_VIEW,
        ..figure.framing
    };
    // A figure has the runs that were finished, and a scene those that were asked for.
    framing.done = None;
    if let Some(ensemble) = &mut framing.ensemble {
        ensemble.runs = state.runs;
    }
    Preset { framing, sweep: preset.sweep.or(figure.sweep), ..preset }
}

pub fn order(part: &Part, view: &dyn View, state: &State) -> Result<Order> {
    let (mut preset, known) = match part {
        Part::Arena | Part::Animation => {
            let (mut preset, known) = state.figure(Picture::Arena);
            preset.framing.camera = state.viewing.camera;
            (preset, known)
        }
        Part::View | Part::Plot(_) => figure(view, state)?,
    };
    if let Part::Plot(id) = part {
        preset.framing.plots = vec![id.clone()];
    }
    preset.framing.dark = state.export.dark;
    preset.framing.page = current_page(&state.export.page, state);
    let content = match part {
        Part::Animation => Content::Animation(preset.setup.span()),
        _ => Content::Figure(Box::new(known)),
    };
    Ok(Order { preset, content })
}
