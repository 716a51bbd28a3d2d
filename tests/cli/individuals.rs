//! Individuals as data, and the presets that hold them.

use super::{Folder, output, rows};

#[test]
fn the_rows_add_up_to_the_series() {
    for (source, column, value, series) in [
        ("termite --set duration=30 --set sample_interval=10", "kind", "soldier", "soldiers"),
        ("termite --set duration=2 --set predator_time=1", "kind", "predator", "predators"),
        ("britton-direct/small-fickle-colony --set start_2=3", "nest", "2", "y2"),
        ("hive --set duration=60 --set sample_interval=20", "patch", "1", "foragers_1"),
    ] {
        let individuals = rows(&output(&format!("run {source} --individuals")));
        for row in rows(&output(&format!("run {source}"))) {
            let count = individuals
                .iter()
                .filter(|one| one["t"] == row["t"] && one[column] == value)
                .count();
            assert_eq!(count.to_string(), row[series], "{source} at {}", row["t"]);
        }
    }
}

#[test]
fn a_predator_keeps_its_id_when_another_is_removed() {
    let edits = "--edit 0:drop_predator:0.2:0.2 --edit 0:drop_predator:1.8:1.8 --edit 0.05:remove_predator:0.2:0.2";
    let table =
        output(&format!("run termite --set termites=2 --set duration=0.1 {edits} --individuals"));
    assert!(table.starts_with("t,id,kind,x,y,hormone\n"));
    let last = rows(&table).pop().unwrap();
    assert_eq!([&last["id"], &last["kind"], &last["hormone"]], ["4", "predator", ""]);
}

#[test]
fn each_model_lists_whole_rows_or_says_why_not_and_an_arena_exports_one_moment() {
    let folder = Folder::new();
    for model in [
        "termite-mean-field",
        "cricket-fight",
        "cricket-society",
        "moth-plume",
        "hive",
        "pratt/whole-ants",
    ] {
        let table = output(&format!("run {model} --set duration=2 --individuals"));
        let widths: Vec<usize> = table.lines().map(|line| line.split(',').count()).collect();
        assert!(widths.len() > 2 && widths.iter().all(|&width| width == widths[0]), "{model}");
        folder.ends(0, &format!("plot {model} --set duration=2 --view arena --out moment.csv"));
        let at_end: Vec<&str> =
            table.lines().filter(|line| line.starts_with("2,") || line.starts_with("t,")).collect();
        assert_eq!(folder.read("moment.csv").lines().collect::<Vec<_>>(), at_end, "{model}");
    }
    assert!(folder.ends(2, "run pratt --individuals").contains("`ants`"));
    assert!(folder.ends(2, "run gaze --individuals").contains("no individuals"));
}

#[test]
fn only_a_preset_that_needs_the_newer_format_is_written_in_it() {
    let folder = Folder::new();
    for (command, version) in [
        ("run pratt", 1),
        ("run pratt --set ants=individual", 2),
        ("run hive", 2),
        ("sweep pratt --vary ants=continuous,individual", 2),
    ] {
        folder.ends(0, &format!("{command} --save p.ron --out rows.csv"));
        let saved = folder.read("p.ron");
        assert!(saved.contains(&format!("version: {version},")), "{command}");
        assert!(version > 1 || !saved.contains("\"ants\""));
    }
}

#[test]
fn every_mistake_is_listed_and_any_text_can_have_fewer_rows() {
    let folder = Folder::new();
    folder.write("wrong.ode", "par rate=1\nn'=rtae*n\nm'=(n");
    let told = folder.ends(2, "run wrong.ode");
    assert!(
        told.contains("line 2, column 4: unknown name `rtae`")
            && told.contains("\nline 3, column 5"),
        "{told}"
    );

    folder.write("right.ode", "n'=1\n@ total=100");
    assert_eq!(folder.output("run right.ode --set sample_interval=50").lines().count(), 4);
}
