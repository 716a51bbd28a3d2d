//! `plot`.

use super::arguments::{Picture, PlotArguments};
use super::output::progress_bar;
use crate::error::Result;
use crate::experiment::ensemble::Ensemble;
use crate::experiment::ensemble_plots::Summary;
use crate::experiment::phase_plots;
use crate::experiment::step_check::StepCheck;
use crate::experiment::sweep::{Shard, Sweep};
use crate::experiment::sweep_plots::Tally;
use crate::figure::palette::Theme;
use crate::files::sheet::Sheet;
use crate::files::{Preset, animation, disk, export};
use crate::numerics::parallel::{Cancel, all_cores};
use crate::sim::quantity::Measure;
use crate::sim::values::Setting;
use crate::sim::{Depiction, History, Run};
use crate::text::find_name;

pub fn plot(arguments: &PlotArguments, cancel: &Cancel) -> Result<()> {
    let (mut preset, settings) = arguments.source.open()?;
    let (duration, theme) =
        (preset.setup.values.get("duration"), if arguments.dark { Theme::Dark } else { Theme::Light });
    let [from, time] = [arguments.from.unwrap_or(0.0), arguments.time.unwrap_or(duration)];
    animation::check_span(&preset, [from, time]).map_err(|error| error.at("--from and --time"))?;
    match disk::extension(&arguments.out).as_str() {
        "gif" => {
            let bar = progress_bar(animation::FRAMES, "frames");
            return animation::save(&preset, [from, time], theme, &arguments.out, cancel, |done| {
                bar.set_position(done)
            });
        }
        "csv" => {}
        _ => drop(export::Format::of(&arguments.out)?),
    }
    disk::check_writable(&arguments.out)?;
    let swept = preset.sweep.is_some() || !arguments.variations.vary.is_empty();
    let view = arguments.view.unwrap_or(if swept { Picture::Sweep } else { Picture::Run });
    preset.sweep.take_if(|_| view != Picture::Sweep);
    let mut sheet = match view {
        Picture::Run => run_sheet(&preset, time, arguments.variations.runs, cancel)?,
        Picture::Arena => Sheet { plots: Vec::new(), ..run_sheet(&preset, time, None, cancel)? },
        Picture::Sweep => sweep_sheet(preset, &settings, arguments, cancel)?,
        Picture::Phase => {
            let chosen = arguments.variations.plan(&preset, &[])?.vary.pop();
            let variation = chosen.unwrap_or_else(|| phase_plots::default_variation(&preset.setup));
            let plots = vec![
                phase_plots::plane(&preset.setup, time, cancel)?,
                phase_plots::bifurcation(&preset.setup, time, &variation, cancel)?,
            ];
            Sheet::new(&preset, None, plots)
        }
    };
    if !arguments.plots.is_empty() {
        let find = |id: &String| {
            Ok(sheet.plots[find_name("plot", id, sheet.plots.iter().map(|plot| plot.id.as_str()))?].clone())
        };
        (sheet.plots, sheet.scene) = (arguments.plots.iter().map(find).collect::<Result<_>>()?, None);
    }
    export::save(&Sheet { theme, ..sheet }, &arguments.out)
}

fn run_sheet(preset: &Preset, time: f64, runs: Option<u64>, cancel: &Cancel) -> Result<Sheet> {
    let mut shown = Run::start(&preset.setup)?;
    let mut latest = shown.clone();
    let history = latest.history(cancel)?;
    let step = shown.clock().step_at(time);
    let shown = if step < latest.steps_done() { shown.advance_to(step, cancel).map(|()| &shown)? } else { &latest };
    let Depiction { scene, mut plots } = Depiction::new(shown, &latest, &history, None, &History::new(1));
    let mut warning = StepCheck::warning(&preset.setup, cancel);
    if let Some(runs) = runs {
        let bar = progress_bar(runs, "runs");
        let summary = Summary::new(&Ensemble::run(&preset.setup, runs, cancel, |ensemble| {
            bar.set_position(ensemble.outcomes.len() as u64)
        })?);
        plots = plots.iter().map(|plot| plot.clone().behind_curves(summary.bands_for(plot))).collect();
        plots.extend(summary.plots);
        warning.extend(summary.failures);
    }
    Ok(Sheet { warning, ..Sheet::new(preset, Some(scene), plots) })
}

fn sweep_sheet(
    mut preset: Preset,
    settings: &[Setting],
    arguments: &PlotArguments,
    cancel: &Cancel,
) -> Result<Sheet> {
    let mut plan = arguments.variations.plan(&preset, settings)?;
    if !arguments.show.is_empty() {
        plan.show = arguments
            .show
            .iter()
            .map(|key| Measure::find(&preset.setup.model.info().results, key))
            .collect::<Result<_>>()?;
    }
    let sweep = Sweep::new(&preset.setup, &plan)?;
    sweep.check()?;
    let (mut tally, bar) = (Tally::new(&sweep)?, progress_bar(sweep.plan.rows(), "runs"));
    sweep.run(Shard::WHOLE, all_cores(), cancel, |rows| {
        tally.add(&rows);
        bar.set_position(tally.rows_done);
        Ok(())
    })?;
    let plots = tally.plots(&plan.show, plan.against.as_ref());
    preset.sweep = Some(plan);
    Ok(Sheet::new(&preset, None, plots))
}
