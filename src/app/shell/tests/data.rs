//! Overlaying and fitting a table in the window.

use super::*;
use crate::host::disk;

fn misfit(window: &Window) -> f64 {
    window.state().state.fitting.overlaid().unwrap().loss
}

fn has_fit(state: &State) -> bool {
    state.document.preset().data.as_ref().is_some_and(|data| data.record.is_some())
}

#[test]
fn a_table_is_overlaid_then_fitted_in_one_step_of_undo() {
    let home = tempfile::tempdir().unwrap();
    let model = home.path().join("line.ode");
    let table = home.path().join("line.csv");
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
    wait(&mut window, has_fit);
    assert!((value(&window, "b") - 2.5).abs() < 1e-6);
    ask(&mut window, Intent::Undo);
    assert_eq!(value(&window, "b"), 2.0);

    let before = window.state().state.document.preset().clone();
    drop(window);
    assert_eq!(*launch(home.path(), None).state().state.document.preset(), before);
}

#[test]
fn a_fit_that_ends_after_the_settings_changed_is_taken_only_on_request() {
    let home = tempfile::tempdir().unwrap();
    let preset =
        Preset::from_ron(include_str!("../../../../tests/frozen/preset-3-data.ron")).unwrap();
    let mut window = launch(home.path(), None);
    ask(&mut window, Intent::Adopt(Box::new(preset)));
    ask(&mut window, Intent::Show("data"));
    let rate = |window: &Window| {
        window.state().state.document.preset().data.as_ref().unwrap().constants[0].1
    };
    window.state_mut().intents.extend([Intent::Fit, Intent::Seed(99)]);
    wait(&mut window, |state| state.fitting.finished.is_some());
    assert_eq!(rate(&window), 0.5);
    click(&mut window, "Take its values");
    assert!((rate(&window) - 2f64.ln()).abs() < 1e-6);
}

#[test]
fn a_large_table_is_stored_once_and_comes_back() {
    let home = tempfile::tempdir().unwrap();
    let table = home.path().join("large.csv");
    let stored = home.path().join("tables");
    let rows: String = (0..30_000).map(|row| format!("{},{row}\n", row % 10)).collect();
    std::fs::write(&table, [b"t (\xB5s),x\n", rows.as_bytes()].concat()).unwrap();
    let mut window = launch(home.path(), Some("equations"));
    ask(&mut window, Intent::Open(table));
    drop(window);
    let stamps = || disk::list(&stored).iter().map(|path| disk::stamp(path)).collect::<Vec<_>>();
    let first = stamps();

    let mut window = launch(home.path(), None);
    ask(&mut window, Intent::Seed(5));
    let before = window.state().state.document.preset().clone();
    drop(window);
    assert_eq!((first.len(), stamps()), (1, first));
    assert!(disk::stamp(&home.path().join("state.json")).unwrap().1 < 10_000);
    let mut window = launch(home.path(), None);
    assert!(
        *window.state().state.document.preset() == before
            && before.data.unwrap().table.rows() == 30_000
    );

    ask(&mut window, Intent::Data(None));
    drop(window);
    assert!(stamps().is_empty());
}

#[test]
fn a_tick_gives_each_group_a_value_and_the_run_follows_the_group_shown() {
    let home = tempfile::tempdir().unwrap();
    let model = home.path().join("line.ode");
    let table = home.path().join("line.csv");
    std::fs::write(&model, "par b=1\nx'=b").unwrap();
    std::fs::write(&table, "diet,t,x\n0.5 M,1,2\n0.5 M,2,4\n1 M,1,3\n1 M,2,6\n").unwrap();
    let mut window = launch(home.path(), model.to_str());
    ask(&mut window, Intent::Open(table));
    wait(&mut window, |state| state.fitting.overlaid().is_some());
    window.get_by_role_and_label(Role::CheckBox, "b").click();
    settle(&mut window);
    type_into(&mut window, "b to", "9");
    click(&mut window, "b for each group");
    click(&mut window, "Fit");
    let runs_at = |slope: f64| {
        move |state: &State| (state.playback.setup.values.get("b") - slope).abs() < 1e-6
    };
    wait(&mut window, runs_at(2.0));
    window.get_by_label("set by the data");

    let data = window.state().state.document.preset().data.clone().unwrap();
    ask(
        &mut window,
        Intent::Data(Some(crate::tables::Data { shown: "1 M".to_owned(), ..data.clone() })),
    );
    wait(&mut window, runs_at(3.0));

    type_into(&mut window, "Map of x", "xx");
    type_into(&mut window, "Map of x", "x");
    let mended = window.state().state.document.preset().data.clone().unwrap();
    assert_eq!((mended.constants, mended.record), (data.constants, data.record));
}

#[test]
fn a_proposed_design_is_taken_and_its_fit_is_a_rival_of_another_model() {
    let home = tempfile::tempdir().unwrap();
    let path = |name: &str, text: &str| {
        std::fs::write(home.path().join(name), text).unwrap();
        home.path().join(name)
    };
    let line = path("line.ode", "par b=1\naux x=b*t");
    let level = path("level.ode", "par b=1\naux x=b");
    let table = path("jars.csv", "jar,t,x\na,1,1\na,2,2.1\nb,1,1.2\nb,2,2.3\nc,1,0.8\nc,2,1.7\n");
    let data = |window: &Window| window.state().state.document.preset().data.clone().unwrap();
    let fit_and_keep = |window: &mut Window| {
        window.get_by_role_and_label(Role::CheckBox, "b").click();
        settle(window);
        click(window, "Fit");
        wait(window, |state| {
            let compared = &state.fitting.compared;
            compared.running().is_none() && compared.shown().is_some_and(|own| own.rival.is_some())
        });
        click(window, "Keep as a rival");
    };

    let mut window = launch(home.path(), line.to_str());
    ask(&mut window, Intent::Open(table));
    wait(&mut window, |state| state.fitting.overlaid().is_some());
    click(&mut window, "Yes, fit it so");
    assert_eq!(data(&window).subject, "jar");
    fit_and_keep(&mut window);

    ask(&mut window, Intent::Open(level));
    wait(&mut window, |state| state.document.preset().data.is_none());
    ask(&mut window, Intent::Show("data"));
    click(&mut window, "Use jars.csv again");
    wait(&mut window, |state| state.fitting.overlaid().is_some());
    fit_and_keep(&mut window);
    let kept = data(&window);
    assert!(kept.subject == "jar" && kept.rivals[0].aic < kept.rivals[1].aic);

    let first = Preset::of_rival(&kept.rivals[0], &kept).unwrap();
    assert_eq!(first.saved_fit_as_rival(&Default::default()).unwrap().aic, kept.rivals[0].aic);
}
