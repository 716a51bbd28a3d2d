//! A sweep survives signals, and goes on from what they leave.

use super::{Folder, output, rows, succeed};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const SWEEP: &str =
    "sweep termite --set duration=40 --vary contact_gain=2,0.1 --runs 150 --threads 1";
const ENDLESS: &str = "sweep termite --set duration=40 --runs 1e6 --threads 1";

/// Starts a sweep into `t.csv`, with hang-ups set as given, and waits for its first rows.
fn start(folder: &Folder, sweep: &str, hang_up: libc::sighandler_t) -> Child {
    let mut command = folder.command(&format!("{sweep} --out t.csv"));
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::signal(libc::SIGHUP, hang_up);
            Ok(())
        });
    }
    let child = command.stderr(Stdio::piped()).spawn().unwrap();
    wait_for_lines(folder, 4);
    child
}

fn lines_so_far(folder: &Folder) -> usize {
    std::fs::read_to_string(folder.path("t.csv.partial")).unwrap_or_default().lines().count()
}

fn wait_for_lines(folder: &Folder, lines: usize) {
    let started = Instant::now();
    while lines_so_far(folder) < lines {
        assert!(started.elapsed() < Duration::from_secs(120), "the rows never came");
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn send(child: &Child, signal: libc::c_int) {
    // SAFETY: the child has not been waited for, so its id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

fn stop(mut child: Child, signals: &[libc::c_int]) -> Option<i32> {
    for &signal in signals {
        send(&child, signal);
    }
    child.wait().unwrap().code()
}

#[test]
fn a_sweep_that_is_signalled_twice_leaves_whole_rows() {
    let folder = Folder::new();
    assert_eq!(
        stop(start(&folder, ENDLESS, libc::SIG_DFL), &[libc::SIGINT, libc::SIGTERM]),
        Some(1)
    );
    let table = folder.read("t.csv");
    assert_eq!(table, output(&ENDLESS.replace("1e6", &rows(&table).len().to_string())));
}

#[test]
fn an_ignored_hang_up_stays_ignored_and_a_second_sweep_keeps_out() {
    let folder = Folder::new();
    let child = start(&folder, ENDLESS, libc::SIG_IGN);
    send(&child, libc::SIGHUP);
    wait_for_lines(&folder, lines_so_far(&folder) + 100);
    assert!(folder.ends(2, &format!("{ENDLESS} --resume --out t.csv")).contains("still writing"));
    assert_eq!(stop(child, &[libc::SIGTERM]), Some(1));
}

#[test]
fn a_resumed_sweep_ends_as_the_uninterrupted_one() {
    for (shard, signal) in [("", libc::SIGKILL), ("", libc::SIGHUP), ("--shard 2/2", libc::SIGKILL)]
    {
        let folder = Folder::new();
        let sweep = format!("{SWEEP} {shard}");
        stop(start(&folder, &sweep, libc::SIG_DFL), &[signal]);
        if let Ok(table) = std::fs::read(folder.path("t.csv.partial")) {
            folder.write("t.csv.partial", &table[..table.len() - 5]);
        }
        let resume = sweep.replace("--threads 1", "--resume --out t.csv");
        folder.ends(0, &resume);
        assert!(folder.contents() == [("t.csv".to_owned(), output(&sweep).into_bytes())].into());
    }
}

#[test]
fn rows_from_other_settings_are_refused_with_or_without_their_record() {
    let folder = Folder::new();
    stop(start(&folder, ENDLESS, libc::SIG_DFL), &[libc::SIGKILL]);
    for has_record in [true, false] {
        let before = folder.contents();
        for change in
            ["--set speed=0.6", "--seed 2", "--edit 1:speed=1", "--shard 2/2", "--vary speed=0.5"]
        {
            assert!(
                folder
                    .ends(2, &format!("{ENDLESS} {change} --resume --out t.csv"))
                    .contains("other settings")
            );
            assert!(folder.contents() == before, "{change}");
        }
        assert_eq!(std::fs::remove_file(folder.path("t.csv.partial.resume")).is_ok(), has_record);
    }
}

#[test]
fn neither_a_fresh_start_nor_an_interrupt_loses_older_rows() {
    let folder = Folder::new();
    folder.write("t.csv", "a whole night\n");
    stop(start(&folder, ENDLESS, libc::SIG_DFL), &[libc::SIGTERM]);
    assert_eq!(folder.read("t.csv.earlier-1"), "a whole night\n");
    folder.write("t.csv.partial", "another night\n");
    folder.ends(0, "sweep gaze --out t.csv");
    assert_eq!(folder.read("t.csv.earlier-2"), "another night\n");
}

#[test]
fn rows_that_cannot_take_their_name_are_kept_and_named() {
    let folder = Folder::new();
    let child = start(&folder, ENDLESS, libc::SIG_DFL);
    std::fs::create_dir(folder.path("t.csv")).unwrap();
    send(&child, libc::SIGTERM);
    let message = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(message.contains("t.csv.partial") && lines_so_far(&folder) >= 4, "{message}");
}

/// Runs the manual's scripts as Slurm would, on a small sweep.
#[test]
fn the_slurm_recipe_merges_only_a_whole_sweep_and_is_safe_to_resubmit() {
    const SMALL: &str = "gaze --runs 80";
    let folder = Folder::new();
    let manual = include_str!("../../docs/command-line.md");
    let script = |name: &str| {
        let body = manual
            .split(&format!("cat > {name} <<'END'\n"))
            .nth(1)
            .unwrap()
            .split("END\n")
            .next()
            .unwrap();
        let program = format!("'{}' sweep {SMALL}", env!("CARGO_BIN_EXE_insectarium"));
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &body.replace("insectarium sweep cricket-society/sweep-density", &program),
        ]);
        shell.current_dir(&folder.0).env("SLURM_CPUS_PER_TASK", "1");
        shell
    };
    let submit = |tasks: &[u32]| {
        for task in tasks {
            let slurm = [
                ("SLURM_ARRAY_TASK_ID", task.to_string()),
                ("SLURM_ARRAY_TASK_COUNT", tasks.len().to_string()),
            ];
            succeed(script("sweep.sbatch").envs(slurm));
        }
    };
    submit(&[2, 3, 4, 5, 6, 7, 8]);
    assert!(
        !script("merge.sh").output().unwrap().status.success()
            && !folder.path("whole.csv").exists()
    );
    submit(&[1]);
    submit(&[1, 2]);
    succeed(&mut script("merge.sh"));
    assert_eq!(folder.read("whole.csv"), output(&format!("sweep {SMALL}")));
}

#[test]
fn the_frozen_record_of_an_unfinished_sweep_is_taken_up() {
    const SWEEP: &str = "sweep pratt --vary noise=0.1,0.2 --runs 3";
    let folder = Folder::new();
    folder.write("t.csv.partial", include_str!("../frozen/sweep.csv.partial"));
    folder.write("t.csv.partial.resume", include_str!("../frozen/sweep.csv.partial.resume"));
    assert!(folder.ends(0, &format!("{SWEEP} --resume --out t.csv")).contains("after the 4 rows"));
    assert_eq!(folder.read("t.csv"), output(SWEEP));
}

#[test]
fn a_sweep_that_an_earlier_release_began_goes_on_by_id() {
    const TEXT: &str = "arena 1, 1, wrap\nfield f, 1\nf(0)=1\neach a, 9\ninit n=0\nwhen 1 {take f, 1; n=id}\nend\n\
        aux winner=sum(a)of(n)\n@ total=1, dt=1\n";
    const RECORD: &str =
        "insectarium sweep equations:8668ca9f868f0857 --runs 30 --seed 1 --shard 1/1\n";
    let folder = Folder::new();
    folder.write("race.ode", TEXT);
    folder.write("t.csv.partial", "run,seed,winner,a,error\n1,1,1,9,\n");
    folder.write("t.csv.partial.resume", RECORD);
    assert!(folder.ends(0, "sweep race.ode --runs 30 --resume --out t.csv").contains("act by id"));
    let rows = rows(&folder.read("t.csv"));
    assert!(rows.len() == 30 && rows.iter().all(|row| row["winner"] == "1"));
}
