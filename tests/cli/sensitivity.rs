//! `sensitivity`, `sweep --points` and `methods`.

use super::{Folder, rows};

/// Ishigami's function with noise of SD 2, and a parameter that does nothing.
const ISHIGAMI: &str = "par a=0, b=0, c=0, idle=0\nwiener w\ne'=2*w\n\
    aux y=sin(a)+7*sin(b)^2+0.1*c^4*sin(a)+e\n@ total=1, dt=1";
const ANALYSIS: &str = "sensitivity m.ode --vary a=-3.14159:3.14159 --vary b=-3.14159:3.14159 \
    --vary c=-3.14159:3.14159 --vary idle=0:1 --show y";

fn folder_with(model: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.ode", model);
    folder
}

#[test]
fn the_indices_of_ishigamis_function_are_those_of_its_closed_form() {
    let found = folder_with(ISHIGAMI).json(&format!("{ANALYSIS} --runs 70000 --json"));
    let y = &found["results"]["y"];
    let truth =
        [("a", 0.2435, 0.4326), ("b", 0.3432, 0.3432), ("c", 0.0, 0.1891), ("idle", 0.0, 0.0)];
    for (key, first, total) in truth {
        for (kind, expected) in [("first", first), ("total", total)] {
            let index = y["parameters"][key][kind].as_f64().unwrap();
            assert!((index - expected).abs() < 0.02, "{key} {kind} {index}");
        }
    }
    assert!((y["chance"].as_f64().unwrap() - 0.2242).abs() < 0.02);
    assert_eq!(found["notes"], serde_json::json!([]));
}

#[test]
fn merged_shards_and_a_saved_preset_give_the_whole_analysis() {
    let folder = folder_with(ISHIGAMI);
    let whole = folder.json(&format!("{ANALYSIS} --runs 700 --save s.ron --json"));
    assert!(whole["notes"].to_string().contains("More runs are needed"));
    assert_eq!(folder.json("sensitivity s.ron --threads 1 --json"), whole);
    for shard in 1..=3 {
        folder.output(&format!("sensitivity s.ron --shard {shard}/3 --resume --out {shard}.csv"));
    }
    assert_eq!(folder.json("sensitivity s.ron --json --merge 3.csv 1.csv 2.csv"), whole);
    folder.ends(2, "sensitivity s.ron --merge 1.csv 3.csv");
    folder.ends(2, "sensitivity s.ron --seed 5 --merge 1.csv 2.csv 3.csv");

    let methods = folder.output("methods s.ron");
    assert!(methods.contains("700 runs") && methods.contains("Sobol"), "{methods}");
}

#[test]
fn a_shard_whose_settings_changed_a_tenth_of_its_runs_is_refused() {
    let folder = folder_with("par a=0, b=0, c=0\naux y=a+b+c*heav(a-0.9)");
    let analysis = "sensitivity m.ode --vary a=0:1 --vary b=0:1 --runs 2000";
    folder.output(&format!("{analysis} --shard 1/2 --out 1.csv"));
    folder.output(&format!("{analysis} --shard 2/2 --set c=5 --out 2.csv"));
    assert!(folder.ends(2, &format!("{analysis} --merge 1.csv 2.csv")).contains("other settings"));
}

#[test]
fn undecided_runs_are_told_of() {
    let folder = folder_with("par b=1\nx'=b\nchoose x>1\n@ total=1");
    let found =
        folder.json("sensitivity m.ode --vary b=0.5:3 --show decision_time --runs 400 --json");
    assert!(found["notes"].to_string().contains("decision_time"), "{found}");
}

#[test]
fn the_frozen_analysis_opens() {
    let folder = Folder::new();
    folder.write("old.ron", include_str!("../frozen/preset-5-sensitivity.ron"));
    // The variances of the two terms of a + 2b are as 1 to 4.
    let found = folder.json("sensitivity old.ron --json");
    let index = found["results"]["y"]["parameters"]["b"]["total"].as_f64().unwrap();
    assert!((index - 0.8).abs() < 0.02);
}

#[test]
fn a_table_of_points_is_run_row_by_row() {
    let folder = folder_with("par a=0, b=0\naux y=a+2*b");
    folder.write("p.csv", "B,a,seed\n1,0.5,7\n-2,3,8\n1,0.5,9\n");
    let found = rows(&folder.output("sweep m.ode --points p.csv"));
    let column =
        |key: &str| Vec::from_iter(found.iter().map(|row| row[key].parse::<f64>().unwrap()));
    assert_eq!(column("y"), [2.5, -1.0, 2.5]);
    assert_eq!(column("seed"), [7.0, 8.0, 9.0]);

    folder.write("p.csv", "a,b\n1,2\n3,\n");
    assert!(folder.ends(2, "sweep m.ode --points p.csv").contains("row 3"));
}
