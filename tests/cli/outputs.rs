//! No output destroys a file.

use super::{Folder, output, rows, succeed};

#[test]
fn an_output_that_would_spoil_a_file_is_refused_and_touches_nothing() {
    let folder = Folder::new();
    folder.ends(0, "run moth-network --summary --save my.ron");
    folder.ends(0, "plot gaze --out fig.svg");
    std::fs::create_dir(folder.path("sub")).unwrap();
    std::fs::copy(folder.path("my.ron"), folder.path("bare")).unwrap();
    std::fs::hard_link(folder.path("my.ron"), folder.path("hard.csv")).unwrap();
    let mut cases = vec![
        "run my.ron --out my.ron",
        "run my.ron --out sub/../hard.csv",
        "run gaze --out bare",
        "run fig.svg --out ./fig.svg",
        "run fig.svg --save fig.svg",
        "run gaze --save both.ron --out both.ron",
        "sweep gaze --save both --out sub/../both",
        "sweep gaze --save t.csv.partial --out t.csv",
        "run gaze --out x.png",
        "run gaze --save new.ron --out x.PDF",
        "describe my.ron --out my.ron",
        "step-check my.ron --out my.ron",
        "evolve my.ron --out my.ron",
        "list --out fig.svg",
        "verify bee --out my.ron",
        "plot fig.svg --out fig.svg",
        "sweep termite --runs 1e6 --out results/",
        "sweep termite --runs 1e6 --out sub",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("my.ron", folder.path("link.csv")).unwrap();
        std::os::unix::fs::symlink("new.ron", folder.path("dangling")).unwrap();
        cases.extend([
            "plot gaze --out link.csv",
            "run gaze --out link.csv",
            "run gaze --save new.ron --out dangling",
        ]);
    }
    let before = folder.contents();
    for arguments in cases {
        folder.ends(2, arguments);
        assert!(folder.contents() == before, "{arguments}");
    }
}

#[test]
fn a_missing_folder_is_found_before_anything_is_run_or_saved() {
    let folder = Folder::new();
    assert!(
        folder
            .ends(1, "sweep termite --runs 1e6 --save a.ron --out none/t.csv")
            .contains("none/t.csv")
    );
    assert!(folder.contents().is_empty());
}

#[cfg(unix)]
#[test]
fn standard_output_by_name_adds_to_a_log() {
    let folder = Folder::new();
    for arguments in ["run gaze --summary", "sweep gaze --runs 3"] {
        for name in ["/dev/stdout", "/dev/fd/1"] {
            folder.write("log.txt", "before\n");
            let log = std::fs::File::options().append(true).open(folder.path("log.txt")).unwrap();
            succeed(folder.command(&format!("{arguments} --out {name}")).stdout(log));
            assert_eq!(folder.read("log.txt"), format!("before\n{}", output(arguments)));
        }
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_does_not_exist_yet_is_followed() {
    for arguments in ["run gaze", "sweep gaze --runs 3"] {
        let folder = Folder::new();
        std::os::unix::fs::symlink("real.csv", folder.path("link.csv")).unwrap();
        folder.ends(0, &format!("{arguments} --out link.csv"));
        assert!(folder.path("link.csv").is_symlink());
        assert_eq!(folder.read("real.csv"), output(arguments));
    }
}

#[test]
fn a_sweep_gives_series_at_chosen_times() {
    let folder = Folder::new();
    folder.write("line.ode", "par b=1\nx'=b\n@ total=2");
    let table = rows(&succeed(&mut folder.command("sweep line.ode --vary b=2,4 --at 0.73,3")));
    assert!(
        (table[1]["x@0.73"].parse::<f64>().unwrap() - 2.92).abs() < 1e-12
            && table[1]["x@3"].is_empty()
    );
    folder.ends(0, "plot line.ode --vary b=2,4 --at 1 --show x@1 --out early.svg");
    folder.ends(0, "plot early.svg --out again.svg");
    assert_eq!(folder.read("early.svg"), folder.read("again.svg"));
}

#[test]
fn a_classs_table_never_replaces_a_students_file() {
    const ANSWERS: &str = include_str!("../frozen/answers-1.answers");
    let folder = Folder::new();
    std::fs::create_dir(folder.path("class")).unwrap();
    std::fs::write(folder.path("class/a.answers"), ANSWERS).unwrap();
    for source in ["class", "class/a.answers"] {
        folder.ends(2, &format!("answers {source} --out class/a.answers"));
        assert_eq!(std::fs::read_to_string(folder.path("class/a.answers")).unwrap(), ANSWERS);
    }
    folder.ends(0, "answers class --out class/table.csv");
}
