//! No number misleads.

use super::{Folder, command, output, rows, succeed};
use std::collections::HashMap;

type Row = HashMap<String, String>;

fn column<'a>(rows: &'a [Row], key: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[key].as_str()).collect()
}

/// A layer of a plot's data, and the command's warnings.
fn plotted(arguments: &str, layer: &str) -> (Vec<Row>, String) {
    let folder = Folder::new();
    let warnings = folder.ends(0, &format!("plot {arguments} --out data.csv"));
    (
        rows(&folder.read("data.csv")).into_iter().filter(|row| row["layer"] == layer).collect(),
        warnings,
    )
}

#[test]
fn a_point_has_its_n_and_an_interval_only_from_two_runs() {
    let sweep = "gaze --set threshold=3 --vary noise=0.01,0.05,0.3 --runs 200";
    let (points, warnings) = plotted(&format!("{sweep} --show decision_time"), "decision time");
    let decided = rows(&output(&format!("sweep {sweep}")))
        .into_iter()
        .filter(|row| !row["decision_time"].is_empty());
    let at_most_noise = decided.filter(|row| row["noise"] == "0.3").count().to_string();
    assert_eq!(column(&points, "n"), ["0", "1", &at_most_noise]);
    let are_empty =
        |key: &str| column(&points, key).into_iter().map(str::is_empty).collect::<Vec<_>>();
    assert_eq!([are_empty("y"), are_empty("low")], [[true, false, false], [true, true, false]]);
    assert!(warnings.contains("No run had a decision time at noise 0.01."), "{warnings}");
}

#[test]
fn repeated_levels_are_left_out_with_a_note() {
    for (range, levels) in [
        ("predators=0:2:7", &["0", "1", "2"][..]),
        ("predators=3:1:1e12:log", &["3", "2", "1"]),
        ("speed=0.5,1,0.5", &["0.5", "1"]),
        ("speed=1:1:4", &["1"]),
    ] {
        let folder = Folder::new();
        let key = range.split('=').next().unwrap();
        assert!(
            folder
                .ends(0, &format!("sweep termite --set duration=1 --vary {range} --out t.csv"))
                .contains("repeats")
        );
        assert_eq!(column(&rows(&folder.read("t.csv")), key), levels);
    }
}

#[test]
fn listed_levels_are_drawn_in_order() {
    let (line, _) = plotted("gaze --vary input_1=0.1,0,0.08,0.03 --runs 50 --show choice=1", "");
    assert_eq!(column(&line, "x"), ["0", "0.03", "0.08", "0.1"]);
    let (branch, _) =
        plotted("pratt --view phase --plot bifurcation --vary leak_1=0.5,0.2,0.3", "stable");
    assert_eq!(column(&branch, "x"), ["0.2", "0.3", "0.5"]);
    let map = |levels: &str| {
        plotted(&format!("bee --vary quantity={levels} --vary quality=9,16"), "quantity spikes").0
    };
    assert_eq!(map("14,2,8"), map("2,8,14"));
}

#[test]
fn what_has_no_effect_gets_a_warning() {
    for arguments in [
        "run gaze --edit 50:input_1=1 --summary",
        "run gaze --edit 30:input_1=1",
        "sweep gaze --edit 20:input_1=1 --vary duration=30,10",
        "plot gaze --edit 50:input_1=1 --out a.svg",
        "step-check bee --edit 5000:quality=1",
        "sweep gaze --set noise=1 --vary noise=0.1,0.2",
        "plot gaze --show lead --out a.svg",
    ] {
        assert!(Folder::new().ends(0, arguments).contains("no effect"), "{arguments}");
    }
    assert_eq!(Folder::new().ends(0, "run gaze --edit 29.8:input_1=1"), "");
}

#[test]
fn times_are_written_as_the_step_is() {
    let table = rows(&output("run gaze --set dt=0.3"));
    let expected: Vec<String> =
        (0..=100).map(|step| (f64::from(3 * step) / 10.0).to_string()).collect();
    assert_eq!(column(&table, "t"), expected);
}

#[test]
fn feedback_is_over_the_whole_colony_when_pursuers_exchange() {
    let table = rows(&output("run termite --set silence=off"));
    let number = |row: &Row, key: &str| row[key].parse::<f64>().unwrap();
    assert!(table.iter().any(|row| number(row, "followers") > 0.0));
    assert!(
        table.iter().all(|row| (number(row, "feedback") - (number(row, "mean_hormone") - 0.3))
            .abs()
            < 1e-12)
    );
}

#[test]
fn the_variance_of_no_workers_is_an_empty_cell() {
    let settings = "termite --set initial_hormone=0.9 --set duration=0.1";
    assert_eq!(column(&rows(&output(&format!("run {settings}"))), "worker_variance"), [""; 3]);
    let (curve, _) = plotted(&format!("{settings} --runs 3 --plot variance"), "variance");
    assert_eq!(column(&curve, "y"), [""; 3]);
}

#[test]
fn no_break_spaces_count_as_spaces() {
    let pasted = ["run\u{A0}gaze", "--set\u{A0}noise=0.2\u{202F}--summary\u{A0}"];
    assert_eq!(succeed(command("").args(pasted)), output("run gaze --set noise=0.2 --summary"));
}

#[test]
fn a_timed_edit_that_overrides_a_swept_or_fitted_value_is_told() {
    let folder = Folder::new();
    folder.write("decay.ode", "par k=1, c=1\nx'=-k*x\ninit x=1\n@ total=3");
    folder.write("decay.csv", "t,x\n0.5,0.61\n1,0.36\n1.5,0.23\n2,0.13\n3,0.05");
    for command in ["sweep decay.ode --vary k=1:2:3", "fit decay.ode --data decay.csv --free k=0:3"]
    {
        let told = folder.ends(0, &format!("{command} --edit 1:k=0.5"));
        assert!(told.contains("`1:k=0.5` overrides the"), "{told}");
        assert!(!folder.ends(0, &format!("{command} --edit 1:c=0.5")).contains("overrides"));
    }
}
