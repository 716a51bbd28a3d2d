//! Measuring runs and tracks, and fitting the one to the other.

use super::{Folder, json, rows};
use serde_json::Value;

const KEYS: [&str; 9] = [
    "mean_speed",
    "paused",
    "mean_pause",
    "mean_cos_turn",
    "mean_nearest",
    "polarisation",
    "mean_group_size",
    "contact_rate",
    "reached",
];
const THRESHOLDS: &str = "--still 0.05 --within 2 --reach 8";
const WALK: &str = "par v=2, s=0.6\narena 12, 9, wrap\neach ant, 20\nwiener w\nspeed=v\nheading'=s*w\nend\n@ total=30, dt=0.1";

fn folder_with(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.ode", text);
    folder
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let found = found.as_f64().unwrap();
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found}, not {expected}");
}

#[test]
fn a_diffusing_heading_has_its_closed_form_across_a_wrapped_edge() {
    let folder = folder_with(&WALK.replace("ant, 20", "ant, 2000").replace("dt=0.1", "dt=0.05"));
    let measured = folder.json("measure model.ode --every 1 --json");
    let diffusion = 0.6 * 0.6 / 2.0;
    for point in &measured["msd"].as_array().unwrap()[..20] {
        let time = diffusion * point["lag"].as_f64().unwrap();
        let expected = 2.0 * 4.0 / (diffusion * diffusion) * (time - 1.0 + (-time).exp());
        // Three standard errors at the longest of these lags.
        assert_near(&point["value"], expected, 0.04);
    }
    // Places that are spread evenly at random are 1/(2 sqrt(density)) from their nearest.
    assert_near(&measured["mean_nearest"], 0.5 * (12.0 * 9.0 / 2000.0_f64).sqrt(), 0.01);
}

#[test]
fn a_runs_individuals_read_back_to_its_measures_and_those_are_its_results() {
    let births = "arena 12, 9, wrap, walls\neach ant, 12\nwiener w\nstates a, b\nspeed=3*a\nheading'=w\n\
        rule a -> b : 0.5\nrule b -> a : 1\nrule : 0.05 {die}\nrule : 0.05 {bear ant}\nend\n@ total=20.03, dt=0.1, nout=2";
    for (text, source) in [
        (WALK, "model.ode"),
        (births, "model.ode"),
        ("", "termite --set duration=3 --set predator_time=1"),
    ] {
        let folder = folder_with(text);
        folder.output(&format!("run {source} --individuals --out tracks.csv"));
        for every in [0.2, 0.6] {
            let of_run =
                folder.json(&format!("measure {source} --every {every} {THRESHOLDS} --json"));
            let of_file = folder
                .json(&format!("measure --tracks tracks.csv --every {every} {THRESHOLDS} --json"));
            let results = folder.json(&format!(
                "run {source} --summary --measure --set measure_every={every} --set measure_still=0.05 --set measure_within=2 --set measure_reach=8"
            ));
            assert_eq!(of_file["steps"], of_run["steps"], "{source}");
            assert_near(
                &of_file["msd"][3]["value"],
                of_run["msd"][3]["value"].as_f64().unwrap(),
                1e-9,
            );
            for key in KEYS {
                for other in [&of_file, &results] {
                    match of_run[key].as_f64() {
                        Some(value) => assert_near(&other[key], value, 1e-9),
                        None => assert!(other[key].is_null(), "{key}"),
                    }
                }
            }
        }
    }
}

#[test]
fn measuring_changes_no_run_and_its_numbers_can_be_swept_and_saved() {
    let plain = json("run termite --set duration=20 --summary");
    let measured = json("run termite --set duration=20 --summary --measure");
    assert!(plain.as_object().unwrap().iter().all(|(key, value)| measured[key] == *value));
    assert!(plain.get("mean_speed").is_none());

    let folder = folder_with(WALK);
    let swept = folder.output("sweep model.ode --measure --vary v=1,3 --runs 2 --save sweep.ron");
    for row in rows(&swept) {
        assert_near(&row["mean_speed"].parse().unwrap(), row["v"].parse().unwrap(), 1e-9);
    }
    assert_eq!(folder.output("sweep sweep.ron"), swept);
    folder.output("plot model.ode --vary s=0,1 --runs 2 --show mean_cos_turn --out turns.svg");
    assert!(folder.ends(2, "run gaze --measure").contains("no individuals with places"));
}

#[test]
fn a_histogram_and_a_log_of_contacts_count_what_the_text_says() {
    let folder = folder_with(
        "arena 20, 5, walls\neach ant, 2\ninit x=if(id==1)then(2)else(12), y=1, heading=0\nspeed=(id==1)\nend\n@ total=15, dt=0.5",
    );
    let contacts = rows(&folder.output("measure model.ode --within 1.2 --contacts"));
    assert_eq!(contacts.len(), 1);
    assert_eq!(
        ["id", "other", "start", "end"].map(|key| contacts[0][key].as_str()),
        ["1", "2", "9", "11"]
    );

    let histogram =
        &folder.json("measure model.ode --histogram x --from 4 --to 4 --json")["histogram"];
    assert_eq!(histogram["kinds"]["ant"]["counts"], serde_json::json!([1, 0, 0, 0, 0, 0, 1]));
}

