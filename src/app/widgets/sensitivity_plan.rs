//! The controls that say which parameters a sensitivity analysis varies, and for which results.

use super::range::range_fields;
use super::sweep_plan;
use crate::app::design::{self, Button, Dropdown, FirstClick, checkbox, field, labelled};
use crate::error::Result;
use crate::experiment::variation::Variation;
use crate::sim::Setup;
use crate::sweep::plan::Plan;
use crate::text::{counted, parse_whole};
use eframe::egui::{Label, Ui};

const NAME_WIDTH: f32 = 170.0;
const FIRST_FEW: usize = 4;

/// A small model has every parameter varied at first, and a large one its first few.
pub fn first(setup: &Setup) -> Plan {
    const SMALL_MODEL: usize = 8;
    let mut vary = Plan::every_range(setup);
    if vary.len() > SMALL_MODEL {
        vary.truncate(FIRST_FEW);
    }
    Plan::sensitivity(setup, vary)
}

fn parameters_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan) {
    let is_alike = |a: &Variation, b: &Variation| a.parameter.key == b.parameter.key;
    let every_range = Plan::every_range(setup);
    let mut offered = plan.vary.clone();
    offered.retain(|own| every_range.iter().all(|usual| !is_alike(own, usual)));
    for usual in every_range {
        let own = plan.vary.iter().find(|own| is_alike(own, &usual));
        offered.push(own.cloned().unwrap_or(usual));
    }

    let mut vary = plan.vary.clone();
    let shown = counted(vary.len() as u64, "parameter");
    labelled(ui, "Vary", sweep_plan::MENU_WIDTH, |ui, width| {
        Dropdown::new("Parameters to vary", &shown, width).stay_open(ui, |ui| {
            ui.set_min_width(300.0);
            for each in &offered {
                let mut is_ticked = vary.iter().any(|own| is_alike(own, each));
                if checkbox(ui, &mut is_ticked, &each.parameter.label).changed() {
                    vary.retain(|own| !is_alike(own, each));
                    vary.extend(is_ticked.then(|| each.clone()));
                }
            }
        })
    });
    let all = Button::quiet("All").name("Vary all").enabled(vary.len() < offered.len());
    if all.show(ui).first_clicked() {
        vary = offered;
    }
    if !vary.is_empty() && vary.len() != plan.vary.len() {
        plan.vary_instead(vary);
    }
}

fn results_row(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    parameters_row(ui, setup, plan);
    sweep_plan::results_menu(ui, setup, plan);
    let runs = |ui: &mut Ui, width| field(ui, "Runs in all", &plan.runs.to_string(), width);
    if let Some(typed) = labelled(ui, "runs in all", 72.0, runs) {
        plan.runs = parse_whole(&typed)?;
    }
    Ok(())
}

fn range_row(ui: &mut Ui, setup: &Setup, variation: &mut Variation) -> Result<()> {
    ui.scope(|ui| {
        ui.set_width(NAME_WIDTH);
        ui.add(Label::new(&*variation.parameter.label).truncate());
    });
    if let Some(typed) = range_fields(ui, variation, false) {
        *variation = Variation::parse_range(&setup.values, &typed, 2)?;
    }
    Ok(())
}

/// Every row is drawn, even after one that is refused.
pub fn edit(ui: &mut Ui, setup: &Setup, plan: &mut Plan) -> Result<()> {
    let mut outcome = ui.horizontal_wrapped(|ui| results_row(ui, setup, plan)).inner;
    // A long list starts folded, since the chart then needs the height.
    let is_short = plan.vary.len() <= FIRST_FEW;
    design::section(ui, ui.scope_id().with(("ranges", is_short)), ["Ranges", ""], is_short, |ui| {
        for variation in &mut plan.vary {
            if let Err(error) = ui.horizontal_wrapped(|ui| range_row(ui, setup, variation)).inner {
                outcome = Err(error);
            }
        }
    });
    outcome
}
