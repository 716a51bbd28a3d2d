//! The program as a user runs it.

mod bifurcations;
mod designs;
mod figures;
mod fits;
mod individuals;
mod links;
mod numbers;
mod outputs;
#[cfg(unix)]
mod resume;
mod sensitivity;
mod tracks;
mod verdicts;

use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Command, Output, Stdio};

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_insectarium"));
    command.args(arguments.split_whitespace());
    command
}

fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn output(arguments: &str) -> String {
    succeed(&mut command(arguments))
}

fn json(arguments: &str) -> Value {
    serde_json::from_str(&output(arguments)).unwrap()
}

fn rows(csv: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// An empty folder to run commands in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = command(arguments);
        command.current_dir(&self.0);
        command
    }

    /// What the command says on standard error, having ended with `status`.
    #[track_caller]
    fn ends(&self, status: i32, arguments: &str) -> String {
        let ended = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&ended.stderr).into_owned();
        assert_eq!(ended.status.code(), Some(status), "{arguments}: {message}");
        message
    }

    /// What the command prints, having succeeded.
    fn output(&self, arguments: &str) -> String {
        succeed(&mut self.command(arguments))
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.output(arguments)).unwrap()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Every file's name and bytes.
    fn contents(&self) -> std::collections::BTreeMap<String, Vec<u8>> {
        let entries = std::fs::read_dir(&self.0).unwrap().map(Result::unwrap);
        let named = |entry: std::fs::DirEntry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap_or_default(),
            )
        };
        entries.map(named).collect()
    }
}

/// A saved seed must keep its meaning: change tests/frozen/seed-7.json only to correct a wrong
/// result.
#[test]
fn each_models_output_for_one_seed_is_pinned_on_any_instruction_set() {
    let pinned: Value = serde_json::from_str(include_str!("../frozen/seed-7.json")).unwrap();
    for (model, expected) in pinned.as_object().unwrap() {
        let series = output(&format!("run {model} --seed 7"));
        assert!(
            series
                == succeed(
                    command(&format!("run {model} --seed 7")).env("INSECTARIUM_BASELINE_CPU", "1")
                ),
            "{model}"
        );
        let results = json(&format!("run {model} --seed 7 --summary"));
        let rows = rows(&series);
        expected["results"]
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(results.get(key), Some(value), "{model} {key}"));
        expected["middle_row"].as_object().unwrap().iter().for_each(|(key, value)| {
            assert_eq!(rows[rows.len() / 2][key], *value, "{model} {key}")
        });
    }
}

#[test]
fn list_and_describe_agree_with_run() {
    for model in json("list --json").as_array().unwrap() {
        let id = model["id"].as_str().unwrap();
        let description = json(&format!("describe {id} --json"));
        let series = output(&format!("run {id}"));
        let duration = description["parameters"]
            .as_array()
            .unwrap()
            .iter()
            .find(|parameter| parameter["key"] == "duration")
            .unwrap();
        let rows = rows(&series);
        let header = series.lines().next().unwrap();
        assert!(
            header.split(',').skip(1).eq(description["series"]
                .as_array()
                .unwrap()
                .iter()
                .map(|key| key.as_str().unwrap()))
        );
        assert_eq!(
            [&rows[0]["t"], &rows[rows.len() - 1]["t"]],
            ["0", &duration["default"].to_string()]
        );
        assert_eq!(model["presets"][0], format!("{id}/default"));
    }
}

#[test]
fn a_saved_preset_repeats_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my café.ron");
    let first = succeed(
        command("run termite --set duration=30 --set Speed=0,7 --edit 10:drop_predator:1:1 --seed 5 --save")
            .arg(&path),
    );
    assert_eq!(first, succeed(command("run").arg(&path)));
    assert_ne!(first, succeed(command("run --seed 6").arg(&path)));
}

#[test]
fn sweeps_do_not_depend_on_threads_shards_or_instructions_and_any_row_replays() {
    for (source, vary) in [
        ("gaze/figure-5 --set threshold=1", "noise=0.05:0.2:3 --runs 700"),
        ("termite --set duration=20", "speed=0.4,0.8 --runs 5"),
        ("cricket-society --set duration=20000", "density=0.001,0.01 --runs 5"),
    ] {
        let sweep = format!("sweep {source} --vary {vary}");
        let whole = output(&format!("{sweep} --threads 1"));
        for narrower in ["INSECTARIUM_BASELINE_CPU", "INSECTARIUM_NO_AVX512"] {
            assert!(
                whole == succeed(command(&format!("{sweep} --threads 5")).env(narrower, "1")),
                "{narrower}"
            );
        }
        let shards: Vec<String> =
            (1..=13).map(|shard| output(&format!("{sweep} --shard {shard}/13"))).collect();
        assert!(shards.iter().flat_map(|shard| shard.lines().skip(1)).eq(whole.lines().skip(1)));

        let key = vary.split('=').next().unwrap();
        let last = rows(&whole).pop().unwrap();
        let replay = json(&format!(
            "run {source} --set {key}={} --seed {} --summary",
            last[key], last["seed"]
        ));
        replay
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(last[key].parse().ok(), value.as_f64(), "{key}"));
    }
}

#[test]
fn a_failing_run_is_reported_in_its_row() {
    let rows = rows(&output("sweep termite --set duration=40 --vary contact_gain=2,0.1"));
    assert!(rows[0]["error"].contains("diverged") && rows[0]["soldiers"].is_empty());
    assert!(rows[1]["error"].is_empty() && !rows[1]["soldiers"].is_empty());
}

