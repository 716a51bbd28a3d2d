//! `bifurcations`, and the diagrams of `plot`.

use super::{Folder, json, output, rows};

#[test]
fn the_points_come_with_their_kinds_values_and_states() {
    let found = json("bifurcations equations/budworm --vary r=0.1:1 --json");
    let points = found["points"].as_array().unwrap();
    assert_eq!(points.len(), 2);
    for (point, (value, size)) in points.iter().zip([(0.38397, 4.7813), (0.55953, 1.1378)]) {
        assert_eq!(point["kind"], "fold");
        assert!((point["value"].as_f64().unwrap() - value).abs() < 1e-5);
        assert!((point["state"]["u"].as_f64().unwrap() - size).abs() < 1e-4);
    }
    assert_eq!(
        (found["branches"].as_array().unwrap().len(), found["notes"].as_array().unwrap().len()),
        (4, 0)
    );
    assert!(output("bifurcations equations/blowflies").contains("Note: The model has delays"));
}

#[test]
fn a_map_with_runs_laid_over_its_diagram_is_drawn_again_from_its_figure() {
    let folder = Folder::new();
    folder.ends(0, "plot equations/budworm --view phase --vary k=2:30 --vary r=0.1:0.8 --runs 2 --out first.svg");
    assert!(folder.read("first.svg").contains("version: 4"));
    folder.ends(0, "plot first.svg --out second.svg");
    assert!(folder.read("first.svg") == folder.read("second.svg"));
    folder.ends(0, "plot first.svg --out data.csv");
    let rows = rows(&folder.read("data.csv"));
    let of_layer = |layer: &'static str| rows.iter().filter(move |row| row["layer"] == layer);
    assert_eq!(of_layer("where a run ends").count(), 60);
    // The two folds meet in a cusp at k = 3√3.
    let cusp = of_layer("several stable states")
        .map(|row| row["x"].parse().unwrap())
        .fold(f64::INFINITY, f64::min);
    assert!((cusp - 27f64.sqrt()).abs() < 0.1, "{cusp}");
}
