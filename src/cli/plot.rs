//! `plot`.

use super::arguments::{PlotArguments, Source, TableFlags};
use super::changes::{Changed, open_and_warn};
use super::output::{progress_bar, tell, warn};
use crate::diagnostic::Severity;
use crate::document::Preset;
use crate::document::embedded::Format;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::Framing;
use crate::error::Result;
use crate::experiment::{Foreground, Progress};
use crate::export::drawing::Drawing;
use crate::export::subject::Subject;
use crate::export::{animation, formats};
use crate::host::disk;
use crate::host::threads::Cancel;
use crate::run::settings::Replicates;
use crate::tracks::recording::Recording;
use std::sync::Arc;

fn is_animation(arguments: &PlotArguments) -> bool {
    disk::extension(&arguments.out) == "gif"
}

fn shows_run(arguments: &PlotArguments, changed: &Changed) -> bool {
    let own = changed.framing.view.unwrap_or(changed.preset.usual_picture());
    is_animation(arguments)
        || (arguments.view.unwrap_or(own).info().shows_run && arguments.variations.vary.is_empty())
}

/// Also says whether the figure is of measures. The flags that a table and tracks share go to
/// whichever is drawn.
fn open(arguments: &PlotArguments) -> Result<(Changed, bool)> {
    let Source { source, changes } = &arguments.source;
    let opened = open_and_warn(source)?;
    let own_view = opened
        .framing
        .as_ref()
        .and_then(|framing| framing.view)
        .unwrap_or(opened.preset.usual_picture());
    let is_implied = arguments.tracks.are_given()
        || (own_view == Picture::Measures
            && arguments.variations.vary.is_empty()
            && arguments.table.data.is_none());
    let is_of_measures = !is_animation(arguments)
        && arguments.view.map_or(is_implied, |view| view == Picture::Measures);
    if !is_of_measures && !arguments.tracks.are_given() {
        return Ok((changes.apply_to_opened(opened, source, &arguments.table)?, false));
    }

    let mut changed = changes.apply_to_opened(opened, source, &TableFlags::default())?;
    let mut shared = arguments.table.for_tracks()?;
    if is_of_measures {
        shared.from = arguments.from;
        shared.experiments = arguments.variations.runs;
    }
    arguments.tracks.apply_to(&shared, &mut changed.preset)?;
    Ok((changed, is_of_measures))
}

pub fn plot(arguments: &PlotArguments, cancel: &Cancel) -> Result<()> {
    let (mut changed, is_of_measures) = open(arguments)?;
    changed.measure_if_named(&arguments.show);
    let recording = if is_of_measures || shows_run(arguments, &changed) {
        changed.read_tracks(cancel)?
    } else {
        None
    };
    changed.framing.dark = (changed.framing.dark || arguments.dark) && !arguments.light;
    let [start, end] = changed.preset.setup.span();
    let span = [
        arguments.from.filter(|_| !is_of_measures).unwrap_or(start),
        arguments.time.unwrap_or(end),
    ];
    animation::check_span(&changed.preset, span).map_err(|error| error.at("--from and --time"))?;
    match disk::extension(&arguments.out).as_str() {
        "gif" => return animate(arguments, changed, recording, span, cancel),
        "csv" => {}
        _ => drop(Format::of(&arguments.out)?),
    }
    let mut preset = framed(arguments, changed, is_of_measures)?;
    arguments.page.apply_to(&mut preset.framing)?;
    let view = preset.picture();
    let names_data = arguments.table.data.is_some() || arguments.table.group.is_some();
    let shows_data = view.info().uses_data && (names_data || !view.info().shows_run);
    let problem =
        shows_data.then(|| super::fit::announce(&preset, &arguments.table)).transpose()?;
    warn_of_idle_flags(arguments, Some(view));
    let bar = progress_bar(0, "");
    let progress = &|progress: Progress| {
        if bar.message() != progress.unit {
            bar.set_message(progress.unit);
            bar.set_length(progress.total);
            bar.reset();
        }
        bar.set_position(progress.done);
    };
    let known = Known { problem: problem.map(Arc::new), recording, ..Known::default() };
    let Drawing { mut sheet, diagnostics } =
        Drawing::of(preset, known, &Foreground { cancel, progress })?;
    drop(bar);
    arguments.page.apply_to_panels(&mut sheet)?;
    let is_table = disk::extension(&arguments.out) == "csv";
    for flag in arguments.page.idle((!is_table).then_some(&sheet.preset.framing), false) {
        warn(format_args!(
            "{flag} has no effect on this {}",
            if is_table { "table" } else { "figure" }
        ));
    }
    let of_file = formats::save(&sheet, &arguments.out)?;
    for diagnostic in diagnostics {
        // The notes on measures say how the tracks were read, which is no cause for doubt.
        if is_of_measures && diagnostic.severity == Severity::Note {
            tell(diagnostic.text)
        } else {
            warn(diagnostic.text)
        }
    }
    of_file.iter().for_each(warn);
    Ok(())
}

fn animate(
    arguments: &PlotArguments,
    mut changed: Changed,
    recording: Option<Arc<Recording>>,
    span: [f64; 2],
    cancel: &Cancel,
) -> Result<()> {
    arguments.page.apply_to(&mut changed.framing)?;
    warn_of_idle_flags(arguments, None);
    let Framing { dark, camera, .. } = changed.framing;
    let mut framing = Framing { dark, camera, ..Framing::default() };
    framing.settings.run.selected = changed.framing.settings.run.selected;
    framing.settings.run.look = changed.framing.settings.run.look;
    let preset = Preset { framing, ..changed.preset };
    for flag in arguments.page.idle(Some(&preset.framing), true) {
        warn(format_args!("{flag} has no effect on an animation"));
    }
    if let Some(warning) = preset.setup.late_edits() {
        warn(warning);
    }
    let bar = progress_bar(animation::FRAMES, "frames");
    animation::save(&preset, recording, span, &arguments.out, cancel, |done| bar.set_position(done))
}

