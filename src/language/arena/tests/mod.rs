mod behaviour;
mod bodies;
mod edges;
mod examples;
mod fairness;
mod floor;
mod links;
mod measures;
mod misleading;
mod mistakes;
mod neighbours;
mod pairs;
mod partners;
mod properties;
mod side_by_side;
mod spaceless;
mod step_check;

use crate::Scenario;
use crate::host::threads::Cancel;
use crate::language::tests::{failure, last, moments, scenario};
use crate::models::testing::{assert_near, seeded};
use crate::sim::Run;
use std::collections::BTreeMap;

/// An individual's columns by name, with its id.
type Row = BTreeMap<String, f64>;

fn everyone(run: &Run) -> Vec<Row> {
    let names = run.setup().individual_columns().unwrap();
    let mut rows = Vec::new();
    let mut add = |individual: crate::sim::Individual| {
        let id = [("id".to_owned(), individual.id as f64)];
        rows.push(
            names.iter().cloned().zip(individual.numbers.iter().copied()).chain(id).collect(),
        );
        Ok(())
    };
    run.simulation().individuals(&mut add).unwrap();
    rows
}

fn finished(scenario: &Scenario) -> Run {
    let mut run = Run::start(&scenario.0.setup).unwrap();
    run.finish(&Cancel::default()).unwrap();
    run
}

/// What a run of the text warns of, from the compiler and then from the run.
fn warnings(text: &str) -> String {
    let run = finished(&scenario(text));
    let of_text = run.setup().model.info().script.as_ref().unwrap().warnings.clone();
    Vec::from_iter(of_text.into_iter().chain(run.diagnostics()).map(|own| own.text)).join("\n")
}

fn series(text: &str, key: &str) -> Vec<f64> {
    scenario(text).series().unwrap().get(key).unwrap().to_vec()
}

fn edited(text: &str, edits: &[&str]) -> Scenario {
    let mut scenario = scenario(text);
    for edit in edits {
        let setup = &mut scenario.0.setup;
        setup.add_edit(setup.parse_edit(edit).unwrap()).unwrap();
    }
    scenario
}