#[test]
fn a_fit_finds_the_truth_on_any_number_of_threads_and_names_what_a_model_lacks() {
    let folder = folder_with(&WALK.replace("ant, 20", "ant, 5"));
    folder.output("run model.ode --individuals --seed 9 --set v=3 --set s=0.9 --out tracks.csv");
    let flags = "--tracks tracks.csv --every 0.5 --free v=1:6 --free s=0:2 --json";
    let fit = folder.json(&format!("fit model.ode {flags} --threads 1 --save fit.ron"));
    assert_eq!(fit, folder.json(&format!("fit model.ode {flags} --threads 3")));
    for (name, truth) in [("v", 3.0), ("s", 0.9)] {
        let [low, value, high] =
            ["low", "value", "high"].map(|key| fit["parameters"][name][key].as_f64().unwrap());
        // Twice the interval is about four standard errors.
        assert!((value - truth).abs() < high - low && high - low < 0.3 * truth, "{fit}");
    }

    folder.output("plot fit.ron --out a.svg");
    folder.output("plot a.svg --out b.svg");
    assert_eq!(folder.read("a.svg"), folder.read("b.svg"));
    assert!(
        folder.read("a.svg").contains("Fitted")
            && folder.output("methods fit.ron").contains("Wood")
    );
    folder.output("plot fit.ron --set v=2 --out c.svg");
    assert!(!folder.read("c.svg").contains("Fitted"));

    let social = WALK
        .replace("ant, 20", "ant, 5")
        .replace("s*w", "s*w+3*mean(ant,20)of(sin(other.heading-heading))");
    folder.write("social.ode", social);
    folder.output("run social.ode --individuals --seed 9 --out tracks.csv");
    let fit = folder.json(&format!("fit social.ode {flags} --rival"));
    let is_wrong = |fit: &Value| {
        fit["measures"]
            .as_array()
            .unwrap()
            .iter()
            .any(|own| own["key"] == "polarisation" && own["wrong"] == true)
    };
    assert!(is_wrong(&fit["rival"]) && !is_wrong(&fit), "{fit}");
    assert!(fit["comparison"].as_str().unwrap().contains("better with its"));
}

#[test]
fn large_tracks_stay_outside_a_preset_and_are_never_taken_for_others() {
    let folder = Folder::new();
    let table = |pace: u32| {
        String::from("frame,x,y,remark\n")
            + &String::from_iter(
                (0..9000).map(|frame| format!("{frame},{:06},0,{:500}.\n", pace * frame, "")),
            )
    };
    folder.write("big.csv", table(2));
    folder.output("measure --tracks big.csv --fps 10 --save study.ron");
    assert!(folder.read("study.ron").len() < 2000);

    std::fs::create_dir(folder.path("moved")).unwrap();
    let relocate = |name: &str| {
        std::fs::rename(folder.path(name), folder.path(&format!("moved/{name}"))).unwrap()
    };
    relocate("big.csv");
    assert!(folder.ends(2, "measure study.ron").contains("no longer at"));
    assert_eq!(folder.json("measure study.ron --tracks moved/big.csv --json")["mean_speed"], 20.0);
    relocate("study.ron");
    assert_eq!(folder.json("measure moved/study.ron --json")["mean_speed"], 20.0);
    folder.write("moved/big.csv", table(3));
    assert!(folder.ends(2, "measure moved/study.ron").contains("has changed"));
}

#[test]
fn the_frozen_tracks_open_whole() {
    let folder = Folder::new();
    folder.write("old.ron", include_str!("../frozen/preset-5-tracks.ron"));
    let measured = folder.json("measure old.ron --runs 2 --json");
    assert_eq!((&measured["steps"], &measured["units"]["length"]), (&60.into(), &"mm".into()));
    assert!(measured["groups"]["female"]["simulated"]["mean_speed"].is_object());
    folder.output("plot old.ron --out old.svg");
    folder.output("plot old.ron --view arena --time 1 --out arena.svg");
    assert!(
        folder.read("old.svg").contains("Fitted")
            && folder.read("arena.svg").contains("tracked female")
    );
}

#[test]
fn a_broken_track_is_compared_only_with_a_crowd_of_the_real_size() {
    let folder = folder_with(WALK);
    let rows = (0..60).map(|frame| {
        let renamed = if frame < 30 { "b" } else { "c" };
        format!("{frame},a,{frame},1\n{frame},{renamed},{frame},3\n")
    });
    folder.write("broken.csv", format!("frame,id,x,y\n{}", String::from_iter(rows)));
    folder.write("pair.ode", WALK.replace("ant, 20", "ant, 2"));
    for (model, is_other) in [("model.ode", true), ("pair.ode", false)] {
        let told = folder
            .json(&format!("measure {model} --tracks broken.csv --fps 10 --json"))
            .to_string();
        assert_eq!(told.contains("A trial has 2 animals and the model has"), is_other, "{model}");
    }
}

#[test]
fn a_models_file_keeps_its_times() {
    let folder = folder_with(&WALK.replace("total=30", "total=30, trans=10"));
    folder.output("run model.ode --individuals --out rows.csv");
    let [of_run, of_file] = ["model.ode", "--tracks rows.csv"]
        .map(|source| folder.json(&format!("measure {source} --from 20 --to 25 --json")));
    assert_eq!(of_run["steps"], of_file["steps"]);
    assert_near(&of_file["mean_nearest"], of_run["mean_nearest"].as_f64().unwrap(), 1e-9);
}