/// The source's own figure, with whatever the flags replace.
fn framed(arguments: &PlotArguments, changed: Changed, is_of_measures: bool) -> Result<Preset> {
    let mut preset = Preset { framing: changed.framing.clone(), ..changed.preset.clone() };
    let own_subject = Subject::of(&preset);
    let own_view = preset.picture();
    let flags = &arguments.variations;
    let implied =
        if flags.vary.is_empty() || matches!(own_view, Picture::Phase | Picture::Sensitivity) {
            own_view
        } else {
            Picture::Sweep
        };
    let is_of_data =
        arguments.table.data.is_some() && flags.vary.is_empty() || implied == Picture::Data;
    let view = arguments.view.unwrap_or(if is_of_measures {
        Picture::Measures
    } else if arguments.table.group.is_some() {
        Picture::Run
    } else if is_of_data {
        Picture::Data
    } else if arguments.axes.is_some() {
        Picture::Phase
    } else {
        implied
    });

    let framing = &mut preset.framing;
    framing.view = Some(view);
    if arguments.axes.is_some() {
        framing.axes.clone_from(&arguments.axes);
    }
    if arguments.time.is_some() {
        framing.time = arguments.time;
        framing.settings.run.between = 0.0;
    }
    if view != own_view
        || !arguments.plots.is_empty()
        || (view.info().uses_plan && !arguments.show.is_empty())
    {
        framing.plots.clone_from(&arguments.plots);
    }
    if view != own_view || flags.runs.is_some() || !flags.vary.is_empty() {
        framing.done = None;
    }
    match view {
        Picture::Run => {
            if let Some(runs) = flags.runs {
                framing.settings.run.ensemble = Some(Replicates {
                    runs,
                    seed: framing.settings.run.ensemble.and_then(|of| of.seed),
                });
            }
        }
        Picture::Sweep | Picture::Sensitivity => {
            let plan = if view == Picture::Sweep {
                flags.plan(&changed)?
            } else {
                flags.sensitivity(&changed)?
            };
            preset.sweep = Some(plan.showing(&arguments.show, &preset.setup)?);
        }
        Picture::Phase => {
            let settings = &mut framing.settings.phase;
            super::bifurcations::frame(settings, &flags.vary, &preset.setup)?;
            settings.laid_over = flags.runs.or(settings.laid_over);
        }
        Picture::Data => {
            if let Some((data, runs)) = preset.data.as_mut().zip(flags.runs) {
                data.set_runs(runs).map_err(|error| error.at("--runs"))?;
            }
        }
        _ => {}
    }
    if !Subject::of(&preset).has_axes_of(&own_subject) {
        drop_words_and_zoom(&mut preset.framing);
    }
    Ok(preset)
}

/// They were chosen for the source's axes, and would mislabel or hide what is now drawn.
fn drop_words_and_zoom(framing: &mut Framing) {
    let page = framing.page.without_words();
    if page != framing.page || !framing.ranges.own.is_empty() {
        warn(
            "this figure has other axes than its source, so the source's title, note, labels and ranges are left out",
        );
    }
    framing.page = page;
    framing.ranges.own.clear();
}

/// `view` is `None` for an animation.
fn warn_of_idle_flags(arguments: &PlotArguments, view: Option<Picture>) {
    use Picture::{Arena, Data, Measures, Phase, Run, Sensitivity, Sweep};
    let is_among = |views: &[Picture]| view.is_some_and(|view| views.contains(&view));
    let info = view.map(Picture::info);
    for (flag, is_given, is_used) in [
        ("--vary", !arguments.variations.vary.is_empty(), is_among(&[Sweep, Sensitivity, Phase])),
        (
            "--runs",
            arguments.variations.runs.is_some(),
            is_among(&[Run, Sweep, Sensitivity, Phase, Data, Measures]),
        ),
        ("--axes", arguments.axes.is_some(), info.is_some_and(|info| info.has_axes)),
        ("--data", arguments.table.data.is_some(), info.is_some_and(|info| info.uses_data)),
        ("--group", arguments.table.group.is_some(), is_among(&[Run])),
        ("--at", !arguments.variations.at.is_empty(), info.is_some_and(|info| info.uses_plan)),
        ("--show", !arguments.show.is_empty(), info.is_some_and(|info| info.uses_plan)),
        ("--time", arguments.time.is_some(), info.is_none_or(|info| info.has_moment)),
        ("--from", arguments.from.is_some(), view.is_none_or(|view| view == Measures)),
        (
            "--tracks and its flags",
            arguments.tracks.are_given(),
            info.is_none_or(|info| info.uses_tracks),
        ),
        ("--plot", !arguments.plots.is_empty(), view.is_some()),
        ("--view", arguments.view.is_some_and(|view| view != Arena), view.is_some()),
    ] {
        if is_given && !is_used {
            let picture = view.map_or("an animation of the arena".to_owned(), |view| {
                format!("the {} view", view.info().name)
            });
            warn(format_args!("{flag} has no effect on {picture}"));
        }
    }
}
