//! `table` lines.

use super::*;

/// Opens a text that stands in a folder with these files, beside which is `outside.csv`.
fn open(text: &str, files: &[(&str, &str)]) -> Result<Scenario, crate::Error> {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("model");
    std::fs::create_dir_all(folder.join("logs")).unwrap();
    for (name, contents) in files
        .iter()
        .chain(&[("model.ode", &*text.replace(" / ", "\n")), ("../outside.csv", "t,c\n0,1\n1,2\n")])
    {
        std::fs::write(folder.join(name), contents).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("../outside.csv", folder.join("link.csv")).unwrap();
    Scenario::open(folder.join("model.ode"))
}

#[test]
fn a_formulas_table_joins_its_points_and_follows_the_sliders() {
    let mut table =
        scenario("par a=1 / table f % 3 0 1 a*t^2 / aux y=f(t-0.25) / x'=0 / @ total=2,dt=1");
    assert_eq!(table.set("a", 2).unwrap().series().unwrap().get("y").unwrap(), [-0.25, 1.25, 4.25]);
}

#[test]
fn a_random_table_is_drawn_once_for_each_point() {
    let series =
        scenario("table f % 2001 0 2000 normal(0,1) / x'=0 / aux y=f(t) / aux again=f(t+0*x) / @ total=2000,dt=1")
            .series()
            .unwrap();
    let values: Moments = series.get("y").unwrap().iter().copied().collect();
    assert!(
        series.get("y") == series.get("again")
            && values.mean.abs() < 0.1
            && (values.sd() - 1.0).abs() < 0.07
    );
}

#[test]
fn xppauts_files_are_read_as_it_reads_them() {
    for (head, expected) in [("3", [0.5, 3.0, 7.0]), ("i3", [0.5, 2.0, 7.0])] {
        let opened = open(
            "table f f.tab / x'=0 / aux y=f(t-.25) / @ total=2,dt=1",
            &[("f.tab", &format!("{head}\n0\n1\n1\n2\n4\n"))],
        );
        assert_eq!(opened.unwrap().series().unwrap().get("y").unwrap(), expected);
    }
}

#[test]
fn a_loggers_columns_drive_a_model_that_then_opens_anywhere() {
    let log = "Logger 7\nDate;Battery;Air temp (°C)\n2024-05-01;3;10,5\n2024-05-02;3;\n2024-05-03;3;14,5\n2024-05-04;2;20,5\n";
    let opened = open(
        "table warmth logs/Nest.csv date \"Air temp\" / x'=warmth(t) / @ total=4,meth=cvode,dt=4",
        &[("logs/Nest.csv", log)],
    )
    .unwrap();
    let moved = Scenario::of(Preset::from_ron(&opened.0.to_ron()).unwrap());
    assert!(moved.0 == opened.0 && !moved.0.to_ron().contains("Battery"));
    assert_close(moved.results().unwrap().get("x").unwrap(), 25.0 + 17.5 + 20.5, 1e-12);
    let said = moved.warnings().join(" ");
    assert!(
        said.contains("1 row with no number (the first is row 4)")
            && said.contains("runs from 0 to 3"),
        "{said}"
    );
}

#[test]
fn only_a_plain_file_in_or_below_the_folder_is_read() {
    let names = [
        "../outside.csv",
        "logs/../../outside.csv",
        "/outside.csv",
        "logs",
        #[cfg(unix)]
        "link.csv",
    ];
    for name in names {
        let refusal = open(&format!("x'=0 / table f {name}"), &[]).unwrap_err().to_string();
        assert!(
            refusal.contains("line 2") && refusal.contains("in or below its own folder"),
            "{refusal}"
        );
    }
    assert!(
        Scenario::from_equations("x'=0\ntable f Cargo.toml")
            .unwrap_err()
            .to_string()
            .contains("saved in its folder")
    );
}

#[test]
fn the_frozen_preset_with_a_table_and_a_delay_keeps_its_result() {
    let preset =
        Preset::from_ron(include_str!("../../../tests/frozen/preset-4-table.ron")).unwrap();
    assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
    // After the edit, x is 10 and gains 3 in each unit of time.
    assert_close(results(&preset.setup)[0].unwrap(), 16.0, 1e-12);
    assert_eq!(preset.sweep.unwrap().show[0].key(), "x@1.5");
}
