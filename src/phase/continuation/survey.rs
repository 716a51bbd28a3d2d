//! Puts a whole diagram together.

use super::cycle_curves::CycleCurves;
use super::diagram::Diagram;
use super::diagram_builder::{Depth, Survey};
use super::family::{Family, Question};
use super::seeds;
use crate::error::Result;
use crate::phase::fixed_points::MOST_VARIABLES;
use crate::sim::dynamics::Field;
use crate::text::brief;
use std::collections::BTreeMap;

fn unable(field: &Field) -> Option<String> {
    if field.has_delays {
        Some(
            "The model has delays, so its state does not decide its flow, and no branches are followed.".to_owned(),
        )
    } else {
        let count = field.variables.len();
        (count > MOST_VARIABLES).then(|| {
            format!("The model has {count} variables, and branches are followed for up to {MOST_VARIABLES}.")
        })
    }
}

/// `early` is shown the fixed points before the slower work on cycles begins.
pub fn survey(question: &Question, depth: Depth, early: impl FnOnce(&Diagram)) -> Result<Diagram> {
    let field = question.dynamics.field(&question.values, question.time);
    let mut diagram = Diagram { is_of_map: field.is_map, ..Diagram::default() };
    if let Some(reason) = unable(&field) {
        diagram.is_unfinished = true;
        diagram.note(reason);
        return Ok(diagram);
    }
    if field.has_events {
        diagram.is_unfinished = true;
        diagram.note(
            "The model's events are left out, and with them any cycle that they make.".to_owned(),
        );
    }
    if field.changes_with_time {
        diagram.note(format!(
            "What changes with time is held as it is at t = {}.",
            brief(question.time)
        ));
    }
    let seeds = seeds::search(question)?;
    log::debug!("following branches from {} fixed points", seeds.len());
    let stays_positive = seeds::stays_positive(question);
    let bounds = seeds::bounds(question, &field, stays_positive);
    let family = Family::new(question, field, seeds::sizes(question, &seeds), bounds);
    if family.dimensions() == 0 {
        diagram.note("Without noise nothing moves, so every state is a fixed point.".to_owned());
        return Ok(diagram);
    }
    let known = seeds
        .iter()
        .map(|seed| &seed.state)
        .chain(question.visited)
        .flat_map(|state| family.point(state));
    let farthest = 1e3 * known.map(f64::abs).fold(10.0, f64::max);
    let mut survey = Survey {
        family: &family,
        depth,
        farthest,
        stays_positive,
        diagram,
        endings: BTreeMap::new(),
    };
    let curves = survey.follow_fixed_points(&seeds)?;
    if family.field.is_map {
        survey.follow_doublings(curves)?;
    } else if family.dimensions() > 1 {
        log::debug!("{} curves of fixed points are done; following the cycles", curves.len());
        early(&survey.diagram);
        CycleCurves::new(&mut survey).follow_cycles(&curves)?;
    }
    survey.diagram.join_infinite_periods_to_folds(question.span);
    survey.note_endings();
    survey.note_gaps();
    // A map's columns are surveyed side by side, and what they have found so far would depend on
    // the threads.
    if !matches!(depth, Depth::Regimes) {
        for diagnostic in question.sink.diagnostics() {
            survey.diagram.note(diagnostic.text);
        }
    }
    Ok(survey.diagram)
}
