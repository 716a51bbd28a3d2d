//! What is on screen, as a figure to export or as a scene to keep.

use crate::app::intents::Part;
use crate::app::state::State;
use crate::app::state::export::{Content, Order};
use crate::app::state::workspace::RUN_VIEW;
use crate::app::views::View;
use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::{Framing, Panes};
use crate::document::page::Page;
use crate::error::{Error, Result, refuse};
use crate::export::subject::Subject;

/// The view's own figure, with its zoom and its layout.
fn figure(view: &dyn View, state: &State) -> Result<(Preset, Known)> {
    let (mut preset, known) = view.figure(state)?;
    preset.framing.view = Some(preset.picture());
    state.add_viewing(&mut preset.framing, state.plotted_view());
    Ok((preset, known))
}

fn run_behind(state: &State) -> Preset {
    let (mut preset, _) = state.figure(Picture::Run);
    state.add_viewing(&mut preset.framing, RUN_VIEW);
    preset
}

/// A view with no figure yet stands for the run.
pub fn figure_or_run(view: &dyn View, state: &State) -> Preset {
    figure(view, state).map_or_else(|_| run_behind(state), |(preset, _)| preset)
}

/// Of what is on screen. A fit of other settings is left out.
pub fn methods(view: &dyn View, state: &State) -> Result<String> {
    let (mut preset, _) = figure(view, state)
        .map_err(|_| Error::input("nothing has been run in this view yet, so it has no methods"))?;
    if let Some(data) = &mut preset.data {
        if state.fitting.compared.running().is_some() && !state.shows_run() && data.record.is_some()
        {
            refuse!("the model is still being laid over the data; copy the methods when it is");
        }
        data.record.take_if(|_| state.fitting.is_outdated());
    }
    Ok(preset.methods())
}

/// A built-in figure's note is about its own run, and goes once that is changed.
fn current_page(page: &Page, state: &State) -> Page {
    let is_outdated = state.document.has_outdated_words()
        && page.note == state.document.now.saved.framing.page.note;
    Page { note: if is_outdated { String::new() } else { page.note.clone() }, ..page.clone() }
}

/// `preset`, made to open on what is on screen.
pub fn with_scene(preset: Preset, view: &dyn View, state: &State) -> Preset {
    let figure = figure_or_run(view, state);
    let subject = Subject::of(&figure);
    let picture = figure.picture();
    let applies = figure.framing.applies;
    let figure = figure.for_its_picture();
    let opened = state.viewing.framing.as_ref().unwrap_or(&preset.framing);
    // A scene keeps its words whichever of its panels fills the window.
    let page = if subject.has_axes_of(&state.viewing.subject) {
        opened.page.clone()
    } else {
        opened.page.without_words()
    };
    let mut framing = Framing {
        view: Some(picture),
        applies,
        dark: opened.dark,
        page: current_page(&page, state),
        ..figure.framing
    };
    // A figure has the runs that were finished, and a scene those that were asked for.
    framing.done = None;
    if let Some(ensemble) = &mut framing.settings.run.ensemble {
        ensemble.runs = state.runs;
    }
    Preset { framing, sweep: preset.sweep.or(figure.sweep), ..preset }
}

/// What is on screen, as a slide. A run that is simply playing is a slide that plays from its
/// start.
pub fn slide(view: &dyn View, state: &State) -> Preset {
    let preset = state.document.for_export();
    if !state.shows_run() {
        // A sweep or an evolution on screen may be of other settings than the document now has.
        let shown = figure_or_run(view, state);
        return with_scene(
            Preset { setup: shown.setup, sweep: shown.sweep, ..preset },
            view,
            state,
        );
    }
    if state.has_more_than_panes()
        || !state.playback.playing
        || state.workspace.ensemble
        || state.enlarged.is_some()
    {
        return with_scene(preset, view, state);
    }
    let mut slide = Preset { sweep: None, ..preset };
    let is_laid_out = state.kept().is_some()
        || state.shows_all_plots()
        || state.viewing.applies.is_some()
        || !state.starred_in_document().is_empty();
    if is_laid_out || slide.data.is_some() {
        slide = with_scene(slide, view, state);
        state.rewind_if_playing(&mut slide.framing);
    }
    slide
}

pub fn order(part: &Part, view: &dyn View, state: &State) -> Result<Order> {
    let (mut preset, known) = match part {
        Part::Arena | Part::Animation => {
            let (mut preset, known) = state.figure(Picture::Arena);
            preset.framing.camera = state.viewing.camera;
            // A moment between two steps shows only in slow motion.
            preset.framing.speed =
                Some(state.playback.speed).filter(|_| preset.framing.settings.run.between > 0.0);
            (preset, known)
        }
        Part::View | Part::Plot(_) => figure(view, state)?,
    };
    if let Part::Plot(id) = part {
        preset.framing.plots = vec![id.clone()];
        // The figure opens on its one plot, whatever stood around that.
        preset.framing.panes = Panes::Usual;
        preset.framing.kept = None;
    }
    preset.framing.dark = state.export.dark;
    let subject = Subject::of(&preset);
    preset.framing.page =
        current_page(&subject.inherit(&state.export.page, &state.export.subject), state);
    let content = match part {
        Part::Animation => Content::Animation(preset.setup.span()),
        _ => Content::Figure(Box::new(known)),
    };
    Ok(Order { preset, content, subject })
}
