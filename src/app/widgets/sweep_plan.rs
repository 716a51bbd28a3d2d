//! The controls that say what a sweep varies and shows.

use super::range::{parameter_menu, range_fields};
use crate::app::design::{Button, Dropdown, FirstClick, Icon, checkbox, field, labelled};
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::sim::quantity::Measure;
use crate::sim::{Parameter, Setup};
use crate::sweep::Sweep;
use crate::sweep::plan::Plan;
use crate::text::{Words, exact, parse_whole};
use eframe::egui::Ui;

/// The number of values that a parameter is first given.
pub const LEVELS: u64 = 11;
pub const MENU_WIDTH: f32 = 180.0;

fn range_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan, index: usize) -> Result<()> {
    let taken: Vec<Words> =
        plan.vary.iter().map(|variation| variation.parameter.key.clone()).collect();
    let is_free = |parameter: &Parameter| !taken.contains(&parameter.key);
    let name = ["First parameter", "Second parameter"][index];
    let picked = labelled(ui, ["Vary", "and"][index], MENU_WIDTH, |ui, width| {
        parameter_menu(ui, name, width, setup, &plan.vary[index].parameter, is_free)
    });
    if let Some(parameter) = picked {
        plan.vary[index] = Variation::across(parameter, LEVELS);
    }
    let typed = range_fields(ui, &plan.vary[index], true);
    if index == 1 && Button::icon(Icon::X, "Remove the second parameter").show(ui).first_clicked() {
        plan.vary.truncate(1);
        return Ok(());
    }
    if taken.len() == 1
        && Button::quiet("Add a second").with_icon(Icon::Plus).show(ui).clicked()
        && let Some(parameter) =
            setup.model.info().parameters.iter().find(|parameter| is_free(parameter))
    {
        plan.vary.push(Variation::across(parameter.clone(), LEVELS));
    }
    if let Some(typed) = typed {
        plan.vary[index] = Variation::parse(&setup.values, &typed)?;
    }
    Ok(())
}

fn ticked_results(ui: &mut Ui, width: f32, measures: &[Measure], show: &mut Vec<Measure>) {
    let shown =
        if let [only] = &show[..] { only.label() } else { format!("{} results", show.len()) };
    Dropdown::new("Results to show", &shown, width).stay_open(ui, |ui| {
        ui.set_min_width(300.0);
        let mut ticked = Vec::new();
        for measure in measures {
            let mut is_ticked = show.contains(measure);
            checkbox(ui, &mut is_ticked, &measure.label());
            if is_ticked {
                ticked.push(measure.clone());
            }
        }
        if !ticked.is_empty() && ticked.len() != show.len() {
            *show = ticked;
        }
    });
}

fn x_axis_menu(ui: &mut Ui, width: f32, measures: &[Measure], against: &mut Option<Measure>) {
    let name =
        |measure: Option<&Measure>| measure.map_or("the parameter".to_owned(), Measure::label);
    let options = Vec::from_iter([None].into_iter().chain(measures.iter().map(Some)));
    let shown = name(against.as_ref());
    let menu = Dropdown::new("Horizontal axis", &shown, width);
    if let Some(index) = menu.pick(ui, options.iter().map(|&option| name(option))) {
        *against = options[index].cloned();
    }
}

/// Returns the results that it offers.
pub fn results_menu(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Vec<Measure> {
    let sweep = Sweep { setup: setup.clone(), plan: plan.clone() };
    let ends = [0, plan.points().saturating_sub(1)]
        .map(|point| sweep.setup_at(point).unwrap_or_else(|_| setup.clone()));
    let mut measures = Measure::all(&plan.results(setup));
    measures.retain(|measure| {
        plan.show.contains(measure)
            || ends.iter().any(|end| end.is_worth_showing(&measure.quantity))
    });

    labelled(ui, "Show", MENU_WIDTH, |ui, width| {
        ticked_results(ui, width, &measures, &mut plan.show)
    });
    measures
}

fn results_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    let measures = results_menu(ui, setup, plan);
    if plan.vary.len() == 1 {
        labelled(ui, "against", 140.0, |ui, width| {
            x_axis_menu(ui, width, &measures, &mut plan.against)
        });
    }
    let runs = |ui: &mut Ui, width| field(ui, "Runs at each point", &plan.runs.to_string(), width);
    if let Some(typed) = labelled(ui, "runs at each point", 58.0, runs) {
        plan.runs = parse_whole(&typed)?;
    }
    let times = Vec::from_iter(plan.at.iter().map(|&time| exact(time))).join(", ");
    let typed = labelled(ui, "also measure at t =", 70.0, |ui, width| {
        field(ui, "Also at times", &times, width)
    });
    if let Some(typed) = typed {
        plan.set_times(&typed)?;
        plan.keep_known_results(setup);
    }
    Ok(())
}

/// Every row is drawn, even after one that is refused.
pub fn edit(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    let mut outcome = Ok(());
    for index in 0..plan.vary.len().min(2) {
        outcome = outcome.and(ui.horizontal_wrapped(|ui| range_row(ui, setup, plan, index)).inner);
    }
    outcome.and(ui.horizontal_wrapped(|ui| results_row(ui, setup, plan)).inner)
}