#[test]
fn evolution_is_the_same_on_any_number_of_threads_and_saves_its_winner() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("winner.ron");
    let evolve = "evolve --set population=60 --set generations=8 --seed 4";
    let table = succeed(command(&format!("{evolve} --threads 1 --save")).arg(&path));
    assert!(
        table.starts_with("generation,best,mean\n1,")
            && table == output(&format!("{evolve} --threads 3"))
    );
    let winner: Value =
        serde_json::from_str(&succeed(command("run --summary").arg(&path))).unwrap();
    assert_eq!(rows(&table)[7]["best"].parse().ok(), winner["fitness"].as_f64());
}

#[test]
fn plot_writes_each_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, name, opening) in [
        ("gaze/figure-5 --runs 200", "ensemble.svg", &b"<?xml"[..]),
        ("pratt --view phase", "phase.png", b"\x89PNG"),
        ("pratt --vary threshold=10:30:3 --runs 20 --show decision_time", "sweep.pdf", b"%PDF"),
        ("bee --plot counts", "counts.csv", b"plot,layer,"),
        ("termite --set duration=0.2", "arena.gif", b"GIF89a"),
    ] {
        succeed(command(&format!("plot {arguments} --out")).arg(folder.path().join(name)));
        assert!(std::fs::read(folder.path().join(name)).unwrap().starts_with(opening), "{name}");
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    for (arguments, cause) in [
        ("run termit", "nearest is `termite`"),
        ("run gaze/figur-4", "nearest is `gaze/figure-4`"),
        ("swep", "nearest is `sweep`"),
        ("swep gaze", "nearest is `sweep`"),
        ("rnu gaze --set noise=1", "nearest is `run`"),
        ("gaze run", "`insectarium run gaze`"),
        ("sweep gaze --vary leak_1=0:0.1:1", "write leak_1=0:1:11"),
        ("plot gaze --vary leak_1=0.1:0.1:0.5 --out never.svg", "write leak_1=0.1:0.5:5"),
        ("sweep gaze --vary leak_1=1:1.0000000000001:50", "do not differ"),
        ("sweep gaze --resume", "--out"),
        ("run cricket-society --set fight_substeps=1", "with `fight_substeps` = 1: "),
        (
            "run moth-network --set membrane_time=0.001 --set stimuli=2",
            "with `membrane_time` = 0.001: ",
        ),
        ("run bee --edit 5:motor_decay=0.01", "with `motor_decay` = 0.01: "),
        ("run gaze --set nois=1", "nearest is `noise`"),
        ("run gaze --set noise=NaN", "not a finite number"),
        ("run gaze --set noise=1,000", "ambiguous"),
        ("run gaze --set dt=0", "`dt` must be"),
        ("run gaze --set dt=1e-300", "`dt` must be"),
        ("run gaze --set duration=1e12", "the limit is"),
        ("run termite --set termites=1e12", "`termites` must be"),
        ("run termite --set termites=5000", "do not fit"),
        ("run termite --edit 5:termites=3", "needs a restart"),
        ("sweep gaze --vary noise=0:1:1e6 --runs 1e6", "rows"),
        ("sweep gaze --vary noise=0:1:5:log", "above 0"),
        ("sweep gaze --shard 0/2", "K from 1"),
        ("plot gaze --out figure.bmp", ".svg, .png or .pdf"),
        ("verify wasp", "unknown model"),
    ] {
        let Output { status, stdout, stderr } = command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&stderr);
        assert!(
            status.code() == Some(2) && stdout.is_empty() && message.contains(cause),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let mut child = command("sweep gaze --runs 1e8")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let Output { status, stderr, .. } = child.wait_with_output().unwrap();
    assert!(status.success() && stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_leaves_whole_rows() {
    let mut child = command("sweep gaze --runs 1e8")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut reader = BufReader::new(child.stdout.take().unwrap());
    let mut table = String::new();
    // The header may come before any row is done.
    for _ in 0..2 {
        reader.read_line(&mut table).unwrap();
    }
    succeed(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]));
    std::io::Read::read_to_string(&mut reader, &mut table).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(table, output(&format!("sweep gaze --runs {}", rows(&table).len())));
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_the_program_names_the_way_forward() {
    let home = tempfile::tempdir().unwrap();
    let mut command = command("");
    let Output { status, stderr, .. } =
        command.env_clear().env("INSECTARIUM_HOME", home.path()).output().unwrap();
    assert!(
        status.code() == Some(1) && String::from_utf8_lossy(&stderr).contains("insectarium --help")
    );
}

#[test]
fn a_saved_sweep_repeats_its_rows_with_a_value_held_against_the_wiring() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sweep.ron");
    let table =
        succeed(command("sweep bee --set dt=0.1 --vary wiring=stable,listing --save").arg(&path));
    assert_eq!(rows(&table)[1]["motor_spikes"], "0");
    assert_eq!(table, succeed(command("sweep").arg(&path)));
}

#[test]
fn a_default_names_its_true_origin_and_a_claim_its_kind() {
    let origin = |source: &str, key: &str| {
        let described = json(&format!("describe {source} --json"));
        described["parameters"].as_array().unwrap().iter().find(|row| row["key"] == key).unwrap()["origin"].clone()
    };
    for key in ["quantity_weight", "motor_weight", "dt"] {
        assert!(
            origin("bee/listing-5", key) == "paper" && origin("bee", key) == "calibrated",
            "{key}"
        );
    }
    assert_eq!(origin("pratt", "discovery_1"), "program");
    let findings = json("verify bee --json");
    let of_paper =
        findings.as_array().unwrap().iter().filter(|finding| finding["kind"] == "paper").count();
    assert!(
        of_paper == 5 && output("verify bee").lines().last().unwrap().starts_with("5 claims: ")
    );
}
