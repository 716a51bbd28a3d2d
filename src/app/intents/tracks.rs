//! The intents that open, measure and fit tracks.

use super::opening::{Sequel, enlarge, is_own_text, take_up};
use crate::app::state::State;
use crate::app::state::opening::Opening;
use crate::app::state::version::Version;
use crate::app::state::workspace::MEASURE_VIEW;
use crate::document::Preset;
use crate::error::Result;
use crate::measure::study::Study;
use crate::tracks::file::TrackFile;
use crate::tracks::measured::{self, with_measures, without_measures};
use crate::tracks::no_model;
use std::sync::Arc;

/// They join the model if the user is working with that, and else open alone.
pub fn take_files(state: &mut State, files: Vec<TrackFile>) -> Result<Sequel> {
    let preset = state.document.preset();
    let is_at_work = state.workspace.tab == MEASURE_VIEW
        || preset.has_tracks()
        || is_own_text(&state.document.now);
    let mut study = preset.study.clone().unwrap_or_default();
    let are_known = study.has_files(&files);
    let joins = (is_at_work && preset.setup.floor().is_some()) || are_known;
    if !joins {
        study = Study::default();
    }
    study.take_files(files);

    let mut sequel = Sequel::Nothing;
    if joins {
        state.document.end_gesture();
        change(state, study)?;
        state.workspace.tab = MEASURE_VIEW.to_owned();
        enlarge(state, None);
    } else {
        let title = study.tracks.name();
        let preset = Preset { title, study: Some(study), ..Preset::new(no_model::model()) };
        sequel = take_up(state, Opening::of(Version::clean(preset, None)));
    }
    state.measuring.awaits_confirmation = !are_known;
    Ok(sequel)
}

/// Gives the measures among a run's results the study's thresholds.
fn align_results(preset: &mut Preset) -> Result<()> {
    let Some(gauge) =
        preset.study.as_ref().map(|study| &study.gauge).filter(|_| preset.setup.is_measured())
    else {
        return Ok(());
    };
    let thresholds = [
        (measured::EVERY, gauge.sampling.every),
        (measured::FROM, gauge.sampling.from),
        (measured::STILL, gauge.still),
        (measured::WITHIN, gauge.within),
        (measured::REACH, gauge.reach),
    ];
    thresholds
        .into_iter()
        .try_for_each(|(key, value)| preset.setup.values.set(key, value.unwrap_or(0.0)))
}

pub fn change(state: &mut State, study: Study) -> Result<()> {
    study.check()?;
    state.measuring.awaits_confirmation &= study.has_tracks();
    state.document.change(|preset| {
        let old = preset.study.take().unwrap_or_default();
        let moves_thresholds = old.gauge != study.gauge;
        preset.study = Some(study);
        if moves_thresholds {
            align_results(preset)?;
        }
        // A preset with nothing to say of measuring stays in its older format.
        preset.study.take_if(|study| *study == Study::default());
        Ok(())
    })
}

pub fn measure_results(state: &mut State, is_wanted: bool) -> Result<()> {
    state.document.change(|preset| {
        preset.setup =
            if is_wanted { with_measures(&preset.setup)? } else { without_measures(&preset.setup) };
        align_results(preset)
    })
}

/// A fit of settings that have since changed is kept, but moves no slider.
pub fn end_fit(state: &mut State, asked: &Preset, fitted: Preset) -> Result<()> {
    state.document.end_gesture();
    state.document.change(|preset| {
        if preset == asked {
            *preset = fitted;
        } else if let Some((own, fitted)) = preset.study.as_mut().zip(fitted.study) {
            own.fit = fitted.fit;
        }
        Ok(())
    })
}

/// With no model, the clock follows the trial that is shown. That is no edit of the user's. Says
/// whether it has changed.
pub fn follow_clock(state: &mut State) -> bool {
    let now = &mut state.document.now;
    let tracks = now.preset.study.as_ref().zip(state.measuring.recording.as_ref());
    let clock = tracks
        .filter(|_| no_model::is_it(&now.preset.setup))
        .and_then(|(study, recording)| study.clock_of(recording).ok());
    let Some(setup) = clock.filter(|setup| setup.values != now.preset.setup.values) else {
        return false;
    };

    let is_saved = now.preset == now.saved;
    Arc::make_mut(&mut now.preset).setup = setup;
    if is_saved {
        now.saved = Arc::clone(&now.preset);
    }
    state.restart_run();
    true
}
