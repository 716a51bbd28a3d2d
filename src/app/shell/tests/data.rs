//! Overlaying and fitting a table in the window.

use super::*;

fn misfit(window: &Window) -> f64 {
    window.state().state.fitting.overlaid().unwrap().loss
}

#[test]
fn a_table_is_overlaid_then_fitted_in_one_step_of_undo() {
    let home = tempfile::tempdir().unwrap();
    let (model, table) = (home.path().join("line.ode"), home.path().join("line.csv"));
    std::fs::write(&model, "par b=1\nx'=b").unwrap();
    std::fs::write(&table, "Time (s);X\n1;2,5\n2;5\n").unwrap();
    let mut window = launch(home.path(), model.to_str());
    ask(&mut window, Intent::Open(table));
    wait(&mut window, |state| state.fitting.overlaid().is_some());
    assert!((misfit(&window) - 11.25).abs() < 1e-9);
    assert!(window.state().state.plots[0].layers.iter().any(|layer| layer.name == "data"));

    type_into(&mut window, "b value", "2");
    wait(&mut window, |state| state.fitting.overlaid().is_some_and(|overlaid| overlaid.loss < 2.0));
    assert!((misfit(&window) - 1.25).abs() < 1e-9);

    window.get_by_role_and_label(Role::CheckBox, "b").click();
    settle(&mut window);
    type_into(&mut window, "b to", "9");
    click(&mut window, "Fit");
    wait(&mut window, |state| state.fitting.outcome.is_some());
    assert!((value(&window, "b") - 2.5).abs() < 1e-6);
    ask(&mut window, Intent::Undo);
    assert_eq!(value(&window, "b"), 2.0);

    let before = window.state().state.document.preset().clone();
    drop(window);
    assert_eq!(*launch(home.path(), None).state().state.document.preset(), before);
}
