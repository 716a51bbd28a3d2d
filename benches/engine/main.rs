//! Times the released program beside plain Rust. Each line is a name, a figure and its unit, separated by tabs.
//!
//! `cargo bench -- moth` runs only the groups whose name holds that word.

mod plain;

use insectarium::Scenario;
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    started.elapsed().as_secs_f64()
}

/// The least of three times.
fn best<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..3).map(|_| seconds(&mut work)).fold(f64::INFINITY, f64::min)
}

/// A whole command, from start-up to the last row.
fn launch(arguments: &str) {
    launch_with(&[], arguments);
}

fn launch_with(environment: &[(&str, String)], arguments: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_insectarium"));
    command.envs(environment.iter().cloned());
    let status =
        command.args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null()).status();
    assert!(status.is_ok_and(|status| status.success()), "{arguments}");
}

fn program(arguments: &str) -> f64 {
    best(|| launch(arguments))
}

/// The median gain over nine back-to-back pairs, since a shared machine's speed drifts by more than is being measured.
fn second_core(name: &str, arguments: &str) {
    let time = |threads: u32| seconds(|| launch(&format!("{arguments} --threads {threads}")));
    let mut gains: Vec<f64> = (0..9).map(|_| time(1) / time(2)).collect();
    gains.sort_by(f64::total_cmp);
    report(&format!("two cores, {name}"), gains[4], "times");
}

fn report(name: &str, figure: f64, unit: &str) {
    println!("{name}\t{figure:.3}\t{unit}");
}

fn decisions() {
    const TRIALS: usize = 100_000;
    const STEPS: usize = 1000;
    let nanoseconds = |seconds: f64| seconds * 1e9 / (TRIALS * STEPS) as f64;
    let sweep = format!("sweep usher-mcclelland --set dt=0.01 --runs {TRIALS}");
    second_core("decision sweep", &sweep);
    report("decision step", nanoseconds(program(&format!("{sweep} --threads 1"))), "ns");
    report("decision step, plain", nanoseconds(best(|| plain::decisions(TRIALS, STEPS))), "ns");
    report(
        "two normals from rand_distr",
        nanoseconds(best(|| plain::normals(2 * TRIALS * STEPS))),
        "ns",
    );

    let mut scenario = Scenario::open("usher-mcclelland/drift-diffusion").unwrap();
    let runs = scenario.set("duration", 200).unwrap().replicates(TRIALS as u64).unwrap();
    let steps: f64 =
        runs.iter().map(|results| (results.get("decision_time").unwrap() / 0.005).ceil()).sum();
    let seconds = program(&format!(
        "sweep usher-mcclelland/drift-diffusion --set duration=200 --runs {TRIALS} --threads 1"
    ));
    report("first-passage step", seconds * 1e9 / steps, "ns");
}

fn equations() {
    const FILE: &str = "benches/engine/accumulators.ode";
    let sweep = |source: &str| {
        program(&format!("sweep {source} --set dt=0.01 --runs 100000 --threads 1")) * 10.0
    };
    report("text step", sweep(FILE), "ns");
    report("text step, built in", sweep("usher-mcclelland"), "ns");
    report(
        "text step, single run",
        program(&format!("run {FILE} --set dt=1e-6 --summary")) * 100.0,
        "ns",
    );
}

fn termites() {
    for (count, ticks) in [(1000, 20_000), (10_000, 2000), (100_000, 400)] {
        let seconds = program(&format!(
            "run termite/colony-{count} --set predators=0 --set duration={} --summary",
            ticks / 20
        ));
        report(
            &format!("termite tick, {count} termites"),
            seconds * 1e9 / f64::from(count * ticks),
            "ns a termite",
        );
    }
    second_core("termite sweep", "sweep termite --runs 24");
}

fn arena() {
    let flock = |count: u32, steps: u32| {
        format!("run benches/engine/flock.ode --summary --set n={count} --set duration={steps}")
    };
    let on_cores = |cores: u32, arguments: &str| {
        seconds(|| launch_with(&[("RAYON_NUM_THREADS", cores.to_string())], arguments))
    };
    for count in [10_000, 100_000, 1_000_000] {
        let steps = 20_000_000 / count;
        let name = format!("flock step, {count} on one core");
        let least = (0..3).map(|_| on_cores(1, &flock(count, steps))).fold(f64::INFINITY, f64::min);
        report(&name, least * 1e9 / f64::from(count * steps), "ns an individual");
    }
    let mut gains: Vec<f64> = (0..9)
        .map(|_| on_cores(1, &flock(100_000, 100)) / on_cores(2, &flock(100_000, 100)))
        .collect();
    gains.sort_by(f64::total_cmp);
    report("flock on two cores", gains[4], "times");
    report(
        "10,000 ants on a field",
        400.0 / program("run benches/engine/ants.ode --set duration=20"),
        "steps a second",
    );
}

fn moth() {
    let table = [
        [0, -7, -5, -6, -8, -2, 7, 1, -5, -6],
        [-8, 0, 7, 1, -5, -6, 3, -2, -3, -2],
        [-5, -6, 0, -2, -3, -2, 0, 5, -3, -2],
        [-3, -2, 0, 0, -3, -2, 0, -4, -2, 5],
        [-3, -2, 0, -4, 0, 5, 1, 3, 4, -3],
    ];
    let plain_fitness = plain::moth_fitness(&plain::mirrored(
        table.map(|row| row.map(|eighths| f64::from(eighths) / 8.0)),
    ));
    let fitness =
        Scenario::open("moth-network").unwrap().results().unwrap().get("fitness").unwrap();
    assert!((plain_fitness - fitness).abs() < 1e-9, "the yardstick must do the same work");
    second_core("evolution", "evolve");
    report("evolution on two cores", program("evolve --threads 2"), "s");
    report("evolution", program("evolve --threads 1"), "s");
    let networks = plain::random_networks(3000);
    report(
        "evolution, plain",
        10.0 * best(|| networks.iter().map(plain::moth_fitness).sum::<f64>()),
        "s",
    );
}

fn crickets() {
    report("cricket society", program("run cricket-society --summary"), "s");
    report("cricket society, plain", 14.0 * 24.0 * best(|| plain::crickets(3600.0)), "s");
}

fn individuals() {
    // The same run as rebop's in peers.py: 6.8 million events.
    let ants = "britton-direct/whole-ants --set duration=1e5 --set dt=100";
    report("whole ants", program(&format!("run {ants} --summary")), "s");
    report("whole ants, each one followed", program(&format!("run {ants}")), "s");
    report("a day of 125 bees", program("run hive --summary"), "s");
    report("a day of 10,000 bees", program("run hive/colony-10000 --summary"), "s");
}

fn window() {
    #[cfg(feature = "gui")]
    insectarium::measure_window()
        .unwrap()
        .iter()
        .for_each(|(name, milliseconds)| report(name, *milliseconds, "ms"));
}

fn main() {
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let groups: [(&str, fn()); 8] = [
        ("decisions", decisions),
        ("equations", equations),
        ("termites", termites),
        ("arena", arena),
        ("moth", moth),
        ("crickets", crickets),
        ("individuals", individuals),
        ("window", window),
    ];
    groups.into_iter().filter(|(name, _)| name.contains(&wanted)).for_each(|(_, run)| run());
}
