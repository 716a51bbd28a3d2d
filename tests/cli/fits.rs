//! `fit` and `plot --data`.

use std::path::Path;
use std::process::{Command, Output};

fn run_in(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_insectarium"))
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

#[test]
fn a_saved_fit_and_its_figure_repeat_without_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, read) =
        (folder.path(), |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap());
    std::fs::write(folder.join("line.ode"), "par b=1\nx'=b").unwrap();
    std::fs::write(
        folder.join("line.csv"),
        "t,=Dose,x,secret\n1,1,2.1,a\n2,1,3.9,b\n1,2,4.2,c\n9,2,0,d\n",
    )
    .unwrap();
    let first = run_in(
        folder,
        "fit line.ode --data line.csv --where t<5 --map B=k*DOSE --free k=0:9 --save fit.ron --json",
    );
    let json: serde_json::Value = serde_json::from_slice(&first.stdout).unwrap();
    assert!((json["parameters"]["k"]["value"].as_f64().unwrap() - 18.3 / 9.0).abs() < 1e-6);
    assert_eq!(json["rows"], 3);
    assert_eq!(
        run_in(folder, "plot fit.ron --data line.csv --out line.csv").status.code(),
        Some(2)
    );

    std::fs::remove_file(folder.join("line.csv")).unwrap();
    let again: serde_json::Value =
        serde_json::from_slice(&run_in(folder, "fit fit.ron --json").stdout).unwrap();
    assert_eq!(again["parameters"], json["parameters"]);
    for arguments in ["plot fit.ron --out a.svg", "plot a.svg --out b.svg"] {
        assert!(run_in(folder, arguments).status.success());
    }
    assert!(read("a.svg") == read("b.svg") && !read("a.svg").contains("secret"));
}

#[test]
fn the_log_names_the_stages_of_a_fit_and_of_a_diagram_only_when_asked() {
    for (arguments, stage) in [
        ("fit equations/fit-growth", "following the profiles"),
        ("bifurcations equations/budworm", "a curve of fixed points"),
    ] {
        let log = |level: &str| {
            String::from_utf8(
                super::command(arguments).env("INSECTARIUM_LOG", level).output().unwrap().stderr,
            )
            .unwrap()
        };
        assert!(
            log("insectarium=debug").contains(stage) && !log("off").contains(stage),
            "{arguments}"
        );
    }
}
